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

typedef enum { READER_RULE, READER_TARGET, READER_SHAPE, READER_LOCAL_SHAPES } reader_kind;

/* Something whose outcome the monitor keeps, and what that depends on. */
typedef struct {
  reader_kind kind;
  uint32_t number; /* a rule's position, a computed target's place, or a shape's number */
  footprint footprint;
  triple_vec pending; /* the changes in its footprint that it has not looked at yet */
} reader;

/* Whoever has targets: a rule by its position in the schedule, or after those a shape by its number. */
typedef uint32_t owner;

typedef struct {
  const target *target;
  reader *reader;
  id_vec owners;
  memo nodes;
  bool is_stale; /* as a whole */
} computed_target;

/* The graph that the data came from, which still knows the files and lines. */
typedef struct {
  store *store;
  term *ids; /* by its terms: the monitor's id, or NO_TERM. NULL where they are the same. */
  bool has_background;
  store *shape_terms; /* its prefixes and the terms of the shapes, for the reports of changes */
  term *shape_map;    /* into that, which keeps it */
  shacl_report *no_results;
} origin;

/* The findings of one focus node at one shape. Their bindings follow them. */
typedef struct {
  uint32_t count, binding_count;
  finding items[];
} finding_block;

static inline term *bindings_of(const finding_block *block) {
  return (term *)(block->items + block->count);
}

typedef VEC(const finding_block *) block_vec;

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

  VEC(reader *) readers;
  watch_list readers_by_topic;
  id_vec restless; /* the readers of the clock or of named graphs */
  watch_list owners_by_target[TARGET_SPARQL];
  VEC(computed_target *) computed;
  row_set computed_keys;

  /* Of the call in hand. */
  checker *checker;
  uint64_t checker_version;
  bool graphs_changed;
  id_set touched;          /* the readers that have had pending changes */
  row_set unsure_pairs;    /* (shape, node) to validate again, if it is a focus node */
  row_set reread_pairs;    /* the same, where it is as much of a focus node as it was */
  id_set doubted_values;   /* for those: see focus_group */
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

/* transaction.c */

/* Either edits, or other data. */
typedef struct {
  const shacl_edit *edits;
  size_t count;
  const store *data;
  uint64_t flags; /* SHACL_APPLY_ */
} request;

/* `change` may be NULL. Free what it gets after task_finish, even if this fails. */
MUST_CHECK shacl_status monitor_apply(task *task, monitor *monitor, const request *request,
                                      shacl_change *change);

/* data.c */

MUST_CHECK shacl_status data_edit(monitor *monitor, const shacl_edit *edits, size_t count);
/* Makes the asserted triples those of the state's origin, and fills in its `ids` unless they are the same. */
MUST_CHECK shacl_status data_load(monitor *monitor);
/* Whether it is left out of validation, as only background documents describe it. */
MUST_CHECK shacl_status node_is_background(const monitor *monitor, term node, bool *is);

/* A triple and one of its named graphs. */
typedef struct {
  term subject, predicate, object, graph;
} membership;

typedef struct {
  uint32_t count;
  membership items[];
} membership_block;

/* snapshot.c */

/* A store of the asserted triples, which later edits do not affect. */
MUST_CHECK shacl_status snapshot_data(const monitor *monitor, task *task, store **out);
/* Makes the run's dataset that of the named graphs as they are now. */
MUST_CHECK shacl_status open_named_graphs(monitor *monitor);
void close_named_graphs(monitor *monitor);

/* report.c */

/* `run` is zeroed. End it after task_finish. */
MUST_CHECK shacl_status monitor_report(const monitor *monitor, task *task, run *run, shacl_report **out);
/* Fails with SHACL_INCOMPLETE if the monitor's flags demand it. */
MUST_CHECK shacl_status monitor_require_complete(const monitor *monitor);

/* readers.c */

/* Takes over the footprint, even on failure. */
MUST_CHECK shacl_status reader_add(monitor *monitor, reader_kind kind, uint32_t number, footprint *footprint,
                                   reader **out);
/* Whether it must look at everything again, whatever triples have changed. */
bool footprint_is_outdated(const monitor *monitor, const footprint *footprint);

typedef enum {
  CHANGED, /* as queries and constraints see it */
  EDITED,  /* it has gained or lost its assertion */
  DOOMED   /* it is about to go, and may come back */
} change_cause;

