/* Whether a node conforms to a shape, recursive shapes included.
 *
 * Example. A Person must have a name, and whoever they know must be a Person. Ann knows Bob, and Bob knows
 * Ann. To check Ann we must check Bob, and to check Bob we meet Ann again. She is still being checked, so she
 * counts as conforming there. Bob has a name, so he conforms if Ann does: he stays "pending", and depends on
 * her. If Ann has a name too, both are settled as conforming. If she has none, she is settled as failing, and
 * what we thought of Bob is forgotten. Asked about later, he fails, because he knows Ann.
 *
 * While Ann's results are listed she is "assumed" to conform, so that Bob is not reported for a fault that is
 * hers alone. A failure that was settled after hers is then checked again under that assumption: a "recheck".
 *
 * The search is depth-first over (node, shape) pairs, on a stack of its own.
 * Invariant: a pending pair that is no longer being checked conforms, provided that the pending pairs before
 * it do. So a pair that conforms, and depends on none before it, settles all those after it. A pair that
 * fails discards them. Assuming too much can only hide a failure, so a failure is settled at once. The
 * exception is a cycle with a negation. There a verdict can depend on the path by which the search came, and
 * is then not kept. No verdict depends on what was asked before, and so none depends on the threads. */
#include "validate/checker_state.h"
#include "validate/constraints/logical.h"

#define NO_PENDING_PAIR UINT32_MAX

typedef struct memo {
  uint32_t settled_at; /* by the clock; 0: `conforms` is not known */
  uint32_t epoch;      /* in which `conforms_now` was found */
  uint32_t pending_at; /* its place among the pending pairs, from 1 */
  bool conforms, conforms_now, assumed;
} memo;

/* What a verdict depends on, beyond the graph. */
typedef struct dependency {
  uint32_t first_pending;
  bool on_assumption, on_search_path;
} dependency;

typedef struct frame {
  const shape *shape;
  const term *values; /* NULL for a node shape */
  arena_mark mark;
  term node;
  uint32_t pair; /* NOT_FOUND unless it is remembered */
  uint32_t value_count;
  uint32_t constraint, value, counted;
  tally tally;
  inner_checks inner; /* of the value before `value` */
  dependency depends_on;
} frame;

typedef enum { OUTCOME_FAILS, OUTCOME_CONFORMS, OUTCOME_OPEN } outcome;

void verdicts_forget(verdicts *verdicts) {
  if (verdicts->pairs.count > 0) row_set_clear(&verdicts->pairs);
  verdicts->memos.count = 0;
  verdicts->clock = 0;
}

void verdicts_free(verdicts *verdicts) {
  row_set_free(&verdicts->pairs);
  VEC_FREE(&verdicts->memos);
  VEC_FREE(&verdicts->frames);
  VEC_FREE(&verdicts->pending);
}

static shacl_status find_pair(checker *checker, term node, const shape *shape, uint32_t *pair) {
  verdicts *verdicts = &checker->verdicts;
  TRY(row_set_insert(checker->heap, &verdicts->pairs, (uint32_t[]){node, shape->number}, pair));
  return *pair < verdicts->memos.count ? SHACL_OK : VEC_PUSH(checker->heap, &verdicts->memos, (memo){0});
}

static frame *top_frame(const verdicts *verdicts) {
  return &verdicts->frames.items[verdicts->frames.count - 1];
}

/* The frame that asked about `shape` now has this dependency too. False if that is outside the shape's cycle.
 */
static bool pass_up(verdicts *verdicts, const shape *shape, dependency depends_on) {
  if (verdicts->frames.count == 0 || top_frame(verdicts)->shape->cycle != shape->cycle) return false;
  struct dependency *asker = &top_frame(verdicts)->depends_on;
  if (depends_on.first_pending < asker->first_pending) asker->first_pending = depends_on.first_pending;
  asker->on_assumption |= depends_on.on_assumption;
  asker->on_search_path |= depends_on.on_search_path;
  return true;
}

