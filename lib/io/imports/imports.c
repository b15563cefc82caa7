/* The rows of owl:imports are the work list: a document that is loaded appends its own. Each IRI is tried
 * once and each file loaded once, so cycles end. Warnings wait for the end, since a later file may bring what
 * an earlier one asked for. */
#include "io/imports/imports.h"

#include "io/imports/catalog.h"
#include "io/imports/missing.h"
#include "io/imports/ontology_index.h"
#include "io/input/folder.h"
#include "io/iri.h"
#include "io/load/bundles.h"
#include "io/load/document.h"
#include "io/load/load.h"
#include "io/load/merge.h"
#include "io/system_error.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#define DOCUMENT_FLAGS (SHACL_LOAD_NO_LINES | SHACL_LOAD_BACKGROUND)

typedef struct importer {
  task *task;
  store *store;
  const store *given;
  const shacl_import_options *options;
  arena arena;
  catalog catalog;
  ontology_index index;
  bool knows_paths;
  VEC(const char *) folders; /* real paths, in which a file: IRI may be followed */
  VEC(const char *) loaded;  /* real paths */
  size_t sources_noted;
  uint32_t rows_passed_over; /* of owl:imports */
  id_set tried, found;
} importer;

typedef struct import {
  term name;
  span iri;
  place place;
  shacl_load_options options;
} import;

typedef shacl_status import_fn(importer *importer, const import *wanted);

