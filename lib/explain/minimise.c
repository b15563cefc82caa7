/* The first derivations of a proof's triples may each bring their own reasons, where one would do for all. So
 * each asserted triple is left out in turn, and the rules run on just the others. If that still proves the
 * same thing, by steps that are true of the whole graph, the smaller proof takes its place. */
#include "base/context.h"
#include "explain/explanation.h"
#include "infer/infer.h"
#include "rdf/triple_set.h"

typedef struct {
  explainer *explainer;
  question question;
  const derivations *log;
  shacl_explanation *best;
  row_set needed;
  /* No trial has succeeded, and each would have failed whatever else the whole graph held. */
  bool is_minimal_by_form;
} shrinking;

static triple asserted_fact(const shacl_explanation *proof, size_t index) {
  return proof->steps.items[proof->asserted.items[index]].fact;
}

static shacl_status fill_part(store *part, const shacl_explanation *proof, size_t left_out) {
  TRY(store_begin_source(part, SOURCE_CALLER, NULL, NULL));
  for (size_t i = 0; i < proof->asserted.count; ++i) {
    if (i != left_out) TRY(graph_add(&part->triples, asserted_fact(proof, i), 0));
  }
  return SHACL_OK;
}

static shacl_status prove_from(shrinking *shrinking, const store *part, shacl_explanation **out) {
  /* The user's handlers and figures are about the user's own run. */
  shacl_context quiet = {.engine = context_engine(shrinking->explainer->task->context)};
  memcpy(quiet.limits, shrinking->explainer->task->limits, sizeof quiet.limits);
  quiet.limits[SHACL_MAX_TRIPLES] = MAX_TRIAL_TRIPLES;
  task trial;
  task_start(&trial, &quiet);
  trial.deadline = shrinking->explainer->task->deadline;
  run run;
  shacl_status status = run_begin(&run, &trial, shrinking->log->rules, part);
  run.explains = true;
  run.now = shrinking->log->now;
  if (status == SHACL_OK) status = infer_run(&run);
  explainer explainer = {&trial, run.store, shrinking->explainer->store};
  if (status == SHACL_OK) status = prove(&explainer, shrinking->question, out);
  shrinking->is_minimal_by_form &= status == SHACL_OK && !explainer.was_contradicted;
  explainer_release(&explainer);
  status = task_finish(&trial, status, NULL);
  run_end(&run);
  /* Rules may run away, or fail, without a triple that held them back. */
  return status == SHACL_NO_MEMORY ? status : task_poll(shrinking->explainer->task);
}

static bool has_same_premises(const shacl_explanation *one, const shacl_explanation *other) {
  if (one->steps.items[0].premises.count != other->steps.items[0].premises.count) return false;
  for (uint32_t i = 1; i <= one->steps.items[0].premises.count; ++i) {
    const shacl_step *left = &one->steps.items[i], *right = &other->steps.items[i];
    if (left->kind != right->kind || strcmp(left->text, right->text) != 0) return false;
  }
  return true;
}

/* A Core constraint is not checked again: it must meet the very same facts. */
static bool answers(const shrinking *shrinking, const shacl_explanation *proof) {
  const shacl_result *result = shrinking->question.result;
  return !result || result->source->compiled_constraint->kind >= CONSTRAINT_SPARQL ||
         has_same_premises(proof, shrinking->best);
}

static shacl_status try_without(shrinking *shrinking, size_t left_out, bool *smaller) {
  store *part = NULL;
  shacl_explanation *proof = NULL;
  TRY(store_new_empty_layer(shrinking->explainer->store, &part));
  shacl_status status = fill_part(part, shrinking->best, left_out);
  if (status == SHACL_OK) status = prove_from(shrinking, part, &proof);
  store_release(part);
  *smaller = status == SHACL_OK && proof && answers(shrinking, proof);
  explanation_free(*smaller ? shrinking->best : proof);
  if (*smaller) shrinking->best = proof;
  shrinking->is_minimal_by_form &= !*smaller;
  return status;
}

static shacl_status shrink(shrinking *shrinking) {
  for (size_t next = 0; next < shrinking->best->asserted.count;) {
    const triple fact = asserted_fact(shrinking->best, next);
    const size_t tried = shrinking->needed.count;
    bool smaller = false;
    TRY(triple_set_add(shrinking->explainer->task->heap, &shrinking->needed, fact));
    if (shrinking->needed.count > tried) TRY(try_without(shrinking, next, &smaller));
    next = smaller ? 0 : next + 1;
  }
  return SHACL_OK;
}

/* The results of one report tend to have proofs of a few forms. */
static shacl_status shrink_unless_known(shrinking *shrinking) {
  heap *heap = shrinking->explainer->task->heap;
  proof_forms *forms = &shrinking->explainer->forms;
  proof_form form = {0};
  TRY(proof_form_of(forms, heap, shrinking->best, shrinking->question.result, &form,
                    &shrinking->is_minimal_by_form));
  forms->minimal.width = COUNT_OF(form.halves);
  if (shrinking->is_minimal_by_form && row_set_position(&forms->minimal, form.halves) != NOT_FOUND)
    return SHACL_OK;
  TRY(shrink(shrinking));
  return shrinking->is_minimal_by_form ? row_set_insert(heap, &forms->minimal, form.halves, NULL) : SHACL_OK;
}

static bool is_worth_shrinking(const shacl_explanation *proof) {
  if (proof->asserted.count < 2 || proof->asserted.count > MAX_TRIPLES_TO_SHRINK) return false;
  for (size_t i = 0; i < proof->steps.count; ++i) {
    if (proof->steps.items[i].kind == SHACL_STEP_INFERRED) return true;
  }
  return false;
}

shacl_status explain(explainer *explainer, question question, shacl_explanation **out) {
  shrinking shrinking = {explainer, question, derivations_of(explainer->store), .needed.width = 3};
  *out = NULL;
  TRY(prove(explainer, question, &shrinking.best));
  shacl_status status = is_worth_shrinking(shrinking.best) ? shrink_unless_known(&shrinking) : SHACL_OK;
  row_set_free(&shrinking.needed);
  if (status == SHACL_OK) status = narrate(explainer, question, shrinking.best);
  if (status == SHACL_OK) {
    *out = shrinking.best;
  } else {
    explanation_free(shrinking.best);
  }
  return status;
}
