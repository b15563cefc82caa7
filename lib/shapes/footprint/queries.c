/* The footprint of a query. A pattern that shares a variable with what is known is a step from that
 * variable's state, and gives its other end a state. Any other is global.
 *
 * What is known outside a part holds inside it only where a plan could push the binding in
 * (sparql/algebra/scope.h). Elsewhere it is forgotten, which only makes the footprint larger. */
#include "shapes/footprint/tracer.h"
#include "sparql/algebra/lateral.h"
#include "sparql/algebra/scope.h"
#include "sparql/functions/functions.h"

typedef struct {
  tracer *tracer;
  const query *query;
  bool in_named_graph;
} query_tracer;

static shacl_status trace_group(query_tracer *tracing, const group *group, known_variable *known);

known_variable *trace_new_variables(tracer *tracer, const query *query) {
  known_variable *known = arena_alloc(&tracer->scratch, query->slots.count, sizeof *known);
  for (size_t i = 0; known && i < query->slots.count; ++i) known[i].state = ANY_NODE;
  return known;
}

void trace_know_arguments(const query *query, size_t first, const term *arguments, known_variable *known) {
  for (size_t i = first; i < query->prebound.count; ++i) {
    if (arguments[i - first])
      known[query->prebound.items[i]] =
          (known_variable){ANY_NODE, .is_fixed = true, .constant = arguments[i - first]};
  }
}

static shacl_status copy_variables(const query_tracer *tracing, const known_variable *known,
                                   known_variable **out) {
  *out = arena_copy(&tracing->tracer->scratch, known, tracing->query->slots.count, sizeof *known);
  return *out ? task_tick(tracing->tracer->task) : SHACL_NO_MEMORY;
}

static void forget_variable(known_variable *variable) {
  if (!variable->is_fixed) *variable = (known_variable){ANY_NODE};
}

static void forget(const query_tracer *tracing, known_variable *known, slot_set variables) {
  for (slot i = 0; i < tracing->query->slots.count; ++i) {
    if (slot_set_has(variables, i)) forget_variable(&known[i]);
  }
}

/* `kept` may be NULL. */
static void forget_all_but(const query_tracer *tracing, known_variable *known, const slot_set *kept) {
  for (slot i = 0; i < tracing->query->slots.count; ++i) {
    if (!kept || !slot_set_has(*kept, i)) forget_variable(&known[i]);
  }
}

static uint32_t state_of(const expression *expression, const known_variable *known) {
  return expression->kind == EXPRESSION_SLOT ? known[expression->slot].state : ANY_NODE;
}

static shacl_status trace_expression(query_tracer *tracing, const expression *expression,
                                     const known_variable *known) {
  if (!expression) return SHACL_OK;
  if (expression->kind == EXPRESSION_EXISTS) {
    known_variable *inner = NULL;
    TRY(copy_variables(tracing, known, &inner));
    for (slot i = 0; i < tracing->query->slots.count; ++i) inner[i].is_fixed |= inner[i].state != ANY_NODE;
    return trace_group(tracing, expression->pattern, inner);
  }
  tracing->tracer->made->reads_clock |= expression->builtin && expression->builtin->call == fn_now;
  const size_t count = expression->arguments.count;
  for (size_t i = 0; i < count; ++i) TRY(trace_expression(tracing, expression->arguments.items[i], known));
  if (expression->kind != EXPRESSION_FUNCTION || !expression->function) return SHACL_OK;
  uint32_t sources[MOST_JOINED_ARGUMENTS];
  for (size_t i = 0; i < COUNT_OF(sources); ++i)
    sources[i] = i < count ? state_of(expression->arguments.items[i], known) : ANY_NODE;
  return trace_call_of_function(tracing->tracer, (const function *)expression->function, sources);
}

/* Leaves in `known` what holds after the selection's pattern. */
static shacl_status trace_selection(query_tracer *tracing, const selection *selection,
                                    known_variable *known) {
  known_variable *last = NULL;
  TRY(trace_group(tracing, selection->where, known));
  for (size_t i = 0; i < selection->keys.count; ++i)
    TRY(trace_expression(tracing, selection->keys.items[i].expression, known));
  for (size_t i = 0; i < selection->aggregates.count; ++i)
    TRY(trace_expression(tracing, selection->aggregates.items[i].argument, known));
  TRY(copy_variables(tracing, known, &last));
  if (selection->grouped) forget_all_but(tracing, last, NULL);
  for (size_t i = 0; i < selection->having.count; ++i)
    TRY(trace_expression(tracing, selection->having.items[i], last));
  for (size_t i = 0; i < selection->assignments.count; ++i)
    TRY(trace_expression(tracing, selection->assignments.items[i].expression, last));
  for (size_t i = 0; i < selection->order.count; ++i)
    TRY(trace_expression(tracing, selection->order.items[i].expression, last));
  return SHACL_OK;
}

