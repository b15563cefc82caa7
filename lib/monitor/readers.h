/* Passes each changed triple to the rules, targets and shapes that have it in their footprints. */
#ifndef MONITOR_READERS_H
#define MONITOR_READERS_H

#include "monitor/monitor.h"

typedef enum { READER_RULE, READER_TARGET, READER_SHAPE, READER_LOCAL_SHAPES } reader_kind;

/* Something whose outcome the monitor keeps, and what that depends on. */
typedef struct reader {
  reader_kind kind;
  uint32_t number; /* a rule's position, a computed target's place, or a shape's number */
  footprint footprint;
  triple_vec pending; /* the changes in its footprint that it has not looked at yet */
} reader;

/* Takes over the footprint, even on failure. */
MUST_CHECK shacl_status reader_add(monitor *monitor, reader_kind kind, uint32_t number, footprint *footprint,
                                   reader **out);
/* Whether it must look at everything again, whatever triples have changed. */
bool footprint_is_outdated(const monitor *monitor, const footprint *footprint);

typedef enum {
  CHANGED, /* as queries and constraints see it */
  EDITED,  /* it has gained or lost its assertion */
  DOOMED   /* it is about to go, and may come back */
} change_cause;

MUST_CHECK shacl_status readers_tell(monitor *monitor, triple changed, change_cause cause);
/* Empties `pending`, and adds the nodes that could have read those triples, or sets `*all`. */
MUST_CHECK shacl_status reader_find_affected(monitor *monitor, reader *reader, uint64_t most_steps,
                                             id_set *out, bool *all);
void readers_free(monitor *monitor);

#endif
