/* Whether an edge follows from a path of other edges.
 * The potentials are a solution, so an edge that they break does not follow. One that they only just meet
 * needs a path without slack, which the components of such edges mostly decide. The rest takes a search. */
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

/* Kosaraju's algorithm, on the edges that pass. None of those leads to a lower number. */
static shacl_status number_components(difference_system *system, edge_test_fn *passes, uint32_t **out) {
  uint32_t *components = *out = arena_alloc(&system->arena, system->node_count, sizeof *components);
  const uint32_t *first = system->leaving[BACKWARD].first;
  uint32_t *order = NULL, *stack = arena_alloc(&system->arena, system->node_count, sizeof *stack);
  if (!stack || !components) return SHACL_NO_MEMORY;
  TRY(system_order_nodes(system, passes, &order));
  for (uint32_t place = 0, depth = 0; place < system->node_count; ++place) {
    if (components[order[place]] == 0) components[stack[depth++] = order[place]] = place + 1;
    while (depth > 0) {
      const uint32_t node = stack[--depth];
      for (uint32_t i = first[node]; i < first[node + 1]; ++i) {
        const arc arc = system->leaving[BACKWARD].arcs[i];
        TRY(task_tick(system->task));
        if (components[arc.beyond] == 0 && passes(system, arc.beyond, node, arc.gap) &&
            !system->dropped[arc.number])
          components[stack[depth++] = arc.beyond] = place + 1;
      }
    }
  }
  return SHACL_OK;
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

/* Within a component of tight edges, all differences are fixed. */
static shacl_status answer(path_search searches[2], const edge *question, const uint32_t *components) {
  difference_system *system = searches->system;
  const uint32_t from = components[question->end[FORWARD]], to = components[question->end[BACKWARD]];
  const amount slack = slack_of(system, question->end[FORWARD], question->end[BACKWARD], question->gap);
  if (amount_is_negative(slack) || (from > to && !amount_is_positive(slack))) return SHACL_OK;
  search_result result = PATH_FOUND;
  uint32_t proof = 0;
  const uint64_t steps = from == to ? UINT64_MAX : OWN_STEPS + SHARED_STEPS / system->questions.count;
  if (from != to || system->proves) TRY(search_both_ways(searches, question, steps, &result, &proof));
  system->undecided += result == OUT_OF_STEPS;
  if (result != PATH_FOUND) return SHACL_OK;
  return VEC_PUSH(system->task->heap, &system->outcomes,
                  (outcome){ENTAILED, question->row, .proof = {proof}});
}

shacl_status answer_questions(path_search searches[2]) {
  difference_system *system = searches->system;
  uint32_t *components = NULL, *ranks = NULL;
  TRY(number_components(system, is_tight, &components));
  TRY(number_components(system, is_any, &ranks));
  searches[FORWARD].ranks = searches[BACKWARD].ranks = ranks;
  for (size_t i = 0; i < system->questions.count; ++i) {
    if (!system->answered[i]) TRY(answer(searches, &system->questions.items[i], components));
  }
  return SHACL_OK;
}
