/* What every layer knows of the constraint components. The table itself is components.def. */
#ifndef SHAPES_COMPONENTS_H
#define SHAPES_COMPONENTS_H

#include "rdf/term.h"

typedef enum {
#define COMPONENT(name, ...) CONSTRAINT_##name,
#include "shapes/components.def"
  CONSTRAINT_KINDS
} constraint_kind;

typedef enum {
  NEEDS_PATH = 1 << 0, /* it is for property shapes only */
  TAKES_LIST = 1 << 1, /* always */
  TAKES_PATH = 1 << 2,
  COSTLY = 1 << 3, /* its verdict costs more than looking it up */

  /* No new triple can break it, given that the same holds of its shapes: in any shape, or in a node shape. */
  MONOTONE = 1 << 4,
  MONOTONE_AT_NODE = 1 << 5,

  /* What it reads besides its `path`, its shapes and its queries. */
  READS_TYPES = 1 << 6,   /* whether a node is an instance of one of its members */
  READS_TARGETS = 1 << 7, /* those of its own shape */
  READS_ANYTHING = 1 << 8,

  NESTS = 1 << 9,    /* it puts each value to its shapes; validate/constraints/logical.h judges the outcome */
  NEGATES = 1 << 10, /* conforming to one of its shapes can make a node fail */
  COUNTS = 1 << 11,  /* the values that conform, against its `number` */
  LISTS_CHECKS = 1 << 12,        /* it says for each value which nodes must conform to which of its shapes */
  ONE_RESULT_PER_VALUE = 1 << 13 /* however many of those checks fail */
} component_trait;

typedef struct {
  term parameter, iri;
  unsigned traits;
  const char *sentence;
  term further_parameters[2];
} component_row;

/* For a column of the table whose functions have several types: the function, or NULL. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a type cannot have them. */
#define IF_OF_TYPE(type, function) _Generic((function), type * : (function), default : NULL)

extern const component_row component_rows[CONSTRAINT_KINDS];

#endif
