/* Lists of warnings, and what kinds of thing a warning can say went unchecked. */
#ifndef BASE_WARNINGS_H
#define BASE_WARNINGS_H

#include "base/context.h"
#include "base/error.h"
#include "base/row_set.h"

/* How reports call a kind: `name` is for programs, and is a promise; the others follow a number. */
typedef struct {
  const char *name, *one, *several;
} unchecked_words;

const unchecked_words *unchecked_words_of(unchecked_kind kind);

/* Distinct warnings, in the order in which they came. It owns them. All zero is an empty one. */
typedef struct {
  VEC(shacl_error *) all;
  row_set known;
} warning_list;

/* Adds a copy, unless the list has one with the same message and subject. */
MUST_CHECK shacl_status warning_list_add(heap *heap, warning_list *list, const shacl_error *warning);
/* Adds those of `other`, from number `first` on, that say that something went unchecked. */
MUST_CHECK shacl_status warning_list_add_unchecked(heap *heap, warning_list *list, const warning_list *other,
                                                   size_t first);
/* Whether there is one of those. */
bool warning_list_has_unchecked(const warning_list *list, size_t first);
/* Drops those from number `first` on; with a `kind`, only those of that kind. */
void warning_list_drop(warning_list *list, size_t first, unchecked_kind kind);
void warning_list_free(warning_list *list);

/* Visits the warnings, with those of one family folded into their first. Without memory it folds less. */
void warning_list_visit_folded(const warning_list *list, shacl_warning_fn *visit, void *user);

/* Such as "2 missing imports (<a>, <b>), 1 empty document (c.ttl)". Safe for a terminal. */
void warning_list_summarise(text *out, const warning_list *list);

#endif
