#include "report/parts/dealing.h"

#include "infer/parts/parts.h"
#include "sparql/algebra/scope.h"

/* Each variable that is tried costs a trace of the query. */
enum { MOST_TRIED = 32 };

/* Guesses of how much a step reads. Any choice is sound. */
enum { COST_OF_HUB = 2, COST_OF_PREDICATE = 1 << 8, COST_OF_GRAPH = 1 << 20 };

static uint64_t cost_of_step(const footprint_step *step) {
  const bool may_be_type = !step->predicate || step->predicate == RDF_TYPE;
  if (step->is_free) return 0;
  if (step->source == ANY_NODE && !step->near_end) return step->predicate ? COST_OF_PREDICATE : COST_OF_GRAPH;
  return step->from == OBJECT && may_be_type && !step->far_end ? COST_OF_HUB : 0;
}

static bool is_in_template(const query *query, slot variable) {
  for (size_t i = 0; i < query->template.count; ++i) {
    const triple_pattern made = query->template.items[i];
    if (made.subject == variable || made.object == variable) return true;
  }
  return false;
}

/* Of two that read alike, a variable of the template is likely to have more values. */
static shacl_status find_cost(task *task, const shacl_shapes *shapes, const unit *dealt, uint64_t *out) {
  footprint footprint;
  const shacl_status status = footprint_of_unit(task, shapes, dealt, &footprint);
  *out = !is_in_template(dealt->rule->query->query, dealt->pivot - 1);
  for (size_t i = 0; i < footprint.steps.count; ++i) *out += cost_of_step(&footprint.steps.items[i]);
  footprint_free(&footprint);
  return status;
}

shacl_status deal_rule(task *task, const shacl_shapes *shapes, const rule *rule, unit *out) {
  const query *query = rule->query->query;
  uint64_t least = COST_OF_GRAPH - 1;
  *out = (unit){UNIT_RULE, rule->shape, rule};
  if (!rule_can_be_dealt(shapes, rule)) return SHACL_OK;
  for (slot i = 0, tried = 0; i < query->slots.count && tried < MOST_TRIED; ++i) {
    if (!slot_is_variable(query, i) || !slot_is_pivot(query, i)) continue;
    const unit dealt = {UNIT_RULE, rule->shape, rule, .pivot = i + 1, .is_dealt = true};
    uint64_t cost = 0;
    ++tried;
    TRY(find_cost(task, shapes, &dealt, &cost));
    if (cost > least) continue;
    least = cost;
    *out = dealt;
  }
  return SHACL_OK;
}
