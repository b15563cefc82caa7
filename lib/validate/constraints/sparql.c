/* Constraints that run a query: sh:sparql, custom components and sh:expression. */
#include "rdf/spell.h"
#include "sparql/algebra/scope.h"
#include "validate/checker_state.h"

typedef struct {
  checker *checker;
  visit visit;
  const constraint *constraint;
  term *arguments;
  bool stopped; /* a query's run swallows STATUS_STOP */
} probe;

static bool is_true(const dictionary *terms, term id) {
  if (term_tag(terms, id) != XSD_BOOLEAN) return false;
  term_value value;
  value_of_term(terms, id, &value);
  return value.kind == VALUE_BOOLEAN && value.truth;
}

static term value_in(const term *row, slot position) {
  return position == NO_SLOT ? NO_TERM : row[position];
}

/* Without a row, only the pre-bound variables have values. */
static shacl_status add_fault(probe *probe, finding fault, const term *row) {
  findings *out = probe->visit.out;
  heap *heap = probe->checker->heap;
  const validator *validator = probe->constraint->validator;
  const size_t known = out ? out->list.count : 0;
  fault.constraint = probe->constraint;
  fault.first_binding = out ? out->bindings.count : 0;
  const shacl_status status = visit_fault(probe->checker, &probe->visit, fault);
  probe->stopped = status == STATUS_STOP;
  if (!out || out->list.count == known) return status;
  for (size_t i = 0; i < validator->query->query->prebound.count; ++i)
    TRY(VEC_PUSH(heap, &out->bindings, probe->arguments[i]));
  for (size_t i = 0; i < validator->reported.count; ++i)
    TRY(VEC_PUSH(heap, &out->bindings, row ? row[validator->reported.items[i]] : NO_TERM));
  return status;
}

static shacl_status fail_as_told(const probe *probe) {
  const run *run = probe->checker->run;
  text message = {.heap = probe->checker->heap};
  text_add(&message, "a SPARQL constraint of ");
  shapes_spell_node(&message, run->shapes, probe->visit.shape->node);
  text_add(&message, " reports a failure (?failure is true) for the focus node ");
  spell_term(&message, probe->checker->terms, &run->store->prefixes, probe->visit.focus);
  shacl_status status = text_status(&message);
  if (status == SHACL_OK) {
    status =
        task_fail_at(probe->checker->task, SHACL_BAD_SHAPES,
                     shapes_place_of(run->shapes, probe->visit.shape->node), "%s", text_string(&message));
  }
  text_free(&message);
  return status;
}

/* SHACL, section 5.3.2. */
static shacl_status take_solution(void *context, const term *row) {
  probe *probe = context;
  const dictionary *terms = probe->checker->terms;
  const validator *validator = probe->constraint->validator;
  if (is_true(terms, value_in(row, validator->failure))) return fail_as_told(probe);
  finding fault = {.value = value_in(row, validator->value),
                   .path = value_in(row, validator->path),
                   .other = value_in(row, validator->message)};
  if (!fault.value && !probe->visit.shape->path) fault.value = probe->visit.focus;
  if (term_kind_of(terms, fault.path) != TERM_IRI) fault.path = NO_TERM;
  return add_fault(probe, fault, row);
}

static shacl_status take_solution_of_any_focus(void *context, const term *row) {
  probe *probe = context;
  const slot this = probe->constraint->validator->query->query->prebound.items[ARGUMENT_THIS];
  probe->visit.focus = probe->arguments[ARGUMENT_THIS] = row[this];
  return take_solution(probe, row);
}

typedef struct {
  const dictionary *terms;
  slot result; /* NO_SLOT: any solution will do */
  bool only_once;
  bool holds;
  term culprit;
} answer;

static shacl_status take_answer(void *context, const term *row) {
  answer *answer = context;
  if (answer->result == NO_SLOT) {
    answer->holds = true;
    return STATUS_STOP;
  }
  if (!row[answer->result]) return SHACL_OK;
  answer->holds = is_true(answer->terms, row[answer->result]) && !(answer->only_once && answer->holds);
  if (!answer->holds) answer->culprit = row[answer->result];
  return answer->holds ? SHACL_OK : STATUS_STOP;
}

