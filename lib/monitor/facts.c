#include "monitor/facts.h"

static shacl_status find_row(const facts *facts, triple wanted, table **rows, uint32_t *row) {
  *rows = graph_own_table(facts->graph, wanted.predicate);
  *row = 0;
  return *rows ? table_find(*rows, triple_ends(wanted), row) : SHACL_OK;
}

shacl_status fact_find(const facts *facts, triple wanted, standing *out) {
  table *rows = NULL;
  uint32_t row = 0;
  TRY(find_row(facts, wanted, &rows, &row));
  *out = row != 0 ? table_line_of(rows, row) : 0;
  return SHACL_OK;
}

static void count_change(facts *facts, triple fact, standing before, standing after) {
  facts->asserted_count += (uint64_t)((after & ASSERTED) != 0) - ((before & ASSERTED) != 0);
  if ((before == 0) == (after == 0)) return;
  ++facts->version;
  rankings_note(facts->graph->rankings, fact, before == 0);
}

static void set_row(facts *facts, table *rows, uint32_t row, standing now) {
  if (now == 0) {
    graph_remove(facts->graph, rows, row);
  } else {
    rows->lines.items[row - 1] = now;
  }
}

shacl_status fact_set(facts *facts, triple fact, standing now) {
  table *rows = NULL;
  uint32_t row = 0;
  TRY(task_tick(facts->task));
  TRY(find_row(facts, fact, &rows, &row));
  const standing before = row != 0 ? table_line_of(rows, row) : 0;
  if (before == now) return SHACL_OK;
  if (facts->is_journaled)
    TRY(VEC_RESERVE(facts->graph->heap, &facts->fact_journal, facts->fact_journal.count + 1));
  if (now == 0) TRY(table_prepare_removal(rows));
  if (row == 0) TRY(graph_add(facts->graph, fact, now));
  if (row != 0) set_row(facts, rows, row, now);
  count_change(facts, fact, before, now);
  if (facts->is_journaled)
    facts->fact_journal.items[facts->fact_journal.count++] = (fact_entry){fact, before};
  return SHACL_OK;
}

static shacl_status make_room_to_settle(facts *facts) {
  graph *graph = facts->graph;
  size_t appended = 0;
  for (size_t i = 0; i < graph->tables.count; ++i) {
    table *rows = graph->tables.items[i];
    appended += table_size(rows) - table_size_at(rows, SETTLED);
    TRY(VEC_RESERVE(graph->heap, &rows->lines, table_size(rows)));
  }
  return facts->is_journaled
             ? VEC_RESERVE(graph->heap, &facts->fact_journal, facts->fact_journal.count + appended)
             : SHACL_OK;
}

shacl_status facts_settle_appended(facts *facts, shacl_status status) {
  graph *graph = facts->graph;
  if (status == SHACL_OK) status = make_room_to_settle(facts);
  if (status != SHACL_OK) graph_roll_back(graph, SETTLED);
  for (size_t i = 0; i < graph->tables.count; ++i) {
    table *rows = graph->tables.items[i];
    while (rows->lines.count < table_size(rows)) {
      const pair ends = rows->rows.items[rows->lines.count];
      rows->lines.items[rows->lines.count++] = PRESENT;
      const triple fact = {ends.end[SUBJECT], rows->predicate, ends.end[OBJECT]};
      rankings_note(graph->rankings, fact, true);
      if (facts->is_journaled) facts->fact_journal.items[facts->fact_journal.count++] = (fact_entry){fact};
    }
    table_merge_batches(rows, SETTLED);
  }
  graph->now = SETTLED;
  ++facts->version;
  return status;
}

shacl_status fact_bring_forward(facts *facts, triple fact) {
  table *rows = NULL;
  uint32_t row = 0;
  TRY(task_tick(facts->task));
  TRY(find_row(facts, fact, &rows, &row));
  if (row == 0) return SHACL_OK;
  facts->graph->now = IN_ROUND;
  return graph_renew(facts->graph, rows, row);
}

void facts_end_round(facts *facts) {
  graph *graph = facts->graph;
  for (size_t i = 0; graph->now != SETTLED && i < graph->tables.count; ++i)
    table_merge_batches(graph->tables.items[i], SETTLED);
  graph->now = SETTLED;
}

static void remove_key(memo *memo, term key) {
  memo->blocks.items[id_set_position(&memo->keys, key)] = memo->blocks.items[--memo->blocks.count];
  id_set_remove(&memo->keys, key);
}

