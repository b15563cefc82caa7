/* What a change does to the pairs of nodes that a closure joins. */
#ifndef SHAPES_FOOTPRINT_CLOSURES_H
#define SHAPES_FOOTPRINT_CLOSURES_H

#include "shapes/footprint/footprint.h"

/* The change must be complete. If it sets `*is_confined`, it has added some nodes, of which each pair that
 * has come or gone has one. */
MUST_CHECK shacl_status closure_confine_change(task *task, const footprint_closure *closure,
                                               const graph_change *change, id_set *out, bool *is_confined);

#endif
