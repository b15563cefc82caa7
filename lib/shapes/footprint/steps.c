/* Adds states and steps to a footprint. */
#include "shapes/footprint/tracer.h"

shacl_status trace_new_state(tracer *tracer, uint32_t *out) {
  *out = (uint32_t)tracer->made->first_arrival.count;
  return VEC_PUSH(tracer->task->heap, &tracer->made->first_arrival, 0);
}

shacl_status trace_step(tracer *tracer, footprint_step step) {
  footprint *made = tracer->made;
  step.is_global = step.source == ANY_NODE || id_set_has(&tracer->anchored, step.source);
  step.next_arrival = made->first_arrival.items[step.target];
  TRY(VEC_PUSH(tracer->task->heap, &made->steps, step));
  made->first_arrival.items[step.target] = (uint32_t)made->steps.count;
  return task_tick(tracer->task);
}

shacl_status trace_free_step(tracer *tracer, uint32_t source, uint32_t target) {
  return target == ANY_NODE ? SHACL_OK
                            : trace_step(tracer, (footprint_step){source, target, .is_free = true});
}

shacl_status trace_anchored_state(tracer *tracer, uint32_t *out) {
  TRY(trace_new_state(tracer, out));
  return id_set_add(tracer->task->heap, &tracer->anchored, *out);
}

shacl_status trace_state_after(tracer *tracer, uint32_t source, uint32_t *out) {
  *out = ANY_NODE;
  if (source == ANY_NODE) return SHACL_OK;
  return id_set_has(&tracer->anchored, source) ? trace_anchored_state(tracer, out)
                                               : trace_new_state(tracer, out);
}

shacl_status trace_constant(tracer *tracer, term constant, uint32_t *state) {
  if (*state == ANY_NODE) TRY(trace_anchored_state(tracer, state));
  return trace_step(tracer, (footprint_step){ANY_NODE, *state, .is_free = true, .near_end = constant});
}

shacl_status trace_step_onward(tracer *tracer, footprint_step step, uint32_t *end) {
  TRY(step.near_end || step.predicates_in ? trace_anchored_state(tracer, end)
                                          : trace_state_after(tracer, step.source, end));
  step.target = *end;
  return trace_step(tracer, step);
}

static shacl_status trace_loop(tracer *tracer, const path *path, side from, uint32_t source, uint32_t *end) {
  uint32_t entry = ANY_NODE;
  TRY(trace_state_after(tracer, source, &entry));
  TRY(trace_free_step(tracer, source, entry));
  TRY(trace_path(tracer, path->parts.items[0], from, entry, end));
  TRY(trace_free_step(tracer, *end, entry));
  if (path->kind == PATH_ZERO_OR_MORE) *end = entry;
  return SHACL_OK;
}

static shacl_status trace_choice(tracer *tracer, const path *path, side from, uint32_t source,
                                 uint32_t *end) {
  TRY(trace_state_after(tracer, source, end));
  for (size_t i = 0; i < path->parts.count; ++i) {
    uint32_t reached = ANY_NODE;
    TRY(trace_path(tracer, path->parts.items[i], from, source, &reached));
    TRY(trace_free_step(tracer, reached, *end));
  }
  return path->kind == PATH_ZERO_OR_ONE ? trace_free_step(tracer, source, *end) : SHACL_OK;
}

shacl_status trace_path(tracer *tracer, const path *path, side from, uint32_t source, uint32_t *end) {
  const size_t count = path->parts.count;
  switch (path->kind) {
  case PATH_PREDICATE:
    return trace_step_onward(tracer, (footprint_step){source, .from = from, .predicate = path->predicate},
                             end);
  case PATH_NEGATED: return trace_step_onward(tracer, (footprint_step){source, .from = from}, end);
  case PATH_INVERSE: return trace_path(tracer, path->parts.items[0], other_side(from), source, end);
  case PATH_ZERO_OR_MORE:
  case PATH_ONE_OR_MORE: return trace_loop(tracer, path, from, source, end);
  case PATH_ZERO_OR_ONE:
  case PATH_ALTERNATIVE: return trace_choice(tracer, path, from, source, end);
  case PATH_SEQUENCE: break;
  }
  *end = source;
  for (size_t i = 0; i < count; ++i)
    TRY(trace_path(tracer, path->parts.items[from == SUBJECT ? i : count - 1 - i], from, *end, end));
  return SHACL_OK;
}

shacl_status trace_everything(tracer *tracer) {
  return trace_step(tracer, (footprint_step){ANY_NODE, ANY_NODE});
}

/* `number` is that of the shape, or of the function's body. */
static shacl_status find_callee(tracer *tracer, callee wanted, uint32_t number, size_t state_count,
                                uint32_t *first_state) {
  const uint32_t key[CALLEE_KEY_WIDTH] = {wanted.function != NULL, number, wanted.joined};
  uint32_t position = 0;
  TRY(row_set_insert(tracer->task->heap, &tracer->keys, key, &position));
  if (position == tracer->callees.count) {
    wanted.state = state_count == 0 ? ANY_NODE : (uint32_t)tracer->made->first_arrival.count;
    TRY(VEC_PUSH(tracer->task->heap, &tracer->callees, wanted));
    for (size_t i = 0; i < state_count; ++i) TRY(trace_new_state(tracer, first_state));
  }
  *first_state = tracer->callees.items[position].state;
  return tracer->shared ? VEC_PUSH(tracer->task->heap, &tracer->shared->uses, position) : SHACL_OK;
}

shacl_status trace_call_of_shape(tracer *tracer, const shape *shape, uint32_t source) {
  uint32_t entry = ANY_NODE;
  const bool is_joined = source != ANY_NODE;
  TRY(find_callee(tracer, (callee){.shape = shape, .joined = is_joined}, shape->number, is_joined, &entry));
  return trace_free_step(tracer, source, entry);
}

shacl_status trace_call_of_function(tracer *tracer, const function *function, const uint32_t *sources) {
  if (function->kind == FUNCTION_HOST || function->kind == FUNCTION_FAIL) return SHACL_OK;
  if (function->kind == FUNCTION_CONFORMS) return trace_call_of_shape(tracer, function->shape, sources[0]);
  if (function->kind != FUNCTION_SPARQL || !function->body) return trace_everything(tracer);
  callee wanted = {.function = function};
  uint32_t count = 0, first_state = ANY_NODE;
  for (uint32_t i = 0; i < MOST_JOINED_ARGUMENTS; ++i) {
    if (sources[i] == ANY_NODE) continue;
    wanted.joined |= 1U << i;
    count = i + 1;
  }
  TRY(find_callee(tracer, wanted, function->body->number, count, &first_state));
  for (uint32_t i = 0; i < count; ++i) {
    if (sources[i] != ANY_NODE) TRY(trace_free_step(tracer, sources[i], first_state + i));
  }
  return SHACL_OK;
}
