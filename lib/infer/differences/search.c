/* Longest paths by Dijkstra's algorithm. A node's cost is how far its potential lies beyond the end of its
 * path. Each edge adds its slack to the cost, and no slack is negative. */
#include "infer/differences/system.h"

shacl_status search_init(path_search *search, difference_system *system, direction direction) {
  *search =
      (path_search){system, direction, heap_zeroed(system->task->heap, system->node_count, sizeof(path_end))};
  return search->ends ? SHACL_OK : SHACL_NO_MEMORY;
}

void search_free(path_search *search) {
  heap_free(search->ends);
  VEC_FREE(&search->reached);
  VEC_FREE(&search->queue);
  VEC_FREE(&search->next);
}

void search_reset(path_search *search) {
  for (size_t i = 0; i < search->reached.count; ++i) search->ends[search->reached.items[i]].state = UNREACHED;
  search->reached.count = search->queue.count = search->next.count = search->next_taken = 0;
}

static bool goes_first(const queued_node *one, const queued_node *other) {
  return amount_exceeds(other->cost, one->cost) ||
         (!amount_exceeds(one->cost, other->cost) && one->arrival < other->arrival);
}

static shacl_status push(path_search *search, queued_node added) {
  TRY(VEC_PUSH(search->system->task->heap, &search->queue, added));
  queued_node *heap = search->queue.items;
  size_t at = search->queue.count - 1;
  for (; at > 0 && goes_first(&added, &heap[(at - 1) / 2]); at = (at - 1) / 2) heap[at] = heap[(at - 1) / 2];
  heap[at] = added;
  return SHACL_OK;
}

static bool is_over(const path_search *search) {
  return search->queue.count == 0 && search->next_taken == search->next.count;
}

static uint32_t pop(path_search *search) {
  if (search->next_taken < search->next.count) return search->next.items[search->next_taken++];
  queued_node *heap = search->queue.items;
  const uint32_t first = heap[0].node;
  const size_t count = --search->queue.count;
  size_t at = 0;
  for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
    if (child + 1 < count && goes_first(&heap[child + 1], &heap[child])) ++child;
    if (!goes_first(&heap[child], &heap[count])) break;
    heap[at] = heap[child];
  }
  heap[at] = heap[count];
  return first;
}

static amount cost_of(const path_search *search, uint32_t node, amount length) {
  const amount potential = search->system->potentials[node];
  return amount_subtract(search->direction == FORWARD ? potential : amount_negate(potential), length);
}

/* `least` is the cost of the node in hand, or NULL. */
static shacl_status offer(path_search *search, uint32_t node, path_end path, const amount *least) {
  path_end *known = &search->ends[node];
  if (known->state != UNREACHED && !amount_exceeds(path.length, known->length)) return SHACL_OK;
  if (!amount_fits(path.length)) return fail_too_many_digits(search->system->task);
  if (known->state == UNREACHED) TRY(VEC_PUSH(search->system->task->heap, &search->reached, node));
  *known = path;
  const amount cost = cost_of(search, node, path.length);
  if (least && !amount_exceeds(cost, *least))
    return VEC_PUSH(search->system->task->heap, &search->next, node);
  return push(search, (queued_node){cost, search->arrivals++, node});
}

shacl_status search_add_seed(path_search *search, uint32_t node, amount length, uint32_t seed,
                             uint32_t proof) {
  return offer(search, node, (path_end){length, NOT_FOUND, seed, proof, REACHED}, NULL);
}

/* What a node must not exceed to lie on a path to a goal. */
typedef struct {
  amount cost;
  uint32_t rank;
} horizon;

static bool is_past_rank(const path_search *search, uint32_t node, const horizon *most) {
  const uint32_t rank = search->ranks ? search->ranks[node] : most->rank;
  return search->direction == FORWARD ? rank > most->rank : rank < most->rank;
}

/* `most` may be NULL. Most edges lead beyond it, so that is tested first. */
static shacl_status settle(path_search *search, uint32_t node, const horizon *most) {
  const difference_system *system = search->system;
  const direction way = search->direction;
  const arc *arcs = system->leaving[way].arcs;
  path_end *here = &search->ends[node];
  const amount cost = cost_of(search, node, here->length);
  const amount most_slack = most ? amount_subtract(most->cost, cost) : (amount){0};
  here->state = FINAL;
  for (uint32_t i = system->leaving[way].first[node], end = system->leaving[way].end[node]; i < end; ++i) {
    const arc arc = arcs[i];
    const uint32_t from = way == FORWARD ? node : arc.beyond, to = way == FORWARD ? arc.beyond : node;
    TRY(task_tick(system->task));
    if (most && (amount_exceeds(slack_of(system, from, to, arc.gap), most_slack) ||
                 is_past_rank(search, arc.beyond, most)))
      continue;
    if (system->dropped[arc.number] || search->ends[arc.beyond].state == FINAL) continue;
    const amount length = amount_add(here->length, system->gaps.items[arc.gap]);
    TRY(offer(search, arc.beyond, (path_end){length, arc.number, here->seed, here->proof, REACHED}, &cost));
  }
  return SHACL_OK;
}

