/* Triples with their abbreviations, in patterns and in templates. `into` is NULL for the template. */
#include "sparql/algebra/triple_terms.h"
#include "sparql/parse/grammar.h"

typedef struct {
  slot predicate;
  const path *path; /* instead, if not NULL */
} verb;

static shacl_status parse_node(parser *parser, group *into, slot *out, bool *has_triples);
static shacl_status parse_properties(parser *parser, group *into, slot subject);

bool triples_are_next(const parser *parser) {
  return next_kind(parser) == TOKEN_VARIABLE || next_kind(parser) == TOKEN_BLANK ||
         constant_is_next(parser) || is_next(parser, "[") || is_next(parser, "(") || is_next(parser, "<<") ||
         is_next(parser, "<<(");
}

shacl_status add_simple_triple(parser *parser, group *into, triple_pattern added) {
  builder *builder = &parser->builder;
  if (into) return builder_add_triple(builder, into, added.subject, added.predicate, added.object);
  return ARENA_PUSH(builder->arena, &builder->query->template, added);
}

static shacl_status add_triple(parser *parser, group *into, slot subject, verb verb, slot object) {
  return verb.path ? builder_add_path(&parser->builder, into, subject, verb.path, object)
                   : add_simple_triple(parser, into, (triple_pattern){subject, verb.predicate, object});
}

shacl_status new_blank(parser *parser, const group *into, slot *out) {
  builder *builder = &parser->builder;
  TRY(builder_variable(builder, NULL, out));
  return into ? SHACL_OK : ARENA_PUSH(builder->arena, &builder->query->template_blanks, *out);
}

static shacl_status parse_blank_of_graph(parser *parser, slot *out) {
  term node = NO_TERM;
  TRY(dictionary_intern(parser->terms, TERM_BLANK, parser->lexer.token.value, NO_TERM, &node));
  lexer_advance(&parser->lexer);
  return builder_constant(&parser->builder, node, out);
}

shacl_status parse_labelled_blank(parser *parser, const group *into, slot *out) {
  if (parser->request->labels_name_nodes) return parse_blank_of_graph(parser, out);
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

shacl_status parse_simple_verb(parser *parser, slot *out) {
  if (next_kind(parser) == TOKEN_VARIABLE || iri_is_next(parser)) return parse_variable_or_iri(parser, out);
  if (!keyword_a_is_next(parser)) return fail_expecting(parser, "a predicate");
  lexer_advance(&parser->lexer);
  return builder_constant(&parser->builder, RDF_TYPE, out);
}

static shacl_status parse_verb(parser *parser, const group *into, verb *out) {
  *out = (verb){.predicate = NO_SLOT};
  if (into && path_variable_is_next(parser) && parser->request->strict) {
    out->path = parser->request->path;
    lexer_advance(&parser->lexer);
    return SHACL_OK;
  }
  return into && path_is_next(parser) ? parse_path(parser, &out->path)
                                      : parse_simple_verb(parser, &out->predicate);
}

static bool annotation_is_next(const parser *parser) {
  return is_next(parser, "~") || is_next(parser, "{|");
}

/* A block is about the reifier just before it, or else about one of its own. */
static shacl_status parse_annotations(parser *parser, group *into, slot subject, verb verb, slot object) {
  if (verb.path && verb.path->kind != PATH_PREDICATE) {
    return LEXER_FAIL(&parser->lexer, next_offset(parser),
                      "only a single triple can have a reifier or an annotation, not a path");
  }
  note_sparql_1_2(parser);
  if (verb.path) TRY(builder_constant(&parser->builder, verb.path->predicate, &verb.predicate));
  slot annotated = NO_SLOT, reifier = NO_SLOT;
  TRY(builder_triple_term(&parser->builder, parser->terms, (triple_pattern){subject, verb.predicate, object},
                          &annotated));
  while (annotation_is_next(parser)) {
    TRY(parse_reifier(parser, into, annotated, &reifier));
    if (!accept_word(parser, "{|")) continue;
    TRY(parser_enter(parser));
    TRY(parse_properties(parser, into, reifier));
    --parser->depth;
    TRY(expect_word(parser, "|}"));
  }
  return SHACL_OK;
}

static shacl_status parse_object(parser *parser, group *into, slot subject, verb verb, slot *object) {
  bool has_triples = false;
  if (!triples_are_next(parser)) return fail_expecting(parser, "an object");
  TRY(parse_node(parser, into, object, &has_triples));
  return add_triple(parser, into, subject, verb, *object);
}

static shacl_status parse_properties(parser *parser, group *into, slot subject) {
  for (bool more = true; more;) {
    verb verb;
    TRY(parse_verb(parser, into, &verb));
    do {
      slot object = NO_SLOT;
      TRY(parse_object(parser, into, subject, verb, &object));
      if (annotation_is_next(parser)) TRY(parse_annotations(parser, into, subject, verb, object));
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
    slot member = NO_SLOT, next = NO_SLOT;
    TRY(parse_object(parser, into, cell, first, &member));
    last = accept_word(parser, ")");
    TRY(last ? builder_constant(&parser->builder, RDF_NIL, &next) : new_blank(parser, into, &next));
    TRY(add_triple(parser, into, cell, rest, next));
    cell = next;
  }
  return SHACL_OK;
}

static shacl_status parse_node(parser *parser, group *into, slot *out, bool *has_triples) {
  if (next_kind(parser) == TOKEN_VARIABLE) return parse_variable_use(parser, out);
  if (next_kind(parser) == TOKEN_BLANK) return parse_labelled_blank(parser, into, out);
  if (is_next(parser, "<<(")) return parse_triple_term(parser, into, out);
  *has_triples = is_next(parser, "<<");
  if (*has_triples) return parse_reified_triple(parser, into, out);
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
