/* The top of a document. The items of a top array, or of the top object's "@graph", are parsed and read one
 * at a time, so that memory does not grow with the file. That needs their context. Where a later key of the
 * top object could still change it, their text is kept, and they are read after that object. */
#include "io/json/parser.h"
#include "io/jsonld/reader.h"

enum { MOST_CACHED_KEYS = 20000 };

typedef struct {
  reader reader;
  json_parser parser;
  arena tree;
  json_node top;
  const json_node *context; /* the member by which the bulk was read, if that is done */
  json_cursor bulk_start;   /* if it is not */
} top_reader;

static shacl_status fail_too_late(const reader *reader, const json_node *member, const char *message) {
  text cause = {.heap = reader->task->heap};
  jsonld_add_message(&cause, message, member->key);
  const shacl_status status =
      cause.failed ? SHACL_NO_MEMORY
                   : task_fail_at(reader->task, SHACL_BAD_RDF,
                                  json_place(reader->document->name, member->key_at), "%s", cause.bytes);
  text_free(&cause);
  return status;
}

static shacl_status note_repeat(void *user, const json_node *member) {
  top_reader *top = user;
  if (top->context && (member == top->context || member == top->reader.bulk))
    return fail_too_late(&top->reader, member,
                         "the key %s comes twice in the top object; keep one, or join them");
  if (member == top->reader.bulk) top->reader.bulk = NULL;
  return note_drop(&top->reader, DROP_REPEATED_KEY, member->key_at, member->key);
}

static shacl_status find_top_context(top_reader *top, active_context **out) {
  object object = {&top->top, &top->reader.loader.cache->initial};
  if (top->top.kind == JSON_OBJECT)
    TRY(jsonld_enter_object(&top->reader, &object, &(destination){TO_DOCUMENT}));
  *out = object.context;
  return SHACL_OK;
}

/* Each item may bring contexts and keys of its own, so those that are cached are let go now and then. */
static shacl_status read_items(top_reader *top, json_node *array, term graph) {
  reader *reader = &top->reader;
  context_cache *cache = reader->loader.cache;
  active_context *context = NULL;
  size_t most_cached = 0;
  const arena_mark mark = arena_save(&top->tree);
  bool has_more = false;
  TRY(json_parse_opening(&top->parser, array, &has_more));
  while (has_more) {
    const bool is_full = context && atomic_load(&cache->heap.used) > most_cached;
    if (is_full || reader->keys.count > MOST_CACHED_KEYS) jsonld_forget_keys(reader);
    if (is_full) context_cache_forget(cache);
    if (is_full || !context) {
      TRY(find_top_context(top, &context));
      most_cached = atomic_load(&cache->heap.used) + MAX_CACHED_CONTEXT_BYTES;
    }
    json_node item = {0};
    TRY(json_parse_value(&top->parser, &item));
    TRY(jsonld_read_value(reader, context, &item, &(destination){TO_NOWHERE, graph}));
    arena_rewind(&top->tree, mark);
    TRY(json_parse_separator(&top->parser, array, &has_more));
  }
  return SHACL_OK;
}

static shacl_status pass_over_items(top_reader *top, json_node *array) {
  json_parser *parser = &top->parser;
  const arena_mark mark = arena_save(&top->tree);
  parser->lexer.keeps_text = true;
  top->bulk_start = parser->lexer.cursor;
  parser->on_repeat = NULL;
  bool has_more = false;
  TRY(json_parse_opening(parser, array, &has_more));
  while (has_more) {
    TRY(json_parse_value(parser, &(json_node){0}));
    arena_rewind(&top->tree, mark);
    TRY(json_parse_separator(parser, array, &has_more));
  }
  parser->on_repeat = note_repeat;
  return SHACL_OK;
}

/* NULL unless there is exactly one so far. */
static const json_node *only_context(const json_node *object) {
  const json_node *found = json_member(object, "@context");
  const json_node rest = {.first = found ? found->next : NULL, .kind = JSON_OBJECT};
  return json_member(&rest, "@context") ? NULL : found;
}

/* A later @id only names the graph, which can be done afterwards unless the store's triples lie over others.
 * A later
 * @type matters only if its context can propagate. */
