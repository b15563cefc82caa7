/* What a constraint looked at, whether it found a violation or none. */
#include "explain/constraint_premises.h"
#include "validate/results/findings.h"

static shacl_status query_arguments(const check *check, term value, term **out) {
  const validator *validator = check->constraint->validator;
  const query *query = validator->query->query;
  term *arguments = *out = arena_alloc(&check->prover->scratch, query->prebound.count, sizeof *arguments);
  if (!arguments) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < query->prebound.count; ++i)
    arguments[i] = check->prover->run.map[validator->arguments[i]];
  const bool is_expression = check->constraint->kind == CONSTRAINT_EXPRESSION;
  const bool has_value =
      is_expression ? expression_has_value(check->constraint->validator->query) : query->form == QUERY_ASK;
  arguments[ARGUMENT_THIS] = is_expression && !has_value ? value : check->focus;
  if (has_value) arguments[query->prebound.count - 1] = value;
  return SHACL_OK;
}

static shacl_status cite_query_outcome(const check *check, term value, bool *answered) {
  term *arguments = NULL;
  const shape_query *query = check->constraint->validator->query;
  TRY(query_arguments(check, value, &arguments));
  TRY(cite_answer(check->prover, query, arguments, NULL, 0, answered));
  return *answered ? SHACL_OK : cite_no_solution(check->prover, query, arguments);
}

static shacl_status cite_validator(const check *check, term value) {
  return cite_query_outcome(check, value, &(bool){false});
}

static const struct {
  value_citer *each;
  set_citer *all;
} citers[CONSTRAINT_KINDS] = {
#define COMPONENT(name, parameter, iri, traits, expected, multiplicity, compile, check, cite, ...)           \
  {IF_OF_TYPE(value_citer, cite), IF_OF_TYPE(set_citer, cite)},
#include "shapes/components.def"
};

static shacl_status cite_about_value(const check *check, term value) {
  value_citer *cite = citers[check->constraint->kind].each;
  return cite ? cite(check, value) : SHACL_OK;
}

static shacl_status cite_deactivation(const check *check) {
  const shape_query *expression = check->constraint->deactivated_if;
  return expression ? cite_expression(check, expression, check->focus, NO_TERM) : SHACL_OK;
}

static shacl_status cite_constraint(const check *check, const term_vec *values) {
  TRY(cite_deactivation(check));
  if (citers[check->constraint->kind].all) return citers[check->constraint->kind].all(check, values, false);
  if (constraint_selects_faults(check->constraint)) return cite_validator(check, NO_TERM);
  for (size_t i = 0; i < values->count; ++i) {
    TRY(cite_value(check, values->items[i]));
    TRY(cite_about_value(check, values->items[i]));
  }
  return SHACL_OK;
}

static shacl_status cite_constraints(prover *prover, const shape *shape, term node) {
  term_vec values = {0};
  TRY(list_values(prover, shape, node, ALL_ENDS, &values));
  for (size_t i = 0; i < shape->constraints.count; ++i)
    TRY(cite_constraint(&(check){prover, shape, &shape->constraints.items[i], node}, &values));
  return SHACL_OK;
}

shacl_status cite_verdict(prover *prover, const shape *shape, term node) {
  const size_t cited = prover->verdicts.count;
  TRY(row_set_insert(prover->task->heap, &prover->verdicts, (uint32_t[]){node, shape->number}, NULL));
  if (prover->verdicts.count == cited || prover->depth >= MAX_CITED_DEPTH) return SHACL_OK;
  ++prover->depth;
  TRY(cite_constraints(prover, shape, node));
  --prover->depth;
  return SHACL_OK;
}

static shacl_status cite_types(prover *prover, term node) {
  static const path type = {PATH_PREDICATE, RDF_TYPE};
  term_vec types = {0};
  TRY(list_ends(prover, node, &type, &types));
  for (size_t i = 0; i < types.count; ++i) TRY(cite_route(prover, node, &type, types.items[i], NULL));
  return cite_no_more_ends(prover, node, &type, types.count);
}

static shacl_status cite_closed(const check *check, const term_vec *values, const shacl_result *result) {
  bool found = false;
  for (size_t i = 0; !found && i < values->count; ++i) {
    TRY(cite_triple(check->prover, (triple){values->items[i], result->source->path_node, result->value},
                    &found));
    if (found) TRY(cite_value(check, values->items[i]));
    if (found && check->constraint->types) TRY(cite_types(check->prover, values->items[i]));
  }
  return SHACL_OK;
}

