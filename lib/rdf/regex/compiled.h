/* What compile.c makes and match.c runs. */
#ifndef RDF_REGEX_COMPILED_H
#define RDF_REGEX_COMPILED_H

#include "rdf/regex/program.h"
#include "rdf/regex/regex.h"

struct regex {
  program program;
  uint32_t groups; /* that capture */
  bool anchored, quoted;
  bool may_match_nothing; /* false if every match has a character */
  regex *common;       /* the same pattern in the common dialect, if it has a \w or \W and is not in that */
  text name;           /* the pattern in quotes, printable and short, for messages */
  text pattern, flags; /* with the options, what an automaton is built from */
  regex_options options;
};

#endif