static shacl_status put_block(facts *facts, memo *memo, term key, void *block) {
  heap *heap = facts->graph->heap;
  uint32_t position = 0;
  if (facts->is_journaled) TRY(VEC_RESERVE(heap, &facts->memo_journal, facts->memo_journal.count + 1));
  TRY(VEC_RESERVE(heap, &memo->blocks, memo->blocks.count + 1));
  TRY(id_set_insert(heap, &memo->keys, key, &position));
  const bool is_new_key = position == memo->blocks.count;
  void *before = is_new_key ? NULL : memo->blocks.items[position];
  memo->blocks.count += is_new_key;
  memo->blocks.items[position] = block;
  if (facts->is_journaled) {
    facts->memo_journal.items[facts->memo_journal.count++] = (memo_entry){memo, before, key, is_new_key};
    return SHACL_OK;
  }
  heap_free(before);
  if (!block) remove_key(memo, key);
  return SHACL_OK;
}

shacl_status memo_put(facts *facts, memo *memo, term key, void *block) {
  if (!block && !memo_get(memo, key)) return SHACL_OK;
  const shacl_status status = put_block(facts, memo, key, block);
  if (status != SHACL_OK) heap_free(block);
  return status;
}

void memo_free(memo *memo) {
  for (size_t i = 0; i < memo->blocks.count; ++i) heap_free(memo->blocks.items[i]);
  VEC_FREE(&memo->blocks);
  id_set_free(&memo->keys);
}

static void undo_fact(facts *facts, fact_entry entry) {
  table *rows = graph_own_table(facts->graph, entry.fact.predicate);
  const uint32_t row = table_row_of(rows, triple_ends(entry.fact));
  count_change(facts, entry.fact, row != 0 ? table_line_of(rows, row) : 0, entry.before);
  if (row != 0) {
    set_row(facts, rows, row, entry.before);
  } else {
    /* It cannot fail, as the table has had this many rows before. */
    facts->graph->size += table_append(rows, triple_ends(entry.fact), SETTLED, entry.before) == SHACL_OK;
  }
}

static void undo_put(memo_entry entry) {
  void **block = &entry.memo->blocks.items[id_set_position(&entry.memo->keys, entry.key)];
  heap_free(*block);
  *block = entry.before;
  if (entry.is_new_key) remove_key(entry.memo, entry.key);
}

void journal_undo(facts *facts, journal_mark mark) {
  facts_end_round(facts);
  while (facts->fact_journal.count > mark.facts)
    undo_fact(facts, facts->fact_journal.items[--facts->fact_journal.count]);
  while (facts->memo_journal.count > mark.memos)
    undo_put(facts->memo_journal.items[--facts->memo_journal.count]);
}

void journal_close(facts *facts) {
  for (size_t i = 0; i < facts->memo_journal.count; ++i) {
    const memo_entry entry = facts->memo_journal.items[i];
    heap_free(entry.before);
    if (id_set_has(&entry.memo->keys, entry.key) && !memo_get(entry.memo, entry.key))
      remove_key(entry.memo, entry.key);
  }
  VEC_FREE(&facts->memo_journal);
  VEC_FREE(&facts->fact_journal);
}

static shacl_status visit_first_entries(const facts *facts, journal_mark mark, row_set *seen,
                                        net_change_fn *visit, void *context) {
  for (size_t i = mark.facts, end = facts->fact_journal.count; i < end; ++i) {
    const fact_entry entry = facts->fact_journal.items[i];
    const size_t known = seen->count;
    standing after = 0;
    TRY(task_tick(facts->task));
    if (end > mark.facts + 1) TRY(triple_set_add(facts->graph->heap, seen, entry.fact));
    if (known > 0 && seen->count == known) continue;
    TRY(fact_find(facts, entry.fact, &after));
    if (after != entry.before) TRY(visit(context, entry.fact, entry.before, after));
  }
  return SHACL_OK;
}

shacl_status journal_visit_net(const facts *facts, journal_mark mark, net_change_fn *visit, void *context) {
  row_set seen = {TRIPLE_WIDTH};
  const size_t count = facts->fact_journal.count - mark.facts;
  shacl_status status = count > 1 ? hash_reserve(facts->graph->heap, &seen.positions, count) : SHACL_OK;
  if (status == SHACL_OK) status = visit_first_entries(facts, mark, &seen, visit, context);
  row_set_free(&seen);
  return status;
}
