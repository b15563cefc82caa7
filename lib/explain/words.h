/* The words of a proof: its rules' sentences, and its triples with names in place of generated labels. */
#ifndef EXPLAIN_WORDS_H
#define EXPLAIN_WORDS_H

#include "explain/explanation.h"
#include "shapes/node_names.h"

typedef struct {
  shacl_explanation *proof;
  namer namer;
  heap *heap;
  row_set name_hashes;
  id_vec name_uses; /* by the position in `name_hashes` */
  text words, name;
} narrator;

void narrator_free(narrator *narrator);

/* Makes sure that explanation_add_name knows the term. No two nodes get the same name. */
MUST_CHECK shacl_status learn_name(narrator *narrator, term node);

/* These give text that lives as long as the proof. */

MUST_CHECK shacl_status word_step(narrator *narrator, const shacl_step *step, const char **out);
/* NULL if the step's rule has no sentence that its solution fills. */
MUST_CHECK shacl_status word_sentence(narrator *narrator, const shacl_step *step, const char **out);

/* Adds a literal as a sentence has it: its text, or for a duration "3 days". */
void add_literal_in_words(text *out, const dictionary *terms, term literal);

#endif
