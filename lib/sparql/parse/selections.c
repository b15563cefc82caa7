/* The SELECT clause and the solution modifiers, of queries and sub-queries alike. */
#include "sparql/parse/grammar.h"

static shacl_status parse_projected(parser *parser, select_state *state) {
  mention named = {.role = MENTION_PROJECTS, .at = next_offset(parser)};
  if (!accept_word(parser, "(")) {
    TRY(parse_variable(parser, &named.variable));
    return note_mention(parser, state, named);
  }
  assignment made = {0};
  TRY(parse_expression(parser, &made.expression));
  TRY(expect_word(parser, "AS"));
  named = (mention){.role = MENTION_ASSIGNS, .at = next_offset(parser)};
  TRY(parse_target(parser, &made.target));
  named.variable = made.target;
  TRY(note_mention(parser, state, named));
  TRY(builder_count_part(&parser->builder));
  TRY(ARENA_PUSH(parser->builder.arena, &state->selection->assignments, made));
  return expect_word(parser, ")");
}

static bool projected_is_next(const parser *parser) {
  return next_kind(parser) == TOKEN_VARIABLE || is_next(parser, "(");
}

shacl_status parse_select_clause(parser *parser, select_state *state) {
  state->start = next_offset(parser);
  state->has_select_clause = true;
  TRY(expect_word(parser, "SELECT"));
  state->selection->distinct = accept_word(parser, "DISTINCT");
  if (!state->selection->distinct) (void)accept_word(parser, "REDUCED"); /* which may keep every duplicate */
  state->projects_all = accept_word(parser, "*");
  if (state->projects_all) return SHACL_OK;
  if (!projected_is_next(parser)) return fail_expecting(parser, "a variable, `(expression AS ?name)` or `*`");
  parser->modifiers = state;
  while (projected_is_next(parser)) TRY(parse_projected(parser, state));
  parser->modifiers = NULL;
  state->select_end = state->mentions.count;
  return SHACL_OK;
}

shacl_status parse_where_clause(parser *parser, select_state *state) {
  if (!accept_word(parser, "WHERE") && !is_next(parser, "{")) return fail_expecting(parser, "`WHERE` or `{`");
  return parse_group(parser, state->selection->where);
}

static bool key_is_next(const parser *parser) {
  return next_kind(parser) == TOKEN_VARIABLE || constraint_is_next(parser);
}

static shacl_status parse_key_expression(parser *parser, expression **out) {
  if (!key_is_next(parser)) return fail_expecting(parser, "a variable or an expression in brackets");
  return next_kind(parser) == TOKEN_VARIABLE ? parse_variable_expression(parser, out)
                                             : parse_constraint(parser, out);
}

static shacl_status parse_key_target(parser *parser, const selection *selection, slot *out) {
  const size_t at = next_offset(parser);
  TRY(parse_target(parser, out));
  TRY(find_in_scope(parser, selection->where));
  bool taken = id_set_has(&parser->in_scope, *out);
  for (size_t i = 0; i < selection->keys.count; ++i) taken |= selection->keys.items[i].target == *out;
  if (!taken) return SHACL_OK;
  return LEXER_FAIL(&parser->lexer, at, "?%s is already in use, so AS cannot assign to it",
                    variable_name(parser, *out));
}

static shacl_status parse_group_key(parser *parser, selection *selection) {
  assignment key = {.target = NO_SLOT};
  if (accept_word(parser, "(")) {
    TRY(parse_expression(parser, &key.expression));
    if (accept_word(parser, "AS")) TRY(parse_key_target(parser, selection, &key.target));
    TRY(expect_word(parser, ")"));
  } else {
    TRY(parse_key_expression(parser, &key.expression));
  }
  const bool is_variable = key.expression && key.expression->kind == EXPRESSION_SLOT &&
                           variable_name(parser, key.expression->slot);
  if (key.target == NO_SLOT && is_variable) key.target = key.expression->slot;
  if (key.target == NO_SLOT) TRY(builder_variable(&parser->builder, NULL, &key.target));
  TRY(builder_count_part(&parser->builder));
  return ARENA_PUSH(parser->builder.arena, &selection->keys, key);
}

static shacl_status parse_group_by(parser *parser, selection *selection) {
  TRY(expect_word(parser, "BY"));
  selection->grouped = true;
  do {
    TRY(parse_group_key(parser, selection));
  } while (key_is_next(parser));
  return SHACL_OK;
}

