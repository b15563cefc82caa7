/* Pairs later results with earlier ones.
 * Invariant: `accounts_for` holds for each pair, which has one kind and no two different owners. That alone
 * decides what may be known.
 * Many results can be alike, as when a hundred blank nodes lack a name. If there is one more than before, the
 * user wants to see the right one. So the first passes pair results that are also alike in ways that prove
 * nothing, such as their labels, and each later pass takes what is left. */
#include "report/baseline/comparison.h"
#include "report/baseline/fingerprints.h"
#include "report/baseline/relocation.h"
#include "report/baseline/wording.h"

enum { CONTENT = 1, WORDING = 2, LABELS = 4 };
static const unsigned likenesses[] = {CONTENT | WORDING, CONTENT, WORDING | LABELS, WORDING, 0};

/* A result without an owner may be the same as one with any. */
typedef enum { SAME_OWNER, EARLIER_HAS_NONE, LATER_HAS_NONE, OWNER_RULES } owner_rule;

typedef struct {
  task *task;
  const shacl_baseline *earlier, *later;
  bool *is_taken;
  result_standing *standings;
  size_t pairs;
  relocation files;
  row_set constraints; /* those that find_if_words_count has been asked about */
  VEC(bool) words_count;
  text pattern, scratch;

  /* Of the present pass. */
  unsigned likeness;
  owner_rule owners;
  row_set buckets;
  id_vec first;   /* by bucket: a list of earlier results, from which the taken ones are dropped when met */
  uint32_t *next; /* by earlier result */
  /* Later results that ask the same of a bucket go on from the last one that was refused. */
  row_set demands;
  id_vec last_refused;
} matcher;

/* An input that only one report names may have been renamed. But a run of several inputs may also leave some
 * out, as a commit hook does, and their results must not excuse those of a new one. So nodes that belong to
 * an input are paired across inputs only if they are just the same. */
static uint64_t bucket_of(const matcher *matcher, const result_key *key) {
  const bool is_in_both =
      hash_set_has(&matcher->earlier->parts, key->part) && hash_set_has(&matcher->later->parts, key->part);
  uint64_t hash = hash_pair(key->kind, is_in_both ? key->part : 0);
  if (matcher->later->parts.count > 0 && (key->has_blank_focus || key->file_iris.length > 0))
    hash = hash_pair(hash, matcher->likeness & CONTENT ? hash_span(key->file_iris) : key->input);
  if (matcher->owners == SAME_OWNER) hash = hash_pair(hash, key->owner);
  if (matcher->likeness & CONTENT) hash = hash_pair(hash, key->content);
  if (matcher->likeness & WORDING) hash = hash_pair(hash, key->wording);
  return matcher->likeness & LABELS ? hash_pair(hash, key->labels) : hash;
}

/* Finds the position of a hash, and gives a new one the value NOT_FOUND. */
static shacl_status find_slot(heap *heap, row_set *keys, id_vec *values, uint64_t hash, uint32_t *at) {
  TRY(hash_set_add(heap, keys, hash, at));
  return *at < values->count ? SHACL_OK : VEC_PUSH(heap, values, NOT_FOUND);
}

static shacl_status fill_buckets(matcher *matcher) {
  row_set_clear(&matcher->buckets);
  row_set_clear(&matcher->demands);
  matcher->first.count = matcher->last_refused.count = 0;
  for (uint32_t i = (uint32_t)matcher->earlier->keys.count; i-- > 0;) {
    const result_key *key = &matcher->earlier->keys.items[i];
    if (matcher->is_taken[i] || (matcher->owners == EARLIER_HAS_NONE && key->owner)) continue;
    uint32_t bucket = 0;
    TRY(task_tick(matcher->task));
    TRY(find_slot(matcher->task->heap, &matcher->buckets, &matcher->first, bucket_of(matcher, key), &bucket));
    matcher->next[i] = matcher->first.items[bucket];
    matcher->first.items[bucket] = i;
  }
  return SHACL_OK;
}

static shacl_status ask_if_words_count(matcher *matcher, const shacl_result *result, bool *out) {
  heap *heap = matcher->task->heap;
  const span named = term_text(&result->report->store->terms, result->source->named_shape);
  uint32_t at = 0;
  TRY(hash_set_add(heap, &matcher->constraints,
                   hash_with_text((uintptr_t)result->source->compiled_constraint, named), &at));
  if (at == matcher->words_count.count) {
    TRY(find_if_words_count(heap, result, out));
    TRY(VEC_PUSH(heap, &matcher->words_count, *out));
  }
  *out = matcher->words_count.items[at];
  return SHACL_OK;
}

/* Where the causes were cut short, mending one brings another into view. */
static bool has_all_causes(const result_key *earlier, const result_key *later) {
  if (earlier->cause_count >= MAX_DETAILS) return true;
  uint32_t found = 0;
  for (uint32_t i = 0; i < earlier->cause_count && found < later->cause_count; ++i)
    found += earlier->causes[i] == later->causes[found];
  return found == later->cause_count;
}

