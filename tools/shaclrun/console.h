/* All that goes to standard error: errors, warnings and the progress line, which gives way to the others. */
#ifndef SHACLRUN_CONSOLE_H
#define SHACLRUN_CONSOLE_H

#include <shacl/shacl.h>
#include <stdio.h>

#define PRINTF_LIKE __attribute__((format(printf, 1, 2)))

/* These return false. Control characters in the message, which may quote an argument, are escaped. */
bool fail(const char *format, ...) PRINTF_LIKE;
/* Also points to --help. */
bool fail_usage(const char *format, ...) PRINTF_LIKE;

/* With its control characters spelled out. */
void print_escaped(FILE *out, const char *raw);

/* The message must be safe for a terminal. */
void print_warning(const char *message);

/* Prints the error, which may be NULL, of a call that ended with `status`. */
void print_failure(shacl_status status, const shacl_error *error);
/* The same for one of several inputs, which it names unless the error names a file. */
void print_failure_of(const char *input, shacl_status status, const shacl_error *error);
/* Returns `block`, or ends the process if that is NULL. */
void *must_have(void *block);

void console_print_warnings(shacl_context *context);
/* Prints the context's warnings, and on a terminal the progress of a long run. */
void console_watch(shacl_context *context);
/* Wipes the progress line for good, before something else is written to the terminal. */
void console_end_progress(void);

/* Says so if something that was printed there could not be written. */
bool flush_standard_output(void);

/* Whether the descriptor is a terminal whose user has not declined colour. */
bool wants_colour(int descriptor);

#endif
