#include "io/turtle/terms.h"

#include "io/iri.h"
#include "io/turtle/escapes.h"

void term_reader_init(term_reader *reader, heap *heap, span base) {
  reader->directives.heap = reader->resolved.heap = heap;
  reader->base = base;
  reader->lexer.line = 1;
}

void term_reader_free(term_reader *reader) {
  arena_free(&reader->directives);
  VEC_FREE(&reader->prefixes);
  hash_free(&reader->prefix_positions);
  text_free(&reader->resolved);
}

void term_reader_begin(term_reader *reader, span text, batch *batch, syntax_fault *fault) {
  reader->lexer.next = text.bytes;
  reader->lexer.end = text.bytes + text.length;
  reader->lexer.fault = fault;
  reader->batch = batch;
  reader->first_current = batch_next_term(batch);
  memset(reader->recent, 0, sizeof reader->recent);
}

static span keep(term_reader *reader, arena *arena, span bytes) {
  const char *copy = arena_text(arena, bytes.bytes, bytes.length);
  reader->batch->failed |= !copy;
  return (span){copy, copy ? bytes.length : 0};
}

/* `start`, and then a part of the last token without its escapes. */
static span join(term_reader *reader, span start, span written) {
  char *joined = arena_bytes(&reader->batch->texts, start.length + written.length);
  reader->batch->failed |= !joined;
  if (!joined) return (span){0};
  memcpy(joined, start.bytes, start.length);
  char *end = joined + start.length;
  end = reader->lexer.needs_decoding ? decode_escapes(written, reader->lexer.ending == ENDS_WITH_CR, end)
                                     : (char *)memcpy(end, written.bytes, written.length) + written.length;
  return (span){joined, (size_t)(end - joined)};
}

static span between_quotes(term_reader *reader, size_t width) {
  const span whole = turtle_token(&reader->lexer);
  const span inside = {whole.bytes + width, whole.length - 2 * width};
  return reader->lexer.needs_decoding ? join(reader, span_of(""), inside) : inside;
}

span read_string(term_reader *reader) {
  return between_quotes(reader, reader->lexer.kind == TOKEN_LONG_STRING ? 3 : 1);
}

static span resolve_iri(term_reader *reader) {
  const span reference = between_quotes(reader, 1);
  if (!reference.bytes || iri_is_absolute(reference)) return reference;
  if (reader->needs_absolute_iris) {
    (void)turtle_fail_expecting(&reader->lexer, "an absolute IRI, as N-Triples and N-Quads have no others");
    return (span){0};
  }
  text_truncate(&reader->resolved, 0);
  iri_resolve(&reader->resolved, reader->base, reference);
  reader->batch->failed |= reader->resolved.failed;
  return keep(reader, &reader->batch->texts, text_span(&reader->resolved));
}

static hash_bucket *find_prefix(const term_reader *reader, span name, uint32_t hash) {
  hash_bucket *bucket = hash_first(&reader->prefix_positions, hash);
  while (bucket->id != 0 && !span_equals(reader->prefixes.items[bucket->id - 1].name, name))
    bucket = hash_next(&reader->prefix_positions, bucket);
  return bucket;
}

static const batch_directive *prefix_named(term_reader *reader, span name) {
  if (reader->prefixes.count == 0) return NULL;
  if (!span_equals(reader->prefixes.items[reader->last_prefix].name, name)) {
    const uint32_t found = find_prefix(reader, name, (uint32_t)hash_span(name))->id;
    if (found == 0) return NULL;
    reader->last_prefix = found - 1;
  }
  return &reader->prefixes.items[reader->last_prefix];
}

