/* What a transaction did, as a line of JSON. Its form is a promise, as that of the JSON report is. */
#ifndef REPORT_PATCH_ANSWER_H
#define REPORT_PATCH_ANSWER_H

#include "io/write/sink.h"
#include "validate/results/results.h"

/* The pointers are NULL where it changed nothing, or did not fail. */
typedef struct {
  uint64_t number;
  bool is_committed, conforms;
  const shacl_report *added, *removed;
  const store *inferred_added, *inferred_removed;
  const shacl_error *error;
} patch_answer;

/* The caller ends with sink_end_write. */
MUST_CHECK shacl_status write_patch_answer(task *task, const patch_answer *answer, shacl_sink *sink);

#endif
