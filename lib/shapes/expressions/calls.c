/* Calls of functions that the shapes or the host declare, and shnex:conformsToShape. */
#include "shapes/expressions/lowering.h"
#include "sparql/functions/builtin.h"

#include <assert.h>

static bool is_optional(const function *called, size_t position) {
  if (!called) return false;
  return called->optional ? called->optional[position] : position >= called->signature.min_arguments;
}

/* SHACL-AF calls a function with each combination of its arguments' nodes, and an error is no node. */
static shacl_status lower_combinations(site at, const node_expression *source, expression *call) {
  if (!call) return SHACL_NO_MEMORY;
  TRY(enter_group(&at,
                  ELEMENT_GROUP)); /* so that its OPTIONAL and BIND do not hold back the joins around it */
  for (size_t i = 0; i < source->operands.count; ++i) {
    site into = at;
    slot nodes = NO_SLOT;
    if (is_optional((const function *)call->function, i) && !is_plain(at, source->operands.items[i])) {
      TRY(enter_group(&into, ELEMENT_OPTIONAL));
      into.repeats = NULL;
    }
    TRY(lower_nodes(into, source->operands.items[i], &nodes));
    expression *argument = value_in(at, nodes);
    if (!argument) return SHACL_NO_MEMORY;
    TRY(ARENA_PUSH(at.lowering->builder.arena, &call->arguments, argument));
  }
  TRY(add_bind(at, call, at.target));
  return add_filter(at, is_bound(at, at.target));
}

static shacl_status lower_function(site at, const node_expression *source) {
  return lower_combinations(
      at, source, function_call_of(at, source->function, source->stated.predicate, (operand_list){0}));
}

static shacl_status lower_builtin(site at, const node_expression *source) {
  return lower_combinations(at, source, builtin_call_of(at, source->builtin->name, (operand_list){0}));
}

shacl_status lower_arguments(site at, const node_expression *call, operand_list *values,
                             expression **complete) {
  arena *scratch = &at.lowering->compiler->scratch;
  expression_vec found = {0};
  expression_vec tests = {0};
  for (size_t i = 0; i < call->operands.count; ++i) {
    slot value = NO_SLOT;
    TRY(lower_single(at, call->operands.items[i], call, &value));
    TRY(ARENA_PUSH(scratch, &found, value_in(at, value)));
    if (!is_plain(at, call->operands.items[i])) TRY(ARENA_PUSH(scratch, &tests, is_bound(at, value)));
  }
  *values = (operand_list){found.items, found.count};
  *complete = tests.count == 0   ? boolean_value(at, true)
              : tests.count == 1 ? tests.items[0]
                                 : operation(at, EXPRESSION_AND, (operand_list){tests.items, tests.count});
  for (size_t i = 0; i < found.count; ++i) {
    if (!found.items[i]) return SHACL_NO_MEMORY;
  }
  return SHACL_OK;
}

static shacl_status compute_custom(site at, const node_expression *source, expression **out) {
  const term iri = source->stated.predicate;
  operand_list values = {0};
  expression *complete = NULL;
  TRY(lower_arguments(at, source, &values, &complete));
  expression *call = function_call_of(at, source->function, iri, (operand_list){0});
  const size_t count = source->function->signature.max_arguments;
  for (size_t i = 0; call && i <= count; ++i) {
    expression *argument = i < count ? (i < values.count ? values.items[i] : value_in(at, at.lowering->none))
                           : at.focus == at.lowering->none ? constant_value(at, iri)
                                                           : value_in(at, at.focus);
    TRY(argument ? ARENA_PUSH(at.lowering->builder.arena, &call->arguments, argument) : SHACL_NO_MEMORY);
  }
  at.lowering->builder.query->may_fail = true;
  *out = value_if(at, complete, call);
  return SHACL_OK;
}

