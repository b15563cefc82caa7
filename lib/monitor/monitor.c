#include "monitor/monitor.h"

#include "base/stats.h"
#include "monitor/data.h"
#include "monitor/findings.h"
#include "monitor/rules/rules.h"
#include "monitor/transaction.h"
#include "rdf/store/directory.h"
#include "validate/data_warnings.h"
#include "validate/unchecked_queries.h"

#include <stdlib.h>

void monitor_use_heap(const monitor *monitor) {
  const run *run = &monitor->run;
  task_use_heap(run->task, monitor_heap(monitor),
                store_memory(run->store->base) + atomic_load(&run->shapes->heap.used));
}

void monitor_enter(monitor *monitor, task *task) {
  monitor->run.task = monitor->facts.task = task;
  monitor->state.now = monitor->run.now = session_time_now();
  monitor_use_heap(monitor);
}

void monitor_leave(monitor *monitor) {
  checker_free(monitor->checker);
  monitor->checker = NULL;
  monitor->graphs_changed = false;
  for (size_t i = 0; i < monitor->touched.count; ++i)
    VEC_FREE(&monitor->readers.items[monitor->touched.items[i]]->pending);
  id_set_free(&monitor->touched);
  row_set_free(&monitor->unsure_pairs);
  row_set_free(&monitor->reread_pairs);
  id_set_free(&monitor->doubted_terms);
  id_set_free(&monitor->unsure_shapes);
  VEC_FREE(&monitor->gone);
  VEC_FREE(&monitor->arrived);
  id_set_free(&monitor->scratch);
  id_set_free(&monitor->classes);
  monitor->classes_of = (classes_key){0};
  rules_leave(monitor);
  monitor->run.task = NULL;
}

shacl_status monitor_checker(monitor *monitor, checker **out) {
  if (!monitor->checker || monitor->checker_version != monitor->facts.version) {
    run *run = &monitor->run;
    checker_free(monitor->checker);
    monitor->checker = NULL;
    monitor->checker_version = UINT64_MAX;
    TRY(rankings_update(run->task, monitor->facts.graph));
    TRY(checker_new(run, run->task, &run->store->terms, &monitor->checker));
    monitor->checker_version = monitor->facts.version;
  }
  *out = monitor->checker;
  return SHACL_OK;
}

shacl_status note_rerun(const monitor *monitor, const rule *rule, const shape *shape, const char *reason) {
  const run *run = &monitor->run;
  if (!task_stats(run->task) || !monitor->facts.is_journaled) return SHACL_OK;
  text name = {.heap = run->task->heap};
  if (rule) {
    rule_spell(&name, run->shapes, rule);
  } else {
    shapes_spell_node(&name, run->shapes, shape->node);
  }
  shacl_status status = text_status(&name);
  if (status == SHACL_OK)
    status =
        stats_add(run->task, (stats_entry){STATS_RERUN, text_string(&name), .made = 1, .reason = reason});
  text_free(&name);
  return status;
}

/* The run's layer keeps the data's terms, but gets tables of its own. */
static shacl_status empty_layer(monitor *monitor) {
  run *run = &monitor->run;
  for (term id = VOCABULARY_END; id < run->shapes->store->terms.count; ++id)
    TRY(run_import(run, id, &(term){0}));
  graph_free(&run->store->triples);
  run->store->sources.count = 0;
  run->store->stated_bit = STATED;
  monitor->facts.graph = &run->store->triples;
  return graph_init(monitor->facts.graph, monitor_heap(monitor), NULL);
}

static shacl_status index_for_any_predicate(monitor *monitor) {
  const watch_list *readers = &monitor->rules->readers;
  const graph *graph = monitor->facts.graph;
  term focus_node = NO_TERM;
  for (const watch *w = watch_first(readers, (topic){0}); w && !focus_node; w = watch_next(readers, w)) {
    const topic_vec *linear = &rule_dependencies(monitor->rules->all[w->watcher].rule)->linear;
    for (size_t i = 0; !focus_node && i < linear->count; ++i) {
      if (!linear->items[i].predicate)
        TRY(targets_find_node(monitor, w->watcher, NO_TERM, NULL, &focus_node));
    }
  }
  for (side key = SUBJECT; focus_node && key <= OBJECT; ++key) {
    TRY(directory_update(graph, key));
    for (size_t i = 0; i < graph->tables.count; ++i) TRY(table_index(graph->tables.items[i], key));
  }
  return SHACL_OK;
}

