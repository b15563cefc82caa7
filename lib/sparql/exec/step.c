/* Runs the steps of a plan. */
#include "sparql/exec/join/side_table.h"
#include "sparql/exec/lateral.h"
#include "sparql/exec/path_search.h"
#include "sparql/exec/slow_join.h"
#include "sparql/exec/triple_term_step.h"
#include "sparql/match/matcher.h"

shacl_status yield_stop(void *context) {
  (void)context;
  return STATUS_STOP;
}

shacl_status chain_has_solution(step *chain, bool *found) {
  const shacl_status status = step_run(chain);
  *found = status == STATUS_STOP;
  return stop_is_ok(status);
}

static bool fits_row(const exists_plan *plan, const term *row) {
  for (size_t i = 0; i < plan->variables.count; ++i) {
    if ((plan->last_terms[i] == NO_TERM) != (row[plan->variables.items[i]] == NO_TERM)) return false;
  }
  return true;
}

static shacl_status plan_exists(step *owner, const expression *exists, exists_plan **out) {
  execution *execution = owner->execution;
  arena *arena = &execution->arena;
  exists_plan *plan = *out = ARENA_NEW(arena, exists_plan);
  if (!plan) return SHACL_NO_MEMORY;
  plan->exists = exists;
  TRY(slot_set_list(arena, exists->pattern->scope->mentioned, &plan->variables));
  plan->last_terms = arena_alloc(arena, plan->variables.count + 1, sizeof(term));
  plan->costly_answers.width = plan->variables.count + 1;
  if (!plan->last_terms) return SHACL_NO_MEMORY;
  slot_set substituted;
  TRY(slot_set_new(arena, execution->query, &substituted));
  for (size_t i = 0; i < plan->variables.count; ++i) {
    plan->last_terms[i] = execution->row[plan->variables.items[i]];
    if (plan->last_terms[i] != NO_TERM) slot_set_add(substituted, plan->variables.items[i]);
  }
  chain chain;
  TRY(chain_start_fixed(execution, substituted, execution->graph, &plan->chain, &chain));
  TRY(demand_first_only(execution, &chain.demand));
  TRY(plan_group(&chain, exists->pattern, PLAN_WHOLE));
  TRY(chain_yield(&chain, yield_stop, NULL));
  return ARENA_PUSH(arena, &owner->exists_plans, plan);
}

/* Many rows may ask about one hub. */
static shacl_status answer_exists(const execution *execution, exists_plan *plan) {
  const session *session = execution->session;
  const bool may_keep =
      plan->exists->pattern->scope->pure && execution->graph == session->dataset.default_graph;
  term *answer = &plan->last_terms[plan->variables.count];
  for (*answer = 0; may_keep && plan->costly_answers.count > 0 && *answer < 2; ++*answer) {
    plan->last_found = *answer;
    if (row_set_position(&plan->costly_answers, plan->last_terms) != NOT_FOUND) return SHACL_OK;
  }
  const uint64_t before = task_steps(session->task);
  TRY(chain_has_solution(plan->chain, &plan->last_found));
  *answer = plan->last_found;
  if (!may_keep || task_steps(session->task) - before <= session->few_steps) return SHACL_OK;
  return row_set_insert(execution->arena.heap, &plan->costly_answers, plan->last_terms, NULL);
}

static shacl_status run_exists(void *context, const expression *exists, bool *found) {
  step *owner = context;
  const execution *execution = owner->execution;
  exists_plan *plan = NULL;
  for (size_t i = 0; !plan && i < owner->exists_plans.count; ++i) {
    exists_plan *candidate = owner->exists_plans.items[i];
    if (candidate->exists == exists && fits_row(candidate, execution->row)) plan = candidate;
  }
  if (!plan) TRY(plan_exists(owner, exists, &plan));

  bool same_question = plan->last_graph == execution->graph && exists->pattern->scope->pure;
  for (size_t i = 0; i < plan->variables.count; ++i) {
    same_question &= plan->last_terms[i] == execution->row[plan->variables.items[i]];
    plan->last_terms[i] = execution->row[plan->variables.items[i]];
  }
  plan->last_graph = NULL; /* a failure may be caught, and the question asked again */
  if (!same_question) TRY(answer_exists(execution, plan));
  plan->last_graph = execution->graph;
  *found = plan->last_found;
  return SHACL_OK;
}

/* The row as the expressions of `step` see it. */
static solution step_solution(step *step) {
  const execution *execution = step->execution;
  const session *session = execution->session;
  return (solution){execution->row, session->solutions, run_exists,
                    step,           session->call,      session->call_context};
}

shacl_status step_evaluate(step *step, const expression *expression, term *out) {
  const solution solution = step_solution(step);
  return evaluator_evaluate(step->execution->session->evaluator, expression, &solution, out);
}

shacl_status step_test(step *step, const expression *expression, bool *holds) {
  const solution solution = step_solution(step);
  return evaluator_test(step->execution->session->evaluator, expression, &solution, holds);
}

static shacl_status note_if_slow(const step *join, shacl_status status) {
  if (UNLIKELY(status == SHACL_LIMIT)) slow_join_consider(join);
  return status;
}

static shacl_status run_next(void *context) {
  const step *current = context;
  ++current->execution->session->solutions;
  return step_run(current->next);
}

