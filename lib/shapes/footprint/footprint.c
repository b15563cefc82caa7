/* Traces the shapes and functions that a footprint reaches, one after another, so their depth takes no
 * stack. */
#include "shapes/extensions/remarks.h"
#include "shapes/footprint/tracer.h"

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

static shacl_status trace_rule(tracer *tracer, const unit *unit, uint32_t start) {
  const rule *rule = unit->rule;
  const query *query = rule->query->query;
  known_variable *known = trace_new_variables(tracer, query);
  if (!known) return SHACL_NO_MEMORY;
  uint32_t focus = start;
  if (unit->is_dealt) TRY(trace_anchored_state(tracer, &focus));
  for (size_t i = 0; i < rule->conditions.count; ++i)
    TRY(trace_call_of_shape(tracer, rule->conditions.items[i], focus));
  if (rule->is_default) {
    const term predicate = query->slots.items[query->template.items[0].predicate].constant;
    TRY(trace_step(tracer, (footprint_step){focus, ANY_NODE, .predicate = predicate}));
  }
  if (rule->parameters) trace_know_arguments(query, STANDARD_ARGUMENTS, rule->parameters, known);
  known[query->prebound.items[ARGUMENT_THIS]] =
      unit->is_dealt ? (known_variable){ANY_NODE, .is_fixed = true, .anchor = focus}
                     : (known_variable){focus, .is_fixed = true};
  known[query->prebound.items[ARGUMENT_CURRENT_SHAPE]] =
      (known_variable){ANY_NODE, .is_fixed = true, .constant = rule->shape->node};
  if (unit->pivot) known[unit->pivot - 1].state = start;
  return trace_query(tracer, query, known);
}

/* With the shapes' own rdfs:subClassOf, a way up the hierarchy may leave the data and come back to it. */
static shacl_status trace_hierarchy(tracer *tracer) {
  return trace_step(tracer, (footprint_step){ANY_NODE, ANY_NODE, .predicate = RDFS_SUB_CLASS_OF});
}

static shacl_status trace_remarks(tracer *tracer, const shacl_shapes *shapes) {
  for (size_t i = 0; i < shapes->remarks->unchecked.count; ++i) {
    const validator *validator = shapes->remarks->unchecked.items[i].constraint.validator;
    known_variable *known = trace_new_variables(tracer, validator->query->query);
    if (!known) return SHACL_NO_MEMORY;
    TRY(trace_query(tracer, validator->query->query, known));
  }
  return graph_table(&shapes->store->triples, RDFS_SUB_CLASS_OF) ? trace_hierarchy(tracer) : SHACL_OK;
}

static shacl_status trace_unit(tracer *tracer, const shacl_shapes *shapes, const unit *unit, uint32_t focus) {
  if (shapes->flags & SHACL_COMPILE_SUBCLASSES_IN_SHAPES) TRY(trace_hierarchy(tracer));
  switch (unit->kind) {
  case UNIT_SHAPE: return trace_call_of_shape(tracer, unit->shape, focus);
  case UNIT_RULE: return trace_rule(tracer, unit, focus);
  case UNIT_TARGET: return trace_target(tracer, unit->target, focus);
  case UNIT_REMARKS: break;
  }
  return trace_remarks(tracer, shapes);
}

/* Ends the section of the callee in hand. */
static shacl_status end_callee(tracer *tracer) {
  shared_footprint *shared = tracer->shared;
  ++tracer->traced;
  arena_rewind(&tracer->scratch, (arena_mark){0});
  if (!shared) return SHACL_OK;
  const footprint_section section = {(uint32_t)shared->all.steps.count, (uint32_t)shared->uses.count,
                                     shared->reads_graphs_of_data};
  shared->reads_graphs_of_data = false;
  return VEC_PUSH(tracer->task->heap, &shared->sections, section);
}

