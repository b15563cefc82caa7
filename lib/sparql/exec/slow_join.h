/* Names the join that a query was in when its time ran out. That moment is a fair sample of the run, so the
 * widest of the joins that were open then is most likely the one to blame. */
#ifndef SPARQL_EXEC_SLOW_JOIN_H
#define SPARQL_EXEC_SLOW_JOIN_H

#include "sparql/plan/plan.h"

/* For a step that has just ended with SHACL_LIMIT. Inner steps come first. */
void slow_join_consider(const step *step);
/* Adds a line to the task's error if the time is up, and returns the status. */
shacl_status slow_join_report(execution *execution, shacl_status status);

#endif
