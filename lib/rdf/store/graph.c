#include "rdf/store/graph.h"

#include "base/platform/fork.h"

/* With fewer tables than this, asking each is cheaper than keeping the directory. */
enum { TABLES_WORTH_A_DIRECTORY = 24, PREFETCH_AHEAD = 12 };
/* A node with more predicates than this is a container, or something like one. */
enum { VERY_MANY_TABLES = 64 };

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

static void drop_directories(graph *graph) {
  for (side key = SUBJECT; key <= OBJECT; ++key) {
    table_free(graph->directory[key].tables_of);
    VEC_FREE(&graph->directory[key].rows_listed);
    graph->directory[key] = (struct directory){0};
  }
}

void graph_free(graph *graph) {
  for (size_t i = 0; i < graph->tables.count; ++i) {
    if (!is_shared(graph, i)) table_free(graph->tables.items[i]);
  }
  VEC_FREE(&graph->tables);
  id_set_free(&graph->predicates);
  drop_directories(graph);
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
    drop_directories(graph);
  }
}

shacl_status graph_hide_table(graph *graph, uint32_t position) {
  table *empty = table_new(graph->heap, graph->predicates.items[position], NULL);
  if (!empty) return SHACL_NO_MEMORY;
  graph->size -= table_size(graph->tables.items[position]);
  graph->tables.items[position] = empty;
  drop_directories(graph);
  return SHACL_OK;
}

table *graph_swap_table(graph *graph, table *replacement) {
  table **position = &graph->tables.items[id_set_position(&graph->predicates, replacement->predicate)];
  table *replaced = *position;
  graph->size = graph->size - table_size(replaced) + table_size(replacement);
  *position = replacement;
  drop_directories(graph);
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
  drop_directories(graph);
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
  if (table_index(directory->tables_of, SUBJECT) != SHACL_OK) drop_directories(graph);
}

/* A directory finds new rows by their numbers, which a removal changes. */
static void complete_directories(graph *graph) {
  for (side key = SUBJECT; key <= OBJECT; ++key) {
    if (graph->directory[key].tables_of && list_new_rows(graph, key) != SHACL_OK) drop_directories(graph);
    atomic_store(&graph->directory[key].size_indexed, 0);
  }
}

shacl_status graph_renew(graph *graph, table *rows, uint32_t row) {
  const pair ends = table_row(rows, row);
  const uint32_t line = table_line_of(rows, row);
  TRY(table_prepare_removal(rows));
  TRY(VEC_RESERVE(rows->heap, &rows->batches, rows->batches.count + 1));
  TRY(VEC_RESERVE(rows->heap, &rows->lines, table_size(rows)));
  complete_directories(graph);
  table_remove(rows, row);
  return table_append(rows, ends, graph->now, line);
}

void graph_remove(graph *graph, table *rows, uint32_t row) {
  const pair ends = table_row(rows, row);
  complete_directories(graph);
  table_remove(rows, row);
  --graph->size;
  for (side key = SUBJECT; key <= OBJECT; ++key) {
    if (graph->directory[key].tables_of) unlist(graph, key, rows, ends.end[key]);
  }
}

static shacl_status update_directory(const graph *graph, side key) {
  if (atomic_load_explicit(&graph->directory[key].size_listed, memory_order_acquire) == graph->size)
    return SHACL_OK;
  struct graph *shared = (struct graph *)graph; /* the directory is a cache, guarded by the mutex */
  fork_safe_lock(&shared->listing);
  const shacl_status status = list_new_rows(shared, key);
  fork_safe_unlock(&shared->listing);
  return status;
}

/* Fails only where an index has to be built. */
static shacl_status enter_table(triple_cursor *cursor, const table *table) {
  const triple pattern = cursor->pattern;
  cursor->table = table;
  cursor->index = NULL;
  cursor->next_row = 0;
  cursor->first_row = cursor->window.after == 0 ? 1 : table_size_at(table, cursor->window.after) + 1;
  cursor->last_row =
      cursor->window.until == UINT32_MAX ? table_size(table) : table_size_at(table, cursor->window.until);
  if (cursor->first_row > cursor->last_row) return SHACL_OK;
  if (pattern.subject && pattern.object) {
    TRY(table_find(table, (pair){{pattern.subject, pattern.object}}, &cursor->next_row));
    if (cursor->next_row < cursor->last_row) cursor->last_row = cursor->next_row;
  } else if (pattern.subject || pattern.object) {
    const side key = pattern.subject ? SUBJECT : OBJECT;
    TRY(table_index(table, key));
    cursor->index = &table->by[key];
    uint32_t row = index_bucket(cursor->index, pattern.subject | pattern.object)->newest;
    while (row > cursor->last_row) row = index_older(cursor->index, row);
    cursor->next_row = row;
  } else {
    cursor->next_row = cursor->first_row;
  }
  return SHACL_OK;
}

