/* Frees the terms of a long-lived dictionary that nothing refers to any more. */
#include "rdf/store/dictionary.h"

static void mark_with_parts(const dictionary *layer, uint8_t *in_use, term id) {
  if (id < layer->base->count) return;
  in_use[id - layer->base->count] = true;
  if (term_kind_of(layer, id) != TERM_TRIPLE) {
    mark_with_parts(layer, in_use, term_tag(layer, id));
    return;
  }
  const triple parts = term_triple(layer, id);
  mark_with_parts(layer, in_use, parts.subject);
  mark_with_parts(layer, in_use, parts.predicate);
  mark_with_parts(layer, in_use, parts.object);
}

static size_t bytes_before_text(const term_record *record) {
  return record->kind == TERM_TRIPLE ? sizeof(triple) : 0;
}

static size_t bytes_of(const term_record *record) {
  return bytes_before_text(record) + record->length + 1;
}

static void forget(dictionary *layer, term id, term_record *record) {
  const uint32_t hash = dictionary_hash(record->kind, term_text(layer, id), record->tag);
  hash_bucket *bucket = hash_first(&layer->ids, hash);
  while (bucket->id != id) bucket = hash_next(&layer->ids, bucket);
  hash_remove(&layer->ids, bucket);
  *record = (term_record){""};
  layer->free.items[layer->free.count++] = id;
}

shacl_status dictionary_sweep(dictionary *layer, uint8_t *in_use) {
  const term first = layer->base->count;
  size_t bytes = 0, unused = 0;
  for (term id = first; id < layer->count; ++id) {
    if (in_use[id - first]) mark_with_parts(layer, in_use, id);
  }
  for (term id = first; id < layer->count; ++id) {
    bytes += in_use[id - first] ? bytes_of(term_record_of(layer, id)) : 0;
    unused += !in_use[id - first];
  }
  if (unused == layer->free.count) return SHACL_OK;
  TRY(VEC_RESERVE(layer->arena.heap, &layer->free, unused));
  arena moved = {.heap = layer->arena.heap};
  char *next = arena_bytes(&moved, bytes + 1);
  if (!next) return SHACL_NO_MEMORY;
  for (term id = layer->count; id-- > first;) {
    term_record *record = &layer->chunks.items[id >> CHUNK_BITS][id & (CHUNK_TERMS - 1)];
    if (in_use[id - first]) {
      memcpy(next, record->text - bytes_before_text(record), bytes_of(record));
      record->text = next + bytes_before_text(record);
      next += bytes_of(record);
    } else if (record->kind != TERM_NONE) {
      forget(layer, id, record);
    }
  }
  arena_free(&layer->arena);
  layer->arena = moved;
  return SHACL_OK;
}
