/* Strongly connected components, by Kosaraju's algorithm, without recursion. */
#include "infer/differences/system.h"

/* All nodes, in the reverse postorder of a depth-first search. */
static shacl_status order_nodes(difference_system *system, edge_test_fn *passes, uint32_t **out) {
  const uint32_t count = system->node_count, *first = system->leaving[FORWARD].first;
  uint32_t *order = *out = arena_alloc(&system->arena, count, sizeof *order);
  /* For each node, the next edge to follow + 1, or 0 until it is met. */
  uint32_t *next = arena_alloc(&system->arena, count, sizeof *next);
  if (!order || !next) return SHACL_NO_MEMORY;
  /* The trail grows from the front of `order`, and the finished nodes from its back. */
  for (uint32_t root = count, depth = 0, finished = count; root-- > 0;) {
    if (next[root] != 0) continue;
    next[order[depth++] = root] = first[root] + 1;
    while (depth > 0) {
      const uint32_t node = order[depth - 1];
      TRY(task_tick(system->task));
      if (next[node] > first[node + 1]) {
        order[--finished] = order[--depth];
        continue;
      }
      const arc arc = system->leaving[FORWARD].arcs[next[node]++ - 1];
      if (next[arc.beyond] == 0 && passes(system, node, arc.beyond, arc.gap) && !system->dropped[arc.number])
        next[order[depth++] = arc.beyond] = first[arc.beyond] + 1;
    }
  }
  return SHACL_OK;
}

shacl_status find_components(difference_system *system, edge_test_fn *passes, components *out) {
  const uint32_t count = system->node_count, *first = system->leaving[BACKWARD].first;
  uint32_t *numbers = out->of_node = arena_alloc(&system->arena, count, sizeof *numbers);
  uint32_t *nodes = out->nodes = arena_alloc(&system->arena, count, sizeof *nodes);
  uint32_t *order = NULL;
  if (!numbers || !nodes) return SHACL_NO_MEMORY;
  TRY(order_nodes(system, passes, &order));
  for (uint32_t place = 0, found = 0, done = 0; place < count; ++place) {
    if (numbers[order[place]] == 0) numbers[nodes[found++] = order[place]] = place + 1;
    for (; done < found; ++done) {
      const uint32_t node = nodes[done];
      for (uint32_t i = first[node]; i < first[node + 1]; ++i) {
        const arc arc = system->leaving[BACKWARD].arcs[i];
        TRY(task_tick(system->task));
        if (numbers[arc.beyond] == 0 && passes(system, arc.beyond, node, arc.gap) &&
            !system->dropped[arc.number])
          numbers[nodes[found++] = arc.beyond] = place + 1;
      }
    }
  }
  return SHACL_OK;
}
