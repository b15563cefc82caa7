/* The host's functions and those of the shapes graph. A body is parsed when something first calls it. */
#include "shapes/compiler.h"
#include "sparql/functions/builtin.h"

const function *find_function(const compiler *compiler, term iri) {
  return recall(compiler, MEMO_FUNCTIONS, (memo_key){{iri}});
}

static shacl_status add_function(compiler *compiler, function declared) {
  const function *kept = arena_copy(compiler->arena, &declared, 1, sizeof declared);
  return kept ? remember(compiler, MEMO_FUNCTIONS, (memo_key){{declared.iri}}, kept) : SHACL_NO_MEMORY;
}

shacl_status declare_host_functions(compiler *compiler, const shacl_compile_options *options) {
  if (options->function_count > 0 && !options->functions) {
    return task_fail(compiler->task, SHACL_BAD_ARGUMENT, "`function_count` is set but `functions` is NULL");
  }
  for (size_t i = 0; i < options->function_count; ++i) {
    const shacl_function *given = &options->functions[i];
    if (!given->iri || !given->call || given->min_arguments > given->max_arguments) {
      return task_fail(
          compiler->task, SHACL_BAD_ARGUMENT,
          "functions[%zu] needs an `iri`, a `call`, and `min_arguments` no greater than `max_arguments`", i);
    }
    function declared = {
        .signature = {.min_arguments = given->min_arguments, .max_arguments = given->max_arguments},
        .kind = FUNCTION_HOST,
        .host = given->call,
        .host_user = given->user};
    TRY(dictionary_iri(compiler->terms, span_of(given->iri), &declared.iri));
    if (find_function(compiler, declared.iri)) {
      return task_fail(compiler->task, SHACL_BAD_ARGUMENT, "two functions have the IRI <%s>", given->iri);
    }
    TRY(add_function(compiler, declared));
    TRY(ARENA_PUSH(compiler->arena, &compiler->out->functions, find_function(compiler, declared.iri)));
  }
  return SHACL_OK;
}

static bool has_query(const compiler *compiler, term iri) {
  return has_value(compiler, iri, SH_SELECT) || has_value(compiler, iri, SH_ASK);
}

static bool promises_query(const compiler *compiler, term iri) {
  const term_list types = values_of(compiler, iri, RDF_TYPE);
  for (size_t i = 0; i < types.count; ++i) {
    if (types.items[i] == SH_SPARQL_FUNCTION) return true;
  }
  return false;
}

bool has_body_expression(const compiler *compiler, const function *declared) {
  return declared->kind == FUNCTION_SPARQL && has_value(compiler, declared->iri, SH_BODY_EXPRESSION);
}

/* A function that is built in cannot be defined again. */
static shacl_status declare_custom_function(compiler *compiler, term iri) {
  const span name = term_text(compiler->terms, iri);
  if (span_starts_with(name, span_of(SPARQL_NS)) || (strchr(name.bytes, ':') && builtin_find(name)))
    return SHACL_OK;
  function declared;
  TRY(describe_custom_function(compiler, iri, &declared));
  return add_function(compiler, declared);
}

shacl_status declare_function(compiler *compiler, term iri) {
  if (kind_of(compiler, iri) != TERM_IRI || find_function(compiler, iri)) return SHACL_OK;
  if (has_value(compiler, iri, SH_BODY_EXPRESSION)) return declare_custom_function(compiler, iri);
  /* A bare sh:Function only describes one that is built in, or that the host should have given. */
  if (!has_query(compiler, iri) && !promises_query(compiler, iri) &&
      !has_value(compiler, iri, SH_JS_FUNCTION_NAME))
    return SHACL_OK;
  const parameter_vec *parameters = NULL;
  bool faulty = false;
  TRY(postpone_fault(compiler, read_parameters(compiler, iri, &parameters), &faulty));
  if (faulty) {
    return add_function(compiler, (function){.signature = {.max_arguments = SIZE_MAX},
                                             .kind = FUNCTION_SPARQL,
                                             .iri = iri,
                                             .ill_declared = true});
  }
  bool *optional = arena_alloc(compiler->arena, parameters->count, sizeof(bool));
  if (!optional) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < parameters->count; ++i) optional[i] = parameters->items[i].optional;
  /* A call without a mandatory argument is an error value, not a fault of the query. */
  return add_function(compiler, (function){.signature = {.max_arguments = parameters->count},
                                           .kind = FUNCTION_SPARQL,
                                           .iri = iri,
                                           .optional = optional});
}

