/* What was plainly written to be run, and never is. The data may conform for that reason alone, so unlike
 * likely mistakes these are said on every run. */
#include "shapes/compiler.h"

static shacl_status is_value_of_any(const compiler *compiler, term node, term_list predicates, bool *is) {
  for (size_t i = 0; !*is && i < predicates.count; ++i)
    TRY(graph_has(compiler->graph, NO_TERM, predicates.items[i], node, is));
  return SHACL_OK;
}

shacl_status shape_is_used(const compiler *compiler, const shape *shape, bool *used) {
  static const term users[] = {
      SH_PROPERTY,     RDF_FIRST,       SH_NODE,      SH_NOT,          SH_QUALIFIED_VALUE_SHAPE,
      SH_CONDITION,    SH_FILTER_SHAPE, SH_PARAMETER, SH_TARGET_WHERE, SH_SOME_VALUE,
      SH_MEMBER_SHAPE, SH_REIFIER_SHAPE};
  *used = !shape->unused || declares_target(compiler, shape->node);
  return is_value_of_any(compiler, shape->node, (term_list){users, COUNT_OF(users)}, used);
}

static shacl_status warn_of_stray_query(compiler *compiler, term node, term form, term proper_place) {
  static const term users[] = {SH_SPARQL,    SH_RULE,           SH_TARGET,
                               SH_VALIDATOR, SH_NODE_VALIDATOR, SH_PROPERTY_VALIDATOR};
  bool used = !has_value(compiler, node, form);
  TRY(is_value_of_any(compiler, node, (term_list){users, COUNT_OF(users)}, &used));
  if (used) return SHACL_OK;
  return diagnose(compiler, NEVER_RUNS, (triple){node, form, NO_TERM},
                  "%s has no effect on a shape: it belongs under %s", spelled(compiler, form),
                  spelled(compiler, proper_place));
}

static shacl_status lint_shape(compiler *compiler, const shape *shape) {
  const term node = shape->node;
  if (declares_target(compiler, node)) {
    TRY(warn_of_stray_query(compiler, node, SH_SELECT, SH_SPARQL));
    TRY(warn_of_stray_query(compiler, node, SH_ASK, SH_VALIDATOR));
    return warn_of_stray_query(compiler, node, SH_CONSTRUCT, SH_RULE);
  }
  if (has_value(compiler, node, SH_RULE) && shape->targets.count > 0)
    return diagnose(compiler, WARNING, (triple){node, SH_RULE, NO_TERM},
                    "it has no target, so its rules run only for nodes that name it with sh:shape");
  if (has_value(compiler, node, SH_RULE))
    return diagnose(compiler, NEVER_RUNS, (triple){node, SH_RULE, NO_TERM},
                    "its rules never run, as it has no target");
  bool used = shape->constraints.count == 0 || !is_instance(compiler, node, CLASS_RDFS_CLASS);
  if (!used) TRY(shape_is_used(compiler, shape, &used));
  if (used) return SHACL_OK;
  return diagnose(
      compiler, NEVER_RUNS, (triple){node, RDF_TYPE, NO_TERM},
      "it checks nothing: a class targets its instances only if it is an rdfs:Class and a sh:NodeShape");
}

static shacl_status lint_validators(compiler *compiler, term property) {
  const table *rows = graph_table(compiler->graph, property);
  for (size_t i = 0; rows && i < rows->rows.count; ++i) {
    const term node = compiler->current = rows->rows.items[i].end[SUBJECT];
    if (is_built_in_component(node) || is_instance(compiler, node, CLASS_COMPONENT)) continue;
    TRY(diagnose(compiler, NEVER_RUNS, (triple){node, property, NO_TERM},
                 "its validator never runs, as it lacks the type sh:ConstraintComponent"));
  }
  return SHACL_OK;
}

static shacl_status lint_shapes_and_rules(compiler *compiler, id_set *expression_keys) {
  TRY(list_expression_keys(compiler, expression_keys));
  for (size_t i = 0; i < compiler->out->shapes.count; ++i) {
    const shape *shape = compiler->out->shapes.items[i];
    compiler->current = shape->node;
    TRY(task_tick(compiler->task));
    if (shape->deactivated) continue;
    TRY(warn_of_stray_expression(compiler, expression_keys, shape->node));
    TRY(lint_shape(compiler, shape));
  }
  for (size_t i = 0; i < compiler->out->rules.count; ++i) {
    compiler->current = compiler->out->rules.items[i].node;
    if (!compiler->out->rules.items[i].parameters && compiler->out->rules.items[i].phase != RULE_DERIVES)
      TRY(warn_of_stray_expression(compiler, expression_keys, compiler->current));
  }
  return SHACL_OK;
}

shacl_status lint_never_run(compiler *compiler) {
  id_set expression_keys = {0};
  const shacl_status status = lint_shapes_and_rules(compiler, &expression_keys);
  id_set_free(&expression_keys);
  TRY(status);
  TRY(lint_validators(compiler, SH_VALIDATOR));
  TRY(lint_validators(compiler, SH_NODE_VALIDATOR));
  return lint_validators(compiler, SH_PROPERTY_VALIDATOR);
}
