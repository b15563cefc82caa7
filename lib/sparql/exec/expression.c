/* Expressions. `evaluate` pushes exactly one value; `decide` gives a truth value and pushes none. */
#include "sparql/exec/evaluator_state.h"

enum { FIRST_STACK = 16 };

shacl_status evaluator_new(task *task, dictionary *terms, int64_t now, evaluator **out) {
  evaluator *made = *out = heap_alloc(task->heap, 1, sizeof *made);
  if (!made) return SHACL_NO_MEMORY;
  memset(made, 0, offsetof(evaluator, cached));
  made->call.task = task;
  made->call.terms = terms;
  made->call.now = now;
  made->call.scratch.heap = task->heap;
  made->call.buffer.heap = task->heap;
  made->call.naming.heap = task->heap;
  return SHACL_OK;
}

void evaluator_free(evaluator *evaluator) {
  if (!evaluator) return;
  builtin_call *call = &evaluator->call;
  arena_free(&call->scratch);
  text_free(&call->buffer);
  regex_cache_free(call->regexes);
  regex_matcher_free(&call->matcher);
  id_map_free(&call->blanks);
  naming_end(&call->naming);
  VEC_FREE(&evaluator->stack);
  in_lists_free(&evaluator->in_lists);
  heap_free(evaluator);
}

void evaluator_set_regex_options(evaluator *evaluator, regex_options options) {
  evaluator->call.regex_options = options;
}

naming *evaluator_naming(evaluator *evaluator) {
  return &evaluator->call.naming;
}

/* For a part that may draw. The body of a function goes on drawing for the row that called it. */
static void enter_naming(builtin_call *call, const expression *expression, const solution *solution) {
  if (call->naming.query && call->naming.query == expression->query)
    naming_enter_expression(&call->naming, call->terms, solution->row, solution->serial);
}

static shacl_status make_room(evaluator *evaluator) {
  if (evaluator->stack.count < evaluator->stack.capacity) return SHACL_OK;
  return VEC_RESERVE(evaluator->call.task->heap, &evaluator->stack, evaluator->stack.count + FIRST_STACK);
}

static term_value *top(evaluator *evaluator) {
  return &evaluator->stack.items[evaluator->stack.count - 1];
}

static shacl_status push_term(evaluator *evaluator, term id) {
  TRY(make_room(evaluator));
  evaluator_read(evaluator, id, &evaluator->stack.items[evaluator->stack.count++]);
  return SHACL_OK;
}

static shacl_status push_verdict(evaluator *evaluator, verdict known) {
  TRY(make_room(evaluator));
  evaluator->stack.items[evaluator->stack.count++] =
      (term_value){known == VERDICT_ERROR ? VALUE_NONE : VALUE_BOOLEAN, .tag = XSD_BOOLEAN,
                   .truth = known == VERDICT_TRUE};
  return SHACL_OK;
}

static shacl_status pop_term(evaluator *evaluator, term *out) {
  term_value *value = &evaluator->stack.items[--evaluator->stack.count];
  if (value->kind != VALUE_BOOLEAN || value->text.bytes) return value_intern(&evaluator->call, value, out);
  term *known = &evaluator->booleans[value->truth];
  if (*known == NO_TERM) TRY(value_intern(&evaluator->call, value, known));
  *out = *known;
  return SHACL_OK;
}

static bool follows_1_2(const expression *expression) {
  return expression->query && expression->query->is_1_2;
}

static shacl_status evaluate(evaluator *evaluator, const expression *expression, const solution *solution);
static shacl_status decide(evaluator *evaluator, const expression *expression, const solution *solution,
                           verdict *out);

static shacl_status evaluate_builtin(evaluator *evaluator, const expression *expression,
                                     const solution *solution) {
  const builtin *builtin = expression->builtin;
  const size_t base = evaluator->stack.count;
  TRY(make_room(evaluator));
  for (size_t i = 0; i < expression->arguments.count; ++i) {
    TRY(evaluate(evaluator, expression->arguments.items[i], solution));
    const unsigned takes = builtin->takes[i < 2 ? i : 2];
    if ((takes >> top(evaluator)->kind & 1) == 0) {
      if (takes >> value_family(top(evaluator)) & 1)
        return fail_out_of_range(evaluator->call.task, top(evaluator), NULL);
      evaluator->stack.count = base + 1;
      top(evaluator)->kind = VALUE_NONE;
      return SHACL_OK;
    }
  }
  builtin_call *call = &evaluator->call;
  call->variant = builtin->variant;
  call->arguments = evaluator->stack.items + base;
  call->count = expression->arguments.count;
  call->result.kind = VALUE_NONE;
  call->serial = solution->serial;
  call->is_1_2 = follows_1_2(expression);
  if (builtin->call == fn_iri)
    call->base = expression->slot == NO_SLOT ? NO_TERM : solution->row[expression->slot];
  if (UNLIKELY(!builtin->pure)) enter_naming(call, expression, solution);
  TRY(builtin->call(call));
  call->arguments[0] = call->result;
  evaluator->stack.count = base + 1;
  return SHACL_OK;
}

