/* sh:closed. For sh:ByTypes the cache has the index's entries by their nodes in `map`, the types met so far
 * in `nodes`, and each of those with each property that it allows in `pairs`. */
#include "validate/constraints/components.h"

static shacl_status add_type(checker *checker, const type_index *index, constraint_cache *cache, term type) {
  TRY(id_set_add(checker->heap, &cache->nodes, type));
  const uint32_t start = id_map_get(&cache->map, type);
  if (start == NOT_FOUND) return SHACL_OK;
  id_set *reached = &checker->work;
  id_set_clear(reached);
  TRY(id_set_add(checker->heap, reached, start));
  for (size_t next = 0; next < reached->count; ++next) {
    const type_entry *entry = &index->entries.items[reached->items[next]];
    for (size_t i = 0; i < entry->properties.count; ++i) {
      TRY(row_set_insert(checker->heap, &cache->pairs,
                         (term[]){type, checker->map[entry->properties.items[i]]}, NULL));
    }
    for (size_t i = 0; i < entry->parts.count; ++i)
      TRY(id_set_add(checker->heap, reached, entry->parts.items[i]));
    TRY(task_tick(checker->task));
  }
  return SHACL_OK;
}

static shacl_status is_allowed_by_types(checker *checker, const type_index *index, term node, term property,
                                        bool *is) {
  constraint_cache *cache = NULL;
  TRY(checker_cache(checker, index->cache, &cache));
  for (uint32_t i = 0; !cache->is_filled && i < index->entries.count; ++i)
    TRY(id_map_put(checker->heap, &cache->map, checker->map[index->entries.items[i].node], i));
  cache->is_filled = true;
  triple_cursor types;
  TRY(graph_match(checker->graph, node, RDF_TYPE, NO_TERM, &types));
  for (triple typed; !*is && cursor_next(&types, &typed);) {
    if (!id_set_has(&cache->nodes, typed.object)) TRY(add_type(checker, index, cache, typed.object));
    *is = row_set_position(&cache->pairs, (term[]){typed.object, property}) != NOT_FOUND;
  }
  return SHACL_OK;
}

/* What rules infer for their own use is not the user's to allow. Nor is an inferred type that every node has.
 */
static bool counts_against_closed(const store *store, const triple_cursor *cursor, triple found) {
  const bool is_universal =
      found.predicate == RDF_TYPE && (found.object == RDFS_RESOURCE || found.object == OWL_THING);
  return store_selects(store, cursor, 0) &&
         !(is_universal && store_selects(store, cursor, SHACL_WRITE_INFERRED_ONLY));
}

shacl_status check_closed(checker *checker, const visit *visit, const constraint *constraint) {
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    triple_cursor cursor;
    TRY(graph_match(checker->graph, visit->values[i], NO_TERM, NO_TERM, &cursor));
    for (triple found; cursor_next(&cursor, &found);) {
      bool allowed = false;
      TRY(task_tick(checker->task));
      TRY(test_member(checker, constraint, found.predicate, &allowed));
      if (!allowed && constraint->types)
        TRY(is_allowed_by_types(checker, constraint->types, visit->values[i], found.predicate, &allowed));
      if (allowed || !counts_against_closed(checker->run->store, &cursor, found)) continue;
      TRY(visit_fault(checker, visit,
                      (finding){.constraint = constraint,
                                .value = found.object,
                                .path = found.predicate,
                                .other = visit->values[i]}));
    }
  }
  return SHACL_OK;
}
