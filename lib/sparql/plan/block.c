#include "sparql/plan/block.h"

/* Bounds the time that planning takes. */
enum { MOST_BLOCK_PARTS = 16 };

static bool is_outside(const block *block, size_t part) {
  return !block->outer->parts.items[part].placed && !block->has_part[part];
}

static bool is_open_check(const block *block, size_t index) {
  const check *check = &block->outer->checks.items[index];
  return !check->tested && !block->has_check[index] && check->condition->pure &&
         slot_sets_meet(check->condition->uses, block->fresh);
}

bool block_decides(const block *block, slot_set uses) {
  return slot_sets_meet(uses, block->fresh) && !slot_sets_meet(uses, block->unsettled);
}

bool row_decides(const block *block, slot_set uses) {
  return !slot_sets_meet_outside(uses, block->outer->pending, block->outer->chain->known.bound);
}

static bool is_known_after(const block *block, slot_set uses) {
  return !slot_sets_meet(uses, block->pending);
}

/* Brings the sets up to date, and takes in the checks that need nothing else. */
static void settle(block *block) {
  const ordering *outer = block->outer;
  slot_set_clear(block->pending);
  if (outer->this != NO_SLOT) slot_set_add(block->pending, outer->this);
  for (size_t i = 0; i < outer->parts.count; ++i) {
    if (is_outside(block, i)) slot_set_unite(block->pending, outer->parts.items[i].element->scope->possible);
  }
  slot_set_subtract(block->pending, block->known.bound);
  slot_set_subtract(block->pending, outer->chain->known.bound);
  slot_set_assign(block->unsettled, outer->chain->known.maybe);
  slot_set_subtract(block->unsettled, block->inputs);
  slot_set_subtract(block->unsettled, block->known.bound);
  slot_set_unite(block->unsettled, block->passed_on);
  slot_set_unite(block->unsettled, block->pending);
  slot_set_assign(block->fresh, block->known.maybe);
  slot_set_subtract(block->fresh, outer->chain->known.maybe);
  for (size_t i = 0; i < outer->checks.count; ++i) {
    if (!is_open_check(block, i) || !block_decides(block, outer->checks.items[i].condition->uses)) continue;
    block->has_check[i] = true;
    ++block->size;
  }
  block->has_focus = outer->focus_left && !outer->focus_held_back &&
                     slot_sets_meet(block->fresh, outer->only_this) &&
                     slot_sets_meet(block->known.bound, outer->only_this);
}

static void add_input(block *block, slot variable) {
  const known_bindings *row = &block->outer->chain->known;
  slot_set_add(block->inputs, variable);
  slot_set_remove(block->hidden, variable);
  slot_set_add(block->known.maybe, variable);
  if (slot_set_has(row->bound, variable)) slot_set_add(block->known.bound, variable);
  if (slot_set_has(row->fixed, variable)) slot_set_add(block->known.fixed, variable);
}

/* A predicate has few values, and is dear to search for. */
static slot predicate_from_row(const block *block, const element *element) {
  const bool has_one = element->kind == ELEMENT_TRIPLE &&
                       slot_set_has(block->outer->chain->known.bound, element->triple.predicate) &&
                       !slot_set_has(block->known.maybe, element->triple.predicate);
  return has_one ? element->triple.predicate : NO_SLOT;
}

static void add_part(block *block, size_t index) {
  const element *element = block->outer->parts.items[index].element;
  const slot predicate = predicate_from_row(block, element);
  if (predicate != NO_SLOT) add_input(block, predicate);
  block->has_part[index] = true;
  ++block->size;
  slot_set_unite(block->known.bound, element->scope->certain);
  slot_set_unite(block->known.maybe, element->scope->possible);
  slot_set_assign(block->hidden, block->known.maybe);
  slot_set_intersect(block->hidden, block->outer->chain->known.maybe);
  slot_set_subtract(block->hidden, block->inputs);
  slot_set_subtract(block->hidden, block->passed_on);
  settle(block);
}

static shacl_status start(ordering *outer, choice entry, block *out) {
  execution *execution = outer->chain->execution;
  const known_bindings *row = &outer->chain->known;
  *out = (block){outer, entry, .known.graph = row->graph};
  out->has_part = arena_alloc(&execution->arena, outer->parts.count + outer->checks.count, sizeof(bool));
  if (!out->has_part) return SHACL_NO_MEMORY;
  out->has_check = out->has_part + outer->parts.count;
  slot_set *const sets[] = {&out->inputs,      &out->hidden,      &out->fresh,       &out->pending,
                            &out->unsettled,   &out->known.bound, &out->known.maybe, &out->known.fixed,
                            &out->known.nodes, &out->passed_on};
  for (size_t i = 0; i < COUNT_OF(sets); ++i) TRY(slot_set_new(&execution->arena, execution->query, sets[i]));
  const scope *scope = entry.kind == CHOICE_PART ? outer->parts.items[entry.index].element->scope : NULL;
  for (slot variable = 0; variable < execution->query->slots.count; ++variable) {
    if (!slot_set_has(row->maybe, variable)) continue;
    const bool is_fixed = slot_set_has(row->fixed, variable);
    if ((is_fixed && slot_is_steady(execution->query, variable)) ||
        (scope && slot_set_has(is_fixed ? scope->observed : scope->mentioned, variable)))
      add_input(out, variable);
  }
  if (!scope) {
    slot_set_unite(out->known.bound, outer->only_this);
    slot_set_unite(out->known.maybe, outer->only_this);
    out->size = 1;
    settle(out);
    return SHACL_OK;
  }
  slot_set_assign(out->passed_on, row->fixed);
  slot_set_intersect(out->passed_on, scope->mentioned);
  slot_set_subtract(out->passed_on, out->inputs);
  add_part(out, entry.index);
  return SHACL_OK;
}

