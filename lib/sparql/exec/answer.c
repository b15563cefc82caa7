#include "sparql/exec/answer.h"

#include "rdf/store/import.h"
#include "sparql/functions/builtin.h"

typedef struct {
  session session;
  const query *query;
  shacl_answer *answer;
  store *built;

  graph merged; /* of several FROM, or empty */
  graph_set from_named;
  triple_vec made;
  id_set described;
} answering;

static term constant_of(const query *query, slot position) {
  return query->slots.items[position].constant;
}

/* An empty graph in the place of one that was never loaded would give a wrong answer in silence. */
static shacl_status find_named(answering *run, slot name, named_graph *out) {
  const store *store = run->answer->store;
  const term wanted = constant_of(run->query, name);
  *out = (named_graph){wanted, (graph *)dataset_find(&run->session.dataset, wanted)};
  if (out->triples) return SHACL_OK;
  (void)task_fail(
      run->session.task, SHACL_UNSUPPORTED,
      "FROM <%s> names no graph that is loaded, and libshacl fetches none: load it as a named graph",
      term_text(&store->terms, wanted).bytes);
  return SHACL_UNSUPPORTED;
}

static shacl_status merge_into_default(answering *run, const graph *part) {
  triple_cursor cursor;
  TRY(graph_match(part, NO_TERM, NO_TERM, NO_TERM, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    TRY(task_tick(run->session.task));
    TRY(graph_add(&run->merged, found, 0));
  }
  return SHACL_OK;
}

static shacl_status choose_dataset(answering *run) {
  const query *query = run->query;
  const store *store = run->answer->store;
  dataset *chosen = &run->session.dataset;
  *chosen = (dataset){&store->triples};
  if (query->reads_named_graphs || query->from.count > 0 || query->from_named.count > 0)
    TRY(store_named_graphs(run->session.task, store, &chosen->named));
  if (query->from.count == 0 && query->from_named.count == 0) return SHACL_OK;

  named_graph found = {0};
  run->merged.now = 1;
  for (size_t i = 0; i < query->from.count; ++i) {
    TRY(find_named(run, query->from.items[i], &found));
    if (query->from.count > 1) TRY(merge_into_default(run, found.triples));
  }
  const graph *default_graph = query->from.count == 1 ? found.triples : &run->merged;
  for (size_t i = 0; i < query->from_named.count; ++i) {
    TRY(find_named(run, query->from_named.items[i], &found));
    TRY(graph_set_add(run->session.task->heap, &run->from_named, found));
  }
  *chosen = (dataset){default_graph, &run->from_named};
  return SHACL_OK;
}

static shacl_status keep_row(void *context, const term *row) {
  answering *run = context;
  const slot_vec *projection = &run->query->selection->projection;
  for (size_t i = 0; i < projection->count; ++i) {
    TRY(VEC_PUSH(run->session.task->heap, &run->answer->cells, row[projection->items[i]]));
  }
  ++run->answer->row_count;
  return SHACL_OK;
}

static shacl_status select_rows(answering *run, execution *execution) {
  const slot_vec *projection = &run->query->selection->projection;
  for (size_t i = 0; i < projection->count; ++i) {
    TRY(ARENA_PUSH(&run->answer->store->strings, &run->answer->columns,
                   run->query->slots.items[projection->items[i]].name));
  }
  return execution_run(execution, NULL, keep_row, run);
}

/* The graph has a dictionary of its own, so that it can outlive the data and stays small. */
static shacl_status build_triple(answering *run, triple made) {
  store *built = run->built;
  TRY(task_tick(run->session.task));
  TRY(store_import_triple(built, run->session.terms, made));
  task *task = run->session.task;
  const bool fits = store_memory(built) + store_memory(run->answer->store) <= task->limits[SHACL_MAX_MEMORY];
  return fits ? SHACL_OK : task_fail_limit(task, SHACL_MAX_MEMORY);
}

static shacl_status construct_from_row(void *context, const term *row) {
  answering *run = context;
  run->made.count = 0;
  task *task = run->session.task;
  TRY(explain_nesting_limit(task,
                            query_instantiate(run->query, row, run->session.terms, task->heap, &run->made)));
  for (size_t i = 0; i < run->made.count; ++i) TRY(build_triple(run, run->made.items[i]));
  return SHACL_OK;
}

static shacl_status note_described(answering *run, term node) {
  return node == NO_TERM ? SHACL_OK : id_set_add(run->session.task->heap, &run->described, node);
}

static shacl_status describe_from_row(void *context, const term *row) {
  answering *run = context;
  for (size_t i = 0; i < run->query->described.count; ++i)
    TRY(note_described(run, row[run->query->described.items[i]]));
  return SHACL_OK;
}

/* A description holds a node's own triples, and the descriptions of the blank nodes among their objects. */
static shacl_status describe(answering *run, execution *execution) {
  for (size_t i = 0; i < run->query->described.count; ++i) {
    TRY(note_described(run, constant_of(run->query, run->query->described.items[i])));
  }
  TRY(execution_run(execution, NULL, describe_from_row, run));
  for (size_t i = 0; i < run->described.count; ++i) {
    triple_cursor cursor;
    TRY(graph_match(run->session.dataset.default_graph, run->described.items[i], NO_TERM, NO_TERM, &cursor));
    run->made.count = 0;
    for (triple found; cursor_next(&cursor, &found);)
      TRY(VEC_PUSH(run->session.task->heap, &run->made, found));
    while (run->made.count > 0) { /* oldest first */
      const triple found = run->made.items[--run->made.count];
      TRY(build_triple(run, found));
      if (term_kind_of(run->session.terms, found.object) == TERM_BLANK)
        TRY(note_described(run, found.object));
    }
  }
  return SHACL_OK;
}

static shacl_status run_form(answering *run, execution *execution) {
  switch (run->query->form) {
  case QUERY_SELECT: return select_rows(run, execution);
  case QUERY_ASK: return execution_ask(execution, NULL, &run->answer->boolean);
  case QUERY_CONSTRUCT: return execution_run(execution, NULL, construct_from_row, run);
  default: return describe(run, execution);
  }
}

shacl_status answer_query(task *task, const query *query, const session *functions,
                          regex_options regex_options, shacl_answer *answer, store *built) {
  answering run = {.session = {.task = task, .terms = &answer->store->terms, .now = session_time_now()},
                   .query = query,
                   .answer = answer,
                   .built = built};
  run.session.regex_options = regex_options;
  run.session.query_terms = &answer->store->terms;
  run.session.prefixes = &answer->prefixes;
  if (functions) {
    run.session.now = functions->now;
    run.session.call = functions->call;
    run.session.call_context = functions->call_context;
  }
  execution *execution = NULL;
  shacl_status status = graph_init(&run.merged, task->heap, NULL);
  if (status == SHACL_OK) status = choose_dataset(&run);
  if (status == SHACL_OK) status = session_open(&run.session);
  if (status == SHACL_OK) status = execution_new(&run.session, query, &execution);
  if (status == SHACL_OK) status = run_form(&run, execution);
  execution_free(execution);
  session_close(&run.session);
  graph_free(&run.merged);
  graph_set_free(&run.from_named);
  VEC_FREE(&run.made);
  id_set_free(&run.described);
  return status;
}
