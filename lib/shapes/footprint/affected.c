/* The focus nodes that a change can affect: a breadth-first search of (node, state) pairs, against the
 * direction of the steps. It starts where a step would read a changed triple, and ends at FOCUS_NODE. */
#include "base/row_set.h"
#include "shapes/footprint/closures.h"

typedef struct {
  task *task;
  const footprint *footprint;
  graph_change change;
  row_set visits;
  id_set *out;
  uint64_t predicates; /* of the change's triples, by their bits */
  id_set nodes;        /* to which the change of a closure is confined */
} backward_walk;

static uint64_t predicate_bit(term predicate) {
  return (uint64_t)1 << predicate % 64;
}

/* STATUS_STOP means that every node counts as affected. */
static shacl_status arrive(backward_walk *walk, term node, uint32_t state) {
  if (state == ANY_NODE || walk->change.most_steps-- == 0) return STATUS_STOP;
  TRY(task_tick(walk->task));
  if (state == FOCUS_NODE) return id_set_add(walk->task->heap, walk->out, node);
  if (walk->change.passed) TRY(id_set_add(walk->task->heap, walk->change.passed, node));
  return row_set_insert(walk->task->heap, &walk->visits, (uint32_t[]){node, state}, NULL);
}

static triple pattern_of(const backward_walk *walk, const footprint_step *step, term far_end) {
  const term predicate = term_mapped(walk->change.map, step->predicate);
  const term near_end = term_mapped(walk->change.map, step->near_end);
  return step->from == SUBJECT ? (triple){near_end, predicate, far_end}
                               : (triple){far_end, predicate, near_end};
}

static shacl_status step_back(backward_walk *walk, const footprint_step *step, term far_end, window window) {
  triple_cursor cursor;
  TRY(graph_match_in(walk->change.graph, pattern_of(walk, step, far_end), window, &cursor));
  for (triple found; cursor_next(&cursor, &found);)
    TRY(arrive(walk, step->from == SUBJECT ? found.subject : found.object, step->source));
  return SHACL_OK;
}

/* From a node of the step's target to those of its source. */
static shacl_status go_back(backward_walk *walk, const footprint_step *step, term node) {
  if (step->is_free) {
    const bool is_reached = !step->near_end || term_mapped(walk->change.map, step->near_end) == node;
    return is_reached ? arrive(walk, node, step->source) : SHACL_OK;
  }
  if (walk->change.class_links && step->predicate == RDFS_SUB_CLASS_OF && step->from == SUBJECT) {
    triple_cursor cursor;
    TRY(table_match(walk->change.class_links, pattern_of(walk, step, node), ALL_TIME, &cursor));
    for (triple link; cursor_next(&cursor, &link);) TRY(arrive(walk, link.subject, step->source));
  }
  return step_back(walk, step, node, ALL_TIME);
}

static shacl_status go_on(backward_walk *walk) {
  const footprint *footprint = walk->footprint;
  for (size_t next = 0; next < walk->visits.count; ++next) {
    const term node = row_set_at(&walk->visits, next)[0];
    uint32_t arrival = footprint->first_arrival.items[row_set_at(&walk->visits, next)[1]];
    while (arrival != 0) {
      const footprint_step *step = &footprint->steps.items[arrival - 1];
      TRY(go_back(walk, step, node));
      arrival = step->next_arrival;
    }
  }
  return SHACL_OK;
}

static shacl_status is_short_walk(const backward_walk *walk, term node, uint32_t state, bool *is_short) {
  enum { MOST_STEPS = 256 };
  id_set found = {0};
  backward_walk trial = {walk->task, walk->footprint, walk->change, {.width = 2}, &found};
  trial.change.most_steps = MOST_STEPS;
  trial.change.passed = NULL;
  shacl_status status = arrive(&trial, node, state);
  if (status == SHACL_OK) status = go_on(&trial);
  row_set_free(&trial.visits);
  id_set_free(&found);
  *is_short = status == SHACL_OK;
  return stop_is_ok(status);
}

/* A triple that is only tested matters to the focus nodes that lead to both its ends. One may be a hub. */
static shacl_status start_at_triple(backward_walk *walk, const footprint_step *step, pair ends) {
  const term near = ends.end[step->from], far = ends.end[other_side(step->from)];
  bool is_near_short = true, is_far_short = false;
  if (step->has_far && step->source != FOCUS_NODE && walk->change.is_complete)
    TRY(is_short_walk(walk, near, step->source, &is_near_short));
  if (!is_near_short) TRY(is_short_walk(walk, far, step->far, &is_far_short));
  return is_far_short ? arrive(walk, far, step->far) : arrive(walk, near, step->source);
}

