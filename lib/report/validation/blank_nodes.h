/* What the data and the shapes say of the blank nodes that a report mentions, and of those that these lead
 * to. Each node is described once, however many results mention it. */
#ifndef REPORT_VALIDATION_BLANK_NODES_H
#define REPORT_VALIDATION_BLANK_NODES_H

#include "validate/results/results.h"

/* A term of the report or, where the run had no use for it, of the shapes graph. */
typedef struct {
  term id;
  bool is_of_shapes;
} described_term;

typedef shacl_status description_fn(void *user, described_term subject, described_term predicate,
                                    described_term object);

/* Zero is a valid start, apart from `task`. */
typedef struct {
  task *task;
  const shacl_report *report;
  id_map origins; /* from the report's blank nodes to those of the shapes graph */
  id_set met[2];  /* by is_of_shapes, in the order in which they are described */
  size_t done[2];
} describer;

/* Forgets what was described. */
MUST_CHECK shacl_status describer_start(describer *describer, const shacl_report *report);
/* Does nothing unless the term is a blank node. */
MUST_CHECK shacl_status describer_meet(describer *describer, described_term node);
/* Visits the triples of the nodes that were met since the last call. */
MUST_CHECK shacl_status describer_visit(describer *describer, description_fn *visit, void *user);
void describer_free(describer *describer);

static inline const store *described_store(const shacl_report *report, described_term term) {
  return term.is_of_shapes ? report->shapes->store : report->store;
}

#endif