static shacl_status accept_unknown(compiler *compiler, triple call) {
  const char *iri = term_text(compiler->terms, call.predicate).bytes;
  if (shapes_follow_1_2(compiler->out))
    return diagnose(compiler, ILL_FORMED, call, "the function <%s> is unknown", iri);
  return diagnose_graph(compiler, UNKNOWN_FUNCTION, iri, call, UNKNOWN_FUNCTION_FORMAT, iri);
}

shacl_status read_function_call(reading at, node_expression *made) {
  static const expression_form of_function = {.lower = lower_function};
  static const expression_form of_builtin = {.lower = lower_builtin};
  static const expression_form of_custom = {.compute = compute_custom, .may_fail = true};
  compiler *compiler = at.reader->compiler;
  const span iri = term_text(compiler->terms, made->stated.predicate);
  const function *declared = find_function(compiler, made->stated.predicate);
  const builtin *builtin = !declared && strchr(iri.bytes, ':') ? builtin_find(iri) : NULL;
  if (builtin) {
    made->form = &of_builtin;
    made->builtin = builtin;
    return check_argument_count(compiler, made, builtin->min_arguments, builtin->max_arguments);
  }
  if (declared && has_body_expression(compiler, declared)) {
    made->form = &of_custom;
    made->is_new = true;
    made->function = declared;
    size_t least = declared->signature.max_arguments;
    while (least > 0 && declared->optional[least - 1]) --least;
    return check_argument_count(compiler, made, least, SIZE_MAX);
  }
  made->form = &of_function;
  made->function = declared;
  if (!declared) return accept_unknown(compiler, made->stated);
  return check_argument_count(compiler, made, declared->signature.min_arguments,
                              declared->signature.max_arguments);
}

static shacl_status add_shape_test(site at, const node_expression *source, term shape_node,
                                   operand_list arguments, expression_vec *tests) {
  compiler *compiler = at.lowering->compiler;
  const shape *shape = NULL;
  TRY(refer_to_shape(compiler, (triple){source->stated.subject, source->stated.predicate, shape_node},
                     &shape));
  expression *is_meant =
      builtin_call_of(at, "SAMETERM", OPERANDS(arguments.items[1], constant_value(at, shape_node)));
  return ARENA_PUSH(
      &compiler->scratch, tests,
      value_if(at, is_meant, conformance_of(at, arguments.items[0]->slot, shape, source->stated.predicate)));
}

/* A computed shape may be any that has an IRI. */
static shacl_status add_all_shape_tests(site at, const node_expression *source, operand_list arguments,
                                        id_set *shapes, expression_vec *tests) {
  compiler *compiler = at.lowering->compiler;
  TRY(add_instances(compiler, CLASS_NODE_SHAPE, shapes));
  TRY(add_instances(compiler, CLASS_PROPERTY_SHAPE, shapes));
  TRY(add_constrained_nodes(compiler, shapes));
  for (size_t i = 0; i < shapes->count; ++i) {
    if (kind_of(compiler, shapes->items[i]) == TERM_IRI)
      TRY(add_shape_test(at, source, shapes->items[i], arguments, tests));
  }
  return SHACL_OK;
}

shacl_status compute_conforms(site at, const node_expression *source, expression **out) {
  const node_expression *shape = source->operands.items[1];
  operand_list arguments = {0};
  expression *complete = NULL;
  expression_vec tests = {0};
  TRY(lower_arguments(at, source, &arguments, &complete));
  assert(arguments.count == 2);
  id_set shapes = {0};
  const shacl_status status = shape->form == &constant_form
                                  ? add_shape_test(at, source, shape->stated.object, arguments, &tests)
                                  : add_all_shape_tests(at, source, arguments, &shapes, &tests);
  id_set_free(&shapes);
  TRY(status);
  TRY(ARENA_PUSH(&at.lowering->compiler->scratch, &tests,
                 failure_of(at, source, "takes the IRI of a shape, and gets", OPERANDS(arguments.items[1]))));
  *out = value_if(at, complete, operation(at, EXPRESSION_COALESCE, (operand_list){tests.items, tests.count}));
  return SHACL_OK;
}
