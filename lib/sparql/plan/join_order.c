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
 * Where even the best part gives many rows for each of many, the work could be quadratic. That is where a
 * plan stops at the first match, puts off the rest of a grouping, or joins through a block (block.h). */
#include "sparql/exec/group/group_by.h"
#include "sparql/exec/path_search.h"
#include "sparql/plan/block.h"

#define SHARE_OF_FILTER 0.25
#define ROWS_THAT_A_FILTER_THINS 256.0 /* fewer are left alone, so that no guess rules out a block */

static const element *element_of(const ordering *ordering, const choice *chosen) {
  return chosen->kind == CHOICE_PART ? ordering->parts.items[chosen->index].element : NULL;
}

/* What the rest of the chain asks of the groups inside a part that has just been marked as placed. */
static shacl_status pass_demand_on(const ordering *ordering, const element *element, bool had_keys) {
  if (element->groups.count == 0 || !ordering->pure) return SHACL_OK;
  demand *passed = &ordering->chain->demand;
  if (had_keys) *passed = (demand){.keys = ordering->demand.keys, .best = ordering->demand.best};
  passed->may_stop = ordering->demand.may_stop;
  if (!ordering->demand.used.words) return SHACL_OK;
  passed->first_only = ordering->demand.first_only;
  return ordering_list_later_uses(ordering, NULL, &passed->used);
}

static shacl_status place_part(ordering *ordering, size_t index) {
  const part *placed = &ordering->parts.items[index];
  const bool had_keys = ordering_has_keys(ordering);
  ordering_mark_placed(ordering, index);
  if (placed->is_anti_join) return plan_anti_join(ordering->chain, placed->element);
  TRY(pass_demand_on(ordering, placed->element, had_keys));
  return plan_element(ordering->chain, placed->element);
}

static shacl_status place_plainly(ordering *ordering, const choice *chosen) {
  chain *chain = ordering->chain;
  if (chosen->kind == CHOICE_CONDITION) {
    check *check = &ordering->checks.items[chosen->index];
    check->tested = true;
    if (!check->condition->is_difference && chain->known.rows > ROWS_THAT_A_FILTER_THINS)
      chain->known.rows *= SHARE_OF_FILTER;
    return chain_add_filter(chain, check->condition->expression);
  }
  if (chosen->kind == CHOICE_COPY) {
    slot_set_add(chain->known.bound, chosen->target);
    return chain_add_bind(chain, chosen->source, chosen->target);
  }
  const double rows = chain->known.rows * (chosen->rows > 1 ? chosen->rows : 1);
  if (chosen->kind == CHOICE_FOCUS) {
    ordering->focus_left = false;
    ordering->has_rows = true;
  }
  TRY(chosen->kind == CHOICE_FOCUS ? plan_focus(chain) : place_part(ordering, chosen->index));
  chain->known.rows = rows;
  return SHACL_OK;
}

/* A search shares work along a chain of nodes, and a block among the rows that lead to one node. */
static bool should_search(const ordering *ordering, const element *element, const block *rival, side *from) {
  const chain *chain = ordering->chain;
  if (!element || !ordering->demand.first_only || !ordering->demand.used.words || !ordering->pure ||
      !path_search_fits(chain, element, from)) {
    return false;
  }
  if (!rival->outer) return true;
  if (element_of(ordering, &rival->entry) != element) return false;
  const slot start = pattern_end(element->triple, *from);
  const slot_vec *prebound = &chain->execution->query->prebound;
  if (prebound->count > 0 && start == prebound->items[0]) return true; /* $this is never a hub */
  for (size_t i = 0; i < ordering->checks.count; ++i) {
    const check *check = &ordering->checks.items[i];
    if (!check->tested && !rival->has_check[i] && slot_sets_meet(check->condition->uses, rival->fresh))
      return false;
  }
  return true;
}

static shacl_status place_search(ordering *ordering, size_t index, side from) {
  slot_set later;
  ordering_mark_placed(ordering, index);
  TRY(ordering_list_later_uses(ordering, NULL, &later));
  return plan_path_search(ordering->chain, ordering->parts.items[index].element, from, later);
}

typedef enum { WIDTH_NARROW, WIDTH_UNKNOWN, WIDTH_WIDE } width;

/* A node has few values for one property, whichever that is; but many nodes may share a value. */
static bool looks_up_property(const chain *chain, const element *element) {
  return element->kind == ELEMENT_TRIPLE && slot_set_has(chain->known.bound, element->triple.subject) &&
         slot_set_has(chain->known.bound, element->triple.predicate);
}

/* Also makes the estimate more exact. */
static shacl_status find_width(const ordering *ordering, choice *next, width *out) {
  const chain *chain = ordering->chain;
  const execution *execution = chain->execution;
  const element *element = element_of(ordering, next);
  *out = WIDTH_NARROW;
  if (next->kind != CHOICE_FOCUS && (!element || element->kind == ELEMENT_BIND)) return SHACL_OK;
  if (slot_set_within(element ? element->scope->possible : ordering->only_this, chain->known.bound))
    return SHACL_OK;
  if (element && element->kind == ELEMENT_TRIPLE &&
      !slot_is_variable(execution->query, element->triple.predicate)) {
    TRY(plan_refine_estimate(execution, &chain->known, element, &next->rows));
  } else if (element && !looks_up_property(chain, element)) {
    *out = WIDTH_UNKNOWN;
  }
  if (next->rows > execution->session->few_rows) *out = WIDTH_WIDE;
  return SHACL_OK;
}

