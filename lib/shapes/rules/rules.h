/* What the files that compile rules share. */
#ifndef SHAPES_RULES_RULES_H
#define SHAPES_RULES_RULES_H

#include "shapes/compiler.h"

/* For a node whose faults are reported elsewhere, or do not matter. */
static inline bool is_deactivated(const compiler *compiler, term node) {
  const term_list flags = values_of(compiler, node, SH_DEACTIVATED);
  return flags.count == 1 && span_equals(term_text(compiler->terms, flags.items[0]), span_of("true"));
}

/* ---- rules.c ---- */

/* Compiles the rule whose node, position and shape are set, and adds it if it is to run. */
MUST_CHECK shacl_status compile_rule(compiler *compiler, rule *made);

/* ---- rule_types.c ---- */

/* The template that the node is an instance of, or NO_TERM. */
MUST_CHECK shacl_status find_template(compiler *compiler, term node, term *out);
/* Sets the query. An instance of a template has a variant for each combination of its parameters' values;
 * after the last variant of a rule, the query is NULL. */
MUST_CHECK shacl_status compile_rule_body(compiler *compiler, rule *made, uint32_t variant);

/* ---- rule_sets.c ---- */

bool rule_is_chosen(const compiler *compiler, term node);
/* Fails if the rule or rule set has a sh:ruleProcessor. */
MUST_CHECK shacl_status refuse_rule_processor(compiler *compiler, term node);

/* ---- global_rules.c ---- */

MUST_CHECK shacl_status compile_global_rules(compiler *compiler);

/* ---- expected_predicates.c ---- */

/* Adds rules that derive what the rules so far expect. */
MUST_CHECK shacl_status compile_expected_predicates(compiler *compiler);

#endif