/* NULL unless it exists and is of this type. */
static shacl_status real_path(importer *importer, const char *path, mode_t type, const char **out) {
  char real[PATH_MAX];
  struct stat facts;
  *out = NULL;
  if (!realpath(path, real) || stat(real, &facts) != 0 || (facts.st_mode & S_IFMT) != type) return SHACL_OK;
  *out = arena_text(&importer->arena, real, strlen(real));
  return *out ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status file_of_iri(importer *importer, span iri, const char **out) {
  text path = {.heap = importer->task->heap};
  *out = NULL;
  const bool is_local = iri_to_path(&path, iri);
  shacl_status status = text_status(&path);
  if (status == SHACL_OK && is_local) {
    context_announce_file(importer->task->context, path_from_here(text_string(&path)));
    status = real_path(importer, text_string(&path), S_IFREG, out);
  }
  text_free(&path);
  return status;
}

static shacl_status add_folder(importer *importer, span folder) {
  text path = {.heap = importer->task->heap};
  text_add_span(&path, folder);
  text_add_char(&path, '/');
  const char *kept = arena_text(&importer->arena, text_string(&path), path.length);
  text_add(&path, CATALOG_NAME);
  shacl_status status = kept ? text_status(&path) : SHACL_NO_MEMORY;
  if (status == SHACL_OK) status = ARENA_PUSH(&importer->arena, &importer->folders, kept);
  if (status == SHACL_OK) status = catalog_read(importer->task, &importer->catalog, text_string(&path));
  text_free(&path);
  return status;
}

static shacl_status note_source(importer *importer, const source *origin, bool is_loaded) {
  const char *iri = origin->location ? origin->location : origin->base_iri;
  const char *file = NULL;
  if (iri) TRY(file_of_iri(importer, span_of(iri), &file));
  if (!file) return SHACL_OK;
  if (is_loaded) TRY(ARENA_PUSH(&importer->arena, &importer->loaded, file));
  return add_folder(importer, (span){file, (size_t)(strrchr(file, '/') - file)});
}

static shacl_status note_new_sources(importer *importer) {
  for (; importer->sources_noted < importer->store->sources.count; ++importer->sources_noted)
    TRY(note_source(importer, &importer->store->sources.items[importer->sources_noted], true));
  return SHACL_OK;
}

static shacl_status note_paths(importer *importer) {
  for (size_t i = 0; !importer->knows_paths && i < importer->options->path_count; ++i) {
    const char *path = importer->options->paths[i];
    const char *folder = NULL;
    TRY(real_path(importer, path, S_IFDIR, &folder));
    if (folder) TRY(add_folder(importer, span_of(folder)));
    TRY(!folder && names_catalog(path) ? catalog_read(importer->task, &importer->catalog, path)
                                       : ontology_index_add(importer->task, &importer->index, path));
  }
  importer->knows_paths = true;
  return SHACL_OK;
}

static shacl_status mark_found(importer *importer, const import *wanted) {
  return id_set_add(importer->task->heap, &importer->found, wanted->name);
}

/* `path` is a real path, or NULL. */
static shacl_status take_file(importer *importer, const import *wanted, const char *path) {
  if (!path) return SHACL_OK;
  TRY(mark_found(importer, wanted));
  for (size_t i = 0; i < importer->loaded.count; ++i) {
    if (strcmp(importer->loaded.items[i], path) == 0) return SHACL_OK;
  }
  return load_file(importer->task, importer->store, path_from_here(path), &wanted->options);
}

static shacl_status try_builtin(importer *importer, const import *wanted) {
  if (!span_starts_with(wanted->iri, span_of(BUILTIN_SCHEME))) return SHACL_OK;
  TRY(mark_found(importer, wanted));
  const shacl_status status = load_builtin(importer->task, importer->store,
                                           wanted->iri.bytes + strlen(BUILTIN_SCHEME), &wanted->options);
  return status == SHACL_BAD_ARGUMENT
             ? task_locate_failure(importer->task, SHACL_BAD_RDF, wanted->place, "owl:imports")
             : status;
}

static shacl_status try_given(importer *importer, const import *wanted) {
  const size_t source = importer->given ? source_of_ontology(importer->given, wanted->iri) : NO_SOURCE;
  if (source == NO_SOURCE) return SHACL_OK;
  TRY(mark_found(importer, wanted));
  return merge_source(importer->task, importer->store, importer->given, source, &wanted->options);
}

static shacl_status try_catalogs(importer *importer, const import *wanted) {
  TRY(note_paths(importer));
  TRY(note_new_sources(importer));
  const char *file = NULL;
  for (size_t i = 0; !file && i < importer->catalog.entries.count; ++i) {
    text target = {.heap = importer->task->heap};
    if (!catalog_entry_maps(&importer->catalog.entries.items[i], wanted->iri, &target)) continue;
    const shacl_status status =
        target.failed ? SHACL_NO_MEMORY : file_of_iri(importer, text_span(&target), &file);
    text_free(&target);
    TRY(status);
  }
  return take_file(importer, wanted, file);
}

/* A document must not be able to have any file of the machine read. */
static shacl_status try_own_iri(importer *importer, const import *wanted) {
  const char *file = NULL;
  TRY(file_of_iri(importer, wanted->iri, &file));
  for (size_t i = 0; file && i < importer->folders.count; ++i) {
    if (span_starts_with(span_of(file), span_of(importer->folders.items[i])))
      return take_file(importer, wanted, file);
  }
  return SHACL_OK;
}

static shacl_status try_index(importer *importer, const import *wanted) {
  const char *path = NULL;
  TRY(ontology_index_find(importer->task, &importer->index, wanted->iri, &path));
  if (path) TRY(real_path(importer, path, S_IFREG, &path));
  return take_file(importer, wanted, path);
}

static shacl_status resolve(importer *importer, const import *wanted) {
  static import_fn *const ways[] = {try_builtin, try_given, try_catalogs, try_own_iri, try_index};
  if (id_set_has(&importer->tried, wanted->name)) return SHACL_OK;
  TRY(id_set_add(importer->task->heap, &importer->tried, wanted->name));
  if (store_has_document(importer->store, wanted->iri)) return mark_found(importer, wanted);
  for (size_t i = 0; i < COUNT_OF(ways) && !id_set_has(&importer->found, wanted->name); ++i) {
    TRY(ways[i](importer, wanted));
  }
  return SHACL_OK;
}

/* It comes last, so that the user's own copy wins wherever it is. */
static shacl_status try_providing_bundle(importer *importer, const import *wanted) {
  const builtin_graph *bundle = bundle_providing(without_separator(wanted->iri));
  bool missing = false;
  if (bundle) TRY(import_is_missing(importer->store, &importer->found, wanted->name, &missing));
  if (!missing) return SHACL_OK;
  TRY(mark_found(importer, wanted));
  return load_builtin_with_imports(importer->task, importer->store, bundle->name, &wanted->options);
}

static shacl_status for_each_import(importer *importer, import_fn *visit) {
  const store *store = importer->store;
  for (uint32_t row = importer->rows_passed_over + 1;; ++row) {
    const table *table = graph_table(&store->triples, OWL_IMPORTS);
    if (!table || row > table_size(table)) return SHACL_OK;
    const term name = table_row(table, row).end[OBJECT];
    const source *origin = store_source_of(store, table_stamp_of(table, row));
    struct import wanted = {name, term_text(&store->terms, name),
                            .options.flags = importer->options->flags & DOCUMENT_FLAGS};
    wanted.place = (place){origin ? origin->name : NULL, table_line_of(table, row)};
    if (origin && origin->kind == SOURCE_BACKGROUND) wanted.options.flags |= SHACL_LOAD_BACKGROUND;
    if (term_kind_of(&store->terms, name) != TERM_BLANK) TRY(visit(importer, &wanted));
    TRY(task_poll(importer->task));
  }
}

/* One that is not found gets its warning when the data is validated. */
static shacl_status resolve_shapes_graphs(importer *importer) {
  const store *data = importer->given;
  const table *links = data ? graph_table(&data->triples, SH_SHAPES_GRAPH) : NULL;
  for (uint32_t row = 1; links && row <= table_size(links); ++row) {
    const term link = table_row(links, row).end[OBJECT];
    const source *origin = store_source_of(data, table_stamp_of(links, row));
    if (term_kind_of(&data->terms, link) != TERM_IRI) continue;
    struct import wanted = {.iri = term_text(&data->terms, link),
                            .options.flags = importer->options->flags & DOCUMENT_FLAGS};
    wanted.place = (place){origin ? origin->name : NULL, table_line_of(links, row)};
    TRY(dictionary_iri(&importer->store->terms, wanted.iri, &wanted.name));
    if (origin) TRY(note_source(importer, origin, false));
    TRY(resolve(importer, &wanted));
  }
  return SHACL_OK;
}

static shacl_status follow_all(importer *importer) {
  store *store = importer->store;
  if (importer->options->flags & SHACL_IMPORT_SHAPES_GRAPHS) TRY(resolve_shapes_graphs(importer));
  TRY(for_each_import(importer, resolve));
  TRY(for_each_import(importer, try_providing_bundle));
  TRY(warn_of_missing_imports(importer->task, store, &importer->found));
  for (size_t i = 0; i < importer->found.count; ++i)
    TRY(id_set_add(&store->heap, &store->imports_found, importer->found.items[i]));
  return SHACL_OK;
}

shacl_status load_imports(task *task, store *store, const struct store *given,
                          const shacl_import_options *options) {
  for (size_t i = 0; i < options->path_count; ++i) {
    struct stat facts;
    if (stat(options->paths[i], &facts) != 0)
      return fail_system(task, options->paths[i], "search for imports", errno);
  }
  importer importer = {
      .task = task, .store = store, .given = given, .options = options, .arena = {.heap = task->heap}};
  importer.catalog.arena = importer.index.arena = &importer.arena;
  const size_t sources = store->sources.count;
  const shacl_status status = follow_all(&importer);
  if (status != SHACL_OK) drop_later_sources(store, sources, store->named_graphs.count);
  id_set_free(&importer.tried);
  id_set_free(&importer.found);
  arena_free(&importer.arena);
  return status;
}

shacl_status load_builtin_with_imports(task *task, store *store, const char *name,
                                       const shacl_load_options *options) {
  const table *imports = graph_table(&store->triples, OWL_IMPORTS);
  importer importer = {.task = task,
                       .store = store,
                       .options = &(shacl_import_options){.flags = options->flags},
                       .rows_passed_over = imports ? table_size(imports) : 0};
  const size_t sources = store->sources.count;
  TRY(load_builtin(task, store, name, options));
  const shacl_status status = for_each_import(&importer, try_builtin);
  if (status != SHACL_OK) drop_later_sources(store, sources, store->named_graphs.count);
  id_set_free(&importer.found);
  return status;
}
