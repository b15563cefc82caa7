/* IN with a long list of constants, answered from a hash of their values. */
#ifndef SPARQL_LONG_LIST_H
#define SPARQL_LONG_LIST_H

#include "rdf/value.h"
#include "sparql/calculator.h"

typedef struct {
  const expression *in;
  bool hashed;        /* false if a member is of a kind that the hash does not serve */
  hash_table members; /* their positions among the arguments */
} long_list;

typedef VEC(long_list) long_list_vec;

/* Whether an IN has enough constants, and nothing else, to be worth a hash. */
bool long_list_is(const query *query, const expression *in);

/* Sets *settled to false where `=` could round or give an error, and the members must be tried in turn. */
MUST_CHECK shacl_status long_list_has(calculator *calculator, const expression *in, const term *row,
                                      const term_value *wanted, bool *settled, bool *found);
void long_lists_free(long_list_vec *lists);

#endif
