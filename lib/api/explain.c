#include "api/call.h"
#include "io/write/sink.h"
#include "report/proof/proof.h"
#include "validate/run.h"

static shacl_status begin(task *task, const shacl_explain_options *options, shacl_explanation **out) {
  shacl_explain_options ours;
  if (out) *out = NULL;
  TRY(call_begin(task, options, &ours, sizeof ours));
  REQUIRE(task, out);
  task->phase = "explaining";
  return SHACL_OK;
}

static shacl_status explain_once(task *task, const store *store, question question, shacl_explanation **out) {
  explainer explainer = {task, store};
  const shacl_status status = explain(&explainer, question, out);
  explainer_release(&explainer);
  return status;
}

static shacl_status explain_result(task *task, const shacl_result *result, shacl_explanation **out) {
  REQUIRE(task, result);
  if (result->report->origin)
    return task_fail(task, SHACL_BAD_ARGUMENT,
                     "a result of a change cannot be explained; take it from the monitor's report");
  return explain_once(task, result->report->store, (question){result}, out);
}

shacl_status shacl_result_explain(const shacl_result *result, const shacl_explain_options *options,
                                  shacl_explanation **out, shacl_error **error) {
  task task;
  shacl_status status = begin(&task, options, out);
  if (status == SHACL_OK) status = explain_result(&task, result, out);
  return task_finish(&task, status, error);
}

static shacl_status intern_triple(task *task, store *layer, const shacl_term *const parts[3], triple *out) {
  REQUIRE(task, parts[0] && parts[1] && parts[2]);
  TRY(intern_callers_term(task, &layer->terms, parts[0], SHACL_BAD_ARGUMENT, &out->subject));
  TRY(intern_callers_term(task, &layer->terms, parts[1], SHACL_BAD_ARGUMENT, &out->predicate));
  return intern_callers_term(task, &layer->terms, parts[2], SHACL_BAD_ARGUMENT, &out->object);
}

/* The triple's terms may be new, and go into a layer. */
static shacl_status explain_triple(task *task, const shacl_graph *graph, const shacl_term *const parts[3],
                                   const char *written, shacl_explanation **out) {
  REQUIRE(task, graph);
  store *layer = NULL;
  triple fact = {0};
  TRY(store_new_layer(graph->store, &layer));
  shacl_status status =
      written ? read_triple(task, layer, span_of(written), &fact) : intern_triple(task, layer, parts, &fact);
  if (status == SHACL_OK) status = explain_once(task, layer, (question){.fact = fact}, out);
  store_release(layer);
  return status;
}

shacl_status shacl_graph_explain(const shacl_graph *graph, const shacl_term *subject,
                                 const shacl_term *predicate, const shacl_term *object,
                                 const shacl_explain_options *options, shacl_explanation **out,
                                 shacl_error **error) {
  task task;
  shacl_status status = begin(&task, options, out);
  if (status == SHACL_OK)
    status = explain_triple(&task, graph, (const shacl_term *[]){subject, predicate, object}, NULL, out);
  return task_finish(&task, status, error);
}

shacl_status shacl_graph_explain_text(const shacl_graph *graph, const char *triple,
                                      const shacl_explain_options *options, shacl_explanation **out,
                                      shacl_error **error) {
  task task;
  shacl_status status = begin(&task, options, out);
  if (status == SHACL_OK) status = explain_triple(&task, graph, (const shacl_term *[3]){NULL}, triple, out);
  return task_finish(&task, status, error);
}

void shacl_explanation_free(shacl_explanation *explanation) {
  explanation_free(explanation);
}

static shacl_status write_proof(task *task, const shacl_explanation *explanation, shacl_sink *sink,
                                const shacl_write_options *options) {
  const bool as_json = options->format && strcmp(options->format, "json") == 0;
  if (options->format && !as_json && strcmp(options->format, "text") != 0)
    return task_fail(task, SHACL_BAD_ARGUMENT, "an explanation cannot be written as \"%s\"", options->format);
  text out = {.heap = task->heap};
  if (as_json) {
    proof_add_json(&out, explanation, options->flags);
    text_add_char(&out, '\n');
  } else {
    proof_add_text(&out, explanation, 0, options->flags);
  }
  const shacl_status status = sink_take(task, sink, &out);
  text_free(&out);
  return status;
}

