/* Keeps the system of a difference rule between changes.
 *
 * Its solutions are looked at again by pairs of ?from and ?to: those of each solution that could have read a
 * changed triple (changed_pairs.c). A pair's edges and questions are dropped, and found anew.
 *
 * Invariant: the system is that of the graph, less the pending changes, except at the pairs that it owes. So
 * nothing is undone with a transaction, whose pairs are just owed again. Nor does a conflict end the system:
 * it stays owed, while whole solves report it. */
#ifndef MONITOR_RULES_DIFFERENCES_H
#define MONITOR_RULES_DIFFERENCES_H

#include "infer/differences/kept_system.h"
#include "monitor/rules/rules.h"

typedef struct kept_differences {
  kept_system system;
  footprint footprint; /* from ?to */
  row_set owed;
  row_set touched; /* the pairs of the last transaction that had any */
  bool is_new;     /* made in this transaction */
  bool was_undone; /* `touched` is owed too */
} kept_differences;

/* The branches of the pattern's union, or else just the pattern. */
static inline size_t list_branches(const query *query, group *const **out) {
  const group *where = query->selection->where;
  const bool is_union = where->elements.count == 1 && where->filters.count == 0 &&
                        where->elements.items[0]->kind == ELEMENT_UNION;
  *out = is_union ? where->elements.items[0]->groups.items : &query->selection->where;
  return is_union ? where->elements.items[0]->groups.count : 1;
}

static inline term end_of(const difference_rows *rows, const term *row, difference_variable end) {
  return rows->slots[end] == NO_SLOT ? NO_TERM : row[rows->slots[end]];
}

/* A row for execution_complete, with the rule's arguments but for $this. The caller frees it. */
MUST_CHECK shacl_status new_known_row(const difference_rows *rows, term **out);

#endif
