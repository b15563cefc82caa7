/* Joined parts may run in any order. OPTIONAL, MINUS, BIND and filters may run wherever each variable that
 * they look at has the value that it would have in the written order. If the parts written before certainly
 * bind the variable, it is enough that something has bound it, since all must agree in the end. If they may
 * leave it unbound, exactly those parts must have run. */
#include "sparql/algebra/dependencies.h"
#include "sparql/plan/block.h"

/* What a caller may pre-bind is taken to have this many values. */
#define ROWS_OF_PREBINDING 1000.0

/* Whether the braces around the element at `index` matter: whether it looks at a variable where that may be
 * unbound, which something outside it may bind. */
static bool needs_braces(const ordering *ordering, const group *parent, size_t index, slot_set outside) {
  const scope *inner = parent->elements.items[index]->groups.items[0]->scope;
  if (!inner->pure || slot_sets_meet_outside(inner->open, outside, ordering->settled)) return true;
  for (size_t i = 0; i < parent->elements.count && !slot_set_is_empty(inner->open); ++i) {
    const slot_set possible = parent->elements.items[i]->scope->possible;
    if (i != index && slot_sets_meet_outside(inner->open, possible, ordering->settled)) return true;
  }
  return false;
}

/* EXISTS of one triple, with no variable of its own, is a join with that triple, and so may give a key. */
static const element *as_joined_triple(const ordering *ordering, const group *parent,
                                       const expression *test) {
  if (test->kind != EXPRESSION_EXISTS || test->pattern->elements.count != 1 ||
      test->pattern->filters.count > 0)
    return NULL;
  const element *only = test->pattern->elements.items[0];
  if (only->kind != ELEMENT_TRIPLE) return NULL;
  const slot positions[] = {only->triple.subject, only->triple.predicate, only->triple.object};
  for (size_t i = 0; i < COUNT_OF(positions); ++i) {
    if (slot_is_variable(ordering->chain->execution->query, positions[i]) &&
        !slot_set_has(parent->scope->certain, positions[i]) &&
        !slot_set_has(ordering->chain->known.fixed, positions[i]))
      return NULL;
  }
  return only;
}

/* Call after add_parts. */
static shacl_status add_checks(ordering *ordering, const group *group) {
  const execution *execution = ordering->chain->execution;
  const dependencies *of_rule = execution->session->skips_guards ? execution->query->dependencies : NULL;
  arena *arena = &ordering->chain->execution->arena;
  for (size_t i = 0; i < group->scope->conditions.count; ++i) {
    const condition *condition = &group->scope->conditions.items[i];
    if (of_rule && condition->expression == of_rule->needless_guard) continue;
    const element *triple = as_joined_triple(ordering, group, condition->expression);
    TRY(triple ? ARENA_PUSH(arena, &ordering->parts, (part){triple})
               : ARENA_PUSH(arena, &ordering->checks, (check){condition}));
  }
  return SHACL_OK;
}

static shacl_status add_parts(ordering *ordering, const group *parent, slot_set outside) {
  arena *arena = &ordering->chain->execution->arena;
  slot_set_unite(ordering->open, parent->scope->open);
  for (size_t i = 0; i < parent->elements.count; ++i) {
    const element *element = parent->elements.items[i];
    if (element->kind != ELEMENT_GROUP || needs_braces(ordering, parent, i, outside)) {
      TRY(ARENA_PUSH(arena, &ordering->parts, (part){element}));
      continue;
    }
    slot_set around;
    TRY(slot_set_copy(arena, outside, &around));
    for (size_t k = 0; k < parent->elements.count; ++k) {
      if (k != i) slot_set_unite(around, parent->elements.items[k]->scope->possible);
    }
    TRY(add_parts(ordering, element->groups.items[0], around));
    TRY(add_checks(ordering, element->groups.items[0]));
  }
  return SHACL_OK;
}

bool ordering_must_precede(const ordering *ordering, const element *earlier, const element *later) {
  /* RAND() or BNODE() is called once for each solution of what stands before it. */
  if ((element_is_ordered(earlier) && !earlier->scope->pure) ||
      (element_is_ordered(later) && !later->scope->pure)) {
    return true;
  }
  return slot_sets_meet_outside(earlier->scope->open, later->scope->possible, ordering->settled) ||
         slot_sets_meet_outside(later->scope->open, earlier->scope->possible, ordering->settled);
}

/* FILTER(!BOUND(?x)), where only one OPTIONAL can bind ?x and always does, drops just what that matches. */
static void mark_anti_join(ordering *ordering, const expression *test) {
  if (test->kind != EXPRESSION_NOT || test->arguments.items[0]->kind != EXPRESSION_BOUND) return;
  const slot variable = test->arguments.items[0]->slot;
  if (slot_set_has(ordering->chain->known.maybe, variable) || variable == ordering->this) return;
  part *binder = NULL;
  for (size_t i = 0; i < ordering->parts.count; ++i) {
    if (!slot_set_has(ordering->parts.items[i].element->scope->possible, variable)) continue;
    if (binder) return;
    binder = &ordering->parts.items[i];
  }
  if (binder && binder->element->kind == ELEMENT_OPTIONAL)
    binder->is_anti_join |= slot_set_has(binder->element->groups.items[0]->scope->certain, variable);
}

