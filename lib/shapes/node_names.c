/* A name takes bounded time, because a graph may have a result for each of its nodes. Where there is a
 * choice, the text of terms decides, so that the order in which rules fired does not. */
#include "shapes/node_names.h"

#include "rdf/characters.h"
#include "rdf/spell.h"
#include "shapes/template.h"

enum { LONGEST_WAY = 4, NODES_VISITED = 32, TRIPLES_SEARCHED = 32, LONGEST_LIST = 256, LONGEST_TEXT = 60 };

typedef struct {
  text *out;
  const namer *namer;
  const dictionary *terms;
  term way[LONGEST_WAY + 1]; /* the nodes that are waiting for a name */
  size_t depth, visits;
  bool is_spelled; /* the first node goes by its own spelling */
} search;

/* In the order in which they are worth showing. */
typedef enum { ASSERTED, INFERRED, HELPERS, ANY_ORIGIN } origin;

typedef struct {
  triple items[TRIPLES_SEARCHED];
  size_t count;
} triple_list;

stamp asserted_horizon(const store *store) {
  for (size_t i = 0; i < store->sources.count; ++i) {
    if (store->sources.items[i].kind == SOURCE_RULES) return store->sources.items[i].first - 1;
  }
  return UINT32_MAX;
}

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool has_generated_label(const dictionary *terms, term node) {
  static const char *const stems[] = {"", "n", "b", "genid", "genid-", "node", "bnode", "anon", "autos"};
  if (term_kind_of(terms, node) != TERM_BLANK) return false;
  const span label = term_text(terms, node);
  size_t letters = 0, numbers = 0;
  while (letters < label.length && !is_digit(label.bytes[letters])) ++letters;
  for (size_t i = letters; i < label.length; ++i)
    numbers += is_digit(label.bytes[i]) && (i == letters || !is_digit(label.bytes[i - 1]));
  for (size_t i = 0; numbers > 0 && i < COUNT_OF(stems); ++i) {
    if (span_equals_caseless((span){label.bytes, letters}, span_of(stems[i]))) return true;
  }
  return numbers > 3; /* a hash */
}

static const store *store_of(const namer *namer, term node) {
  return namer->whole && node < namer->whole->terms.count ? namer->whole : namer->store;
}

static bool is_new_iri(const namer *namer, term node) {
  const store *data = namer->whole ? namer->whole : namer->store;
  while (data->base && asserted_horizon(data) != UINT32_MAX) data = data->base;
  return node >= data->terms.count && term_kind_of(&namer->store->terms, node) == TERM_IRI;
}

/* `far` is the side that the pattern leaves open. Named nodes there come first. */
static bool is_better(const dictionary *terms, triple one, triple other, side far) {
  const term ends[] = {far == SUBJECT ? one.subject : one.object,
                       far == SUBJECT ? other.subject : other.object};
  int order = (term_kind_of(terms, ends[0]) == TERM_BLANK) - (term_kind_of(terms, ends[1]) == TERM_BLANK);
  if (order == 0) order = term_compare_text(terms, one.predicate, other.predicate);
  return (order != 0 ? order : term_compare_text(terms, ends[0], ends[1])) < 0;
}

static bool open_cursor(const search *search, triple pattern, origin origin, triple_cursor *cursor) {
  const store *store = store_of(search->namer, pattern.subject ? pattern.subject : pattern.object);
  const stamp horizon = asserted_horizon(store);
  if (horizon == UINT32_MAX && (origin == INFERRED || origin == HELPERS)) return false;
  const window batches = {origin == INFERRED || origin == HELPERS ? horizon : 0,
                          origin == ASSERTED ? horizon : UINT32_MAX};
  const bool opened = graph_match_in(&store->triples, pattern, batches, cursor) == SHACL_OK;
  search->out->failed |= !opened;
  return opened;
}

