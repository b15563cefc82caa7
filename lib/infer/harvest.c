#include "infer/harvest.h"

#include "sparql/dependencies.h"

enum { RECENT_TRIPLES = 4096, UNSIFTED_TRIPLES = 4 << 20, LEAST_SIFTED = 1024, PREFETCH_AHEAD = 12 };

static uint32_t hash_triple(triple made) {
  return hash_u64(((uint64_t)made.subject << 32 | made.object) +
                  (uint64_t)made.predicate * 0x9E3779B97F4A7C15U);
}

static bool same_triple(triple left, triple right) {
  return left.subject == right.subject && left.predicate == right.predicate && left.object == right.object;
}

static shacl_status drop_recent(harvest *harvest, size_t first) {
  recent_triples *recent = harvest->recent;
  triple_vec *made = harvest->made;
  if (!recent->triples) {
    recent->made += made->count - first;
    if (recent->made < RECENT_TRIPLES) return SHACL_OK;
    recent->triples = heap_zeroed(harvest->task->heap, RECENT_TRIPLES, sizeof(triple));
    if (!recent->triples) return SHACL_NO_MEMORY;
  }
  const size_t end = made->count;
  made->count = first;
  for (size_t i = first; i < end; ++i) {
    triple *seen = &recent->triples[hash_triple(made->items[i]) % RECENT_TRIPLES];
    if (!same_triple(*seen, made->items[i])) made->items[made->count++] = *seen = made->items[i];
  }
  return SHACL_OK;
}

shacl_status harvest_drop_known(harvest *harvest) {
  triple_vec *made = harvest->made;
  size_t kept = harvest->sifted;
  for (size_t i = kept; i < made->count; ++i) {
    const triple candidate = made->items[i];
    const table *table = graph_table(harvest->graph, candidate.predicate);
    uint32_t row = 0;
    TRY(task_tick(harvest->task));
    if (table) TRY(table_find(table, (pair){{candidate.subject, candidate.object}}, &row));
    if (row == 0) made->items[kept++] = candidate;
  }
  made->count = kept;
  return SHACL_OK;
}

static shacl_status drop_repeats(harvest *harvest, hash_table *seen) {
  triple_vec *made = harvest->made;
  TRY(hash_reserve(harvest->task->heap, seen, made->count));
  uint32_t kept = 0;
  for (size_t i = 0; i < made->count; ++i) {
    TRY(task_tick(harvest->task));
    if (made->count - i > PREFETCH_AHEAD)
      __builtin_prefetch(hash_home(seen, hash_triple(made->items[i + PREFETCH_AHEAD])));
    const uint32_t hash = hash_triple(made->items[i]);
    hash_bucket *bucket = hash_first(seen, hash);
    while (bucket->id != 0 && !same_triple(made->items[bucket->id - 1], made->items[i]))
      bucket = hash_next(seen, bucket);
    if (bucket->id != 0) continue;
    made->items[kept++] = made->items[i];
    hash_fill(seen, bucket, hash, kept);
  }
  harvest->sifted = made->count = kept;
  return SHACL_OK;
}

shacl_status harvest_keep_small(harvest *harvest) {
  const size_t count = harvest->made->count;
  if (count < 2 * harvest->sifted + LEAST_SIFTED || (count < UNSIFTED_TRIPLES && count <= harvest->room))
    return SHACL_OK;
  TRY(harvest_drop_known(harvest));
  hash_table seen = {0};
  const shacl_status status = drop_repeats(harvest, &seen);
  hash_free(&seen);
  TRY(status);
  return harvest->sifted > harvest->room ? task_fail_limit(harvest->task, SHACL_MAX_TRIPLES) : SHACL_OK;
}

static shacl_status is_first_time(harvest *harvest, const term *row, bool *first_time) {
  const slot_vec *identity = &harvest->query->dependencies->identity;
  TRY(VEC_RESERVE(harvest->task->heap, &harvest->identity, identity->count));
  for (size_t i = 0; i < identity->count; ++i) harvest->identity.items[i] = row[identity->items[i]];
  const size_t known = harvest->fired->count;
  harvest->fired->width = identity->count;
  TRY(row_set_insert(harvest->task->heap, harvest->fired, harvest->identity.items, NULL));
  *first_time = harvest->fired->count > known;
  return SHACL_OK;
}

shacl_status record_derivation(derivations *log, const graph *graph, triple made,
                               const rule_solution *solution) {
  bool known = false;
  TRY(graph_has(graph, made.subject, made.predicate, made.object, &known));
  return known ? SHACL_OK : derivations_add(log, made, solution);
}

shacl_status harvest_solution(void *context, const term *row) {
  harvest *harvest = context;
  bool first_time = true;
  if (harvest->fired) TRY(is_first_time(harvest, row, &first_time));
  if (!first_time) return SHACL_OK;
  ++harvest->solutions;
  const size_t first = harvest->made->count;
  TRY(query_instantiate(harvest->query, row, harvest->terms, harvest->task->heap, harvest->made));
  TRY(drop_recent(harvest, first));
  for (size_t i = first; UNLIKELY(harvest->log) && i < harvest->made->count; ++i) {
    const rule_solution solution = {harvest->rule, harvest->graph->now, row, harvest->query->slots.count};
    TRY(record_derivation(harvest->log, harvest->graph, harvest->made->items[i], &solution));
  }
  return harvest->made->count < LEAST_SIFTED ? SHACL_OK : harvest_keep_small(harvest);
}

void harvest_release(harvest *harvest) {
  VEC_FREE(&harvest->identity);
}
