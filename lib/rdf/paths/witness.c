/* A breadth-first search of (node, state) pairs. The pairs that free moves reach are queued at once, so the
 * queue is ordered by the number of triples used. */
#include "rdf/paths/witness.h"

#include "rdf/paths/automaton.h"

typedef struct {
  uint32_t previous;
  triple used; /* all NO_TERM for a free move */
} arrival;

typedef struct {
  task *task;
  const route_request *request;
  automaton automaton;
  row_set seen;
  VEC(arrival) arrivals; /* by the position in `seen` */
} search;

/* STATUS_STOP once the last arrival is the goal. */
static shacl_status arrive(search *search, term node, uint32_t state, arrival how) {
  if (state == ACCEPT && node != search->request->end) return SHACL_OK;
  TRY(row_set_insert(search->task->heap, &search->seen, (uint32_t[]){node, state}, NULL));
  if (search->seen.count > search->arrivals.count) TRY(VEC_PUSH(search->task->heap, &search->arrivals, how));
  return state == ACCEPT ? STATUS_STOP : task_tick(search->task);
}

static shacl_status arrive_and_spread(search *search, term node, uint32_t state, arrival how) {
  uint32_t next = (uint32_t)search->seen.count;
  TRY(arrive(search, node, state, how));
  for (; next < search->seen.count; ++next) {
    const move_vec *moves = &search->automaton.states.items[row_set_at(&search->seen, next)[1]];
    for (size_t i = 0; i < moves->count; ++i) {
      if (moves->items[i].kind == MOVE_FREE)
        TRY(arrive(search, node, moves->items[i].target, (arrival){next}));
    }
  }
  return SHACL_OK;
}

static shacl_status follow(search *search, uint32_t position, const move *move) {
  const term node = row_set_at(&search->seen, position)[0];
  /* The last step is looked up, as it may leave a hub. */
  const term end = move->target == ACCEPT ? search->request->end : NO_TERM;
  triple_cursor cursor;
  TRY(move_match(&search->automaton, move, node, end, search->request->horizon, &cursor));
  for (triple found; move_next(&search->automaton, move, &cursor, &found);)
    TRY(arrive_and_spread(search, move_end(move, found), move->target, (arrival){position, found}));
  return SHACL_OK;
}

static shacl_status explore(search *search) {
  TRY(automaton_build(&search->automaton, search->request->path, SUBJECT));
  TRY(arrive_and_spread(search, search->request->start, START, (arrival){0}));
  for (uint32_t next = 0; next < search->seen.count; ++next) {
    const move_vec *moves = &search->automaton.states.items[row_set_at(&search->seen, next)[1]];
    for (size_t i = 0; i < moves->count; ++i) {
      if (moves->items[i].kind != MOVE_FREE) TRY(follow(search, next, &moves->items[i]));
    }
  }
  return SHACL_OK;
}

static shacl_status retrace(const search *search, triple_vec *out) {
  size_t first = out->count;
  for (size_t at = search->arrivals.count - 1; at != 0; at = search->arrivals.items[at].previous) {
    const triple used = search->arrivals.items[at].used;
    if (used.predicate != NO_TERM) TRY(VEC_PUSH(search->task->heap, out, used));
  }
  for (size_t end = out->count; first + 1 < end; ++first, --end) {
    const triple swapped = out->items[first];
    out->items[first] = out->items[end - 1];
    out->items[end - 1] = swapped;
  }
  return SHACL_OK;
}

shacl_status route_find(task *task, const route_request *request, triple_vec *out, bool *found) {
  search search = {task, request, {request->graph, request->map, .arena.heap = task->heap}, .seen.width = 2};
  shacl_status status = explore(&search);
  *found = status == STATUS_STOP;
  if (*found) status = retrace(&search, out);
  arena_free(&search.automaton.arena);
  row_set_free(&search.seen);
  VEC_FREE(&search.arrivals);
  return status;
}
