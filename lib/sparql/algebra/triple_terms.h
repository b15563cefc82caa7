/* Slots that stand for triple terms with variables in them: see slot_info. */
#ifndef SPARQL_ALGEBRA_TRIPLE_TERMS_H
#define SPARQL_ALGEBRA_TRIPLE_TERMS_H

#include "sparql/algebra/builder.h"
#include "sparql/algebra/slot_set.h"

/* Whether RDF has such a triple. A part may be NO_TERM. */
static inline bool triple_is_allowed(const dictionary *terms, triple parts) {
  const term_kind subject = term_kind_of(terms, parts.subject);
  return (subject == TERM_IRI || subject == TERM_BLANK) && term_kind_of(terms, parts.predicate) == TERM_IRI &&
         parts.object != NO_TERM;
}

/* A constant if the parts are constants that RDF allows there; otherwise a new variable that has parts. */
MUST_CHECK shacl_status builder_triple_term(builder *builder, dictionary *terms, triple_pattern parts,
                                            slot *out);

/* NULL unless it is such a slot. Accepts NO_SLOT. */
static inline const triple_pattern *slot_parts(const query *query, slot position) {
  return position == NO_SLOT ? NULL : query->slots.items[position].parts;
}

/* Adds the variables among the three slots and, at any depth, among their parts. */
void pattern_uses(const query *query, triple_pattern pattern, slot_set uses);
void template_uses(const query *query, slot_set uses);
/* Whether the variable is one of those. */
bool pattern_has_variable(const query *query, triple_pattern pattern, slot variable);

/* Whether they are written alike, although each triple term has a slot of its own. */
bool patterns_are_alike(const query *query, triple_pattern left, triple_pattern right);

#endif
