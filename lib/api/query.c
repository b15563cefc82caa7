#include "api/call.h"
#include "base/stats.h"
#include "io/write/write.h"
#include "report/answer/write.h"
#include "sparql/parse/parser.h"
#include "validate/checker.h"

#include <stdlib.h>

typedef struct {
  task task;
  shacl_query_options options;
  shacl_answer *answer;
  run run; /* these two only with shapes */
  checker *checker;
  const shape_fault *fault; /* of a function that the query calls */
} query_call;

static const char *find_prefix(void *context, span name) {
  return prefix_find(&((const query_call *)context)->answer->store->prefixes, name);
}

static shacl_status keep_prefix(void *context, const char *name, const char *iri) {
  shacl_answer *answer = ((query_call *)context)->answer;
  return ARENA_PUSH(&answer->store->strings, &answer->prefixes, (prefix){name, iri, 0});
}

static const sparql_function *find_function(void *context, term iri) {
  query_call *call = context;
  const function *found =
      shapes_find_function(call->options.shapes, term_text(&call->answer->store->terms, iri));
  if (found && found->fault) call->fault = found->fault;
  return found ? &found->signature : NULL;
}

static shacl_status start_graph(shacl_answer *answer) {
  store *built = NULL;
  TRY(store_new(&built));
  TRY(graph_handle_new(built, &answer->graph));
  TRY(store_begin_source(built, SOURCE_CALLER, NULL, NULL));
  for (size_t i = 0; i < answer->prefixes.count; ++i) {
    const prefix *known = &answer->prefixes.items[i];
    TRY(store_add_prefix(built, span_of(known->name), span_of(known->iri)));
  }
  return SHACL_OK;
}

static shacl_status parse(query_call *call, span source, query **out) {
  const shacl_query_options *options = &call->options;
  const bool strict = options->flags & SHACL_QUERY_STRICT;
  const parse_request request = {.text = source,
                                 .start = {options->name, 1, 1},
                                 .base_iri = options->base_iri,
                                 .strict = strict,
                                 .is_1_2 = options->flags & SHACL_QUERY_VERSION_1_2,
                                 .find_prefix = strict ? NULL : find_prefix,
                                 .find_function = options->shapes ? find_function : NULL,
                                 .on_prefix = keep_prefix,
                                 .context = call};
  store *store = call->answer->store;
  TRY(sparql_parse(&call->task, &store->strings, &store->terms, &request, out));
  if (call->fault)
    return task_fail_at(&call->task, call->fault->status, call->fault->place, "%s", call->fault->message);
  for (size_t i = 0; i < store->prefixes.count; ++i) {
    TRY(keep_prefix(call, store->prefixes.items[i].name, store->prefixes.items[i].iri));
  }
  return SHACL_OK;
}

static shacl_status start_answer(query_call *call, const store *data, session **functions) {
  shacl_answer *answer = call->answer = calloc(1, sizeof *answer);
  if (!answer) return SHACL_NO_MEMORY;
  if (!call->options.shapes) {
    TRY(store_new_layer(data, &answer->store));
    task_use_heap(&call->task, &answer->store->heap, store_memory(data));
    return SHACL_OK;
  }
  TRY(run_begin(&call->run, &call->task, call->options.shapes, data));
  answer->store = store_retain(call->run.store);
  TRY(checker_new(&call->run, &call->task, &answer->store->terms, &call->checker));
  return checker_session(call->checker, functions);
}

static place name_query(text *out, const activity *activity) {
  const shacl_query_options *options = activity->subject;
  text_add(out, "the query");
  return (place){options->name};
}

