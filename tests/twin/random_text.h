/* Seeded random graphs and patterns over a vocabulary so small that joins, cycles and clashes of scope are
 * common. */
#ifndef TESTS_RANDOM_TEXT_H
#define TESTS_RANDOM_TEXT_H

#include "base/text.h"

#include <shacl/graph.h>

#define RANDOM_PREFIX "PREFIX : <urn:x:>\n"

enum { RANDOM_NODES = 6 }; /* :n0 to :n5, of which the last is in no graph */

typedef struct {
  text *out;
  uint64_t state;
  bool uses_this, uses_graph, uses_triple_terms;
  unsigned assigned; /* BIND takes a new variable each time, which later parts may then use */
} dice;

unsigned roll(dice *dice, unsigned sides);

/* Turtle. */
void random_triples(dice *dice, unsigned count);
/* A group graph pattern, braces included. */
void random_group(dice *dice, unsigned depth);
/* A group that joins nodes by keys and by order, and the Turtle for it. */
void random_join(dice *dice);
void random_joined_nodes(dice *dice);
void random_template(dice *dice);
void random_predicate(dice *dice);
void random_class(dice *dice);

/* Loads the text before `at` as the data, and the rest as the shapes graph. The caller frees both. */
void load_case(const text *source, size_t at, shacl_graph **data, shacl_graph **shapes);

/* Fails the test, showing the input. */
void fail_with_case(unsigned seed, const text *input);

/* The number of cases to try: `usual` or a sample of it, unless the environment variable SHACL_TEST_CASES
 * asks for more. */
unsigned case_count(unsigned usual);

#endif
