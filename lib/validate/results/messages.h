/* The text of results. */
#ifndef VALIDATE_RESULTS_MESSAGES_H
#define VALIDATE_RESULTS_MESSAGES_H

#include "shapes/node_names.h"
#include "validate/results/findings.h"
#include "validate/results/results.h"
#include "validate/run.h"

/* A finding whose terms are those of the run's store. */
typedef struct wording {
  const run *run;
  finding finding;
  const term *bindings; /* see finding.first_binding */
} wording;

/* Enough for its default message. */
static inline wording wording_of_result(const run *run, const shacl_result *result) {
  const result_source *source = result->source;
  return (wording){run,
                   {.shape = source->compiled_shape,
                    .constraint = source->compiled_constraint,
                    .focus = result->focus,
                    .value = result->value,
                    .path = source->path_node,
                    .other = result->other,
                    .count = result->count}};
}

/* The value of a variable of the finding's query, or NO_TERM. */
term wording_variable(const wording *wording, span name);

void wording_add_node(text *out, const wording *wording, term node);

/* Fills in the {?variables} and {$variables} of a message. One without a value stays as it is. */
void message_fill(text *out, const wording *wording, span message);

/* For a placeholder in the message of a Core constraint: its shape, its path or one of its parameters. */
bool message_add_parameter(text *out, const wording *wording, span name);

/* What we say where the shapes graph says nothing. */
void message_default(text *out, const wording *wording);

#endif
