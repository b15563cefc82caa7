/* What the evaluator does with many terms at once: hashing for joins, sorting and aggregates. */
#include "base/sort.h"
#include "sparql/exec/evaluator_state.h"

static uint32_t hash_pair(int64_t first, int64_t second) {
  return hash_u64((uint64_t)first + ((uint64_t)hash_u64((uint64_t)second) << 24));
}

uint32_t hash_number(const term_value *number, number_precision precision) {
  if (number->kind == VALUE_DECIMAL && precision == PRECISION_EXACT) {
    if (!number->decimal.digits) return hash_pair(number->decimal.units, number->decimal.scale);
    digit_buffer buffer;
    const numeral digits = decimal_numeral(&number->decimal, &buffer);
    return hash_pair((int64_t)hash_span(digits.whole), (int64_t)hash_span(digits.fraction)) + digits.negative;
  }
  const double real = value_as_real(number, precision == PRECISION_FLOAT ? VALUE_FLOAT : VALUE_DOUBLE);
  uint64_t bits = 0;
  if (real != 0) memcpy(&bits, &real, sizeof bits); /* -0 equals 0 */
  return hash_u64(bits ^ bits >> 32);
}

uint32_t evaluator_equality_hash(evaluator *evaluator, term id, number_precision precision) {
  if (term_kind_of(evaluator->call.terms, id) == TERM_TRIPLE) {
    const triple parts = term_triple(evaluator->call.terms, id);
    return hash_pair(hash_pair(parts.subject, parts.predicate),
                     evaluator_equality_hash(evaluator, parts.object, precision));
  }
  if (term_tag(evaluator->call.terms, id) == NO_TERM) return hash_u32(id);
  term_value value;
  evaluator_read(evaluator, id, &value);
  if (value_is_number(&value)) return hash_number(&value, precision);
  switch (value.kind) {
  case VALUE_BOOLEAN: return hash_u32(value.truth);
  case VALUE_MOMENT: return hash_pair(moment_instant(&value.moment), value.moment.attoseconds);
  case VALUE_DURATION:
    return hash_pair(value.duration.seconds, hash_pair(value.duration.months, value.duration.attoseconds));
  case VALUE_OUT_OF_RANGE: return hash_u32(value_family(&value)); /* any two might be equal */
  case VALUE_STRING: return (uint32_t)hash_span(value.text);
  default: return hash_u32(id);
  }
}

typedef struct {
  builtin_call *call;
  const order_key *keys;
  size_t key_count;
  const term_value *values;
  shacl_status status;
} sorting;

static int compare_rows(void *context, uint32_t left, uint32_t right) {
  sorting *sort = context;
  if (sort->status == SHACL_OK) sort->status = task_tick(sort->call->task);
  for (size_t key = 0; key < sort->key_count && sort->status == SHACL_OK; ++key) {
    const term_value *one = &sort->values[left * sort->key_count + key];
    const term_value *other = &sort->values[right * sort->key_count + key];
    const ordering order =
        one->id == other->id ? ORDER_EQUAL : values_sort_order(sort->call->terms, one, other);
    if (order == ORDER_UNKNOWN) sort->status = fail_out_of_range(sort->call->task, one, other);
    if (order != ORDER_EQUAL) return (order == ORDER_LESS) != sort->keys[key].descending ? -1 : 1;
  }
  return 0;
}

shacl_status evaluator_sort(evaluator *evaluator, const order_key *keys, size_t key_count, const term *rows,
                            size_t row_count, uint32_t *order) {
  for (size_t i = 0; i < row_count; ++i) order[i] = (uint32_t)i;
  if (row_count < 2) return SHACL_OK;
  task *task = evaluator->call.task;
  term_value *values = heap_alloc(task->heap, row_count * key_count, sizeof *values);
  if (!values) return SHACL_NO_MEMORY;
  sorting sort = {&evaluator->call, keys, key_count, values, SHACL_OK};
  for (size_t i = 0; i < row_count * key_count && sort.status == SHACL_OK; ++i) {
    value_of_term(evaluator->call.terms, rows[i], &values[i]);
    sort.status = task_tick(task);
  }
  const shacl_status status = sort_ids(task->heap, order, row_count, compare_rows, &sort);
  heap_free(values);
  return sort.status != SHACL_OK ? sort.status : status;
}

