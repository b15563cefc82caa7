#include "base/heap.h"

#include "base/platform/system.h"

#include <stdlib.h>
#include <string.h>

/* Blocks this large are mapped directly, so that they grow without copying and can use huge pages, which
 * spares big hash tables most of their page faults and TLB misses. */
enum { HUGE_PAGE = 2 << 20 };

typedef struct {
  heap *owner;
  size_t bytes; /* this header included */
} header;

static bool is_mapped(size_t bytes) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  (void)bytes;
  return false; /* sanitizers check only what comes from malloc */
#else
  return CAN_REMAP_PAGES && bytes >= HUGE_PAGE;
#endif
}

static bool total_bytes(size_t count, size_t size, size_t *bytes) {
  return !__builtin_mul_overflow(count, size, bytes) &&
         !__builtin_add_overflow(*bytes, sizeof(header), bytes) && *bytes <= PTRDIFF_MAX;
}

static void refund(heap *heap, size_t bytes) {
  atomic_fetch_sub_explicit(&heap->used, bytes, memory_order_relaxed);
}

static bool charge(heap *heap, size_t bytes) {
  const size_t used = atomic_fetch_add_explicit(&heap->used, bytes, memory_order_relaxed) + bytes;
  if (heap->limit == 0 || used <= heap->limit) return true;
  refund(heap, bytes);
  atomic_store(&heap->limit_reached, true);
  return false;
}

static void *allocate(heap *heap, size_t count, size_t size, bool zeroed) {
  size_t bytes = 0;
  if (!total_bytes(count, size, &bytes) || !charge(heap, bytes)) return NULL;
  header *block = is_mapped(bytes) ? pages_map(NULL, 0, bytes) : zeroed ? calloc(1, bytes) : malloc(bytes);
  if (!block) {
    refund(heap, bytes);
    return NULL;
  }
  *block = (header){heap, bytes};
  return block + 1;
}

void *heap_alloc(heap *heap, size_t count, size_t size) {
  return allocate(heap, count, size, false);
}

void *heap_zeroed(heap *heap, size_t count, size_t size) {
  return allocate(heap, count, size, true);
}

void *heap_resize(heap *heap, void *block, size_t count, size_t size) {
  if (!block) return heap_alloc(heap, count, size);
  header *old = (header *)block - 1;
  size_t bytes = 0;
  if (!total_bytes(count, size, &bytes)) return NULL;
  if (bytes <= old->bytes) return block;
  if (is_mapped(bytes) && !is_mapped(old->bytes)) {
    void *moved = heap_alloc(old->owner, count, size);
    if (!moved) return NULL;
    memcpy(moved, block, old->bytes - sizeof *old);
    heap_free(block);
    return moved;
  }
  const header before = *old;
  if (!charge(before.owner, bytes - before.bytes)) return NULL;
  header *grown = is_mapped(bytes) ? pages_map(old, before.bytes, bytes) : realloc(old, bytes);
  if (!grown) {
    refund(before.owner, bytes - before.bytes);
    return NULL;
  }
  grown->bytes = bytes;
  return grown + 1;
}

void *heap_extend_zeroed(heap *heap, void *block, size_t old_count, size_t count, size_t size) {
  char *grown = heap_resize(heap, block, count, size);
  /* New pages are zero already, and take no memory until they are written. */
  if (grown && !is_mapped(count * size + sizeof(header)))
    memset(grown + old_count * size, 0, (count - old_count) * size);
  return grown;
}

void heap_free(void *block) {
  if (!block) return;
  header *start = (header *)block - 1;
  refund(start->owner, start->bytes);
  if (is_mapped(start->bytes)) {
    pages_unmap(start, start->bytes);
  } else {
    free(start);
  }
}
