/* Reads a document in blocks, which move through a ring of slots. The calling thread reads them and, once
 * they are parsed, adds them to the document. In between a helper parses them, or without one the calling
 * thread does. Each stage takes the blocks in order, so the number of threads shows in no id, label or error.
 */
#ifndef IO_LOAD_PIPELINE_H
#define IO_LOAD_PIPELINE_H

#include "io/input/decoder.h"

enum { PIPELINE_SLOTS = 6 };

typedef struct {
  /* The first block is in slot 0 already: it is the text that was read to recognise the syntax. */
  shacl_status (*read)(void *user, size_t slot, bool is_first);
  /* On any thread, so without the task. False if no later block is to be parsed; `add` must then fail. */
  bool (*parse)(void *user, size_t slot);
  shacl_status (*add)(void *user, size_t slot);
} pipeline_stages;

/* Runs until the decoder has ended or failed. */
MUST_CHECK shacl_status pipeline_run(const decoder *decoder, const pipeline_stages *stages, void *user);

#endif
