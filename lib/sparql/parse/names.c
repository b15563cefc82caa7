#include "sparql/parse/names.h"

static uint32_t hash_of(uint32_t space, span name) {
  return hash_u64(hash_span(name) + space);
}

static hash_bucket *bucket_of(const name_table *names, uint32_t space, span name) {
  hash_bucket *bucket = hash_first(&names->positions, hash_of(space, name));
  for (; bucket->id != 0; bucket = hash_next(&names->positions, bucket)) {
    const name_entry *entry = &names->entries.items[bucket->id - 1];
    if (entry->space == space && span_equals(entry->name, name)) break;
  }
  return bucket;
}

name_entry *names_find(const name_table *names, uint32_t space, span name) {
  const uint32_t id = names->entries.count > 0 ? bucket_of(names, space, name)->id : 0;
  return id != 0 ? &names->entries.items[id - 1] : NULL;
}

shacl_status names_enter(name_table *names, arena *arena, uint32_t space, span name, name_entry **out) {
  TRY(hash_reserve(arena->heap, &names->positions, 1));
  hash_bucket *bucket = bucket_of(names, space, name);
  if (bucket->id == 0) {
    const span copy = {arena_text(arena, name.bytes, name.length), name.length};
    if (!copy.bytes) return SHACL_NO_MEMORY;
    TRY(VEC_PUSH(arena->heap, &names->entries, (name_entry){.space = space, .name = copy, .slot = NO_SLOT}));
    hash_fill(&names->positions, bucket, hash_of(space, name), (uint32_t)names->entries.count);
  }
  *out = &names->entries.items[bucket->id - 1];
  return SHACL_OK;
}

void names_free(name_table *names) {
  VEC_FREE(&names->entries);
  hash_free(&names->positions);
}
