/* The components that compare the values with those of another path from the focus node. */
#include "validate/constraints/components.h"

static shacl_status find_walker(checker *checker, const constraint *constraint, path_walker **out) {
  constraint_cache *cache = NULL;
  TRY(checker_cache(checker, constraint->cache, &cache));
  if (!cache->walker)
    TRY(path_walker_new(checker->task, checker->graph, constraint->path, checker->map, SUBJECT,
                        &cache->walker));
  *out = cache->walker;
  return SHACL_OK;
}

/* Into checker->others. */
static shacl_status list_others(checker *checker, term focus, const constraint *constraint) {
  id_set_clear(&checker->others);
  if (constraint->path->kind != PATH_PREDICATE) {
    path_walker *walker = NULL;
    TRY(find_walker(checker, constraint, &walker));
    return path_walk(walker, focus, &checker->others);
  }
  triple_cursor cursor;
  TRY(graph_match(checker->graph, focus, checker->map[constraint->path->predicate], NO_TERM, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    TRY(task_tick(checker->task));
    TRY(id_set_add(checker->heap, &checker->others, found.object));
  }
  return SHACL_OK;
}

static shacl_status judge_shared(checker *checker, const visit *visit, const constraint *constraint,
                                 term value, bool is_shared) {
  if (is_shared != (constraint->kind == CONSTRAINT_DISJOINT)) return task_tick(checker->task);
  return visit_fault(checker, visit, (finding){.constraint = constraint, .value = value});
}

/* It walks no further than it takes to meet each value. */
static shacl_status check_shared_by_walking(checker *checker, const visit *visit,
                                            const constraint *constraint) {
  path_walker *walker = NULL;
  id_set *others = &checker->others;
  id_set_clear(others);
  TRY(find_walker(checker, constraint, &walker));
  TRY(path_walk_begin(walker, visit->focus, others));
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    const term value = visit->values[i];
    while (!id_set_has(others, value) && !path_walk_is_over(walker)) TRY(path_walk_step(walker, others));
    TRY(judge_shared(checker, visit, constraint, value, id_set_has(others, value)));
  }
  return SHACL_OK;
}

/* A fault for each value that the other path has too, or for each that it lacks. */
shacl_status check_shared_values(checker *checker, const visit *visit, const constraint *constraint) {
  if (visit->value_count == 0) return SHACL_OK;
  if (constraint->path->kind != PATH_PREDICATE) return check_shared_by_walking(checker, visit, constraint);
  const table *others = graph_table(checker->graph, checker->map[constraint->path->predicate]);
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    uint32_t row = 0;
    if (others) TRY(table_find(others, (pair){{visit->focus, visit->values[i]}}, &row));
    TRY(judge_shared(checker, visit, constraint, visit->values[i], row != 0));
  }
  return SHACL_OK;
}

shacl_status check_equals(checker *checker, const visit *visit, const constraint *constraint) {
  const id_set *others = &checker->others;
  TRY(list_others(checker, visit->focus, constraint));
  id_set *own = &checker->work;
  id_set_clear(own);
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    TRY(judge_shared(checker, visit, constraint, visit->values[i], id_set_has(others, visit->values[i])));
    TRY(id_set_add(checker->heap, own, visit->values[i]));
  }
  for (size_t i = 0; i < others->count; ++i) {
    const term other = others->items[i];
    if (!id_set_has(own, other))
      TRY(visit_fault(checker, visit, (finding){.constraint = constraint, .value = other, .other = other}));
  }
  return SHACL_OK;
}

shacl_status check_less_than(checker *checker, const visit *visit, const constraint *constraint) {
  if (visit->value_count == 0) return SHACL_OK;
  TRY(list_others(checker, visit->focus, constraint));
  return check_values_below(checker, visit, constraint, checker->others.items, checker->others.count);
}
