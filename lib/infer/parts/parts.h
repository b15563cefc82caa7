/* Rules on a graph that is not in this process. The usual fixpoint runs twice over: on an empty graph, to say
 * which rules are next (rounds.c), and on each fragment, for the rules of one round (infer_part.c). */
#ifndef INFER_PARTS_PARTS_H
#define INFER_PARTS_PARTS_H

#include "validate/parts/part.h"

/* The bits of a round's `mode`. */
enum {
  ROUND_REPEATS = 1, /* its rules infer only what is true from any subset of the graph, so they may go on */
  ROUND_LISTS_KNOWN = 2 /* some inferred triples are derived ones, so to infer one again is worth saying */
};

struct shacl_growth {
  task *task;
  const dictionary *terms; /* the shapes' */
  id_set predicates, classes;
  bool has_any_class;
  uint64_t count;
  shacl_status status;
};

/* `class` may be NULL. */
void growth_add(shacl_growth *growth, const char *predicate, const char *class, uint64_t count);

/* Whether what it infers from a subset of the graph, it also infers from the whole. */
bool rule_holds_of_subsets(const rule *rule);
/* Whether parts may find some of a focus node's solutions each, and the same solution more than once. */
bool rule_can_be_dealt(const shacl_shapes *shapes, const rule *rule);
/* Its first sh:targetNode, or NULL. */
const target *rule_node_target(const rule *rule);
/* A rule that ignores $this and reads every predicate would need the whole graph at once. It is divided by
 * the values of this variable instead, and gives at least their solutions. NO_SLOT for any other rule. */
slot rule_dividing_variable(const rule *rule);

/* The run's graph is empty. */
MUST_CHECK shacl_status run_rounds(run *run, shacl_round_fn *do_round, void *user);

MUST_CHECK shacl_status part_infer(part *part, const shacl_round *round, store *out);

#endif
