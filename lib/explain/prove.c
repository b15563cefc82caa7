/* Builds a proof breadth first, so its depth takes no stack. Each triple has one step. */
#include "base/sort.h"
#include "explain/explanation.h"
#include "explain/prover.h"
#include "rdf/spell.h"
#include "shapes/node_names.h"

#include <stdlib.h>

typedef struct {
  explainer *explainer;
  task *task;
  const derivations *log;
  shacl_explanation *proof;
  row_set facts;
  id_vec step_of_fact;
  id_set premises;     /* of the current step */
  id_map name_of_rule; /* to a step that has it */
  text words;
  bool untrue; /* of the whole */
} builder;

const derivations *derivations_of(const store *store) {
  while (store && !store->derivations) store = store->base;
  return store ? store->derivations : NULL;
}

static shacl_status open_prover(const builder *builder, const shacl_shapes *shapes, const graph *era,
                                prover **cached) {
  const explainer *explainer = builder->explainer;
  if (*cached && (*cached)->era == era) return SHACL_OK;
  prover_free(*cached);
  TRY(prover_new(builder->task, shapes, explainer->store, era,
                 builder->log ? builder->log->now : session_time_now(), cached));
  (*cached)->whole = explainer->whole ? &explainer->whole->triples : NULL;
  (*cached)->whole_horizon = explainer->whole ? asserted_horizon(explainer->whole) : 0;
  return SHACL_OK;
}