static const table *take_next_table(triple_cursor *cursor) {
  const table *directory = cursor->directory;
  uint32_t position = cursor->next_table;
  if (directory) {
    position = table_row(directory, cursor->next_table).end[OBJECT];
    cursor->next_table = index_older(&directory->by[SUBJECT], cursor->next_table);
  } else {
    cursor->next_table = position == cursor->graph->tables.count ? 0 : position + 1;
  }
  return cursor->graph->tables.items[position - 1];
}

bool cursor_enter_next_table(triple_cursor *cursor) {
  return enter_table(cursor, take_next_table(cursor)) == SHACL_OK; /* graph_match_in built the indexes */
}

shacl_status table_match(const table *table, triple pattern, window window, triple_cursor *cursor) {
  *cursor = (triple_cursor){.pattern = pattern, .window = window, .first_row = 1};
  return table ? enter_table(cursor, table) : SHACL_OK;
}

static shacl_status find_tables(const graph *graph, side key, term node, const key_bucket **out) {
  TRY(update_directory(graph, key));
  *out = index_bucket(&graph->directory[key].tables_of->by[SUBJECT], node);
  return SHACL_OK;
}

static shacl_status index_every_table(const graph *graph, side key) {
  atomic_uint_least64_t *size_indexed = (atomic_uint_least64_t *)&graph->directory[key].size_indexed;
  if (atomic_load(size_indexed) == graph->size) return SHACL_OK;
  for (size_t i = 0; i < graph->tables.count; ++i) TRY(table_index(graph->tables.items[i], key));
  atomic_store(size_indexed, graph->size);
  return SHACL_OK;
}

/* Confines the cursor to the tables of a known end; of two, to those of the one that has fewer. */
static shacl_status use_directory(triple_cursor *cursor, bool *is_indexed) {
  const graph *graph = cursor->graph;
  const term ends[] = {cursor->pattern.subject, cursor->pattern.object};
  side key = ends[SUBJECT] ? SUBJECT : OBJECT;
  const key_bucket *tables = NULL;
  TRY(find_tables(graph, key, ends[key], &tables));
  const bool knows_both = ends[SUBJECT] && ends[OBJECT];
  if (knows_both && tables->count > VERY_MANY_TABLES) {
    const key_bucket *of_object = NULL;
    TRY(find_tables(graph, OBJECT, ends[OBJECT], &of_object));
    if (of_object->count < tables->count) key = OBJECT;
    if (key == OBJECT) tables = of_object;
  }
  cursor->directory = graph->directory[key].tables_of;
  cursor->next_table = tables->newest;
  /* The caller may want only the first match, so the node's tables are not gone through each time. */
  *is_indexed = !knows_both && tables->count > VERY_MANY_TABLES;
  return *is_indexed ? index_every_table(graph, key) : SHACL_OK;
}

shacl_status graph_match_in(const graph *graph, triple pattern, window window, triple_cursor *cursor) {
  if (pattern.predicate) return table_match(graph_table(graph, pattern.predicate), pattern, window, cursor);
  *cursor = (triple_cursor){.graph = graph, .pattern = pattern, .window = window, .first_row = 1};
  if (graph->size == 0) return SHACL_OK;
  cursor->next_table = 1;
  if (!pattern.subject && !pattern.object) return SHACL_OK;
  bool is_indexed = false;
  if (graph->tables.count >= TABLES_WORTH_A_DIRECTORY) TRY(use_directory(cursor, &is_indexed));
  for (triple_cursor rehearsal = *cursor; !is_indexed && rehearsal.next_table != 0;) {
    TRY(enter_table(&rehearsal, take_next_table(&rehearsal)));
  }
  return SHACL_OK;
}

shacl_status graph_has(const graph *graph, term subject, term predicate, term object, bool *has) {
  triple_cursor cursor;
  triple found;
  TRY(graph_match(graph, subject, predicate, object, &cursor));
  *has = cursor_next(&cursor, &found);
  return SHACL_OK;
}

shacl_status graph_neighbours(const graph *graph, term node, term predicate, side from, heap *heap,
                              term_vec *out) {
  const table *table = graph_table(graph, predicate);
  if (!table) return SHACL_OK;
  TRY(table_index(table, from));
  const key_bucket *bucket = index_bucket(&table->by[from], node);
  TRY(VEC_RESERVE(heap, out, out->count + bucket->count));
  out->count += bucket->count;
  size_t at = out->count;
  for (uint32_t row = bucket->newest; row != 0; row = index_older(&table->by[from], row)) {
    out->items[--at] = table_row(table, row).end[other_side(from)];
  }
  return SHACL_OK;
}
