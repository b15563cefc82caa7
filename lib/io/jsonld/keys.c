/* Strings to terms. Keys and types recur, so each is expanded and interned once for each context. */
#include "io/iri.h"
#include "io/jsonld/iris.h"
#include "io/jsonld/reader.h"

static shacl_status set_coercion(reader *reader, key *made) {
  const span type = made->definition->type;
  made->coercion = jsonld_keyword_of(type);
  return jsonld_keeps_iri(type) ? dictionary_iri(&reader->document->store->terms, type, &made->datatype)
                                : SHACL_OK;
}

/* Vocabularies have IRIs with "//", or of a few schemes. A prefix that is mapped to null is meant as a
 * scheme. */
static span unknown_prefix_of(const active_context *context, span name) {
  static const char *const schemes[] = {"urn", "tag", "did", "doi", "ark", "info", "file"};
  const span prefix = context->layers > 0 ? compact_prefix(name) : (span){0};
  if (!prefix.bytes || memchr(prefix.bytes, '/', prefix.length)) return (span){0};
  for (size_t i = 0; i < COUNT_OF(schemes); ++i) {
    if (span_equals_caseless(prefix, span_of(schemes[i]))) return (span){0};
  }
  const term_definition *definition = context_definition(context, prefix);
  return definition && (definition->is_prefix || !definition->iri.bytes) ? (span){0} : prefix;
}

static shacl_status interpret(reader *reader, key *made) {
  static const term_definition undefined;
  const term_definition *definition = context_definition(made->context, made->text);
  const span iri = context_expand(made->context, made->text, true, &reader->iri);
  TRY(text_status(&reader->iri));
  made->definition = definition ? definition : &undefined;
  made->maps_to_null = definition && !iri.bytes;
  made->keyword = jsonld_keyword_of(iri);
  reader->has_met_keyword |= made->keyword != NOT_A_KEYWORD;
  made->unknown_prefix = unknown_prefix_of(made->context, definition ? iri : made->text);
  made->is_property = iri.bytes && memchr(iri.bytes, ':', iri.length);
  made->fault = !iri.bytes                 ? DROP_FALSE_KEYWORD
                : !made->is_property       ? DROP_UNKNOWN_KEY
                : is_blank_identifier(iri) ? DROP_BLANK_PROPERTY
                                           : DROP_BAD_PROPERTY;
  if (jsonld_keeps_property(iri)) TRY(dictionary_iri(&reader->document->store->terms, iri, &made->id));
  return set_coercion(reader, made);
}

shacl_status jsonld_key(reader *reader, active_context *context, span text, uint32_t hash, const key **out) {
  hash_table *positions = &reader->key_positions;
  const uint32_t both = hash ^ hash_u64((uintptr_t)context);
  TRY(hash_reserve(reader->task->heap, positions, 1));
  hash_bucket *bucket = hash_first(positions, both);
  for (; bucket->id != 0; bucket = hash_next(positions, bucket)) {
    *out = reader->keys.items[bucket->id - 1];
    if ((*out)->context == context && span_equals((*out)->text, text)) return SHACL_OK;
  }
  key *made = ARENA_NEW(&reader->key_arena, key);
  text.bytes = arena_text(&reader->key_arena, text.bytes, text.length);
  if (!made || !text.bytes) return SHACL_NO_MEMORY;
  *made = (key){context, text, hash};
  TRY(interpret(reader, made));
  TRY(VEC_PUSH(reader->task->heap, &reader->keys, made));
  hash_fill(positions, bucket, both, (uint32_t)reader->keys.count);
  *out = made;
  return SHACL_OK;
}

void jsonld_forget_keys(reader *reader) {
  arena_free(&reader->key_arena);
  VEC_FREE(&reader->keys);
  hash_free(&reader->key_positions);
}

shacl_status jsonld_expand(reader *reader, const active_context *context, span word, bool by_vocabulary,
                           span *out) {
  *out = context_expand(context, word, by_vocabulary, &reader->iri);
  TRY(text_status(&reader->iri));
  if (!out->bytes || iri_is_absolute(*out) || is_blank_identifier(*out) || jsonld_keyword_of(*out))
    return SHACL_OK;
  if (memchr(out->bytes, '\0', out->length)) return SHACL_OK; /* which resolving would take for its end */
  text_truncate(&reader->resolved, 0);
  iri_resolve(&reader->resolved, context->base.bytes ? context->base : reader->loader.base, *out);
  *out = text_span(&reader->resolved);
  return text_status(&reader->resolved);
}

static shacl_status node_of(reader *reader, span word, span iri, json_position at, term *out) {
  *out = NO_TERM;
  if (jsonld_keeps_iri(iri)) return dictionary_iri(&reader->document->store->terms, iri, out);
  const bool has_nul = iri.bytes && memchr(iri.bytes, '\0', iri.length);
  if (is_blank_identifier(iri) && iri.length > 2 && !has_nul)
    return document_blank(reader->document, (span){iri.bytes + 2, iri.length - 2}, out);
  const bool is_relative =
      !iri_is_absolute(iri) && !is_blank_identifier(iri) && !jsonld_keyword_of(iri) && !has_nul;
  return note_drop(reader,
                   !iri.bytes    ? DROP_FALSE_KEYWORD
                   : is_relative ? DROP_RELATIVE_IRI
                                 : DROP_BAD_IRI,
                   at, word);
}

shacl_status jsonld_node_of_id(reader *reader, const active_context *context, span word, json_position at,
                               term *out) {
  span iri = {0};
  TRY(jsonld_expand(reader, context, word, false, &iri));
  return node_of(reader, word, iri, at, out);
}

static shacl_status node_of_key(reader *reader, const key *known, json_position at, term *out) {
  const active_context *context = known->context;
  const span word = known->text;
  *out = known->id;
  if (known->id || known->maps_to_null) return SHACL_OK;
  span iri = {0};
  TRY(jsonld_expand(reader, context, word, true, &iri));
  TRY(node_of(reader, word, iri, at, out));
  /* A misspelt class is not dropped, but no target finds its nodes. */
  const bool is_bare_word = known->fault == DROP_UNKNOWN_KEY && !strpbrk(known->text.bytes, "/#");
  return *out && is_bare_word && !context->base.bytes ? note_drop(reader, DROP_UNKNOWN_TYPE, at, word)
                                                      : SHACL_OK;
}

shacl_status jsonld_node_of_type(reader *reader, active_context *context, span word, json_position at,
                                 term *out) {
  const key *known = NULL;
  TRY(jsonld_key(reader, context, word, (uint32_t)hash_span(word), &known));
  return node_of_key(reader, known, at, out);
}

shacl_status jsonld_class(reader *reader, active_context *context, span word, json_position at, term *out) {
  const key *known = NULL;
  TRY(jsonld_key(reader, context, word, (uint32_t)hash_span(word), &known));
  TRY(note_unknown_prefix(reader, known, at));
  return node_of_key(reader, known, at, out);
}