static outcome recall(verdicts *verdicts, const shape *shape, const memo *memo) {
  if (memo->pending_at != 0) {
    (void)pass_up(verdicts, shape, (dependency){memo->pending_at});
    return OUTCOME_CONFORMS;
  }
  if (!is_under_assumption(verdicts, shape)) return memo->settled_at ? memo->conforms : OUTCOME_OPEN;
  if (memo->assumed || memo->epoch == verdicts->epoch) {
    const bool conforms = memo->assumed || memo->conforms_now;
    const bool anyway = memo->settled_at && memo->conforms == conforms;
    (void)pass_up(verdicts, shape, (dependency){NO_PENDING_PAIR, .on_assumption = !anyway});
    return conforms;
  }
  if (!memo->settled_at) return OUTCOME_OPEN;
  if (memo->settled_at < verdicts->assumption.horizon) return memo->conforms;
  if (shape->nesting == NESTING_NEGATED) return OUTCOME_OPEN;
  if (memo->conforms) return OUTCOME_CONFORMS;
  verdicts->gave_up_rechecks |=
      ++verdicts->rechecks > MAX_RECHECKS + MAX_RECHECKS_PER_PAIR * verdicts->memos.count;
  return verdicts->gave_up_rechecks ? OUTCOME_FAILS : OUTCOME_OPEN;
}

static void settle(verdicts *verdicts, const frame *finder, memo *memo, bool conforms) {
  if (is_under_assumption(verdicts, finder->shape)) {
    memo->epoch = verdicts->epoch;
    memo->conforms_now = conforms;
  }
  if (memo->settled_at || finder->depends_on.on_assumption) return;
  memo->settled_at = verdicts->clock;
  memo->conforms = conforms;
}

static shacl_status fail_on_retries(const checker *checker, const shape *shape) {
  const shacl_shapes *shapes = checker->run->shapes;
  text name = {.heap = checker->heap};
  shapes_spell_node(&name, shapes, shape->node);
  const shacl_status status = task_fail_at(
      checker->task, SHACL_LIMIT, shapes_place_of(shapes, shape->node),
      "the recursion limit was reached: %s refers to itself through a negation (such as sh:not, sh:xone or "
      "sh:qualifiedMaxCount), and the data has too many cycles to try every way round them",
      text_string(&name));
  text_free(&name);
  return status;
}

static shacl_status close_recursive(checker *checker, frame *done, bool conforms) {
  verdicts *verdicts = &checker->verdicts;
  memo *own = &verdicts->memos.items[done->pair];
  const uint32_t place = own->pending_at;
  dependency *depends_on = &done->depends_on;
  depends_on->on_search_path |=
      !conforms && done->shape->nesting == NESTING_NEGATED && depends_on->first_pending <= place;
  if (!conforms || depends_on->on_search_path || depends_on->first_pending >= place) {
    ++verdicts->clock;
    while (verdicts->pending.count >= place) {
      memo *later = &verdicts->memos.items[verdicts->pending.items[--verdicts->pending.count]];
      later->pending_at = 0;
      if (!depends_on->on_search_path && (conforms || later == own)) settle(verdicts, done, later, conforms);
    }
    depends_on->first_pending = NO_PENDING_PAIR;
  }
  if (!pass_up(verdicts, done->shape, *depends_on)) verdicts->retries = 0;
  if (depends_on->on_search_path) verdicts->retries += 1 + (uint64_t)done->value_count;
  return verdicts->retries > MAX_RECURSION_RETRIES ? fail_on_retries(checker, done->shape) : SHACL_OK;
}

static shacl_status close_frame(checker *checker, bool conforms) {
  verdicts *verdicts = &checker->verdicts;
  frame *done = &verdicts->frames.items[--verdicts->frames.count];
  checker_rewind(checker, done->mark);
  if (shape_is_recursive(done->shape)) return close_recursive(checker, done, conforms);
  if (done->pair != NOT_FOUND)
    verdicts->memos.items[done->pair] = (memo){.settled_at = 1, .conforms = conforms};
  return SHACL_OK;
}

/* A recheck that took the values in their order would retrace the way to the assumed pair, however long. */
static void shuffle_first(const verdicts *verdicts, const visit *visit) {
  term *values = (term *)visit->values; /* they are in the scratch arena */
  const uint32_t chosen = hash_u64((uint64_t)verdicts->epoch << 32 | visit->focus) % visit->value_count;
  const term first = values[0];
  values[0] = values[chosen];
  values[chosen] = first;
}

/* Such a shape is not recursive, and needs no frame. */
static shacl_status decide_unlisted(checker *checker, const visit *visit, uint32_t pair, outcome *out) {
  bool conforms = false;
  TRY(unlisted_verdict(checker, visit, &conforms));
  if (pair != NOT_FOUND) checker->verdicts.memos.items[pair] = (memo){.settled_at = 1, .conforms = conforms};
  *out = conforms;
  return SHACL_OK;
}

