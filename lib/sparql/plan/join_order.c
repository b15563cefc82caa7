/* Join ordering: decides in which order the parts of one group run. It is greedy. At each point it takes, of
 * the parts that may run there, the one that is expected to give the fewest rows for each row that comes in.
 *
 * Example. { ?p a ex:Person . ?p ex:worksFor ?c . ?c ex:city ex:Oslo . FILTER(?c != ex:Acme) }, on a graph
 * with a million people and 20 companies in Oslo. Nothing is bound at first, so the patterns would give a
 * million rows, a million, and 20: ex:city goes first. That binds ?c, so the filter may run, and does at
 * once, as it only removes rows. Then ex:worksFor gives about 50 rows for each company. "?p a ex:Person"
 * shares no variable with what is bound, and would multiply the rows by a million. So it runs last, when ?p
 * is bound and it is a mere test.
 *
 * Joined parts may run in any order. OPTIONAL, MINUS, BIND and filters may run wherever each variable that
 * they look at has the value that it would have in the written order. If the parts written before certainly
 * bind the variable, it is enough that something has bound it, since all must agree in the end. If they may
 * leave it unbound, exactly those parts must have run. */
#include "sparql/exec/range_join.h"
#include "sparql/plan/equalities.h"
#include "sparql/plan/join_graph.h"

/* Costs are rows out for each row in. These place the parts that have no estimate among those that do. */
#define COST_OF_COSTLY_TEST 0.95
#define COST_OF_NEEDED_BIND 0.99
#define COST_OF_NEEDED_OPTIONAL 2.0
#define COST_OF_VALUE_JOIN 3.0
#define COST_WORTH_A_VALUE_JOIN 32.0
#define CROSS_PRODUCT_PENALTY 1000.0
#define DELTA_DISCOUNT 0.125   /* starting at the new triples needs no index on their table */
#define FOCUS_SCAN_PENALTY 1.5 /* nor does scanning a table and checking the focus node */
#define COST_OF_LAST_RESORT 1e30

typedef struct {
  enum { CHOICE_NONE, CHOICE_PART, CHOICE_CONDITION, CHOICE_FOCUS, CHOICE_COPY } kind;
  size_t index;
  double cost;
  value_join join;
  const expression *source; /* of a copy */
  slot target;
} choice;

static bool must_precede(const ordering *ordering, const element *earlier, const element *later) {
  /* RAND() or BNODE() is called once for each solution of what stands before it. */
  if ((element_is_ordered(earlier) && !earlier->scope->pure) ||
      (element_is_ordered(later) && !later->scope->pure)) {
    return true;
  }
  return slot_sets_meet_outside(earlier->scope->open, later->scope->possible, ordering->settled) ||
         slot_sets_meet_outside(later->scope->open, earlier->scope->possible, ordering->settled);
}

static void list_pending(ordering *ordering) {
  slot_set_clear(ordering->pending);
  for (size_t i = 0; i < ordering->group->elements.count; ++i) {
    if (!ordering->parts[i].placed)
      slot_set_unite(ordering->pending, ordering->parts[i].element->scope->possible);
  }
  if (ordering->this != NO_SLOT) slot_set_add(ordering->pending, ordering->this);
}

static shacl_status ordering_start(ordering *ordering, chain *chain, const group *group, group_mode mode) {
  execution *execution = chain->execution;
  const size_t count = group->elements.count;
  *ordering = (struct ordering){.chain = chain, .group = group, .parts_left = count, .this = NO_SLOT};
  ordering->condition_count = mode == PLAN_WITHOUT_FILTERS ? 0 : group->scope->conditions.count;
  ordering->parts = arena_alloc(&execution->arena, count, sizeof(part));
  ordering->tested = arena_alloc(&execution->arena, ordering->condition_count, sizeof(bool));
  if (!ordering->parts || !ordering->tested) return SHACL_NO_MEMORY;
  TRY(slot_set_new(&execution->arena, execution->query, &ordering->pending));
  TRY(slot_set_copy(&execution->arena, chain->known.fixed, &ordering->settled));
  TRY(slot_set_new(&execution->arena, execution->query, &ordering->only_this));
  TRY(equalities_list_resources(chain, group, &ordering->resources));
  ordering->has_rows = !slot_set_is_empty(chain->known.maybe) && mode != PLAN_WITH_FOCUS;
  if (mode == PLAN_WITH_FOCUS) {
    ordering->this = execution->query->prebound.items[0];
    ordering->focus_left = execution->version->focus.nodes != NULL;
    slot_set_add(ordering->settled, ordering->this);
    slot_set_add(ordering->only_this, ordering->this);
  }
  for (size_t later = 0; later < count; ++later) {
    ordering->parts[later].element = group->elements.items[later];
    for (size_t earlier = 0; earlier < later; ++earlier) {
      const bool blocks =
          must_precede(ordering, group->elements.items[earlier], group->elements.items[later]);
      ordering->parts[later].blockers += blocks;
      ordering->parts[earlier].blocked += blocks;
    }
  }
  list_pending(ordering);
  return mode == PLAN_WITH_FOCUS ? ordering_mark_beyond_this(ordering) : SHACL_OK;
}

