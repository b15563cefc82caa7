/* The system's reasons for failure, in words that do not follow the host's locale. */
#ifndef IO_SYSTEM_ERROR_H
#define IO_SYSTEM_ERROR_H

#include "base/task.h"

/* Fails with SHACL_IO_ERROR as "FILE: cannot ACTION: reason", for an errno value. */
shacl_status fail_system(task *task, const char *file, const char *action, int error_number);

#endif
