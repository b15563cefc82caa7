/* The components that put each value to other shapes. */
#include "shapes/constraints/constraints.h"

shacl_status nest_shapes(compiler *compiler, triple stated, term_list nodes, constraint *made) {
  const shape **nested = arena_alloc(compiler->arena, nodes.count, sizeof(const shape *));
  if (!nested) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < nodes.count; ++i) {
    TRY(refer_to_shape(compiler, (triple){stated.subject, stated.predicate, nodes.items[i]}, &nested[i]));
  }
  made->shapes = (shape_vec){nested, nodes.count, nodes.count};
  return SHACL_OK;
}

shacl_status compile_nested(compiler *compiler, const shape *shape, constraint *made) {
  return nest_shapes(compiler, stated_by(shape, made), (term_list){&made->value, 1}, made);
}

shacl_status compile_node(compiler *compiler, const shape *shape, constraint *made) {
  if (has_value(compiler, made->value, SH_PATH)) {
    TRY(diagnose(compiler, TOLERATED, stated_by(shape, made),
                 "%s takes a node shape, but its value has a sh:path",
                 spelled(compiler, stated_by(shape, made).predicate)));
  }
  return compile_nested(compiler, shape, made);
}

/* A shape without a path is read as a node shape. */
static diagnostic_kind judge_pathless(const compiler *compiler, term node, bool deactivated) {
  /* An import that was not found has been warned of, and may be where the shape is. */
  if (is_undescribed(compiler, node))
    return graph_table(compiler->graph, OWL_IMPORTS) ? TOLERATED : ILL_FORMED;
  if (is_list(compiler, node)) return ILL_FORMED;
  return deactivated || is_instance(compiler, node, CLASS_NODE_SHAPE) ? TOLERATED : TOLERATED_WITH_WARNING;
}

shacl_status compile_property(compiler *compiler, const shape *shape, constraint *made) {
  bool deactivated = false;
  if (!has_value(compiler, made->value, SH_PATH)) {
    TRY(read_deactivated(compiler, made->value, &deactivated));
    TRY(diagnose(compiler, judge_pathless(compiler, made->value, deactivated), stated_by(shape, made),
                 "the value of sh:property, %s, has no sh:path", spelled(compiler, made->value)));
  }
  return compile_nested(compiler, shape, made);
}

shacl_status compile_logic(compiler *compiler, const shape *shape, constraint *made) {
  term_list members = {0};
  TRY(read_list(compiler, stated_by(shape, made), &members));
  return nest_shapes(compiler, stated_by(shape, made), members, made);
}

/* The qualified shapes of all property shapes that share a parent with this one (section 4.7.3). */
static shacl_status add_siblings(compiler *compiler, term node, id_set *out) {
  triple_cursor parents;
  TRY(graph_match(compiler->graph, NO_TERM, SH_PROPERTY, node, &parents));
  for (triple parent; cursor_next(&parents, &parent);) {
    const term_list properties = values_of(compiler, parent.subject, SH_PROPERTY);
    for (size_t i = 0; i < properties.count; ++i) {
      const term_list shapes = values_of(compiler, properties.items[i], SH_QUALIFIED_VALUE_SHAPE);
      for (size_t k = 0; k < shapes.count; ++k) TRY(id_set_add(compiler->task->heap, out, shapes.items[k]));
      TRY(task_tick(compiler->task));
    }
  }
  return SHACL_OK;
}

shacl_status compile_qualified(compiler *compiler, const shape *shape, constraint *made) {
  triple stated = {shape->node, SH_QUALIFIED_VALUE_SHAPE, NO_TERM};
  bool disjoint = false;
  TRY(read_optional(compiler, shape->node, SH_QUALIFIED_VALUE_SHAPE, EXPECT_NODE, &stated.object));
  TRY(read_flag(compiler, shape->node, SH_QUALIFIED_VALUE_SHAPES_DISJOINT, &disjoint));
  if (!stated.object) {
    made->component = NO_TERM;
    stated = stated_by(shape, made);
    return diagnose(compiler, NEVER_RUNS, stated, "%s has no effect without sh:qualifiedValueShape",
                    spelled(compiler, stated.predicate));
  }
  if (!shape->path_node) TRY(diagnose(compiler, TOLERATED, stated, "sh:qualifiedValueShape needs a sh:path"));
  id_set *nested = &compiler->members;
  id_set_clear(nested);
  TRY(id_set_add(compiler->task->heap, nested, stated.object));
  if (disjoint) TRY(add_siblings(compiler, shape->node, nested));
  TRY(nest_shapes(compiler, stated, (term_list){nested->items, nested->count}, made));
  return compile_count(compiler, shape, made);
}

shacl_status compile_some_value(compiler *compiler, const shape *shape, constraint *made) {
  made->number = 1;
  return compile_nested(compiler, shape, made);
}
