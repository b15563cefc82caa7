/* A test in HAVING, or around a sub-query, that is decided once a count has passed some limit, so that the
 * group's other rows need not be found: HAVING (COUNT(*) < 3), or HAVING (COUNT(*) > 3) where nothing else
 * needs the count. */
#ifndef SPARQL_EXEC_GROUP_COUNT_LIMIT_H
#define SPARQL_EXEC_GROUP_COUNT_LIMIT_H

#include "sparql/plan/plan.h"

typedef struct {
  slot limit;     /* a constant or a key of the grouping; NO_SLOT if there is no such test */
  size_t key;     /* which key, or the number of keys for a constant */
  size_t counter; /* the aggregate that is tested */
} count_limit;

MUST_CHECK shacl_status count_limit_find(execution *execution, const selection *selection, count_limit *out);
/* A count from which on the test is decided, for a limit of this value, which may be NO_TERM. */
uint64_t count_that_decides(const dictionary *terms, term limit);

#endif
