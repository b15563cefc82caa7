/* XPath's syntax of regular expressions, rewritten in PCRE2's. Nothing of a pattern is passed on unread, so
 * PCRE2's verbs, callouts, recursion and \C cannot be reached. */
#ifndef RDF_REGEX_TRANSLATE_H
#define RDF_REGEX_TRANSLATE_H

#include "rdf/characters.h"
#include "rdf/regex/counters.h"
#include "rdf/regex/regex.h"

enum { FLAG_CASELESS = 1, FLAG_DOT_ALL = 2, FLAG_MULTILINE = 4, FLAG_SPACED = 8, FLAG_QUOTED = 16 };

/* A comment before a group that stands for a class of characters. */
#define CLASS_MARK "(?#)"

typedef struct {
  scanner in;
  regex_options options;
  repetition_vec *loops; /* NULL unless the pattern is large; it then gets the counted loops */
  bool gathers_prefixes;
  unsigned flags;
  text out; /* ASCII */
  bool has_word_class, has_atomic_part;
  const char *problem; /* the first fault; `in` then stands near it */
  bool is_too_deep;    /* that fault is our limit */
} regex_translation;

/* Start it with `in`, `options`, `loops` and the heap of `out`, and free `out`. */
void regex_translate(regex_translation *translation, span flags);

/* Between the files that translate. Each bool is false after a fault. */
bool regex_fault(regex_translation *translation, const char *problem);
/* At a bracket beyond MAX_REGEX_DEPTH. */
bool regex_fault_too_deep(regex_translation *translation, char closing);
void regex_add_literal(text *out, int32_t code_point);
/* After a backslash: a character, or a class such as \d. */
bool regex_translate_escape(regex_translation *translation);
/* After the opening bracket. */
bool regex_translate_class(regex_translation *translation, unsigned depth);
/* Rewrites the alternation from `start` to the end of the output, so that it matches the same but faster. */
void regex_gather_prefixes(regex_translation *translation, size_t start);

#endif