/* The frame comes first, as an expression may ask for verdicts on which this one then depends. */
static shacl_status open_with_computed_values(checker *checker, visit visit, uint32_t pair) {
  const frame opened = {visit.shape, .mark = arena_save(&checker->scratch), .node = visit.focus, .pair = pair,
                        .depends_on = {NO_PENDING_PAIR}};
  TRY(VEC_PUSH(checker->heap, &checker->verdicts.frames, opened));
  TRY(checker_find_values(checker, &visit));
  top_frame(&checker->verdicts)->values = visit.value_count > 0 ? visit.values : NULL;
  top_frame(&checker->verdicts)->value_count = visit.value_count;
  return SHACL_OK;
}

/* Gives the verdict if it is known, and otherwise opens a frame for it. */
static shacl_status ask(checker *checker, term node, const shape *shape, outcome *out) {
  verdicts *verdicts = &checker->verdicts;
  uint32_t pair = NOT_FOUND;
  TRY(task_tick(checker->task));
  *out = OUTCOME_OPEN;
  bool remembered = shape->nesting != NESTING_SHALLOW;
  if (!remembered) TRY(checker_is_worth_remembering(checker, node, shape, &remembered));
  if (remembered) {
    TRY(find_pair(checker, node, shape, &pair));
    *out = recall(verdicts, shape, &verdicts->memos.items[pair]);
    if (*out != OUTCOME_OPEN) return SHACL_OK;
  }
  if (shape_is_recursive(shape)) {
    TRY(VEC_PUSH(checker->heap, &verdicts->pending, pair));
    verdicts->memos.items[pair].pending_at = (uint32_t)verdicts->pending.count;
  }
  const arena_mark mark = arena_save(&checker->scratch);
  visit visit = {.shape = shape, .focus = node};
  if (UNLIKELY(shape->values || shape->default_value)) return open_with_computed_values(checker, visit, pair);
  TRY(checker_find_values(checker, &visit));
  if (UNLIKELY(visit.is_unlisted)) return decide_unlisted(checker, &visit, pair, out);
  if (visit.value_count > 1 && shape->nesting == NESTING_RECURSIVE && is_under_assumption(verdicts, shape))
    shuffle_first(verdicts, &visit);
  const term *values = visit.values == &visit.focus ? NULL : visit.values;
  return VEC_PUSH(
      checker->heap, &verdicts->frames,
      (frame){shape, values, mark, node, pair, visit.value_count, .depends_on = {NO_PENDING_PAIR}});
}

/* Goes on with a constraint that has nested shapes. It is open where the frame's tally awaits a verdict. */
static outcome advance_nested(frame *frame, const constraint *constraint) {
  const bool qualified = constraint_is_qualified(constraint);
  for (;; ++frame->value, frame->tally = (tally){0}) {
    const uint32_t values_left = frame->value_count - frame->value;
    if (qualified) {
      const bool holds = qualified_count_holds(constraint, frame->counted);
      if (holds == qualified_count_holds(constraint, (uint64_t)frame->counted + values_left)) return holds;
    }
    if (values_left == 0) return OUTCOME_CONFORMS;
    bool holds = false;
    if (!tally_is_settled(frame->tally, constraint, &holds)) return OUTCOME_OPEN;
    if (!holds && !qualified) return OUTCOME_FAILS;
    frame->counted += holds;
  }
}

/* The same for one that lists its checks. Conditions are about the focus node, and so are listed once. */
static shacl_status advance_listed(checker *checker, const visit *visit, const constraint *constraint,
                                   outcome *out) {
  const bool is_condition = constraint->kind == CONSTRAINT_CONDITION;
  for (frame *frame = top_frame(&checker->verdicts);;) {
    *out = frame->inner.is_unfit || frame->tally.passed < frame->tally.asked ? OUTCOME_FAILS
           : frame->tally.asked < frame->inner.count                         ? OUTCOME_OPEN
                                                                             : OUTCOME_CONFORMS;
    if (*out != OUTCOME_CONFORMS || frame->value == (is_condition ? 1 : visit->value_count)) return SHACL_OK;
    const term value = is_condition ? visit->focus : visit->values[frame->value];
    inner_checks inner;
    TRY(checker_list_inner(checker, constraint, visit->focus, value, &inner));
    frame = top_frame(&checker->verdicts);
    frame->inner = inner;
    frame->tally = (tally){0};
    ++frame->value;
  }
}

