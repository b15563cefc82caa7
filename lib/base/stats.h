/* The figures behind shacl_stats. Nothing is measured unless the context asks for them. */
#ifndef BASE_STATS_H
#define BASE_STATS_H

#include "base/task.h"

#include <pthread.h>
#include <shacl/stats.h>

typedef enum {
  STATS_PHASE,    /* "read FILE", "compile", "infer", "validate": `made` is triples, shapes or results */
  STATS_RULE,     /* `seen` is solutions, `made` new triples */
  STATS_SHAPE,    /* `seen` is focus nodes, `made` results */
  STATS_RERUN,    /* what made a monitor do more than a change needs: `made` is how often */
  STATS_FOOTPRINT /* `made` is its steps, which `plan` lists */
} stats_kind;

typedef struct {
  stats_kind kind;
  const char *name;
  uint64_t nanoseconds, seen, made;
  const char *plan;   /* may be NULL */
  const char *reason; /* of a rerun; static */
} stats_entry;

typedef enum {
  COUNTER_PASSES,
  COUNTER_RASQAL_QUERIES,
  COUNTER_RASQAL_ROWS,
  COUNTER_QUERY_STEPS,
  COUNTER_COUNT
} stats_counter;

struct shacl_stats {
  uint64_t flags;
  atomic_uint_least64_t counters[COUNTER_COUNT];
  pthread_mutex_t lock; /* for all below */
  heap heap;
  arena strings;
  VEC(stats_entry) entries;
  hash_table by_name;
};

static inline shacl_stats *task_stats(const task *task) {
  return task->context ? task->context->stats : NULL;
}

/* The clock, or 0 where nobody asks for figures. */
static inline uint64_t stats_clock(const task *task) {
  return task_stats(task) ? clock_nanoseconds() : 0;
}

/* Adds to the entry of the same kind and name. These do nothing where nobody asks for figures. */
MUST_CHECK shacl_status stats_add(const task *task, stats_entry entry);
void stats_count(const task *task, stats_counter counter, uint64_t amount);

#endif
