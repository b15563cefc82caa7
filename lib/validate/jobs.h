/* Validation, cut into jobs for threads. Neither the cuts nor what a job finds depend on the threads. */
#ifndef VALIDATE_JOBS_H
#define VALIDATE_JOBS_H

#include "validate/prefetch.h"
#include "validate/results/findings.h"

typedef struct {
  const focus_group *group;
  /* With a constraint, which is one of `owner`, it runs that query for all focus nodes at once. Without, it
   * checks everything else on some of them. */
  const constraint *constraint;
  const shape *owner;
  uint32_t share, shares;
  prefetcher *ahead; /* may be NULL */

  findings found;
  term_vec
      roots; /* if the list wants them: the targeted node behind each finding, unless that is its focus */
  const dictionary *terms; /* of the findings; NULL if the job was not needed */
  term unknown_shape;      /* see struct checker */
  uint64_t nanoseconds;
} job;

/* Fill in the first part of a zeroed one. */
typedef struct {
  const run *run;
  uint64_t flags, most_results;
  bool wants_roots;
  bool adds_terms; /* the calling thread may add to the run's dictionary, which saves making a layer */

  VEC(job) jobs;
  arena arena;
  struct checker *prepared; /* has the indexes that all threads share; may be NULL */
  size_t deep_jobs;         /* the first ones, of shapes that are not shallow */
  size_t batches_alone;     /* taken before any thread was started */
  bool gave_up_rechecks;
  atomic_uint_least64_t found, pairs_done;
  atomic_bool fails;
  dictionary *layers[MAX_THREADS + 1];
  atomic_uint layer_count;
} job_list;

/* Free the list even if this fails. It may leave the last jobs undone once the findings suffice. */
MUST_CHECK shacl_status job_list_run(job_list *list, const focus_plan *plan);
void job_list_free(job_list *list);

#endif
