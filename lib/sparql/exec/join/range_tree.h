/* Finds the points that lie within a bound in each of several dimensions: the rows that may meet some
 * inequalities.
 *
 * A tree is a run of points. Its root is in the middle, and so is that of each half. Each node knows the best
 * position below it in each dimension, so a search skips the subtrees that miss a bound. With up to two
 * dimensions the points are sorted by the first, and each one found takes logarithmic time. With more, the
 * levels take turns among the dimensions, as in a k-d tree. */
#ifndef SPARQL_EXEC_JOIN_RANGE_TREE_H
#define SPARQL_EXEC_JOIN_RANGE_TREE_H

#include "base/task.h"
#include "sparql/exec/join/position.h"

typedef struct {
  bool descending; /* a point must be above the bound, not below it */
  bool is_strict;
} dimension;

/* What the trees of one join have in common. */
typedef struct {
  task *task;
  const dictionary *terms;
  const dimension *dimensions;
  size_t width;
  bool stays_sorted; /* by the first dimension, however many there are */
} range_space;

/* Trees, one after another. All zero is none. */
typedef struct {
  id_vec rows;
  VEC(position) points, best; /* `width` of each for a row */
} range_forest;

/* Where a term stands as a point's coordinate, and as a bound. */
position dimension_point(const range_space *space, size_t index, term id);
position dimension_bound(const range_space *space, size_t index, term id);
/* Whether `left` would be found before `right`. */
bool dimension_precedes(const range_space *space, size_t index, const position *left, const position *right);

/* `coordinates` has a term for each dimension. */
MUST_CHECK shacl_status range_forest_add(range_forest *forest, const range_space *space, uint32_t row,
                                         const term *coordinates);
/* Makes a tree of the points from `first` on. Points that tie keep their order. */
MUST_CHECK shacl_status range_forest_plant(range_forest *forest, const range_space *space, uint32_t first);
void range_forest_clear(range_forest *forest);
void range_forest_free(range_forest *forest);

typedef struct {
  uint32_t first, end;
} subtree;

/* Start one with `depth` 0 and the whole tree as `next`. The bounds may be tightened while it runs. */
typedef struct {
  const range_forest *forest;
  const range_space *space;
  position *bounds; /* by dimension */
  subtree next;
  size_t depth;
  subtree waiting[32]; /* those whose first half is being searched */
} range_search;

bool range_search_next(range_search *search, uint32_t *row);

#endif