static span expand_name(term_reader *reader) {
  turtle_lexer *lexer = &reader->lexer;
  const span name = {lexer->start, (size_t)(lexer->colon - lexer->start)};
  const batch_directive *prefix = prefix_named(reader, name);
  if (prefix && prefix->iri.bytes)
    return join(reader, prefix->iri, (span){lexer->colon + 1, (size_t)(lexer->next - lexer->colon) - 1});
  const int length = name.length < INT16_MAX ? (int)name.length : INT16_MAX;
  const char *keyword = reader->is_patch ? "PA" : reader->is_compact_syntax ? "PREFIX" : "@prefix";
  (void)turtle_fail(lexer, name.bytes,
                    "the prefix `%.*s:` is not declared; add a line `%s %.*s: <...>%s` before this one",
                    length, name.bytes, keyword, length, name.bytes, reader->is_compact_syntax ? "" : " .");
  return (span){0};
}

/* Names differ most at their ends. */
static recent_term *recent_slot(term_reader *reader, span spelling) {
  uint64_t last = 0;
  if (spelling.length >= sizeof last) {
    memcpy(&last, spelling.bytes + spelling.length - sizeof last, sizeof last);
  } else {
    for (size_t i = 0; i < spelling.length; ++i) last = last << 8 | (uint8_t)spelling.bytes[i];
  }
  return &reader->recent[hash_u64(last + spelling.length) >> (32 - RECENT_BITS)];
}

static bool is_known(const term_reader *reader, const recent_term *recent, span spelling) {
  return recent->term >= reader->first_current &&
         span_equals((span){recent->spelling, recent->length}, spelling);
}

static batch_term add_recent(term_reader *reader, recent_term *recent, span spelling, term_kind kind,
                             span text) {
  if (!text.bytes) return NO_TERM;
  *recent = (recent_term){spelling.bytes, (uint32_t)spelling.length,
                          batch_add_term(reader->batch, kind, text, NO_TERM)};
  return reader->batch->failed ? NO_TERM : recent->term;
}

batch_term read_node(term_reader *reader) {
  const span spelling = turtle_token(&reader->lexer);
  recent_term *recent = recent_slot(reader, spelling);
  if (is_known(reader, recent, spelling)) return recent->term;
  switch (reader->lexer.kind) {
  case TOKEN_LABEL:
    return add_recent(reader, recent, spelling, TERM_BLANK, (span){spelling.bytes + 2, spelling.length - 2});
  case TOKEN_IRI: return add_recent(reader, recent, spelling, TERM_IRI, resolve_iri(reader));
  default: return add_recent(reader, recent, spelling, TERM_IRI, expand_name(reader));
  }
}

span node_text(const term_reader *reader, batch_term node) {
  return reader->batch->terms.items[node - VOCABULARY_END].text;
}

static batch_term read_language(term_reader *reader) {
  const span tag = turtle_language(&reader->lexer);
  if (tag.length == 0) return NO_TERM;
  recent_term *recent = recent_slot(reader, tag);
  return is_known(reader, recent, tag) ? recent->term : add_recent(reader, recent, tag, TERM_LANGUAGE, tag);
}

static batch_term read_datatype(term_reader *reader) {
  turtle_lexer *lexer = &reader->lexer;
  if (!turtle_accept(lexer, "^^")) {
    (void)turtle_fail(lexer, lexer->next, "a datatype follows two carets: ^^");
    return NO_TERM;
  }
  const int kind = turtle_next(lexer);
  if (kind == TOKEN_IRI || kind == TOKEN_NAME) return read_node(reader);
  (void)turtle_fail_expecting(lexer, "a datatype's IRI or prefixed name after ^^");
  return NO_TERM;
}

static bool is_at_shape_reference(const term_reader *reader) {
  if (!reader->is_compact_syntax) return false;
  const char *after = reader->lexer.next + 1;
  return *after == '<' || after[strcspn(after, ": \t\r\n=<@[]{}|!\"'#")] == ':';
}

static batch_term read_tag(term_reader *reader) {
  const char mark = turtle_peek(&reader->lexer);
  if (mark == '^') return read_datatype(reader);
  return mark == '@' && !is_at_shape_reference(reader) ? read_language(reader) : XSD_STRING;
}

