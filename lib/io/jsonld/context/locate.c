/* From the URL of a context to a copy of it on this machine. In order: what the user gave for that URL, the
 * catalogs, the file that the URL names, and a file with a fitting name. */
#include "io/input/folder.h"
#include "io/iri.h"
#include "io/jsonld/context/loader.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

static shacl_status keep_buffer(context_loader *loader, span *out) {
  text *buffer = &loader->buffer;
  *out = (span){buffer->failed ? NULL : arena_text(&loader->arena, text_string(buffer), buffer->length),
                buffer->length};
  return out->bytes ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status resolve(context_loader *loader, span base, span reference, span *out) {
  text_truncate(&loader->buffer, 0);
  iri_resolve(&loader->buffer, base, reference);
  return keep_buffer(loader, out);
}

shacl_status context_resolve(context_loader *loader, context_reference reference, context_location *out) {
  *out = (context_location){0};
  TRY(resolve(loader, reference.from ? reference.from->base : loader->base, reference.text, &out->url));
  out->base = out->url;
  return SHACL_OK;
}

/* NULL bytes unless the IRI is that of a file. */
static shacl_status path_of(context_loader *loader, span iri, span *out) {
  *out = (span){0};
  text_truncate(&loader->buffer, 0);
  return iri_to_path(&loader->buffer, iri) ? keep_buffer(loader, out) : SHACL_OK;
}

static bool is_of_type(const char *path, mode_t type) {
  struct stat facts;
  return stat(path, &facts) == 0 && (facts.st_mode & S_IFMT) == type;
}

/* The last one wins, and an exact match before one that differs by a last "/" or "#". */
static void try_copies(const context_library *library, span url, context_location *out) {
  const context_copy *best = NULL;
  for (size_t i = 0; i < library->copies.count; ++i) {
    const span given = span_of(library->copies.items[i].url);
    const bool is_settled = best && span_equals(url, span_of(best->url));
    if (is_settled ? span_equals(url, given) : is_same_ontology(url, given)) best = &library->copies.items[i];
  }
  if (!best) return;
  out->is_given = true;
  out->path = best->path;
  if (!best->path) out->content = best->content;
}

static shacl_status read_catalog_in(context_loader *loader, span folder) {
  text_truncate(&loader->buffer, 0);
  text_add_span(&loader->buffer, folder);
  text_add(&loader->buffer, "/" CATALOG_NAME);
  TRY(text_status(&loader->buffer));
  return catalog_read(loader->task, &loader->catalog, loader->buffer.bytes);
}

static shacl_status read_catalogs(context_loader *loader, const context_library *library) {
  loader->catalog = (catalog){.arena = &loader->arena};
  for (size_t i = 0; i < library->paths.count; ++i) {
    const char *path = library->paths.items[i];
    if (is_of_type(path, S_IFDIR)) {
      TRY(read_catalog_in(loader, span_of(path)));
    } else if (names_catalog(path)) {
      TRY(catalog_read(loader->task, &loader->catalog, path));
    }
  }
  span own = {0};
  if (loader->whereabouts.kind == FROM_FILE) TRY(path_of(loader, loader->whereabouts.iri, &own));
  if (own.bytes)
    TRY(read_catalog_in(loader, (span){own.bytes, (size_t)(strrchr(own.bytes, '/') - own.bytes)}));
  loader->has_read_catalogs = true;
  return SHACL_OK;
}

static shacl_status try_catalogs(context_loader *loader, const context_library *library,
                                 context_location *out) {
  if (!loader->has_read_catalogs) TRY(read_catalogs(loader, library));
  for (size_t i = 0; !out->path && i < loader->catalog.entries.count; ++i) {
    span target = {0};
    text_truncate(&loader->buffer, 0);
    if (!catalog_entry_maps(&loader->catalog.entries.items[i], out->url, &loader->buffer)) continue;
    TRY(keep_buffer(loader, &target));
    TRY(path_of(loader, target, &target));
    if (target.bytes && is_of_type(target.bytes, S_IFREG)) out->path = target.bytes;
  }
  return SHACL_OK;
}

/* An entry's IRI is that of its archive, and then its path there. */
static shacl_status try_own_archive(context_loader *loader, span path, context_location *out) {
  span own = {0};
  TRY(path_of(loader, loader->whereabouts.iri, &own));
  for (size_t i = 1; i < own.length && i < path.length && own.bytes[i] == path.bytes[i] && !out->path; ++i) {
    if (path.bytes[i] != '/') continue;
    const char *start = arena_text(&loader->arena, path.bytes, i);
    if (!start) return SHACL_NO_MEMORY;
    if (!is_of_type(start, S_IFREG)) continue;
    out->path = start;
    out->entry = path.bytes + i + 1;
  }
  return SHACL_OK;
}

/* Text in memory may come from anyone, so it can have no file read. */
static shacl_status try_file(context_loader *loader, span iri, context_location *out) {
  span path = {0};
  if (loader->whereabouts.kind != FROM_MEMORY) TRY(path_of(loader, iri, &path));
  if (!path.bytes) return SHACL_OK;
  char real[PATH_MAX];
  const bool is_near = realpath(path.bytes, real) && path_from_here(real) != real;
  if (is_of_type(path.bytes, S_IFREG) && (is_near || loader->whereabouts.kind == FROM_FILE)) {
    const char *name = is_near ? path_from_here(real) : path.bytes;
    if (!(out->path = arena_text(&loader->arena, name, strlen(name)))) return SHACL_NO_MEMORY;
  } else if (loader->whereabouts.kind == FROM_FILE) {
    TRY(try_own_archive(loader, path, out));
  }
  if (out->path) out->base = iri;
  return SHACL_OK;
}

shacl_status context_locate(context_loader *loader, context_reference reference, context_location *out) {
  const shacl_context *settings = loader->task->context;
  const context_library *library = settings && settings->jsonld ? settings->jsonld : &(context_library){0};
  try_copies(library, out->url, out);
  if (!out->is_given && !reference.from) try_copies(library, reference.text, out);
  if (out->is_given) return SHACL_OK;
  TRY(try_catalogs(loader, library, out));
  if (!out->path) TRY(try_file(loader, out->url, out));
  /* A base that the user gives is for the IRIs in the data, and does not move the file's neighbours. */
  if (!out->path && !reference.from && !span_equals(loader->base, loader->whereabouts.iri)) {
    span neighbour = {0};
    TRY(resolve(loader, loader->whereabouts.iri, reference.text, &neighbour));
    TRY(try_file(loader, neighbour, out));
  }
  return out->path || library->paths.count == 0 ? SHACL_OK : context_find_by_name(loader, out);
}
