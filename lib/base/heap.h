/* Counted allocation. Every block of the library comes from a heap, so that one limit covers them all.
 * A heap must outlive its blocks, and may be used by several threads. */
#ifndef BASE_HEAP_H
#define BASE_HEAP_H

#include "base/status.h"

#include <stdatomic.h>

/* All zero is a valid heap without a limit. */
typedef struct heap {
  atomic_size_t used;
  size_t limit;              /* 0: none */
  atomic_bool limit_reached; /* tells the limit from a true lack of memory */
} heap;

/* These return NULL on failure only, even for zero bytes. Blocks are aligned for any type. */
void *heap_alloc(heap *heap, size_t count, size_t size);
void *heap_zeroed(heap *heap, size_t count, size_t size);
/* `block` may be NULL, and stays valid on failure. */
void *heap_resize(heap *heap, void *block, size_t count, size_t size);
/* The same for a block of `old_count` items from heap_zeroed or from this; the new items are zero. */
void *heap_extend_zeroed(heap *heap, void *block, size_t old_count, size_t count, size_t size);
void heap_free(void *block);

#define HEAP_NEW(heap, type) ((type *)heap_zeroed(heap, 1, sizeof(type)))

#endif
