/* Group graph patterns. */
#include "sparql/parse/grammar.h"

/* Starts at the keyword. */
typedef shacl_status element_parser(parser *parser, group *into);

static shacl_status skip_restricted_keyword(parser *parser, const char *keyword) {
  if (!restricts_prebinding(parser)) return expect_word(parser, keyword);
  return LEXER_FAIL(&parser->lexer, next_offset(parser),
                    "SHACL does not allow %s in a query with pre-bound variables", keyword);
}

static shacl_status parse_branch(parser *parser, element *parent) {
  group *branch = NULL;
  TRY(builder_add_branch(&parser->builder, parent, &branch));
  return parse_group(parser, branch);
}

static shacl_status parse_group_or_union(parser *parser, group *into) {
  element *added = NULL;
  TRY(builder_add_element(&parser->builder, into, ELEMENT_GROUP, &added));
  builder_fork fork = builder_start_fork(&parser->builder);
  do {
    TRY(parse_branch(parser, added));
    builder_end_branch(&parser->builder, &fork);
  } while (accept_word(parser, "UNION"));
  builder_join(&parser->builder, &fork);
  if (added->groups.count > 1) added->kind = ELEMENT_UNION;
  return SHACL_OK;
}

static shacl_status parse_optional(parser *parser, group *into) {
  element *added = NULL;
  lexer_advance(&parser->lexer);
  TRY(builder_add_element(&parser->builder, into, ELEMENT_OPTIONAL, &added));
  return parse_branch(parser, added);
}

static shacl_status parse_minus(parser *parser, group *into) {
  element *added = NULL;
  TRY(skip_restricted_keyword(parser, "MINUS"));
  TRY(builder_add_element(&parser->builder, into, ELEMENT_MINUS, &added));
  return parse_branch(parser, added);
}

static shacl_status parse_graph(parser *parser, group *into) {
  element *added = NULL;
  lexer_advance(&parser->lexer);
  TRY(builder_add_element(&parser->builder, into, ELEMENT_GRAPH, &added));
  TRY(parse_variable_or_iri(parser, &added->slot));
  return parse_branch(parser, added);
}

static shacl_status refuse_service(parser *parser, group *into) {
  (void)into;
  return fail_unsupported(parser, "SERVICE is not supported: libshacl never uses the network");
}

static shacl_status parse_filter(parser *parser, group *into) {
  expression *condition = NULL;
  lexer_advance(&parser->lexer);
  TRY(parse_constraint(parser, &condition));
  return builder_add_filter(&parser->builder, into, condition);
}

/* Early drafts of SPARQL 1.1 needed no FILTER here, and Jena still reads that. */
static shacl_status parse_bare_exists(parser *parser, group *into) {
  if (parser->request->strict) {
    return LEXER_FAIL(&parser->lexer, next_offset(parser), "standard SPARQL needs FILTER before %s",
                      is_next(parser, "NOT") ? "NOT EXISTS" : "EXISTS");
  }
  expression *condition = NULL;
  TRY(parse_builtin_call(parser, &condition));
  return builder_add_filter(&parser->builder, into, condition);
}

static shacl_status parse_bind(parser *parser, group *into) {
  expression *value = NULL;
  slot target = NO_SLOT;
  lexer_advance(&parser->lexer);
  TRY(expect_word(parser, "("));
  TRY(parse_expression(parser, &value));
  TRY(expect_word(parser, "AS"));
  const size_t at = next_offset(parser);
  TRY(parse_target(parser, &target));
  TRY(find_in_scope(parser, into));
  if (id_set_has(&parser->in_scope, target)) {
    return LEXER_FAIL(&parser->lexer, at, "?%s is already in use in this group, so BIND cannot assign to it",
                      variable_name(parser, target));
  }
  TRY(builder_add_bind(&parser->builder, into, value, target));
  return expect_word(parser, ")");
}

static shacl_status parse_column(parser *parser, element *table) {
  const size_t at = next_offset(parser);
  slot column = NO_SLOT;
  TRY(parse_variable(parser, &column));
  if (restricts_prebinding(parser) && is_prebound(parser, column)) {
    return LEXER_FAIL(&parser->lexer, at, "SHACL does not allow VALUES to name the pre-bound $%s",
                      variable_name(parser, column));
  }
  if (id_set_has(&parser->in_scope, column)) {
    return LEXER_FAIL(&parser->lexer, at, "VALUES names ?%s twice", variable_name(parser, column));
  }
  TRY(id_set_add(parser->builder.task->heap, &parser->in_scope, column));
  return ARENA_PUSH(parser->builder.arena, &table->values.columns, column);
}

