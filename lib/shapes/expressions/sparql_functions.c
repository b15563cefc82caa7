/* The functions in the sparql: namespace. Most have the name of a SPARQL keyword, and need no row here.
 * An argument without a node gives no node, and a SPARQL error is a failure. */
#include "shapes/expressions/lowering.h"
#include "sparql/functions/builtin.h"

static expression *or_failure(site at, const node_expression *source, expression *value,
                              operand_list arguments) {
  return value_or(
      at, value,
      failure_of(at, source, arguments.count > 0 ? "has no result for" : "has no result", arguments));
}

/* The W3C's tests spell these results in one way for SPARQL, and in another for node expressions. */
static const struct {
  const char *builtin, *spelling;
} spellings[] = {
    {"ROUND", "canonical form"},
    {"CEIL", "canonical form"},
    {"FLOOR", "canonical form"},
    {"SECONDS", "two digits"},
};

static expression *call_builtin(site at, const char *name, operand_list values) {
  expression *call = builtin_call_of(at, name, values);
  for (size_t i = 0; i < COUNT_OF(spellings); ++i) {
    if (strcmp(name, spellings[i].builtin) == 0)
      return builtin_call_of(at, spellings[i].spelling, OPERANDS(call));
  }
  return call;
}

/* The operators that are no built-ins. */
enum { BUILTIN, NOT, IN, NOT_IN, SAME_VALUE, HAS_LANGUAGE };

static expression *apply(site at, const node_expression *source, operand_list values) {
  switch (source->form->variant) {
  case NOT: return operation(at, EXPRESSION_NOT, values);
  case IN: return operation(at, EXPRESSION_IN, values);
  case NOT_IN: return negation_of(at, operation(at, EXPRESSION_IN, values));
  case SAME_VALUE:
    return operation(at, EXPRESSION_OR,
                     OPERANDS(builtin_call_of(at, "SAMETERM", values), builtin_call_of(at, "=", values)));
  case HAS_LANGUAGE: {
    if (values.count == 1) return builtin_call_of(at, "HASLANG", values);
    expression *language = builtin_call_of(at, "LANG", OPERANDS(values.items[0]));
    return builtin_call_of(at, "LANGMATCHES", OPERANDS(language, values.items[1]));
  }
  default: return call_builtin(at, source->builtin->name, values);
  }
}

static shacl_status compute_strictly(site at, const node_expression *source, expression **out) {
  operand_list values = {0};
  expression *complete = NULL;
  TRY(lower_arguments(at, source, &values, &complete));
  *out = value_if(at, complete, or_failure(at, source, apply(at, source, values), values));
  return SHACL_OK;
}

static shacl_status compute_bound(site at, const node_expression *source, expression **out) {
  slot value = NO_SLOT;
  at.required = false;
  TRY(lower_single(at, source->operands.items[0], source, &value));
  *out = is_bound(at, value);
  return SHACL_OK;
}

static shacl_status compute_if(site at, const node_expression *source, expression **out) {
  const node_expression *const *parts = source->operands.items;
  slot values[3];
  at.required = false;
  TRY(lower_single(at, parts[0], source, &values[0]));
  expression *condition = value_in(at, values[0]);
  TRY(lower_lazily(at, parts[1], source, condition, false, &values[1]));
  TRY(lower_lazily(at, parts[2], source, negation_of(at, condition), false, &values[2]));
  expression *chosen =
      operation(at, EXPRESSION_IF, OPERANDS(condition, value_in(at, values[1]), value_in(at, values[2])));
  *out = or_failure(at, source, chosen, (operand_list){0});
  return SHACL_OK;
}

static expression *is_undecided(site at, expression_kind kind, slot so_far) {
  if (kind == EXPRESSION_COALESCE) return negation_of(at, is_bound(at, so_far));
  expression *is_false = negation_of(at, value_in(at, so_far));
  return value_or(at, kind == EXPRESSION_OR ? is_false : negation_of(at, is_false), boolean_value(at, true));
}

