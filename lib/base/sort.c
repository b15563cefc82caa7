#include "base/sort.h"

#include <string.h>

static void merge_sort(uint32_t *ids, size_t count, uint32_t *spare, id_compare_fn *compare, void *context) {
  if (count < 2) return;
  const size_t half = count / 2;
  merge_sort(ids, half, spare, compare, context);
  merge_sort(ids + half, count - half, spare, compare, context);
  if (compare(context, ids[half - 1], ids[half]) <= 0) return;
  memcpy(spare, ids, half * sizeof *ids);
  size_t right = half;
  for (size_t left = 0, to = 0; left < half; ++to) {
    ids[to] = right < count && compare(context, spare[left], ids[right]) > 0 ? ids[right++] : spare[left++];
  }
}

shacl_status sort_ids(heap *heap, uint32_t *ids, size_t count, id_compare_fn *compare, void *context) {
  if (count < 2) return SHACL_OK;
  uint32_t *spare = heap_alloc(heap, count / 2, sizeof *spare);
  if (!spare) return SHACL_NO_MEMORY;
  merge_sort(ids, count, spare, compare, context);
  heap_free(spare);
  return SHACL_OK;
}

int compare_ids(void *unused, uint32_t left, uint32_t right) {
  (void)unused;
  return (left > right) - (left < right);
}
