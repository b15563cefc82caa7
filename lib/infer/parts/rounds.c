/* Where the fixpoint would run a group of rules, the caller does a round, and says what has grown. A round is
 * costly, so where no rule of a stratum could tell the order, all that are awake share one. */
#include "infer/fixpoint.h"
#include "infer/infer.h"
#include "infer/parts/parts.h"

/* What a round counts for against DEFAULT_MAX_INVENTING_STEPS. Rules that never end thus get 500 rounds. */
enum { STEPS_PER_ROUND = 250000 };

typedef struct {
  rule_driver driver; /* first, so that the run's pointer to it is one to the whole */
  shacl_round_fn *do_round;
  void *user;
  uint64_t round_count, inferred;
  bool has_temporary; /* some triple is marked as such */
  VEC(uint64_t) units;
  id_vec positions; /* of those */
  shacl_growth growth;
  topic_vec reads;
} rounds;

static rounds *rounds_of(const fixpoint *fixpoint) {
  return (rounds *)fixpoint->run->driver;
}

static bool has_bit(const uint64_t *bits, size_t position) {
  return bits[position / 64] >> position % 64 & 1;
}

static void note_iri(shacl_growth *growth, const char *iri, id_set *into) {
  const term known = dictionary_find(growth->terms, TERM_IRI, span_of(iri), NO_TERM);
  if (known && growth->status == SHACL_OK) growth->status = id_set_add(growth->task->heap, into, known);
}

void growth_add(shacl_growth *growth, const char *predicate, const char *class, uint64_t count) {
  if (count == 0) return;
  growth->count = count > UINT64_MAX - growth->count ? UINT64_MAX : growth->count + count;
  note_iri(growth, predicate, &growth->predicates);
  if (strcmp(predicate, vocabulary_iri(RDF_TYPE)) != 0) return;
  growth->has_any_class |= !class;
  if (class) note_iri(growth, class, &growth->classes);
}

static bool has_grown(const shacl_growth *growth, topic read) {
  if (!read.predicate) return true;
  return read.class ? growth->has_any_class || id_set_has(&growth->classes, read.class)
                    : id_set_has(&growth->predicates, read.predicate);
}

static shacl_status wake_readers(fixpoint *fixpoint, rounds *rounds) {
  for (uint32_t i = 0; i < fixpoint->rule_count; ++i) {
    rounds->reads.count = 0;
    TRY(rule_list_reads(fixpoint->task->heap, fixpoint->rules[i].rule, false, true, &rounds->reads));
    for (size_t k = 0; k < rounds->reads.count; ++k) {
      if (has_grown(&rounds->growth, rounds->reads.items[k])) fixpoint_wake(fixpoint, i);
    }
  }
  return SHACL_OK;
}

static bool order_is_free(const fixpoint *fixpoint, const stratum *stratum) {
  for (size_t i = 0; i < fixpoint->rule_count; ++i) {
    if (has_bit(stratum->rules, i) && !rule_holds_of_subsets(fixpoint->rules[i].rule)) return false;
  }
  return !stratum->has_one_pass;
}

static shacl_status call(fixpoint *fixpoint, rounds *rounds, shacl_round_kind kind, uint32_t mode) {
  shacl_growth *growth = &rounds->growth;
  const shacl_round round = {kind, mode, ++rounds->round_count, rounds->units.items, rounds->units.count};
  id_set_clear(&growth->predicates);
  id_set_clear(&growth->classes);
  growth->has_any_class = false;
  growth->count = 0;
  const bool is_done = rounds->do_round(rounds->user, &round, growth);
  rounds->units.count = 0;
  if (!is_done)
    return task_fail(fixpoint->task, SHACL_CALLBACK_ERROR, "round %llu of the rules was not done",
                     (unsigned long long)round.number);
  TRY(growth->status);
  fixpoint->task->ticks += STEPS_PER_ROUND;
  return task_poll(fixpoint->task);
}

