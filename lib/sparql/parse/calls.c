/* Calls of built-in functions, aggregates and functions that an IRI names. */
#include "sparql/algebra/print.h"
#include "sparql/functions/builtin.h"
#include "sparql/parse/grammar.h"

static shacl_status parse_counted_arguments(parser *parser, expression *call, const char *name, size_t least,
                                            size_t most) {
  lexer *lexer = &parser->lexer;
  const size_t at = next_offset(parser);
  TRY(parse_arguments(parser, call));
  const size_t count = call->arguments.count;
  if (count >= least && count <= most) return SHACL_OK;
  const size_t bound = count < least ? least : most;
  const char *how = least == most ? "" : count < least ? "at least " : "at most ";
  return LEXER_FAIL(lexer, at, "%s takes %s%zu argument%s, not %zu", name, how, bound, bound == 1 ? "" : "s",
                    count);
}

static shacl_status parse_builtin_arguments(parser *parser, const builtin *builtin, expression **out) {
  TRY(builder_expression(&parser->builder, EXPRESSION_BUILTIN, NULL, 0, out));
  (*out)->builtin = builtin;
  if (parser->base_iri && (strcmp(builtin->name, "IRI") == 0 || strcmp(builtin->name, "URI") == 0)) {
    term base = NO_TERM;
    TRY(dictionary_iri(parser->terms, span_of(parser->base_iri), &base));
    TRY(builder_constant(&parser->builder, base, &(*out)->slot));
  }
  return parse_counted_arguments(parser, *out, builtin->name, builtin->min_arguments, builtin->max_arguments);
}

static shacl_status parse_if(parser *parser, expression **out) {
  TRY(builder_expression(&parser->builder, EXPRESSION_IF, NULL, 0, out));
  return parse_counted_arguments(parser, *out, "IF", 3, 3);
}

static shacl_status parse_coalesce(parser *parser, expression **out) {
  TRY(builder_expression(&parser->builder, EXPRESSION_COALESCE, NULL, 0, out));
  return parse_arguments(parser, *out);
}

static shacl_status parse_bound(parser *parser, expression **out) {
  TRY(expect_word(parser, "("));
  TRY(parse_variable_expression(parser, out));
  (*out)->kind = EXPRESSION_BOUND;
  return expect_word(parser, ")");
}

static shacl_status parse_exists(parser *parser, expression **out) {
  TRY(builder_count_part(&parser->builder));
  TRY(builder_exists(&parser->builder, out));
  return parse_group(parser, (*out)->pattern);
}

static shacl_status parse_not_exists(parser *parser, expression **out) {
  TRY(expect_word(parser, "EXISTS"));
  TRY(parse_exists(parser, out));
  return builder_expression(&parser->builder, EXPRESSION_NOT, out, 1, out);
}

/* Those that do not simply take the values of their arguments. Each starts after its keyword. */
static const struct special_form {
  const char *keyword;
  shacl_status (*parse)(parser *parser, expression **out);
} special_forms[] = {{"IF", parse_if},
                     {"COALESCE", parse_coalesce},
                     {"BOUND", parse_bound},
                     {"EXISTS", parse_exists},
                     {"NOT", parse_not_exists}};

static const struct special_form *next_special_form(const parser *parser) {
  for (size_t i = 0; i < COUNT_OF(special_forms); ++i) {
    if (is_next(parser, special_forms[i].keyword)) return &special_forms[i];
  }
  return NULL;
}

static bool aggregate_is_next(const parser *parser, aggregate_kind *kind) {
  for (*kind = AGGREGATE_COUNT; *kind < AGGREGATE_GROUP_CONCAT; ++*kind) {
    if (is_next(parser, aggregate_name(*kind))) return true;
  }
  return is_next(parser, aggregate_name(*kind));
}

