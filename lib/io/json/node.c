#include "io/json/node.h"

#include "base/hash.h"

const json_node *json_member(const json_node *object, const char *key) {
  const span wanted = span_of(key);
  const json_node *member = object->kind == JSON_OBJECT ? object->first : NULL;
  while (member && !span_equals(member->key, wanted)) member = member->next;
  return member;
}

bool json_node_equals(const json_node *left, const json_node *right) {
  if (left->kind != right->kind || !span_equals(left->text, right->text)) return false;
  const json_node *one = left->first;
  const json_node *other = right->first;
  for (; one && other; one = one->next, other = other->next) {
    if (!span_equals(one->key, other->key) || !json_node_equals(one, other)) return false;
  }
  return !one && !other;
}

uint32_t json_node_hash(const json_node *node) {
  uint32_t hash = json_is_scalar(node) ? (uint32_t)hash_span(node->text) : node->kind;
  for (const json_node *child = node->first; child; child = child->next)
    hash = hash_u32(hash ^ child->key_hash) + json_node_hash(child);
  return hash;
}

uint64_t json_node_fingerprint(const json_node *node) {
  uint64_t sum = json_is_scalar(node) ? hash_span(node->text) + node->kind : node->kind;
  uint64_t index = 0;
  for (const json_node *child = node->first; child; child = child->next) {
    const uint64_t parts[] = {node->kind == JSON_OBJECT ? hash_span(child->key) : ++index,
                              json_node_fingerprint(child)};
    sum += hash_span((span){(const char *)parts, sizeof parts});
  }
  return sum;
}

static bool copy_text(arena *arena, span *bytes) {
  return !bytes->bytes || (bytes->bytes = arena_text(arena, bytes->bytes, bytes->length));
}

json_node *json_node_copy(arena *arena, const json_node *node) {
  json_node *copy = arena_copy(arena, node, 1, sizeof *node);
  if (!copy || !copy_text(arena, &copy->key) || !copy_text(arena, &copy->text)) return NULL;
  copy->next = NULL;
  json_node **link = &copy->first;
  for (const json_node *child = node->first; child; child = child->next, link = &(*link)->next) {
    *link = json_node_copy(arena, child);
    if (!*link) return NULL;
  }
  return copy;
}
