/* Finds the rows of a partition that may join with the row: through one hash of the shared variables and the
 * equalities, and then through a tree for the inequalities. Both are built on first use. */
#include "sparql/exec/join/side_table.h"

void partition_clear(partition *partition) {
  relation_clear(&partition->relation);
  row_set_clear(&partition->searches);
  range_forest_clear(&partition->forest);
  partition->key_terms.count = partition->precisions.count = partition->tree_ends.count = 0;
}

void partition_free(partition *partition) {
  relation_free(&partition->relation);
  row_set_free(&partition->searches);
  range_forest_free(&partition->forest);
  VEC_FREE(&partition->key_terms);
  VEC_FREE(&partition->precisions);
  VEC_FREE(&partition->tree_ends);
}

static void read_probe(const step *owner) {
  side_table *table = owner->table;
  for (size_t i = 0; i < table->columns.count; ++i)
    table->probe[i] = owner->execution->row[table->columns.items[i]];
}

static void bind_columns(const step *owner, const term *cells) {
  const side_table *table = owner->table;
  for (size_t i = 0; i < table->columns.count; ++i)
    owner->execution->row[table->columns.items[i]] = cells[i] ? cells[i] : table->probe[i];
}

static shacl_status go_on_with(const step *owner, const term *cells) {
  session *session = owner->execution->session;
  bind_columns(owner, cells);
  ++session->solutions;
  TRY(task_tick(session->task));
  return step_run(owner->next);
}

static const term *keys_of_row(const side_table *table, uint32_t row) {
  return &table->current->key_terms.items[(row - 1) * table->keys.count];
}

/* Numbers are compared at the coarser precision of the two, so a key is hashed at the coarsest one met. */
static void note_precisions(const step *owner, const term *keys) {
  partition *rows = owner->table->current;
  for (size_t i = 0; i < rows->precisions.count; ++i) {
    const number_precision precision = term_precision(owner->execution->session->terms, keys[i]);
    if (precision <= rows->precisions.items[i]) continue;
    rows->precisions.items[i] = precision;
    relation_drop_keys(&rows->relation);
    row_set_clear(&rows->searches);
    range_forest_clear(&rows->forest);
    rows->tree_ends.count = 0;
  }
}

static shacl_status evaluate_own_keys(step *owner) {
  const side_table *table = owner->table;
  partition *rows = table->current;
  heap *heap = rows->relation.heap;
  rows->key_terms.count = 0;
  while (rows->precisions.count < side_table_equalities(table))
    TRY(VEC_PUSH(heap, &rows->precisions, PRECISION_EXACT));
  TRY(VEC_RESERVE(heap, &rows->key_terms, rows->relation.row_count * table->keys.count));
  for (uint32_t row = 1; row <= rows->relation.row_count; ++row) {
    TRY(task_tick(owner->execution->session->task));
    bind_columns(owner, relation_row(&rows->relation, row));
    for (size_t i = 0; i < table->keys.count; ++i, ++rows->key_terms.count)
      TRY(step_evaluate(owner, table->keys.items[i].own, &rows->key_terms.items[rows->key_terms.count]));
    note_precisions(owner, keys_of_row(table, row));
  }
  bind_columns(owner, table->probe);
  return SHACL_OK;
}

/* False if one of the comparisons cannot hold, whatever is on its other side. */
static bool hash_keys(const step *owner, const term *keys, uint32_t *hash) {
  const side_table *table = owner->table;
  const session *session = owner->execution->session;
  const id_vec *precisions = &table->current->precisions;
  *hash = 0;
  for (size_t i = 0; i < table->keys.count; ++i) {
    if (!table->keys.items[i].probe) continue;
    if (keys[i] == NO_TERM) return false;
    const bool is_equality = i < precisions->count;
    const uint32_t part = is_equality
                              ? evaluator_equality_hash(session->evaluator, keys[i], precisions->items[i])
                              : comparison_class(session->terms, keys[i]);
    if (!is_equality && part == 0) return false;
    *hash = hash_u64((uint64_t)*hash << 32 | part);
  }
  return true;
}

static shacl_status hash_rows(const step *owner) {
  relation *rows = &owner->table->current->relation;
  TRY(VEC_RESERVE(rows->heap, &rows->keys, rows->row_count));
  for (uint32_t row = 1; row <= rows->row_count; ++row) {
    uint32_t hash = 0;
    /* The rows that can join with nothing are spread out, where few probes meet them. */
    rows->keys.items[rows->keys.count++] =
        hash_keys(owner, keys_of_row(owner->table, row), &hash) ? hash : hash_u32(row);
  }
  return SHACL_OK;
}

static shacl_status join_by_hash(const step *owner, uint32_t hash) {
  relation *rows = &owner->table->current->relation;
  relation_cursor cursor;
  TRY(relation_probe(rows, owner->table->probe, hash, &cursor));
  for (uint32_t row = 0; relation_next(&cursor, &row);) TRY(go_on_with(owner, relation_row(rows, row)));
  return SHACL_OK;
}

