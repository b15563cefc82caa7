/* XPath regular expressions, as sh:pattern, REGEX and REPLACE use them, run by PCRE2.
 * A compiled regex never changes, so threads can share it; each brings its own matcher. */
#ifndef RDF_REGEX_REGEX_H
#define RDF_REGEX_REGEX_H

#include "base/task.h"

#include <shacl/shapes.h>

typedef struct regex regex;

typedef struct {
  bool strict; /* a brace outside a quantifier needs its backslash */
  bool common; /* \w and \s as Java and Python read them */
} regex_options;

static inline regex_options regex_options_of(uint64_t compile_flags) {
  return (regex_options){.strict = (compile_flags & SHACL_COMPILE_STRICT) != 0,
                         .common = (compile_flags & SHACL_COMPILE_COMMON_REGEX) != 0};
}

/* `flags` are among "smixq". The regex lives on the task's heap. A fault in the pattern or the flags is
 * SHACL_BAD_ARGUMENT with a message that names it; task_locate_failure gives it the caller's status and
 * place. A valid pattern that cannot be compiled is SHACL_LIMIT. */
MUST_CHECK shacl_status regex_compile(task *task, span pattern, span flags, regex_options options,
                                      regex **out);

/* The same in two steps, for a pattern that may be used only a few times: machine code matches faster, but
 * takes longer to make. For a faulty pattern, *out is NULL and the status SHACL_OK. */
MUST_CHECK shacl_status regex_prepare(task *task, span pattern, span flags, regex_options options,
                                      regex **out);
MUST_CHECK shacl_status regex_make_machine_code(regex *regex);
/* Accepts NULL. */
void regex_free(regex *regex);

/* Appends the pattern as messages name it: in quotes, printable and short. */
void spell_pattern(text *out, span pattern);

/* What one thread needs to match any number of regexes. All zero is a new one, which costs nothing until it
 * is used. */
typedef struct {
  void *small, *large;                 /* for the two kinds of program */
  struct regex_simulation *simulation; /* of the last subject, if that was too much for backtracking */
  row_set warned;                      /* hashes of the patterns whose \w has had its warning */
} regex_matcher;

void regex_matcher_free(regex_matcher *matcher);

/* Whether any part of `subject`, which must be valid UTF-8, matches. Too much backtracking is SHACL_LIMIT.
 * Warns if it would match only in the common dialect. */
MUST_CHECK shacl_status regex_matches(task *task, regex_matcher *matcher, const regex *regex, span subject,
                                      bool *found);

/* Appends `subject` with each match replaced, as fn:replace does. `*valid` is false if the pattern matches
 * the empty string, or the replacement has a stray $ or ends in a backslash. */
MUST_CHECK shacl_status regex_replace(task *task, regex_matcher *matcher, const regex *regex, span subject,
                                      span replacement, text *out, bool *valid);
/* Fails with SHACL_BAD_ARGUMENT and a message where regex_replace would find them invalid. */
MUST_CHECK shacl_status regex_check_replacement(task *task, const regex *regex, span replacement);

#endif
