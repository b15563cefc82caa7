/* The operators, functions and casts that take the values of all their arguments. */
#ifndef SPARQL_FUNCTIONS_BUILTIN_H
#define SPARQL_FUNCTIONS_BUILTIN_H

#include "base/task.h"

struct builtin_call;

typedef struct builtin {
  /* A keyword in capitals ("STRLEN", "SAMETERM"), a function's IRI, or an operator:
   * "=", "!=", "<", ">", "<=", ">=", "+", "-", "*", "/", "unary+", "unary-". No query can name
   * "canonical form" and "two digits", which spell a number anew. */
  const char *name;
  size_t min_arguments, max_arguments;
  bool pure;    /* the same arguments give the same result throughout a run */
  bool invents; /* its results are not drawn from a finite set, so a rule could feed on them for ever */
  shacl_status (*call)(struct builtin_call *call);
  /* For each argument, the value kinds that it may have, as bits; the last also serves all later ones. */
  uint16_t takes[3];
  int16_t variant; /* tells apart the rows that share `call` */
} builtin;

/* A keyword matches in any case. NULL if there is none. */
const builtin *builtin_find(span name);

/* Whether SPARQL 1.1 lacks the keyword. */
bool builtin_is_of_1_2(const builtin *builtin);

/* Gives a message to the SHACL_LIMIT of dictionary_triple_term, and passes any status on. */
shacl_status explain_nesting_limit(task *task, shacl_status status);

#endif
