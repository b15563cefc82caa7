/* What every public function that changes a graph does on the way in. */
#ifndef API_GRAPH_H
#define API_GRAPH_H

#include "api/call.h"

/* Makes the graph's store its own, and allocates from that store for the rest of the call. */
MUST_CHECK shacl_status graph_begin_change(task *task, shacl_graph *graph);
/* call_begin, then the same. Call task_finish even if this fails. */
MUST_CHECK shacl_status graph_begin_load(task *task, shacl_graph *graph, const shacl_load_options *options,
                                         shacl_load_options *ours);

#endif
