#include "io/system_error.h"

#include "base/platform/system.h"

shacl_status fail_system(task *task, const char *file, const char *action, int error_number) {
  char reason[128];
  if (!describe_errno(error_number, reason, sizeof reason)) return SHACL_NO_MEMORY;
  return task_fail_at(task, SHACL_IO_ERROR, (place){file}, "cannot %s: %s", action, reason);
}
