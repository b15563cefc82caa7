/* Values, lists and instances of the shapes graph, checked against SHACL's syntax rules as they are read. */
#include "shapes/compiler.h"

#include <math.h>

const void *recall(const compiler *compiler, memo_kind kind, memo_key key) {
  const uint32_t position = row_set_position(&compiler->memos[kind].keys, key.ids);
  return position == NOT_FOUND ? NULL : compiler->memos[kind].values.items[position];
}

shacl_status remember(compiler *compiler, memo_kind kind, memo_key key, const void *value) {
  memo *memo = &compiler->memos[kind];
  uint32_t position = 0;
  TRY(VEC_RESERVE(compiler->task->heap, &memo->values, memo->keys.count + 1));
  TRY(row_set_insert(compiler->task->heap, &memo->keys, key.ids, &position));
  memo->values.items[position] = value;
  memo->values.count = memo->keys.count;
  return SHACL_OK;
}

typedef enum { MET, NEARLY_MET, NOT_MET } fit;

static fit fit_of(bool met, bool nearly) {
  return met ? MET : nearly ? NEARLY_MET : NOT_MET;
}

static fit fit_of_literal(const compiler *compiler, term literal, expectation expected) {
  term_value value;
  value_of_term(compiler->terms, literal, &value);
  switch (expected) {
  case EXPECT_STRING:
    return fit_of(value.tag == XSD_STRING, value.kind == VALUE_STRING || value.kind == VALUE_LANG_STRING);
  case EXPECT_TEXT: {
    const bool is_html = span_equals(term_text(compiler->terms, value.tag), span_of(RDF_NS "HTML"));
    return fit_of(value.tag == XSD_STRING || term_language(compiler->terms, literal) ||
                      (is_html && shapes_follow_1_2(compiler->out)),
                  true);
  }
  case EXPECT_BOOLEAN: return fit_of(value.kind == VALUE_BOOLEAN, false);
  case EXPECT_COUNT: {
    const bool is_count = value.kind == VALUE_DECIMAL && datatype_is_integer(value.tag) &&
                          value_as_real(&value, VALUE_DOUBLE) >= 0;
    return fit_of(is_count && value.tag == XSD_INTEGER, is_count);
  }
  case EXPECT_NUMBER:
    return fit_of(value_is_number(&value) && !isnan(value_as_real(&value, VALUE_DOUBLE)), false);
  default: return fit_of(expected == EXPECT_LITERAL, false);
  }
}

static fit fit_of_term(const compiler *compiler, term id, expectation expected) {
  if (expected == EXPECT_ANYTHING) return MET;
  const term_kind kind = kind_of(compiler, id);
  if (kind == TERM_LITERAL) return fit_of_literal(compiler, id, expected);
  switch (expected) {
  case EXPECT_IRI: return fit_of(kind == TERM_IRI, false);
  case EXPECT_CLASS: return fit_of(kind == TERM_IRI, !is_list(compiler, id));
  case EXPECT_NODE: return fit_of(kind != TERM_TRIPLE, false);
  default: return NOT_MET;
  }
}

shacl_status expect(compiler *compiler, triple stated, expectation expected) {
  static const char *const wanted[] = {
      [EXPECT_ANYTHING] = "a term",
      [EXPECT_IRI] = "an IRI",
      [EXPECT_CLASS] = "an IRI",
      [EXPECT_NODE] = "an IRI or a blank node",
      [EXPECT_LITERAL] = "a literal",
      [EXPECT_STRING] = "a plain string",
      [EXPECT_TEXT] = "a string",
      [EXPECT_BOOLEAN] = "true or false",
      [EXPECT_COUNT] = "an xsd:integer of 0 or more",
      [EXPECT_NUMBER] = "a number",
  };
  const fit found = fit_of_term(compiler, stated.object, expected);
  if (found == MET) return SHACL_OK;
  /* A blank class is only ever found in data that holds its own shapes. */
  const diagnostic_kind if_near = stated.predicate == SH_TARGET_CLASS ? TOLERATED_NEVER_RUNS
                                  : expected == EXPECT_CLASS          ? TOLERATED_WITH_WARNING
                                                                      : TOLERATED;
  return diagnose(compiler, found == NEARLY_MET ? if_near : ILL_FORMED, stated, "%s takes %s, not %s",
                  spelled(compiler, stated.predicate), wanted[expected], spelled(compiler, stated.object));
}

shacl_status read_optional(compiler *compiler, term node, term predicate, expectation expected, term *out) {
  const term_list values = values_of(compiler, node, predicate);
  *out = NO_TERM;
  if (values.count == 0) return SHACL_OK;
  if (values.count > 1) {
    return diagnose(compiler, ILL_FORMED, (triple){node, predicate, values.items[1]},
                    "%s takes one value, but has %zu", spelled(compiler, predicate), values.count);
  }
  TRY(expect(compiler, (triple){node, predicate, values.items[0]}, expected));
  *out = values.items[0];
  return SHACL_OK;
}

