/* Says which rules were at work when a run failed: the paper's section 8.2 asks for a tool that finds the
 * loop. */
#include "infer/fixpoint.h"
#include "infer/rule_graph.h"
#include "rdf/characters.h"
#include "rdf/spell.h"

enum { MOST_RULES = 8, SAMPLES = 3, MOST_SAMPLE_BYTES = 200 };

typedef struct {
  const fixpoint *fixpoint;
  const rule_state *firing[MOST_RULES];
  size_t count, left_out;
  text text;
  topic_vec reads;
} diagnosis;

/* A loop of n rules adds through each of them at least once in n passes. */
static bool is_still_firing(const fixpoint *fixpoint, const rule_state *state, size_t rules_that_added) {
  const uint64_t recent = 1 + (rules_that_added < fixpoint->pass / 4 ? rules_that_added : fixpoint->pass / 4);
  return state == fixpoint->busy || (state->added > 0 && state->last_adding_pass + recent >= fixpoint->pass);
}

static uint64_t weight_of(const fixpoint *fixpoint, const rule_state *state) {
  return state == fixpoint->busy ? UINT64_MAX : state->added;
}

static void list_firing(diagnosis *diagnosis) {
  const fixpoint *fixpoint = diagnosis->fixpoint;
  size_t rules_that_added = 0;
  for (size_t i = 0; i < fixpoint->rule_count; ++i) rules_that_added += fixpoint->rules[i].added > 0;
  for (size_t i = 0; i < fixpoint->rule_count; ++i) {
    const rule_state *state = &fixpoint->rules[i];
    if (!is_still_firing(fixpoint, state, rules_that_added)) continue;
    diagnosis->left_out += diagnosis->count == MOST_RULES;
    size_t at = diagnosis->count < MOST_RULES ? diagnosis->count++ : MOST_RULES;
    for (; at > 0 && weight_of(fixpoint, diagnosis->firing[at - 1]) < weight_of(fixpoint, state); --at) {
      if (at < MOST_RULES) diagnosis->firing[at] = diagnosis->firing[at - 1];
    }
    if (at < MOST_RULES) diagnosis->firing[at] = state;
  }
}

static void add_sample(diagnosis *diagnosis, triple sample) {
  const store *store = diagnosis->fixpoint->run->store;
  text *out = &diagnosis->text;
  text_add(out, "\n    latest: ");
  const size_t cut = out->length + MOST_SAMPLE_BYTES;
  spell_triple(out, &store->terms, &store->prefixes, sample);
  text_shorten(out, cut);
}

static shacl_status add_samples(diagnosis *diagnosis, const rule_state *state) {
  if (state->last_batch == 0) {
    for (size_t i = 0; i < state->made.count && i < SAMPLES; ++i) add_sample(diagnosis, state->made.items[i]);
    return SHACL_OK;
  }
  triple_cursor cursor;
  triple found;
  TRY(graph_match_in(diagnosis->fixpoint->graph, (triple){0},
                     (window){state->last_batch - 1, state->last_batch}, &cursor));
  for (int i = 0; i < SAMPLES && cursor_next(&cursor, &found); ++i) add_sample(diagnosis, found);
  return SHACL_OK;
}

static shacl_status add_feeding(diagnosis *diagnosis, const rule *writer) {
  const shacl_shapes *shapes = diagnosis->fixpoint->run->shapes;
  for (size_t i = 0; i < diagnosis->count; ++i) {
    const rule *reader = diagnosis->firing[i]->rule;
    topic through;
    diagnosis->reads.count = 0;
    TRY(rule_list_reads(diagnosis->text.heap, reader, false, false, &diagnosis->reads));
    if (!rule_writes_any(writer, &diagnosis->reads, &through)) continue;
    text_add(&diagnosis->text, reader == writer ? "\n    feeds itself" : "\n    feeds ");
    if (reader != writer) rule_spell(&diagnosis->text, shapes, reader);
    text_add(&diagnosis->text, " through ");
    topic_spell(&diagnosis->text, shapes, through);
  }
  return SHACL_OK;
}

static shacl_status add_rule(diagnosis *diagnosis, const rule_state *state) {
  const shacl_shapes *shapes = diagnosis->fixpoint->run->shapes;
  const place place = rule_place(shapes, state->rule);
  text *out = &diagnosis->text;
  text_add(out, "\n  ");
  rule_spell(out, shapes, state->rule);
  if (place.file) {
    text_add(out, " (");
    text_add_place(out, place);
    text_add(out, ")");
  }
  text_add(out, ": ");
  text_add_count(out, state->solutions);
  text_add(out, state->solutions == 1 ? " firing, " : " firings, ");
  text_add_count(out, state->added);
  text_add(out, state->added == 1 ? " triple" : " triples");
  if (rule_dependencies(state->rule)->invents) text_add(out, "; it makes new nodes or values");
  TRY(add_samples(diagnosis, state));
  return add_feeding(diagnosis, state->rule);
}

static shacl_status write_diagnosis(diagnosis *diagnosis) {
  text_add(&diagnosis->text, "Rules still firing in pass ");
  text_add_count(&diagnosis->text, diagnosis->fixpoint->pass);
  text_add(&diagnosis->text, ":");
  for (size_t i = 0; i < diagnosis->count; ++i) TRY(add_rule(diagnosis, diagnosis->firing[i]));
  if (diagnosis->left_out > 0) text_format(&diagnosis->text, "\n  and %zu more", diagnosis->left_out);
  return text_status(&diagnosis->text);
}

static shacl_status name_failed_rule(const fixpoint *fixpoint, shacl_status status, text *name) {
  const shacl_shapes *shapes = fixpoint->run->shapes;
  rule_spell(name, shapes, fixpoint->busy->rule);
  TRY(text_status(name));
  return task_locate_failure(fixpoint->task, status, rule_place(shapes, fixpoint->busy->rule), "in %s",
                             text_string(name));
}

shacl_status describe_failure(const fixpoint *fixpoint, shacl_status status) {
  if (status == SHACL_OK || status == SHACL_NO_MEMORY || status == SHACL_CANCELLED) return status;
  heap unlimited = {0};
  diagnosis diagnosis = {.fixpoint = fixpoint, .text.heap = &unlimited};
  if (status == SHACL_LIMIT) list_firing(&diagnosis);
  if (diagnosis.count > 0) {
    status = write_diagnosis(&diagnosis) == SHACL_OK
                 ? task_append(fixpoint->task, status, text_span(&diagnosis.text))
                 : SHACL_NO_MEMORY;
  } else if (fixpoint->busy) {
    status = name_failed_rule(fixpoint, status, &diagnosis.text);
  }
  text_free(&diagnosis.text);
  VEC_FREE(&diagnosis.reads);
  return status;
}
