/* Each function starts at the first token of its production, and leaves the lexer at the token after it.
 * One that returns false, NO_TERM or a statement without an object has failed. */
#include "io/shaclc/grammar.h"

typedef struct {
  batch_term head, last;
} list;

static const term parameters_of_any_shape[] = {SH_DEACTIVATED,
                                               SH_SEVERITY,
                                               SH_MESSAGE,
                                               SH_CLASS,
                                               SH_DATATYPE,
                                               SH_NODE_KIND,
                                               SH_MIN_EXCLUSIVE,
                                               SH_MIN_INCLUSIVE,
                                               SH_MAX_EXCLUSIVE,
                                               SH_MAX_INCLUSIVE,
                                               SH_MIN_LENGTH,
                                               SH_MAX_LENGTH,
                                               SH_PATTERN,
                                               SH_FLAGS,
                                               SH_LANGUAGE_IN,
                                               SH_EQUALS,
                                               SH_DISJOINT,
                                               SH_CLOSED,
                                               SH_IGNORED_PROPERTIES,
                                               SH_HAS_VALUE,
                                               SH_IN,
                                               NO_TERM};
static const term parameters_of_nodes[] = {SH_TARGET_NODE, SH_TARGET_OBJECTS_OF, SH_TARGET_SUBJECTS_OF,
                                           NO_TERM};
static const term parameters_of_properties[] = {SH_UNIQUE_LANG,
                                                SH_LESS_THAN,
                                                SH_LESS_THAN_OR_EQUALS,
                                                SH_QUALIFIED_VALUE_SHAPE,
                                                SH_QUALIFIED_MIN_COUNT,
                                                SH_QUALIFIED_MAX_COUNT,
                                                SH_QUALIFIED_VALUE_SHAPES_DISJOINT,
                                                NO_TERM};
static const term node_kinds[] = {
    SH_BLANK_NODE,     SH_IRI, SH_LITERAL, SH_BLANK_NODE_OR_IRI, SH_BLANK_NODE_OR_LITERAL,
    SH_IRI_OR_LITERAL, NO_TERM};

static turtle_lexer *lexer_of(shaclc_parser *parser) {
  return &parser->terms.lexer;
}

static uint32_t line_of(const shaclc_parser *parser) {
  return parser->terms.lexer.start_line;
}

static bool is_at(const shaclc_parser *parser, int kind) {
  return parser->terms.lexer.kind == kind;
}

static bool is_at_iri(const shaclc_parser *parser) {
  return is_at(parser, TOKEN_IRI) || is_at(parser, TOKEN_NAME);
}

/* Moves on, and passes on the term of the token that it leaves. */
static batch_term advance(shaclc_parser *parser, batch_term taken) {
  if (!taken || parser->terms.batch->failed) return NO_TERM;
  (void)turtle_next(lexer_of(parser));
  return taken;
}

static bool accept(shaclc_parser *parser, int kind) {
  if (!is_at(parser, kind)) return false;
  (void)turtle_next(lexer_of(parser));
  return true;
}

static bool expect(shaclc_parser *parser, int kind, const char *expected) {
  return accept(parser, kind) || turtle_fail_expecting(lexer_of(parser), expected);
}

/* The one of these SHACL terms whose local name is the token, or NO_TERM. */
static term keyword_among(shaclc_parser *parser, const term *candidates) {
  while (*candidates && !turtle_is_word(lexer_of(parser), vocabulary_iri(*candidates) + strlen(SH_NS)))
    ++candidates;
  return *candidates;
}

static bool descend(shaclc_parser *parser) {
  turtle_lexer *lexer = lexer_of(parser);
  if (++parser->depth > parser->max_depth) return turtle_fail_nesting(lexer);
  if (!stack_is_low(&parser->stack)) return true;
  (void)turtle_fail(lexer, lexer->start, "the shapes are nested too deeply for this thread's stack");
  return turtle_fail_nesting(lexer);
}

static batch_term new_blank(shaclc_parser *parser) {
  return batch_add_blank(parser->terms.batch);
}

/* Returns the subject. */
static batch_term say(shaclc_parser *parser, batch_term subject, statement said) {
  if (!said.object) return NO_TERM;
  batch_add_triple(parser->terms.batch, (triple){subject, said.predicate, said.object}, said.line);
  return subject;
}

