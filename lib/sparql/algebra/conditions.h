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

typedef struct {
  const expression *test;
  VEC(comparison) comparisons; /* all hold where the test does */
} disjunct;

typedef struct {
  const expression *expression;
  slot_set uses;
  bool pure;
  bool costly;         /* it runs a pattern or a function */
  bool is_equality;    /* `=` or sameTerm, and pure */
  bool is_difference;  /* `!=` or the like, which drops few rows */
  VEC(disjunct) cases; /* it holds where one of them does; none unless each has a comparison */
} condition;

/* Fills in the rest from `expression`, whose patterns must be finished, and `costly`. */
MUST_CHECK shacl_status condition_analyse(arena *arena, const query *query, condition *analysed);

#endif
