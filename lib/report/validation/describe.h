/* The parts of a result in words for people, with the user's prefixes. The text holds no control character.
 */
#ifndef REPORT_VALIDATION_DESCRIBE_H
#define REPORT_VALIDATION_DESCRIBE_H

#include "report/baseline/comparison.h"

/* Nothing for NO_TERM. */
void describe_term(text *out, const shacl_report *report, term id);
/* The same, but a node without a name of its own is given one. */
void describe_name(text *out, const shacl_report *report, term id);
/* The same, but a blank node is shown with some of its triples. */
void describe_node(text *out, const shacl_report *report, term node);
/* With its language, where the result has several. Line feeds are kept, or else become spaces. */
void describe_message(text *out, const shacl_result *result, uint32_t index, bool keep_lines);
/* Nothing for a result without a path. */
void describe_path(text *out, const shacl_result *result);
/* "Violation", "Warning", "Info", or the name of the user's own severity. */
void describe_severity(text *out, const shacl_result *result);
/* The constraint component; one of SHACL's own goes by its parameter, such as sh:minCount. */
void describe_component(text *out, const shacl_result *result);
/* The shape that the result is grouped under. */
void describe_group(text *out, const shacl_result *result);
/* Not where it only repeats the focus node. */
static inline bool shows_value(const shacl_result *result) {
  return result->value && (result->value != result->focus || result->source->path_node);
}

/* The verdict and the count of results by severity, as one sentence. */
void describe_outcome(text *out, const shacl_report *report);

/* A further sentence, after a space, unless the comparison is NULL. */
void describe_comparison(text *out, const shacl_comparison *comparison);
/* A further sentence, after a space, if anything went unchecked. */
void describe_unchecked(text *out, const shacl_report *report);
/* The name of its part and then `after`, or nothing for a result that is in no combined report. */
void describe_part(text *out, const shacl_result *result, const char *after);

#endif