/* Whatever runs a query may ask for verdicts, and so move the frames. */
static shacl_status advance_constraint(checker *checker, const visit *visit, const constraint *constraint,
                                       outcome *out) {
  bool is_skipped = (constraint->level & checker->allowed) != 0;
  if (UNLIKELY(constraint->deactivated_if) && !is_skipped && top_frame(&checker->verdicts)->tally.asked == 0)
    TRY(checker_is_deactivated(checker, constraint, visit->focus, &is_skipped));
  if (is_skipped) return SHACL_OK;
  if (constraint_is(constraint, LISTS_CHECKS)) return advance_listed(checker, visit, constraint, out);
  if (constraint_is_nested(constraint)) {
    *out = advance_nested(top_frame(&checker->verdicts), constraint);
    return SHACL_OK;
  }
  const shacl_status status = check_constraint(checker, visit, constraint);
  *out = status == SHACL_OK;
  return stop_is_ok(status);
}

/* Works on the top frame until it has a verdict, which closes it, or has asked for another. */
static shacl_status advance(checker *checker, outcome *out) {
  frame *frame = top_frame(&checker->verdicts);
  const shape *shape = frame->shape;
  const term node = frame->node;
  const visit visit = {shape, node, frame->value_count, frame->values ? frame->values : &node};
  for (*out = OUTCOME_CONFORMS; *out == OUTCOME_CONFORMS && frame->constraint < shape->constraints.count;) {
    const constraint *constraint = &shape->constraints.items[frame->constraint];
    TRY(advance_constraint(checker, &visit, constraint, out));
    frame = top_frame(&checker->verdicts);
    if (*out == OUTCOME_OPEN && frame->inner.count > 0) {
      const inner_check next = frame->inner.items[frame->tally.asked];
      return ask(checker, next.node, checker->run->shapes->shapes.items[next.shape], out);
    }
    if (*out == OUTCOME_OPEN)
      return ask(checker, visit.values[frame->value], constraint->shapes.items[frame->tally.asked], out);
    if (*out == OUTCOME_FAILS && constraint->kind == CONSTRAINT_CONDITION) {
      *out = OUTCOME_CONFORMS;
      break;
    }
    frame->value = frame->counted = 0;
    frame->tally = (tally){0};
    frame->inner = (inner_checks){0};
    ++frame->constraint;
  }
  return close_frame(checker, *out);
}

shacl_status verdict_find(checker *checker, term node, const shape *shape, bool *conforms) {
  verdicts *verdicts = &checker->verdicts;
  const size_t outer_frames = verdicts->frames.count;
  outcome last = OUTCOME_OPEN;
  TRY(ask(checker, node, shape, &last));
  while (verdicts->frames.count > outer_frames) {
    if (last != OUTCOME_OPEN) {
      ++top_frame(verdicts)->tally.asked;
      top_frame(verdicts)->tally.passed += last == OUTCOME_CONFORMS;
    }
    TRY(advance(checker, &last));
  }
  *conforms = last == OUTCOME_CONFORMS;
  return SHACL_OK;
}

shacl_status verdict_judge_value(checker *checker, const constraint *constraint, term value, tally *tally,
                                 bool *holds) {
  for (*tally = (struct tally){0}; !tally_is_settled(*tally, constraint, holds); ++tally->asked) {
    bool conforms = false;
    TRY(verdict_find(checker, value, constraint->shapes.items[tally->asked], &conforms));
    tally->passed += conforms;
  }
  return SHACL_OK;
}

shacl_status checker_conforms(checker *checker, term node, const shape *shape, bool *conforms) {
  checker_refresh(checker);
  return verdict_find(checker, node, shape, conforms);
}

shacl_status verdict_assume(checker *checker, term node, const shape *shape, assumption *before) {
  verdicts *verdicts = &checker->verdicts;
  uint32_t pair = 0;
  TRY(find_pair(checker, node, shape, &pair));
  memo *memo = &verdicts->memos.items[pair];
  *before = verdicts->assumption;
  uint32_t horizon = is_under_assumption(verdicts, shape) ? before->horizon : UINT32_MAX;
  if (memo->settled_at && memo->settled_at < horizon) horizon = memo->settled_at;
  verdicts->assumption = (assumption){true, shape->cycle, horizon};
  memo->assumed = true;
  ++verdicts->epoch;
  return SHACL_OK;
}

void verdict_retract(checker *checker, term node, const shape *shape, assumption before) {
  verdicts *verdicts = &checker->verdicts;
  verdicts->memos.items[row_set_position(&verdicts->pairs, (uint32_t[]){node, shape->number})].assumed =
      false;
  verdicts->assumption = before;
  ++verdicts->epoch;
}
