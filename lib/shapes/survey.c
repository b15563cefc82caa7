/* What a query reads, calls and needs a run to know. */
#include "shapes/compiler.h"
#include "sparql/scope.h"

typedef struct {
  compiler *compiler;
  shape_query *made;
  triple where;
  id_set read, called;
  slot_set bound, used; /* by any part of the query; by an expression that needs the value */
} survey;

static shacl_status survey_group(survey *survey, const group *group);

/* Jena computes the matches of these predicates. Here they are plain ones, which no data has. */
static bool is_property_function(span iri) {
  static const char *const starts[] = {
      "http://jena.apache.org/ARQ/list#", "http://jena.apache.org/ARQ/property#",
      "http://jena.hpl.hp.com/ARQ/list#", "http://jena.hpl.hp.com/ARQ/property#", "http://spinrdf.org/spif#"};
  for (size_t i = 0; i < COUNT_OF(starts); ++i) {
    if (span_starts_with(iri, span_of(starts[i]))) return true;
  }
  return false;
}

static shacl_status note_read(survey *survey, term predicate) {
  if (predicate && is_property_function(term_text(survey->compiler->terms, predicate))) {
    TRY(complain_of_graph(survey->compiler, WARNING, survey->where,
                          "property functions are not supported, so %s matches only triples of the data",
                          spelled(survey->compiler, predicate)));
  }
  survey->made->reads.any |= !predicate;
  return predicate ? id_set_add(survey->compiler->task->heap, &survey->read, predicate) : SHACL_OK;
}

static shacl_status survey_path(survey *survey, const path *path) {
  if (path->kind == PATH_NEGATED) TRY(note_read(survey, NO_TERM));
  if (path->kind == PATH_PREDICATE) {
    TRY(note_read(survey, path->predicate));
    return use_term(survey->compiler, path->predicate);
  }
  for (size_t i = 0; i < path->parts.count; ++i) TRY(survey_path(survey, path->parts.items[i]));
  return SHACL_OK;
}

static shacl_status survey_call(survey *survey, const function *called, size_t argument_count) {
  compiler *compiler = survey->compiler;
  for (size_t i = argument_count; called->optional && i < called->signature.max_arguments; ++i) {
    if (called->optional[i]) continue;
    TRY(complain(compiler, WARNING, survey->where, "a call of %s lacks argument %zu, so it has no result",
                 spelled(compiler, called->iri), i + 1));
    break;
  }
  if (called->iri && id_set_has(&survey->called, called->iri)) return SHACL_OK;
  TRY(id_set_add(compiler->task->heap, &survey->called, called->iri));
  TRY(note_call(compiler, called));
  return ARENA_PUSH(compiler->arena, &survey->made->calls, called);
}

static shacl_status survey_expression(survey *survey, const expression *expression) {
  if (!expression) return SHACL_OK;
  if (expression->kind == EXPRESSION_EXISTS) return survey_group(survey, expression->pattern);
  if (expression->kind == EXPRESSION_FUNCTION && expression->function) {
    TRY(survey_call(survey, (const function *)expression->function, expression->arguments.count));
  }
  for (size_t i = 0; i < expression->arguments.count; ++i) {
    const struct expression *argument = expression->arguments.items[i];
    /* IF(?test, ?x, ?undefined) is the usual way to give no value. */
    if (argument->kind == EXPRESSION_SLOT &&
        (expression->kind == EXPRESSION_BUILTIN || expression->kind == EXPRESSION_IN))
      slot_set_add(survey->used, argument->slot);
    TRY(survey_expression(survey, argument));
  }
  return SHACL_OK;
}

static shacl_status survey_selection(survey *survey, const selection *selection) {
  for (size_t i = 0; i < selection->keys.count; ++i) {
    slot_set_add(survey->bound, selection->keys.items[i].target);
    TRY(survey_expression(survey, selection->keys.items[i].expression));
  }
  for (size_t i = 0; i < selection->aggregates.count; ++i) {
    TRY(survey_expression(survey, selection->aggregates.items[i].argument));
  }
  for (size_t i = 0; i < selection->having.count; ++i)
    TRY(survey_expression(survey, selection->having.items[i]));
  for (size_t i = 0; i < selection->assignments.count; ++i) {
    slot_set_add(survey->bound, selection->assignments.items[i].target);
    TRY(survey_expression(survey, selection->assignments.items[i].expression));
  }
  for (size_t i = 0; i < selection->order.count; ++i) {
    TRY(survey_expression(survey, selection->order.items[i].expression));
  }
  if (selection->values) slot_set_unite(survey->bound, selection->values->scope->possible);
  return survey_group(survey, selection->where);
}

