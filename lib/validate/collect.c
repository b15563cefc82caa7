/* Shallow shapes are visited by recursion. The others become deferred visits, because sh:property can lead as
 * deep as the data goes, and each of their pairs is listed once, because there can be countless ways to it.
 */
#include "validate/collect.h"

#include "validate/constraints/logical.h"
#include "validate/doubted_values.h"

/* How a visit came about. */
typedef enum {
  AS_TARGET,
  AS_OWN_PROPERTY, /* see shape_shares_focus */
  AS_NESTED,
  AS_BRIEF_CAUSE /* its results get no causes */
} role;

static shacl_status collect_with_deferred(collector *collector, visit visit, role role);

static visit visit_within(const collector *collector, const visit *outer, term node, const shape *shape) {
  const struct shape *named = nearest_named_shape(collector->checker->run->shapes, outer->named_shape, shape);
  return (visit){
      .shape = shape, .focus = node, .out = outer->out, .named_shape = named, .depth = outer->depth};
}

static shacl_status collect_qualified(checker *checker, const visit *visit, const constraint *constraint) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    if (!constraint_is(constraint, NEGATES) && count >= constraint->number) break;
    tally tally;
    bool counts = false;
    TRY(verdict_judge_value(checker, constraint, visit->values[i], &tally, &counts));
    count += counts;
  }
  if (qualified_count_holds(constraint, count)) return SHACL_OK;
  return visit_fault(checker, visit, (finding){.constraint = constraint, .count = count});
}

/* The values that are listed take no ticks. */
static uint64_t work_done(const collector *collector) {
  return checker_ticks(collector->checker) + collector->values_seen;
}

/* For a node that many focus nodes may lead to. */
static shacl_status collect_or_repeat(collector *collector, visit visit, role role) {
  enum { LEAST_WORK = 64, WORK_PER_FINDING = 4 };
  checker *checker = collector->checker;
  if (is_under_assumption(&checker->verdicts, visit.shape))
    return collect_with_deferred(collector, visit, role);
  const visit_key key = {{visit.focus, visit.shape->number, visit.named_shape->number,
                          collector->targeted->number, visit.depth, role}};
  if (collector->cache.keys.count > 0) {
    bool is_known = false;
    TRY(finding_cache_repeat(&collector->cache, checker, &key, &visit, &is_known));
    if (is_known) return SHACL_OK;
  }
  const findings_mark mark = findings_save(visit.out);
  const uint64_t work_before = work_done(collector);
  const shacl_status status = collect_with_deferred(collector, visit, role);
  TRY(stop_is_ok(status));
  const size_t found = visit.out->list.count - mark.first;
  if (work_done(collector) - work_before > LEAST_WORK + WORK_PER_FINDING * found)
    TRY(finding_cache_keep(&collector->cache, checker->heap, &key, &visit, mark));
  return status;
}

static shacl_status add_cause(collector *collector, const visit *outer, term node, const shape *shape) {
  visit cause = visit_within(collector, outer, node, shape);
  ++cause.depth;
  /* A focus node's own results take up the story. Otherwise each link of a chain would tell it all. */
  const bool told_anyway = shape == collector->targeted && id_set_has(collector->focus_nodes, node);
  return collect_or_repeat(collector, cause, told_anyway ? AS_BRIEF_CAUSE : AS_NESTED);
}

static shacl_status add_causes(collector *collector, const visit *outer, const constraint *constraint,
                               term value) {
  for (size_t i = 0; i < constraint->shapes.count; ++i)
    TRY(add_cause(collector, outer, value, constraint->shapes.items[i]));
  return SHACL_OK;
}

static shacl_status collect_checks(collector *collector, const visit *visit, finding fault,
                                   const inner_checks *checks, role role) {
  const bool is_one_result = constraint_is(fault.constraint, ONE_RESULT_PER_VALUE);
  shacl_status status = SHACL_OK;
  bool takes_causes = false;
  for (uint32_t i = 0, failed = 0; i < checks->count; ++i) {
    const shape *shape = collector->checker->run->shapes->shapes.items[checks->items[i].shape];
    bool conforms = false;
    TRY(verdict_find(collector->checker, checks->items[i].node, shape, &conforms));
    if (conforms) continue;
    if (failed++ == 0 || !is_one_result) {
      const size_t known = visit->out->list.count;
      fault.other = checks->items[i].node;
      fault.count = shape->number;
      status = visit_fault(collector->checker, visit, fault);
      takes_causes =
          visit->out->list.count > known && role != AS_BRIEF_CAUSE && visit->depth < MAX_DETAIL_DEPTH;
    }
    if (takes_causes) TRY(stop_is_ok(add_cause(collector, visit, checks->items[i].node, shape)));
    if (is_one_result ? !takes_causes || visit->out->causes_left == 0 : status != SHACL_OK) break;
  }
  return status;
}

