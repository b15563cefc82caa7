/* Running queries on one thread. */
#ifndef SPARQL_EXEC_SESSION_H
#define SPARQL_EXEC_SESSION_H

#include "rdf/store/dataset.h"
#include "sparql/exec/expression.h"

typedef struct {
  const graph *default_graph;
  const graph_set *named; /* may be NULL */
  const graph
      *shapes_graph; /* may be NULL. GRAPH finds it by its name, but does not list it among the data's. */
} dataset;

/* NULL if there is no such graph. */
static inline const graph *dataset_find(const dataset *dataset, term name) {
  if (name == LIBSHACL_SHAPES_GRAPH && dataset->shapes_graph) return dataset->shapes_graph;
  return dataset->named ? graph_set_find(dataset->named, name) : NULL;
}

/* The caller fills in the first part, then calls session_open. */
typedef struct session {
  task *task;
  dictionary *terms; /* of the dataset, or a layer over it; computed terms go here */
  term_map map;      /* from the ids in queries to those of `terms` */
  dataset dataset;
  int64_t now;            /* microseconds since 1970 */
  function_call_fn *call; /* may be NULL if no query has a function */
  void *call_context;
  regex_options regex_options;
  const dictionary *query_terms; /* with `prefixes`, for naming a part of a query in a message */
  const prefix_vec *prefixes;

  evaluator *evaluator;
  struct matcher *matcher; /* that of the context's engine */
  bool wants_whole_rows;   /* plans may not leave unused variables unbound */
  bool skips_guards;       /* the needless ones, so that a rule also shows the triples that it has made */
  stamp horizon;           /* unless 0, queries see no later batch; set it only between runs */
  uint64_t solutions;      /* counts the rows of all runs */
  uint32_t catching;       /* how many lateral sub-queries that catch failures are running */
  uint64_t steps;          /* the task's, in all runs */

  /* When a fast path is worth taking. Tests change these, so that small inputs take every path. */
  uint32_t few_rows;    /* a join that gives more for each row is wide; a table with more uses its keys */
  uint32_t narrow_rows; /* the most that a part may give for each row, and still join any block */
  uint32_t rows_worth_sharing; /* fewer gain little from what one of them has computed */
  uint32_t few_steps;          /* what took no more is cheaper to find again than to keep */
} session;

/* The rows that one step may keep. Beyond them it forgets all, and starts again. */
static inline uint64_t session_room(const session *session) {
  enum { LEAST_ROOM = 1U << 20U };
  return LEAST_ROOM + session->dataset.default_graph->size;
}

/* Close the session even if this fails. */
MUST_CHECK shacl_status session_open(session *session);
/* Free its executions first. */
void session_close(session *session);

int64_t session_time_now(void);

/* A query made ready to run many times. It keeps plans and sub-results between runs, and renews them when the
 * default graph has grown. It cannot be run again from inside its own run. */
typedef struct execution execution;

MUST_CHECK shacl_status execution_new(session *session, const query *query, execution **out);
void execution_free(execution *execution);

/* Gets a row indexed by slot, in which constants, pre-bound and projected variables are valid; NO_TERM is
 * unbound. STATUS_STOP ends the run with SHACL_OK. */
typedef shacl_status solution_fn(void *context, const term *row);
/* Sets the bool that its context points to, and ends the run. */
solution_fn note_first_solution;

/* `arguments` has one term for each of query->prebound; NO_TERM leaves that variable unbound. */
MUST_CHECK shacl_status execution_run(execution *execution, const term *arguments, solution_fn *visit,
                                      void *context);
/* Finds the solutions of one of the query's groups that agree with `known`, a row whose bound variables are
 * substituted as EXISTS does it, and in which `assignments` hold. `visit` gets every variable that is in
 * scope. */
MUST_CHECK shacl_status execution_complete(execution *execution, const group *group,
                                           const assignment *assignments, size_t assignment_count,
                                           const term *known, solution_fn *visit, void *context);
/* The value of one of the query's expressions for such a row or, if `value` is NULL, whether it holds. */
MUST_CHECK shacl_status execution_evaluate(execution *execution, const expression *expression,
                                           const term *known, term *value, bool *holds);
/* Whether there is a solution. */
MUST_CHECK shacl_status execution_ask(execution *execution, const term *arguments, bool *found);

/* Appends the template's triples for one solution, with new blank nodes, less those that RDF forbids.
 * Its SHACL_LIMIT is for explain_nesting_limit. */
MUST_CHECK shacl_status query_instantiate(const query *query, const term *row, dictionary *terms, heap *heap,
                                          triple_vec *out);

#endif
