/* CONSTRUCT templates. */
#include "sparql/algebra/triple_terms.h"
#include "sparql/exec/session.h"
#include "sparql/functions/naming.h"

typedef struct {
  const query *query;
  const term *row;
  dictionary *terms;
  term first_blank;  /* those of one solution are made one after another, so their ids are consecutive */
  const term *named; /* unless NULL, these stand in their place */
} instance;

static shacl_status fill_in_pattern(const instance *instance, triple_pattern pattern, triple *out);

/* For a slot that the row leaves unbound. `*out` stays NO_TERM where it stands for no RDF term. */
static shacl_status make_term(const instance *instance, slot position, term *out) {
  const query *query = instance->query;
  if (slot_parts(query, position)) {
    triple parts;
    TRY(fill_in_pattern(instance, *slot_parts(query, position), &parts));
    return triple_is_allowed(instance->terms, parts) ? dictionary_triple_term(instance->terms, parts, out)
                                                     : SHACL_OK;
  }
  for (size_t i = 0; *out == NO_TERM && i < query->template_blanks.count; ++i) {
    if (query->template_blanks.items[i] == position)
      *out = instance->named ? instance->named[i] : instance->first_blank + (term)i;
  }
  return SHACL_OK;
}

static inline shacl_status fill_in_pattern(const instance *instance, triple_pattern pattern, triple *out) {
  const term *row = instance->row;
  *out = (triple){row[pattern.subject], row[pattern.predicate], row[pattern.object]};
  if (UNLIKELY(out->subject == NO_TERM)) TRY(make_term(instance, pattern.subject, &out->subject));
  return UNLIKELY(out->object == NO_TERM) ? make_term(instance, pattern.object, &out->object) : SHACL_OK;
}

static inline shacl_status fill_in_template(const instance *instance, heap *heap, triple_vec *out) {
  const query *query = instance->query;
  TRY(VEC_RESERVE(heap, out, out->count + query->template.count));
  for (size_t i = 0; i < query->template.count; ++i) {
    triple made;
    TRY(fill_in_pattern(instance, query->template.items[i], &made));
    if (triple_is_allowed(instance->terms, made)) out->items[out->count++] = made;
  }
  return SHACL_OK;
}

shacl_status query_instantiate(const query *query, const term *row, dictionary *terms, heap *heap,
                               triple_vec *out) {
  const instance instance = {query, row, terms, terms->count};
  for (size_t i = 0; i < query->template_blanks.count; ++i) {
    term blank = NO_TERM;
    TRY(dictionary_new_blank(terms, (span){0}, &blank));
  }
  return fill_in_template(&instance, heap, out);
}

shacl_status naming_instantiate(naming *naming, const term *row, dictionary *terms, triple_vec *out) {
  const size_t count = naming->query->template_blanks.count;
  TRY(VEC_RESERVE(naming->heap, &naming->blanks, count));
  if (count > 0) naming_enter_template(naming, terms, row);
  for (size_t i = 0; i < count; ++i) TRY(naming_draw_blank(naming, terms, &naming->blanks.items[i]));
  return fill_in_template(&(instance){naming->query, row, terms, .named = naming->blanks.items}, naming->heap,
                          out);
}
