/* The limits that Linux's control groups, of versions 1 and 2, put on this process. */
#ifndef BASE_PLATFORM_CGROUP_H
#define BASE_PLATFORM_CGROUP_H

#include <stdint.h>

/* UINT64_MAX where there is no limit, or none can be read. */
typedef struct {
  uint64_t memory;     /* in bytes */
  uint64_t processors; /* the CPU quota, rounded up */
} cgroup_limits;

/* The tightest limits of the process's groups and of their visible ancestors. `root` goes before every path,
 * and is "" outside tests. */
cgroup_limits cgroup_read_limits(const char *root);

#endif