static void learn(const query_tracer *tracing, known_variable *known, const known_variable *inner) {
  for (slot i = 0; i < tracing->query->slots.count; ++i) {
    if (known[i].state == ANY_NODE) known[i].state = inner[i].state;
  }
}

/* Under a LIMIT, the rows for other nodes decide whether those for this one are kept. */
static shacl_status trace_sub_query(query_tracer *tracing, const element *element, known_variable *known) {
  const selection *selection = element->selection;
  const bool keeps_all = selection->offset == 0 && selection->limit == NO_LIMIT;
  known_variable *inner = NULL;
  TRY(copy_variables(tracing, known, &inner));
  forget_all_but(tracing, inner, keeps_all ? &element->scope->certain : NULL);
  TRY(trace_selection(tracing, selection, inner));
  forget_all_but(tracing, inner, &element->scope->certain);
  learn(tracing, known, inner);
  return SHACL_OK;
}

static shacl_status unite_states(tracer *tracer, uint32_t *state, uint32_t other) {
  const uint32_t first = *state;
  if (first == other) return SHACL_OK;
  *state = ANY_NODE;
  if (first != ANY_NODE && other != ANY_NODE) TRY(trace_new_state(tracer, state));
  TRY(trace_free_step(tracer, first, *state));
  return trace_free_step(tracer, other, *state);
}

/* A variable gets a state if it has one in every branch. */
static shacl_status trace_branches(query_tracer *tracing, const element *element, known_variable *known) {
  known_variable *united = NULL;
  for (size_t i = 0; i < element->groups.count; ++i) {
    known_variable *inner = NULL;
    TRY(copy_variables(tracing, known, &inner));
    TRY(trace_group(tracing, element->groups.items[i], inner));
    for (slot k = 0; united && k < tracing->query->slots.count; ++k) {
      if (known[k].state == ANY_NODE) TRY(unite_states(tracing->tracer, &united[k].state, inner[k].state));
    }
    if (!united) united = inner;
  }
  if (united) learn(tracing, known, united);
  for (slot k = 0; united && element->groups.count == 1 && k < tracing->query->slots.count; ++k) {
    if (!known[k].anchor) known[k].anchor = united[k].anchor;
  }
  return SHACL_OK;
}

static shacl_status trace_ordered(query_tracer *tracing, const element *element, known_variable *known) {
  known_variable *inner = NULL;
  TRY(copy_variables(tracing, known, &inner));
  forget(tracing, inner, element->scope->open);
  if (element->kind != ELEMENT_BIND) return trace_group(tracing, element->groups.items[0], inner);
  known_variable *target = &known[element->slot];
  if (target->state == ANY_NODE) target->state = state_of(element->expression, inner);
  if (element->expression->kind == EXPRESSION_SLOT && !target->constant)
    target->constant = known_constant(tracing->query, inner, element->expression->slot);
  return trace_expression(tracing, element->expression, inner);
}

static shacl_status trace_lateral(query_tracer *tracing, const element *element, known_variable *known) {
  const lateral *lateral = element->lateral;
  const selection *selection = element->selection;
  known_variable *inner = NULL;
  TRY(copy_variables(tracing, known, &inner));
  forget(tracing, inner, element->scope->open);
  TRY(trace_expression(tracing, element->expression, inner));
  TRY(trace_expression(tracing, lateral->if_several, inner));
  for (size_t i = 0; i < lateral->parameters.count; ++i) {
    const lateral_parameter parameter = lateral->parameters.items[i];
    const uint32_t state = inner[parameter.outer].state;
    inner[parameter.inner] = (known_variable){state, .is_fixed = parameter.required || state != ANY_NODE};
  }
  TRY(trace_selection(tracing, selection, inner));
  if (!lateral->optional && !selection->grouped && known[element->slot].state == ANY_NODE)
    known[element->slot].state = inner[selection->projection.items[0]].state;
  return SHACL_OK;
}

static shacl_status trace_named_graph(const query_tracer *tracing, const element *element,
                                      const known_variable *known) {
  known_variable *inner = NULL;
  TRY(copy_variables(tracing, known, &inner));
  tracing->tracer->made->reads_graphs = true;
  const slot_info name = tracing->query->slots.items[element->slot];
  const bool is_of_shapes =
      name.name ? strcmp(name.name, "shapesGraph") == 0 : name.constant == LIBSHACL_SHAPES_GRAPH;
  if (tracing->tracer->shared && !is_of_shapes) tracing->tracer->shared->reads_graphs_of_data = true;
  /* Its functions still read the default graph. */
  return trace_group(&(query_tracer){tracing->tracer, tracing->query, true}, element->groups.items[0], inner);
}