MUST_CHECK shacl_status readers_tell(monitor *monitor, triple changed, change_cause cause);
/* Empties `pending`, and adds the nodes that could have read those triples, or sets `*all`. */
MUST_CHECK shacl_status reader_find_affected(monitor *monitor, reader *reader, uint64_t most_steps,
                                             id_set *out, bool *all);
void readers_free(monitor *monitor);

/* targets.c */

MUST_CHECK shacl_status targets_watch(monitor *monitor, owner owner);
/* Adds all that have the node as a focus node. */
MUST_CHECK shacl_status targets_find_owners(monitor *monitor, term node, id_set *out);
/* Sets `*found` to `node` if that is a focus node; for NO_TERM, to any focus node. Otherwise to NO_TERM. With
 * `round`, it counts only what is firm and not in the round, and so stays true throughout. */
typedef struct {
  const row_set *triples;
  size_t first;
} round_of_triples;
MUST_CHECK shacl_status targets_find_node(monitor *monitor, owner owner, term node,
                                          const round_of_triples *round, term *found);
/* Sets monitor->classes to the class with its superclasses or, from OBJECT, its subclasses. */
MUST_CHECK shacl_status list_hierarchy(monitor *monitor, term class, side from,
                                       const round_of_triples *round);
MUST_CHECK shacl_status targets_list_nodes(monitor *monitor, owner owner, id_set *out);
/* Adds to `pairs` each (owner, node) that the triple may make or unmake. */
MUST_CHECK shacl_status targets_of_triple(monitor *monitor, triple changed, row_set *pairs);
/* Brings the owner's computed targets up to date, and tells their owners of the nodes that came or went. */
MUST_CHECK shacl_status targets_update(monitor *monitor, owner owner);
/* For a node that may have become a focus node, or ceased to be one. */
MUST_CHECK shacl_status owner_tell(monitor *monitor, owner owner, term node);
const shape *owner_shape(const monitor *monitor, owner owner);

/* computed_targets.c */

/* One of the owner's targets, made on first use. Rules do not share it with validation, which may allow more
 * severities. */
MUST_CHECK shacl_status computed_target_find(monitor *monitor, owner owner, size_t index,
                                             computed_target **out);
MUST_CHECK shacl_status computed_target_update(monitor *monitor, computed_target *computed);
/* Has all of them, or those whose footprints are outdated, found anew. */
void computed_targets_outdate(monitor *monitor, bool all);
void computed_targets_free(monitor *monitor);

/* revalidate.c */

MUST_CHECK shacl_status shapes_watch(monitor *monitor);
/* For a value of sh:shape. */
MUST_CHECK shacl_status shapes_watch_named(monitor *monitor, term name);
MUST_CHECK shacl_status shapes_doubt_all(monitor *monitor);
/* Has the node validated again against each of its shapes. */
MUST_CHECK shacl_status shapes_doubt_node(monitor *monitor, term node, bool local_only);
MUST_CHECK shacl_status revalidate(monitor *monitor);

/* findings.c */

/* Validates the focus nodes of a plan, and keeps their findings. */
MUST_CHECK shacl_status findings_renew(monitor *monitor, const focus_plan *plan);
MUST_CHECK shacl_status findings_put(monitor *monitor, uint32_t shape, term node, finding_block *block);

enum { MOST_FINDING_TERMS = 5 };
/* Points at the finding's terms, but for its bindings, and returns their number. */
size_t finding_terms(finding *finding, term *out[static MOST_FINDING_TERMS]);
size_t finding_binding_count(const finding *finding);
/* Appends a finding and its causes, with their terms in another dictionary. */
MUST_CHECK shacl_status findings_copy(heap *heap, const finding *first, const finding *end,
                                      const term *bindings, const dictionary *from, dictionary *into,
                                      findings *out);

/* change.c */

enum { WENT, CAME };

struct shacl_change {
  bool is_applied, conforms;
  shacl_report *results[2];
  shacl_graph inferred[2];
};

/* Fills in all of the origin but its `ids`, and takes over a reference to the store. */
MUST_CHECK shacl_status origin_open(monitor *monitor, origin *origin);
void origin_close(origin *origin);
/* `change` may be NULL. `before` is the origin at the start of the transaction. */
MUST_CHECK shacl_status change_describe(monitor *monitor, const origin *before, shacl_change *change,
                                        bool *adds_violation);

/* sweep.c */

/* Frees the terms that edits have left behind, when they may be many. It may do nothing without memory. */
void monitor_sweep(monitor *monitor);

#endif
