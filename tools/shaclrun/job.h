/* One run of the command, and every handle that it holds. A step that fails has said why, and returns false.
 */
#ifndef SHACLRUN_JOB_H
#define SHACLRUN_JOB_H

#include "request.h"

/* It owns the text of its terms. */
typedef struct {
  shacl_term *items;
  size_t count;
} node_list;

typedef struct {
  const request *request;
  exit_status verdict; /* how the process ends if no step fails */
  exit_status failure; /* and if one does */
  shacl_error *error;  /* for every call to set; job_check takes it */

  shacl_context *context;
  shacl_stats *stats;
  struct stores *stores;
  shacl_sink *output, *inferred_output, *stats_output; /* NULL where nothing is to be written */
  bool output_is_coloured, has_read_standard_input;

  shacl_graph *data, *shapes_graph;
  node_list focus_nodes, chosen_shapes;
  shacl_shapes *shapes;
  shacl_graph *inferred; /* the data and the inferred triples */
  shacl_report *report;
  char *query;
  size_t query_length;
  shacl_answer *answer;
  shacl_explanation *explanation;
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
bool shows_explanations(const request *request);
bool write_report(job *job);
bool write_answer(job *job);
bool write_explanation(job *job);
bool write_inferred(job *job);
bool finish_outputs(job *job);
bool write_stats(job *job);

/* nodes.c: --focus and --shape */
bool read_chosen_nodes(job *job);
bool focus_nodes_exist(job *job);
void node_list_free(node_list *list);

/* check.c */
bool list_problems(job *job);
bool warn_of_problems(job *job);

/* steps.c: whichever job the request asks for, up to the writing of its outputs. */
bool work(job *job);
shacl_compile_options compile_options(const job *job);

/* query.c */
bool read_query(job *job);
bool run_query(job *job);

#endif
