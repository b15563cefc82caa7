/* SPARQL's tokens, one at a time. A failure becomes a token that matches nothing and never goes away, so the
 * parser moves on without asking, and meets the failure when it next expects something. */
#ifndef SPARQL_PARSE_LEXER_H
#define SPARQL_PARSE_LEXER_H

#include "base/task.h"

typedef enum {
  TOKEN_END,
  TOKEN_FAILED,
  TOKEN_SYMBOL,
  TOKEN_WORD,
  TOKEN_IRI,
  TOKEN_PREFIXED_NAME,
  TOKEN_BLANK,
  TOKEN_VARIABLE,
  TOKEN_STRING,
  TOKEN_LANGUAGE,
  TOKEN_INTEGER,
  TOKEN_DECIMAL,
  TOKEN_DOUBLE
} token_kind;

typedef struct {
  token_kind kind;
  size_t start, end; /* in the source */
  span value;        /* without escapes, quotes, brackets and sigils; valid until the next token */
} token;

typedef struct lexer {
  task *task;
  span source;
  size_t at;
  token token;
  text value;
  shacl_status status; /* of the first failure, the parser's included */
  size_t failed_at;
  const char *loose_escape; /* the first \u escape outside strings and IRIs, or NULL */
} lexer;

/* Reads the first token. Free `value` afterwards. */
void lexer_start(lexer *lexer, task *task, span source);
void lexer_advance(lexer *lexer);
/* Goes back to a token that started at this offset. */
void lexer_rewind(lexer *lexer, size_t start);
/* Reads the start of the current token again, as `<` or `<=`. */
void lexer_retake_as_operator(lexer *lexer);

/* Records SHACL_BAD_QUERY unless something failed before. */
void lexer_record_failure(lexer *lexer, size_t at, const char *format, ...) PRINTF_LIKE(3);

/* Never SHACL_OK. */
static inline shacl_status lexer_failure(const lexer *lexer) {
  return lexer->status == SHACL_OK ? SHACL_BAD_QUERY : lexer->status;
}

#define LEXER_FAIL(lexer, ...) (lexer_record_failure(lexer, __VA_ARGS__), lexer_failure(lexer))

#endif
