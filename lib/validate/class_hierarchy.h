#ifndef VALIDATE_CLASS_HIERARCHY_H
#define VALIDATE_CLASS_HIERARCHY_H

#include "validate/run.h"

/* SHACL reads rdfs:subClassOf from the data alone. Warns, once, if instances escape a class target because
 * only the shapes graph has their link. */
MUST_CHECK shacl_status warn_of_missing_hierarchy(const run *run);

/* Adds the direct subclasses that a table of rdfs:subClassOf gives the class. `links` may be NULL. */
MUST_CHECK shacl_status add_subclasses_in(task *task, const table *links, term class, id_set *out);

#endif
