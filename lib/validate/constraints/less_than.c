/* sh:lessThan and sh:lessThanOrEquals, in time that grows with the values and the results, not the pairs.
 *
 * Many values are sorted into chains: runs of one sort, in which each value is at most the next. If a value
 * is below a bound, so are those before it in its chain, so a bound is compared with the top of each chain,
 * and further down only as long as that gives results. A value that compares with nothing, such as NaN or an
 * IRI, is a chain of its own. */
#include "base/sort.h"
#include "validate/checker_state.h"

#include <math.h>

enum { FEW_VALUES = 8 };

typedef struct {
  checker *checker;
  const visit *visit;
  const constraint *constraint;
  term_value *values; /* in the visit's order */
  uint32_t *sorted;   /* positions in `values` */
  id_vec chain_ends;  /* in `sorted` */
  id_vec suspects;    /* the positions of those that are not below the present bound */
} comparison;

static bool is_allowed(const constraint *constraint, ordering order) {
  return order == ORDER_LESS || (order == ORDER_EQUAL && constraint->kind != CONSTRAINT_LESS_THAN);
}

static shacl_status check_pair(const comparison *all, const term_value *value, const term_value *bound) {
  TRY(task_tick(all->checker->task));
  const ordering order = value_compare(value, bound);
  if (order == ORDER_UNKNOWN) return fail_out_of_range(all->checker->task, value, bound);
  if (is_allowed(all->constraint, order)) return SHACL_OK;
  return visit_fault(all->checker, all->visit,
                     (finding){.constraint = all->constraint, .value = value->id, .other = bound->id});
}

static shacl_status check_every_pair(const comparison *all, const term *bounds, size_t count) {
  for (size_t k = 0; k < count; ++k) {
    term_value bound;
    value_of_term(all->checker->terms, bounds[k], &bound);
    for (uint32_t i = 0; i < all->visit->value_count; ++i) {
      term_value value;
      value_of_term(all->checker->terms, all->visit->values[i], &value);
      TRY(check_pair(all, &value, &bound));
    }
  }
  return SHACL_OK;
}

/* Comparison is not transitive across these: numbers are rounded when they meet another kind, and a time
 * without a zone is in doubt only against one that has a zone. */
static unsigned sort_of(const term_value *value) {
  unsigned variety = 0;
  if (value->kind == VALUE_MOMENT) variety = moment_fields_of(value->tag) * 2 + value->moment.has_zone;
  if (value->kind == VALUE_FLOAT || value->kind == VALUE_DOUBLE) variety = isnan(value->real) != 0;
  if (value->kind == VALUE_DURATION) variety = value->duration.months == 0 ? 0 : 1 + !value->duration.seconds;
  return (unsigned)value->kind << 8U | variety;
}

static int compare_values(void *context, uint32_t left, uint32_t right) {
  const term_value *one = (const term_value *)context + left, *other = (const term_value *)context + right;
  if (sort_of(one) != sort_of(other)) return sort_of(one) < sort_of(other) ? -1 : 1;
  const ordering order =
      one->kind == VALUE_DURATION ? value_compare_totally(one, other) : value_compare(one, other);
  return (order == ORDER_GREATER) - (order == ORDER_LESS);
}

static int compare_positions(void *context, uint32_t left, uint32_t right) {
  (void)context;
  return (left > right) - (left < right);
}

static bool continues_chain(const term_value *lower, const term_value *upper) {
  if (sort_of(lower) != sort_of(upper) || lower->kind == VALUE_OUT_OF_RANGE) return false;
  const ordering order = value_compare(lower, upper);
  return order == ORDER_LESS || order == ORDER_EQUAL;
}

static shacl_status make_chains(comparison *all) {
  heap *heap = all->checker->heap;
  const uint32_t count = all->visit->value_count;
  all->values = heap_alloc(heap, count, sizeof *all->values);
  all->sorted = heap_alloc(heap, count, sizeof *all->sorted);
  if (!all->values || !all->sorted) return SHACL_NO_MEMORY;
  for (uint32_t i = 0; i < count; ++i) {
    TRY(task_tick(all->checker->task));
    value_of_term(all->checker->terms, all->visit->values[i], &all->values[i]);
    all->sorted[i] = i;
  }
  TRY(sort_ids(heap, all->sorted, count, compare_values, all->values));
  for (uint32_t end = 1; end <= count; ++end) {
    if (end == count || !continues_chain(&all->values[all->sorted[end - 1]], &all->values[all->sorted[end]]))
      TRY(VEC_PUSH(heap, &all->chain_ends, end));
  }
  return SHACL_OK;
}

/* The results come in the same order as from check_every_pair. */
static shacl_status check_chains(comparison *all, const term_value *bound) {
  heap *heap = all->checker->heap;
  id_vec *suspects = &all->suspects;
  suspects->count = 0;
  for (uint32_t chain = 0, start = 0; chain < all->chain_ends.count; start = all->chain_ends.items[chain++]) {
    TRY(task_tick(all->checker->task));
    for (uint32_t at = all->chain_ends.items[chain]; at-- > start;) {
      if (is_allowed(all->constraint, value_compare(&all->values[all->sorted[at]], bound))) break;
      TRY(VEC_PUSH(heap, suspects, all->sorted[at]));
    }
  }
  if (suspects->count > 1) TRY(sort_ids(heap, suspects->items, suspects->count, compare_positions, NULL));
  for (size_t i = 0; i < suspects->count; ++i) TRY(check_pair(all, &all->values[suspects->items[i]], bound));
  return SHACL_OK;
}

shacl_status check_values_below(checker *checker, const visit *visit, const constraint *constraint,
                                const term *bounds, size_t count) {
  comparison all = {checker, visit, constraint};
  if (count <= FEW_VALUES || visit->value_count <= FEW_VALUES) return check_every_pair(&all, bounds, count);
  shacl_status status = make_chains(&all);
  for (size_t k = 0; status == SHACL_OK && k < count; ++k) {
    term_value bound;
    value_of_term(checker->terms, bounds[k], &bound);
    status = check_chains(&all, &bound);
  }
  heap_free(all.values);
  heap_free(all.sorted);
  VEC_FREE(&all.chain_ends);
  VEC_FREE(&all.suspects);
  return status;
}
