/* Which rules are to run: all of them, unless sh:entailment names only rule sets. */
#include "shapes/rules/rules.h"

bool is_rules_regime(const compiler *compiler, term regime) {
  return regime == SH_RULES || regime == SH_RULES_ENTAILMENT || is_instance(compiler, regime, CLASS_RULE_SET);
}

bool rule_is_chosen(const compiler *compiler, term node) {
  return !compiler->chooses_rules || recall(compiler, MEMO_CHOSEN_RULES, (memo_key){{node}});
}

shacl_status refuse_rule_processor(compiler *compiler, term node) {
  const term_list processors = values_of(compiler, node, SH_RULE_PROCESSOR);
  if (processors.count == 0) return SHACL_OK;
  return diagnose(compiler, UNSUPPORTED, (triple){node, SH_RULE_PROCESSOR, processors.items[0]},
                  "the sh:ruleProcessor %s is not supported", spelled(compiler, processors.items[0]));
}

static shacl_status choose_members(compiler *compiler, term set) {
  const term_list members = values_of(compiler, set, SH_HAS_RULE);
  for (size_t i = 0; i < members.count; ++i) {
    TRY(expect(compiler, (triple){set, SH_HAS_RULE, members.items[i]}, EXPECT_NODE));
    TRY(remember(compiler, MEMO_CHOSEN_RULES, (memo_key){{members.items[i]}}, compiler));
  }
  const term_list included = values_of(compiler, set, SH_INCLUDES_RULE_SET);
  for (size_t i = 0; i < included.count; ++i) {
    const triple stated = {set, SH_INCLUDES_RULE_SET, included.items[i]};
    TRY(expect(compiler, stated, EXPECT_IRI));
    if (!is_undescribed(compiler, stated.object)) continue;
    TRY(diagnose(compiler, NEVER_RUNS, stated,
                 "the shapes graph says nothing about the rule set %s, so it has no rules",
                 spelled(compiler, stated.object)));
  }
  if (kind_of(compiler, set) != TERM_IRI)
    TRY(diagnose(compiler, TOLERATED, (triple){set, RDF_TYPE, NO_TERM}, "a rule set must have an IRI"));
  return refuse_rule_processor(compiler, set);
}

static shacl_status choose_sets(compiler *compiler, id_set *sets) {
  const table *regimes = graph_table(compiler->graph, SH_ENTAILMENT);
  bool wants_all = false;
  compiler->wants_global_rules = shapes_follow_1_2(compiler->out);
  for (size_t i = 0; regimes && i < regimes->rows.count; ++i) {
    const term regime = regimes->rows.items[i].end[OBJECT];
    const bool is_set = is_instance(compiler, regime, CLASS_RULE_SET);
    if (is_set) TRY(id_set_add(compiler->task->heap, sets, regime));
    wants_all |= regime == SH_RULES || regime == SH_RULES_ENTAILMENT;
    compiler->wants_global_rules |= is_set || regime == SH_RULES_ENTAILMENT;
  }
  compiler->chooses_rules = sets->count > 0 && !wants_all;
  if (!compiler->chooses_rules) TRY(add_instances(compiler, CLASS_RULE_SET, sets));
  TRY(add_reachable(compiler, SH_INCLUDES_RULE_SET, OBJECT, sets));
  for (size_t i = 0; i < sets->count; ++i) {
    compiler->current = sets->items[i];
    if (kind_of(compiler, sets->items[i]) == TERM_LITERAL) continue;
    TRY(recover(compiler, PART_GRAPH, choose_members(compiler, sets->items[i])));
  }
  return SHACL_OK;
}

/* Its rules would otherwise be ignored like any other triples. */
static shacl_status refuse_rule_language(compiler *compiler) {
  const graph *graph = compiler->graph;
  for (size_t i = 0; i < graph->tables.count; ++i) {
    const term predicate = graph->predicates.items[i];
    const span iri = term_text(compiler->terms, predicate);
    if (table_size(graph->tables.items[i]) == 0) continue;
    if (!span_starts_with(iri, span_of("http://www.w3.org/ns/shacl-rules#")) &&
        !span_starts_with(iri, span_of("http://www.w3.org/ns/sparql-rl#")))
      continue;
    return diagnose_graph(
        compiler, UNSUPPORTED, NULL, (triple){.predicate = predicate},
        "%s belongs to the RDF syntax of SPARQL 1.2 RL (once SHACL 1.2 Rules), which is not "
        "supported; write each rule as a sh:SPARQLRule",
        spelled(compiler, predicate));
  }
  return SHACL_OK;
}

shacl_status choose_rules(compiler *compiler) {
  TRY(recover(compiler, PART_GRAPH, refuse_rule_language(compiler)));
  id_set sets = {0};
  const shacl_status status = choose_sets(compiler, &sets);
  id_set_free(&sets);
  compiler->current = NO_TERM;
  return status;
}