shacl_status search_all(path_search *search) {
  difference_system *system = search->system;
  while (!is_over(search)) {
    const uint32_t node = pop(search);
    path_end *here = &search->ends[node];
    if (here->state == FINAL) continue;
    if (here->via != NOT_FOUND) TRY(system_link(system, system->edges.items[here->via].row, &here->proof));
    TRY(settle(search, node, NULL));
  }
  return SHACL_OK;
}

static shacl_status link_path(const path_search *search, uint32_t node, uint32_t *proof) {
  difference_system *system = search->system;
  while (system->proves && search->ends[node].via != NOT_FOUND) {
    const edge *edge = &system->edges.items[search->ends[node].via];
    TRY(system_link(system, edge->row, proof));
    node = edge->end[search->direction];
  }
  return SHACL_OK;
}

static uint32_t degree_of(const path_search *search, uint32_t node) {
  const difference_system *system = search->system;
  return system->leaving[search->direction].end[node] - system->leaving[search->direction].first[node];
}

shacl_status search_for(path_search *search, const edge *wanted, uint64_t steps, search_result *result,
                        uint32_t *proof) {
  const uint32_t goal = wanted->end[!search->direction];
  const amount gap = gap_of(search->system, wanted);
  const horizon most = {cost_of(search, goal, gap), search->ranks[goal]};
  const path_end *found = &search->ends[goal];
  search_reset(search);
  TRY(search_add_seed(search, wanted->end[search->direction], (amount){0}, 0, 0));
  while (found->state == UNREACHED || amount_exceeds(gap, found->length)) {
    *result = NO_PATH;
    if (is_over(search)) return SHACL_OK;
    const uint32_t node = pop(search), degree = degree_of(search, node);
    if (search->ends[node].state == FINAL) continue;
    *result = OUT_OF_STEPS;
    if (degree > steps) return SHACL_OK;
    steps -= degree;
    TRY(settle(search, node, &most));
  }
  *result = PATH_FOUND;
  return link_path(search, goal, proof);
}

/* One of two searches that go towards each other. */
typedef struct {
  horizon most;
  uint32_t next; /* the node to settle, or NOT_FOUND if none is left */
  uint64_t work; /* the edges that it will then have followed */
} front;

static void choose_next(path_search *search, front *front) {
  do {
    front->next = is_over(search) ? NOT_FOUND : pop(search);
  } while (front->next != NOT_FOUND && search->ends[front->next].state == FINAL);
  if (front->next != NOT_FOUND) front->work += 1 + degree_of(search, front->next);
}

static bool meet_at(const path_search searches[2], uint32_t node, amount length) {
  const path_end *ahead = &searches[FORWARD].ends[node], *behind = &searches[BACKWARD].ends[node];
  return ahead->state != UNREACHED && behind->state != UNREACHED &&
         !amount_exceeds(length, amount_add(ahead->length, behind->length));
}

shacl_status search_between(path_search searches[2], const uint32_t ends[2], amount length, uint64_t *steps,
                            two_way_result *out) {
  front fronts[2];
  for (direction way = FORWARD; way <= BACKWARD; ++way) {
    search_reset(&searches[way]);
    TRY(search_add_seed(&searches[way], ends[way], (amount){0}, 0, 0));
    fronts[way] = (front){{cost_of(&searches[way], ends[!way], length)}};
    choose_next(&searches[way], &fronts[way]);
  }
  for (;;) {
    const direction way = fronts[BACKWARD].work < fronts[FORWARD].work ? BACKWARD : FORWARD;
    const uint32_t node = fronts[way].next;
    *out = (two_way_result){PATH_FOUND, node, way};
    if (meet_at(searches, node, length)) return SHACL_OK;
    out->result = OUT_OF_STEPS;
    if (degree_of(&searches[way], node) >= *steps) return SHACL_OK;
    *steps -= 1 + degree_of(&searches[way], node);
    TRY(settle(&searches[way], node, &fronts[way].most));
    choose_next(&searches[way], &fronts[way]);
    out->result = NO_PATH;
    if (fronts[way].next == NOT_FOUND) return SHACL_OK;
  }
}