static shacl_status evaluate_to_term(evaluator *evaluator, const expression *expression,
                                     const solution *solution, term *out) {
  if (expression->kind == EXPRESSION_SLOT) {
    *out = solution->row[expression->slot];
    return SHACL_OK;
  }
  TRY(evaluate(evaluator, expression, solution));
  return pop_term(evaluator, out);
}

static shacl_status evaluate_function(evaluator *evaluator, const expression *expression,
                                      const solution *solution) {
  term result = NO_TERM;
  if (expression->function) {
    const size_t count = expression->arguments.count;
    term *arguments = arena_alloc(&evaluator->call.scratch, count, sizeof *arguments);
    if (!arguments) return SHACL_NO_MEMORY;
    for (size_t i = 0; i < count; ++i)
      TRY(evaluate_to_term(evaluator, expression->arguments.items[i], solution, &arguments[i]));
    if (expression->function->impure) enter_naming(&evaluator->call, expression, solution);
    TRY(solution->call(solution->call_context, expression->function, arguments, count, &result));
  }
  return push_term(evaluator, result);
}

static shacl_status evaluate_coalesce(evaluator *evaluator, const expression *expression,
                                      const solution *solution) {
  for (size_t i = 0; i < expression->arguments.count; ++i) {
    TRY(evaluate(evaluator, expression->arguments.items[i], solution));
    if (top(evaluator)->kind != VALUE_NONE) return SHACL_OK;
    --evaluator->stack.count;
  }
  return push_term(evaluator, NO_TERM);
}

static shacl_status evaluate(evaluator *evaluator, const expression *expression, const solution *solution) {
  verdict known = VERDICT_ERROR;
  switch (expression->kind) {
  case EXPRESSION_SLOT: return push_term(evaluator, solution->row[expression->slot]);
  case EXPRESSION_BUILTIN: return evaluate_builtin(evaluator, expression, solution);
  case EXPRESSION_FUNCTION: return evaluate_function(evaluator, expression, solution);
  case EXPRESSION_COALESCE: return evaluate_coalesce(evaluator, expression, solution);
  case EXPRESSION_IF:
    TRY(decide(evaluator, expression->arguments.items[0], solution, &known));
    if (known == VERDICT_ERROR) return push_term(evaluator, NO_TERM);
    return evaluate(evaluator, expression->arguments.items[known == VERDICT_TRUE ? 1 : 2], solution);
  default: TRY(decide(evaluator, expression, solution, &known)); return push_verdict(evaluator, known);
  }
}

/* One argument with the deciding value settles || or &&, whatever errors the others give. */
static shacl_status decide_connective(evaluator *evaluator, const expression *expression,
                                      const solution *solution, verdict *out) {
  const verdict deciding = verdict_of(expression->kind == EXPRESSION_OR);
  bool failed = false;
  for (size_t i = 0; i < expression->arguments.count; ++i) {
    TRY(decide(evaluator, expression->arguments.items[i], solution, out));
    if (*out == deciding) return SHACL_OK;
    failed = failed || *out == VERDICT_ERROR;
  }
  *out = failed ? VERDICT_ERROR : verdict_negated(deciding);
  return SHACL_OK;
}

static bool is_node(const term_value *value) {
  return (value->kind == VALUE_IRI || value->kind == VALUE_BLANK) && value->id != NO_TERM;
}

/* Compares the two values at the top, and pops the second. It is kept out of line as compare_terms is. */
__attribute__((noinline)) static shacl_status equals_member(evaluator *evaluator, const expression *in,
                                                            verdict *out) {
  term_value *member = &evaluator->stack.items[--evaluator->stack.count];
  term_value wanted = *top(evaluator);
  if (follows_1_2(in)) values_unwrap_triple_terms(evaluator->call.terms, &wanted, member);
  *out = values_equal(&wanted, member);
  return *out == VERDICT_UNKNOWN ? fail_out_of_range(evaluator->call.task, &wanted, member) : SHACL_OK;
}