/* The pattern has a subject or an object. */
static triple_list list_triples(const search *search, triple pattern, origin origin) {
  const store *store = store_of(search->namer, pattern.subject ? pattern.subject : pattern.object);
  triple_list list = {0};
  triple_cursor cursor;
  triple found;
  if (!open_cursor(search, pattern, origin, &cursor)) return list;
  for (size_t seen = 0; seen < TRIPLES_SEARCHED && cursor_next(&cursor, &found); ++seen) {
    if (origin == INFERRED && !store_selects(store, &cursor, 0)) continue;
    size_t at = list.count++;
    for (; at > 0 && is_better(search->terms, found, list.items[at - 1], pattern.subject ? OBJECT : SUBJECT);
         --at)
      list.items[at] = list.items[at - 1];
    list.items[at] = found;
  }
  return list;
}

static void add_term(const search *search, term id) {
  text *out = search->out;
  const size_t end = out->length + LONGEST_TEXT;
  spell_term(out, search->terms, search->namer->prefixes, id);
  if (term_kind_of(search->terms, id) == TERM_LITERAL) text_shorten(out, end);
}

/* Lower is better. These local names cover RDFS, SKOS, FOAF, Dublin Core, schema.org and most users' own. */
static size_t label_rank(const dictionary *terms, triple stated) {
  static const char *const names[] = {"prefLabel", "label", "name", "title"};
  const span iri = term_text(terms, stated.predicate);
  if (term_kind_of(terms, stated.object) != TERM_LITERAL || term_text(terms, stated.object).length == 0)
    return SIZE_MAX;
  size_t start = iri.length;
  while (start > 0 && !strchr("/#:", iri.bytes[start - 1])) --start;
  for (size_t i = 0; i < COUNT_OF(names); ++i) {
    if (span_equals((span){iri.bytes + start, iri.length - start}, span_of(names[i]))) return i;
  }
  return SIZE_MAX;
}

static bool add_label(const search *search, term node) {
  for (origin origin = ASSERTED; origin <= INFERRED; ++origin) {
    const triple_list own = list_triples(search, (triple){.subject = node}, origin);
    size_t best = SIZE_MAX;
    term label = NO_TERM;
    for (size_t i = 0; i < own.count; ++i) {
      const size_t rank = label_rank(search->terms, own.items[i]);
      if (rank < best) label = own.items[i].object;
      if (rank < best) best = rank;
    }
    if (!label) continue;
    if (search->namer->amid_literals && search->depth == 0) text_add(search->out, "the node ");
    add_term(search, label);
    return true;
  }
  return false;
}

/* Such as "the ex:Person with ex:age 7". */
static bool add_properties(const search *search, term node, origin origin) {
  const triple_list own = list_triples(search, (triple){.subject = node}, origin);
  const triple *type = NULL, *other = NULL;
  for (size_t i = 0; i < own.count && term_kind_of(search->terms, own.items[i].object) != TERM_BLANK; ++i) {
    if (term_kind_of(search->terms, own.items[i].object) == TERM_TRIPLE) continue;
    const triple **first = own.items[i].predicate == RDF_TYPE ? &type : &other;
    if (!*first) *first = &own.items[i];
  }
  if (!type && !other) return false;
  text_add(search->out, other ? "the " : "an unnamed ");
  if (type) add_term(search, type->object);
  if (!other) return true;
  text_add(search->out, type ? " with " : "node with ");
  add_term(search, other->predicate);
  text_add_char(search->out, ' ');
  add_term(search, other->object);
  return true;
}

static bool add_name(search *search, term node);

typedef struct {
  search *search;
  triple stated;
} phrase;

/* A template_value_fn. */
static bool add_other_end(text *out, void *context, span name) {
  const phrase *phrase = context;
  const term node = span_equals(name, span_of("subject"))  ? phrase->stated.subject
                    : span_equals(name, span_of("object")) ? phrase->stated.object
                                                           : NO_TERM;
  if (term_kind_of(phrase->search->terms, node) != TERM_LITERAL)
    return node && add_name(phrase->search, node);
  text_add_span(out, term_text(phrase->search->terms, node));
  return true;
}

