/* A Raptor world, and a stream of it that appends to a text. */
#ifndef IO_RAPTOR_OUTPUT_H
#define IO_RAPTOR_OUTPUT_H

#include "base/text.h"

#include <raptor2.h>

/* All zero is a closed one. */
typedef struct {
  raptor_world *world;
  raptor_iostream *stream;
} raptor_output;

/* Close it even if this fails. Raptor's messages are dropped: its results tell of failure. */
MUST_CHECK shacl_status raptor_output_open(raptor_output *output, text *into);
void raptor_output_close(raptor_output *output);

#endif