/* The pre-bound variables have the first slots. */
static bool is_free(const query *query, const scope *around, slot end) {
  return slot_is_variable(query, end) && end >= query->prebound.count &&
         (!slot_set_has(around->nodes, end) || slot_set_has(around->open, end));
}

static void note_graph(shacl_shapes *shapes, slot_info name) {
  shapes->reads_named_graphs = true;
  shapes->reads_graphs_of_data |=
      name.name ? strcmp(name.name, "shapesGraph") != 0 : name.constant != LIBSHACL_SHAPES_GRAPH;
}

static shacl_status survey_element(survey *survey, const scope *around, const element *element) {
  const query *query = survey->made->query;
  slot_set_unite(survey->bound, element->scope->possible);
  switch (element->kind) {
  case ELEMENT_TRIPLE: return note_read(survey, query->slots.items[element->triple.predicate].constant);
  case ELEMENT_PATH:
    /* Between two free ends, a path of length zero matches every node of every triple. */
    survey->made->reads.any |= path_is_nullable(element->path) &&
                               is_free(query, around, element->triple.subject) &&
                               is_free(query, around, element->triple.object);
    return survey_path(survey, element->path);
  case ELEMENT_SELECT: return survey_selection(survey, element->selection);
  case ELEMENT_BIND: return survey_expression(survey, element->expression);
  case ELEMENT_GRAPH: note_graph(survey->compiler->out, query->slots.items[element->slot]); break;
  default: break;
  }
  for (size_t i = 0; i < element->groups.count; ++i) TRY(survey_group(survey, element->groups.items[i]));
  return SHACL_OK;
}

static shacl_status survey_group(survey *survey, const group *group) {
  for (size_t i = 0; i < group->elements.count; ++i) {
    TRY(survey_element(survey, group->scope, group->elements.items[i]));
  }
  for (size_t i = 0; i < group->filters.count; ++i) TRY(survey_expression(survey, group->filters.items[i]));
  return SHACL_OK;
}

/* A filter on such a variable is an error in every solution, so a constraint finds nothing. */
static shacl_status warn_of_unbound(const survey *survey) {
  const query *query = survey->made->query;
  for (slot variable = (slot)query->prebound.count; variable < query->slots.count; ++variable) {
    const char *name = query->slots.items[variable].name;
    if (!name) continue;
    if (strcmp(name, "PATH") == 0) {
      TRY(complain(survey->compiler, WARNING, survey->where,
                   "there is no sh:path here, so $PATH is a plain variable"));
    } else if (slot_set_has(survey->used, variable) && !slot_set_has(survey->bound, variable)) {
      TRY(complain(survey->compiler, WARNING, survey->where, "the query uses ?%s, which nothing binds%s",
                   name, strcmp(name, "value") == 0 ? "; only sh:ask validators have $value pre-bound" : ""));
    }
  }
  return SHACL_OK;
}

static shacl_status survey_query(survey *survey) {
  const query *query = survey->made->query;
  TRY(slot_set_new(&survey->compiler->scratch, query, &survey->bound));
  TRY(slot_set_new(&survey->compiler->scratch, query, &survey->used));
  for (size_t i = 0; i < query->slots.count; ++i)
    TRY(use_term(survey->compiler, query->slots.items[i].constant));
  TRY(survey_selection(survey, query->selection));
  TRY(warn_of_unbound(survey));
  const size_t count = survey->read.count;
  term *kept = arena_copy(survey->compiler->arena, survey->read.items, count, sizeof(term));
  survey->made->reads.predicates = (term_vec){kept, count, count};
  return kept ? SHACL_OK : SHACL_NO_MEMORY;
}

shacl_status adopt_query(compiler *compiler, const query *query, slot result, triple where,
                         const shape_query **out) {
  survey survey = {.compiler = compiler, .made = ARENA_NEW(compiler->arena, shape_query), .where = where};
  if (!survey.made) return SHACL_NO_MEMORY;
  *survey.made = (shape_query){.number = compiler->out->query_count++, .query = query, .result = result};
  const shacl_status status = survey_query(&survey);
  id_set_free(&survey.read);
  id_set_free(&survey.called);
  *out = survey.made;
  return status;
}