static shacl_status parse_top_array(top_reader *top, json_node *member) {
  reader *reader = &top->reader;
  const json_node *local = span_equals(member->key, span_of("@context")) ? NULL : only_context(&top->top);
  active_context *context = &reader->loader.cache->initial;
  if (local) TRY(context_apply_embedded(&reader->loader, &context, local));
  const term_definition *alias = context_definition(context, member->key);
  if (jsonld_keyword_of(alias ? alias->iri : member->key) != AT_GRAPH)
    return json_parse_value(&top->parser, member);
  reader->bulk = member;
  if (!local || context->has_propagating_scope || reader->document->graph->base)
    return pass_over_items(top, member);
  top->context = local;
  return read_items(top, member, NO_TERM);
}

static shacl_status parse_top_object(top_reader *top) {
  bool has_more = false;
  TRY(json_parse_opening(&top->parser, &top->top, &has_more));
  enum { MOST_TRIED = 64 }; /* each try looks at the members so far */
  size_t count = 0;
  for (json_node **link = &top->top.first; has_more; ++count) {
    TRY(json_parse_key(&top->parser, link));
    json_node *member = *link;
    link = &member->next;
    int next = 0;
    TRY(json_peek(&top->parser.lexer, &next));
    TRY(next == '[' && !top->reader.bulk && count < MOST_TRIED ? parse_top_array(top, member)
                                                               : json_parse_value(&top->parser, member));
    TRY(json_parse_separator(&top->parser, &top->top, &has_more));
  }
  return json_parse_end(&top->parser);
}

static shacl_status read_top_object(top_reader *top) {
  reader *reader = &top->reader;
  TRY(parse_top_object(top));
  TRY(jsonld_read_value(reader, &reader->loader.cache->initial, &top->top, &(destination){TO_DOCUMENT}));
  if (reader->bulk && !reader->has_met_bulk)
    return fail_too_late(reader, reader->bulk, "the top object's type takes from %s its meaning of @graph");
  if (!reader->bulk || top->context) return SHACL_OK;
  top->parser.lexer.cursor = top->bulk_start;
  top->parser.depth = 1;
  return read_items(top, &(json_node){0}, reader->bulk_graph);
}

static shacl_status read_top(top_reader *top) {
  reader *reader = &top->reader;
  int next = 0;
  TRY(json_peek(&top->parser.lexer, &next));
  if (next == '{') {
    TRY(read_top_object(top));
  } else if (next == '[') {
    TRY(read_items(top, &top->top, NO_TERM));
    TRY(json_parse_end(&top->parser));
  } else if (next != JSON_END) {
    return json_fail_expected(&top->parser.lexer, "`{` or `[`");
  }
  TRY(jsonld_flush(reader));
  if (reader->document->statements == 0 && !reader->has_met_keyword && reader->dropped.items.count > 0) {
    return task_fail_at(reader->task, SHACL_BAD_RDF, (place){reader->document->name},
                        "this is JSON, not RDF: it has no @context, and no key that is an IRI");
  }
  return dropped_warn(reader->task, &reader->dropped, reader->document->name);
}

static void free_reader(reader *reader) {
  jsonld_forget_keys(reader);
  VEC_FREE(&reader->entries);
  row_set_free(&reader->prefixes);
  dropped_free(&reader->dropped);
  text_free(&reader->iri);
  text_free(&reader->resolved);
  text_free(&reader->lexical);
  text_free(&reader->loader.buffer);
  arena_free(&reader->loader.arena);
  context_cache_return(reader->task, reader->loader.cache);
}

shacl_status read_jsonld(document *document, decoder *decoder, text *start,
                         document_whereabouts whereabouts) {
  task *task = document->task;
  top_reader *top = HEAP_NEW(task->heap, top_reader);
  if (!top) return SHACL_NO_MEMORY;
  reader *reader = &top->reader;
  reader->document = document;
  reader->task = task;
  reader->iri.heap = reader->resolved.heap = reader->lexical.heap = reader->key_arena.heap = top->tree.heap =
      task->heap;
  reader->loader = (context_loader){task,
                                    document->name,
                                    span_of(document->base_iri),
                                    whereabouts,
                                    context_cache_borrow(task),
                                    {.heap = task->heap},
                                    {.heap = task->heap}};
  top->parser =
      (json_parser){{task, document->name, decoder, start, .cursor.line = 1}, &top->tree, note_repeat, top};
  const shacl_status status = reader->loader.cache ? read_top(top) : SHACL_NO_MEMORY;
  free_reader(reader);
  arena_free(&top->tree);
  heap_free(top);
  return status;
}
