#include "infer/rule_output.h"

#include "infer/schedule.h"
#include "sparql/algebra/dependencies.h"
#include "sparql/functions/builtin.h"
#include "sparql/functions/naming.h"

enum { RECENT_TRIPLES = 4096, UNCOMPACTED_TRIPLES = 4 << 20, LEAST_DEDUPLICATED = 1024, PREFETCH_AHEAD = 12 };

static uint32_t hash_triple(triple made) {
  return hash_u64(((uint64_t)made.subject << 32 | made.object) +
                  (uint64_t)made.predicate * 0x9E3779B97F4A7C15U);
}

static bool same_triple(triple left, triple right) {
  return left.subject == right.subject && left.predicate == right.predicate && left.object == right.object;
}

static shacl_status drop_recent(rule_output *output, size_t first) {
  recent_triples *recent = output->recent;
  triple_vec *made = output->made;
  if (!recent->triples) {
    recent->made += made->count - first;
    if (recent->made < RECENT_TRIPLES) return SHACL_OK;
    recent->triples = heap_zeroed(output->task->heap, RECENT_TRIPLES, sizeof(triple));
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

static bool is_derived(const rule_output *output, const table *table, uint32_t row) {
  return output->derived.until != 0 && row > table_size_at(table, output->derived.after) &&
         row <= table_size_at(table, output->derived.until);
}

shacl_status rule_output_drop_known(rule_output *output) {
  triple_vec *made = output->made;
  size_t kept = output->deduplicated;
  for (size_t i = kept; i < made->count; ++i) {
    const triple candidate = made->items[i];
    const table *table = graph_table(output->graph, candidate.predicate);
    uint32_t row = 0;
    TRY(task_tick(output->task));
    if (table) TRY(table_find(table, (pair){{candidate.subject, candidate.object}}, &row));
    if (row == 0 || is_derived(output, table, row)) made->items[kept++] = candidate;
  }
  made->count = kept;
  return SHACL_OK;
}

static shacl_status drop_repeats(rule_output *output, hash_table *seen) {
  triple_vec *made = output->made;
  TRY(hash_reserve(output->task->heap, seen, made->count));
  uint32_t kept = 0;
  for (size_t i = 0; i < made->count; ++i) {
    TRY(task_tick(output->task));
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
  output->deduplicated = made->count = kept;
  return SHACL_OK;
}

shacl_status rule_output_compact(rule_output *output) {
  const size_t count = output->made->count;
  if (count < 2 * output->deduplicated + LEAST_DEDUPLICATED ||
      (count < UNCOMPACTED_TRIPLES && count <= output->room))
    return SHACL_OK;
  TRY(rule_output_drop_known(output));
  hash_table seen = {0};
  const shacl_status status = drop_repeats(output, &seen);
  hash_free(&seen);
  TRY(status);
  return output->deduplicated > output->room ? task_fail_limit(output->task, SHACL_MAX_TRIPLES) : SHACL_OK;
}

static shacl_status note_solution(rule_output *output, const term *row, bool *fires) {
  const slot_vec *identity = &output->query->dependencies->identity;
  TRY(VEC_RESERVE(output->task->heap, &output->identity, identity->count));
  for (size_t i = 0; i < identity->count; ++i) output->identity.items[i] = row[identity->items[i]];
  const size_t known = output->fired->count;
  output->fired->width = identity->count;
  uint32_t position = 0;
  TRY(row_set_insert(output->task->heap, output->fired, output->identity.items, &position));
  *fires = position == known || position >= output->first_repeatable;
  return SHACL_OK;
}

shacl_status record_derivation(derivations *log, const graph *graph, triple made,
                               const rule_solution *solution) {
  bool known = false;
  TRY(graph_has(graph, made.subject, made.predicate, made.object, &known));
  return known ? SHACL_OK : derivations_add(log, made, solution);
}

/* The template is one triple. */
static shacl_status drop_if_subject_has_value(rule_output *output, size_t first) {
  if (output->made->count == first) return SHACL_OK;
  const triple made = output->made->items[first];
  bool has_value = false;
  TRY(graph_has(output->graph, made.subject, made.predicate, NO_TERM, &has_value));
  if (has_value) output->made->count = first;
  return SHACL_OK;
}

void rule_output_begin_naming(rule_output *output, const run *run, session *session, uint32_t position,
                              uint64_t pass) {
  if (!run->names_blank_nodes || !output->query->dependencies->fires_once) return;
  const scheduled_rule *scheduled = &run->shapes->schedule->rules[position];
  const rule *rule = scheduled->rule;
  output->naming = evaluator_naming(session->evaluator);
  naming_begin(output->naming, output->query, &run->shapes->store->terms, scheduled->first_copy,
               rule->fires_anew ? pass : 0, rule->fires_anew || rule->phase == RULE_RUNS_ONCE);
  if (run->is_part) output->naming->salt = (uint64_t)run->now;
}

shacl_status rule_output_instantiate(const rule_output *output, const term *row) {
  const shacl_status status =
      UNLIKELY(output->naming)
          ? naming_instantiate(output->naming, row, output->terms, output->made)
          : query_instantiate(output->query, row, output->terms, output->task->heap, output->made);
  return UNLIKELY(status != SHACL_OK) ? explain_nesting_limit(output->task, status) : SHACL_OK;
}

shacl_status rule_output_take(void *context, const term *row) {
  rule_output *output = context;
  bool fires = true;
  if (output->fired) TRY(note_solution(output, row, &fires));
  if (!fires) return SHACL_OK;
  ++output->solutions;
  const size_t first = output->made->count;
  TRY(rule_output_instantiate(output, row));
  if (UNLIKELY(output->is_default)) TRY(drop_if_subject_has_value(output, first));
  TRY(drop_recent(output, first));
  for (size_t i = first; UNLIKELY(output->log) && i < output->made->count; ++i) {
    const rule_solution solution = {output->rule, output->graph->now, row, output->query->slots.count};
    TRY(record_derivation(output->log, output->graph, output->made->items[i], &solution));
  }
  return output->made->count < LEAST_DEDUPLICATED ? SHACL_OK : rule_output_compact(output);
}

void rule_output_release(rule_output *output) {
  VEC_FREE(&output->identity);
  if (output->naming) naming_end(output->naming);
}
