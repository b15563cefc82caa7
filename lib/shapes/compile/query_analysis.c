/* What a query reads, calls and needs a run to know. */
#include "shapes/compiler.h"
#include "sparql/algebra/lateral.h"
#include "sparql/algebra/scope.h"
#include "sparql/functions/constant_patterns.h"

typedef struct {
  compiler *compiler;
  shape_query *made;
  triple where;
  id_set read, called;
  slot_set bound, used; /* by any part of the query; by an expression that needs the value */
} analysis;

static shacl_status analyse_group(analysis *analysis, const group *group);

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

static shacl_status note_read(analysis *analysis, term predicate) {
  if (predicate && is_property_function(term_text(analysis->compiler->terms, predicate))) {
    TRY(diagnose_graph(analysis->compiler, UNKNOWN_FUNCTION, spelled(analysis->compiler, predicate),
                       analysis->where,
                       "property functions are not supported, so %s matches only triples of the data",
                       spelled(analysis->compiler, predicate)));
  }
  analysis->made->reads.any |= !predicate;
  return predicate ? id_set_add(analysis->compiler->task->heap, &analysis->read, predicate) : SHACL_OK;
}

static shacl_status analyse_path(analysis *analysis, const path *path) {
  if (path->kind == PATH_NEGATED) TRY(note_read(analysis, NO_TERM));
  if (path->kind == PATH_PREDICATE) {
    TRY(note_read(analysis, path->predicate));
    return use_term(analysis->compiler, path->predicate);
  }
  for (size_t i = 0; i < path->parts.count; ++i) TRY(analyse_path(analysis, path->parts.items[i]));
  return SHACL_OK;
}

static shacl_status analyse_call(analysis *analysis, const function *called, size_t argument_count) {
  compiler *compiler = analysis->compiler;
  if (called->kind == FUNCTION_FAIL) return SHACL_OK;
  for (size_t i = argument_count; called->optional && i < called->signature.max_arguments; ++i) {
    if (called->optional[i]) continue;
    TRY(diagnose(compiler, NEVER_RUNS, analysis->where,
                 "a call of %s lacks argument %zu, so it has no result", spelled(compiler, called->iri),
                 i + 1));
    break;
  }
  if (called->iri && id_set_has(&analysis->called, called->iri)) return SHACL_OK;
  TRY(id_set_add(compiler->task->heap, &analysis->called, called->iri));
  TRY(note_call(compiler, called));
  if (analysis->made->calls.count == 0)
    TRY(ARENA_PUSH(&compiler->scratch, &compiler->callers, analysis->made));
  return ARENA_PUSH(compiler->arena, &analysis->made->calls, called);
}

/* It would be an error in every solution, and so switch its constraint off. */
static shacl_status check_pattern(const analysis *analysis, const expression *call) {
  compiler *compiler = analysis->compiler;
  const shacl_status status = check_constant_pattern(compiler->task, call, analysis->made->query->slots.items,
                                                     compiler->terms, regex_options_of(compiler->out->flags));
  return locate_failure(compiler, status, analysis->where);
}

static shacl_status analyse_expression(analysis *analysis, const expression *expression) {
  if (!expression) return SHACL_OK;
  if (expression->kind == EXPRESSION_EXISTS) return analyse_group(analysis, expression->pattern);
  TRY(check_pattern(analysis, expression));
  if (expression->kind == EXPRESSION_FUNCTION && expression->function) {
    TRY(analyse_call(analysis, (const function *)expression->function, expression->arguments.count));
  }
  for (size_t i = 0; i < expression->arguments.count; ++i) {
    const struct expression *argument = expression->arguments.items[i];
    /* IF(?test, ?x, ?undefined) is the usual way to give no value. */
    if (argument->kind == EXPRESSION_SLOT &&
        (expression->kind == EXPRESSION_BUILTIN || expression->kind == EXPRESSION_IN))
      slot_set_add(analysis->used, argument->slot);
    TRY(analyse_expression(analysis, argument));
  }
  return SHACL_OK;
}