static shacl_status keep_string(const builder *builder, const char **string) {
  if (!*string) return SHACL_OK;
  *string = arena_text(&builder->proof->strings, *string, strlen(*string));
  return *string ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status keep_words(builder *builder, const char **out) {
  TRY(text_status(&builder->words));
  *out = text_string(&builder->words);
  TRY(keep_string(builder, out));
  text_truncate(&builder->words, 0);
  return SHACL_OK;
}

/* Its text is in `words`. */
static shacl_status add_step(builder *builder, shacl_step step) {
  step.explanation = builder->proof;
  TRY(keep_words(builder, &step.text));
  return VEC_PUSH(&builder->proof->heap, &builder->proof->steps, step);
}

/* A blank node that a rule made has another identity in each run. */
static shacl_status test_inferred_in_whole(builder *builder, triple fact) {
  const store *whole = builder->explainer->whole;
  const term ends[] = {fact.subject, fact.object};
  for (size_t i = 0; i < COUNT_OF(ends); ++i) {
    if (ends[i] >= whole->terms.count && term_kind_of(&builder->proof->store->terms, ends[i]) == TERM_BLANK)
      return SHACL_OK;
  }
  bool present = false;
  TRY(graph_has(&whole->triples, fact.subject, fact.predicate, fact.object, &present));
  const bool is_refuted = !present && derivations_position(derivations_of(whole), fact) == NOT_FOUND;
  builder->untrue |= is_refuted;
  builder->explainer->was_contradicted |= is_refuted;
  return SHACL_OK;
}

/* The proofs of one report have the same terms many times over. */
static shacl_status add_spelling(builder *builder, term id, const char *after) {
  enum { MOST_BYTES_KEPT = 1 << 20 };
  explainer *explainer = builder->explainer;
  text *spellings = &explainer->spellings;
  uint32_t start = id_map_get(&explainer->spelled, id);
  if (start == NOT_FOUND) {
    if (spellings->length > MOST_BYTES_KEPT) {
      id_map_clear(&explainer->spelled);
      text_truncate(spellings, 0);
    }
    spellings->heap = builder->task->heap;
    start = (uint32_t)spellings->length;
    spell_term(spellings, &explainer->store->terms, &explainer->store->prefixes, id);
    text_add_char(spellings, '\0');
    TRY(text_status(spellings));
    TRY(id_map_put(builder->task->heap, &explainer->spelled, id, start));
  }
  text_add(&builder->words, spellings->bytes + start);
  text_add(&builder->words, after);
  return SHACL_OK;
}

static shacl_status add_fact(builder *builder, triple fact) {
  const store *store = builder->explainer->store;
  const source *origin = store_source_of_match(store, fact);
  const bool is_recorded = derivations_position(builder->log, fact) != NOT_FOUND;
  if (!origin && !is_recorded) return SHACL_NO_MEMORY; /* a temporary triple is no longer in the graph */
  TRY(add_spelling(builder, fact.subject, " "));
  TRY(add_spelling(builder, fact.predicate, " "));
  TRY(add_spelling(builder, fact.object, ""));
  if (origin && origin->kind != SOURCE_RULES) {
    TRY(VEC_PUSH(&builder->proof->heap, &builder->proof->asserted, (uint32_t)builder->proof->steps.count));
    const place where = store_place_of(builder->explainer->whole ? builder->explainer->whole : store, fact);
    return add_step(builder, (shacl_step){.kind = SHACL_STEP_ASSERTED, .fact = fact, .place = where});
  }
  if (!is_recorded) {
    return task_fail(builder->task, SHACL_BAD_ARGUMENT,
                     "the rules were not asked to record why they inferred %s", text_string(&builder->words));
  }
  if (builder->explainer->whole) TRY(test_inferred_in_whole(builder, fact));
  return add_step(builder, (shacl_step){.kind = SHACL_STEP_INFERRED, .fact = fact});
}

static shacl_status step_of_fact(builder *builder, triple fact, uint32_t *step) {
  uint32_t position = 0;
  TRY(row_set_insert(builder->task->heap, &builder->facts,
                     (term[]){fact.subject, fact.predicate, fact.object}, &position));
  if (position == builder->step_of_fact.count) {
    TRY(VEC_PUSH(builder->task->heap, &builder->step_of_fact, (uint32_t)builder->proof->steps.count));
    TRY(add_fact(builder, fact));
  }
  *step = builder->step_of_fact.items[position];
  return SHACL_OK;
}

static shacl_status add_premise(builder *builder, premise cited, const char **last_absence) {
  uint32_t step = (uint32_t)builder->proof->steps.count;
  if (!cited.absent) {
    TRY(step_of_fact(builder, cited.fact, &step));
  } else if (*last_absence && strcmp(*last_absence, cited.absent) == 0) {
    return SHACL_OK;
  } else {
    text_add(&builder->words, *last_absence = cited.absent);
    TRY(add_step(builder, (shacl_step){.kind = SHACL_STEP_ABSENT, .is_helper = cited.is_helper}));
  }
  return id_set_add(builder->task->heap, &builder->premises, step);
}

static shacl_status is_fact_marked(const builder *builder, triple fact, term mark, bool *is) {
  const shacl_shapes *shapes = builder->log->rules;
  const dictionary *terms = &builder->proof->store->terms;
  const term topic = fact.predicate == RDF_TYPE ? fact.object : fact.predicate;
  const bool is_iri = term_kind_of(terms, topic) == TERM_IRI;
  return is_marked(shapes,
                   is_iri ? dictionary_find(&shapes->store->terms, TERM_IRI, term_text(terms, topic), NO_TERM)
                          : NO_TERM,
                   mark, is);
}

static const firing *firing_at(const derivations *log, uint32_t position) {
  return &log->firings.items[log->firing_of.items[position]];
}

/* Of bookkeeping, the triple that brings in a new blank node stays, to say what that node stands for. */
static shacl_status is_left_out(const builder *builder, triple fact, uint32_t position, bool *is) {
  const shacl_shapes *shapes = builder->log->rules;
  const query *maker = shapes->rules.items[firing_at(builder->log, position)->rule].query->query;
  *is = false;
  if (maker->template_blanks.count > 0 &&
      term_kind_of(&builder->proof->store->terms, fact.object) == TERM_BLANK)
    return SHACL_OK;
  return is_fact_marked(builder, fact, LIBSHACL_BOOKKEEPING, is);
}

/* Only triples recorded before `position` can be premises. */
static shacl_status add_premises(builder *builder, size_t step, const prover *prover, uint32_t position) {
  shacl_explanation *proof = builder->proof;
  const char *last_absence = NULL;
  builder->untrue |= prover->denies_a_fact;
  builder->explainer->was_contradicted |= prover->denies_a_fact;
  id_set_clear(&builder->premises);
  for (size_t i = 0; i < prover->premises.count; ++i) {
    const uint32_t recorded = derivations_position(builder->log, prover->premises.items[i].fact);
    TRY(task_tick(builder->task));
    bool left_out = recorded != NOT_FOUND && recorded >= position;
    if (recorded != NOT_FOUND && !left_out)
      TRY(is_left_out(builder, prover->premises.items[i].fact, recorded, &left_out));
    if (!left_out) TRY(add_premise(builder, prover->premises.items[i], &last_absence));
  }
  proof->steps.items[step].premises =
      (step_list){(uint32_t)proof->premises.count, (uint32_t)builder->premises.count};
  for (size_t i = 0; i < builder->premises.count; ++i)
    TRY(VEC_PUSH(&proof->heap, &proof->premises, builder->premises.items[i]));
  return SHACL_OK;
}

static shacl_status name_rule(builder *builder, size_t step, uint32_t number) {
  const shacl_shapes *shapes = builder->log->rules;
  shacl_step *steps = builder->proof->steps.items;
  const uint32_t named = id_map_get(&builder->name_of_rule, number);
  steps[step].place = rule_place(shapes, &shapes->rules.items[number]);
  if (named != NOT_FOUND) {
    steps[step].rule = steps[named].rule;
    return SHACL_OK;
  }
  rule_spell(&builder->words, shapes, &shapes->rules.items[number]);
  TRY(keep_words(builder, &steps[step].rule));
  return id_map_put(builder->task->heap, &builder->name_of_rule, number, (uint32_t)step);
}

static shacl_status cite_support(prover *prover, const derivations *log, const firing *fired) {
  const shape_query *query = prover->run.shapes->rules.items[fired->rule].query;
  for (size_t i = 0; i < COUNT_OF(fired->support.lists); ++i) {
    for (uint32_t next = fired->support.lists[i]; next != 0;) {
      const firing *other = &log->firings.items[next - 1];
      TRY(cite_solution(prover, query, log->cells.items + other->first_cell));
      next = other->support.lists[0];
    }
  }
  return SHACL_OK;
}

static shacl_status cite_no_value(prover *prover, triple made) {
  const store *store = prover->run.store;
  spell_term(&prover->words, &store->terms, &store->prefixes, made.subject);
  text_add_char(&prover->words, ' ');
  spell_term(&prover->words, &store->terms, &store->prefixes, made.predicate);
  text_add(&prover->words, " []");
  if (prover->whole) {
    triple_cursor cursor;
    const triple any = {made.subject, made.predicate, NO_TERM};
    TRY(graph_match_in(prover->whole, any, (window){0, prover->whole_horizon}, &cursor));
    prover->denies_a_fact |= cursor_next(&cursor, &made);
  }
  return cite_absence(prover, false);
}

static shacl_status derive(builder *builder, size_t step) {
  const derivations *log = builder->log;
  const shacl_shapes *shapes = log->rules;
  const uint32_t position = derivations_position(log, builder->proof->steps.items[step].fact);
  const firing *fired = firing_at(log, position);
  const rule *rule = &shapes->rules.items[fired->rule];
  const term *row = log->cells.items + fired->first_cell;
  const term focus = row[rule->query->query->prebound.items[ARGUMENT_THIS]];
  TRY(name_rule(builder, step, fired->rule));
  bool untraced = false;
  shacl_step *derived = &builder->proof->steps.items[step];
  derived->compiled_rule = rule;
  derived->solution = row;
  if (step > 0) TRY(is_fact_marked(builder, derived->fact, LIBSHACL_HELPER, &derived->is_helper));
  if (step > 0) TRY(is_fact_marked(builder, derived->fact, LIBSHACL_BOOKKEEPING, &untraced));
  if (untraced) return SHACL_OK;
  TRY(open_prover(builder, shapes, derivations_era(log, fired->horizon), &builder->explainer->rules));
  prover *prover = builder->explainer->rules;
  prover_begin_step(prover, fired->horizon);
  TRY(cite_support(prover, log, fired));
  TRY(cite_solution(prover, rule->query, row));
  for (size_t i = 0; i < rule->conditions.count; ++i)
    TRY(cite_verdict(prover, rule->conditions.items[i], focus));
  if (rule->is_default) TRY(cite_no_value(prover, builder->proof->steps.items[step].fact));
  bool targeted = false;
  if (focus != NO_TERM) TRY(cite_target(prover, rule->shape, focus, &targeted));
  return add_premises(builder, step, prover, position);
}

static shacl_status start_at_result(builder *builder, const shacl_result *result) {
  const store *store = builder->explainer->store;
  builder->proof->focus = result->focus;
  spell_term(&builder->words, &store->terms, &store->prefixes, result->focus);
  text_add(&builder->words, " does not conform to ");
  shapes_spell_node(&builder->words, result->report->shapes, result->source->compiled_shape->node);
  shacl_step root = {.kind = SHACL_STEP_RESULT, .place = result->source->shape_place};
  TRY(keep_string(builder, &root.place.file));
  TRY(add_step(builder, root));
  TRY(open_prover(builder, result->report->shapes, NULL, &builder->explainer->results));
  prover *prover = builder->explainer->results;
  bool found = false;
  prover_begin_step(prover, UINT32_MAX);
  TRY(cite_result(prover, result, &found));
  builder->untrue |= !found;
  return add_premises(builder, 0, prover, NOT_FOUND);
}

static shacl_status start_at_fact(builder *builder, triple fact) {
  const store *store = builder->explainer->store;
  bool present = false;
  uint32_t step = 0;
  TRY(graph_has(&store->triples, fact.subject, fact.predicate, fact.object, &present));
  if (present) return step_of_fact(builder, fact, &step);
  builder->untrue = true;
  spell_triple(&builder->words, &store->terms, &store->prefixes, fact);
  return add_step(builder, (shacl_step){.kind = SHACL_STEP_ABSENT});
}

static int compare_places(void *context, uint32_t left, uint32_t right) {
  const shacl_step *steps = context;
  const place one = steps[left].place, other = steps[right].place;
  const int order = strcmp(one.file ? one.file : "", other.file ? other.file : "");
  return order != 0 ? order : (one.line > other.line) - (one.line < other.line);
}

shacl_status sort_by_place(heap *heap, const shacl_explanation *proof, uint32_t *steps, size_t count) {
  return sort_ids(heap, steps, count, compare_places, proof->steps.items);
}

static bool is_in_vain(const builder *builder) {
  return builder->untrue && builder->explainer->whole;
}

static shacl_status build(builder *builder, question question) {
  shacl_explanation *proof = builder->proof;
  TRY(question.result ? start_at_result(builder, question.result) : start_at_fact(builder, question.fact));
  for (size_t i = 0; i < proof->steps.count && !is_in_vain(builder); ++i) {
    if (proof->steps.items[i].kind == SHACL_STEP_INFERRED) TRY(derive(builder, i));
  }
  return sort_by_place(builder->task->heap, proof, proof->asserted.items, proof->asserted.count);
}

shacl_status prove(explainer *explainer, question question, shacl_explanation **out) {
  shacl_explanation *proof = calloc(1, sizeof *proof);
  *out = NULL;
  if (!proof) return SHACL_NO_MEMORY;
  proof->strings.heap = &proof->heap;
  proof->store = store_retain(explainer->store);
  builder builder = {explainer, explainer->task,  derivations_of(explainer->store),
                     proof,     .facts.width = 3, .words.heap = explainer->task->heap};
  const shacl_status status = build(&builder, question);
  if (status == SHACL_OK && !is_in_vain(&builder)) {
    *out = proof;
  } else {
    explanation_free(proof);
  }
  row_set_free(&builder.facts);
  VEC_FREE(&builder.step_of_fact);
  id_set_free(&builder.premises);
  id_map_free(&builder.name_of_rule);
  text_free(&builder.words);
  return status;
}

void explanation_free(shacl_explanation *explanation) {
  if (!explanation) return;
  VEC_FREE(&explanation->steps);
  VEC_FREE(&explanation->premises);
  VEC_FREE(&explanation->asserted);
  VEC_FREE(&explanation->chain);
  VEC_FREE(&explanation->timeline);
  id_set_free(&explanation->named);
  VEC_FREE(&explanation->names);
  arena_free(&explanation->strings);
  store_release(explanation->store);
  free(explanation);
}

void explainer_release(explainer *explainer) {
  prover_free(explainer->rules);
  prover_free(explainer->results);
  explainer->rules = explainer->results = NULL;
  id_map_free(&explainer->spelled);
  text_free(&explainer->spellings);
  proof_forms_free(&explainer->forms);
}