static shacl_status write_checked(task *task, const shacl_explanation *explanation, shacl_sink *sink,
                                  const shacl_write_options *options) {
  REQUIRE(task, explanation);
  REQUIRE(task, sink);
  TRY(call_check_flags(task, options->flags,
                       SHACL_WRITE_INFERRED_ONLY | SHACL_WRITE_HELPERS | SHACL_WRITE_COLOUR |
                           SHACL_WRITE_EXPLANATIONS));
  return sink_end_write(task, sink, write_proof(task, explanation, sink, options));
}

shacl_status shacl_explanation_write(const shacl_explanation *explanation, shacl_sink *sink,
                                     const shacl_write_options *options, shacl_error **error) {
  task task;
  shacl_write_options ours;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = write_checked(&task, explanation, sink, &ours);
  return task_finish(&task, status, error);
}

size_t shacl_explanation_asserted_count(const shacl_explanation *explanation) {
  return explanation ? explanation->asserted.count : 0;
}

const shacl_step *shacl_explanation_asserted(const shacl_explanation *explanation, size_t index) {
  return index < shacl_explanation_asserted_count(explanation)
             ? &explanation->steps.items[explanation->asserted.items[index]]
             : NULL;
}

size_t shacl_explanation_step_count(const shacl_explanation *explanation) {
  return explanation ? explanation->steps.count : 0;
}

const shacl_step *shacl_explanation_step(const shacl_explanation *explanation, size_t index) {
  return index < shacl_explanation_step_count(explanation) ? &explanation->steps.items[index] : NULL;
}

shacl_step_kind shacl_step_kind_of(const shacl_step *step) {
  return step ? step->kind : SHACL_STEP_ABSENT;
}

const char *shacl_step_text(const shacl_step *step) {
  return step ? step->text : "";
}

#define PART(step, part)                                                                                     \
  ((step) ? term_view(&(step)->explanation->store->terms, (step)->fact.part) : (shacl_term){.text = ""})

shacl_term shacl_step_subject(const shacl_step *step) {
  return PART(step, subject);
}

shacl_term shacl_step_predicate(const shacl_step *step) {
  return PART(step, predicate);
}

shacl_term shacl_step_object(const shacl_step *step) {
  return PART(step, object);
}

const char *shacl_step_rule(const shacl_step *step) {
  return step ? step->rule : NULL;
}

const char *shacl_step_file(const shacl_step *step) {
  return step ? step->place.file : NULL;
}

uint32_t shacl_step_line(const shacl_step *step) {
  return step ? step->place.line : 0;
}

size_t shacl_step_premise_count(const shacl_step *step) {
  return step ? step->premises.count : 0;
}

size_t shacl_step_premise(const shacl_step *step, size_t index) {
  return index < shacl_step_premise_count(step) ? listed_step(step->explanation, step->premises, index)
                                                : SIZE_MAX;
}

bool shacl_step_is_helper(const shacl_step *step) {
  return step && step->is_helper;
}

size_t shacl_explanation_sentence_count(const shacl_explanation *explanation) {
  return explanation ? explanation->chain.count : 0;
}

const char *shacl_explanation_sentence(const shacl_explanation *explanation, size_t index) {
  return index < shacl_explanation_sentence_count(explanation) ? explanation->chain.items[index].text : NULL;
}

size_t shacl_explanation_sentence_premise(const shacl_explanation *explanation, size_t sentence,
                                          size_t index) {
  if (sentence >= shacl_explanation_sentence_count(explanation)) return SIZE_MAX;
  const step_list asserted = explanation->chain.items[sentence].asserted;
  return index < asserted.count ? listed_step(explanation, asserted, index) : SIZE_MAX;
}
