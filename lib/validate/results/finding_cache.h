/* The findings of nested visits that took much work for few results. Each member of a failing hub has the
 * hub's results among its own, and gets a copy of them. The graph must not change meanwhile. */
#ifndef VALIDATE_RESULTS_FINDING_CACHE_H
#define VALIDATE_RESULTS_FINDING_CACHE_H

#include "validate/checker_state.h"

/* All that the findings of a visit depend on. */
typedef struct {
  uint32_t cells[6];
} visit_key;

/* Start with a zeroed one. */
typedef struct {
  row_set keys;
  VEC(struct cached_visit) visits; /* by key */
  findings kept;
} finding_cache;

/* Where a visit's findings begin. */
typedef struct {
  size_t first;
  uint32_t causes_left;
} findings_mark;

static inline findings_mark findings_save(const findings *findings) {
  return (findings_mark){findings->list.count, findings->causes_left};
}

/* Keeps what the visit has added to its findings since `mark`. */
MUST_CHECK shacl_status finding_cache_keep(finding_cache *cache, heap *heap, const visit_key *key,
                                           const visit *visit, findings_mark mark);
/* If they are known, adds the visit's findings. Returns STATUS_STOP as the visit would. */
MUST_CHECK shacl_status finding_cache_repeat(const finding_cache *cache, checker *checker,
                                             const visit_key *key, const visit *visit, bool *is_known);
void finding_cache_free(finding_cache *cache);

#endif
