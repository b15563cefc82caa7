#include "validate/unchecked_queries.h"

#include "shapes/extensions/remarks.h"
#include "validate/checker_state.h"
#include "validate/results/messages.h"

/* For one query. A mistake that a program made a million times is clear from the first few. */
enum { MOST_WARNINGS = 100 };

typedef struct {
  run *run;
  const unchecked_query *query;
  size_t count;
  term_vec bindings;
  text message, subject;
} asking;

static term value_in(const term *row, slot position) {
  return position == NO_SLOT ? NO_TERM : row[position];
}

static shacl_status list_bindings(asking *asking, const slot_vec *slots, const term *row) {
  for (size_t i = 0; i < slots->count; ++i)
    TRY(VEC_PUSH(asking->run->task->heap, &asking->bindings, row[slots->items[i]]));
  return SHACL_OK;
}

static shacl_status warn_of_solution(void *context, const term *row) {
  asking *asking = context;
  const run *run = asking->run;
  const unchecked_query *query = asking->query;
  const validator *validator = query->constraint.validator;
  const slot_vec *prebound = &validator->query->query->prebound;
  const triple about = {row[prebound->items[ARGUMENT_THIS]], value_in(row, validator->path),
                        value_in(row, validator->value)};
  const term subject = about.subject ? about.subject : about.object ? about.object : about.predicate;
  asking->bindings.count = 0;
  TRY(list_bindings(asking, prebound, row));
  TRY(list_bindings(asking, &validator->reported, row));
  const wording wording = {run, {&query->shape, .constraint = &query->constraint}, asking->bindings.items};
  text_truncate(&asking->message, 0);
  text_truncate(&asking->subject, 0);
  if (subject) wording_add_node(&asking->subject, &wording, subject);
  message_fill(&asking->message, &wording,
               term_text(&run->shapes->store->terms, validator->messages.items[0]));
  const bool is_last = ++asking->count == MOST_WARNINGS;
  if (is_last) text_add(&asking->message, " (any more of this kind are not listed)");
  TRY(text_status(&asking->message));
  TRY(text_status(&asking->subject));
  const warning_info info = {query->kind, subject ? text_string(&asking->subject) : NULL, query->shape.node};
  const place where = about.subject || about.predicate ? store_place_of(run->store, about) : NOWHERE;
  TRY(task_warn_about(run->task, info, where, "%s", text_string(&asking->message)));
  return is_last ? STATUS_STOP : SHACL_OK;
}

static shacl_status ask_all(asking *asking, checker *checker) {
  const remarks *remarks = asking->run->shapes->remarks;
  for (size_t i = 0; i < remarks->unchecked.count; ++i) {
    asking->query = &remarks->unchecked.items[i];
    asking->count = 0;
    const validator *validator = asking->query->constraint.validator;
    const term *arguments = checker_arguments(checker, validator->query, validator->arguments);
    if (!arguments) return SHACL_NO_MEMORY;
    TRY(checker_run_query(checker, validator->query, arguments, warn_of_solution, asking));
  }
  return SHACL_OK;
}

shacl_status run_unchecked_queries(run *run) {
  if (run->shapes->remarks->unchecked.count == 0) return SHACL_OK;
  asking asking = {run, .message.heap = run->task->heap, .subject.heap = run->task->heap};
  checker *checker = NULL;
  shacl_status status = checker_new(run, run->task, &run->store->terms, &checker);
  if (status == SHACL_OK) status = ask_all(&asking, checker);
  checker_free(checker);
  VEC_FREE(&asking.bindings);
  text_free(&asking.message);
  text_free(&asking.subject);
  return status;
}
