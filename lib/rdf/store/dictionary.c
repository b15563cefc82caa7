#include "rdf/store/dictionary.h"

#include "base/limits.h"
#include "rdf/triple_term.h"

#include <inttypes.h>
#include <stdio.h>

static shacl_status add_chunk(dictionary *terms) {
  /* Aligned, as the arena holds nothing else. Zeroing it would take most of the time of a small layer. */
  term_record *chunk = (void *)arena_bytes(&terms->records, CHUNK_TERMS * sizeof *chunk);
  return chunk ? VEC_PUSH(terms->arena.heap, &terms->chunks, chunk) : SHACL_NO_MEMORY;
}

const char *vocabulary_iri(term id) {
  static const char *const iris[] = {
#define TERM(name, iri) [name] = (iri),
#include "rdf/vocabulary.def"
#undef TERM
  };
  return iris[id];
}

static shacl_status add_vocabulary(dictionary *terms) {
  TRY(add_chunk(terms));
  terms->chunks.items[0][NO_TERM] = (term_record){""};
  terms->count = 1;
  TRY(hash_reserve(terms->arena.heap, &terms->ids, (size_t)2 * VOCABULARY_END));
  for (term known = 1; known < VOCABULARY_END; ++known) {
    term id = NO_TERM;
    TRY(dictionary_iri(terms, span_of(vocabulary_iri(known)), &id));
  }
  return SHACL_OK;
}

shacl_status dictionary_init(dictionary *terms, heap *heap, const dictionary *base) {
  *terms = (dictionary){.base = base, .arena.heap = heap, .records.heap = heap};
  if (!base) return add_vocabulary(terms);

  /* Full chunks are shared. The last is copied, because this layer goes on to fill it. */
  const size_t full = base->count / CHUNK_TERMS;
  const size_t rest = base->count % CHUNK_TERMS;
  TRY(VEC_RESERVE(heap, &terms->chunks, full + 1));
  memcpy(terms->chunks.items, base->chunks.items, full * sizeof *terms->chunks.items);
  terms->chunks.count = full;
  if (rest > 0) {
    TRY(add_chunk(terms));
    memcpy(terms->chunks.items[full], base->chunks.items[full], rest * sizeof(term_record));
  }
  terms->count = base->count;
  terms->blanks_minted = base->blanks_minted;
  return SHACL_OK;
}

void dictionary_free(dictionary *terms) {
  VEC_FREE(&terms->chunks);
  hash_free(&terms->ids);
  arena_free(&terms->arena);
  arena_free(&terms->records);
  VEC_FREE(&terms->free);
}

uint32_t dictionary_hash(term_kind kind, span text, term tag) {
  if (kind != TERM_LANGUAGE) return (uint32_t)(hash_span(text) >> 32) ^ hash_u32(tag * 8 + kind);
  uint32_t hash = 0;
  for (size_t i = 0; i < text.length; ++i) hash = hash_u32(hash + (uint8_t)ascii_lower(text.bytes[i]));
  return hash;
}

static bool is_term(const term_record *record, term_kind kind, span text, term tag) {
  const span own = {record->text, record->length};
  if (record->kind != kind || record->tag != tag) return false;
  return kind == TERM_LANGUAGE ? span_equals_caseless(own, text) : span_equals(own, text);
}

static hash_bucket *find_bucket(const dictionary *layer, term_kind kind, span text, term tag, uint32_t hash) {
  hash_bucket *bucket = hash_first(&layer->ids, hash);
  while (bucket->id != NO_TERM && !is_term(term_record_of(layer, bucket->id), kind, text, tag)) {
    bucket = hash_next(&layer->ids, bucket);
  }
  return bucket;
}

static term find_in_layers(const dictionary *layer, term_kind kind, span text, term tag, uint32_t hash) {
  for (; layer; layer = layer->base) {
    const term id = layer->ids.count > 0 ? find_bucket(layer, kind, text, tag, hash)->id : NO_TERM;
    if (id != NO_TERM) return id;
  }
  return NO_TERM;
}

term dictionary_find(const dictionary *terms, term_kind kind, span text, term tag) {
  return find_in_layers(terms, kind, text, tag, dictionary_hash(kind, text, tag));
}

