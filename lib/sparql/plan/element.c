/* The steps for one element. Bindings are pushed into a nested group unless that could show
 * (sparql/algebra/scope.h); then, as for every sub-query, its solutions are computed apart and joined through
 * a hash. */
#include "sparql/exec/lateral.h"
#include "sparql/exec/triple_term_step.h"
#include "sparql/match/path_cursor.h"
#include "sparql/plan/plan.h"

static void learn(chain *chain, const scope *scope) {
  slot_set_unite(chain->known.bound, scope->certain);
  slot_set_unite(chain->known.maybe, scope->possible);
  slot_set_unite(chain->known.nodes, scope->nodes);
}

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
  if (element->kind == ELEMENT_TRIPLE) {
    if (execution->version && added->window.until == execution->version->since)
      added->first_absent = execution->version->first_new_term;
    added->constant_predicate = !slot_is_variable(execution->query, element->triple.predicate);
    atoms_pass_expectation(chain->last->atoms.items, chain->last->atoms.count, execution->query,
                           execution->session->map);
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

static shacl_status start_inner(const chain *outer, step *owner, bool apart, chain *inner) {
  execution *execution = outer->execution;
  TRY(ARENA_PUSH(&execution->arena, &owner->chains, NULL));
  step **first = &owner->chains.items[owner->chains.count - 1];
  return apart ? chain_start_fixed(execution, outer->known.fixed, outer->known.graph, first, inner)
               : chain_start(execution, &outer->known, first, inner);
}

static shacl_status resume(chain *inner, step *owner) {
  step *end = NULL;
  TRY(chain_add(inner, STEP_RESUME, &end));
  end->owner = owner;
  return SHACL_OK;
}

static shacl_status add_table(chain *chain, step_kind kind, const scope *source, step **out) {
  arena *arena = &chain->execution->arena;
  const known_bindings *known = &chain->known;
  TRY(chain_add(chain, kind, out));
  side_table *table = (*out)->table = ARENA_NEW(arena, side_table);
  if (!table) return SHACL_NO_MEMORY;
  table->relation.heap = arena->heap;
  TRY(slot_set_list(arena, source->possible, &table->relation.columns));

  slot_set chosen;
  TRY(slot_set_copy(arena, known->fixed, &chosen));
  if (source->pure) slot_set_intersect(chosen, source->mentioned);
  TRY(slot_set_list(arena, chosen, &table->inputs));
  TRY(slot_set_copy(arena, source->mentioned, &chosen));
  slot_set_subtract(chosen, known->fixed);
  TRY(slot_set_list(arena, chosen, &table->hidden));

  table->input_terms = arena_alloc(arena, table->inputs.count, sizeof(term));
  table->hidden_terms = arena_alloc(arena, table->hidden.count, sizeof(term));
  table->probe = arena_alloc(arena, table->relation.columns.count, sizeof(term));
  return table->input_terms && table->hidden_terms && table->probe ? SHACL_OK : SHACL_NO_MEMORY;
}

/* A table that is filled again for each focus node anyway should hold only what can join with the row. So the
 * bound variables that `pattern` cannot tell from pre-bound ones are fixed too, until the caller puts the old
 * set back. */
static shacl_status fix_joined(chain *outer, const scope *source, const group *pattern) {
  if (!source->pure || !chain_varies_in(outer, source->observed)) return SHACL_OK;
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
  TRY(add_table(outer, kind, group->scope, &table));
  TRY(start_inner(outer, table, true, &inner));
  outer->known.fixed = fixed;
  TRY(plan_group(&inner, group, mode));
  if (kind == STEP_JOIN_TABLE) learn(outer, group->scope);
  return chain_yield(&inner, yield_to_table, table);
}

static bool takes_bindings(const chain *chain, const group *group) {
  const known_bindings *known = &chain->known;
  if (!group->scope->pure) return slot_set_within(known->maybe, known->fixed);
  return !slot_sets_meet_outside(group->scope->open, known->maybe, known->fixed);
}

static shacl_status plan_nested(chain *chain, const group *group) {
  return takes_bindings(chain, group) ? plan_group(chain, group, PLAN_WHOLE)
                                      : plan_group_apart(chain, STEP_JOIN_TABLE, group, PLAN_WHOLE);
}

static shacl_status plan_union(chain *outer, const element *element) {
  const rule_version *version = outer->execution->version;
  /* A solution that uses the new triple comes from the branch that holds it. */
  for (size_t i = 0; version && i < element->groups.count; ++i) {
    if (scope_holds_linear(element->groups.items[i]->scope, version->delta))
      return plan_nested(outer, element->groups.items[i]);
  }
  step *owner = NULL;
  TRY(chain_add(outer, STEP_UNION, &owner));
  for (size_t i = 0; i < element->groups.count; ++i) {
    chain inner;
    TRY(start_inner(outer, owner, false, &inner));
    TRY(plan_nested(&inner, element->groups.items[i]));
    TRY(resume(&inner, owner));
  }
  return SHACL_OK;
}

static shacl_status plan_optional(chain *outer, const group *group) {
  step *owner = NULL;
  chain inner;
  TRY(chain_add(outer, STEP_OPTIONAL, &owner));
  TRY(start_inner(outer, owner, false, &inner));
  if (takes_bindings(&inner, group)) {
    TRY(plan_group(&inner, group, PLAN_WHOLE));
  } else {
    TRY(plan_group_apart(&inner, STEP_JOIN_TABLE, group, PLAN_WITHOUT_FILTERS));
    for (size_t i = 0; i < group->filters.count; ++i) TRY(chain_add_filter(&inner, group->filters.items[i]));
  }
  return resume(&inner, owner);
}

static shacl_status plan_minus(chain *outer, const group *group) {
  /* With a variable that both sides always bind, MINUS is NOT EXISTS. */
  if (!slot_sets_meet(group->scope->certain, outer->known.bound) || !takes_bindings(outer, group)) {
    return plan_group_apart(outer, STEP_MINUS_TABLE, group, PLAN_WHOLE);
  }
  step *owner = NULL;
  chain inner;
  TRY(chain_add(outer, STEP_ABSENT, &owner));
  TRY(start_inner(outer, owner, false, &inner));
  TRY(plan_group(&inner, group, PLAN_WHOLE));
  return chain_yield(&inner, yield_stop, NULL);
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
  TRY(start_inner(outer, owner, false, &inner));
  inner.known.graph = likely_graph(outer->execution, element->slot);
  slot_set_clear(inner.known.nodes);
  if (slot_is_variable(outer->execution->query, element->slot)) {
    slot_set_add(inner.known.bound, element->slot);
    slot_set_add(inner.known.maybe, element->slot);
  }
  TRY(plan_nested(&inner, element->groups.items[0]));
  return resume(&inner, owner);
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

static shacl_status plan_table(chain *outer, const element *element, step **out) {
  scope source;
  TRY(without_passed_on(outer, element, &source));
  TRY(add_table(outer, STEP_JOIN_TABLE, &source, out));
  side_table *table = (*out)->table;
  if (element->kind == ELEMENT_VALUES) {
    /* VALUES looks at nothing, and writes to all its columns. */
    table->values = element;
    table->inputs.count = 0;
    table->hidden = table->relation.columns;
    table->hidden_terms = table->probe;
    return SHACL_OK;
  }
  if (element->kind == ELEMENT_SELECT) {
    return selection_plan_new(outer->execution, element->selection, outer->known.fixed, outer->known.graph,
                              PLAN_WHOLE, &table->selection);
  }
  chain inner;
  TRY(start_inner(outer, *out, true, &inner));
  TRY(plan_element(&inner, element));
  return chain_yield(&inner, yield_to_table, *out);
}

static shacl_status plan_sub_query(chain *outer, const element *element) {
  const selection *selection = element->selection;
  const slot_set fixed = outer->known.fixed;
  step *table = NULL;
  if (selection->offset == 0 && selection->limit == NO_LIMIT)
    TRY(fix_joined(outer, element->scope, selection->where));
  TRY(plan_table(outer, element, &table));
  outer->known.fixed = fixed;
  return SHACL_OK;
}

shacl_status plan_element_by_value(chain *chain, const element *element, value_join join) {
  step *owner = NULL;
  TRY(plan_table(chain, element, &owner));
  owner->table->own_key = join.own_key;
  owner->table->probe_key = join.probe_key;
  learn(chain, element->scope);
  return SHACL_OK;
}

shacl_status plan_focus_by_value(chain *outer, slot_set this, value_join join) {
  step *owner = NULL;
  chain inner;
  TRY(add_table(outer, STEP_JOIN_TABLE, &(scope){.possible = this, .mentioned = this, .pure = true}, &owner));
  owner->table->own_key = join.own_key;
  owner->table->probe_key = join.probe_key;
  TRY(start_inner(outer, owner, true, &inner));
  TRY(plan_focus(&inner));
  slot_set_unite(outer->known.bound, this);
  slot_set_unite(outer->known.maybe, this);
  return chain_yield(&inner, yield_to_table, owner);
}

shacl_status plan_element(chain *chain, const element *element) {
  step *table = NULL;
  switch (element->kind) {
  case ELEMENT_TRIPLE:
  case ELEMENT_PATH: TRY(triple_terms_plan(chain, element, plan_atom)); break;
  case ELEMENT_GROUP: TRY(plan_nested(chain, element->groups.items[0])); break;
  case ELEMENT_UNION: TRY(plan_union(chain, element)); break;
  case ELEMENT_GRAPH: TRY(plan_graph(chain, element)); break;
  case ELEMENT_VALUES: TRY(plan_table(chain, element, &table)); break;
  case ELEMENT_SELECT: TRY(plan_sub_query(chain, element)); break;
  case ELEMENT_OPTIONAL: TRY(plan_optional(chain, element->groups.items[0])); break;
  case ELEMENT_MINUS: TRY(plan_minus(chain, element->groups.items[0])); break;
  case ELEMENT_LATERAL: TRY(plan_lateral(chain, element)); break;
  case ELEMENT_BIND: TRY(chain_add_bind(chain, element->expression, element->slot)); break;
  }
  learn(chain, element->scope);
  return SHACL_OK;
}
