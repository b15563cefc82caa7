/* Finds the partition for a row: streams it, computes it, or takes the one that was kept. */
#include "sparql/exec/join/side_table.h"

#include "sparql/exec/selection.h"

enum {
  STEPS_OF_REPLAY = 8,    /* a row that took no more than these to find gains little from being kept */
  ROWS_OF_PARTITION = 16, /* what one costs to keep, besides its rows */
  /* The whole partition may be far larger than what streaming needed of it. An attempt to compute it gets
   * this many times the steps wasted so far, and the next comes when those have doubled. */
  ATTEMPT_FACTOR = 4
};

static partition empty_partition(const side_table *table, heap *heap) {
  return (partition){.relation = {heap, table->columns}, .searches.width = table->columns.count + 1};
}

shacl_status side_table_prepare(side_table *table, execution *execution) {
  arena *arena = &execution->arena;
  const session *session = execution->session;
  const size_t width = table->dimensions.count;
  table->scratch = empty_partition(table, arena->heap);
  table->kept_inputs.width = table->inputs.count;
  table->distinct.width = table->columns.count;
  table->space = (range_space){session->task, session->terms, table->dimensions.items, width, table->best};
  table->search.space = &table->space;
  table->search.bounds = arena_alloc(arena, width, sizeof(position));
  table->input_terms = arena_alloc(arena, table->inputs.count, sizeof(term));
  table->hidden_terms = arena_alloc(arena, table->hidden.count, sizeof(term));
  table->probe_terms = arena_alloc(arena, table->keys.count, sizeof(term));
  table->probe = arena_alloc(arena, table->columns.count + 1, sizeof(term));
  const bool has_all =
      table->search.bounds && table->input_terms && table->hidden_terms && table->probe_terms;
  return has_all && table->probe ? SHACL_OK : SHACL_NO_MEMORY;
}

static void forget_partitions(side_table *table) {
  for (size_t i = 0; i < table->kept.count; ++i) {
    if (table->kept.items[i].rows) partition_free(table->kept.items[i].rows);
    heap_free(table->kept.items[i].rows);
  }
  row_set_clear(&table->kept_inputs);
  table->kept.count = table->rows_kept = 0;
  table->current = NULL;
}

void side_table_release(side_table *table) {
  if (!table) return;
  forget_partitions(table);
  VEC_FREE(&table->kept);
  row_set_free(&table->kept_inputs);
  row_set_free(&table->distinct);
  partition_free(&table->scratch);
}

uint64_t side_table_rows(const side_table *table) {
  return table->rows_kept + table->scratch.relation.row_count;
}

static shacl_status pass_through(step *owner) {
  side_table *table = owner->table;
  const execution *execution = owner->execution;
  for (size_t i = 0; i < table->hidden.count; ++i) {
    if (execution->row[table->hidden.items[i]] != table->hidden_terms[i]) return SHACL_OK;
  }
  const uint64_t before = task_steps(execution->session->task);
  const shacl_status status = step_run(owner->next);
  table->useful_steps += task_steps(execution->session->task) - before;
  if (table->keys.count == 0 && !table->is_distinct) table->useful_steps += STEPS_OF_REPLAY;
  return status;
}

shacl_status yield_to_table(void *context) {
  step *owner = context;
  side_table *table = owner->table;
  if (table->is_streaming) return pass_through(owner);
  const execution *execution = owner->execution;
  relation *rows = &table->scratch.relation;
  if (task_steps(execution->session->task) > table->last_step && table->columns.count > 0) {
    table->current = NULL;
    return STATUS_STOP;
  }
  if (!table->is_distinct) return relation_add(rows, execution->row);
  for (size_t i = 0; i < table->columns.count; ++i) table->probe[i] = execution->row[table->columns.items[i]];
  TRY(row_set_insert(rows->heap, &table->distinct, table->probe, NULL));
  if (table->distinct.count > rows->row_count) TRY(relation_add(rows, execution->row));
  return table->columns.count == 0 ? STATUS_STOP : SHACL_OK;
}

static shacl_status take_selected(void *context, const term *row) {
  (void)row;
  return yield_to_table(context);
}

/* Its columns are all hidden, fixed ones included, so they can be overwritten. */
static shacl_status take_values(step *owner) {
  const element *values = owner->table->values;
  const slot_vec *columns = &values->values.columns;
  term *row = owner->execution->row;
  for (size_t i = 0; i < values->values.row_count; ++i) {
    TRY(task_tick(owner->execution->session->task));
    for (size_t column = 0; column < columns->count; ++column) {
      const slot cell = values->values.cells.items[i * columns->count + column];
      row[columns->items[column]] = cell == NO_SLOT ? NO_TERM : row[cell];
    }
    TRY(yield_to_table(owner));
  }
  return SHACL_OK;
}

