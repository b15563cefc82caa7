#include "base/id_set.h"

enum { SCANNED = 8 };

uint32_t id_set_position(const id_set *set, uint32_t id) {
  if (set->count > SCANNED) return hash_first(&set->positions, hash_u32(id))->id - 1;
  for (uint32_t i = 0; i < set->count; ++i) {
    if (set->items[i] == id) return i;
  }
  return NOT_FOUND;
}

static shacl_status index_scanned_items(heap *heap, id_set *set) {
  TRY(hash_reserve(heap, &set->positions, SCANNED + 1));
  for (uint32_t i = 0; i < SCANNED; ++i) {
    const uint32_t hash = hash_u32(set->items[i]);
    hash_fill(&set->positions, hash_first(&set->positions, hash), hash, i + 1);
  }
  return SHACL_OK;
}

shacl_status id_set_insert(heap *heap, id_set *set, uint32_t id, uint32_t *position) {
  uint32_t found = set->count <= SCANNED ? id_set_position(set, id) : NOT_FOUND;
  if (found == NOT_FOUND) {
    TRY(VEC_RESERVE(heap, set, set->count + 1));
    found = (uint32_t)set->count;
    if (set->count >= SCANNED) {
      TRY(set->count == SCANNED ? index_scanned_items(heap, set) : hash_reserve(heap, &set->positions, 1));
      const uint32_t hash = hash_u32(id);
      hash_bucket *bucket = hash_first(&set->positions, hash);
      if (bucket->id == 0) hash_fill(&set->positions, bucket, hash, found + 1);
      found = bucket->id - 1;
    }
    if (found == set->count) set->items[set->count++] = id;
  }
  if (position) *position = found;
  return SHACL_OK;
}

void id_set_clear(id_set *set) {
  set->count = 0;
  hash_clear(&set->positions);
}

void id_set_free(id_set *set) {
  VEC_FREE(set);
  hash_free(&set->positions);
}

shacl_status id_map_put(heap *heap, id_map *map, uint32_t key, uint32_t value) {
  uint32_t position = 0;
  TRY(VEC_RESERVE(heap, &map->values, map->keys.count + 1));
  TRY(id_set_insert(heap, &map->keys, key, &position));
  map->values.items[position] = value;
  map->values.count = map->keys.count;
  return SHACL_OK;
}

void id_map_clear(id_map *map) {
  id_set_clear(&map->keys);
  map->values.count = 0;
}

void id_map_free(id_map *map) {
  id_set_free(&map->keys);
  VEC_FREE(&map->values);
}