static bool fill_phrase(search *search, span template, triple stated) {
  text *out = search->out;
  text filled = {.heap = out->heap};
  search->out = &filled;
  const bool is_complete = template_fill(&filled, template, add_other_end, &(phrase){search, stated});
  search->out = out;
  if (is_complete) text_add_printable(out, text_span(&filled), false);
  out->failed |= filled.failed;
  text_free(&filled);
  return is_complete;
}

/* By a libshacl:nodeName, which names the end of a triple that it does not mention. */
static bool add_phrase(search *search, term node) {
  const store *shapes = search->namer->shapes ? search->namer->shapes->store : NULL;
  triple_cursor cursor;
  if (!shapes) return false;
  search->out->failed |=
      graph_match(&shapes->triples, NO_TERM, LIBSHACL_NODE_NAME, NO_TERM, &cursor) != SHACL_OK;
  for (triple declared; !search->out->failed && cursor_next(&cursor, &declared);) {
    const span template = term_text(&shapes->terms, declared.object);
    const term predicate =
        dictionary_find(search->terms, TERM_IRI, term_text(&shapes->terms, declared.subject), NO_TERM);
    span rest = template, name;
    if (!predicate || !template_next_name(&rest, &name)) continue;
    const bool names_subject = span_equals(name, span_of("object"));
    const triple pattern = {names_subject ? node : NO_TERM, predicate, names_subject ? NO_TERM : node};
    const triple_list found = list_triples(search, pattern, ANY_ORIGIN);
    for (size_t i = 0; i < found.count; ++i) {
      if (fill_phrase(search, template, found.items[i])) return true;
    }
  }
  return false;
}

/* "the ", or among several values "the 2nd ", in the order of the data. */
static void add_article(const search *search, triple stated, origin origin) {
  triple_cursor cursor;
  triple found;
  unsigned count = 0, newer = 0;
  if (!open_cursor(search, (triple){stated.subject, stated.predicate, NO_TERM}, origin, &cursor)) return;
  for (; count <= TRIPLES_SEARCHED && cursor_next(&cursor, &found); ++count) {
    if (found.object == stated.object) newer = count;
  }
  text_add(search->out, count > TRIPLES_SEARCHED ? "one " : "the ");
  if (count < 2 || count > TRIPLES_SEARCHED) return;
  static const char *const endings[] = {"th", "st", "nd", "rd"};
  const unsigned place = count - newer;
  text_format(search->out, "%u%s ", place, endings[place / 10 == 1 || place % 10 > 3 ? 0 : place % 10]);
}

static bool add_list_item(search *search, term cell) {
  for (unsigned place = 1; place <= LONGEST_LIST; ++place) {
    triple_cursor cursor;
    triple before;
    if (!open_cursor(search, (triple){NO_TERM, RDF_REST, cell}, ANY_ORIGIN, &cursor)) return false;
    if (!cursor_next(&cursor, &before)) {
      text_format(search->out, "item %u of ", place);
      return add_name(search, cell);
    }
    cell = before.subject;
  }
  return false;
}

static bool add_step(search *search, triple stated, origin origin) {
  if (stated.predicate == RDF_FIRST) return add_list_item(search, stated.subject);
  add_article(search, stated, origin == ASSERTED ? ASSERTED : ANY_ORIGIN);
  add_term(search, stated.predicate);
  text_add(search->out, " of ");
  return add_name(search, stated.subject);
}

static bool add_way(search *search, term node, origin origin) {
  const triple_list leading = list_triples(search, (triple){.object = node}, origin);
  const size_t start = search->out->length;
  for (size_t i = 0; i < leading.count && search->visits < NODES_VISITED; ++i) {
    if (add_step(search, leading.items[i], origin)) return true;
    text_truncate(search->out, start);
  }
  return false;
}

