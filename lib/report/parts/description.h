/* What a program needs to know to run shapes on parts of a graph, as JSON: docs/reference/parts.md. */
#ifndef REPORT_PARTS_DESCRIPTION_H
#define REPORT_PARTS_DESCRIPTION_H

#include "io/write/sink.h"
#include "shapes/shapes.h"

MUST_CHECK shacl_status write_description(task *task, const shacl_shapes *shapes, shacl_sink *sink);
MUST_CHECK shacl_status write_documents(task *task, const store *store, shacl_sink *sink);

#endif
