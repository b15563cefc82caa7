/* zlib's memory comes from our heaps too. */
#ifndef IO_ZLIB_HEAP_H
#define IO_ZLIB_HEAP_H

#include "base/heap.h"

#include <zlib.h>

static inline void *allocate_for_zlib(void *heap, uInt count, uInt size) {
  return heap_alloc(heap, count, size);
}

static inline void free_for_zlib(void *heap, void *block) {
  (void)heap;
  heap_free(block);
}

static inline z_stream zlib_stream_on(heap *heap) {
  return (z_stream){.zalloc = allocate_for_zlib, .zfree = free_for_zlib, .opaque = heap};
}

#endif
