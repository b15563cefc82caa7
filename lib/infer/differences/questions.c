/* Whether an edge follows from a path of other edges.
 * The potentials are a solution, so an edge that they break does not follow. One that they only just meet
 * needs a path without slack, which the components of such edges mostly decide. The rest takes a search. */
#include "base/sort.h"
#include "infer/differences/system.h"

/* The edges that searches may follow: so many for each question, and so many to share, about a second's
 * worth. Without a limit, many questions about one long chain would take quadratic time. */
enum { FIRST_TURN = 64, OWN_STEPS = 640, SHARED_STEPS = 16000000 };

static bool is_tight(const difference_system *system, uint32_t from, uint32_t to, uint32_t gap) {
  return !amount_is_positive(slack_of(system, from, to, gap));
}

static bool is_any(const difference_system *system, uint32_t from, uint32_t to, uint32_t gap) {
  (void)system, (void)from, (void)to, (void)gap;
  return true;
}

/* One end often has little beyond it where the other has a whole chain, so they take ever longer turns. */
static shacl_status search_both_ways(path_search searches[2], const edge *question, uint64_t steps,
                                     search_result *result, uint32_t *proof) {
  *result = OUT_OF_STEPS;
  for (uint64_t turn = FIRST_TURN; *result == OUT_OF_STEPS && turn <= steps / 2;
       steps -= 2 * turn, turn *= 4) {
    TRY(search_for(&searches[FORWARD], question, turn, result, proof));
    if (*result == OUT_OF_STEPS) TRY(search_for(&searches[BACKWARD], question, turn, result, proof));
  }
  return SHACL_OK;
}

typedef struct {
  difference_system *system;
  path_search *searches;
  uint32_t *components; /* of the tight edges. Within one, all differences are fixed. */
  id_vec open;          /* the questions that need a search, by their `from` */
} answering;

static shacl_status entail(difference_system *system, const edge *question, uint32_t proof) {
  system->answered[question - system->questions.items] = true;
  return VEC_PUSH(system->task->heap, &system->outcomes,
                  (outcome){ENTAILED, question->row, .proof = {proof}});
}

static bool is_fixed(const answering *answering, const edge *question) {
  return answering->components[question->end[FORWARD]] == answering->components[question->end[BACKWARD]];
}

static shacl_status sift(answering *answering, uint32_t number) {
  difference_system *system = answering->system;
  const edge *question = &system->questions.items[number];
  const uint32_t from = question->end[FORWARD], to = question->end[BACKWARD];
  const amount slack = slack_of(system, from, to, question->gap);
  if (system->answered[number] || amount_is_negative(slack) ||
      (answering->components[from] > answering->components[to] && !amount_is_positive(slack)))
    return task_tick(system->task);
  if (is_fixed(answering, question) && !system->proves) return entail(system, question, 0);
  return VEC_PUSH(system->task->heap, &answering->open, number);
}

static shacl_status answer_alone(const answering *answering, const edge *question) {
  difference_system *system = answering->system;
  const uint64_t steps =
      is_fixed(answering, question) ? UINT64_MAX : OWN_STEPS + SHARED_STEPS / system->questions.count;
  search_result result = NO_PATH;
  uint32_t proof = 0;
  TRY(search_both_ways(answering->searches, question, steps, &result, &proof));
  system->undecided += result == OUT_OF_STEPS;
  return result == PATH_FOUND ? entail(system, question, proof) : SHACL_OK;
}

/* Enough questions about one node repay a search of all that it reaches. */
static shacl_status answer_together(const answering *answering, const uint32_t *numbers, size_t count) {
  difference_system *system = answering->system;
  path_search *search = &answering->searches[FORWARD];
  search_reset(search);
  TRY(search_add_seed(search, system->questions.items[numbers[0]].end[FORWARD], (amount){0}, 0, 0));
  TRY(search_all(search));
  for (size_t i = 0; i < count; ++i) {
    const edge *question = &system->questions.items[numbers[i]];
    const path_end *path = &search->ends[question->end[BACKWARD]];
    if (path->state != UNREACHED && !amount_exceeds(gap_of(system, question), path->length))
      TRY(entail(system, question, path->proof));
  }
  return SHACL_OK;
}

static int compare_starts(void *questions, uint32_t left, uint32_t right) {
  const uint32_t one = ((const edge *)questions)[left].end[FORWARD];
  const uint32_t other = ((const edge *)questions)[right].end[FORWARD];
  return (one > other) - (one < other);
}

static shacl_status answer_all(answering *answering) {
  difference_system *system = answering->system;
  edge *questions = system->questions.items;
  const id_vec *open = &answering->open;
  components tight, all;
  TRY(find_components(system, is_tight, &tight));
  answering->components = tight.of_node;
  for (uint32_t i = 0; i < system->questions.count; ++i) TRY(sift(answering, i));
  if (open->count == 0) return SHACL_OK;
  TRY(find_components(system, is_any, &all));
  answering->searches[FORWARD].ranks = answering->searches[BACKWARD].ranks = all.of_node;
  TRY(sort_ids(system->task->heap, open->items, open->count, compare_starts, questions));
  for (size_t first = 0, end = 0; first < open->count; first = end) {
    while (end < open->count && compare_starts(questions, open->items[first], open->items[end]) == 0) ++end;
    const bool are_many = (end - first) * FIRST_TURN >= system->edges.count;
    if (are_many) TRY(answer_together(answering, open->items + first, end - first));
    for (size_t i = first; !are_many && i < end; ++i)
      TRY(answer_alone(answering, &questions[open->items[i]]));
  }
  return SHACL_OK;
}

shacl_status answer_questions(path_search searches[2]) {
  answering answering = {searches->system, searches};
  const shacl_status status = answer_all(&answering);
  VEC_FREE(&answering.open);
  return status;
}
