/* Memory that is freed all at once, or back to a mark. Addresses never move. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include "base/heap.h"

/* Start one as `(arena){.heap = heap}`. */
typedef struct arena {
  heap *heap;
  struct arena_block *block;
  struct arena_block *spare; /* kept by a rewind, so that a loop does not allocate each time round */
  char *next, *end;
} arena;

typedef struct {
  struct arena_block *block;
  char *next;
} arena_mark;

/* Zeroed, and aligned to 8 bytes. NULL on failure only. */
void *arena_alloc(arena *arena, size_t count, size_t size);
/* Neither zeroed nor aligned. */
char *arena_bytes(arena *arena, size_t length);
void *arena_copy(arena *arena, const void *items, size_t count, size_t size);
/* A NUL-terminated copy. */
char *arena_text(arena *arena, const char *bytes, size_t length);

#define ARENA_NEW(arena, type) ((type *)arena_alloc(arena, 1, sizeof(type)))

static inline arena_mark arena_save(const arena *arena) {
  return (arena_mark){arena->block, arena->next};
}

void arena_rewind(arena *arena, arena_mark mark);
/* The arena stays usable. */
void arena_free(arena *arena);

#endif