static shacl_status analyse_selection(analysis *analysis, const selection *selection) {
  for (size_t i = 0; i < selection->keys.count; ++i) {
    slot_set_add(analysis->bound, selection->keys.items[i].target);
    TRY(analyse_expression(analysis, selection->keys.items[i].expression));
  }
  for (size_t i = 0; i < selection->aggregates.count; ++i) {
    TRY(analyse_expression(analysis, selection->aggregates.items[i].argument));
  }
  for (size_t i = 0; i < selection->having.count; ++i)
    TRY(analyse_expression(analysis, selection->having.items[i]));
  for (size_t i = 0; i < selection->assignments.count; ++i) {
    slot_set_add(analysis->bound, selection->assignments.items[i].target);
    TRY(analyse_expression(analysis, selection->assignments.items[i].expression));
  }
  for (size_t i = 0; i < selection->order.count; ++i) {
    TRY(analyse_expression(analysis, selection->order.items[i].expression));
  }
  if (selection->values) slot_set_unite(analysis->bound, selection->values->scope->possible);
  return analyse_group(analysis, selection->where);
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

static shacl_status analyse_element(analysis *analysis, const scope *around, const element *element) {
  const query *query = analysis->made->query;
  slot_set_unite(analysis->bound, element->scope->possible);
  switch (element->kind) {
  case ELEMENT_TRIPLE: return note_read(analysis, query->slots.items[element->triple.predicate].constant);
  case ELEMENT_PATH:
    /* Between two free ends, a path of length zero matches every node of every triple. */
    analysis->made->reads.any |= path_is_nullable(element->path) &&
                                 is_free(query, around, element->triple.subject) &&
                                 is_free(query, around, element->triple.object);
    return analyse_path(analysis, element->path);
  case ELEMENT_SELECT: return analyse_selection(analysis, element->selection);
  case ELEMENT_LATERAL:
    for (size_t i = 0; i < element->lateral->parameters.count; ++i)
      slot_set_add(analysis->bound, element->lateral->parameters.items[i].inner);
    return analyse_selection(analysis, element->selection);
  case ELEMENT_BIND: return analyse_expression(analysis, element->expression);
  case ELEMENT_GRAPH: note_graph(analysis->compiler->out, query->slots.items[element->slot]); break;
  default: break;
  }
  for (size_t i = 0; i < element->groups.count; ++i) TRY(analyse_group(analysis, element->groups.items[i]));
  return SHACL_OK;
}

static shacl_status analyse_group(analysis *analysis, const group *group) {
  for (size_t i = 0; i < group->elements.count; ++i) {
    TRY(analyse_element(analysis, group->scope, group->elements.items[i]));
  }
  for (size_t i = 0; i < group->filters.count; ++i)
    TRY(analyse_expression(analysis, group->filters.items[i]));
  return SHACL_OK;
}

/* A filter on such a variable is an error in every solution, so a constraint finds nothing. */
static shacl_status warn_of_unbound(const analysis *analysis) {
  const query *query = analysis->made->query;
  for (slot variable = (slot)query->prebound.count; variable < query->slots.count; ++variable) {
    const char *name = query->slots.items[variable].name;
    if (!name) continue;
    if (strcmp(name, "PATH") == 0) {
      TRY(diagnose(analysis->compiler, WARNING, analysis->where,
                   "there is no sh:path here, so $PATH is a plain variable"));
    } else if (slot_set_has(analysis->used, variable) && !slot_set_has(analysis->bound, variable)) {
      TRY(diagnose(analysis->compiler, NEVER_RUNS, analysis->where,
                   "the query uses ?%s, which nothing binds%s", name,
                   strcmp(name, "value") == 0 ? "; only sh:ask validators have $value pre-bound" : ""));
    }
  }
  return SHACL_OK;
}

static shacl_status analyse_query(analysis *analysis) {
  const query *query = analysis->made->query;
  TRY(slot_set_new(&analysis->compiler->scratch, query, &analysis->bound));
  TRY(slot_set_new(&analysis->compiler->scratch, query, &analysis->used));
  for (size_t i = 0; i < query->slots.count; ++i)
    TRY(use_term(analysis->compiler, query->slots.items[i].constant));
  TRY(analyse_selection(analysis, query->selection));
  TRY(warn_of_unbound(analysis));
  const size_t count = analysis->read.count;
  term *kept = arena_copy(analysis->compiler->arena, analysis->read.items, count, sizeof(term));
  analysis->made->reads.predicates = (term_vec){kept, count, count};
  return kept ? SHACL_OK : SHACL_NO_MEMORY;
}

shacl_status adopt_query(compiler *compiler, const query *query, slot result, triple where,
                         const shape_query **out) {
  analysis analysis = {.compiler = compiler, .made = ARENA_NEW(compiler->arena, shape_query), .where = where};
  if (!analysis.made) return SHACL_NO_MEMORY;
  *analysis.made = (shape_query){.number = compiler->out->query_count++, .query = query, .result = result};
  const shacl_status status = analyse_query(&analysis);
  id_set_free(&analysis.read);
  id_set_free(&analysis.called);
  *out = analysis.made;
  return status;
}
