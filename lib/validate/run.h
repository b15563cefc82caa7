/* The state of one call that infers or validates. Only the calling thread changes it, and only while no
 * worker runs. */
#ifndef VALIDATE_RUN_H
#define VALIDATE_RUN_H

#include "shapes/shapes.h"
#include "sparql/exec/session.h"

typedef struct run {
  task *task;
  const shacl_shapes *shapes;
  /* A layer over the data, whose heap is the task's. It has the shapes' helpers, and their prefixes after
   * the data's. */
  store *store;
  /* From the shapes' ids to the store's. It holds the vocabulary and shapes->used, which covers queries,
   * paths and targets; any other term is NO_TERM until run_import has been asked for it. */
  term *map;
  int64_t now;
  bool explains;          /* infer_run is to record derivations */
  unsigned allowed;       /* the LEVEL_ bits that do not count in verdicts */
  const id_set *suspects; /* unless NULL, all other focus nodes are known to have no results */
  dataset dataset;
  graph shapes_graph;                /* as much of it as is needed */
  const table *class_links;          /* the shapes' rdfs:subClassOf, where those count; else NULL */
  struct typed_graphs *typed_graphs; /* what type_literals made of the named graphs, or NULL */

  bool names_blank_nodes; /* what rules invent depends on their solutions alone: sparql/functions/naming.h */
  bool checks_few;        /* so few focus nodes that it does not pay to list a shape's targets */
  bool is_part;           /* the data is a fragment of the graph */
  const struct focus_plan *given_pairs; /* unless NULL, these are validated, whatever the targets are */
  const struct rule_driver *driver;     /* may be NULL; see infer/fixpoint.h */
} run;

/* Call run_end even if this fails, after task_finish. */
MUST_CHECK shacl_status run_begin(run *run, task *task, const shacl_shapes *shapes, const store *data);
/* The same, but the blank nodes of shapes and rules get the same labels whatever the data holds. */
MUST_CHECK shacl_status run_begin_naming(run *run, task *task, const shacl_shapes *shapes, const store *data);
/* Another such run, on data that has the labels of the model's. The model's map must be complete. */
MUST_CHECK shacl_status run_begin_like(run *run, task *task, const struct run *model, const store *data);
/* One for a fragment of a graph. */
MUST_CHECK shacl_status run_begin_part(run *run, task *task, const shacl_shapes *shapes, const store *data);
void run_end(run *run);

/* What the shapes, the data and the run so far have left unchecked. `out` lives on the task's heap. */
MUST_CHECK shacl_status run_list_unchecked(const run *run, warning_list *out);
/* Fails with SHACL_INCOMPLETE if there is any of that. */
MUST_CHECK shacl_status run_require_complete(const run *run);

/* The store's id for a term of the shapes. */
MUST_CHECK shacl_status run_import(run *run, term id, term *out);

/* Fails with `if_bad` unless it is an RDF term, or one that the dictionary already has. */
MUST_CHECK shacl_status intern_callers_term(task *task, dictionary *terms, const shacl_term *view,
                                            shacl_status if_bad, term *out);

/* The values of a rule's pre-bound variables, with NO_TERM for $this. */
static inline void run_rule_arguments(const run *run, const rule *rule,
                                      term arguments[static MOST_RULE_ARGUMENTS]) {
  arguments[ARGUMENT_THIS] = NO_TERM;
  arguments[ARGUMENT_SHAPES_GRAPH] = LIBSHACL_SHAPES_GRAPH;
  arguments[ARGUMENT_CURRENT_SHAPE] = run->map[rule->shape->node];
  for (size_t i = STANDARD_ARGUMENTS; rule->parameters && i < rule->query->query->prebound.count; ++i)
    arguments[i] = run->map[rule->parameters[i - STANDARD_ARGUMENTS]];
}

#endif
