/* Results in the making: what a worker notes down, in the ids of its own dictionary and without any text. */
#ifndef VALIDATE_RESULTS_FINDINGS_H
#define VALIDATE_RESULTS_FINDINGS_H

#include "shapes/shapes.h"

typedef struct {
  const shape *shape, *named_shape;
  const constraint *constraint;
  term focus, value;
  term path;  /* NO_TERM: the shape's */
  term other; /* what the value was compared with; a query's ?message */
  /* Of the values, members or shapes that matched; with LISTS_CHECKS, the number of the shape that failed;
   * for sh:uniqueValuesFor, the value node, which is no sh:value. */
  uint32_t count;
  uint32_t depth;       /* 0, or one more than that of the earlier finding of which it is a cause */
  size_t first_binding; /* a validator's pre-bound variables, then its reported ones */
} finding;

/* In place of a length or a count. */
#define NOT_A_LIST (NOT_FOUND - 1)

typedef struct {
  uint64_t flags; /* SHACL_VALIDATE_ */
  uint64_t most;  /* one more is kept, to show that there are more; and so is the first that fails */
  VEC(finding) list;
  term_vec bindings;
  uint64_t count; /* of depth 0 */
  bool fails;
  uint32_t causes_left; /* for the last finding of depth 0 */
} findings;

/* Whether each solution of its query is a result. */
static inline bool constraint_selects_faults(const constraint *constraint) {
  return constraint->kind >= CONSTRAINT_SPARQL && constraint->validator->query->query->form != QUERY_ASK;
}

/* The LEVEL_ bits that these SHACL_VALIDATE_ flags allow. */
static inline unsigned allowed_levels(uint64_t flags) {
  if (flags & SHACL_VALIDATE_ALLOW_WARNINGS) return LEVEL_NOTE | LEVEL_INFO | LEVEL_WARNING;
  return flags & SHACL_VALIDATE_ALLOW_INFOS ? LEVEL_NOTE | LEVEL_INFO : LEVEL_NOTE;
}

/* Whether it keeps the data from conforming. */
static inline bool finding_fails(const finding *finding, uint64_t flags) {
  return !(finding->constraint->level & allowed_levels(flags));
}

/* Whether no further finding could change the report. */
static inline bool findings_suffice(const findings *findings) {
  return findings->count > findings->most && findings->fails;
}

#endif
