/* Plans a selection: works out what its modifiers need of the pattern's rows, and where the pattern starts.
 */
#include "sparql/exec/selection.h"

#include "sparql/algebra/dependencies.h"
#include "sparql/algebra/triple_terms.h"

/* Another start is tried for a plan with more rows than this, and taken if it has far fewer. */
#define ROWS_WORTH_PLANNING_AGAIN 4096.0
#define GAIN_WORTH_ANOTHER_START 8.0

enum { MOST_STARTS = 4, MOST_NESTED_PLANS = 8 };

typedef struct {
  execution *execution;
  const selection *selection;
  slot_set fixed;
  const graph *graph;
  group_mode mode;
  demand demand;
} request;

static shacl_status plan_having(const selection *selection, chain *chain) {
  for (size_t i = 0; i < selection->having.count; ++i)
    TRY(chain_add_filter(chain, selection->having.items[i]));
  return SHACL_OK;
}

static shacl_status plan_modifiers(selection_plan *plan, chain *chain) {
  const selection *selection = plan->selection;
  if (!selection->having_last) TRY(plan_having(selection, chain));
  if (selection->values) TRY(plan_element(chain, selection->values));
  for (size_t i = 0; i < selection->assignments.count; ++i) {
    TRY(chain_add_bind(chain, selection->assignments.items[i].expression,
                       selection->assignments.items[i].target));
  }
  if (selection->having_last) TRY(plan_having(selection, chain));
  TRY(chain_yield(chain, yield_to_selection, plan));
  plan->last = chain->last;
  return SHACL_OK;
}

/* For ASK, for SELECT DISTINCT, and for a rule, whose triples are a set, it is the rows' values that count
 * and not their number. */
static shacl_status find_used(request *request) {
  execution *execution = request->execution;
  const selection *selection = request->selection;
  const query *query = execution->query;
  const bool has_focus = request->mode == PLAN_WITH_FOCUS;
  const bool is_rule = has_focus && query->form == QUERY_CONSTRUCT && !query->dependencies->fires_once;
  const bool is_ask = query->form == QUERY_ASK && selection == query->selection &&
                      selection_is_per_solution(selection) && !selection->distinct;
  if ((!is_rule && !is_ask && !selection->distinct) || selection->grouped || selection->having.count > 0 ||
      selection->order.count > 0 || execution->session->wants_whole_rows) {
    return SHACL_OK;
  }
  slot_set used;
  TRY(slot_set_new(&execution->arena, query, &used));
  for (size_t i = 0; i < selection->assignments.count; ++i) {
    if (!expression_uses(query, selection->assignments.items[i].expression, used)) return SHACL_OK;
    slot_set_add(used, selection->assignments.items[i].target);
  }
  for (size_t i = 0; !is_rule && !is_ask && i < selection->projection.count; ++i)
    slot_set_add(used, selection->projection.items[i]);
  if (has_focus && !is_rule) slot_set_add(used, query->prebound.items[0]);
  if (is_rule) template_uses(query, used);
  request->demand.used = used;
  return SHACL_OK;
}

/* As when both SELECT and HAVING have MAX(?x). */
static bool repeats_aggregate(const aggregate *first, const aggregate *other) {
  return other->kind == first->kind && other->argument->kind == EXPRESSION_SLOT &&
         first->argument->kind == EXPRESSION_SLOT && other->argument->slot == first->argument->slot;
}

/* Gives one without a value if all rows matter. */
static best_rows find_best_rows(const selection *selection) {
  if (selection->grouped) {
    const aggregate *first = selection->aggregates.count > 0 ? &selection->aggregates.items[0] : NULL;
    if (!first || (first->kind != AGGREGATE_MIN && first->kind != AGGREGATE_MAX)) return (best_rows){0};
    for (size_t i = 1; i < selection->aggregates.count; ++i) {
      if (!repeats_aggregate(first, &selection->aggregates.items[i])) return (best_rows){0};
    }
    return (best_rows){first->argument, .descending = first->kind == AGGREGATE_MAX, .count = 1};
  }
  if (selection->order.count == 0 || selection->limit >= NO_LIMIT - selection->offset) return (best_rows){0};
  /* DISTINCT never drops the first row. */
  if (selection->distinct && selection->offset + selection->limit > 1) return (best_rows){0};
  return (best_rows){selection->order.items[0].expression, .descending = selection->order.items[0].descending,
                     .needs_ties = selection->order.count > 1, .count = selection->offset + selection->limit};
}

