/* What JSON-LD drops from one document without a word, and the warnings that say so. Each key or value gets
 * one warning, however often it comes. The list stays small, since past some number they are only counted. */
#ifndef IO_JSONLD_DROPPED_H
#define IO_JSONLD_DROPPED_H

#include "io/json/lexer.h"
#include "io/jsonld/messages.h"

typedef enum {
  DROP_UNKNOWN_KEY,
  DROP_FALSE_KEYWORD,
  DROP_MISPLACED_KEYWORD,
  DROP_REPEATED_KEY,
  DROP_BLANK_PROPERTY,
  DROP_BAD_PROPERTY,
  DROP_BAD_IRI,
  DROP_RELATIVE_IRI,
  DROP_UNKNOWN_TYPE,
  DROP_UNKNOWN_PREFIX,
  DROP_BAD_LANGUAGE,
  DROP_DIRECTION,
  DROP_LONE_DIRECTION,
  DROP_FREE_VALUE,
  DROP_MAP_KEY,
  DROP_REASONS
} drop_reason;

enum { DROPPED_LINES_KEPT = 6 };

typedef struct {
  drop_reason reason;
  span word; /* null where this counts all further words */
  json_position first;
  uint64_t count;
  uint32_t
      lines[DROPPED_LINES_KEPT + 1]; /* the first distinct ones; the last only says that there are more */
  size_t line_count;
} dropped_item;

/* All zero is an empty one. */
typedef struct {
  arena words;
  VEC(dropped_item) items;
  row_set known; /* hashes, in the order of the items */
  size_t distinct[DROP_REASONS];
} dropped_list;

MUST_CHECK shacl_status dropped_add(heap *heap, dropped_list *list, drop_reason reason, json_position at,
                                    span word);
/* In the order of the document. `file` may be NULL. */
MUST_CHECK shacl_status dropped_warn(task *task, const dropped_list *list, const char *file);
void dropped_free(dropped_list *list);

#endif
