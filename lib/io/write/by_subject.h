/* The triples that a writer selects, sorted by subject. A subject's types come first, and the values of one
 * predicate stand together. */
#ifndef IO_WRITE_BY_SUBJECT_H
#define IO_WRITE_BY_SUBJECT_H

#include "io/write/term_writer.h"

typedef struct {
  term predicate, object;
} property;

typedef struct {
  uint32_t *starts; /* by subject: its properties are those from its start to the next subject's */
  property *properties;
} by_subject;

typedef shacl_status triple_observer(void *user, triple seen);

/* `observe` sees each triple once. It replaces what `out` holds, which may be all zero. Free the result even
 * if this fails. */
MUST_CHECK shacl_status sort_by_subject(const term_writer *writer, triple_observer *observe, void *user,
                                        by_subject *out);
void by_subject_free(by_subject *sorted);

static inline uint32_t property_count(const by_subject *sorted, term subject) {
  return sorted->starts[subject + 1] - sorted->starts[subject];
}

static inline const property *properties_of(const by_subject *sorted, term subject) {
  return &sorted->properties[sorted->starts[subject]];
}

#endif
