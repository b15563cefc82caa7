/* JSON text to trees. A caller can step through the outer arrays and objects itself, and take a tree of each
 * value in them, so that it never holds the whole. */
#ifndef IO_JSON_PARSER_H
#define IO_JSON_PARSER_H

#include "io/json/lexer.h"

/* `member` was left out, because a later one has its key. */
typedef shacl_status json_repeat_fn(void *user, const json_node *member);

/* Set the first part and zero the rest. It has nothing to free. */
typedef struct {
  json_lexer lexer;
  arena *arena;
  json_repeat_fn *on_repeat; /* may be NULL */
  void *user;

  uint32_t depth;
} json_parser;

/* Reads the next value into `node`, which is zero but for its key. */
MUST_CHECK shacl_status json_parse_value(json_parser *parser, json_node *node);
/* Fails unless only white space is left. */
MUST_CHECK shacl_status json_parse_end(json_parser *parser);

/* Takes the bracket that json_peek has seen. `*has_more` is false if the closing one followed. */
MUST_CHECK shacl_status json_parse_opening(json_parser *parser, json_node *node, bool *has_more);
/* Takes a key and its colon, and makes a member that still lacks its value. */
MUST_CHECK shacl_status json_parse_key(json_parser *parser, json_node **member);
/* After a value in `container`: takes a comma or the closing bracket. */
MUST_CHECK shacl_status json_parse_separator(json_parser *parser, json_node *container, bool *has_more);

#endif
