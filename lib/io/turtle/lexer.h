/* The tokens of Turtle, which its relatives and the SHACL compact syntax share. A token has been checked
 * against the grammar, escapes included, and is not copied. */
#ifndef IO_TURTLE_LEXER_H
#define IO_TURTLE_LEXER_H

#include "base/task.h"

/* Any other token is one ASCII character, and is its own kind. */
enum {
  TOKEN_END = 128, /* of the text */
  TOKEN_FAULT,
  TOKEN_IRI,
  TOKEN_NAME, /* with a prefix */
  TOKEN_LABEL,
  TOKEN_STRING, /* without its language or datatype */
  TOKEN_LONG_STRING,
  TOKEN_INTEGER,
  TOKEN_DECIMAL,
  TOKEN_DOUBLE,
  TOKEN_WORD, /* a name without a colon, or whatever starts with a character that no token does */
  TOKEN_OPEN_REIFIED,
  TOKEN_CLOSE_REIFIED,
  TOKEN_OPEN_TRIPLE_TERM,
  TOKEN_CLOSE_TRIPLE_TERM,
  TOKEN_OPEN_ANNOTATION,
  TOKEN_CLOSE_ANNOTATION
};

typedef enum { ENDS_UNKNOWN, ENDS_WITH_LF, ENDS_WITH_CR } line_ending;

/* Why the text could not be read on. The first fault stands. */
typedef struct {
  shacl_status status; /* SHACL_LIMIT without a message is the limit on nesting */
  const char *at;
  bool is_cut_short; /* more text might have mended it */
  place place;
  text message;
} syntax_fault;

typedef struct {
  const char *next, *end; /* `end` points at a NUL */
  uint32_t line;          /* at `next` */
  line_ending ending;     /* of the last line that ended outside a string */
  syntax_fault *fault;

  /* The last token. */
  int kind;
  const char *start; /* of TOKEN_END, where the token before it ended */
  uint32_t start_line;
  const char *colon; /* of a name */
  bool needs_decoding;
} turtle_lexer;

/* Reads a token, and returns its kind. */
int turtle_next(turtle_lexer *lexer);
/* Passes over white space and comments, and returns the next character. */
char turtle_peek(turtle_lexer *lexer);
/* Passes over `mark` if that comes next. */
bool turtle_accept(turtle_lexer *lexer, const char *mark);
/* Reads the language tag and any direction, after turtle_peek has found their '@'. Empty after a fault. */
span turtle_language(turtle_lexer *lexer);

static inline span turtle_token(const turtle_lexer *lexer) {
  return (span){lexer->start, (size_t)(lexer->next - lexer->start)};
}

static inline bool turtle_is_word(const turtle_lexer *lexer, const char *word) {
  return lexer->kind == TOKEN_WORD && span_equals(turtle_token(lexer), span_of(word));
}

/* In any case. */
static inline bool turtle_is_keyword(const turtle_lexer *lexer, const char *word) {
  return lexer->kind == TOKEN_WORD && span_equals_caseless(turtle_token(lexer), span_of(word));
}

#endif