static shacl_status find_extreme(evaluator *evaluator, const term *values, size_t count, ordering better) {
  term_value *best = &evaluator->call.result;
  for (size_t i = 0; i < count; ++i) {
    TRY(task_tick(evaluator->call.task));
    term_value value;
    evaluator_read(evaluator, values[i], &value);
    const ordering order = i == 0 ? better : values_sort_order(evaluator->call.terms, &value, best);
    if (order == ORDER_UNKNOWN) return fail_out_of_range(evaluator->call.task, &value, best);
    if (order == better) *best = value;
  }
  return SHACL_OK;
}

/* Applies an operator to the result so far and `operand`. */
static shacl_status accumulate(builtin_call *call, char operation, const term_value *operand) {
  term_value operands[] = {call->result, *operand};
  call->arguments = operands;
  call->variant = (unsigned char)operation;
  call->result.kind = VALUE_NONE;
  const shacl_status status = fn_arithmetic(call);
  call->arguments = NULL;
  return status;
}

/* Frees the scratch of a large sum, whose digits move to the buffer. */
static shacl_status keep_only_result(builtin_call *call, arena_mark mark) {
  decimal *sum = &call->result.decimal;
  if (call->result.kind == VALUE_DECIMAL && sum->digits) {
    text_truncate(&call->buffer, 0);
    text_add_span(&call->buffer, (span){sum->digits, (size_t)sum->whole + (sum->scale > 0) + sum->scale});
    sum->digits = call->buffer.bytes;
  }
  arena_rewind(&call->scratch, mark);
  return text_status(&call->buffer);
}

/* Of numbers, or of durations. */
static shacl_status add_up(evaluator *evaluator, const term *values, size_t count, bool average) {
  builtin_call *call = &evaluator->call;
  const arena_mark mark = arena_save(&call->scratch);
  TRY(give_integer(call, 0));
  for (size_t i = 0; i < count; ++i) {
    TRY(task_tick(call->task));
    term_value value;
    evaluator_read(evaluator, values[i], &value);
    if (value.kind == VALUE_OUT_OF_RANGE && datatype_is_duration(value.tag))
      return fail_out_of_range(call->task, &value, NULL);
    if (i == 0 && value.kind == VALUE_DURATION) TRY(give_duration(call, (duration){0}, value.tag));
    if (!value_is_number(&value) && value.kind != VALUE_DURATION) return give_term(call, NO_TERM);
    TRY(accumulate(call, '+', &value));
    if (call->result.kind == VALUE_NONE) return SHACL_OK;
    if (call->scratch.next != mark.next) TRY(keep_only_result(call, mark));
  }
  if (!average || count == 0) return SHACL_OK;
  return accumulate(call, '/',
                    &(term_value){VALUE_DECIMAL, .tag = XSD_INTEGER, .decimal = {.units = (int64_t)count}});
}

static shacl_status join_texts(builtin_call *call, const term *values, size_t count, span separator) {
  text_truncate(&call->buffer, 0);
  for (size_t i = 0; i < count; ++i) {
    TRY(task_tick(call->task));
    if (!term_has_string(call->terms, values[i])) return SHACL_OK;
    if (i > 0) text_add_span(&call->buffer, separator);
    text_add_span(&call->buffer, term_text(call->terms, values[i]));
  }
  TRY(text_status(&call->buffer));
  return give_string(call, text_span(&call->buffer));
}

static shacl_status compute(evaluator *evaluator, const aggregate *aggregate, const term *values,
                            size_t count) {
  builtin_call *call = &evaluator->call;
  size_t tally = 0;
  switch (aggregate->kind) {
  case AGGREGATE_COUNT:
    for (size_t i = 0; i < count; ++i) tally += values[i] != NO_TERM;
    return give_integer(call, (int64_t)tally);
  case AGGREGATE_SAMPLE:
    while (tally < count && values[tally] == NO_TERM) ++tally;
    return give_term(call, tally < count ? values[tally] : NO_TERM);
  case AGGREGATE_MIN: return find_extreme(evaluator, values, count, ORDER_LESS);
  case AGGREGATE_MAX: return find_extreme(evaluator, values, count, ORDER_GREATER);
  case AGGREGATE_GROUP_CONCAT: return join_texts(call, values, count, aggregate->separator);
  default: return add_up(evaluator, values, count, aggregate->kind == AGGREGATE_AVG);
  }
}

shacl_status evaluator_aggregate(evaluator *evaluator, const aggregate *aggregate, const term *values,
                                 size_t count, term *out) {
  builtin_call *call = &evaluator->call;
  const arena_mark mark = arena_save(&call->scratch);
  call->result.kind = VALUE_NONE;
  shacl_status status = compute(evaluator, aggregate, values, count);
  if (status == SHACL_OK) status = value_intern(call, &call->result, out);
  arena_rewind(&call->scratch, mark);
  return status;
}
