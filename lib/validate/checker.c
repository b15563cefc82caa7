#include "validate/checker_state.h"

shacl_status checker_new(const run *run, task *task, dictionary *terms, checker **out) {
  const shacl_shapes *shapes = run->shapes;
  const size_t numbered =
      shapes->shapes.count + shapes->class_count + shapes->set_count + shapes->query_count;
  checker *made = *out = heap_zeroed(task->heap, 1, sizeof *made + numbered * sizeof(void *));
  if (!made) return SHACL_NO_MEMORY;
  *made = (checker){.run = run,
                    .task = task,
                    .heap = task->heap,
                    .terms = terms,
                    .graph = &run->store->triples,
                    .map = run->map,
                    .allowed = run->allowed,
                    .graph_size = UINT64_MAX,
                    .lasting.heap = task->heap,
                    .scratch.heap = task->heap,
                    .verdicts.pairs.width = 2};
  made->routes = (route **)(made + 1);
  made->classes = (class_members **)(made->routes + shapes->shapes.count);
  made->sets = (id_set **)(made->classes + shapes->class_count);
  made->pools = (execution_pool **)(made->sets + shapes->set_count);
  checker_refresh(made);
  /* Never given back, so that the first block stays. */
  return checker_scratch(made, 1) ? SHACL_OK : SHACL_NO_MEMORY;
}

static void clear_route(route *old) {
  path_walker_free(old->walker);
  path_selector_free(old->selector);
  *old = (route){0};
}

void checker_free(checker *checker) {
  if (!checker) return;
  for (size_t i = 0; i < checker->pools_made.count; ++i) {
    const execution_pool *pool = checker->pools_made.items[i];
    for (size_t k = 0; k < pool->all.count; ++k) execution_free(pool->all.items[k]);
  }
  execution_free(checker->search.execution);
  if (checker->has_session) session_close(&checker->session);
  for (size_t i = 0; i < checker->routes_made.count; ++i) clear_route(checker->routes_made.items[i]);
  for (size_t i = 0; i < checker->classes_made.count; ++i) {
    id_set_free(&checker->classes_made.items[i]->subclasses);
    heap_free(checker->classes_made.items[i]->instances);
  }
  for (size_t i = 0; i < checker->sets_made.count; ++i) id_set_free(checker->sets_made.items[i]);
  checker_free_caches(checker);
  verdicts_free(&checker->verdicts);
  function_cache_free(&checker->function_cache);
  function_cache_free(&checker->reading_cache);
  regex_matcher_free(&checker->matcher);
  id_set_free(&checker->work);
  arena_free(&checker->scratch);
  arena_free(&checker->lasting);
  heap_free(checker);
}

void checker_refresh(checker *checker) {
  if (checker->graph_size == checker->graph->size) return;
  checker->graph_size = checker->graph->size;
  ++checker->generation;
  checker->types = graph_table(checker->graph, RDF_TYPE);
  verdicts_forget(&checker->verdicts);
}

void checker_allow(checker *checker, unsigned levels) {
  if (checker->allowed != levels) checker->graph_size = UINT64_MAX;
  checker->allowed = levels;
  checker_refresh(checker);
}

shacl_status checker_session(checker *checker, session **out) {
  *out = &checker->session;
  if (checker->has_session) return SHACL_OK;
  checker->has_session = true;
  checker->session = (session){.task = checker->task,
                               .terms = checker->terms,
                               .map = checker->map,
                               .dataset = checker->run->dataset,
                               .now = checker->run->now,
                               .call = checker_call_function,
                               .call_context = checker,
                               .query_terms = &checker->run->shapes->store->terms,
                               .prefixes = &checker->run->shapes->store->prefixes,
                               .regex_options = regex_options_of(checker->run->shapes->flags)};
  return session_open(&checker->session);
}

