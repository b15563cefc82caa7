/* Which results of a report a baseline has. */
#ifndef REPORT_BASELINE_COMPARISON_H
#define REPORT_BASELINE_COMPARISON_H

#include "report/baseline/baseline.h"

typedef struct {
  bool is_known;
  bool is_left_out; /* of what is written, by max_results */
} result_standing;

struct shacl_comparison {
  heap heap;
  shacl_report *report;       /* retained */
  shacl_report *earlier;      /* likewise; NULL if the baseline was read from a file */
  result_standing *standings; /* one for each result of `report` */
  id_vec fixed;               /* positions among the baseline's results */
  size_t new_count, new_left_out, known_left_out;
  bool passes;
};

/* `*out` may be set even on failure. Free it after task_finish. 0 for `most_results` means all. */
MUST_CHECK shacl_status compare_with_baseline(task *task, const shacl_baseline *baseline,
                                              const shacl_report *report, uint64_t most_results,
                                              shacl_comparison **out);
void comparison_free(shacl_comparison *comparison);

/* Pairs results of `later`, which is made of a report, with those of `earlier`, and marks both of each pair.
 */
MUST_CHECK shacl_status match_results(task *task, const shacl_baseline *earlier, const shacl_baseline *later,
                                      bool *is_taken, result_standing *standings);

/* `comparison` may be NULL. */
static inline bool result_is_known(const shacl_comparison *comparison, size_t index) {
  return comparison && comparison->standings[index].is_known;
}

#endif
