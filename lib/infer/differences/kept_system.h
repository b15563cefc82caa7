/* A system without conflicts or windows, kept solved while its edges and questions come and go.
 *
 * The limits are edges too, from or to a node that stands for ZERO. Each axis has potentials of its own, and
 * while it is in hand the limits of the others count as dropped.
 *
 * Invariant: the potentials of each axis satisfy its limits and all edges that are not dropped. So an edge
 * that goes costs nothing. One that comes moves the nodes on whichever side of it has fewer in the way
 * (Cotton and Maler, 2006), and only a question that the potentials satisfy can need a search.
 *
 * What goes leaves its place empty, so a system wears out, and is then solved anew. */
#ifndef INFER_DIFFERENCES_KEPT_SYSTEM_H
#define INFER_DIFFERENCES_KEPT_SYSTEM_H

#include "infer/differences/rows.h"

/* Each costs a potential for every node. */
enum { MOST_KEPT_AXES = 4 };

typedef enum { NOT_ENTAILED, IS_ENTAILED, WITHDRAWN } answer_kind;

typedef struct {
  uint32_t edge, axis;
} kept_limit;

/* The arcs of a node lie from `first` to `end`, and may grow to `room` before they must move. */
typedef struct {
  id_vec first, end, room;
  VEC(arc) arcs;
} arc_lists;

/* The rows' system points into the arrays here. */
typedef struct {
  difference_rows rows;
  uint32_t zero;
  arc_lists leaving[2];
  VEC(kept_limit) limits;
  VEC(amount) potentials[MOST_KEPT_AXES];
  VEC(bool) dropped;
  VEC(bool) supports;   /* by edge: it may lie on the path that entails a question */
  VEC(uint8_t) answers; /* by question: an answer_kind */
  path_search searches[2];
  size_t search_room; /* in nodes */
  size_t wear;        /* the edges and questions that have come or gone */

  /* Since the questions were last answered. */
  bool has_gained, has_lost_support;
  size_t first_new_question;
  uint64_t steps_left;
} kept_system;

/* kept_system.c */

/* The rows are solved, and the rest is zero. Unless `*can_keep` is set, it may only be freed. */
MUST_CHECK shacl_status kept_system_start(kept_system *kept, bool *can_keep);
void kept_system_free(kept_system *kept);

/* A pair is the terms of ?from and ?to, the lower first. That of a limit has NO_TERM. */
enum { PAIR_WIDTH = 2 };

typedef shacl_status pair_fn(void *context, term one, term other);
/* Visits the ends of each edge and question that one of the nodes has, or has had. */
MUST_CHECK shacl_status kept_system_list_pairs(const kept_system *kept, const id_set *nodes, pair_fn *visit,
                                               void *context);

/* Drops the edges and questions of these pairs. The rows may then take those that the pairs have now. */
MUST_CHECK shacl_status kept_system_drop(kept_system *kept, const row_set *pairs);

typedef enum {
  IS_SOLVED,     /* the outcomes of the rows' system are up to date */
  HAS_CONFLICT,  /* it is of use again once the same pairs have been dropped */
  MUST_START_NEW /* it may only be freed */
} kept_state;

/* Adds what the rows have taken. */
MUST_CHECK shacl_status kept_system_update(kept_system *kept, kept_state *out);

/* kept_solution.c */

static inline size_t kept_axis_count(const kept_system *kept) {
  return kept->rows.system.axes.count > 0 ? kept->rows.system.axes.count : 1;
}

/* Makes the potentials of each axis, which satisfy the other edges, satisfy its limits too. */
MUST_CHECK shacl_status kept_meet_limits(kept_system *kept);
/* The edges from `first_new` on have yet to be satisfied. */
MUST_CHECK shacl_status kept_solve(kept_system *kept, uint32_t first_new, kept_state *out);

#endif