static shacl_status start_at(backward_walk *walk, const footprint_step *step) {
  const triple_vec *changed = walk->change.triples;
  const term far_end = term_mapped(walk->change.map, step->far_end);
  if (!changed) return step_back(walk, step, far_end, (window){walk->change.since, UINT32_MAX});
  const triple pattern = pattern_of(walk, step, far_end);
  if (pattern.predicate && !(walk->predicates & predicate_bit(pattern.predicate))) return SHACL_OK;
  for (size_t i = 0; i < changed->count; ++i) {
    if (triple_matches(pattern, changed->items[i]))
      TRY(start_at_triple(walk, step, triple_ends(changed->items[i])));
  }
  return SHACL_OK;
}

/* Whether the node can be the far end of a closure that has no state there, now or before the change. */
static shacl_status may_be_far_end(const backward_walk *walk, const footprint_closure *closure, term node,
                                   bool *may) {
  const graph_change *change = &walk->change;
  *may = !closure->far_end || term_mapped(change->map, closure->far_end) == node;
  if (!*may || !closure->guard.predicate) return SHACL_OK;
  const footprint_step guard = {.from = other_side(closure->guard.from),
                                .predicate = closure->guard.predicate};
  const triple needed = pattern_of(walk, &guard, node);
  TRY(graph_has(change->graph, needed.subject, needed.predicate, needed.object, may));
  for (size_t i = 0; !*may && i < change->triples->count; ++i)
    *may = triple_matches(needed, change->triples->items[i]);
  return SHACL_OK;
}

static shacl_status start_at_links(backward_walk *walk, const footprint_closure *closure) {
  for (size_t i = 0; i < closure->links.count; ++i) {
    const path_link link = closure->links.items[i];
    TRY(start_at(walk, &(footprint_step){closure->loop, .from = link.from, .predicate = link.predicate}));
  }
  return SHACL_OK;
}

/* A pair matters only to the focus nodes that lead to both its ends, so it is enough to start from either. */
static shacl_status start_at_closure(backward_walk *walk, const footprint_closure *closure) {
  const id_set *nodes = &walk->nodes;
  bool is_confined = false, needs_links = false;
  id_set_clear(&walk->nodes);
  TRY(closure_confine_change(walk->task, closure, &walk->change, &walk->nodes, &is_confined));
  for (size_t i = 0; is_confined && !needs_links && closure->far == ANY_NODE && i < nodes->count; ++i)
    TRY(may_be_far_end(walk, closure, nodes->items[i], &needs_links));
  if (!is_confined || needs_links) return start_at_links(walk, closure);
  for (size_t i = 0; i < nodes->count; ++i) {
    TRY(arrive(walk, nodes->items[i], closure->near));
    if (closure->far != ANY_NODE) TRY(arrive(walk, nodes->items[i], closure->far));
  }
  return SHACL_OK;
}

static shacl_status walk_back(backward_walk *walk) {
  const footprint *footprint = walk->footprint;
  const bool by_closures = walk->change.is_complete;
  for (size_t i = 0; i < footprint->steps.count; ++i) {
    const footprint_step *step = &footprint->steps.items[i];
    if (!step->is_free && !step->is_ignored && !(by_closures && step->is_of_closure))
      TRY(start_at(walk, step));
  }
  for (size_t i = 0; by_closures && i < footprint->closures.count; ++i)
    TRY(start_at_closure(walk, &footprint->closures.items[i]));
  return go_on(walk);
}

shacl_status footprint_find_affected(task *task, const footprint *footprint, graph_change change, id_set *out,
                                     bool *all) {
  backward_walk walk = {task, footprint, change, {.width = 2}, out};
  for (size_t i = 0; change.triples && i < change.triples->count; ++i)
    walk.predicates |= predicate_bit(change.triples->items[i].predicate);
  const shacl_status status = walk_back(&walk);
  row_set_free(&walk.visits);
  id_set_free(&walk.nodes);
  *all = status == STATUS_STOP;
  return stop_is_ok(status);
}
