/* Runs the shapes' queries, and the functions that they call. */
#include "sparql/algebra/lateral.h"
#include "validate/checker_state.h"
#include "validate/constraints/expression_failure.h"
#include "validate/constraints/host_call.h"

static shacl_status borrow_execution(checker *checker, const shape_query *query, execution **out) {
  execution_pool *pool = checker->pools[query->number];
  if (!pool) {
    pool = ARENA_NEW(&checker->lasting, execution_pool);
    if (!pool) return SHACL_NO_MEMORY;
    TRY(ARENA_PUSH(&checker->lasting, &checker->pools_made, pool));
    checker->pools[query->number] = pool;
  }
  if (pool->busy == pool->all.count) {
    session *session = NULL;
    TRY(checker_session(checker, &session));
    TRY(ARENA_PUSH(&checker->lasting, &pool->all, NULL));
    TRY(execution_new(session, query->query, &pool->all.items[pool->busy]));
  }
  *out = pool->all.items[pool->busy++];
  return SHACL_OK;
}

shacl_status checker_run_query(checker *checker, const shape_query *query, const term *arguments,
                               solution_fn *take, void *context) {
  execution *execution = NULL;
  TRY(borrow_execution(checker, query, &execution));
  const shacl_status status = execution_run(execution, arguments, take, context);
  --checker->pools[query->number]->busy;
  return status;
}

term *checker_arguments(checker *checker, const shape_query *query, const term *compiled) {
  const size_t count = query->query->prebound.count;
  term *arguments = checker_scratch(checker, count);
  for (size_t i = 0; arguments && i < count; ++i) arguments[i] = checker->map[compiled[i]];
  return arguments;
}

static shacl_status boolean_term(checker *checker, bool truth, term *out) {
  if (!checker->booleans[truth])
    TRY(dictionary_literal(checker->terms, span_of(truth ? "true" : "false"), XSD_BOOLEAN,
                           &checker->booleans[truth]));
  *out = checker->booleans[truth];
  return SHACL_OK;
}

typedef struct {
  slot wanted; /* NO_SLOT for an ASK */
  bool found;
  term value;
} first_solution;

static shacl_status take_first(void *context, const term *row) {
  first_solution *first = context;
  first->found = true;
  if (first->wanted != NO_SLOT) first->value = row[first->wanted];
  return STATUS_STOP;
}

static shacl_status call_sparql(checker *checker, const function *function, const term *given, size_t count,
                                term *result) {
  const shape_query *body = function->body;
  const size_t parameters = body->query->prebound.count - 1;
  term *arguments = checker_scratch(checker, parameters + 1);
  if (!arguments) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < parameters; ++i) {
    arguments[i] = i < count ? given[i] : NO_TERM;
    if (!arguments[i] && !function->optional[i]) return SHACL_OK;
  }
  arguments[parameters] = LIBSHACL_SHAPES_GRAPH;
  const bool asks = body->query->form == QUERY_ASK;
  first_solution first = {asks ? NO_SLOT : body->result};
  TRY(checker_run_query(checker, body, arguments, take_first, &first));
  *result = first.value;
  return asks ? boolean_term(checker, first.found, result) : SHACL_OK;
}

/* NULL while queries see something else than the whole graph, as they do for a proof. */
static function_cache *reading_cache(checker *checker) {
  if (checker->session.horizon != 0 || checker->session.dataset.default_graph != checker->graph) return NULL;
  if (checker->size_when_read != checker->graph->size) function_cache_clear(&checker->reading_cache);
  checker->size_when_read = checker->graph->size;
  return &checker->reading_cache;
}

static const cached_call *recall(checker *checker, const function *function, const term *given,
                                 size_t count) {
  const cached_call *known = function_cache_find(&checker->function_cache, function, given, count);
  if (known || checker->reading_cache.outcomes.count == 0 || !reading_cache(checker)) return known;
  known = function_cache_find(&checker->reading_cache, function, given, count);
  checker->reading_calls += known != NULL;
  return known;
}