/* False if no part of it needed a name and got one. */
static bool add_triple_term(search *search, term node) {
  const triple parts = term_triple(search->terms, node);
  const term ends[] = {parts.subject, parts.predicate, parts.object};
  bool has_name = false;
  text_add(search->out, "<<( ");
  for (size_t i = 0; i < COUNT_OF(ends); ++i) {
    const size_t start = search->out->length;
    text_add_char(search->out, '[');
    if (has_generated_label(search->terms, ends[i]) && add_name(search, ends[i])) {
      text_add_char(search->out, ']');
      has_name = true;
    } else if (term_kind_of(search->terms, ends[i]) == TERM_TRIPLE) {
      text_truncate(search->out, start);
      has_name |= add_triple_term(search, ends[i]);
    } else {
      text_truncate(search->out, start);
      spell_term(search->out, search->terms, search->namer->prefixes, ends[i]);
    }
    text_add_char(search->out, ' ');
  }
  text_add(search->out, ")>>");
  return has_name;
}

static bool add_reified(search *search, term node) {
  const triple_list found = list_triples(search, (triple){node, RDF_REIFIES, NO_TERM}, ANY_ORIGIN);
  if (found.count == 0 || term_kind_of(search->terms, found.items[0].object) != TERM_TRIPLE) return false;
  text_add(search->out, "the reifier of ");
  add_triple_term(search, found.items[0].object);
  return true;
}

/* For a node that leads only to other blank nodes. */
static bool add_neighbour(search *search, term node) {
  const triple_list own = list_triples(search, (triple){.subject = node}, ANY_ORIGIN);
  const size_t start = search->out->length;
  for (size_t i = 0; i < own.count && search->visits < NODES_VISITED; ++i) {
    text_add(search->out, "the node whose ");
    add_term(search, own.items[i].predicate);
    text_add(search->out, " is ");
    if (add_name(search, own.items[i].object)) return true;
    text_truncate(search->out, start);
  }
  return false;
}

static bool add_description(search *search, term node) {
  const bool may_go_on = search->depth <= LONGEST_WAY && search->visits < NODES_VISITED;
  if (may_go_on && add_phrase(search, node)) return true;
  if (term_kind_of(search->terms, node) != TERM_BLANK) return false;
  if (may_go_on && add_reified(search, node)) return true;
  for (origin origin = ASSERTED; origin <= HELPERS; ++origin) {
    if ((may_go_on && add_way(search, node, origin)) || add_properties(search, node, origin)) return true;
  }
  return may_go_on && add_neighbour(search, node);
}

/* False, with nothing added, where it has only a generated label, or is waiting for a name itself. */
static bool add_name(search *search, term node) {
  const bool is_generated = has_generated_label(search->terms, node);
  for (size_t i = 0; i < search->depth; ++i) {
    if (search->way[i] == node) return false;
  }
  if (term_kind_of(search->terms, node) == TERM_BLANK && add_label(search, node)) return true;
  if (is_generated || is_new_iri(search->namer, node)) {
    ++search->visits;
    search->way[search->depth++] = node;
    const bool described = add_description(search, node);
    --search->depth;
    if (described || is_generated) return described;
  }
  search->is_spelled = search->depth == 0;
  spell_term(search->out, search->terms, search->namer->prefixes, node);
  return true;
}

bool name_node(text *out, const namer *namer, term node) {
  search search = {out, namer, &namer->store->terms};
  if (term_kind_of(search.terms, node) == TERM_TRIPLE) return add_triple_term(&search, node);
  if (add_name(&search, node)) return !search.is_spelled;
  spell_term(out, search.terms, namer->prefixes, node);
  return false;
}

bool name_way_to(text *out, const namer *namer, term node) {
  search search = {out, namer, &namer->store->terms, {node}, .depth = 1};
  return add_phrase(&search, node) || add_way(&search, node, ASSERTED) || add_way(&search, node, INFERRED);
}
