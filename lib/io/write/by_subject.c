/* A counting sort, in two passes over the tables. */
#include "io/write/by_subject.h"

typedef struct {
  const term_writer *writer;
  triple_observer *observe;
  void *user;
  by_subject *sorted;
} sorting;

static shacl_status visit_table(const sorting *sorting, const table *table) {
  const term_writer *writer = sorting->writer;
  by_subject *sorted = sorting->sorted;
  triple_cursor cursor;
  TRY(table_match(table, (triple){0}, ALL_TIME, &cursor));
  for (triple each; cursor_next(&cursor, &each);) {
    TRY(task_tick(writer->task));
    if (!store_selects(writer->store, &cursor, writer->flags)) continue;
    if (sorted->properties) {
      sorted->properties[sorted->starts[each.subject + 1]++] = (property){each.predicate, each.object};
    } else {
      ++sorted->starts[each.subject + 2];
      TRY(sorting->observe(sorting->user, each));
    }
  }
  return SHACL_OK;
}

static shacl_status visit_types_first(const sorting *sorting) {
  const graph *graph = &sorting->writer->store->triples;
  TRY(visit_table(sorting, graph_table(graph, RDF_TYPE)));
  for (size_t i = 0; i < graph->tables.count; ++i) {
    if (graph->predicates.items[i] != RDF_TYPE) TRY(visit_table(sorting, graph->tables.items[i]));
  }
  return SHACL_OK;
}

shacl_status sort_by_subject(const term_writer *writer, triple_observer *observe, void *user,
                             by_subject *out) {
  heap *heap = writer->task->heap;
  const size_t count = writer->store->terms.count;
  const sorting sorting = {writer, observe, user, out};
  by_subject_free(out);
  *out = (by_subject){.starts = heap_zeroed(heap, count + 2, sizeof *out->starts)};
  if (!out->starts || writer->store->triples.size > UINT32_MAX) return SHACL_NO_MEMORY;
  TRY(visit_types_first(&sorting));
  for (size_t i = 1; i < count + 2; ++i) out->starts[i] += out->starts[i - 1];
  out->properties = heap_alloc(heap, out->starts[count + 1], sizeof *out->properties);
  return out->properties ? visit_types_first(&sorting) : SHACL_NO_MEMORY;
}

void by_subject_free(by_subject *sorted) {
  heap_free(sorted->starts);
  heap_free(sorted->properties);
}