static shacl_status find_keys_and_best(request *request) {
  arena *arena = &request->execution->arena;
  const selection *selection = request->selection;
  const query *query = request->execution->query;
  demand *demand = &request->demand;
  best_rows best = find_best_rows(selection);
  if (!selection->grouped && !best.value) return SHACL_OK;
  slot_set keys;
  TRY(slot_set_new(arena, query, &keys));
  TRY(slot_set_new(arena, query, &best.uses));
  bool pure = true;
  for (size_t i = 0; i < selection->keys.count; ++i)
    pure &= expression_uses(query, selection->keys.items[i].expression, keys);
  for (size_t i = 0; i < selection->aggregates.count; ++i) {
    const expression *argument = selection->aggregates.items[i].argument;
    pure &= !argument || expression_uses(query, argument, best.uses);
  }
  if (!pure || (best.value && !expression_uses(query, best.value, best.uses))) return SHACL_OK;
  demand->keys = keys;
  if (!best.value) return SHACL_OK;
  demand->best = arena_copy(arena, &best, 1, sizeof best);
  return demand->best ? SHACL_OK : SHACL_NO_MEMORY;
}

static bool may_stop_early(const query *query, const selection *selection) {
  return !selection->grouped && selection->order.count == 0 &&
         (selection->limit != NO_LIMIT || (selection == query->selection && query_is_of_function(query)));
}

static shacl_status plan_once(const request *request, selection_plan **out) {
  execution *execution = request->execution;
  const selection *selection = request->selection;
  arena *arena = &execution->arena;
  const size_t width = selection->projection.count;
  selection_plan *plan = *out = ARENA_NEW(arena, selection_plan);
  if (!plan) return SHACL_NO_MEMORY;
  *plan = (selection_plan){execution, selection, .best = request->demand.best, .distinct.width = width};
  plan->projected = arena_alloc(arena, width, sizeof(term));
  plan->before_sorting = arena_alloc(arena, width, sizeof(term));
  if (!plan->projected || !plan->before_sorting) return SHACL_NO_MEMORY;
  TRY(ARENA_PUSH(arena, &execution->selections, plan));
  if (selection->grouped)
    TRY(grouping_new(execution, selection, request->demand.keys, plan->best, &plan->grouping));

  chain chain;
  TRY(chain_start_fixed(execution, request->fixed, request->graph, &plan->pattern, &chain));
  TRY(min_max_path_plan(&chain, selection, &plan->min_max_path));
  if (!plan->min_max_path) {
    chain.demand = request->demand;
    chain.demand.grouping = plan->grouping;
    TRY(plan_group(&chain, selection->where, request->mode));
  }
  plan->pattern_rows = chain.most_rows;
  if (selection->grouped) {
    TRY(grouping_end_chain(plan->grouping, &chain));
    TRY(chain_start_fixed(execution, request->fixed, request->graph, &plan->after_grouping, &chain));
  }
  return plan_modifiers(plan, &chain);
}

/* A wide join is cheap if it comes after the variables that are used, or the keys, as its rows are then only
 * tested for or summed up. A greedy choice of the first part cannot foresee that. */
static shacl_status try_other_starts(request *request, selection_plan **best) {
  const demand *demand = &request->demand;
  const slot_set wanted = demand->used.words ? demand->used : demand->keys;
  const slot_set certain = request->selection->where->scope->certain;
  const double rows_to_beat = (*best)->pattern_rows / GAIN_WORTH_ANOTHER_START;
  size_t tried = 0;
  for (slot start = 0; wanted.words && start < request->execution->query->slots.count; ++start) {
    if (!slot_set_has(wanted, start) || !slot_set_has(certain, start) || slot_set_has(request->fixed, start))
      continue;
    if (++tried > MOST_STARTS) break;
    selection_plan *other = NULL;
    request->demand.start = &start;
    const shacl_status status = plan_once(request, &other);
    request->demand.start = NULL;
    TRY(status);
    if (other->pattern_rows < rows_to_beat && other->pattern_rows < (*best)->pattern_rows) *best = other;
  }
  return SHACL_OK;
}

shacl_status selection_plan_new(execution *execution, const selection *selection, slot_set fixed,
                                const graph *graph, group_mode mode, selection_plan **out) {
  request request = {execution, selection, fixed, graph, mode};
  const size_t plans_before = execution->selections.count;
  request.demand.may_stop = may_stop_early(execution->query, selection);
  TRY(find_used(&request));
  TRY(find_keys_and_best(&request));
  TRY(plan_once(&request, out));
  /* Only a plan that is quadratic in some way has more rows than the graph has triples. */
  const double rows = (*out)->pattern_rows;
  const bool is_dear = graph && rows > ROWS_WORTH_PLANNING_AGAIN && rows > (double)graph->size;
  /* Trying starts within starts would take exponential time. */
  const bool is_large = execution->selections.count > plans_before + MOST_NESTED_PLANS;
  return is_dear && !is_large ? try_other_starts(&request, out) : SHACL_OK;
}
