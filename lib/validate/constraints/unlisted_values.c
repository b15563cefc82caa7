/* Constraints on a path whose values are too many or too far to list for each focus node. Most constraints
 * need only a count, or the values that fail a test in which the focus node plays no part. A selector finds
 * those, and shares the work among the focus nodes. */
#include "sparql/algebra/scope.h"
#include "validate/checker_state.h"
#include "validate/constraints/logical.h"

typedef enum {
  NEEDS_ALL_VALUES,
  NEEDS_NO_VALUES,
  NEEDS_A_COUNT, /* of the values that match */
  NEEDS_FAILING_VALUES
} need;

static bool asks_about_focus(const query *query) {
  return query->selection->grouped ||
         slot_set_has(query->selection->where->scope->mentioned, query->prebound.items[ARGUMENT_THIS]);
}

static need need_of(const constraint *constraint) {
  switch (constraint->kind) {
  case CONSTRAINT_MIN_COUNT:
  case CONSTRAINT_MAX_COUNT:
  case CONSTRAINT_HAS_VALUE:
  case CONSTRAINT_SOME_VALUE:
  case CONSTRAINT_QUALIFIED_MIN_COUNT:
  case CONSTRAINT_QUALIFIED_MAX_COUNT: return NEEDS_A_COUNT;
  case CONSTRAINT_CLOSED:
  case CONSTRAINT_PROPERTY:
  case CONSTRAINT_NODE:
  case CONSTRAINT_NOT:
  case CONSTRAINT_AND:
  case CONSTRAINT_OR:
  case CONSTRAINT_XONE: return NEEDS_FAILING_VALUES;
  case CONSTRAINT_SPARQL:
  case CONSTRAINT_CUSTOM:
    if (constraint_selects_faults(constraint)) return NEEDS_NO_VALUES;
    return asks_about_focus(constraint->validator->query->query) ? NEEDS_ALL_VALUES : NEEDS_FAILING_VALUES;
  default: return constraint_tests_each_value(constraint) ? NEEDS_FAILING_VALUES : NEEDS_ALL_VALUES;
  }
}

/* Within a cycle of shapes, a verdict can depend on what is being checked around it. */
bool shape_may_skip_listing(const shape *shape, unsigned allowed) {
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    const constraint *constraint = &shape->constraints.items[i];
    if (need_of(constraint) == NEEDS_ALL_VALUES || constraint->deactivated_if) return false;
    /* A value that conforms still has these results. */
    if (constraint->kind == CONSTRAINT_PROPERTY && (constraint->shapes.items[0]->levels & allowed))
      return false;
  }
  return !shape_is_recursive(shape);
}

typedef struct {
  checker *checker;
  const visit *visit;
  const constraint *constraint;
} question;

static shacl_status value_matches(void *context, term value, bool *matches) {
  const question *asked = context;
  if (constraint_is_nested(asked->constraint))
    return verdict_judge_value(asked->checker, asked->constraint, value, &(tally){0}, matches);
  const visit alone = {asked->visit->shape, asked->visit->focus, 1, &value};
  const shacl_status status = check_constraint(asked->checker, &alone, asked->constraint);
  *matches = status == SHACL_OK;
  return stop_is_ok(status);
}

static shacl_status value_fails(void *context, term value, bool *fails) {
  TRY(value_matches(context, value, fails));
  *fails = !*fails;
  return SHACL_OK;
}

