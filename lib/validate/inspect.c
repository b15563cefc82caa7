/* Shallow shapes are inspected by recursion. The others become errands, because sh:property can lead as deep
 * as the data goes, and each of their pairs is listed once, because there can be countless ways to it. */
#include "validate/inspect.h"

#include "validate/nesting.h"

/* How a visit came about. */
typedef enum {
  AS_TARGET,
  AS_OWN_PROPERTY, /* see shape_shares_focus */
  AS_NESTED,
  AS_BRIEF_CAUSE /* its results get no causes */
} role;

static shacl_status inspect_fully(inspector *inspector, visit visit, role role);

static visit visit_within(const inspector *inspector, const visit *outer, term node, const shape *shape) {
  const struct shape *named = nearest_named_shape(inspector->checker->run->shapes, outer->named_shape, shape);
  return (visit){
      .shape = shape, .focus = node, .out = outer->out, .named_shape = named, .depth = outer->depth};
}

static shacl_status judge_value(checker *checker, const constraint *constraint, term value, tally *tally,
                                bool *holds) {
  for (*tally = (struct tally){0}; !tally_is_settled(*tally, constraint, holds); ++tally->asked) {
    bool conforms = false;
    TRY(verdict_find(checker, value, constraint->shapes.items[tally->asked], &conforms));
    tally->passed += conforms;
  }
  return SHACL_OK;
}

static shacl_status inspect_qualified(checker *checker, const visit *visit, const constraint *constraint) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    if (constraint->kind == CONSTRAINT_QUALIFIED_MIN_COUNT && count >= constraint->number) break;
    tally tally;
    bool counts = false;
    TRY(judge_value(checker, constraint, visit->values[i], &tally, &counts));
    count += counts;
  }
  if (qualified_count_holds(constraint, count)) return SHACL_OK;
  return visit_fault(checker, visit, (finding){.constraint = constraint, .count = count});
}

static shacl_status add_causes(inspector *inspector, const visit *outer, const constraint *constraint,
                               term value) {
  for (size_t i = 0; i < constraint->shapes.count; ++i) {
    visit cause = visit_within(inspector, outer, value, constraint->shapes.items[i]);
    ++cause.depth;
    /* A focus node's own results take up the story. Otherwise each link of a chain would tell it all. */
    const bool told_anyway = cause.shape == inspector->targeted && id_set_has(inspector->focus_nodes, value);
    TRY(inspect_fully(inspector, cause, told_anyway ? AS_BRIEF_CAUSE : AS_NESTED));
  }
  return SHACL_OK;
}

static shacl_status inspect_logical(inspector *inspector, const visit *visit, const constraint *constraint,
                                    role role) {
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    const term value = visit->values[i];
    tally tally;
    bool holds = false;
    TRY(judge_value(inspector->checker, constraint, value, &tally, &holds));
    if (holds) continue;
    const size_t known = visit->out->list.count;
    const shacl_status status =
        visit_fault(inspector->checker, visit,
                    (finding){.constraint = constraint, .value = value, .count = tally.passed});
    const bool conforms_too_well =
        constraint->kind == CONSTRAINT_NOT || (constraint->kind == CONSTRAINT_XONE && tally.passed > 0);
    if (visit->out->list.count > known && !conforms_too_well && role != AS_BRIEF_CAUSE &&
        visit->depth < MAX_DETAIL_DEPTH) {
      TRY(stop_is_ok(add_causes(inspector, visit, constraint, value)));
    }
    TRY(status);
  }
  return SHACL_OK;
}

static shacl_status inspect(inspector *inspector, visit *visit, role role);

static shacl_status inspect_property(inspector *inspector, const visit *outer, const shape *property,
                                     role role) {
  if (role == AS_TARGET && shape_shares_focus(outer->shape, property)) {
    role = AS_OWN_PROPERTY;
  } else if (role != AS_BRIEF_CAUSE) {
    role = AS_NESTED;
  }
  for (uint32_t i = 0; i < outer->value_count; ++i) {
    visit inner = visit_within(inspector, outer, outer->values[i], property);
    if (property->nesting != NESTING_SHALLOW) {
      TRY(VEC_PUSH(inspector->checker->heap, &inspector->errands,
                   (errand){property, inner.named_shape, inner.focus}));
      continue;
    }
    /* Many focus nodes may lead to one value. */
    bool conforms = false;
    bool remembered = false;
    if (outer->shape->path)
      TRY(checker_is_worth_remembering(inspector->checker, inner.focus, property, &remembered));
    if (remembered) TRY(verdict_find(inspector->checker, inner.focus, property, &conforms));
    if (!conforms) TRY(inspect(inspector, &inner, role));
  }
  return SHACL_OK;
}