static bool may_test(const ordering *ordering, const condition *condition) {
  if (!condition->pure) return ordering->parts_left == 0 && !ordering->focus_left;
  return !slot_sets_meet_outside(condition->uses, ordering->pending, ordering->chain->known.bound);
}

static bool may_place(const ordering *ordering, const part *part) {
  const scope *scope = part->element->scope;
  if (part->placed || part->held_back || part->blockers > 0 ||
      !slot_set_within(scope->needs, ordering->chain->known.bound))
    return false;
  return ordering->this == NO_SLOT || !waits_for(scope, ordering->this);
}

/* Whether a part that is left, or a filter, is waiting for what this one binds. */
static bool is_wanted(const ordering *ordering, const part *wanted) {
  const slot_set binds = wanted->element->scope->possible;
  const slot_set bound = ordering->chain->known.bound;
  for (size_t i = 0; i < ordering->group->elements.count; ++i) {
    const part *other = &ordering->parts[i];
    if (other != wanted && !other->placed &&
        slot_sets_meet_outside(binds, other->element->scope->mentioned, bound)) {
      return true;
    }
  }
  for (size_t i = 0; i < ordering->condition_count; ++i) {
    if (slot_sets_meet_outside(binds, ordering->group->scope->conditions.items[i].uses, bound)) return true;
  }
  return wanted->blocked > 0;
}

static double cost_of_ordered(const ordering *ordering, const part *part) {
  switch (part->element->kind) {
  case ELEMENT_MINUS: return COST_OF_COSTLY_TEST;
  case ELEMENT_BIND: return is_wanted(ordering, part) ? COST_OF_NEEDED_BIND : COST_OF_LAST_RESORT;
  default: return is_wanted(ordering, part) ? COST_OF_NEEDED_OPTIONAL : COST_OF_LAST_RESORT;
  }
}

static double as_cross_product(const ordering *ordering, double rows) {
  return ordering->has_rows && rows > 1 ? rows * CROSS_PRODUCT_PENALTY : rows;
}

static planning_point point_of(const ordering *ordering) {
  return (planning_point){ordering->chain, ordering->group, ordering->condition_count, ordering->pending};
}

/* `element` is NULL for the focus nodes. */
static void try_value_join(const ordering *ordering, const element *element, choice *candidate) {
  if (candidate->cost <= COST_WORTH_A_VALUE_JOIN) return;
  const value_join join = equalities_find_join(point_of(ordering), element,
                                               element ? element->scope->certain : ordering->only_this);
  const double cost = join.rows > COST_OF_VALUE_JOIN ? join.rows : COST_OF_VALUE_JOIN;
  if (!join.own_key || cost >= candidate->cost) return;
  candidate->cost = cost;
  candidate->join = join;
}

/* Whether it is a triple whose predicate no other part can give. */
static bool has_free_predicate(const ordering *ordering, const element *triple) {
  const slot predicate = triple->triple.predicate;
  if (triple->kind != ELEMENT_TRIPLE || !slot_is_variable(ordering->chain->execution->query, predicate) ||
      slot_set_has(ordering->settled, predicate) || slot_set_has(ordering->chain->known.maybe, predicate)) {
    return false;
  }
  for (size_t i = 0; i < ordering->group->elements.count; ++i) {
    const element *other = ordering->parts[i].element;
    if (other != triple && slot_set_has(other->scope->possible, predicate)) return false;
  }
  return true;
}

