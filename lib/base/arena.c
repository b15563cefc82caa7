#include "base/arena.h"

#include <string.h>

enum { FIRST_BLOCK = 2 << 10, LARGEST_BLOCK = 4 << 20, ALIGNMENT = 8 };

typedef struct arena_block {
  struct arena_block *previous;
  size_t size;
  char bytes[];
} arena_block;

static bool add_block(arena *arena, size_t needed) {
  arena_block *block = arena->spare;
  if (block && block->size >= needed) {
    arena->spare = NULL;
  } else {
    size_t size = arena->block ? arena->block->size * 2 : FIRST_BLOCK;
    if (size > LARGEST_BLOCK) size = LARGEST_BLOCK;
    if (size < needed) size = needed;
    if (size > PTRDIFF_MAX) return false;
    block = heap_alloc(arena->heap, 1, sizeof *block + size);
    if (!block) return false;
    block->size = size;
  }
  block->previous = arena->block;
  arena->block = block;
  arena->next = block->bytes;
  arena->end = block->bytes + block->size;
  return true;
}

char *arena_bytes(arena *arena, size_t length) {
  if ((!arena->block || (size_t)(arena->end - arena->next) < length) && !add_block(arena, length))
    return NULL;
  char *bytes = arena->next;
  arena->next += length;
  return bytes;
}

void *arena_alloc(arena *arena, size_t count, size_t size) {
  size_t length = 0;
  if (__builtin_mul_overflow(count, size, &length)) return NULL;
  const size_t padding = -(uintptr_t)arena->next % ALIGNMENT;
  if (arena->block)
    arena->next = (size_t)(arena->end - arena->next) < padding ? arena->end : arena->next + padding;
  if (arena->next == arena->end && !add_block(arena, length)) return NULL;
  char *bytes = arena_bytes(arena, length);
  return bytes ? memset(bytes, 0, length) : NULL;
}

void *arena_copy(arena *arena, const void *items, size_t count, size_t size) {
  void *copy = arena_alloc(arena, count, size);
  return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

char *arena_text(arena *arena, const char *bytes, size_t length) {
  char *copy = arena_bytes(arena, length + 1);
  if (!copy) return NULL;
  if (length > 0) memcpy(copy, bytes, length);
  copy[length] = '\0';
  return copy;
}

void arena_rewind(arena *arena, arena_mark mark) {
  while (arena->block != mark.block) {
    arena_block *block = arena->block;
    arena->block = block->previous;
    if (arena->spare && arena->spare->size >= block->size) {
      heap_free(block);
    } else {
      heap_free(arena->spare);
      arena->spare = block;
    }
  }
  arena->next = mark.next;
  arena->end = mark.block ? mark.block->bytes + mark.block->size : NULL;
}

void arena_free(arena *arena) {
  arena_rewind(arena, (arena_mark){0});
  heap_free(arena->spare);
  arena->spare = NULL;
}
