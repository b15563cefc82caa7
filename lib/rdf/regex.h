/* XPath regular expressions, as sh:pattern, REGEX and REPLACE use them, run by PCRE2.
 * A compiled regex never changes, so threads can share it; each brings its own matcher. */
#ifndef RDF_REGEX_H
#define RDF_REGEX_H

#include "base/task.h"

typedef struct regex regex;

/* `flags` are among "smixq". The regex lives on the task's heap. A fault in the pattern or the flags is
 * SHACL_BAD_ARGUMENT with a message that names it; task_blame gives it the caller's status and place. */
MUST_CHECK shacl_status regex_compile(task *task, span pattern, span flags, regex **out);
/* Accepts NULL. */
void regex_free(regex *regex);

/* What one thread needs to match any number of regexes. All zero is a new one, which costs nothing until it
 * is used. */
typedef struct {
  struct regex_state *state;
} regex_matcher;

void regex_matcher_free(regex_matcher *matcher);

/* Whether any part of `subject`, which must be valid UTF-8, matches. Too much backtracking is SHACL_LIMIT. */
MUST_CHECK shacl_status regex_matches(task *task, regex_matcher *matcher, const regex *regex, span subject,
                                      bool *found);

#endif
