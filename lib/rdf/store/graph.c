#include "rdf/store/graph.h"

#include "rdf/store/directory.h"

enum { PREFETCH_AHEAD = 12 };

shacl_status graph_init(graph *graph, heap *heap, const struct graph *base) {
  *graph = (struct graph){.heap = heap, .base = base, .now = 1, .listing = PTHREAD_MUTEX_INITIALIZER};
  if (!base) return SHACL_OK;
  for (size_t i = 0; i < base->tables.count; ++i) {
    TRY(id_set_add(heap, &graph->predicates, base->predicates.items[i]));
    TRY(VEC_PUSH(heap, &graph->tables, base->tables.items[i]));
  }
  graph->size = base->size;
  graph->now = base->now + 1;
  return SHACL_OK;
}

static bool is_shared(const graph *graph, size_t position) {
  const struct graph *base = graph->base;
  return base && position < base->tables.count &&
         graph->tables.items[position] == base->tables.items[position];
}

void graph_free(graph *graph) {
  for (size_t i = 0; i < graph->tables.count; ++i) {
    if (!is_shared(graph, i)) table_free(graph->tables.items[i]);
  }
  VEC_FREE(&graph->tables);
  id_set_free(&graph->predicates);
  directories_drop(graph);
  (void)pthread_mutex_destroy(&graph->listing);
}

static shacl_status add_table(graph *graph, term predicate) {
  TRY(VEC_RESERVE(graph->heap, &graph->tables, graph->tables.count + 1));
  table *fresh = table_new(graph->heap, predicate, NULL);
  if (!fresh || id_set_add(graph->heap, &graph->predicates, predicate) != SHACL_OK) {
    table_free(fresh);
    return SHACL_NO_MEMORY;
  }
  graph->tables.items[graph->tables.count++] = fresh;
  return SHACL_OK;
}

void graph_drop_empty_tables(graph *graph) {
  for (size_t i = graph->tables.count; i-- > 0;) {
    if (table_size(graph->tables.items[i]) > 0) continue;
    id_set_remove(&graph->predicates, graph->predicates.items[i]);
    table_free(graph->tables.items[i]);
    graph->tables.items[i] = graph->tables.items[--graph->tables.count];
    directories_drop(graph);
  }
}

shacl_status graph_hide_table(graph *graph, uint32_t position) {
  table *empty = table_new(graph->heap, graph->predicates.items[position], NULL);
  if (!empty) return SHACL_NO_MEMORY;
  graph->size -= table_size(graph->tables.items[position]);
  graph->tables.items[position] = empty;
  directories_drop(graph);
  return SHACL_OK;
}

table *graph_swap_table(graph *graph, table *replacement) {
  table **position = &graph->tables.items[id_set_position(&graph->predicates, replacement->predicate)];
  table *replaced = *position;
  graph->size = graph->size - table_size(replaced) + table_size(replacement);
  *position = replacement;
  directories_drop(graph);
  return replaced;
}

shacl_status graph_add(graph *graph, triple added, uint32_t line) {
  const pair row = {{added.subject, added.object}};
  uint32_t position = id_set_position(&graph->predicates, added.predicate);
  if (position == NOT_FOUND) {
    position = (uint32_t)graph->tables.count;
    TRY(add_table(graph, added.predicate));
  }
  table *table = graph->tables.items[position];
  if (is_shared(graph, position)) {
    uint32_t known = 0;
    TRY(table_find(table, row, &known));
    if (known != 0) return SHACL_OK;
    table = table_new(graph->heap, added.predicate, table);
    if (!table) return SHACL_NO_MEMORY;
    graph->tables.items[position] = table;
  }
  const uint32_t before = table_size(table);
  TRY(table_add(table, row, graph->now, line));
  graph->size += table_size(table) - before;
  return SHACL_OK;
}

shacl_status graph_add_all(graph *graph, const triple *triples, const uint32_t *lines, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    if (count - i > PREFETCH_AHEAD) {
      const triple ahead = triples[i + PREFETCH_AHEAD];
      const table *table = graph_table(graph, ahead.predicate);
      if (table && table->heap == graph->heap) table_prefetch(table, (pair){{ahead.subject, ahead.object}});
    }
    TRY(graph_add(graph, triples[i], lines ? lines[i] : 0));
  }
  return SHACL_OK;
}

shacl_status graph_append_all(graph *graph, const triple *triples, const uint32_t *lines, size_t count) {
  if (graph->base) return graph_add_all(graph, triples, lines, count);
  for (size_t i = 0; i < count; ++i) {
    uint32_t position = id_set_position(&graph->predicates, triples[i].predicate);
    if (position == NOT_FOUND) {
      position = (uint32_t)graph->tables.count;
      TRY(add_table(graph, triples[i].predicate));
    }
    const pair row = {{triples[i].subject, triples[i].object}};
    TRY(table_append(graph->tables.items[position], row, graph->now, lines ? lines[i] : 0));
  }
  return SHACL_OK;
}

shacl_status graph_drop_repeats(graph *graph, term first_new, size_t new_terms) {
  if (graph->base) return SHACL_OK;
  term *marks = heap_zeroed(graph->heap, new_terms, sizeof *marks);
  shacl_status status = marks ? SHACL_OK : SHACL_NO_MEMORY;
  graph->size = 0;
  for (size_t i = 0; status == SHACL_OK && i < graph->tables.count; ++i) {
    status = table_drop_repeats(graph->tables.items[i], graph->now, first_new, marks);
    graph->size += table_size(graph->tables.items[i]);
  }
  heap_free(marks);
  return status;
}

void graph_roll_back(graph *graph, stamp last_kept) {
  graph->size = 0;
  for (size_t i = 0; i < graph->tables.count; ++i) {
    if (!is_shared(graph, i)) table_roll_back(graph->tables.items[i], last_kept);
    graph->size += table_size(graph->tables.items[i]);
  }
  directories_drop(graph);
}

shacl_status graph_renew(graph *graph, table *rows, uint32_t row) {
  const pair ends = table_row(rows, row);
  const uint32_t line = table_line_of(rows, row);
  TRY(table_prepare_removal(rows));
  TRY(VEC_RESERVE(rows->heap, &rows->batches, rows->batches.count + 1));
  TRY(VEC_RESERVE(rows->heap, &rows->lines, table_size(rows)));
  directories_prepare_removal(graph);
  table_remove(rows, row);
  return table_append(rows, ends, graph->now, line);
}

void graph_remove(graph *graph, table *rows, uint32_t row) {
  const pair ends = table_row(rows, row);
  directories_prepare_removal(graph);
  table_remove(rows, row);
  --graph->size;
  directories_note_removal(graph, rows, ends);
}
