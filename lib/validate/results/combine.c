#include "validate/results/combine.h"

static shacl_status keep_warning(task *task, shacl_report *combined, const shacl_error *warning) {
  TRY(warning_list_add(task->heap, &combined->unchecked, warning));
  return warning->about.unchecked == UNCHECKED_FAILED ? SHACL_OK : task_pass_warning(task, warning);
}

/* One that names no file would not say which part it is about. */
static shacl_status keep_for_part(task *task, shacl_report *combined, const char *name, unchecked_kind kind,
                                  const shacl_error *said) {
  text message = {.heap = task->heap};
  if (!said->place.file) text_format(&message, "%s: ", name);
  text_add(&message, said->message);
  const warning_info about = {kind, name, hash_span(span_of(said->message))};
  shacl_error *warning =
      message.failed ? error_no_memory() : warning_new(about, said->place, text_span(&message));
  const shacl_status status =
      warning->status == SHACL_OK ? keep_warning(task, combined, warning) : warning->status;
  error_free(warning);
  text_free(&message);
  return status;
}

static shacl_status add_results(task *task, shacl_report *combined, report_part part) {
  const shacl_report *report = part.report;
  combined->conforms &= report->conforms;
  combined->truncated |= report->truncated;
  combined->focus_node_count += report->focus_node_count;
  for (size_t i = 0; i < report->results.count; ++i) {
    TRY(VEC_PUSH(task->heap, &combined->results, report->results.items[i]));
    combined->results.items[combined->results.count - 1].part_name = part.name;
  }
  for (size_t i = 0; i < report->unchecked.all.count; ++i) {
    const shacl_error *said = report->unchecked.all.items[i];
    const bool is_of_shapes = i < report->shapes->store->unchecked.all.count;
    TRY(said->place.file || is_of_shapes
            ? keep_warning(task, combined, said)
            : keep_for_part(task, combined, part.name, said->about.unchecked, said));
  }
  return SHACL_OK;
}

static shacl_status add_part(task *task, shacl_report *combined, const shacl_report_part *given) {
  const bool has_one_outcome =
      given->error ? !given->report : given->report && given->report->parts.count == 0;
  if (!given->name || !has_one_outcome) {
    return task_fail(task, SHACL_BAD_ARGUMENT,
                     "a part needs a name, and either an error or a report that is not itself combined");
  }
  TRY(task_tick(task));
  TRY(VEC_RESERVE(task->heap, &combined->parts, combined->parts.count + 1));
  const char *name = arena_text(&combined->arena, given->name, strlen(given->name));
  if (!name) return SHACL_NO_MEMORY;
  const char *failure = given->error ? given->error->text : NULL;
  if (failure && !(failure = arena_text(&combined->arena, failure, strlen(failure)))) return SHACL_NO_MEMORY;
  const report_part part = {name, given->report ? report_retain(given->report) : NULL, failure};
  combined->parts.items[combined->parts.count++] = part;
  if (!given->error) return add_results(task, combined, part);
  combined->conforms = false;
  return keep_for_part(task, combined, name, UNCHECKED_FAILED, given->error);
}

shacl_status combine_reports(task *task, const shacl_report_part *parts, size_t count, shacl_report **out) {
  if (count == 0) return task_fail(task, SHACL_BAD_ARGUMENT, "there is no report to combine");
  store *empty = NULL;
  TRY(store_new(&empty));
  shacl_report *combined = *out = HEAP_NEW(&empty->heap, shacl_report);
  if (!combined) {
    store_release(empty);
    return SHACL_NO_MEMORY;
  }
  *combined = (shacl_report){.references = 1, .store = empty, .conforms = true, .arena.heap = &empty->heap};
  task_use_heap(task, &empty->heap, 0);
  for (size_t i = 0; i < count; ++i) TRY(add_part(task, combined, &parts[i]));
  return SHACL_OK;
}
