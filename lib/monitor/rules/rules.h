/* Keeps the inferred triples right while the asserted ones change. Each rule has one of three methods.
 *
 * BY_TRIPLE, for a rule that is a plain join: delete and rederive (Gupta, Mumick and Subrahmanian, 1993). All
 * that follows from a removed triple is doomed and goes; what still has a derivation comes back; and new
 * triples are followed semi-naively. Both directions work in rounds, with the fixpoint's own versions: the
 * triples of a round are moved into a newer batch, so that "the solutions that use a new triple" are those
 * that use them.
 *
 * BY_NODE, for a rule with negation, aggregates, conditions, functions or new nodes: a memo holds what it
 * makes for each focus node. It runs again for the nodes that could have read a change, and the difference
 * goes on as above. A join whose triples are computed takes this method too, as they could not be sought.
 *
 * Both give the result of a fresh run only where that does not depend on when a rule runs. judge.c decides
 * that from what the rules have really written. Any other rule is "replayed": the fixpoint runs it again,
 * with all rules that feed it. */
#ifndef MONITOR_RULES_RULES_H
#define MONITOR_RULES_RULES_H

#include "infer/rule_graph.h"
#include "infer/rule_output.h"
#include "infer/schedule.h"
#include "monitor/readers.h"
#include "monitor/targets.h"

typedef enum { BY_TRIPLE, BY_NODE } rule_method;

/* How a rule depends on its focus nodes. */
typedef enum {
  FOCUS_LISTED,  /* they have to be listed to run it for a new triple */
  FOCUS_JOINED,  /* its pattern binds $this, which can be tested afterwards */
  FOCUS_IMPLIED, /* and binds it only to focus nodes */
  FOCUS_IGNORED  /* any one will do */
} focus_use;

typedef struct {
  triple made;
  uint32_t author; /* a rule's position; in a memo that is being made, the key */
} output;

typedef VEC(output) output_vec;

/* What a rule makes for one key, in ascending order. */
typedef struct {
  uint32_t count;
  triple items[];
} output_block;

typedef struct {
  const rule *rule;
  rule_method method;
  focus_use focus;
  uint32_t stage;
  const char *always_replayed; /* why, or NULL */
  bool reads_clock, reads_graphs;

  /* The verdict of judge.c. */
  bool is_cyclic;            /* BY_NODE, and it feeds itself: its memo could keep itself alive */
  const char *replay_reason; /* NULL unless it is itself the reason for replaying */

  footprint enabling; /* BY_TRIPLE: where it reads triples that no version looks for */

  /* BY_NODE. The keys are values of `key`, which is $this, a pivot or what it groups by. With NO_SLOT there
   * is just one. */
  slot key;
  reader *reader;
  memo outputs;
  topic_vec non_monotone;    /* with the shapes' ids, as are the next */
  topic_vec own;             /* what it writes of a focus node, but only if that has none */
  bool guards_each_solution; /* it reads those only to see that the solution's own triple is not there */
  uint64_t key_count;        /* at its last whole run */
  id_set doubted;            /* keys to run again */
  size_t forgotten;          /* the first so many of those have no outputs any more; SIZE_MAX: no key has */
  bool doubts_all;
  uint64_t whole_steps;                 /* of its last whole run */
  struct kept_differences *differences; /* NULL unless it has a system that is kept */
} kept_rule;

/* What is learnt of a rule is a row (position, predicate, class) for a topic that it has written, or one of
 * these in the place of the class, with no predicate. A monitor forgets it only by undoing a transaction. */
typedef enum { MAY_FIRE = 1, HAS_RIVAL_SOLUTIONS, HAS_RIVAL_WRITER, CAUSES_RETRACTION } lesson;

typedef struct rule_set {
  kept_rule *all;   /* by position */
  id_map shape_ids; /* of the terms that the shapes use, by the monitor's */
  row_set lessons;
  size_t lessons_judged; /* SIZE_MAX if the verdicts are void */
  rule_bits replayed;
  uint32_t replayed_count;
  bool has_cyclic;
  watch_list replayed_topics;  /* all that those read or write */
  watch_list readers, writers; /* of the rules BY_TRIPLE; `writers` lacks those found by their focus nodes */
  watch_list defaults;         /* rules by their own topics */
  id_vec solvers;              /* the positions of the difference rules */
  uint64_t steps_of_whole_run;

  /* Of the call in hand. */
  rule_bits awake; /* rules BY_NODE that may have keys to run again */
  row_set doomed, fresh;
  size_t doomed_done;
  uint64_t last_step; /* beyond it, a whole run is cheaper */
  uint32_t busy;      /* the position of the last rule at work */
  bool is_afresh;
} rule_set;

static inline bool rule_is_replayed(const monitor *monitor, uint32_t position) {
  return rule_bits_has(monitor->rules->replayed, position);
}

static inline bool rule_uses(const monitor *monitor, uint32_t position, rule_method method) {
  return position < monitor->rule_count && monitor->rules->all[position].method == method &&
         !rule_is_replayed(monitor, position);
}

/* methods.c */

MUST_CHECK shacl_status rules_watch(monitor *monitor);
/* `topics` is empty. See rule_list_reads for `subclasses`. */
MUST_CHECK shacl_status list_fragile_reads(heap *heap, const kept_rule *kept, bool subclasses,
                                           topic_vec *topics);
