#include "explain/words.h"

#include "rdf/characters.h"
#include "rdf/spell.h"
#include "shapes/template.h"

void narrator_free(narrator *narrator) {
  row_set_free(&narrator->name_hashes);
  VEC_FREE(&narrator->name_uses);
  text_free(&narrator->words);
  text_free(&narrator->name);
}

static shacl_status keep(const narrator *narrator, text *words, const char **out) {
  TRY(text_status(words));
  *out = arena_text(&narrator->proof->strings, text_string(words), words->length);
  text_truncate(words, 0);
  return *out ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status make_name_unique(narrator *narrator) {
  const uint64_t hash = hash_span(text_span(&narrator->name));
  uint32_t position = 0;
  TRY(row_set_insert(narrator->heap, &narrator->name_hashes,
                     (uint32_t[]){(uint32_t)hash, (uint32_t)(hash >> 32)}, &position));
  if (position == narrator->name_uses.count) TRY(VEC_PUSH(narrator->heap, &narrator->name_uses, 0));
  const unsigned uses = ++narrator->name_uses.items[position];
  if (uses > 1) text_format(&narrator->name, " #%u", uses);
  return SHACL_OK;
}

shacl_status learn_name(narrator *narrator, term node) {
  shacl_explanation *proof = narrator->proof;
  if (term_kind_of(&proof->store->terms, node) == TERM_LITERAL || id_set_has(&proof->named, node))
    return SHACL_OK;
  const char *name = NULL;
  text_truncate(&narrator->name, 0);
  if (name_node(&narrator->name, &narrator->namer, node)) {
    TRY(make_name_unique(narrator));
    TRY(keep(narrator, &narrator->name, &name));
  }
  TRY(text_status(&narrator->name));
  TRY(VEC_PUSH(&proof->heap, &proof->names, name));
  return id_set_add(&proof->heap, &proof->named, node);
}

const char *explanation_name(const shacl_explanation *proof, term node) {
  const uint32_t position = id_set_position(&proof->named, node);
  return position == NOT_FOUND ? NULL : proof->names.items[position];
}

void explanation_add_name(text *out, const shacl_explanation *proof, term node, bool bracketed) {
  const char *name = explanation_name(proof, node);
  if (name) {
    text_format(out, bracketed && term_kind_of(&proof->store->terms, node) != TERM_TRIPLE ? "[%s]" : "%s",
                name);
  } else {
    spell_term(out, &proof->store->terms, &proof->store->prefixes, node);
  }
}

static void add_node(narrator *narrator, term node, bool bracketed) {
  narrator->words.failed |= learn_name(narrator, node) != SHACL_OK;
  if (!narrator->words.failed) explanation_add_name(&narrator->words, narrator->proof, node, bracketed);
}

/* The length of the string, the blank node or else the one character with which SPARQL text starts. */
static size_t token_length(const char *at) {
  size_t length = 1;
  if (at[0] == '_' && at[1] == ':') return strcspn(at, " ,)}");
  if (at[0] != '"') return 1;
  while (at[length] && at[length] != '"') length += at[length] == '\\' && at[length + 1] ? 2 : 1;
  return length + (at[length] == '"');
}

/* A pattern is known only as text. */
static void add_pattern(narrator *narrator, const char *pattern) {
  const dictionary *terms = &narrator->proof->store->terms;
  for (const char *at = pattern; *at;) {
    const span token = {at, token_length(at)};
    const bool is_blank = token.length > 2 && at[0] == '_' && (at == pattern || strchr(" (", at[-1]));
    const term node =
        is_blank ? dictionary_find(terms, TERM_BLANK, (span){at + 2, token.length - 2}, NO_TERM) : NO_TERM;
    if (node) {
      add_node(narrator, node, true);
    } else if (is_blank) { /* a variable without a name */
      text_format(&narrator->words, "?_%.*s", (int)token.length - 2, at + 2);
    } else {
      text_add_span(&narrator->words, token);
    }
    at += token.length;
  }
}

shacl_status word_step(narrator *narrator, const shacl_step *step, const char **out) {
  if (step->fact.predicate) {
    const store *store = narrator->proof->store;
    TRY(learn_name(narrator, step->fact.subject));
    TRY(learn_name(narrator, step->fact.object));
    *out = step->text;
    if (!explanation_name(narrator->proof, step->fact.subject) &&
        !explanation_name(narrator->proof, step->fact.object)) {
      return SHACL_OK;
    }
    add_node(narrator, step->fact.subject, true);
    text_add_char(&narrator->words, ' ');
    spell_term(&narrator->words, &store->terms, &store->prefixes, step->fact.predicate);
    text_add_char(&narrator->words, ' ');
    add_node(narrator, step->fact.object, true);
  } else {
    add_pattern(narrator, step->text);
  }
  return keep(narrator, &narrator->words, out);
}

/* False if it is not well-formed. */
static bool add_duration(text *out, span lexical) {
  static const char *const units[] = {"year", "month", "day", "hour", "minute", "second"};
  static const char letters[] = "YMDHMS";
  const char *at = lexical.bytes + (lexical.bytes[0] == '-');
  if (*at++ != 'P') return false;
  if (lexical.bytes[0] == '-') text_add(out, "minus ");
  const size_t start = out->length;
  const char *last_unit = NULL;
  for (size_t unit = 0, stop = 3; *at; ++at, ++unit) {
    if (*at == 'T' && stop == 3) {
      ++at;
      unit = 3;
      stop = COUNT_OF(units);
    }
    const span number = {at, strspn(at, "0123456789.")};
    at += number.length;
    while (unit < stop && letters[unit] != *at) ++unit;
    if (unit == stop || number.length == 0) return false;
    last_unit = units[unit];
    if (strspn(number.bytes, "0.") == number.length) continue;
    if (out->length > start) text_add_char(out, ' ');
    text_add_span(out, number);
    text_format(out, " %s%s", last_unit, span_equals(number, span_of("1")) ? "" : "s");
  }
  if (last_unit && out->length == start) text_format(out, "0 %ss", last_unit);
  return last_unit != NULL;
}

void add_literal_in_words(text *out, const dictionary *terms, term literal) {
  const term type = term_tag(terms, literal);
  const size_t start = out->length;
  if ((type == XSD_DURATION || type == XSD_DAY_TIME_DURATION || type == XSD_YEAR_MONTH_DURATION) &&
      add_duration(out, term_text(terms, literal)))
    return;
  text_truncate(out, start);
  text_add_span(out, term_text(terms, literal));
}

static bool is_english(const dictionary *terms, term sentence) {
  const term language = term_language(terms, sentence);
  const span tag = language ? term_text(terms, language) : span_of("en");
  return span_equals_caseless((span){tag.bytes, strcspn(tag.bytes, "-")}, span_of("en"));
}

/* Higher is better; 0 if a placeholder has no value. */
static size_t sentence_rank(const dictionary *terms, const shacl_step *step, term sentence) {
  span rest = term_text(terms, sentence), name;
  size_t placeholders = 0;
  for (; template_next_name(&rest, &name); ++placeholders) {
    if (!step->solution[rule_variable(step->compiled_rule, name)]) return 0;
  }
  return 1 + placeholders + (is_english(terms, sentence) ? SIZE_MAX / 2 : 0);
}

typedef struct {
  narrator *narrator;
  const shacl_step *step;
  bool is_english;
} filling;

/* A template_value_fn. */
static bool add_value(text *out, void *context, span name) {
  const filling *filling = context;
  const dictionary *terms = &filling->narrator->proof->store->terms;
  const term value = filling->step->solution[rule_variable(filling->step->compiled_rule, name)];
  if (term_kind_of(terms, value) != TERM_LITERAL) {
    add_node(filling->narrator, value, false);
  } else if (filling->is_english) {
    add_literal_in_words(out, terms, value);
  } else {
    text_add_span(out, term_text(terms, value));
  }
  return true;
}

/* A long sentence is usually wrapped and indented in its file. */
static void add_on_one_line(text *out, span rest) {
  for (const char *end; (end = memchr(rest.bytes, '\n', rest.length));) {
    const size_t length = (size_t)(end - rest.bytes);
    text_add_printable(out, without_outer_space((span){rest.bytes, length}), false);
    rest = without_outer_space((span){end, rest.length - length});
    if (out->length > 0 && rest.length > 0) text_add_char(out, ' ');
  }
  text_add_printable(out, rest, false);
}

shacl_status word_sentence(narrator *narrator, const shacl_step *step, const char **out) {
  *out = NULL;
  if (!step->compiled_rule) return SHACL_OK;
  const shacl_shapes *shapes = derivations_of(narrator->proof->store)->rules;
  const dictionary *terms = &shapes->store->terms;
  term best = NO_TERM;
  size_t best_rank = 0;
  for (size_t i = 0; i < step->compiled_rule->sentences.count; ++i) {
    const term sentence = step->compiled_rule->sentences.items[i];
    const size_t rank = sentence_rank(terms, step, sentence);
    if (rank < best_rank || (rank == best_rank && term_compare_text(terms, sentence, best) > 0)) continue;
    best = sentence;
    best_rank = rank;
  }
  if (!best) return SHACL_OK;
  template_fill(&narrator->words, term_text(terms, best), add_value,
                &(filling){narrator, step, is_english(terms, best)});
  TRY(text_status(&narrator->words));
  text_truncate(&narrator->name, 0);
  add_on_one_line(&narrator->name, text_span(&narrator->words));
  text_truncate(&narrator->words, 0);
  return keep(narrator, &narrator->name, out);
}
