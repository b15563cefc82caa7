#include "sparql/algebra/scope.h"
#include "sparql/functions/builtin.h"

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

static bool reads_as_equality(literal test) {
  const operator_reading *reading = read_operator(without_nots(test));
  return reading && reading->is_equality;
}

typedef struct {
  arena *arena;
  const query *query;
  bool has_comparison, has_too_many;
} expansion;

static shacl_status describe(const expansion *expansion, condition *out) {
  const expression *test = out->expression;
  TRY(slot_set_new(expansion->arena, expansion->query, &out->uses));
  out->pure = expression_uses(expansion->query, test, out->uses);
  out->is_equality = out->pure && test->kind == EXPRESSION_BUILTIN && reads_as_equality((literal){test});
  out->is_difference = reads_as_equality((literal){test, true});
  return SHACL_OK;
}

static shacl_status read_comparison(expansion *expansion, literal test, condition *out) {
  const operator_reading *reading = read_operator(test);
  if (!reading) return SHACL_OK;
  comparison *read = ARENA_NEW(expansion->arena, comparison);
  if (!read) return SHACL_NO_MEMORY;
  *read = (comparison){reading->is_equality, reading->is_strict};
  for (size_t i = 0; i < 2; ++i) {
    read->sides[i] = test.expression->arguments.items[i ^ reading->is_mirrored];
    TRY(slot_set_new(expansion->arena, expansion->query, &read->uses[i]));
    expression_uses(expansion->query, read->sides[i], read->uses[i]);
  }
  out->comparison = read;
  expansion->has_comparison = true;
  return SHACL_OK;
}

/* `out` gets one case, of this one literal. */
static shacl_status add_literal(expansion *expansion, literal test, condition *out) {
  arena *arena = expansion->arena;
  condition *added = ARENA_NEW(arena, condition);
  if (!added) return SHACL_NO_MEMORY;
  added->expression = test.negated ? make(arena, EXPRESSION_NOT, test.expression, NULL) : test.expression;
  if (!added->expression) return SHACL_NO_MEMORY;
  TRY(describe(expansion, added));
  TRY(read_comparison(expansion, test, added));
  conjunction alone = {added->expression};
  TRY(ARENA_PUSH(arena, &alone.literals, added));
  return ARENA_PUSH(arena, &out->cases, alone);
}

/* Gives `out` a case for each pair of a case of `left` and one of `right`. */
static shacl_status multiply(arena *arena, const condition *left, const condition *right, condition *out) {
  for (size_t i = 0; i < left->cases.count * right->cases.count; ++i) {
    const conjunction *pair[] = {&left->cases.items[i / right->cases.count],
                                 &right->cases.items[i % right->cases.count]};
    conjunction both = {make(arena, EXPRESSION_AND, pair[0]->test, pair[1]->test)};
    if (!both.test) return SHACL_NO_MEMORY;
    for (size_t side = 0; side < 2; ++side) {
      for (size_t k = 0; k < pair[side]->literals.count; ++k)
        TRY(ARENA_PUSH(arena, &both.literals, pair[side]->literals.items[k]));
    }
    TRY(ARENA_PUSH(arena, &out->cases, both));
  }
  return SHACL_OK;
}

static shacl_status add_cases(expansion *expansion, literal test, condition *out);

static shacl_status add_cases_of_and(expansion *expansion, literal test, condition *out) {
  const size_t count = test.expression->arguments.count;
  expression *const *arguments = test.expression->arguments.items;
  condition so_far = {0};
  TRY(add_cases(expansion, (literal){arguments[0], test.negated}, &so_far));
  for (size_t i = 1; i < count && !expansion->has_too_many; ++i) {
    const condition left = so_far;
    condition right = {0};
    so_far = (condition){0};
    TRY(add_cases(expansion, (literal){arguments[i], test.negated}, &right));
    expansion->has_too_many |= left.cases.count * right.cases.count > MOST_CASES;
    if (!expansion->has_too_many)
      TRY(multiply(expansion->arena, &left, &right, i + 1 < count ? &so_far : out));
  }
  return SHACL_OK;
}

static shacl_status add_cases_of_in(expansion *expansion, const expression *in, condition *out) {
  for (size_t i = 1; i < in->arguments.count; ++i) {
    expression *equality =
        make(expansion->arena, EXPRESSION_BUILTIN, in->arguments.items[0], in->arguments.items[i]);
    if (!equality) return SHACL_NO_MEMORY;
    equality->builtin = builtin_find(span_of("="));
    TRY(add_literal(expansion, (literal){equality}, out));
  }
  return SHACL_OK;
}

/* Appends the disjunctive normal form. A long list stays one literal. */
static shacl_status add_cases(expansion *expansion, literal test, condition *out) {
  test = without_nots(test);
  const expression_kind kind = test.expression->kind;
  const size_t count = test.expression->arguments.count;
  const bool is_short = count > 1 && count <= MOST_CASES;
  if (is_short && kind == (test.negated ? EXPRESSION_AND : EXPRESSION_OR)) {
    for (size_t i = 0; i < count && !expansion->has_too_many; ++i)
      TRY(add_cases(expansion, (literal){test.expression->arguments.items[i], test.negated}, out));
  } else if (is_short && kind == (test.negated ? EXPRESSION_OR : EXPRESSION_AND)) {
    TRY(add_cases_of_and(expansion, test, out));
  } else {
    TRY(is_short && kind == EXPRESSION_IN && !test.negated ? add_cases_of_in(expansion, test.expression, out)
                                                           : add_literal(expansion, test, out));
  }
  expansion->has_too_many |= out->cases.count > MOST_CASES;
  return SHACL_OK;
}

shacl_status condition_analyse(arena *arena, const query *query, condition *analysed) {
  expansion expansion = {arena, query};
  TRY(describe(&expansion, analysed));
  if (analysed->pure) TRY(add_cases(&expansion, (literal){analysed->expression}, analysed));
  if (expansion.has_too_many || !expansion.has_comparison) analysed->cases.count = 0;
  return SHACL_OK;
}
