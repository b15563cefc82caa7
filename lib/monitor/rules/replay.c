/* Has the fixpoint run some rules, or all, from the asserted triples. */
#include "infer/infer.h"
#include "monitor/rules/rules.h"

/* Those of some topics, or with NULL all. */
static shacl_status remove_inferred(monitor *monitor, const watch_list *topics) {
  const graph *graph = monitor->facts.graph;
  for (size_t i = 0; graph->size > monitor->facts.asserted_count && i < graph->tables.count; ++i) {
    const table *rows = graph->tables.items[i];
    if (topics && rows->predicate != RDF_TYPE &&
        !watch_list_covers(topics, (triple){.predicate = rows->predicate}))
      continue;
    for (uint32_t row = table_size(rows); row > 0; --row) {
      const triple fact = {table_row(rows, row).end[SUBJECT], rows->predicate,
                           table_row(rows, row).end[OBJECT]};
      if (is_inferred(table_line_of(rows, row)) && (!topics || watch_list_covers(topics, fact)))
        TRY(fact_set(&monitor->facts, fact, 0));
    }
  }
  return SHACL_OK;
}

static shacl_status learn_from_batch(monitor *monitor, uint32_t author, const table *rows, batch_mark batch) {
  const uint32_t last =
      rows->predicate == RDF_TYPE ? table_size_at(rows, batch.stamp) : batch.rows_before + 1;
  id_set *objects = &monitor->scratch;
  id_set_clear(objects);
  for (uint32_t row = batch.rows_before + 1; row <= last; ++row)
    TRY(id_set_add(monitor_heap(monitor), objects, table_row(rows, row).end[OBJECT]));
  for (size_t i = 0; i < objects->count; ++i)
    TRY(learn_writing(monitor, author, (triple){NO_TERM, rows->predicate, objects->items[i]}));
  return SHACL_OK;
}

/* The fixpoint's first batch is empty. */
static shacl_status learn_from_batches(monitor *monitor, const id_vec *authors) {
  const graph *graph = monitor->facts.graph;
  for (size_t i = 0; i < authors->count; ++i) {
    if (authors->items[i] == NOT_FOUND)
      TRY(learn(monitor, i > 0 ? authors->items[i - 1] : 0, CAUSES_RETRACTION));
  }
  for (size_t i = 0; i < graph->tables.count; ++i) {
    const table *rows = graph->tables.items[i];
    for (size_t k = 0; k < rows->batches.count; ++k) {
      const batch_mark batch = rows->batches.items[k];
      if (batch.stamp == SETTLED) continue;
      TRY(learn_from_batch(monitor, authors->items[batch.stamp - SETTLED - 2], rows, batch));
    }
  }
  return SHACL_OK;
}

static shacl_status run_fixpoint(monitor *monitor, const uint64_t *chosen) {
  id_vec authors = {0};
  ranking *rankings = monitor->facts.graph->rankings;
  monitor->facts.graph->rankings = NULL; /* they hear of its triples only at the end */
  shacl_status status = infer_with_rules(&monitor->run, chosen, &authors);
  monitor->facts.graph->rankings = rankings;
  monitor_use_heap(monitor);
  monitor->run.store->sources.count = 0;
  if (status == SHACL_OK) status = learn_from_batches(monitor, &authors);
  VEC_FREE(&authors);
  return facts_settle_appended(&monitor->facts, status);
}

static bool must_replay(const monitor *monitor) {
  const rule_set *rules = monitor->rules;
  for (size_t i = 0; i < monitor->facts.fact_journal.count; ++i) {
    if (watch_list_covers(&rules->replayed_topics, monitor->facts.fact_journal.items[i].fact)) return true;
  }
  for (uint32_t i = 0; i < monitor->rule_count; ++i) {
    if (rules->all[i].reads_clock || (rules->all[i].reads_graphs && monitor->graphs_changed)) return true;
  }
  return false;
}

