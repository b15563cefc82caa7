/* Most questions are settled by the numbers of the strongly connected components; the rest by a search that
 * they prune. Each component also has a main line, which follows the longest way out of it. Jump pointers
 * (Myers, 1983) find a component on that line in logarithmic time, so the search visits only forks. */
#include "rdf/paths/reachability.h"

#include "base/condensation.h"

typedef struct {
  uint32_t lowest_reached; /* it reaches no component below this one */
  uint32_t length;         /* of its main line */
  uint32_t next, jump;     /* on that line; at its end, the component itself */
  uint32_t fork;           /* the first on that line with another way out, or else the last */
  uint32_t last_search;
  bool cyclic;
} label;

struct reach {
  task *task;
  path_walker *walker;
  id_set nodes; /* by vertex */
  condensation steps;
  VEC(label) labels; /* by component */
  id_set successors;
  id_vec trail;
  uint32_t searches;
};

static shacl_status list_successors(void *context, uint32_t vertex, id_vec *edges) {
  reach *reach = context;
  id_set_clear(&reach->successors);
  TRY(path_walk(reach->walker, reach->nodes.items[vertex], &reach->successors));
  for (size_t i = 0; i < reach->successors.count; ++i) {
    uint32_t next = 0;
    TRY(id_set_insert(reach->task->heap, &reach->nodes, reach->successors.items[i], &next));
    TRY(VEC_PUSH(reach->task->heap, edges, next));
  }
  return SHACL_OK;
}

shacl_status reach_new(task *task, const graph *graph, const path *step, term_map map, reach **out) {
  path_walker *walker = NULL;
  TRY(path_walker_new(task, graph, step, map, SUBJECT, &walker));
  *out = HEAP_NEW(task->heap, reach);
  if (!*out) {
    path_walker_free(walker);
    return SHACL_NO_MEMORY;
  }
  **out = (reach){.task = task, .walker = walker, .steps = {task, list_successors, *out}};
  return SHACL_OK;
}

void reach_free(reach *reach) {
  if (!reach) return;
  path_walker_free(reach->walker);
  id_set_free(&reach->nodes);
  condensation_free(&reach->steps);
  VEC_FREE(&reach->labels);
  id_set_free(&reach->successors);
  VEC_FREE(&reach->trail);
  heap_free(reach);
}

static void extend_line(const label *labels, label *made, bool forks) {
  const label *next = &labels[made->next], *jump = &labels[next->jump];
  const bool doubles = next->length - jump->length == jump->length - labels[jump->jump].length;
  made->jump = doubles ? jump->jump : made->next;
  if (!forks) made->fork = next->fork;
}

static label label_of(const reach *reach, uint32_t number) {
  const condensation *steps = &reach->steps;
  const strong_component *component = &steps->components.items[number];
  label made = {.lowest_reached = number, .next = number, .jump = number, .fork = number};
  bool forks = false;
  for (uint32_t i = component->first_member; i < component->end_member; ++i) {
    for (uint32_t edge = member_at(steps, i)->first_edge; edge < member_at(steps, i)->end_edge; ++edge) {
      const uint32_t beyond = component_of(steps, steps->edges.items[edge]);
      made.cyclic |= beyond == number;
      if (beyond == number) continue;
      const label *other = &reach->labels.items[beyond];
      forks |= made.length > 0 && beyond != made.next;
      if (other->lowest_reached < made.lowest_reached) made.lowest_reached = other->lowest_reached;
      if (other->length < made.length) continue;
      made.length = other->length + 1;
      made.next = beyond;
    }
  }
  if (made.length > 0) extend_line(reach->labels.items, &made, forks);
  return made;
}

static bool is_on_line(const label *labels, uint32_t from, uint32_t wanted) {
  while (from > wanted && labels[from].length > 0)
    from = labels[from].jump >= wanted ? labels[from].jump : labels[from].next;
  return from == wanted;
}

static shacl_status explore(reach *reach, term start, uint32_t *component) {
  uint32_t vertex = 0;
  TRY(id_set_insert(reach->task->heap, &reach->nodes, start, &vertex));
  TRY(condensation_explore(&reach->steps, vertex));
  while (reach->labels.count < reach->steps.components.count)
    TRY(VEC_PUSH(reach->task->heap, &reach->labels, label_of(reach, (uint32_t)reach->labels.count)));
  *component = component_of(&reach->steps, vertex);
  return SHACL_OK;
}

static shacl_status push_successors(reach *reach, const strong_component *component) {
  const condensation *steps = &reach->steps;
  for (uint32_t i = component->first_member; i < component->end_member; ++i) {
    for (uint32_t edge = member_at(steps, i)->first_edge; edge < member_at(steps, i)->end_edge; ++edge)
      TRY(VEC_PUSH(reach->task->heap, &reach->trail, component_of(steps, steps->edges.items[edge])));
  }
  return SHACL_OK;
}

static shacl_status search(reach *reach, uint32_t start, uint32_t wanted, bool *reaches) {
  if (++reach->searches == 0) {
    for (size_t i = 0; i < reach->labels.count; ++i) reach->labels.items[i].last_search = 0;
    reach->searches = 1;
  }
  reach->trail.count = 0;
  TRY(VEC_PUSH(reach->task->heap, &reach->trail, start));
  while (reach->trail.count > 0) {
    TRY(task_tick(reach->task));
    const uint32_t current = reach->trail.items[--reach->trail.count];
    label *own = &reach->labels.items[current];
    if (own->last_search == reach->searches || wanted > current || wanted < own->lowest_reached) continue;
    own->last_search = reach->searches;
    const strong_component *component = &reach->steps.components.items[current];
    *reaches = wanted >= component->first_in_subtree || is_on_line(reach->labels.items, current, wanted);
    if (*reaches) break;
    TRY(own->fork == current ? push_successors(reach, component)
                             : VEC_PUSH(reach->task->heap, &reach->trail, own->fork));
  }
  return SHACL_OK;
}

shacl_status reach_test(reach *reach, term start, term end, bool *reaches) {
  uint32_t from = 0;
  TRY(explore(reach, start, &from));
  const uint32_t to = id_set_position(&reach->nodes, end);
  *reaches = false;
  if (to == NOT_FOUND) return SHACL_OK;
  const uint32_t wanted = component_of(&reach->steps, to);
  if (wanted != from) return search(reach, from, wanted, reaches);
  *reaches = reach->labels.items[wanted].cyclic;
  return SHACL_OK;
}
