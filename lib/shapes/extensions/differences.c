#include "shapes/extensions/differences.h"

#include "shapes/compiler.h"
#include "sparql/algebra/dependencies.h"
#include "sparql/algebra/scope.h"
#include "sparql/algebra/triple_terms.h"

static const char *const names[DIFFERENCE_VARIABLES] = {
    "from",     "to",     "axis",     "ask",       "atLeast",    "moreThan", "atMost",    "lessThan",
    "conflict", "excess", "entailed", "isAtLeast", "isMoreThan", "isAtMost", "isLessThan"};

static void note_variable(const query *query, slot variable, slot slots[DIFFERENCE_VARIABLES]) {
  const char *name = query->slots.items[variable].name;
  for (size_t i = 0; name && i < DIFFERENCE_VARIABLES; ++i) {
    if (strcmp(name, names[i]) == 0) slots[i] = variable;
  }
}

/* A sub-query may have other variables of the same names. */
void find_difference_variables(const query *query, slot slots[DIFFERENCE_VARIABLES]) {
  for (size_t i = 0; i < DIFFERENCE_VARIABLES; ++i) slots[i] = NO_SLOT;
  for (size_t i = 0; i < query->selection->projection.count; ++i)
    note_variable(query, query->selection->projection.items[i], slots);
  for (size_t i = 0; i < query->template.count; ++i) {
    for (const triple_pattern *made = &query->template.items[i]; made;
         made = slot_parts(query, made->object)) {
      note_variable(query, made->subject, slots);
      note_variable(query, made->predicate, slots);
      note_variable(query, made->object, slots);
    }
  }
}

static bool has_result(const query *query, const slot slots[DIFFERENCE_VARIABLES], triple_pattern made) {
  bool has = false;
  for (size_t i = VARIABLE_CONFLICT; i < DIFFERENCE_VARIABLES; ++i)
    has |= pattern_has_variable(query, made, slots[i]);
  return has;
}

shacl_status compile_difference_rule(compiler *compiler, rule *made) {
  const triple stated = {made->node, RDF_TYPE, LIBSHACL_DIFFERENCE_RULE};
  TRY(graph_has(compiler->graph, stated.subject, stated.predicate, stated.object, &made->solves_differences));
  if (!made->solves_differences) return SHACL_OK;
  const query *query = made->query->query;
  const slot_set bound = query->selection->where->scope->possible;
  slot slots[DIFFERENCE_VARIABLES];
  find_difference_variables(query, slots);
  if (slots[VARIABLE_TO] == NO_SLOT || !slot_set_has(bound, slots[VARIABLE_TO]))
    return diagnose(compiler, ILL_FORMED, stated, "a difference rule must bind ?to");
  if (query->dependencies->fires_once)
    return diagnose(compiler, ILL_FORMED, stated,
                    "a difference rule cannot make blank nodes or random values");
  for (size_t i = VARIABLE_CONFLICT; i < DIFFERENCE_VARIABLES; ++i) {
    if (slots[i] != NO_SLOT && slot_set_has(bound, slots[i]))
      return diagnose(compiler, ILL_FORMED, stated,
                      "?%s is a result of solving, so only the template may use it", names[i]);
  }
  /* So another engine, which binds none of them, infers nothing. */
  for (size_t i = 0; i < query->template.count; ++i) {
    if (has_result(query, slots, query->template.items[i])) continue;
    return diagnose(compiler, ILL_FORMED, stated,
                    "each triple of a difference rule's template must use a result, such as ?conflict");
  }
  return SHACL_OK;
}
