#include "sparql/algebra/scope.h"
#include "sparql/functions/builtin.h"

/* A join has a table for each disjunct. */
enum { MOST_DISJUNCTS = 8 };

typedef struct {
  const char *name;
  bool negated;
  bool is_equality, is_strict, is_mirrored;
} operator_reading;

static const operator_reading readings[] = {
    {"=", false, .is_equality = true},
    {"SAMETERM", false, .is_equality = true},
    {"!=", true, .is_equality = true},
    {"<", false, .is_strict = true},
    {">=", true, .is_strict = true},
    {">", false, .is_strict = true, .is_mirrored = true},
    {"<=", true, .is_strict = true, .is_mirrored = true},
    {"<=", false},
    {">", true},
    {">=", false, .is_mirrored = true},
    {"<", true, .is_mirrored = true},
};

/* An expression, or its negation. */
typedef struct {
  const expression *expression;
  bool negated;
} literal;

static literal without_nots(literal test) {
  while (test.expression->kind == EXPRESSION_NOT)
    test = (literal){test.expression->arguments.items[0], !test.negated};
  return test;
}

static const operator_reading *read_operator(literal test) {
  for (size_t i = 0; test.expression->kind == EXPRESSION_BUILTIN && i < COUNT_OF(readings); ++i) {
    if (readings[i].negated == test.negated && strcmp(readings[i].name, test.expression->builtin->name) == 0)
      return &readings[i];
  }
  return NULL;
}

static shacl_status add_comparisons(arena *arena, const query *query, literal test, disjunct *out) {
  test = without_nots(test);
  expression *const *arguments = test.expression->arguments.items;
  if (test.expression->kind == (test.negated ? EXPRESSION_OR : EXPRESSION_AND)) {
    for (size_t i = 0; i < test.expression->arguments.count; ++i)
      TRY(add_comparisons(arena, query, (literal){arguments[i], test.negated}, out));
  }
  const operator_reading *reading = read_operator(test);
  if (!reading) return SHACL_OK;
  comparison added = {reading->is_equality, reading->is_strict};
  for (size_t i = 0; i < 2; ++i) {
    added.sides[i] = arguments[i ^ reading->is_mirrored];
    TRY(slot_set_new(arena, query, &added.uses[i]));
    expression_uses(query, added.sides[i], added.uses[i]);
  }
  return ARENA_PUSH(arena, &out->comparisons, added);
}

static expression *make(arena *arena, expression_kind kind, const expression *first,
                        const expression *second) {
  expression *made = ARENA_NEW(arena, expression);
  if (!made || ARENA_PUSH(arena, &made->arguments, (expression *)first) != SHACL_OK ||
      (second && ARENA_PUSH(arena, &made->arguments, (expression *)second) != SHACL_OK)) {
    return NULL;
  }
  made->kind = kind;
  made->slot = NO_SLOT;
  return made;
}

static shacl_status add_disjunct(arena *arena, const query *query, literal test, condition *out) {
  disjunct added = {test.negated ? make(arena, EXPRESSION_NOT, test.expression, NULL) : test.expression};
  if (!added.test) return SHACL_NO_MEMORY;
  TRY(add_comparisons(arena, query, test, &added));
  return ARENA_PUSH(arena, &out->cases, added);
}

static shacl_status add_disjuncts(arena *arena, const query *query, literal test, condition *out) {
  test = without_nots(test);
  const size_t count = test.expression->arguments.count;
  expression *const *arguments = test.expression->arguments.items;
  if (count <= MOST_DISJUNCTS && test.expression->kind == (test.negated ? EXPRESSION_AND : EXPRESSION_OR)) {
    for (size_t i = 0; i < count; ++i)
      TRY(add_disjuncts(arena, query, (literal){arguments[i], test.negated}, out));
    return SHACL_OK;
  }
  if (count > MOST_DISJUNCTS || test.expression->kind != EXPRESSION_IN || test.negated)
    return add_disjunct(arena, query, test, out);
  for (size_t i = 1; i < count; ++i) {
    expression *equality = make(arena, EXPRESSION_BUILTIN, arguments[0], arguments[i]);
    if (!equality) return SHACL_NO_MEMORY;
    equality->builtin = builtin_find(span_of("="));
    TRY(add_disjunct(arena, query, (literal){equality}, out));
  }
  return SHACL_OK;
}

static bool reads_as_equality(literal test) {
  const operator_reading *reading = read_operator(without_nots(test));
  return reading && reading->is_equality;
}

shacl_status condition_analyse(arena *arena, const query *query, condition *analysed) {
  const expression *filter = analysed->expression;
  TRY(slot_set_new(arena, query, &analysed->uses));
  analysed->pure = expression_uses(query, filter, analysed->uses);
  if (!analysed->pure) return SHACL_OK;
  analysed->is_equality = filter->kind == EXPRESSION_BUILTIN && reads_as_equality((literal){filter});
  analysed->is_difference = reads_as_equality((literal){filter, true});
  TRY(add_disjuncts(arena, query, (literal){filter}, analysed));
  bool serves_joins = analysed->cases.count <= MOST_DISJUNCTS;
  for (size_t i = 0; i < analysed->cases.count; ++i)
    serves_joins &= analysed->cases.items[i].comparisons.count > 0;
  if (!serves_joins) analysed->cases.count = 0;
  return SHACL_OK;
}