static shacl_status inspect_constraint(inspector *inspector, const visit *visit, const constraint *constraint,
                                       role role) {
  if (!constraint_is_nested(constraint)) {
    const bool run_elsewhere = constraint_has_validator(constraint) && role <= AS_OWN_PROPERTY &&
                               inspector->leaves_queries && constraint_runs_at_once(constraint);
    return run_elsewhere ? SHACL_OK : check_constraint(inspector->checker, visit, constraint);
  }
  if (constraint_is_qualified(constraint)) return inspect_qualified(inspector->checker, visit, constraint);
  if (constraint->kind != CONSTRAINT_PROPERTY) return inspect_logical(inspector, visit, constraint, role);
  for (size_t i = 0; i < constraint->shapes.count; ++i)
    TRY(inspect_property(inspector, visit, constraint->shapes.items[i], role));
  return SHACL_OK;
}

static shacl_status inspect(inspector *inspector, visit *visit, role role) {
  checker *checker = inspector->checker;
  const arena_mark mark = arena_save(&checker->scratch);
  TRY(task_tick(checker->task));
  shacl_status status = checker_find_values(checker, visit);
  for (size_t i = 0; status == SHACL_OK && i < visit->shape->constraints.count; ++i)
    status = inspect_constraint(inspector, visit, &visit->shape->constraints.items[i], role);
  checker_rewind(checker, mark);
  return status;
}

static shacl_status run_errand(inspector *inspector, errand errand, uint32_t depth, role role) {
  checker *checker = inspector->checker;
  bool conforms = false;
  TRY(verdict_find(checker, errand.node, errand.shape, &conforms));
  if (conforms) return SHACL_OK;
  row_set *listed = &inspector->listed[depth];
  const size_t known = listed->count;
  TRY(row_set_insert(checker->heap, listed, (uint32_t[]){errand.node, errand.shape->number}, NULL));
  if (listed->count == known) return SHACL_OK;
  if (shape_is_recursive(errand.shape)) {
    TRY(VEC_RESERVE(checker->heap, &inspector->errands, inspector->errands.count + 1));
    TRY(verdict_suppose(checker, errand.node, errand.shape, &errand.before));
    errand.withdraws = true;
    inspector->errands.items[inspector->errands.count++] = errand;
  }
  visit visit = {errand.shape, errand.node, .out = inspector->out, .named_shape = errand.named_shape,
                 .depth = depth};
  return inspect(inspector, &visit, role);
}

/* Inspects a pair and runs the errands that this leads to. */
static shacl_status inspect_fully(inspector *inspector, visit visit, role role) {
  if (visit.shape->nesting == NESTING_SHALLOW) return inspect(inspector, &visit, role);
  row_set *listed = &inspector->listed[visit.depth];
  listed->width = 2;
  if (listed->count > 0) row_set_clear(listed);
  const size_t outer_errands = inspector->errands.count;
  shacl_status status =
      run_errand(inspector, (errand){visit.shape, visit.named_shape, visit.focus}, visit.depth, role);
  if (role != AS_BRIEF_CAUSE) role = AS_NESTED;
  while (inspector->errands.count > outer_errands) {
    const errand next = inspector->errands.items[--inspector->errands.count];
    if (next.withdraws) {
      verdict_withdraw(inspector->checker, next.node, next.shape, next.before);
    } else if (status == SHACL_OK) {
      status = run_errand(inspector, next, visit.depth, role);
    }
  }
  return status;
}

shacl_status inspect_focus_node(inspector *inspector, term node) {
  const shape *shape = inspector->targeted;
  return inspect_fully(inspector, (visit){shape, node, .out = inspector->out, .named_shape = shape},
                       AS_TARGET);
}

void inspector_free(inspector *inspector) {
  VEC_FREE(&inspector->errands);
  for (size_t i = 0; i < COUNT_OF(inspector->listed); ++i) row_set_free(&inspector->listed[i]);
}