static shacl_status decide_in(evaluator *evaluator, const expression *expression, const solution *solution,
                              verdict *out) {
  TRY(evaluate(evaluator, expression->arguments.items[0], solution));
  const term node = is_node(top(evaluator)) ? top(evaluator)->id : NO_TERM;
  bool settled = false;
  bool found = false;
  if (expression->has_long_list)
    TRY(in_list_has(evaluator, expression, solution->row, top(evaluator), &settled, &found));
  *out = verdict_of(found);
  for (size_t i = 1; !settled && i < expression->arguments.count && *out != VERDICT_TRUE; ++i) {
    const struct expression *candidate = expression->arguments.items[i];
    verdict equal = VERDICT_ERROR;
    if (node == NO_TERM || candidate->kind != EXPRESSION_SLOT) {
      TRY(evaluate(evaluator, candidate, solution));
      TRY(equals_member(evaluator, expression, &equal));
    } else if (solution->row[candidate->slot] != NO_TERM) {
      equal = verdict_of(solution->row[candidate->slot] == node);
    }
    if (equal != VERDICT_FALSE) *out = equal;
  }
  --evaluator->stack.count;
  return SHACL_OK;
}

/* Kept out of line, so that its two values are not part of every frame of the recursion. */
__attribute__((noinline)) static verdict compare_terms(evaluator *evaluator, term left, int wanted,
                                                       term right) {
  if (left == NO_TERM || right == NO_TERM) return VERDICT_ERROR;
  if (wanted == ORDER_EQUAL || wanted == ORDER_NONE) {
    if (term_kind_of(evaluator->call.terms, left) == TERM_TRIPLE) return VERDICT_UNKNOWN;
    const term left_tag = term_tag(evaluator->call.terms, left);
    const term right_tag = left_tag == NO_TERM ? NO_TERM : term_tag(evaluator->call.terms, right);
    /* Nodes and plain strings are equal only to themselves. */
    if (right_tag == NO_TERM || (left_tag == XSD_STRING && right_tag == XSD_STRING))
      return verdict_of((left == right) == (wanted == ORDER_EQUAL));
  }
  term_value values[2];
  evaluator_read(evaluator, left, &values[0]);
  evaluator_read(evaluator, right, &values[1]);
  return values_satisfy(&values[0], wanted, &values[1]);
}

static bool compares_two_slots(const expression *expression) {
  return expression->builtin->call == fn_compare && expression->arguments.items[0]->kind == EXPRESSION_SLOT &&
         expression->arguments.items[1]->kind == EXPRESSION_SLOT;
}

static shacl_status decide(evaluator *evaluator, const expression *expression, const solution *solution,
                           verdict *out) {
  struct expression *const *arguments = expression->arguments.items;
  switch (expression->kind) {
  case EXPRESSION_OR:
  case EXPRESSION_AND: return decide_connective(evaluator, expression, solution, out);
  case EXPRESSION_IN: return decide_in(evaluator, expression, solution, out);
  case EXPRESSION_BOUND: *out = verdict_of(solution->row[expression->slot] != NO_TERM); return SHACL_OK;
  case EXPRESSION_NOT:
    TRY(decide(evaluator, arguments[0], solution, out));
    *out = verdict_negated(*out);
    return SHACL_OK;
  case EXPRESSION_EXISTS: {
    bool found = false;
    TRY(solution->exists(solution->exists_context, expression, &found));
    *out = verdict_of(found);
    return SHACL_OK;
  }
  case EXPRESSION_BUILTIN:
    if (!compares_two_slots(expression)) break;
    *out = compare_terms(evaluator, solution->row[arguments[0]->slot], expression->builtin->variant,
                         solution->row[arguments[1]->slot]);
    if (*out == VERDICT_UNKNOWN) break; /* the general way settles or reports it */
    return SHACL_OK;
  default: break;
  }
  TRY(evaluate(evaluator, expression, solution));
  const term_value *value = &evaluator->stack.items[--evaluator->stack.count];
  const bool has_one_only_in_1_1 = value->kind == VALUE_LANG_STRING || value->kind == VALUE_ILL_FORMED;
  *out = has_one_only_in_1_1 && follows_1_2(expression) ? VERDICT_ERROR : effective_boolean_value(value);
  return SHACL_OK;
}

static shacl_status restore(evaluator *evaluator, size_t depth, arena_mark mark, shacl_status status) {
  evaluator->stack.count = depth;
  if (evaluator->call.scratch.next != mark.next) arena_rewind(&evaluator->call.scratch, mark);
  return status;
}

shacl_status evaluator_test(evaluator *evaluator, const expression *expression, const solution *solution,
                            bool *holds) {
  const size_t depth = evaluator->stack.count;
  const arena_mark mark = arena_save(&evaluator->call.scratch);
  verdict known = VERDICT_ERROR;
  const shacl_status status = decide(evaluator, expression, solution, &known);
  *holds = known == VERDICT_TRUE;
  return restore(evaluator, depth, mark, status);
}

shacl_status evaluator_evaluate(evaluator *evaluator, const expression *expression, const solution *solution,
                                term *out) {
  const size_t depth = evaluator->stack.count;
  const arena_mark mark = arena_save(&evaluator->call.scratch);
  return restore(evaluator, depth, mark, evaluate_to_term(evaluator, expression, solution, out));
}
