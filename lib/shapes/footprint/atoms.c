/* The parts of a query that bind variables by themselves: triples, paths, VALUES, and filters that say that
 * two terms are the same. */
#include "shapes/footprint/tracer.h"
#include "sparql/algebra/scope.h"
#include "sparql/functions/builtin.h"

/* A path of length zero matches a node only while some triple has it, unless the query supplies the node. */
static bool needs_any_triple(const query *query, const element *atom, const known_variable *known) {
  const slot ends[] = {atom->triple.subject, atom->triple.object};
  for (size_t i = 0; i < COUNT_OF(ends); ++i) {
    if (!slot_is_variable(query, ends[i]) || known[ends[i]].is_fixed || known[ends[i]].is_node) return false;
  }
  return path_is_nullable(atom->path);
}

/* The better an end is to start from, the later it is here. */
typedef enum { END_UNKNOWN, END_CONSTANT, END_ANCHORED, END_JOINED } end_kind;

static end_kind kind_of_end(const query *query, const known_variable *known, slot end) {
  if (known[end].state != ANY_NODE) return END_JOINED;
  if (known_constant(query, known, end)) return END_CONSTANT;
  return known[end].anchor ? END_ANCHORED : END_UNKNOWN;
}

/* Most nodes have a type, so any other triple is a better guard. */
static path_link find_guard(const query *query, const group *group, slot variable) {
  path_link guard = {0};
  /* The rows that a later triple drops could still make such a query fail. */
  for (size_t i = 0; !query->may_fail && i < group->elements.count; ++i) {
    const element *part = group->elements.items[i];
    for (side end = SUBJECT; part->kind == ELEMENT_TRIPLE && end <= OBJECT; ++end) {
      if (pattern_end(part->triple, end) == variable && (!guard.predicate || guard.predicate == RDF_TYPE))
        guard = (path_link){query->slots.items[part->triple.predicate].constant, end};
    }
  }
  return guard;
}

/* Completes a closure of which the ends are known. The path has made the steps from `first` on. */
static shacl_status note_closure(tracer *tracer, const path *path, side from, size_t first,
                                 footprint_closure closure) {
  footprint *made = tracer->made;
  closure.is_reflexive = path->kind == PATH_ZERO_OR_MORE;
  if (!path_list_links(path, from, &closure.links)) return SHACL_OK;
  for (size_t i = first; i < made->steps.count; ++i) {
    footprint_step *step = &made->steps.items[i];
    step->is_of_closure = step->predicate != NO_TERM;
    if (step->is_of_closure) closure.loop = step->source;
  }
  return VEC_PUSH(tracer->task->heap, &made->closures, closure);
}

static shacl_status trace_path_atom(tracer *tracer, const element *atom, footprint_step start, bool reads_any,
                                    footprint_closure ends, uint32_t *end) {
  const size_t first = tracer->made->steps.count;
  if (start.near_end) TRY(trace_constant(tracer, start.near_end, &start.source));
  for (side each = SUBJECT; reads_any && each <= OBJECT; ++each)
    TRY(trace_step(tracer, (footprint_step){start.source, ANY_NODE, .from = each}));
  TRY(trace_path(tracer, atom->path, start.from, start.source, end));
  ends.near = start.source;
  return note_closure(tracer, atom->path, start.from, first, ends);
}

/* For a triple of which only the predicate is known, as in "?s $this ?o". */
static shacl_status trace_by_predicate(tracer *tracer, triple_pattern slots, uint32_t predicates,
                                       known_variable *known) {
  for (side from = SUBJECT; from <= OBJECT; ++from) {
    const footprint_step step = {ANY_NODE, .from = from, .predicates_in = predicates};
    TRY(trace_step_onward(tracer, step, &known[pattern_end(slots, other_side(from))].anchor));
  }
  return SHACL_OK;
}

