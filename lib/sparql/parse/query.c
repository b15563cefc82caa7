/* The prologue and the four forms of query. */
#include "sparql/parse/grammar.h"

static shacl_status parse_declared_iri(parser *parser, const char **out) {
  TRY(parse_iri_reference(parser));
  *out = arena_text(parser->builder.arena, text_string(&parser->iri), parser->iri.length);
  return *out ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status parse_prefix(parser *parser) {
  const span name = parser->lexer.token.value;
  if (next_kind(parser) != TOKEN_PREFIXED_NAME || strcspn(name.bytes, ":") + 1 != name.length) {
    return fail_expecting(parser, "a prefix that ends with its colon");
  }
  name_entry *entry = NULL;
  TRY(names_enter(&parser->names, parser->builder.arena, NAMES_OF_PREFIXES,
                  (span){name.bytes, name.length - 1}, &entry));
  lexer_advance(&parser->lexer);
  TRY(parse_declared_iri(parser, &entry->iri));
  const parse_request *request = parser->request;
  return request->on_prefix ? request->on_prefix(request->context, entry->name.bytes, entry->iri) : SHACL_OK;
}

static shacl_status parse_version(parser *parser) {
  const token *token = &parser->lexer.token;
  const span written = {parser->lexer.source.bytes + token->start, token->end - token->start};
  if (token->kind != TOKEN_STRING || span_starts_with(written, span_of("\"\"\"")) ||
      span_starts_with(written, span_of("'''"))) {
    return fail_expecting(parser, "a version in plain quotes, such as \"1.2\"");
  }
  if (!span_equals(token->value, span_of("1.1"))) note_sparql_1_2(parser);
  if (!span_equals(token->value, span_of("1.1")) && !span_equals(token->value, span_of("1.2")) &&
      !span_equals(token->value, span_of("1.2-basic"))) {
    TRY(parser_warn(parser, NOT_UNCHECKED, NULL, token->start,
                    "this VERSION is unknown, so the query is read as SPARQL 1.2"));
  }
  lexer_advance(&parser->lexer);
  return SHACL_OK;
}

static shacl_status parse_prologue(parser *parser) {
  for (;;) {
    if (accept_word(parser, "BASE")) {
      TRY(parse_declared_iri(parser, &parser->base_iri));
    } else if (accept_word(parser, "PREFIX")) {
      TRY(parse_prefix(parser));
    } else if (accept_word(parser, "VERSION")) {
      TRY(parse_version(parser));
    } else {
      return SHACL_OK;
    }
  }
}

static shacl_status parse_dataset(parser *parser) {
  builder *builder = &parser->builder;
  while (accept_word(parser, "FROM")) {
    slot_vec *names = accept_word(parser, "NAMED") ? &builder->query->from_named : &builder->query->from;
    slot name = NO_SLOT;
    if (!iri_is_next(parser)) return fail_expecting(parser, "the IRI of a graph");
    TRY(parse_constant(parser, &name));
    TRY(ARENA_PUSH(builder->arena, names, name));
  }
  return SHACL_OK;
}

static shacl_status parse_template(parser *parser) {
  TRY(expect_word(parser, "{"));
  while (triples_are_next(parser)) {
    TRY(parse_triples(parser, NULL));
    if (!accept_word(parser, ".") && !is_next(parser, "}"))
      return fail_expecting(parser, "`.` or `}` after the triple");
  }
  return accept_word(parser, "}") ? SHACL_OK : fail_expecting(parser, "a triple of the template or `}`");
}

/* In CONSTRUCT WHERE one text is both template and pattern, so it is read twice. */
static shacl_status parse_construct(parser *parser) {
  if (is_next(parser, "{")) return parse_template(parser);
  TRY(parse_dataset(parser));
  const size_t where = next_offset(parser);
  if (!accept_word(parser, "WHERE")) return fail_expecting(parser, "`{` or `WHERE`");
  TRY(parse_template(parser));
  lexer_rewind(&parser->lexer, where);
  return SHACL_OK;
}

static shacl_status parse_described(parser *parser) {
  do {
    slot described = NO_SLOT;
    TRY(parse_variable_or_iri(parser, &described));
    TRY(ARENA_PUSH(parser->builder.arena, &parser->builder.query->described, described));
  } while (next_kind(parser) == TOKEN_VARIABLE || iri_is_next(parser));
  return SHACL_OK;
}

static shacl_status parse_head(parser *parser, select_state *state) {
  query *query = parser->builder.query;
  if (is_next(parser, "SELECT")) return parse_select_clause(parser, state);
  if (accept_word(parser, "ASK")) {
    query->form = QUERY_ASK;
    return SHACL_OK;
  }
  if (accept_word(parser, "CONSTRUCT")) {
    query->form = QUERY_CONSTRUCT;
    return parse_construct(parser);
  }
  if (!accept_word(parser, "DESCRIBE")) return fail_expecting(parser, "SELECT, ASK, CONSTRUCT or DESCRIBE");
  query->form = QUERY_DESCRIBE;
  return accept_word(parser, "*") ? SHACL_OK : parse_described(parser);
}

static shacl_status declare_prebound(parser *parser) {
  for (size_t i = 0; i < parser->request->prebound_count; ++i) {
    name_entry *entry = NULL;
    TRY(names_enter(&parser->names, parser->builder.arena, NAMES_PREBOUND,
                    span_of(parser->request->prebound[i]), &entry));
    TRY((parser->request->host ? builder_variable : builder_prebound)(&parser->builder, entry->name.bytes,
                                                                      &entry->slot));
  }
  return SHACL_OK;
}

static shacl_status check_escapes(parser *parser) {
  lexer *lexer = &parser->lexer;
  if (!lexer->loose_escape || !parser->request->strict) return SHACL_OK;
  if (parser->request->breaks_1_2) *parser->request->breaks_1_2 = true;
  if (!parser->builder.query->is_1_2) return SHACL_OK;
  return LEXER_FAIL(lexer, (size_t)(lexer->loose_escape - lexer->source.bytes),
                    "SPARQL 1.2 allows this escape only inside a string or an IRI");
}

static shacl_status parse_query(parser *parser) {
  query *query = parser->builder.query;
  select_state state = {.selection = query->selection};
  parser->builder.shape_path = parser->request->path;
  query->is_1_2 = parser->request->is_1_2;
  TRY(declare_prebound(parser));
  TRY(parse_prologue(parser));
  TRY(parse_head(parser, &state));
  if (parser->request->selects_all) *parser->request->selects_all = state.projects_all;
  TRY(parse_dataset(parser));
  if (query->form != QUERY_DESCRIBE || is_next(parser, "WHERE") || is_next(parser, "{")) {
    TRY(parse_where_clause(parser, &state));
  }
  TRY(parse_modifiers(parser, &state));
  TRY(check_escapes(parser));
  if (query->form == QUERY_DESCRIBE && query->described.count == 0)
    query->described = query->selection->projection;
  return SHACL_OK;
}

/* The query that comes of it only tells its form, and whether it has FROM. */
static shacl_status parse_into_host(parser *parser, query **out) {
  builder *host = parser->request->host;
  query *query = host->query;
  const struct query before = *query;
  *out = ARENA_NEW(host->arena, struct query);
  if (!*out) return SHACL_NO_MEMORY;
  parser->builder = *host;
  parser->first_prebound = (slot)query->slots.count;
  query->form = QUERY_SELECT;
  query->selection = parser->request->into;
  const shacl_status status = parse_query(parser);
  **out = *query;
  query->form = before.form;
  query->selection = before.selection;
  query->is_1_2 |= before.is_1_2;
  *host = parser->builder;
  parser->builder = (builder){0};
  return status;
}

static shacl_status parse_alone(parser *parser, task *task, arena *arena, query **out) {
  TRY(builder_start(&parser->builder, task, arena, QUERY_SELECT));
  *out = parser->builder.query;
  TRY(parse_query(parser));
  return query_finish(arena, *out);
}

static void free_parser(parser *parser) {
  text_free(&parser->lexer.value);
  builder_free(&parser->builder);
  names_free(&parser->names);
  text_free(&parser->iri);
  id_set_free(&parser->in_scope);
  id_map_free(&parser->renamed);
  id_set_free(&parser->unknown_functions);
}

shacl_status sparql_parse(task *task, arena *arena, dictionary *terms, const parse_request *request,
                          query **out) {
  parser parser = {.terms = terms,
                   .request = request,
                   .base_iri = request->base_iri,
                   .iri.heap = task->heap,
                   .variable_space = NAMES_OF_VARIABLES,
                   .last_space = NAMES_OF_VARIABLES};
  lexer_start(&parser.lexer, task, request->text);
  shacl_status status =
      request->host ? parse_into_host(&parser, out) : parse_alone(&parser, task, arena, out);
  const bool has_place = status == SHACL_BAD_QUERY || status == SHACL_UNSUPPORTED || status == SHACL_LIMIT;
  if (has_place && task->error) status = show_failure(task, status, request, parser.lexer.failed_at);
  if (status != SHACL_OK) *out = NULL;
  free_parser(&parser);
  return status;
}
