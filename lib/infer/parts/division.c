/* Which rules can run on less than their footprints, and how a rule without focus nodes is divided. */
#include "infer/affected_nodes.h"
#include "infer/parts/parts.h"
#include "sparql/algebra/scope.h"

/* Whether nothing but its query's pattern could make it infer more from less. */
static bool rests_on_pattern(const rule *rule) {
  const bool calls_reader = rule->function_reads.any || rule->function_reads.predicates.count > 0;
  return (rule->conditions.count == 0 || rule->has_monotone_conditions) && !calls_reader &&
         !rule->query->query->may_fail && !focus_can_shrink(rule) && !rule->fires_anew &&
         !rule->solves_differences;
}

bool rule_holds_of_subsets(const rule *rule) {
  return rule_dependencies(rule)->monotone && rests_on_pattern(rule);
}

static bool has_derived_triples(const shacl_shapes *shapes) {
  for (size_t i = 0; i < shapes->rules.count; ++i) {
    if (shapes->rules.items[i].phase == RULE_DERIVES) return true;
  }
  return false;
}

/* What it draws depends on the solution alone. Past a needless guard it can only infer a triple again, which
 * matters only to a derived one. */
bool rule_can_be_dealt(const shacl_shapes *shapes, const rule *rule) {
  const dependencies *found = rule_dependencies(rule);
  const bool skips_guard = found->needless_guard && !has_derived_triples(shapes);
  return found->non_monotone.count == 0 && found->guards.count == skips_guard && rests_on_pattern(rule) &&
         !rule->is_default && rule_dividing_variable(rule) == NO_SLOT;
}

const target *rule_node_target(const rule *rule) {
  for (size_t i = 0; i < rule->shape->targets.count; ++i) {
    if (rule->shape->targets.items[i].kind == TARGET_NODE) return &rule->shape->targets.items[i];
  }
  return NULL;
}

slot rule_dividing_variable(const rule *rule) {
  const query *query = rule->query->query;
  if (rule->conditions.count > 0 || !rule_node_target(rule) || !query_ignores_this(query) ||
      !rule_holds_of_subsets(rule))
    return NO_SLOT;
  for (size_t i = 0; i < query->dependencies->leading.count; ++i) {
    const triple_pattern scan = query->dependencies->leading.items[i];
    const bool has_any_predicate =
        slot_is_variable(query, scan.predicate) && scan.predicate >= query->prebound.count;
    if (has_any_predicate && slot_is_variable(query, scan.subject) && slot_is_pivot(query, scan.subject))
      return scan.subject;
  }
  return NO_SLOT;
}