shacl_status read_required(compiler *compiler, triple from, term predicate, expectation expected, term *out) {
  TRY(read_optional(compiler, from.object, predicate, expected, out));
  if (*out) return SHACL_OK;
  return diagnose(compiler, ILL_FORMED, from, "the value of %s, %s, has no %s",
                  spelled(compiler, from.predicate), spelled(compiler, from.object),
                  spelled(compiler, predicate));
}

shacl_status read_all(compiler *compiler, term node, term predicate, expectation expected, term_vec *out) {
  const term_list values = values_of(compiler, node, predicate);
  for (size_t i = 0; i < values.count; ++i) {
    TRY(expect(compiler, (triple){node, predicate, values.items[i]}, expected));
    TRY(ARENA_PUSH(compiler->arena, out, values.items[i]));
  }
  return SHACL_OK;
}

/* SHACL means the term `true`, not every spelling of its value. */
shacl_status read_flag(compiler *compiler, term node, term predicate, bool *out) {
  term value = NO_TERM;
  *out = false;
  TRY(read_optional(compiler, node, predicate, EXPECT_BOOLEAN, &value));
  if (!value) return SHACL_OK;
  const span lexical = term_text(compiler->terms, value);
  *out = span_equals(lexical, span_of("true"));
  if (!span_equals(lexical, span_of("1"))) return SHACL_OK;
  bool is_constraint = predicate == SH_QUALIFIED_VALUE_SHAPES_DISJOINT;
  for (size_t i = 0; i < CONSTRAINT_KINDS; ++i) is_constraint |= predicate == component_rows[i].parameter;
  return diagnose(compiler, is_constraint ? NEVER_RUNS : WARNING, (triple){node, predicate, value},
                  "%s %s has no effect: write true", spelled(compiler, predicate), spelled(compiler, value));
}

static double number_of(const compiler *compiler, term number) {
  term_value value;
  value_of_term(compiler->terms, number, &value);
  return value_as_real(&value, VALUE_DOUBLE);
}

shacl_status read_order(compiler *compiler, term node, double *out) {
  term value = NO_TERM;
  TRY(read_optional(compiler, node, SH_ORDER, EXPECT_NUMBER, &value));
  *out = value ? number_of(compiler, value) : 0;
  return SHACL_OK;
}

uint64_t count_of(const compiler *compiler, term count) {
  const uint64_t beyond_any_graph = (uint64_t)1 << 53;
  const double number = number_of(compiler, count);
  return number < (double)beyond_any_graph ? (uint64_t)number : beyond_any_graph;
}

/* Brent's method finds a cycle without remembering the cells. */
static shacl_status measure_list(compiler *compiler, triple stated, size_t *length) {
  term landmark = NO_TERM;
  *length = 0;
  for (term cell = stated.object; cell != RDF_NIL; ++*length) {
    const term_list first = values_of(compiler, cell, RDF_FIRST);
    const term_list rest = values_of(compiler, cell, RDF_REST);
    if (*length == 0 && first.count + rest.count == 0) {
      return diagnose(compiler, ILL_FORMED, stated, "%s takes a list in ( ), not %s",
                      spelled(compiler, stated.predicate), spelled(compiler, cell));
    }
    if (cell == landmark) {
      return diagnose(compiler, ILL_FORMED, stated, "the list of %s is cyclic: it never reaches rdf:nil",
                      spelled(compiler, stated.predicate));
    }
    if (first.count != 1 || rest.count != 1) {
      return diagnose(compiler, ILL_FORMED, stated, "the list of %s is broken: cell %zu has %s %s",
                      spelled(compiler, stated.predicate), *length + 1,
                      (first.count != 1 ? first : rest).count == 0 ? "no" : "more than one",
                      first.count != 1 ? "rdf:first" : "rdf:rest");
    }
    if ((*length & (*length - 1)) == 0) landmark = cell;
    cell = rest.items[0];
    TRY(task_tick(compiler->task));
  }
  return SHACL_OK;
}

shacl_status read_list(compiler *compiler, triple stated, term_list *out) {
  size_t length = 0;
  TRY(measure_list(compiler, stated, &length));
  term *members = arena_alloc(&compiler->scratch, length, sizeof(term));
  if (!members) return SHACL_NO_MEMORY;
  term cell = stated.object;
  for (size_t i = 0; i < length; ++i) {
    members[i] = values_of(compiler, cell, RDF_FIRST).items[0];
    cell = values_of(compiler, cell, RDF_REST).items[0];
  }
  *out = (term_list){members, length};
  return SHACL_OK;
}

span local_name(span iri) {
  size_t start = iri.length;
  while (start > 0 && !strchr("#/:", iri.bytes[start - 1])) --start;
  return (span){iri.bytes + start, iri.length - start};
}