static bool has_its_blockers(const block *block, size_t index) {
  const part *parts = block->outer->parts.items;
  uint32_t inside = 0;
  for (size_t i = 0; parts[index].blockers > 0 && i < index; ++i)
    inside +=
        block->has_part[i] && ordering_must_precede(block->outer, parts[i].element, parts[index].element);
  return inside == parts[index].blockers;
}

/* Whether it would give the same if the variables of the row that are no inputs were joined with later. */
static bool can_do_without_row(const block *block, const element *element) {
  const scope *scope = element->scope;
  const slot_set row = block->outer->chain->known.maybe;
  if (!slot_sets_meet_outside(scope->mentioned, row, block->inputs)) return true;
  if (element_is_ordered(element) && element->kind != ELEMENT_BIND) return false;
  if (slot_sets_meet(scope->mentioned, block->passed_on)) return false;
  for (size_t i = 0; i < row.width; ++i) {
    const uint64_t joinable = scope->possible.words[i] & ~scope->contextual.words[i] & ~scope->open.words[i];
    if (scope->mentioned.words[i] & row.words[i] & ~block->inputs.words[i] & ~joinable) return false;
  }
  return true;
}

static bool may_add(const block *block, size_t index) {
  const ordering *outer = block->outer;
  const part *part = &outer->parts.items[index];
  const scope *scope = part->element->scope;
  return is_outside(block, index) && !part->held_back && scope->pure &&
         part->element->kind != ELEMENT_LATERAL && slot_sets_meet(scope->mentioned, block->fresh) &&
         slot_set_within(scope->needs, block->known.bound) &&
         (outer->this == NO_SLOT || !waits_for(scope, outer->this)) && has_its_blockers(block, index) &&
         can_do_without_row(block, part->element);
}

static shacl_status estimate_inside(block *block, const element *element, double *rows) {
  const slot predicate = predicate_from_row(block, element);
  if (predicate != NO_SLOT) slot_set_add(block->known.maybe, predicate);
  const shacl_status status = plan_estimate(block->outer->chain->execution, &block->known, element, rows);
  if (predicate != NO_SLOT) slot_set_remove(block->known.maybe, predicate);
  return status;
}

static shacl_status find_next(block *block, choice *best) {
  const ordering *outer = block->outer;
  *best = (choice){CHOICE_NONE};
  for (size_t i = 0; i < outer->parts.count; ++i) {
    if (!may_add(block, i)) continue;
    const element *element = outer->parts.items[i].element;
    choice candidate = {CHOICE_PART, i};
    TRY(estimate_inside(block, element, &candidate.rows));
    /* A part that the row would narrow is better left outside than made wide. */
    if (candidate.rows > outer->chain->execution->session->narrow_rows &&
        slot_sets_meet_outside(element->scope->mentioned, outer->chain->known.maybe, block->inputs))
      continue;
    if (best->kind == CHOICE_NONE || candidate.rows < best->rows) *best = candidate;
  }
  return SHACL_OK;
}

/* Whether the row could now drop many of the block's rows, by a test that has to stay outside. */
static bool has_test_waiting(const block *block) {
  const ordering *outer = block->outer;
  for (size_t i = 0; i < outer->checks.count; ++i) {
    const condition *condition = outer->checks.items[i].condition;
    if (is_open_check(block, i) && !condition->is_difference && is_known_after(block, condition->uses))
      return true;
  }
  for (size_t i = 0; i < outer->parts.count; ++i) {
    const element *element = outer->parts.items[i].element;
    if (is_outside(block, i) && slot_sets_meet(element->scope->possible, block->fresh) &&
        slot_sets_meet_outside(element->scope->possible, outer->chain->known.maybe, block->inputs) &&
        is_known_after(block, element->scope->possible))
      return true;
  }
  return false;
}