static shacl_status parse_cell(parser *parser, element *table) {
  slot cell = NO_SLOT;
  if (!accept_word(parser, "UNDEF")) {
    if (!constant_is_next(parser) && !is_next(parser, "<<("))
      return fail_expecting(parser, "an IRI, a literal or UNDEF");
    TRY(parse_data_value(parser, &cell));
  }
  return ARENA_PUSH(parser->builder.arena, &table->values.cells, cell);
}

static shacl_status parse_row(parser *parser, element *table) {
  const size_t at = next_offset(parser);
  size_t count = 0;
  if (!accept_word(parser, "(")) return fail_expecting(parser, "a row in brackets or `}`");
  for (; !accept_word(parser, ")"); ++count) TRY(parse_cell(parser, table));
  if (count == table->values.columns.count) return SHACL_OK;
  return LEXER_FAIL(&parser->lexer, at, "this row needs one value for each variable (%zu), but has %zu",
                    table->values.columns.count, count);
}

shacl_status parse_values(parser *parser, group *parent, element **out) {
  TRY(parser->request->prebinding == PREBINDING_OF_1_0 ? skip_restricted_keyword(parser, "VALUES")
                                                       : expect_word(parser, "VALUES"));
  TRY(builder_add_element(&parser->builder, parent, ELEMENT_VALUES, out));
  element *table = *out;
  id_set_clear(&parser->in_scope);
  const bool bracketed = accept_word(parser, "(");
  if (!bracketed) TRY(parse_column(parser, table));
  while (bracketed && !accept_word(parser, ")")) TRY(parse_column(parser, table));
  TRY(expect_word(parser, "{"));
  for (; !accept_word(parser, "}"); ++table->values.row_count) {
    TRY(bracketed ? parse_row(parser, table) : parse_cell(parser, table));
  }
  return SHACL_OK;
}

static shacl_status parse_inline_values(parser *parser, group *into) {
  element *table = NULL;
  return parse_values(parser, into, &table);
}

static const struct element_form {
  const char *keyword;
  element_parser *parse;
  bool continues_pattern; /* a basic graph pattern goes on after a filter */
} element_forms[] = {
    {"{", parse_group_or_union, false},     {"OPTIONAL", parse_optional, false},
    {"MINUS", parse_minus, false},          {"GRAPH", parse_graph, false},
    {"SERVICE", refuse_service, false},     {"BIND", parse_bind, false},
    {"VALUES", parse_inline_values, false}, {"FILTER", parse_filter, true},
    {"EXISTS", parse_bare_exists, true},    {"NOT", parse_bare_exists, true},
};

static const struct element_form *next_element_form(const parser *parser) {
  for (size_t i = 0; i < COUNT_OF(element_forms); ++i) {
    if (is_next(parser, element_forms[i].keyword)) return &element_forms[i];
  }
  return NULL;
}

static shacl_status parse_elements(parser *parser, group *into) {
  bool needs_dot = false;
  while (!is_next(parser, "}")) {
    const struct element_form *form = next_element_form(parser);
    if (form) {
      TRY(form->parse(parser, into));
      if (!form->continues_pattern) parser->pattern = ++parser->last_pattern;
    } else if (needs_dot) {
      return fail_expecting(parser, "`.` or `}` after the triple");
    } else if (triples_are_next(parser)) {
      TRY(parse_triples(parser, into));
    } else {
      return fail_expecting(parser,
                            is_next(parser, "SELECT") ? "`{` before the sub-query" : "a pattern or `}`");
    }
    needs_dot = !accept_word(parser, ".") && !form;
  }
  return SHACL_OK;
}

shacl_status parse_group(parser *parser, group *into) {
  select_state *const modifiers = parser->modifiers;
  const uint32_t pattern = parser->pattern;
  TRY(parser_enter(parser));
  TRY(expect_word(parser, "{"));
  parser->modifiers = NULL;
  parser->pattern = ++parser->last_pattern;
  TRY(is_next(parser, "SELECT") ? parse_subquery(parser, into) : parse_elements(parser, into));
  parser->modifiers = modifiers;
  parser->pattern = pattern;
  --parser->depth;
  return expect_word(parser, "}");
}
