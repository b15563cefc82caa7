#include "validate/constraints/expression_failure.h"

#include "rdf/spell.h"
#include "shapes/expressions/failure.h"
#include "validate/checker_state.h"

shacl_status fail_expression(const checker *checker, const function *called, const term *arguments,
                             size_t count) {
  const expression_failure *failure = (const expression_failure *)called;
  const shacl_shapes *shapes = checker->run->shapes;
  const prefix_vec *prefixes = &checker->run->store->prefixes;
  text message = {.heap = checker->heap};
  if (failure->owner) {
    shapes_spell_node(&message, shapes, failure->owner);
    text_add(&message, ": ");
  }
  text_add(&message, "a node expression fails");
  if (arguments[0]) {
    text_add(&message, " for the focus node ");
    spell_term(&message, checker->terms, prefixes, arguments[0]);
  }
  text_add(&message, ": ");
  spell_term(&message, &shapes->store->terms, &shapes->store->prefixes, failure->stated.predicate);
  text_format(&message, " %s", failure->cause);
  for (size_t i = 1; i < count; ++i) {
    text_add(&message, i == 1 ? " " : ", ");
    spell_term(&message, checker->terms, prefixes, arguments[i]);
  }
  shacl_status status = text_status(&message);
  if (status == SHACL_OK) {
    status = task_fail_at(checker->task, SHACL_BAD_SHAPES, store_place_of(shapes->store, failure->stated),
                          "%s", text_string(&message));
  }
  text_free(&message);
  return status;
}
