#include "report/baseline/fingerprints.h"

#include "shapes/node_names.h"

/* Each takes bounded time, because a graph may have a result for each of its nodes. */
enum { LONGEST_WAY = 32, MOST_TRIPLES = 64 };

size_t file_iri_start(span iri) {
  if (!span_starts_with(iri, span_of("file:///"))) return 0;
  const char *fragment = memchr(iri.bytes, '#', iri.length);
  size_t length = fragment ? (size_t)(fragment + 1 - iri.bytes) : iri.length;
  while (!fragment && iri.bytes[length - 1] != '/') --length;
  return length;
}

uint64_t hash_with_iri(uint64_t first, span iri) {
  const size_t start = file_iri_start(iri);
  return hash_with_text(first, (span){iri.bytes + start, iri.length - start});
}

static uint64_t hash_with_term(uint64_t first, const dictionary *terms, term id) {
  switch (term_kind_of(terms, id)) {
  case TERM_IRI: return hash_with_iri(first, term_text(terms, id));
  case TERM_LITERAL: return hash_with_text(first, term_text(terms, id));
  default: return hash_pair(first, 0);
  }
}

static shacl_status match_asserted(const store *store, triple pattern, triple_cursor *cursor) {
  return graph_match_in(&store->triples, pattern, (window){0, asserted_horizon(store)}, cursor);
}

/* The place in a list does not count. */
static shacl_status find_owner(const store *store, term node, uint64_t *out) {
  uint64_t way = 0;
  for (size_t steps = 0; term_kind_of(&store->terms, node) == TERM_BLANK; ++steps) {
    triple_cursor cursor;
    triple leading;
    TRY(match_asserted(store, (triple){.object = node}, &cursor));
    if (steps == LONGEST_WAY || !cursor_next(&cursor, &leading) || cursor_next(&cursor, &(triple){0}))
      return SHACL_OK;
    if (leading.predicate != RDF_REST) way = hash_with_term(way, &store->terms, leading.predicate);
    node = leading.subject;
  }
  *out = hash_with_term(way, &store->terms, node);
  return SHACL_OK;
}

/* A sum, so that the order of the triples does not count. */
static shacl_status add_content(const store *store, term node, uint64_t *content) {
  if (term_kind_of(&store->terms, node) != TERM_BLANK) return SHACL_OK;
  triple_cursor cursor;
  TRY(match_asserted(store, (triple){.subject = node}, &cursor));
  uint64_t sum = 0;
  size_t count = 0;
  for (triple own; count <= MOST_TRIPLES && cursor_next(&cursor, &own); ++count)
    sum += hash_with_term(hash_with_term(0, &store->terms, own.predicate), &store->terms, own.object);
  *content = hash_pair(*content, count <= MOST_TRIPLES ? sum : 0);
  return SHACL_OK;
}

shacl_status fingerprint_blank_nodes(fingerprint_memo *memo, const shacl_result *result,
                                     blank_fingerprints *out) {
  const store *store = result->report->store;
  *out = (blank_fingerprints){0};
  if (memo->store == store && memo->node == result->focus) {
    *out = memo->found;
  } else if (term_kind_of(&store->terms, result->focus) == TERM_BLANK) {
    TRY(find_owner(store, result->focus, &out->owner));
    TRY(add_content(store, result->focus, &out->content));
    *memo = (fingerprint_memo){store, result->focus, *out};
  }
  return result->value == result->focus ? SHACL_OK : add_content(store, result->value, &out->content);
}
