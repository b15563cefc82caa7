/* What the system lets this process have. A change shows within a second, and in a forked child at once. */
#ifndef BASE_PLATFORM_RESOURCES_H
#define BASE_PLATFORM_RESOURCES_H

#include <stdint.h>

/* The least of physical memory, the control groups' limits, and the address space. */
uint64_t available_memory(void);
/* Those of the calling thread's affinity mask, but no more than the CPU quota pays for. At least one. */
uint64_t available_processors(void);
/* The most that the process has had in memory so far. */
uint64_t peak_process_bytes(void);

#endif
