/* Finds the triples of a pattern in a graph. */
#include "rdf/store/directory.h"

/* With fewer tables than this, asking each is cheaper than keeping the directory. */
enum { TABLES_WORTH_A_DIRECTORY = 24 };
/* A node with more predicates than this is a container, or something like one. */
enum { VERY_MANY_TABLES = 64 };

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
  TRY(directory_update(graph, key));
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
