#include "sparql/exec/group/group_by.h"

#include "sparql/exec/group/aggregator.h"
#include "sparql/exec/group/count_limit.h"
#include "sparql/exec/group/deferred.h"

struct grouping {
  execution *execution;
  const selection *selection;
  slot_set key_variables;
  best_rows *best;
  step *pause, *end; /* where the rest is put off, and where its rows are taken */
  row_set groups;
  aggregator *aggregator;
  slot_vec targets; /* the keys' and then the aggregates' */
  term *cells;      /* by target, and then whether the group has any row */
  term *outside;    /* by target */

  deferred *deferred;   /* may be NULL */
  slot_vec unsure_keys; /* the rest would bind these where they are unbound, and cannot be put off then */
  bool is_deferring;    /* in this run; the aggregator then holds one group at a time */
  bool gave_up;
  count_limit limit;
  uint64_t deciding_count;
};

shacl_status grouping_new(execution *execution, const selection *selection, slot_set keys, best_rows *best,
                          grouping **out) {
  arena *arena = &execution->arena;
  grouping *made = *out = ARENA_NEW(arena, grouping);
  if (!made) return SHACL_NO_MEMORY;
  *made = (grouping){execution, selection, keys, best, .groups.width = selection->keys.count};
  for (size_t i = 0; i < selection->keys.count; ++i)
    TRY(ARENA_PUSH(arena, &made->targets, selection->keys.items[i].target));
  for (size_t i = 0; i < selection->aggregates.count; ++i)
    TRY(ARENA_PUSH(arena, &made->targets, selection->aggregates.items[i].target));
  made->cells = arena_alloc(arena, made->targets.count + 1, sizeof(term));
  made->outside = arena_alloc(arena, made->targets.count, sizeof(term));
  if (!made->cells || !made->outside) return SHACL_NO_MEMORY;
  TRY(count_limit_find(execution, selection, &made->limit));
  return aggregator_new(execution, selection, &made->aggregator);
}

void grouping_release(grouping *grouping) {
  if (!grouping) return;
  row_set_free(&grouping->groups);
  aggregator_release(grouping->aggregator);
  deferred_release(grouping->deferred);
}

static void start_run(grouping *grouping, bool defers) {
  row_set_clear(&grouping->groups);
  aggregator_clear(grouping->aggregator);
  grouping->is_deferring = defers;
  grouping->gave_up = false;
  if (defers) deferred_clear(grouping->deferred);
}

shacl_status grouping_collect(grouping *grouping, shacl_status (*run_pattern)(void *context), void *context) {
  start_run(grouping, grouping->deferred != NULL);
  const shacl_status status = run_pattern(context);
  if (!grouping->gave_up) return status;
  start_run(grouping, false);
  return run_pattern(context);
}

static shacl_status find_group(grouping *grouping, uint32_t *group) {
  const size_t known = grouping->groups.count;
  for (size_t i = 0; i < grouping->groups.width; ++i)
    TRY(step_evaluate(grouping->end, grouping->selection->keys.items[i].expression, &grouping->cells[i]));
  TRY(row_set_insert(grouping->execution->arena.heap, &grouping->groups, grouping->cells, group));
  if (*group < known) return SHACL_OK;
  return grouping->is_deferring ? deferred_add_group(grouping->deferred)
                                : aggregator_add_group(grouping->aggregator);
}

static shacl_status put_off_row(void *context) {
  grouping *grouping = context;
  if (!grouping->is_deferring) return step_run(grouping->pause->next);
  for (size_t i = 0; i < grouping->unsure_keys.count; ++i)
    grouping->gave_up |= grouping->execution->row[grouping->unsure_keys.items[i]] == NO_TERM;
  if (grouping->gave_up) return STATUS_STOP;
  uint32_t group = 0;
  TRY(find_group(grouping, &group));
  return deferred_add_row(grouping->deferred, group);
}

static shacl_status take_row(void *context) {
  grouping *grouping = context;
  uint32_t group = 0;
  if (!grouping->is_deferring) TRY(find_group(grouping, &group));
  if (grouping->best && (grouping->is_deferring || !grouping->deferred)) ++grouping->best->taken;
  TRY(aggregator_add_row(grouping->aggregator, grouping->end, group));
  if (!grouping->is_deferring) return SHACL_OK;
  grouping->cells[grouping->targets.count] = true;
  const bool is_decided =
      grouping->limit.limit != NO_SLOT &&
      aggregator_count(grouping->aggregator, grouping->limit.counter, group) >= grouping->deciding_count;
  return is_decided ? STATUS_STOP : SHACL_OK;
}

