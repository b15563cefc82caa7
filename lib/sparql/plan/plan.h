/* A plan is a chain of steps that push one row forward: each step binds some slots, runs the rest of the
 * chain, and restores the row, whatever the outcome. A step's inner chains end by resuming after it, or by
 * reporting to it. No chain leads back to a step that is running, so a step can keep its state in itself.
 *
 * Plans live in their execution's arena, and hold only while the graph does not change. */
#ifndef SPARQL_PLAN_PLAN_H
#define SPARQL_PLAN_PLAN_H

#include "sparql/algebra/scope.h"
#include "sparql/exec/relation.h"
#include "sparql/exec/rule_version.h"

typedef struct step step;
typedef struct selection_plan selection_plan;

typedef enum {
  STEP_MATCH,
  STEP_FILTER,
  STEP_BIND,
  STEP_LATERAL,
  STEP_UNION,
  STEP_OPTIONAL,
  STEP_GRAPH,
  STEP_PRESENT,     /* goes on, once, if its chain has a solution */
  STEP_ABSENT,      /* goes on unless its chain has a solution */
  STEP_JOIN_TABLE,  /* joins with solutions that were computed apart from the row */
  STEP_RANGE_JOIN,  /* joins with its chain's solutions, less some that a later filter would drop */
  STEP_MINUS_TABLE, /* goes on unless one of them is compatible and shares a variable */
  STEP_TRIPLE_TERM, /* takes the triple term in `slot` apart, or looks it up by its parts */
  STEP_RESUME,      /* ends a chain of UNION, OPTIONAL or GRAPH */
  STEP_YIELD        /* ends any other chain */
} step_kind;

/* The solutions behind a table step. They depend only on the graph and the fixed variables, and are kept
 * while those stay the same. */
typedef struct {
  const element *values;     /* the source is VALUES, */
  selection_plan *selection; /* or a sub-query, or else the step's chain */
  relation relation;
  slot_vec inputs; /* the fixed variables that the source looks at */
  slot_vec hidden; /* the other variables that it looks at, which it must find unbound */
  term *input_terms, *hidden_terms, *probe;
  const graph *filled_for;
  /* For a join on FILTER(a = b): the side that the table binds and the side that the row does. */
  const expression *own_key, *probe_key;
  term_vec key_terms; /* by row */
  number_precision precision;
} side_table;

/* EXISTS substitutes the variables that are bound, so there is a plan for each set of them that turns up. */
typedef struct {
  const expression *exists;
  slot_vec variables;
  term *last_terms; /* by variable: NO_TERM exactly where this plan takes it to be unbound; one to spare */
  const graph *last_graph;
  bool last_found;
  row_set costly_answers; /* the values of `variables`, then the answer, where that took many steps to find */
  step *chain;
} exists_plan;

struct step {
  step_kind kind;
  execution *execution;
  step *next;
  VEC(step *) chains;
  VEC(atom) atoms;
  const expression *expression;
  slot slot; /* what BIND assigns; the name of a GRAPH */
  side_table *table;
  struct lateral_plan *lateral;
  struct range_join *range_join;
  struct triple_term_step *triple_term;
  VEC(exists_plan *) exists_plans;

  step *owner;              /* RESUME */
  bool resumed;             /* OPTIONAL */
  const graph *outer_graph; /* GRAPH */
  shacl_status (*yield)(void *context);
  void *yield_context;
};

/* What is known about the row at some point of a chain. */
typedef struct {
  slot_set bound;     /* certainly */
  slot_set maybe;     /* includes `bound` */
  slot_set fixed;     /* pre-bound or substituted: bound, and visible in every scope */
  slot_set nodes;     /* bound to a node of the active graph */
  const graph *graph; /* the best guess at the active graph, for estimates; may be NULL */
} known_bindings;

struct execution {
  session *session;
  const query *query;
  term *row;
  const graph *graph;          /* the active one */
  const rule_version *version; /* NULL in a plain run */

  arena arena;
  uint64_t planned_at_size;
  stamp planned_at_horizon;
  VEC(step *) steps;                /* all of them, to free what they hold */
  VEC(selection_plan *) selections; /* likewise */
  VEC(struct root_plan) roots;
};

/* A chain being built: the place for its next step, and what is known there. */
typedef struct {
  execution *execution;
  step **link;
  step *last;
  known_bindings known;
  /* For the next plan_group, unless NULL: only these variables are used, and duplicates do not count. */
  const slot_set *used;
  slot least_of; /* the variable whose MIN is all that is asked of the rows, or NO_SLOT */
} chain;

/* Starts a chain at `*first` with a copy of `known`. */
MUST_CHECK shacl_status chain_start(execution *execution, const known_bindings *known, step **first,
                                    chain *out);
/* Starts one at which the variables in `fixed` are known, and no others. */
MUST_CHECK shacl_status chain_start_fixed(execution *execution, slot_set fixed, const graph *graph,
                                          step **first, chain *out);
/* Whether some of these are fixed, but change from one focus node, value or call to the next. */
bool chain_varies_in(const chain *chain, slot_set variables);
MUST_CHECK shacl_status chain_add(chain *chain, step_kind kind, step **out);
MUST_CHECK shacl_status chain_add_filter(chain *chain, const expression *expression);
MUST_CHECK shacl_status chain_add_bind(chain *chain, const expression *expression, slot target);
MUST_CHECK shacl_status chain_yield(chain *chain, shacl_status (*yield)(void *context), void *context);

/* A yield that ends the chain at its first solution. */
shacl_status yield_stop(void *context);

typedef enum {
  PLAN_WHOLE,
  PLAN_WITHOUT_FILTERS,
  PLAN_WITH_FOCUS /* the top of a rule, where $this is bound by the join and is fixed from then on */
} group_mode;

/* Orders a group's parts. The chain must have none of its open variables bound, unless they are fixed. */
MUST_CHECK shacl_status plan_group(chain *chain, const group *group, group_mode mode);
MUST_CHECK shacl_status plan_element(chain *chain, const element *element);

/* A join on FILTER(a = b): the side that the joined part binds, and the side that the row does. */
typedef struct {
  const expression *own_key, *probe_key;
  double rows; /* about how many share a key */
} value_join;

MUST_CHECK shacl_status plan_element_by_value(chain *chain, const element *element, value_join join);
/* `this` holds just $this. */
MUST_CHECK shacl_status plan_focus_by_value(chain *chain, slot_set this, value_join join);
MUST_CHECK shacl_status plan_focus(chain *chain);

/* The part of the graph that a triple pattern sees in the version being run. */
window plan_window(const execution *execution, const element *triple);
/* About how many rows a joined element gives for each that comes in. */
MUST_CHECK shacl_status plan_estimate(const execution *execution, const known_bindings *known,
                                      const element *element, double *rows);
/* The same for a triple or path, as if its triple terms were plain variables. */
MUST_CHECK shacl_status plan_estimate_plainly(const execution *execution, const known_bindings *known,
                                              const element *element, double *rows);

MUST_CHECK shacl_status step_run(step *step);
MUST_CHECK shacl_status step_run_table(step *step);
/* The yield of a table step's chain, whose context is that step. */
shacl_status yield_to_table(void *context);
/* The row as the expressions of `step` see it. */
solution step_solution(step *step);
/* Runs a chain that ends in yield_stop. */
MUST_CHECK shacl_status chain_has_solution(step *chain, bool *found);

#endif
