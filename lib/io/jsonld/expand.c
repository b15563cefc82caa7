/* The Expansion algorithm's choice among scalars, arrays, values, lists, sets and nodes (JSON-LD 1.1 API,
 * section 5.1.2). It recurses as deep as the JSON does, which the parser has bounded. */
#include "io/jsonld/reader.h"

static shacl_status read_items(reader *reader, active_context *context, const json_node *items,
                               const destination *to) {
  for (const json_node *item = json_first_item(items); item; item = json_next_item(items, item))
    TRY(jsonld_read_value(reader, context, item, to));
  return SHACL_OK;
}

/* Whether a literal or a list has a property to belong to. Where it has none, this warns or fails. */
static shacl_status admit_value(reader *reader, const json_node *value, span word, const destination *to,
                                bool *admitted) {
  *admitted = false;
  if (to->kind == TO_INCLUDED)
    return refuse(reader, value->at, "invalid @included value", "@included takes only nodes, not %s", word);
  if (to->takes_only_nodes && !to->makes_graph)
    return refuse(reader, value->at, "invalid reverse property value",
                  "a reverse property takes only nodes, not %s", word);
  if (to->makes_graph) {
    term graph = NO_TERM;
    TRY(jsonld_place_node(reader, to, value->at, false, &graph));
  }
  if (to->kind < TO_PROPERTY || to->makes_graph) return note_drop(reader, DROP_FREE_VALUE, value->at, word);
  *admitted = true;
  if (!to->map_key) return SHACL_OK;
  const json_node *member = to->map_key->member;
  if (!to->map_key->map->definition->index.bytes)
    return note_drop(reader, DROP_MAP_KEY, member->key_at, member->key);
  return refuse(reader, value->at, "invalid value object",
                "the index %s is a property, which only a node can have", member->key);
}

static span word_for(const json_node *value) {
  return json_is_scalar(value) ? value->text : span_of(value->kind == JSON_ARRAY ? "[...]" : "{...}");
}

shacl_status jsonld_give_literal(reader *reader, term literal, const json_node *value,
                                 const destination *to) {
  bool admitted = false;
  TRY(admit_value(reader, value, word_for(value), to, &admitted));
  return admitted ? jsonld_give(reader, to, literal, value->at.line) : SHACL_OK;
}

static shacl_status read_list(reader *reader, active_context *context, const json_node *items,
                              json_position at, const destination *to) {
  bool admitted = false;
  TRY(admit_value(reader, items, span_of("@list"), to, &admitted));
  if (!admitted) return SHACL_OK;
  list_builder list;
  destination inner;
  jsonld_begin_list(&list, to, &inner);
  /* The specification says so only for a @list container, but it is what is meant, and what others do. */
  if (items->kind == JSON_ARRAY) inner.makes_list = LIST_OF_ARRAY;
  TRY(read_items(reader, context, items, &inner));
  return jsonld_end_list(reader, &list, at.line);
}

/* Step 4, and the Value Expansion algorithm. */
static shacl_status read_scalar(reader *reader, active_context *context, const json_node *value,
                                const destination *to) {
  const key *property = to->property;
  if (!property) return jsonld_give_literal(reader, NO_TERM, value, to);
  if (property->context != context)
    TRY(jsonld_key(reader, context, property->text, property->hash, &property));
  if (property->definition->scoped) {
    TRY(context_apply_scoped(&reader->loader, &context, property->definition, false, value->at));
    TRY(jsonld_key(reader, context, property->text, property->hash, &property));
  }
  term made = NO_TERM;
  if (value->kind == JSON_STRING && !to->makes_graph &&
      (property->coercion == AT_ID || property->coercion == AT_VOCAB)) {
    TRY(property->coercion == AT_ID ? jsonld_node_of_id(reader, context, value->text, value->at, &made)
                                    : jsonld_node_of_type(reader, context, value->text, value->at, &made));
    return jsonld_place_node(reader, to, value->at, true, &made);
  }
  const span type = property->definition->type;
  if (property->coercion == AT_JSON) {
    TRY(jsonld_json_literal(reader, value, &made));
  } else if (type.bytes && !property->coercion && !property->datatype) {
    TRY(note_drop(reader, DROP_BAD_IRI, value->at, type));
  } else {
    TRY(jsonld_literal(reader, context, value, jsonld_default_tag(property), &made));
  }
  return jsonld_give_literal(reader, made, value, to);
}

/* Step 17 */
static shacl_status read_list_or_set(reader *reader, const object *object, const destination *to) {
  const jsonld_keyword keyword = object->values[AT_LIST] ? AT_LIST : AT_SET;
  const json_node *items = object->values[keyword];
  if (object->properties > 0 || object->keywords & ~(KEYWORD_BIT(keyword) | KEYWORD_BIT(AT_INDEX))) {
    return refuse(reader, object->node->at, "invalid set or list object",
                  "an object with %s may have only @index beside it", items->key);
  }
  if (keyword == AT_LIST) return read_list(reader, object->context, items, object->node->at, to);
  destination same = *to;
  same.from_map = false;
  return jsonld_read_value(reader, object->context, items, &same);
}

static shacl_status read_single(reader *reader, const object *object, term literal, const destination *to) {
  const json_node *value = object->values[AT_VALUE];
  return value ? jsonld_give_literal(reader, literal, value, to) : jsonld_read_node(reader, object, to);
}

static shacl_status read_gathered(reader *reader, const object *object, const destination *to) {
  term literal = NO_TERM;
  if (object->values[AT_VALUE]) {
    bool is_null = false;
    TRY(jsonld_value_object(reader, object, &is_null, &literal));
    if (is_null) return SHACL_OK;
  } else if (object->values[AT_LIST] || object->values[AT_SET]) {
    return read_list_or_set(reader, object, to);
  } else if (object->keywords == KEYWORD_BIT(AT_LANGUAGE) && object->properties == 0) {
    const json_node *language = object->values[AT_LANGUAGE];
    return note_drop(reader, DROP_MISPLACED_KEYWORD, language->key_at, language->key);
  }
  if (to->makes_list != LIST_OF_ANY) return read_single(reader, object, literal, to);
  bool admitted = false;
  TRY(admit_value(reader, object->node, span_of("@list"), to, &admitted));
  list_builder list;
  destination inner;
  jsonld_begin_list(&list, to, &inner);
  TRY(read_single(reader, object, literal, &inner));
  return jsonld_end_list(reader, &list, object->node->at.line);
}

static shacl_status read_object(reader *reader, active_context *context, const json_node *node,
                                const destination *to) {
  object object = {node, context};
  TRY(jsonld_enter_object(reader, &object, to));
  TRY(jsonld_gather_entries(reader, &object));
  TRY(read_gathered(reader, &object, to));
  reader->entries.count = object.first;
  return SHACL_OK;
}

shacl_status jsonld_read_value(reader *reader, active_context *context, const json_node *value,
                               const destination *to) {
  TRY(task_tick(reader->task));
  if (value->kind == JSON_NULL) return SHACL_OK;
  if (json_is_scalar(value))
    return to->makes_list == LIST_OF_ANY ? read_list(reader, context, value, value->at, to)
                                         : read_scalar(reader, context, value, to);
  if (stack_is_low(&reader->loader.stack)) {
    return task_fail_at(reader->task, SHACL_LIMIT, json_place(reader->document->name, value->at),
                        "the JSON is nested too deeply for this thread's stack");
  }
  if (value->kind == JSON_OBJECT) return read_object(reader, context, value, to);
  return to->makes_list ? read_list(reader, context, value, value->at, to)
                        : read_items(reader, context, value, to);
}
