#include "validate/constraints/components.h"

static void cache_free(constraint_cache *cache) {
  path_walker_free(cache->walker);
  id_set_free(&cache->nodes);
  id_map_free(&cache->map);
  row_set_free(&cache->pairs);
  hash_free(&cache->keys);
}

shacl_status checker_cache(checker *checker, uint32_t number, constraint_cache **out) {
  if (!checker->caches)
    checker->caches = heap_zeroed(checker->heap, checker->run->shapes->cache_count + 1, sizeof **out);
  if (!checker->caches) return SHACL_NO_MEMORY;
  constraint_cache *cache = *out = &checker->caches[number];
  if (cache->generation == checker->generation) return SHACL_OK;
  cache_free(cache);
  *cache = (constraint_cache){checker->generation, .pairs.width = 2};
  return SHACL_OK;
}

void checker_free_caches(checker *checker) {
  for (size_t i = 0; checker->caches && i <= checker->run->shapes->cache_count; ++i)
    cache_free(&checker->caches[i]);
  heap_free(checker->caches);
  id_set_free(&checker->others);
}
