/* Between the files that run an automaton. */
#ifndef RDF_REGEX_SIMULATION_H
#define RDF_REGEX_SIMULATION_H

#include "rdf/regex/automaton.h"

enum { KNOWN_ANSWERS = 1 << 12, NO_CHARACTER = -1 };

typedef struct {
  id_vec places;       /* in the code */
  VEC(size_t) offsets; /* `width` for each thread */
} thread_list;

/* Either a way to try later, or an offset to put back first. */
typedef struct {
  uint32_t place;
  uint32_t empty_loops; /* how many of the loops around it have matched nothing in this iteration */
  size_t *offset;
  size_t old_value;
} alternative;

typedef struct {
  uint32_t test; /* from 1 */
  int32_t character;
  bool accepts;
} known_answer;

struct regex_simulation {
  task *task;
  span subject;
  size_t width; /* with back-references, a last offset says where the present one ends */
  text translation;
  regex_automaton automaton;
  void *matcher; /* for the tests */
  known_answer answers[KNOWN_ANSWERS];

  thread_list threads, next;
  VEC(alternative) alternatives;
  uint64_t *visited, step;       /* by state: the last step that reached it */
  uint64_t visits;               /* to states, in all its runs */
  row_set visited_with_captures; /* in this step */
  size_t *found;
  size_t position, after;
  int32_t character;
  bool asked_assertion;
  int outcome;

  row_set lists; /* (a list, a place): the number of each, plus one, stands for that list with that thread */
  row_set steps; /* (a list, a character) */
  id_vec targets;
};

/* Of one that is all zero. */
MUST_CHECK shacl_status regex_simulation_start(regex_simulation *run, task *task, span subject,
                                               automaton_request request);

/* Leaves the subject to backtracking, and gives STATUS_STOP. */
MUST_CHECK shacl_status regex_simulation_give_up(regex_simulation *run);

/* These ask about the present position. If PCRE2 cannot tell, they set the outcome and give STATUS_STOP. */
MUST_CHECK shacl_status regex_run_test(regex_simulation *run, int32_t number, bool is_assertion, bool *holds);
MUST_CHECK shacl_status regex_test_character(regex_simulation *run, int32_t number, bool *accepts);

#endif