shacl_status block_add_keys(const block *block, const conjunction *tests, key_list *keys) {
  arena *arena = &block->outer->chain->execution->arena;
  for (size_t i = 0; i < tests->literals.count; ++i) {
    const comparison *test = tests->literals.items[i]->comparison;
    if (!test) continue;
    const size_t own = block_decides(block, test->uses[1]);
    if (!block_decides(block, test->uses[own]) || !row_decides(block, test->uses[1 - own])) continue;
    const join_key key = {test->sides[own], test->sides[1 - own]};
    if (test->is_equality) {
      TRY(ARENA_PUSH(arena, &keys->equalities, key));
    } else {
      TRY(ARENA_PUSH(arena, &keys->inequalities, key));
      TRY(ARENA_PUSH(arena, &keys->dimensions, (dimension){own == 1, test->is_strict}));
    }
  }
  return SHACL_OK;
}

static bool has_one_sided_test(const block *block, const conjunction *tests) {
  for (size_t i = 0; i < tests->literals.count; ++i) {
    const slot_set uses = tests->literals.items[i]->uses;
    if (block_decides(block, uses) || row_decides(block, uses)) return true;
  }
  return false;
}

/* It serves if some case has a key, and each has a key or a test of one side alone, such as !BOUND(?end). */
static shacl_status try_disjunction(block *block, check *check) {
  const condition *condition = check->condition;
  size_t tables = condition->cases.count;
  for (size_t i = 0; i < block->disjunctions.count; ++i)
    tables *= block->disjunctions.items[i]->condition->cases.count;
  if (tables > MOST_CASES || !is_known_after(block, condition->uses)) return SHACL_OK;
  key_list keys = {0};
  for (size_t i = 0; i < condition->cases.count; ++i) {
    const size_t known = keys.equalities.count + keys.inequalities.count;
    TRY(block_add_keys(block, &condition->cases.items[i], &keys));
    if (keys.equalities.count + keys.inequalities.count == known &&
        !has_one_sided_test(block, &condition->cases.items[i]))
      return SHACL_OK;
  }
  if (keys.equalities.count + keys.inequalities.count == 0) return SHACL_OK;
  return ARENA_PUSH(&block->outer->chain->execution->arena, &block->disjunctions, check);
}

static shacl_status find_keys(block *block) {
  block->keys.equalities.count = block->keys.inequalities.count = block->keys.dimensions.count = 0;
  block->disjunctions.count = 0;
  for (size_t i = 0; i < block->outer->checks.count; ++i) {
    check *check = &block->outer->checks.items[i];
    const size_t cases = is_open_check(block, i) ? check->condition->cases.count : 0;
    if (cases == 1) TRY(block_add_keys(block, &check->condition->cases.items[0], &block->keys));
    if (cases > 1) TRY(try_disjunction(block, check));
  }
  return SHACL_OK;
}

static bool has_keys(const block *block) {
  return block_has_comparisons(block) || !slot_set_is_empty(block->hidden);
}

/* Sets `*before_test` to the number of parts that it had when it first grew past a test that was waiting. */
static shacl_status grow(block *block, size_t most_parts, size_t *before_test) {
  const session *session = block->outer->chain->execution->session;
  for (size_t parts = 1;; ++parts) {
    TRY(find_keys(block));
    choice next;
    TRY(find_next(block, &next));
    if (next.kind == CHOICE_NONE || parts == most_parts) return SHACL_OK;
    const bool is_waiting = next.rows >= 1 && has_test_waiting(block);
    if (next.rows > session->narrow_rows && (is_waiting || has_keys(block))) return SHACL_OK;
    if (is_waiting && *before_test == 0) *before_test = parts;
    add_part(block, next.index);
  }
}

/* Rows seldom agree on the focus node, or on another node whose properties the pattern reads. */
static bool may_repeat(const block *block, slot_set uses) {
  const query *query = block->outer->chain->execution->query;
  return !(query->prebound.count > 0 && slot_set_has(uses, query->prebound.items[0])) &&
         !slot_sets_meet(uses, block->passed_on) &&
         !slot_sets_meet_outside(uses, block->outer->resources, block->known.maybe);
}

void block_widen_inputs(block *block) {
  const ordering *outer = block->outer;
  if (has_keys(block) || !may_repeat(block, block->inputs)) return;
  for (size_t i = 0; i < outer->checks.count; ++i) {
    const slot_set uses = outer->checks.items[i].condition->uses;
    if (!is_open_check(block, i) || !is_known_after(block, uses) || !may_repeat(block, uses)) continue;
    for (slot variable = 0; variable < outer->chain->execution->query->slots.count; ++variable) {
      if (slot_set_has(uses, variable) && slot_set_has(block->unsettled, variable))
        add_input(block, variable);
    }
    block->has_widened_inputs = true;
    settle(block);
  }
}

shacl_status block_grow(ordering *outer, choice entry, block *out) {
  size_t before_test = 0;
  TRY(start(outer, entry, out));
  TRY(grow(out, MOST_BLOCK_PARTS, &before_test));
  if (before_test == 0 || has_keys(out)) return SHACL_OK;
  /* Going on gave no key, so the test should not be kept waiting. */
  TRY(start(outer, entry, out));
  return grow(out, before_test, &before_test);
}
