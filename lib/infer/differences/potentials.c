/* Bellman and Ford's algorithm, with Tarjan's subtree disassembly.
 *
 * A node hangs under the node that last raised it. When it is raised again, all below it are out of date:
 * they are taken out of the forest, and raise nobody until their own turn comes. So a wave that started from
 * a wrong value dies at once, which keeps long chains linear whatever the order of their edges. If the node
 * that does the raising is itself below, the edges form a positive cycle.
 *
 * Invariant: the edges of the forest have no slack, and no edge lacks room unless it starts at a node that is
 * queued or out of the forest. */
#include "infer/differences/system.h"

typedef struct {
  uint32_t via;            /* the edge from its parent */
  uint32_t previous, next; /* in the preorder of its tree; NOT_FOUND at the ends */
  uint32_t depth;
  bool queued, is_out, listed;
} tree_node;

typedef struct {
  difference_system *system;
  tree_node *nodes;
  uint32_t *queue; /* a ring */
  uint32_t head, waiting;
  uint32_t *taken_out; /* all that are out of the forest, and some that are back */
  uint32_t taken_out_count;
} forest;

static void enqueue(forest *forest, uint32_t node) {
  if (forest->nodes[node].queued) return;
  forest->nodes[node].queued = true;
  forest->queue[((size_t)forest->head + forest->waiting++) % forest->system->node_count] = node;
}

static void join(forest *forest, uint32_t previous, uint32_t next) {
  if (previous != NOT_FOUND) forest->nodes[previous].next = next;
  if (next != NOT_FOUND) forest->nodes[next].previous = previous;
}

static void take_out_descendants(forest *forest, uint32_t top) {
  tree_node *nodes = forest->nodes;
  uint32_t node = nodes[top].next;
  for (; node != NOT_FOUND && nodes[node].depth > nodes[top].depth; node = nodes[node].next) {
    if (!nodes[node].listed) forest->taken_out[forest->taken_out_count++] = node;
    nodes[node].is_out = nodes[node].listed = true;
  }
  join(forest, top, node);
}

/* `node` has no descendants. */
static void hang_under(forest *forest, uint32_t node, uint32_t parent, uint32_t via) {
  tree_node *hung = &forest->nodes[node];
  if (!hung->is_out) join(forest, hung->previous, hung->next);
  join(forest, node, forest->nodes[parent].next);
  join(forest, parent, node);
  hung->via = via;
  hung->depth = forest->nodes[parent].depth + 1;
  hung->is_out = false;
  enqueue(forest, node);
}

static uint32_t edge_before(const forest *forest, uint32_t number, uint32_t closing) {
  const edge *edges = forest->system->edges.items;
  const uint32_t from = edges[number].end[FORWARD];
  return from == edges[closing].end[BACKWARD] ? closing : forest->nodes[from].via;
}

/* A cycle reads best if it ends with the edge that leads furthest back: the parts, and then the whole. */
static shacl_status drop_cycle(const forest *forest, uint32_t closing, amount excess) {
  difference_system *system = forest->system;
  const edge *edges = system->edges.items;
  uint32_t last = closing;
  for (uint32_t at = closing; (at = edge_before(forest, at, closing)) != closing;) {
    if (amount_exceeds(gap_of(system, &edges[last]), gap_of(system, &edges[at]))) last = at;
  }
  system->rows.count = 0;
  for (uint32_t at = last; !system->dropped[at]; at = edge_before(forest, at, closing)) {
    system->dropped[at] = true;
    TRY(VEC_PUSH(system->task->heap, &system->rows, edges[at].row));
  }
  return system_add_conflict(system, edges[last].end[FORWARD], excess);
}

static shacl_status scan(forest *forest, uint32_t node) {
  difference_system *system = forest->system;
  const uint32_t *first = system->leaving[FORWARD].first;
  for (uint32_t i = first[node]; i < first[node + 1] && !forest->nodes[node].is_out; ++i) {
    const arc arc = system->leaving[FORWARD].arcs[i];
    const uint32_t beyond = arc.beyond, number = arc.number;
    const amount lack = amount_negate(slack_of(system, node, beyond, arc.gap));
    TRY(task_tick(system->task));
    if (!amount_is_positive(lack) || system->dropped[number]) continue;
    if (beyond != node && !forest->nodes[beyond].is_out) take_out_descendants(forest, beyond);
    if (beyond == node || forest->nodes[node].is_out) {
      TRY(drop_cycle(forest, number, lack));
      continue;
    }
    system->potentials[beyond] = amount_add(system->potentials[beyond], lack);
    if (!amount_fits(system->potentials[beyond])) return fail_too_many_digits(system->task);
    hang_under(forest, beyond, node, number);
  }
  return SHACL_OK;
}

/* At the start that is every node. Later it is those whose turn never came, because edges were dropped. */
static void replant(forest *forest) {
  for (uint32_t i = 0; i < forest->taken_out_count; ++i) {
    const uint32_t node = forest->taken_out[i];
    forest->nodes[node].listed = false;
    if (!forest->nodes[node].is_out) continue;
    forest->nodes[node] = (tree_node){NOT_FOUND, NOT_FOUND, NOT_FOUND};
    enqueue(forest, node);
  }
  forest->taken_out_count = 0;
}

static bool leads_onward(const difference_system *system, uint32_t from, uint32_t to, uint32_t gap) {
  (void)from, (void)to;
  return !amount_is_negative(system->gaps.items[gap]);
}

/* Meets at once all edges that lead onward and lie on no cycle of such edges, which in a plan is most. */
static shacl_status guess(difference_system *system, const components *onward) {
  const uint32_t *first = system->leaving[BACKWARD].first, *nodes = onward->nodes;
  for (uint32_t start = 0, end = 0; start < system->node_count; start = end) {
    amount highest = {0};
    for (; end < system->node_count && onward->of_node[nodes[end]] == onward->of_node[nodes[start]]; ++end) {
      for (uint32_t i = first[nodes[end]]; i < first[nodes[end] + 1]; ++i) {
        const arc arc = system->leaving[BACKWARD].arcs[i];
        const amount least = amount_add(system->potentials[arc.beyond], system->gaps.items[arc.gap]);
        if (amount_exceeds(least, highest)) highest = least;
      }
    }
    if (!amount_fits(highest)) return fail_too_many_digits(system->task);
    for (uint32_t i = start; i < end; ++i) system->potentials[nodes[i]] = highest;
    TRY(task_tick(system->task));
  }
  return SHACL_OK;
}

shacl_status find_potentials(difference_system *system) {
  const uint32_t count = system->node_count;
  forest forest = {system, arena_alloc(&system->arena, count, sizeof(tree_node)),
                   arena_alloc(&system->arena, count, sizeof(uint32_t)), .taken_out_count = count};
  if (!forest.nodes || !forest.queue) return SHACL_NO_MEMORY;
  components onward;
  TRY(find_components(system, leads_onward, &onward));
  TRY(guess(system, &onward));
  forest.taken_out = onward.nodes;
  for (uint32_t node = 0; node < count; ++node) forest.nodes[node].is_out = true;
  for (replant(&forest); forest.waiting > 0;) {
    const uint32_t node = forest.queue[forest.head];
    forest.head = forest.head + 1 < count ? forest.head + 1 : 0;
    --forest.waiting;
    forest.nodes[node].queued = false;
    TRY(scan(&forest, node));
    if (forest.waiting == 0) replant(&forest);
  }
  return SHACL_OK;
}
