/* Tarjan's algorithm, with a stack of its own. */
#include "base/condensation.h"

#define OPEN UINT32_MAX

typedef struct open_vertex {
  uint32_t vertex, next_edge;
  uint32_t order;             /* of discovery, from 1 */
  uint32_t components_before; /* when the search entered it */
} open_vertex;

static bool is_explored(const condensation *graph, uint32_t vertex) {
  return vertex < graph->vertices.count && graph->vertices.items[vertex].low != 0;
}

static shacl_status enter(condensation *graph, uint32_t vertex) {
  heap *heap = graph->task->heap;
  while (graph->vertices.count <= vertex) TRY(VEC_PUSH(heap, &graph->vertices, (condensed_vertex){0}));
  const uint32_t first = (uint32_t)graph->edges.count;
  TRY(graph->successors(graph->context, vertex, &graph->edges));
  if (graph->edges.count >= UINT32_MAX) return SHACL_NO_MEMORY;
  const uint32_t order = ++graph->explored;
  graph->vertices.items[vertex] = (condensed_vertex){first, (uint32_t)graph->edges.count, OPEN, order};
  TRY(VEC_PUSH(heap, &graph->unassigned, vertex));
  return VEC_PUSH(heap, &graph->trail,
                  (open_vertex){vertex, first, order, (uint32_t)graph->components.count});
}

static shacl_status close_component(condensation *graph, const open_vertex *root) {
  heap *heap = graph->task->heap;
  const uint32_t first = (uint32_t)graph->members.count;
  for (uint32_t member = OPEN; member != root->vertex;) {
    member = graph->unassigned.items[--graph->unassigned.count];
    graph->vertices.items[member].component = (uint32_t)graph->components.count;
    TRY(VEC_PUSH(heap, &graph->members, member));
  }
  return VEC_PUSH(heap, &graph->components,
                  (strong_component){first, (uint32_t)graph->members.count, root->components_before});
}

shacl_status condensation_explore(condensation *graph, uint32_t vertex) {
  if (is_explored(graph, vertex)) return SHACL_OK;
  TRY(enter(graph, vertex));
  while (graph->trail.count > 0) {
    TRY(task_tick(graph->task));
    open_vertex *top = &graph->trail.items[graph->trail.count - 1];
    condensed_vertex *own = &graph->vertices.items[top->vertex];
    if (top->next_edge == own->end_edge) {
      if (own->low == top->order) TRY(close_component(graph, top));
      --graph->trail.count;
      continue;
    }
    /* An edge that leads somewhere new is looked at again on the way back. */
    const uint32_t next = graph->edges.items[top->next_edge];
    if (!is_explored(graph, next)) {
      TRY(enter(graph, next));
      continue;
    }
    const condensed_vertex *beyond = &graph->vertices.items[next];
    if (beyond->component == OPEN && beyond->low < own->low) own->low = beyond->low;
    ++top->next_edge;
  }
  return SHACL_OK;
}

void condensation_free(condensation *graph) {
  VEC_FREE(&graph->vertices);
  VEC_FREE(&graph->components);
  VEC_FREE(&graph->edges);
  VEC_FREE(&graph->members);
  VEC_FREE(&graph->trail);
  VEC_FREE(&graph->unassigned);
}
