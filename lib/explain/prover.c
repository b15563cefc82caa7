#include "explain/prover.h"

#include "rdf/paths/witness.h"

static shacl_status open_run(prover *prover, const shacl_shapes *shapes, const store *facts, int64_t now) {
  task *task = prover->task;
  heap *own = task->heap;
  const size_t limit = own->limit;
  const shacl_status status = run_begin(&prover->run, task, shapes, facts);
  /* The run takes the task over, but a proof outlives it. */
  task->heap = own;
  own->limit = limit;
  TRY(status);
  prover->run.now = now;
  if (prover->era) {
    store *layer = prover->run.store;
    graph_free(&layer->triples);
    TRY(graph_init(&layer->triples, &layer->heap, prover->era));
  }
  TRY(checker_new(&prover->run, task, &prover->run.store->terms, &prover->checker));
  TRY(checker_session(prover->checker, &prover->session));
  prover->session->wants_whole_rows = true;
  return SHACL_OK;
}

shacl_status prover_new(task *task, const shacl_shapes *shapes, const store *facts, const graph *era,
                        int64_t now, prover **out) {
  prover *prover = HEAP_NEW(task->heap, struct prover);
  *out = NULL;
  if (!prover) return SHACL_NO_MEMORY;
  *prover = (struct prover){
      .task = task, .era = era, .verdicts.width = 2, .scratch.heap = task->heap, .words.heap = task->heap};
  const shacl_status status = open_run(prover, shapes, facts, now);
  if (status == SHACL_OK) {
    *out = prover;
  } else {
    prover_free(prover);
  }
  return status;
}

void prover_free(prover *prover) {
  if (!prover) return;
  for (size_t i = 0; i < prover->executions.count; ++i) execution_free(prover->executions.items[i]);
  VEC_FREE(&prover->executions);
  id_map_free(&prover->execution_of);
  checker_free(prover->checker);
  run_end(&prover->run);
  VEC_FREE(&prover->premises);
  row_set_free(&prover->verdicts);
  arena_free(&prover->scratch);
  text_free(&prover->words);
  heap_free(prover);
}

void prover_begin_step(prover *prover, stamp horizon) {
  prover->horizon = horizon;
  prover->session->horizon = horizon < prover->run.store->triples.now ? horizon : 0;
  prover->premises.count = 0;
  prover->denies_a_fact = false;
  prover->depth = 0;
  row_set_clear(&prover->verdicts);
  arena_rewind(&prover->scratch, (arena_mark){0});
}

shacl_status prover_execution(prover *prover, const shape_query *query, execution **out) {
  heap *heap = prover->task->heap;
  uint32_t position = id_map_get(&prover->execution_of, query->number);
  if (position == NOT_FOUND) {
    position = (uint32_t)prover->executions.count;
    TRY(VEC_PUSH(heap, &prover->executions, NULL));
    TRY(execution_new(prover->session, query->query, &prover->executions.items[position]));
    TRY(id_map_put(heap, &prover->execution_of, query->number, position));
  }
  *out = prover->executions.items[position];
  return SHACL_OK;
}

shacl_status is_marked(const shacl_shapes *shapes, term topic, term mark, bool *is) {
  *is = false;
  return topic ? graph_has(&shapes->store->triples, topic, RDF_TYPE, mark, is) : SHACL_OK;
}

shacl_status find_helper_in_path(const shacl_shapes *shapes, const path *path, bool *has) {
  if (!*has && path->kind == PATH_PREDICATE) return is_marked(shapes, path->predicate, LIBSHACL_HELPER, has);
  for (size_t i = 0; i < path->parts.count; ++i) TRY(find_helper_in_path(shapes, path->parts.items[i], has));
  return SHACL_OK;
}

shacl_status cite_triple(prover *prover, triple pattern, bool *found) {
  triple_cursor cursor;
  TRY(graph_match_in(&prover->run.store->triples, pattern, (window){0, prover->horizon}, &cursor));
  triple oldest = {0};
  for (triple match; cursor_next(&cursor, &match);) oldest = match;
  if (found) *found = oldest.predicate != NO_TERM;
  return oldest.predicate ? VEC_PUSH(prover->task->heap, &prover->premises, (premise){oldest}) : SHACL_OK;
}

shacl_status cite_absence(prover *prover, bool is_helper) {
  TRY(text_status(&prover->words));
  const char *pattern = arena_text(&prover->scratch, text_string(&prover->words), prover->words.length);
  text_truncate(&prover->words, 0);
  return pattern ? VEC_PUSH(prover->task->heap, &prover->premises,
                            (premise){.absent = pattern, .is_helper = is_helper})
                 : SHACL_NO_MEMORY;
}

shacl_status cite_route(prover *prover, term start, const path *path, term end, bool *found) {
  if (path->kind == PATH_PREDICATE)
    return cite_triple(prover, (triple){start, prover->run.map[path->predicate], end}, found);
  const route_request request = {
      &prover->run.store->triples, prover->horizon, path, prover->run.map, start, end};
  triple_vec route = {0};
  bool leads = false;
  shacl_status status = route_find(prover->task, &request, &route, &leads);
  for (size_t i = 0; status == SHACL_OK && i < route.count; ++i)
    status = VEC_PUSH(prover->task->heap, &prover->premises, (premise){route.items[i]});
  VEC_FREE(&route);
  if (found) *found = leads;
  return status;
}