shacl_status trace_atom(tracer *tracer, const query *query, const group *group, const element *atom,
                        known_variable *known) {
  const slot ends[] = {atom->triple.subject, atom->triple.object};
  const end_kind kinds[] = {kind_of_end(query, known, ends[SUBJECT]),
                            kind_of_end(query, known, ends[OBJECT])};
  const side from = kinds[OBJECT] > kinds[SUBJECT] ? OBJECT : SUBJECT;
  const uint32_t predicates = known_predicates(query, known, atom->triple.predicate);
  if (kinds[from] == END_UNKNOWN && predicates)
    return trace_by_predicate(tracer, atom->triple, predicates, known);
  const slot near = ends[from], far = ends[other_side(from)];
  const bool is_joined = kinds[from] == END_JOINED;
  const end_kind far_kind = kinds[other_side(from)];
  const bool is_test = far_kind != END_UNKNOWN && !(is_joined && far_kind == END_ANCHORED);
  footprint_step step = {
      kinds[from] == END_ANCHORED ? known[near].anchor : known[near].state, ANY_NODE, .from = from,
      .near_end = kinds[from] == END_CONSTANT ? known_constant(query, known, near) : NO_TERM};
  uint32_t reached = ANY_NODE;
  if (atom->kind == ELEMENT_PATH) {
    const footprint_closure closure = {.far = known[far].state,
                                       .far_end = known_constant(query, known, far),
                                       .guard = find_guard(query, group, far)};
    TRY(trace_path_atom(tracer, atom, step, needs_any_triple(query, atom, known), closure, &reached));
  } else {
    step.predicate = known_constant(query, known, atom->triple.predicate);
    step.far_end = known_constant(query, known, far);
    step.has_far = far_kind == END_JOINED;
    step.far = step.has_far ? known[far].state : FOCUS_NODE;
    TRY(is_test ? trace_step(tracer, step) : trace_step_onward(tracer, step, &reached));
  }
  if (!is_test && reached != ANY_NODE) *(is_joined ? &known[far].state : &known[far].anchor) = reached;
  return SHACL_OK;
}

shacl_status trace_values(tracer *tracer, const query *query, const element *values, known_variable *known) {
  const slot_vec *columns = &values->values.columns;
  for (size_t column = 0; values->values.row_count > 0 && column < columns->count; ++column) {
    const slot variable = columns->items[column];
    if (!slot_set_has(values->scope->certain, variable) || kind_of_end(query, known, variable) != END_UNKNOWN)
      continue;
    uint32_t state = ANY_NODE;
    for (size_t row = 0; row < values->values.row_count; ++row) {
      const slot cell = values->values.cells.items[row * columns->count + column];
      TRY(trace_constant(tracer, query->slots.items[cell].constant, &state));
    }
    known[variable].anchor = state;
  }
  return SHACL_OK;
}

/* Then it is an IRI or a blank node, which equals only itself. Literals may be equal and yet differ. */
static bool is_subject_or_predicate(const group *group, slot variable) {
  for (size_t i = 0; i < group->elements.count; ++i) {
    const element *part = group->elements.items[i];
    if (part->kind == ELEMENT_TRIPLE &&
        (part->triple.subject == variable || part->triple.predicate == variable))
      return true;
  }
  return false;
}

static bool says_same(const group *group, const expression *test) {
  if (test->kind != EXPRESSION_BUILTIN || test->arguments.count != 2) return false;
  const expression *left = test->arguments.items[0], *right = test->arguments.items[1];
  if (left->kind != EXPRESSION_SLOT || right->kind != EXPRESSION_SLOT) return false;
  if (strcmp(test->builtin->name, "SAMETERM") == 0) return true;
  return strcmp(test->builtin->name, "=") == 0 &&
         (is_subject_or_predicate(group, left->slot) || is_subject_or_predicate(group, right->slot));
}

void trace_equalities(const query *query, const group *group, known_variable *known) {
  /* The rows that a filter drops could still make such a query fail. */
  for (size_t i = 0; !query->may_fail && i < group->scope->conditions.count; ++i) {
    const condition *condition = &group->scope->conditions.items[i];
    if (!condition->is_equality || !says_same(group, condition->expression)) continue;
    for (size_t k = 0; k < 2; ++k) {
      const slot one = condition->expression->arguments.items[k]->slot;
      const slot other = condition->expression->arguments.items[1 - k]->slot;
      if (!slot_set_has(group->scope->certain, one) || known[one].state != ANY_NODE) continue;
      known[one].state = known[other].state;
      if (!known[one].constant) known[one].constant = known_constant(query, known, other);
    }
  }
}
