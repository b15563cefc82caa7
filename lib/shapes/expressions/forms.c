/* The library of node expression functions, and how each reads the value of its key. */
#include "shapes/expressions/lowering.h"

static shacl_status compute_constant(site at, const node_expression *source, expression **out) {
  *out = constant_value(at, source->stated.object);
  return SHACL_OK;
}

static shacl_status compute_variable(site at, const node_expression *source, expression **out) {
  const slot_vec *prebound = &at.lowering->builder.query->prebound;
  *out = value_in(at, source->form == &focus_form   ? at.focus
                      : source->form == &empty_form ? at.lowering->none
                                                    : prebound->items[source->number]);
  return SHACL_OK;
}

const expression_form constant_form = {.compute = compute_constant};
const expression_form focus_form = {.compute = compute_variable};
const expression_form empty_form = {.compute = compute_variable};
const expression_form variable_form = {.compute = compute_variable};
const expression_form list_form = {.lower = lower_list};

static shacl_status read_variable(reading at, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  TRY(expect(compiler, made->stated, EXPECT_STRING));
  const span name = term_text(compiler->terms, made->stated.object);
  if (name.length == 0) return diagnose(compiler, ILL_FORMED, made->stated, "shnex:var needs a name");
  made->number = STANDARD_ARGUMENTS;
  made->form = span_equals(name, span_of("focusNode"))                     ? &focus_form
               : at.scope.has_value && span_equals(name, span_of("value")) ? &variable_form
                                                                           : &empty_form;
  if (made->form != &empty_form) return SHACL_OK;
  return diagnose(compiler, LIKELY_MISTAKE, made->stated, "no variable %s is in scope, so it gives no node",
                  spelled(compiler, made->stated.object));
}

static shacl_status read_operand(reading at, node_expression *made) {
  return add_operand(at, made->stated.object, made);
}

static shacl_status read_members(reading at, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  term_list members = {0};
  TRY(read_list(compiler, made->stated, &members));
  if (members.count < 2 && !made->is_new) {
    TRY(diagnose(compiler, members.count == 1 ? TOLERATED : ILL_FORMED, made->stated,
                 "%s needs at least two members", spelled(compiler, made->stated.predicate)));
  }
  for (size_t i = 0; i < members.count; ++i) TRY(add_operand(at, members.items[i], made));
  return members.count > 0 ? SHACL_OK : add_operand(at, NO_TERM, made);
}

static shacl_status read_path(reading at, node_expression *made) {
  const shacl_status status = compile_path(at.reader->compiler, made->stated, &made->path);
  at.reader->blamed = status != SHACL_OK;
  return status;
}

static shacl_status read_path_values(reading at, node_expression *made) {
  term start = NO_TERM;
  TRY(read_path(at, made));
  TRY(warn_of_unseen_values(at.reader, made->stated, made->path));
  TRY(read_parameter_of(at.reader->compiler, made->stated.subject, "focusNode", EXPECT_ANYTHING, &start));
  TRY(read_expression(at, start ? start : SH_THIS, &made->input));
  made->may_fail = made->input->may_fail || !made->input->form->compute;
  return SHACL_OK;
}

static shacl_status read_shape(reading at, node_expression *made) {
  return refer_to_shape(at.reader->compiler, made->stated, &made->shape);
}

static shacl_status read_count(reading at, node_expression *made) {
  TRY(expect(at.reader->compiler, made->stated, EXPECT_COUNT));
  made->number = count_of(at.reader->compiler, made->stated.object);
  return SHACL_OK;
}

static shacl_status read_classes(reading at, node_expression *made) {
  TRY(read_operand(at, made));
  const node_expression *classes = made->operands.items[0];
  made->may_fail =
      classes->form != &constant_form || kind_of(at.reader->compiler, classes->stated.object) != TERM_IRI;
  return SHACL_OK;
}

static shacl_status read_if(reading at, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  term then = NO_TERM;
  term otherwise = NO_TERM;
  TRY(read_parameter_of(compiler, made->stated.subject, "then", EXPECT_ANYTHING, &then));
  TRY(read_parameter_of(compiler, made->stated.subject, "else", EXPECT_ANYTHING, &otherwise));
  if (!then && !otherwise && made->is_new)
    return diagnose(compiler, ILL_FORMED, made->stated, "shnex:if needs shnex:then or shnex:else");
  TRY(read_operand(at, made));
  TRY(add_operand(at, then, made));
  return add_operand(at, otherwise, made);
}

static shacl_status read_sort_key(reading at, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  term flag = NO_TERM;
  TRY(read_parameter_of(compiler, made->stated.subject, "desc", EXPECT_BOOLEAN, &flag));
  if (flag) {
    term_value value;
    value_of_term(compiler->terms, flag, &value);
    made->descending = value.truth;
  }
  return read_operand(at, made);
}

static shacl_status read_group_concat(reading at, node_expression *made) {
  TRY(read_parameter_of(at.reader->compiler, made->stated.subject, "separator", EXPECT_STRING,
                        &made->separator));
  return read_operand(at, made);
}

static shacl_status read_node_and_shape(reading at, node_expression *made) {
  TRY(read_arguments(at, made));
  return check_argument_count(at.reader->compiler, made, 2, 2);
}