static shacl_status run_query(query_call *call, const shacl_graph *graph, const char *query, size_t length,
                              shacl_answer *const *out) {
  task *task = &call->task;
  REQUIRE(task, out);
  REQUIRE(task, graph);
  REQUIRE(task, query);
  TRY(call_check_flags(task, call->options.flags,
                       SHACL_QUERY_STRICT | SHACL_QUERY_COMMON_REGEX | SHACL_QUERY_VERSION_1_2));
  const uint64_t started = stats_clock(task);
  task->phase = "querying";
  task->activity = (activity){&call->options, .name = name_query};
  session *functions = NULL;
  TRY(start_answer(call, graph->store, &functions));

  shacl_answer *answer = call->answer;
  struct query *parsed = NULL;
  TRY(parse(call, (span){query, length > 0 ? length : strlen(query)}, &parsed));
  answer->kind = parsed->form == QUERY_SELECT ? SHACL_ANSWER_ROWS
                 : parsed->form == QUERY_ASK  ? SHACL_ANSWER_BOOLEAN
                                              : SHACL_ANSWER_GRAPH;
  if (answer->kind == SHACL_ANSWER_GRAPH) TRY(start_graph(answer));
  store *built = answer->graph ? answer->graph->store : NULL;
  const regex_options regex_options = {.common = call->options.flags & SHACL_QUERY_COMMON_REGEX};
  TRY(answer_query(task, parsed, functions, regex_options, answer, built));
  return stats_add(task, (stats_entry){.kind = STATS_PHASE,
                                       .name = "query",
                                       .nanoseconds = stats_clock(task) - started,
                                       .made = built ? built->triples.size : answer->row_count});
}

shacl_status shacl_query(const shacl_graph *graph, const char *query, size_t length,
                         const shacl_query_options *options, shacl_answer **out, shacl_error **error) {
  query_call call = {0};
  shacl_status status = call_begin(&call.task, options, &call.options, sizeof call.options);
  if (status == SHACL_OK) status = run_query(&call, graph, query, length, out);
  checker_free(call.checker);
  status = task_finish(&call.task, status, error);
  run_end(&call.run);
  if (out) *out = status == SHACL_OK ? call.answer : NULL;
  if (status != SHACL_OK || !out) shacl_answer_free(call.answer);
  return status;
}

void shacl_answer_free(shacl_answer *answer) {
  if (!answer) return;
  VEC_FREE(&answer->cells);
  shacl_graph_free(answer->graph);
  store_release(answer->store);
  free(answer);
}

shacl_answer_kind shacl_answer_kind_of(const shacl_answer *answer) {
  return answer ? answer->kind : SHACL_ANSWER_ROWS;
}

bool shacl_answer_boolean(const shacl_answer *answer) {
  return answer && answer->boolean;
}

size_t shacl_answer_column_count(const shacl_answer *answer) {
  return answer ? answer->columns.count : 0;
}

const char *shacl_answer_column_name(const shacl_answer *answer, size_t column) {
  return column < shacl_answer_column_count(answer) ? answer->columns.items[column] : NULL;
}

size_t shacl_answer_row_count(const shacl_answer *answer) {
  return answer ? answer->row_count : 0;
}

shacl_term shacl_answer_cell(const shacl_answer *answer, size_t row, size_t column) {
  if (row >= shacl_answer_row_count(answer) || column >= shacl_answer_column_count(answer)) {
    return (shacl_term){.kind = SHACL_NO_TERM, .text = ""};
  }
  return term_view(&answer->store->terms, answer_cell(answer, row, column));
}

const shacl_graph *shacl_answer_graph(const shacl_answer *answer) {
  return answer ? answer->graph : NULL;
}

static shacl_status write_answer(task *task, const shacl_answer *answer, shacl_sink *sink,
                                 const shacl_write_options *options) {
  REQUIRE(task, answer);
  REQUIRE(task, sink);
  TRY(call_check_flags(task, options->flags, SHACL_WRITE_COLOUR));
  return sink_end_write(task, sink,
                        answer->graph ? write_store(task, answer->graph->store, sink, options->format, 0)
                                      : answer_write(task, answer, sink, options->format, options->flags));
}

shacl_status shacl_answer_write(const shacl_answer *answer, shacl_sink *sink,
                                const shacl_write_options *options, shacl_error **error) {
  task task;
  shacl_write_options ours;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = write_answer(&task, answer, sink, &ours);
  return task_finish(&task, status, error);
}