static bool append(shaclc_parser *parser, list *items, batch_term item, uint32_t line) {
  const batch_term cell = new_blank(parser);
  if (items->last) (void)say(parser, items->last, (statement){RDF_REST, cell, line});
  *items = (list){items->head ? items->head : cell, cell};
  return say(parser, cell, (statement){RDF_FIRST, item, line});
}

static batch_term end_list(shaclc_parser *parser, list items, uint32_t line) {
  return items.head && say(parser, items.last, (statement){RDF_REST, RDF_NIL, line}) ? items.head : RDF_NIL;
}

static batch_term parse_iri(shaclc_parser *parser, const char *expected) {
  if (is_at_iri(parser)) return advance(parser, read_node(&parser->terms));
  (void)turtle_fail_expecting(lexer_of(parser), expected);
  return NO_TERM;
}

static batch_term parse_iri_or_literal(shaclc_parser *parser, const char *expected) {
  return is_at_iri(parser) ? parse_iri(parser, expected)
                           : advance(parser, read_literal(&parser->terms, expected));
}

static batch_term parse_value(shaclc_parser *parser) {
  if (!accept(parser, '[')) return parse_iri_or_literal(parser, "an IRI, a literal or '['");
  list items = {0};
  for (;;) {
    const uint32_t line = line_of(parser);
    if (accept(parser, ']')) return end_list(parser, items, line);
    if (!append(parser, &items, parse_iri_or_literal(parser, "an IRI, a literal or ']'"), line))
      return NO_TERM;
  }
}

static batch_term parse_path(shaclc_parser *parser);

static batch_term parse_primary_path(shaclc_parser *parser) {
  if (!is_at(parser, '(')) return parse_iri(parser, "a path");
  if (!descend(parser) || !accept(parser, '(')) return NO_TERM;
  const batch_term path = parse_path(parser);
  --parser->depth;
  return path && expect(parser, ')', "')'") ? path : NO_TERM;
}

static batch_term parse_step(shaclc_parser *parser) {
  const uint32_t line = line_of(parser);
  const bool is_inverse = accept(parser, '^');
  batch_term path = parse_primary_path(parser);
  const term repetition = !path                 ? NO_TERM
                          : accept(parser, '?') ? SH_ZERO_OR_ONE_PATH
                          : accept(parser, '*') ? SH_ZERO_OR_MORE_PATH
                          : accept(parser, '+') ? SH_ONE_OR_MORE_PATH
                                                : NO_TERM;
  if (repetition) path = say(parser, new_blank(parser), (statement){repetition, path, line});
  return is_inverse ? say(parser, new_blank(parser), (statement){SH_INVERSE_PATH, path, line}) : path;
}

/* The list of `first` and the parts that follow it, each after the separator. */
static batch_term parse_rest_of_list(shaclc_parser *parser, batch_term first, int separator,
                                     batch_term (*parse_part)(shaclc_parser *)) {
  const uint32_t line = line_of(parser);
  list parts = {0};
  bool is_read = append(parser, &parts, first, line);
  while (is_read && accept(parser, separator)) is_read = append(parser, &parts, parse_part(parser), line);
  return is_read ? end_list(parser, parts, line) : NO_TERM;
}

static batch_term parse_sequence(shaclc_parser *parser) {
  const batch_term first = parse_step(parser);
  return first && is_at(parser, '/') ? parse_rest_of_list(parser, first, '/', parse_step) : first;
}

static batch_term parse_path(shaclc_parser *parser) {
  const uint32_t line = line_of(parser);
  const batch_term first = parse_sequence(parser);
  if (!first || !is_at(parser, '|')) return first;
  const batch_term alternatives = parse_rest_of_list(parser, first, '|', parse_sequence);
  return say(parser, new_blank(parser), (statement){SH_ALTERNATIVE_PATH, alternatives, line});
}

static statement parse_parameter(shaclc_parser *parser, const term *special, const char *expected) {
  statement said = {keyword_among(parser, special), .line = line_of(parser)};
  if (!said.predicate) said.predicate = keyword_among(parser, parameters_of_any_shape);
  if (!said.predicate) (void)turtle_fail_expecting(lexer_of(parser), expected);
  if (advance(parser, said.predicate) && expect(parser, '=', "'='")) said.object = parse_value(parser);
  return said;
}

