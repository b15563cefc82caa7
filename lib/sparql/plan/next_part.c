/* Prices what may run next. Costs are rows out for each row in. */
#include "sparql/plan/ordering.h"

/* These place the parts that have no estimate among those that do. */
#define COST_OF_COSTLY_TEST 0.95
#define COST_OF_NEEDED_BIND 0.99
#define COST_OF_NEEDED_OPTIONAL 2.0
#define CROSS_PRODUCT_PENALTY 1000.0
#define DELTA_DISCOUNT 0.125   /* starting at the new triples needs no index on their table */
#define FOCUS_SCAN_PENALTY 1.5 /* nor does scanning a table and checking the focus node */
#define WRONG_START_PENALTY 1e15
#define COST_OF_LAST_RESORT 1e30

/* Whether a part that is left, or a filter, is waiting for what this one binds. */
static bool is_wanted(const ordering *ordering, const part *wanted) {
  const slot_set binds = wanted->element->scope->possible;
  const slot_set bound = ordering->chain->known.bound;
  for (size_t i = 0; i < ordering->parts.count; ++i) {
    const part *other = &ordering->parts.items[i];
    if (other != wanted && !other->placed &&
        slot_sets_meet_outside(binds, other->element->scope->mentioned, bound)) {
      return true;
    }
  }
  for (size_t i = 0; i < ordering->checks.count; ++i) {
    if (slot_sets_meet_outside(binds, ordering->checks.items[i].condition->uses, bound)) return true;
  }
  const slot_set keys = ordering->demand.keys;
  return wanted->blocked > 0 || (keys.words && slot_sets_meet_outside(binds, keys, bound));
}

static double cost_of_ordered(const ordering *ordering, const part *part) {
  if (part->is_anti_join) return COST_OF_COSTLY_TEST;
  switch (part->element->kind) {
  case ELEMENT_MINUS: return COST_OF_COSTLY_TEST;
  case ELEMENT_BIND: return is_wanted(ordering, part) ? COST_OF_NEEDED_BIND : COST_OF_LAST_RESORT;
  default: return is_wanted(ordering, part) ? COST_OF_NEEDED_OPTIONAL : COST_OF_LAST_RESORT;
  }
}

static double as_cross_product(const ordering *ordering, double rows) {
  return ordering->has_rows && rows > 1 ? rows * CROSS_PRODUCT_PENALTY : rows;
}

static double start_penalty(const ordering *ordering, slot_set binds) {
  const slot *start = ordering->demand.start;
  const bool is_wrong = start && !slot_set_has(ordering->chain->known.maybe, *start);
  return is_wrong && !slot_set_has(binds, *start) ? WRONG_START_PENALTY : 1;
}

/* Whether it is a triple whose predicate no other part can give. */
static bool has_free_predicate(const ordering *ordering, const element *triple) {
  const slot predicate = triple->triple.predicate;
  if (triple->kind != ELEMENT_TRIPLE || !slot_is_variable(ordering->chain->execution->query, predicate) ||
      slot_set_has(ordering->settled, predicate) || slot_set_has(ordering->chain->known.maybe, predicate)) {
    return false;
  }
  for (size_t i = 0; i < ordering->parts.count; ++i) {
    const element *other = ordering->parts.items[i].element;
    if (other != triple && slot_set_has(other->scope->possible, predicate)) return false;
  }
  return true;
}

static double cost_of_joined(const ordering *ordering, const part *part, double rows) {
  const element *element = part->element;
  const rule_version *version = ordering->chain->execution->version;
  /* Its rows would be multiplied with all focus nodes. */
  if (part->beyond_this && ordering->this != NO_SLOT && rows > 0) return COST_OF_LAST_RESORT;
  const bool connected = slot_sets_meet(element->scope->possible, ordering->chain->known.maybe);
  /* Every solution needs a new triple. To put those off is to go through the old ones again in each pass. */
  if (!version || !scope_holds_linear(element->scope, version->delta))
    return connected ? rows : as_cross_product(ordering, rows);
  if (ordering->has_rows) return rows;
  const double cost = rows * DELTA_DISCOUNT;
  /* To find them by a node instead, all these triples would have to be indexed, which costs more. */
  return has_free_predicate(ordering, element) ? cost / (1 + cost) : cost;
}

