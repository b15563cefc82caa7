/* The conjuncts of a group's filters, and the comparisons that each implies. */
#ifndef SPARQL_ALGEBRA_CONDITIONS_H
#define SPARQL_ALGEBRA_CONDITIONS_H

#include "sparql/algebra/slot_set.h"

/* sides[0] = sides[1], or sides[0] < sides[1], or <=. An inequality may also hold because a side is NaN. */
typedef struct {
  bool is_equality, is_strict;
  const expression *sides[2];
  slot_set uses[2];
} comparison;

/* Tests without && or || that must all hold. */
typedef struct {
  const expression *test;
  VEC(const struct condition *) literals;
} conjunction;

typedef struct condition {
  const expression *expression;
  slot_set uses;
  bool pure;
  bool costly;                  /* it runs a pattern or a function */
  bool is_equality;             /* `=` or sameTerm, and pure */
  bool is_difference;           /* `!=` or the like, which drops few rows */
  const comparison *comparison; /* of a literal; may be NULL */
  /* It holds exactly where one of these does. None if they would be many, or if none has a comparison. */
  VEC(conjunction) cases;
} condition;

/* A join has a table for each case. */
enum { MOST_CASES = 8 };

/* Fills in the rest from `expression`, whose patterns must be finished, and `costly`. */
MUST_CHECK shacl_status condition_analyse(arena *arena, const query *query, condition *analysed);

#endif
