#include "infer/differences/rows.h"

#include "rdf/spell.h"

static term value_of(const difference_rows *rows, const term *row, difference_variable variable) {
  return rows->slots[variable] == NO_SLOT ? NO_TERM : row[rows->slots[variable]];
}

/* `value` may be NO_TERM. */
static shacl_status refuse(const difference_rows *rows, const char *fault, term value) {
  const run *run = rows->run;
  text message = {.heap = run->task->heap};
  text_add(&message, fault);
  spell_term(&message, &run->store->terms, &run->store->prefixes, value);
  const shacl_status status = message.failed
                                  ? SHACL_NO_MEMORY
                                  : task_fail_at(run->task, SHACL_BAD_SHAPES,
                                                 rule_place(run->shapes, rows->rule), "%s", message.bytes);
  text_free(&message);
  return status;
}

static shacl_status keep_row(difference_rows *rows, const term *row) {
  heap *heap = rows->run->task->heap;
  const query *query = rows->rule->query->query;
  if (!rows->blank_row) {
    rows->blank_row = heap_zeroed(heap, query->slots.count, sizeof(term));
    if (!rows->blank_row) return SHACL_NO_MEMORY;
    for (slot i = 0; i < query->slots.count; ++i)
      rows->blank_row[i] = rows->run->map[query->slots.items[i].constant];
  }
  for (slot i = 0; i < query->slots.count; ++i) {
    if (row[i] && !rows->blank_row[i]) TRY(VEC_PUSH(heap, &rows->bindings, (kept_binding){i, row[i]}));
  }
  return rows->row_ends.count < UINT32_MAX ? VEC_PUSH(heap, &rows->row_ends, rows->bindings.count)
                                           : SHACL_NO_MEMORY;
}

static size_t row_start(const difference_rows *rows, uint32_t number) {
  return number > 0 ? rows->row_ends.items[number - 1] : 0;
}

void difference_rows_recall(const difference_rows *rows, uint32_t number, term *out) {
  memcpy(out, rows->blank_row, rows->rule->query->query->slots.count * sizeof *out);
  for (size_t i = row_start(rows, number); i < rows->row_ends.items[number]; ++i)
    out[rows->bindings.items[i].variable] = rows->bindings.items[i].value;
}

static shacl_status find_node(difference_rows *rows, term node, uint32_t *out) {
  *out = ZERO;
  return node ? id_set_insert(rows->run->task->heap, &rows->nodes, node, out) : SHACL_OK;
}

static shacl_status find_axis(difference_rows *rows, const term *row, axis **out) {
  heap *heap = rows->run->task->heap;
  uint32_t position = 0;
  TRY(id_set_insert(heap, &rows->axes, value_of(rows, row, VARIABLE_AXIS), &position));
  if (position == rows->system.axes.count) TRY(VEC_PUSH(heap, &rows->system.axes, (axis){0}));
  *out = &rows->system.axes.items[position];
  return SHACL_OK;
}

static bool is_upper(difference_variable kind) {
  return kind == VARIABLE_AT_MOST || kind == VARIABLE_LESS_THAN;
}

/* An upper amount is a lower one the other way round. */
static shacl_status add_edge(difference_rows *rows, const term *row, edge stated, difference_variable kind) {
  heap *heap = rows->run->task->heap;
  difference_system *system = &rows->system;
  edge made = {{stated.end[is_upper(kind)], stated.end[!is_upper(kind)]}, .row = stated.row};
  TRY(row_set_insert(heap, &rows->gaps, (uint32_t[]){value_of(rows, row, kind), kind}, &made.gap));
  const bool is_limit = stated.end[FORWARD] == ZERO;
  if (value_of(rows, row, VARIABLE_ASK)) {
    return is_limit ? refuse(rows, "a question with an amount needs ?from", NO_TERM)
                    : VEC_PUSH(heap, &system->questions, made);
  }
  if (!is_limit) return VEC_PUSH(heap, &system->edges, made);
  axis *axis = NULL;
  TRY(find_axis(rows, row, &axis));
  return VEC_PUSH(heap, &axis->limits[is_upper(kind)], made);
}