static shacl_status try_to_defer(ordering *ordering) {
  chain *chain = ordering->chain;
  demand *demand = &ordering->demand;
  if (!demand->grouping || !ordering->pure || !demand->keys.words ||
      slot_sets_meet_outside(demand->keys, ordering->pending, chain->known.maybe)) {
    return SHACL_OK;
  }
  slot_set later;
  bool done = false;
  TRY(ordering_list_later_uses(ordering, NULL, &later));
  TRY(grouping_try_to_defer(demand->grouping, chain, later, ordering->pending, &done));
  if (!done) return SHACL_OK;
  demand->grouping = NULL;
  ordering->is_shared = true;
  /* The rest runs for one group at a time. */
  return slot_set_new(&chain->execution->arena, chain->execution->query, &demand->keys);
}

static bool has_checks_left(const ordering *ordering) {
  for (size_t i = 0; i < ordering->checks.count; ++i) {
    const check *check = &ordering->checks.items[i];
    if (!check->tested && !check->condition->is_difference) return true;
  }
  return false;
}

static shacl_status place_next(ordering *ordering, choice next) {
  chain *chain = ordering->chain;
  const element *element = element_of(ordering, &next);
  width width = WIDTH_NARROW;
  if (chain->known.rows >= chain->execution->session->rows_worth_sharing)
    TRY(find_width(ordering, &next, &width));
  if (width != WIDTH_NARROW) TRY(try_to_defer(ordering));
  block block;
  block.outer = NULL;
  if (width != WIDTH_NARROW && !(element && element_is_ordered(element)))
    TRY(block_choose(ordering, next, width == WIDTH_WIDE, &block));
  side from = SUBJECT;
  TRY(should_search(ordering, element, &block, &from) ? place_search(ordering, next.index, from)
      : block.outer                                   ? block_place(&block)
                                                      : place_plainly(ordering, &next));
  if (next.kind != CHOICE_CONDITION) ordering_advance(ordering);
  /* A test for existence whose last part matches is over. */
  const bool ends_at_once =
      ordering->demand.first_only && ordering->parts_left == 0 && !has_checks_left(ordering);
  if (!ordering->is_shared && !ends_at_once && chain->known.rows > chain->most_rows)
    chain->most_rows = chain->known.rows;
  return SHACL_OK;
}

/* Whether the next part may multiply the rows, although nothing that is left can change what is used. */
static bool only_existence_matters(const ordering *ordering, const choice *next) {
  const slot_set used = ordering->demand.used;
  const slot_set bound = ordering->chain->known.bound;
  const element *element = element_of(ordering, next);
  if (!used.words || ordering->demand.first_only || !element ||
      slot_sets_meet_outside(used, ordering->pending, bound))
    return false;
  return element->kind != ELEMENT_BIND && !slot_set_within(element->scope->possible, bound);
}

static shacl_status place_rest(ordering *ordering);

/* Places what may run now in a chain of its own, which only has to have a solution. */
static shacl_status place_existence_test(ordering *ordering) {
  chain *chain = ordering->chain;
  const demand outside = ordering->demand;
  const double rows = chain->known.rows;
  step *test = NULL;
  TRY(chain_add(chain, STEP_PRESENT, &test));
  TRY(ARENA_PUSH(&chain->execution->arena, &test->chains, NULL));
  chain->link = &test->chains.items[0];
  TRY(demand_first_only(chain->execution, &ordering->demand));
  TRY(place_rest(ordering));
  TRY(chain_yield(chain, yield_stop, NULL));
  chain->last = test;
  chain->last_match = NULL;
  chain->link = &test->next;
  chain->known.rows = rows;
  ordering->demand = outside;
  return SHACL_OK;
}

static shacl_status place_rest(ordering *ordering) {
  for (;;) {
    choice next;
    TRY(ordering_choose(ordering, &next));
    if (next.kind == CHOICE_NONE) return SHACL_OK;
    if (only_existence_matters(ordering, &next)) return place_existence_test(ordering);
    TRY(place_next(ordering, next));
  }
}

/* What is not linked to the used variables only has to exist, and is tested once instead of being multiplied
 * with the rest. So are the focus nodes of a rule that never mentions $this. */
static shacl_status place_unlinked(ordering *ordering) {
  const bool had_rows = ordering->has_rows;
  TRY(ordering_hold_back_linked(ordering, ordering->demand.used));
  if (ordering->is_holding_back) TRY(place_existence_test(ordering));
  ordering_release(ordering);
  ordering->has_rows = had_rows;
  return SHACL_OK;
}

shacl_status ordering_place_all(ordering *ordering, const choice *first) {
  if (first && ordering->is_widened_block) {
    TRY(place_next(ordering, *first));
  } else if (first) {
    TRY(place_plainly(ordering, first));
    ordering_advance(ordering);
  } else if (ordering->demand.used.words && ordering->pure && !ordering->demand.first_only) {
    TRY(place_unlinked(ordering));
  }
  TRY(place_rest(ordering));
  /* The first part that is left is always free to run, once $this is bound. Leaving one out would be a wrong
   * answer. */
  if (ordering->parts_left == 0) return SHACL_OK;
  return task_fail(ordering->chain->execution->session->task, SHACL_UNSUPPORTED,
                   "found no order in which to run a query");
}

shacl_status plan_group(chain *chain, const group *group, group_mode mode) {
  ordering ordering;
  TRY(ordering_start(&ordering, chain, group, mode));
  return ordering_place_all(&ordering, NULL);
}
