/* Hashes that stay the same when data is moved, reordered or relabelled. JSON reports hold some, and are kept
 * for years as baselines, so how they are computed must not change. */
#ifndef REPORT_BASELINE_FINGERPRINTS_H
#define REPORT_BASELINE_FINGERPRINTS_H

#include "validate/results/results.h"

/* The step of SplitMix64: a bijection in which each bit affects all. */
static inline uint64_t scramble(uint64_t bits) {
  bits += 0x9E3779B97F4A7C15U;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
  return bits ^ bits >> 31;
}

static inline uint64_t hash_pair(uint64_t first, uint64_t second) {
  return scramble(scramble(first) ^ second);
}

static inline uint64_t hash_with_text(uint64_t first, span second) {
  return hash_pair(first, hash_span(second));
}

/* A relative IRI such as <#a> starts with the place of its file, which differs between checkouts. This is the
 * length of that start, up to the last '#' or '/'. It is 0 for other IRIs. */
size_t file_iri_start(span iri);
/* Without that start. */
uint64_t hash_with_iri(uint64_t first, span iri);

typedef struct {
  uint64_t owner;   /* of the one way from an IRI to a blank focus node; 0 where there are none or several */
  uint64_t content; /* of the triples about a blank focus node and a blank value; 0 where neither is blank */
} blank_fingerprints;

/* What was found for the last focus node, whose results come together. All zero before the first. */
typedef struct {
  const store *store;
  term node;
  blank_fingerprints found;
} fingerprint_memo;

/* Only asserted triples count. */
MUST_CHECK shacl_status fingerprint_blank_nodes(fingerprint_memo *memo, const shacl_result *result,
                                                blank_fingerprints *out);

#endif