shacl_status rules_replay(monitor *monitor) {
  const rule_set *rules = monitor->rules;
  if (rules->replayed_count == 0 || !must_replay(monitor)) return SHACL_OK;
  for (uint32_t i = 0; i < monitor->rule_count; ++i) {
    if (rules->all[i].replay_reason)
      TRY(note_rerun(monitor, rules->all[i].rule, NULL, rules->all[i].replay_reason));
  }
  TRY(remove_inferred(monitor, &rules->replayed_topics));
  return run_fixpoint(monitor, rules->replayed);
}

static void invert_replayed(const monitor *monitor) {
  for (size_t i = 0; i < rule_bits_words(monitor->rule_count); ++i)
    monitor->rules->replayed[i] = ~monitor->rules->replayed[i];
}

/* The lessons of the replayed rules are older than the links that the other rules have inferred. */
static shacl_status learn_inferred_superclasses(monitor *monitor) {
  triple_cursor cursor;
  TRY(graph_match(monitor->facts.graph, NO_TERM, RDFS_SUB_CLASS_OF, NO_TERM, &cursor));
  for (triple link; cursor_next(&cursor, &link);) {
    if (is_inferred(standing_at(&cursor))) TRY(learn_superclasses(monitor, link));
  }
  return SHACL_OK;
}

/* The replayed rules go first, so that all that they can make counts as theirs. */
static shacl_status infer_all(monitor *monitor) {
  const rule_set *rules = monitor->rules;
  for (uint32_t i = 0; i < monitor->rule_count; ++i) {
    if (!rules->all[i].reader) continue;
    rules->all[i].doubts_all = true;
    const shacl_status status = rule_forget_doubted(monitor, i);
    rule_put_to_sleep(monitor, i);
    TRY(status);
  }
  TRY(remove_inferred(monitor, NULL));
  if (rules->replayed_count > 0) TRY(run_fixpoint(monitor, rules->replayed));
  if (rules->replayed_count == monitor->rule_count) return SHACL_OK;
  invert_replayed(monitor);
  const shacl_status status = run_fixpoint(monitor, rules->replayed);
  invert_replayed(monitor);
  return status == SHACL_OK && rules->replayed_count > 0 ? learn_inferred_superclasses(monitor) : status;
}

static shacl_status look_for_focus_nodes(monitor *monitor) {
  for (uint32_t i = 0; i < monitor->rule_count; ++i) {
    term found = NO_TERM;
    if (!rule_uses(monitor, i, BY_NODE)) continue;
    TRY(targets_find_node(monitor, i, NO_TERM, NULL, &found));
    if (found) TRY(learn_of_focus_node(monitor, i));
  }
  return SHACL_OK;
}

static shacl_status fill_memos(monitor *monitor) {
  for (uint32_t i = 0; i < monitor->rule_count; ++i) {
    if (!rule_uses(monitor, i, BY_NODE)) continue;
    monitor->rules->all[i].doubts_all = true;
    TRY(rule_catch_up(monitor, i));
  }
  return SHACL_OK;
}

/* Sets `*holds` unless it finds that more rules must be replayed. */
static shacl_status try_afresh(monitor *monitor, bool *holds) {
  rule_set *rules = monitor->rules;
  const uint32_t replayed = rules->replayed_count;
  const uint64_t steps = task_steps(monitor->run.task);
  TRY(infer_all(monitor));
  computed_targets_outdate(monitor, true);
  TRY(look_for_focus_nodes(monitor));
  TRY(rules_judge(monitor, &(uint32_t){0}));
  if (rules->replayed_count == replayed) TRY(fill_memos(monitor));
  uint32_t changed = NOT_FOUND;
  TRY(rules_judge(monitor, &changed));
  for (uint32_t i = 0; changed != NOT_FOUND && i < monitor->rule_count; ++i) {
    if (rules->all[i].is_cyclic) TRY(rule_turn_cyclic(monitor, i));
  }
  rules->steps_of_whole_run = task_steps(monitor->run.task) - steps;
  *holds = rules->replayed_count == replayed;
  return SHACL_OK;
}

shacl_status rules_run_afresh(monitor *monitor) {
  monitor->rules->is_afresh = true;
  TRY(rules_judge(monitor, &(uint32_t){0}));
  for (bool holds = false; !holds;) TRY(try_afresh(monitor, &holds));
  rules_leave(monitor);
  return SHACL_OK;
}
