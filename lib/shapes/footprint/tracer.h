/* What the parts that find a footprint share. */
#ifndef SHAPES_FOOTPRINT_TRACER_H
#define SHAPES_FOOTPRINT_TRACER_H

#include "base/row_set.h"
#include "shapes/footprint/footprint.h"

/* Of a function's arguments, only the first so many can be joined to the focus node. */
enum { MOST_JOINED_ARGUMENTS = 32 };

/* A shape or a function is traced once, however many parts lead to it, so recursion becomes a loop. */
typedef struct {
  const shape *shape; /* or else */
  const function *function;
  uint32_t joined; /* a bit for each argument that has a state */
  uint32_t state;  /* of the focus node; of the first argument, with those of the others after it */
} callee;

typedef struct {
  task *task;
  footprint *made;
  row_set keys; /* by callee */
  VEC(callee) callees;
  arena scratch;
} tracer;

/* What is known of a query's variable, in every solution that matters. */
typedef struct {
  uint32_t state; /* unless ANY_NODE, it is bound to one of that state's nodes */
  bool is_fixed;  /* pre-bound or substituted, and so visible in every scope */
  bool is_node;   /* a triple of the pattern has it as its subject or object */
} known_variable;

/* steps.c */

MUST_CHECK shacl_status trace_new_state(tracer *tracer, uint32_t *out);
MUST_CHECK shacl_status trace_step(tracer *tracer, footprint_step step);
MUST_CHECK shacl_status trace_free_step(tracer *tracer, uint32_t source, uint32_t target);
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

/* queries.c */

/* By slot, with nothing known. NULL without memory. */
known_variable *trace_new_variables(tracer *tracer, const query *query);
MUST_CHECK shacl_status trace_query(tracer *tracer, const query *query, known_variable *known);

#endif
