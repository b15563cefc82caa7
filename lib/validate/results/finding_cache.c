#include "validate/results/finding_cache.h"

typedef struct cached_visit {
  size_t first, end;    /* in `kept` */
  uint32_t most_causes; /* it serves a visit that has room for no more; any further ones were cut off */
} cached_visit;

static size_t count_bindings(const finding *finding) {
  if (!constraint_has_validator(finding->constraint)) return 0;
  const validator *validator = finding->constraint->validator;
  return validator->query->query->prebound.count + validator->reported.count;
}

/* For the last finding of `to`, which is a copy of one of `from`. */
static shacl_status copy_bindings(heap *heap, const findings *from, findings *to) {
  finding *copy = &to->list.items[to->list.count - 1];
  const size_t first = copy->first_binding;
  copy->first_binding = to->bindings.count;
  for (size_t i = 0; i < count_bindings(copy); ++i)
    TRY(VEC_PUSH(heap, &to->bindings, from->bindings.items[first + i]));
  return SHACL_OK;
}

shacl_status finding_cache_keep(finding_cache *cache, heap *heap, const visit_key *key, const visit *visit,
                                findings_mark mark) {
  const findings *found = visit->out;
  if (visit->depth == 0 && found->count > found->most) return SHACL_OK; /* some may have been left out */
  const bool is_cut_off = visit->depth > 0 && found->causes_left == 0;
  cached_visit made = {cache->kept.list.count, .most_causes = is_cut_off ? mark.causes_left : UINT32_MAX};
  for (size_t i = mark.first; i < found->list.count; ++i) {
    TRY(VEC_PUSH(heap, &cache->kept.list, found->list.items[i]));
    TRY(copy_bindings(heap, found, &cache->kept));
  }
  made.end = cache->kept.list.count;
  uint32_t position = 0;
  cache->keys.width = COUNT_OF(key->cells);
  TRY(VEC_RESERVE(heap, &cache->visits, cache->visits.count + 1));
  TRY(row_set_insert(heap, &cache->keys, key->cells, &position));
  cache->visits.items[position] = made;
  cache->visits.count = cache->keys.count;
  return SHACL_OK;
}

shacl_status finding_cache_repeat(const finding_cache *cache, checker *checker, const visit_key *key,
                                  const visit *visit, bool *is_known) {
  findings *out = visit->out;
  const uint32_t position = row_set_position(&cache->keys, key->cells);
  *is_known = position != NOT_FOUND && out->causes_left <= cache->visits.items[position].most_causes;
  if (!*is_known) return SHACL_OK;
  const cached_visit *known = &cache->visits.items[position];
  bool stops = false, takes_causes = true;
  for (size_t i = known->first; i < known->end; ++i) {
    const finding *next = &cache->kept.list.items[i];
    if (next->depth == visit->depth && stops) break;
    if (next->depth > visit->depth && !takes_causes) continue;
    const size_t count = out->list.count;
    const struct visit origin = {next->shape, next->focus, .out = out, .named_shape = next->named_shape,
                                 .depth = next->depth};
    const shacl_status status = visit_fault(checker, &origin, *next);
    TRY(stop_is_ok(status));
    if (out->list.count > count) TRY(copy_bindings(checker->heap, &cache->kept, out));
    if (next->depth > visit->depth) continue;
    stops = status == STATUS_STOP;
    takes_causes = out->list.count > count;
  }
  return stops ? STATUS_STOP : SHACL_OK;
}

void finding_cache_free(finding_cache *cache) {
  row_set_free(&cache->keys);
  VEC_FREE(&cache->visits);
  VEC_FREE(&cache->kept.list);
  VEC_FREE(&cache->kept.bindings);
}
