/* The focus nodes of a monitor's rules and shapes. */
#ifndef MONITOR_TARGETS_H
#define MONITOR_TARGETS_H

#include "monitor/monitor.h"

/* Whoever has targets: a rule by its position in the schedule, or after those a shape by its number. */
typedef uint32_t owner;

typedef struct computed_target {
  const target *target;
  struct reader *reader;
  id_vec owners;
  memo nodes;
  bool is_stale; /* as a whole */
} computed_target;

/* targets.c */

MUST_CHECK shacl_status targets_watch(monitor *monitor, owner owner);
/* Adds all that have the node as a focus node. */
MUST_CHECK shacl_status targets_find_owners(monitor *monitor, term node, id_set *out);
/* Sets `*found` to `node` if that is a focus node; for NO_TERM, to any focus node. Otherwise to NO_TERM. With
 * `round`, it counts only what is firm and not in the round, and so stays true throughout. */
typedef struct {
  const row_set *triples;
  size_t first;
} round_of_triples;
MUST_CHECK shacl_status targets_find_node(monitor *monitor, owner owner, term node,
                                          const round_of_triples *round, term *found);
/* Sets monitor->classes to the class with its superclasses or, from OBJECT, its subclasses. */
MUST_CHECK shacl_status list_hierarchy(monitor *monitor, term class, side from,
                                       const round_of_triples *round);
MUST_CHECK shacl_status targets_list_nodes(monitor *monitor, owner owner, id_set *out);
/* Adds to `pairs` each (owner, node) that the triple may make or unmake. */
MUST_CHECK shacl_status targets_of_triple(monitor *monitor, triple changed, row_set *pairs);
/* Brings the owner's computed targets up to date, and tells their owners of the nodes that came or went. */
MUST_CHECK shacl_status targets_update(monitor *monitor, owner owner);
/* For a node that may have become a focus node, or ceased to be one. */
MUST_CHECK shacl_status owner_tell(monitor *monitor, owner owner, term node);
const shape *owner_shape(const monitor *monitor, owner owner);

/* computed_targets.c */

/* One of the owner's targets, made on first use. Rules do not share it with validation, which may allow more
 * severities. */
MUST_CHECK shacl_status computed_target_find(monitor *monitor, owner owner, size_t index,
                                             computed_target **out);
MUST_CHECK shacl_status computed_target_update(monitor *monitor, computed_target *computed);
/* Has all of them, or those whose footprints are outdated, found anew. */
void computed_targets_outdate(monitor *monitor, bool all);
void computed_targets_free(monitor *monitor);

#endif