shacl_status difference_rows_take(void *context, const term *row) {
  difference_rows *rows = context;
  edge stated = {.row = (uint32_t)rows->row_ends.count};
  size_t amounts = 0;
  rows->gaps.width = 2;
  TRY(keep_row(rows, row));
  TRY(find_node(rows, value_of(rows, row, VARIABLE_FROM), &stated.end[FORWARD]));
  TRY(find_node(rows, value_of(rows, row, VARIABLE_TO), &stated.end[BACKWARD]));
  if (stated.end[BACKWARD] == ZERO) return refuse(rows, "a solution leaves ?to unbound", NO_TERM);
  for (difference_variable kind = VARIABLE_AT_LEAST; kind <= VARIABLE_LESS_THAN; ++kind) {
    if (!value_of(rows, row, kind)) continue;
    ++amounts;
    TRY(add_edge(rows, row, stated, kind));
  }
  const bool asks = value_of(rows, row, VARIABLE_ASK) != NO_TERM;
  const term to = value_of(rows, row, VARIABLE_TO);
  if (amounts > 1 && asks) return refuse(rows, "a question has several amounts, where ?to is ", to);
  if (amounts > 0) return SHACL_OK;
  if (!asks || stated.end[FORWARD] != ZERO)
    return refuse(rows, "a solution binds none of ?atLeast, ?moreThan, ?atMost and ?lessThan, where ?to is ",
                  to);
  axis *axis = NULL;
  TRY(find_axis(rows, row, &axis));
  return VEC_PUSH(rows->run->task->heap, &axis->windows, stated);
}

static shacl_status read_number(const difference_rows *rows, uint32_t gap, term_value *out) {
  const term number = row_set_at(&rows->gaps, gap)[0];
  TRY(task_tick(rows->run->task));
  value_of_term(&rows->run->store->terms, number, out);
  if (out->kind == VALUE_DECIMAL) return SHACL_OK;
  return refuse(rows, "an amount must be an xsd:integer or an xsd:decimal, not ", number);
}

shacl_status difference_rows_finish(difference_rows *rows) {
  const uint32_t first = (uint32_t)rows->system.gaps.count;
  term_value number;
  rows->system.node_count = (uint32_t)rows->nodes.count;
  for (uint32_t i = first; i < rows->gaps.count; ++i) {
    TRY(read_number(rows, i, &number));
    if (number.decimal.scale > rows->scale) rows->scale = number.decimal.scale;
  }
  for (uint32_t i = first; i < rows->gaps.count; ++i) {
    const difference_variable kind = row_set_at(&rows->gaps, i)[1];
    amount gap;
    TRY(read_number(rows, i, &number));
    if (!amount_of_decimal(&number.decimal, rows->scale, &gap)) return fail_too_many_digits(rows->run->task);
    if (is_upper(kind)) gap = amount_negate(gap);
    gap.steps = kind == VARIABLE_MORE_THAN || kind == VARIABLE_LESS_THAN;
    TRY(VEC_PUSH(rows->run->task->heap, &rows->system.gaps, gap));
  }
  return SHACL_OK;
}

static shacl_status copy_questions(difference_rows *rows, binding_vec *bindings, size_vec *ends) {
  heap *heap = rows->run->task->heap;
  for (uint32_t i = 0; i < rows->system.questions.count; ++i) {
    edge *question = &rows->system.questions.items[i];
    for (size_t k = row_start(rows, question->row); k < rows->row_ends.items[question->row]; ++k)
      TRY(VEC_PUSH(heap, bindings, rows->bindings.items[k]));
    TRY(VEC_PUSH(heap, ends, bindings->count));
    question->row = i;
  }
  return SHACL_OK;
}

shacl_status difference_rows_keep_questions(difference_rows *rows) {
  binding_vec bindings = {0};
  size_vec ends = {0};
  const shacl_status status = copy_questions(rows, &bindings, &ends);
  VEC_FREE(&rows->bindings);
  VEC_FREE(&rows->row_ends);
  rows->bindings = bindings;
  rows->row_ends = ends;
  return status;
}

void difference_rows_free(difference_rows *rows) {
  system_free(&rows->system);
  id_set_free(&rows->nodes);
  id_set_free(&rows->axes);
  row_set_free(&rows->gaps);
  heap_free(rows->blank_row);
  VEC_FREE(&rows->bindings);
  VEC_FREE(&rows->row_ends);
}
