/* Time passes here by putting back the moment of a task's last vote. */
#include "base/workers.h"
#include "support/check.h"

#include <semaphore.h>
#include <stdio.h>

enum { MILLISECOND = 1000000 };

static place name_as_given(text *out, const activity *activity) {
  text_add(out, activity->subject);
  return (place){"shapes\033.ttl", 8};
}

static const activity first = {"ex:first\n", .name = name_as_given};
static const activity second = {"ex:second", .name = name_as_given};

typedef struct watcher {
  shacl_context context;
  char name[80];
  pthread_t caller;
  sem_t named;
} watcher;

static void note_name(void *user, const char *name) {
  watcher *watcher = user;
  assert_true(pthread_equal(pthread_self(), watcher->caller));
  (void)snprintf(watcher->name, sizeof watcher->name, "%s", name);
  (void)sem_post(&watcher->named);
}

static void ignore_progress(void *user, const char *phase, uint64_t done, uint64_t total) {
  (void)user, (void)phase, (void)done, (void)total;
}

static void watch(watcher *watcher, task *task) {
  *watcher = (struct watcher){{.on_progress = ignore_progress, .on_slow = note_name, .slow_user = watcher},
                              .caller = pthread_self()};
  assert_int_equal(sem_init(&watcher->named, 0, 0), 0);
  task_start(task, &watcher->context);
}

static shacl_status spend(task *task, activity on, uint64_t milliseconds) {
  task->activity = on;
  task->vote.last_vote = clock_nanoseconds() - milliseconds * MILLISECOND;
  task->next_progress = 0;
  return task_poll(task);
}

static const char *name_after(watcher *watcher, task *task, activity on, uint64_t milliseconds) {
  watcher->name[0] = '\0';
  assert_ok(spend(task, on, milliseconds));
  return watcher->name;
}

static void test_activity_is_named_as_text_only_while_it_is_slow(void **state) {
  (void)state;
  watcher watcher;
  task task;
  watch(&watcher, &task);
  assert_string_equal(name_after(&watcher, &task, (activity){0}, 9000), "");
  assert_string_equal(name_after(&watcher, &task, first, 1000), "");
  assert_non_null(strstr(name_after(&watcher, &task, first, 1100), "ex:first"));
  assert_null(strpbrk(watcher.name, "\n\033"));
  assert_string_equal(name_after(&watcher, &task, second, 1000), "");
  assert_non_null(strstr(name_after(&watcher, &task, second, 5000), "ex:second (shapes"));
}

static void test_activity_is_named_although_another_keeps_interrupting_it(void **state) {
  (void)state;
  watcher watcher;
  task task;
  watch(&watcher, &task);
  for (int pass = 0; pass < 30; ++pass) {
    assert_ok(spend(&task, first, 100));
    assert_ok(spend(&task, second, 10));
  }
  assert_non_null(strstr(name_after(&watcher, &task, second, 10), "ex:first"));
}

static shacl_status leave_slow_job_to_other(void *shared, task *task, job_queue *queue) {
  (void)queue;
  watcher *watcher = shared;
  if (!task->is_worker) return SHACL_OK;
  TRY(spend(task, second, 3000));
  (void)sem_wait(&watcher->named);
  return SHACL_OK;
}

static void test_idle_calling_thread_names_the_slow_activity_of_a_worker(void **state) {
  (void)state;
  watcher watcher;
  task task;
  watch(&watcher, &task);
  assert_ok(workers_run(&task, 2, 2, leave_slow_job_to_other, &watcher));
  assert_non_null(strstr(watcher.name, "ex:second"));
}

static shacl_status run_out_of_time(void *shared, task *task, job_queue *queue) {
  (void)shared, (void)queue;
  while (task->is_worker && !atomic_load(task->abandon)) sched_yield();
  return task->is_worker ? spend(task, second, 5000) : spend(task, first, 1);
}

static void test_time_limit_names_the_slow_worker_and_not_the_first_to_fail(void **state) {
  (void)state;
  task task;
  task_start(&task, NULL);
  task.deadline = 0;
  shacl_error *error = NULL;
  assert_int_equal(task_finish(&task, workers_run(&task, 2, 2, run_out_of_time, NULL), &error), SHACL_LIMIT);
  assert_non_null(strstr(error->text, ".ttl:8: in ex:second: the time limit"));
  error_free(error);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_activity_is_named_as_text_only_while_it_is_slow),
      cmocka_unit_test(test_activity_is_named_although_another_keeps_interrupting_it),
      cmocka_unit_test(test_idle_calling_thread_names_the_slow_activity_of_a_worker),
      cmocka_unit_test(test_time_limit_names_the_slow_worker_and_not_the_first_to_fail),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
