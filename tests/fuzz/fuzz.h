/* What the fuzz targets share. A target aborts where the library breaks a promise. */
#ifndef FUZZ_FUZZ_H
#define FUZZ_FUZZ_H

#include "base/text.h"

#include <shacl/shacl.h>
#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition)                                                                                   \
  do {                                                                                                       \
    if (!(condition)) {                                                                                      \
      (void)fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #condition);                          \
      abort();                                                                                               \
    }                                                                                                        \
  } while (0)

#define FUZZ_PREFIXES                                                                                        \
  "@prefix : <http://example.org/> . @prefix sh: <http://www.w3.org/ns/shacl#> . "                           \
  "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: "                              \
  "<http://www.w3.org/2000/01/rdf-schema#> . "                                                               \
  "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . "      \
  "@prefix fn: <http://www.w3.org/2005/xpath-functions#> .\n"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

/* Each target defines it: words worth putting into an input, each followed by a space. */
extern const char fuzz_words[];

/* Cuts off and returns the first line, or all that is left. */
span next_line(span *input);
bool is_utf8(span bytes);

/* With limits that keep every run short. */
shacl_context *fuzz_context(shacl_engine engine);
/* A little of everything: classes, a cycle, a list, literals of many types and a named graph. */
const shacl_graph *fuzz_data(void);
/* Requires an error exactly where there is a failure, of a kind that input may cause, and frees it. */
bool succeeded(shacl_status status, shacl_error **error);

/* Loads the bytes. Where that succeeds, the graph must be as large again after a trip through Turtle. */
void load_and_rewrite(span input, const char *format);

#endif
