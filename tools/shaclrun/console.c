#include "console.h"

#include "request.h"

#include <errno.h>
#include <inttypes.h>
#include <search.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define RED "\033[1;31m"
#define YELLOW "\033[1;33m"
#define PLAIN "\033[0m"
#define WIPE_LINE "\r\033[K"

/* A run that ends sooner than this shows no progress line. */
static const double quiet_seconds = 0.5;

static struct {
  bool allowed, shown;
  double started;
  char slow[512]; /* the name for the next line, or empty */
} progress;

static bool is_capable_terminal(int descriptor) {
  const char *terminal = getenv("TERM");
  return isatty(descriptor) && !(terminal && strcmp(terminal, "dumb") == 0);
}

bool wants_colour(int descriptor) {
  const char *declined = getenv("NO_COLOR");
  return is_capable_terminal(descriptor) && !(declined && *declined);
}

static void wipe_progress(void) {
  if (progress.shown) (void)fputs(WIPE_LINE, stderr);
  progress.shown = false;
}

void console_end_progress(void) {
  wipe_progress();
  progress.allowed = false;
}

static void print_message(const char *kind, const char *colour, const char *message) {
  const bool coloured = wants_colour(STDERR_FILENO);
  wipe_progress();
  (void)fprintf(stderr, "shaclrun: %s%s:%s %s\n", coloured ? colour : "", kind, coloured ? PLAIN : "",
                message);
}

/* The C0 controls and DEL; and in UTF-8 the C1 controls, and what breaks lines or reorders text. */
static size_t control_length(const char *at) {
  const unsigned char *bytes = (const unsigned char *)at;
  if (bytes[0] < ' ' || bytes[0] == 0x7F) return 1;
  const unsigned pair = bytes[0] == 0xE2 && bytes[1] ? (unsigned)bytes[1] << 8 | bytes[2] : 0;
  if ((pair >= 0x80A8 && pair <= 0x80AE) || (pair >= 0x81A6 && pair <= 0x81A9)) return 3;
  return bytes[0] == 0xC2 && bytes[1] >= 0x80 && bytes[1] <= 0x9F ? 2 : 0;
}

/* The caller frees it. */
static char *escape(const char *raw) {
  char *escaped = must_have(calloc(strlen(raw) + 1, sizeof "\\x00"));
  char *end = escaped;
  for (const char *at = raw; *at;) {
    size_t length = control_length(at);
    if (length == 0) *end++ = *at++;
    for (; length > 0; --length) end += sprintf(end, "\\x%02X", (unsigned)(unsigned char)*at++);
  }
  return escaped;
}

void print_escaped(FILE *out, const char *raw) {
  char *escaped = escape(raw);
  (void)fputs(escaped, out);
  free(escaped);
}

__attribute__((format(printf, 1, 0))) static void print_error(const char *format, va_list arguments) {
  char *raw = NULL;
  if (vasprintf(&raw, format, arguments) < 0) raw = NULL;
  char *escaped = escape(must_have(raw));
  print_message("error", RED, escaped);
  free(escaped);
  free(raw);
}

bool fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_error(format, arguments);
  va_end(arguments);
  return false;
}

bool fail_usage(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_error(format, arguments);
  va_end(arguments);
  (void)fputs("Usage: shaclrun [OPTIONS] -s SHAPES DATA...\nRun shaclrun --help for the options.\n", stderr);
  return false;
}

void print_failure(shacl_status status, const shacl_error *error) {
  print_message("error", RED, error ? shacl_error_text(error) : shacl_status_text(status));
  if (status == SHACL_LIMIT) (void)fputs("There is no verdict. shaclrun --help lists the limits.\n", stderr);
}

void print_failure_of(const char *input, shacl_status status, const shacl_error *error) {
  if (error && shacl_error_file(error)) {
    print_message("error", RED, shacl_error_text(error));
    return;
  }
  char *first_line = must_have(strdup(error ? shacl_error_text(error) : shacl_status_text(status)));
  char *further_lines = strchr(first_line, '\n');
  if (further_lines) *further_lines++ = '\0';
  (void)fail("%s: %s", input, first_line);
  if (further_lines) (void)fprintf(stderr, "%s\n", further_lines);
  free(first_line);
}

bool flush_standard_output(void) {
  return (fflush(stdout) == 0 && !ferror(stdout)) || fail("<stdout>: cannot write: %s", strerror(errno));
}

void *must_have(void *block) {
  if (block) return block;
  print_failure(SHACL_NO_MEMORY, NULL);
  exit(EXIT_LIMIT);
}

static int compare_strings(const void *one, const void *other) {
  return strcmp(one, other);
}

/* Two calls of the library can give the same warning, as checking the shapes and compiling them do. */
void print_warning(const char *message) {
  static void *printed;
  if (tfind(message, &printed, compare_strings)) return;
  (void)must_have(tsearch(must_have(strdup(message)), &printed, compare_strings));
  print_message("warning", YELLOW, message);
}

static void on_warning(void *unused, const shacl_error *warning) {
  (void)unused;
  print_warning(shacl_error_text(warning));
}

static double seconds_now(void) {
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void note_slow(void *unused, const char *name) {
  (void)unused;
  (void)snprintf(progress.slow, sizeof progress.slow, ": %s", name);
}

/* A line that wraps cannot be wiped. No character takes more columns than bytes. */
static void fit_to_terminal(char *line) {
  enum { USUAL_COLUMNS = 80, FEWEST_COLUMNS = 8 };
  struct winsize size = {0};
  const bool is_known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col >= FEWEST_COLUMNS;
  const size_t columns = is_known ? size.ws_col : USUAL_COLUMNS;
  const size_t room = columns < sizeof progress.slow ? columns : sizeof progress.slow;
  if (strlen(line) < room) return;
  size_t end = room - sizeof "...";
  while (((unsigned char)line[end] & 0xC0) == 0x80) --end;
  memcpy(line + end, "...", sizeof "...");
}

static void print_progress(void *unused, const char *phase, uint64_t done, uint64_t total) {
  (void)unused;
  const double elapsed = seconds_now() - progress.started;
  if (!progress.allowed || elapsed < quiet_seconds) return;
  char amount[32] = "";
  if (total > 0) {
    (void)snprintf(amount, sizeof amount, " %.0f%%", 100.0 * (double)done / (double)total);
  } else if (done > 0) {
    (void)snprintf(amount, sizeof amount, " %" PRIu64, done);
  }
  char line[2 * sizeof progress.slow];
  (void)snprintf(line, sizeof line, "%s%s (%.0f s)%s", phase, amount, elapsed, progress.slow);
  fit_to_terminal(line);
  (void)fprintf(stderr, WIPE_LINE "%s", line);
  progress.slow[0] = '\0';
  progress.shown = true;
}

void console_print_warnings(shacl_context *context) {
  shacl_context_on_warning(context, on_warning, NULL);
  shacl_context_fold_warnings(context, true);
}

void console_watch(shacl_context *context) {
  console_print_warnings(context);
  progress.allowed = is_capable_terminal(STDERR_FILENO);
  progress.started = seconds_now();
  if (!progress.allowed) return;
  shacl_context_on_progress(context, print_progress, NULL);
  shacl_context_on_slow(context, note_slow, NULL);
}
