/* Validates a run's store against its shapes. */
#ifndef VALIDATE_VALIDATE_H
#define VALIDATE_VALIDATE_H

#include "validate/jobs.h"
#include "validate/results/results.h"
#include "validate/run.h"

/* The report takes the run's map, so only run_end may follow. `*out` is NULL on failure. */
MUST_CHECK shacl_status validate_run(run *run, const shacl_validate_options *options, shacl_report **out);

/* An empty one, on the task's heap, which must be that of the run's store. NULL without memory. */
shacl_report *report_new(const run *run);

/* Does nothing unless the task collects statistics. */
MUST_CHECK shacl_status record_shapes(const run *run, const job_list *list);

#endif
