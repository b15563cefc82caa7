/* One axis: the bounds that its limits give to every node, and what those settle. */
#include "infer/differences/system.h"

static shacl_status spread_limits(const axis *axis, path_search *search) {
  const edge_vec *limits = &axis->limits[search->direction];
  search_reset(search);
  for (uint32_t i = 0; i < limits->count; ++i) {
    const edge *limit = &limits->items[i];
    uint32_t proof = 0;
    TRY(system_link(search->system, limit->row, &proof));
    TRY(search_add_seed(search, limit->end[!search->direction], gap_of(search->system, limit), i, proof));
  }
  return search_all(search);
}

/* By how much the lower bound of its node is too high for an upper limit. */
static amount excess_at(const path_search *forward, const edge *upper) {
  const path_end *bound = &forward->ends[upper->end[FORWARD]];
  return bound->state == UNREACHED ? (amount){0} : amount_add(bound->length, gap_of(forward->system, upper));
}

static shacl_status report_conflict(const axis *axis, const path_search *forward, const edge *upper) {
  difference_system *system = forward->system;
  heap *heap = system->task->heap;
  const path_end *at = &forward->ends[upper->end[FORWARD]];
  system->rows.count = 0;
  TRY(VEC_PUSH(heap, &system->rows, upper->row));
  for (; at->via != NOT_FOUND; at = &forward->ends[system->edges.items[at->via].end[FORWARD]])
    TRY(VEC_PUSH(heap, &system->rows, system->edges.items[at->via].row));
  TRY(VEC_PUSH(heap, &system->rows, axis->limits[FORWARD].items[at->seed].row));
  return system_add_conflict(system, upper->end[FORWARD], excess_at(forward, upper));
}

/* A lower limit that is too high is reported once, with the upper limit that it exceeds most. */
static shacl_status find_conflicts(const axis *axis, const path_search *forward) {
  const edge_vec *uppers = &axis->limits[BACKWARD];
  const size_t count = axis->limits[FORWARD].count;
  const edge **worst = arena_alloc(&forward->system->arena, count, sizeof(const edge *));
  if (!worst) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < uppers->count; ++i) {
    const amount excess = excess_at(forward, &uppers->items[i]);
    if (!amount_is_positive(excess)) continue;
    const edge **rival = &worst[forward->ends[uppers->items[i].end[FORWARD]].seed];
    if (!*rival || amount_exceeds(excess, excess_at(forward, *rival))) *rival = &uppers->items[i];
  }
  for (size_t i = 0; i < count; ++i) {
    if (worst[i]) TRY(report_conflict(axis, forward, worst[i]));
  }
  return SHACL_OK;
}

/* Of a node in a conflict anything would follow, so nothing is concluded. NULL then, or without a bound. */
static const path_end *bound_of(const path_search searches[2], direction direction, uint32_t node) {
  const path_end *own = &searches[direction].ends[node], *other = &searches[!direction].ends[node];
  if (own->state == UNREACHED) return NULL;
  return other->state != UNREACHED && amount_is_positive(amount_add(own->length, other->length)) ? NULL : own;
}

static shacl_status fill_window(const path_search searches[2], const edge *window, direction direction) {
  difference_system *system = searches->system;
  const path_end *bound = bound_of(searches, direction, window->end[BACKWARD]);
  if (!bound) return SHACL_OK;
  const outcome_kind kind = direction == FORWARD ? LOWER_BOUND : UPPER_BOUND;
  return VEC_PUSH(system->task->heap, &system->outcomes,
                  (outcome){kind, window->row, .amount = bound->length, .proof = {bound->proof}});
}

static shacl_status answer_by_bounds(const path_search searches[2], size_t number) {
  difference_system *system = searches->system;
  const edge *question = &system->questions.items[number];
  const path_end *upper = bound_of(searches, BACKWARD, question->end[FORWARD]);
  const path_end *lower = bound_of(searches, FORWARD, question->end[BACKWARD]);
  if (!upper || !lower || amount_exceeds(gap_of(system, question), amount_add(upper->length, lower->length)))
    return task_tick(system->task);
  system->answered[number] = true;
  return VEC_PUSH(system->task->heap, &system->outcomes,
                  (outcome){ENTAILED, question->row, .proof = {upper->proof, lower->proof}});
}

shacl_status check_axis(const axis *axis, path_search searches[2]) {
  const difference_system *system = searches->system;
  TRY(spread_limits(axis, &searches[FORWARD]));
  TRY(find_conflicts(axis, &searches[FORWARD]));
  if (axis->windows.count + system->questions.count == 0) return SHACL_OK;
  TRY(spread_limits(axis, &searches[BACKWARD]));
  for (size_t i = 0; i < axis->windows.count; ++i) {
    TRY(fill_window(searches, &axis->windows.items[i], FORWARD));
    TRY(fill_window(searches, &axis->windows.items[i], BACKWARD));
  }
  for (size_t i = 0; i < system->questions.count; ++i) {
    if (!system->answered[i]) TRY(answer_by_bounds(searches, i));
  }
  return SHACL_OK;
}
