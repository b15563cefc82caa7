/* Unites footprints, so that one walk serves many shapes. A thousand shapes that check the class of a value
 * of ex:part then share one step along ex:part, and one along rdf:type.
 *
 * States start in one class, which is split until the same steps lead to all the states of each. Making any
 * two states one only enlarges a footprint, so it is safe to stop splitting early. */
#include "shapes/footprint/tracer.h"

enum { MOST_SPLITS = 32, STEP_CELLS = 8 };

typedef struct {
  task *task;
  VEC(footprint_step) steps; /* of all parts, whose states are numbered apart */
  VEC(footprint_closure) closures;
  uint32_t state_count;
  uint32_t *classes;    /* by state */
  uint64_t *signatures; /* by state: the sum of the hashes of the different steps that lead to it */
  row_set seen;
} uniter;

static shacl_status add_part(uniter *uniter, const footprint *part) {
  const uint32_t shift = uniter->state_count - (ANY_NODE + 1);
  for (size_t i = 0; i < part->steps.count; ++i) {
    footprint_step step = part->steps.items[i];
    step.source += step.source > ANY_NODE ? shift : 0;
    step.target += step.target > ANY_NODE ? shift : 0;
    step.far += step.far > ANY_NODE ? shift : 0;
    TRY(VEC_PUSH(uniter->task->heap, &uniter->steps, step));
  }
  for (size_t i = 0; i < part->closures.count; ++i) {
    footprint_closure closure = part->closures.items[i];
    uint32_t *const states[] = {&closure.near, &closure.loop, &closure.far};
    for (size_t k = 0; k < COUNT_OF(states); ++k) *states[k] += *states[k] > ANY_NODE ? shift : 0;
    TRY(VEC_PUSH(uniter->task->heap, &uniter->closures, closure));
  }
  uniter->state_count += (uint32_t)part->first_arrival.count - (ANY_NODE + 1);
  return task_tick(uniter->task);
}

/* Notes a step from a class to `target`. `*hash` is 0 if it was noted before. */
static shacl_status note_step(uniter *uniter, const footprint_step *step, uint32_t target, uint64_t *hash) {
  const uint32_t cells[STEP_CELLS] = {target,
                                      uniter->classes[step->source],
                                      step->is_free + 2U * step->is_of_closure,
                                      step->from,
                                      step->predicate,
                                      step->far_end,
                                      step->near_end,
                                      step->has_far ? uniter->classes[step->far] : ANY_NODE};
  const size_t known = uniter->seen.count;
  TRY(row_set_insert(uniter->task->heap, &uniter->seen, cells, NULL));
  const span label = {(const char *)&cells[1], sizeof cells - sizeof *cells};
  *hash = uniter->seen.count > known ? hash_span(label) | 1U : 0;
  return task_tick(uniter->task);
}

static shacl_status split(uniter *uniter, size_t *class_count) {
  memset(uniter->signatures, 0, uniter->state_count * sizeof *uniter->signatures);
  row_set_clear(&uniter->seen);
  for (size_t i = 0; i < uniter->steps.count; ++i) {
    uint64_t hash = 0;
    TRY(note_step(uniter, &uniter->steps.items[i], uniter->steps.items[i].target, &hash));
    uniter->signatures[uniter->steps.items[i].target] += hash;
  }
  row_set_clear(&uniter->seen);
  for (uint32_t state = 0; state < uniter->state_count; ++state) {
    const uint64_t signature = uniter->signatures[state];
    const uint32_t cells[STEP_CELLS] = {uniter->classes[state], (uint32_t)signature, signature >> 32};
    TRY(row_set_insert(uniter->task->heap, &uniter->seen, cells, &uniter->classes[state]));
  }
  *class_count = uniter->seen.count;
  return SHACL_OK;
}

static shacl_status write_classes(uniter *uniter, size_t class_count, footprint *out) {
  tracer tracer = {uniter->task, out};
  for (size_t i = 0; i < class_count; ++i) TRY(trace_new_state(&tracer, &(uint32_t){0}));
  row_set_clear(&uniter->seen);
  for (size_t i = 0; i < uniter->steps.count; ++i) {
    footprint_step step = uniter->steps.items[i];
    uint64_t hash = 0;
    TRY(note_step(uniter, &step, uniter->classes[step.target], &hash));
    step.source = uniter->classes[step.source];
    step.target = uniter->classes[step.target];
    step.far = uniter->classes[step.far];
    if (hash != 0) TRY(trace_step(&tracer, step));
  }
  for (size_t i = 0; i < uniter->closures.count; ++i) {
    footprint_closure closure = uniter->closures.items[i];
    uint32_t *const states[] = {&closure.near, &closure.loop, &closure.far};
    for (size_t k = 0; k < COUNT_OF(states); ++k) *states[k] = uniter->classes[*states[k]];
    TRY(VEC_PUSH(uniter->task->heap, &out->closures, closure));
  }
  return SHACL_OK;
}

static shacl_status unite(uniter *uniter, const footprint *parts, size_t count, footprint *out) {
  for (size_t i = 0; i < count; ++i) {
    TRY(add_part(uniter, &parts[i]));
    out->reads_clock |= parts[i].reads_clock;
    out->reads_graphs |= parts[i].reads_graphs;
  }
  uniter->classes = heap_alloc(uniter->task->heap, uniter->state_count, sizeof *uniter->classes);
  uniter->signatures = heap_alloc(uniter->task->heap, uniter->state_count, sizeof *uniter->signatures);
  if (!uniter->classes || !uniter->signatures) return SHACL_NO_MEMORY;
  for (uint32_t state = 0; state < uniter->state_count; ++state)
    uniter->classes[state] = state <= ANY_NODE ? state : ANY_NODE + 1;
  size_t class_count = 0;
  for (size_t before = SIZE_MAX, splits = 0; class_count != before && splits < MOST_SPLITS; ++splits) {
    before = class_count;
    TRY(split(uniter, &class_count));
  }
  return write_classes(uniter, class_count, out);
}

shacl_status footprint_unite(task *task, const footprint *parts, size_t count, footprint *out) {
  uniter uniter = {task, .state_count = ANY_NODE + 1, .seen.width = STEP_CELLS};
  *out = (footprint){0};
  const shacl_status status = unite(&uniter, parts, count, out);
  VEC_FREE(&uniter.steps);
  VEC_FREE(&uniter.closures);
  heap_free(uniter.classes);
  heap_free(uniter.signatures);
  row_set_free(&uniter.seen);
  return status;
}
