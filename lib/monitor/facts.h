/* A monitor's triples and memos, with a journal by which any change to them can be undone.
 *
 * The tables have no lines. Each row holds its triple's standing in their place. Between rounds (rules.h) all
 * rows are in the batch SETTLED. Undoing never allocates, as no table gives back its room. */
#ifndef MONITOR_FACTS_H
#define MONITOR_FACTS_H

#include "base/task.h"
#include "rdf/paths/ranking.h"
#include "rdf/triple_set.h"

/* Why a triple is in the graph; 0 if it is not. */
typedef uint32_t standing;

enum {
  PRESENT = 1,
  IN_DEFAULT_GRAPH = 2,
  IN_NAMED_GRAPH = 4,
  IN_ORIGIN = 8,       /* it came with the data, and was not removed since */
  IN_BACKGROUND = 16,  /* there, in a background document */
  STATED = 32,         /* asserted, and not by the rules of an earlier run: sh:closed minds */
  IN_CYCLIC_MEMO = 64, /* it may be in the memo of a rule that feeds itself */
  ONE_MEMO = 128,      /* the other bits count the entries in the memos of rules that have it */
  ASSERTED = IN_DEFAULT_GRAPH | IN_NAMED_GRAPH,
  OF_DATA = ASSERTED | IN_ORIGIN | IN_BACKGROUND | STATED
};

enum { SETTLED = 1, IN_ROUND = 2 };

static inline bool is_inferred(standing standing) {
  return standing != 0 && !(standing & ASSERTED);
}

/* Whether it has a reason to be there that cannot rest on itself. It then need not be doomed with any other.
 */
static inline bool is_firm(standing standing) {
  return standing & ASSERTED || (standing >= ONE_MEMO && !(standing & IN_CYCLIC_MEMO));
}

/* Heap blocks by terms. All zero is an empty one. Until the journal is closed, a key may have a NULL block.
 */
typedef struct {
  id_set keys;
  VEC(void *) blocks;
} memo;

typedef struct {
  triple fact;
  standing before;
} fact_entry;

typedef struct {
  memo *memo;
  void *before;
  term key;
  bool is_new_key;
} memo_entry;

typedef struct {
  task *task;
  graph *graph;
  uint64_t asserted_count;
  uint64_t version;  /* grows with each triple that comes or goes */
  bool is_journaled; /* false while the monitor is being made */
  VEC(fact_entry) fact_journal;
  VEC(memo_entry) memo_journal;
} facts;

typedef struct {
  size_t facts, memos;
} journal_mark;

MUST_CHECK shacl_status fact_find(const facts *facts, triple wanted, standing *out);
MUST_CHECK shacl_status fact_set(facts *facts, triple fact, standing now);
/* Gives a standing to the rows that were appended to the tables after SETTLED, or drops them if `status` is a
 * failure or this fails. */
MUST_CHECK shacl_status facts_settle_appended(facts *facts, shacl_status status);

/* Moves a triple, if it is there, into the batch IN_ROUND. */
MUST_CHECK shacl_status fact_bring_forward(facts *facts, triple fact);
void facts_end_round(facts *facts);

static inline standing standing_at(const triple_cursor *cursor) {
  return table_line_of(cursor->table, cursor->row);
}

/* NULL for a missing key. */
static inline void *memo_get(const memo *memo, term key) {
  const uint32_t position = id_set_position(&memo->keys, key);
  return position == NOT_FOUND ? NULL : memo->blocks.items[position];
}

/* Takes over the block, even on failure. NULL removes the key. The old block lasts until the journal closes.
 */
MUST_CHECK shacl_status memo_put(facts *facts, memo *memo, term key, void *block);
void memo_free(memo *memo);

static inline journal_mark journal_save(const facts *facts) {
  return (journal_mark){facts->fact_journal.count, facts->memo_journal.count};
}

void journal_undo(facts *facts, journal_mark mark);
/* Makes what is in the journal final. */
void journal_close(facts *facts);

/* It may change facts. */
typedef shacl_status net_change_fn(void *context, triple fact, standing before, standing after);
/* Visits once each triple whose standing differs from the one that it had at the mark. */
MUST_CHECK shacl_status journal_visit_net(const facts *facts, journal_mark mark, net_change_fn *visit,
                                          void *context);

#endif
