/* Functions with a sh:bodyExpression.
 *
 * A named parameter function takes expressions, so its body is read anew in the place of each call.
 *
 * A list parameter function takes nodes and may call itself, so it is compiled once, as a SPARQL function is.
 * A node expression passes the focus node after all the arguments. */
#include "shapes/expressions/expression.h"

#include <stdlib.h>

/* Nobody writes more, and each is a variable of the body's query. */
enum { MOST_ARGUMENTS = 256 };

static shacl_status list_subjects(compiler *compiler, term predicate, term object, term_list *out) {
  term_vec found = {0};
  const shacl_status status =
      graph_neighbours(compiler->graph, object, predicate, OBJECT, compiler->task->heap, &found);
  *out = (term_list){arena_copy(&compiler->scratch, found.items, found.count, sizeof(term)), found.count};
  VEC_FREE(&found);
  return status == SHACL_OK && !out->items ? SHACL_NO_MEMORY : status;
}

static shacl_status note_owners(compiler *compiler, term parameter, term key, term *function) {
  bool is_key = false;
  term_list owners = {0};
  TRY(read_flag(compiler, parameter, SH_KEY_PARAMETER, &is_key));
  if (is_key) TRY(list_subjects(compiler, SH_PARAMETER, parameter, &owners));
  for (size_t i = 0; i < owners.count; ++i) {
    if (owners.items[i] == *function || !has_value(compiler, owners.items[i], SH_BODY_EXPRESSION)) continue;
    if (*function) {
      return diagnose(compiler, ILL_FORMED, (triple){parameter, SH_PATH, key},
                      "%s is a key parameter of both %s and %s", spelled(compiler, key),
                      spelled(compiler, *function), spelled(compiler, owners.items[i]));
    }
    *function = owners.items[i];
  }
  return SHACL_OK;
}

shacl_status find_named_function(compiler *compiler, term key, term *out) {
  term_list parameters = {0};
  *out = NO_TERM;
  if (graph_table(compiler->graph, SH_KEY_PARAMETER)) TRY(list_subjects(compiler, SH_PATH, key, &parameters));
  for (size_t i = 0; i < parameters.count; ++i) TRY(note_owners(compiler, parameters.items[i], key, out));
  return SHACL_OK;
}

/* NO_TERM unless the function has a parameter with this path. */
static term find_parameter(const compiler *compiler, term function, term path) {
  const term_list parameters = values_of(compiler, function, SH_PARAMETER);
  for (size_t i = 0; i < parameters.count; ++i) {
    const term_list paths = values_of(compiler, parameters.items[i], SH_PATH);
    if (paths.count == 1 && paths.items[0] == path) return parameters.items[i];
  }
  return NO_TERM;
}

static shacl_status check_named_arguments(compiler *compiler, term function, triple call) {
  const description about = subject_index_about(&compiler->by_subject, call.subject);
  for (size_t i = 0; i < about.count; ++i) {
    const term name = about.predicates[i];
    if (name == SH_MESSAGE || name == SH_SEVERITY || find_parameter(compiler, function, name)) continue;
    TRY(diagnose(compiler, TOLERATED_WITH_WARNING, (triple){call.subject, name, about.objects[i]},
                 "%s has no parameter %s", spelled(compiler, function), spelled(compiler, name)));
  }
  return SHACL_OK;
}

/* Makes `made` stand for the expression at `node`. */
static shacl_status substitute(reading at, term node, node_expression *made) {
  const node_expression *found = NULL;
  TRY(read_expression(at, node, &found));
  *made = *found;
  at.reader->has_new_part = true;
  return SHACL_OK;
}

shacl_status read_named_call(reading at, term function, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  term body = NO_TERM;
  TRY(check_named_arguments(compiler, function, made->stated));
  TRY(read_optional(compiler, function, SH_BODY_EXPRESSION, EXPECT_ANYTHING, &body));
  for (const ancestor *outer = at.inside; outer; outer = outer->parent) {
    if (outer->node != body) continue;
    return diagnose(compiler, UNSUPPORTED, made->stated,
                    "%s calls itself, which only a list parameter function can do",
                    spelled(compiler, function));
  }
  at.scope = (expression_scope){.function = function, .call = at.inside};
  return substitute(at, body, made);
}

/* The draft evaluates an argument with an empty scope, and with the focus node of the place that names it. */
static shacl_status read_named_argument(reading at, node_expression *made) {
  term argument = NO_TERM;
  TRY(read_optional(at.reader->compiler, at.scope.call->node, made->stated.object, EXPECT_ANYTHING,
                    &argument));
  at.inside = at.scope.call;
  at.scope = (expression_scope){0};
  return substitute(at, argument, made);
}

