#include "io/imports/ontology_index.h"

#include "io/imports/catalog.h"
#include "io/input/folder.h"
#include "io/load/load.h"
#include "io/syntax.h"

static size_t source_of_row(const store *store, const table *table, uint32_t row) {
  const source *origin = store_source_of(store, table_stamp_of(table, row));
  return origin ? (size_t)(origin - store->sources.items) : NO_SOURCE;
}

static bool imports(const store *store, size_t importer, term imported) {
  const table *table = graph_table(&store->triples, OWL_IMPORTS);
  for (uint32_t row = 1; table && row <= table_size(table); ++row) {
    const pair ends = table_row(table, row);
    if (ends.end[OBJECT] == imported && ends.end[SUBJECT] != imported &&
        source_of_row(store, table, row) == importer) {
      return true;
    }
  }
  return false;
}

/* Goes through the names that documents give themselves. Start it as `{store}`. */
typedef struct {
  const store *store;
  bool among_versions;
  uint32_t row;
  span iri;
  size_t source;
} declarations;

static bool next_declaration(declarations *each) {
  const store *store = each->store;
  for (;;) {
    const table *table = graph_table(&store->triples, each->among_versions ? OWL_VERSION_IRI : RDF_TYPE);
    while (table && each->row < table_size(table)) {
      const pair ends = table_row(table, ++each->row);
      if (!each->among_versions && ends.end[OBJECT] != OWL_ONTOLOGY) continue;
      const term name = ends.end[each->among_versions ? OBJECT : SUBJECT];
      each->iri = term_text(&store->terms, name);
      each->source = source_of_row(store, table, each->row);
      if (term_kind_of(&store->terms, name) == TERM_IRI && !imports(store, each->source, name)) return true;
    }
    if (each->among_versions) return false;
    *each = (declarations){.store = store, .among_versions = true};
  }
}

size_t source_of_ontology(const store *store, span iri) {
  for (declarations each = {store}; next_declaration(&each);) {
    if (is_same_ontology(each.iri, iri)) return each.source;
  }
  return NO_SOURCE;
}

typedef struct {
  task *task;
  ontology_index *index;
  const char *named;
} search;

static shacl_status add_path(void *user, const char *path, int reason) {
  const search *search = user;
  if (reason != 0) return task_warn(search->task, NOWHERE, "%s cannot be searched for imports", path);
  const char *slash = strrchr(path, '/');
  const bool is_rdf = (syntax_of_path(path) != SYNTAX_UNKNOWN || member_kind_of(path) == MEMBER_JSON) &&
                      strcmp(slash ? slash + 1 : path, CATALOG_NAME) != 0;
  if (!is_rdf && strcmp(path, search->named) != 0) return SHACL_OK;
  const char *kept = arena_text(search->index->arena, path, strlen(path));
  return kept ? ARENA_PUSH(search->index->arena, &search->index->paths, kept) : SHACL_NO_MEMORY;
}

shacl_status ontology_index_add(task *task, ontology_index *index, const char *path) {
  return folder_walk(task, path, add_path, &(search){task, index, path});
}

/* The file's warnings matter only if it is then imported. */
static shacl_status load_quietly(task *task, store *scratch, const char *path) {
  heap *own = task->heap;
  const uint64_t limit = task->limits[SHACL_MAX_MEMORY];
  const size_t held_by_inputs = own->limit > 0 ? (size_t)limit - own->limit : 0;
  shacl_warning_fn *handler = task->on_warning;
  const warning_list warnings = task->warnings;
  task->on_warning = NULL;
  task->warnings = (warning_list){0};
  task_use_heap(task, &scratch->heap, held_by_inputs + atomic_load(&own->used));
  const shacl_load_options options = {.flags = SHACL_LOAD_NO_LINES};
  const shacl_status status = task_settle(task, load_file(task, scratch, path, &options));
  task_use_heap(task, own, held_by_inputs);
  warning_list_free(&task->warnings);
  task->warnings = warnings;
  task->on_warning = handler;
  return status;
}

static shacl_status read_declarations(task *task, ontology_index *index, store *scratch, const char *path) {
  const member_kind kind = member_kind_of(path);
  bool is_no_rdf = false;
  if (kind == MEMBER_JSON || kind == MEMBER_JSONLD) TRY(load_passes_over(task, path, &is_no_rdf));
  if (is_no_rdf) return SHACL_OK;
  const shacl_status status = load_quietly(task, scratch, path);
  if (status == SHACL_BAD_RDF || status == SHACL_IO_ERROR || status == SHACL_UNSUPPORTED) {
    return task_warn(task, NOWHERE, "a file was passed over in the search for imports: %s",
                     task->error->text);
  }
  TRY(status);
  for (declarations each = {scratch}; next_declaration(&each);) {
    const indexed_ontology found = {arena_text(index->arena, each.iri.bytes, each.iri.length), path};
    TRY(found.iri ? ARENA_PUSH(index->arena, &index->ontologies, found) : SHACL_NO_MEMORY);
  }
  return SHACL_OK;
}

shacl_status ontology_index_find(task *task, ontology_index *index, span iri, const char **path) {
  for (size_t at = 0;;) {
    for (; at < index->ontologies.count; ++at) {
      *path = index->ontologies.items[at].path;
      if (is_same_ontology(span_of(index->ontologies.items[at].iri), iri)) return SHACL_OK;
    }
    *path = NULL;
    if (index->paths_read == index->paths.count) return SHACL_OK;
    store *scratch = NULL;
    TRY(store_new(&scratch));
    const shacl_status status =
        read_declarations(task, index, scratch, index->paths.items[index->paths_read++]);
    store_release(scratch);
    TRY(status);
  }
}
