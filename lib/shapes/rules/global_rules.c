/* Rules that no shape has. SHACL 1.2 runs them, without focus nodes. */
#include "shapes/rules/rules.h"

static shacl_status add_candidates(compiler *compiler, id_set *nodes) {
  id_set *classes = &compiler->subclasses[CLASS_RULE];
  TRY(add_instances(compiler, CLASS_RULE_TEMPLATE, classes));
  TRY(add_reachable(compiler, RDFS_SUB_CLASS_OF, SUBJECT, classes));
  TRY(add_instances(compiler, CLASS_RULE, nodes));
  return add_ends(compiler, SH_HAS_RULE, OBJECT, nodes);
}

/* Then it was not written for SHACL 1.0, where it would never run. */
static shacl_status uses_new_terms(compiler *compiler, term node, bool *uses) {
  term template = NO_TERM;
  TRY(find_template(compiler, node, &template));
  TRY(graph_has(compiler->graph, NO_TERM, SH_HAS_RULE, node, uses));
  *uses |= template || has_value(compiler, node, SH_LAYER) || has_value(compiler, node, SH_RUN_ONCE) ||
           has_value(compiler, node, SH_EXPECTED_PREDICATE) || has_value(compiler, node, SH_RULE_PROCESSOR);
  return SHACL_OK;
}

static shacl_status warn_of_idle_rule(compiler *compiler, const rule *idle) {
  if (is_deactivated(compiler, idle->node)) return SHACL_OK;
  compiler->current_rule = idle;
  const shacl_status status =
      compiler->checking
          ? note_version_difference(compiler, rule_stated_by(idle), "a rule that no shape has runs globally")
          : diagnose(compiler, NEVER_RUNS, rule_stated_by(idle),
                     "it never runs, as no shape has it for a sh:rule; --shacl-version 1.2 runs such rules");
  compiler->current_rule = NULL;
  return status;
}

static shacl_status compile_global_rule(compiler *compiler, rule made) {
  bool runs = compiler->wants_global_rules;
  if (!runs) TRY(uses_new_terms(compiler, made.node, &runs));
  if (!runs) return warn_of_idle_rule(compiler, &made);
  shape *stand_in = ARENA_NEW(compiler->arena, shape);
  if (!stand_in) return SHACL_NO_MEMORY;
  stand_in->node = compiler->current = made.node;
  made.shape = compiler->shape = stand_in;
  TRY(ARENA_PUSH(compiler->arena, &stand_in->targets, (target){.kind = TARGET_NODE, .value = made.node}));
  TRY(use_term(compiler, made.node));
  return compile_rule(compiler, &made);
}

static shacl_status compile_unlinked(compiler *compiler, id_set *nodes) {
  uint32_t position = 0;
  TRY(add_candidates(compiler, nodes));
  for (size_t i = 0; i < nodes->count; ++i) {
    bool is_linked = false;
    TRY(graph_has(compiler->graph, NO_TERM, SH_RULE, nodes->items[i], &is_linked));
    if (is_linked || kind_of(compiler, nodes->items[i]) == TERM_LITERAL) continue;
    TRY(compile_global_rule(compiler,
                            (rule){.node = nodes->items[i], .position = ++position, .is_global = true}));
  }
  return SHACL_OK;
}

shacl_status compile_global_rules(compiler *compiler) {
  id_set nodes = {0};
  const shacl_status status = compile_unlinked(compiler, &nodes);
  id_set_free(&nodes);
  return status;
}