/* The text of a triple term is passed, and kept, with its parts before it. */
static const char *keep_text(dictionary *terms, term_kind kind, span text) {
  const size_t before = kind == TERM_TRIPLE ? sizeof(triple) : 0;
  const char *copy = arena_text(&terms->arena, text.bytes - before, before + text.length);
  return copy ? copy + before : NULL;
}

static term next_id(const dictionary *terms) {
  return UNLIKELY(terms->free.count > 0) ? terms->free.items[terms->free.count - 1] : terms->count;
}

shacl_status dictionary_intern_hashed(dictionary *terms, term_kind kind, span text, term tag, uint32_t hash,
                                      term *out) {
  *out = find_in_layers(terms->base, kind, text, tag, hash);
  if (*out != NO_TERM) return SHACL_OK;
  TRY(hash_reserve(terms->arena.heap, &terms->ids, 1));
  hash_bucket *bucket = find_bucket(terms, kind, text, tag, hash);
  if (bucket->id == NO_TERM) {
    const term id = next_id(terms);
    if (id == MAX_TERMS || text.length >= UINT32_MAX) return SHACL_NO_MEMORY;
    if (id / CHUNK_TERMS == terms->chunks.count) TRY(add_chunk(terms));
    const char *copy = keep_text(terms, kind, text);
    if (!copy) return SHACL_NO_MEMORY;
    terms->chunks.items[id / CHUNK_TERMS][id % CHUNK_TERMS] =
        (term_record){copy, (uint32_t)text.length, kind, tag};
    hash_fill(&terms->ids, bucket, hash, id);
    if (UNLIKELY(id < terms->count)) {
      --terms->free.count;
    } else {
      ++terms->count;
    }
  }
  *out = bucket->id;
  return SHACL_OK;
}

shacl_status dictionary_intern(dictionary *terms, term_kind kind, span text, term tag, term *out) {
  return dictionary_intern_hashed(terms, kind, text, tag, dictionary_hash(kind, text, tag), out);
}

shacl_status dictionary_integer(dictionary *terms, uint64_t number, term *out) {
  char digits[24];
  (void)snprintf(digits, sizeof digits, "%" PRIu64, number);
  return dictionary_literal(terms, span_of(digits), XSD_INTEGER, out);
}

shacl_status dictionary_new_blank(dictionary *terms, span label, term *out) {
  const term fresh = next_id(terms);
  char digits[24];
  for (bool first = true;; first = false) {
    if (!first || label.length == 0) {
      char *start = digits + sizeof digits;
      for (uint64_t number = ++terms->blanks_minted; number > 0; number /= 10)
        *--start = (char)('0' + number % 10);
      *--start = 'n';
      label = (span){start, (size_t)(digits + sizeof digits - start)};
    }
    TRY(dictionary_intern(terms, TERM_BLANK, label, NO_TERM, out));
    if (*out == fresh) return SHACL_OK;
  }
}

shacl_status dictionary_triple_term(dictionary *terms, triple parts, term *out) {
  if (term_kind_of(terms, parts.object) == TERM_TRIPLE &&
      triple_term_depth(term_text(terms, parts.object)) == MAX_TRIPLE_TERM_DEPTH) {
    return SHACL_LIMIT;
  }
  const shacl_term views[] = {term_view(terms, parts.subject), term_view(terms, parts.predicate),
                              term_view(terms, parts.object)};
  text record = {.heap = terms->arena.heap};
  text_add_span(&record, (span){(const char *)&parts, sizeof parts});
  triple_term_spell(&record, views);
  const shacl_status status =
      record.failed ? SHACL_NO_MEMORY
                    : dictionary_intern(terms, TERM_TRIPLE,
                                        (span){record.bytes + sizeof parts, record.length - sizeof parts},
                                        NO_TERM, out);
  text_free(&record);
  return status;
}

shacl_status dictionary_translate_triple_term(dictionary *terms, const dictionary *from,
                                              term_translator *translate, void *user, term *id) {
  triple parts = term_triple(from, *id);
  TRY(translate(user, &parts.subject));
  TRY(translate(user, &parts.predicate));
  TRY(translate(user, &parts.object));
  return dictionary_triple_term(terms, parts, id);
}

