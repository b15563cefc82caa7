/* Property paths. */
#include "sparql/parse/grammar.h"

typedef shacl_status path_parser(parser *parser, const path **out);

bool keyword_a_is_next(const parser *parser) {
  return next_kind(parser) == TOKEN_WORD && span_equals(parser->lexer.token.value, span_of("a"));
}

bool path_is_next(const parser *parser) {
  return iri_is_next(parser) || keyword_a_is_next(parser) || path_variable_is_next(parser) ||
         is_next(parser, "^") || is_next(parser, "!") || is_next(parser, "(");
}

/* `first` may be NULL. */
static shacl_status new_path(parser *parser, path_kind kind, const path *first, path **out) {
  *out = ARENA_NEW(parser->builder.arena, path);
  if (!*out) return SHACL_NO_MEMORY;
  if (++parser->path_parts > MAX_PATH_PARTS) {
    TRY(task_fail(parser->builder.task, SHACL_LIMIT, "the path size limit was reached (%u parts)",
                  MAX_PATH_PARTS));
  }
  (*out)->kind = kind;
  return first ? ARENA_PUSH(parser->builder.arena, &(*out)->parts, first) : SHACL_OK;
}

static shacl_status wrap(parser *parser, path_kind kind, const path **inner) {
  path *outer = NULL;
  TRY(new_path(parser, kind, *inner, &outer));
  *inner = outer;
  return SHACL_OK;
}

static shacl_status parse_predicate(parser *parser, const path **out) {
  path *made = NULL;
  TRY(new_path(parser, PATH_PREDICATE, NULL, &made));
  *out = made;
  if (iri_is_next(parser)) return parse_iri(parser, &made->predicate);
  if (!keyword_a_is_next(parser)) return fail_expecting(parser, "a property");
  made->predicate = RDF_TYPE;
  lexer_advance(&parser->lexer);
  return SHACL_OK;
}

static shacl_status parse_excluded(parser *parser, path *forward, path *backward) {
  path *set = accept_word(parser, "^") ? backward : forward;
  const path *excluded = NULL;
  TRY(parse_predicate(parser, &excluded));
  return ARENA_PUSH(parser->builder.arena, &set->parts, excluded);
}

/* !(a|^b) is !a | ^!b (SPARQL 1.1, 18.2.2.3). */
static shacl_status parse_negated(parser *parser, const path **out) {
  path *forward = NULL, *backward = NULL, *either = NULL;
  TRY(new_path(parser, PATH_NEGATED, NULL, &forward));
  TRY(new_path(parser, PATH_NEGATED, NULL, &backward));
  if (!accept_word(parser, "(")) {
    TRY(parse_excluded(parser, forward, backward));
  } else if (!accept_word(parser, ")")) {
    do {
      TRY(parse_excluded(parser, forward, backward));
    } while (accept_word(parser, "|"));
    TRY(expect_word(parser, ")"));
  }
  *out = backward->parts.count > 0 ? backward : forward;
  if (backward->parts.count == 0) return SHACL_OK;
  TRY(wrap(parser, PATH_INVERSE, out));
  if (forward->parts.count == 0) return SHACL_OK;
  TRY(new_path(parser, PATH_ALTERNATIVE, forward, &either));
  TRY(ARENA_PUSH(parser->builder.arena, &either->parts, *out));
  *out = either;
  return SHACL_OK;
}

static shacl_status parse_primary(parser *parser, const path **out) {
  if (path_variable_is_next(parser) && !parser->request->strict) {
    *out = parser->request->path;
    lexer_advance(&parser->lexer);
    return SHACL_OK;
  }
  if (accept_word(parser, "!")) return parse_negated(parser, out);
  if (!accept_word(parser, "(")) return parse_predicate(parser, out);
  TRY(parser_enter(parser));
  TRY(parse_path(parser, out));
  --parser->depth;
  return expect_word(parser, ")");
}

static shacl_status parse_step(parser *parser, const path **out) {
  const bool inverse = accept_word(parser, "^");
  TRY(parse_primary(parser, out));
  if (accept_word(parser, "*")) {
    TRY(wrap(parser, PATH_ZERO_OR_MORE, out));
  } else if (accept_word(parser, "+")) {
    TRY(wrap(parser, PATH_ONE_OR_MORE, out));
  } else if (accept_word(parser, "?")) {
    TRY(wrap(parser, PATH_ZERO_OR_ONE, out));
  }
  return inverse ? wrap(parser, PATH_INVERSE, out) : SHACL_OK;
}

static shacl_status parse_list(parser *parser, path_kind kind, const char *between, path_parser *parse_part,
                               const path **out) {
  TRY(parse_part(parser, out));
  if (!is_next(parser, between)) return SHACL_OK;
  path *list = NULL;
  TRY(new_path(parser, kind, *out, &list));
  while (accept_word(parser, between)) {
    TRY(parse_part(parser, out));
    TRY(ARENA_PUSH(parser->builder.arena, &list->parts, *out));
  }
  *out = list;
  return SHACL_OK;
}

static shacl_status parse_sequence(parser *parser, const path **out) {
  return parse_list(parser, PATH_SEQUENCE, "/", parse_step, out);
}

shacl_status parse_path(parser *parser, const path **out) {
  return parse_list(parser, PATH_ALTERNATIVE, "|", parse_sequence, out);
}