/* A constraint has two filters: one that is exact, and one that stops at what decides the verdict. */
static shacl_status select_values(question *asked, uint64_t enough, uint32_t most_listed,
                                  selected_ends *out) {
  checker *checker = asked->checker;
  const shape *shape = asked->visit->shape;
  const constraint_kind kind = asked->constraint->kind;
  route *route = checker->routes[shape->number];
  if (!route->selector)
    TRY(path_selector_new(checker->task, checker->graph, shape->path, checker->map, SUBJECT,
                          &route->selector));
  const bool is_exact = enough >= UINT32_MAX;
  end_filter filter = {2 * (uint32_t)(asked->constraint - shape->constraints.items) + is_exact, NULL, asked,
                       is_exact ? UINT32_MAX : (uint32_t)enough};
  if (kind != CONSTRAINT_MIN_COUNT && kind != CONSTRAINT_MAX_COUNT)
    filter.test = need_of(asked->constraint) == NEEDS_A_COUNT ? value_matches : value_fails;
  route->is_selecting = true;
  ++checker->open_selections;
  const shacl_status status = path_select(route->selector, asked->visit->focus, &filter, most_listed, out);
  --checker->open_selections;
  route->is_selecting = false;
  return status;
}

static shacl_status check_number(question *asked) {
  const constraint *constraint = asked->constraint;
  const bool is_maximum =
      constraint->kind == CONSTRAINT_MAX_COUNT || constraint->kind == CONSTRAINT_QUALIFIED_MAX_COUNT;
  const uint64_t bound = constraint->kind == CONSTRAINT_HAS_VALUE ? 1 : constraint->number;
  if (is_maximum ? bound >= UINT32_MAX : bound == 0) return SHACL_OK;
  selected_ends matches;
  TRY(select_values(asked, bound + is_maximum, 0, &matches));
  if (is_maximum ? matches.count <= bound : matches.count >= bound) return SHACL_OK;
  /* The message says how many there are. */
  if (is_maximum && asked->visit->out) TRY(select_values(asked, UINT32_MAX, 0, &matches));
  return visit_fault(asked->checker, asked->visit,
                     (finding){.constraint = constraint, .count = matches.count});
}

/* Each failing value gives a result, unless a deferred visit has listed it already. */
static uint32_t most_of_interest(const visit *visit) {
  return visit->depth > 0 && visit->shape->nesting == NESTING_SHALLOW ? MAX_DETAILS + 1 : UINT32_MAX;
}

static shacl_status list_failing(question *asked, visit *rest) {
  selected_ends failing;
  if (!rest->out) {
    TRY(select_values(asked, 1, 0, &failing));
    return failing.count > 0 ? STATUS_STOP : SHACL_OK;
  }
  TRY(select_values(asked, UINT32_MAX, most_of_interest(rest), &failing));
  if (failing.listed_count == 0) return SHACL_OK;
  term *values = checker_scratch(asked->checker, failing.listed_count);
  if (!values) return SHACL_NO_MEMORY;
  rest->values = memcpy(values, failing.listed, failing.listed_count * sizeof *values);
  rest->value_count = failing.listed_count;
  return SHACL_OK;
}

shacl_status check_unlisted(checker *checker, const visit *whole, const constraint *constraint, visit *rest,
                            bool *is_done) {
  question asked = {checker, whole, constraint};
  const need need = need_of(constraint);
  *rest = *whole;
  rest->is_unlisted = false;
  if (need == NEEDS_FAILING_VALUES) TRY(list_failing(&asked, rest));
  *is_done = need != NEEDS_NO_VALUES && rest->value_count == 0;
  return need == NEEDS_A_COUNT ? check_number(&asked) : SHACL_OK;
}

shacl_status unlisted_verdict(checker *checker, const visit *whole, bool *conforms) {
  shacl_status status = SHACL_OK;
  for (size_t i = 0; status == SHACL_OK && i < whole->shape->constraints.count; ++i) {
    const constraint *constraint = &whole->shape->constraints.items[i];
    if (constraint->level & checker->allowed) continue;
    visit rest;
    bool is_done = false;
    status = check_unlisted(checker, whole, constraint, &rest, &is_done);
    if (status == SHACL_OK && !is_done) status = check_constraint(checker, &rest, constraint);
  }
  *conforms = status == SHACL_OK;
  return stop_is_ok(status);
}
