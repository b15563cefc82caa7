/* One run of the command, and every handle that it holds. A step that fails has said why, and returns false.
 */
#ifndef SHACLRUN_JOB_H
#define SHACLRUN_JOB_H

#include "request.h"

typedef struct {
  const request *request;
  exit_status failure; /* how the process ends if a step fails */
  shacl_error *error;  /* for every call to set; job_check takes it */

  shacl_context *context;
  shacl_stats *stats;
  shacl_sink *output, *inferred_output; /* NULL where nothing is to be written */
  bool output_is_coloured, has_read_standard_input;

  shacl_graph *data;
  shacl_graph *shapes_graph; /* may be `data` itself */
  shacl_shapes *shapes;
  shacl_graph *inferred; /* the data and the inferred triples */
  shacl_report *report;
  char *query;
  size_t query_length;
  shacl_answer *answer;
} job;

/* Whether a call succeeded. If not, prints its error. */
bool job_check(job *job, shacl_status status);

/* inputs.c */
bool load_inputs(job *job);
bool is_standard_stream(const char *path);
/* Whether two paths lead to one file that exists. */
bool is_same_file(const char *one, const char *other);
/* The file of a --named-graph argument. */
const char *named_graph_file(const char *argument);
/* The file: IRI of a path, which the caller frees. NULL where there is no such file. */
char *file_iri(const char *path);

/* outputs.c: files are opened before the work, to fail early, and put in place after all is written. */
bool open_outputs(job *job);
bool write_report(job *job);
bool write_answer(job *job);
bool write_inferred(job *job);
bool finish_outputs(job *job);
bool write_stats(job *job);

/* query.c */
bool read_query(job *job);
bool run_query(job *job);

#endif