batch_term read_literal(term_reader *reader, const char *expected) {
  turtle_lexer *lexer = &reader->lexer;
  span lexical = turtle_token(lexer);
  batch_term tag = XSD_BOOLEAN;
  switch (lexer->kind) {
  case TOKEN_INTEGER: tag = XSD_INTEGER; break;
  case TOKEN_DECIMAL: tag = XSD_DECIMAL; break;
  case TOKEN_DOUBLE: tag = XSD_DOUBLE; break;
  case TOKEN_STRING:
  case TOKEN_LONG_STRING:
    lexical = read_string(reader);
    tag = lexical.bytes ? read_tag(reader) : NO_TERM;
    break;
  default:
    if (turtle_is_word(lexer, "true") || turtle_is_word(lexer, "false")) break;
    (void)turtle_fail_expecting(lexer, expected);
    return NO_TERM;
  }
  return tag ? batch_add_term(reader->batch, TERM_LITERAL, lexical, tag) : NO_TERM;
}

bool read_base_declaration(term_reader *reader, batch_directive *out) {
  if (turtle_next(&reader->lexer) != TOKEN_IRI)
    return turtle_fail_expecting(&reader->lexer, "an IRI in angle brackets");
  out->iri = resolve_iri(reader);
  return out->iri.bytes;
}

bool read_prefix_declaration(term_reader *reader, batch_directive *out) {
  turtle_lexer *lexer = &reader->lexer;
  if (turtle_next(lexer) != TOKEN_NAME || lexer->colon + 1 != lexer->next)
    return turtle_fail_expecting(lexer, "a prefix and its colon");
  out->name = (span){lexer->start, (size_t)(lexer->colon - lexer->start)};
  return read_base_declaration(reader, out);
}

/* Where the IRI of a prefix is kept. NULL without memory. */
static span *meaning_of(term_reader *reader, span name) {
  heap *heap = reader->directives.heap;
  if (hash_reserve(heap, &reader->prefix_positions, 1) != SHACL_OK) return NULL;
  const uint32_t hash = (uint32_t)hash_span(name);
  hash_bucket *bucket = find_prefix(reader, name, hash);
  if (bucket->id == 0) {
    const batch_directive added = {
        .name = {arena_text(&reader->directives, name.bytes, name.length), name.length}};
    if (!added.name.bytes || VEC_PUSH(heap, &reader->prefixes, added) != SHACL_OK) return NULL;
    hash_fill(&reader->prefix_positions, bucket, hash, (uint32_t)reader->prefixes.count);
  }
  return &reader->prefixes.items[bucket->id - 1].iri;
}

bool declare(term_reader *reader, batch_directive directive) {
  span *meaning = directive.name.bytes ? meaning_of(reader, directive.name) : &reader->base;
  reader->batch->failed |= !meaning;
  if (!meaning || reader->batch->failed) return false;
  if (directive.name.bytes && meaning->bytes && span_equals(*meaning, directive.iri)) return true;
  *meaning = keep(reader, &reader->directives, directive.iri);
  reader->first_current = batch_next_term(reader->batch);
  batch_add_directive(reader->batch, directive);
  return !reader->batch->failed;
}

span prefix_meaning(term_reader *reader, span name) {
  const batch_directive *prefix = prefix_named(reader, name);
  return prefix ? prefix->iri : (span){0};
}

shacl_status set_prefix(term_reader *reader, batch_directive prefix) {
  span *meaning = meaning_of(reader, prefix.name);
  if (!meaning) return SHACL_NO_MEMORY;
  if (!prefix.iri.bytes) *meaning = prefix.iri;
  if (!prefix.iri.bytes || (meaning->bytes && span_equals(*meaning, prefix.iri))) return SHACL_OK;
  *meaning = (span){arena_text(&reader->directives, prefix.iri.bytes, prefix.iri.length), prefix.iri.length};
  return meaning->bytes ? SHACL_OK : SHACL_NO_MEMORY;
}
