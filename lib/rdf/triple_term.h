/* The text of a triple term: `<<( subject predicate object )>>` as in N-Triples, with language tags in lower
 * case. Equal terms have equal texts, so a triple term is interned and shown to callers like any other. */
#ifndef RDF_TRIPLE_TERM_H
#define RDF_TRIPLE_TERM_H

#include "base/text.h"

enum { TRIPLE_PARTS = 3 };

#define TOO_DEEP_TRIPLE_TERM "triple terms are nested more than %u deep", MAX_TRIPLE_TERM_DEPTH

static inline span view_text(const shacl_term *view) {
  return view->length > 0 ? (span){view->text, view->length} : span_of(view->text);
}

void triple_term_spell(text *out, const shacl_term parts[TRIPLE_PARTS]);

/* How many triple terms the text holds, one inside the other. */
size_t triple_term_depth(span spelled);

/* The bytes that triple_term_split needs. */
static inline size_t triple_term_room(span spelled) {
  return TRIPLE_PARTS * sizeof(shacl_term) + spelled.length;
}

/* Fills `parts`, a block of that size, with the three terms and then their texts. False if the text is no
 * triple term, or too deep. The parts themselves are not checked. */
bool triple_term_split(span spelled, shacl_term *parts);

#endif
