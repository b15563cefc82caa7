/* The options, as one table from which both the parser and --help work. */
#ifndef SHACLRUN_OPTIONS_H
#define SHACLRUN_OPTIONS_H

#include "request.h"

#include <stdio.h>

typedef enum {
  OPTION_HEADING, /* no option: `help` heads those after it */
  OPTION_FLAG,    /* sets a bool */
  OPTION_WORD,    /* sets a string, once */
  OPTION_CHOICE,  /* sets a string to one of `choices` */
  OPTION_LIST,    /* adds to a word_list */
  OPTION_NUMBER,  /* sets a uint64_t */
  OPTION_LIMIT    /* the same in multiples of `unit`; "none" is SHACL_UNLIMITED */
} option_kind;

typedef struct {
  const char *word, *meaning; /* the meaning is NULL where it is the word itself */
} choice;

enum { MAX_NAMES = 3 };

typedef struct {
  option_kind kind;
  const char *help;
  const char *names[MAX_NAMES];
  const char *argument;  /* what --help calls it; NULL for a flag */
  size_t field;          /* an offset in the request */
  const choice *choices; /* ends with a NULL word */
  uint64_t unit;
} option;

/* Ends with a row that has no help. */
extern const option options[];

void print_help(FILE *out);

#endif
