/* The expressions that read the graph. The values of a path have no order of their own, so they are sorted as
 * terms: then no plan, engine or order of the data can change which of them come first. */
#include "shapes/expressions/lowering.h"

static shacl_status add_path(site at, slot start, const path *path) {
  return builder_add_path(&at.lowering->builder, at.group, start, path, at.target);
}

/* Where a path of length zero must be a branch of its own: in SPARQL it does not lead from a variable to a
 * node that is not in the graph, and a sequence has variables between its steps. */
static bool needs_empty_branch(const path *path, bool starts_at_term) {
  const bool is_atom = path->kind == PATH_ZERO_OR_MORE || path->kind == PATH_ZERO_OR_ONE;
  return path_is_nullable(path) && !(starts_at_term && is_atom);
}

/* Joins the path to the nodes of `input`, which may be lowered twice. */
static shacl_status join_path(site at, const node_expression *input, const path *path) {
  if (needs_empty_branch(path, is_plain(at, input))) {
    element *either = NULL;
    TRY(builder_add_element(&at.lowering->builder, at.group, ELEMENT_UNION, &either));
    TRY(enter_branch(&at, either));
    TRY(lower_into(at, input));
    TRY(enter_branch(&at, either));
  }
  slot start = NO_SLOT;
  TRY(lower_nodes(at, input, &start));
  TRY(add_path(at, start, path));
  return add_order_key(at, at.target);
}

static const node_expression focus_node = {&focus_form};

static shacl_status lower_path_of_focus(site at, const node_expression *source) {
  return join_path(at, &focus_node, source->path);
}

shacl_status lower_path(site at, const node_expression *source) {
  if (at.detail == AS_LIST && !is_plain(at, source->input) && path_is_nullable(source->path))
    return lower_for_each(at, source->input, lower_path_of_focus, source);
  return join_path(at, source->input, source->path);
}

shacl_status lower_path_values(site at, const node_expression *source) {
  if (is_plain(at, source->input)) return join_path(at, source->input, source->path);
  slot start = NO_SLOT;
  element *walk = NULL;
  lateral_dependence dependence = LATERAL_MONOTONE;
  TRY(repeat_path_chain(at, source, &dependence));
  TRY(enter_group(&at, ELEMENT_GROUP));
  at.required = true;
  TRY(lower_single(at, source->input, source, &start));
  TRY(enter_sequence(&at, AS_SET, &walk));
  walk->lateral->dependence = dependence;
  TRY(pass_focus(&at, walk, start));
  return lower_path_of_focus(at, source);
}

bool is_path_chain(site at, const node_expression *source) {
  if (source->form->lower != lower_path && source->form->lower != lower_path_values) return false;
  return is_plain(at, source->input) || (!path_is_nullable(source->path) && is_path_chain(at, source->input));
}

/* As plain triples, with no regard to duplicates or failures. */
static shacl_status lower_path_chain(site at, const node_expression *source) {
  if (is_plain(at, source->input)) return join_path(at, source->input, source->path);
  site before = at;
  TRY(new_variable(at, &before.target));
  TRY(lower_path_chain(before, source->input));
  return add_path(at, before.target, source->path);
}

static shacl_status begin_at(site at, const node_expression *chain, const node_expression **out) {
  *out = chain->form == &focus_form ? at.focus_chain : chain;
  if (!chain->input) return SHACL_OK;
  node_expression *copy = arena_copy(&at.lowering->compiler->scratch, chain, 1, sizeof *chain);
  *out = copy;
  return copy ? begin_at(at, chain->input, &copy->input) : SHACL_NO_MEMORY;
}

shacl_status find_repeatable(site at, const node_expression *source, const node_expression **out) {
  *out = NULL;
  if (!at.repeats || !is_path_chain(at, source)) return SHACL_OK;
  if (at.focus_chain) TRY(begin_at(at, source, &source));
  at.focus = at.lowering->focus;
  if (is_path_chain(at, source)) *out = source;
  return SHACL_OK;
}

shacl_status repeat_path_chain(site at, const node_expression *source, lateral_dependence *dependence) {
  const node_expression *chain = NULL;
  TRY(find_repeatable(at, source, &chain));
  if (!chain) return SHACL_OK;
  *dependence = LATERAL_REPEATED;
  site top = {at.lowering, at.repeats, at.lowering->focus};
  TRY(new_variable(top, &top.target));
  return lower_path_chain(top, chain);
}

static shacl_status add_instances_of(site at, slot class) {
  static const path subclass_step = {PATH_PREDICATE, RDFS_SUB_CLASS_OF};
  builder *builder = &at.lowering->builder;
  path *subclasses = ARENA_NEW(builder->arena, path);
  if (!subclasses) return SHACL_NO_MEMORY;
  subclasses->kind = PATH_ZERO_OR_MORE;
  TRY(ARENA_PUSH(builder->arena, &subclasses->parts, &subclass_step));
  slot type = NO_SLOT;
  slot has_type = NO_SLOT;
  TRY(new_variable(at, &type));
  TRY(builder_constant(builder, RDF_TYPE, &has_type));
  TRY(builder_add_path(builder, at.group, type, subclasses, class));
  TRY(builder_add_triple(builder, at.group, at.target, has_type, type));
  return add_order_key(at, at.target);
}

/* The check is the condition of a sub-query, as a filter might never run where there are no instances. */
static shacl_status lower_instances_of_focus(site at, const node_expression *source) {
  expression *class = value_in(at, at.focus);
  expression *check = operation(at, EXPRESSION_OR,
                                OPERANDS(builtin_call_of(at, "ISIRI", OPERANDS(class)),
                                         failure_of(at, source, "takes IRIs, and gets", OPERANDS(class))));
  if (!check) return SHACL_NO_MEMORY;
  element *checked = NULL;
  TRY(enter_sequence(&at, AS_SET, &checked));
  checked->expression = check;
  return add_instances_of(at, at.focus);
}

shacl_status lower_instances(site at, const node_expression *source) {
  const node_expression *classes = source->operands.items[0];
  if (source->may_fail) return lower_for_each(at, classes, lower_instances_of_focus, source);
  slot class = NO_SLOT;
  TRY(lower_nodes(at, classes, &class));
  return add_instances_of(at, class);
}

static shacl_status add_all_nodes(site at) {
  builder *builder = &at.lowering->builder;
  element *distinct = NULL;
  element *either = NULL;
  TRY(enter_lateral(&at, AS_SET, &distinct));
  distinct->selection->distinct = true;
  TRY(builder_add_element(builder, at.group, ELEMENT_UNION, &either));
  for (side end = SUBJECT; end <= OBJECT; ++end) {
    slot ends[2];
    slot predicate = NO_SLOT;
    ends[end] = at.target;
    TRY(new_variable(at, &ends[other_side(end)]));
    TRY(new_variable(at, &predicate));
    TRY(builder_add_branch(builder, either, &at.group));
    TRY(builder_add_triple(builder, at.group, ends[SUBJECT], predicate, ends[OBJECT]));
  }
  return SHACL_OK;
}

/* In a sub-query, whose values are kept from one focus node to the next. */
shacl_status lower_matching_nodes(site at, const node_expression *source) {
  element *matching = NULL;
  TRY(add_order_key(at, at.target));
  TRY(enter_lateral(&at, AS_SET, &matching));
  TRY(add_all_nodes(at));
  return add_filter(at, conformance_of(at, at.target, source->shape, source->stated.predicate));
}
