/* What every public function does on the way in. */
#ifndef API_CALL_H
#define API_CALL_H

#include "rdf/store/store.h"

#include <shacl/graph.h>

/* Takes over the caller's reference to `store`, even on failure. */
MUST_CHECK shacl_status graph_handle_new(store *store, shacl_graph **out);

/* Copies the caller's options, which may be NULL, over the zeroed `ours`, and starts `task` with their
 * context. Every struct of options begins with its size and a context. Call task_finish even if this fails.
 */
MUST_CHECK shacl_status call_begin(task *task, const void *options, void *ours, size_t our_size);

/* SHACL_BAD_ARGUMENT for a flag that this version does not know. */
MUST_CHECK shacl_status call_check_flags(task *task, uint64_t flags, uint64_t known);

/* Returns SHACL_BAD_ARGUMENT, naming the argument, if it is NULL. */
#define REQUIRE(task, argument)                                                                              \
  do {                                                                                                       \
    if (!(argument)) {                                                                                       \
      (void)task_fail(task, SHACL_BAD_ARGUMENT, "the argument `%s` is NULL", #argument);                     \
      return SHACL_BAD_ARGUMENT;                                                                             \
    }                                                                                                        \
  } while (0)

#endif