static bool may_have_written(const shacl_growth *growth, const rule *rule) {
  const topic_vec *written = &rule_dependencies(rule)->written;
  for (size_t i = 0; i < written->count; ++i) {
    if (has_grown(growth, written->items[i])) return true;
  }
  return false;
}

static shacl_status count_growth(fixpoint *fixpoint, rounds *rounds, stratum *stratum) {
  task *task = fixpoint->task;
  if (rounds->growth.count > task->limits[SHACL_MAX_TRIPLES] - rounds->inferred)
    return task_fail_limit(task, SHACL_MAX_TRIPLES);
  task->done = rounds->inferred += rounds->growth.count;
  stratum->added = true;
  rounds->has_temporary |= id_set_has(&rounds->growth.predicates, SH_TEMP_TRIPLE);
  for (size_t i = 0; i < rounds->positions.count; ++i) {
    rule_state *state = &fixpoint->rules[rounds->positions.items[i]];
    if (!may_have_written(&rounds->growth, state->rule)) continue;
    state->last_adding_pass = fixpoint->pass;
    state->added += rounds->growth.count;
    stratum->invented |= rule_dependencies(state->rule)->invents;
    if (state->rule->fires_anew) fixpoint_wake(fixpoint, rounds->positions.items[i]);
  }
  TRY(fixpoint_begin_batch(fixpoint));
  return wake_readers(fixpoint, rounds);
}

static shacl_status run_group(fixpoint *fixpoint, stratum *stratum, size_t first, size_t end) {
  rounds *rounds = rounds_of(fixpoint);
  heap *heap = fixpoint->task->heap;
  const bool repeats = order_is_free(fixpoint, stratum);
  bool derives = false;
  rounds->positions.count = 0;
  for (size_t i = repeats ? 0 : first; i < (repeats ? fixpoint->rule_count : end); ++i) {
    if (!has_bit(fixpoint->awake, i) || !has_bit(stratum->rules, i)) continue;
    const rule *rule = fixpoint->rules[i].rule;
    rule_bits_remove(fixpoint->awake, i);
    derives |= rule->phase == RULE_DERIVES;
    TRY(VEC_PUSH(heap, &rounds->positions, (uint32_t)i));
    TRY(VEC_PUSH(heap, &rounds->units, (uint64_t)(rule - fixpoint->run->shapes->rules.items)));
  }
  if (rounds->positions.count == 0) return SHACL_OK;
  const uint32_t mode =
      (repeats ? ROUND_REPEATS : 0) | (fixpoint->derived.until != 0 ? ROUND_LISTS_KNOWN : 0);
  TRY(call(fixpoint, rounds, derives ? SHACL_ROUND_DERIVE : SHACL_ROUND_INFER, mode));
  return rounds->growth.count > 0 ? count_growth(fixpoint, rounds, stratum) : SHACL_OK;
}

static shacl_status end_layer(fixpoint *fixpoint) {
  return call(fixpoint, rounds_of(fixpoint), SHACL_ROUND_END_LAYER, 0);
}

static shacl_status end_rules(fixpoint *fixpoint) {
  rounds *rounds = rounds_of(fixpoint);
  return rounds->has_temporary ? call(fixpoint, rounds, SHACL_ROUND_END, 0) : SHACL_OK;
}

shacl_status run_rounds(run *run, shacl_round_fn *do_round, void *user) {
  rounds rounds = {{NULL, run_group, end_layer, end_rules},
                   do_round,
                   user,
                   .growth = {run->task, &run->shapes->store->terms}};
  run->driver = &rounds.driver;
  const shacl_status status = infer_run(run);
  run->driver = NULL;
  VEC_FREE(&rounds.units);
  VEC_FREE(&rounds.positions);
  VEC_FREE(&rounds.reads);
  id_set_free(&rounds.growth.predicates);
  id_set_free(&rounds.growth.classes);
  return status;
}
