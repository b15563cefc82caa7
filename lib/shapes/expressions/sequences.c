/* The expressions that make one list of nodes from others. */
#include "shapes/expressions/lowering.h"

shacl_status lower_list(site at, const node_expression *source) {
  builder *builder = &at.lowering->builder;
  element *table = NULL;
  slot cell = NO_SLOT;
  TRY(builder_add_element(builder, at.group, ELEMENT_VALUES, &table));
  TRY(ARENA_PUSH(builder->arena, &table->values.columns, at.target));
  if (at.detail == AS_LIST) {
    TRY(new_variable(at, &cell));
    TRY(ARENA_PUSH(builder->arena, &table->values.columns, cell));
    TRY(add_order_key(at, cell));
  }
  table->values.row_count = source->members.count;
  for (size_t i = 0; i < source->members.count; ++i) {
    TRY(builder_constant(builder, source->members.items[i], &cell));
    TRY(ARENA_PUSH(builder->arena, &table->values.cells, cell));
    if (at.detail != AS_LIST) continue;
    TRY(integer_slot(at, i, &cell));
    TRY(ARENA_PUSH(builder->arena, &table->values.cells, cell));
  }
  return SHACL_OK;
}

shacl_status lower_operand(site at, const node_expression *source) {
  return lower_into(at, source->operands.items[0]);
}

/* The members of a concatenation share two keys: the member's number, and a node's position in it. */
static shacl_status lower_member(site at, const node_expression *member, size_t number, const slot keys[2]) {
  if (at.detail != AS_LIST) return lower_into(at, member);
  slot numeral = NO_SLOT;
  TRY(integer_slot(at, number, &numeral));
  TRY(add_bind(at, value_in(at, numeral), keys[0]));
  if (!member->form->compute) {
    element *numbered = NULL;
    TRY(enter_lateral(&at, AS_LIST, &numbered));
    numbered->lateral->position = keys[1];
  }
  return lower_into(at, member);
}

shacl_status lower_concat(site at, const node_expression *source) {
  builder *builder = &at.lowering->builder;
  slot keys[2] = {NO_SLOT, NO_SLOT};
  for (size_t i = 0; at.detail == AS_LIST && i < COUNT_OF(keys); ++i) {
    TRY(new_variable(at, &keys[i]));
    TRY(add_order_key(at, keys[i]));
  }
  element *choice = NULL;
  TRY(builder_add_element(builder, at.group, ELEMENT_UNION, &choice));
  builder_fork fork = builder_start_fork(builder);
  for (size_t i = 0; i < source->operands.count; ++i) {
    TRY(enter_branch(&at, choice));
    TRY(lower_member(at, source->operands.items[i], i, keys));
    builder_end_branch(builder, &fork);
  }
  builder_join(builder, &fork);
  return SHACL_OK;
}

/* Tests whether the site's target is among the nodes. Anything but a path is evaluated once, and then looked
 * up. */
static shacl_status test_membership(site at, const node_expression *source, expression **out) {
  TRY(builder_exists(&at.lowering->builder, out));
  at = (site){at.lowering, (*out)->pattern, at.focus, at.target};
  element *looked_up = NULL;
  if (!is_path_chain(at, source) || source->may_fail) TRY(enter_lateral(&at, AS_SET, &looked_up));
  return lower_into(at, source);
}

/* The planner cannot tell how many nodes a sub-query has, nor see into a group. It must not go through all of
 * a member that is the same for every focus node, for each of them. */
static shacl_status lower_intersected(site at, const node_expression *member, bool others_vary) {
  if (member->form->lower == lower_instances && !member->may_fail) return lower_into(at, member);
  const bool is_opaque = (member->is_new || member->form->lower == lower_query) && !member->form->compute &&
                         !is_path_chain(at, member);
  if (is_opaque && !member->varies && others_vary && at.detail == AS_SET) {
    expression *test = NULL;
    TRY(test_membership(at, member, &test));
    return add_filter(at, test);
  }
  TRY(enter_group(&at, ELEMENT_GROUP));
  return lower_into(at, member);
}

shacl_status lower_intersection(site at, const node_expression *source) {
  for (size_t i = 0; i < source->operands.count; ++i) {
    TRY(lower_intersected(at, source->operands.items[i], source->varies));
    at.detail = AS_SET;
  }
  return SHACL_OK;
}

shacl_status lower_remove(site at, const node_expression *source) {
  expression *test = NULL;
  TRY(lower_into(at, source->input));
  TRY(test_membership(at, source->operands.items[0], &test));
  return add_filter(at, negation_of(at, test));
}

shacl_status lower_filter(site at, const node_expression *source) {
  TRY(lower_into(at, source->input));
  return add_filter(at, conformance_of(at, at.target, source->shape, source->stated.predicate));
}

shacl_status lower_slice(site at, const node_expression *source) {
  element *slice = NULL;
  TRY(enter_sequence(&at, AS_LIST, &slice));
  *(source->form->variant == SLICE_LIMIT ? &slice->selection->limit : &slice->selection->offset) =
      source->number;
  return lower_into(at, source->input);
}

