/* Chooses the focus nodes to validate again.
 *
 * The shapes whose footprints are local share one walk. It finds nodes, and each is validated against all
 * such shapes that target it. Any other shape has a walk of its own, so that its global part affects it
 * alone. */
#include "base/stats.h"
#include "monitor/data.h"
#include "monitor/findings.h"
#include "monitor/readers.h"
#include "monitor/targets.h"

typedef VEC(footprint) footprint_vec;

static bool is_local(const footprint *footprint) {
  for (size_t i = 0; i < footprint->steps.count; ++i) {
    if (footprint->steps.items[i].source == ANY_NODE) return false;
  }
  return !footprint->reads_clock && !footprint->reads_graphs;
}

/* `local` may be NULL. */
static shacl_status watch_shape(monitor *monitor, const shape *shape, footprint_vec *local) {
  watched_shape *watched = &monitor->shapes[shape->number];
  footprint footprint = {0};
  shacl_status status = footprint_of_shapes(monitor->run.task, &(shape_vec){&shape, 1}, &footprint);
  watched->is_local = local && is_local(&footprint);
  if (status == SHACL_OK && watched->is_local) status = VEC_PUSH(monitor_heap(monitor), local, footprint);
  if (status != SHACL_OK) footprint_free(&footprint);
  TRY(status);
  if (!watched->is_local) TRY(reader_add(monitor, READER_SHAPE, shape->number, &footprint, &(reader *){0}));
  TRY(targets_watch(monitor, monitor->rule_count + shape->number));
  watched->is_watched = true;
  return SHACL_OK;
}

shacl_status shapes_watch(monitor *monitor) {
  const shacl_shapes *shapes = monitor->run.shapes;
  footprint_vec local = {0};
  footprint united = {0};
  monitor->shapes = heap_zeroed(monitor_heap(monitor), shapes->shapes.count, sizeof *monitor->shapes);
  shacl_status status = monitor->shapes ? SHACL_OK : SHACL_NO_MEMORY;
  for (size_t i = 0; status == SHACL_OK && i < shapes->targeted.count; ++i)
    status = watch_shape(monitor, shapes->targeted.items[i], &local);
  if (status == SHACL_OK) status = footprint_unite(monitor->run.task, local.items, local.count, &united);
  for (size_t i = 0; i < local.count; ++i) footprint_free(&local.items[i]);
  VEC_FREE(&local);
  if (status == SHACL_OK) return reader_add(monitor, READER_LOCAL_SHAPES, 0, &united, &(reader *){0});
  footprint_free(&united);
  return status;
}

shacl_status shapes_watch_named(monitor *monitor, term name) {
  const run *run = &monitor->run;
  if (term_kind_of(&run->store->terms, name) != TERM_IRI) return SHACL_OK;
  const shape *shape = shapes_find_named(run->shapes, term_text(&run->store->terms, name));
  if (!shape) return SHACL_OK;
  if (shape->unused) TRY(shapes_admit_unused(run->task, run->shapes, shape));
  const bool is_needed = !monitor->shapes[shape->number].is_watched && shape->constraints.count > 0;
  return is_needed ? watch_shape(monitor, shape, NULL) : SHACL_OK;
}

static shacl_status doubt_shapes(monitor *monitor, bool local_only) {
  for (uint32_t i = 0; i < monitor->run.shapes->shapes.count; ++i) {
    if (local_only ? monitor->shapes[i].is_local : monitor->shapes[i].is_watched)
      TRY(id_set_add(monitor_heap(monitor), &monitor->unsure_shapes, i));
  }
  return SHACL_OK;
}

shacl_status shapes_doubt_all(monitor *monitor) {
  const table *names = graph_table(monitor->facts.graph, SH_SHAPE_PROPERTY);
  for (uint32_t row = 1; names && row <= table_size(names); ++row)
    TRY(shapes_watch_named(monitor, table_row(names, row).end[OBJECT]));
  return doubt_shapes(monitor, false);
}

static shacl_status doubt_reread(monitor *monitor, uint32_t shape, term node) {
  return row_set_insert(monitor_heap(monitor), &monitor->reread_pairs, (uint32_t[]){shape, node}, NULL);
}

