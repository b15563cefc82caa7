/* The steps for one element. Bindings are pushed into a nested group unless that could show
 * (sparql/algebra/scope.h); then, as for every sub-query, its solutions are computed apart and joined through
 * a hash. */
#include "sparql/exec/join/side_table.h"
#include "sparql/exec/lateral.h"
#include "sparql/exec/selection.h"
#include "sparql/exec/triple_term_step.h"
#include "sparql/match/path_cursor.h"
#include "sparql/plan/plan.h"

static shacl_status add_atom(chain *chain, atom added, atom **out) {
  step *match = chain->last;
  if (!match || match->kind != STEP_MATCH) TRY(chain_add(chain, STEP_MATCH, &match));
  TRY(ARENA_PUSH(&chain->execution->arena, &match->atoms, added));
  *out = &match->atoms.items[match->atoms.count - 1];
  return SHACL_OK;
}

shacl_status plan_focus(chain *chain) {
  const slot this = chain->execution->query->prebound.items[0];
  const focus_range focus = chain->execution->version->focus;
  const double rows = slot_set_has(chain->known.maybe, this) ? 1 : focus.end - focus.first;
  atom *added = NULL;
  slot_set_add(chain->known.bound, this);
  slot_set_add(chain->known.maybe, this);
  return add_atom(chain, (atom){ATOM_FOCUS, {this, NO_SLOT, NO_SLOT}, .estimate = rows, .focus = focus},
                  &added);
}

static shacl_status plan_atom(chain *chain, const element *element) {
  const execution *execution = chain->execution;
  const known_bindings *known = &chain->known;
  atom *added = NULL;
  TRY(add_atom(chain,
               (atom){ATOM_TRIPLE, element->triple, element, .window = plan_window(execution, element)},
               &added));
  TRY(plan_estimate(execution, known, element, &added->estimate));
  added->is_repeated = known->rows > 1;
  if (element->kind == ELEMENT_TRIPLE) {
    if (execution->version && added->window.until == execution->version->since)
      added->first_absent = execution->version->first_new_term;
    added->constant_predicate = !slot_is_variable(execution->query, element->triple.predicate);
    atoms_pass_test(chain->last->atoms.items, chain->last->atoms.count, execution->query,
                    execution->session->map, element->triple, NULL);
    return SHACL_OK;
  }
  path_pattern pattern = {.path = element->path};
  const slot ends[] = {element->triple.subject, element->triple.object};
  for (side end = SUBJECT; end <= OBJECT; ++end) {
    pattern.constant[end] = !slot_is_variable(execution->query, ends[end]);
    pattern.anchored |= pattern.constant[end] || slot_set_has(known->fixed, ends[end]) ||
                        slot_set_has(known->nodes, ends[end]);
  }
  added->kind = ATOM_PATH;
  return path_cursor_new(execution->session, pattern, &added->walk);
}

static shacl_status start_apart(const chain *outer, step *owner, chain *inner) {
  TRY(ARENA_PUSH(&outer->execution->arena, &owner->chains, NULL));
  return chain_start_fixed(outer->execution, outer->known.fixed, outer->known.graph, owner->chains.items,
                           inner);
}

/* `values` is the source if it is VALUES, which looks at nothing and writes to all its columns. */
static shacl_status add_table(chain *chain, step_kind kind, const scope *source, const element *values,
                              step **out) {
  arena *arena = &chain->execution->arena;
  const known_bindings *known = &chain->known;
  TRY(chain_add(chain, kind, out));
  side_table *table = (*out)->table = ARENA_NEW(arena, side_table);
  if (!table) return SHACL_NO_MEMORY;
  *table = (side_table){.values = values, .is_pure = source->pure};
  TRY(slot_set_list(arena, source->possible, &table->columns));
  if (values) {
    table->hidden = table->columns;
    return side_table_prepare(table, chain->execution);
  }
  slot_set chosen;
  TRY(slot_set_copy(arena, known->fixed, &chosen));
  if (source->pure) slot_set_intersect(chosen, source->mentioned);
  TRY(slot_set_list(arena, chosen, &table->inputs));
  slot_set_assign(chosen, source->mentioned);
  slot_set_subtract(chosen, known->fixed);
  TRY(slot_set_list(arena, chosen, &table->hidden));
  return side_table_prepare(table, chain->execution);
}