static shacl_status trace_callees(tracer *tracer) {
  while (tracer->traced < tracer->callees.count) {
    const callee next = tracer->callees.items[tracer->traced];
    TRY(next.shape ? trace_shape(tracer, next.shape, next.state) : trace_function(tracer, next));
    TRY(end_callee(tracer));
  }
  return SHACL_OK;
}

static shacl_status begin(tracer *tracer, task *task, footprint *out) {
  *tracer = (struct tracer){task, out, .keys.width = CALLEE_KEY_WIDTH, .scratch.heap = task->heap};
  *out = (footprint){0};
  for (uint32_t state = FOCUS_NODE; state != ANY_NODE;) TRY(trace_new_state(tracer, &state));
  return SHACL_OK;
}

static shacl_status finish(tracer *tracer, shacl_status status) {
  if (status == SHACL_OK) status = trace_callees(tracer);
  row_set_free(&tracer->keys);
  VEC_FREE(&tracer->callees);
  id_set_free(&tracer->anchored);
  arena_free(&tracer->scratch);
  return status;
}

shacl_status footprint_of_shapes(task *task, const shape_vec *shapes, footprint *out) {
  tracer tracer;
  shacl_status status = begin(&tracer, task, out);
  for (size_t i = 0; status == SHACL_OK && i < shapes->count; ++i)
    status = trace_call_of_shape(&tracer, shapes->items[i], FOCUS_NODE);
  return finish(&tracer, status);
}

static shacl_status trace_query_from(tracer *tracer, const query *query, slot focus) {
  known_variable *known = trace_new_variables(tracer, query);
  if (!known) return SHACL_NO_MEMORY;
  known[focus] = (known_variable){FOCUS_NODE, .is_fixed = focus < query->prebound.count};
  return trace_query(tracer, query, known);
}

shacl_status footprint_of_query(task *task, const query *query, slot focus, footprint *out) {
  tracer tracer;
  const shacl_status status = begin(&tracer, task, out);
  return finish(&tracer, status == SHACL_OK ? trace_query_from(&tracer, query, focus) : status);
}

shacl_status footprint_of_unit(task *task, const shacl_shapes *shapes, const unit *unit, footprint *out) {
  tracer tracer;
  const shacl_status status = begin(&tracer, task, out);
  return finish(&tracer, status == SHACL_OK ? trace_unit(&tracer, shapes, unit, FOCUS_NODE) : status);
}

/* A unit takes the place of a callee, under a key that no call has. */
static shacl_status trace_shared(tracer *tracer, const shacl_shapes *shapes, const unit *unit,
                                 uint32_t number) {
  heap *heap = tracer->task->heap;
  footprint_root root = {(uint32_t)tracer->traced};
  TRY(trace_new_state(tracer, &root.start));
  TRY(row_set_insert(heap, &tracer->keys, (uint32_t[CALLEE_KEY_WIDTH]){NOT_FOUND, number}, NULL));
  TRY(VEC_PUSH(heap, &tracer->callees, (callee){0}));
  TRY(VEC_PUSH(heap, &tracer->shared->roots, root));
  TRY(trace_unit(tracer, shapes, unit, root.start));
  TRY(end_callee(tracer));
  return trace_callees(tracer);
}

shacl_status footprint_of_units(task *task, const shacl_shapes *shapes, const unit_list *units,
                                shared_footprint *out) {
  tracer tracer;
  *out = (shared_footprint){0};
  shacl_status status = begin(&tracer, task, &out->all);
  tracer.shared = out;
  for (uint32_t i = 0; status == SHACL_OK && i < units->all.count; ++i)
    status = trace_shared(&tracer, shapes, &units->all.items[i], i);
  return finish(&tracer, status);
}

void shared_footprint_free(shared_footprint *shared) {
  footprint_free(&shared->all);
  VEC_FREE(&shared->sections);
  VEC_FREE(&shared->uses);
  VEC_FREE(&shared->roots);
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
  VEC_FREE(&footprint->closures);
  VEC_FREE(&footprint->first_arrival);
}
