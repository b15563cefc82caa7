#include "sparql/exec/group/aggregator.h"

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
  const aggregate *aggregate;
  VEC(tally) tallies; /* by group */
  VEC(member) members;
  row_set distinct; /* a group, then a value or a whole solution */
} collector;

struct aggregator {
  execution *execution;
  heap *heap;
  VEC(collector) collectors;
  slot_vec visible; /* what COUNT(DISTINCT *) compares */
  term *cells;
  term_vec values;
};

shacl_status aggregator_new(execution *execution, const selection *selection, aggregator **out) {
  arena *arena = &execution->arena;
  aggregator *made = *out = ARENA_NEW(arena, aggregator);
  if (!made) return SHACL_NO_MEMORY;
  *made = (aggregator){execution, arena->heap};
  slot_vec in_scope = {0};
  TRY(slot_set_list(arena, selection->where->scope->possible, &in_scope));
  for (size_t i = 0; i < in_scope.count; ++i) {
    if (execution->query->slots.items[in_scope.items[i]].name)
      TRY(ARENA_PUSH(arena, &made->visible, in_scope.items[i]));
  }
  for (size_t i = 0; i < selection->aggregates.count; ++i) {
    const aggregate *aggregate = &selection->aggregates.items[i];
    const size_t width = aggregate->argument ? 2 : made->visible.count + 1;
    TRY(ARENA_PUSH(arena, &made->collectors, (collector){aggregate, .distinct.width = width}));
  }
  made->cells = arena_alloc(arena, made->visible.count + 2, sizeof(term));
  return made->cells ? SHACL_OK : SHACL_NO_MEMORY;
}

void aggregator_release(aggregator *aggregator) {
  if (!aggregator) return;
  VEC_FREE(&aggregator->values);
  for (size_t i = 0; i < aggregator->collectors.count; ++i) {
    collector *collector = &aggregator->collectors.items[i];
    VEC_FREE(&collector->tallies);
    VEC_FREE(&collector->members);
    row_set_free(&collector->distinct);
  }
}

void aggregator_clear(aggregator *aggregator) {
  for (size_t i = 0; i < aggregator->collectors.count; ++i) {
    collector *collector = &aggregator->collectors.items[i];
    collector->tallies.count = collector->members.count = 0;
    row_set_clear(&collector->distinct);
  }
}

void aggregator_uses(const aggregator *aggregator, slot_set uses) {
  for (size_t i = 0; i < aggregator->collectors.count; ++i) {
    const aggregate *aggregate = aggregator->collectors.items[i].aggregate;
    if (aggregate->argument) expression_uses(aggregator->execution->query, aggregate->argument, uses);
    for (size_t k = 0; !aggregate->argument && aggregate->distinct && k < aggregator->visible.count; ++k)
      slot_set_add(uses, aggregator->visible.items[k]);
  }
}

shacl_status aggregator_add_group(aggregator *aggregator) {
  for (size_t i = 0; i < aggregator->collectors.count; ++i)
    TRY(VEC_PUSH(aggregator->heap, &aggregator->collectors.items[i].tallies, (tally){0}));
  return SHACL_OK;
}

static shacl_status is_repeat(aggregator *aggregator, collector *collector, uint32_t group, term value,
                              bool *repeat) {
  const size_t known = collector->distinct.count;
  aggregator->cells[0] = group;
  aggregator->cells[1] = value;
  for (size_t i = 0; !collector->aggregate->argument && i < aggregator->visible.count; ++i)
    aggregator->cells[i + 1] = aggregator->execution->row[aggregator->visible.items[i]];
  TRY(row_set_insert(aggregator->heap, &collector->distinct, aggregator->cells, NULL));
  *repeat = collector->distinct.count == known;
  return SHACL_OK;
}

static shacl_status collect(aggregator *aggregator, collector *collector, step *at, uint32_t group) {
  const aggregate *aggregate = collector->aggregate;
  term value = NO_TERM;
  bool repeat = false;
  if (aggregate->argument) TRY(step_evaluate(at, aggregate->argument, &value));
  if (aggregate->distinct) TRY(is_repeat(aggregator, collector, group, value, &repeat));
  if (repeat) return SHACL_OK;
  tally *tally = &collector->tallies.items[group];
  if (aggregate->kind == AGGREGATE_COUNT) {
    tally->count += !aggregate->argument || value != NO_TERM;
    return SHACL_OK;
  }
  if (collector->members.count == UINT32_MAX) return SHACL_NO_MEMORY;
  TRY(VEC_PUSH(aggregator->heap, &collector->members, (member){value, tally->last_member}));
  tally->last_member = (uint32_t)collector->members.count;
  ++tally->count;
  return SHACL_OK;
}

shacl_status aggregator_add_row(aggregator *aggregator, step *at, uint32_t group) {
  for (size_t i = 0; i < aggregator->collectors.count; ++i)
    TRY(collect(aggregator, &aggregator->collectors.items[i], at, group));
  return SHACL_OK;
}

uint64_t aggregator_count(const aggregator *aggregator, size_t index, uint32_t group) {
  return aggregator->collectors.items[index].tallies.items[group].count;
}

static shacl_status conclude(aggregator *aggregator, const collector *collector, uint32_t group, term *out) {
  const tally tally = collector->tallies.items[group];
  session *session = aggregator->execution->session;
  if (collector->aggregate->kind == AGGREGATE_COUNT)
    return dictionary_integer(session->terms, tally.count, out);
  term_vec *values = &aggregator->values;
  TRY(VEC_RESERVE(aggregator->heap, values, tally.count + 1));
  size_t at = tally.count;
  for (uint32_t link = tally.last_member; link != 0; link = collector->members.items[link - 1].previous)
    values->items[--at] = collector->members.items[link - 1].value;
  return evaluator_aggregate(session->evaluator, collector->aggregate, values->items, tally.count, out);
}

shacl_status aggregator_conclude(aggregator *aggregator, uint32_t group, term *results) {
  for (size_t i = 0; i < aggregator->collectors.count; ++i)
    TRY(conclude(aggregator, &aggregator->collectors.items[i], group, &results[i]));
  return SHACL_OK;
}