static shacl_status run_source(step *owner, uint64_t *steps) {
  side_table *table = owner->table;
  term *row = owner->execution->row;
  const task *task = owner->execution->session->task;
  for (size_t i = 0; i < table->hidden.count; ++i) {
    table->hidden_terms[i] = row[table->hidden.items[i]];
    row[table->hidden.items[i]] = NO_TERM;
  }
  const uint64_t before = task_steps(task);
  const shacl_status status = table->values      ? take_values(owner)
                              : table->selection ? selection_run(table->selection, take_selected, owner)
                                                 : step_run(owner->chains.items[0]);
  *steps = task_steps(task) - before;
  for (size_t i = 0; i < table->hidden.count; ++i) row[table->hidden.items[i]] = table->hidden_terms[i];
  return status;
}

/* The record of the current inputs, which is new if they had none. */
static shacl_status find_record(const step *owner, kept_partition **out) {
  side_table *table = owner->table;
  heap *heap = owner->execution->arena.heap;
  uint32_t at = 0;
  TRY(row_set_insert(heap, &table->kept_inputs, table->input_terms, &at));
  if (at == table->kept.count) {
    TRY(VEC_PUSH(heap, &table->kept, (kept_partition){0}));
    ++table->rows_kept;
  }
  *out = &table->kept.items[at];
  return SHACL_OK;
}

static shacl_status stream(step *owner) {
  side_table *table = owner->table;
  uint64_t steps = 0;
  table->is_streaming = true;
  table->useful_steps = 0;
  const shacl_status status = run_source(owner, &steps);
  TRY(stop_is_ok(status));
  if (steps <= table->useful_steps + owner->execution->session->few_steps) return status;
  kept_partition *record = NULL;
  TRY(find_record(owner, &record));
  record->wasted += steps - table->useful_steps;
  return status;
}

static shacl_status keep_scratch(const step *owner) {
  side_table *table = owner->table;
  heap *heap = owner->execution->arena.heap;
  kept_partition *record = NULL;
  TRY(find_record(owner, &record));
  record->rows = table->current = HEAP_NEW(heap, partition);
  if (!record->rows) return SHACL_NO_MEMORY;
  *record->rows = table->scratch;
  table->scratch = empty_partition(table, heap);
  table->rows_kept += record->rows->relation.row_count + ROWS_OF_PARTITION;
  return SHACL_OK;
}

/* Leaves no current partition if it takes more than `most_steps`. */
static shacl_status fill(step *owner, uint64_t most_steps) {
  side_table *table = owner->table;
  const session *session = owner->execution->session;
  partition_clear(&table->scratch);
  row_set_clear(&table->distinct);
  table->current = &table->scratch;
  table->is_streaming = false;
  if (__builtin_add_overflow(task_steps(session->task), most_steps, &table->last_step))
    table->last_step = UINT64_MAX;
  uint64_t steps = 0;
  const shacl_status status = stop_is_ok(run_source(owner, &steps));
  if (status != SHACL_OK) table->current = NULL;
  if (!table->current) return status;
  const bool is_costly = steps > session->few_steps || table->may_stream ||
                         (table->keys.count > 0 && table->scratch.relation.row_count > session->few_rows);
  return table->is_pure && is_costly ? keep_scratch(owner) : SHACL_OK;
}

/* Leaves no current partition if the row is to be streamed. */
static shacl_status find_partition(step *owner) {
  side_table *table = owner->table;
  uint32_t at = row_set_position(&table->kept_inputs, table->input_terms);
  table->current = at == NOT_FOUND ? NULL : table->kept.items[at].rows;
  if (table->current) return SHACL_OK;
  if (table->rows_kept > session_room(owner->execution->session)) {
    forget_partitions(table);
    at = NOT_FOUND;
  }
  if (!table->may_stream) return fill(owner, UINT64_MAX);
  if (at == NOT_FOUND) return SHACL_OK;
  kept_partition *record = &table->kept.items[at];
  if (record->wasted < record->next_attempt) return SHACL_OK;
  record->next_attempt = 2 * record->wasted;
  return fill(owner, ATTEMPT_FACTOR * record->wasted);
}

shacl_status step_run_table(step *step) {
  side_table *table = step->table;
  const execution *execution = step->execution;
  if (table->graph != execution->graph) forget_partitions(table);
  table->graph = execution->graph;
  for (size_t i = 0; i < table->inputs.count; ++i) {
    if (table->input_terms[i] != execution->row[table->inputs.items[i]]) table->current = NULL;
    table->input_terms[i] = execution->row[table->inputs.items[i]];
  }
  if (!table->current) TRY(find_partition(step));
  if (!table->current) return stream(step);
  return step->kind == STEP_JOIN_TABLE ? partition_join(step) : partition_subtract(step);
}