shacl_status grouping_try_to_defer(grouping *grouping, chain *chain, slot_set later, slot_set pending,
                                   bool *done) {
  arena *arena = &chain->execution->arena;
  aggregator_uses(grouping->aggregator, later);
  slot_set_intersect(later, chain->known.maybe);
  slot_set unseen; /* what tells groups or runs apart, but not to the rest of the chain */
  TRY(slot_set_copy(arena, grouping->selection->where->scope->mentioned, &unseen));
  slot_set_subtract(unseen, later);
  slot_set unsure;
  TRY(slot_set_copy(arena, grouping->key_variables, &unsure));
  slot_set_intersect(unsure, pending);
  slot_set_subtract(unsure, chain->known.bound);
  *done = grouping->limit.limit != NO_SLOT || (grouping->best && !slot_set_is_empty(unsure)) ||
          slot_sets_meet(unseen, grouping->key_variables) || chain_varies_in(chain, unseen);
  if (!*done) return SHACL_OK;
  TRY(slot_set_list(arena, unsure, &grouping->unsure_keys));
  TRY(chain_add(chain, STEP_DEFER, &grouping->pause));
  grouping->pause->yield = put_off_row;
  grouping->pause->yield_context = grouping;
  return deferred_new(grouping->pause, later, grouping->selection->aggregates.count + 1, &grouping->deferred);
}

shacl_status grouping_end_chain(grouping *grouping, chain *chain) {
  TRY(chain_yield(chain, take_row, grouping));
  grouping->end = chain->last;
  return SHACL_OK;
}

static term limit_of_group(const grouping *grouping) {
  const count_limit *limit = &grouping->limit;
  if (limit->limit == NO_SLOT) return NO_TERM;
  return limit->key < grouping->groups.width ? grouping->cells[limit->key]
                                             : grouping->execution->row[limit->limit];
}

static shacl_status conclude_deferred(grouping *grouping, uint32_t group, term *results) {
  const size_t count = grouping->selection->aggregates.count;
  const term limit = limit_of_group(grouping);
  const term *known = deferred_recall(grouping->deferred, group, limit);
  if (known) {
    memcpy(results, known, (count + 1) * sizeof *results);
    return SHACL_OK;
  }
  aggregator_clear(grouping->aggregator);
  TRY(aggregator_add_group(grouping->aggregator));
  grouping->deciding_count = count_that_decides(grouping->execution->session->terms, limit);
  results[count] = false;
  TRY(deferred_run(grouping->deferred, group));
  TRY(aggregator_conclude(grouping->aggregator, 0, results));
  return deferred_remember(grouping->deferred, group, limit, results);
}

/* A target that is fixed outside acts as a join. */
static bool bind_targets(const grouping *grouping) {
  for (size_t i = 0; i < grouping->targets.count; ++i) {
    const term fixed = grouping->outside[i];
    if (fixed != NO_TERM && grouping->cells[i] != NO_TERM && grouping->cells[i] != fixed) return false;
    grouping->execution->row[grouping->targets.items[i]] = fixed != NO_TERM ? fixed : grouping->cells[i];
  }
  return true;
}

static shacl_status run_group(grouping *grouping, uint32_t group, step *next) {
  execution *execution = grouping->execution;
  const size_t keys = grouping->groups.width;
  TRY(task_tick(execution->session->task));
  memcpy(grouping->cells, row_set_at(&grouping->groups, group), keys * sizeof(term));
  TRY(grouping->is_deferring ? conclude_deferred(grouping, group, grouping->cells + keys)
                             : aggregator_conclude(grouping->aggregator, group, grouping->cells + keys));
  if (grouping->is_deferring && keys > 0 && !grouping->cells[grouping->targets.count]) return SHACL_OK;
  ++execution->session->solutions;
  const shacl_status status = bind_targets(grouping) ? step_run(next) : SHACL_OK;
  for (size_t i = 0; i < grouping->targets.count; ++i)
    execution->row[grouping->targets.items[i]] = grouping->outside[i];
  return status;
}

shacl_status grouping_finish(grouping *grouping, step *next) {
  uint32_t only_group = 0;
  /* Without keys there is one group, even of no rows. */
  if (grouping->groups.width == 0) TRY(find_group(grouping, &only_group));
  for (size_t i = 0; i < grouping->targets.count; ++i)
    grouping->outside[i] = grouping->execution->row[grouping->targets.items[i]];
  for (uint32_t group = 0; group < grouping->groups.count; ++group) TRY(run_group(grouping, group, next));
  return SHACL_OK;
}