/* So that no edit has to wait for one. */
static shacl_status build_indexes(monitor *monitor) {
  graph *graph = monitor->facts.graph;
  TRY(index_for_any_predicate(monitor));
  for (size_t i = 0; i < monitor->readers.count; ++i) {
    const footprint *footprint = &monitor->readers.items[i]->footprint;
    for (size_t k = 0; k < footprint->steps.count; ++k) {
      const footprint_step *step = &footprint->steps.items[k];
      const table *rows = graph_table(graph, monitor->run.map[step->predicate]);
      bool goes_on = false;
      for (size_t n = 0; rows && !goes_on && step->target != ANY_NODE && n < footprint->steps.count; ++n)
        goes_on = footprint->steps.items[n].source == step->target;
      if (goes_on) TRY(table_index(rows, other_side(step->from)));
    }
  }
  for (size_t i = 0; i < graph->tables.count; ++i) TRY(table_prepare_removal(graph->tables.items[i]));
  return SHACL_OK;
}

static shacl_status warn_as_a_run_does(monitor *monitor) {
  focus_plan plan = {0};
  TRY(run_unchecked_queries(&monitor->run));
  const shacl_status status = focus_plan_make(&monitor->run, &(shacl_validate_options){0}, &plan);
  focus_plan_free(&plan);
  return status;
}

static shacl_status start(monitor *monitor, task *task, const shacl_shapes *shapes, const store *data) {
  run *run = &monitor->run;
  TRY(run_begin_naming(run, task, shapes, data));
  monitor_enter(monitor, task);
  TRY(warn_of_data(run));
  if (monitor->flags & SHACL_VALIDATE_NO_RULES) TRY(warn_of_skipped_entailment(run));
  const size_t warnings = task->warnings.all.count;
  TRY(empty_layer(monitor));
  monitor->state.origin.store = store_retain(data);
  TRY(origin_open(monitor, &monitor->state.origin));
  TRY(data_load(monitor));
  TRY(open_named_graphs(monitor));
  TRY(rules_watch(monitor));
  TRY(shapes_watch(monitor));
  TRY(rules_run_afresh(monitor));
  TRY(shapes_doubt_all(monitor));
  TRY(revalidate(monitor));
  monitor->state.went_unchecked = warning_list_has_unchecked(&task->warnings, warnings);
  TRY(warn_as_a_run_does(monitor));
  TRY(monitor_require_complete(monitor));
  rules_end_transaction(monitor, true);
  TRY(rankings_update(task, monitor->facts.graph));
  return build_indexes(monitor);
}

shacl_status monitor_new(task *task, const shacl_shapes *shapes, const store *data, uint64_t flags,
                         monitor **out) {
  monitor *made = *out = calloc(1, sizeof *made);
  if (!made) return SHACL_NO_MEMORY;
  made->flags = flags;
  made->unsure_pairs.width = made->reread_pairs.width = 2;
  made->computed_keys.width = 3;
  const shacl_status status = start(made, task, shapes_retain(shapes), data);
  monitor_leave(made);
  made->facts.is_journaled = true;
  made->terms_after_sweep = status == SHACL_OK ? made->run.store->terms.count : 0;
  return status;
}

void monitor_free(monitor *monitor) {
  if (!monitor) return;
  shacl_shapes *shapes = (shacl_shapes *)monitor->run.shapes;
  for (size_t i = 0; monitor->shapes && i < shapes->shapes.count; ++i)
    memo_free(&monitor->shapes[i].findings);
  heap_free(monitor->shapes);
  rules_free(monitor);
  computed_targets_free(monitor);
  for (size_t i = 0; i < COUNT_OF(monitor->owners_by_target); ++i)
    watch_list_free(&monitor->owners_by_target[i]);
  readers_free(monitor);
  if (monitor->facts.graph) rankings_free(monitor->facts.graph);
  close_named_graphs(monitor);
  memo_free(&monitor->named_graphs);
  origin_close(&monitor->state.origin);
  run_end(&monitor->run);
  shapes_release(shapes);
  free(monitor);
}