static shacl_status parse_having(parser *parser, selection *selection) {
  do {
    expression *condition = NULL;
    TRY(parse_constraint(parser, &condition));
    TRY(ARENA_PUSH(parser->builder.arena, &selection->having, condition));
  } while (constraint_is_next(parser));
  return SHACL_OK;
}

static shacl_status parse_order_by(parser *parser, selection *selection) {
  TRY(expect_word(parser, "BY"));
  do {
    order_key key = {.descending = accept_word(parser, "DESC")};
    TRY(key.descending || accept_word(parser, "ASC") ? parse_bracketed(parser, &key.expression)
                                                     : parse_key_expression(parser, &key.expression));
    TRY(ARENA_PUSH(parser->builder.arena, &selection->order, key));
  } while (key_is_next(parser) || is_next(parser, "ASC") || is_next(parser, "DESC"));
  return SHACL_OK;
}

/* A number too large for 64 bits is as good as the largest. */
static shacl_status parse_count(parser *parser, uint64_t *out) {
  const span digits = parser->lexer.token.value;
  if (next_kind(parser) != TOKEN_INTEGER || *digits.bytes == '+' || *digits.bytes == '-') {
    return fail_expecting(parser, "a whole number without a sign");
  }
  *out = 0;
  for (size_t i = 0; i < digits.length; ++i) {
    *out = *out >= UINT64_MAX / 10 ? UINT64_MAX : *out * 10 + (uint64_t)(digits.bytes[i] - '0');
  }
  lexer_advance(&parser->lexer);
  return SHACL_OK;
}

static shacl_status parse_slice(parser *parser, selection *selection) {
  const bool limit_first = accept_word(parser, "LIMIT");
  if (limit_first) TRY(parse_count(parser, &selection->limit));
  if (accept_word(parser, "OFFSET")) TRY(parse_count(parser, &selection->offset));
  return !limit_first && accept_word(parser, "LIMIT") ? parse_count(parser, &selection->limit) : SHACL_OK;
}

static shacl_status parse_trailing_values(parser *parser, selection *selection) {
  if (selection->grouped) return parse_values(parser, NULL, &selection->values);
  group *pattern = selection->where;
  element *added = NULL;
  TRY(builder_group(&parser->builder, &selection->where));
  TRY(builder_add_element(&parser->builder, selection->where, ELEMENT_GROUP, &added));
  TRY(ARENA_PUSH(parser->builder.arena, &added->groups, pattern));
  return parse_values(parser, selection->where, &added);
}

shacl_status parse_modifiers(parser *parser, select_state *state) {
  selection *selection = state->selection;
  if (accept_word(parser, "GROUP")) TRY(parse_group_by(parser, selection));
  parser->modifiers = state;
  if (accept_word(parser, "HAVING")) TRY(parse_having(parser, selection));
  state->having_end = state->mentions.count;
  if (accept_word(parser, "ORDER")) TRY(parse_order_by(parser, selection));
  parser->modifiers = NULL;
  TRY(parse_slice(parser, selection));
  if (is_next(parser, "VALUES")) TRY(parse_trailing_values(parser, selection));
  /* A misspelt GROUP BY should be named, rather than the variables that it failed to group. */
  if (parser->depth > 0 && !is_next(parser, "}")) return fail_expecting(parser, "`}` after the sub-query");
  if (parser->depth == 0 && next_kind(parser) != TOKEN_END)
    return fail_expecting(parser, "the end of the query");
  return settle_projection(parser, state);
}

shacl_status parse_subquery(parser *parser, group *into) {
  const uint32_t outer_space = parser->variable_space;
  element *added = NULL;
  TRY(builder_add_element(&parser->builder, into, ELEMENT_SELECT, &added));
  TRY(builder_selection(&parser->builder, &added->selection));
  select_state state = {.selection = added->selection,
                        .first_slot = (slot)parser->builder.query->slots.count};
  parser->variable_space = ++parser->last_space;
  TRY(parse_select_clause(parser, &state));
  TRY(parse_where_clause(parser, &state));
  TRY(parse_modifiers(parser, &state));
  parser->variable_space = outer_space;
  return share_projection(parser, &state);
}