static shacl_status trace_element(query_tracer *tracing, const group *group, const element *element,
                                  known_variable *known) {
  switch (element->kind) {
  case ELEMENT_TRIPLE:
  case ELEMENT_PATH:
    return tracing->in_named_graph ? SHACL_OK
                                   : trace_atom(tracing->tracer, tracing->query, group, element, known);
  case ELEMENT_GROUP:
  case ELEMENT_UNION: return trace_branches(tracing, element, known);
  case ELEMENT_SELECT: return trace_sub_query(tracing, element, known);
  case ELEMENT_OPTIONAL:
  case ELEMENT_MINUS:
  case ELEMENT_BIND: return trace_ordered(tracing, element, known);
  case ELEMENT_LATERAL: return trace_lateral(tracing, element, known);
  case ELEMENT_GRAPH: return trace_named_graph(tracing, element, known);
  case ELEMENT_VALUES: return trace_values(tracing->tracer, tracing->query, element, known);
  default: return trace_everything(tracing->tracer);
  }
}

/* Parts are traced in this order. Classes are hubs, so a step along rdf:type is put off, in the hope that it
 * becomes a mere test. What is not joined to the focus node is reached from a constant, if it can be. */
typedef enum {
  TURN_OF_STEP,
  TURN_OF_NESTED,
  TURN_OF_TYPE,
  TURN_OF_ANCHORED,
  TURN_OF_CONSTANT,
  TURN_OF_CLASS,
  TURN_OF_REST,
  TURNS
} turn;

static turn turn_of_atom(const query *query, triple_pattern slots, const known_variable *known) {
  const bool is_type = slots.predicate != NO_SLOT && query->slots.items[slots.predicate].constant == RDF_TYPE;
  if (known[slots.subject].state != ANY_NODE || known[slots.object].state != ANY_NODE)
    return is_type ? TURN_OF_TYPE : TURN_OF_STEP;
  if (known[slots.subject].anchor || known[slots.object].anchor) return TURN_OF_ANCHORED;
  if (!known_constant(query, known, slots.subject) && !known_constant(query, known, slots.object))
    return known_predicates(query, known, slots.predicate) ? TURN_OF_ANCHORED : TURN_OF_REST;
  return is_type ? TURN_OF_CLASS : TURN_OF_CONSTANT;
}

static turn turn_of(const query *query, const element *element, const known_variable *known) {
  if (element_is_ordered(element) && element->kind != ELEMENT_LATERAL) {
    const bool copies = element->kind == ELEMENT_BIND && state_of(element->expression, known) != ANY_NODE;
    return copies ? TURN_OF_STEP : TURN_OF_REST;
  }
  if (element->kind == ELEMENT_TRIPLE || element->kind == ELEMENT_PATH)
    return turn_of_atom(query, element->triple, known);
  for (slot i = 0; i < query->slots.count; ++i) {
    if (known[i].state != ANY_NODE && slot_set_has(element->scope->mentioned, i)) return TURN_OF_NESTED;
  }
  return element->kind == ELEMENT_VALUES ? TURN_OF_CONSTANT : TURN_OF_REST;
}

static size_t choose_next(const query *query, const group *group, const bool *done,
                          const known_variable *known) {
  size_t next = 0;
  turn soonest = TURNS;
  for (size_t i = 0; i < group->elements.count && soonest != TURN_OF_STEP; ++i) {
    const turn own = done[i] ? TURNS : turn_of(query, group->elements.items[i], known);
    if (own >= soonest) continue;
    soonest = own;
    next = i;
  }
  return next;
}

static shacl_status trace_group(query_tracer *tracing, const group *group, known_variable *known) {
  bool *done = arena_alloc(&tracing->tracer->scratch, group->elements.count, sizeof *done);
  if (!done) return SHACL_NO_MEMORY;
  forget(tracing, known, group->scope->open);
  for (slot i = 0; i < tracing->query->slots.count; ++i)
    known[i].is_node |= slot_set_has(group->scope->nodes, i);
  for (size_t left = group->elements.count; left > 0; --left) {
    trace_equalities(tracing->query, group, known);
    const size_t next = choose_next(tracing->query, group, done, known);
    done[next] = true;
    TRY(trace_element(tracing, group, group->elements.items[next], known));
  }
  for (size_t i = 0; i < group->filters.count; ++i)
    TRY(trace_expression(tracing, group->filters.items[i], known));
  return SHACL_OK;
}

shacl_status trace_query(tracer *tracer, const query *query, known_variable *known) {
  return trace_selection(&(query_tracer){tracer, query}, query->selection, known);
}

bool slot_is_pivot(const query *query, slot variable) {
  const selection *selection = query->selection;
  const scope *whole = selection->where->scope;
  return !query->may_fail && selection_is_per_solution(selection) && selection->having.count == 0 &&
         variable >= query->prebound.count && slot_set_has(whole->nodes, variable) &&
         !slot_set_has(whole->contextual, variable) && !query->slots.items[variable].parts;
}
