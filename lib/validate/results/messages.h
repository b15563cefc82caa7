/* The text of results. */
#ifndef VALIDATE_RESULTS_MESSAGES_H
#define VALIDATE_RESULTS_MESSAGES_H

#include "shapes/node_names.h"
#include "validate/results/findings.h"
#include "validate/run.h"

/* A finding whose terms are those of the run's store. */
typedef struct wording {
  const run *run;
  finding finding;
  const term *bindings; /* see finding.first_binding */
} wording;

/* The value of a variable of the finding's query, or NO_TERM. */
term wording_variable(const wording *wording, span name);

void wording_add_node(text *out, const wording *wording, term node);

/* Fills in the {?variables} and {$variables} of a message. One without a value stays as it is. */
void message_fill(text *out, const wording *wording, span message);

/* What we say where the shapes graph says nothing. */
void message_default(text *out, const wording *wording);

#endif