shacl_status ordering_price_part(const ordering *ordering, size_t index, choice *out) {
  const chain *chain = ordering->chain;
  const part *part = &ordering->parts.items[index];
  *out = (choice){ordering_may_place(ordering, part) ? CHOICE_PART : CHOICE_NONE, index, .rows = 1};
  if (out->kind == CHOICE_NONE) return SHACL_OK;
  TRY(task_tick(chain->execution->session->task));
  if (element_is_ordered(part->element)) {
    out->cost = cost_of_ordered(ordering, part);
    return SHACL_OK;
  }
  TRY(plan_estimate(chain->execution, &chain->known, part->element, &out->rows));
  out->cost =
      cost_of_joined(ordering, part, out->rows) * start_penalty(ordering, part->element->scope->certain);
  return SHACL_OK;
}

choice ordering_price_focus(const ordering *ordering) {
  if (!ordering->focus_left || ordering->focus_held_back) return (choice){CHOICE_NONE};
  if (slot_sets_meet(ordering->chain->known.maybe, ordering->only_this))
    return (choice){CHOICE_FOCUS, .rows = 1};
  const focus_range *focus = &ordering->chain->execution->version->focus;
  const double rows = focus->end - focus->first;
  const double cost = as_cross_product(ordering, rows) * FOCUS_SCAN_PENALTY;
  return (choice){CHOICE_FOCUS, 0, cost * start_penalty(ordering, ordering->only_this), rows};
}

static void consider(choice *best, choice candidate) {
  if (candidate.kind != CHOICE_NONE && (best->kind == CHOICE_NONE || candidate.cost < best->cost))
    *best = candidate;
}

static const char *name_of(const ordering *ordering, slot position) {
  const char *name = ordering->chain->execution->query->slots.items[position].name;
  return name ? name : "";
}

/* Two wide parts that look alike can differ much in cost. Whichever goes first, it should not be by the order
 * in which they were written. A scan starts at the focus nodes if it can, and otherwise as written: people
 * write in the direction of their triples, which is also that of their order in memory. */
static bool wins_tie(const ordering *ordering, const choice *candidate, const choice *best) {
  if (candidate->kind != CHOICE_PART || best->kind != CHOICE_PART || candidate->cost != best->cost ||
      candidate->rows <= ordering->chain->execution->session->few_rows) {
    return false;
  }
  const element *one = ordering->parts.items[candidate->index].element;
  const element *other = ordering->parts.items[best->index].element;
  if (one->kind != other->kind || (one->kind != ELEMENT_TRIPLE && one->kind != ELEMENT_PATH)) return false;
  if (!ordering->has_rows) {
    return slot_sets_meet(one->scope->certain, ordering->only_this) &&
           !slot_sets_meet(other->scope->certain, ordering->only_this);
  }
  const int order = strcmp(name_of(ordering, one->triple.subject), name_of(ordering, other->triple.subject));
  return order != 0
             ? order < 0
             : strcmp(name_of(ordering, one->triple.object), name_of(ordering, other->triple.object)) < 0;
}

shacl_status ordering_choose(const ordering *ordering, choice *best) {
  *best = (choice){CHOICE_NONE};
  for (size_t i = 0; i < ordering->checks.count; ++i) {
    if (!ordering_may_test(ordering, &ordering->checks.items[i])) continue;
    const bool costly = ordering->checks.items[i].condition->costly;
    consider(best, (choice){CHOICE_CONDITION, i, costly ? COST_OF_COSTLY_TEST : 0});
    if (!costly) return SHACL_OK;
  }
  choice copy = {CHOICE_COPY};
  copy.source = ordering_find_copy(ordering, &copy.target);
  if (copy.source && !ordering->is_holding_back) consider(best, copy);
  consider(best, ordering_price_focus(ordering));
  for (size_t i = 0; i < ordering->parts.count; ++i) {
    choice candidate;
    TRY(ordering_price_part(ordering, i, &candidate));
    consider(best, candidate);
    if (wins_tie(ordering, &candidate, best)) *best = candidate;
  }
  return SHACL_OK;
}
