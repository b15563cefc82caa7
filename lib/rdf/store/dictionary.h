/* Interned terms. Two ids are equal exactly when their terms are the same RDF term: lexical forms are kept as
 * written, a plain string is an xsd:string, and a language tag matches in any case and keeps its first
 * spelling. A blank node's label is unique in its dictionary.
 *
 * A dictionary may be a layer over a base that no longer changes. It shares the base's ids and adds its own.
 * Ids are dense and a term's text never moves, except by dictionary_sweep. */
#ifndef RDF_STORE_DICTIONARY_H
#define RDF_STORE_DICTIONARY_H

#include "base/hash.h"
#include "rdf/term.h"

enum { CHUNK_BITS = 9, CHUNK_TERMS = 1 << CHUNK_BITS };

typedef struct {
  const char *text; /* NUL-terminated */
  uint32_t length;
  uint32_t kind : 3;
  uint32_t tag : 29; /* a literal's datatype IRI or TERM_LANGUAGE term */
} term_record;

typedef struct dictionary {
  const struct dictionary *base;
  uint32_t count; /* the next id */
  uint64_t blanks_minted;
  VEC(term_record *) chunks;
  hash_table ids; /* of this layer's own terms */
  arena arena;    /* has the text */
  arena records;  /* has the chunks */
  term_vec free;  /* ids that were swept, to be used again */
} dictionary;

/* Of an id below VOCABULARY_END. */
const char *vocabulary_iri(term id);

/* Without a base, it starts with the vocabulary. Free it even if this fails. */
MUST_CHECK shacl_status dictionary_init(dictionary *terms, heap *heap, const dictionary *base);
void dictionary_free(dictionary *terms);

/* Not for triple terms. `tag` is a literal's datatype or language term, else NO_TERM. */
MUST_CHECK shacl_status dictionary_intern(dictionary *terms, term_kind kind, span text, term tag, term *out);
/* NO_TERM if it is not there. */
term dictionary_find(const dictionary *terms, term_kind kind, span text, term tag);

/* For bulk loads, which hash many terms and prefetch their places before they intern them. */
uint32_t dictionary_hash(term_kind kind, span text, term tag);
MUST_CHECK shacl_status dictionary_intern_hashed(dictionary *terms, term_kind kind, span text, term tag,
                                                 uint32_t hash, term *out);

MUST_CHECK static inline shacl_status dictionary_iri(dictionary *terms, span iri, term *out) {
  return dictionary_intern(terms, TERM_IRI, iri, NO_TERM, out);
}

MUST_CHECK static inline shacl_status dictionary_literal(dictionary *terms, span lexical, term tag,
                                                         term *out) {
  return dictionary_intern(terms, TERM_LITERAL, lexical, tag, out);
}

MUST_CHECK shacl_status dictionary_integer(dictionary *terms, uint64_t number, term *out);

MUST_CHECK static inline shacl_status dictionary_language(dictionary *terms, span language, term *out) {
  return dictionary_intern(terms, TERM_LANGUAGE, language, NO_TERM, out);
}

/* A blank node that is not there yet. It gets `label` if that is free; `label` may be empty. */
MUST_CHECK shacl_status dictionary_new_blank(dictionary *terms, span label, term *out);

/* SHACL_LIMIT, without a message, if it would be deeper than MAX_TRIPLE_TERM_DEPTH. */
MUST_CHECK shacl_status dictionary_triple_term(dictionary *terms, triple parts, term *out);

/* Frees the layer's own terms that are not in use, and moves the text of the others. `in_use` has a byte for
 * each of them, in the order of their ids; the parts of a term need no mark. It may have no layer over it. */
MUST_CHECK shacl_status dictionary_sweep(dictionary *layer, uint8_t *in_use);

/* Turns an id of one dictionary into one of another. */
typedef shacl_status term_translator(void *user, term *id);
/* The triple term of the translated parts of one in `from`. */
MUST_CHECK shacl_status dictionary_translate_triple_term(dictionary *terms, const dictionary *from,
                                                         term_translator *translate, void *user, term *id);

/* The same term in this dictionary; blank nodes go by their labels. NO_TERM gives NO_TERM. */
MUST_CHECK shacl_status dictionary_import(dictionary *terms, const dictionary *from, term id, term *out);

static inline const term_record *term_record_of(const dictionary *terms, term id) {
  return &terms->chunks.items[id >> CHUNK_BITS][id & (CHUNK_TERMS - 1)];
}

