/* The SPARQL expressions that lowering is made of. */
#include "shapes/expressions/failure.h"
#include "shapes/expressions/lowering.h"
#include "sparql/functions/builtin.h"

expression *operation(site at, expression_kind kind, operand_list operands) {
  for (size_t i = 0; i < operands.count; ++i) {
    if (!operands.items[i]) return NULL;
  }
  expression *made = NULL;
  return builder_expression(&at.lowering->builder, kind, operands.items, operands.count, &made) == SHACL_OK
             ? made
             : NULL;
}

expression *builtin_call_of(site at, const char *name, operand_list operands) {
  expression *made = operation(at, EXPRESSION_BUILTIN, operands);
  if (made) made->builtin = builtin_find(span_of(name));
  return made;
}

expression *function_call_of(site at, const function *called, term name, operand_list operands) {
  expression *made = operation(at, EXPRESSION_FUNCTION, operands);
  if (!made || builder_constant(&at.lowering->builder, name, &made->slot) != SHACL_OK) return NULL;
  made->function = called ? &called->signature : NULL;
  return made;
}

static expression *about_slot(site at, expression_kind kind, slot position) {
  expression *made = operation(at, kind, (operand_list){0});
  if (made) made->slot = position;
  return made;
}

expression *value_in(site at, slot position) {
  return about_slot(at, EXPRESSION_SLOT, position);
}

expression *is_bound(site at, slot position) {
  return about_slot(at, EXPRESSION_BOUND, position);
}

expression *constant_value(site at, term constant) {
  slot position = NO_SLOT;
  return builder_constant(&at.lowering->builder, constant, &position) == SHACL_OK ? value_in(at, position)
                                                                                  : NULL;
}

expression *boolean_value(site at, bool truth) {
  term literal = NO_TERM;
  const shacl_status status = dictionary_literal(at.lowering->compiler->terms,
                                                 span_of(truth ? "true" : "false"), XSD_BOOLEAN, &literal);
  return status == SHACL_OK ? constant_value(at, literal) : NULL;
}

expression *negation_of(site at, expression *operand) {
  return operation(at, EXPRESSION_NOT, OPERANDS(operand));
}

expression *value_or(site at, expression *value, expression *otherwise) {
  return operation(at, EXPRESSION_COALESCE, OPERANDS(value, otherwise));
}

expression *value_if(site at, expression *condition, expression *value) {
  return operation(at, EXPRESSION_IF, OPERANDS(condition, value, value_in(at, at.lowering->none)));
}

expression *conformance_of(site at, slot node, const shape *shape, term name) {
  function *conforms = ARENA_NEW(at.lowering->compiler->arena, function);
  if (!conforms) return NULL;
  *conforms = (function){
      .signature = {.min_arguments = 1, .max_arguments = 1}, .kind = FUNCTION_CONFORMS, .shape = shape};
  return function_call_of(at, conforms, name, OPERANDS(value_in(at, node)));
}

expression *failure_of(site at, const node_expression *source, const char *cause, operand_list culprits) {
  compiler *compiler = at.lowering->compiler;
  expression_failure *failure = ARENA_NEW(compiler->arena, expression_failure);
  term name = NO_TERM;
  if (!failure || dictionary_iri(compiler->terms, span_of(LIBSHACL_NS "fail"), &name) != SHACL_OK)
    return NULL;
  *failure = (expression_failure){{.signature = {.max_arguments = SIZE_MAX}, .kind = FUNCTION_FAIL},
                                  compiler->current,
                                  source->stated,
                                  cause};
  expression *call = function_call_of(at, &failure->function, name, OPERANDS(value_in(at, at.focus)));
  for (size_t i = 0; call && i < culprits.count; ++i) {
    if (!culprits.items[i] || ARENA_PUSH(compiler->arena, &call->arguments, culprits.items[i]) != SHACL_OK)
      return NULL;
  }
  at.lowering->builder.query->may_fail = true;
  return call;
}

shacl_status integer_slot(site at, size_t number, slot *out) {
  term literal = NO_TERM;
  TRY(dictionary_integer(at.lowering->compiler->terms, number, &literal));
  return builder_constant(&at.lowering->builder, literal, out);
}
