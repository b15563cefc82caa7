#include "base/task.h"

enum { NANOSECONDS_PER_MILLISECOND = 1000000, PROGRESS_INTERVAL = 100000000 };

/* An activity is slow once its lead is two seconds. The cap lets it lose that soon after it has ended. */
static const uint64_t slow_lead = 2000000000;
static const uint64_t greatest_lead = 2500000000;

void task_start(task *task, const shacl_context *context) {
  *task = (struct task){.context = context, .phase = "working", .ticks_left = 1};
  for (int limit = 0; limit < LIMIT_COUNT; ++limit) task->limits[limit] = context_limit(context, limit);
  task->on_warning = context ? context->on_warning : NULL;
  task->warning_user = context ? context->warning_user : NULL;
  task->folds_warnings = context && context->folds_warnings;
  const uint64_t now = clock_nanoseconds();
  const uint64_t started = context && context->clock_started ? context->clock_started : now;
  uint64_t allowed = 0;
  if (__builtin_mul_overflow(task->limits[SHACL_MAX_MILLISECONDS], NANOSECONDS_PER_MILLISECOND, &allowed) ||
      __builtin_add_overflow(started, allowed, &task->deadline)) {
    task->deadline = UINT64_MAX;
  }
  task->next_progress = now + PROGRESS_INTERVAL;
  task->vote.last_vote = now;
  task_use_heap(task, &task->own_heap, 0);
}

void task_use_heap(task *task, heap *heap, size_t held_by_inputs) {
  const uint64_t limit = task->limits[SHACL_MAX_MEMORY];
  if (task->heap) task->heap->limit = 0;
  task->heap = heap;
  heap->limit = limit > SIZE_MAX - 1 ? 0 : limit > held_by_inputs ? (size_t)limit - held_by_inputs : 1;
  atomic_store(&heap->limit_reached, false);
}

static shacl_status record(task *task, shacl_status status, place place, text *message) {
  shacl_error *error = message->failed ? error_no_memory() : error_new(status, place, text_span(message));
  text_free(message);
  error_free(task->error);
  task->error = error;
  return error->status;
}

shacl_status task_fail(task *task, shacl_status status, const char *format, ...) {
  heap unlimited = {0};
  text message = {.heap = &unlimited};
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&message, format, arguments);
  va_end(arguments);
  return record(task, status, NOWHERE, &message);
}

shacl_status task_fail_at(task *task, shacl_status status, place place, const char *format, ...) {
  heap unlimited = {0};
  text message = {.heap = &unlimited};
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&message, format, arguments);
  va_end(arguments);
  return record(task, status, place, &message);
}

shacl_status task_fail_limit(task *task, shacl_limit limit) {
  static const struct {
    const char *name, *unit;
  } words[LIMIT_COUNT] = {
      [SHACL_MAX_TRIPLES] = {"triple", "inferred triples"},
      [SHACL_MAX_PASSES] = {"pass", "passes"},
      [SHACL_MAX_INVENTING_PASSES] = {"pass", "passes that make new nodes or values"},
      [SHACL_MAX_MEMORY] = {"memory", "bytes"},
      [SHACL_MAX_MILLISECONDS] = {"time", "ms"},
      [SHACL_MAX_NESTING] = {"nesting", "levels"},
      [SHACL_MAX_REGEX_STEPS] = {"regular expression", "steps in one match"},
      [SHACL_MAX_DIGITS] = {"number size", "digits"},
      [SHACL_MAX_INFLATED_BYTES] = {"decompression", "bytes"},
  };
  const uint64_t megabyte = 1U << 20;
  const uint64_t value = task->limits[limit];
  const bool in_megabytes = strcmp(words[limit].unit, "bytes") == 0 && value >= megabyte;
  heap unlimited = {0};
  text message = {.heap = &unlimited};
  text_format(&message, "the %s limit was reached (", words[limit].name);
  text_add_count(&message, in_megabytes ? value / megabyte : value);
  text_format(&message, " %s)", in_megabytes ? "MB" : words[limit].unit);
  return record(task, SHACL_LIMIT, NOWHERE, &message);
}

shacl_status task_settle(task *task, shacl_status status) {
  if (status != SHACL_NO_MEMORY || !atomic_exchange(&task->heap->limit_reached, false)) return status;
  task->heap->limit = 0;
  return task_fail_limit(task, SHACL_MAX_MEMORY);
}

shacl_status task_finish(task *task, shacl_status status, shacl_error **error) {
  status = task_settle(task, status);
  task->heap->limit = 0;
  if (task->folds_warnings && task->on_warning)
    warning_list_visit_folded(&task->warnings, task->on_warning, task->warning_user);
  warning_list_free(&task->warnings);
  if (status != SHACL_OK && status != SHACL_NO_MEMORY && (!task->error || task->error->status != status)) {
    status = task_fail(task, status, "%s", status_text(status));
  }
  if (status == SHACL_OK || status == SHACL_NO_MEMORY || !error) {
    error_free(task->error);
    task->error = status == SHACL_NO_MEMORY ? error_no_memory() : NULL;
  }
  if (error) *error = task->error;
  task->error = NULL;
  return status;
}

static bool has_record(const task *task, shacl_status status) {
  return status != SHACL_OK && status != SHACL_NO_MEMORY && status != STATUS_STOP && task->error;
}

