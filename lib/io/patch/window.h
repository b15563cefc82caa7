/* The text of a patch that has arrived and is not yet taken. Unlike a document, a patch may come from a
 * program that waits for an answer before it writes more, so a pipe is never asked for more than it has. */
#ifndef IO_PATCH_WINDOW_H
#define IO_PATCH_WINDOW_H

#include "io/input/decoder.h"

/* Set the source, the heap of `bytes` and `here`, and zero the rest. */
typedef struct {
  byte_source source;
  text bytes;
  place here; /* of `next` */
  size_t next;
  size_t lines_end; /* of the last whole line */
  size_t safe_end;  /* no token before this can go on in text that is yet to come */
  bool ended;

  bool is_open, is_decoded; /* only a regular file is decoded, as that reads ahead */
  decoder decoder;
  shacl_error *damage; /* that the decoder met after the text that is here */
} patch_window;

/* Waits for more text, or the end. It may move the text. */
MUST_CHECK shacl_status window_fill(patch_window *window);
/* These two take a place in the text that is not before `next`. */
place window_place_of(const patch_window *window, const char *at);
void window_take(patch_window *window, const char *end);
void window_free(patch_window *window);

/* Whether it ends with "TC ." or "TA .", and then perhaps white space. */
bool ends_transaction(span text);

#endif
