/* Triples with their abbreviations, in patterns and in templates. `into` is NULL for the template. */
#include "sparql/parse/grammar.h"

typedef struct {
  slot predicate;
  const path *path; /* instead, if not NULL */
} verb;

static shacl_status parse_node(parser *parser, group *into, slot *out, bool *has_triples);

bool triples_are_next(const parser *parser) {
  return next_kind(parser) == TOKEN_VARIABLE || next_kind(parser) == TOKEN_BLANK ||
         constant_is_next(parser) || is_next(parser, "[") || is_next(parser, "(");
}

static shacl_status add_triple(parser *parser, group *into, slot subject, verb verb, slot object) {
  builder *builder = &parser->builder;
  if (verb.path) return builder_add_path(builder, into, subject, verb.path, object);
  if (into) return builder_add_triple(builder, into, subject, verb.predicate, object);
  return ARENA_PUSH(builder->arena, &builder->query->template,
                    (triple_pattern){subject, verb.predicate, object});
}

static shacl_status new_blank(parser *parser, const group *into, slot *out) {
  builder *builder = &parser->builder;
  TRY(builder_variable(builder, NULL, out));
  return into ? SHACL_OK : ARENA_PUSH(builder->arena, &builder->query->template_blanks, *out);
}

static shacl_status parse_labelled_blank(parser *parser, const group *into, slot *out) {
  name_entry *entry = NULL;
  TRY(names_enter(&parser->names, parser->builder.arena, into ? NAMES_OF_BLANKS : NAMES_OF_TEMPLATE_BLANKS,
                  parser->lexer.token.value, &entry));
  if (entry->slot == NO_SLOT) {
    TRY(new_blank(parser, into, &entry->slot));
    entry->pattern = parser->pattern;
  }
  if (entry->pattern != parser->pattern) {
    return LEXER_FAIL(&parser->lexer, next_offset(parser),
                      "the blank node _:%s already stands in another basic graph pattern; use a variable",
                      entry->name.bytes);
  }
  *out = entry->slot;
  lexer_advance(&parser->lexer);
  return SHACL_OK;
}

static bool verb_is_next(const parser *parser) {
  return next_kind(parser) == TOKEN_VARIABLE || path_is_next(parser);
}

static shacl_status parse_verb(parser *parser, const group *into, verb *out) {
  *out = (verb){.predicate = NO_SLOT};
  if (into && path_variable_is_next(parser) && parser->request->strict) {
    out->path = parser->request->path;
    lexer_advance(&parser->lexer);
    return SHACL_OK;
  }
  if (into && path_is_next(parser)) return parse_path(parser, &out->path);
  if (next_kind(parser) == TOKEN_VARIABLE || iri_is_next(parser)) {
    return parse_variable_or_iri(parser, &out->predicate);
  }
  if (!keyword_a_is_next(parser)) return fail_expecting(parser, "a predicate");
  lexer_advance(&parser->lexer);
  return builder_constant(&parser->builder, RDF_TYPE, &out->predicate);
}

static shacl_status parse_object(parser *parser, group *into, slot subject, verb verb) {
  slot object = NO_SLOT;
  bool has_triples = false;
  if (!triples_are_next(parser)) return fail_expecting(parser, "an object");
  TRY(parse_node(parser, into, &object, &has_triples));
  return add_triple(parser, into, subject, verb, object);
}

static shacl_status parse_properties(parser *parser, group *into, slot subject) {
  for (bool more = true; more;) {
    verb verb;
    TRY(parse_verb(parser, into, &verb));
    do {
      TRY(parse_object(parser, into, subject, verb));
    } while (accept_word(parser, ","));
    more = false;
    while (accept_word(parser, ";")) more = verb_is_next(parser);
  }
  return SHACL_OK;
}

/* After the bracket, of a list that is not empty. */
static shacl_status parse_collection(parser *parser, group *into, slot cell) {
  verb first = {0}, rest = {0};
  TRY(builder_constant(&parser->builder, RDF_FIRST, &first.predicate));
  TRY(builder_constant(&parser->builder, RDF_REST, &rest.predicate));
  for (bool last = false; !last;) {
    if (!triples_are_next(parser)) return fail_expecting(parser, "a member of the list or `)`");
    TRY(parse_object(parser, into, cell, first));
    last = accept_word(parser, ")");
    slot next = NO_SLOT;
    TRY(last ? builder_constant(&parser->builder, RDF_NIL, &next) : new_blank(parser, into, &next));
    TRY(add_triple(parser, into, cell, rest, next));
    cell = next;
  }
  return SHACL_OK;
}

static shacl_status parse_node(parser *parser, group *into, slot *out, bool *has_triples) {
  if (next_kind(parser) == TOKEN_VARIABLE) return parse_variable_use(parser, out);
  if (next_kind(parser) == TOKEN_BLANK) return parse_labelled_blank(parser, into, out);
  const bool list = accept_word(parser, "(");
  if (!list && !accept_word(parser, "[")) return parse_constant(parser, out);
  if (list && accept_word(parser, ")")) return builder_constant(&parser->builder, RDF_NIL, out);
  TRY(new_blank(parser, into, out));
  if (!list && accept_word(parser, "]")) return SHACL_OK;
  *has_triples = true;
  TRY(parser_enter(parser));
  TRY(list ? parse_collection(parser, into, *out) : parse_properties(parser, into, *out));
  --parser->depth;
  return list ? SHACL_OK : expect_word(parser, "]");
}

shacl_status parse_triples(parser *parser, group *into) {
  slot subject = NO_SLOT;
  bool has_triples = false;
  parser->path_parts = 0;
  TRY(parse_node(parser, into, &subject, &has_triples));
  return has_triples && !verb_is_next(parser) ? SHACL_OK : parse_properties(parser, into, subject);
}
