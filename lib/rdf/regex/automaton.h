/* A pattern as a Thompson automaton, for subjects on which PCRE2 would have too much to remember: it keeps a
 * record for each repetition of a group, so that it can backtrack. The automaton reads the subject once, in
 * memory that depends on the pattern alone, and finds the very match that backtracking finds. What a single
 * character or an assertion means is still left to PCRE2. */
#ifndef RDF_REGEX_AUTOMATON_H
#define RDF_REGEX_AUTOMATON_H

#include "rdf/regex/compiled.h"

enum { MOST_REFERENCES = 9 };

/* Jumps are relative, so that code can be copied. */
typedef enum {
  DO_CHARACTER,  /* passes one that test `a` accepts */
  DO_ANY,        /* passes any */
  DO_NOT_BEFORE, /* fails before one that test `a` accepts */
  DO_ASSERT,     /* fails unless test `a` holds here */
  DO_REFERENCE,  /* passes what group `a` has captured */
  DO_AT_START,
  DO_AT_END,
  DO_SPLIT, /* goes on at `a`, and failing that at `b` */
  DO_JUMP,
  DO_SAVE,  /* the position, as offset `a` */
  DO_ENTER, /* starts an iteration that may match nothing */
  DO_LEAVE, /* ends it, and if it matched nothing leaves the loop for `a`, as PCRE2 does */
  DO_MATCH
} regex_operation;

typedef struct {
  regex_operation operation;
  int32_t a, b;
} regex_instruction;

typedef struct {
  span source; /* a part of the translation */
  bool caseless;
  uint32_t far_runs;              /* of an assertion: how often it has had much to read */
  program *program;               /* NULL until it is needed */
  struct regex_simulation *inner; /* of a look-ahead that was too much for backtracking */
} regex_test;

typedef struct {
  uint32_t pairs;              /* of offsets that it saves */
  id_set references;           /* the groups that are referred back to */
  VEC(regex_instruction) code; /* empty if no automaton can stand for the pattern */
  VEC(regex_test) tests;
  uint32_t deepest_entry; /* the most DO_ENTERs that can be open at once */
} regex_automaton;

typedef struct {
  span translation; /* which ends at a zero byte or at a ) too many, and must outlive the automaton */
  bool caseless, anchored;
  size_t subject_length; /* in bytes, at most */
  uint32_t pairs;        /* of offsets that are wanted; may be none */
} automaton_request;

/* Atomic groups, enormous counts and some back-references leave it empty. Free it even if this fails. */
MUST_CHECK shacl_status regex_automaton_build(heap *heap, automaton_request request, regex_automaton *out);
void regex_automaton_free(regex_automaton *automaton);

/* The state of running one automaton over one subject. */
typedef struct regex_simulation regex_simulation;

/* Free it even if this fails. */
MUST_CHECK shacl_status regex_simulation_new(task *task, const regex *regex, span subject, uint32_t pairs,
                                             regex_simulation **out);
/* Accepts NULL. */
void regex_simulation_free(regex_simulation *run);

/* Looks for a match from `first` on. `*outcome` is as PCRE2's, and PCRE2_ERROR_HEAPLIMIT if the pattern needs
 * backtracking after all. */
MUST_CHECK shacl_status regex_simulate(regex_simulation *run, size_t first, int *outcome);
/* Where each group of the last match starts and ends. */
const size_t *regex_simulation_offsets(const regex_simulation *run);

#endif
