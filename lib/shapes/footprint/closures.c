/* Changes that leave a closure as it was, but for a few nodes.
 *
 * Call the links that have not changed "steady", and a node "loose" if it has none. Suppose that wherever
 * changed links lead from one node to another through none but loose nodes, steady links lead there too. Then
 * any path between two nodes that are not loose, before the change or after it, has a steady one beside it.
 * So each pair that the closure has gained or lost has a loose node.
 *
 * Example. A plan has a -> b -> c, and gains a -> x -> c. Only x is loose, and steady links lead from a to c.
 * Nothing has changed for the thousands of nodes before a, unless they ask about x. */
#include "shapes/footprint/closures.h"

#include "base/row_set.h"
#include "rdf/triple_set.h"

/* The searches grow with the square of the changed links, and must cost less than what they may save. */
enum { MOST_CHANGED_LINKS = 512, FREE_STEPS = 4096, SHARE_OF_GRAPH = 8, STEPS_PER_STEP_OF_WALK = 16 };

typedef struct {
  task *task;
  const footprint_closure *closure;
  const graph_change *change;
  row_set changed; /* triples */
  VEC(pair) links; /* those that have changed, from the near end to the far one */
  id_set *out;
  id_set loose, beyond;
  link_search search; /* along steady links */
} examiner;

static bool is_steady(const void *changed, side from, triple link, term reached) {
  (void)from, (void)reached;
  return triple_set_position(changed, link) == NOT_FOUND;
}

static shacl_status note_if_loose(examiner *examiner, term node) {
  term reached = NO_TERM;
  for (side from = SUBJECT; !reached && from <= OBJECT; ++from) {
    TRY(link_search_begin(&examiner->search, from, node));
    TRY(link_search_next(&examiner->search, from, &reached));
  }
  if (reached) return SHACL_OK;
  TRY(id_set_add(examiner->task->heap, &examiner->loose, node));
  return id_set_add(examiner->task->heap, examiner->out, node);
}

static shacl_status require_steady_path(examiner *examiner, term start, term end) {
  bool joins = false;
  TRY(link_search_join(&examiner->search, start, end, &joins));
  return joins ? SHACL_OK : STATUS_STOP;
}

static shacl_status add_successors(examiner *examiner, term node) {
  for (size_t i = 0; i < examiner->links.count; ++i) {
    const pair link = examiner->links.items[i];
    if (link.end[SUBJECT] == node) TRY(id_set_add(examiner->task->heap, &examiner->beyond, link.end[OBJECT]));
  }
  return task_tick(examiner->task);
}

/* Under +, a node is paired with itself only while it is on a cycle. */
static shacl_status examine_paths_from(examiner *examiner, term start) {
  id_set_clear(&examiner->beyond);
  TRY(add_successors(examiner, start));
  for (size_t i = 0; i < examiner->beyond.count; ++i) {
    const term node = examiner->beyond.items[i];
    if (id_set_has(&examiner->loose, node)) {
      TRY(add_successors(examiner, node));
    } else if (node != start) {
      TRY(require_steady_path(examiner, start, node));
    } else if (!examiner->closure->is_reflexive) {
      TRY(id_set_add(examiner->task->heap, examiner->out, node));
    }
  }
  return SHACL_OK;
}

static shacl_status list_changed_links(examiner *examiner) {
  const triple_vec *triples = examiner->change->triples;
  heap *heap = examiner->task->heap;
  for (size_t i = 0; i < triples->count; ++i) {
    const triple each = triples->items[i];
    for (size_t k = 0; k < examiner->search.links.count; ++k) {
      const path_link link = examiner->search.links.items[k];
      if (link.predicate != each.predicate) continue;
      TRY(triple_set_add(heap, &examiner->changed, each));
      TRY(VEC_PUSH(heap, &examiner->links, link_ends(link, each)));
    }
    if (examiner->links.count > MOST_CHANGED_LINKS) return STATUS_STOP;
  }
  return SHACL_OK;
}

/* STATUS_STOP means that other pairs may have changed too. */
static shacl_status examine(examiner *examiner, id_set *starts) {
  TRY(list_changed_links(examiner));
  for (size_t i = 0; i < examiner->links.count; ++i) {
    const pair link = examiner->links.items[i];
    TRY(note_if_loose(examiner, link.end[SUBJECT]));
    TRY(note_if_loose(examiner, link.end[OBJECT]));
    if (!id_set_has(&examiner->loose, link.end[SUBJECT]))
      TRY(id_set_add(examiner->task->heap, starts, link.end[SUBJECT]));
  }
  for (size_t i = 0; i < starts->count; ++i) TRY(examine_paths_from(examiner, starts->items[i]));
  return SHACL_OK;
}

static uint64_t most_steps(const graph_change *change) {
  const uint64_t share = change->graph->size / SHARE_OF_GRAPH;
  return FREE_STEPS + (change->most_steps < share / STEPS_PER_STEP_OF_WALK
                           ? change->most_steps * STEPS_PER_STEP_OF_WALK
                           : share);
}

shacl_status closure_confine_change(task *task, const footprint_closure *closure, const graph_change *change,
                                    id_set *out, bool *is_confined) {
  examiner examiner = {task, closure, change, {.width = 3}, .out = out};
  id_set starts = {0};
  examiner.search = (link_search){task,      change->graph,     links_mapped(change->map, closure->links),
                                  is_steady, &examiner.changed, most_steps(change)};
  const shacl_status status = examine(&examiner, &starts);
  *is_confined = status == SHACL_OK;
  id_set_free(&starts);
  row_set_free(&examiner.changed);
  VEC_FREE(&examiner.links);
  id_set_free(&examiner.loose);
  id_set_free(&examiner.beyond);
  link_search_free(&examiner.search);
  return stop_is_ok(status);
}