static shacl_status read_query(reading at, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  made->sees_scope = at.scope.has_value || at.scope.argument_count > 0;
  TRY(expect(compiler, made->stated, EXPECT_STRING));
  if (!at.scope.function) return SHACL_OK;
  return diagnose(compiler, ILL_FORMED, made->stated,
                  "%s cannot be in the body of %s, whose parameters are no SPARQL variables",
                  spelled(compiler, made->stated.predicate), spelled(compiler, at.scope.function));
}

static const expression_form forms[] = {
    {"var", NO_TERM, NO_INPUT, read_variable, .compute = compute_variable},
    {"arg", NO_TERM, NO_INPUT, read_argument_reference, .lower = lower_operand},
    {"pathValues", NO_TERM, NO_INPUT, read_path_values, lower_path_values, .parameters = {"focusNode"},
     .is_set = true},
    {NULL, SH_PATH, OPTIONAL_INPUT, read_path, lower_path, .is_set = true},
    {"instancesOf", NO_TERM, NO_INPUT, read_classes, lower_instances, .is_set = true},
    {"nodesMatching", NO_TERM, NO_INPUT, read_shape, lower_matching_nodes},

    {"if", SH_IF, NO_INPUT, read_if, lower_if, .parameters = {"then", "else"}},
    {"distinct", SH_DISTINCT, NO_INPUT, read_operand, lower_operand, .is_set = true},
    {"intersection", SH_INTERSECTION, NO_INPUT, read_members, lower_intersection, .is_set = true},
    {"concat", SH_UNION, NO_INPUT, read_members, lower_concat},
    {"remove", SH_MINUS, REQUIRED_INPUT, read_operand, lower_remove},
    {"filterShape", SH_FILTER_SHAPE, EXPECTED_INPUT, read_shape, lower_filter},
    {"limit", SH_LIMIT, REQUIRED_INPUT, read_count, lower_slice, .variant = SLICE_LIMIT},
    {"offset", SH_OFFSET, REQUIRED_INPUT, read_count, lower_slice, .variant = SLICE_OFFSET},
    {"orderBy", SH_ORDER_BY, REQUIRED_INPUT, read_sort_key, lower_order_by, .parameters = {"desc"},
     .moves_focus = true},
    {"flatMap", NO_TERM, OPTIONAL_INPUT, read_operand, lower_flat_map, .moves_focus = true},
    {"findFirst", NO_TERM, OPTIONAL_INPUT, read_shape, lower_find_first},

    {"exists", SH_EXISTS, NO_INPUT, read_operand, .compute = compute_exists},
    {"matchAll", NO_TERM, OPTIONAL_INPUT, read_shape, .compute = compute_match_all},
    {"conformsToShape", NO_TERM, NO_INPUT, read_node_and_shape, .compute = compute_conforms,
     .may_fail = true},
    {"count", SH_COUNT, NO_INPUT, read_operand, .compute = compute_aggregate, .variant = AGGREGATE_COUNT},
    {"min", SH_MIN, NO_INPUT, read_operand, .compute = compute_aggregate, .variant = AGGREGATE_MIN},
    {"max", SH_MAX, NO_INPUT, read_operand, .compute = compute_aggregate, .variant = AGGREGATE_MAX},
    {"sum", NO_TERM, NO_INPUT, read_operand, .compute = compute_aggregate, .may_fail = true,
     .variant = AGGREGATE_SUM},
    {NULL, SH_SUM, NO_INPUT, read_operand, .compute = compute_aggregate, .variant = AGGREGATE_SUM},
    {NULL, SH_GROUP_CONCAT, NO_INPUT, read_group_concat, .compute = compute_aggregate,
     .parameters = {"separator"}, .variant = AGGREGATE_GROUP_CONCAT},

    {NULL, SH_SELECT, OPTIONAL_INPUT, read_query, lower_query, .parameters = {"prefixes"}},
    {NULL, SH_ASK, OPTIONAL_INPUT, read_query, lower_query, .parameters = {"prefixes"}},
    {NULL, SH_SPARQL_EXPR, OPTIONAL_INPUT, read_query, lower_query, .parameters = {"prefixes"}},
};

const expression_form *find_form(const compiler *compiler, term key) {
  const char *name = name_within(compiler, key, SHNEX_NS);
  for (size_t i = 0; i < COUNT_OF(forms); ++i) {
    if (forms[i].sh_key == key || (name && forms[i].name && strcmp(name, forms[i].name) == 0))
      return &forms[i];
  }
  return NULL;
}

shacl_status guard_by_deactivation(reading at, term shape, const node_expression **source) {
  compiler *compiler = at.reader->compiler;
  const term_list flags = values_of(compiler, shape, SH_DEACTIVATED);
  if (flags.count != 1 || kind_of(compiler, flags.items[0]) != TERM_BLANK) return SHACL_OK;
  node_expression *made = ARENA_NEW(&compiler->scratch, node_expression);
  if (!made) return SHACL_NO_MEMORY;
  *made = (node_expression){find_form(compiler, SH_IF),
                            {shape, SH_DEACTIVATED, flags.items[0]},
                            .may_fail = (*source)->may_fail,
                            .varies = (*source)->varies};
  TRY(add_operand(at, flags.items[0], made));
  TRY(add_operand(at, NO_TERM, made));
  TRY(ARENA_PUSH(&compiler->scratch, &made->operands, *source));
  *source = made;
  return SHACL_OK;
}
