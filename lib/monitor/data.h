/* A monitor's asserted triples and named graphs: how they are edited, and how they are written out. */
#ifndef MONITOR_DATA_H
#define MONITOR_DATA_H

#include "monitor/monitor.h"

/* data.c */

MUST_CHECK shacl_status data_edit(monitor *monitor, const shacl_edit *edits, size_t count);
/* Makes the asserted triples those of the state's origin, and fills in its `ids` unless they are the same. */
MUST_CHECK shacl_status data_load(monitor *monitor);
/* Whether it is left out of validation, as only background documents describe it. */
MUST_CHECK shacl_status node_is_background(const monitor *monitor, term node, bool *is);

/* A triple and one of its named graphs. */
typedef struct {
  term subject, predicate, object, graph;
} membership;

typedef struct {
  uint32_t count;
  membership items[];
} membership_block;

/* snapshot.c */

/* A store of the asserted triples, which later edits do not affect. */
MUST_CHECK shacl_status snapshot_data(const monitor *monitor, task *task, store **out);
/* Makes the run's dataset that of the named graphs as they are now. */
MUST_CHECK shacl_status open_named_graphs(monitor *monitor);
void close_named_graphs(monitor *monitor);

#endif
