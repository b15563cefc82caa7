/* A monitor keeps data, inferred triples and validation results in step while the data is edited.
 *
 * Invariant: between calls, its graph and findings are those of a fresh run on its asserted triples, in which
 * new blank nodes are named from their rule and solution. A call is one transaction (transaction.c): the
 * edits change the facts, the rules follow (rules/rules.h), and the focus nodes that could have read a
 * changed triple are validated again (revalidate.c). All of it goes through the journal of facts.h. */
#ifndef MONITOR_MONITOR_H
#define MONITOR_MONITOR_H

#include "infer/watch_list.h"
#include "monitor/facts.h"
#include "shapes/footprint/footprint.h"
#include "validate/checker.h"
#include "validate/focus_nodes.h"
#include "validate/results/findings.h"
#include "validate/results/results.h"

#include <shacl/monitor.h>

/* The graph that the data came from, which still knows the files and lines. */
typedef struct {
  store *store;
  term *ids; /* by its terms: the monitor's id, or NO_TERM. NULL where they are the same. */
  bool has_background;
  store *shape_terms; /* its prefixes and the terms of the shapes, for the reports of changes */
  term *shape_map;    /* into that, which keeps it */
  shacl_report *no_results;
} origin;

typedef VEC(const struct finding_block *) block_vec;

typedef struct {
  bool is_watched, is_local;
  memo findings;
} watched_shape;

/* For what monitor->classes was listed. It has no padding. */
typedef struct {
  uint64_t node;
  const row_set *round;
  size_t first_of_round;
  uint64_t version;
} classes_key;

/* What a transaction changes outside the journal. */
typedef struct {
  origin origin;
  int64_t now;
  uint64_t failing_count; /* of findings that keep the data from conforming */
  bool is_edited;         /* since it came from its origin */
  bool went_unchecked;    /* a rule or a shape has warned of that */
} monitor_state;

struct shacl_monitor {
  run run; /* its task is that of the call in hand or NULL, and its store has the facts */
  uint64_t flags;
  facts facts;
  monitor_state state;
  memo named_graphs; /* by a hash of the triple: see data.c */
  store *dataset;    /* has those as graphs, if the shapes read them; NULL until it is needed */
  struct rule_set *rules;
  uint32_t rule_count;
  watched_shape *shapes; /* by number */
  size_t terms_after_sweep;

  VEC(struct reader *) readers;
  watch_list readers_by_topic;
  id_vec restless; /* the readers of the clock or of named graphs */
  watch_list owners_by_target[TARGET_SPARQL];
  VEC(struct computed_target *) computed;
  row_set computed_keys;

  /* Of the call in hand. */
  checker *checker;
  uint64_t checker_version;
  bool graphs_changed;
  id_set touched;          /* the readers that have had pending changes */
  row_set unsure_pairs;    /* (shape, node) to validate again, if it is a focus node */
  row_set reread_pairs;    /* the same, where it is as much of a focus node as it was */
  id_set doubted_terms;    /* for those: see focus_group */
  id_set unsure_shapes;    /* to validate again whole */
  block_vec gone, arrived; /* findings */
  uint64_t checked_count;  /* of the pairs that were validated */
  id_set scratch, classes;
  classes_key classes_of;
};

typedef shacl_monitor monitor;

static inline heap *monitor_heap(const monitor *monitor) {
  return &monitor->run.store->heap;
}

/* monitor.c */

/* Free `*out` after task_finish, even if this fails. */
MUST_CHECK shacl_status monitor_new(task *task, const shacl_shapes *shapes, const store *data, uint64_t flags,
                                    monitor **out);
void monitor_free(monitor *monitor);
void monitor_enter(monitor *monitor, task *task);
/* Has the task allocate from the monitor again. */
void monitor_use_heap(const monitor *monitor);
/* Forgets all that was of the call in hand. */
void monitor_leave(monitor *monitor);
/* One that has seen the facts only as they are now. It lasts until the next is asked for. */
MUST_CHECK shacl_status monitor_checker(monitor *monitor, checker **out);
/* For the statistics. One of `rule` and `shape` is NULL. */
MUST_CHECK shacl_status note_rerun(const monitor *monitor, const rule *rule, const shape *shape,
                                   const char *reason);

/* report.c */

/* `run` is zeroed. End it after task_finish. */
MUST_CHECK shacl_status monitor_report(const monitor *monitor, task *task, run *run, shacl_report **out);
/* Fails with SHACL_INCOMPLETE if the monitor's flags demand it. */
MUST_CHECK shacl_status monitor_require_complete(const monitor *monitor);

#endif
