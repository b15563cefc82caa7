/* The form of a proof is what is left when its nodes are numbered instead of named. Rules that cannot tell
 * one name from another treat all proofs of a form alike, so where one of them needs all its triples, all do.
 */
#ifndef EXPLAIN_PROOF_FORMS_H
#define EXPLAIN_PROOF_FORMS_H

#include "base/row_set.h"
#include "validate/results/results.h"

#include <shacl/explain.h>

/* A hash. */
typedef struct {
  uint32_t halves[2];
} proof_form;

/* For proofs about one store. Start with a zeroed one. */
typedef struct {
  enum { RULES_UNEXAMINED, RULES_IGNORE_NAMES, RULES_READ_NAMES } rules;
  bool constraints_read_names;
  id_set named_in_shapes;
  row_set minimal;
  id_set nodes; /* of the present proof */
  id_vec cells;
} proof_forms;

/* `*has_form` is false where names may matter. `result` is NULL for the proof of a triple. */
MUST_CHECK shacl_status proof_form_of(proof_forms *forms, heap *heap, const shacl_explanation *proof,
                                      const shacl_result *result, proof_form *out, bool *has_form);
void proof_forms_free(proof_forms *forms);

#endif
