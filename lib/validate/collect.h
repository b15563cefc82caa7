/* Lists all that is wrong with a focus node, where a verdict would stop at the first fault. */
#ifndef VALIDATE_COLLECT_H
#define VALIDATE_COLLECT_H

#include "validate/results/finding_cache.h"

/* A shape to visit later, or a assumption to retract once all above it are done. */
typedef struct {
  const shape *shape, *named_shape;
  term node;
  bool retracts;
  assumption before;
} deferred_visit;

/* Fill in the first part of a zeroed one. */
typedef struct {
  checker *checker;
  findings *out;
  const shape *targeted;
  const id_set *focus_nodes, *doubted_terms; /* as in a focus_group */
  bool leaves_queries; /* those for which shape_shares_focus and constraint_runs_at_once hold */

  VEC(deferred_visit) deferred;
  row_set listed[MAX_DETAIL_DEPTH + 1]; /* by depth: the pairs that deferred visits have led to */
  finding_cache cache;
  uint64_t values_seen;
} collector;

void collector_free(collector *collector);

/* STATUS_STOP once the findings suffice. */
MUST_CHECK shacl_status collect_focus_node(collector *collector, term node);

/* Whether a property shape of `targeted` has the same focus nodes, and its constraints the same results
 * wherever they are run from. */
static inline bool shape_shares_focus(const shape *targeted, const shape *property) {
  return !targeted->path && targeted->nesting == NESTING_SHALLOW && property->path;
}

static inline const shape *nearest_named_shape(const shacl_shapes *shapes, const shape *outer,
                                               const shape *inner) {
  return term_kind_of(&shapes->store->terms, inner->node) == TERM_IRI ? inner : outer;
}

#endif
