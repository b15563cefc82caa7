#include "api/call.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
  size_t size;
  const shacl_context *context;
} common_options;

shacl_status graph_handle_new(store *store, shacl_graph **out) {
  *out = malloc(sizeof **out);
  if (!*out) {
    store_release(store);
    return SHACL_NO_MEMORY;
  }
  (*out)->store = store;
  return SHACL_OK;
}

shacl_status call_begin(task *task, const void *options, void *ours, size_t our_size) {
  enum { IMPLAUSIBLE_SIZE = 4096 };
  common_options common = {.size = sizeof common};
  if (options) memcpy(&common.size, options, sizeof common.size);
  const bool plausible = common.size >= sizeof common && common.size < IMPLAUSIBLE_SIZE;
  memset(ours, 0, our_size);
  if (options && plausible) {
    memcpy(&common, options, sizeof common);
    memcpy(ours, options, common.size < our_size ? common.size : our_size);
  }
  task_start(task, common.context);
  if (!plausible) return task_fail(task, SHACL_BAD_ARGUMENT, "set the `size` of the options to their sizeof");
  for (size_t i = our_size; options && i < common.size; ++i) {
    if (((const char *)options)[i] != 0) {
      return task_fail(task, SHACL_BAD_ARGUMENT,
                       "an option is set that libshacl " BUILD_VERSION " does not know");
    }
  }
  return task_poll(task);
}

shacl_status call_check_flags(task *task, uint64_t flags, uint64_t known) {
  if ((flags & ~known) == 0) return SHACL_OK;
  return task_fail(task, SHACL_BAD_ARGUMENT, "libshacl " BUILD_VERSION " does not know the flags 0x%" PRIx64,
                   flags & ~known);
}
