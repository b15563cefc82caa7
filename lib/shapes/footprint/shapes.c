/* The footprint of a shape, without those of the shapes and functions that it calls. */
#include "shapes/footprint/tracer.h"

static shacl_status trace_class(tracer *tracer, uint32_t values) {
  uint32_t classes = ANY_NODE;
  TRY(trace_step_onward(tracer, (footprint_step){values, .predicate = RDF_TYPE}, &classes));
  return trace_step(tracer, (footprint_step){classes, classes, .predicate = RDFS_SUB_CLASS_OF});
}

static shacl_status trace_validator(tracer *tracer, const constraint *constraint, uint32_t focus,
                                    uint32_t values) {
  const query *query = constraint->validator->query->query;
  known_variable *known = trace_new_variables(tracer, query);
  if (!known) return SHACL_NO_MEMORY;
  trace_know_arguments(query, 0, constraint->validator->arguments, known);
  const bool is_expression = constraint->kind == CONSTRAINT_EXPRESSION;
  const bool has_value =
      is_expression ? expression_has_value(constraint->validator->query) : query->form == QUERY_ASK;
  known[query->prebound.items[ARGUMENT_THIS]] =
      (known_variable){is_expression && !has_value ? values : focus, .is_fixed = true};
  if (has_value)
    known[query->prebound.items[query->prebound.count - 1]] = (known_variable){values, .is_fixed = true};
  return trace_query(tracer, query, known);
}

/* `expression` may be NULL. Unless `into` is, `*into` gains the expression's nodes. */
static shacl_status trace_node_expression(tracer *tracer, const shape_query *expression, uint32_t focus,
                                          uint32_t *into) {
  if (!expression) return SHACL_OK;
  const query *query = expression->query;
  known_variable *known = trace_new_variables(tracer, query);
  if (!known) return SHACL_NO_MEMORY;
  known[query->prebound.items[ARGUMENT_THIS]] = (known_variable){focus, .is_fixed = true};
  TRY(trace_query(tracer, query, known));
  if (!into || *into == ANY_NODE) return SHACL_OK;
  const known_variable *result = &known[expression->result];
  const term constant = known_constant(query, known, expression->result);
  if (result->state != ANY_NODE) return trace_free_step(tracer, result->state, *into);
  if (constant) return trace_constant(tracer, constant, into);
  if (result->anchor) return trace_free_step(tracer, result->anchor, *into);
  *into = ANY_NODE;
  return SHACL_OK;
}

static shacl_status trace_nested_shapes(tracer *tracer, const constraint *constraint, uint32_t nodes) {
  for (size_t i = 0; i < constraint->shapes.count; ++i)
    TRY(trace_call_of_shape(tracer, constraint->shapes.items[i], nodes));
  return SHACL_OK;
}

static shacl_status trace_list(tracer *tracer, const constraint *constraint, uint32_t heads) {
  uint32_t cells = ANY_NODE, members = ANY_NODE;
  TRY(trace_state_after(tracer, heads, &cells));
  TRY(trace_free_step(tracer, heads, cells));
  TRY(trace_step(tracer, (footprint_step){cells, cells, .predicate = RDF_REST}));
  TRY(trace_step_onward(tracer, (footprint_step){cells, .predicate = RDF_FIRST}, &members));
  return trace_nested_shapes(tracer, constraint, members);
}

/* No step leads from a node to the triple terms that have it, so this is global. */
static shacl_status trace_reifiers(tracer *tracer, const constraint *constraint) {
  TRY(trace_step(tracer, (footprint_step){ANY_NODE, ANY_NODE, .predicate = RDF_REIFIES}));
  return trace_nested_shapes(tracer, constraint, ANY_NODE);
}

static shacl_status trace_target_query(tracer *tracer, const target *target, uint32_t nodes) {
  const query *query = target->query->query;
  known_variable *known = trace_new_variables(tracer, query);
  if (!known) return SHACL_NO_MEMORY;
  trace_know_arguments(query, 0, target->arguments, known);
  if (target_is_testable(target)) known[target->query->result].state = nodes;
  return trace_query(tracer, query, known);
}

shacl_status trace_target(tracer *tracer, const target *target, uint32_t nodes) {
  footprint_step step = {nodes, ANY_NODE, .predicate = target->value};
  switch (target->kind) {
  case TARGET_NODE: return SHACL_OK;
  case TARGET_CLASS: return trace_class(tracer, nodes);
  case TARGET_WHERE: return trace_call_of_shape(tracer, target->where, nodes);
  case TARGET_SPARQL: return trace_target_query(tracer, target, nodes);
  case TARGET_OBJECTS_OF: step.from = OBJECT; break;
  case TARGET_SHAPE: step.predicate = SH_SHAPE_PROPERTY; break;
  case TARGET_SUBJECTS_OF: break;
  }
  return trace_step(tracer, step);
}

