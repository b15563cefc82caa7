/* An explanation as text or JSON. `flags` are SHACL_WRITE_ flags. */
#ifndef REPORT_PROOF_PROOF_H
#define REPORT_PROOF_PROOF_H

#include "explain/explanation.h"

/* Whole lines, each `indent` columns in: the chain, the asserted triples and the tree. */
void proof_add_text(text *out, const shacl_explanation *proof, size_t indent, uint64_t flags);

/* One object, on one line. */
void proof_add_json(text *out, const shacl_explanation *proof, uint64_t flags);

/* Where a link's statements stand: "line 4", "lines 4, 6", or with the files if the proof has several.
 * Nothing if that is unknown. */
void proof_add_lines(text *out, const shacl_explanation *proof, const chain_link *link);

/* The step as people see it. Where helpers are shown, so are the labels of blank nodes. */
static inline const char *shown_text(const shacl_step *step, uint64_t flags) {
  return flags & SHACL_WRITE_HELPERS ? step->text : step->words;
}

static inline bool is_step_shown(const shacl_step *step, uint64_t flags) {
  return flags & SHACL_WRITE_HELPERS || !step->is_helper;
}

/* A step's place among those that are shown. */
static inline uint32_t shown_number(const shacl_explanation *proof, uint32_t step, uint64_t flags) {
  return flags & SHACL_WRITE_HELPERS ? step : proof->steps.items[step].folded_number;
}

#endif
