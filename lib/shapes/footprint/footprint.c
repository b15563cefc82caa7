/* Traces the shapes and functions that a footprint reaches, one after another, so their depth takes no
 * stack. */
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
  const bool is_expression = constraint->kind == CONSTRAINT_EXPRESSION;
  const bool has_value =
      is_expression ? expression_has_value(constraint->validator->query) : query->form == QUERY_ASK;
  known[query->prebound.items[ARGUMENT_THIS]] =
      (known_variable){is_expression && !has_value ? values : focus, .is_fixed = true};
  if (has_value)
    known[query->prebound.items[query->prebound.count - 1]] = (known_variable){values, .is_fixed = true};
  return trace_query(tracer, query, known);
}

/* `expression` may be NULL. Unless `into` is ANY_NODE, that state gains the expression's nodes. */
static shacl_status trace_node_expression(tracer *tracer, const shape_query *expression, uint32_t focus,
                                          uint32_t into) {
  if (!expression) return SHACL_OK;
  const query *query = expression->query;
  known_variable *known = trace_new_variables(tracer, query);
  if (!known) return SHACL_NO_MEMORY;
  known[query->prebound.items[ARGUMENT_THIS]] = (known_variable){focus, .is_fixed = true};
  TRY(trace_query(tracer, query, known));
  return trace_free_step(tracer, known[expression->result].state, into);
}

static shacl_status trace_nested_shapes(tracer *tracer, const constraint *constraint, uint32_t nodes) {
  for (size_t i = 0; i < constraint->shapes.count; ++i)
    TRY(trace_call_of_shape(tracer, constraint->shapes.items[i], nodes));
  return SHACL_OK;
}

static shacl_status trace_list(tracer *tracer, const constraint *constraint, uint32_t heads) {
  uint32_t cells = ANY_NODE, members = ANY_NODE;
  TRY(trace_new_state(tracer, &cells));
  TRY(trace_free_step(tracer, heads, cells));
  TRY(trace_step(tracer, (footprint_step){cells, cells, .predicate = RDF_REST}));
  TRY(trace_step_onward(tracer, (footprint_step){cells, .predicate = RDF_FIRST}, &members));
  return trace_nested_shapes(tracer, constraint, members);
}

static shacl_status trace_constraint(tracer *tracer, const constraint *constraint, uint32_t focus,
                                     uint32_t values) {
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
  case CONSTRAINT_CONDITION:
  case CONSTRAINT_NODE_BY_EXPRESSION: {
    const uint32_t nodes = constraint->kind == CONSTRAINT_CONDITION ? focus : values;
    TRY(trace_node_expression(tracer, constraint->expression, nodes, ANY_NODE));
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

static shacl_status trace_shape(tracer *tracer, const shape *shape, uint32_t focus) {
  uint32_t values = focus;
  if (shape->path) TRY(trace_path(tracer, shape->path, SUBJECT, focus, &values));
  TRY(trace_node_expression(tracer, shape->values, focus, values));
  TRY(trace_node_expression(tracer, shape->default_value, focus, values));
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    TRY(trace_node_expression(tracer, shape->constraints.items[i].deactivated_if, focus, ANY_NODE));
    TRY(trace_constraint(tracer, &shape->constraints.items[i], focus, values));
  }
  return SHACL_OK;
}

/* The body runs only if each argument that is not optional has a value. */
static shacl_status trace_function(tracer *tracer, callee called) {
  const query *query = called.function->body->query;
  known_variable *known = trace_new_variables(tracer, query);
  if (!known) return SHACL_NO_MEMORY;
  for (uint32_t i = 0; i + 1 < query->prebound.count; ++i) {
    const bool is_joined = i < MOST_JOINED_ARGUMENTS && (called.joined >> i & 1);
    known[query->prebound.items[i]] = (known_variable){
        is_joined ? called.state + i : ANY_NODE, .is_fixed = is_joined || !called.function->optional[i]};
  }
  return trace_query(tracer, query, known);
}

static shacl_status trace_callees(tracer *tracer) {
  for (size_t i = 0; i < tracer->callees.count; ++i) {
    const callee next = tracer->callees.items[i];
    arena_rewind(&tracer->scratch, (arena_mark){0});
    TRY(next.shape ? trace_shape(tracer, next.shape, next.state) : trace_function(tracer, next));
  }
  return SHACL_OK;
}

static shacl_status trace_roots(tracer *tracer, const shape_vec *shapes, const query *query, slot focus) {
  for (uint32_t state = FOCUS_NODE; state != ANY_NODE;) TRY(trace_new_state(tracer, &state));
  for (size_t i = 0; i < shapes->count; ++i) TRY(trace_call_of_shape(tracer, shapes->items[i], FOCUS_NODE));
  if (!query) return SHACL_OK;
  known_variable *known = trace_new_variables(tracer, query);
  if (!known) return SHACL_NO_MEMORY;
  known[focus] = (known_variable){FOCUS_NODE, .is_fixed = focus < query->prebound.count};
  return trace_query(tracer, query, known);
}

static shacl_status trace(task *task, const shape_vec *shapes, const query *query, slot focus,
                          footprint *out) {
  tracer tracer = {task, out, .scratch.heap = task->heap};
  *out = (footprint){0};
  shacl_status status = trace_roots(&tracer, shapes, query, focus);
  if (status == SHACL_OK) status = trace_callees(&tracer);
  row_set_free(&tracer.keys);
  VEC_FREE(&tracer.callees);
  arena_free(&tracer.scratch);
  return status;
}

shacl_status footprint_of_shapes(task *task, const shape_vec *shapes, footprint *out) {
  return trace(task, shapes, NULL, NO_SLOT, out);
}

shacl_status footprint_of_query(task *task, const query *query, slot focus, footprint *out) {
  return trace(task, &(shape_vec){0}, query, focus, out);
}

bool target_is_testable(const target *target) {
  return target->where ? shape_bounding_target(target->where, &(struct target){0})
                       : slot_is_pivot(target->query->query, target->query->result);
}

shacl_status footprint_of_target(task *task, const target *target, footprint *out) {
  const shape *where = target->where;
  TRY(where ? footprint_of_shapes(task, &(shape_vec){&where, 1}, out)
            : footprint_of_query(task, target->query->query, target->query->result, out));
  if (target_is_testable(target)) return SHACL_OK;
  for (size_t i = 0; i < out->steps.count; ++i) out->steps.items[i].source = ANY_NODE;
  return where ? trace_everything(&(tracer){task, out}) : SHACL_OK; /* any node of the graph may conform */
}

void footprint_free(footprint *footprint) {
  VEC_FREE(&footprint->steps);
  VEC_FREE(&footprint->first_arrival);
}