shacl_status shapes_doubt_node(monitor *monitor, term node, bool local_only) {
  id_set *owners = &monitor->scratch;
  id_set_clear(owners);
  TRY(targets_find_owners(monitor, node, owners));
  for (size_t i = 0; i < owners->count; ++i) {
    const owner each = owners->items[i];
    if (each < monitor->rule_count) continue;
    if (!local_only) TRY(owner_tell(monitor, each, node));
    if (local_only && monitor->shapes[each - monitor->rule_count].is_local)
      TRY(doubt_reread(monitor, each - monitor->rule_count, node));
  }
  return SHACL_OK;
}

static shacl_status doubt_whole(monitor *monitor, uint32_t shape, const char *reason) {
  if (id_set_has(&monitor->unsure_shapes, shape)) return SHACL_OK;
  TRY(note_rerun(monitor, NULL, monitor->run.shapes->shapes.items[shape], reason));
  return id_set_add(monitor_heap(monitor), &monitor->unsure_shapes, shape);
}

static shacl_status doubt_affected(monitor *monitor, reader *reader, id_set *nodes) {
  enum { FEW_CHANGES = 1024, SHARE_OF_GRAPH = 8 };
  const bool is_shared = reader->kind == READER_LOCAL_SHAPES;
  bool all = false;
  if (reader->pending.count > FEW_CHANGES + monitor->facts.graph->size / SHARE_OF_GRAPH)
    return is_shared ? doubt_shapes(monitor, true)
                     : id_set_add(monitor_heap(monitor), &monitor->unsure_shapes, reader->number);
  for (size_t i = 0; i < reader->pending.count; ++i) {
    TRY(id_set_add(monitor_heap(monitor), &monitor->doubted_terms, reader->pending.items[i].subject));
    TRY(id_set_add(monitor_heap(monitor), &monitor->doubted_terms, reader->pending.items[i].predicate));
    TRY(id_set_add(monitor_heap(monitor), &monitor->doubted_terms, reader->pending.items[i].object));
  }
  id_set_clear(nodes);
  TRY(reader_find_affected(monitor, reader, UINT64_MAX, nodes, &all));
  if (all)
    return doubt_whole(monitor, reader->number, "the change is in a pattern that is not joined to $this");
  for (size_t i = 0; i < nodes->count; ++i) {
    TRY(is_shared ? shapes_doubt_node(monitor, nodes->items[i], true)
                  : doubt_reread(monitor, reader->number, nodes->items[i]));
  }
  return SHACL_OK;
}

static shacl_status doubt_readers(monitor *monitor, id_set *nodes) {
  for (size_t i = 0; i < monitor->computed.count; ++i) {
    if (monitor->computed.items[i]->owners.items[0] >= monitor->rule_count)
      TRY(computed_target_update(monitor, monitor->computed.items[i]));
  }
  for (size_t i = 0; i < monitor->restless.count; ++i) {
    const reader *reader = monitor->readers.items[monitor->restless.items[i]];
    if (reader->kind == READER_SHAPE && footprint_is_outdated(monitor, &reader->footprint))
      TRY(doubt_whole(monitor, reader->number,
                      reader->footprint.reads_clock ? "it calls NOW()" : "it reads named graphs"));
  }
  for (size_t i = 0; i < monitor->touched.count; ++i) {
    reader *reader = monitor->readers.items[monitor->touched.items[i]];
    if (reader->kind >= READER_SHAPE) TRY(doubt_affected(monitor, reader, nodes));
  }
  return SHACL_OK;
}

typedef struct {
  monitor *monitor;
  focus_plan plan;
  id_set shapes; /* by the plan's sets: twice a shape's number, + 1 for the nodes that are only read again */
  id_set nodes;
} planner;

static shacl_status add_to_plan(planner *planner, uint32_t shape, term node, bool is_reread) {
  heap *heap = monitor_heap(planner->monitor);
  focus_plan *plan = &planner->plan;
  bool is_left_out = false;
  uint32_t place = 0;
  TRY(node_is_background(planner->monitor, node, &is_left_out));
  if (is_left_out) return SHACL_OK;
  TRY(id_set_insert(heap, &planner->shapes, 2 * shape + is_reread, &place));
  if (place == plan->sets.count) {
    TRY(VEC_RESERVE(heap, &plan->sets, plan->sets.count + 1));
    id_set *nodes = HEAP_NEW(heap, id_set);
    if (!nodes) return SHACL_NO_MEMORY;
    plan->sets.items[plan->sets.count++] = nodes;
    TRY(VEC_PUSH(heap, &plan->groups,
                 (focus_group){planner->monitor->run.shapes->shapes.items[shape], nodes,
                               is_reread ? &planner->monitor->doubted_terms : NULL}));
  }
  ++plan->pair_count;
  return id_set_add(heap, plan->sets.items[place], node);
}

