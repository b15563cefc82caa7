/* shaclrun: read, compile, infer, validate, report. It uses the public API alone.
 * Status 0 or 1 is given only once every output is complete. */
#include "console.h"
#include "interrupt.h"
#include "options.h"
#include "store.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

exit_status exit_status_of(shacl_status status) {
  return status == SHACL_LIMIT || status == SHACL_NO_MEMORY ? EXIT_LIMIT : EXIT_BAD_INPUT;
}

bool job_check(job *job, shacl_status status) {
  if (status != SHACL_OK && !was_interrupted()) print_failure(status, job->error);
  if (status != SHACL_OK) job->last_failure = status;
  if (exit_status_of(status) == EXIT_LIMIT) job->failure = EXIT_LIMIT;
  shacl_error_free(job->error);
  job->error = NULL;
  return status == SHACL_OK;
}

static bool set_limits(job *job) {
  for (int limit = 0; limit < LIMIT_KINDS; ++limit) {
    const uint64_t value =
        job->request->limits[limit == SHACL_MAX_INVENTING_PASSES ? SHACL_MAX_PASSES : limit];
    if (!job_check(job, shacl_context_set_limit(job->context, (shacl_limit)limit, value))) return false;
  }
  shacl_context_start_clock(job->context);
  return true;
}

static shacl_engine chosen_engine(const request *request) {
  if (!request->engine) return SHACL_ENGINE_DEFAULT;
  return strcmp(request->engine, "rasqal") == 0 ? SHACL_ENGINE_RASQAL : SHACL_ENGINE_NATIVE;
}

static bool make_context(job *job) {
  const request *request = job->request;
  if (!job_check(job, shacl_context_new(&job->context))) return false;
  console_watch(job->context);
  catch_interrupts(job->context);
  shacl_context_set_threads(job->context,
                            request->threads < UINT32_MAX ? (uint32_t)request->threads : UINT32_MAX);
  if (request->stats || request->plan || request->stats_json) {
    if (!job_check(job, shacl_stats_new(request->plan ? SHACL_STATS_PLANS : 0, &job->stats))) return false;
    shacl_context_set_stats(job->context, job->stats);
  }
  return set_limits(job) && job_check(job, shacl_context_set_engine(job->context, chosen_engine(request)));
}

void job_drop_inputs(job *job) {
  shacl_baseline_free(job->baseline);
  shacl_graph_free(job->shapes_graph);
  shacl_graph_free(job->data);
  shacl_graph_free(job->ontologies);
  free((void *)job->graph_name.text);
  job->baseline = NULL;
  job->shapes_graph = job->data = job->ontologies = NULL;
  job->graph_name.text = NULL;
}

static void free_handles(job *job) {
  shacl_explanation_free(job->explanation);
  shacl_answer_free(job->answer);
  free(job->query);
  shacl_comparison_free(job->comparison);
  shacl_report_free(job->report);
  shacl_monitor_free(job->monitor);
  shacl_shapes_free(job->shapes);
  shacl_graph_free(job->inferred);
  node_list_free(&job->focus_nodes);
  node_list_free(&job->chosen_shapes);
  job_drop_inputs(job);
  shacl_stats_free(job->stats);
  shacl_context_free(job->context);
}

/* The end of the process frees large graphs much faster. Other builds do it by hand, for leak checkers. */
#if defined NDEBUG && !defined __SANITIZE_ADDRESS__
static const bool frees_by_hand = false;
#else
static const bool frees_by_hand = true;
#endif

static exit_status run(const request *request) {
  static job job; /* static, so that what is left to the end of the process stays reachable */
  job.request = request;
  job.failure = EXIT_BAD_INPUT;
  bool succeeded =
      make_context(&job) && open_outputs(&job) && work(&job) && !was_interrupted() && finish_outputs(&job);
  console_end_progress();
  if (job.shapes) succeeded &= write_stats(&job);
  shacl_sink_free(job.output);
  shacl_sink_free(job.inferred_output);
  shacl_sink_free(job.stats_output);
  stores_close(&job);
  release_interrupts();
  if (frees_by_hand) free_handles(&job);
  job.request = NULL;
  return succeeded ? job.verdict : job.failure;
}

static exit_status introduce(const request *request) {
  if (request->help) {
    print_help(stdout);
  } else {
    (void)printf("shaclrun %s\n", shacl_version());
  }
  return flush_standard_output() ? EXIT_CONFORMS : EXIT_BAD_INPUT;
}

/* A file opened later would take the number of a closed stream, and with it the warnings or the report.
 * Opened the wrong way round, the stream still fails when it is used. */
static void occupy_closed_streams(void) {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    if (fcntl(stream, F_GETFD) < 0) (void)open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

int main(int count, char **arguments) {
  occupy_closed_streams();
  (void)signal(SIGPIPE, SIG_IGN); /* so that these two are failed writes, which are cleaned up after */
  (void)signal(SIGXFSZ, SIG_IGN);
  request request;
  exit_status status = EXIT_BAD_INPUT;
  if (request_read(&request, count, arguments))
    status = request.help || request.version ? introduce(&request) : run(&request);
  request_free(&request);
  return (int)status;
}
