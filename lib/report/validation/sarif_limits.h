/* What GitHub's code scanning takes of SARIF, and the means of staying within it. */
#ifndef REPORT_VALIDATION_SARIF_LIMITS_H
#define REPORT_VALIDATION_SARIF_LIMITS_H

#include "io/zlib_heap.h"
#include "report/validation/write.h"

enum {
  MOST_RESULTS = 25000,  /* of a run; it may have as many rules */
  MOST_LOCATIONS = 1000, /* of a result */
  LONGEST_RULE_ID = 255,
  LONGEST_DESCRIPTION = 490, /* GitHub takes 1,000 characters, and escapes may double them */
  LONGEST_BRIEF_MESSAGE = 200,
  RESULT_RANKS = 16
};

/* Chooses the most severe results of a report, and among equals the first. */
typedef struct {
  size_t kept;
  size_t room[RESULT_RANKS];
} result_quota;

result_quota result_quota_of(const report_writer *writer);
/* Ask once for each result, in their order. */
bool result_quota_takes(result_quota *quota, const report_writer *writer, size_t index);

/* Follows the size that the results will have in gzip. */
typedef struct {
  z_stream stream;
} size_gauge;

/* Free the gauge even if this fails. */
MUST_CHECK shacl_status size_gauge_start(size_gauge *gauge, heap *heap);
void size_gauge_add(size_gauge *gauge, span bytes);
/* Whether this many more bytes leave room for the results that are still to come, if those are brief. */
bool size_gauge_admits(const size_gauge *gauge, size_t bytes, size_t results_to_come);
void size_gauge_free(size_gauge *gauge);

#endif
