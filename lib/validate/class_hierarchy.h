#ifndef VALIDATE_CLASS_HIERARCHY_H
#define VALIDATE_CLASS_HIERARCHY_H

#include "validate/run.h"

/* SHACL reads rdfs:subClassOf from the data alone. Warns, once, if instances escape a class target because
 * only the shapes graph has their link. */
MUST_CHECK shacl_status warn_of_missing_hierarchy(const run *run);

/* Adds the other ends of the rows that have the node at `from`: from OBJECT, the direct subclasses in a table
 * of rdfs:subClassOf. `links` may be NULL. */
MUST_CHECK shacl_status add_linked(task *task, const table *links, side from, term node, id_set *out);

#endif