shacl_status task_locate_failure(task *task, shacl_status status, place place, const char *format, ...) {
  if (!has_record(task, status)) return status;
  heap unlimited = {0};
  text message = {.heap = &unlimited};
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&message, format, arguments);
  va_end(arguments);
  text_format(&message, ": %s", task->error->message);
  const bool keeps_place = task->error->place.file || !place.file;
  return record(task, status, keeps_place ? task->error->place : place, &message);
}

shacl_status task_append(task *task, shacl_status status, span lines) {
  if (!has_record(task, status)) return status;
  heap unlimited = {0};
  text message = {.heap = &unlimited};
  text_format(&message, "%s\n", task->error->message);
  text_add_span(&message, lines);
  return record(task, status, task->error->place, &message);
}

shacl_status task_pass_warning(task *task, const shacl_error *warning) {
  const size_t known = task->warnings.all.count;
  TRY(warning_list_add(&task->own_heap, &task->warnings, warning));
  if (task->warnings.all.count > known && task->on_warning && !task->folds_warnings)
    task->on_warning(task->warning_user, warning);
  return SHACL_OK;
}

__attribute__((format(printf, 4, 0))) static shacl_status warn(task *task, warning_info about, place place,
                                                               const char *format, va_list arguments) {
  text message = {.heap = task->heap};
  text_vformat(&message, format, arguments);
  if (about.subject && about.family == 0) about.family = hash_span(span_of(format));
  shacl_error *warning = message.failed ? error_no_memory() : warning_new(about, place, text_span(&message));
  const shacl_status status =
      warning->status == SHACL_OK ? task_pass_warning(task, warning) : warning->status;
  error_free(warning);
  text_free(&message);
  return status;
}

shacl_status task_warn(task *task, place place, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const shacl_status status = warn(task, (warning_info){0}, place, format, arguments);
  va_end(arguments);
  return status;
}

shacl_status task_warn_about(task *task, warning_info about, place place, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const shacl_status status = warn(task, about, place, format, arguments);
  va_end(arguments);
  return status;
}

static void cast_vote(activity_vote *vote, const activity *current, uint64_t now) {
  const uint64_t elapsed = now - vote->last_vote;
  vote->last_vote = now;
  if (current->subject == vote->leader.subject) {
    vote->lead += elapsed;
  } else if (vote->lead >= elapsed) {
    vote->lead -= elapsed;
  } else {
    *vote = (activity_vote){*current, elapsed - vote->lead, now};
  }
  if (vote->lead > greatest_lead) vote->lead = greatest_lead;
  if (!vote->leader.subject) vote->lead = 0;
}

static activity slow_activity_of(const task *task) {
  return task->vote.lead >= slow_lead ? task->vote.leader : (activity){0};
}

/* The first to be posted stays for as long as it is slow, so that the name does not flicker. */
static void post_activity(task *task, activity slow) {
  activity_board *board = task->board;
  if (!board || (!slow.subject && !task->posted)) return;
  (void)pthread_mutex_lock(&board->lock);
  if (task->posted || !board->slow.subject) {
    board->slow = slow;
    task->posted = slow.subject;
  }
  (void)pthread_mutex_unlock(&board->lock);
}

void task_withdraw_activity(task *task) {
  post_activity(task, (activity){0});
}

static void report_slow_activity(const task *task) {
  activity slow = slow_activity_of(task);
  if (task->board) {
    (void)pthread_mutex_lock(&task->board->lock);
    slow = task->board->slow;
    (void)pthread_mutex_unlock(&task->board->lock);
  }
  if (!slow.subject) return;
  heap unlimited = {0};
  text name = {.heap = &unlimited};
  text line = {.heap = &unlimited};
  const place where = slow.name(&name, &slow);
  text_add_printable(&line, text_span(&name), false);
  if (where.file) {
    text_add(&line, " (");
    text_add_place(&line, where);
    text_add_char(&line, ')');
  }
  if (!name.failed && !line.failed) task->context->on_slow(task->context->slow_user, text_string(&line));
  text_free(&name);
  text_free(&line);
}

void task_report_progress(task *task, uint64_t now) {
  const shacl_context *context = task->context;
  if (!context || !context->on_progress || task->is_worker || now < task->next_progress) return;
  task->next_progress = now + PROGRESS_INTERVAL;
  if (context->on_slow) report_slow_activity(task);
  context->on_progress(context->progress_user, task->phase, task->done, task->total);
}

static shacl_status fail_at_time_limit(task *task) {
  shacl_status status = task_fail_limit(task, SHACL_MAX_MILLISECONDS);
  if (!task->activity.subject) return status;
  heap unlimited = {0};
  text name = {.heap = &unlimited};
  const place where = task->activity.name(&name, &task->activity);
  status =
      name.failed ? SHACL_NO_MEMORY : task_locate_failure(task, status, where, "in %s", text_string(&name));
  text_free(&name);
  return status;
}

shacl_status task_poll(task *task) {
  task->ticks += TICKS_PER_POLL - task->ticks_left;
  task->ticks_left = TICKS_PER_POLL;
  const uint64_t now = clock_nanoseconds();
  cast_vote(&task->vote, &task->activity, now);
  post_activity(task, slow_activity_of(task));
  task_report_progress(task, now);
  const bool is_cancelled = task->context && atomic_load(&task->context->cancelled);
  /* Each worker meets the time limit by itself, as the first to do so may not be in the slow shape. */
  if (!is_cancelled && now > task->deadline) return fail_at_time_limit(task);
  if (!is_cancelled && !(task->abandon && atomic_load(task->abandon))) return SHACL_OK;
  return task_fail(task, SHACL_CANCELLED, "the run was cancelled");
}
