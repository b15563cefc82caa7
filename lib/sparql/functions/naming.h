/* What a rule invents, made to depend on the rule and the solution alone: the blank nodes of its template,
 * and the results of BNODE(), RAND(), UUID() and STRUUID(). Firing again, in any process, then gives the same
 * triples. Each is a part of a SHA-256 hash of the text of terms, never of their ids. */
#ifndef SPARQL_FUNCTIONS_NAMING_H
#define SPARQL_FUNCTIONS_NAMING_H

#include "base/row_set.h"
#include "sparql/algebra/algebra.h"

/* No reader mints a label that starts like these, and reports take them for generated ones. */
#define RULE_LABEL_START "n0r"
#define SHAPES_LABEL_START "n0s"

enum { DIGEST_WORDS = 4 };

typedef struct {
  uint32_t words[DIGEST_WORDS];
} digest;

/* All zero is one that is switched off. */
typedef struct naming {
  const query *query; /* the rule's; NULL while none is firing */
  heap *heap;
  digest rule;
  uint64_t salt;       /* for the owner to set, so that random values differ from those of another run */
  bool counts_repeats; /* a solution that is found twice fires twice */
  row_set seeds;       /* in that case: those that were drawn from */
  id_vec draws_by_seed;

  digest seed; /* of the row in hand */
  uint64_t serial;
  uint32_t draws;
  term_vec blanks; /* of its template */
} naming;

/* `number` tells the rule from others with the same query, whose constants are in `terms`. */
void naming_begin(naming *naming, const query *query, const dictionary *terms, uint64_t number,
                  uint64_t execution, bool counts_repeats);
void naming_end(naming *naming);

/* Later draws are for this row of the rule's query, in which an expression is being evaluated. */
void naming_enter_expression(naming *naming, const dictionary *terms, const term *row, uint64_t serial);
/* Later draws are for the template of this solution. */
void naming_enter_template(naming *naming, const dictionary *terms, const term *row);

MUST_CHECK shacl_status naming_draw_random(naming *naming, digest *out);
MUST_CHECK shacl_status naming_draw_blank(naming *naming, dictionary *terms, term *out);

/* That of an evaluator (sparql/exec/expression.h). */
struct evaluator;
naming *evaluator_naming(struct evaluator *evaluator);

/* As query_instantiate (sparql/exec/session.h), for the rule that is firing. */
MUST_CHECK shacl_status naming_instantiate(naming *naming, const term *row, dictionary *terms,
                                           triple_vec *out);

#endif
