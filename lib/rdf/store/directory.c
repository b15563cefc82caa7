#include "rdf/store/directory.h"

#include "base/platform/fork.h"

void directories_drop(graph *graph) {
  for (side key = SUBJECT; key <= OBJECT; ++key) {
    table_free(graph->directory[key].tables_of);
    VEC_FREE(&graph->directory[key].rows_listed);
    graph->directory[key] = (struct directory){0};
  }
}

static shacl_status list_new_rows(graph *graph, side key) {
  struct directory *directory = &graph->directory[key];
  if (atomic_load(&directory->size_listed) == graph->size) return SHACL_OK;
  if (!directory->tables_of) directory->tables_of = table_new(graph->heap, NO_TERM, NULL);
  if (!directory->tables_of) return SHACL_NO_MEMORY;
  for (uint32_t position = 0; position < graph->tables.count; ++position) {
    if (position == directory->rows_listed.count) TRY(VEC_PUSH(graph->heap, &directory->rows_listed, 0));
    const table *table = graph->tables.items[position];
    for (uint32_t *listed = &directory->rows_listed.items[position]; *listed < table_size(table); ++*listed) {
      const term node = table_row(table, *listed + 1).end[key];
      if (*listed > 0 && table_row(table, *listed).end[key] == node) continue; /* files group their triples */
      TRY(table_add(directory->tables_of, (pair){{node, position + 1}}, 1, 0));
    }
  }
  TRY(table_index(directory->tables_of, SUBJECT));
  atomic_store(&directory->size_listed, graph->size);
  return SHACL_OK;
}

/* A directory may list a table that has lost the node, but that would keep it from shrinking. */
static void unlist(graph *graph, side key, const table *rows, term node) {
  struct directory *directory = &graph->directory[key];
  const uint32_t position = id_set_position(&graph->predicates, rows->predicate);
  const bool is_indexed = atomic_load(&rows->by[key].rows_indexed) == table_size(rows);
  uint32_t listed = 0;
  if (is_indexed && index_bucket(&rows->by[key], node)->count == 0 &&
      table_find(directory->tables_of, (pair){{node, position + 1}}, &listed) == SHACL_OK && listed != 0)
    table_remove(directory->tables_of, listed);
  directory->rows_listed.items[position] = table_size(rows);
  atomic_store(&directory->size_listed, graph->size);
  if (table_index(directory->tables_of, SUBJECT) != SHACL_OK) directories_drop(graph);
}

/* A directory finds new rows by their numbers, which a removal changes. */
void directories_prepare_removal(graph *graph) {
  for (side key = SUBJECT; key <= OBJECT; ++key) {
    if (graph->directory[key].tables_of && list_new_rows(graph, key) != SHACL_OK) directories_drop(graph);
    atomic_store(&graph->directory[key].size_indexed, 0);
  }
}

void directories_note_removal(graph *graph, const table *rows, pair ends) {
  for (side key = SUBJECT; key <= OBJECT; ++key) {
    if (graph->directory[key].tables_of) unlist(graph, key, rows, ends.end[key]);
  }
}

shacl_status directory_update(const graph *graph, side key) {
  if (atomic_load_explicit(&graph->directory[key].size_listed, memory_order_acquire) == graph->size)
    return SHACL_OK;
  struct graph *shared = (struct graph *)graph; /* the directory is a cache, guarded by the mutex */
  fork_safe_lock(&shared->listing);
  const shacl_status status = list_new_rows(shared, key);
  fork_safe_unlock(&shared->listing);
  return status;
}
