/* What a libshacl:DifferenceRule must look like. lib/infer/differences runs it. */
#ifndef SHAPES_EXTENSIONS_DIFFERENCES_H
#define SHAPES_EXTENSIONS_DIFFERENCES_H

#include "shapes/shapes.h"

typedef enum {
  /* The pattern binds these. */
  VARIABLE_FROM,
  VARIABLE_TO,
  VARIABLE_AXIS,
  VARIABLE_ASK,
  VARIABLE_AT_LEAST,
  VARIABLE_MORE_THAN,
  VARIABLE_AT_MOST,
  VARIABLE_LESS_THAN,
  /* Solving binds these, for the template. */
  VARIABLE_CONFLICT,
  VARIABLE_EXCESS,
  VARIABLE_ENTAILED,
  VARIABLE_IS_AT_LEAST,
  VARIABLE_IS_MORE_THAN,
  VARIABLE_IS_AT_MOST,
  VARIABLE_IS_LESS_THAN,
  DIFFERENCE_VARIABLES
} difference_variable;

/* NO_SLOT for those that the query lacks. */
void find_difference_variables(const query *query, slot slots[DIFFERENCE_VARIABLES]);

struct compiler;

/* Sets `solves_differences` if the rule has that type, and checks it then. */
MUST_CHECK shacl_status compile_difference_rule(struct compiler *compiler, rule *made);

#endif
