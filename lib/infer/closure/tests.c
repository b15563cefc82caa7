#include "infer/closure/tests.h"

shacl_status closure_tests_start(fixpoint *fixpoint, const rule_state *state, const id_set *focus,
                                 closure_tests *out) {
  const closure_form *form = state->form;
  const query *query = state->rule->query->query;
  heap *heap = fixpoint->task->heap;
  *out = (closure_tests){fixpoint, form, form->role_of_this == CLOSURE_ROLES ? NULL : focus,
                         .row = heap_alloc(heap, query->slots.count, sizeof(term)),
                         .verdicts = heap_zeroed(heap, form->tests.count + 1, sizeof(id_map))};
  if (!out->row || !out->verdicts) return SHACL_NO_MEMORY;
  term arguments[MOST_RULE_ARGUMENTS] = {0};
  run_rule_arguments(fixpoint->run, state->rule, arguments);
  if (focus) arguments[ARGUMENT_THIS] = focus->items[0]; /* without a role, any will do */
  for (size_t i = 0; i < query->slots.count; ++i)
    out->row[i] = fixpoint->run->map[query->slots.items[i].constant];
  for (size_t i = 0; i < query->prebound.count; ++i) out->row[query->prebound.items[i]] = arguments[i];
  out->role_of_focus = out->focus ? form->role_of_this : CLOSURE_ROLES;
  for (size_t i = 0; i < form->tests.count; ++i) {
    out->is_tested[form->tests.items[i].role] = true;
    if (form->tests.items[i].is_costly && !out->execution)
      TRY(execution_new(fixpoint->session, query, &out->execution));
  }
  return SHACL_OK;
}

void closure_tests_free(closure_tests *tests) {
  for (size_t i = 0; tests->verdicts && i < tests->form->tests.count; ++i) id_map_free(&tests->verdicts[i]);
  for (size_t i = 0; i < CLOSURE_ROLES; ++i) id_set_free(&tests->renewed[i]);
  execution_free(tests->execution);
  heap_free(tests->verdicts);
  heap_free(tests->row);
}

static triple pattern_of(const closure_tests *tests, const closure_test *test) {
  const term *row = tests->row;
  return (triple){row[test->triple.subject], row[test->triple.predicate], row[test->triple.object]};
}

static shacl_status list_new_matches(closure_tests *tests, const closure_test *test) {
  const slot tested = tests->form->slots[test->role];
  tests->row[tested] = NO_TERM;
  triple_cursor cursor;
  TRY(graph_match_in(tests->fixpoint->graph, pattern_of(tests, test), (window){tests->seen, UINT32_MAX},
                     &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    const term node = tested == test->triple.subject  ? found.subject
                      : tested == test->triple.object ? found.object
                                                      : found.predicate;
    TRY(id_set_add(tests->fixpoint->task->heap, &tests->renewed[test->role], node));
  }
  return SHACL_OK;
}

shacl_status closure_tests_update(closure_tests *tests) {
  const closure_form *form = tests->form;
  const bool has_run = tests->seen != 0;
  for (size_t i = 0; i < CLOSURE_ROLES; ++i) id_set_clear(&tests->renewed[i]);
  for (size_t i = tests->focus_seen; has_run && tests->focus && i < tests->focus->count; ++i)
    TRY(id_set_add(tests->fixpoint->task->heap, &tests->renewed[form->role_of_this], tests->focus->items[i]));
  for (size_t i = 0; has_run && i < form->tests.count; ++i) {
    const closure_test *test = &form->tests.items[i];
    if (!test->filter && test->role != ROLE_PREDICATE) TRY(list_new_matches(tests, test));
  }
  tests->focus_seen = tests->focus ? tests->focus->count : 0;
  /* The batch in hand will gain the rule's own triples. */
  tests->seen = tests->fixpoint->graph->now - 1;
  return SHACL_OK;
}

static shacl_status run_costly(closure_tests *tests, size_t number, term node, bool *passes) {
  const uint32_t known = id_map_get(&tests->verdicts[number], node);
  *passes = known == 1;
  if (known != NOT_FOUND) return SHACL_OK;
  TRY(execution_evaluate(tests->execution, tests->form->tests.items[number].filter, tests->row, NULL,
                         passes));
  return id_map_put(tests->fixpoint->task->heap, &tests->verdicts[number], node, *passes);
}

shacl_status closure_tests_match(closure_tests *tests, closure_role role, bool *passes) {
  const closure_form *form = tests->form;
  *passes = true;
  for (size_t i = 0; *passes && i < form->tests.count; ++i) {
    const closure_test *test = &form->tests.items[i];
    if (test->role != role) continue;
    if (test->is_costly) {
      TRY(run_costly(tests, i, tests->row[form->slots[role]], passes));
    } else if (test->filter) {
      TRY(evaluator_test(tests->fixpoint->session->evaluator, test->filter, &(solution){.row = tests->row},
                         passes));
    } else {
      const triple wanted = pattern_of(tests, test);
      TRY(graph_has(tests->fixpoint->graph, wanted.subject, wanted.predicate, wanted.object, passes));
    }
  }
  return SHACL_OK;
}
