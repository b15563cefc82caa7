#include "io/imports/catalog.h"

#include "io/iri.h"
#include "io/system_error.h"

#include <errno.h>
#include <expat.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

/* Links can give a cycle of catalogs ever new names. */
enum { MAX_CATALOGS = 1000, BLOCK_BYTES = 16 << 10 };

typedef struct {
  catalog *catalog;
  XML_Parser expat;
  VEC(const char *) bases; /* the file's IRI, then the base of each open element */
  shacl_status status;
} catalog_reader;

span without_separator(span iri) {
  const bool has_one =
      iri.length > 0 && (iri.bytes[iri.length - 1] == '#' || iri.bytes[iri.length - 1] == '/');
  return (span){iri.bytes, iri.length - has_one};
}

bool is_same_ontology(span left, span right) {
  return span_equals(without_separator(left), without_separator(right));
}

bool names_catalog(const char *path) {
  const char *slash = strrchr(path, '/');
  const span name = span_of(slash ? slash + 1 : path);
  return span_starts_with(name, span_of("catalog")) &&
         strcmp(name.bytes + name.length - strlen(".xml"), ".xml") == 0;
}

bool catalog_entry_maps(const catalog_entry *entry, span iri, text *out) {
  const span name = span_of(entry->name);
  if (!(entry->is_rewrite ? span_starts_with(iri, name) : is_same_ontology(iri, name))) return false;
  text_add(out, entry->target);
  if (entry->is_rewrite) text_add_span(out, (span){iri.bytes + name.length, iri.length - name.length});
  return true;
}

static const char *attribute(const char **attributes, const char *name) {
  while (*attributes && strcmp(*attributes, name) != 0) attributes += 2;
  return *attributes ? attributes[1] : NULL;
}

static shacl_status keep(catalog *catalog, text *built, const char **out) {
  *out = built->failed ? NULL : arena_text(catalog->arena, text_string(built), built->length);
  text_free(built);
  return *out ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status resolve(catalog *catalog, const char *base, const char *reference, const char **out) {
  text resolved = {.heap = catalog->arena->heap};
  iri_resolve(&resolved, span_of(base), span_of(reference));
  return keep(catalog, &resolved, out);
}

static shacl_status add_file(catalog *catalog, const char *iri) {
  for (size_t i = 0; i < catalog->files.count; ++i) {
    if (strcmp(catalog->files.items[i], iri) == 0) return SHACL_OK;
  }
  return ARENA_PUSH(catalog->arena, &catalog->files, iri);
}

static shacl_status start_element(catalog_reader *reader, const char *element, const char **attributes) {
  catalog *catalog = reader->catalog;
  const char *base = reader->bases.items[reader->bases.count - 1];
  const char *own_base = attribute(attributes, "xml:base");
  if (own_base) TRY(resolve(catalog, base, own_base, &base));
  TRY(ARENA_PUSH(catalog->arena, &reader->bases, base));

  const char *colon = strchr(element, ':');
  const char *kind = colon ? colon + 1 : element;
  const char *next = strcmp(kind, "nextCatalog") == 0 ? attribute(attributes, "catalog") : NULL;
  if (next) {
    TRY(resolve(catalog, base, next, &next));
    return add_file(catalog, next);
  }
  catalog_entry entry = {.is_rewrite = strcmp(kind, "rewriteURI") == 0};
  const char *name = attribute(attributes, entry.is_rewrite ? "uriStartString" : "name");
  const char *target = attribute(attributes, entry.is_rewrite ? "rewritePrefix" : "uri");
  if (!name || !target || (!entry.is_rewrite && strcmp(kind, "uri") != 0)) return SHACL_OK;
  TRY(resolve(catalog, base, target, &entry.target));
  entry.name = arena_text(catalog->arena, name, strlen(name));
  return entry.name ? ARENA_PUSH(catalog->arena, &catalog->entries, entry) : SHACL_NO_MEMORY;
}

static void on_start(void *user, const char *element, const char **attributes) {
  catalog_reader *reader = user;
  if (reader->status == SHACL_OK) reader->status = start_element(reader, element, attributes);
}

static void on_end(void *user, const char *element) {
  catalog_reader *reader = user;
  (void)element;
  if (reader->status == SHACL_OK) --reader->bases.count;
}

static shacl_status parse(task *task, catalog_reader *reader, int descriptor, const char *path) {
  char block[BLOCK_BYTES];
  for (ssize_t got = 1; got > 0;) {
    got = read(descriptor, block, sizeof block);
    if (got < 0) return fail_system(task, path, "read", errno);
    const bool is_good = XML_Parse(reader->expat, block, (int)got, got == 0) == XML_STATUS_OK;
    TRY(reader->status);
    TRY(task_poll(task));
    if (is_good) continue;
    const enum XML_Error code = XML_GetErrorCode(reader->expat);
    if (code == XML_ERROR_NO_MEMORY) return SHACL_NO_MEMORY;
    return task_fail_at(task, SHACL_BAD_RDF, (place){path, (uint32_t)XML_GetCurrentLineNumber(reader->expat)},
                        "the catalog of imports is ill-formed XML: %s", XML_ErrorString(code));
  }
  return SHACL_OK;
}

/* One that is missing is passed over, as the standard asks. */
static shacl_status read_file(task *task, catalog *catalog, const char *iri, const char *path) {
  struct stat facts;
  context_announce_file(task->context, path);
  if (stat(path, &facts) != 0 || !S_ISREG(facts.st_mode)) return SHACL_OK;
  catalog_reader reader = {.catalog = catalog};
  TRY(ARENA_PUSH(catalog->arena, &reader.bases, iri));
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return fail_system(task, path, "read", errno);
  shacl_status status = SHACL_NO_MEMORY;
  reader.expat = XML_ParserCreate(NULL);
  if (reader.expat) {
    XML_SetUserData(reader.expat, &reader);
    XML_SetElementHandler(reader.expat, on_start, on_end);
    status = parse(task, &reader, descriptor, path);
    XML_ParserFree(reader.expat);
  }
  (void)close(descriptor);
  return status;
}

shacl_status catalog_read(task *task, catalog *catalog, const char *path) {
  text built = {.heap = task->heap};
  const char *iri = NULL;
  const size_t first = catalog->files.count;
  iri_of_path(&built, path);
  TRY(keep(catalog, &built, &iri));
  TRY(add_file(catalog, iri));
  for (size_t i = first; i < catalog->files.count && i < first + MAX_CATALOGS; ++i) {
    const bool is_local = iri_to_path(&built, span_of(catalog->files.items[i]));
    TRY(keep(catalog, &built, &path));
    if (is_local) TRY(read_file(task, catalog, catalog->files.items[i], path));
  }
  return SHACL_OK;
}
