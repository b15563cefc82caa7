/* What the shapes themselves say went unchecked, by libshacl:unchecked. */
#ifndef VALIDATE_UNCHECKED_QUERIES_H
#define VALIDATE_UNCHECKED_QUERIES_H

#include "validate/run.h"

/* Runs each such query on the graph as it stands, and warns of its solutions. */
MUST_CHECK shacl_status run_unchecked_queries(run *run);

#endif