static shacl_status call_and_remember(checker *checker, const function *function, const term *given,
                                      size_t count, term *result) {
  /* What is soon forgotten must have been costly to be worth keeping. */
  enum { LEAST_READING_TICKS = 32 };
  const uint64_t reading_before = checker->reading_calls, unrepeatable_before = checker->unrepeatable_calls;
  const uint64_t ticks_before = checker_ticks(checker);
  checker->reading_calls += !checker->graph_is_final && !function_is_self_contained(function);
  checker->unrepeatable_calls += function->signature.impure;
  checker->deepest_call = checker->call_depth;
  TRY(call_sparql(checker, function, given, count, result));
  if (checker->unrepeatable_calls != unrepeatable_before) return SHACL_OK;
  function_cache *cache = &checker->function_cache;
  if (checker->reading_calls != reading_before)
    cache = checker_ticks(checker) - ticks_before < LEAST_READING_TICKS ? NULL : reading_cache(checker);
  const cached_call outcome = {*result, (uint32_t)(checker->deepest_call - checker->call_depth)};
  return cache ? function_cache_add(checker->heap, cache, function, given, count, outcome) : SHACL_OK;
}

static shacl_status call_or_recall(checker *checker, const function *function, const term *given,
                                   size_t count, term *result) {
  const uint64_t deepest_before = checker->deepest_call;
  const cached_call *known = recall(checker, function, given, count);
  if (known && checker->call_depth + known->height <= checker->task->limits[SHACL_MAX_NESTING]) {
    *result = known->result;
    checker->deepest_call = checker->call_depth + known->height;
  } else {
    TRY(call_and_remember(checker, function, given, count, result));
  }
  if (checker->deepest_call < deepest_before) checker->deepest_call = deepest_before;
  return SHACL_OK;
}

static shacl_status call_host(checker *checker, const function *function, const term *given, size_t count,
                              term *result) {
  shacl_term *views = arena_alloc(&checker->scratch, count, sizeof *views);
  if (!views) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < count; ++i) views[i] = term_view(checker->terms, given[i]);
  shacl_call call = {checker->task, checker->terms,
                     term_text(&checker->run->shapes->store->terms, function->iri).bytes};
  function->host(function->host_user, &call, views, count);
  *result = call.result;
  return call.status == SHACL_OK ? task_poll(checker->task) : call.status;
}

static shacl_status call_conforms(checker *checker, const function *function, term node, term *result) {
  if (!node) return SHACL_OK;
  bool conforms = false;
  /* A check cannot be left halfway, so a failure in it ends the run. */
  const uint32_t catching = checker->session.catching;
  checker->session.catching = 0;
  const shacl_status status = checker_conforms(checker, node, function->shape, &conforms);
  checker->session.catching = catching;
  TRY(status);
  return boolean_term(checker, conforms, result);
}

static shacl_status fail_too_deep(const checker *checker, const function *function) {
  const shacl_shapes *shapes = checker->run->shapes;
  const term culprit = function->kind == FUNCTION_CONFORMS ? function->shape->node : function->iri;
  text name = {.heap = checker->heap};
  shapes_spell_node(&name, shapes, culprit);
  task *task = checker->task;
  shacl_status status = checker->call_depth >= task->limits[SHACL_MAX_NESTING]
                            ? task_fail_limit(task, SHACL_MAX_NESTING)
                            : task_fail(task, SHACL_LIMIT, "the limit of the thread's stack was reached");
  status =
      task_locate_failure(task, status, shapes_place_of(shapes, culprit), "calling %s", text_string(&name));
  text_free(&name);
  return status;
}

shacl_status checker_call_function(void *context, const sparql_function *signature, const term *arguments,
                                   size_t count, term *result) {
  checker *checker = context;
  const function *called = (const function *)signature;
  *result = NO_TERM;
  if (called->kind == FUNCTION_FAIL)
    return checker->session.catching > 0 ? STATUS_FAILURE
                                         : fail_expression(checker, called, arguments, count);
  if (checker->call_depth >= checker->task->limits[SHACL_MAX_NESTING] || stack_is_low(&checker->stack))
    return fail_too_deep(checker, called);
  const arena_mark mark = arena_save(&checker->scratch);
  ++checker->call_depth;
  shacl_status status = SHACL_OK;
  checker->unrepeatable_calls += called->kind != FUNCTION_SPARQL;
  switch (called->kind) {
  case FUNCTION_SPARQL: status = call_or_recall(checker, called, arguments, count, result); break;
  case FUNCTION_FAIL: break;
  case FUNCTION_HOST: status = call_host(checker, called, arguments, count, result); break;
  case FUNCTION_CONFORMS: status = call_conforms(checker, called, arguments[0], result); break;
  }
  --checker->call_depth;
  checker_rewind(checker, mark);
  return status;
}
