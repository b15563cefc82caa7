/* The functions on triple terms. A value that is one always has its id, through which its parts are found. */
#include "rdf/triple_term.h"
#include "sparql/functions/functions.h"

shacl_status explain_nesting_limit(task *task, shacl_status status) {
  return status == SHACL_LIMIT ? task_fail(task, status, TOO_DEEP_TRIPLE_TERM) : status;
}

shacl_status fn_triple(builtin_call *call) {
  triple parts = {0};
  term made = NO_TERM;
  TRY(value_intern(call, &call->arguments[0], &parts.subject));
  TRY(value_intern(call, &call->arguments[1], &parts.predicate));
  TRY(value_intern(call, &call->arguments[2], &parts.object));
  TRY(explain_nesting_limit(call->task, dictionary_triple_term(call->terms, parts, &made)));
  return give_term(call, made);
}

shacl_status fn_triple_part(builtin_call *call) {
  const triple parts = term_triple(call->terms, call->arguments->id);
  return give_term(call, (term[]){parts.subject, parts.predicate, parts.object}[call->variant]);
}

void values_unwrap_triple_terms(const dictionary *terms, term_value *left, term_value *right) {
  while (left->kind == VALUE_TRIPLE && right->kind == VALUE_TRIPLE) {
    const triple one = term_triple(terms, left->id), other = term_triple(terms, right->id);
    if (one.subject != other.subject || one.predicate != other.predicate) return;
    value_of_term(terms, one.object, left);
    value_of_term(terms, other.object, right);
  }
}

ordering triple_terms_sort_order(const dictionary *terms, term left, term right) {
  const triple one = term_triple(terms, left), other = term_triple(terms, right);
  const term parts[TRIPLE_PARTS][2] = {
      {one.subject, other.subject}, {one.predicate, other.predicate}, {one.object, other.object}};
  for (size_t i = 0; i < TRIPLE_PARTS; ++i) {
    if (parts[i][0] == parts[i][1]) continue;
    term_value values[2];
    value_of_term(terms, parts[i][0], &values[0]);
    value_of_term(terms, parts[i][1], &values[1]);
    return values_sort_order(terms, &values[0], &values[1]);
  }
  return ORDER_EQUAL;
}
