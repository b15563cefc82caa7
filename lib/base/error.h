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

struct shacl_error {
  shacl_status status;
  place place;
  const char *message;
  const char *text; /* the place, then the message */
};

/* Copies its arguments and makes the message printable. Without memory, gives error_no_memory(). */
shacl_error *error_new(shacl_status status, place place, span message);
/* Allocates nothing. */
shacl_error *error_no_memory(void);
void error_free(shacl_error *error);

const char *status_text(shacl_status status);

/* "FILE:LINE:COLUMN", as far as it is known. */
void text_add_place(text *text, place place);

#endif