/* A literal's hash, from the one that it would have without its tag. */
static inline uint32_t dictionary_tag_hash(uint32_t untagged, term tag) {
  return untagged ^ hash_u32(TERM_LITERAL) ^ hash_u32(tag * 8 + TERM_LITERAL);
}

/* The first of this layer's own terms that has the hash, or NO_TERM. */
static inline term dictionary_likely_term(const dictionary *terms, uint32_t hash) {
  return terms->ids.buckets ? hash_first(&terms->ids, hash)->id : NO_TERM;
}

/* First the bucket; a while after that, the record of the likely term; and a while later again, its text.
 * They are inlined for the same reason as index_prefetch. */
__attribute__((always_inline)) static inline void dictionary_prefetch(const dictionary *terms,
                                                                      uint32_t hash) {
  if (terms->ids.buckets) __builtin_prefetch(hash_home(&terms->ids, hash));
}

__attribute__((always_inline)) static inline void dictionary_prefetch_record(const dictionary *terms,
                                                                             uint32_t hash) {
  __builtin_prefetch(term_record_of(terms, dictionary_likely_term(terms, hash)));
}

__attribute__((always_inline)) static inline void dictionary_prefetch_text(const dictionary *terms,
                                                                           uint32_t hash) {
  __builtin_prefetch(term_record_of(terms, dictionary_likely_term(terms, hash))->text);
}

static inline term_kind term_kind_of(const dictionary *terms, term id) {
  return (term_kind)term_record_of(terms, id)->kind;
}

/* The IRI, label or lexical form, or the text of triple_term.h. */
static inline span term_text(const dictionary *terms, term id) {
  const term_record *record = term_record_of(terms, id);
  return (span){record->text, record->length};
}

static inline term term_tag(const dictionary *terms, term id) {
  return term_record_of(terms, id)->tag;
}

/* The TERM_LANGUAGE term of a literal that has one, else NO_TERM. */
static inline term term_language(const dictionary *terms, term id) {
  const term tag = term_tag(terms, id);
  return tag >= VOCABULARY_END && term_kind_of(terms, tag) == TERM_LANGUAGE ? tag : NO_TERM;
}

/* Of a TERM_TRIPLE. The parts stand before its text. */
static inline triple term_triple(const dictionary *terms, term id) {
  triple parts;
  memcpy(&parts, term_record_of(terms, id)->text - sizeof parts, sizeof parts);
  return parts;
}

/* Whether it is an IRI or a literal, for which SPARQL's STR gives a string. */
static inline bool term_has_string(const dictionary *terms, term id) {
  return term_kind_of(terms, id) == TERM_IRI || term_kind_of(terms, id) == TERM_LITERAL;
}

typedef struct {
  span tag, direction; /* "ltr", "rtl" or empty */
} language_parts;

static inline language_parts split_language(span both) {
  const size_t width = strlen("--ltr");
  const char *end = both.bytes + both.length;
  if (both.length <= width || memcmp(end - width, "--", 2) != 0) return (language_parts){both, {end, 0}};
  return (language_parts){{both.bytes, both.length - width}, {end - width + 2, width - 2}};
}

/* Of a TERM_LANGUAGE. */
static inline language_parts language_parts_of(const dictionary *terms, term language) {
  return split_language(term_text(terms, language));
}

static inline term datatype_of_language(const dictionary *terms, term language) {
  return language_parts_of(terms, language).direction.length > 0 ? RDF_DIR_LANG_STRING : RDF_LANG_STRING;
}

/* NO_TERM unless it is a literal. */
static inline term term_datatype(const dictionary *terms, term id) {
  const term tag = term_tag(terms, id);
  return term_language(terms, id) ? datatype_of_language(terms, tag) : tag;
}

/* A total order by kind, text and tag, which does not depend on ids. NO_TERM comes first. */
int term_compare_text(const dictionary *terms, term left, term right);

/* The public view of a term. */
shacl_term term_view(const dictionary *terms, term id);
/* The id of a caller's term, or NO_TERM if it is not there. */
term dictionary_find_view(const dictionary *terms, const shacl_term *view);
/* Interns a caller's term. Only its kind is checked (SHACL_BAD_ARGUMENT). */
MUST_CHECK shacl_status dictionary_intern_view(dictionary *terms, const shacl_term *view, term *out);
/* The same, where `resolve` says which node a label stands for. */
typedef shacl_status label_resolver(void *user, span label, term *out);
MUST_CHECK shacl_status dictionary_intern_view_with(dictionary *terms, const shacl_term *view,
                                                    label_resolver *resolve, void *user, term *out);

#endif
