/* The expressions that make one node of a list. */
#include "shapes/expressions/lowering.h"

/* Moves the site into a sub-query whose nodes are aggregated. The result is in the element's slot. */
static shacl_status enter_aggregate(site *at, aggregate_kind kind, span separator, element **out) {
  arena *arena = at->lowering->builder.arena;
  TRY(enter_optional(at, kind == AGGREGATE_MIN || kind == AGGREGATE_MAX ? AS_SET : AS_BAG, out));
  selection *selection = (*out)->selection;
  aggregate made = {.kind = kind, .separator = separator};
  assignment result = {.target = at->target};
  TRY(new_variable(*at, &made.target));
  TRY(new_variable(*at, &at->target));
  made.argument = value_in(*at, at->target);
  result.expression = value_in(*at, made.target);
  if (!made.argument || !result.expression) return SHACL_NO_MEMORY;
  selection->grouped = true;
  TRY(ARENA_PUSH(arena, &selection->aggregates, made));
  return ARENA_PUSH(arena, &selection->assignments, result);
}

shacl_status compute_aggregate(site at, const node_expression *source, expression **out) {
  const aggregate_kind kind = (aggregate_kind)source->form->variant;
  const span separator = kind == AGGREGATE_GROUP_CONCAT && source->separator
                             ? term_text(at.lowering->compiler->terms, source->separator)
                             : span_of("");
  site inside = at;
  element *result = NULL;
  element *ordered = NULL;
  TRY(enter_aggregate(&inside, kind, separator, &result));
  /* Alone in its group, a sub-query gives its values in their order. */
  if (kind == AGGREGATE_GROUP_CONCAT) TRY(enter_lateral(&inside, AS_LIST, &ordered));
  TRY(lower_operand(inside, source));
  *out = value_in(at, result->slot);
  if (source->form->may_fail)
    *out = value_or(at, *out, failure_of(at, source, "gets nodes that cannot be added", (operand_list){0}));
  return SHACL_OK;
}

/* Moves the site into a pattern, and gives the test of whether that has a solution. EXISTS would stop at the
 * first, and miss a failure in a later one. */
static shacl_status enter_existence(site *at, bool may_fail, expression **out) {
  if (!may_fail) {
    TRY(builder_exists(&at->lowering->builder, out));
    *at = (site){at->lowering, (*out)->pattern, at->focus};
    return new_variable(*at, &at->target);
  }
  element *count = NULL;
  slot zero = NO_SLOT;
  TRY(enter_aggregate(at, AGGREGATE_COUNT, span_of(""), &count));
  TRY(integer_slot(*at, 0, &zero));
  at->detail = AS_SET;
  *out = builtin_call_of(*at, ">", OPERANDS(value_in(*at, count->slot), value_in(*at, zero)));
  return SHACL_OK;
}

shacl_status compute_exists(site at, const node_expression *source, expression **out) {
  TRY(enter_existence(&at, source->may_fail, out));
  return lower_operand(at, source);
}

shacl_status compute_match_all(site at, const node_expression *source, expression **out) {
  TRY(enter_existence(&at, source->may_fail, out));
  *out = negation_of(at, *out);
  TRY(lower_into(at, source->input));
  return add_filter(at,
                    negation_of(at, conformance_of(at, at.target, source->shape, source->stated.predicate)));
}
