/* Whether an edge follows from a path of other edges.
 * The potentials are a solution, so an edge that they break does not follow. One that they only just meet
 * needs a path without slack, which the components of such edges mostly decide. The rest takes a search. */
#include "infer/differences/system.h"

/* The edges that searches may follow: so many for each question, and so many to share, about a second's
 * worth. Without a limit, many questions about one long chain would take quadratic time. */
enum { OWN_STEPS = 256, SHARED_STEPS = 16000000 };

static bool is_tight(const difference_system *system, const edge *edge) {
  return !amount_is_positive(slack_of(system, edge));
}

/* Kosaraju's algorithm. A tight edge never leads to a lower number, and within a component all differences
 * are fixed. */
static shacl_status number_components(difference_system *system, uint32_t *components) {
  const uint32_t *first = system->leaving[BACKWARD].first;
  uint32_t *order = NULL, *stack = arena_alloc(&system->arena, system->node_count, sizeof *stack);
  if (!stack) return SHACL_NO_MEMORY;
  TRY(system_order_nodes(system, is_tight, &order));
  for (uint32_t place = 0, depth = 0; place < system->node_count; ++place) {
    if (components[order[place]] == 0) components[stack[depth++] = order[place]] = place + 1;
    while (depth > 0) {
      const uint32_t node = stack[--depth];
      for (uint32_t i = first[node]; i < first[node + 1]; ++i) {
        const uint32_t number = system->leaving[BACKWARD].edges[i];
        const edge *edge = &system->edges.items[number];
        TRY(task_tick(system->task));
        if (components[edge->end[FORWARD]] == 0 && !system->dropped[number] && is_tight(system, edge))
          components[stack[depth++] = edge->end[FORWARD]] = place + 1;
      }
    }
  }
  return SHACL_OK;
}

static shacl_status answer(path_search *search, const edge *question, const uint32_t *components) {
  difference_system *system = search->system;
  const uint32_t from = components[question->end[FORWARD]], to = components[question->end[BACKWARD]];
  if (amount_is_negative(slack_of(system, question)) || (from > to && is_tight(system, question)))
    return SHACL_OK;
  search_result result = PATH_FOUND;
  uint32_t proof = 0;
  const uint64_t steps = from == to ? UINT64_MAX : OWN_STEPS + SHARED_STEPS / system->questions.count;
  if (from != to || system->proves) TRY(search_for(search, question, steps, &result, &proof));
  system->undecided += result == OUT_OF_STEPS;
  if (result != PATH_FOUND) return SHACL_OK;
  return VEC_PUSH(system->task->heap, &system->outcomes,
                  (outcome){ENTAILED, question->row, .proof = {proof}});
}

shacl_status answer_questions(path_search *search) {
  difference_system *system = search->system;
  uint32_t *components = arena_alloc(&system->arena, system->node_count, sizeof *components);
  if (!components) return SHACL_NO_MEMORY;
  TRY(number_components(system, components));
  for (size_t i = 0; i < system->questions.count; ++i) {
    if (!system->answered[i]) TRY(answer(search, &system->questions.items[i], components));
  }
  return SHACL_OK;
}
