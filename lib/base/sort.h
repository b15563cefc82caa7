/* A stable sort of ids. Unlike qsort, it stays within bounds even if the comparison is no total order. */
#ifndef BASE_SORT_H
#define BASE_SORT_H

#include "base/heap.h"

typedef int id_compare_fn(void *context, uint32_t left, uint32_t right);

/* By their numbers. It takes no context. */
int compare_ids(void *unused, uint32_t left, uint32_t right);

MUST_CHECK shacl_status sort_ids(heap *heap, uint32_t *ids, size_t count, id_compare_fn *compare,
                                 void *context);

#endif
