/* Constraints that run a query: sh:sparql, sh:expression, and what they share with custom components. */
#include "shapes/constraints/constraints.h"

static shacl_status read_annotation(compiler *compiler, triple stated, validator *made) {
  result_annotation added = {0};
  term name = NO_TERM;
  TRY(expect(compiler, stated, EXPECT_NODE));
  TRY(read_required(compiler, stated, SH_ANNOTATION_PROPERTY, EXPECT_IRI, &added.property));
  TRY(read_optional(compiler, stated.object, SH_ANNOTATION_VAR_NAME, EXPECT_STRING, &name));
  TRY(read_all(compiler, stated.object, SH_ANNOTATION_VALUE, EXPECT_ANYTHING, &added.defaults));
  added.variable =
      (name ? term_text(compiler->terms, name) : local_name(term_text(compiler->terms, added.property)))
          .bytes;
  return ARENA_PUSH(compiler->arena, &made->annotations, added);
}

static shacl_status find_reported(compiler *compiler, validator *made) {
  const query *query = made->query->query;
  id_set *reported = &compiler->members;
  id_set_clear(reported);
  for (size_t i = 0; i < query->prebound.count; ++i) {
    TRY(id_set_add(compiler->task->heap, reported, query->prebound.items[i]));
  }
  const slot_vec *selected = &query->selection->projection;
  for (size_t i = 0; query->form == QUERY_SELECT && i < selected->count; ++i) {
    if (!query->slots.items[selected->items[i]].name) continue;
    TRY(id_set_add(compiler->task->heap, reported, selected->items[i]));
  }
  slot *kept = arena_copy(compiler->arena, reported->items, reported->count, sizeof(slot));
  made->reported = (slot_vec){kept, reported->count, reported->count};
  return kept ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status bind_arguments(compiler *compiler, const shape *shape, term_list values,
                                   validator *made) {
  term *arguments = arena_alloc(compiler->arena, made->query->query->prebound.count, sizeof(term));
  if (!arguments) return SHACL_NO_MEMORY;
  arguments[ARGUMENT_SHAPES_GRAPH] = LIBSHACL_SHAPES_GRAPH;
  arguments[ARGUMENT_CURRENT_SHAPE] = shape->node;
  for (size_t i = 0; i < values.count; ++i) {
    arguments[STANDARD_ARGUMENTS + i] = values.items[i];
    TRY(use_term(compiler, values.items[i]));
  }
  made->arguments = arguments;
  return use_term(compiler, shape->node);
}

shacl_status make_validator(compiler *compiler, const shape *shape, term holder, const shape_query *query,
                            term_list values, validator **out) {
  validator *made = *out = ARENA_NEW(compiler->arena, validator);
  if (!made) return SHACL_NO_MEMORY;
  *made = (validator){.query = query,
                      .value = selected_variable(query->query, "value"),
                      .path = selected_variable(query->query, "path"),
                      .message = selected_variable(query->query, "message"),
                      .failure = selected_variable(query->query, "failure")};
  TRY(bind_arguments(compiler, shape, values, made));
  TRY(find_reported(compiler, made));
  TRY(read_all(compiler, holder, SH_MESSAGE, EXPECT_TEXT, &made->messages));
  TRY(read_optional(compiler, holder, SH_SEVERITY, EXPECT_IRI, &made->severity));
  const term_list annotations = values_of(compiler, holder, SH_RESULT_ANNOTATION);
  for (size_t i = 0; i < annotations.count; ++i) {
    TRY(read_annotation(compiler, (triple){holder, SH_RESULT_ANNOTATION, annotations.items[i]}, made));
  }
  return SHACL_OK;
}

shacl_status compile_sparql_constraint(compiler *compiler, const shape *shape, constraint *made) {
  const triple stated = {shape->node, SH_SPARQL, made->value};
  if (kind_of(compiler, made->value) == TERM_LITERAL) {
    return diagnose(compiler, ILL_FORMED, stated,
                    "sh:sparql takes a node: write sh:sparql [ sh:select \"...\" ]");
  }
  bool deactivated = false;
  TRY(read_deactivated(compiler, made->value, &deactivated));
  if (deactivated) {
    made->component = NO_TERM;
    return SHACL_OK;
  }
  TRY(compile_deactivation(compiler, made->value, &made->deactivated_if));
  query_source source = {.stated = {made->value, SH_SELECT, NO_TERM}, .role = ROLE_STANDARD, .shape = shape};
  const shape_query *query = NULL;
  validator *validator = NULL;
  TRY(read_required(compiler, stated, SH_SELECT, EXPECT_STRING, &source.stated.object));
  TRY(compile_query(compiler, &source, &query));
  TRY(make_validator(compiler, shape, made->value, query, (term_list){0}, &validator));
  made->validator = validator;
  return SHACL_OK;
}

/* Keeps nothing if the blank nodes are no tree, or too many to repeat in every result. */
static shacl_status read_source_tree(compiler *compiler, term root, triple_vec *out) {
  enum { MOST_TRIPLES = 1000 };
  id_set *nodes = &compiler->members;
  triple_vec tree = {0};
  id_set_clear(nodes);
  TRY(id_set_add(compiler->task->heap, nodes, root));
  for (uint32_t i = 0; i < nodes->count; ++i) {
    triple_cursor cursor;
    TRY(graph_match(compiler->graph, nodes->items[i], NO_TERM, NO_TERM, &cursor));
    for (triple found; cursor_next(&cursor, &found);) {
      const bool is_blank = kind_of(compiler, found.object) == TERM_BLANK;
      if (tree.count == MOST_TRIPLES || (is_blank && id_set_has(nodes, found.object))) return SHACL_OK;
      if (is_blank) TRY(id_set_add(compiler->task->heap, nodes, found.object));
      TRY(ARENA_PUSH(compiler->arena, &tree,
                     (triple){i, found.predicate, is_blank ? NO_TERM : found.object}));
    }
  }
  *out = tree;
  return SHACL_OK;
}

shacl_status compile_expression_constraint(compiler *compiler, const shape *shape, constraint *made) {
  const shape_query *query = NULL;
  validator *validator = NULL;
  TRY(compile_expression_test(compiler, (triple){shape->node, SH_EXPRESSION, made->value}, &query));
  TRY(make_validator(compiler, shape, made->value, query, (term_list){0}, &validator));
  if (expression_has_value(query) && kind_of(compiler, made->value) == TERM_BLANK)
    TRY(read_source_tree(compiler, made->value, &validator->source_tree));
  made->validator = validator;
  return SHACL_OK;
}
