/* --each and --each-graph. Threads take the parts in turn, and keep what they have to say until all are done,
 * so that the output does not depend on them. */
#include "console.h"
#include "interrupt.h"
#include "platform.h"
#include "store.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_THREADS = 64 };

typedef struct {
  char *name;
  shacl_term graph_name; /* its text is the data's; without a kind for the default graph, and for a file */
  shacl_report *report;
  shacl_status status;
  shacl_error *error;
  word_list warnings; /* it owns the words */
} part;

typedef struct {
  job *job;
  const shacl_validate_options *options;
  part *parts;
  size_t count, capacity;
  atomic_size_t next;
} batch;

static _Thread_local part *current_part;

static void add_part(batch *batch, part added) {
  if (batch->count == batch->capacity) {
    batch->capacity = 2 * batch->capacity + 1;
    batch->parts = must_have(realloc(batch->parts, batch->capacity * sizeof added));
  }
  batch->parts[batch->count++] = added;
}

static bool add_file(void *batch, const char *path) {
  add_part(batch, (part){must_have(strdup(path))});
  return true;
}

static bool add_graph(void *batch, const shacl_term *name) {
  char *title = NULL;
  const int length = !name                       ? asprintf(&title, "the default graph")
                     : name->kind == SHACL_BLANK ? asprintf(&title, "_:%s", name->text)
                                                 : asprintf(&title, "<%s>", name->text);
  add_part(batch, (part){must_have(length < 0 ? NULL : title), name ? *name : (shacl_term){0}});
  return true;
}

static bool list_parts(batch *batch) {
  job *job = batch->job;
  if (job->request->each_graph)
    return job_check(job, shacl_graph_list_graphs(job->data, add_graph, batch, &job->error));
  for (size_t i = 0; i < job->request->data.count; ++i) {
    const char *path = job->request->data.items[i];
    const size_t known = batch->count;
    if (is_store(path)) return fail_usage("--each takes files, not %s; --each-graph takes a store", path);
    if ((is_standard_stream(path) && !claim_standard_input(job)) ||
        !job_check(job, shacl_list_files(path, add_file, batch, &job->error)))
      return false;
    if (batch->count == known)
      return fail("%s: this directory holds no RDF file, such as one named *.ttl or *.rdf", path);
  }
  return true;
}

static shacl_status load_file(const job *job, part *part, shacl_graph **out) {
  shacl_status status = shacl_graph_new(out);
  if (status == SHACL_OK) status = load_data_path(job, *out, part->name, &part->error);
  if (status != SHACL_OK || !job->request->graph) return status;
  shacl_graph *whole = *out;
  status = shacl_graph_select(whole, &job->graph_name, out, &part->error);
  shacl_graph_free(whole);
  return status;
}

static void validate_part(const batch *batch, part *part) {
  const job *job = batch->job;
  const shacl_term *name = part->graph_name.kind == SHACL_NO_TERM ? NULL : &part->graph_name;
  shacl_graph *data = NULL;
  shacl_status status = job->request->each_graph ? shacl_graph_select(job->data, name, &data, &part->error)
                                                 : load_file(job, part, &data);
  if (status == SHACL_OK) status = complete_part(job, data, &part->error);
  if (status == SHACL_OK)
    status = shacl_validate(job->shapes, data, batch->options, &part->report, &part->error);
  shacl_graph_free(data);
  part->status = status;
}

static void *take_parts(void *user) {
  batch *batch = user;
  for (size_t number = 0; (number = atomic_fetch_add(&batch->next, 1)) < batch->count;) {
    current_part = &batch->parts[number];
    validate_part(batch, current_part);
  }
  return NULL;
}

/* Those about what went unchecked come again, folded, when the reports are combined. */
static void keep_warning(void *unused, const shacl_error *warning) {
  (void)unused;
  if (!shacl_error_unchecked_kind(warning))
    word_list_add(&current_part->warnings, must_have(strdup(shacl_error_text(warning))));
}

static size_t count_threads(const shacl_context *context) {
  const uint32_t threads = shacl_context_threads(context);
  return threads < MOST_THREADS ? threads : MOST_THREADS;
}

/* A thread that cannot start leaves its parts to the others. */
static void validate_parts(batch *batch) {
  shacl_context *context = batch->job->context;
  const size_t allowed = count_threads(context);
  const size_t wanted = allowed < batch->count ? allowed : batch->count;
  shacl_context_set_threads(context, (uint32_t)(allowed / wanted));
  shacl_context_on_warning(context, keep_warning, NULL);
  shacl_context_on_progress(context, NULL, NULL);
  console_end_progress();
  pthread_t threads[MOST_THREADS];
  size_t started = 0;
  while (started + 1 < wanted && start_thread(&threads[started], take_parts, batch)) ++started;
  (void)take_parts(batch);
  while (started > 0) (void)pthread_join(threads[--started], NULL);
  console_print_warnings(context);
}

static exit_status status_of(const part *part) {
  if (part->status == SHACL_OK)
    return shacl_report_conforms(part->report) ? EXIT_CONFORMS : EXIT_DOES_NOT_CONFORM;
  return exit_status_of(part->status);
}

static bool conclude(batch *batch) {
  job *job = batch->job;
  shacl_report_part *parts = must_have(calloc(batch->count, sizeof *parts));
  bool can_combine = true;
  for (size_t i = 0; i < batch->count; ++i) {
    const part *part = &batch->parts[i];
    for (size_t k = 0; k < part->warnings.count; ++k) print_warning(part->warnings.items[k]);
    if (part->status != SHACL_OK) print_failure_of(part->name, part->status, part->error);
    if (status_of(part) > job->verdict) job->verdict = status_of(part);
    can_combine &= part->report || part->error;
    parts[i] = (shacl_report_part){part->name, part->report, part->error};
  }
  const shacl_combine_options options = {.size = sizeof options, .context = job->context};
  const bool combined = job_check(
      job, can_combine ? shacl_report_combine(parts, batch->count, &options, &job->report, &job->error)
                       : SHACL_NO_MEMORY);
  free(parts);
  return combined;
}

static void free_part(part *part) {
  free(part->name);
  shacl_report_free(part->report);
  shacl_error_free(part->error);
  for (size_t i = 0; i < part->warnings.count; ++i) free((void *)part->warnings.items[i]);
  free((void *)part->warnings.items);
}

bool validate_each(job *job, const shacl_validate_options *options) {
  batch batch = {job, options};
  bool succeeded = list_parts(&batch) && batch.count > 0;
  if (succeeded) validate_parts(&batch);
  succeeded = succeeded && !was_interrupted() && conclude(&batch);
  for (size_t i = 0; i < batch.count; ++i) free_part(&batch.parts[i]);
  free(batch.parts);
  return succeeded;
}
