/* The strongly connected components of a directed graph, which is explored only as far as it is asked about.
 * Invariant between calls: every explored vertex has its component, and so has all that it reaches.
 * Components are numbered as they finish, so an edge never leads to a higher number. */
#ifndef BASE_CONDENSATION_H
#define BASE_CONDENSATION_H

#include "base/task.h"

/* Appends the vertices that this one has an edge to. It is called once for each vertex. Number the vertices
 * densely, from 0. `edges` lives on the task's heap. */
typedef shacl_status successors_fn(void *context, uint32_t vertex, id_vec *edges);

typedef struct {
  uint32_t first_edge, end_edge;
  uint32_t component;
  uint32_t low; /* Tarjan's low link; 0 until the vertex is explored */
} condensed_vertex;

typedef struct {
  uint32_t first_member, end_member;
  uint32_t first_in_subtree; /* it reaches every component from this one to itself */
} strong_component;

/* Start one as `(condensation){task, successors, context}`. */
typedef struct {
  task *task;
  successors_fn *successors;
  void *context;

  VEC(condensed_vertex) vertices;
  VEC(strong_component) components;
  id_vec edges, members;

  VEC(struct open_vertex) trail;
  id_vec unassigned;
  uint32_t explored;
} condensation;

/* Explores all that the vertex reaches. After a failure, only condensation_free may follow. */
MUST_CHECK shacl_status condensation_explore(condensation *graph, uint32_t vertex);
void condensation_free(condensation *graph);

static inline uint32_t component_of(const condensation *graph, uint32_t vertex) {
  return graph->vertices.items[vertex].component;
}

/* The vertex at this position of `members`. */
static inline const condensed_vertex *member_at(const condensation *graph, uint32_t position) {
  return &graph->vertices.items[graph->members.items[position]];
}

#endif
