/* A run on a fragment of a graph, for focus nodes that were found elsewhere (include/shacl/parts.h). */
#ifndef VALIDATE_PARTS_PART_H
#define VALIDATE_PARTS_PART_H

#include "shapes/footprint/units.h"
#include "validate/results/results.h"
#include "validate/run.h"

#include <shacl/parts.h>

typedef struct {
  run run;
  unit_list units;
  id_set *focus;   /* by unit */
  window inferred; /* the batch of the inferred triples that it was given; all zero if there is none */
} part;

/* `inferred` may be NULL. `kinds` has a bit for each unit_kind that may have focus nodes. Call part_end even
 * if this fails, after task_finish. */
MUST_CHECK shacl_status part_begin(part *part, task *task, const shacl_shapes *shapes, const store *asserted,
                                   const store *inferred, const store *focus, unsigned kinds);
void part_end(part *part);

/* Adds a triple of the part to a store of its own. */
MUST_CHECK shacl_status part_export(const part *part, triple exported, store *out);

/* `summary` may be NULL. Only part_end may follow. */
MUST_CHECK shacl_status part_validate(part *part, const shacl_summary *summary,
                                      const shacl_validate_options *options, shacl_report **out);
/* `flags` are SHACL_VALIDATE_ flags. */
MUST_CHECK shacl_status part_select(part *part, uint64_t flags, store *out);

#endif