static shacl_status collect_listed(collector *collector, const visit *visit, const constraint *constraint,
                                   role role) {
  checker *checker = collector->checker;
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    const arena_mark mark = arena_save(&checker->scratch);
    const finding fault = {.constraint = constraint, .value = visit->values[i], .count = NOT_A_LIST};
    inner_checks checks;
    TRY(checker_list_inner(checker, constraint, visit->focus, fault.value, &checks));
    TRY(checks.is_unfit ? visit_fault(checker, visit, fault)
                        : collect_checks(collector, visit, fault, &checks, role));
    checker_rewind(checker, mark);
  }
  return SHACL_OK;
}

static shacl_status meets_conditions(checker *checker, const visit *visit, bool *meets) {
  const constraint *first = visit->shape->constraints.items;
  *meets = true;
  if (!visit->shape->conditional || visit->shape->constraints.count == 0 ||
      first->kind != CONSTRAINT_CONDITION)
    return SHACL_OK;
  inner_checks checks;
  TRY(checker_list_inner(checker, first, visit->focus, visit->focus, &checks));
  *meets = !checks.is_unfit;
  for (uint32_t i = 0; *meets && i < checks.count; ++i)
    TRY(verdict_find(checker, visit->focus, first->shapes.items[i], meets));
  return SHACL_OK;
}

/* Whether a node that conforms to it may have results all the same. */
static bool has_allowed_results(const checker *checker, const shape *shape) {
  return (shape->levels & checker->allowed) != 0;
}

static shacl_status collect_logical(collector *collector, const visit *visit, const constraint *constraint,
                                    role role) {
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    const term value = visit->values[i];
    tally tally;
    bool holds = false;
    TRY(verdict_judge_value(collector->checker, constraint, value, &tally, &holds));
    if (holds) continue;
    const size_t known = visit->out->list.count;
    const shacl_status status =
        visit_fault(collector->checker, visit,
                    (finding){.constraint = constraint, .value = value, .count = tally.passed});
    const bool conforms_too_well =
        constraint->kind == CONSTRAINT_NOT || (constraint->kind == CONSTRAINT_XONE && tally.passed > 0);
    if (visit->out->list.count > known && !conforms_too_well && role != AS_BRIEF_CAUSE &&
        visit->depth < MAX_DETAIL_DEPTH) {
      TRY(stop_is_ok(add_causes(collector, visit, constraint, value)));
    }
    TRY(status);
  }
  return SHACL_OK;
}

static shacl_status collect(collector *collector, visit *visit, role role);

static shacl_status collect_property(collector *collector, const visit *outer, const shape *property,
                                     role role) {
  if (role == AS_TARGET && shape_shares_focus(outer->shape, property)) {
    role = AS_OWN_PROPERTY;
  } else if (role != AS_BRIEF_CAUSE) {
    role = AS_NESTED;
  }
  for (uint32_t i = 0; i < outer->value_count; ++i) {
    visit inner = visit_within(collector, outer, outer->values[i], property);
    if (property->nesting != NESTING_SHALLOW) {
      TRY(VEC_PUSH(collector->checker->heap, &collector->deferred,
                   (deferred_visit){property, inner.named_shape, inner.focus}));
      continue;
    }
    /* Many focus nodes may lead to one value. */
    bool conforms = false;
    bool remembered = false;
    if (outer->shape->path)
      TRY(checker_is_worth_remembering(collector->checker, inner.focus, property, &remembered));
    if (remembered && !has_allowed_results(collector->checker, property))
      TRY(verdict_find(collector->checker, inner.focus, property, &conforms));
    if (conforms) continue;
    TRY(remembered ? collect_or_repeat(collector, inner, role) : collect(collector, &inner, role));
  }
  return SHACL_OK;
}

/* Most constraints take less work than a call of this would. */
__attribute__((always_inline)) static inline shacl_status
collect_constraint(collector *collector, const visit *visit, const constraint *constraint, role role) {
  bool is_skipped = constraint->kind == CONSTRAINT_CONDITION;
  if (UNLIKELY(constraint->deactivated_if))
    TRY(checker_is_deactivated(collector->checker, constraint, visit->focus, &is_skipped));
  if (is_skipped) return SHACL_OK;
  if (constraint_is(constraint, LISTS_CHECKS)) return collect_listed(collector, visit, constraint, role);
  if (!constraint_is_nested(constraint)) {
    const bool run_elsewhere = constraint_has_validator(constraint) && role <= AS_OWN_PROPERTY &&
                               collector->leaves_queries && constraint_runs_at_once(constraint);
    if (UNLIKELY(collector->doubted_terms) && role == AS_TARGET &&
        query_is_beyond_doubt(collector->checker, collector->doubted_terms, visit->shape, constraint))
      return SHACL_OK;
    return run_elsewhere ? SHACL_OK : check_constraint(collector->checker, visit, constraint);
  }
  if (constraint_is_qualified(constraint)) return collect_qualified(collector->checker, visit, constraint);
  if (constraint->kind != CONSTRAINT_PROPERTY) return collect_logical(collector, visit, constraint, role);
  for (size_t i = 0; i < constraint->shapes.count; ++i)
    TRY(collect_property(collector, visit, constraint->shapes.items[i], role));
  return SHACL_OK;
}

