/* The SPARQL text of constraints, validators, rules, targets and functions. */
#include "shapes/compiler.h"

slot selected_variable(const query *query, const char *name) {
  const slot_vec *selected = &query->selection->projection;
  for (size_t i = 0; query->form == QUERY_SELECT && i < selected->count; ++i) {
    const char *candidate = query->slots.items[selected->items[i]].name;
    if (candidate && strcmp(candidate, name) == 0) return selected->items[i];
  }
  return NO_SLOT;
}

static const char *find_prefix(void *scope, span name) {
  return prefix_scope_find(scope, name);
}

static const sparql_function *find_signature(void *scope, term iri) {
  const function *found = find_function(((prefix_scope *)scope)->compiler, iri);
  return found ? &found->signature : NULL;
}

static shacl_status name_prebound(compiler *compiler, const query_source *source, parse_request *request) {
  const parameter_vec *parameters = NULL;
  TRY(read_parameters(compiler, source->owner, &parameters));
  const char **names = arena_alloc(&compiler->scratch, STANDARD_ARGUMENTS + parameters->count + 1, sizeof(char *));
  if (!names) return SHACL_NO_MEMORY;
  size_t count = 0;
  if (source->role == ROLE_STANDARD) {
    names[ARGUMENT_THIS] = "this";
    names[ARGUMENT_SHAPES_GRAPH] = "shapesGraph";
    names[ARGUMENT_CURRENT_SHAPE] = "currentShape";
    count = STANDARD_ARGUMENTS;
  }
  for (size_t i = 0; i < parameters->count; ++i) names[count++] = parameters->items[i].name;
  if (source->role == ROLE_STANDARD && source->stated.predicate == SH_ASK) names[count++] = "value";
  if (source->role == ROLE_FUNCTION) names[count++] = "shapesGraph";
  /* Pre-binding nothing keeps a target free of the restrictions that come with it. */
  if (source->role == ROLE_TARGET &&
      (strstr(request->text.bytes, "shapesGraph") || strstr(request->text.bytes, "currentShape"))) {
    names[count++] = "shapesGraph";
    names[count++] = "currentShape";
  }
  request->prebound = names;
  request->prebound_count = count;
  return SHACL_OK;
}

static shacl_status check_form(compiler *compiler, triple stated, const query *query) {
  static const char *const names[] = {[QUERY_SELECT] = "a SELECT",
                                      [QUERY_ASK] = "an ASK",
                                      [QUERY_CONSTRUCT] = "a CONSTRUCT",
                                      [QUERY_DESCRIBE] = "a DESCRIBE"};
  const query_form wanted = stated.predicate == SH_SELECT ? QUERY_SELECT
                            : stated.predicate == SH_ASK  ? QUERY_ASK
                                                          : QUERY_CONSTRUCT;
  if (query->form != wanted) {
    return complain(compiler, ILL_FORMED, stated, "%s takes %s query, not %s query",
                    spelled(compiler, stated.predicate), names[wanted], names[query->form]);
  }
  if (query->from.count + query->from_named.count == 0) return SHACL_OK;
  return complain(compiler, UNSUPPORTED, stated, "FROM is not supported here: the query runs on the data graph");
}

static shacl_status find_result(compiler *compiler, const query_source *source, const query *query, slot *out) {
  *out = NO_SLOT;
  if (query->form != QUERY_SELECT) return SHACL_OK;
  const slot_vec *selected = &query->selection->projection;
  const slot only = selected->count == 1 ? selected->items[0] : NO_SLOT;
  if (source->role == ROLE_FUNCTION) {
    *out = only;
    if (only != NO_SLOT) return SHACL_OK;
    return complain(compiler, ILL_FORMED, source->stated, "a function must select one variable, not %zu",
                    selected->count);
  }
  const slot this = selected_variable(query, "this");
  if (source->role == ROLE_STANDARD) {
    return this != NO_SLOT ? SHACL_OK : complain(compiler, BENT, source->stated, "the query must select $this");
  }
  *out = this != NO_SLOT ? this : only;
  if (this != NO_SLOT && only != NO_SLOT) return SHACL_OK;
  return complain(compiler, *out == NO_SLOT ? ILL_FORMED : BENT, source->stated,
                  "a target must select ?this and nothing else");
}

static shacl_status explain_prefix(const prefix_scope *scope, shacl_status status) {
  if (status != SHACL_BAD_QUERY || (!scope->ambiguous && !scope->withheld)) return status;
  return task_append(scope->compiler->task, status,
                     span_of(scope->ambiguous
                                 ? "It is declared with more than one namespace; settle it with a PREFIX line."
                                 : "In strict mode, only PREFIX lines and sh:prefixes declare a query's prefixes."));
}

static shacl_status parse(compiler *compiler, const query_source *source, parse_request *request,
                          const shape_query **out) {
  query *parsed = NULL;
  slot result = NO_SLOT;
  request->start = store_place_of(compiler->out->store, source->stated);
  TRY(name_prebound(compiler, source, request));
  const shacl_status status = sparql_parse(compiler->task, compiler->arena, compiler->terms, request, &parsed);
  TRY(blame(compiler, explain_prefix(request->context, status), source->stated));
  TRY(check_form(compiler, source->stated, parsed));
  TRY(find_result(compiler, source, parsed, &result));
  return adopt_query(compiler, parsed, result, source->stated, out);
}

shacl_status compile_query(compiler *compiler, const query_source *source, const shape_query **out) {
  const store *store = compiler->out->store;
  const struct source *file = store_source_of_match(store, source->stated);
  if (!file) return SHACL_NO_MEMORY;
  const uint32_t file_number = (uint32_t)(file - store->sources.items);
  prefix_scope scope;
  TRY(prefix_scope_open(compiler, source->stated.subject, file_number, &scope));
  parse_request request = {.text = term_text(compiler->terms, source->stated.object),
                           .base_iri = file->base_iri,
                           .strict = compiler->strict,
                           .find_prefix = find_prefix,
                           .find_function = find_signature,
                           .context = &scope};
  if (source->shape && strstr(request.text.bytes, "PATH")) request.path = source->shape->path;

  /* All that the meaning of the text depends on. */
  const memo_key key = {{source->stated.object, source->stated.predicate, source->role, source->owner, file_number,
                         scope.holders.count == 1 ? scope.holders.items[0] : NO_TERM,
                         scope.holders.count > 1 ? source->stated.subject : NO_TERM,
                         request.path ? source->shape->path_node : NO_TERM}};
  *out = recall(compiler, MEMO_QUERIES, key);
  if (*out) return SHACL_OK;
  TRY(parse(compiler, source, &request, out));
  return remember(compiler, MEMO_QUERIES, key, *out);
}
