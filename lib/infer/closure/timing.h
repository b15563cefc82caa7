/* A closure infers in one evaluation what its rule, as written, infers over several passes. That must not
 * change what any other rule infers. */
#ifndef INFER_CLOSURE_TIMING_H
#define INFER_CLOSURE_TIMING_H

#include "infer/fixpoint.h"

typedef struct timing timing;

/* Whether no rule could tell, and nothing that the rule's filters read can change. What it learns of all the
 * rules stays in fixpoint->timing. */
MUST_CHECK shacl_status closure_may_run_ahead(fixpoint *fixpoint, const rule *rule, bool *may);
/* Accepts NULL. */
void timing_free(timing *timing);

#endif
