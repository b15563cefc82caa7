/* Whether nodes conform to shapes, and what a checker remembers of that. */
#ifndef VALIDATE_VERDICT_H
#define VALIDATE_VERDICT_H

#include "validate/checker.h"
#include "validate/constraints/logical.h"

/* While the results of a node at a recursive shape are listed, that pair is assumed to conform wherever it
 * is met again. Shapes outside the cycle of the latest such pair cannot meet any. */
typedef struct {
  bool active;
  uint32_t cycle;
  uint32_t horizon; /* verdicts settled before this cannot rest on a assumed pair */
} assumption;

typedef struct {
  row_set pairs;          /* of a node and a shape's number */
  VEC(struct memo) memos; /* by pair */
  VEC(struct frame) frames;
  id_vec pending;    /* the pairs being checked, and those that conform if these do */
  uint32_t clock;    /* counts settled verdicts */
  uint32_t epoch;    /* changes with the assumed pairs */
  uint64_t retries;  /* see MAX_RECURSION_RETRIES */
  uint64_t rechecks; /* failures tried again, to see whether they rest on a assumed pair alone */
  bool gave_up_rechecks;
  assumption assumption;
} verdicts;

static inline bool is_under_assumption(const verdicts *verdicts, const shape *shape) {
  return verdicts->assumption.active && verdicts->assumption.cycle == shape->cycle;
}

void verdicts_forget(verdicts *verdicts);
void verdicts_free(verdicts *verdicts);

/* checker_conforms, for a checker that is known to be fresh. */
MUST_CHECK shacl_status verdict_find(checker *checker, term node, const shape *shape, bool *conforms);
/* Asks for verdicts on the constraint's nested shapes until tally_is_settled. */
MUST_CHECK shacl_status verdict_judge_value(checker *checker, const constraint *constraint, term value,
                                            tally *tally, bool *holds);

/* Calls nest. The second takes what the first gave. */
MUST_CHECK shacl_status verdict_assume(checker *checker, term node, const shape *shape, assumption *before);
void verdict_retract(checker *checker, term node, const shape *shape, assumption before);

#endif