static bool continues_name(char c) {
  return c == '_' || (ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z') || (c >= '0' && c <= '9');
}

static bool mentions(span text, span word) {
  for (size_t at = 0; at + word.length <= text.length; ++at) {
    if (at > 0 && (continues_name(text.bytes[at - 1]) || strchr("?$", text.bytes[at - 1]))) continue;
    const bool whole = !continues_name(text.bytes[at + word.length]);
    if (whole && span_equals_caseless((span){text.bytes + at, word.length}, word)) return true;
  }
  return false;
}

typedef struct {
  span word;
  bool found;
} word_search;

static void look_for_word(const compiler *compiler, triple stated, void *context) {
  word_search *search = context;
  search->found |=
      span_equals_caseless(local_name(term_text(compiler->terms, stated.predicate)), search->word) ||
      (kind_of(compiler, stated.object) == TERM_LITERAL &&
       mentions(term_text(compiler->terms, stated.object), search->word));
}

/* Marks the functions whose text has this word, and adds them to `impure`. */
static shacl_status mark_mentions(compiler *compiler, span word, id_set *impure) {
  const memo *declared = &compiler->memos[MEMO_FUNCTIONS];
  for (size_t i = 0; i < declared->values.count; ++i) {
    function *function = (struct function *)declared->values.items[i];
    const term form = has_value(compiler, function->iri, SH_ASK) ? SH_ASK : SH_SELECT;
    const term_list texts = values_of(compiler, function->iri, form);
    TRY(task_tick(compiler->task));
    if (function->kind != FUNCTION_SPARQL || function->signature.impure) continue;
    word_search search = {word,
                          texts.count > 0 && mentions(term_text(compiler->terms, texts.items[0]), word)};
    if (has_body_expression(compiler, function))
      TRY(visit_body(compiler, function->iri, look_for_word, &search));
    function->signature.impure = search.found;
    if (function->signature.impure) TRY(id_set_add(compiler->task->heap, impure, function->iri));
  }
  return SHACL_OK;
}

/* A caller is finished before the bodies that it calls are parsed, so their text must tell. A false alarm
 * only costs speed. */
shacl_status find_impure_functions(compiler *compiler) {
  static const char *const keywords[] = {"BNODE", "RAND", "UUID", "STRUUID"};
  id_set *impure = &compiler->members;
  id_set_clear(impure);
  for (size_t i = 0; i < COUNT_OF(keywords); ++i) TRY(mark_mentions(compiler, span_of(keywords[i]), impure));
  for (size_t next = 0; next < impure->count; ++next) {
    TRY(mark_mentions(compiler, local_name(term_text(compiler->terms, impure->items[next])), impure));
  }
  return SHACL_OK;
}

shacl_status note_call(compiler *compiler, const function *called) {
  compiler->out->calls_host |= called->kind == FUNCTION_HOST;
  if (called->kind != FUNCTION_SPARQL) return SHACL_OK;
  return id_set_add(compiler->task->heap, &compiler->called, called->iri);
}

shacl_status compile_function(compiler *compiler, term iri) {
  const triple declared = {iri, NO_TERM, NO_TERM};
  function *unfinished = (function *)find_function(compiler, iri);
  const parameter_vec *parameters = NULL;
  TRY(ARENA_PUSH(compiler->arena, &compiler->out->functions, unfinished));
  if (has_body_expression(compiler, unfinished))
    return compile_function_body(compiler, iri, &unfinished->body);
  TRY(read_parameters(compiler, iri, &parameters));
  if (!has_query(compiler, iri) && has_value(compiler, iri, SH_JS_FUNCTION_NAME)) {
    return diagnose(compiler, UNSUPPORTED, declared, "the function is in JavaScript, which is not supported");
  }
  if (has_value(compiler, iri, SH_SELECT) == has_value(compiler, iri, SH_ASK)) {
    return diagnose(compiler, ILL_FORMED, declared, "a function needs either sh:select or sh:ask");
  }
  term return_type = NO_TERM;
  if (compiler->strict) TRY(read_optional(compiler, iri, SH_RETURN_TYPE, EXPECT_IRI, &return_type));
  const term form = has_value(compiler, iri, SH_ASK) ? SH_ASK : SH_SELECT;
  query_source source = {.stated = {iri, form, NO_TERM}, .role = ROLE_FUNCTION, .owner = iri};
  TRY(read_optional(compiler, iri, form, EXPECT_STRING, &source.stated.object));
  return compile_query(compiler, &source, &unfinished->body);
}

static bool calls(const shape_query *caller, const function *called) {
  for (size_t i = 0; i < caller->calls.count; ++i) {
    if (caller->calls.items[i] == called) return true;
  }
  return false;
}

static shacl_status inherit_shape_checks(compiler *compiler, shape_query *caller, bool *grew) {
  for (size_t i = 0; i < caller->calls.count; ++i) {
    const shape_query *body = caller->calls.items[i]->body;
    for (size_t k = 0; body && k < body->calls.count; ++k) {
      const function *check = body->calls.items[k];
      TRY(task_tick(compiler->task));
      if (check->kind != FUNCTION_CONFORMS || calls(caller, check)) continue;
      TRY(ARENA_PUSH(compiler->arena, &caller->calls, check));
      *grew = true;
    }
  }
  return SHACL_OK;
}

/* Backwards, since a body is compiled after its first caller. */
shacl_status list_shapes_behind_calls(compiler *compiler) {
  for (bool grew = true; grew;) {
    grew = false;
    for (size_t i = compiler->callers.count; i > 0; --i)
      TRY(inherit_shape_checks(compiler, compiler->callers.items[i - 1], &grew));
  }
  return SHACL_OK;
}

const function *shapes_find_function(const shacl_shapes *shapes, span iri) {
  const term id = dictionary_find(&shapes->store->terms, TERM_IRI, iri, NO_TERM);
  for (size_t i = 0; id && i < shapes->functions.count; ++i) {
    if (shapes->functions.items[i]->iri == id) return shapes->functions.items[i];
  }
  return NULL;
}
