#include "console.h"
#include "store.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_one_of(const char *word, const char *const *words) {
  while (*words && strcmp(*words, word) != 0) ++words;
  return *words != NULL;
}

static bool is_syntax(const char *format) {
  return is_one_of(format, (const char *[]){"turtle", "ntriples", "rdfxml", "json-ld", NULL});
}

/* The format for a graph or a report, where "xml" means RDF/XML and not the XML of query results. */
static const char *rdf_format(const request *request) {
  return request->format && strcmp(request->format, "xml") == 0 ? "rdfxml" : request->format;
}

bool shows_explanations(const request *request) {
  const char *format = rdf_format(request);
  return request->explain && !(format && (is_syntax(format) || strcmp(format, "table") == 0));
}

static bool format_fits(const request *request) {
  const char *format = rdf_format(request);
  if (is_store(request->stats_json) ||
      (is_store(request->output) && (request->query || request->why || request->patch)))
    return fail_usage("a store can take only a report or inferred triples");
  if (request->describe && (is_store(request->output) || !format || !is_syntax(format)))
    return fail_usage("--describe-blank-nodes needs a file in turtle, ntriples, rdfxml or json-ld: see -f");
  if (!format || request->query) return true; /* only its answer tells what a query can be written as */
  if (request->rules_only)
    return is_syntax(format) ||
           fail_usage("--rules-only writes turtle, ntriples, rdfxml or json-ld, not %s", format);
  if (request->why) {
    return is_one_of(format, (const char *[]){"text", "json", NULL}) ||
           fail_usage("--why writes text or json, not %s", format);
  }
  if (request->patch) return strcmp(format, "json") == 0 || fail_usage("--patch writes json, not %s", format);
  if (request->watch && !is_one_of(format, (const char *[]){"text", "table", NULL}))
    return fail_usage("--watch writes text or table, not %s", format);
  if (request->check_shapes)
    return strcmp(format, "text") == 0 || fail_usage("--check-shapes writes text, not %s", format);
  if (request->explain && !shows_explanations(request))
    print_warning("--explain has no effect in this format; use text, json, html, sarif or junit");
  return !is_one_of(format, (const char *[]){"csv", "tsv", NULL}) ||
         fail_usage("the format %s is only for --query", format);
}

typedef struct {
  const char *output;
  bool is_input;
} overlap;

static bool compare_with_output(void *user, const char *input) {
  overlap *overlap = user;
  overlap->is_input |= is_same_file(overlap->output, input);
  return !overlap->is_input;
}

/* An output holds none of the input, so writing over an input is always a mistake. */
static bool spares_inputs(const request *request, const char *path) {
  struct stat file;
  if (stat(path, &file) != 0 || !S_ISREG(file.st_mode)) return true;
  const word_list *lists[] = {&request->data, &request->shapes, &request->ontologies, &request->background,
                              &request->named_graphs};
  overlap overlap = {path, request->query && is_same_file(path, request->query)};
  overlap.is_input |= request->baseline && is_same_file(path, request->baseline);
  overlap.is_input |= request->patch && is_same_file(path, request->patch);
  for (size_t i = 0; i < sizeof lists / sizeof *lists; ++i) {
    for (size_t k = 0; k < lists[i]->count; ++k) /* a folder that cannot be read fails when it is loaded */
      (void)shacl_list_files(named_graph_file(lists[i]->items[k]), compare_with_output, &overlap, NULL);
  }
  for (size_t i = 0; i < request->contexts.count; ++i) {
    const char *context = context_file(request->contexts.items[i]);
    overlap.is_input |= context && is_same_file(path, context);
  }
  return !overlap.is_input || fail("%s is an input, and will not be written over", path);
}

static bool open_sink(job *job, const char *path, shacl_sink **out) {
  if (!path) return true;
  if (is_store(path)) return store_open_output(job, path);
  if (is_standard_stream(path))
    return job_check(job, shacl_sink_new_descriptor(STDOUT_FILENO, "<stdout>", out));
  return spares_inputs(job->request, path) && job_check(job, shacl_sink_new_file(path, out, &job->error));
}

/* Whether two paths, whose files need not exist yet, lead to one name in one folder. */
static bool is_same_place(const char *one, const char *other) {
  if (strcmp(one, other) == 0 || is_same_file(one, other)) return true;
  const char *paths[] = {one, other};
  const char *names[2];
  char *folders[2];
  for (size_t i = 0; i < 2; ++i) {
    const char *slash = strrchr(paths[i], '/');
    names[i] = slash ? slash + 1 : paths[i];
    folders[i] = must_have(slash ? strndup(paths[i], (size_t)(names[i] - paths[i])) : strdup("."));
  }
  const bool same = strcmp(names[0], names[1]) == 0 && is_same_file(folders[0], folders[1]);
  free(folders[0]);
  free(folders[1]);
  return same;
}

/* Either path may be NULL. A store, or a device such as /dev/null, can take any number of outputs. */
static bool are_apart(const char *one, const char *other, const char *options) {
  struct stat file;
  if (!one || !other || is_store(one) || (stat(one, &file) == 0 && S_ISCHR(file.st_mode))) return true;
  return !is_same_place(one, other) || fail_usage("%s must name different places", options);
}

/* --rules-only has nothing to add to what --inferred writes. */
static bool has_main_output(const request *request) {
  return request->output || !request->inferred || !request->rules_only || request->with_data;
}