/* Only a node that shares some value can have the same ones. It counts if it is a target of the shape. */
static shacl_status trace_unique_values(tracer *tracer, const shape *shape, const constraint *constraint,
                                        uint32_t values) {
  uint32_t others = ANY_NODE;
  TRY(trace_state_after(tracer, values, &others));
  for (size_t i = 0; i < constraint->members.count; ++i) {
    const term property = constraint->members.items[i];
    uint32_t keys = ANY_NODE;
    TRY(trace_step_onward(tracer, (footprint_step){values, .predicate = property}, &keys));
    TRY(trace_step(tracer, (footprint_step){keys, others, .from = OBJECT, .predicate = property}));
    TRY(trace_step(tracer, (footprint_step){others, ANY_NODE, .predicate = property}));
  }
  for (size_t i = 0; i < shape->targets.count; ++i)
    TRY(trace_target(tracer, &shape->targets.items[i], others));
  return trace_target(tracer, &(target){TARGET_SHAPE}, others);
}

static shacl_status trace_constraint(tracer *tracer, const shape *shape, const constraint *constraint,
                                     uint32_t focus, uint32_t values) {
  switch (constraint->kind) {
  case CONSTRAINT_MIN_COUNT:
  case CONSTRAINT_MAX_COUNT:
  case CONSTRAINT_NODE_KIND:
  case CONSTRAINT_DATATYPE:
  case CONSTRAINT_HAS_VALUE:
  case CONSTRAINT_IN:
  case CONSTRAINT_MIN_EXCLUSIVE:
  case CONSTRAINT_MIN_INCLUSIVE:
  case CONSTRAINT_MAX_EXCLUSIVE:
  case CONSTRAINT_MAX_INCLUSIVE:
  case CONSTRAINT_MIN_LENGTH:
  case CONSTRAINT_MAX_LENGTH:
  case CONSTRAINT_LANGUAGE_IN:
  case CONSTRAINT_UNIQUE_LANG:
  case CONSTRAINT_SINGLE_LINE:
  case CONSTRAINT_PATTERN: return SHACL_OK;
  case CONSTRAINT_CLASS: return trace_class(tracer, values);
  case CONSTRAINT_EQUALS:
  case CONSTRAINT_DISJOINT:
  case CONSTRAINT_LESS_THAN:
  case CONSTRAINT_LESS_THAN_OR_EQUALS:
  case CONSTRAINT_SUBSET_OF:
    return trace_path(tracer, constraint->path, SUBJECT, focus, &(uint32_t){ANY_NODE});
  case CONSTRAINT_CLOSED: return trace_step(tracer, (footprint_step){values, ANY_NODE});
  case CONSTRAINT_ROOT_CLASS:
    return trace_path(tracer, constraint->path, SUBJECT, values, &(uint32_t){ANY_NODE});
  case CONSTRAINT_MIN_LIST_LENGTH:
  case CONSTRAINT_MAX_LIST_LENGTH:
  case CONSTRAINT_UNIQUE_MEMBERS:
  case CONSTRAINT_MEMBER_SHAPE: return trace_list(tracer, constraint, values);
  case CONSTRAINT_REIFICATION_REQUIRED:
  case CONSTRAINT_REIFIER_SHAPE: return trace_reifiers(tracer, constraint);
  case CONSTRAINT_UNIQUE_VALUES_FOR: return trace_unique_values(tracer, shape, constraint, values);
  case CONSTRAINT_CONDITION:
  case CONSTRAINT_NODE_BY_EXPRESSION: {
    const uint32_t nodes = constraint->kind == CONSTRAINT_CONDITION ? focus : values;
    TRY(trace_node_expression(tracer, constraint->expression, nodes, NULL));
    return trace_nested_shapes(tracer, constraint, nodes);
  }
  case CONSTRAINT_EXPRESSION:
  case CONSTRAINT_SPARQL:
  case CONSTRAINT_CUSTOM: return trace_validator(tracer, constraint, focus, values);
  default:
    return constraint_is(constraint, NESTS) ? trace_nested_shapes(tracer, constraint, values)
                                            : trace_everything(tracer);
  }
}

shacl_status trace_shape(tracer *tracer, const shape *shape, uint32_t focus) {
  uint32_t values = focus;
  if (shape->path) TRY(trace_path(tracer, shape->path, SUBJECT, focus, &values));
  TRY(trace_node_expression(tracer, shape->values, focus, &values));
  TRY(trace_node_expression(tracer, shape->default_value, focus, &values));
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    TRY(trace_node_expression(tracer, shape->constraints.items[i].deactivated_if, focus, NULL));
    TRY(trace_constraint(tracer, shape, &shape->constraints.items[i], focus, values));
  }
  return SHACL_OK;
}
