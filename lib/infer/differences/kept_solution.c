/* The potentials and answers of a kept system. Its functions return STATUS_STOP when they run out of steps.
 */
#include "infer/differences/kept_system.h"

/* The edges that one update may follow. Beyond them, a whole solve is no slower. */
enum { FREE_STEPS = 4096, STEPS_PER_EDGE = 8 };

static void enter_axis(kept_system *kept, uint32_t axis) {
  kept->rows.system.potentials = kept->potentials[axis].items;
  for (size_t i = 0; i < kept->limits.count; ++i)
    kept->dropped.items[kept->limits.items[i].edge] = kept->limits.items[i].axis != axis;
}

/* Moves the nodes that a search has reached just far enough for its seed to be at `start`. */
static void push_aside(const path_search *search, amount start) {
  amount *potentials = search->system->potentials;
  for (size_t i = 0; i < search->reached.count; ++i) {
    const uint32_t node = search->reached.items[i];
    const amount length = search->ends[node].length;
    const bool goes_up = search->direction == FORWARD;
    const amount bound = goes_up ? amount_add(start, length) : amount_subtract(start, length);
    if (amount_exceeds(bound, potentials[node]) == goes_up) potentials[node] = bound;
  }
}

/* ZERO goes as low as the upper limits allow. The lower ones then push the nodes up, but none beyond an upper
 * limit, as there is no conflict. */
static shacl_status meet_limits_of(kept_system *kept, uint32_t axis) {
  difference_system *system = &kept->rows.system;
  path_search *search = &kept->searches[FORWARD];
  amount *zero = &kept->potentials[axis].items[kept->zero];
  enter_axis(kept, axis);
  search_reset(search);
  for (size_t i = 0; i < kept->limits.count; ++i) {
    const edge *limit = &system->edges.items[kept->limits.items[i].edge];
    if (kept->limits.items[i].axis != axis) continue;
    kept->dropped.items[kept->limits.items[i].edge] = true;
    const amount least = amount_add(system->potentials[limit->end[FORWARD]], gap_of(system, limit));
    if (limit->end[FORWARD] == kept->zero) {
      TRY(search_add_seed(search, limit->end[BACKWARD], gap_of(system, limit), 0, 0));
    } else if (amount_exceeds(least, *zero)) {
      *zero = least;
    }
  }
  TRY(search_all(search));
  push_aside(search, *zero);
  return SHACL_OK;
}

shacl_status kept_meet_limits(kept_system *kept) {
  for (uint32_t axis = 0; axis < kept_axis_count(kept); ++axis) TRY(meet_limits_of(kept, axis));
  return SHACL_OK;
}

static shacl_status find_path(kept_system *kept, const uint32_t ends[2], amount length, two_way_result *out) {
  TRY(search_between(kept->searches, ends, length, &kept->steps_left, out));
  return out->result == OUT_OF_STEPS ? STATUS_STOP : SHACL_OK;
}

/* The edge closes a positive cycle if a path back is longer than its gap, negated. The nodes that could lie
 * on such a path are just those that are in its way. */
static shacl_status satisfy(kept_system *kept, const edge *added, bool *is_possible) {
  const difference_system *system = &kept->rows.system;
  const uint32_t from = added->end[FORWARD], to = added->end[BACKWARD];
  const amount gap = gap_of(system, added);
  if (!amount_is_negative(slack_of(system, from, to, added->gap))) return SHACL_OK;
  two_way_result back;
  TRY(find_path(kept, (uint32_t[]){to, from}, amount_subtract((amount){.steps = 1}, gap), &back));
  *is_possible = back.result == NO_PATH;
  const amount start = back.exhausted == FORWARD ? amount_add(system->potentials[from], gap)
                                                 : amount_subtract(system->potentials[to], gap);
  if (*is_possible) push_aside(&kept->searches[back.exhausted], start);
  return amount_fits(start) ? SHACL_OK : STATUS_STOP;
}

/* One at a time, as a search may follow only edges that are satisfied. */
static shacl_status satisfy_new_edges(kept_system *kept, uint32_t axis, uint32_t first_new,
                                      bool *is_possible) {
  const edge_vec *edges = &kept->rows.system.edges;
  bool *dropped = kept->dropped.items;
  size_t limit = kept->limits.count;
  while (limit > 0 && kept->limits.items[limit - 1].edge >= first_new) --limit;
  enter_axis(kept, axis);
  for (size_t i = first_new; i < edges->count; ++i) dropped[i] = true;
  for (size_t i = first_new; *is_possible && i < edges->count; ++i) {
    const bool is_limit = limit < kept->limits.count && kept->limits.items[limit].edge == i;
    if (is_limit && kept->limits.items[limit++].axis != axis) continue;
    TRY(satisfy(kept, &edges->items[i], is_possible));
    dropped[i] = false;
  }
  return SHACL_OK;
}

typedef struct {
  kept_system *kept;
  id_vec path; /* the nodes of the last answer's */
  id_set ring; /* those of a cycle without slack, whose differences are therefore those of the potentials */
} answering;

