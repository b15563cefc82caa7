/* A system of difference constraints, and what follows from it. It knows numbers only: rule.c ties it to a
 * query.
 *
 * An edge says value(to) >= value(from) + gap. The edges have a solution unless some cycle has a positive
 * sum. A limit is an edge from or to the zero of an axis. Each axis is checked with the edges, but apart from
 * the other axes.
 *
 * potentials.c finds a solution of the edges. With it, every longest path is a shortest path over costs that
 * are not negative, so search.c can use Dijkstra's algorithm, for axes.c and for questions.c. */
#ifndef INFER_DIFFERENCES_SYSTEM_H
#define INFER_DIFFERENCES_SYSTEM_H

#include "base/id_set.h"
#include "infer/differences/amount.h"

typedef enum { FORWARD, BACKWARD } direction;

/* In place of a node. */
#define ZERO NOT_FOUND

typedef struct {
  uint32_t end[2]; /* where it starts when it is followed in each direction: from, then to */
  uint32_t gap;    /* a position in `gaps` */
  uint32_t row;    /* the caller's name for it */
} edge;

typedef VEC(edge) edge_vec;

/* An edge as it is seen from one end. Those of one node lie together, so following them is quick. */
typedef struct {
  uint32_t beyond, gap;
  uint32_t number; /* a position in `edges` */
} arc;

typedef struct {
  edge_vec limits[2]; /* lower ones, which lead FORWARD from ZERO; upper ones, which lead BACKWARD from it */
  edge_vec windows;   /* requests for the bounds of their `to` */
} axis;

/* One cell of a list of rows. A list is the position of its first cell + 1, or 0. */
typedef struct {
  uint32_t row, rest;
} proof_link;

typedef enum { IN_CONFLICT, ENTAILED, LOWER_BOUND, UPPER_BOUND } outcome_kind;

typedef struct {
  outcome_kind kind;
  uint32_t row;
  uint32_t leader;   /* the node that names a conflict */
  amount amount;     /* a conflict's excess; the path from ZERO to the node, or from the node to ZERO */
  uint32_t proof[2]; /* lists */
} outcome;

/* Fill in the first part of a zeroed one. */
typedef struct {
  task *task;
  bool proves;
  uint32_t node_count;
  VEC(amount) gaps;
  edge_vec edges, questions; /* a question asks whether its edge follows from the others */
  VEC(axis) axes;

  VEC(outcome) outcomes;
  VEC(proof_link) links;
  size_t undecided; /* questions whose search was cut short */

  arena arena;
  struct {
    uint32_t *first, *end; /* by node */
    arc *arcs;
  } leaving[2];
  bool *dropped;  /* by edge: it lay on a positive cycle */
  bool *leads;    /* by node: it names a conflict */
  bool *answered; /* by question */
  amount *potentials;
  id_vec rows; /* of the conflict in hand */
} difference_system;

MUST_CHECK shacl_status system_solve(difference_system *system);
void system_free(difference_system *system);

/* Fails with SHACL_LIMIT. */
shacl_status fail_too_many_digits(task *task);

/* ---- For the stages ---- */

static inline amount gap_of(const difference_system *system, const edge *edge) {
  return system->gaps.items[edge->gap];
}

/* How much more room the potentials leave between two nodes than a gap demands. */
static inline amount slack_of(const difference_system *system, uint32_t from, uint32_t to, uint32_t gap) {
  const amount *at = system->potentials;
  return amount_subtract(amount_subtract(at[to], at[from]), system->gaps.items[gap]);
}

/* Puts a row before `*list`, if proofs are wanted. */
MUST_CHECK shacl_status system_link(difference_system *system, uint32_t row, uint32_t *list);
/* Reports `rows`, which are in reverse order, unless the node names a conflict already. */
MUST_CHECK shacl_status system_add_conflict(difference_system *system, uint32_t leader, amount excess);

typedef bool edge_test_fn(const difference_system *system, uint32_t from, uint32_t to, uint32_t gap);

typedef struct {
  uint32_t *of_node; /* no edge that passes leads to a lower number */
  uint32_t *nodes;   /* sorted by those numbers */
} components;

/* Of the edges that pass the test. */
MUST_CHECK shacl_status find_components(difference_system *system, edge_test_fn *passes, components *out);

/* Sets the potentials to a solution, dropping the edges of each positive cycle that stands in its way. */
MUST_CHECK shacl_status find_potentials(difference_system *system);

/* Longest paths from some seeds, in one direction. */
typedef struct {
  amount length;
  uint32_t via;   /* the last edge, or NOT_FOUND at a seed */
  uint32_t seed;  /* the caller's number for it */
  uint32_t proof; /* set once it is settled */
  enum { UNREACHED, REACHED, FINAL } state;
} path_end;

typedef struct {
  amount cost;
  uint64_t arrival; /* the first of equals goes first, which keeps paths short */
  uint32_t node;
} queued_node;

typedef struct {
  difference_system *system;
  direction direction;
  path_end *ends; /* by node */
  id_vec reached;
  VEC(queued_node) queue;
  /* Nodes that cost no more than the one in hand go next, so they need no place in the queue. */
  id_vec next;
  size_t next_taken;
  uint64_t arrivals;
  const uint32_t *ranks; /* for search_for: by node, numbers that never fall along an edge; or NULL */
} path_search;

/* Free it even if this fails. */
MUST_CHECK shacl_status search_init(path_search *search, difference_system *system, direction direction);
void search_free(path_search *search);
/* Takes time only for what was reached. */
void search_reset(path_search *search);
MUST_CHECK shacl_status search_add_seed(path_search *search, uint32_t node, amount length, uint32_t seed,
                                        uint32_t proof);
/* Settles all that the seeds reach. */
MUST_CHECK shacl_status search_all(path_search *search);

typedef enum { PATH_FOUND, NO_PATH, OUT_OF_STEPS } search_result;

/* Looks for a path that is at least as long as the edge, following at most `steps` edges. */
MUST_CHECK shacl_status search_for(path_search *search, const edge *wanted, uint64_t steps,
                                   search_result *result, uint32_t *proof);

typedef struct {
  search_result result;
  uint32_t meeting;    /* for PATH_FOUND: where the paths of the two searches join */
  direction exhausted; /* for NO_PATH: this search has settled every node that could lie on such a path */
} two_way_result;

/* The same from both ends at once. It takes the edges that it follows from `*steps`. */
MUST_CHECK shacl_status search_between(path_search searches[2], const uint32_t ends[2], amount length,
                                       uint64_t *steps, two_way_result *out);

/* Reports its conflicts and windows, and the questions that its bounds settle. */
MUST_CHECK shacl_status check_axis(const axis *axis, path_search searches[2]);
/* Those that paths of edges settle. */
MUST_CHECK shacl_status answer_questions(path_search searches[2]);

#endif