/* An ASK validator must find a solution for each value, and an expression must give true and nothing else. */
static shacl_status check_each_value(probe *probe) {
  const shape_query *query = probe->constraint->validator->query;
  const bool is_expression = probe->constraint->kind == CONSTRAINT_EXPRESSION;
  const bool has_value = !is_expression || expression_has_value(query);
  const size_t place = !has_value ? ARGUMENT_THIS : query->query->prebound.count - 1;
  for (uint32_t i = 0; i < probe->visit.value_count; ++i) {
    const term value = probe->arguments[place] = probe->visit.values[i];
    answer answer = {probe->checker->terms, is_expression ? query->result : NO_SLOT, has_value};
    TRY(checker_run_query(probe->checker, query, probe->arguments, take_answer, &answer));
    if (!answer.holds) TRY(add_fault(probe, (finding){.value = value, .other = answer.culprit}, NULL));
  }
  return SHACL_OK;
}

shacl_status check_by_query(checker *checker, const visit *visit, const constraint *constraint) {
  const validator *validator = constraint->validator;
  const arena_mark mark = arena_save(&checker->scratch);
  probe probe = {checker, *visit, constraint,
                 checker_arguments(checker, validator->query, validator->arguments)};
  if (!probe.arguments) return SHACL_NO_MEMORY;
  probe.arguments[ARGUMENT_THIS] = visit->focus;
  const shacl_status status =
      constraint_selects_faults(constraint)
          ? checker_run_query(checker, validator->query, probe.arguments, take_solution, &probe)
          : check_each_value(&probe);
  checker_rewind(checker, mark);
  return status == SHACL_OK && probe.stopped ? STATUS_STOP : status;
}

bool constraint_runs_at_once(const constraint *constraint) {
  if (!constraint_selects_faults(constraint)) return false;
  const query *query = constraint->validator->query->query;
  const selection *selection = query->selection;
  if (!selection_is_per_solution(selection)) return false;
  /* DISTINCT and ORDER BY keep only what is selected, which must then tell the focus nodes apart. */
  bool keeps_focus = !selection->distinct && selection->order.count == 0;
  for (size_t i = 0; i < selection->projection.count; ++i)
    keeps_focus |= selection->projection.items[i] == query->prebound.items[ARGUMENT_THIS];
  return keeps_focus;
}

static shacl_status plan_search(const probe *probe, const id_set *focus_nodes) {
  shared_search *search = &probe->checker->search;
  if (search->constraint == probe->constraint && search->version.focus.nodes == focus_nodes) return SHACL_OK;
  execution_free(search->execution);
  *search = (shared_search){probe->constraint, {.focus = {focus_nodes, 0, (uint32_t)focus_nodes->count}}};
  session *session = NULL;
  TRY(checker_session(probe->checker, &session));
  TRY(execution_new(session, probe->constraint->validator->query->query, &search->execution));
  return execution_plan_version(search->execution, probe->arguments, &search->version, &search->pieces);
}

shacl_status check_all_at_once(checker *checker, const visit *visit, const constraint *constraint,
                               const id_set *focus_nodes, uint32_t share, uint32_t shares) {
  const validator *validator = constraint->validator;
  const arena_mark mark = arena_save(&checker->scratch);
  probe probe = {checker, *visit, constraint,
                 checker_arguments(checker, validator->query, validator->arguments)};
  if (!probe.arguments) return SHACL_NO_MEMORY;
  TRY(plan_search(&probe, focus_nodes));
  const uint64_t pieces = checker->search.pieces;
  TRY(execution_run_pieces(checker->search.execution, (uint32_t)(pieces * share / shares),
                           (uint32_t)(pieces * (share + 1) / shares), take_solution_of_any_focus, &probe));
  checker_rewind(checker, mark);
  return SHACL_OK;
}
