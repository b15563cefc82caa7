/* The solutions of a difference rule, kept and read into a system. */
#ifndef INFER_DIFFERENCES_ROWS_H
#define INFER_DIFFERENCES_ROWS_H

#include "infer/differences/system.h"
#include "shapes/extensions/differences.h"
#include "validate/run.h"

typedef struct {
  slot variable;
  term value;
} kept_binding;

typedef VEC(kept_binding) binding_vec;
typedef VEC(size_t) size_vec;

/* Fill in the first part of a zeroed one. */
typedef struct {
  const run *run;
  const rule *rule;
  difference_system system;

  slot slots[DIFFERENCE_VARIABLES]; /* NO_SLOT for those that the query lacks */
  uint32_t scale;                   /* amounts count units of 10^-scale */
  id_set nodes, axes;
  row_set gaps; /* a number and the variable that held it, by their position in system.gaps */
  /* Of each row only the bound variables are kept. The blank row has the constants. */
  term *blank_row;
  binding_vec bindings;
  size_vec row_ends;
} difference_rows;

/* A solution_fn, whose context is a difference_rows. */
shacl_status difference_rows_take(void *context, const term *row);
/* Call once all are taken. Where it is called again, the gaps that it has read may be in an older scale. */
MUST_CHECK shacl_status difference_rows_finish(difference_rows *rows);
/* Forgets the bindings of all rows but those of the questions, which get new numbers. */
MUST_CHECK shacl_status difference_rows_keep_questions(difference_rows *rows);
/* `out` has room for all slots of the query. */
void difference_rows_recall(const difference_rows *rows, uint32_t number, term *out);
void difference_rows_free(difference_rows *rows);

#endif
