/* The order of rules: their groups, and which rules each group waits for (stratification).
 *
 * Example. Rule 1 says that the members of a sub-team are members of the team. Rule 2, with a higher
 * sh:order, counts members. A count that is made too early is wrong for good, so rule 2 is "non-monotone" in
 * ex:member. Its group waits for rule 1, which writes ex:member, and for all that feed rule 1. Before the
 * group runs, those rules run to a fixpoint of their own.
 *
 * A rule of the same or a later group is waited for if it feeds those earlier rules. It is not if the waiting
 * rules feed it, or if it writes what they depend on itself: then the author's order decides. In SHACL 1.2,
 * where authors have layers for this, nothing waits unless a bundle is involved.
 *
 * Positions follow the orders alone. A layer is a set of positions: see stages.c. */
#ifndef INFER_SCHEDULE_H
#define INFER_SCHEDULE_H

#include "shapes/shapes.h"

/* A bit for each position in the schedule. */
typedef uint64_t *rule_bits;

typedef struct {
  const rule *rule;
  uint32_t group_first, group_end; /* the positions of the rules with the same orders */
  const uint64_t *waits_for; /* rule_bits, the same for all of a group that wait; NULL if this one does not */
  uint32_t first_copy;       /* where a rule of several shapes is to fire once for all: its first position */
} scheduled_rule;

/* Rules that run to a fixpoint if they iterate, and otherwise in one pass. */
typedef struct {
  const uint64_t *rules; /* rule_bits */
  rule_phase phase;
  bool ends_layer;
} stage;

typedef struct schedule {
  scheduled_rule *rules; /* by their orders */
  size_t count;
  VEC(stage) stages;
} schedule;

/* Sets shapes->schedule. */
MUST_CHECK shacl_status schedule_rules(task *task, shacl_shapes *shapes);

/* Its last step. `positions` is by the rules' numbers. */
MUST_CHECK shacl_status schedule_stages(task *task, shacl_shapes *shapes, schedule *made,
                                        const uint32_t *positions);

static inline size_t rule_bits_words(size_t rules) {
  return rules / 64 + 1;
}

static inline bool rule_bits_has(const uint64_t *bits, size_t position) {
  return bits[position / 64] >> (position % 64) & 1;
}

/* The first position from `from` on that both have, or `count`. */
static inline size_t rule_bits_next(const uint64_t *one, const uint64_t *other, size_t from, size_t count) {
  for (; from < count; from = (from / 64 + 1) * 64) {
    const uint64_t later = (one[from / 64] & other[from / 64]) >> (from % 64);
    if (later != 0) return from + (size_t)__builtin_ctzll(later);
  }
  return count;
}

static inline void rule_bits_add(rule_bits bits, size_t position) {
  bits[position / 64] |= (uint64_t)1 << (position % 64);
}

static inline void rule_bits_remove(rule_bits bits, size_t position) {
  bits[position / 64] &= ~((uint64_t)1 << (position % 64));
}

#endif
