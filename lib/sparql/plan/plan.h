/* A plan is a chain of steps that push one row forward: each step binds some slots, runs the rest of the
 * chain, and restores the row, whatever the outcome. A step's inner chains end by resuming after it, or by
 * reporting to it. No chain leads back to a step that is running, so a step can keep its state in itself.
 *
 * Plans live in their execution's arena, and hold only while the graph does not change. */
#ifndef SPARQL_PLAN_PLAN_H
#define SPARQL_PLAN_PLAN_H

#include "sparql/algebra/scope.h"
#include "sparql/exec/rule_version.h"

typedef struct step step;
typedef struct selection_plan selection_plan;
typedef struct side_table side_table;
typedef struct grouping grouping;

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
  STEP_MINUS_TABLE, /* goes on unless one of them is compatible and shares a variable */
  STEP_TRIPLE_TERM, /* takes the triple term in `slot` apart, or looks it up by its parts */
  STEP_PATH_SEARCH, /* follows a closure until the rest of the chain has a solution */
  STEP_DEFER,       /* hands the row to a grouping, which runs the rest of the chain later */
  STEP_RESUME,      /* ends a chain of UNION, OPTIONAL or GRAPH */
  STEP_YIELD        /* ends any other chain */
} step_kind;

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
  bool is_negated; /* a filter that lets through what its expression does not */
  slot slot;       /* what BIND assigns; the name of a GRAPH */
  side_table *table;
  struct lateral_plan *lateral;
  struct path_search *path_search;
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
  double rows;        /* about how many come by in the life of the plan; at least 1 */
} known_bindings;

/* Of the rows that agree on the keys, only the first `count` in the order of `value` can matter, as with MAX,
 * or ORDER BY and LIMIT. */
typedef struct {
  const expression *value;
  slot_set uses;
  bool descending;
  bool needs_ties; /* something else decides among equal values */
  uint64_t count;
  uint64_t taken; /* counts the rows that reach the end of the chain */
} best_rows;

/* What the end of a chain needs of its rows. All zero is every row, whole. */
typedef struct {
  slot_set used;      /* unless it has no words: only these variables are used, and duplicates do not count */
  bool first_only;    /* the chain ends in yield_stop */
  bool may_stop;      /* it may end after a few rows, as with LIMIT, and it shows which those are */
  slot_set keys;      /* unless it has no words: the variables by which the rows are grouped */
  grouping *grouping; /* may be NULL; otherwise it takes the rows of this very chain */
  best_rows *best;    /* may be NULL */
  const slot *start;  /* may be NULL; otherwise the variable to bind first */
} demand;

typedef struct {
  slot_set fixed;
  selection_plan *plan;
} root_plan;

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
  VEC(root_plan) roots;
  struct completion *completion; /* the last plan of execution_complete; may be NULL */
  const element *slow_join;      /* see exec/slow_join.h */
  double slow_join_rows;
};

/* A chain being built: the place for its next step, and what is known there. */
typedef struct {
  execution *execution;
  step **link;
  step *last;
  step *last_match; /* NULL unless only tests have come after it */
  known_bindings known;
  double most_rows; /* the estimate at its widest point, for comparing plans */
  demand demand;    /* for the next plan_group or plan_element, which takes it */
} chain;

/* Starts a chain at `*first` with a copy of `known`. */
MUST_CHECK shacl_status chain_start(execution *execution, const known_bindings *known, step **first,
                                    chain *out);
/* Starts one at which the variables in `fixed` are known, and no others. */
MUST_CHECK shacl_status chain_start_fixed(execution *execution, slot_set fixed, const graph *graph,
                                          step **first, chain *out);
/* Starts a further inner chain of `owner`, with a copy of what `outer` knows. */
MUST_CHECK shacl_status chain_start_inner(const chain *outer, step *owner, chain *inner);
/* Ends an inner chain by going on after its owner. */
MUST_CHECK shacl_status chain_resume(chain *inner, step *owner);
/* Notes that a part with this scope has run. */
void chain_learn(chain *chain, const scope *scope);
/* Whether it is the body of a function, of which only the first solution counts. */
bool query_is_of_function(const query *query);
/* Whether it is pre-bound to something from the shapes, and so the same for all focus nodes. */
bool slot_is_steady(const query *query, slot variable);
/* Whether some of these are fixed, but change from one focus node, value or call to the next. */
bool chain_varies_in(const chain *chain, slot_set variables);
MUST_CHECK shacl_status chain_add(chain *chain, step_kind kind, step **out);
/* Tells the paths that were just matched that the next test needs this pattern to be present or absent. */
void chain_expect(const chain *chain, const group *pattern, bool is_absent);
MUST_CHECK shacl_status chain_add_filter(chain *chain, const expression *expression);
MUST_CHECK shacl_status chain_add_bind(chain *chain, const expression *expression, slot target);
MUST_CHECK shacl_status chain_yield(chain *chain, shacl_status (*yield)(void *context), void *context);

/* A yield that ends the chain at its first solution. */
shacl_status yield_stop(void *context);
/* The demand of such a chain. */
MUST_CHECK shacl_status demand_first_only(execution *execution, demand *out);

typedef enum {
  PLAN_WHOLE,
  PLAN_WITHOUT_FILTERS,
  PLAN_WITH_FOCUS /* the top of a rule, where $this is bound by the join and is fixed from then on */
} group_mode;

/* Orders a group's parts. The chain must have none of its open variables bound, unless they are fixed. */
MUST_CHECK shacl_status plan_group(chain *chain, const group *group, group_mode mode);
MUST_CHECK shacl_status plan_element(chain *chain, const element *element);
/* For an OPTIONAL: goes on only where it has no match. */
MUST_CHECK shacl_status plan_anti_join(chain *chain, const element *optional);
MUST_CHECK shacl_status plan_focus(chain *chain);

/* The part of the graph that a triple pattern sees in the version being run. */
window plan_window(const execution *execution, const element *triple);
/* About how many rows a joined element gives for each that comes in. */
MUST_CHECK shacl_status plan_estimate(const execution *execution, const known_bindings *known,
                                      const element *element, double *rows);
/* Raises the estimate of a triple that is about to be placed, if its index shows hubs that a sample missed.
 */
MUST_CHECK shacl_status plan_refine_estimate(const execution *execution, const known_bindings *known,
                                             const element *triple, double *rows);
/* The same as plan_estimate for a triple or path, as if its triple terms were plain variables. */
MUST_CHECK shacl_status plan_estimate_plainly(const execution *execution, const known_bindings *known,
                                              const element *element, double *rows);

MUST_CHECK shacl_status step_run(step *step);
/* An expression of the step, for the row: its value, which is NO_TERM on an error; and whether it holds. */
MUST_CHECK shacl_status step_evaluate(step *step, const expression *expression, term *out);
MUST_CHECK shacl_status step_test(step *step, const expression *expression, bool *holds);
/* Runs a chain that ends in yield_stop. */
MUST_CHECK shacl_status chain_has_solution(step *chain, bool *found);

#endif
