/* Terms get their ids in the order of the file, so the ids in one set tend to fill a good part of a range. An
 * array over that range is then hardly larger than a hash table, and neighbours share its cache lines. */
#ifndef BASE_ID_RANGE_H
#define BASE_ID_RANGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint32_t lowest, size;
} id_range;

/* The range for an array of `count` ids between these two, or an empty one where a hash table is better. It
 * has room to grow by half, also downwards if `newcomer` is the lowest. */
static inline id_range id_range_for(uint32_t lowest, uint32_t highest, size_t count, uint32_t newcomer) {
  enum { FEWEST_IDS = 256, SPARSEST = 8 };
  const uint64_t size = (uint64_t)highest - lowest + 1;
  if (count < FEWEST_IDS || size > (uint64_t)count * SPARSEST || highest + size / 2 >= UINT32_MAX)
    return (id_range){0};
  const uint32_t below = newcomer != lowest ? 0 : size / 2 < lowest ? (uint32_t)(size / 2) : lowest;
  return (id_range){lowest - below, (uint32_t)(below + size + size / 2)};
}

static inline bool id_range_has(id_range range, uint32_t id) {
  return id - range.lowest < range.size;
}

#endif