static statement parse_node_atom(shaclc_parser *parser) {
  return parse_parameter(parser, parameters_of_nodes,
                         "a parameter of a node shape, such as `class=` or `closed=`, or '.'");
}

static bool is_datatype(span iri) {
  static const char *const others[] = {RDF_NS "langString", RDF_NS "dirLangString", RDF_NS "HTML",
                                       RDF_NS "XMLLiteral", RDF_NS "JSON"};
  for (size_t i = 0; i < COUNT_OF(others); ++i) {
    if (span_equals(iri, span_of(others[i]))) return true;
  }
  return span_starts_with(iri, span_of(XSD_NS));
}

static bool parse_body(shaclc_parser *parser, batch_term shape);

static statement parse_property_atom(shaclc_parser *parser) {
  turtle_lexer *lexer = lexer_of(parser);
  const uint32_t line = line_of(parser);
  if (is_at_iri(parser)) {
    const batch_term type = parse_iri(parser, NULL);
    return (statement){type && is_datatype(node_text(&parser->terms, type)) ? SH_DATATYPE : SH_CLASS, type,
                       line};
  }
  if (is_at(parser, '{')) {
    const batch_term shape = new_blank(parser);
    return (statement){SH_NODE, parse_body(parser, shape) ? shape : NO_TERM, line};
  }
  if (is_at(parser, TOKEN_WORD) && *lexer->start == '@') {
    lexer->next = lexer->start + 1;
    (void)turtle_next(lexer);
    return (statement){SH_NODE, parse_iri(parser, "a shape's IRI after '@'"), line};
  }
  const term kind = keyword_among(parser, node_kinds);
  if (kind) return (statement){SH_NODE_KIND, advance(parser, kind), line};
  return parse_parameter(parser, parameters_of_properties,
                         "a count, a type, a node kind, a shape, a parameter such as `minLength=`, or '.'");
}

typedef statement atom_parser(shaclc_parser *parser);

static statement parse_negation(shaclc_parser *parser, atom_parser *parse_atom) {
  const uint32_t line = line_of(parser);
  if (!accept(parser, '!')) return parse_atom(parser);
  const statement negated = parse_atom(parser);
  return (statement){SH_NOT, say(parser, new_blank(parser), negated), line};
}

static bool parse_disjunction(shaclc_parser *parser, batch_term shape, atom_parser *parse_atom) {
  statement said = parse_negation(parser, parse_atom);
  if (!said.object || !is_at(parser, '|')) return say(parser, shape, said);
  const uint32_t line = said.line;
  list alternatives = {0};
  while (append(parser, &alternatives, say(parser, new_blank(parser), said), said.line)) {
    if (!accept(parser, '|'))
      return say(parser, shape, (statement){SH_OR, end_list(parser, alternatives, said.line), line});
    said = parse_negation(parser, parse_atom);
  }
  return false;
}

/* The lexer is at a number, and stays there. */
static bool take_bound(shaclc_parser *parser, batch_term property, term predicate, const char *expected) {
  if (!is_at(parser, TOKEN_INTEGER)) return turtle_fail_expecting(lexer_of(parser), expected);
  if (predicate == SH_MIN_COUNT && span_equals(turtle_token(lexer_of(parser)), span_of("0"))) return true;
  return say(parser, property,
             (statement){predicate, read_literal(&parser->terms, expected), line_of(parser)});
}

/* The two dots are passed over as text, since ".1" would be a number. */
static bool parse_count(shaclc_parser *parser, batch_term property) {
  turtle_lexer *lexer = lexer_of(parser);
  if (!take_bound(parser, property, SH_MIN_COUNT, "a count such as [0..1] or [1..*]")) return false;
  const bool has_dots = turtle_accept(lexer, "..");
  (void)turtle_next(lexer);
  if (!has_dots) return turtle_fail_expecting(lexer, "'..'");
  if (!is_at(parser, '*') && !take_bound(parser, property, SH_MAX_COUNT, "a whole number or '*'"))
    return false;
  (void)turtle_next(lexer);
  return expect(parser, ']', "']'");
}