static shacl_status cite_selected(const check *check, const shacl_result *result, bool *found) {
  const validator *validator = check->constraint->validator;
  wanted_binding *wanted =
      arena_alloc(&check->prover->scratch, validator->reported.count + 1, sizeof *wanted);
  if (!wanted) return SHACL_NO_MEMORY;
  size_t count = 0;
  /* The pre-bound variables come first. They are given again, and a blank shape has another id in each run.
   */
  for (size_t i = validator->query->query->prebound.count;
       result->extras->reported && i < validator->reported.count; ++i)
    wanted[count++] = (wanted_binding){validator->reported.items[i], result->extras->reported[i]};
  if (validator->value != NO_SLOT && result->value && result->value != result->focus)
    wanted[count++] = (wanted_binding){validator->value, result->value};
  term *arguments = NULL;
  TRY(query_arguments(check, NO_TERM, &arguments));
  return cite_answer(check->prover, validator->query, arguments, wanted, count, found);
}

/* That the shape applies to the node at all. */
static shacl_status cite_guard(prover *prover, const shape *shape, term focus) {
  const check check = {prover, shape, shape->constraints.items, focus};
  return check.constraint->kind == CONSTRAINT_CONDITION ? cite_conditions(&check, NULL, false) : SHACL_OK;
}

static shacl_status cite_violation(prover *prover, const shacl_result *result, bool *found) {
  const check check = {prover, result->source->compiled_shape, result->source->compiled_constraint,
                       result->focus};
  *found = true;
  TRY(cite_guard(prover, check.shape, check.focus));
  TRY(cite_deactivation(&check));
  if (constraint_selects_faults(check.constraint)) return cite_selected(&check, result, found);
  term_vec values = {0};
  const bool is_closed = check.constraint->kind == CONSTRAINT_CLOSED;
  if (!result->value || is_closed)
    TRY(list_values(prover, check.shape, result->focus, enough_values(check.constraint), &values));
  if (is_closed) return cite_closed(&check, &values, result);
  if (citers[check.constraint->kind].all) return citers[check.constraint->kind].all(&check, &values, true);
  TRY(cite_value(&check, result->value));
  const uint32_t causes = constraint_is(check.constraint, NESTS) ? result->extras->detail_count : 0;
  for (uint32_t i = 0; i < causes; ++i)
    TRY(cite_violation(prover, &result->extras->details[i], &(bool){false}));
  return causes > 0 && check.constraint->kind != CONSTRAINT_XONE ? SHACL_OK
                                                                 : cite_about_value(&check, result->value);
}

static bool has_property(const shape *parent, const shape *property) {
  for (size_t i = 0; i < parent->constraints.count; ++i) {
    const constraint *constraint = &parent->constraints.items[i];
    if (constraint->kind == CONSTRAINT_PROPERTY && constraint->shapes.items[0] == property) return true;
  }
  return false;
}

static bool leads_to(const shape *targeted, const shape *shape) {
  return targeted == shape || (!targeted->path && has_property(targeted, shape));
}

static shacl_status cite_named_shape(prover *prover, const shacl_result *result, bool *found) {
  const dictionary *terms = &prover->run.store->terms;
  triple_cursor cursor;
  TRY(graph_match(&prover->run.store->triples, result->focus, SH_SHAPE_PROPERTY, NO_TERM, &cursor));
  for (triple naming; !*found && cursor_next(&cursor, &naming);) {
    const shape *shape = shapes_find_named(prover->run.shapes, term_text(terms, naming.object));
    if (!shape || !leads_to(shape, result->source->compiled_shape)) continue;
    TRY(cite_triple(prover, naming, found));
    if (shape != result->source->compiled_shape) TRY(cite_guard(prover, shape, result->focus));
  }
  return SHACL_OK;
}

shacl_status cite_result(prover *prover, const shacl_result *result, bool *found) {
  checker_allow(prover->checker, result->report->allowed);
  TRY(cite_violation(prover, result, found));
  const shape_vec *targeted = &prover->run.shapes->targeted;
  bool is_target = false, has_targets = false;
  for (size_t i = 0; !is_target && i < targeted->count; ++i) {
    const shape *shape = targeted->items[i];
    if (!leads_to(shape, result->source->compiled_shape)) continue;
    has_targets = true;
    TRY(cite_target(prover, shape, result->focus, &is_target));
    if (is_target && shape != result->source->compiled_shape) TRY(cite_guard(prover, shape, result->focus));
  }
  if (!is_target) TRY(cite_named_shape(prover, result, &is_target));
  *found &= is_target || !has_targets;
  return SHACL_OK;
}
