/* Checks of terms that come from a caller and not through a parser. */
#ifndef IO_LOAD_TERM_CHECK_H
#define IO_LOAD_TERM_CHECK_H

#include "base/task.h"

/* By Turtle's grammar: letters, then any groups of letters and digits, each after a hyphen. */
bool is_language_tag(span tag);

/* "ltr" or "rtl". */
bool is_direction(span direction);

/* By Turtle's grammar, without the colon. */
bool is_prefix_name(span name);

/* Fails with `if_bad` unless it is an RDF term. */
MUST_CHECK shacl_status check_any_term(task *task, const shacl_term *view, shacl_status if_bad);
/* Fails with `if_bad` unless the terms make an RDF triple. */
MUST_CHECK shacl_status check_triple(task *task, const shacl_term *subject, const shacl_term *predicate,
                                     const shacl_term *object, shacl_status if_bad);

/* Gives the SHACL_LIMIT of dictionary_triple_term its message, and passes any other status on. */
MUST_CHECK shacl_status locate_too_deep_term(task *task, shacl_status status, place place);

#endif
