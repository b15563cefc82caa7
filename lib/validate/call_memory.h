/* The results of calls to SPARQL functions that depend on their arguments alone. Data repeats its dates,
 * codes and units, and a call costs a whole query. */
#ifndef VALIDATE_CALL_MEMORY_H
#define VALIDATE_CALL_MEMORY_H

#include "base/row_set.h"
#include "shapes/shapes.h"

enum { REMEMBERED_ARGUMENTS = 3 };

typedef struct {
  term result;
  uint32_t height; /* how deep its calls nested, so that a limit is met alike with and without this memory */
} remembered_call;

/* Start with a zeroed one. */
typedef struct {
  row_set calls; /* the function's IRI, then its arguments */
  VEC(remembered_call) outcomes;
} call_memory;

/* Whether the function itself, not counting those that it calls, looks at nothing but its arguments. */
bool function_is_self_contained(const function *function);

/* NULL if the call is not known. */
const remembered_call *call_memory_find(const call_memory *memory, const function *function,
                                        const term *arguments, size_t count);
MUST_CHECK shacl_status call_memory_add(heap *heap, call_memory *memory, const function *function,
                                        const term *arguments, size_t count, remembered_call outcome);
void call_memory_free(call_memory *memory);

#endif
