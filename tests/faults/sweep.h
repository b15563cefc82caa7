/* Fails each of the library's allocations in turn, while it does some work. */
#ifndef TESTS_FAULTS_SWEEP_H
#define TESTS_FAULTS_SWEEP_H

#include "support/check.h"

#include <shacl/shacl.h>

#include <stdio.h>
#include <string.h>

#define PREFIXES "@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> .\n"

#define STEP(call)                                                                                           \
  do {                                                                                                       \
    const shacl_status status_ = (call);                                                                     \
    if (status_ != SHACL_OK) return status_;                                                                 \
  } while (0)

/* The work finds shapes and data ready, and may replace any of them. All is freed after it. */
typedef struct {
  shacl_context *context;
  shacl_stats *stats;
  shacl_graph *graph, *data, *inferred;
  shacl_shapes *shapes;
  shacl_report *report;
  shacl_answer *answer;
  shacl_explanation *explanation;
  shacl_sink *sink;
  shacl_error *error;
  shacl_graph *selected;
  shacl_report *combined;
} handles;

typedef struct {
  shacl_status (*work)(handles *);
  shacl_engine engine;
  bool spares_preparation; /* another sweep covers it */
  bool all_later_fail;
} sweep;

/* The work must write a report with a violation to the sink. */
void run_sweep(sweep sweep);

/* While they are spared, allocations neither fail nor count. */
void spare_allocations(bool spares);

shacl_status write_report(handles *h, const char *format, uint64_t flags);
/* Loads the text into `selected`, and compiles it as the shapes. */
shacl_status compile_text(handles *h, const char *text, uint64_t flags);
/* The same without failures, for work on a text that is too long to sweep. */
shacl_status compile_text_unharmed(handles *h, const char *text);
/* Validates a text against its own shapes, and writes the explanations. */
shacl_status explain_text(handles *h, const char *text);

#endif
