#include "io/json/parser.h"

#include "base/hash.h"
#include "base/sort.h"

/* Beyond this many members, sorting is quicker than comparing all pairs. */
enum { FEW_MEMBERS = 48 };

static bool have_one_key(const json_node *left, const json_node *right) {
  return left->key_hash == right->key_hash && span_equals(left->key, right->key);
}

static bool may_repeat_a_key(const json_node *object) {
  uint64_t seen = 0; /* a bit for each hash, which spares most members the search */
  size_t count = 0;
  for (const json_node *member = object->first; member; member = member->next) {
    const uint64_t bit = (uint64_t)1 << member->key_hash % 64;
    if (++count > FEW_MEMBERS) return true;
    for (const json_node *other = object->first; seen & bit && other != member; other = other->next) {
      if (have_one_key(member, other)) return true;
    }
    seen |= bit;
  }
  return false;
}

static int compare_keys(void *members, uint32_t left, uint32_t right) {
  const json_node *one = ((json_node **)members)[left];
  const json_node *other = ((json_node **)members)[right];
  if (one->key_hash != other->key_hash) return one->key_hash < other->key_hash ? -1 : 1;
  return span_compare(one->key, other->key);
}

/* The last of a key wins, as in JavaScript. The sort is stable, so that is the last of its run. */
static shacl_status drop_repeats_among(json_parser *parser, json_node *object, json_node **members,
                                       uint32_t *order, uint32_t count) {
  members[0] = object->first;
  for (uint32_t i = 1; i < count; ++i) {
    members[i] = members[i - 1]->next;
    order[i] = i;
  }
  TRY(sort_ids(parser->lexer.task->heap, order, count, compare_keys, (void *)members));
  for (uint32_t i = 1; i < count; ++i) {
    if (compare_keys((void *)members, order[i - 1], order[i]) == 0) members[order[i - 1]] = NULL;
  }
  json_node **link = &object->first;
  for (uint32_t i = 0; *link; ++i) {
    if (!members[i] && parser->on_repeat) TRY(parser->on_repeat(parser->user, *link));
    if (members[i]) {
      link = &(*link)->next;
    } else {
      *link = (*link)->next;
    }
  }
  return SHACL_OK;
}

static shacl_status drop_repeats(json_parser *parser, json_node *object) {
  uint32_t count = 0;
  for (const json_node *member = object->first; member; member = member->next) ++count;
  json_node **members = (json_node **)heap_alloc(parser->lexer.task->heap, count, sizeof *members);
  uint32_t *order = heap_zeroed(parser->lexer.task->heap, count, sizeof *order);
  const shacl_status status =
      members && order ? drop_repeats_among(parser, object, members, order, count) : SHACL_NO_MEMORY;
  heap_free((void *)members);
  heap_free(order);
  return status;
}

static int closing_of(const json_node *container) {
  return container->kind == JSON_ARRAY ? ']' : '}';
}

static shacl_status fail_too_deep(const json_parser *parser, json_position at) {
  task *task = parser->lexer.task;
  const place here = json_place(parser->lexer.name, at);
  if (parser->depth <= task->limits[SHACL_MAX_NESTING])
    return task_fail_at(task, SHACL_LIMIT, here, "JSON cannot be nested more than %u deep", MAX_JSON_DEPTH);
  const shacl_status status = task_fail_limit(task, SHACL_MAX_NESTING);
  return status == SHACL_LIMIT ? task_fail_at(task, status, here, "%s", task->error->message) : status;
}

static shacl_status take_closing(json_parser *parser, json_node *container) {
  ++parser->lexer.cursor.at;
  --parser->depth;
  return container->kind == JSON_OBJECT && may_repeat_a_key(container) ? drop_repeats(parser, container)
                                                                       : SHACL_OK;
}

shacl_status json_parse_opening(json_parser *parser, json_node *node, bool *has_more) {
  json_lexer *lexer = &parser->lexer;
  node->at = json_here(lexer);
  node->kind = lexer->window->bytes[lexer->cursor.at++] == '[' ? JSON_ARRAY : JSON_OBJECT;
  if (++parser->depth > lexer->task->limits[SHACL_MAX_NESTING] || parser->depth > MAX_JSON_DEPTH)
    return fail_too_deep(parser, node->at);
  int next = 0;
  TRY(json_peek(lexer, &next));
  *has_more = next != closing_of(node);
  return *has_more ? SHACL_OK : take_closing(parser, node);
}

shacl_status json_parse_key(json_parser *parser, json_node **member) {
  json_lexer *lexer = &parser->lexer;
  json_node *node = *member = ARENA_NEW(parser->arena, json_node);
  if (!node) return SHACL_NO_MEMORY;
  int next = 0;
  TRY(json_peek(lexer, &next));
  if (next != '"') return json_fail_expected(lexer, "a key in double quotes");
  node->key_at = json_here(lexer);
  TRY(json_scan_string(lexer, parser->arena, &node->key));
  node->key_hash = (uint32_t)hash_span(node->key);
  TRY(json_peek(lexer, &next));
  if (next != ':') return json_fail_expected(lexer, "a colon");
  ++lexer->cursor.at;
  return SHACL_OK;
}

shacl_status json_parse_separator(json_parser *parser, json_node *container, bool *has_more) {
  json_lexer *lexer = &parser->lexer;
  int next = 0;
  TRY(json_peek(lexer, &next));
  *has_more = next == ',';
  if (next == closing_of(container)) return take_closing(parser, container);
  if (!*has_more)
    return json_fail_expected(lexer, container->kind == JSON_ARRAY ? "a comma or `]`" : "a comma or `}`");
  const json_position comma = json_here(lexer);
  ++lexer->cursor.at;
  TRY(json_peek(lexer, &next));
  if (next != closing_of(container)) return task_tick(lexer->task);
  return task_fail_at(lexer->task, SHACL_BAD_RDF, json_place(lexer->name, comma),
                      "not JSON: no comma may come before `%c`", next);
}

static shacl_status parse_container(json_parser *parser, json_node *node) {
  bool has_more = false;
  TRY(json_parse_opening(parser, node, &has_more));
  for (json_node **link = &node->first; has_more;) {
    json_node *child = NULL;
    if (node->kind == JSON_OBJECT) TRY(json_parse_key(parser, &child));
    if (!child && !(child = ARENA_NEW(parser->arena, json_node))) return SHACL_NO_MEMORY;
    *link = child;
    link = &child->next;
    TRY(json_parse_value(parser, child));
    TRY(json_parse_separator(parser, node, &has_more));
  }
  return SHACL_OK;
}

shacl_status json_parse_value(json_parser *parser, json_node *node) {
  int next = 0;
  TRY(json_peek(&parser->lexer, &next));
  if (next == '[' || next == '{') return parse_container(parser, node);
  node->at = json_here(&parser->lexer);
  if (next != '"') return json_scan_word(&parser->lexer, parser->arena, node);
  node->kind = JSON_STRING;
  return json_scan_string(&parser->lexer, parser->arena, &node->text);
}

shacl_status json_parse_end(json_parser *parser) {
  int next = 0;
  TRY(json_peek(&parser->lexer, &next));
  return next == JSON_END ? SHACL_OK : json_fail_expected(&parser->lexer, "the end of the text");
}