static shacl_status make_route(checker *checker, const shape *shape) {
  route *made = checker->routes[shape->number];
  if (!made) {
    made = ARENA_NEW(&checker->lasting, route);
    if (!made) return SHACL_NO_MEMORY;
    TRY(ARENA_PUSH(&checker->lasting, &checker->routes_made, made));
    checker->routes[shape->number] = made;
  }
  clear_route(made);
  const term predicate = path_single_step(shape->path, &made->from);
  if (predicate) {
    made->table = graph_table(checker->graph, checker->map[predicate]);
    if (made->table) TRY(table_index(made->table, made->from));
  } else {
    TRY(path_walker_new(checker->task, checker->graph, shape->path, checker->map, SUBJECT, &made->walker));
    made->may_skip_listing = shape_may_skip_listing(shape, checker->allowed);
  }
  made->generation = checker->generation;
  return SHACL_OK;
}

static shacl_status take_step(checker *checker, const route *route, visit *visit) {
  const key_index *index = &route->table->by[route->from];
  const key_bucket *bucket = index_bucket(index, visit->focus);
  if (bucket->count == 0) return SHACL_OK;
  term *values = checker_scratch(checker, bucket->count);
  if (!values) return SHACL_NO_MEMORY;
  visit->values = values;
  visit->value_count = bucket->count;
  const side to = other_side(route->from);
  for (uint32_t row = bucket->newest, at = bucket->count;; row = index_older(index, row)) {
    values[--at] = table_row(route->table, row).end[to];
    if (at == 0) return SHACL_OK;
  }
}

/* The results of unlisted values come in the order of their ids, not nearest first. That shows only among
 * causes and where results are cut off, so there a walk goes further before it is given up. */
static uint32_t longest_walk(const visit *visit) {
  enum { LONG_WALK = 64, WHERE_ORDER_SHOWS = 512 };
  return visit->out && (visit->depth > 0 || visit->out->most < UINT32_MAX) ? WHERE_ORDER_SHOWS : LONG_WALK;
}

static shacl_status walk(checker *checker, const route *route, visit *visit) {
  enum { MOST_OPEN_SELECTIONS = 8 };
  id_set *reached = &checker->work;
  id_set_clear(reached);
  if (route->may_skip_listing && !route->is_selecting && checker->open_selections < MOST_OPEN_SELECTIONS) {
    bool is_short = false;
    TRY(path_walk_if_short(route->walker, visit->focus, longest_walk(visit), reached, &is_short));
    visit->is_unlisted = !is_short;
    if (!is_short) return SHACL_OK;
  } else {
    TRY(path_walk(route->walker, visit->focus, reached));
  }
  if (reached->count == 0) return SHACL_OK;
  term *values = checker_scratch(checker, reached->count);
  if (!values) return SHACL_NO_MEMORY;
  visit->values = memcpy(values, reached->items, reached->count * sizeof *values);
  visit->value_count = (uint32_t)reached->count;
  return SHACL_OK;
}

shacl_status checker_is_worth_remembering(checker *checker, term node, const shape *shape, bool *is) {
  enum { FEW_VALUES = 16 };
  *is = shape->worth_remembering;
  if (*is || !shape->path) return SHACL_OK;
  route *const *known = &checker->routes[shape->number];
  if (UNLIKELY(!*known || (*known)->generation != checker->generation)) TRY(make_route(checker, shape));
  *is = (*known)->table && index_bucket(&(*known)->table->by[(*known)->from], node)->count > FEW_VALUES;
  return SHACL_OK;
}

shacl_status checker_find_values(checker *checker, visit *visit) {
  const shape *shape = visit->shape;
  visit->values = &visit->focus;
  visit->value_count = shape->path ? 0 : 1;
  if (!shape->path) return SHACL_OK;
  if (UNLIKELY(shape->values || shape->default_value)) return checker_compute_values(checker, visit);
  route *const *known = &checker->routes[shape->number];
  if (UNLIKELY(!*known || (*known)->generation != checker->generation)) TRY(make_route(checker, shape));
  if ((*known)->table) return take_step(checker, *known, visit);
  return (*known)->walker ? walk(checker, *known, visit) : SHACL_OK;
}
