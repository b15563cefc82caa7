/* --watch. A round reads the inputs again, and prints how the results differ from those that were shown last.
 * Invariant: a round that fails leaves those as they were, so the next good one makes up for it. */
#include "console.h"
#include "files.h"
#include "interrupt.h"
#include "store.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

typedef struct {
  job *job;
  file_list files;
  shacl_sink *shapes_text; /* the triples of the shapes that were read last */
  shacl_baseline *shown;   /* the results of the last good round; NULL before the first */
} watcher;

static void note_file(void *user, const char *path) {
  watcher *watcher = user;
  files_note(&watcher->files, path, watcher->job->is_loading_data ? FOR_DATA : FOR_SHAPES);
}

static bool can_be_watched(const request *request) {
  const word_list lists[] = {request->data,
                             request->shapes,
                             request->ontologies,
                             request->background,
                             {(const char *[]){request->baseline}, request->baseline != NULL}};
  for (size_t i = 0; i < sizeof lists / sizeof *lists; ++i) {
    for (size_t k = 0; k < lists[i].count; ++k) {
      const char *path = lists[i].items[k];
      struct stat facts;
      if (is_standard_stream(path) || is_store(path) || (stat(path, &facts) == 0 && !can_be_read_twice(path)))
        return fail_usage("--watch takes files and folders, not %s", path);
    }
  }
  return true;
}

static bool read_files(watcher *watcher) {
  job *job = watcher->job;
  job_drop_inputs(job);
  files_begin_reading(&watcher->files);
  if (job->request->baseline) files_note(&watcher->files, job->request->baseline, FOR_DATA);
  return load_baseline(job) && load_graphs(job);
}

static void drop_monitor(job *job) {
  shacl_monitor_free(job->monitor);
  shacl_shapes_free(job->shapes);
  job->monitor = NULL;
  job->shapes = NULL;
}

/* Shapes can change although no file of theirs has: they may import a document of the data, and the data may
 * name shapes. */
static bool drop_monitor_of_other_shapes(watcher *watcher) {
  job *job = watcher->job;
  const shacl_write_options options = {.size = sizeof options, .context = job->context, .format = "ntriples"};
  shacl_sink *now = NULL;
  const bool is_written = job_check(job, shacl_sink_new_memory(&now)) &&
                          job_check(job, shacl_graph_write(job->shapes_graph, now, &options, &job->error));
  const char *before = shacl_sink_text(watcher->shapes_text, NULL);
  if (!is_written || !before || strcmp(before, shacl_sink_text(now, NULL)) != 0) drop_monitor(job);
  shacl_sink_free(watcher->shapes_text);
  watcher->shapes_text = now;
  return is_written;
}

static bool update_monitor(job *job) {
  if (job->monitor) {
    const shacl_apply_options options = {.size = sizeof options, .context = job->context};
    const shacl_status status = shacl_monitor_replace(job->monitor, job->data, &options, NULL, &job->error);
    if (status != SHACL_UNSUPPORTED) return job_check(job, status);
    shacl_error_free(job->error);
    job->error = NULL;
  }
  drop_monitor(job);
  return compile(job) && start_monitor(job);
}

static bool write_changes(watcher *watcher) {
  job *job = watcher->job;
  const shacl_compare_options options = {.size = sizeof options, .context = job->context};
  shacl_comparison *changes = NULL;
  const bool is_written =
      job_check(job, shacl_baseline_compare(watcher->shown, job->report, &options, &changes, &job->error)) &&
      write_comparison(job, changes);
  shacl_comparison_free(changes);
  if (!is_written || !job->comparison) return is_written;
  const size_t new_count = shacl_comparison_new_count(job->comparison);
  (void)printf("Baseline: %zu new, %zu known, %zu fixed.\n", new_count,
               shacl_report_result_count(job->report) - new_count,
               shacl_comparison_fixed_count(job->comparison));
  return true;
}

static bool show_results(watcher *watcher) {
  job *job = watcher->job;
  const shacl_baseline_options options = {.size = sizeof options, .context = job->context};
  shacl_baseline *results = NULL;
  const bool is_shown =
      report_monitor(job) && apply_baseline(job) &&
      job_check(job, shacl_baseline_of_report(job->report, &options, &results, &job->error)) &&
      (watcher->shown ? write_changes(watcher) : write_report(job));
  shacl_baseline_free(is_shown ? watcher->shown : results);
  if (is_shown) watcher->shown = results;
  return is_shown;
}

static bool run_round(watcher *watcher, unsigned saved) {
  job *job = watcher->job;
  shacl_context_start_clock(job->context);
  if (saved & FOR_SHAPES || data_is_shapes(job->request))
    drop_monitor(job); /* even if only their lines have moved */
  const bool succeeded = read_files(watcher) &&
                         (data_is_shapes(job->request) || drop_monitor_of_other_shapes(watcher)) &&
                         update_monitor(job) && show_results(watcher);
  if (succeeded) files_end_reading(&watcher->files);
  console_end_progress();
  return succeeded;
}

static bool announce(saved_files saved) {
  char clock[sizeof "00:00:00"] = "";
  struct tm now;
  if (localtime_r(&(time_t){time(NULL)}, &now)) (void)strftime(clock, sizeof clock, "%H:%M:%S", &now);
  (void)printf("\n[%s] ", clock);
  print_escaped(stdout, saved.first);
  if (saved.count > 1) (void)printf(" and %zu more", saved.count - 1);
  (void)puts(" changed.");
  return flush_standard_output();
}

/* False if there is no use in going on. At the start, a file that is not there is most likely misspelt. */
static bool end_round(watcher *watcher, bool succeeded, bool is_first) {
  job *job = watcher->job;
  const bool is_hopeless = job->last_failure == SHACL_BAD_ARGUMENT || job->last_failure == SHACL_IO_ERROR ||
                           job->last_failure == SHACL_OK; /* a fault of usage */
  if (was_interrupted() || (!succeeded && is_first && is_hopeless)) return false;
  if (!succeeded && shacl_sink_finish(job->output, NULL) != SHACL_OK) return false; /* it takes no more */
  if (!succeeded)
    (void)puts(watcher->shown ? "Not validated. The last good state is kept." : "Not validated yet.");
  if (is_first) (void)puts("Watching for changes. Ctrl-C stops.");
  return flush_standard_output();
}

bool watch(job *job) {
  watcher watcher = {job};
  if (!can_be_watched(job->request) || !name_contexts(job)) return false;
  shacl_context_on_file(job->context, note_file, &watcher);
  saved_files saved = {0};
  bool goes_on = end_round(&watcher, run_round(&watcher, 0), true);
  while (goes_on && files_wait(&watcher.files, &saved) && announce(saved))
    goes_on = end_round(&watcher, run_round(&watcher, saved.uses), false);
  shacl_context_on_file(job->context, NULL, NULL);
  shacl_baseline_free(watcher.shown);
  shacl_sink_free(watcher.shapes_text);
  files_free(&watcher.files);
  return false;
}
