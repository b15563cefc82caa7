/* Queries that are about a whole run and never change its verdict: those that say what went unchecked, and
 * hints at a declaration that would clear a result. */
#ifndef SHAPES_EXTENSIONS_REMARKS_H
#define SHAPES_EXTENSIONS_REMARKS_H

#include "shapes/shapes.h"

/* Each solution is a warning. It is compiled as a constraint, on a shape that has nothing else. */
typedef struct {
  unchecked_kind kind;
  shape shape;
  constraint constraint;
} unchecked_query;

typedef struct {
  term node, property; /* the declaration is that `node` is a value of `property` */
  term words;
  const shape_query *worth_trying; /* an ASK; may be NULL */
} hint;

typedef struct remarks {
  VEC(unchecked_query) unchecked;
  VEC(hint) hints;
} remarks;

struct compiler;

/* Sets the shapes' `remarks`. */
MUST_CHECK shacl_status compile_remarks(struct compiler *compiler);
/* Once it is known which functions cannot run, leaves out what calls them. */
MUST_CHECK shacl_status prune_remarks(struct compiler *compiler);

#endif
