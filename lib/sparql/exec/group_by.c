#include "sparql/exec/group_by.h"

#include "sparql/exec/early_stop.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
  term value;
  uint32_t previous; /* in the same group, numbered from 1 */
} member;

typedef struct {
  uint64_t count;
  uint32_t last_member;
} tally;

/* COUNT keeps only its tallies. The other aggregates keep their values, chained by group. */
typedef struct {
  VEC(tally) tallies; /* by group */
  VEC(member) members;
  row_set distinct; /* a group, then a value or a whole solution */
} collector;

struct grouping {
  const selection *selection;
  step *end;
  heap *heap;
  row_set groups;
  collector *collectors; /* by aggregate */
  slot_vec visible;      /* what COUNT(DISTINCT *) compares */
  slot_vec targets;      /* the keys' and then the aggregates' */
  term *cells, *outside;
  term_vec values;
  early_stop stop;
};

static shacl_status evaluate(const grouping *grouping, const expression *expression, term *out) {
  const solution solution = step_solution(grouping->end);
  return evaluator_evaluate(grouping->end->execution->session->evaluator, expression, &solution, out);
}

static shacl_status find_group(grouping *grouping, uint32_t *group) {
  TRY(row_set_insert(grouping->heap, &grouping->groups, grouping->cells, group));
  for (size_t i = 0; i < grouping->selection->aggregates.count; ++i) {
    collector *collector = &grouping->collectors[i];
    if (*group == collector->tallies.count) TRY(VEC_PUSH(grouping->heap, &collector->tallies, (tally){0}));
  }
  return SHACL_OK;
}

static shacl_status is_repeat(grouping *grouping, const aggregate *aggregate, collector *collector,
                              uint32_t group, term value, bool *repeat) {
  const size_t known = collector->distinct.count;
  grouping->cells[0] = group;
  grouping->cells[1] = value;
  for (size_t i = 0; !aggregate->argument && i < grouping->visible.count; ++i) {
    grouping->cells[i + 1] = grouping->end->execution->row[grouping->visible.items[i]];
  }
  TRY(row_set_insert(grouping->heap, &collector->distinct, grouping->cells, NULL));
  *repeat = collector->distinct.count == known;
  return SHACL_OK;
}

static shacl_status collect(grouping *grouping, const aggregate *aggregate, collector *collector,
                            uint32_t group) {
  term value = NO_TERM;
  bool repeat = false;
  if (aggregate->argument) TRY(evaluate(grouping, aggregate->argument, &value));
  if (aggregate->distinct) TRY(is_repeat(grouping, aggregate, collector, group, value, &repeat));
  if (repeat) return SHACL_OK;
  tally *tally = &collector->tallies.items[group];
  if (aggregate->kind == AGGREGATE_COUNT) {
    tally->count += !aggregate->argument || value != NO_TERM;
    return SHACL_OK;
  }
  if (collector->members.count == UINT32_MAX) return SHACL_NO_MEMORY;
  TRY(VEC_PUSH(grouping->heap, &collector->members, (member){value, tally->last_member}));
  tally->last_member = (uint32_t)collector->members.count;
  ++tally->count;
  return SHACL_OK;
}

static shacl_status take_row(void *context) {
  grouping *grouping = context;
  const selection *selection = grouping->selection;
  for (size_t i = 0; i < selection->keys.count; ++i) {
    TRY(evaluate(grouping, selection->keys.items[i].expression, &grouping->cells[i]));
  }
  uint32_t group = 0;
  TRY(find_group(grouping, &group));
  for (size_t i = 0; i < selection->aggregates.count; ++i) {
    TRY(collect(grouping, &selection->aggregates.items[i], &grouping->collectors[i], group));
  }
  if (grouping->stop.join) {
    early_stop_consider(&grouping->stop, grouping->end->execution,
                        grouping->collectors[grouping->stop.counter].tallies.items[group].count);
  }
  return SHACL_OK;
}

static shacl_status conclude(grouping *grouping, size_t index, size_t group, term *out) {
  const aggregate *aggregate = &grouping->selection->aggregates.items[index];
  const collector *collector = &grouping->collectors[index];
  const tally tally = collector->tallies.items[group];
  session *session = grouping->end->execution->session;
  if (aggregate->kind == AGGREGATE_COUNT) {
    char digits[24];
    (void)snprintf(digits, sizeof digits, "%" PRIu64, tally.count);
    return dictionary_literal(session->terms, span_of(digits), XSD_INTEGER, out);
  }
  TRY(VEC_RESERVE(grouping->heap, &grouping->values, tally.count + 1));
  size_t at = tally.count;
  for (uint32_t link = tally.last_member; link != 0; link = collector->members.items[link - 1].previous) {
    grouping->values.items[--at] = collector->members.items[link - 1].value;
  }
  return evaluator_aggregate(session->evaluator, aggregate, grouping->values.items, tally.count, out);
}

