/* The solutions behind a table step: those of VALUES, a sub-query or a chain, computed apart from the row.
 * They depend only on the graph and the table's inputs. Those for one value of the inputs are a partition,
 * and a partition that was costly is kept, so that many rows which lead to one hub pay for it once.
 *
 * Keys and inequalities only leave out solutions that a later filter would drop; the filter still runs.
 *
 * What is kept depends on which rows a thread has seen, so it must not change the order of the solutions
 * wherever that could show. */
#ifndef SPARQL_EXEC_JOIN_SIDE_TABLE_H
#define SPARQL_EXEC_JOIN_SIDE_TABLE_H

#include "sparql/exec/join/range_tree.h"
#include "sparql/exec/join/relation.h"
#include "sparql/plan/plan.h"

/* A comparison of something that the table binds with something that the row does. */
typedef struct {
  const expression *own;
  const expression *probe; /* NULL for the value by which the best rows are chosen */
} join_key;

typedef struct {
  relation relation;
  term_vec key_terms; /* by row, then by key; empty until a probe needs them */
  id_vec precisions;  /* by equality: the number_precision at which it is hashed */
  row_set searches;   /* the probes that have a tree */
  id_vec tree_ends;   /* by search; each tree begins where the one before ends */
  range_forest forest;
} partition;

typedef struct {
  partition *rows;       /* NULL while they are streamed */
  uint64_t wasted;       /* the steps that streaming has cost */
  uint64_t next_attempt; /* the waste at which to try to compute the whole partition */
} kept_partition;

struct side_table {
  const element *values;     /* the source is VALUES, */
  selection_plan *selection; /* or a sub-query, or else the step's chain */
  const element *entry;      /* for messages: the first part of a block; may be NULL */
  slot_vec inputs;           /* the row's variables that the source sees */
  slot_vec hidden;           /* those that it must find unbound */
  slot_vec columns;

  VEC(join_key) keys; /* the equalities, then one for each dimension */
  VEC(dimension) dimensions;
  const best_rows *best; /* may be NULL; otherwise the first dimension is its value */
  bool is_distinct;      /* duplicates do not count */
  bool is_pure;
  /* The chain may run for each row and pass its solutions straight on, until that has proved costly. It
   * then binds all that is hidden, and the row does too. */
  bool may_stream;

  term *input_terms, *hidden_terms, *probe_terms;
  term *probe; /* by column, and one to spare */
  range_space space;
  range_search search;
  const graph *graph;
  partition scratch;
  partition *current; /* that of `input_terms`; may be NULL */
  row_set kept_inputs;
  VEC(kept_partition) kept;
  uint64_t rows_kept;
  row_set distinct;
  bool is_streaming;
  uint64_t useful_steps; /* while streaming: those that keeping the partition would not save */
  uint64_t last_step;    /* while filling: when to give up */
};

static inline size_t side_table_equalities(const side_table *table) {
  return table->keys.count - table->dimensions.count;
}

/* Call once the first two parts of the table are filled in. */
MUST_CHECK shacl_status side_table_prepare(side_table *table, execution *execution);
/* Accepts NULL. */
void side_table_release(side_table *table);
uint64_t side_table_rows(const side_table *table);

MUST_CHECK shacl_status step_run_table(step *step);
/* The yield of a table step's chain, whose context is that step. */
shacl_status yield_to_table(void *context);

/* Goes on with the rows of the current partition that may join with the row. */
MUST_CHECK shacl_status partition_join(step *owner);
/* Goes on unless one of them is compatible with the row and shares a variable with it. */
MUST_CHECK shacl_status partition_subtract(step *owner);
void partition_clear(partition *partition);
void partition_free(partition *partition);

#endif
