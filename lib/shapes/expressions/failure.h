/* A place where a node expression fails. A query calls it with the focus node, and then the nodes at fault.
 */
#ifndef SHAPES_EXPRESSIONS_FAILURE_H
#define SHAPES_EXPRESSIONS_FAILURE_H

#include "shapes/shapes.h"

typedef struct {
  function function; /* a FUNCTION_FAIL; first, so that a pointer to it is one to the whole */
  term owner;        /* the shape or function that has the expression; may be NO_TERM */
  triple stated;
  const char *cause; /* continues a sentence that begins with the predicate of `stated` */
} expression_failure;

#endif