static void list_pending(ordering *ordering) {
  slot_set_clear(ordering->pending);
  for (size_t i = 0; i < ordering->parts.count; ++i) {
    const part *part = &ordering->parts.items[i];
    if (!part->placed) slot_set_unite(ordering->pending, part->element->scope->possible);
  }
  if (ordering->this != NO_SLOT) slot_set_add(ordering->pending, ordering->this);
}

shacl_status ordering_find_constraints(ordering *ordering) {
  execution *execution = ordering->chain->execution;
  part *parts = ordering->parts.items;
  ordering->parts_left = ordering->parts.count;
  for (size_t later = 0; later < ordering->parts.count; ++later) {
    for (size_t earlier = 0; earlier < later; ++earlier) {
      const bool blocks = ordering_must_precede(ordering, parts[earlier].element, parts[later].element);
      parts[later].blockers += blocks;
      parts[earlier].blocked += blocks;
    }
  }
  for (size_t i = 0; i < ordering->checks.count; ++i)
    mark_anti_join(ordering, ordering->checks.items[i].condition->expression);
  TRY(slot_set_new(&execution->arena, execution->query, &ordering->pending));
  list_pending(ordering);
  return SHACL_OK;
}

shacl_status ordering_start(ordering *ordering, chain *chain, const group *group, group_mode mode) {
  execution *execution = chain->execution;
  arena *arena = &execution->arena;
  *ordering = (struct ordering){chain, chain->demand, .pure = group->scope->pure,
                                .certain = group->scope->certain, .this = NO_SLOT};
  chain->demand = (demand){0};
  TRY(slot_set_copy(arena, chain->known.fixed, &ordering->settled));
  slot_set *const empty[] = {&ordering->open, &ordering->only_this, &ordering->resources};
  for (size_t i = 0; i < COUNT_OF(empty); ++i) TRY(slot_set_new(arena, execution->query, empty[i]));
  if (mode == PLAN_WITH_FOCUS) {
    ordering->this = execution->query->prebound.items[0];
    ordering->focus_left = execution->version->focus.nodes != NULL;
    slot_set_add(ordering->settled, ordering->this);
    slot_set_add(ordering->only_this, ordering->this);
  } else {
    ordering->has_rows = !slot_set_is_empty(chain->known.maybe);
    if (chain->known.rows < ROWS_OF_PREBINDING && chain_varies_in(chain, group->scope->observed))
      chain->known.rows = ROWS_OF_PREBINDING;
  }
  TRY(add_parts(ordering, group, chain->known.maybe));
  if (mode != PLAN_WITHOUT_FILTERS) TRY(add_checks(ordering, group));
  ordering_list_resources(ordering);
  TRY(ordering_find_constraints(ordering));
  return mode == PLAN_WITH_FOCUS ? ordering_mark_beyond_this(ordering) : SHACL_OK;
}

bool ordering_may_test(const ordering *ordering, const check *check) {
  if (check->tested) return false;
  if (!check->condition->pure) return ordering->parts_left == 0 && !ordering->focus_left;
  return !slot_sets_meet_outside(check->condition->uses, ordering->pending, ordering->chain->known.bound);
}

bool ordering_may_place(const ordering *ordering, const part *part) {
  const scope *scope = part->element->scope;
  if (part->placed || part->held_back || part->blockers > 0 ||
      !slot_set_within(scope->needs, ordering->chain->known.bound))
    return false;
  return ordering->this == NO_SLOT || !waits_for(scope, ordering->this);
}

void ordering_mark_placed(ordering *ordering, size_t index) {
  part *parts = ordering->parts.items;
  const element *placed = parts[index].element;
  parts[index].placed = true;
  --ordering->parts_left;
  for (size_t later = index + 1; parts[index].blocked > 0 && later < ordering->parts.count; ++later)
    parts[later].blockers -= ordering_must_precede(ordering, placed, parts[later].element);
  ordering->has_rows |= !element_is_ordered(placed) && !slot_set_is_empty(placed->scope->possible);
}

void ordering_advance(ordering *ordering) {
  if (slot_set_has(ordering->chain->known.bound, ordering->this)) {
    slot_set_add(ordering->chain->known.fixed, ordering->this);
    ordering->this = NO_SLOT;
  }
  list_pending(ordering);
}

shacl_status ordering_list_later_uses(const ordering *ordering, const block *placing, slot_set *out) {
  execution *execution = ordering->chain->execution;
  TRY(slot_set_new(&execution->arena, execution->query, out));
  if (ordering->demand.used.words) slot_set_unite(*out, ordering->demand.used);
  if (ordering->focus_left && !(placing && placing->has_focus)) slot_set_unite(*out, ordering->only_this);
  for (size_t i = 0; i < ordering->parts.count; ++i) {
    const part *part = &ordering->parts.items[i];
    if (!part->placed && !(placing && placing->has_part[i]))
      slot_set_unite(*out, part->element->scope->mentioned);
  }
  for (size_t i = 0; i < ordering->checks.count; ++i) {
    const check *check = &ordering->checks.items[i];
    if (!check->tested && !(placing && placing->has_check[i])) slot_set_unite(*out, check->condition->uses);
  }
  return SHACL_OK;
}

bool ordering_has_keys(const ordering *ordering) {
  return ordering->pure && ordering->demand.keys.words &&
         !slot_sets_meet_outside(ordering->demand.keys, ordering->pending, ordering->chain->known.bound);
}
