/* Where graphs, reports and query results are written, and in which format. */
#ifndef SHACL_SINK_H
#define SHACL_SINK_H

#include <shacl/context.h>

typedef struct shacl_sink shacl_sink;

/** Writes a file whole or not at all: `path` changes only when shacl_sink_finish succeeds. */
SHACL_API shacl_status shacl_sink_new_file(const char *path, shacl_sink **out, shacl_error **error);
/** Writes to an open file descriptor, and leaves it open. `name` is for messages. */
SHACL_API shacl_status shacl_sink_new_descriptor(int descriptor, const char *name, shacl_sink **out);
/** Collects the bytes for shacl_sink_text. */
SHACL_API shacl_status shacl_sink_new_memory(shacl_sink **out);

/** Takes all the bytes and returns true, or returns false to fail the call. */
typedef bool shacl_write_fn(void *user, const char *bytes, size_t length);

SHACL_API shacl_status shacl_sink_new_callback(shacl_write_fn *write, void *user, shacl_sink **out);

/** Puts a file in its place. Fails if any write to the sink failed. Other sinks are complete after each
 * write. */
SHACL_API shacl_status shacl_sink_finish(shacl_sink *sink, shacl_error **error);
/** What a memory sink holds, NUL-terminated, until the next write; NULL for other sinks. length may be NULL.
 */
SHACL_API const char *shacl_sink_text(const shacl_sink *sink, size_t *length);
/** Discards a file that was not finished. */
SHACL_API void shacl_sink_free(shacl_sink *sink);

enum {
  SHACL_WRITE_INFERRED_ONLY = 1U << 0, /**< Graphs: only the triples that rules added. */
  SHACL_WRITE_HELPERS = 1U << 1,       /**< Graphs, proofs: also the triples that shapes mark as helpers. */
  SHACL_WRITE_COLOUR = 1U << 2,        /**< Text: colour for a terminal. */
  SHACL_WRITE_EXPLANATIONS = 1U << 3,  /**< Reports other than RDF: each result's proof (explain.h). */
  SHACL_WRITE_DESCRIPTIONS = 1U << 4   /**< RDF reports: as shacl_report_to_described_graph. */
};

typedef struct {
  size_t size;
  const shacl_context *context;
  const char *format; /**< Each `_write` function lists its formats, the default first. */
  uint64_t flags;     /**< SHACL_WRITE_ flags. */
} shacl_write_options;

#endif
