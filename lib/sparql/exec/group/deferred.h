/* The rest of a grouped pattern, put off until the groups are known, and then run for one group at a time:
 *
 *   SELECT $this (COUNT(?other) AS ?n) { $this ex:team ?t . ?other ex:team ?t } GROUP BY $this
 *
 * After the first triple, the key is bound, and all that is left looks only at ?t. So a group's aggregates
 * depend only on its list of values of ?t, and are computed once for all the members of a team. */
#ifndef SPARQL_EXEC_GROUP_DEFERRED_H
#define SPARQL_EXEC_GROUP_DEFERRED_H

#include "sparql/plan/plan.h"

typedef struct deferred deferred;

/* `live` is what the steps after `pause` look at, of what is bound before it. Each group gets `width`
 * results. It lives in the execution's arena. */
MUST_CHECK shacl_status deferred_new(step *pause, slot_set live, size_t width, deferred **out);
/* Accepts NULL. */
void deferred_release(deferred *deferred);
/* Forgets the groups, but not the results that it remembers. */
void deferred_clear(deferred *deferred);

MUST_CHECK shacl_status deferred_add_group(deferred *deferred);
MUST_CHECK shacl_status deferred_add_row(deferred *deferred, uint32_t group);
/* Runs the rest for each row of the group, until it returns STATUS_STOP. */
MUST_CHECK shacl_status deferred_run(deferred *deferred, uint32_t group);

/* The results of an earlier group with the same rows and `variant`, or NULL. */
const term *deferred_recall(deferred *deferred, uint32_t group, term variant);
/* Keeps the results of the group that was run last, if that was costly. */
MUST_CHECK shacl_status deferred_remember(deferred *deferred, uint32_t group, term variant,
                                          const term *results);

#endif
