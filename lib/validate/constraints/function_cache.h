/* The results of calls to SPARQL functions. Data repeats its dates, codes, units and hubs, and a call costs a
 * whole query. */
#ifndef VALIDATE_CONSTRAINTS_FUNCTION_CACHE_H
#define VALIDATE_CONSTRAINTS_FUNCTION_CACHE_H

#include "base/row_set.h"
#include "shapes/shapes.h"

typedef struct {
  term result;
  uint32_t height; /* how deep its calls nested, so that a limit is met alike with and without this memory */
} cached_call;

/* Start with a zeroed one. */
typedef struct {
  /* Rows of a head and three arguments. The head is the number of the function's query or, for further
   * arguments, stands for the row with those before them. */
  row_set calls;
  VEC(cached_call) outcomes; /* by row */
} function_cache;

/* Whether the function itself, not counting those that it calls, looks at nothing but its arguments. */
bool function_is_self_contained(const function *function);

/* NULL if the call is not known. */
const cached_call *function_cache_find(const function_cache *memory, const function *function,
                                       const term *arguments, size_t count);
MUST_CHECK shacl_status function_cache_add(heap *heap, function_cache *memory, const function *function,
                                           const term *arguments, size_t count, cached_call outcome);
void function_cache_clear(function_cache *memory);
void function_cache_free(function_cache *memory);

#endif
