/* What a closure rule asks of its nodes besides its two triples: being a focus node, further triples, and
 * filters. A node that passes a test passes it for good. */
#ifndef INFER_CLOSURE_TESTS_H
#define INFER_CLOSURE_TESTS_H

#include "infer/closure/form.h"
#include "infer/fixpoint.h"

typedef struct {
  fixpoint *fixpoint;
  const closure_form *form;
  const id_set *focus; /* NULL where it need not be tested */
  term *row;           /* by slot; the caller sets the roles */
  execution *execution;
  id_map *verdicts;              /* by test, for the costly ones */
  closure_role role_of_focus;    /* CLOSURE_ROLES without `focus` */
  bool is_tested[CLOSURE_ROLES]; /* by a triple or a filter */

  /* The nodes that may pass a test that they failed before the last update. */
  id_set renewed[CLOSURE_ROLES];
  size_t focus_seen;
  stamp seen;
} closure_tests;

/* `focus` is NULL where the pattern implies the focus nodes. Free `out` even if this fails. */
MUST_CHECK shacl_status closure_tests_start(fixpoint *fixpoint, const rule_state *state, const id_set *focus,
                                            closure_tests *out);
void closure_tests_free(closure_tests *tests);

/* Sets `renewed`. */
MUST_CHECK shacl_status closure_tests_update(closure_tests *tests);
/* The triples and filters of one role, whose node must be in the row. */
MUST_CHECK shacl_status closure_tests_match(closure_tests *tests, closure_role role, bool *passes);

static inline bool closure_tests_concern(const closure_tests *tests, closure_role role) {
  return role == tests->role_of_focus || tests->is_tested[role];
}

/* Puts the node in its role, and runs the tests of that role. */
MUST_CHECK static inline shacl_status closure_tests_run(closure_tests *tests, closure_role role, term node,
                                                        bool *passes) {
  tests->row[tests->form->slots[role]] = node;
  *passes = role != tests->role_of_focus || id_set_has(tests->focus, node);
  return *passes && tests->is_tested[role] ? closure_tests_match(tests, role, passes) : SHACL_OK;
}

#endif
