/* What validation has found, and which focus nodes must be validated again. */
#ifndef MONITOR_FINDINGS_H
#define MONITOR_FINDINGS_H

#include "monitor/monitor.h"

/* The findings of one focus node at one shape. Their bindings follow them. */
typedef struct finding_block {
  uint32_t count, binding_count;
  finding items[];
} finding_block;

static inline term *bindings_of(const finding_block *block) {
  return (term *)(block->items + block->count);
}

/* revalidate.c */

MUST_CHECK shacl_status shapes_watch(monitor *monitor);
/* For a value of sh:shape. */
MUST_CHECK shacl_status shapes_watch_named(monitor *monitor, term name);
MUST_CHECK shacl_status shapes_doubt_all(monitor *monitor);
/* Has the node validated again against each of its shapes. */
MUST_CHECK shacl_status shapes_doubt_node(monitor *monitor, term node, bool local_only);
MUST_CHECK shacl_status revalidate(monitor *monitor);

/* findings.c */

/* Validates the focus nodes of a plan, and keeps their findings. */
MUST_CHECK shacl_status findings_renew(monitor *monitor, const focus_plan *plan);
MUST_CHECK shacl_status findings_put(monitor *monitor, uint32_t shape, term node, finding_block *block);

enum { MOST_FINDING_TERMS = 5 };
/* Points at the finding's terms, but for its bindings, and returns their number. */
size_t finding_terms(finding *finding, term *out[static MOST_FINDING_TERMS]);
size_t finding_binding_count(const finding *finding);
/* Appends a finding and its causes, with their terms in another dictionary. */
MUST_CHECK shacl_status findings_copy(heap *heap, const finding *first, const finding *end,
                                      const term *bindings, const dictionary *from, dictionary *into,
                                      findings *out);

#endif
