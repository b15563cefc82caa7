#include "sparql/plan/plan.h"

shacl_status chain_start(execution *execution, const known_bindings *known, step **first, chain *out) {
  arena *arena = &execution->arena;
  *out =
      (chain){.execution = execution, .link = first, .known.graph = known->graph, .known.rows = known->rows};
  TRY(slot_set_copy(arena, known->bound, &out->known.bound));
  TRY(slot_set_copy(arena, known->maybe, &out->known.maybe));
  TRY(slot_set_copy(arena, known->fixed, &out->known.fixed));
  return slot_set_copy(arena, known->nodes, &out->known.nodes);
}

shacl_status chain_start_fixed(execution *execution, slot_set fixed, const graph *graph, step **first,
                               chain *out) {
  TRY(chain_start(execution, &(known_bindings){fixed, fixed, fixed, fixed, graph, 1}, first, out));
  slot_set_clear(out->known.nodes);
  return SHACL_OK;
}

shacl_status chain_start_inner(const chain *outer, step *owner, chain *inner) {
  TRY(ARENA_PUSH(&outer->execution->arena, &owner->chains, NULL));
  return chain_start(outer->execution, &outer->known, &owner->chains.items[owner->chains.count - 1], inner);
}

shacl_status chain_resume(chain *inner, step *owner) {
  step *end = NULL;
  TRY(chain_add(inner, STEP_RESUME, &end));
  end->owner = owner;
  return SHACL_OK;
}

void chain_learn(chain *chain, const scope *scope) {
  slot_set_unite(chain->known.bound, scope->certain);
  slot_set_unite(chain->known.maybe, scope->possible);
  slot_set_unite(chain->known.nodes, scope->nodes);
}

shacl_status demand_first_only(execution *execution, demand *out) {
  *out = (demand){.first_only = true};
  return slot_set_new(&execution->arena, execution->query, &out->used);
}

bool query_is_of_function(const query *query) {
  return query->prebound.count > 0 && strcmp(query->slots.items[0].name, "this") != 0;
}

/* In a shape's query, what is pre-bound besides $this and $value comes from the shapes. */
bool slot_is_steady(const query *query, slot variable) {
  if (variable == 0 || variable >= query->prebound.count) return false;
  return !query_is_of_function(query) && strcmp(query->slots.items[variable].name, "value") != 0;
}

bool chain_varies_in(const chain *chain, slot_set variables) {
  for (size_t i = 0; i < variables.width; ++i) {
    for (uint64_t word = variables.words[i] & chain->known.fixed.words[i]; word != 0; word &= word - 1) {
      if (!slot_is_steady(chain->execution->query, (slot)(i * 64) + (slot)__builtin_ctzll(word))) return true;
    }
  }
  return false;
}

shacl_status chain_add(chain *chain, step_kind kind, step **out) {
  execution *execution = chain->execution;
  step *added = *out = ARENA_NEW(&execution->arena, step);
  if (!added) return SHACL_NO_MEMORY;
  added->kind = kind;
  added->execution = execution;
  *chain->link = chain->last = added;
  chain->link = &added->next;
  if (kind != STEP_FILTER && kind != STEP_ABSENT) chain->last_match = kind == STEP_MATCH ? added : NULL;
  return ARENA_PUSH(&execution->arena, &execution->steps, added);
}

void chain_expect(const chain *chain, const group *pattern, bool is_absent) {
  const step *match = chain->last_match;
  if (!match || pattern->elements.count != 1 || pattern->filters.count > 0) return;
  const element *only = pattern->elements.items[0];
  if (only->kind == ELEMENT_TRIPLE)
    atoms_pass_test(match->atoms.items, match->atoms.count, chain->execution->query,
                    chain->execution->session->map, only->triple, is_absent ? &chain->known.maybe : NULL);
}

shacl_status chain_add_filter(chain *chain, const expression *expression) {
  const bool is_negated = expression->kind == EXPRESSION_NOT;
  const struct expression *test = is_negated ? expression->arguments.items[0] : expression;
  if (test->kind == EXPRESSION_EXISTS) chain_expect(chain, test->pattern, is_negated);
  step *filter = NULL;
  TRY(chain_add(chain, STEP_FILTER, &filter));
  filter->expression = expression;
  return SHACL_OK;
}

shacl_status chain_add_bind(chain *chain, const expression *expression, slot target) {
  step *bind = NULL;
  TRY(chain_add(chain, STEP_BIND, &bind));
  bind->expression = expression;
  bind->slot = target;
  slot_set_add(chain->known.maybe, target);
  return SHACL_OK;
}

shacl_status chain_yield(chain *chain, shacl_status (*yield)(void *context), void *context) {
  step *end = NULL;
  TRY(chain_add(chain, STEP_YIELD, &end));
  end->yield = yield;
  end->yield_context = context;
  return SHACL_OK;
}