shacl_status dictionary_import(dictionary *terms, const dictionary *from, term id, term *out) {
  *out = id;
  if (id < VOCABULARY_END) return SHACL_OK;
  if (term_kind_of(from, id) == TERM_TRIPLE) {
    triple parts = term_triple(from, id);
    TRY(dictionary_import(terms, from, parts.subject, &parts.subject));
    TRY(dictionary_import(terms, from, parts.predicate, &parts.predicate));
    TRY(dictionary_import(terms, from, parts.object, &parts.object));
    return dictionary_triple_term(terms, parts, out);
  }
  term tag = NO_TERM;
  TRY(dictionary_import(terms, from, term_tag(from, id), &tag));
  return dictionary_intern(terms, term_kind_of(from, id), term_text(from, id), tag, out);
}

int term_compare_text(const dictionary *terms, term left, term right) {
  if (left == right) return 0;
  int order = (int)term_kind_of(terms, left) - (int)term_kind_of(terms, right);
  if (order == 0) order = span_compare(term_text(terms, left), term_text(terms, right));
  return order != 0 ? order : term_compare_text(terms, term_tag(terms, left), term_tag(terms, right));
}

shacl_term term_view(const dictionary *terms, term id) {
  const term_record *record = term_record_of(terms, id);
  shacl_term view = {.kind = (shacl_term_kind)record->kind, .text = record->text, .length = record->length};
  if (record->kind == TERM_LITERAL) view.datatype = term_text(terms, term_datatype(terms, id)).bytes;
  if (term_language(terms, id)) view.language = term_text(terms, record->tag).bytes;
  return view;
}

static bool is_usable(const shacl_term *view) {
  return view && view->text && view->kind >= SHACL_IRI && view->kind <= SHACL_TRIPLE;
}

static term_kind view_tag(const shacl_term *view, span *text) {
  const bool has_language = view->language && view->language[0] != '\0';
  *text = span_of(has_language ? view->language : view->datatype ? view->datatype : XSD_NS "string");
  return has_language ? TERM_LANGUAGE : TERM_IRI;
}

term dictionary_find_view(const dictionary *terms, const shacl_term *view) {
  if (!is_usable(view)) return NO_TERM;
  term tag = NO_TERM;
  if (view->kind == SHACL_LITERAL) {
    span text;
    const term_kind kind = view_tag(view, &text);
    tag = dictionary_find(terms, kind, text, NO_TERM);
  }
  return dictionary_find(terms, (term_kind)view->kind, view_text(view), tag);
}

static shacl_status intern_triple_view(dictionary *terms, span spelled, label_resolver *resolve, void *user,
                                       term *out) {
  shacl_term *parts = heap_alloc(terms->arena.heap, triple_term_room(spelled), 1);
  if (!parts) return SHACL_NO_MEMORY;
  term ids[TRIPLE_PARTS] = {0};
  shacl_status status = triple_term_split(spelled, parts) ? SHACL_OK : SHACL_BAD_ARGUMENT;
  for (size_t i = 0; status == SHACL_OK && i < TRIPLE_PARTS; ++i)
    status = dictionary_intern_view_with(terms, &parts[i], resolve, user, &ids[i]);
  heap_free(parts);
  return status == SHACL_OK ? dictionary_triple_term(terms, (triple){ids[0], ids[1], ids[2]}, out) : status;
}

shacl_status dictionary_intern_view(dictionary *terms, const shacl_term *view, term *out) {
  return dictionary_intern_view_with(terms, view, NULL, NULL, out);
}

shacl_status dictionary_intern_view_with(dictionary *terms, const shacl_term *view, label_resolver *resolve,
                                         void *user, term *out) {
  if (!is_usable(view)) return SHACL_BAD_ARGUMENT;
  if (view->kind == SHACL_TRIPLE) return intern_triple_view(terms, view_text(view), resolve, user, out);
  if (view->kind == SHACL_BLANK && resolve) return resolve(user, view_text(view), out);
  term tag = NO_TERM;
  if (view->kind == SHACL_LITERAL) {
    span text;
    const term_kind kind = view_tag(view, &text);
    TRY(dictionary_intern(terms, kind, text, NO_TERM, &tag));
  }
  return dictionary_intern(terms, (term_kind)view->kind, view_text(view), tag, out);
}
