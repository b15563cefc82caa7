/* What a shape decides anew for each focus node: whether it applies, its values, and the shapes for them. */
#include "shapes/constraints/constraints.h"

static shacl_status compile_own_expression(compiler *compiler, triple stated, const shape_query **out) {
  TRY(compile_expression(compiler, stated, out));
  TRY(use_term(compiler, compiler->shape->node));
  return ARENA_PUSH(compiler->arena, &compiler->shape->expressions, *out);
}

static bool is_deactivated_by_expression(const compiler *compiler, term node) {
  const term_list values = values_of(compiler, node, SH_DEACTIVATED);
  return values.count == 1 && kind_of(compiler, values.items[0]) == TERM_BLANK;
}

shacl_status read_deactivated(compiler *compiler, term node, bool *out) {
  *out = false;
  return is_deactivated_by_expression(compiler, node) ? SHACL_OK
                                                      : read_flag(compiler, node, SH_DEACTIVATED, out);
}

shacl_status compile_deactivation(compiler *compiler, term node, const shape_query **out) {
  *out = NULL;
  if (!is_deactivated_by_expression(compiler, node)) return SHACL_OK;
  const triple stated = {node, SH_DEACTIVATED, values_of(compiler, node, SH_DEACTIVATED).items[0]};
  return compile_own_expression(compiler, stated, out);
}

static bool is_class_shape(const compiler *compiler, term node) {
  return has_implicit_target(compiler, node) && is_instance(compiler, node, CLASS_NODE_SHAPE) &&
         (!compiler->strict || is_instance(compiler, node, CLASS_RDFS_CLASS));
}

shacl_status list_condition_shapes(compiler *compiler, term node, term_vec *out) {
  id_set *classes = &compiler->members;
  id_set_clear(classes);
  TRY(id_set_add(compiler->task->heap, classes, node));
  if (is_class_shape(compiler, node)) TRY(add_reachable(compiler, RDFS_SUB_CLASS_OF, OBJECT, classes));
  for (size_t i = 0; i < classes->count; ++i) {
    if (i == 0 || is_class_shape(compiler, classes->items[i]))
      TRY(ARENA_PUSH(&compiler->scratch, out, classes->items[i]));
  }
  return SHACL_OK;
}

shacl_status refer_to_conditions(compiler *compiler, term subject, const term_vec *nodes, shape_vec *out) {
  for (size_t i = 0; i < nodes->count; ++i) {
    const shape *condition = NULL;
    TRY(refer_to_shape(compiler, (triple){subject, SH_CONDITION, nodes->items[i]}, &condition));
    TRY(ARENA_PUSH(compiler->arena, out, condition));
  }
  return SHACL_OK;
}

shacl_status compile_shape_conditions(compiler *compiler, shape *shape) {
  const term node = shape->node;
  constraint made = {.kind = CONSTRAINT_CONDITION, .shape_node = node};
  TRY(compile_deactivation(compiler, node, &made.expression));
  if (made.expression && has_value(compiler, node, SH_RULE)) {
    return diagnose(compiler, UNSUPPORTED, (triple){node, SH_DEACTIVATED, NO_TERM},
                    "an expression in sh:deactivated is not supported on a shape with rules; give the rules "
                    "a sh:condition");
  }
  const term_list conditions = values_of(compiler, node, SH_CONDITION);
  for (size_t i = 0; i < conditions.count; ++i) {
    const triple stated = {node, SH_CONDITION, conditions.items[i]};
    TRY(note_version_difference(compiler, stated, "the shape applies only to nodes that meet sh:condition"));
    term_vec nodes = {0};
    if (shapes_follow_1_2(compiler->out)) TRY(list_condition_shapes(compiler, stated.object, &nodes));
    TRY(refer_to_conditions(compiler, node, &nodes, &made.shapes));
  }
  if (!made.expression && made.shapes.count == 0) return SHACL_OK;
  return VEC_PUSH(compiler->task->heap, &compiler->constraints, made);
}

static shacl_status compile_values(compiler *compiler, term predicate, const shape_query **out) {
  const shape *shape = compiler->shape;
  triple stated = {shape->node, predicate, NO_TERM};
  TRY(read_optional(compiler, shape->node, predicate, EXPECT_ANYTHING, &stated.object));
  if (!stated.object) return SHACL_OK;
  if (shape->path && shape->path->kind == PATH_PREDICATE)
    return compile_own_expression(compiler, stated, out);
  /* A node shape always has a value, so its default is never needed. */
  const bool is_idle = predicate == SH_DEFAULT_VALUE && !shape->path_node;
  return diagnose(compiler, is_idle ? TOLERATED : ILL_FORMED, stated, "%s needs a sh:path that is one IRI",
                  spelled(compiler, predicate));
}

shacl_status compile_computed_values(compiler *compiler, shape *shape) {
  TRY(compile_values(compiler, SH_VALUES, &shape->values));
  if (!shapes_follow_1_2(compiler->out)) return SHACL_OK;
  return compile_values(compiler, SH_DEFAULT_VALUE, &shape->default_value);
}

/* A blank shape counts only if it says that it is one: most are parts of others. */
static shacl_status find_candidates(compiler *compiler, triple stated, id_set *nodes, constraint *made) {
  TRY(add_instances(compiler, CLASS_NODE_SHAPE, nodes));
  const size_t typed = nodes->count;
  TRY(add_instances(compiler, CLASS_PROPERTY_SHAPE, nodes));
  TRY(add_constrained_nodes(compiler, nodes));
  for (size_t i = 0; i < nodes->count; ++i) {
    stated.object = nodes->items[i];
    if (i >= typed && kind_of(compiler, stated.object) != TERM_IRI) continue;
    const shape *candidate = NULL;
    TRY(refer_to_shape(compiler, stated, &candidate));
    TRY(use_term(compiler, stated.object));
    TRY(ARENA_PUSH(compiler->arena, &made->shapes, candidate));
  }
  return SHACL_OK;
}

/* An expression may give any shape, so all of them count as nested. Such constraints share that list. */
shacl_status compile_node_by_expression(compiler *compiler, const shape *shape, constraint *made) {
  const triple stated = stated_by(shape, made);
  if (kind_of(compiler, made->value) != TERM_BLANK && made->value != SH_THIS && made->value != RDF_NIL)
    return compile_nested(compiler, shape, made);
  TRY(compile_own_expression(compiler, stated, &made->expression));
  const memo_key key = {{SH_NODE_BY_EXPRESSION}};
  const constraint *earlier = recall(compiler, MEMO_WHOLE_GRAPH, key);
  if (earlier) {
    made->shapes = earlier->shapes;
    made->cache = earlier->cache;
    return SHACL_OK;
  }
  id_set nodes = {0};
  const shacl_status status = find_candidates(compiler, stated, &nodes, made);
  id_set_free(&nodes);
  TRY(status);
  made->cache = new_cache(compiler);
  earlier = arena_copy(&compiler->scratch, made, 1, sizeof *made);
  return earlier ? remember(compiler, MEMO_WHOLE_GRAPH, key, earlier) : SHACL_NO_MEMORY;
}
