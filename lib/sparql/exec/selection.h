/* Runs a selection: its pattern, then grouping, assignments, ordering, DISTINCT and the slice. */
#ifndef SPARQL_EXEC_SELECTION_H
#define SPARQL_EXEC_SELECTION_H

#include "sparql/exec/group/group_by.h"
#include "sparql/exec/group/min_max_path.h"

struct selection_plan {
  execution *execution;
  const selection *selection;
  step *pattern;
  min_max_path *min_max_path; /* if not NULL, it stands between the pattern and the grouping */
  grouping *grouping;
  step *after_grouping;
  step *last;          /* the yield that takes each finished row */
  best_rows *best;     /* may be NULL */
  double pattern_rows; /* an estimate, for comparing plans */

  term_vec sort_keys, sorted_rows;
  size_t sorted_count;
  term *projected, *before_sorting;
  row_set distinct;
  uint64_t passed; /* rows that have reached the slice */
  solution_fn *visit;
  void *context;
};

/* It belongs to the execution. */
MUST_CHECK shacl_status selection_plan_new(execution *execution, const selection *selection, slot_set fixed,
                                           const graph *graph, group_mode mode, selection_plan **out);
void selection_plan_release(selection_plan *plan);

/* The yield that takes its finished rows, whose context is the plan. */
shacl_status yield_to_selection(void *context);
MUST_CHECK shacl_status selection_run(selection_plan *plan, solution_fn *visit, void *context);

#endif