/* A table that is filled again for each focus node anyway, or in each pass of a rule for a few rows, should
 * hold only what can join with the row. So the bound variables that `pattern` cannot tell from pre-bound ones
 * are fixed too, until the caller puts the old set back. */
static shacl_status fix_joined(chain *outer, const scope *source, const group *pattern) {
  const execution *execution = outer->execution;
  const bool serves_few = execution->version && outer->known.rows < execution->session->few_rows;
  if (!source->pure || !(serves_few || chain_varies_in(outer, source->observed))) return SHACL_OK;
  slot_set fixed;
  TRY(slot_set_copy(&outer->execution->arena, source->certain, &fixed));
  slot_set_intersect(fixed, outer->known.bound);
  slot_set_subtract(fixed, pattern->scope->contextual);
  slot_set_unite(fixed, outer->known.fixed);
  outer->known.fixed = fixed;
  return SHACL_OK;
}

static shacl_status plan_group_apart(chain *outer, step_kind kind, const group *group, group_mode mode) {
  const slot_set fixed = outer->known.fixed;
  step *table = NULL;
  chain inner;
  TRY(fix_joined(outer, group->scope, group));
  TRY(add_table(outer, kind, group->scope, NULL, &table));
  TRY(start_apart(outer, table, &inner));
  outer->known.fixed = fixed;
  TRY(plan_group(&inner, group, mode));
  if (kind == STEP_JOIN_TABLE) chain_learn(outer, group->scope);
  return chain_yield(&inner, yield_to_table, table);
}

static bool takes_bindings(const chain *chain, const group *group) {
  const known_bindings *known = &chain->known;
  if (!group->scope->pure) return slot_set_within(known->maybe, known->fixed);
  return !slot_sets_meet_outside(group->scope->open, known->maybe, known->fixed);
}

static shacl_status plan_nested(chain *chain, const group *group, demand demand) {
  if (!takes_bindings(chain, group)) return plan_group_apart(chain, STEP_JOIN_TABLE, group, PLAN_WHOLE);
  chain->demand = demand;
  return plan_group(chain, group, PLAN_WHOLE);
}

static shacl_status plan_union(chain *outer, const element *element, demand demand) {
  const rule_version *version = outer->execution->version;
  /* A solution that uses the new triple comes from the branch that holds it. */
  for (size_t i = 0; version && i < element->groups.count; ++i) {
    if (scope_holds_linear(element->groups.items[i]->scope, version->delta))
      return plan_nested(outer, element->groups.items[i], demand);
  }
  step *owner = NULL;
  TRY(chain_add(outer, STEP_UNION, &owner));
  for (size_t i = 0; i < element->groups.count; ++i) {
    chain inner;
    TRY(chain_start_inner(outer, owner, &inner));
    TRY(plan_nested(&inner, element->groups.items[i], demand));
    TRY(chain_resume(&inner, owner));
  }
  return SHACL_OK;
}

/* The right side of a left join, with its condition. */
static shacl_status plan_optional_side(chain *inner, const group *group, demand demand) {
  if (takes_bindings(inner, group)) return plan_nested(inner, group, demand);
  TRY(plan_group_apart(inner, STEP_JOIN_TABLE, group, PLAN_WITHOUT_FILTERS));
  for (size_t i = 0; i < group->filters.count; ++i) TRY(chain_add_filter(inner, group->filters.items[i]));
  return SHACL_OK;
}

static shacl_status plan_optional(chain *outer, const group *group, demand demand) {
  step *owner = NULL;
  chain inner;
  TRY(chain_add(outer, STEP_OPTIONAL, &owner));
  TRY(chain_start_inner(outer, owner, &inner));
  demand.first_only = false; /* that there is a match matters even where the rest of the chain fails */
  TRY(plan_optional_side(&inner, group, demand));
  return chain_resume(&inner, owner);
}

static shacl_status plan_absent(chain *outer, const group *group) {
  step *owner = NULL;
  chain inner;
  demand demand;
  chain_expect(outer, group, true);
  TRY(chain_add(outer, STEP_ABSENT, &owner));
  TRY(chain_start_inner(outer, owner, &inner));
  TRY(demand_first_only(outer->execution, &demand));
  TRY(plan_optional_side(&inner, group, demand));
  return chain_yield(&inner, yield_stop, NULL);
}

