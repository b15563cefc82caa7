/* Evaluates expressions and aggregates for one thread. A SPARQL error is a value (NO_TERM, or false); a
 * status other than SHACL_OK ends the run. The callbacks may use the same evaluator again. */
#ifndef SPARQL_EXEC_EXPRESSION_H
#define SPARQL_EXEC_EXPRESSION_H

#include "rdf/regex/regex.h"
#include "sparql/algebra/algebra.h"

typedef struct evaluator evaluator;

/* New terms go into `terms`. `now` is what NOW() gives, in microseconds since 1970 in UTC. */
MUST_CHECK shacl_status evaluator_new(task *task, dictionary *terms, int64_t now, evaluator **out);
void evaluator_free(evaluator *evaluator);
/* For REGEX and REPLACE. Compiled patterns are kept, so the options must not change after the first. */
void evaluator_set_regex_options(evaluator *evaluator, regex_options options);

/* An argument that is unbound or an error arrives as NO_TERM, and NO_TERM as the result is an error value. */
typedef shacl_status function_call_fn(void *context, const sparql_function *function, const term *arguments,
                                      size_t count, term *result);
typedef shacl_status exists_fn(void *context, const expression *exists, bool *found);

/* The solution that an expression sees. */
typedef struct {
  const term *row;
  uint64_t serial; /* changes from one solution to the next, for BNODE(label) */
  exists_fn *exists;
  void *exists_context;
  function_call_fn *call;
  void *call_context;
} solution;

/* The effective boolean value; false on an error. */
MUST_CHECK shacl_status evaluator_test(evaluator *evaluator, const expression *expression,
                                       const solution *solution, bool *holds);
/* NO_TERM on an error. */
MUST_CHECK shacl_status evaluator_evaluate(evaluator *evaluator, const expression *expression,
                                           const solution *solution, term *out);

/* `=` rounds a number to the coarser type of the two, so no one hash both agrees with it and tells large
 * integers apart. A join by value hashes both sides at the coarsest precision of any of their terms: it
 * builds its table again, at most twice, when it meets a coarser one. */
typedef enum { PRECISION_EXACT, PRECISION_DOUBLE, PRECISION_FLOAT } number_precision;

static inline number_precision term_precision(const dictionary *terms, term id) {
  while (term_kind_of(terms, id) == TERM_TRIPLE) id = term_triple(terms, id).object;
  const term tag = term_tag(terms, id);
  return tag == XSD_FLOAT ? PRECISION_FLOAT : tag == XSD_DOUBLE ? PRECISION_DOUBLE : PRECISION_EXACT;
}

/* A hash that two terms share whenever `=` is true of them, if neither is coarser than `precision`. */
uint32_t evaluator_equality_hash(evaluator *evaluator, term id, number_precision precision);

/* Fills `order` with the numbers of the rows, stably sorted as ORDER BY does. Each row has one term for each
 * key. */
MUST_CHECK shacl_status evaluator_sort(evaluator *evaluator, const order_key *keys, size_t key_count,
                                       const term *rows, size_t row_count, uint32_t *order);

/* An aggregate of one group's values, among which NO_TERM is an unbound value or an error. The caller has
 * applied DISTINCT, and counts COUNT(*) as COUNT of any bound terms. */
MUST_CHECK shacl_status evaluator_aggregate(evaluator *evaluator, const aggregate *aggregate,
                                            const term *values, size_t count, term *out);

#endif
