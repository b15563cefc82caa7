/* Persistent librdf stores as inputs and outputs, named librdf:STORAGE:NAME. A store is opened once, however
 * often it is named, and all that a run writes to it is one transaction. */
#ifndef SHACLRUN_STORE_H
#define SHACLRUN_STORE_H

#include "job.h"

#include <string.h>

#define STORE_SCHEME "librdf:"

/* Accepts NULL. */
static inline bool is_store(const char *argument) {
  return argument && strncmp(argument, STORE_SCHEME, strlen(STORE_SCHEME)) == 0;
}

bool store_load(job *job, const char *argument, shacl_graph *graph, shacl_load_options options);

/* Call it before the work, to fail early. */
bool store_open_output(job *job, const char *argument);
bool store_write_graph(job *job, const char *argument, const shacl_graph *graph, shacl_write_options options);
bool store_write_report(job *job, const char *argument, shacl_write_options options);

bool stores_commit(job *job);
/* Undoes what was not committed. */
void stores_close(job *job);

#endif
