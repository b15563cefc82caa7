/* The shapes graph by subject. Compiling asks dozens of questions about each node, most with no answer, and
 * this index answers them without hashing and without failing. */
#ifndef SHAPES_STATEMENTS_H
#define SHAPES_STATEMENTS_H

#include "rdf/store.h"

typedef struct {
  const term *items;
  size_t count;
} term_list;

/* One node's predicates in ascending order, each beside its object. */
typedef struct {
  const term *predicates, *objects;
  size_t count;
} description;

typedef struct {
  uint32_t term_count;
  uint32_t *starts; /* by subject; the next one's start is its end */
  term *predicates, *objects;
} statements;

/* Free the index even if this fails. */
MUST_CHECK shacl_status statements_build(task *task, const store *store, statements *out);
void statements_free(statements *index);

description statements_about(const statements *index, term subject);
/* In the order in which they were read. */
term_list statements_values(const statements *index, term subject, term predicate);

#endif
