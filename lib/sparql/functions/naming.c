#include "sparql/functions/naming.h"

#include "sparql/algebra/dependencies.h"

#include <nettle/base16.h>
#include <nettle/sha2.h>

typedef struct sha256_ctx hasher;

static void add_number(hasher *hasher, uint64_t number) {
  uint8_t bytes[sizeof number];
  for (size_t i = 0; i < sizeof bytes; ++i) bytes[i] = (uint8_t)(number >> 8 * i);
  sha256_update(hasher, sizeof bytes, bytes);
}

static void add_span(hasher *hasher, span text) {
  add_number(hasher, text.length);
  sha256_update(hasher, text.length, (const uint8_t *)text.bytes);
}

/* A language tag keeps the case that its dictionary met first, so that must not count. */
static void add_term(hasher *hasher, const dictionary *terms, term id) {
  add_number(hasher, term_kind_of(terms, id));
  if (id == NO_TERM) return;
  add_span(hasher, term_text(terms, id));
  if (!term_language(terms, id)) {
    add_term(hasher, terms, term_tag(terms, id));
    return;
  }
  const span tag = term_text(terms, term_tag(terms, id));
  add_number(hasher, TERM_LANGUAGE);
  add_number(hasher, tag.length);
  for (size_t i = 0; i < tag.length; ++i)
    sha256_update(hasher, 1, &(uint8_t){(uint8_t)ascii_lower(tag.bytes[i])});
}

static void add_slots(hasher *hasher, const dictionary *terms, const slot_vec *slots, const term *row) {
  for (size_t i = 0; i < slots->count; ++i) add_term(hasher, terms, row[slots->items[i]]);
}

static void start_from(hasher *hasher, const digest *origin, uint64_t number) {
  sha256_init(hasher);
  sha256_update(hasher, sizeof *origin, (const uint8_t *)origin);
  add_number(hasher, number);
}

static digest finish(hasher *hasher) {
  digest made;
  sha256_digest(hasher, sizeof made, (uint8_t *)&made);
  return made;
}

void naming_begin(naming *naming, const query *query, const dictionary *terms, uint64_t number,
                  uint64_t execution, bool counts_repeats) {
  hasher hasher;
  start_from(&hasher, &(digest){0}, number);
  add_number(&hasher, execution);
  for (size_t i = 0; i < query->slots.count; ++i) add_term(&hasher, terms, query->slots.items[i].constant);
  naming_end(naming);
  *naming = (struct naming){query, naming->heap, finish(&hasher), .counts_repeats = counts_repeats,
                            .seeds.width = DIGEST_WORDS};
}

void naming_end(naming *naming) {
  row_set_free(&naming->seeds);
  VEC_FREE(&naming->draws_by_seed);
  VEC_FREE(&naming->blanks);
  naming->query = NULL;
}

enum { OF_EXPRESSION, OF_TEMPLATE };

/* No plan moves a part past one that draws, so the query's text decides which variables are bound. What
 * earlier parts drew is among them, and tells this expression from those. */
void naming_enter_expression(naming *naming, const dictionary *terms, const term *row, uint64_t serial) {
  const query *query = naming->query;
  hasher hasher;
  start_from(&hasher, &naming->rule, OF_EXPRESSION);
  add_slots(&hasher, terms, &query->dependencies->identity, row);
  add_slots(&hasher, terms, &query->selection->projection, row);
  for (size_t i = 0; i < query->template.count; ++i) {
    add_term(&hasher, terms, row[query->template.items[i].subject]);
    add_term(&hasher, terms, row[query->template.items[i].object]);
  }
  const digest seed = finish(&hasher);
  if (serial != naming->serial || memcmp(&seed, &naming->seed, sizeof seed) != 0) naming->draws = 0;
  naming->seed = seed;
  naming->serial = serial;
}

void naming_enter_template(naming *naming, const dictionary *terms, const term *row) {
  hasher hasher;
  start_from(&hasher, &naming->rule, OF_TEMPLATE);
  add_slots(&hasher, terms, &naming->query->dependencies->identity, row);
  naming->seed = finish(&hasher);
  naming->draws = 0;
}

static shacl_status draw(naming *naming, uint64_t salt, digest *out) {
  uint32_t *draws = &naming->draws;
  if (naming->counts_repeats) {
    uint32_t position = 0;
    TRY(row_set_insert(naming->heap, &naming->seeds, naming->seed.words, &position));
    if (position == naming->draws_by_seed.count) TRY(VEC_PUSH(naming->heap, &naming->draws_by_seed, 0));
    draws = &naming->draws_by_seed.items[position];
  }
  hasher hasher;
  start_from(&hasher, &naming->seed, (*draws)++);
  add_number(&hasher, salt);
  *out = finish(&hasher);
  return SHACL_OK;
}

shacl_status naming_draw_random(naming *naming, digest *out) {
  return draw(naming, naming->salt, out);
}

shacl_status naming_draw_blank(naming *naming, dictionary *terms, term *out) {
  enum { START = sizeof RULE_LABEL_START - 1 };
  digest drawn;
  char label[START + 2 * sizeof drawn] = RULE_LABEL_START;
  TRY(draw(naming, 0, &drawn));
  base16_encode_update(label + START, sizeof drawn, (const uint8_t *)&drawn);
  return dictionary_intern(terms, TERM_BLANK, (span){label, sizeof label}, NO_TERM, out);
}