static shacl_status parse_separator(parser *parser, span *out) {
  TRY(expect_word(parser, "SEPARATOR"));
  TRY(expect_word(parser, "="));
  if (next_kind(parser) != TOKEN_STRING) return fail_expecting(parser, "a string");
  const span written = parser->lexer.token.value;
  *out = (span){arena_text(parser->builder.arena, written.bytes, written.length), written.length};
  lexer_advance(&parser->lexer);
  return out->bytes ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status parse_aggregate(parser *parser, aggregate_kind kind, expression **out) {
  select_state *const modifiers = parser->modifiers;
  if (!modifiers) {
    return LEXER_FAIL(&parser->lexer, next_offset(parser),
                      "%s can stand only in SELECT, HAVING and ORDER BY, and not inside another aggregate",
                      aggregate_name(kind));
  }
  aggregate made = {.kind = kind, .separator = span_of(" ")};
  lexer_advance(&parser->lexer);
  TRY(expect_word(parser, "("));
  made.distinct = accept_word(parser, "DISTINCT");
  parser->modifiers = NULL;
  if (kind != AGGREGATE_COUNT || !accept_word(parser, "*")) TRY(parse_expression(parser, &made.argument));
  parser->modifiers = modifiers;
  if (kind == AGGREGATE_GROUP_CONCAT && accept_word(parser, ";"))
    TRY(parse_separator(parser, &made.separator));
  TRY(expect_word(parser, ")"));
  TRY(builder_variable(&parser->builder, NULL, &made.target));
  modifiers->selection->grouped = true;
  TRY(ARENA_PUSH(parser->builder.arena, &modifiers->selection->aggregates, made));
  return builder_slot_expression(&parser->builder, made.target, out);
}

bool builtin_call_is_next(const parser *parser) {
  aggregate_kind kind = AGGREGATE_COUNT;
  return next_kind(parser) == TOKEN_WORD && (next_special_form(parser) || aggregate_is_next(parser, &kind) ||
                                             builtin_find(parser->lexer.token.value));
}

shacl_status parse_builtin_call(parser *parser, expression **out) {
  aggregate_kind kind = AGGREGATE_COUNT;
  if (aggregate_is_next(parser, &kind)) return parse_aggregate(parser, kind, out);
  const struct special_form *special = next_special_form(parser);
  const builtin *builtin = special ? NULL : builtin_find(parser->lexer.token.value);
  if (!special && !builtin) return fail_expecting(parser, "a function");
  if (builtin && builtin_is_of_1_2(builtin)) note_sparql_1_2(parser);
  lexer_advance(&parser->lexer);
  return special ? special->parse(parser, out) : parse_builtin_arguments(parser, builtin, out);
}

static shacl_status parse_function_arguments(parser *parser, term iri, size_t at, expression **out) {
  const parse_request *request = parser->request;
  const span name = term_text(parser->terms, iri);
  const sparql_function *function =
      request->find_function ? request->find_function(request->context, iri) : NULL;
  /* Without a base, <STR> stays relative, and must not pass for the keyword. */
  const builtin *builtin = !function && strchr(name.bytes, ':') ? builtin_find(name) : NULL;
  if (builtin) return parse_builtin_arguments(parser, builtin, out);

  TRY(builder_expression(&parser->builder, EXPRESSION_FUNCTION, NULL, 0, out));
  TRY(builder_constant(&parser->builder, iri, &(*out)->slot));
  (*out)->function = function;
  if (function) {
    return parse_counted_arguments(parser, *out, name.bytes, function->min_arguments,
                                   function->max_arguments);
  }
  const size_t known = parser->unknown_functions.count;
  TRY(id_set_add(parser->builder.task->heap, &parser->unknown_functions, iri));
  if (parser->unknown_functions.count > known) {
    TRY(parser_warn(parser, UNCHECKED_UNKNOWN_FUNCTION, name.bytes, at, UNKNOWN_FUNCTION_FORMAT, name.bytes));
  }
  return parse_arguments(parser, *out);
}

shacl_status parse_iri_or_call(parser *parser, expression **out) {
  const size_t at = next_offset(parser);
  term iri = NO_TERM;
  slot constant = NO_SLOT;
  TRY(parse_iri(parser, &iri));
  if (is_next(parser, "(")) return parse_function_arguments(parser, iri, at, out);
  TRY(builder_constant(&parser->builder, iri, &constant));
  return builder_slot_expression(&parser->builder, constant, out);
}