static shacl_status collect_unlisted(collector *collector, const visit *whole, const constraint *constraint,
                                     role role) {
  visit rest;
  bool is_done = false;
  TRY(check_unlisted(collector->checker, whole, constraint, &rest, &is_done));
  return is_done ? SHACL_OK : collect_constraint(collector, &rest, constraint, role);
}

static shacl_status collect_doubted(collector *collector, visit *doubted, role role, bool *is_done) {
  visit counted = *doubted;
  TRY(find_doubted_values(collector->checker, collector->doubted_terms, doubted, &counted.value_count));
  *is_done = counted.value_count > 0;
  for (size_t i = 0; *is_done && i < doubted->shape->constraints.count; ++i) {
    const constraint *each = &doubted->shape->constraints.items[i];
    TRY(collect_constraint(collector, constraint_only_counts(each) ? &counted : doubted, each, role));
  }
  return SHACL_OK;
}

static shacl_status collect(collector *collector, visit *visit, role role) {
  checker *checker = collector->checker;
  const arena_mark mark = arena_save(&checker->scratch);
  TRY(task_tick(checker->task));
  bool applies = true;
  TRY(meets_conditions(checker, visit, &applies));
  if (UNLIKELY(collector->doubted_terms) && applies && role <= AS_OWN_PROPERTY &&
      !collector->targeted->conditional) {
    bool is_done = false;
    const shacl_status status = collect_doubted(collector, visit, role, &is_done);
    checker_rewind(checker, mark);
    if (is_done || status != SHACL_OK) return status;
  }
  shacl_status status = applies ? checker_find_values(checker, visit) : SHACL_OK;
  collector->values_seen += visit->value_count;
  for (size_t i = 0; applies && status == SHACL_OK && i < visit->shape->constraints.count; ++i) {
    const constraint *constraint = &visit->shape->constraints.items[i];
    status = UNLIKELY(visit->is_unlisted) ? collect_unlisted(collector, visit, constraint, role)
                                          : collect_constraint(collector, visit, constraint, role);
  }
  checker_rewind(checker, mark);
  return status;
}

static shacl_status run_deferred(collector *collector, deferred_visit pair, uint32_t depth, role role) {
  checker *checker = collector->checker;
  bool conforms = false;
  TRY(verdict_find(checker, pair.node, pair.shape, &conforms));
  if (conforms && !has_allowed_results(checker, pair.shape)) return SHACL_OK;
  row_set *listed = &collector->listed[depth];
  const size_t known = listed->count;
  TRY(row_set_insert(checker->heap, listed, (uint32_t[]){pair.node, pair.shape->number}, NULL));
  if (listed->count == known) return SHACL_OK;
  if (!conforms && shape_is_recursive(pair.shape)) {
    TRY(VEC_RESERVE(checker->heap, &collector->deferred, collector->deferred.count + 1));
    TRY(verdict_assume(checker, pair.node, pair.shape, &pair.before));
    pair.retracts = true;
    collector->deferred.items[collector->deferred.count++] = pair;
  }
  visit visit = {pair.shape, pair.node, .out = collector->out, .named_shape = pair.named_shape,
                 .depth = depth};
  return collect(collector, &visit, role);
}

/* Collects the results of a pair and runs the deferred visits that this leads to. */
static shacl_status collect_with_deferred(collector *collector, visit visit, role role) {
  if (visit.shape->nesting == NESTING_SHALLOW) return collect(collector, &visit, role);
  row_set *listed = &collector->listed[visit.depth];
  listed->width = 2;
  if (listed->count > 0) row_set_clear(listed);
  const size_t outer_deferred = collector->deferred.count;
  shacl_status status = run_deferred(collector, (deferred_visit){visit.shape, visit.named_shape, visit.focus},
                                     visit.depth, role);
  if (role != AS_BRIEF_CAUSE) role = AS_NESTED;
  while (collector->deferred.count > outer_deferred) {
    const deferred_visit next = collector->deferred.items[--collector->deferred.count];
    if (next.retracts) {
      verdict_retract(collector->checker, next.node, next.shape, next.before);
    } else if (status == SHACL_OK) {
      status = run_deferred(collector, next, visit.depth, role);
    }
  }
  return status;
}

shacl_status collect_focus_node(collector *collector, term node) {
  const shape *shape = collector->targeted;
  return collect_with_deferred(collector, (visit){shape, node, .out = collector->out, .named_shape = shape},
                               AS_TARGET);
}

void collector_free(collector *collector) {
  VEC_FREE(&collector->deferred);
  finding_cache_free(&collector->cache);
  for (size_t i = 0; i < COUNT_OF(collector->listed); ++i) row_set_free(&collector->listed[i]);
}