static shacl_status add_subjects(compiler *compiler, term predicate, term object, id_set *out) {
  term_vec found = {0};
  heap *heap = compiler->task->heap;
  shacl_status status = graph_neighbours(compiler->graph, object, predicate, OBJECT, heap, &found);
  for (size_t i = 0; status == SHACL_OK && i < found.count; ++i)
    status = id_set_add(heap, out, found.items[i]);
  VEC_FREE(&found);
  return status == SHACL_OK ? task_tick(compiler->task) : status;
}

shacl_status find_subclasses(compiler *compiler) {
  static const struct {
    known_class class;
    term root;
  } roots[] = {
      {CLASS_NODE_SHAPE, SH_NODE_SHAPE},
      {CLASS_PROPERTY_SHAPE, SH_PROPERTY_SHAPE},
      {CLASS_RDFS_CLASS, RDFS_CLASS},
      {CLASS_NODE_SHAPE, SH_SHAPE_CLASS},
      {CLASS_RDFS_CLASS, SH_SHAPE_CLASS},
      {CLASS_OWL_CLASS, OWL_CLASS},
      {CLASS_SPARQL_RULE, SH_SPARQL_RULE},
      {CLASS_TRIPLE_RULE, SH_TRIPLE_RULE},
      {CLASS_RULE, SH_RULE_CLASS},
      {CLASS_RULE, SH_SPARQL_RULE},
      {CLASS_RULE, SH_TRIPLE_RULE},
      {CLASS_RULE_SET, SH_RULE_SET},
      {CLASS_RULE_TEMPLATE, SH_SPARQL_RULE_TEMPLATE},
      {CLASS_GRAPH, OWL_ONTOLOGY},
      {CLASS_GRAPH, SH_DATA_GRAPH},
      {CLASS_GRAPH, SH_SHAPES_GRAPH_CLASS},
      {CLASS_GRAPH, SH_RULES_GRAPH},
      {CLASS_SHAPES_GRAPH, SH_SHAPES_GRAPH_CLASS},
      {CLASS_SHAPES_GRAPH, SH_RULES_GRAPH},
      {CLASS_SPARQL_TARGET, SH_SPARQL_TARGET},
      {CLASS_TARGET_TYPE, SH_SPARQL_TARGET_TYPE},
      {CLASS_COMPONENT, SH_CONSTRAINT_COMPONENT},
      {CLASS_FUNCTION, SH_SPARQL_FUNCTION},
      {CLASS_FUNCTION, SH_FUNCTION},
      {CLASS_FUNCTION, SH_LIST_PARAMETER_EXPRESSION_FUNCTION},
  };
  for (size_t i = 0; i < COUNT_OF(roots); ++i) {
    id_set *found = &compiler->subclasses[roots[i].class];
    size_t next = found->count;
    TRY(id_set_add(compiler->task->heap, found, roots[i].root));
    for (; next < found->count; ++next)
      TRY(add_subjects(compiler, RDFS_SUB_CLASS_OF, found->items[next], found));
  }
  return SHACL_OK;
}

bool is_instance(const compiler *compiler, term node, known_class class) {
  const term_list types = values_of(compiler, node, RDF_TYPE);
  for (size_t i = 0; i < types.count; ++i) {
    if (id_set_has(&compiler->subclasses[class], types.items[i])) return true;
  }
  return false;
}

shacl_status add_instances(compiler *compiler, known_class class, id_set *out) {
  const id_set *classes = &compiler->subclasses[class];
  for (size_t i = 0; i < classes->count; ++i) TRY(add_subjects(compiler, RDF_TYPE, classes->items[i], out));
  return SHACL_OK;
}

shacl_status add_reachable(compiler *compiler, term predicate, side end, id_set *nodes) {
  for (size_t next = 0; next < nodes->count; ++next) {
    if (end == SUBJECT) TRY(add_subjects(compiler, predicate, nodes->items[next], nodes));
    const term_list objects = values_of(compiler, nodes->items[next], predicate);
    for (size_t i = 0; end == OBJECT && i < objects.count; ++i)
      TRY(id_set_add(compiler->task->heap, nodes, objects.items[i]));
    TRY(task_tick(compiler->task));
  }
  return SHACL_OK;
}

bool is_bundled(const compiler *compiler, triple stated) {
  if (span_starts_with(term_text(compiler->terms, stated.subject), span_of(LIBSHACL_NS))) return true;
  const source *origin = store_source_of_match(compiler->out->store, stated);
  return origin && origin->base_iri && strcmp(origin->base_iri, LIBSHACL_NS) == 0;
}

shacl_status add_ends(compiler *compiler, term predicate, side end, id_set *out) {
  const table *rows = graph_table(compiler->graph, predicate);
  for (size_t i = 0; rows && i < rows->rows.count; ++i) {
    TRY(id_set_add(compiler->task->heap, out, rows->rows.items[i].end[end]));
    TRY(task_tick(compiler->task));
  }
  return SHACL_OK;
}
