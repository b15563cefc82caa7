/* Estimates how many rows of a table share a key, from a sample. */
#include "rdf/store/table.h"

/* Two rows drawn at random share a key with probability (fan-out - 1) / (rows - 1), where the fan-out is that
 * of a random row's key. That weighs hubs by their size, as a join meets them. */
static double sample_fan_out(const table *table, side key, uint32_t size) {
  enum { SAMPLES = 64, BUCKETS = 256 };
  const uint32_t samples = size < SAMPLES ? size : SAMPLES;
  struct {
    term key;
    uint32_t count;
  } seen[BUCKETS] = {0};
  uint32_t shared_pairs = 0;
  uint32_t like_neighbour = 0;
  for (uint32_t i = 0; i < samples; ++i) {
    const uint32_t start = (uint32_t)((uint64_t)i * size / samples);
    const uint32_t row = start + hash_u32(i + 1) % (size / samples);
    const term node = table->rows.items[row].end[key];
    uint32_t at = hash_u32(node) % BUCKETS;
    while (seen[at].key != node && seen[at].key != NO_TERM) at = (at + 1) % BUCKETS;
    shared_pairs += seen[at].count++;
    seen[at].key = node;
    like_neighbour += row > 0 && table->rows.items[row - 1].end[key] == node;
  }
  /* So few samples see only hubs. Modest fan-outs show as runs, since files group their triples. */
  const double by_pairs = 1 + 2.0 * shared_pairs / samples / (samples - 1) * (size - 1);
  const double by_runs = (samples + 1.0) / (samples + 1.0 - like_neighbour);
  const bool trusts_pairs = samples == size || shared_pairs > 1;
  return trusts_pairs && by_pairs > by_runs ? by_pairs : by_runs;
}

/* The estimate depends on the rows alone. Plans, and with them the order of results, therefore never depend
 * on what another thread has indexed or cached. */
double table_fan_out(const table *table, side key) {
  uint32_t size = table_size(table);
  if (size < 2) return 1;
  /* Three significant bits, so that a growing table is seldom sampled again. */
  const int dropped = 29 - __builtin_clz(size);
  if (dropped > 0) size = size >> dropped << dropped;
  atomic_uint_least64_t *cache = (atomic_uint_least64_t *)&table->fan_out[key];
  uint64_t known = atomic_load_explicit(cache, memory_order_relaxed);
  if (known >> 32 != size) {
    const double sixteenths = 16 * sample_fan_out(table, key, size);
    known = (uint64_t)size << 32 | (sixteenths < UINT32_MAX ? (uint32_t)sixteenths : UINT32_MAX);
    atomic_store_explicit(cache, known, memory_order_relaxed);
  }
  return (uint32_t)known / 16.0;
}