static shacl_status price_joined(const ordering *ordering, const element *element, choice *candidate) {
  const chain *chain = ordering->chain;
  const rule_version *version = chain->execution->version;
  TRY(plan_estimate(chain->execution, &chain->known, element, &candidate->cost));
  const bool connected = slot_sets_meet(element->scope->possible, chain->known.maybe);
  const bool holds_delta = version && scope_holds_linear(element->scope, version->delta);
  /* Every solution needs a new triple. To put those off is to go through the old ones again in each pass. */
  if (!connected && !holds_delta) candidate->cost = as_cross_product(ordering, candidate->cost);
  if (!ordering->has_rows && holds_delta) candidate->cost *= DELTA_DISCOUNT;
  /* To find them by a node instead, all these triples would have to be indexed, which costs more. */
  if (!ordering->has_rows && holds_delta && has_free_predicate(ordering, element))
    candidate->cost *= 1 / (1 + candidate->cost);
  /* A table that depends on the focus node would be built anew for each. */
  if (!chain_varies_in(chain, element->scope->observed)) try_value_join(ordering, element, candidate);
  return SHACL_OK;
}

static void consider(choice *best, choice candidate) {
  if (best->kind == CHOICE_NONE || candidate.cost < best->cost) *best = candidate;
}

static shacl_status choose(const ordering *ordering, choice *best) {
  *best = (choice){CHOICE_NONE};
  for (size_t i = 0; i < ordering->condition_count; ++i) {
    const condition *condition = &ordering->group->scope->conditions.items[i];
    if (ordering->tested[i] || !may_test(ordering, condition)) continue;
    consider(best, (choice){CHOICE_CONDITION, i, condition->costly ? COST_OF_COSTLY_TEST : 0});
    if (!condition->costly) return SHACL_OK;
  }
  choice copy = {CHOICE_COPY};
  copy.source = equalities_find_copy(point_of(ordering), ordering->resources, ordering->this, &copy.target);
  if (copy.source && !ordering->is_holding_back) consider(best, copy);
  if (ordering->focus_left && !ordering->focus_held_back) {
    const focus_range *focus = &ordering->chain->execution->version->focus;
    const double scan = as_cross_product(ordering, focus->end - focus->first) * FOCUS_SCAN_PENALTY;
    const bool is_check =
        slot_set_has(ordering->chain->known.maybe, ordering->chain->execution->query->prebound.items[0]);
    choice candidate = {CHOICE_FOCUS, 0, is_check ? 0 : scan};
    try_value_join(ordering, NULL, &candidate);
    consider(best, candidate);
  }
  for (size_t i = 0; i < ordering->group->elements.count; ++i) {
    const part *part = &ordering->parts[i];
    if (!may_place(ordering, part)) continue;
    TRY(task_tick(ordering->chain->execution->session->task));
    choice candidate = {CHOICE_PART, i};
    if (element_is_ordered(part->element)) {
      candidate.cost = cost_of_ordered(ordering, part);
    } else {
      TRY(price_joined(ordering, part->element, &candidate));
      /* Its rows would be multiplied with all focus nodes. */
      if (part->beyond_this && ordering->this != NO_SLOT && candidate.cost > 0)
        candidate.cost = COST_OF_LAST_RESORT;
    }
    consider(best, candidate);
  }
  return SHACL_OK;
}

static shacl_status place_part(ordering *ordering, const choice *chosen) {
  part *placed = &ordering->parts[chosen->index];
  placed->placed = true;
  --ordering->parts_left;
  for (size_t later = chosen->index + 1; placed->blocked > 0 && later < ordering->group->elements.count;
       ++later) {
    ordering->parts[later].blockers -=
        must_precede(ordering, placed->element, ordering->parts[later].element);
  }
  ordering->has_rows |=
      !element_is_ordered(placed->element) && !slot_set_is_empty(placed->element->scope->possible);
  if (chosen->join.own_key) return plan_element_by_value(ordering->chain, placed->element, chosen->join);
  range_test test;
  if (range_test_find(ordering->chain, placed->element, ordering->group->scope->conditions.items,
                      ordering->condition_count, &test)) {
    return plan_range_join(ordering->chain, placed->element, test);
  }
  return plan_element(ordering->chain, placed->element);
}