bool overlaps_any(topic one, const topic_vec *topics);
void rules_end_transaction(monitor *monitor, bool is_kept);
void rules_leave(monitor *monitor);
void rules_free(monitor *monitor);

/* follow.c */

/* Starts from the journal, which has only changes of what is asserted. */
MUST_CHECK shacl_status rules_follow_edits(monitor *monitor);
/* For a triple that has lost one of its reasons to be there. */
MUST_CHECK shacl_status doom(monitor *monitor, triple fact);
/* Adds a triple if it is not there, and `memos` to its standing. */
MUST_CHECK shacl_status derive(monitor *monitor, output derived, standing memos);
/* Notes who is at work, and fails once a whole run would have been cheaper. */
MUST_CHECK shacl_status rule_go_on(monitor *monitor, uint32_t position);

/* For the statistics. `started` is by stats_clock. */
MUST_CHECK shacl_status note_firings(const monitor *monitor, uint32_t position, uint64_t started,
                                     uint64_t solutions);

/* by_triple.c */

/* Adds what the rules make from the triples of a round, and for the focus nodes that these make. */
MUST_CHECK shacl_status fire_on_round(monitor *monitor, round_of_triples round, output_vec *out);
/* Adds those of the triples that a rule makes from the graph. It sorts them. */
MUST_CHECK shacl_status rederive(monitor *monitor, triple_vec *lost, output_vec *out);

/* by_node.c */

bool rule_wants(const monitor *monitor, uint32_t position, triple changed, change_cause cause);
/* The topics have the shapes' ids. */
bool triple_has_topic(const monitor *monitor, triple fact, const topic_vec *topics);
bool rule_has_pending(const monitor *monitor, const kept_rule *kept, const topic_vec *topics);
void rule_wake(monitor *monitor, uint32_t position);
MUST_CHECK shacl_status rule_doubt_focus_node(monitor *monitor, uint32_t position, term node);
/* Dooms the outputs of the keys that may have read a change. */
MUST_CHECK shacl_status rule_forget_doubted(monitor *monitor, uint32_t position);
/* For a rule that is found to feed itself only once its memo has been filled. */
MUST_CHECK shacl_status rule_turn_cyclic(monitor *monitor, uint32_t position);
/* Runs it for those keys; or, if it must first doom triples, only does that and stays awake. */
MUST_CHECK shacl_status rule_catch_up(monitor *monitor, uint32_t position);
void rule_put_to_sleep(monitor *monitor, uint32_t position);
/* The first from `from` on, or NOT_FOUND. */
uint32_t first_awake(const monitor *monitor, uint32_t from);

/* outputs.c */

/* Appends what the rule makes for the keys, or for all if `keys` is NULL, with each key as the author.
 * STATUS_STOP means that running it for all is cheaper. */
MUST_CHECK shacl_status rule_make_outputs(monitor *monitor, uint32_t position, const id_set *keys,
                                          output_vec *out);

/* differences.c and changed_pairs.c */

/* Call it before the rule's pending changes are dropped. */
MUST_CHECK shacl_status differences_note_pending(monitor *monitor, kept_rule *kept);
/* Like difference_rule_fire. */
MUST_CHECK shacl_status differences_solve(monitor *monitor, kept_rule *kept, execution *execution,
                                          const id_set *focus, rule_output *output);
void differences_end_transaction(kept_rule *kept, bool is_kept);
void differences_drop(kept_rule *kept);
/* Visits those that must outlast a sweep. */
typedef void term_list_fn(const void *context, const term *ids, size_t count);
void differences_list_terms(const kept_rule *kept, term_list_fn *visit, const void *context);

/* replay.c */

/* Runs the replayed rules again, if the journal has a change that concerns them. */
MUST_CHECK shacl_status rules_replay(monitor *monitor);
/* Infers everything anew, and judges the rules. */
MUST_CHECK shacl_status rules_run_afresh(monitor *monitor);

/* lessons.c */

MUST_CHECK shacl_status learn(monitor *monitor, uint32_t position, lesson lesson);
/* Without a triple of each, the rule has no solution. */
MUST_CHECK shacl_status has_required_topics(const monitor *monitor, uint32_t position, bool *has);
MUST_CHECK shacl_status learn_of_focus_node(monitor *monitor, uint32_t position);
MUST_CHECK shacl_status learn_writing(monitor *monitor, uint32_t position, triple written);
/* For each rdfs:subClassOf that was not there when a lesson was learnt. */
MUST_CHECK shacl_status learn_superclasses(monitor *monitor, triple link);
size_t rules_lesson_count(const monitor *monitor);
void rules_forget_lessons(monitor *monitor, size_t kept);

/* defaults.c */

/* Finds the own topics of a rule BY_NODE, once it has its footprint and its fragile reads. */
MUST_CHECK shacl_status defaults_watch(monitor *monitor, uint32_t position);
/* For a triple that a rule BY_TRIPLE has made, but that was there already. */
MUST_CHECK shacl_status defaults_note_repeat(monitor *monitor, triple repeated);
/* For keys that have just got outputs. */
MUST_CHECK shacl_status defaults_seek_repeats(monitor *monitor, uint32_t position, const id_set *nodes);

/* judge.c */

/* Brings the verdicts up to date with the lessons. `*changed` is a rule that has a new one, or NOT_FOUND. */
MUST_CHECK shacl_status rules_judge(monitor *monitor, uint32_t *changed);

#endif