bool open_outputs(job *job) {
  const request *request = job->request;
  const char *inferred = request->inferred;
  const char *stats = request->stats_json;
  const char *output = request->output ? request->output : has_main_output(request) ? "-" : NULL;
  job->output_is_coloured = output && is_standard_stream(output) && wants_colour(STDOUT_FILENO);
  return format_fits(request) && are_apart(inferred, output, "--inferred and -o") &&
         are_apart(stats, output, "--stats-json and -o") &&
         are_apart(stats, inferred, "--stats-json and --inferred") &&
         open_sink(job, inferred, &job->inferred_output) && open_sink(job, stats, &job->stats_output) &&
         open_sink(job, output, &job->output);
}

static shacl_write_options write_options(const job *job, const char *format, uint64_t flags) {
  return (shacl_write_options){
      .size = sizeof(shacl_write_options), .context = job->context, .format = format, .flags = flags};
}

/* Through a pipe too, the output may end up on the terminal that shows the progress line. */
static shacl_write_options output_options(const job *job, const char *format) {
  if (!job->request->output || is_standard_stream(job->request->output)) console_end_progress();
  return write_options(job, format, job->output_is_coloured ? SHACL_WRITE_COLOUR : 0);
}

static shacl_write_options report_options(const job *job) {
  shacl_write_options options = output_options(job, rdf_format(job->request));
  if (job->request->describe) options.flags |= SHACL_WRITE_DESCRIPTIONS;
  if (shows_explanations(job->request)) options.flags |= SHACL_WRITE_EXPLANATIONS;
  if (shows_explanations(job->request) && job->request->helpers) options.flags |= SHACL_WRITE_HELPERS;
  return options;
}

bool write_comparison(job *job, const shacl_comparison *comparison) {
  const shacl_write_options options = report_options(job);
  return job_check(job, shacl_comparison_write(comparison, job->output, &options, &job->error));
}

bool write_report(job *job) {
  const char *path = job->request->output;
  if (is_store(path)) return store_write_report(job, path, write_options(job, NULL, 0));
  if (job->comparison) return write_comparison(job, job->comparison);
  const shacl_write_options options = report_options(job);
  return job_check(job, shacl_report_write(job->report, job->output, &options, &job->error));
}

bool write_answer(job *job) {
  const char *format = job->request->format;
  if (format && shacl_answer_kind_of(job->answer) == SHACL_ANSWER_GRAPH)
    format = is_choice(format, "text") ? "turtle" : rdf_format(job->request);
  const shacl_write_options options = output_options(job, format);
  return job_check(job, shacl_answer_write(job->answer, job->output, &options, &job->error));
}

bool write_explanation(job *job) {
  shacl_write_options options = output_options(job, job->request->format);
  if (job->request->helpers) options.flags |= SHACL_WRITE_HELPERS;
  return job_check(job, shacl_explanation_write(job->explanation, job->output, &options, &job->error));
}

static bool write_inferred_to(job *job, shacl_sink *sink, const char *path, const char *format,
                              bool with_data) {
  if (!path || is_standard_stream(path)) console_end_progress();
  if (!format && path) format = shacl_format_of_path(path);
  /* Without named graphs, N-Triples is N-Quads and Turtle is TriG. */
  if (format && !is_syntax(format)) format = strcmp(format, "nquads") == 0 ? "ntriples" : "turtle";
  const uint64_t helpers = job->request->helpers ? SHACL_WRITE_HELPERS : 0;
  const shacl_write_options options =
      write_options(job, format, (with_data ? 0 : SHACL_WRITE_INFERRED_ONLY) | helpers);
  if (is_store(path)) return store_write_graph(job, path, job->inferred, options);
  return job_check(job, shacl_graph_write(job->inferred, sink, &options, &job->error));
}

bool write_inferred(job *job) {
  const request *request = job->request;
  if (request->inferred) {
    const bool format_is_free = request->rules_only && !shacl_format_of_path(request->inferred);
    if (!write_inferred_to(job, job->inferred_output, request->inferred,
                           format_is_free ? rdf_format(request) : NULL, false))
      return false;
  }
  return !request->rules_only || !has_main_output(request) ||
         write_inferred_to(job, job->output, request->output, rdf_format(request), request->with_data);
}

bool finish_outputs(job *job) {
  return (!job->inferred_output || job_check(job, shacl_sink_finish(job->inferred_output, &job->error))) &&
         (!job->output || job_check(job, shacl_sink_finish(job->output, &job->error))) && stores_commit(job);
}

/* Without the context, whose time may have run out: the figures matter most after a limit. */
static bool write_stats_to(job *job, shacl_sink *sink, const char *format) {
  const shacl_write_options options = {.size = sizeof options, .format = format};
  return job_check(job, shacl_stats_write(job->stats, sink, &options, &job->error)) &&
         job_check(job, shacl_sink_finish(sink, &job->error));
}

bool write_stats(job *job) {
  if (job->stats_output && !write_stats_to(job, job->stats_output, "json")) return false;
  if (!job->request->stats && !(job->request->plan && !job->stats_output)) return true;
  shacl_sink *sink = NULL;
  const bool written = job_check(job, shacl_sink_new_descriptor(STDERR_FILENO, "<stderr>", &sink)) &&
                       write_stats_to(job, sink, "text");
  shacl_sink_free(sink);
  return written;
}
