#include "base/stats.h"

#include "base/platform/fork.h"

static bool is_entry(const stats_entry *entry, stats_entry wanted) {
  return entry->kind == wanted.kind && strcmp(entry->name, wanted.name) == 0;
}

static shacl_status add_locked(shacl_stats *stats, stats_entry added) {
  const uint32_t hash = (uint32_t)hash_span(span_of(added.name));
  TRY(hash_reserve(&stats->heap, &stats->by_name, 1));
  hash_bucket *bucket = hash_first(&stats->by_name, hash);
  while (bucket->id != 0 && !is_entry(&stats->entries.items[bucket->id - 1], added))
    bucket = hash_next(&stats->by_name, bucket);
  if (bucket->id == 0) {
    const char *name = arena_text(&stats->strings, added.name, strlen(added.name));
    if (!name) return SHACL_NO_MEMORY;
    TRY(VEC_PUSH(&stats->heap, &stats->entries, (stats_entry){added.kind, name}));
    hash_fill(&stats->by_name, bucket, hash, (uint32_t)stats->entries.count);
  }
  stats_entry *entry = &stats->entries.items[bucket->id - 1];
  entry->nanoseconds += added.nanoseconds;
  entry->seen += added.seen;
  entry->made += added.made;
  entry->reason = added.reason;
  if (!added.plan || entry->plan) return SHACL_OK;
  entry->plan = arena_text(&stats->strings, added.plan, strlen(added.plan));
  return entry->plan ? SHACL_OK : SHACL_NO_MEMORY;
}

shacl_status stats_add(const task *task, stats_entry entry) {
  shacl_stats *stats = task_stats(task);
  if (!stats) return SHACL_OK;
  fork_safe_lock(&stats->lock);
  const shacl_status status = add_locked(stats, entry);
  fork_safe_unlock(&stats->lock);
  return status;
}

void stats_count(const task *task, stats_counter counter, uint64_t amount) {
  shacl_stats *stats = task_stats(task);
  if (stats) atomic_fetch_add(&stats->counters[counter], amount);
}
