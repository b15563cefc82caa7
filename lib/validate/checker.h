/* One thread's means of running the queries and checking the shapes of a run. The graph may grow between
 * calls: a checker notices, and forgets what it knew. After a failure it can only be freed. */
#ifndef VALIDATE_CHECKER_H
#define VALIDATE_CHECKER_H

#include "validate/run.h"

typedef struct checker checker;

/* `terms` is the dictionary of the run's store or, for a worker, a layer over it. */
MUST_CHECK shacl_status checker_new(const run *run, task *task, dictionary *terms, checker **out);
/* Accepts NULL. Free your own executions in its session first. */
void checker_free(checker *checker);

/* Opened on first use. It can call the shapes' functions. */
MUST_CHECK shacl_status checker_session(checker *checker, session **out);

MUST_CHECK shacl_status checker_conforms(checker *checker, term node, const shape *shape, bool *conforms);

/* Adds the nodes of a target of any kind. `out` lives on the task's heap. */
MUST_CHECK shacl_status checker_target_nodes(checker *checker, const target *target, id_set *out);
/* Adds those of the candidates that are nodes of a computed target, which must be testable. */
MUST_CHECK shacl_status checker_target_among(checker *checker, const target *target, const id_set *candidates,
                                             id_set *out);
/* Adds the nodes of all targets of a shape, and the nodes that name it with sh:shape. */
MUST_CHECK shacl_status checker_shape_targets(checker *checker, const shape *shape, id_set *out);

/* From now on, constraints whose severities have these LEVEL_ bits do not count in verdicts. */
void checker_allow(checker *checker, unsigned levels);

#endif
