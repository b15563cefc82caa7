/* Errors for people. They stand outside every heap, because they outlive the call that failed. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include "base/text.h"

/* A place in the user's input. Any part may be unknown, and is then zero. */
typedef struct {
  const char *file;
  uint32_t line, column;
} place;

#define NOWHERE ((place){0})

/* What a warning says went unchecked, so that the data may conform for that reason alone. */
typedef enum {
  NOT_UNCHECKED,
  UNCHECKED_FAILED,
  UNCHECKED_SKIPPED,
  UNCHECKED_MISSING_IMPORT,
  UNCHECKED_MISSING_SHAPES,
  UNCHECKED_UNREAD_FILE,
  UNCHECKED_EMPTY_DOCUMENT,
  UNCHECKED_DROPPED,
  UNCHECKED_UNKNOWN_FUNCTION,
  UNCHECKED_UNKNOWN_TERM,
  UNCHECKED_NEVER_RUNS,
  UNCHECKED_NO_FOCUS_NODE,
  UNCHECKED_UNREAD_DATA,
  UNCHECKED_MISSING_DATA,
  UNCHECKED_UNDECIDED,
  UNCHECKED_KINDS
} unchecked_kind;

/* What a warning is about. All may be zero. */
typedef struct {
  unchecked_kind unchecked;
  const char *subject; /* the import, term, shape or file, which names the warning where it is folded */
  uint64_t family;     /* shared by those that can be folded into one; task_warn_about has a default */
} warning_info;

struct shacl_error {
  shacl_status status;
  place place;
  const char *message;
  const char *text; /* the place, then the message */
  warning_info about;
};

/* Copies its arguments and makes the message printable. Without memory, gives error_no_memory(). */
shacl_error *error_new(shacl_status status, place place, span message);
shacl_error *warning_new(warning_info about, place place, span message);
/* Allocates nothing. */
shacl_error *error_no_memory(void);
void error_free(shacl_error *error);

const char *status_text(shacl_status status);

/* "FILE:LINE:COLUMN", as far as it is known. */
void text_add_place(text *text, place place);

#endif
