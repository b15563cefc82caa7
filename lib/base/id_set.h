/* Sets and maps of 32-bit ids that keep the order of insertion, so that nothing depends on hashing.
 * All zero is an empty one. */
#ifndef BASE_ID_SET_H
#define BASE_ID_SET_H

#include "base/hash.h"
#include "base/id_range.h"
#include "base/vec.h"

#define NOT_FOUND UINT32_MAX

typedef struct id_set {
  uint32_t *items;
  size_t count, capacity;
  hash_table positions; /* unused while the set is small enough to scan, or has `places` */
  id_range range;
  uint32_t *places; /* over `range`: a position + 1, or 0 */
} id_set;

uint32_t id_set_search(const id_set *set, uint32_t id);

/* The id's index in `items`, or NOT_FOUND. */
static inline uint32_t id_set_position(const id_set *set, uint32_t id) {
  return id_range_has(set->range, id) ? set->places[id - set->range.lowest] - 1 : id_set_search(set, id);
}

static inline bool id_set_has(const id_set *set, uint32_t id) {
  return id_set_position(set, id) != NOT_FOUND;
}

/* `position` may be NULL. The id was new if `count` has grown. */
MUST_CHECK shacl_status id_set_insert(heap *heap, id_set *set, uint32_t id, uint32_t *position);

MUST_CHECK static inline shacl_status id_set_add(heap *heap, id_set *set, uint32_t id) {
  return id_set_insert(heap, set, id, NULL);
}

/* The id must be there. The last one takes its position. */
void id_set_remove(id_set *set, uint32_t id);
void id_set_clear(id_set *set);
void id_set_free(id_set *set);

typedef struct id_map {
  id_set keys;
  id_vec values;
} id_map;

/* NOT_FOUND for a missing key. */
static inline uint32_t id_map_get(const id_map *map, uint32_t key) {
  const uint32_t position = id_set_position(&map->keys, key);
  return position != NOT_FOUND && map->values.items ? map->values.items[position] : NOT_FOUND;
}

MUST_CHECK shacl_status id_map_put(heap *heap, id_map *map, uint32_t key, uint32_t value);
void id_map_clear(id_map *map);
void id_map_free(id_map *map);

#endif
