#include "sparql/exec/triple_term_step.h"

#include "rdf/store/triple_term_index.h"
#include "rdf/triple_term.h"
#include "sparql/algebra/triple_terms.h"

/* A look-up needs two indexes, and cannot be shared among threads as a scan can. */
#define GAIN_WORTH_A_LOOKUP 4.0

typedef struct triple_term_step {
  const element *element;
  slot_vec variables; /* the term's own, and those in it */
  term *before;       /* by variable */

  /* The indexes that hold any term, and what they were chosen for. */
  VEC(const part_index *) indexes;
  const graph *graph;
  uint64_t graph_size;
  part_choice choice;
} triple_term_step;

typedef struct {
  part_choice choice;
  uint32_t key;
  bool has_variables;
} known_parts;

/* Those that `row` has or, while planning, that are constants or in `maybe`. */
static known_parts find_known_parts(const execution *execution, slot term_slot, const slot_set *maybe) {
  const query *query = execution->query;
  known_parts known = {0};
  const triple_pattern *parts = slot_parts(query, term_slot);
  for (unsigned bit = 0; parts && bit < CHOOSABLE_PARTS; parts = slot_parts(query, parts->object)) {
    const slot slots[] = {parts->subject, parts->predicate, parts->object};
    for (size_t i = 0; i < TRIPLE_PARTS; ++i, ++bit) {
      const bool is_variable = slot_is_variable(query, slots[i]);
      if (maybe ? is_variable && !slot_set_has(*maybe, slots[i]) : !execution->row[slots[i]]) continue;
      known.choice |= (part_choice)1 << bit;
      known.key = part_key_add(known.key, execution->row[slots[i]]);
      known.has_variables |= is_variable;
    }
  }
  return known;
}

/* The positions first <= i < end of the graph's tables among whose objects the term may be. */
typedef struct {
  size_t first, end;
} table_range;

static table_range find_tables(const execution *execution, const graph *graph, const element *element,
                               slot term_slot) {
  const triple_pattern slots = element->triple;
  if (element->kind == ELEMENT_TRIPLE && term_slot == slots.subject) return (table_range){0};
  if (element->kind == ELEMENT_PATH || slot_is_variable(execution->query, slots.predicate))
    return (table_range){0, graph->tables.count};
  const uint32_t position = id_set_position(&graph->predicates, execution->row[slots.predicate]);
  return position == NOT_FOUND ? (table_range){0} : (table_range){position, position + 1};
}

static shacl_status estimate_lookup(const execution *execution, const known_bindings *known,
                                    const element *element, slot term_slot, double *rows) {
  const known_parts parts = find_known_parts(execution, term_slot, &known->maybe);
  const table_range tables = find_tables(execution, known->graph, element, term_slot);
  *rows = 0;
  for (size_t i = tables.first; i < tables.end; ++i) {
    const table *table = known->graph->tables.items[i];
    const part_index *index = NULL;
    TRY(table_part_index(table, execution->session->terms, parts.choice, &index));
    const double terms =
        parts.has_variables ? part_index_fan_out(index) : part_index_bucket(index, parts.key)->count;
    if (terms > 0) *rows += terms * table_fan_out(table, OBJECT);
  }
  return SHACL_OK;
}

/* Sets `*chosen` to the end whose look-up gives fewer than `*rows`, or to NO_SLOT. */
static shacl_status choose_lookup(const execution *execution, const known_bindings *known,
                                  const element *element, double *rows, slot *chosen) {
  const query *query = execution->query;
  const slot ends[] = {element->triple.subject, element->triple.object};
  const bool nullable = element->kind == ELEMENT_PATH && path_is_nullable(element->path);
  *chosen = NO_SLOT;
  for (side end = SUBJECT; known->graph && *rows > GAIN_WORTH_A_LOOKUP && end <= OBJECT; ++end) {
    const slot other = ends[other_side(end)];
    if (!slot_parts(query, ends[end]) || slot_set_has(known->maybe, ends[end])) continue;
    /* A path of length zero can lead to a term that is in no table. */
    if (nullable && (!slot_is_variable(query, other) || slot_set_has(known->maybe, other))) continue;
    double found = 0;
    TRY(estimate_lookup(execution, known, element, ends[end], &found));
    if (found >= *rows) continue;
    *rows = found;
    *chosen = ends[end];
  }
  return SHACL_OK;
}

shacl_status triple_terms_estimate(const execution *execution, const known_bindings *known,
                                   const element *element, double *rows) {
  slot chosen = NO_SLOT;
  return choose_lookup(execution, known, element, rows, &chosen);
}

static shacl_status add_step(chain *chain, const element *element, slot term_slot) {
  const query *query = chain->execution->query;
  arena *arena = &chain->execution->arena;
  step *owner = NULL;
  slot_set variables;
  TRY(chain_add(chain, STEP_TRIPLE_TERM, &owner));
  TRY(slot_set_new(arena, query, &variables));
  pattern_uses(query, (triple_pattern){term_slot, NO_SLOT, NO_SLOT}, variables);
  slot_set_unite(chain->known.bound, variables);
  slot_set_unite(chain->known.maybe, variables);

  triple_term_step *state = owner->triple_term = ARENA_NEW(arena, triple_term_step);
  if (!state) return SHACL_NO_MEMORY;
  owner->slot = term_slot;
  state->element = element;
  TRY(slot_set_list(arena, variables, &state->variables));
  state->before = arena_alloc(arena, state->variables.count, sizeof(term));
  return state->before ? SHACL_OK : SHACL_NO_MEMORY;
}

