/* The tokens of JSON (RFC 8259), from a window that slides over the text.
 * No library at hand would do. Jansson, json-c and cJSON build the whole tree, without positions. YAJL
 * streams, but does not check its allocations. */
#ifndef IO_JSON_LEXER_H
#define IO_JSON_LEXER_H

#include "io/input/decoder.h"
#include "io/json/node.h"

enum { JSON_END = -1 };

typedef struct {
  size_t at;
  int64_t line_start; /* `at` less this counts the characters before `at` on its line */
  uint32_t line;
} json_cursor;

/* Start one as `(json_lexer){task, name, decoder, window, .cursor.line = 1}`. */
typedef struct {
  task *task;
  const char *name; /* may be NULL */
  decoder *decoder; /* NULL if the window has all the text */
  text *window;
  json_cursor cursor;
  bool keeps_text; /* while this is set the window only grows, so a saved cursor can be put back */
} json_lexer;

static inline json_position json_here(const json_lexer *lexer) {
  const json_cursor *cursor = &lexer->cursor;
  return (json_position){cursor->line, (uint32_t)((int64_t)cursor->at - cursor->line_start + 1)};
}

static inline place json_place(const char *file, json_position at) {
  return (place){file, at.line, at.column};
}

MUST_CHECK shacl_status json_skip_space(json_lexer *lexer, int *next);

/* Moves to the next token, and gives its first byte or JSON_END. */
MUST_CHECK static inline shacl_status json_peek(json_lexer *lexer, int *next) {
  *next = (uint8_t)lexer->window->bytes[lexer->cursor.at];
  return *next > ' ' ? SHACL_OK : json_skip_space(lexer, next);
}

/* These three follow json_peek. */
MUST_CHECK shacl_status json_scan_string(json_lexer *lexer, arena *arena, span *out);
/* A number, true, false or null. */
MUST_CHECK shacl_status json_scan_word(json_lexer *lexer, arena *arena, json_node *out);
/* Says that `wanted` should have come here. */
MUST_CHECK shacl_status json_fail_expected(json_lexer *lexer, const char *wanted);

#endif
