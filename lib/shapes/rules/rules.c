/* What rules of all types have: conditions, a layer and an order. */
#include "shapes/rules/rules.h"

#include "shapes/extensions/differences.h"
#include "shapes/wording.h"
#include "sparql/algebra/dependencies.h"

static shacl_status add_condition(compiler *compiler, term node, rule *made) {
  term_vec nodes = {0};
  if (is_deactivated(compiler, node)) return SHACL_OK;
  TRY(list_condition_shapes(compiler, node, &nodes));
  bool inherits = nodes.count == 1 || (shapes_follow_1_2(compiler->out) && !made->is_bundled);
  if (!inherits) TRY(graph_has(compiler->graph, node, RDF_TYPE, SH_SHAPE_CLASS, &inherits));
  if (!inherits) {
    TRY(note_version_difference(compiler, (triple){made->node, SH_CONDITION, node},
                                "a node must also conform to the superclasses of its sh:condition"));
    nodes.count = 1;
  }
  return refer_to_conditions(compiler, made->node, &nodes, &made->conditions);
}

static shacl_status add_conditions(compiler *compiler, term value, rule *made) {
  const triple stated = {made->node, SH_CONDITION, value};
  term_list nodes = {&value, 1};
  if (made->is_global) {
    return diagnose(compiler, NEVER_RUNS, stated,
                    "its sh:condition is not checked, as a rule without a shape has no focus nodes");
  }
  if (is_list(compiler, value)) {
    TRY(diagnose(compiler, TOLERATED, stated, "sh:condition takes a shape, not a list"));
    TRY(read_list(compiler, stated, &nodes));
  }
  for (size_t i = 0; i < nodes.count; ++i) TRY(add_condition(compiler, nodes.items[i], made));
  return SHACL_OK;
}

static shacl_status read_timing(compiler *compiler, rule *made) {
  term layer = NO_TERM;
  bool runs_once = false;
  TRY(read_order(compiler, made->node, &made->order));
  TRY(read_flag(compiler, made->node, SH_RUN_ONCE, &runs_once));
  TRY(read_optional(compiler, made->node, SH_LAYER, EXPECT_NUMBER, &layer));
  made->phase = runs_once ? RULE_RUNS_ONCE : RULE_ITERATES;
  made->is_bundled = !layer && !runs_once && is_bundled(compiler, rule_stated_by(made));
  if (!layer) return SHACL_OK;
  term_value value;
  value_of_term(compiler->terms, layer, &value);
  made->layer = value_as_real(&value, VALUE_DOUBLE);
  return SHACL_OK;
}

static shacl_status add_rule(compiler *compiler, rule made) {
  made.fires_anew = shapes_follow_1_2(compiler->out) && !made.is_bundled && made.phase == RULE_ITERATES &&
                    made.query->query->dependencies->fires_once;
  TRY(compile_difference_rule(compiler, &made));
  TRY(compile_wording(compiler, &made));
  if (made.shape->targets.count == 0) return SHACL_OK;
  return VEC_PUSH(&compiler->out->heap, &compiler->out->rules, made);
}

static shacl_status read_rule(compiler *compiler, rule *made) {
  bool deactivated = false;
  TRY(task_tick(compiler->task));
  if (!made->is_global) TRY(expect(compiler, rule_stated_by(made), EXPECT_NODE));
  if (!rule_is_chosen(compiler, made->node) && !is_bundled(compiler, rule_stated_by(made))) return SHACL_OK;
  TRY(read_flag(compiler, made->node, SH_DEACTIVATED, &deactivated));
  if (deactivated) return SHACL_OK;
  TRY(refuse_rule_processor(compiler, made->node));
  TRY(read_timing(compiler, made));
  const term_list expected = values_of(compiler, made->node, SH_EXPECTED_PREDICATE);
  for (size_t i = 0; i < expected.count; ++i)
    TRY(expect(compiler, (triple){made->node, SH_EXPECTED_PREDICATE, expected.items[i]}, EXPECT_IRI));
  const term_list conditions = values_of(compiler, made->node, SH_CONDITION);
  for (size_t i = 0; i < conditions.count; ++i) TRY(add_conditions(compiler, conditions.items[i], made));
  for (uint32_t variant = 0;; ++variant) {
    TRY(compile_rule_body(compiler, made, variant));
    if (!made->query) return SHACL_OK;
    TRY(add_rule(compiler, *made));
    if (!made->parameters) return SHACL_OK;
  }
}

shacl_status compile_rule(compiler *compiler, rule *made) {
  compiler->current_rule = made;
  const shacl_status status = recover(compiler, PART_RULE, read_rule(compiler, made));
  compiler->current_rule = NULL;
  return status;
}

static shacl_status warn_of_rule_properties(compiler *compiler, term node) {
  static const term properties[] = {SH_LAYER, SH_RUN_ONCE, SH_EXPECTED_PREDICATE};
  for (size_t i = 0; i < COUNT_OF(properties) && !is_instance(compiler, node, CLASS_RULE); ++i) {
    if (!has_value(compiler, node, properties[i])) continue;
    TRY(diagnose(compiler, WARNING, (triple){node, properties[i], NO_TERM},
                 "%s has no effect on a shape: it belongs on each rule", spelled(compiler, properties[i])));
  }
  return SHACL_OK;
}

shacl_status compile_rules(compiler *compiler, const shape *shape) {
  const term_list nodes = values_of(compiler, shape->node, SH_RULE);
  if (nodes.count == 0) return SHACL_OK;
  TRY(warn_of_rule_properties(compiler, shape->node));
  double shape_order = 0;
  const shacl_status ordered = read_order(compiler, shape->node, &shape_order);
  TRY(recover(compiler, PART_ALL_RULES, ordered));
  if (ordered != SHACL_OK && !compiler->checking) return SHACL_OK;
  for (size_t i = 0; i < nodes.count; ++i) {
    rule made = {
        .node = nodes.items[i], .position = (uint32_t)i + 1, .shape = shape, .shape_order = shape_order};
    TRY(compile_rule(compiler, &made));
  }
  return use_term(compiler, shape->node);
}

/* In SHACL 1.2 a shape's sh:order does not order its rules. One that all have in common still places them
 * among those of the bundles. */
static shacl_status level_shape_orders(compiler *compiler) {
  rule *rules = compiler->out->rules.items;
  const size_t count = compiler->out->rules.count;
  const rule *first = NULL, *ordered = NULL;
  for (size_t i = 0; i < count && !ordered; ++i) {
    if (rules[i].is_bundled) continue;
    if (!first) first = &rules[i];
    if (rules[i].shape_order != first->shape_order) ordered = rules[i].shape_order != 0 ? &rules[i] : first;
  }
  if (!ordered) return SHACL_OK;
  compiler->current = ordered->shape->node;
  TRY(note_version_difference(compiler, (triple){ordered->shape->node, SH_ORDER, NO_TERM},
                              "the sh:order of a shape does not order its rules; their sh:layer does"));
  for (size_t i = 0; i < count && shapes_follow_1_2(compiler->out); ++i) {
    if (!rules[i].is_bundled) rules[i].shape_order = 0;
  }
  return SHACL_OK;
}

shacl_status complete_rules(compiler *compiler) {
  TRY(compile_global_rules(compiler));
  TRY(level_shape_orders(compiler));
  return compile_expected_predicates(compiler);
}
