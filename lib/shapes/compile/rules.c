/* SPARQL rules and triple rules. */
#include "shapes/compiler.h"
#include "shapes/extensions/differences.h"
#include "shapes/wording.h"

static shacl_status compile_construct(compiler *compiler, triple stated, rule *made) {
  query_source source = {
      .stated = {made->node, SH_CONSTRUCT, NO_TERM}, .role = ROLE_STANDARD, .shape = made->shape};
  TRY(read_required(compiler, stated, SH_CONSTRUCT, EXPECT_STRING, &source.stated.object));
  return compile_query(compiler, &source, &made->query);
}

static shacl_status compile_triple(compiler *compiler, triple stated, rule *made) {
  triple parts = {0};
  made->is_triple_rule = true;
  TRY(read_required(compiler, stated, SH_SUBJECT, EXPECT_ANYTHING, &parts.subject));
  TRY(read_required(compiler, stated, SH_PREDICATE, EXPECT_ANYTHING, &parts.predicate));
  TRY(read_required(compiler, stated, SH_OBJECT, EXPECT_ANYTHING, &parts.object));
  if (kind_of(compiler, parts.subject) == TERM_LITERAL ||
      kind_of(compiler, parts.predicate) == TERM_LITERAL) {
    TRY(diagnose(compiler, NEVER_RUNS, stated,
                 "it infers nothing, as its subject or its predicate is a literal"));
  }
  return compile_triple_rule(compiler, made->node, parts, &made->query);
}

static shacl_status compile_body(compiler *compiler, triple stated, rule *made) {
  const bool has_query = has_value(compiler, made->node, SH_CONSTRUCT);
  const bool is_triple_rule = is_instance(compiler, made->node, CLASS_TRIPLE_RULE);
  if (is_instance(compiler, made->node, CLASS_SPARQL_RULE) && (has_query || !is_triple_rule)) {
    return compile_construct(compiler, stated, made);
  }
  if (is_triple_rule) return compile_triple(compiler, stated, made);
  const term_list types = values_of(compiler, made->node, RDF_TYPE);
  if (types.count > 0) {
    return diagnose(compiler, UNSUPPORTED, (triple){made->node, RDF_TYPE, types.items[0]},
                    "the rule type %s is not supported; sh:SPARQLRule and sh:TripleRule are",
                    spelled(compiler, types.items[0]));
  }
  const bool is_clear = has_query != has_value(compiler, made->node, SH_SUBJECT);
  TRY(diagnose(compiler, is_clear ? TOLERATED : ILL_FORMED, stated,
               "a rule needs the type sh:SPARQLRule or sh:TripleRule"));
  return (has_query ? compile_construct : compile_triple)(compiler, stated, made);
}

static shacl_status add_conditions(compiler *compiler, term value, rule *made) {
  const triple stated = {made->node, SH_CONDITION, value};
  term_list nodes = {&value, 1};
  if (is_list(compiler, value)) {
    TRY(diagnose(compiler, TOLERATED, stated, "sh:condition takes a shape, not a list"));
    TRY(read_list(compiler, stated, &nodes));
  }
  for (size_t i = 0; i < nodes.count; ++i) {
    const shape *condition = NULL;
    TRY(refer_to_shape(compiler, (triple){made->node, SH_CONDITION, nodes.items[i]}, &condition));
    TRY(ARENA_PUSH(compiler->arena, &made->conditions, condition));
  }
  return SHACL_OK;
}

static shacl_status compile_rule(compiler *compiler, rule *made) {
  const triple stated = {made->shape->node, SH_RULE, made->node};
  bool deactivated = false;
  TRY(task_tick(compiler->task));
  TRY(expect(compiler, stated, EXPECT_NODE));
  TRY(read_flag(compiler, made->node, SH_DEACTIVATED, &deactivated));
  if (deactivated) return SHACL_OK;
  TRY(read_order(compiler, made->node, &made->order));
  const term_list conditions = values_of(compiler, made->node, SH_CONDITION);
  for (size_t i = 0; i < conditions.count; ++i) TRY(add_conditions(compiler, conditions.items[i], made));
  TRY(compile_body(compiler, stated, made));
  TRY(compile_difference_rule(compiler, made));
  TRY(compile_wording(compiler, made));
  if (made->shape->targets.count == 0) return SHACL_OK;
  return VEC_PUSH(&compiler->out->heap, &compiler->out->rules, *made);
}

shacl_status compile_rules(compiler *compiler, const shape *shape) {
  const term_list nodes = values_of(compiler, shape->node, SH_RULE);
  if (nodes.count == 0) return SHACL_OK;
  double shape_order = 0;
  const shacl_status ordered = read_order(compiler, shape->node, &shape_order);
  TRY(recover(compiler, PART_ALL_RULES, ordered));
  if (ordered != SHACL_OK && !compiler->checking) return SHACL_OK;
  for (size_t i = 0; i < nodes.count; ++i) {
    rule made = {
        .node = nodes.items[i], .position = (uint32_t)i + 1, .shape = shape, .shape_order = shape_order};
    compiler->current_rule = &made;
    const shacl_status status = recover(compiler, PART_RULE, compile_rule(compiler, &made));
    compiler->current_rule = NULL;
    TRY(status);
  }
  return use_term(compiler, shape->node);
}
