/* The values are gathered before the first is passed on, so that nothing after the step runs inside the
 * sub-query, where its failures would be caught. They are kept while the inputs stay the same. */
#include "sparql/exec/lateral.h"

#include "sparql/algebra/lateral.h"

shacl_status plan_lateral(chain *chain, const element *element) {
  execution *execution = chain->execution;
  arena *arena = &execution->arena;
  step *owner = NULL;
  TRY(chain_add(chain, STEP_LATERAL, &owner));
  lateral_plan *plan = owner->lateral = ARENA_NEW(arena, lateral_plan);
  if (!plan) return SHACL_NO_MEMORY;
  plan->element = element;
  owner->slot = element->slot;

  slot_set fixed;
  TRY(slot_set_copy(arena, chain->known.fixed, &fixed));
  for (size_t i = 0; i < element->lateral->parameters.count; ++i) {
    const lateral_parameter given = element->lateral->parameters.items[i];
    if (given.required || !slot_is_variable(execution->query, given.outer) ||
        slot_set_has(chain->known.maybe, given.outer))
      slot_set_add(fixed, given.inner);
  }
  TRY(selection_plan_new(execution, element->selection, fixed, chain->known.graph, PLAN_WHOLE,
                         &plan->selection));
  slot_set inputs;
  TRY(slot_set_copy(arena, fixed, &inputs));
  slot_set_intersect(inputs, element->scope->mentioned);
  slot_set_remove(inputs, element->slot);
  TRY(slot_set_list(arena, inputs, &plan->inputs));
  plan->input_terms = arena_alloc(arena, plan->inputs.count, sizeof(term));
  return plan->input_terms ? SHACL_OK : SHACL_NO_MEMORY;
}

void lateral_release(lateral_plan *plan) {
  if (!plan) return;
  VEC_FREE(&plan->values);
  id_map_free(&plan->first_of);
  VEC_FREE(&plan->next_alike);
}

static shacl_status take_value(void *context, const term *row) {
  lateral_plan *plan = context;
  const term value = row[plan->element->selection->projection.items[0]];
  if (value == NO_TERM) return SHACL_OK;
  if (plan->values.count == UINT32_MAX - 1) return SHACL_NO_MEMORY;
  TRY(VEC_PUSH(plan->selection->execution->arena.heap, &plan->values, value));
  return plan->element->lateral->if_several && plan->values.count > 1 ? STATUS_STOP : SHACL_OK;
}

static shacl_status gather(step *owner) {
  lateral_plan *plan = owner->lateral;
  const expression *if_several = plan->element->lateral->if_several;
  TRY(selection_run(plan->selection, take_value, plan));
  if (!if_several || plan->values.count < 2) return SHACL_OK;
  plan->values.count = 0;
  term unused = NO_TERM;
  return step_evaluate(owner, if_several, &unused);
}

static shacl_status bring_up_to_date(step *owner) {
  lateral_plan *plan = owner->lateral;
  session *session = owner->execution->session;
  const term *row = owner->execution->row;
  bool current = plan->is_filled && plan->element->scope->pure;
  for (size_t i = 0; i < plan->inputs.count; ++i) {
    current &= plan->input_terms[i] == row[plan->inputs.items[i]];
    plan->input_terms[i] = row[plan->inputs.items[i]];
  }
  if (current) return SHACL_OK;
  plan->values.count = plan->next_alike.count = 0;
  const bool catches = plan->element->lateral->catches;
  session->catching += catches;
  shacl_status status = gather(owner);
  session->catching -= catches;
  if (catches && status == STATUS_FAILURE) {
    plan->values.count = 0;
    status = SHACL_OK;
  }
  plan->is_filled = status == SHACL_OK;
  return status;
}

static shacl_status count_values(step *owner, size_t *count) {
  const element *element = owner->lateral->element;
  const lateral_parameter *parameters = element->lateral->parameters.items;
  const size_t parameter_count = element->lateral->parameters.count;
  term *row = owner->execution->row;
  bool runs = true;
  for (size_t i = 0; i < parameter_count; ++i) runs &= !parameters[i].required || row[parameters[i].outer];
  if (runs && element->expression) TRY(step_test(owner, element->expression, &runs));
  if (!runs) return SHACL_OK;
  for (size_t i = 0; i < parameter_count; ++i) row[parameters[i].inner] = row[parameters[i].outer];
  const shacl_status status = bring_up_to_date(owner);
  for (size_t i = 0; i < parameter_count; ++i) row[parameters[i].inner] = NO_TERM;
  *count = owner->lateral->values.count;
  return status;
}

static shacl_status pass_on(step *owner, uint32_t number) {
  session *session = owner->execution->session;
  const slot position = owner->lateral->element->lateral->position;
  ++session->solutions;
  TRY(task_tick(session->task));
  if (position == NO_SLOT) return step_run(owner->next);
  term numeral = NO_TERM;
  TRY(dictionary_integer(session->terms, number, &numeral));
  term *cell = &owner->execution->row[position];
  if (*cell != NO_TERM) return *cell == numeral ? step_run(owner->next) : SHACL_OK;
  *cell = numeral;
  const shacl_status status = step_run(owner->next);
  *cell = NO_TERM;
  return status;
}

static shacl_status index_values(heap *heap, lateral_plan *plan) {
  id_map_clear(&plan->first_of);
  TRY(VEC_RESERVE(heap, &plan->next_alike, plan->values.count));
  for (uint32_t number = (uint32_t)plan->values.count; number > 0; --number) {
    const term value = plan->values.items[number - 1];
    plan->next_alike.items[number - 1] = id_map_get(&plan->first_of, value);
    TRY(id_map_put(heap, &plan->first_of, value, number));
  }
  plan->next_alike.count = plan->values.count;
  return SHACL_OK;
}

static shacl_status join(step *owner, term wanted) {
  lateral_plan *plan = owner->lateral;
  if (plan->next_alike.count == 0) TRY(index_values(owner->execution->arena.heap, plan));
  for (uint32_t number = id_map_get(&plan->first_of, wanted); number != NOT_FOUND;
       number = plan->next_alike.items[number - 1])
    TRY(pass_on(owner, number));
  return SHACL_OK;
}

shacl_status step_run_lateral(step *step) {
  const lateral_plan *plan = step->lateral;
  size_t count = 0;
  TRY(count_values(step, &count));
  if (count == 0) return plan->element->lateral->optional ? step_run(step->next) : SHACL_OK;
  term *target = &step->execution->row[step->slot];
  if (*target != NO_TERM) return join(step, *target);
  shacl_status status = SHACL_OK;
  for (uint32_t i = 0; status == SHACL_OK && i < count; ++i) {
    *target = plan->values.items[i];
    status = pass_on(step, i + 1);
  }
  *target = NO_TERM;
  return status;
}
