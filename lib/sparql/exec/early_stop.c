#include "sparql/exec/early_stop.h"

#include "rdf/xsd/value.h"
#include "sparql/exec/range_join.h"
#include "sparql/functions/builtin.h"

slot selection_least_of(const selection *selection) {
  if (selection->aggregates.count != 1) return NO_SLOT;
  const aggregate *only = &selection->aggregates.items[0];
  return only->kind == AGGREGATE_MIN && only->argument->kind == EXPRESSION_SLOT ? only->argument->slot
                                                                                : NO_SLOT;
}

static bool comes_after_keys(const selection *selection, const struct range_join *join) {
  for (size_t i = 0; i < selection->keys.count; ++i) {
    const expression *key = selection->keys.items[i].expression;
    if (key->kind != EXPRESSION_SLOT) return false;
    if (slot_set_has(selection->where->scope->possible, key->slot) && !range_join_follows(join, key->slot))
      return false;
  }
  return true;
}

static struct range_join *find_join(const selection *selection, const step *first) {
  for (const step *at = first; at; at = at->next) {
    if (at->kind == STEP_RANGE_JOIN && comes_after_keys(selection, at->range_join)) return at->range_join;
    struct range_join *inner = at->kind == STEP_OPTIONAL ? find_join(selection, at->chains.items[0]) : NULL;
    if (inner) return inner;
  }
  return NULL;
}

/* Whether HAVING sees the value that each row of the group has there. */
static bool is_constant_or_key(const query *query, const selection *selection, slot position) {
  for (size_t i = 0; i < selection->keys.count; ++i) {
    const assignment key = selection->keys.items[i];
    if (key.target == position) return key.expression->slot == position;
  }
  return !slot_is_variable(query, position);
}

static bool limits_count(const query *query, const selection *selection, const expression *test,
                         size_t *counter) {
  slot smaller = NO_SLOT;
  slot greater = NO_SLOT;
  if (!read_comparison(test, &smaller, &greater) || !is_constant_or_key(query, selection, greater))
    return false;
  for (*counter = 0; *counter < selection->aggregates.count; ++*counter) {
    const aggregate *tested = &selection->aggregates.items[*counter];
    if (tested->target == smaller) return tested->kind == AGGREGATE_COUNT;
  }
  return false;
}

early_stop early_stop_find(const selection *selection, const step *pattern) {
  early_stop stop = {selection->where->scope->pure ? find_join(selection, pattern) : NULL, selection};
  if (!stop.join || selection_least_of(selection) == range_join_low(stop.join)) return stop;
  for (size_t i = 0; i < selection->having.count; ++i) {
    stop.limit = selection->having.items[i];
    if (limits_count(pattern->execution->query, selection, stop.limit, &stop.counter)) return stop;
  }
  return (early_stop){0};
}

/* A key that was unbound when the search began may differ from one of its rows to the next. That cannot be if
 * only a sub-query binds it, since that has run by then. */
static bool are_keys_steady(const early_stop *stop) {
  const group *where = stop->selection->where;
  for (size_t i = 0; i < stop->selection->keys.count; ++i) {
    const slot key = stop->selection->keys.items[i].expression->slot;
    size_t binders = 0;
    for (size_t k = 0; !range_join_began_with(stop->join, key) && k < where->elements.count; ++k) {
      const element *part = where->elements.items[k];
      if (slot_set_has(part->scope->possible, key) && (!element_sub_query(part) || ++binders > 1))
        return false;
    }
  }
  return true;
}

void early_stop_consider(const early_stop *stop, const execution *execution, uint64_t count) {
  if (!range_join_is_searching(stop->join) || !are_keys_steady(stop)) return;
  if (!stop->limit) {
    range_join_skip_greater(stop->join);
    return;
  }
  slot tested = NO_SLOT;
  slot limit = NO_SLOT;
  (void)read_comparison(stop->limit, &tested, &limit);
  if (execution->row[limit] == NO_TERM) return;
  term_value value;
  value_of_term(execution->session->terms, execution->row[limit], &value);
  if (value.kind != VALUE_DECIMAL) return;
  const ordering order = decimal_compare(&(decimal){.units = (int64_t)count}, &value.decimal);
  if (order == ORDER_GREATER || (order == ORDER_EQUAL && !(stop->limit->builtin->variant & ORDER_EQUAL)))
    range_join_skip_rest(stop->join);
}
