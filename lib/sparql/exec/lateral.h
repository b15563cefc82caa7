/* Plans and runs a lateral sub-query (sparql/algebra/lateral.h). */
#ifndef SPARQL_EXEC_LATERAL_H
#define SPARQL_EXEC_LATERAL_H

#include "sparql/exec/selection.h"

typedef struct lateral_plan {
  const element *element;
  selection_plan *selection;
  slot_vec inputs; /* the fixed variables that it looks at */
  term *input_terms;
  bool is_filled; /* `values` are those for `input_terms` */
  term_vec values;

  /* Made once a row comes with the value already bound. Values are numbered from 1. */
  id_map first_of;
  id_vec next_alike;
} lateral_plan;

MUST_CHECK shacl_status plan_lateral(chain *chain, const element *element);
MUST_CHECK shacl_status step_run_lateral(step *step);
/* Accepts NULL. */
void lateral_release(lateral_plan *plan);

#endif
