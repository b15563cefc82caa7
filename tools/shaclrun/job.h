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
  shacl_status last_failure;
  shacl_error *error; /* for every call to set; job_check takes it */

  shacl_context *context;
  shacl_stats *stats;
  struct stores *stores;
  shacl_sink *output, *inferred_output, *stats_output; /* NULL where nothing is to be written */
  bool output_is_coloured, has_read_standard_input;
  bool is_loading_data; /* and no shapes */

  shacl_graph *data, *shapes_graph;
  /* Where the data is validated in parts, this is added to each. Otherwise it is NULL, and in the data. */
  shacl_graph *ontologies;
  shacl_term graph_name; /* of --graph; it owns the text */
  node_list focus_nodes, chosen_shapes;
  shacl_shapes *shapes;
  shacl_monitor *monitor;
  shacl_graph *inferred; /* the data and the inferred triples */
  shacl_report *report;
  shacl_baseline *baseline;
  shacl_comparison *comparison; /* of the report with the baseline */
  char *query;
  size_t query_length;
  shacl_answer *answer;
  shacl_explanation *explanation;
} job;

/* Whether a call succeeded. If not, prints its error. */
bool job_check(job *job, shacl_status status);
/* Of a call that failed. */
exit_status exit_status_of(shacl_status status);
/* Frees the graphs and the baseline, so that they can be loaded again. */
void job_drop_inputs(job *job);

/* inputs.c: load_inputs is the next two in turn. */
bool load_inputs(job *job);
bool name_contexts(job *job);
bool load_graphs(job *job);
bool data_is_shapes(const request *request);
bool can_be_read_twice(const char *path);
/* The file of a --context argument, or NULL if it names none. */
const char *context_file(const char *argument);
/* These two print nothing, and any thread may call them. The first loads a file, a folder or standard input.
 */
shacl_status load_data_path(const job *job, shacl_graph *graph, const char *path, shacl_error **error);
/* Adds the ontologies to a part of the data, and follows its imports if that was asked for. */
shacl_status complete_part(const job *job, shacl_graph *part, shacl_error **error);
bool claim_standard_input(job *job);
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
bool write_comparison(job *job, const shacl_comparison *comparison);
bool write_answer(job *job);
bool write_explanation(job *job);
bool write_inferred(job *job);
bool finish_outputs(job *job);
bool write_stats(job *job);

/* nodes.c: --focus, --shape and --graph */
/* The caller frees its text. `graph` has the prefixes. */
bool read_graph_name(const job *job, const shacl_graph *graph, shacl_term *out);
bool read_chosen_nodes(job *job);
bool focus_nodes_exist(job *job);
/* Sets `*found` if a triple matches; NULL matches any term. */
bool search_graph(job *job, const shacl_graph *graph, const shacl_term *subject, const shacl_term *predicate,
                  const shacl_term *object, bool *found);
void node_list_free(node_list *list);

/* check.c */
bool list_problems(job *job);
bool warn_of_problems(job *job);

/* steps.c: whichever job the request asks for, up to the writing of its outputs. */
bool work(job *job);
shacl_compile_options compile_options(const job *job);
bool compile(job *job);
bool start_monitor(job *job);
/* Sets the report to the monitor's. */
bool report_monitor(job *job);
/* 0 for all. */
uint64_t most_results(const request *request);

/* baseline.c: these do nothing without --baseline. */
bool load_baseline(job *job);
/* Lets the comparison decide the verdict. */
bool apply_baseline(job *job);

/* each.c: sets the report. */
bool validate_each(job *job, const shacl_validate_options *options);

/* watch.c: it ends only with a failure or an interrupt. */
bool watch(job *job);

/* patch.c */
bool apply_patch(job *job);

/* query.c */
bool read_query(job *job);
bool run_query(job *job);

#endif
