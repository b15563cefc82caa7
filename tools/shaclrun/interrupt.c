#include "interrupt.h"

#include <signal.h>
#include <unistd.h>

static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP};
enum { INTERRUPT_COUNT = sizeof interrupts / sizeof *interrupts };

/* How long the run has to notice. It cannot while it waits for a pipe or a terminal. */
enum { GRACE_SECONDS = 2 };

static shacl_context *running;
static struct sigaction inherited[INTERRUPT_COUNT];
static volatile sig_atomic_t caught;

static void end_by_caught_signal(int unused) {
  (void)unused;
  (void)signal(caught, SIG_DFL);
  (void)raise(caught);
}

static void cancel_run(int number) {
  caught = number;
  shacl_context_cancel(running);
  (void)sigaction(SIGALRM, &(struct sigaction){.sa_handler = end_by_caught_signal}, NULL);
  (void)alarm(GRACE_SECONDS);
}

void catch_interrupts(shacl_context *context) {
  /* Without SA_RESTART a waiting read returns. With SA_RESETHAND a second Ctrl-C ends the process at once. */
  const struct sigaction action = {.sa_handler = cancel_run, .sa_flags = SA_RESETHAND};
  running = context;
  for (size_t i = 0; i < INTERRUPT_COUNT; ++i) {
    (void)sigaction(interrupts[i], NULL, &inherited[i]);
    if (inherited[i].sa_handler != SIG_IGN)
      (void)sigaction(interrupts[i], &action, NULL); /* as under nohup */
  }
}

bool was_interrupted(void) {
  return caught != 0;
}

void release_interrupts(void) {
  for (size_t i = 0; running && i < INTERRUPT_COUNT; ++i) (void)sigaction(interrupts[i], &inherited[i], NULL);
  if (caught) end_by_caught_signal(0);
}
