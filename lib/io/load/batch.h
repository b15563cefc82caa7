/* Triples whose terms have no ids yet. A parser can fill a batch on any thread, since it touches no store.
 * The terms then get their ids in the order in which they were added, and their places in the dictionary are
 * fetched ahead, which is what makes a bulk load fast. */
#ifndef IO_LOAD_BATCH_H
#define IO_LOAD_BATCH_H

#include "io/load/document.h"

/* Stands for a term of one batch. NO_TERM and the ids of the vocabulary stand for themselves. */
typedef uint32_t batch_term;

typedef struct {
  span text;
  uint32_t hash;
  uint32_t kind : 3;
  uint32_t tag : 29; /* a literal's datatype or language, or a triple term's place in `triple_terms` */
} batch_entry;

typedef struct {
  span name, iri; /* a base has no name */
} batch_directive;

/* Start one as `(batch){.texts = {.heap = heap}}`. */
typedef struct {
  arena texts; /* for the parser's use, until the batch is cleared */
  VEC(batch_entry) terms;
  triple_vec triple_terms, triples;
  id_vec lines;
  id_vec graphs; /* of the first triples; the rest are in the default graph */
  VEC(batch_directive) directives;
  bool failed; /* for lack of memory */
} batch;

static inline batch_term batch_next_term(const batch *batch) {
  return VOCABULARY_END + (batch_term)batch->terms.count;
}

/* The text is borrowed. A blank node without one is new. `tag` is a literal's, else NO_TERM. */
static inline batch_term batch_add_term(batch *batch, term_kind kind, span text, batch_term tag) {
  const batch_term added = batch_next_term(batch);
  const batch_entry entry = {text, dictionary_hash(kind, text, NO_TERM), kind, tag};
  batch->failed |= added == MAX_TERMS || VEC_PUSH(batch->texts.heap, &batch->terms, entry) != SHACL_OK;
  return added;
}

static inline batch_term batch_add_blank(batch *batch) {
  return batch_add_term(batch, TERM_BLANK, (span){"", 0}, NO_TERM);
}

batch_term batch_add_triple_term(batch *batch, triple parts);

static inline void batch_add_triple(batch *batch, triple added, uint32_t line) {
  batch->failed |= VEC_PUSH(batch->texts.heap, &batch->triples, added) != SHACL_OK ||
                   VEC_PUSH(batch->texts.heap, &batch->lines, line) != SHACL_OK;
}

/* Puts the last triple in a named graph. */
void batch_name_graph(batch *batch, batch_term name);
/* The texts are borrowed. */
void batch_add_directive(batch *batch, batch_directive directive);

typedef struct {
  size_t terms, triples;
} batch_size;

static inline batch_size batch_size_of(const batch *batch) {
  return (batch_size){batch->terms.count, batch->triples.count};
}

/* Drops the terms and triples that were added since it had this size. */
void batch_rewind(batch *batch, batch_size size);

/* Adds all of it to the document, and clears it. */
MUST_CHECK shacl_status batch_flush(batch *batch, document *document);
void batch_free(batch *batch);

#endif
