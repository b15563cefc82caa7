/* sh:uniqueValuesFor. A node's key is the set of its triples with the constraint's properties. The cache has
 * the shape's targets in `nodes`, the first target with each key in the table `keys`, and in `map`, for each
 * target that shares its key, another that has it. A run that checks few nodes has no cache, and
 * asks the nodes that share a value instead. */
#include "validate/constraints/components.h"

typedef struct {
  uint32_t hash;
  uint64_t size;
} key;

/* The hash is a sum, and so does not depend on the order of the values. */
static shacl_status read_key(checker *checker, const constraint *constraint, term node, key *out) {
  *out = (key){0};
  for (size_t i = 0; i < constraint->members.count; ++i) {
    triple_cursor cursor;
    TRY(graph_match(checker->graph, node, checker->map[constraint->members.items[i]], NO_TERM, &cursor));
    for (triple found; cursor_next(&cursor, &found); ++out->size) {
      TRY(task_tick(checker->task));
      out->hash += hash_u64((uint64_t)(i + 1) << 32 | found.object);
    }
  }
  return SHACL_OK;
}

static shacl_status has_key_of(checker *checker, const constraint *constraint, term node, key own, term other,
                               bool *has) {
  key theirs;
  TRY(read_key(checker, constraint, other, &theirs));
  *has = own.size == theirs.size;
  for (size_t i = 0; *has && i < constraint->members.count; ++i) {
    triple_cursor cursor;
    TRY(graph_match(checker->graph, node, checker->map[constraint->members.items[i]], NO_TERM, &cursor));
    for (triple found; *has && cursor_next(&cursor, &found);)
      TRY(graph_has(checker->graph, other, found.predicate, found.object, has));
  }
  return SHACL_OK;
}

/* The bucket of the node's key, or the empty one where it belongs. NULL for a node without values. */
static shacl_status find_bucket(checker *checker, const constraint *constraint, const hash_table *keys,
                                term node, key *own, hash_bucket **out) {
  TRY(read_key(checker, constraint, node, own));
  *out = own->size > 0 ? hash_first(keys, own->hash) : NULL;
  for (bool same = false; *out && (*out)->id != 0; *out = hash_next(keys, *out)) {
    TRY(has_key_of(checker, constraint, node, *own, (*out)->id, &same));
    if (same) break;
  }
  return SHACL_OK;
}

/* Targets may be found by shapes that have such a constraint in their turn. */
static shacl_status fill(checker *checker, const shape *shape, const constraint *constraint,
                         constraint_cache *cache) {
  if (stack_is_low(&checker->stack))
    return task_fail(checker->task, SHACL_LIMIT, "the limit of the thread's stack was reached");
  TRY(checker_shape_targets(checker, shape, &cache->nodes));
  TRY(hash_reserve(checker->heap, &cache->keys, cache->nodes.count + 1));
  for (size_t i = 0; i < cache->nodes.count; ++i) {
    const term node = cache->nodes.items[i];
    hash_bucket *bucket = NULL;
    key own;
    TRY(find_bucket(checker, constraint, &cache->keys, node, &own, &bucket));
    if (!bucket) continue;
    if (bucket->id == 0) {
      hash_fill(&cache->keys, bucket, own.hash, node);
      continue;
    }
    if (!id_set_has(&cache->map.keys, bucket->id))
      TRY(id_map_put(checker->heap, &cache->map, bucket->id, node));
    TRY(id_map_put(checker->heap, &cache->map, node, bucket->id));
  }
  cache->is_filled = true;
  return SHACL_OK;
}

static bool goes_without_cache(const run *run, const shape *shape) {
  for (size_t i = 0; i < shape->targets.count; ++i) {
    if (target_is_computed(&shape->targets.items[i])) return false;
  }
  return run->checks_few;
}

/* Sets the predicate and the object of `*out` to those that the node shares with the fewest others. */
static shacl_status find_rarest_value(checker *checker, const constraint *constraint, term node,
                                      triple *out) {
  uint32_t fewest = UINT32_MAX;
  for (size_t i = 0; i < constraint->members.count; ++i) {
    triple_cursor cursor;
    TRY(graph_match(checker->graph, node, checker->map[constraint->members.items[i]], NO_TERM, &cursor));
    for (triple found; cursor_next(&cursor, &found);) {
      TRY(table_index(cursor.table, OBJECT));
      const uint32_t count = index_bucket(&cursor.table->by[OBJECT], found.object)->count;
      if (count >= fewest) continue;
      fewest = count;
      *out = (triple){NO_TERM, found.predicate, found.object};
    }
  }
  return SHACL_OK;
}

static shacl_status seek_twin(checker *checker, const shape *shape, const constraint *constraint, term node,
                              term *out) {
  triple shared = {0};
  triple_cursor cursor;
  key own;
  *out = NO_TERM;
  TRY(read_key(checker, constraint, node, &own));
  if (own.size == 0) return SHACL_OK;
  TRY(find_rarest_value(checker, constraint, node, &shared));
  TRY(graph_match_in(checker->graph, shared, ALL_TIME, &cursor));
  for (triple other; !*out && cursor_next(&cursor, &other);) {
    bool is_twin = other.subject != node;
    if (is_twin) TRY(has_key_of(checker, constraint, node, own, other.subject, &is_twin));
    if (is_twin) TRY(checker_is_target(checker, shape, other.subject, &is_twin));
    if (is_twin) *out = other.subject;
  }
  return SHACL_OK;
}

shacl_status checker_find_twin(checker *checker, const shape *shape, const constraint *constraint, term node,
                               term *out) {
  if (goes_without_cache(checker->run, shape)) return seek_twin(checker, shape, constraint, node, out);
  constraint_cache *cache = checker->prepared ? &checker->prepared->caches[constraint->cache] : NULL;
  if (!cache || !cache->is_filled) TRY(checker_cache(checker, constraint->cache, &cache));
  if (!cache->is_filled) TRY(fill(checker, shape, constraint, cache));
  if (id_set_has(&cache->nodes, node)) {
    const uint32_t twin = id_map_get(&cache->map, node);
    *out = twin == NOT_FOUND ? NO_TERM : twin;
    return SHACL_OK;
  }
  hash_bucket *bucket = NULL;
  TRY(find_bucket(checker, constraint, &cache->keys, node, &(key){0}, &bucket));
  *out = bucket ? bucket->id : NO_TERM;
  return SHACL_OK;
}

shacl_status check_unique_values(checker *checker, const visit *visit, const constraint *constraint) {
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    finding fault = {.constraint = constraint, .count = visit->values[i]};
    TRY(checker_find_twin(checker, visit->shape, constraint, visit->values[i], &fault.other));
    if (fault.other) TRY(visit_fault(checker, visit, fault));
  }
  return SHACL_OK;
}

shacl_status prepare_unique_values(const run *run, const shape *shape, checker **prepared) {
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    const constraint *constraint = &shape->constraints.items[i];
    if (constraint->kind != CONSTRAINT_UNIQUE_VALUES_FOR || goes_without_cache(run, shape)) continue;
    constraint_cache *cache = NULL;
    if (!*prepared) TRY(checker_new(run, run->task, &run->store->terms, prepared));
    TRY(checker_cache(*prepared, constraint->cache, &cache));
    if (!cache->is_filled) TRY(fill(*prepared, shape, constraint, cache));
  }
  return SHACL_OK;
}
