/* Triple terms, in each place where they may stand, and reified triples. `into` is as in triples.c. */
#include "sparql/algebra/triple_terms.h"

#include "rdf/triple_term.h"
#include "sparql/parse/grammar.h"

static shacl_status open_brackets(parser *parser, const char *opening) {
  note_sparql_1_2(parser);
  TRY(parser_enter(parser));
  return expect_word(parser, opening);
}

static shacl_status close_brackets(parser *parser, const char *closing) {
  --parser->depth;
  return expect_word(parser, closing);
}

static bool blank_is_next(const parser *parser) {
  return next_kind(parser) == TOKEN_BLANK || is_next(parser, "[");
}

static shacl_status parse_bare_blank(parser *parser, const group *into, slot *out) {
  if (!accept_word(parser, "[")) return parse_labelled_blank(parser, into, out);
  TRY(new_blank(parser, into, out));
  return expect_word(parser, "]");
}

static shacl_status parse_end(parser *parser, group *into, bool may_be_reified, slot *out) {
  if (next_kind(parser) == TOKEN_VARIABLE) return parse_variable_use(parser, out);
  if (blank_is_next(parser)) return parse_bare_blank(parser, into, out);
  if (is_next(parser, "<<(")) return parse_triple_term(parser, into, out);
  if (may_be_reified && is_next(parser, "<<")) return parse_reified_triple(parser, into, out);
  return constant_is_next(parser)
             ? parse_constant(parser, out)
             : fail_expecting(parser, "a variable, an IRI, a blank node, a literal or a triple term");
}

static shacl_status parse_parts(parser *parser, group *into, bool may_be_reified, slot *out) {
  triple_pattern parts;
  TRY(parse_end(parser, into, may_be_reified, &parts.subject));
  TRY(parse_simple_verb(parser, &parts.predicate));
  TRY(parse_end(parser, into, may_be_reified, &parts.object));
  return builder_triple_term(&parser->builder, parser->terms, parts, out);
}

shacl_status parse_triple_term(parser *parser, group *into, slot *out) {
  TRY(open_brackets(parser, "<<("));
  TRY(parse_parts(parser, into, false, out));
  return close_brackets(parser, ")>>");
}

shacl_status parse_reifier(parser *parser, group *into, slot triple_term, slot *out) {
  const bool has_tilde = accept_word(parser, "~");
  if (has_tilde && (next_kind(parser) == TOKEN_VARIABLE || iri_is_next(parser))) {
    TRY(parse_variable_or_iri(parser, out));
  } else {
    TRY(has_tilde && blank_is_next(parser) ? parse_bare_blank(parser, into, out)
                                           : new_blank(parser, into, out));
  }
  slot reifies = NO_SLOT;
  TRY(builder_constant(&parser->builder, RDF_REIFIES, &reifies));
  return add_simple_triple(parser, into, (triple_pattern){*out, reifies, triple_term});
}

shacl_status parse_reified_triple(parser *parser, group *into, slot *out) {
  slot triple_term = NO_SLOT;
  TRY(open_brackets(parser, "<<"));
  TRY(parse_parts(parser, into, true, &triple_term));
  TRY(parse_reifier(parser, into, triple_term, out));
  return close_brackets(parser, ">>");
}

shacl_status parse_data_value(parser *parser, slot *out) {
  if (constant_is_next(parser)) return parse_constant(parser, out);
  if (!is_next(parser, "<<(")) return fail_expecting(parser, "an IRI, a literal or a triple term");
  triple_pattern parts;
  TRY(open_brackets(parser, "<<("));
  if (!iri_is_next(parser)) return fail_expecting(parser, "an IRI");
  TRY(parse_constant(parser, &parts.subject));
  if (next_kind(parser) == TOKEN_VARIABLE) return fail_expecting(parser, "an IRI");
  TRY(parse_simple_verb(parser, &parts.predicate));
  TRY(parse_data_value(parser, &parts.object));
  TRY(builder_triple_term(&parser->builder, parser->terms, parts, out));
  return close_brackets(parser, ")>>");
}

static shacl_status parse_expression_part(parser *parser, size_t position, expression **out) {
  static const char *const expected[] = {"a variable or an IRI", NULL,
                                         "a variable, an IRI, a literal or a triple term"};
  slot constant = NO_SLOT;
  if (next_kind(parser) == TOKEN_VARIABLE) return parse_variable_expression(parser, out);
  if (position == 2 && is_next(parser, "<<(")) return parse_triple_term_expression(parser, out);
  if (position == 1) {
    TRY(parse_simple_verb(parser, &constant));
  } else if (position == 0 ? iri_is_next(parser) : constant_is_next(parser)) {
    TRY(parse_constant(parser, &constant));
  } else {
    return fail_expecting(parser, expected[position]);
  }
  return builder_slot_expression(&parser->builder, constant, out);
}

shacl_status parse_triple_term_expression(parser *parser, expression **out) {
  builder *builder = &parser->builder;
  expression *parts[TRIPLE_PARTS] = {0};
  bool is_constant = true;
  TRY(open_brackets(parser, "<<("));
  for (size_t i = 0; i < TRIPLE_PARTS; ++i) {
    TRY(parse_expression_part(parser, i, &parts[i]));
    is_constant &=
        parts[i] && parts[i]->kind == EXPRESSION_SLOT && builder->query->slots.items[parts[i]->slot].constant;
  }
  TRY(close_brackets(parser, ")>>"));
  if (!is_constant) return builder_builtin(builder, "TRIPLE", parts, TRIPLE_PARTS, out);
  slot constant = NO_SLOT;
  TRY(builder_triple_term(builder, parser->terms,
                          (triple_pattern){parts[0]->slot, parts[1]->slot, parts[2]->slot}, &constant));
  return builder_slot_expression(builder, constant, out);
}