shacl_status triple_terms_plan(chain *chain, const element *element, atom_planner *plan_atom) {
  const slot ends[] = {element->triple.subject, element->triple.object};
  const query *query = chain->execution->query;
  if (!slot_parts(query, ends[SUBJECT]) && !slot_parts(query, ends[OBJECT])) return plan_atom(chain, element);
  double plain_rows = 0;
  TRY(plan_estimate_plainly(chain->execution, &chain->known, element, &plain_rows));
  double rows = plain_rows;
  slot first = NO_SLOT;
  TRY(choose_lookup(chain->execution, &chain->known, element, &rows, &first));
  if (rows * GAIN_WORTH_A_LOOKUP > plain_rows) first = NO_SLOT;
  if (first != NO_SLOT) TRY(add_step(chain, element, first));
  TRY(plan_atom(chain, element));
  for (side end = SUBJECT; end <= OBJECT; ++end) {
    if (ends[end] != first && slot_parts(query, ends[end])) TRY(add_step(chain, element, ends[end]));
  }
  return SHACL_OK;
}

/* May leave some variables bound even where it fails. */
static bool unify(const execution *execution, slot position, term value) {
  const dictionary *terms = execution->session->terms;
  const triple_pattern *parts = slot_parts(execution->query, position);
  if (execution->row[position] == NO_TERM) execution->row[position] = value;
  if (execution->row[position] != value) return false;
  if (!parts) return true;
  if (term_kind_of(terms, value) != TERM_TRIPLE) return false;
  const triple found = term_triple(terms, value);
  return unify(execution, parts->subject, found.subject) &&
         unify(execution, parts->predicate, found.predicate) && unify(execution, parts->object, found.object);
}

static shacl_status go_on_with(const step *owner, term value) {
  const triple_term_step *state = owner->triple_term;
  const execution *execution = owner->execution;
  const slot_vec *variables = &state->variables;
  TRY(task_tick(execution->session->task));
  ++execution->session->solutions;
  for (size_t i = 0; i < variables->count; ++i) state->before[i] = execution->row[variables->items[i]];
  const shacl_status status = unify(execution, owner->slot, value) ? step_run(owner->next) : SHACL_OK;
  for (size_t i = 0; i < variables->count; ++i) execution->row[variables->items[i]] = state->before[i];
  return status;
}

static shacl_status choose_indexes(const step *owner, part_choice choice) {
  triple_term_step *state = owner->triple_term;
  execution *execution = owner->execution;
  const graph *graph = execution->graph;
  if (state->graph == graph && state->graph_size == graph->size && state->choice == choice) return SHACL_OK;
  const table_range tables = find_tables(execution, graph, state->element, owner->slot);
  state->indexes.count = 0;
  state->graph = NULL;
  for (size_t i = tables.first; i < tables.end; ++i) {
    const part_index *index = NULL;
    TRY(table_part_index(graph->tables.items[i], execution->session->terms, choice, &index));
    if (index->terms_held > 0) TRY(ARENA_PUSH(&execution->arena, &state->indexes, index));
  }
  state->graph = graph;
  state->graph_size = graph->size;
  state->choice = choice;
  return SHACL_OK;
}

static bool is_in_earlier_table(const triple_term_step *state, size_t position, term candidate) {
  while (position-- > 0) {
    if (id_set_has(state->indexes.items[position]->terms, candidate)) return true;
  }
  return false;
}

shacl_status step_run_triple_term(step *step) {
  const triple_term_step *state = step->triple_term;
  const term matched = step->execution->row[step->slot];
  if (matched != NO_TERM) return go_on_with(step, matched);
  const known_parts known = find_known_parts(step->execution, step->slot, NULL);
  TRY(choose_indexes(step, known.choice));
  for (size_t i = 0; i < state->indexes.count; ++i) {
    const part_index *index = state->indexes.items[i];
    for (uint32_t row = part_index_bucket(index, known.key)->newest; row != 0;
         row = index_older(&index->rows, row)) {
      const term candidate = index->terms->items[row - 1];
      if (!is_in_earlier_table(state, i, candidate)) TRY(go_on_with(step, candidate));
    }
  }
  return SHACL_OK;
}

static term bound_node_in(const execution *execution, slot term_slot) {
  const query *query = execution->query;
  const term *row = execution->row;
  for (const triple_pattern *parts = slot_parts(query, term_slot); parts;
       parts = slot_parts(query, parts->object)) {
    if (slot_is_variable(query, parts->subject) && row[parts->subject]) return row[parts->subject];
    if (slot_is_variable(query, parts->object) && row[parts->object]) return row[parts->object];
  }
  return NO_TERM;
}

term triple_terms_needed_node(const step *step) {
  const bool looks_up = step->kind == STEP_TRIPLE_TERM && step->execution->row[step->slot] == NO_TERM;
  term node = looks_up ? bound_node_in(step->execution, step->slot) : NO_TERM;
  for (size_t i = 0; node == NO_TERM && step->kind == STEP_MATCH && i < step->atoms.count; ++i) {
    if (step->atoms.items[i].kind == ATOM_TRIPLE)
      node = bound_node_in(step->execution, step->atoms.items[i].slots.object);
  }
  return node;
}
