#include "sparql/exec/group/count_limit.h"

#include "rdf/xsd/value.h"
#include "sparql/functions/functions.h"

#include <math.h>

static bool find_counter(const selection *selection, const expression *side, size_t *counter) {
  for (*counter = 0; side->kind == EXPRESSION_SLOT && *counter < selection->aggregates.count; ++*counter) {
    const aggregate *tested = &selection->aggregates.items[*counter];
    if (tested->target == side->slot) return tested->kind == AGGREGATE_COUNT;
  }
  return false;
}

static bool find_limit(const query *query, const selection *selection, const expression *side, size_t *key) {
  if (side->kind != EXPRESSION_SLOT) return false;
  for (*key = 0; *key < selection->keys.count; ++*key) {
    if (selection->keys.items[*key].target == side->slot) return true;
  }
  return !slot_is_variable(query, side->slot);
}

/* Whether the test compares a count with a limit, and if so whether large counts pass it. */
static bool read_test(const query *query, const selection *selection, const expression *test,
                      count_limit *out, bool *large_passes) {
  if (test->kind != EXPRESSION_BUILTIN || test->builtin->call != fn_compare) return false;
  for (size_t side = 0; side < 2; ++side) {
    const expression *limit = test->arguments.items[1 - side];
    if (!find_counter(selection, test->arguments.items[side], &out->counter) ||
        !find_limit(query, selection, limit, &out->key)) {
      continue;
    }
    const int wanted = test->builtin->variant;
    out->limit = limit->slot;
    *large_passes = wanted == ORDER_NONE || (wanted & (side == 0 ? ORDER_GREATER : ORDER_LESS)) != 0;
    return true;
  }
  return false;
}

static bool drops_large_groups(const query *query, const selection *selection, const expression *test,
                               count_limit *out) {
  for (size_t i = 0; test->kind == EXPRESSION_AND && i < test->arguments.count; ++i) {
    if (drops_large_groups(query, selection, test->arguments.items[i], out)) return true;
  }
  bool large_passes = false;
  return read_test(query, selection, test, out, &large_passes) && !large_passes;
}

shacl_status count_limit_find(execution *execution, const selection *selection, count_limit *out) {
  const query *query = execution->query;
  for (size_t i = 0; i < selection->having.count; ++i) {
    if (drops_large_groups(query, selection, selection->having.items[i], out)) return SHACL_OK;
  }
  bool large_passes = false;
  if (selection->having.count != 1 || selection->aggregates.count != 1 ||
      !read_test(query, selection, selection->having.items[0], out, &large_passes)) {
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