/* COALESCE, && and || get over an argument that fails, and stop at the one that decides. */
static shacl_status compute_in_turn(site at, const node_expression *source, expression **out) {
  const expression_kind kind = (expression_kind)source->form->variant;
  slot so_far = at.lowering->none;
  for (size_t i = 0; i < source->operands.count; ++i) {
    slot next = NO_SLOT;
    TRY(lower_lazily(at, source->operands.items[i], NULL, is_undecided(at, kind, so_far), true, &next));
    if (i > 0)
      TRY(keep_value(at, operation(at, kind, OPERANDS(value_in(at, so_far), value_in(at, next))), &next));
    so_far = next;
  }
  *out = or_failure(at, source, value_in(at, so_far), (operand_list){0});
  return SHACL_OK;
}

#define FORM(function, kind)                                                                                 \
  { .compute = (function), .may_fail = true, .variant = (kind) }

static const struct {
  const char *name;
  size_t least, most;
  expression_form form;
} special_forms[] = {
    {"bound", 1, 1, FORM(compute_bound, 0)},
    {"if", 3, 3, FORM(compute_if, 0)},
    {"coalesce", 0, SIZE_MAX, FORM(compute_in_turn, EXPRESSION_COALESCE)},
    {"logical-and", 2, SIZE_MAX, FORM(compute_in_turn, EXPRESSION_AND)},
    {"logical-or", 2, SIZE_MAX, FORM(compute_in_turn, EXPRESSION_OR)},
    {"logical-not", 1, 1, FORM(compute_strictly, NOT)},
    {"in", 1, SIZE_MAX, FORM(compute_strictly, IN)},
    {"not-in", 1, SIZE_MAX, FORM(compute_strictly, NOT_IN)},
    {"sameValue", 2, 2, FORM(compute_strictly, SAME_VALUE)},
    {"hasLang", 1, 2, FORM(compute_strictly, HAS_LANGUAGE)}, /* SHACL's vocabulary gives it a language */
};

/* SHACL's vocabulary and SPARQL's own spell some of these differently. */
static const struct {
  const char *name, *builtin;
} other_names[] = {
    {"plus", "+"},
    {"add", "+"},
    {"subtract", "-"},
    {"multiply", "*"},
    {"divide", "/"},
    {"unary-plus", "unary+"},
    {"unary-minus", "unary-"},
    {"equals", "="},
    {"not-equals", "!="},
    {"less-than", "<"},
    {"greater-than", ">"},
    {"less-than-or-equal", "<="},
    {"greater-than-or-equal", ">="},
    {"encode", "ENCODE_FOR_URI"},
    {"encodeForUri", "ENCODE_FOR_URI"},
    {"encode-for-uri", "ENCODE_FOR_URI"},
};

static const builtin *find_builtin(span name) {
  for (size_t i = 0; i < COUNT_OF(other_names); ++i) {
    if (span_equals_caseless(name, span_of(other_names[i].name)))
      return builtin_find(span_of(other_names[i].builtin));
  }
  return strchr(name.bytes, ':') ? NULL : builtin_find(name);
}

shacl_status read_sparql_call(reading at, node_expression *made) {
  static const expression_form of_builtin = FORM(compute_strictly, BUILTIN);
  compiler *compiler = at.reader->compiler;
  const span name = span_of(name_within(compiler, made->stated.predicate, SPARQL_NS));
  made->is_new = true;
  for (size_t i = 0; i < COUNT_OF(special_forms); ++i) {
    if (!span_equals_caseless(name, span_of(special_forms[i].name))) continue;
    made->form = &special_forms[i].form;
    return check_argument_count(compiler, made, special_forms[i].least, special_forms[i].most);
  }
  made->form = &of_builtin;
  made->builtin = find_builtin(name);
  if (made->builtin)
    return check_argument_count(compiler, made, made->builtin->min_arguments, made->builtin->max_arguments);
  return diagnose(compiler, ILL_FORMED, made->stated, "%s is no SPARQL function",
                  spelled(compiler, made->stated.predicate));
}
