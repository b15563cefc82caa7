/* The order of a report's results, which depends on their text alone. */
#ifndef VALIDATE_RESULTS_SORT_H
#define VALIDATE_RESULTS_SORT_H

#include "validate/results/results.h"
#include "validate/run.h"

MUST_CHECK shacl_status sort_results(const run *run, shacl_report *report);

#endif
