/* Single tokens, and the terms and variables that they spell. */
#include "io/iri.h"
#include "sparql/parse/grammar.h"

enum { LONGEST_QUOTED_TOKEN = 60 };

bool is_next(const parser *parser, const char *word) {
  const token *token = &parser->lexer.token;
  return (token->kind == TOKEN_SYMBOL || token->kind == TOKEN_WORD) &&
         span_equals_caseless(token->value, span_of(word));
}

bool accept_word(parser *parser, const char *word) {
  if (!is_next(parser, word)) return false;
  lexer_advance(&parser->lexer);
  return true;
}

static void record_mismatch(parser *parser, const char *quote, const char *expected) {
  lexer *lexer = &parser->lexer;
  const token token = lexer->token;
  if (token.kind == TOKEN_FAILED) return;
  if (token.kind == TOKEN_END) {
    lexer_record_failure(lexer, token.start, "expected %s%s%s, but the query ends", quote, expected, quote);
    return;
  }
  const char *found = lexer->source.bytes + token.start;
  const size_t length = token.end - token.start;
  size_t shown = 0;
  while (shown < length && found[shown] != '\n' &&
         (shown < LONGEST_QUOTED_TOKEN || (found[shown] & 0xC0) == 0x80)) {
    ++shown;
  }
  const char *hint = is_next(parser, "<")    ? " (an IRI ends with `>`, and holds no space or quote)"
                     : is_next(parser, "<<") ? " (a triple term is written `<<( s p o )>>`)"
                                             : "";
  lexer_record_failure(lexer, token.start, "expected %s%s%s, but found `%.*s%s`%s", quote, expected, quote,
                       (int)shown, found, shown < length ? "..." : "", hint);
}

void record_unexpected(parser *parser, const char *expected) {
  record_mismatch(parser, "", expected);
}

shacl_status expect_word(parser *parser, const char *word) {
  if (accept_word(parser, word)) return SHACL_OK;
  record_mismatch(parser, "`", word);
  return lexer_failure(&parser->lexer);
}

shacl_status fail_unsupported(parser *parser, const char *message) {
  return task_fail(parser->lexer.task, SHACL_UNSUPPORTED, "%s", message);
}

shacl_status parser_enter(parser *parser) {
  task *task = parser->lexer.task;
  TRY(parser->lexer.status);
  return ++parser->depth > task->limits[SHACL_MAX_NESTING] ? task_fail_limit(task, SHACL_MAX_NESTING)
                                                           : SHACL_OK;
}

shacl_status parse_iri_reference(parser *parser) {
  if (next_kind(parser) != TOKEN_IRI) return fail_expecting(parser, "an IRI in angle brackets");
  const span written = parser->lexer.token.value;
  text_truncate(&parser->iri, 0);
  iri_resolve(&parser->iri, span_of(parser->base_iri ? parser->base_iri : ""), written);
  lexer_advance(&parser->lexer);
  return text_status(&parser->iri);
}

static shacl_status parse_prefixed_name(parser *parser) {
  const parse_request *request = parser->request;
  const span name = parser->lexer.token.value;
  const span prefix = {name.bytes, strcspn(name.bytes, ":")};
  const name_entry *declared = names_find(&parser->names, NAMES_OF_PREFIXES, prefix);
  const char *start = declared ? declared->iri : NULL;
  if (!start && request->find_prefix) start = request->find_prefix(request->context, prefix);
  if (!start) {
    return LEXER_FAIL(&parser->lexer, next_offset(parser), "the prefix `%.*s:` is not declared",
                      (int)prefix.length, prefix.bytes);
  }
  text_truncate(&parser->iri, 0);
  text_add(&parser->iri, start);
  text_add(&parser->iri, name.bytes + prefix.length + 1);
  lexer_advance(&parser->lexer);
  return text_status(&parser->iri);
}

shacl_status parse_iri(parser *parser, term *out) {
  if (!iri_is_next(parser)) return fail_expecting(parser, "an IRI");
  TRY(next_kind(parser) == TOKEN_IRI ? parse_iri_reference(parser) : parse_prefixed_name(parser));
  return dictionary_iri(parser->terms, text_span(&parser->iri), out);
}

static shacl_status parse_literal_tag(parser *parser, term *tag) {
  if (accept_word(parser, "^^")) return parse_iri(parser, tag);
  if (next_kind(parser) != TOKEN_LANGUAGE) return SHACL_OK;
  TRY(dictionary_language(parser->terms, parser->lexer.token.value, tag));
  if (datatype_of_language(parser->terms, *tag) == RDF_DIR_LANG_STRING) note_sparql_1_2(parser);
  lexer_advance(&parser->lexer);
  return SHACL_OK;
}

