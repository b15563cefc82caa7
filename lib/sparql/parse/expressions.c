/* Operators, from the loosest to the tightest. */
#include "sparql/parse/grammar.h"

typedef shacl_status expression_parser(parser *parser, expression **out);

static shacl_status add_argument(parser *parser, expression *call, expression_parser *parse,
                                 builder_fork *fork) {
  expression *argument = NULL;
  TRY(parse(parser, &argument));
  builder_end_branch(&parser->builder, fork);
  return ARENA_PUSH(parser->builder.arena, &call->arguments, argument);
}

shacl_status parse_arguments(parser *parser, expression *call) {
  TRY(expect_word(parser, "("));
  if (accept_word(parser, ")")) return SHACL_OK;
  if (call->kind == EXPRESSION_FUNCTION && is_next(parser, "DISTINCT")) {
    return fail_unsupported(parser, "custom aggregates are not supported");
  }
  builder_fork fork = builder_start_fork(&parser->builder);
  do {
    TRY(add_argument(parser, call, parse_expression, &fork));
  } while (accept_word(parser, ","));
  builder_join(&parser->builder, &fork);
  return accept_word(parser, ")") ? SHACL_OK : fail_expecting(parser, "`,` or `)`");
}

shacl_status parse_bracketed(parser *parser, expression **out) {
  TRY(expect_word(parser, "("));
  TRY(parse_expression(parser, out));
  return expect_word(parser, ")");
}

shacl_status parse_variable_expression(parser *parser, expression **out) {
  mention used = {.role = MENTION_USES, .at = next_offset(parser)};
  TRY(parse_variable_use(parser, &used.variable));
  TRY(note_mention(parser, parser->modifiers, used));
  return builder_slot_expression(&parser->builder, used.variable, out);
}

static shacl_status parse_primary(parser *parser, expression **out) {
  if (next_kind(parser) == TOKEN_VARIABLE) return parse_variable_expression(parser, out);
  if (is_next(parser, "(")) return parse_bracketed(parser, out);
  if (is_next(parser, "<<(")) return parse_triple_term_expression(parser, out);
  if (iri_is_next(parser)) return parse_iri_or_call(parser, out);
  if (builtin_call_is_next(parser)) return parse_builtin_call(parser, out);
  if (!constant_is_next(parser)) {
    return fail_expecting(parser, next_kind(parser) == TOKEN_WORD
                                      ? "an expression or a function of SPARQL 1.1 or 1.2"
                                      : "an expression");
  }
  slot constant = NO_SLOT;
  TRY(parse_constant(parser, &constant));
  return builder_slot_expression(&parser->builder, constant, out);
}

static shacl_status parse_unary(parser *parser, expression **out) {
  if (accept_word(parser, "!")) {
    const bool nests = is_next(parser, "!") || is_next(parser, "+") || is_next(parser, "-");
    if (nests) {
      note_sparql_1_2(parser);
      TRY(parser_enter(parser));
    }
    TRY(parse_unary(parser, out));
    parser->depth -= nests;
    return builder_expression(&parser->builder, EXPRESSION_NOT, out, 1, out);
  }
  const char *sign = accept_word(parser, "+") ? "unary+" : accept_word(parser, "-") ? "unary-" : NULL;
  TRY(parse_primary(parser, out));
  return sign ? builder_builtin(&parser->builder, sign, out, 1, out) : SHACL_OK;
}

/* Makes `*left` the operation on itself and the operand that comes next. */
static shacl_status apply(parser *parser, const char *name, expression_parser *parse_operand,
                          expression **left) {
  expression *operands[] = {*left, NULL};
  TRY(parse_operand(parser, &operands[1]));
  return builder_builtin(&parser->builder, name, operands, 2, left);
}

/* NULL if none of them is next. */
static const char *accept_operator(parser *parser, const char *const *names) {
  while (*names && !accept_word(parser, *names)) ++names;
  return *names;
}