shacl_status plan_anti_join(chain *chain, const element *optional) {
  return plan_absent(chain, optional->groups.items[0]);
}

static shacl_status plan_minus(chain *outer, const group *group) {
  /* With a variable that both sides always bind, MINUS is NOT EXISTS. */
  return slot_sets_meet(group->scope->certain, outer->known.bound) && takes_bindings(outer, group)
             ? plan_absent(outer, group)
             : plan_group_apart(outer, STEP_MINUS_TABLE, group, PLAN_WHOLE);
}

static const graph *likely_graph(const execution *execution, slot name) {
  const dataset *dataset = &execution->session->dataset;
  const graph *named = dataset_find(dataset, execution->row[name]);
  if (named || !dataset->named || dataset->named->graphs.count == 0) return named;
  return dataset->named->graphs.items[0].triples;
}

static shacl_status plan_graph(chain *outer, const element *element) {
  step *owner = NULL;
  chain inner;
  TRY(chain_add(outer, STEP_GRAPH, &owner));
  owner->slot = element->slot;
  TRY(chain_start_inner(outer, owner, &inner));
  inner.known.graph = likely_graph(outer->execution, element->slot);
  slot_set_clear(inner.known.nodes);
  if (slot_is_variable(outer->execution->query, element->slot)) {
    slot_set_add(inner.known.bound, element->slot);
    slot_set_add(inner.known.maybe, element->slot);
  }
  TRY(plan_nested(&inner, element->groups.items[0], (demand){0}));
  return chain_resume(&inner, owner);
}

/* SHACL makes a sub-query select $this even if it has no use for it. Its rows are then the same for every
 * focus node, so its table leaves out the fixed variables that it only passes on, and is filled once. */
static shacl_status without_passed_on(const chain *outer, const element *element, scope *out) {
  arena *arena = &outer->execution->arena;
  *out = *element->scope;
  slot_set passed_on;
  TRY(slot_set_copy(arena, outer->known.fixed, &passed_on));
  slot_set_subtract(passed_on, element->scope->observed);
  TRY(slot_set_copy(arena, element->scope->possible, &out->possible));
  TRY(slot_set_copy(arena, element->scope->mentioned, &out->mentioned));
  slot_set_subtract(out->possible, passed_on);
  slot_set_subtract(out->mentioned, passed_on);
  return SHACL_OK;
}

static shacl_status plan_sub_query(chain *outer, const element *element) {
  const selection *selection = element->selection;
  const slot_set fixed = outer->known.fixed;
  if (selection->offset == 0 && selection->limit == NO_LIMIT)
    TRY(fix_joined(outer, element->scope, selection->where));
  scope source;
  step *owner = NULL;
  TRY(without_passed_on(outer, element, &source));
  TRY(add_table(outer, STEP_JOIN_TABLE, &source, NULL, &owner));
  TRY(selection_plan_new(outer->execution, selection, outer->known.fixed, outer->known.graph, PLAN_WHOLE,
                         &owner->table->selection));
  outer->known.fixed = fixed;
  return SHACL_OK;
}

shacl_status plan_element(chain *chain, const element *element) {
  const demand asked = chain->demand;
  chain->demand = (demand){0};
  step *table = NULL;
  switch (element->kind) {
  case ELEMENT_TRIPLE:
  case ELEMENT_PATH: TRY(triple_terms_plan(chain, element, plan_atom)); break;
  case ELEMENT_GROUP: TRY(plan_nested(chain, element->groups.items[0], asked)); break;
  case ELEMENT_UNION: TRY(plan_union(chain, element, asked)); break;
  case ELEMENT_GRAPH: TRY(plan_graph(chain, element)); break;
  case ELEMENT_VALUES: TRY(add_table(chain, STEP_JOIN_TABLE, element->scope, element, &table)); break;
  case ELEMENT_SELECT: TRY(plan_sub_query(chain, element)); break;
  case ELEMENT_OPTIONAL: TRY(plan_optional(chain, element->groups.items[0], asked)); break;
  case ELEMENT_MINUS: TRY(plan_minus(chain, element->groups.items[0])); break;
  case ELEMENT_LATERAL: TRY(plan_lateral(chain, element)); break;
  case ELEMENT_BIND: TRY(chain_add_bind(chain, element->expression, element->slot)); break;
  }
  chain_learn(chain, element->scope);
  return SHACL_OK;
}