static shacl_status note_support(answering *answering, uint32_t meeting) {
  kept_system *kept = answering->kept;
  const difference_system *system = &kept->rows.system;
  for (direction way = FORWARD; way <= BACKWARD; ++way) {
    const path_end *ends = kept->searches[way].ends;
    for (uint32_t node = meeting;; node = system->edges.items[ends[node].via].end[way]) {
      TRY(VEC_PUSH(system->task->heap, &answering->path, node));
      if (ends[node].via == NOT_FOUND) break;
      kept->supports.items[ends[node].via] = true;
    }
  }
  return SHACL_OK;
}

/* Parts that just fill a whole form a ring, and each question about it would search all of them again. */
static shacl_status try_to_close_ring(answering *answering, const edge *question, amount length,
                                      uint64_t steps) {
  kept_system *kept = answering->kept;
  const uint32_t ends[] = {question->end[BACKWARD], question->end[FORWARD]};
  two_way_result back;
  TRY(search_between(kept->searches, ends, amount_negate(length), &steps, &back));
  if (back.result != PATH_FOUND) return SHACL_OK;
  TRY(note_support(answering, back.meeting));
  id_set_clear(&answering->ring);
  for (size_t i = 0; i < answering->path.count; ++i)
    TRY(id_set_add(kept->rows.system.task->heap, &answering->ring, answering->path.items[i]));
  return SHACL_OK;
}

/* The potentials satisfy the question. */
static shacl_status is_entailed(answering *answering, const edge *question, bool *is) {
  kept_system *kept = answering->kept;
  const uint64_t steps = kept->steps_left;
  *is = id_set_has(&answering->ring, question->end[FORWARD]) &&
        id_set_has(&answering->ring, question->end[BACKWARD]);
  if (*is) return SHACL_OK;
  two_way_result found;
  TRY(find_path(kept, question->end, gap_of(&kept->rows.system, question), &found));
  *is = found.result == PATH_FOUND;
  answering->path.count = 0;
  if (*is) TRY(note_support(answering, found.meeting));
  if (answering->path.count <= answering->ring.count) return SHACL_OK;
  const amount length = amount_add(kept->searches[FORWARD].ends[found.meeting].length,
                                   kept->searches[BACKWARD].ends[found.meeting].length);
  return try_to_close_ring(answering, question, length, (steps - kept->steps_left) / 2);
}

static shacl_status answer_from(answering *answering, size_t first) {
  kept_system *kept = answering->kept;
  const difference_system *system = &kept->rows.system;
  for (size_t i = first; i < system->questions.count; ++i) {
    const edge *question = &system->questions.items[i];
    bool is = false;
    if (kept->answers.items[i] == NOT_ENTAILED &&
        !amount_is_negative(slack_of(system, question->end[FORWARD], question->end[BACKWARD], question->gap)))
      TRY(is_entailed(answering, question, &is));
    if (is) kept->answers.items[i] = IS_ENTAILED;
  }
  return SHACL_OK;
}

static shacl_status answer_on_axis(kept_system *kept, uint32_t axis, size_t first) {
  answering answering = {kept};
  enter_axis(kept, axis);
  const shacl_status status = answer_from(&answering, first);
  VEC_FREE(&answering.path);
  id_set_free(&answering.ring);
  return status;
}

/* An answer can become "yes" only by a new edge, and "no" only by the loss of one that supported it. */
static shacl_status answer(kept_system *kept) {
  difference_system *system = &kept->rows.system;
  uint8_t *answers = kept->answers.items;
  const size_t first = kept->has_gained || kept->has_lost_support ? 0 : kept->first_new_question;
  if (kept->has_lost_support) memset(kept->supports.items, false, kept->supports.count);
  for (size_t i = 0; kept->has_lost_support && i < kept->answers.count; ++i) {
    if (answers[i] == IS_ENTAILED) answers[i] = NOT_ENTAILED;
  }
  for (uint32_t axis = 0; axis < kept_axis_count(kept); ++axis) TRY(answer_on_axis(kept, axis, first));
  kept->has_gained = kept->has_lost_support = false;
  kept->first_new_question = kept->answers.count;
  system->outcomes.count = 0;
  for (size_t i = 0; i < kept->answers.count; ++i) {
    if (answers[i] == IS_ENTAILED)
      TRY(VEC_PUSH(system->task->heap, &system->outcomes,
                   (outcome){ENTAILED, system->questions.items[i].row}));
  }
  return SHACL_OK;
}

static shacl_status solve(kept_system *kept, uint32_t first_new, kept_state *out) {
  bool is_possible = true;
  kept->has_gained |= first_new < kept->dropped.count;
  for (uint32_t axis = 0; is_possible && axis < kept_axis_count(kept); ++axis)
    TRY(satisfy_new_edges(kept, axis, first_new, &is_possible));
  if (is_possible) TRY(answer(kept));
  *out = is_possible ? IS_SOLVED : HAS_CONFLICT;
  return SHACL_OK;
}

shacl_status kept_solve(kept_system *kept, uint32_t first_new, kept_state *out) {
  *out = MUST_START_NEW;
  kept->steps_left = FREE_STEPS + (uint64_t)STEPS_PER_EDGE * kept->dropped.count;
  return stop_is_ok(solve(kept, first_new, out));
}
