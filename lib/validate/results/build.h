/* Turns findings into the results of a report, on the calling thread. */
#ifndef VALIDATE_RESULTS_BUILD_H
#define VALIDATE_RESULTS_BUILD_H

#include "validate/jobs.h"
#include "validate/results/results.h"

/* Sets the report's results, in their final order, and its verdict. Of the jobs' findings, it leaves only the
 * counts. */
MUST_CHECK shacl_status build_results(run *run, job_list *list, shacl_report *report);

#endif