static bool parse_property_shape(shaclc_parser *parser, batch_term shape) {
  const uint32_t line = line_of(parser);
  const batch_term property = new_blank(parser);
  (void)say(parser, shape, (statement){SH_PROPERTY, property, line});
  bool is_read = say(parser, property, (statement){SH_PATH, parse_path(parser), line});
  while (is_read && !accept(parser, '.'))
    is_read = accept(parser, '[') ? parse_count(parser, property)
                                  : parse_disjunction(parser, property, parse_property_atom);
  return is_read;
}

static bool parse_constraint(shaclc_parser *parser, batch_term shape) {
  if (is_at_iri(parser) || is_at(parser, '^') || is_at(parser, '('))
    return parse_property_shape(parser, shape);
  if (!is_at(parser, TOKEN_WORD) && !is_at(parser, '!'))
    return turtle_fail_expecting(lexer_of(parser), "a path, a parameter or '}'");
  do {
    if (!parse_disjunction(parser, shape, parse_node_atom)) return false;
  } while (!accept(parser, '.'));
  return true;
}

static bool parse_body(shaclc_parser *parser, batch_term shape) {
  if (!descend(parser) || !expect(parser, '{', "'{'")) return false;
  while (!accept(parser, '}')) {
    if (!parse_constraint(parser, shape)) return false;
  }
  --parser->depth;
  return true;
}

static bool parse_target_classes(shaclc_parser *parser, batch_term shape) {
  if (!is_at(parser, '-') || *lexer_of(parser)->next != '>') return true;
  (void)turtle_accept(lexer_of(parser), ">");
  (void)turtle_next(lexer_of(parser));
  do {
    const uint32_t line = line_of(parser);
    if (!say(parser, shape, (statement){SH_TARGET_CLASS, parse_iri(parser, "a class's IRI"), line}))
      return false;
  } while (is_at_iri(parser));
  return true;
}

static bool parse_shape(shaclc_parser *parser, bool is_class) {
  const uint32_t line = line_of(parser);
  (void)turtle_next(lexer_of(parser));
  const batch_term shape = parse_iri(parser, "the shape's IRI");
  return shape && say(parser, shape, (statement){RDF_TYPE, SH_NODE_SHAPE, line}) &&
         (is_class ? say(parser, shape, (statement){RDF_TYPE, RDFS_CLASS, line})
                   : parse_target_classes(parser, shape)) &&
         parse_body(parser, shape);
}

static bool parse_import(shaclc_parser *parser) {
  batch *batch = parser->terms.batch;
  const uint32_t line = line_of(parser);
  (void)turtle_next(lexer_of(parser));
  const batch_term import = parse_iri(parser, "the IRI to import");
  batch->failed |=
      VEC_PUSH(batch->texts.heap, &parser->imports, (statement){OWL_IMPORTS, import, line}) != SHACL_OK;
  return import;
}

/* The grammar has the directives first, but one between two shapes has its clear meaning too. */
static bool parse_directive_or_shape(shaclc_parser *parser) {
  turtle_lexer *lexer = lexer_of(parser);
  if (turtle_is_word(lexer, "shape") || turtle_is_word(lexer, "shapeClass"))
    return parse_shape(parser, turtle_is_word(lexer, "shapeClass"));
  if (turtle_is_keyword(lexer, "imports")) return parse_import(parser);
  const bool is_base = turtle_is_keyword(lexer, "base");
  if (!is_base && !turtle_is_keyword(lexer, "prefix"))
    return turtle_fail_expecting(lexer, "`shape`, `shapeClass`, `PREFIX`, `BASE` or `IMPORTS`");
  if (is_base) parser->base_line = line_of(parser);
  batch_directive directive = {0};
  return (is_base ? read_base_declaration : read_prefix_declaration)(&parser->terms, &directive) &&
         declare(&parser->terms, directive) && accept(parser, TOKEN_IRI);
}

bool shaclc_parse(shaclc_parser *parser) {
  (void)turtle_next(lexer_of(parser));
  while (!is_at(parser, TOKEN_END)) {
    if (!parse_directive_or_shape(parser)) return false;
  }
  const batch_term ontology = batch_add_term(parser->terms.batch, TERM_IRI, parser->terms.base, NO_TERM);
  (void)say(parser, ontology, (statement){RDF_TYPE, OWL_ONTOLOGY, parser->base_line});
  for (size_t i = 0; i < parser->imports.count; ++i) (void)say(parser, ontology, parser->imports.items[i]);
  return !parser->terms.batch->failed;
}
