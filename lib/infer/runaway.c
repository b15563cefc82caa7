/* Says which rules were at work when a run failed: the paper's section 8.2 asks for a tool that finds the
 * loop. */
#include "infer/feeding.h"
#include "infer/fixpoint.h"
#include "rdf/spell.h"

enum { MOST_RULES = 8, SAMPLES = 3, MOST_SAMPLE_BYTES = 200 };

typedef struct {
  const fixpoint *fixpoint;
  const rule_state *firing[MOST_RULES];
  size_t count, left_out;
  text text;
  topic_vec reads;
} account;

/* A loop of n rules adds through each of them at least once in n passes. */
static bool is_still_firing(const fixpoint *fixpoint, const rule_state *state, size_t rules_that_added) {
  const uint64_t recent = 1 + (rules_that_added < fixpoint->pass / 4 ? rules_that_added : fixpoint->pass / 4);
  return state == fixpoint->busy || (state->added > 0 && state->last_adding_pass + recent >= fixpoint->pass);
}

static uint64_t weight_of(const fixpoint *fixpoint, const rule_state *state) {
  return state == fixpoint->busy ? UINT64_MAX : state->added;
}

static void list_firing(account *account) {
  const fixpoint *fixpoint = account->fixpoint;
  size_t rules_that_added = 0;
  for (size_t i = 0; i < fixpoint->rule_count; ++i) rules_that_added += fixpoint->rules[i].added > 0;
  for (size_t i = 0; i < fixpoint->rule_count; ++i) {
    const rule_state *state = &fixpoint->rules[i];
    if (!is_still_firing(fixpoint, state, rules_that_added)) continue;
    account->left_out += account->count == MOST_RULES;
    size_t at = account->count < MOST_RULES ? account->count++ : MOST_RULES;
    for (; at > 0 && weight_of(fixpoint, account->firing[at - 1]) < weight_of(fixpoint, state); --at) {
      if (at < MOST_RULES) account->firing[at] = account->firing[at - 1];
    }
    if (at < MOST_RULES) account->firing[at] = state;
  }
}

static void add_sample(account *account, triple sample) {
  const store *store = account->fixpoint->run->store;
  text *out = &account->text;
  text_add(out, "\n    latest: ");
  size_t cut = out->length + MOST_SAMPLE_BYTES;
  spell_triple(out, &store->terms, &store->prefixes, sample);
  if (out->length <= cut) return;
  while ((out->bytes[cut] & 0xC0) == 0x80) --cut; /* not inside a character */
  text_truncate(out, cut);
  text_add(out, "...");
}

static shacl_status add_samples(account *account, const rule_state *state) {
  if (state->last_batch == 0) {
    for (size_t i = 0; i < state->made.count && i < SAMPLES; ++i) add_sample(account, state->made.items[i]);
    return SHACL_OK;
  }
  triple_cursor cursor;
  triple found;
  TRY(graph_match_in(account->fixpoint->graph, (triple){0},
                     (window){state->last_batch - 1, state->last_batch}, &cursor));
  for (int i = 0; i < SAMPLES && cursor_next(&cursor, &found); ++i) add_sample(account, found);
  return SHACL_OK;
}

static shacl_status add_feeding(account *account, const rule *writer) {
  const shacl_shapes *shapes = account->fixpoint->run->shapes;
  for (size_t i = 0; i < account->count; ++i) {
    const rule *reader = account->firing[i]->rule;
    topic through;
    account->reads.count = 0;
    TRY(rule_list_reads(account->text.heap, reader, false, false, &account->reads));
    if (!rule_writes_any(writer, &account->reads, &through)) continue;
    text_add(&account->text, reader == writer ? "\n    feeds itself" : "\n    feeds ");
    if (reader != writer) rule_spell(&account->text, shapes, reader);
    text_add(&account->text, " through ");
    topic_spell(&account->text, shapes, through);
  }
  return SHACL_OK;
}

static shacl_status add_rule(account *account, const rule_state *state) {
  const shacl_shapes *shapes = account->fixpoint->run->shapes;
  const place place = rule_place(shapes, state->rule);
  text *out = &account->text;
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
  TRY(add_samples(account, state));
  return add_feeding(account, state->rule);
}

static shacl_status write_account(account *account) {
  text_add(&account->text, "Rules still firing in pass ");
  text_add_count(&account->text, account->fixpoint->pass);
  text_add(&account->text, ":");
  for (size_t i = 0; i < account->count; ++i) TRY(add_rule(account, account->firing[i]));
  if (account->left_out > 0) text_format(&account->text, "\n  and %zu more", account->left_out);
  return text_status(&account->text);
}

static shacl_status blame_rule(const fixpoint *fixpoint, shacl_status status, text *name) {
  const shacl_shapes *shapes = fixpoint->run->shapes;
  rule_spell(name, shapes, fixpoint->busy->rule);
  TRY(text_status(name));
  return task_blame(fixpoint->task, status, rule_place(shapes, fixpoint->busy->rule), "in %s",
                    text_string(name));
}

shacl_status describe_failure(const fixpoint *fixpoint, shacl_status status) {
  if (status == SHACL_OK || status == SHACL_NO_MEMORY || status == SHACL_CANCELLED) return status;
  heap unlimited = {0};
  account account = {.fixpoint = fixpoint, .text.heap = &unlimited};
  if (status == SHACL_LIMIT) list_firing(&account);
  if (account.count > 0) {
    status = write_account(&account) == SHACL_OK
                 ? task_append(fixpoint->task, status, text_span(&account.text))
                 : SHACL_NO_MEMORY;
  } else if (fixpoint->busy) {
    status = blame_rule(fixpoint, status, &account.text);
  }
  text_free(&account.text);
  VEC_FREE(&account.reads);
  return status;
}
