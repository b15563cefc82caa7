/* Evaluates expressions and aggregates for one thread. A SPARQL error is a value (NO_TERM, or false); a
 * status other than SHACL_OK ends the run. The callbacks may use the same calculator again. */
#ifndef SPARQL_CALCULATOR_H
#define SPARQL_CALCULATOR_H

#include "sparql/algebra.h"

typedef struct calculator calculator;

/* New terms go into `terms`. `now` is what NOW() gives, in microseconds since 1970 in UTC. */
MUST_CHECK shacl_status calculator_new(task *task, dictionary *terms, int64_t now, calculator **out);
void calculator_free(calculator *calculator);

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
MUST_CHECK shacl_status calculator_test(calculator *calculator, const expression *expression,
                                        const solution *solution, bool *holds);
/* NO_TERM on an error. */
MUST_CHECK shacl_status calculator_evaluate(calculator *calculator, const expression *expression,
                                            const solution *solution, term *out);

/* A hash that two terms share whenever `=` is true of them, for joins by value. */
MUST_CHECK shacl_status calculator_equality_hash(calculator *calculator, term id, uint32_t *hash);

/* Fills `order` with the numbers of the rows, stably sorted as ORDER BY does. Each row has one term for each
 * key. */
MUST_CHECK shacl_status calculator_sort(calculator *calculator, const order_key *keys, size_t key_count,
                                        const term *rows, size_t row_count, uint32_t *order);

/* An aggregate of one group's values, among which NO_TERM is an unbound value or an error. The caller has
 * applied DISTINCT, and counts COUNT(*) as COUNT of any bound terms. */
MUST_CHECK shacl_status calculator_aggregate(calculator *calculator, const aggregate *aggregate,
                                             const term *values, size_t count, term *out);

#endif
