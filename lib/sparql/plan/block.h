/* A block is a join that gives many rows, taken together with the parts and filters that hang on it:
 *
 *   $this ex:room ?r ; ex:from ?a ; ex:to ?b .
 *   ?other ex:room ?r ; ex:from ?c ; ex:to ?d ; ex:status ex:Confirmed .
 *   FILTER (?other != $this && ?a < ?d && ?c < ?b)
 *
 * Here the second line is one. Only ?r enters it, so it runs once for each room, into a side table. Its other
 * links to the row become the table's keys: further shared variables, and comparisons such as the last two.
 *
 * Computing it for one value of its inputs costs about what one row would have paid for the plain join. So a
 * block needs no statistics on how selective its keys are. */
#ifndef SPARQL_PLAN_BLOCK_H
#define SPARQL_PLAN_BLOCK_H

#include "sparql/exec/join/side_table.h"
#include "sparql/plan/ordering.h"

typedef struct {
  VEC(join_key) equalities, inequalities;
  VEC(dimension) dimensions; /* by inequality */
} key_list;

typedef struct block {
  ordering *outer;
  choice entry;
  bool *has_part, *has_check; /* by those of `outer` */
  bool has_focus;
  bool has_widened_inputs; /* see block_widen_inputs */
  size_t size;             /* its parts and checks */

  slot_set inputs;      /* the row's variables that enter it */
  slot_set hidden;      /* those that it binds anew, and is then joined on */
  slot_set passed_on;   /* fixed ones that a sub-query selects but makes no use of */
  slot_set fresh;       /* what it binds that the row lacks */
  known_bindings known; /* at its end, of the inputs and of what it binds */
  slot_set pending;     /* what the parts after it may bind */
  slot_set unsettled;   /* the variables that it does not see with their last values */

  key_list keys;
  VEC(check *)
  disjunctions;    /* it has a table for each choice of their cases, with the further keys of those */
  best_rows *best; /* may be NULL */
  slot_set needed; /* what is looked at after it; without words if duplicates count there */
  double rows;     /* about how many it gives for each that comes in */
} block;

/* Grows one from `entry`, a joined part or the focus nodes. */
MUST_CHECK shacl_status block_grow(ordering *outer, choice entry, block *out);
/* A test such as ?theirs != ?mine gives no key, but rows that agree on ?mine can share its outcome. This
 * takes such tests in, and makes inputs of their variables. What depends on the old inputs alone becomes a
 * block within the block, so little is lost where no two rows agree. */
void block_widen_inputs(block *block);
/* Whether these variables are the block's, and whether they are the row's. */
bool block_decides(const block *block, slot_set uses);
bool row_decides(const block *block, slot_set uses);
/* Appends the keys that the comparisons among the literals give. */
MUST_CHECK shacl_status block_add_keys(const block *block, const conjunction *tests, key_list *keys);

static inline bool block_has_comparisons(const block *block) {
  return block->keys.equalities.count + block->keys.inequalities.count + block->disjunctions.count > 0;
}

static inline bool block_drops_columns(const block *block) {
  return block->needed.words && !slot_set_within(block->fresh, block->needed);
}

/* block_choice.c */

bool block_depends_on_row(const block *block);

/* The block to place in the stead of `next`, which gives many rows if `is_wide`. Sets `out->outer` to NULL if
 * there is none worth a table. */
MUST_CHECK shacl_status block_choose(ordering *ordering, choice next, bool is_wide, block *out);

/* block_join.c */

MUST_CHECK shacl_status block_place(const block *block);

#endif
