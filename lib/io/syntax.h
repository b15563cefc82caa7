/* The RDF syntaxes, by name and by file extension. */
#ifndef IO_SYNTAX_H
#define IO_SYNTAX_H

#include "base/task.h"

typedef enum {
  SYNTAX_UNKNOWN,
  SYNTAX_TURTLE,
  SYNTAX_NTRIPLES,
  SYNTAX_NQUADS,
  SYNTAX_TRIG,
  SYNTAX_RDFXML
} syntax;

/* NULL gives SYNTAX_UNKNOWN; a name that is none of ours is SHACL_BAD_ARGUMENT. */
MUST_CHECK shacl_status syntax_named(task *task, const char *name, syntax *out);
/* NULL for SYNTAX_UNKNOWN. */
const char *syntax_name(syntax syntax);
/* Ignores case, and a last ".gz". */
syntax syntax_of_path(const char *path);

#endif
