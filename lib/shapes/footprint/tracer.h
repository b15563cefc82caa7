/* What the parts that find a footprint share. */
#ifndef SHAPES_FOOTPRINT_TRACER_H
#define SHAPES_FOOTPRINT_TRACER_H

#include "base/row_set.h"
#include "shapes/footprint/units.h"

/* Of a function's arguments, only the first so many can be joined to the focus node. */
enum { MOST_JOINED_ARGUMENTS = 32 };
enum { CALLEE_KEY_WIDTH = 3 };

/* A shape or a function is traced once, however many parts lead to it, so recursion becomes a loop. */
typedef struct {
  const shape *shape; /* or else */
  const function *function;
  uint32_t joined; /* a bit for each argument that has a state; a shape's is its focus node */
  uint32_t state;  /* of the focus node; of the first argument, with those of the others after it */
} callee;

typedef struct tracer {
  task *task;
  footprint *made;
  row_set keys; /* by callee */
  VEC(callee) callees;
  size_t traced;            /* so many of them */
  id_set anchored;          /* the states that only steps from ANY_NODE lead to */
  shared_footprint *shared; /* may be NULL; its sections are by callee */
  arena scratch;
} tracer;

/* What is known of a query's variable, in every solution that matters. */
typedef struct {
  uint32_t state; /* unless ANY_NODE, it is bound to one of that state's nodes */
  bool is_fixed;  /* pre-bound or substituted, and so visible in every scope */
  bool is_node;   /* a triple of the pattern has it as its subject or object */
  /* Where it has no state: */
  term constant;   /* unless NO_TERM, it is bound to this */
  uint32_t anchor; /* unless 0, it is bound to one of this anchored state's nodes */
} known_variable;

/* steps.c */

MUST_CHECK shacl_status trace_new_state(tracer *tracer, uint32_t *out);
MUST_CHECK shacl_status trace_anchored_state(tracer *tracer, uint32_t *out);
MUST_CHECK shacl_status trace_step(tracer *tracer, footprint_step step);
MUST_CHECK shacl_status trace_free_step(tracer *tracer, uint32_t source, uint32_t target);
/* A new state, unless `source` is ANY_NODE. */
MUST_CHECK shacl_status trace_state_after(tracer *tracer, uint32_t source, uint32_t *out);
/* Puts a constant in `*state`, which is first made if it is ANY_NODE. */
MUST_CHECK shacl_status trace_constant(tracer *tracer, term constant, uint32_t *state);
/* Sets the step's target to a new state, and `*end` too. */
MUST_CHECK shacl_status trace_step_onward(tracer *tracer, footprint_step step, uint32_t *end);
MUST_CHECK shacl_status trace_path(tracer *tracer, const path *path, side from, uint32_t source,
                                   uint32_t *end);
/* For what cannot be traced. */
MUST_CHECK shacl_status trace_everything(tracer *tracer);
MUST_CHECK shacl_status trace_call_of_shape(tracer *tracer, const shape *shape, uint32_t source);
/* `sources` has MOST_JOINED_ARGUMENTS states. */
MUST_CHECK shacl_status trace_call_of_function(tracer *tracer, const function *function,
                                               const uint32_t *sources);

/* shapes.c */

MUST_CHECK shacl_status trace_shape(tracer *tracer, const shape *shape, uint32_t focus);
/* What says whether the nodes of a state are among those of a target. */
MUST_CHECK shacl_status trace_target(tracer *tracer, const target *target, uint32_t nodes);

/* queries.c */

/* By slot, with nothing known. NULL without memory. */
known_variable *trace_new_variables(tracer *tracer, const query *query);
/* `arguments` are the values of the query's pre-bound variables from `first` on. NO_TERM is unknown. */
void trace_know_arguments(const query *query, size_t first, const term *arguments, known_variable *known);
MUST_CHECK shacl_status trace_query(tracer *tracer, const query *query, known_variable *known);

/* atoms.c */

MUST_CHECK shacl_status trace_atom(tracer *tracer, const query *query, const group *group,
                                   const element *atom, known_variable *known);
MUST_CHECK shacl_status trace_values(tracer *tracer, const query *query, const element *values,
                                     known_variable *known);
/* Learns from the group's filters that say that two terms are the same. */
void trace_equalities(const query *query, const group *group, known_variable *known);

static inline term known_constant(const query *query, const known_variable *known, slot position) {
  const term constant = query->slots.items[position].constant;
  return constant ? constant : known[position].constant;
}

/* For footprint_step.predicates_in. */
static inline uint32_t known_predicates(const query *query, const known_variable *known, slot predicate) {
  if (predicate == NO_SLOT || known_constant(query, known, predicate)) return 0;
  if (known[predicate].state != ANY_NODE) return known[predicate].state + 1;
  return known[predicate].anchor ? known[predicate].anchor + 1 : 0;
}

#endif
