#include "sparql/exec/group/count_limit.h"

#include "rdf/xsd/value.h"
#include "sparql/functions/functions.h"

#include <math.h>

/* A test of the groups, in HAVING or in a filter around the sub-query. */
typedef struct {
  const query *query;
  const selection *selection;
  bool is_outside;
} reader;

static slot slot_of(const expression *side) {
  return side->kind == EXPRESSION_SLOT ? side->slot : NO_SLOT;
}

/* What a variable outside stands for inside. */
static slot selected_as(const selection *selection, slot outside) {
  bool is_selected = false;
  for (size_t i = 0; i < selection->projection.count; ++i)
    is_selected |= selection->projection.items[i] == outside;
  for (size_t i = 0; is_selected && i < selection->assignments.count; ++i) {
    if (selection->assignments.items[i].target == outside)
      return slot_of(selection->assignments.items[i].expression);
  }
  return NO_SLOT;
}

static bool find_counter(const reader *reader, slot tested, size_t *counter) {
  const selection *selection = reader->selection;
  if (reader->is_outside) tested = selected_as(selection, tested);
  for (*counter = 0; *counter < selection->aggregates.count; ++*counter) {
    const aggregate *candidate = &selection->aggregates.items[*counter];
    if (candidate->target == tested) return candidate->kind == AGGREGATE_COUNT;
  }
  return false;
}

static bool find_limit(const reader *reader, slot limit, size_t *key) {
  for (*key = 0; *key < reader->selection->keys.count; ++*key) {
    if (reader->selection->keys.items[*key].target == limit) return !reader->is_outside;
  }
  return limit != NO_SLOT && !slot_is_variable(reader->query, limit);
}

/* Whether the test compares a count with a limit, and if so whether large counts pass it. */
static bool read_test(const reader *reader, const expression *test, count_limit *out, bool *large_passes) {
  if (test->kind != EXPRESSION_BUILTIN || test->builtin->call != fn_compare) return false;
  for (size_t side = 0; side < 2; ++side) {
    out->limit = slot_of(test->arguments.items[1 - side]);
    if (!find_counter(reader, slot_of(test->arguments.items[side]), &out->counter) ||
        !find_limit(reader, out->limit, &out->key)) {
      continue;
    }
    const int wanted = test->builtin->variant;
    *large_passes = wanted == ORDER_NONE || (wanted & (side == 0 ? ORDER_GREATER : ORDER_LESS)) != 0;
    return true;
  }
  return false;
}

static bool drops_large_groups(const reader *reader, expression *const *tests, size_t count,
                               count_limit *out) {
  for (size_t i = 0; i < count; ++i) {
    const expression *test = tests[i];
    bool large_passes = false;
    if (test->kind == EXPRESSION_AND
            ? drops_large_groups(reader, test->arguments.items, test->arguments.count, out)
            : read_test(reader, test, out, &large_passes) && !large_passes) {
      return true;
    }
  }
  return false;
}

shacl_status count_limit_find(execution *execution, const selection *selection, count_limit *out) {
  const query *query = execution->query;
  const reader inside = {query, selection, false};
  const reader outside = {query, selection, true};
  const bool is_whole = selection->offset == 0 && selection->limit == NO_LIMIT;
  const expression_vec *around = is_whole ? selection->filters_around : NULL;
  if (drops_large_groups(&inside, selection->having.items, selection->having.count, out) ||
      (around && drops_large_groups(&outside, around->items, around->count, out))) {
    return SHACL_OK;
  }
  bool large_passes = false;
  if (selection->having.count != 1 || selection->aggregates.count != 1 ||
      !read_test(&inside, selection->having.items[0], out, &large_passes)) {
    out->limit = NO_SLOT;
    return SHACL_OK;
  }
  slot_set used;
  TRY(slot_set_new(&execution->arena, query, &used));
  for (size_t i = 0; i < selection->projection.count; ++i) slot_set_add(used, selection->projection.items[i]);
  for (size_t i = 0; i < selection->assignments.count; ++i)
    expression_uses(query, selection->assignments.items[i].expression, used);
  for (size_t i = 0; i < selection->order.count; ++i)
    expression_uses(query, selection->order.items[i].expression, used);
  if (slot_set_has(used, selection->aggregates.items[0].target)) out->limit = NO_SLOT;
  return SHACL_OK;
}

uint64_t count_that_decides(const dictionary *terms, term limit) {
  term_value value;
  value_of_term(terms, limit, &value);
  if (value.kind != VALUE_DECIMAL) return UINT64_MAX;
  const double real = fmax(0, value_as_real(&value, VALUE_DOUBLE));
  return real < UINT32_MAX ? (uint64_t)real + 1 : UINT64_MAX;
}