/* The tree of the rows that the hash finds for the probe. */
static shacl_status find_tree(const step *owner, uint32_t hash, subtree *out) {
  side_table *table = owner->table;
  partition *rows = table->current;
  table->probe[table->columns.count] = hash;
  const uint32_t known = row_set_position(&rows->searches, table->probe);
  if (known != NOT_FOUND) {
    *out = (subtree){known > 0 ? rows->tree_ends.items[known - 1] : 0, rows->tree_ends.items[known]};
    return SHACL_OK;
  }
  out->first = (uint32_t)rows->forest.rows.count;
  relation_cursor cursor;
  TRY(relation_probe(&rows->relation, table->probe, hash, &cursor));
  for (uint32_t row = 0; relation_next(&cursor, &row);)
    TRY(range_forest_add(&rows->forest, &table->space, row,
                         keys_of_row(table, row) + rows->precisions.count));
  out->end = (uint32_t)rows->forest.rows.count;
  if (out->first == out->end) return SHACL_OK;
  TRY(range_forest_plant(&rows->forest, &table->space, out->first));
  TRY(row_set_insert(rows->relation.heap, &rows->searches, table->probe, NULL));
  return VEC_PUSH(rows->relation.heap, &rows->tree_ends, out->end);
}

/* Once enough rows of this search have been taken, only those that may beat the worst of them are wanted. */
static shacl_status search_for_best(const step *owner) {
  side_table *table = owner->table;
  const best_rows *best = table->best;
  const uint64_t taken_before = best->taken;
  position worst = position_beyond_all(best->descending ? HIGH_END : LOW_END);
  table->search.bounds[0] = position_beyond_all(best->descending ? LOW_END : HIGH_END);
  for (uint32_t row = 0; range_search_next(&table->search, &row);) {
    const uint64_t taken = best->taken;
    TRY(go_on_with(owner, relation_row(&table->current->relation, row)));
    if (best->taken == taken || taken - taken_before >= best->count) continue;
    const position bound =
        dimension_bound(&table->space, 0, keys_of_row(table, row)[side_table_equalities(table)]);
    if (dimension_precedes(&table->space, 0, &worst, &bound)) worst = bound;
    if (best->taken - taken_before >= best->count) table->search.bounds[0] = worst;
  }
  return SHACL_OK;
}

static shacl_status join_by_tree(const step *owner, uint32_t hash) {
  side_table *table = owner->table;
  range_search *search = &table->search;
  TRY(find_tree(owner, hash, &search->next));
  search->forest = &table->current->forest;
  search->depth = 0;
  const term *bounds = table->probe_terms + side_table_equalities(table);
  for (size_t i = 0; i < table->dimensions.count; ++i)
    search->bounds[i] = dimension_bound(&table->space, i, bounds[i]);
  if (table->best) return search_for_best(owner);
  for (uint32_t row = 0; range_search_next(search, &row);)
    TRY(go_on_with(owner, relation_row(&table->current->relation, row)));
  return SHACL_OK;
}

static shacl_status join_by_keys(step *owner) {
  side_table *table = owner->table;
  partition *rows = table->current;
  if (rows->key_terms.count < rows->relation.row_count * table->keys.count) TRY(evaluate_own_keys(owner));
  for (size_t i = 0; i < table->keys.count; ++i) {
    const expression *probe = table->keys.items[i].probe;
    if (probe) TRY(step_evaluate(owner, probe, &table->probe_terms[i]));
  }
  note_precisions(owner, table->probe_terms);
  uint32_t hash = 0;
  if (!hash_keys(owner, table->probe_terms, &hash)) return SHACL_OK;
  if (rows->relation.keys.count == 0) TRY(hash_rows(owner));
  return table->dimensions.count > 0 ? join_by_tree(owner, hash) : join_by_hash(owner, hash);
}

shacl_status partition_join(step *owner) {
  const side_table *table = owner->table;
  const bool uses_keys =
      table->keys.count > 0 && table->current->relation.row_count > owner->execution->session->few_rows;
  read_probe(owner);
  const shacl_status status = uses_keys ? join_by_keys(owner) : join_by_hash(owner, 0);
  bind_columns(owner, table->probe);
  return status;
}

shacl_status partition_subtract(step *owner) {
  const side_table *table = owner->table;
  relation *rows = &table->current->relation;
  read_probe(owner);
  bool may_share = false;
  for (size_t i = 0; i < table->columns.count; ++i) may_share |= table->probe[i] != NO_TERM;
  if (!may_share) return step_run(owner->next);
  relation_cursor cursor;
  TRY(relation_probe(rows, table->probe, 0, &cursor));
  for (uint32_t row = 0; relation_next(&cursor, &row);) {
    for (size_t i = 0; i < table->columns.count; ++i) {
      if (relation_row(rows, row)[i] != NO_TERM && table->probe[i] != NO_TERM) return SHACL_OK;
    }
    TRY(task_tick(owner->execution->session->task));
    relation_skip_shape(&cursor); /* the rest of this shape shares no variable either */
  }
  return step_run(owner->next);
}
