/* shaclrun: read, compile, infer, validate, report. It uses the public API alone.
 * Status 0 or 1 is given only once every output is complete. */
#include "console.h"
#include "interrupt.h"
#include "job.h"
#include "options.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool job_check(job *job, shacl_status status) {
  if (status != SHACL_OK && !was_interrupted()) print_failure(status, job->error);
  if (status == SHACL_LIMIT || status == SHACL_NO_MEMORY) job->failure = EXIT_LIMIT;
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
  if (request->stats || request->plan) {
    if (!job_check(job, shacl_stats_new(request->plan ? SHACL_STATS_PLANS : 0, &job->stats))) return false;
    shacl_context_set_stats(job->context, job->stats);
  }
  return set_limits(job) && job_check(job, shacl_context_set_engine(job->context, chosen_engine(request)));
}

static bool compile(job *job) {
  const shacl_compile_options options = {.size = sizeof options,
                                         .context = job->context,
                                         .flags = job->request->strict ? SHACL_COMPILE_STRICT : 0};
  return job_check(job, shacl_shapes_compile(job->shapes_graph, &options, &job->shapes, &job->error));
}

static bool infer(job *job) {
  const shacl_infer_options options = {.size = sizeof options, .context = job->context};
  return compile(job) &&
         job_check(job, shacl_infer(job->shapes, job->data, &options, &job->inferred, &job->error));
}

static bool validate(job *job) {
  const shacl_validate_options options = {.size = sizeof options,
                                          .context = job->context,
                                          .flags = job->request->no_rules ? SHACL_VALIDATE_NO_RULES : 0};
  return compile(job) &&
         job_check(job, shacl_validate(job->shapes, job->data, &options, &job->report, &job->error)) &&
         job_check(job, shacl_report_validated_graph(job->report, &job->inferred));
}

static bool work(job *job) {
  const request *request = job->request;
  if (request->query) {
    return read_query(job) && load_inputs(job) && (request->no_rules || infer(job)) && run_query(job) &&
           write_inferred(job) && write_answer(job);
  }
  if (request->rules_only) return load_inputs(job) && infer(job) && write_inferred(job);
  return load_inputs(job) && validate(job) && write_inferred(job) && write_report(job);
}

static void free_handles(job *job) {
  shacl_answer_free(job->answer);
  free(job->query);
  shacl_report_free(job->report);
  shacl_graph_free(job->inferred);
  shacl_shapes_free(job->shapes);
  if (job->shapes_graph != job->data) shacl_graph_free(job->shapes_graph);
  shacl_graph_free(job->data);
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
  if (job.stats && job.shapes) succeeded &= write_stats(&job);
  shacl_sink_free(job.output);
  shacl_sink_free(job.inferred_output);
  release_interrupts();

  exit_status status =
      job.report && !shacl_report_conforms(job.report) ? EXIT_DOES_NOT_CONFORM : EXIT_CONFORMS;
  if (!succeeded) status = job.failure;
  if (frees_by_hand) free_handles(&job);
  job.request = NULL;
  return status;
}

static exit_status introduce(const request *request) {
  if (request->help) {
    print_help(stdout);
  } else {
    (void)printf("shaclrun %s\n", shacl_version());
  }
  if (fflush(stdout) == 0 && !ferror(stdout)) return EXIT_CONFORMS;
  (void)fail("<stdout>: cannot write: %s", strerror(errno));
  return EXIT_BAD_INPUT;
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
  (void)signal(SIGPIPE, SIG_IGN);
  request request;
  exit_status status = EXIT_BAD_INPUT;
  if (request_read(&request, count, arguments))
    status = request.help || request.version ? introduce(&request) : run(&request);
  request_free(&request);
  return (int)status;
}