static shacl_status place_choice(ordering *ordering, const choice *chosen) {
  if (chosen->kind == CHOICE_CONDITION) {
    ordering->tested[chosen->index] = true;
    return chain_add_filter(ordering->chain,
                            ordering->group->scope->conditions.items[chosen->index].expression);
  }
  if (chosen->kind == CHOICE_FOCUS) {
    ordering->focus_left = false;
    ordering->has_rows = true;
    TRY(chosen->join.own_key ? plan_focus_by_value(ordering->chain, ordering->only_this, chosen->join)
                             : plan_focus(ordering->chain));
  } else if (chosen->kind == CHOICE_COPY) {
    TRY(chain_add_bind(ordering->chain, chosen->source, chosen->target));
    slot_set_add(ordering->chain->known.bound, chosen->target);
  } else {
    TRY(place_part(ordering, chosen));
  }
  if (slot_set_has(ordering->chain->known.bound, ordering->this)) {
    slot_set_add(ordering->chain->known.fixed, ordering->this);
    ordering->this = NO_SLOT;
  }
  list_pending(ordering);
  return SHACL_OK;
}

/* Whether the next part may multiply the rows, although nothing that is left can change what is used. */
static bool only_existence_matters(const ordering *ordering, const slot_set *used, const choice *next) {
  const slot_set bound = ordering->chain->known.bound;
  if (!used || next->kind != CHOICE_PART || slot_sets_meet_outside(*used, ordering->pending, bound))
    return false;
  const element *element = ordering->parts[next->index].element;
  return element->kind != ELEMENT_BIND && !slot_set_within(element->scope->possible, bound);
}

static shacl_status begin_existence_test(chain *chain, step **test) {
  TRY(chain_add(chain, STEP_PRESENT, test));
  TRY(ARENA_PUSH(&chain->execution->arena, &(*test)->chains, NULL));
  chain->link = &(*test)->chains.items[0];
  return SHACL_OK;
}

static shacl_status end_existence_test(chain *chain, step *test) {
  TRY(chain_yield(chain, yield_stop, NULL));
  chain->last = test;
  chain->link = &test->next;
  return SHACL_OK;
}

/* What is not linked to the used variables only has to exist, and is tested once instead of being multiplied
 * with the rest. So are the focus nodes of a rule that never mentions $this. */
static shacl_status place_unlinked(ordering *ordering, slot_set used) {
  const bool had_rows = ordering->has_rows;
  TRY(ordering_hold_back_linked(ordering, used));
  if (ordering->is_holding_back) {
    step *test = NULL;
    choice next;
    TRY(begin_existence_test(ordering->chain, &test));
    TRY(choose(ordering, &next));
    while (next.kind != CHOICE_NONE) {
      TRY(place_choice(ordering, &next));
      TRY(choose(ordering, &next));
    }
    TRY(end_existence_test(ordering->chain, test));
  }
  ordering_release(ordering);
  ordering->has_rows = had_rows;
  return SHACL_OK;
}

shacl_status plan_group(chain *chain, const group *group, group_mode mode) {
  const slot_set *used = chain->used;
  step *existence_test = NULL;
  chain->used = NULL;
  ordering ordering;
  TRY(ordering_start(&ordering, chain, group, mode));
  if (used && group->scope->pure) TRY(place_unlinked(&ordering, *used));
  for (;;) {
    choice next;
    TRY(choose(&ordering, &next));
    if (next.kind == CHOICE_NONE) break;
    if (!existence_test && only_existence_matters(&ordering, used, &next))
      TRY(begin_existence_test(chain, &existence_test));
    TRY(place_choice(&ordering, &next));
  }
  if (existence_test) TRY(end_existence_test(chain, existence_test));
  /* The first part that is left is always free to run, once $this is bound. Leaving one out would be a wrong
   * answer. */
  if (ordering.parts_left == 0) return SHACL_OK;
  return task_fail(chain->execution->session->task, SHACL_UNSUPPORTED,
                   "found no order in which to run a query");
}