static shacl_status run_match(step *match) {
  const execution *execution = match->execution;
  matcher *matcher = execution->session->matcher;
  const match_request request = {execution->session->task,
                                 execution->graph,
                                 match->atoms.items,
                                 match->atoms.count,
                                 execution->row,
                                 run_next,
                                 match};
  return note_if_slow(match, matcher->match(matcher, &request));
}

static shacl_status run_bind(step *bind) {
  term value = NO_TERM;
  TRY(step_evaluate(bind, bind->expression, &value));
  term *target = &bind->execution->row[bind->slot];
  if (*target != NO_TERM) return value == NO_TERM || value == *target ? step_run(bind->next) : SHACL_OK;
  *target = value;
  const shacl_status status = step_run(bind->next);
  *target = NO_TERM;
  return status;
}

static shacl_status run_union(const step *owner) {
  session *session = owner->execution->session;
  for (size_t i = 0; i < owner->chains.count; ++i) {
    ++session->solutions;
    TRY(task_tick(session->task));
    TRY(step_run(owner->chains.items[i]));
  }
  return SHACL_OK;
}

static shacl_status run_in_graph(const step *owner, term name, const graph *graph) {
  execution *execution = owner->execution;
  execution->row[owner->slot] = name;
  execution->graph = graph;
  TRY(task_tick(execution->session->task));
  return step_run(owner->chains.items[0]);
}

/* A node without which a graph can give the chain no solution, or NO_TERM. */
static term find_needed_node(const step *first) {
  const term *row = first->execution->row;
  const term quoted = triple_terms_needed_node(first);
  if (quoted != NO_TERM) return quoted;
  for (side end = SUBJECT; first->kind == STEP_MATCH && end <= OBJECT; ++end) {
    for (size_t i = 0; i < first->atoms.count; ++i) {
      const atom *atom = &first->atoms.items[i];
      const slot position = end == SUBJECT ? atom->slots.subject : atom->slots.object;
      if (atom->kind == ATOM_TRIPLE && row[position] != NO_TERM) return row[position];
    }
  }
  return NO_TERM;
}

static shacl_status run_in_each_graph(const step *owner, const graph_set *set) {
  const named_graph *graphs = set->graphs.items;
  const term needed = set->graphs_of ? find_needed_node(owner->chains.items[0]) : NO_TERM;
  if (needed == NO_TERM) {
    for (size_t i = 0; i < set->graphs.count; ++i)
      TRY(run_in_graph(owner, graphs[i].name, graphs[i].triples));
    return SHACL_OK;
  }
  triple_cursor cursor;
  TRY(table_match(set->graphs_of, (triple){.subject = needed}, ALL_TIME, &cursor));
  for (triple listed; cursor_next(&cursor, &listed);)
    TRY(run_in_graph(owner, graphs[listed.object - 1].name, graphs[listed.object - 1].triples));
  return SHACL_OK;
}

static shacl_status run_graph(step *owner) {
  execution *execution = owner->execution;
  const dataset *dataset = &execution->session->dataset;
  const term wanted = execution->row[owner->slot];
  const graph *found = wanted ? dataset_find(dataset, wanted) : NULL;
  owner->outer_graph = execution->graph;
  shacl_status status = SHACL_OK;
  if (found) status = run_in_graph(owner, wanted, found);
  if (!wanted && dataset->named) status = run_in_each_graph(owner, dataset->named);
  execution->row[owner->slot] = wanted;
  execution->graph = owner->outer_graph;
  return status;
}

static shacl_status leave_graph(const step *owner) {
  const graph *inner = owner->execution->graph;
  owner->execution->graph = owner->outer_graph;
  const shacl_status status = step_run(owner->next);
  owner->execution->graph = inner;
  return status;
}

/* Steps that only let the row through, or not, take no stack. */
shacl_status step_run(step *step) {
  for (bool flag = false;; step = step->next) {
    switch (step->kind) {
    case STEP_MATCH: return run_match(step);
    case STEP_BIND: return run_bind(step);
    case STEP_LATERAL: return step_run_lateral(step);
    case STEP_UNION: return run_union(step);
    case STEP_GRAPH: return run_graph(step);
    case STEP_JOIN_TABLE:
    case STEP_MINUS_TABLE: return note_if_slow(step, step_run_table(step));
    case STEP_PATH_SEARCH: return note_if_slow(step, step_run_path_search(step));
    case STEP_TRIPLE_TERM: return step_run_triple_term(step);
    case STEP_DEFER:
    case STEP_YIELD: return step->yield(step->yield_context);
    case STEP_FILTER:
      TRY(step_test(step, step->expression, &flag));
      if (flag == step->is_negated) return SHACL_OK;
      break;
    case STEP_PRESENT:
    case STEP_ABSENT:
      TRY(chain_has_solution(step->chains.items[0], &flag));
      if (flag != (step->kind == STEP_PRESENT)) return SHACL_OK;
      break;
    case STEP_OPTIONAL:
      step->resumed = false;
      TRY(step_run(step->chains.items[0]));
      if (step->resumed) return SHACL_OK;
      break;
    case STEP_RESUME:
      step = step->owner;
      step->resumed = true;
      if (step->kind == STEP_GRAPH) return leave_graph(step);
      break;
    }
  }
}
