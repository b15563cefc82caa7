#include "base/platform/resources.h"

#include "base/platform/cgroup.h"
#include "base/platform/fork.h"

#include <sched.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

/* Every call asks, and a small one takes less time than finding out. */
static struct {
  atomic_uint_least64_t memory, quota;
  atomic_uint_least64_t moment; /* the fork generation and the second in which they were read; 0 for never */
} known;

static uint64_t least(uint64_t left, uint64_t right) {
  return left < right ? left : right;
}

static uint64_t physical_memory(void) {
  const long pages = sysconf(_SC_PHYS_PAGES);
  const long page_size = sysconf(_SC_PAGESIZE);
  return pages > 0 && page_size > 0 ? (uint64_t)pages * (uint64_t)page_size : UINT64_MAX;
}

/* Threads that do this at once store the same. */
static void refresh(void) {
  struct timespec now = {0};
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  const uint64_t moment = ((uint64_t)fork_generation() + 1) << 32 | (uint32_t)now.tv_sec;
  if (atomic_load(&known.moment) == moment) return;
  block_forks(); /* for the locks of stdio */
  const cgroup_limits groups = cgroup_read_limits("");
  unblock_forks();
  struct rlimit addresses = {RLIM_INFINITY};
  (void)getrlimit(RLIMIT_AS, &addresses);
  atomic_store(&known.memory, least(least(physical_memory(), groups.memory), addresses.rlim_cur));
  atomic_store(&known.quota, groups.processors);
  atomic_store(&known.moment, moment);
}

uint64_t available_memory(void) {
  refresh();
  return atomic_load(&known.memory);
}

/* The affinity mask also reflects a control group's cpuset. */
static uint64_t allowed_processors(void) {
#ifdef __linux__
  cpu_set_t allowed[8]; /* the call fails if the kernel's mask is longer, and one set holds only 1,024 */
  if (sched_getaffinity(0, sizeof allowed, allowed) == 0)
    return (uint64_t)CPU_COUNT_S(sizeof allowed, allowed);
#endif
  const long online = sysconf(_SC_NPROCESSORS_ONLN);
  return online > 0 ? (uint64_t)online : 1;
}

uint64_t available_processors(void) {
  refresh();
  return least(allowed_processors(), atomic_load(&known.quota));
}

uint64_t peak_process_bytes(void) {
  struct rusage usage = {0};
  (void)getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return (uint64_t)usage.ru_maxrss;
#else
  return (uint64_t)usage.ru_maxrss * 1024;
#endif
}
