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
  SYNTAX_RDFXML,
  SYNTAX_JSONLD,
  SYNTAX_SHACLC,
  SYNTAX_COUNT
} syntax;

/* NULL gives SYNTAX_UNKNOWN; a name that is none of ours is SHACL_BAD_ARGUMENT. */
MUST_CHECK shacl_status syntax_named(task *task, const char *name, syntax *out);
/* NULL for SYNTAX_UNKNOWN. */
const char *syntax_name(syntax syntax);
/* Ignores case, and a last ".gz". */
syntax syntax_of_path(const char *path);
/* Whether it is named as a file of SPARQL 1.2 RL. */
bool is_path_of_rule_language(const char *path);

/* What a file in a folder or an archive is, by its name. */
typedef enum {
  MEMBER_OTHER,
  MEMBER_RDF,
  MEMBER_XML,    /* which may or may not be RDF */
  MEMBER_JSON,   /* likewise */
  MEMBER_JSONLD, /* which may be only a context */
  MEMBER_ARCHIVE,
  MEMBER_UNREADABLE /* it may well hold RDF, in a form that we do not read */
} member_kind;

member_kind member_kind_of(const char *path);

#endif
