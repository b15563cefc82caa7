#include "base/id_set.h"

enum { SCANNED = 8 };

uint32_t id_set_search(const id_set *set, uint32_t id) {
  if (set->places) return NOT_FOUND;
  if (set->count > SCANNED) return hash_first(&set->positions, hash_u32(id))->id - 1;
  for (uint32_t i = 0; i < set->count; ++i) {
    if (set->items[i] == id) return i;
  }
  return NOT_FOUND;
}

static shacl_status hash_items(heap *heap, id_set *set) {
  TRY(hash_reserve(heap, &set->positions, set->count + 1));
  for (uint32_t i = 0; i < set->count; ++i) {
    const uint32_t hash = hash_u32(set->items[i]);
    hash_fill(&set->positions, hash_first(&set->positions, hash), hash, i + 1);
  }
  return SHACL_OK;
}

/* Chooses between the two forms anew. */
static shacl_status make_room(heap *heap, id_set *set, uint32_t id) {
  uint32_t lowest = id, highest = id;
  for (size_t i = 0; i < set->count; ++i) {
    lowest = set->items[i] < lowest ? set->items[i] : lowest;
    highest = set->items[i] > highest ? set->items[i] : highest;
  }
  const id_range range = id_range_for(lowest, highest, set->count, id);
  uint32_t *places = NULL;
  if (range.size > 0) {
    places = heap_zeroed(heap, range.size, sizeof *places);
    if (!places) return SHACL_NO_MEMORY;
    for (uint32_t i = 0; i < set->count; ++i) places[set->items[i] - range.lowest] = i + 1;
    hash_free(&set->positions);
  } else if (set->count >= SCANNED) {
    TRY(set->positions.count == 0 ? hash_items(heap, set) : hash_reserve(heap, &set->positions, 1));
  }
  heap_free(set->places);
  set->places = places;
  set->range = range;
  return SHACL_OK;
}

static bool has_room(const id_set *set, uint32_t id) {
  if (set->places) return id_range_has(set->range, id);
  return set->count < SCANNED || (set->count > SCANNED && hash_has_room(&set->positions, 1));
}

shacl_status id_set_insert(heap *heap, id_set *set, uint32_t id, uint32_t *position) {
  uint32_t found = id_set_position(set, id);
  if (found == NOT_FOUND) {
    TRY(VEC_RESERVE(heap, set, set->count + 1));
    if (!has_room(set, id)) TRY(make_room(heap, set, id));
    found = (uint32_t)set->count;
    set->items[set->count++] = id;
    if (set->places) {
      set->places[id - set->range.lowest] = found + 1;
    } else if (set->count > SCANNED) {
      hash_fill(&set->positions, hash_first(&set->positions, hash_u32(id)), hash_u32(id), found + 1);
    }
  }
  if (position) *position = found;
  return SHACL_OK;
}

void id_set_remove(id_set *set, uint32_t id) {
  const uint32_t position = id_set_position(set, id);
  const uint32_t last = set->items[position] = set->items[--set->count];
  if (set->places) {
    set->places[last - set->range.lowest] = position + 1;
    set->places[id - set->range.lowest] = 0;
  } else if (set->count > SCANNED) {
    hash_first(&set->positions, hash_u32(last))->id = position + 1;
    hash_remove(&set->positions, hash_first(&set->positions, hash_u32(id)));
  } else {
    hash_clear(&set->positions);
  }
}

void id_set_clear(id_set *set) {
  for (size_t i = 0; set->places && i < set->count; ++i) set->places[set->items[i] - set->range.lowest] = 0;
  set->count = 0;
  hash_clear(&set->positions);
}

void id_set_free(id_set *set) {
  VEC_FREE(set);
  hash_free(&set->positions);
  heap_free(set->places);
  *set = (id_set){0};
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
