/* The writing side of a shacl_sink. Writes are buffered, and the first failure is remembered: later writes do
 * nothing, and sink_check and sink_flush report it. Every public `_write` function ends with sink_end_write.
 */
#ifndef IO_WRITE_SINK_H
#define IO_WRITE_SINK_H

#include "base/task.h"

#include <shacl/sink.h>

typedef enum { SINK_MEMORY, SINK_CALLBACK, SINK_DESCRIPTOR, SINK_FILE } sink_kind;

struct shacl_sink {
  heap heap;
  sink_kind kind;
  text buffer; /* all that a memory sink holds */
  shacl_status status;
  int error_number; /* of an SHACL_IO_ERROR */
  bool finished;

  shacl_write_fn *write;
  void *user;
  int descriptor;
  text name;
  text target, temporary; /* both empty where a file is written in place, as a device must be */
  unsigned generation;    /* a forked child leaves the temporary file to its parent */
};

/* NULL without memory. */
shacl_sink *sink_new(sink_kind kind, const char *name);
void sink_free(shacl_sink *sink);
/* Opens the file that a SINK_FILE is named after. */
MUST_CHECK shacl_status sink_open_file(task *task, shacl_sink *sink);

void sink_add(shacl_sink *sink, span bytes);

static inline void sink_add_string(shacl_sink *sink, const char *string) {
  sink_add(sink, span_of(string));
}

/* Fails if a write has failed. */
MUST_CHECK shacl_status sink_check(task *task, const shacl_sink *sink);
/* For writers that build a piece at a time: writes the text, empties it, and checks both. */
MUST_CHECK shacl_status sink_take(task *task, shacl_sink *sink, text *piece);
/* Passes on what is buffered, and checks. */
MUST_CHECK shacl_status sink_flush(task *task, shacl_sink *sink);
/* Ends a `_write` call whose work gave `status`: flushes, or else keeps the sink from being finished, so that
 * half a document never replaces a file. */
MUST_CHECK shacl_status sink_end_write(task *task, shacl_sink *sink, shacl_status status);
/* Flushes, and puts a file in its place. */
MUST_CHECK shacl_status sink_finish(task *task, shacl_sink *sink);

#endif
