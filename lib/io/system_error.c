#include "io/system_error.h"

#include <locale.h>

shacl_status fail_system(task *task, const char *file, const char *action, int error_number) {
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain) return SHACL_NO_MEMORY;
  const shacl_status status = task_fail_at(task, SHACL_IO_ERROR, (place){file}, "cannot %s: %s", action,
                                           strerror_l(error_number, plain));
  freelocale(plain);
  return status;
}
