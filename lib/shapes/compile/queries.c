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

static shacl_status take_warning(void *scope, const shacl_error *warning) {
  return pass_warning(((prefix_scope *)scope)->compiler, warning);
}

/* Only IRIs, which are what predicates and classes are. */
static shacl_status fix_parameters(compiler *compiler, const rule *rule, size_t count,
                                   parse_request *request) {
  term *constants = arena_alloc(&compiler->scratch, STANDARD_ARGUMENTS + count, sizeof(term));
  if (!constants) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < count; ++i) {
    const term value = rule->parameters[i];
    if (value && kind_of(compiler, value) == TERM_IRI) constants[STANDARD_ARGUMENTS + i] = value;
  }
  request->prebound_constants = constants;
  return SHACL_OK;
}

static shacl_status name_prebound(compiler *compiler, const query_source *from, parse_request *request) {
  const parameter_vec *parameters = NULL;
  TRY(read_parameters(compiler, from->owner, &parameters));
  const char **names =
      arena_alloc(&compiler->scratch, STANDARD_ARGUMENTS + parameters->count + 1, sizeof(char *));
  if (!names) return SHACL_NO_MEMORY;
  size_t count = 0;
  if (from->role == ROLE_STANDARD) {
    names[ARGUMENT_THIS] = "this";
    names[ARGUMENT_SHAPES_GRAPH] = "shapesGraph";
    names[ARGUMENT_CURRENT_SHAPE] = "currentShape";
    count = STANDARD_ARGUMENTS;
  }
  if (from->rule && from->rule->is_global) {
    /* No variable can have these names, so ?this is one like any other. */
    names[ARGUMENT_THIS] = "(global)";
    names[ARGUMENT_CURRENT_SHAPE] = "(no shape)";
    request->prebinding = parameters->count == 0 ? PREBINDING_UNSEEN : PREBINDING_OF_1_2;
  }
  if (from->rule && from->rule->parameters)
    TRY(fix_parameters(compiler, from->rule, parameters->count, request));
  for (size_t i = 0; i < parameters->count; ++i) names[count++] = parameters->items[i].name;
  if (from->role == ROLE_STANDARD && from->stated.predicate == SH_ASK) names[count++] = "value";
  if (from->role == ROLE_HINT) names[count++] = "component";
  if (from->role == ROLE_FUNCTION || from->role == ROLE_HINT) names[count++] = "shapesGraph";
  /* Pre-binding nothing keeps a target free of the restrictions that come with it. */
  if (from->role == ROLE_TARGET &&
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
  const query_form wanted = stated.predicate == SH_CONSTRUCT ? QUERY_CONSTRUCT
                            : stated.predicate == SH_ASK     ? QUERY_ASK
                                                             : QUERY_SELECT;
  if (query->form != wanted) {
    return diagnose(compiler, ILL_FORMED, stated, "%s takes %s query, not %s query",
                    spelled(compiler, stated.predicate), names[wanted], names[query->form]);
  }
  if (query->from.count + query->from_named.count == 0) return SHACL_OK;
  return diagnose(compiler, UNSUPPORTED, stated,
                  "FROM is not supported here: the query runs on the data graph");
}

/* Of several variables it is the first, unless `*` leaves their order open. */
static shacl_status find_function_result(compiler *compiler, triple stated, const query *query,
                                         bool selects_all, slot *out) {
  const slot_vec *selected = &query->selection->projection;
  if (selected->count > 0) *out = selected->items[0];
  if (selected->count == 1) return SHACL_OK;
  if (!selects_all && selected->count > 0 && *out < query->prebound.count) {
    return diagnose(
        compiler, TOLERATED_WITH_WARNING, stated,
        "a function must select one variable; its result is the first, which is one of its parameters");
  }
  return diagnose(compiler, selects_all || selected->count == 0 ? ILL_FORMED : TOLERATED, stated,
                  "a function must select one variable, not %zu", selected->count);
}

static shacl_status find_result(compiler *compiler, const query_source *from, const query *query,
                                bool selects_all, slot *out) {
  *out = NO_SLOT;
  if (query->form != QUERY_SELECT) return SHACL_OK;
  const slot_vec *selected = &query->selection->projection;
  const slot only = selected->count == 1 ? selected->items[0] : NO_SLOT;
  if (from->role == ROLE_FUNCTION)
    return find_function_result(compiler, from->stated, query, selects_all, out);
  const slot this = selected_variable(query, "this");
  if (from->role == ROLE_STANDARD) {
    return this != NO_SLOT ? SHACL_OK
                           : diagnose(compiler, TOLERATED, from->stated, "the query must select $this");
  }
  *out = this != NO_SLOT ? this : only;
  if (this != NO_SLOT && only != NO_SLOT) return SHACL_OK;
  return diagnose(compiler, *out == NO_SLOT ? ILL_FORMED : TOLERATED, from->stated,
                  "a target must select ?this and nothing else");
}

static shacl_status explain_prefix(const prefix_scope *scope, shacl_status status) {
  if (status != SHACL_BAD_QUERY || !scope->hint) return status;
  return task_append(scope->compiler->task, status, span_of(scope->hint));
}

static bool has_triple_between(const store *store, const source *file, uint32_t after, uint32_t before) {
  for (size_t i = 0; i < store->triples.tables.count; ++i) {
    const table *rows = store->triples.tables.items[i];
    for (uint32_t row = 1; row <= table_size(rows); ++row) {
      const uint32_t line = table_line_of(rows, row);
      if (line > after && line < before && store_source_of(store, table_stamp_of(rows, row)) == file)
        return true;
    }
  }
  return false;
}

/* The parser counts a query's lines as lines of the file. Where other triples stand on those, its line breaks
 * were escapes, and the line of the literal is the one to give. */
static shacl_status correct_line(compiler *compiler, triple stated, const parse_request *request,
                                 shacl_status status) {
  const shacl_error *error = compiler->task->error;
  if (status != SHACL_BAD_QUERY || !error || error->place.line <= request->start.line) return status;
  const store *store = compiler->out->store;
  uint32_t last = request->start.line;
  for (size_t i = 0; i < request->text.length; ++i) last += request->text.bytes[i] == '\n';
  if (!has_triple_between(store, store_source_of_match(store, stated), request->start.line, last))
    return status;
  return task_fail_at(compiler->task, status, request->start, "%s", error->message);
}

static shacl_status ignore_warning(void *scope, const shacl_error *warning) {
  (void)scope;
  (void)warning;
  return SHACL_OK;
}

/* For a query that strict mode has just refused. That failure stays the task's. */
static shacl_status note_if_allowed_in_1_2(compiler *compiler, triple stated, parse_request request) {
  task *task = compiler->task;
  shacl_error *refusal = task->error;
  prefix_scope scope = *(prefix_scope *)request.context;
  query *parsed = NULL;
  scope.follows_1_2 = true;
  request.context = &scope;
  request.on_warning = ignore_warning;
  if (request.prebinding == PREBINDING_OF_1_0) request.prebinding = PREBINDING_OF_1_2;
  task->error = NULL;
  shacl_status status = sparql_parse(task, &compiler->scratch, compiler->terms, &request, &parsed);
  if (status == SHACL_OK)
    status = note_version_difference(compiler, stated, "strict mode accepts this query");
  error_free(task->error);
  task->error = refusal;
  return status == SHACL_NO_MEMORY ? status : task_poll(task);
}

static shacl_status parse_text(compiler *compiler, triple stated, parse_request request, query **out) {
  bool breaks_1_2 = false;
  request.breaks_1_2 = &breaks_1_2;
  shacl_status status = sparql_parse(compiler->task, compiler->arena, compiler->terms, &request, out);
  if (status == SHACL_BAD_QUERY && compiler->checking && compiler->strict && !request.host &&
      !shapes_follow_1_2(compiler->out))
    TRY(note_if_allowed_in_1_2(compiler, stated, request));
  status = correct_line(compiler, stated, &request, status);
  TRY(locate_failure(compiler, explain_prefix(request.context, status), stated));
  TRY(warn_of_assumed_prefixes(request.context, stated));
  if (breaks_1_2)
    TRY(note_version_difference(compiler, stated, "a \\u escape outside strings and IRIs is refused"));
  return check_form(compiler, stated, *out);
}

/* Fills in what all queries of the shapes share. */
static shacl_status open_request(compiler *compiler, triple stated, prefix_scope *scope,
                                 parse_request *request) {
  const store *store = compiler->out->store;
  const source *file = store_source_of_match(store, stated);
  if (!file) return SHACL_NO_MEMORY;
  const bool is_1_2 = shapes_follow_1_2(compiler->out);
  request->base_iri = file->declared_base ? file->declared_base : file->base_iri;
  request->strict = compiler->strict;
  request->is_1_2 = is_1_2 && !is_bundled(compiler, stated);
  request->prebinding = is_1_2 || request->host ? PREBINDING_OF_1_2 : PREBINDING_OF_1_0;
  request->warns_of_leniency = compiler->checking;
  request->on_warning = take_warning;
  request->find_prefix = find_prefix;
  request->find_function = find_signature;
  request->context = scope;
  return prefix_scope_open(compiler, stated.subject, (uint32_t)(file - store->sources.items), scope);
}

shacl_status compile_sub_query(compiler *compiler, triple stated, parse_request request) {
  prefix_scope scope;
  query *parsed = NULL;
  TRY(open_request(compiler, stated, &scope, &request));
  request.start = store_place_of(compiler->out->store, stated);
  return parse_text(compiler, stated, request, &parsed);
}

static shacl_status parse(compiler *compiler, const query_source *from, parse_request *request,
                          const shape_query **out) {
  query *parsed = NULL;
  slot result = NO_SLOT;
  request->start = store_place_of(compiler->out->store, from->stated);
  TRY(name_prebound(compiler, from, request));
  TRY(parse_text(compiler, from->stated, *request, &parsed));
  TRY(find_result(compiler, from, parsed, *request->selects_all, &result));
  return adopt_query(compiler, parsed, result, from->stated, out);
}

shacl_status compile_query(compiler *compiler, const query_source *from, const shape_query **out) {
  prefix_scope scope;
  bool selects_all = false;
  parse_request request = {.text = term_text(compiler->terms, from->stated.object),
                           .selects_all = &selects_all};
  TRY(open_request(compiler, from->stated, &scope, &request));
  if (from->shape && strstr(request.text.bytes, "PATH")) request.path = from->shape->path;

  /* All that the meaning of the text depends on. */
  const bool is_special = from->rule && (from->rule->is_global || from->rule->parameters);
  const memo_key key = {{from->stated.object, from->stated.predicate, from->role + from->variant,
                         is_special ? from->rule->node : from->owner, scope.source,
                         scope.holders.count == 1 ? scope.holders.items[0] : NO_TERM,
                         scope.holders.count > 1 ? from->stated.subject : NO_TERM,
                         request.path ? from->shape->path_node : NO_TERM}};
  *out = recall(compiler, MEMO_QUERIES, key);
  if (*out) return SHACL_OK;
  TRY(parse(compiler, from, &request, out));
  return remember(compiler, MEMO_QUERIES, key, *out);
}
