/* Finds the facts behind one step of a proof: the triples that a query, a target or a constraint matched, and
 * the patterns that it found no match for. It looks at the graph as it stood at `horizon`. */
#ifndef EXPLAIN_PROVER_H
#define EXPLAIN_PROVER_H

#include "validate/checker.h"
#include "validate/results/results.h"

typedef struct {
  triple fact;        /* all NO_TERM for an absence */
  const char *absent; /* the pattern */
  bool is_helper;     /* the pattern has a helper predicate or class */
} premise;

typedef struct prover {
  task *task;
  run run;
  const graph *era; /* the graph before some triples were removed, or NULL */
  checker *checker;
  session *session;
  id_map execution_of; /* from a query's number to its place in `executions` */
  VEC(execution *) executions;
  /* Where the graph is only a part of the user's data: the whole, and its last asserted batch. */
  const graph *whole;
  stamp whole_horizon;

  /* Of the current step. */
  stamp horizon;
  VEC(premise) premises;
  bool denies_a_fact; /* `whole` has a match for one of the absences */
  row_set verdicts;   /* the pairs of a node and a shape that are cited already */
  uint32_t depth;
  arena scratch;
  text words;
} prover;

/* `now` is for NOW(). `era`, unless NULL, takes the place of the store's triples. */
MUST_CHECK shacl_status prover_new(task *task, const shacl_shapes *shapes, const store *facts,
                                   const graph *era, int64_t now, prover **out);
/* Accepts NULL. */
void prover_free(prover *prover);

/* Forgets the premises so far. */
void prover_begin_step(prover *prover, stamp horizon);

MUST_CHECK shacl_status prover_execution(prover *prover, const shape_query *query, execution **out);

/* Whether the shapes give this predicate or class, which is one of their own terms, the type `mark`. */
MUST_CHECK shacl_status is_marked(const shacl_shapes *shapes, term topic, term mark, bool *is);
/* Sets `*has` if the path has a helper predicate, and otherwise leaves it. */
MUST_CHECK shacl_status find_helper_in_path(const shacl_shapes *shapes, const path *path, bool *has);

/* These add premises. `found` may be NULL. */

/* The oldest triple that matches, if any does; NO_TERM matches anything. */
MUST_CHECK shacl_status cite_triple(prover *prover, triple pattern, bool *found);
/* The pattern in `words`. */
MUST_CHECK shacl_status cite_absence(prover *prover, bool is_helper);
/* A shortest route of a path of the shapes. */
MUST_CHECK shacl_status cite_route(prover *prover, term start, const path *path, term end, bool *found);

/* What the query matched for a solution, which is indexed by slot. */
MUST_CHECK shacl_status cite_solution(prover *prover, const shape_query *query, const term *row);
/* That the query has no solution for these arguments. */
MUST_CHECK shacl_status cite_no_solution(prover *prover, const shape_query *query, const term *arguments);

/* A variable and the term that it must have. */
typedef struct {
  slot variable;
  term value;
} wanted_binding;

/* Runs the query, and cites its first solution with the wanted bindings. */
MUST_CHECK shacl_status cite_answer(prover *prover, const shape_query *query, const term *arguments,
                                    const wanted_binding *wanted, size_t count, bool *found);

/* Why the node is a focus node of the shape, unless the premises so far show it. */
MUST_CHECK shacl_status cite_target(prover *prover, const shape *shape, term node, bool *found);
/* A route that ends with rdfs:subClassOf*, less the links that only the shapes have. */
MUST_CHECK shacl_status cite_route_to_class(prover *prover, term node, const path *path, term class,
                                            bool *found);
extern const path instance_path;

/* What decides whether the node conforms. */
MUST_CHECK shacl_status cite_verdict(prover *prover, const shape *shape, term node);
/* `*found` is false if a query did not give the result again. */
MUST_CHECK shacl_status cite_result(prover *prover, const shacl_result *result, bool *found);

#endif
