#include "base/vec.h"

#include <string.h>

enum { FIRST_CAPACITY = 4 };

bool vec_grow(heap *heap, void *items, size_t *capacity, size_t needed, size_t size) {
  size_t wanted = *capacity + *capacity / 2 + FIRST_CAPACITY;
  if (wanted < needed) wanted = needed;
  void *block = NULL;
  memcpy(&block, items, sizeof block);
  block = heap_resize(heap, block, wanted, size);
  if (!block) return false;
  memcpy(items, &block, sizeof block);
  *capacity = wanted;
  return true;
}

bool vec_grow_in_arena(arena *arena, void *items, size_t *capacity, size_t size) {
  const size_t wanted = *capacity ? *capacity * 2 : FIRST_CAPACITY;
  void *old = NULL;
  memcpy(&old, items, sizeof old);
  void *block = arena_alloc(arena, wanted, size);
  if (!block) return false;
  if (*capacity > 0) memcpy(block, old, *capacity * size);
  memcpy(items, &block, sizeof block);
  *capacity = wanted;
  return true;
}