static bool has_same_files(const matcher *matcher, const result_key *earlier, const result_key *later) {
  const char *one = earlier->file_iris.bytes, *other = later->file_iris.bytes;
  for (; *one && *other; one += strlen(one) + 1, other += strlen(other) + 1) {
    if (!relocation_allows(&matcher->files, span_of(one), span_of(other))) return false;
  }
  return *one == *other;
}

/* `result` is NULL unless its words count. */
static bool accounts_for(matcher *matcher, const result_key *earlier, const result_key *later,
                         const shacl_result *result) {
  if (!has_same_files(matcher, earlier, later) || !has_all_causes(earlier, later)) return false;
  if (result && earlier->annotations != later->annotations) return false;
  if (!result || earlier->wording == later->wording) return true;
  for (const char *message = earlier->messages; *message; message += strlen(message) + 1) {
    if (message_fits(&matcher->scratch, result, &matcher->pattern, message)) return true;
  }
  return false;
}

static uint64_t demand_of(const matcher *matcher, uint32_t bucket, const result_key *key) {
  uint64_t hash = hash_with_text(hash_with_text(bucket, key->file_iris), text_span(&matcher->pattern));
  for (uint32_t i = 0; i < key->cause_count; ++i) hash = hash_pair(hash, key->causes[i]);
  return hash_pair(hash, key->annotations);
}

static shacl_status find_partner(matcher *matcher, size_t index) {
  const result_key *key = &matcher->later->keys.items[index];
  const shacl_result *result = &matcher->later->report->results.items[index];
  const uint32_t bucket = hash_set_position(&matcher->buckets, bucket_of(matcher, key));
  if (bucket == NOT_FOUND) return SHACL_OK;
  bool words_count = false;
  TRY(ask_if_words_count(matcher, result, &words_count));
  text_truncate(&matcher->pattern, 0);
  if (words_count && !(matcher->likeness & WORDING)) add_message_pattern(&matcher->pattern, result);
  TRY(text_status(&matcher->pattern));
  uint32_t demand = 0;
  TRY(find_slot(matcher->task->heap, &matcher->demands, &matcher->last_refused,
                demand_of(matcher, bucket, key), &demand));
  uint32_t *refused = &matcher->last_refused.items[demand];
  uint32_t *link = *refused == NOT_FOUND ? &matcher->first.items[bucket] : &matcher->next[*refused];
  while (*link != NOT_FOUND) {
    TRY(task_tick(matcher->task));
    if (matcher->is_taken[*link]) {
      *link = matcher->next[*link];
    } else if (accounts_for(matcher, &matcher->earlier->keys.items[*link], key,
                            words_count ? result : NULL)) {
      matcher->is_taken[*link] = matcher->standings[index].is_known = true;
      ++matcher->pairs;
      break;
    } else {
      *refused = *link;
      link = &matcher->next[*link];
    }
  }
  return text_status(&matcher->scratch);
}

static shacl_status run_pass(matcher *matcher) {
  const size_t count = matcher->later->keys.count;
  if (matcher->pairs == count || matcher->pairs == matcher->earlier->keys.count) return SHACL_OK;
  TRY(fill_buckets(matcher));
  for (size_t i = 0; i < count; ++i) {
    const bool has_owner = matcher->later->keys.items[i].owner != 0;
    const bool takes_part =
        matcher->owners == SAME_OWNER || has_owner == (matcher->owners == EARLIER_HAS_NONE);
    TRY(task_tick(matcher->task));
    if (takes_part && !matcher->standings[i].is_known) TRY(find_partner(matcher, i));
  }
  return SHACL_OK;
}

static shacl_status run_passes(matcher *matcher) {
  matcher->next = heap_alloc(matcher->task->heap, matcher->earlier->keys.count, sizeof *matcher->next);
  if (!matcher->next) return SHACL_NO_MEMORY;
  TRY(relocation_add_files(matcher->task->heap, &matcher->files, matcher->later->report));
  for (matcher->owners = SAME_OWNER; matcher->owners < OWNER_RULES; ++matcher->owners) {
    for (size_t i = 0; i < COUNT_OF(likenesses); ++i) {
      matcher->likeness = likenesses[i];
      TRY(run_pass(matcher));
    }
  }
  return SHACL_OK;
}

shacl_status match_results(task *task, const shacl_baseline *earlier, const shacl_baseline *later,
                           bool *is_taken, result_standing *standings) {
  matcher matcher = {task, earlier, later, .pattern.heap = task->heap, .scratch.heap = task->heap};
  matcher.is_taken = is_taken;
  matcher.standings = standings;
  const shacl_status status = run_passes(&matcher);
  relocation_free(&matcher.files);
  row_set_free(&matcher.constraints);
  VEC_FREE(&matcher.words_count);
  text_free(&matcher.pattern);
  text_free(&matcher.scratch);
  row_set_free(&matcher.buckets);
  VEC_FREE(&matcher.first);
  heap_free(matcher.next);
  row_set_free(&matcher.demands);
  VEC_FREE(&matcher.last_refused);
  return status;
}
