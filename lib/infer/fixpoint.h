/* The state of one fixpoint.
 *
 * Invariant: every solution that a rule has on the graph as it stood at the rule's `seen` stamp has fired. A
 * rule is awake whenever something that could give it a further solution has been added since. Hence each
 * evaluation looks only for solutions that need something newer, and the fixpoint is reached when no rule is
 * awake. */
#ifndef INFER_FIXPOINT_H
#define INFER_FIXPOINT_H

#include "infer/focus_nodes.h"
#include "infer/rule_graph.h"
#include "infer/rule_output.h"
#include "infer/schedule.h"
#include "infer/watch_list.h"
#include "shapes/footprint/footprint.h"
#include "validate/checker.h"

typedef struct {
  const rule *rule;
  term first_unseen_term; /* the dictionary's next id at `seen` */
  stamp seen;             /* 0 before its first run */
  bool blocked; /* it waits for a first triple of something that it requires, and for nothing else */
  bool has_run; /* before the last restart */
  bool absorbs_own_triples; /* see infer/closure/form.h */
  execution *execution;

  focus_set *targets;    /* NULL until they are needed */
  id_set passing;        /* those that met its conditions when it last ran */
  uint32_t targets_seen; /* how many it has run on or, if they can shrink, how many of their changes */

  slot pivot; /* where the pattern's footprint starts: see infer/affected_nodes.h */
  footprint condition_footprint, pattern_footprint; /* found when they are first needed */

  const struct closure_form *form; /* NULL unless it may be run as a closure */
  struct closure *closure;         /* where it is (infer/closure/closure.h) */
  row_set fired;                   /* the solutions of a rule that must fire only once for each */
  triple_vec made;                 /* by this evaluation */

  uint64_t nanoseconds, solutions, added;
  uint64_t last_adding_pass; /* 0 if none */
  stamp last_batch;
  text plans;
  uint32_t plan_count;
} rule_state;

/* Some of the rules, on their way to a fixpoint. */
typedef struct stratum {
  rule_bits rules;
  bool has_one_pass;
  size_t next;                   /* the position that its pass has reached */
  bool has_waited;               /* for the group there */
  bool in_pass, added, invented; /* by the pass itself, not counting the strata that it waited for */
  term first_new_term;
  uint64_t work_before;
} stratum;

typedef struct fixpoint {
  run *run;
  task *task;
  graph *graph;
  checker *checker;
  session *session;
  uint32_t threads; /* 0 until it matters */
  uint64_t size_at_start;
  stamp last_given;      /* the batches after it are those of this fixpoint */
  window derived;        /* the batches that the layer in hand expected; all zero if there are none */
  row_set also_inferred; /* the triples of those that a rule has made too */
  uint64_t pass, adding_passes, inventing_passes;
  int64_t inventing_work;

  rule_state *rules; /* by their positions in the schedule */
  size_t rule_count;
  rule_state *busy; /* the rule at work, or NULL */
  rule_bits awake;
  const uint64_t *chosen; /* with `authors`: see infer_with_rules. Both may be NULL. */
  id_vec *authors;
  VEC(stratum) strata;       /* the stage, and then each part that the one before it is waiting for */
  watch_list readers;        /* rules, woken by every new triple of a topic */
  watch_list waiters;        /* blocked rules, woken once */
  id_set grown, new_classes; /* the predicates and classes of the triples that a group added */
  term newest_added;         /* the highest id in those triples */
  focus_sets focus_sets;
  id_set affected;       /* see infer/affected_nodes.h */
  struct timing *timing; /* see infer/closure/timing.h; NULL until it is needed */
  bool forgoes_closures; /* as they would read beyond a fragment's footprints */
  recent_triples recent;
  arena arena;
} fixpoint;

static inline void fixpoint_wake(fixpoint *fixpoint, uint32_t rule) {
  rule_bits_add(fixpoint->awake, rule);
}

/* How many more triples the limit allows. */
static inline uint64_t fixpoint_room(const fixpoint *fixpoint) {
  const uint64_t inferred = fixpoint->graph->size - fixpoint->size_at_start;
  const uint64_t limit = fixpoint->task->limits[SHACL_MAX_TRIPLES];
  return inferred < limit ? limit - inferred : 0;
}

/* For a run that lacks some or all of its graph (infer/parts). Whoever sets it embeds it in a struct of its
 * own. Each function takes the place of the usual one, unless it is NULL. */
typedef struct rule_driver {
  shacl_status (*run_stages)(fixpoint *fixpoint); /* it finds all rules awake */
  shacl_status (*run_group)(fixpoint *fixpoint, stratum *stratum, size_t first, size_t end);
  shacl_status (*retract_derived)(fixpoint *fixpoint);
  shacl_status (*retract_temporary)(fixpoint *fixpoint);
} rule_driver;

/* Runs these rules to a fixpoint or, unless `repeats`, once and on the same graph. */
MUST_CHECK shacl_status fixpoint_run_rules(fixpoint *fixpoint, rule_bits rules, bool repeats);

/* Evaluates a rule on the frozen graph, leaving its triples in `made`. */
MUST_CHECK shacl_status rule_evaluate(fixpoint *fixpoint, rule_state *state);

/* Finds the solutions of one version of a rule, on several threads where that pays. */
MUST_CHECK shacl_status rule_run_version(fixpoint *fixpoint, rule_state *state, const rule_version *version,
                                         rule_output *output);

rule_output fixpoint_start_output(fixpoint *fixpoint, rule_state *state);

MUST_CHECK shacl_status fixpoint_begin_batch(fixpoint *fixpoint);
/* Adds `made` to the graph, in the current batch, and empties it. */
MUST_CHECK shacl_status fixpoint_add_made(fixpoint *fixpoint, rule_state *state);

/* Notes which of the triples are derived ones, so that those stay. */
MUST_CHECK shacl_status keep_derived_among(fixpoint *fixpoint, const triple_vec *made);
/* These remove triples, so that nothing that was cached of the graph holds afterwards. */
MUST_CHECK shacl_status retract_derived(fixpoint *fixpoint);
MUST_CHECK shacl_status retract_temporary(fixpoint *fixpoint);

/* Does nothing unless the task collects statistics. */
MUST_CHECK shacl_status report_rule_stats(const fixpoint *fixpoint, uint64_t started);

/* Adds to a failure the rule that was at work or, for a limit, the rules still firing and what feeds what. */
shacl_status describe_failure(const fixpoint *fixpoint, shacl_status status);

#endif
