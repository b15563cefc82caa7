/* Reading RDF Patch a transaction at a time, as edits for a monitor, and answering each. */
#ifndef SHACL_PATCH_H
#define SHACL_PATCH_H

#include <shacl/monitor.h>

/** A reader. One thread at a time may use it. */
typedef struct shacl_patch shacl_patch;

typedef struct {
  size_t size;
  const shacl_context *context; /**< Keep it until the reader is freed. Its time limit does not apply. */
  const char *name;             /**< What messages call the input. */
  const shacl_graph *prefixes;  /**< A graph whose prefixes the rows may use, besides those of PA rows. */
} shacl_patch_options;

/** Reads nothing yet, and never closes the descriptor. A regular file may be compressed. */
SHACL_API shacl_status shacl_patch_new(int descriptor, const shacl_patch_options *options, shacl_patch **out,
                                       shacl_error **error);
SHACL_API void shacl_patch_free(shacl_patch *patch);

typedef enum {
  SHACL_PATCH_END = 0,    /**< There is no further transaction. */
  SHACL_PATCH_COMMIT = 1, /**< It ended with TC. Or it is the rows outside any, up to a TX or the end. */
  SHACL_PATCH_ABORT = 2   /**< It ended with TA, and has no edits. */
} shacl_transaction_kind;

/** Its layout is fixed. The reader lends the edits until its next call. */
typedef struct {
  shacl_transaction_kind kind;
  const shacl_edit *edits;
  size_t edit_count;
} shacl_transaction;

/** Waits for the next transaction, and for nothing after it. One that has a bad row, or inside which the
 * input ends, fails the call and gives no edits. You may go on after any failure: the next call gives the
 * next transaction or, where the rest cannot be read, the end. */
SHACL_API shacl_status shacl_patch_read(shacl_patch *patch, shacl_transaction *out, shacl_error **error);

/** What became of a transaction. Its layout is fixed. */
typedef struct {
  uint64_t number;
  bool conforms;              /**< The verdict on the data afterwards. */
  const shacl_change *change; /**< NULL if it was not applied. */
  const shacl_error *error;   /**< NULL unless it failed. */
} shacl_patch_answer;

/** Format: "json", on one line. */
SHACL_API shacl_status shacl_patch_write_answer(const shacl_patch_answer *answer, shacl_sink *sink,
                                                const shacl_write_options *options, shacl_error **error);

#endif
