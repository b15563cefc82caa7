/* An ELEMENT_LATERAL is a sub-query of one column that runs anew for each solution of what stands before it,
 * and extends that solution by each of its values, in `slot`. It sees the pre-bound variables and its
 * parameters, and shares no other variable with its surroundings. SPARQL has no syntax for it: node
 * expressions are made of it.
 *
 * Where the element's `expression` is not NULL and does not hold, the sub-query does not run, and has no
 * values. */
#ifndef SPARQL_ALGEBRA_LATERAL_H
#define SPARQL_ALGEBRA_LATERAL_H

#include "sparql/algebra/algebra.h"

/* What a function returns to end the nearest lateral sub-query that catches failures. There is one while
 * session.catching is not 0. */
#define STATUS_FAILURE ((shacl_status)14)

typedef struct {
  slot outer, inner;
  bool required; /* without it the sub-query has no values; otherwise it is then a plain variable */
} lateral_parameter;

/* What more triples can do to the solutions by way of the sub-query's own. */
typedef enum {
  LATERAL_MONOTONE,
  LATERAL_NON_MONOTONE,
  LATERAL_REPEATED /* nothing: the triples that it reads are also matched outside it */
} lateral_dependence;

typedef struct lateral {
  VEC(lateral_parameter) parameters;
  slot position; /* gets the value's number, from 1; may be NO_SLOT */
  bool optional; /* a solution for which there is no value is kept as it is */
  bool catches;  /* a failure inside it only means that there is no value */
  /* Unless NULL, there may be one value at most. Several count as none, and this is evaluated, to fail. */
  expression *if_several;
  lateral_dependence dependence;
} lateral;

#endif