static shacl_status plan_shape(planner *planner, uint32_t shape) {
  monitor *monitor = planner->monitor;
  const id_set *known = &monitor->shapes[shape].findings.keys;
  for (size_t i = known->count; i-- > 0;) TRY(findings_put(monitor, shape, known->items[i], NULL));
  id_set_clear(&planner->nodes);
  TRY(targets_list_nodes(monitor, monitor->rule_count + shape, &planner->nodes));
  for (size_t i = 0; i < planner->nodes.count; ++i)
    TRY(add_to_plan(planner, shape, planner->nodes.items[i], false));
  return SHACL_OK;
}

static shacl_status plan_pair(planner *planner, const uint32_t *pair, bool is_reread) {
  monitor *monitor = planner->monitor;
  const uint32_t shape = pair[0];
  const finding_block *known = memo_get(&monitor->shapes[shape].findings, pair[1]);
  term node = NO_TERM;
  if (id_set_has(&monitor->unsure_shapes, shape) || !monitor->shapes[shape].is_watched) return SHACL_OK;
  for (uint32_t i = 0; is_reread && known && i < known->count; ++i) {
    TRY(id_set_add(monitor_heap(monitor), &monitor->doubted_terms,
                   monitor->run.map[known->items[i].shape->node]));
    if (known->items[i].value)
      TRY(id_set_add(monitor_heap(monitor), &monitor->doubted_terms, known->items[i].value));
  }
  TRY(findings_put(monitor, shape, pair[1], NULL));
  if (is_reread && monitor->shapes[shape].is_local) return add_to_plan(planner, shape, pair[1], true);
  TRY(targets_find_node(monitor, monitor->rule_count + shape, pair[1], NULL, &node));
  return node ? add_to_plan(planner, shape, node, is_reread) : SHACL_OK;
}

/* Drops the findings of all that it plans. */
static shacl_status make_plan(planner *planner) {
  monitor *monitor = planner->monitor;
  TRY(doubt_readers(monitor, &planner->nodes));
  for (size_t i = 0; i < monitor->unsure_shapes.count; ++i)
    TRY(plan_shape(planner, monitor->unsure_shapes.items[i]));
  for (size_t i = 0; i < monitor->unsure_pairs.count; ++i)
    TRY(plan_pair(planner, row_set_at(&monitor->unsure_pairs, i), false));
  for (size_t i = 0; i < monitor->reread_pairs.count; ++i) {
    const uint32_t *pair = row_set_at(&monitor->reread_pairs, i);
    if (row_set_position(&monitor->unsure_pairs, pair) == NOT_FOUND) TRY(plan_pair(planner, pair, true));
  }
  return SHACL_OK;
}

shacl_status revalidate(monitor *monitor) {
  run *run = &monitor->run;
  const uint64_t started = stats_clock(run->task);
  planner planner = {monitor};
  run->task->phase = "validating";
  /* Only now, so that what the rules infer does not depend on it. */
  if (shapes_follow_1_2(run->shapes)) run->allowed = allowed_levels(monitor->flags);
  monitor->checker_version = UINT64_MAX;
  shacl_status status = make_plan(&planner);
  if (status == SHACL_OK) status = rankings_update(run->task, monitor->facts.graph);
  if (status == SHACL_OK) status = findings_renew(monitor, &planner.plan);
  if (status == SHACL_OK)
    status = stats_add(run->task, (stats_entry){STATS_PHASE, "validate", stats_clock(run->task) - started,
                                                planner.plan.pair_count, monitor->arrived.count});
  run->allowed = LEVEL_NOTE;
  focus_plan_free(&planner.plan);
  id_set_free(&planner.shapes);
  id_set_free(&planner.nodes);
  return status;
}