shacl_status lower_find_first(site at, const node_expression *source) {
  element *first = NULL;
  TRY(enter_lateral(&at, AS_LIST, &first));
  first->selection->limit = 1;
  return lower_filter(at, source);
}

/* Binds a new variable to the nodes that something is then evaluated for. Halfway through a join, a variable
 * can hold nodes that the rest will drop, and nothing may fail for one of those. */
static shacl_status lower_focus_nodes(site at, const node_expression *input, bool exactly, slot *out) {
  TRY(new_variable(at, out));
  at.target = *out;
  const bool is_one_triple =
      is_path_chain(at, input) && is_plain(at, input->input) && input->path->kind == PATH_PREDICATE;
  element *gathered = NULL;
  if (exactly && !is_one_triple && !input->form->compute) TRY(enter_sequence(&at, AS_SET, &gathered));
  return lower_into(at, input);
}

static shacl_status lower_sort_key(site at, const node_expression *key, slot node, slot target) {
  element *first = NULL;
  TRY(enter_optional(&at, AS_LIST, &first));
  first->slot = target;
  first->selection->limit = 1;
  TRY(pass_focus(&at, first, node));
  return lower_into(at, key);
}

shacl_status lower_order_by(site at, const node_expression *source) {
  const node_expression *key = source->operands.items[0];
  if (at.detail != AS_LIST && !key->may_fail) return lower_into(at, source->input);
  const size_t first_key = at.detail == AS_LIST ? at.sorted->order.count : 0;
  slot value = NO_SLOT;
  slot node = NO_SLOT;
  TRY(new_variable(at, &value));
  TRY(add_order_key(at, value));
  TRY(lower_focus_nodes(at, source->input, key->may_fail, &node));
  TRY(key->form == &focus_form ? add_bind(at, value_in(at, node), value)
                               : lower_sort_key(at, key, node, value));
  for (size_t i = first_key; source->descending && at.detail == AS_LIST && i < at.sorted->order.count; ++i)
    at.sorted->order.items[i].descending ^= true;
  return add_bind(at, value_in(at, node), at.target);
}

shacl_status lower_for_each(site at, const node_expression *input, lower_fn *body,
                            const node_expression *source) {
  if (input->form == &focus_form && is_plain(at, input)) return body(at, source);
  slot node = NO_SLOT;
  element *each = NULL;
  TRY(lower_focus_nodes(at, input, source->may_fail, &node));
  const node_expression *chain = NULL;
  TRY(find_repeatable(at, input, &chain));
  group *repeats = chain ? at.repeats : NULL;
  TRY(enter_sequence(&at, AS_SET, &each));
  TRY(pass_focus(&at, each, node));
  at.repeats = repeats;
  at.focus_chain = chain;
  return body(at, source);
}

shacl_status lower_flat_map(site at, const node_expression *source) {
  const node_expression *body = source->operands.items[0];
  const bool is_path = is_path_chain(at, body) && body->input->form == &focus_form;
  if (!is_path || (at.detail != AS_SET && body->path->kind != PATH_PREDICATE))
    return lower_for_each(at, source->input, lower_operand, source);
  node_expression joined = *body;
  joined.input = source->input;
  return lower_path(at, &joined);
}

static shacl_status lower_branch(site at, const node_expression *branch, expression *condition,
                                 expression **out) {
  if (!condition) return SHACL_NO_MEMORY;
  slot value = NO_SLOT;
  if (branch->form->compute) {
    TRY(lower_lazily(at, branch, NULL, condition, false, &value));
  } else {
    element *chosen = NULL;
    TRY(new_variable(at, &value));
    at.target = value;
    TRY(enter_sequence(&at, AS_SET, &chosen));
    chosen->expression = condition;
    chosen->lateral->optional = true;
    chosen->lateral->dependence = LATERAL_NON_MONOTONE;
    TRY(lower_into(at, branch));
  }
  *out = value_in(at, value);
  return SHACL_OK;
}

shacl_status lower_if(site at, const node_expression *source) {
  const node_expression *const *parts = source->operands.items;
  slot answer = NO_SLOT;
  TRY(enter_group(&at, ELEMENT_GROUP));
  at.required = false;
  TRY(lower_single(at, parts[0], NULL, &answer));
  expression *holds =
      value_or(at, builtin_call_of(at, "SAMETERM", OPERANDS(value_in(at, answer), boolean_value(at, true))),
               boolean_value(at, false));
  expression *then = NULL;
  expression *otherwise = NULL;
  TRY(lower_branch(at, parts[1], holds, &then));
  TRY(lower_branch(at, parts[2], negation_of(at, holds), &otherwise));
  TRY(add_bind(at, operation(at, EXPRESSION_IF, OPERANDS(holds, then, otherwise)), at.target));
  return add_filter(at, is_bound(at, at.target));
}