static shacl_status parse_string_literal(parser *parser, term *out) {
  text lexical = {.heap = parser->iri.heap};
  text_add_span(&lexical, parser->lexer.token.value);
  lexer_advance(&parser->lexer);
  term tag = XSD_STRING;
  shacl_status status = text_status(&lexical);
  if (status == SHACL_OK) status = parse_literal_tag(parser, &tag);
  if (status == SHACL_OK) status = dictionary_literal(parser->terms, text_span(&lexical), tag, out);
  text_free(&lexical);
  return status;
}

static shacl_status parse_bare_literal(parser *parser, term *out) {
  static const term datatypes[] = {[TOKEN_WORD] = XSD_BOOLEAN,
                                   [TOKEN_INTEGER] = XSD_INTEGER,
                                   [TOKEN_DECIMAL] = XSD_DECIMAL,
                                   [TOKEN_DOUBLE] = XSD_DOUBLE};
  const span lexical = number_is_next(parser) ? parser->lexer.token.value
                                              : span_of(is_next(parser, "true") ? "true" : "false");
  TRY(dictionary_literal(parser->terms, lexical, datatypes[next_kind(parser)], out));
  lexer_advance(&parser->lexer);
  return SHACL_OK;
}

bool constant_is_next(const parser *parser) {
  return iri_is_next(parser) || number_is_next(parser) || next_kind(parser) == TOKEN_STRING ||
         is_next(parser, "true") || is_next(parser, "false");
}

shacl_status parse_constant(parser *parser, slot *out) {
  if (!constant_is_next(parser)) return fail_expecting(parser, "an IRI or a literal");
  term constant = NO_TERM;
  TRY(iri_is_next(parser)                 ? parse_iri(parser, &constant)
      : next_kind(parser) == TOKEN_STRING ? parse_string_literal(parser, &constant)
                                          : parse_bare_literal(parser, &constant));
  return builder_constant(&parser->builder, constant, out);
}

bool path_variable_is_next(const parser *parser) {
  return parser->request->path && next_kind(parser) == TOKEN_VARIABLE &&
         span_equals(parser->lexer.token.value, span_of("PATH"));
}

/* The pre-bound variables get their slots first. */
bool is_prebound(const parser *parser, slot variable) {
  return variable - parser->first_prebound < parser->request->prebound_count;
}

shacl_status parse_variable(parser *parser, slot *out) {
  if (next_kind(parser) != TOKEN_VARIABLE) return fail_expecting(parser, "a variable");
  if (path_variable_is_next(parser) && parser->request->strict) {
    return LEXER_FAIL(&parser->lexer, next_offset(parser), "SHACL allows $PATH only as a triple's predicate");
  }
  const span name = parser->lexer.token.value;
  name_entry *entry = names_find(&parser->names, NAMES_PREBOUND, name);
  if (!entry) TRY(names_enter(&parser->names, parser->builder.arena, parser->variable_space, name, &entry));
  if (entry->slot == NO_SLOT) TRY(builder_variable(&parser->builder, entry->name.bytes, &entry->slot));
  *out = entry->slot;
  lexer_advance(&parser->lexer);
  return SHACL_OK;
}

shacl_status parse_variable_use(parser *parser, slot *out) {
  if (!path_variable_is_next(parser) || parser->request->strict) {
    const term *constants = parser->request->prebound_constants;
    TRY(parse_variable(parser, out));
    const bool is_constant = constants && is_prebound(parser, *out) && constants[*out];
    return is_constant ? builder_constant(&parser->builder, constants[*out], out) : SHACL_OK;
  }
  if (parser->request->path->kind != PATH_PREDICATE) {
    return LEXER_FAIL(&parser->lexer, next_offset(parser),
                      "$PATH is more than one property here, so it can only be a triple's predicate");
  }
  lexer_advance(&parser->lexer);
  return builder_constant(&parser->builder, parser->request->path->predicate, out);
}

shacl_status parse_variable_or_iri(parser *parser, slot *out) {
  if (next_kind(parser) == TOKEN_VARIABLE) return parse_variable_use(parser, out);
  return iri_is_next(parser) ? parse_constant(parser, out) : fail_expecting(parser, "a variable or an IRI");
}

shacl_status parse_target(parser *parser, slot *out) {
  const size_t at = next_offset(parser);
  TRY(parse_variable(parser, out));
  if (!is_prebound(parser, *out)) return SHACL_OK;
  return LEXER_FAIL(&parser->lexer, at, "$%s is pre-bound, so AS cannot assign to it",
                    variable_name(parser, *out));
}
