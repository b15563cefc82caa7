/* Seeded random shapes, and rules of the forms that have fast paths. */
#ifndef TESTS_RANDOM_RULES_H
#define TESTS_RANDOM_RULES_H

#include "random_text.h"

#include "rdf/store/store.h"

#define SHAPES_PREFIXES "PREFIX sh: <" SH_NS "> PREFIX rdf: <" RDF_NS ">\n"

/* Ends with a semicolon. */
void random_target(dice *dice);
void random_computed_target(dice *dice, unsigned depth);
/* A blank node. It may call the function. */
void random_shape(dice *dice, unsigned depth);
/* Declares :f, which takes one node and reads the graph. */
void random_function(dice *dice, unsigned depth);
/* A CONSTRUCT that carries triples along links. `extra` goes at the end of its pattern. */
void random_closure_query(dice *dice, const char *extra);
/* A CONSTRUCT that reads what it writes through a path, an EXISTS, an OPTIONAL or the function. */
void random_inheriting_query(dice *dice);

/* Does not depend on the order of triples, on ids, or on the labels of blank nodes. */
uint64_t graph_fingerprint(const store *store);

#endif
