/* The state of ordering the parts of one group (join_order.c). */
#ifndef SPARQL_PLAN_ORDERING_H
#define SPARQL_PLAN_ORDERING_H

#include "sparql/plan/plan.h"

struct block; /* block.h */

typedef struct {
  const element *element;
  bool placed;
  bool held_back;    /* while the parts that only have to exist are placed */
  bool beyond_this;  /* linked to $this, but only through parts that wait for it */
  bool is_anti_join; /* an OPTIONAL whose matches a filter drops, by !BOUND */
  uint32_t blockers;
  uint32_t blocked; /* the number of parts that it holds up */
} part;

typedef struct {
  const condition *condition;
  bool tested;
} check;

typedef struct ordering {
  chain *chain;
  demand demand;
  VEC(part) parts; /* with the braces that make no difference taken away */
  VEC(check) checks;
  size_t parts_left;
  bool pure;
  slot_set certain, open; /* as in a group's scope */
  slot_set pending;       /* what the parts that are left may bind */
  slot_set settled;       /* the fixed variables, and $this if it will be */
  slot this;              /* while it is not yet fixed; otherwise NO_SLOT */
  slot_set only_this;
  slot_set resources; /* the variables that its own triples bind, and never to a literal */
  bool focus_left, focus_held_back, is_holding_back;
  bool has_rows;         /* some part before may have multiplied the rows */
  bool is_shared;        /* the rest was put off, to be shared among groups */
  bool is_widened_block; /* the parts are those of a block after block_widen_inputs */
} ordering;

typedef struct {
  enum { CHOICE_NONE, CHOICE_PART, CHOICE_CONDITION, CHOICE_FOCUS, CHOICE_COPY } kind;
  size_t index;
  double cost;
  double rows;              /* for each that comes in */
  const expression *source; /* of a copy */
  slot target;
} choice;

static inline bool waits_for(const scope *scope, slot this) {
  return !scope->pure || slot_set_has(scope->contextual, this) || slot_set_has(scope->open, this);
}

/* ordering.c: which parts there are, and which may run next. */

/* Takes the chain's demand. */
MUST_CHECK shacl_status ordering_start(ordering *ordering, chain *chain, const group *group, group_mode mode);
/* For one whose parts, checks and `this` the caller has listed. */
MUST_CHECK shacl_status ordering_find_constraints(ordering *ordering);
bool ordering_must_precede(const ordering *ordering, const element *earlier, const element *later);
bool ordering_may_place(const ordering *ordering, const part *part);
bool ordering_may_test(const ordering *ordering, const check *check);
void ordering_mark_placed(ordering *ordering, size_t index);
/* Call after each placement. */
void ordering_advance(ordering *ordering);
/* What the parts and checks that are left look at, and what is used after them if that is known. Those
 * of `placing` count as placed, unless it is NULL. */
MUST_CHECK shacl_status ordering_list_later_uses(const ordering *ordering, const struct block *placing,
                                                 slot_set *out);
/* Whether the keys of the grouping have their last values. */
bool ordering_has_keys(const ordering *ordering);

/* join_graph.c: which parts are linked by variables. */

/* Holds back all that is linked to the used variables, and sets is_holding_back if anything else is left. */
MUST_CHECK shacl_status ordering_hold_back_linked(ordering *ordering, slot_set used);
void ordering_release(ordering *ordering);
MUST_CHECK shacl_status ordering_mark_beyond_this(ordering *ordering);

/* equalities.c */

void ordering_list_resources(ordering *ordering);
/* Where only the same term can meet a condition, and one side is known, the other can be bound to it before
 * anything is matched. Gives that side, and the variable to bind, or NULL. */
const expression *ordering_find_copy(const ordering *ordering, slot *target);

/* next_part.c */

/* The cheapest of what may run next. */
MUST_CHECK shacl_status ordering_choose(const ordering *ordering, choice *best);
/* The price of one part, or of the focus nodes. Its kind is CHOICE_NONE if it may not run yet. */
MUST_CHECK shacl_status ordering_price_part(const ordering *ordering, size_t index, choice *out);
choice ordering_price_focus(const ordering *ordering);

/* join_order.c */

/* Places all that is left, beginning with `first` unless that is NULL. */
MUST_CHECK shacl_status ordering_place_all(ordering *ordering, const choice *first);

#endif