static shacl_status run_group(grouping *grouping, size_t group, step *next) {
  execution *execution = grouping->end->execution;
  const size_t keys = grouping->groups.width;
  TRY(task_tick(execution->session->task));
  for (size_t i = 0; i < grouping->targets.count; ++i) {
    term value = i < keys ? row_set_at(&grouping->groups, group)[i] : NO_TERM;
    if (i >= keys) TRY(conclude(grouping, i - keys, group, &value));
    const term fixed = grouping->outside[i];
    if (fixed != NO_TERM && value != NO_TERM && value != fixed) return SHACL_OK;
    execution->row[grouping->targets.items[i]] = fixed != NO_TERM ? fixed : value;
  }
  ++execution->session->solutions;
  return step_run(next);
}

shacl_status grouping_finish(grouping *grouping, step *next) {
  term *row = grouping->end->execution->row;
  const slot_vec *targets = &grouping->targets;
  uint32_t only_group = 0;
  /* Without keys there is one group, even of no rows. */
  if (grouping->groups.width == 0) TRY(find_group(grouping, &only_group));
  for (size_t i = 0; i < targets->count; ++i) grouping->outside[i] = row[targets->items[i]];
  shacl_status status = SHACL_OK;
  for (size_t group = 0; status == SHACL_OK && group < grouping->groups.count; ++group) {
    status = run_group(grouping, group, next);
  }
  for (size_t i = 0; i < targets->count; ++i) row[targets->items[i]] = grouping->outside[i];
  return status;
}

static shacl_status list_slots(grouping *grouping, execution *execution) {
  const selection *selection = grouping->selection;
  arena *arena = &execution->arena;
  slot_vec in_scope = {0};
  TRY(slot_set_list(arena, selection->where->scope->possible, &in_scope));
  for (size_t i = 0; i < in_scope.count; ++i) {
    if (execution->query->slots.items[in_scope.items[i]].name)
      TRY(ARENA_PUSH(arena, &grouping->visible, in_scope.items[i]));
  }
  for (size_t i = 0; i < selection->keys.count; ++i)
    TRY(ARENA_PUSH(arena, &grouping->targets, selection->keys.items[i].target));
  for (size_t i = 0; i < selection->aggregates.count; ++i) {
    TRY(ARENA_PUSH(arena, &grouping->targets, selection->aggregates.items[i].target));
    grouping->collectors[i].distinct.width =
        selection->aggregates.items[i].argument ? 2 : grouping->visible.count + 1;
  }
  return SHACL_OK;
}

shacl_status grouping_plan(chain *chain, const selection *selection, const step *pattern, grouping **out) {
  arena *arena = &chain->execution->arena;
  collector *collectors = arena_alloc(arena, selection->aggregates.count, sizeof *collectors);
  grouping *made = *out = collectors ? ARENA_NEW(arena, grouping) : NULL;
  if (!made) return SHACL_NO_MEMORY;
  *made = (grouping){.selection = selection,
                     .heap = arena->heap,
                     .groups.width = selection->keys.count,
                     .collectors = collectors};
  TRY(list_slots(made, chain->execution));
  made->cells = arena_alloc(arena, selection->keys.count + made->visible.count + 2, sizeof(term));
  made->outside = arena_alloc(arena, made->targets.count, sizeof(term));
  if (!made->cells || !made->outside) return SHACL_NO_MEMORY;
  TRY(chain_yield(chain, take_row, made));
  made->end = chain->last;
  if (pattern) made->stop = early_stop_find(selection, pattern);
  return SHACL_OK;
}

void grouping_clear(grouping *grouping) {
  row_set_clear(&grouping->groups);
  for (size_t i = 0; i < grouping->selection->aggregates.count; ++i) {
    collector *collector = &grouping->collectors[i];
    collector->tallies.count = collector->members.count = 0;
    row_set_clear(&collector->distinct);
  }
}

void grouping_release(grouping *grouping) {
  if (!grouping) return;
  row_set_free(&grouping->groups);
  VEC_FREE(&grouping->values);
  for (size_t i = 0; i < grouping->selection->aggregates.count; ++i) {
    VEC_FREE(&grouping->collectors[i].tallies);
    VEC_FREE(&grouping->collectors[i].members);
    row_set_free(&grouping->collectors[i].distinct);
  }
}
