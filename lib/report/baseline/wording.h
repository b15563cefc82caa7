/* Messages in a comparison. A message may change while its result stays: a count grows, or the author rewords
 * it. So it counts only where nothing else in a report can tell two results apart. */
#ifndef REPORT_BASELINE_WORDING_H
#define REPORT_BASELINE_WORDING_H

#include "validate/results/results.h"

/* Whether another result may differ from this one in its words alone. The answer is the
 * same for all results of one constraint and named shape. */
MUST_CHECK shacl_status find_if_words_count(heap *heap, const shacl_result *result, bool *out);

/* Adds the result's first message, with a wildcard for each part that may change while the result stays. */
void add_message_pattern(text *out, const shacl_result *result);
/* `scratch` remembers a failure. */
bool message_fits(text *scratch, const shacl_result *result, const text *pattern, const char *message);

#endif