static shacl_status parse_product(parser *parser, expression **out) {
  static const char *const names[] = {"*", "/", NULL};
  TRY(parse_unary(parser, out));
  for (const char *name = NULL; (name = accept_operator(parser, names));) {
    TRY(builder_count_part(&parser->builder));
    TRY(apply(parser, name, parse_unary, out));
  }
  return SHACL_OK;
}

/* In `?a -1` the lexer has taken the operator for the number's sign. */
static const char *accept_additive_operator(parser *parser) {
  static const char *const names[] = {"+", "-", NULL};
  span *number = &parser->lexer.token.value;
  if (!number_is_next(parser) || (*number->bytes != '+' && *number->bytes != '-')) {
    return accept_operator(parser, names);
  }
  --number->length;
  return names[*number->bytes++ == '-'];
}

static shacl_status parse_sum(parser *parser, expression **out) {
  TRY(parse_product(parser, out));
  for (const char *name = NULL; (name = accept_additive_operator(parser));) {
    TRY(builder_count_part(&parser->builder));
    TRY(apply(parser, name, parse_product, out));
  }
  return SHACL_OK;
}

static shacl_status parse_comparison(parser *parser, expression **out) {
  static const char *const names[] = {"=", "!=", "<", ">", "<=", ">=", NULL};
  TRY(parse_sum(parser, out));
  /* By the standard, `?a<1&&?b>2` holds an IRI, although none can stand there. */
  if (next_kind(parser) == TOKEN_IRI && !parser->request->strict) lexer_retake_as_operator(&parser->lexer);
  /* In SPARQL 1.1, `?a<<b>` compares with an IRI. */
  if (is_next(parser, "<<") || is_next(parser, "<<(")) lexer_retake_as_operator(&parser->lexer);
  const char *name = accept_operator(parser, names);
  if (name) return apply(parser, name, parse_sum, out);
  const bool negated = accept_word(parser, "NOT");
  if (!negated && !is_next(parser, "IN")) return SHACL_OK;
  TRY(expect_word(parser, "IN"));
  TRY(builder_expression(&parser->builder, EXPRESSION_IN, out, 1, out));
  TRY(parse_arguments(parser, *out));
  return negated ? builder_expression(&parser->builder, EXPRESSION_NOT, out, 1, out) : SHACL_OK;
}

static shacl_status parse_junction(parser *parser, expression_kind kind, const char *symbol,
                                   expression_parser *parse_operand, expression **out) {
  builder_fork fork = builder_start_fork(&parser->builder);
  TRY(parse_operand(parser, out));
  if (!is_next(parser, symbol)) return SHACL_OK;
  builder_end_branch(&parser->builder, &fork);
  TRY(builder_expression(&parser->builder, kind, out, 1, out));
  while (accept_word(parser, symbol)) TRY(add_argument(parser, *out, parse_operand, &fork));
  builder_join(&parser->builder, &fork);
  return SHACL_OK;
}

static shacl_status parse_conjunction(parser *parser, expression **out) {
  return parse_junction(parser, EXPRESSION_AND, "&&", parse_comparison, out);
}

shacl_status parse_expression(parser *parser, expression **out) {
  TRY(parser_enter(parser));
  TRY(parse_junction(parser, EXPRESSION_OR, "||", parse_conjunction, out));
  --parser->depth;
  return SHACL_OK;
}

bool constraint_is_next(const parser *parser) {
  return is_next(parser, "(") || iri_is_next(parser) || builtin_call_is_next(parser);
}

shacl_status parse_constraint(parser *parser, expression **out) {
  if (!constraint_is_next(parser))
    return fail_expecting(parser, "an expression in brackets or a function call");
  const bool needs_arguments = iri_is_next(parser);
  TRY(parse_primary(parser, out));
  return needs_arguments && (*out)->kind == EXPRESSION_SLOT
             ? fail_expecting(parser, "the function's arguments")
             : SHACL_OK;
}