shacl_status read_argument_reference(reading at, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  const term key = made->stated.object;
  if (kind_of(compiler, key) == TERM_IRI) {
    if (at.scope.function && find_parameter(compiler, at.scope.function, key))
      return read_named_argument(at, made);
  } else {
    TRY(expect(compiler, made->stated, EXPECT_COUNT));
    made->form = &variable_form;
    made->number = count_of(compiler, key);
    if (count_of(compiler, key) < at.scope.argument_count) return SHACL_OK;
  }
  made->form = &empty_form;
  return diagnose(compiler, WARNING, made->stated, "no argument %s is in scope, so shnex:arg gives no node",
                  spelled(compiler, key));
}

static shacl_status visit_triples(compiler *compiler, id_set *nodes, body_visitor *visit, void *context) {
  heap *heap = compiler->task->heap;
  for (size_t next = 0; next < nodes->count; ++next) {
    const term node = nodes->items[next];
    const description about = subject_index_about(&compiler->by_subject, node);
    for (size_t i = 0; kind_of(compiler, node) == TERM_BLANK && i < about.count; ++i) {
      term named = NO_TERM;
      bool faulty = false;
      TRY(task_tick(compiler->task));
      visit(compiler, (triple){node, about.predicates[i], about.objects[i]}, context);
      TRY(id_set_add(heap, nodes, about.objects[i]));
      TRY(postpone_fault(compiler, find_named_function(compiler, about.predicates[i], &named), &faulty));
      if (named) TRY(id_set_add(heap, nodes, values_of(compiler, named, SH_BODY_EXPRESSION).items[0]));
    }
  }
  return SHACL_OK;
}

shacl_status visit_body(compiler *compiler, term function, body_visitor *visit, void *context) {
  id_set nodes = {0};
  shacl_status status =
      id_set_add(compiler->task->heap, &nodes, values_of(compiler, function, SH_BODY_EXPRESSION).items[0]);
  if (status == SHACL_OK) status = visit_triples(compiler, &nodes, visit, context);
  id_set_free(&nodes);
  return status;
}

/* The number after "arg", or MOST_ARGUMENTS. */
static size_t argument_number(const char *name) {
  if (!name || strncmp(name, "arg", 3) != 0 || name[3] < '0' || name[3] > '9') return MOST_ARGUMENTS;
  const unsigned long number = strtoul(name + 3, NULL, 10);
  return number < MOST_ARGUMENTS ? number : MOST_ARGUMENTS;
}

static void include_argument(size_t *count, size_t number) {
  if (number < MOST_ARGUMENTS && number >= *count) *count = number + 1;
}

static void count_arguments(const compiler *compiler, triple stated, void *count) {
  if (kind_of(compiler, stated.object) != TERM_LITERAL) return;
  const char *name = name_within(compiler, stated.predicate, SHNEX_NS);
  const char *text = term_text(compiler->terms, stated.object).bytes;
  if (name && strcmp(name, "arg") == 0) include_argument(count, strtoul(text, NULL, 10));
  if (stated.predicate != SH_SELECT && stated.predicate != SH_ASK && stated.predicate != SH_SPARQL_EXPR)
    return;
  for (const char *sigil = strpbrk(text, "?$"); sigil; sigil = strpbrk(sigil + 1, "?$"))
    include_argument(count, argument_number(sigil + 1));
}

/* Declarations of parameters are optional, so the body tells how many there are. */
shacl_status describe_custom_function(compiler *compiler, term iri, function *out) {
  bool optional[MOST_ARGUMENTS + 1];
  for (size_t i = 0; i < COUNT_OF(optional); ++i) optional[i] = true;
  size_t count = 0;
  const term_list parameters = values_of(compiler, iri, SH_PARAMETER);
  for (size_t i = 0; i < parameters.count; ++i) {
    const term_list paths = values_of(compiler, parameters.items[i], SH_PATH);
    const size_t number =
        argument_number(paths.count ? name_within(compiler, paths.items[0], SHNEX_NS) : NULL);
    bool faulty = false;
    if (number == MOST_ARGUMENTS) continue;
    include_argument(&count, number);
    TRY(postpone_fault(compiler, read_flag(compiler, parameters.items[i], SH_OPTIONAL, &optional[number]),
                       &faulty));
  }
  TRY(visit_body(compiler, iri, count_arguments, &count));
  *out = (function){.signature = {.max_arguments = count},
                    .kind = FUNCTION_SPARQL,
                    .iri = iri,
                    .optional = arena_copy(compiler->arena, optional, count + 1, sizeof(bool))};
  return out->optional ? SHACL_OK : SHACL_NO_MEMORY;
}
