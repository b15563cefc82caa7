#include "rdf/spell.h"
#include "shapes/template.h"
#include "validate/results/messages.h"

static term find_among(const query *query, const slot_vec *slots, const term *values, span name) {
  for (size_t i = 0; i < slots->count; ++i) {
    const char *own = query->slots.items[slots->items[i]].name;
    if (values[i] && own && span_equals(span_of(own), name)) return values[i];
  }
  return NO_TERM;
}

static term core_variable(const finding *finding, span name) {
  if (span_equals(name, span_of("this"))) return finding->focus;
  if (span_equals(name, span_of("PATH")) || span_equals(name, span_of("path"))) return finding->path;
  if (!span_equals(name, span_of("value"))) return NO_TERM;
  return finding->constraint->kind == CONSTRAINT_UNIQUE_VALUES_FOR ? finding->count : finding->value;
}

term wording_variable(const wording *wording, span name) {
  if (!constraint_has_validator(wording->finding.constraint)) return core_variable(&wording->finding, name);
  const validator *validator = wording->finding.constraint->validator;
  const query *query = validator->query->query;
  term value = find_among(query, &query->prebound, wording->bindings, name);
  if (!value)
    value = find_among(query, &validator->reported, wording->bindings + query->prebound.count, name);
  if (!value && span_equals(name, span_of("value"))) value = wording->finding.value;
  return value;
}

static bool is_phrase(const dictionary *terms, term literal) {
  return span_equals(term_text(terms, term_tag(terms, literal)), span_of(LIBSHACL_NS "Phrase"));
}

/* A query that joins terms into a text does not know the data's prefixes, and writes each IRI in full. */
static void add_phrase(text *out, const store *store, span rest) {
  for (const char *close; (close = memchr(rest.bytes, '>', rest.length));) {
    const char *start = close;
    while (start > rest.bytes && start[-1] != '<') --start;
    const span iri = {start, (size_t)(close - start)};
    const size_t length = (size_t)(close + 1 - rest.bytes);
    if (start > rest.bytes && dictionary_find(&store->terms, TERM_IRI, iri, NO_TERM)) {
      text_add_span(out, (span){rest.bytes, (size_t)(start - 1 - rest.bytes)});
      spell_iri(out, &store->prefixes, iri);
    } else {
      text_add_span(out, (span){rest.bytes, length});
    }
    rest = (span){close + 1, rest.length - length};
  }
  text_add_span(out, rest);
}

/* A template_value_fn. */
static bool add_variable(text *out, void *context, span name) {
  const wording *wording = context;
  const store *store = wording->run->store;
  const term value = wording_variable(wording, name);
  const path *path = wording->finding.shape->path;
  const bool is_literal = term_kind_of(&store->terms, value) == TERM_LITERAL;
  if (is_literal && is_phrase(&store->terms, value)) {
    add_phrase(out, store, term_text(&store->terms, value));
  } else if (is_literal) {
    text_add_span(out, term_text(&store->terms, value));
  } else if (value) {
    wording_add_node(out, wording, value);
  } else if (path && span_equals(name, span_of("PATH"))) {
    path_spell(out, &wording->run->shapes->store->terms, &store->prefixes, path);
  } else {
    return !constraint_has_validator(wording->finding.constraint) &&
           message_add_parameter(out, wording, name);
  }
  return true;
}

void wording_add_node(text *out, const wording *wording, term node) {
  const store *store = wording->run->store;
  name_node(out, &(namer){store, wording->run->shapes, &store->prefixes}, node);
}

void message_fill(text *out, const wording *wording, span message) {
  struct wording context = *wording;
  template_fill(out, message, add_variable, &context);
}
