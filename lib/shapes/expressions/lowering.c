/* What the lowering of every form shares: sub-queries, and going between a list of nodes and a single one. */
#include "shapes/expressions/lowering.h"

shacl_status new_variable(site at, slot *out) {
  return builder_variable(&at.lowering->builder, NULL, out);
}

shacl_status add_bind(site at, expression *value, slot target) {
  return value ? builder_add_bind(&at.lowering->builder, at.group, value, target) : SHACL_NO_MEMORY;
}

shacl_status add_filter(site at, expression *condition) {
  return condition ? builder_add_filter(&at.lowering->builder, at.group, condition) : SHACL_NO_MEMORY;
}

shacl_status keep_value(site at, expression *value, slot *out) {
  if (value && value->kind == EXPRESSION_SLOT) {
    *out = value->slot;
    return SHACL_OK;
  }
  TRY(new_variable(at, out));
  return add_bind(at, value, *out);
}

shacl_status add_order_key(site at, slot key) {
  if (at.detail != AS_LIST) return SHACL_OK;
  const order_key added = {value_in(at, key), false};
  return added.expression ? ARENA_PUSH(at.lowering->builder.arena, &at.sorted->order, added)
                          : SHACL_NO_MEMORY;
}

shacl_status enter_group(site *at, element_kind kind) {
  element *added = NULL;
  TRY(builder_add_element(&at->lowering->builder, at->group, kind, &added));
  return builder_add_branch(&at->lowering->builder, added, &at->group);
}

shacl_status enter_branch(site *at, element *choice) {
  TRY(builder_add_branch(&at->lowering->builder, choice, &at->group));
  /* What one branch needs, the others do not. */
  at->repeats = at->repeats && !at->focus_chain ? at->group : NULL;
  return SHACL_OK;
}

shacl_status enter_lateral(site *at, detail inside, element **out) {
  builder *builder = &at->lowering->builder;
  TRY(builder_add_element(builder, at->group, ELEMENT_LATERAL, out));
  element *added = *out;
  added->slot = at->target;
  added->lateral = ARENA_NEW(builder->arena, lateral);
  if (!added->lateral) return SHACL_NO_MEMORY;
  added->lateral->position = NO_SLOT;
  TRY(builder_selection(builder, &added->selection));
  *at = (site){at->lowering, added->selection->where, at->focus, NO_SLOT, inside, added->selection};
  TRY(new_variable(*at, &at->target));
  return ARENA_PUSH(builder->arena, &added->selection->projection, at->target);
}

shacl_status enter_sequence(site *at, detail inside, element **out) {
  const site outside = *at;
  TRY(enter_lateral(at, inside > outside.detail ? inside : outside.detail, out));
  if (outside.detail != AS_LIST) return SHACL_OK;
  TRY(new_variable(outside, &(*out)->lateral->position));
  return add_order_key(outside, (*out)->lateral->position);
}

shacl_status enter_optional(site *at, detail inside, element **out) {
  TRY(new_variable(*at, &at->target));
  TRY(enter_lateral(at, inside, out));
  (*out)->lateral->optional = true;
  (*out)->lateral->dependence = LATERAL_NON_MONOTONE;
  return SHACL_OK;
}

shacl_status pass_focus(site *at, const element *entered, slot outer) {
  TRY(new_variable(*at, &at->focus));
  return ARENA_PUSH(at->lowering->builder.arena, &entered->lateral->parameters,
                    (lateral_parameter){outer, at->focus, true});
}

bool is_plain(site at, const node_expression *source) {
  return source->form == &constant_form || (source->form == &focus_form && at.focus != at.lowering->none);
}

/* A group of its own keeps it from holding back the joins around it. */
static shacl_status lower_computed(site at, const node_expression *source) {
  expression *value = NULL;
  const bool is_certain = is_plain(at, source);
  if (!is_certain) TRY(enter_group(&at, ELEMENT_GROUP));
  at.required = true;
  TRY(source->form->compute(at, source, &value));
  TRY(add_bind(at, value, at.target));
  return is_certain ? SHACL_OK : add_filter(at, is_bound(at, at.target));
}

static bool is_one_step(site at, const node_expression *source) {
  if (!is_path_chain(at, source) || !is_plain(at, source->input)) return false;
  const path *step = source->path->kind == PATH_INVERSE ? source->path->parts.items[0] : source->path;
  return step->kind == PATH_PREDICATE;
}

shacl_status lower_into(site at, const node_expression *source) {
  if (source->form->compute) return lower_computed(at, source);
  if (source->form->is_set && at.detail != AS_SET && !is_one_step(at, source)) {
    element *distinct = NULL;
    TRY(enter_sequence(&at, AS_SET, &distinct));
    distinct->selection->distinct = true;
    if (at.detail == AS_BAG) at.detail = AS_SET;
  }
  return source->form->lower(at, source);
}

shacl_status lower_nodes(site at, const node_expression *source, slot *out) {
  if (is_plain(at, source)) return lower_single(at, source, NULL, out);
  TRY(new_variable(at, out));
  at.target = *out;
  return lower_into(at, source);
}

static shacl_status lower_at_most_one(site at, const node_expression *source, const node_expression *user,
                                      element **out) {
  expression *if_several = value_in(at, at.lowering->none);
  if (user) {
    if_several =
        failure_of(at, user,
                   user->stated.predicate == SH_BODY_EXPRESSION ? "may give one node, and gives several"
                                                                : "takes one node, and gets several",
                   (operand_list){0});
  }
  if (!if_several) return SHACL_NO_MEMORY;
  TRY(enter_optional(&at, AS_BAG, out));
  (*out)->lateral->if_several = if_several;
  return lower_into(at, source);
}

shacl_status lower_single(site at, const node_expression *source, const node_expression *user, slot *out) {
  if (source->form->compute) {
    expression *value = NULL;
    TRY(source->form->compute(at, source, &value));
    return keep_value(at, value, out);
  }
  element *single = NULL;
  TRY(lower_at_most_one(at, source, user, &single));
  *out = single->slot;
  /* Another triple can then only bring the first node, or a failure. */
  if (!at.required || !user) return SHACL_OK;
  single->lateral->dependence = LATERAL_MONOTONE;
  return repeat_path_chain(at, source, &single->lateral->dependence);
}

shacl_status lower_lazily(site at, const node_expression *source, const node_expression *user,
                          expression *condition, bool catches, slot *out) {
  if (!condition) return SHACL_NO_MEMORY;
  if (is_plain(at, source) || source->form == &variable_form || source->form == &empty_form)
    return lower_single(at, source, user, out);
  element *single = NULL;
  TRY(lower_at_most_one(at, source, user, &single));
  single->expression = condition;
  single->lateral->catches = catches;
  *out = single->slot;
  return SHACL_OK;
}
