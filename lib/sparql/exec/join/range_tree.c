#include "sparql/exec/join/range_tree.h"

#include "base/sort.h"

#include <math.h>

position dimension_point(const range_space *space, size_t index, term id) {
  const dimension along = space->dimensions[index];
  return position_of(space->terms, id, along.descending ? HIGH_END : LOW_END, along.is_strict);
}

position dimension_bound(const range_space *space, size_t index, term id) {
  const dimension along = space->dimensions[index];
  return position_of(space->terms, id, along.descending ? LOW_END : HIGH_END, along.is_strict);
}

static int compare_along(const range_space *space, size_t index, const position *left,
                         const position *right) {
  return space->dimensions[index].descending ? position_compare(space->terms, right, left)
                                             : position_compare(space->terms, left, right);
}

bool dimension_precedes(const range_space *space, size_t index, const position *left, const position *right) {
  return compare_along(space, index, left, right) < 0;
}

shacl_status range_forest_add(range_forest *forest, const range_space *space, uint32_t row,
                              const term *coordinates) {
  heap *heap = space->task->heap;
  if (forest->rows.count == UINT32_MAX) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < space->width; ++i)
    TRY(VEC_PUSH(heap, &forest->points, dimension_point(space, i, coordinates[i])));
  TRY(VEC_PUSH(heap, &forest->rows, row));
  return task_tick(space->task);
}

static uint32_t root_of(subtree tree) {
  return tree.first + (tree.end - tree.first) / 2;
}

typedef struct {
  const range_space *space;
  const position *points;
  size_t dimension;
} sorting;

static int compare_points(void *context, uint32_t left, uint32_t right) {
  const sorting *by = context;
  const position *points = by->points + by->dimension;
  return compare_along(by->space, by->dimension, &points[left * by->space->width],
                       &points[right * by->space->width]);
}

static shacl_status arrange(sorting by, uint32_t *order, uint32_t count) {
  enum { LEAF_POINTS = 4 };
  const range_space *space = by.space;
  TRY(task_tick(space->task));
  TRY(sort_ids(space->task->heap, order, count, compare_points, &by));
  if (space->width <= 2 || space->stays_sorted || count <= LEAF_POINTS) return SHACL_OK;
  by.dimension = (by.dimension + 1) % space->width;
  TRY(arrange(by, order, count / 2));
  return arrange(by, order + count / 2 + 1, count - count / 2 - 1);
}

static const position *find_best(range_forest *forest, const range_space *space, subtree tree) {
  if (tree.first == tree.end) return NULL;
  const uint32_t root = root_of(tree);
  position *best = &forest->best.items[root * space->width];
  const position *halves[] = {find_best(forest, space, (subtree){tree.first, root}),
                              find_best(forest, space, (subtree){root + 1, tree.end})};
  for (size_t i = 0; i < space->width; ++i) {
    best[i] = forest->points.items[root * space->width + i];
    for (size_t half = 0; half < 2; ++half) {
      if (halves[half] && dimension_precedes(space, i, &halves[half][i], &best[i])) best[i] = halves[half][i];
    }
  }
  return best;
}

/* `order` has room for twice the points. `best` serves as scratch until it is filled. */
static shacl_status sort_points(range_forest *forest, const range_space *space, subtree tree,
                                uint32_t *order) {
  const uint32_t count = tree.end - tree.first;
  const size_t size = space->width * sizeof(position);
  position *points = &forest->points.items[tree.first * space->width];
  position *unsorted = memcpy(&forest->best.items[tree.first * space->width], points, count * size);
  const uint32_t *rows = memcpy(order + count, &forest->rows.items[tree.first], count * sizeof *order);
  for (uint32_t i = 0; i < count; ++i) order[i] = i;
  TRY(arrange((sorting){space, unsorted}, order, count));
  for (uint32_t i = 0; i < count; ++i) {
    memcpy(&points[i * space->width], &unsorted[order[i] * space->width], size);
    forest->rows.items[tree.first + i] = rows[order[i]];
  }
  return SHACL_OK;
}

shacl_status range_forest_plant(range_forest *forest, const range_space *space, uint32_t first) {
  heap *heap = space->task->heap;
  const subtree tree = {first, (uint32_t)forest->rows.count};
  TRY(VEC_RESERVE(heap, &forest->best, forest->points.count));
  forest->best.count = forest->points.count;
  uint32_t *order = heap_alloc(heap, tree.end - tree.first, 2 * sizeof *order);
  if (!order) return SHACL_NO_MEMORY;
  const shacl_status status = sort_points(forest, space, tree, order);
  heap_free(order);
  if (status == SHACL_OK) find_best(forest, space, tree);
  return status;
}

void range_forest_clear(range_forest *forest) {
  forest->rows.count = forest->points.count = forest->best.count = 0;
}

void range_forest_free(range_forest *forest) {
  VEC_FREE(&forest->rows);
  VEC_FREE(&forest->points);
  VEC_FREE(&forest->best);
}

/* An infinity may stand for a term that has no place, so it ties with nothing. */
static bool is_within(const range_search *search, const position *positions, uint32_t node) {
  const range_space *space = search->space;
  const position *point = &positions[node * space->width];
  for (size_t i = 0; i < space->width; ++i) {
    const int order = compare_along(space, i, &point[i], &search->bounds[i]);
    if (order > 0 || (order == 0 && space->dimensions[i].is_strict && isfinite(point[i].number)))
      return false;
  }
  return true;
}

bool range_search_next(range_search *search, uint32_t *row) {
  const range_forest *forest = search->forest;
  subtree *next = &search->next;
  for (;;) {
    while (next->first < next->end && is_within(search, forest->best.items, root_of(*next))) {
      search->waiting[search->depth++] = *next;
      next->end = root_of(*next);
    }
    if (search->depth == 0) return false;
    *next = search->waiting[--search->depth];
    const uint32_t root = root_of(*next);
    next->first = root + 1;
    *row = forest->rows.items[root];
    if (is_within(search, forest->points.items, root)) return true;
  }
}
