/* JSON values as trees that know their places, and keep the text of their numbers. No object has a key twice,
 * and no tree is deeper than MAX_JSON_DEPTH. */
#ifndef IO_JSON_NODE_H
#define IO_JSON_NODE_H

#include "base/arena.h"
#include "base/text.h"

typedef enum { JSON_NULL, JSON_BOOLEAN, JSON_NUMBER, JSON_STRING, JSON_ARRAY, JSON_OBJECT } json_kind;

typedef struct {
  uint32_t line, column;
} json_position;

typedef struct json_node {
  span key;  /* of an object's member */
  span text; /* a string without its escapes, or any other scalar as it is written; NUL-terminated */
  struct json_node *first, *next;
  json_position at, key_at;
  uint32_t key_hash;
  json_kind kind;
} json_node;

static inline bool json_is_scalar(const json_node *node) {
  return node->kind != JSON_ARRAY && node->kind != JSON_OBJECT;
}

static inline bool json_is_true(const json_node *node) {
  return node->kind == JSON_BOOLEAN && node->text.bytes[0] == 't';
}

/* These two go through the items of an array, and take any other value for an array of one. */
static inline const json_node *json_first_item(const json_node *value) {
  return value->kind == JSON_ARRAY ? value->first : value;
}

static inline const json_node *json_next_item(const json_node *value, const json_node *item) {
  return value->kind == JSON_ARRAY ? item->next : NULL;
}

/* NULL if there is none, or if `object` is no object. */
const json_node *json_member(const json_node *object, const char *key);

/* The order of members counts for these two. */
bool json_node_equals(const json_node *left, const json_node *right);
uint32_t json_node_hash(const json_node *node);
/* The same in any order of members, and long enough to stand for the value. */
uint64_t json_node_fingerprint(const json_node *node);
/* NULL without memory. */
json_node *json_node_copy(arena *arena, const json_node *node);

#endif
