/* Node objects and graph objects, and the embedded nodes of JSON-LD-star, which are triple terms. */
#include "io/jsonld/reader.h"
#include "io/load/term_check.h"

static shacl_status add_type(reader *reader, active_context *context, span type, json_position at, term node,
                             term graph) {
  term class = NO_TERM;
  TRY(jsonld_class(reader, context, type, at, &class));
  return jsonld_add_triple(reader, (triple){node, RDF_TYPE, class}, graph, at.line);
}

/* Step 13.8.3.7.2 of the Expansion algorithm */
static shacl_status add_index_property(reader *reader, const map_key *index, term node, term graph) {
  const span name = index->map->definition->index;
  const json_node value = {.text = index->member->key, .at = index->member->key_at, .kind = JSON_STRING};
  destination to = {TO_PROPERTY, graph, node};
  TRY(jsonld_key(reader, index->map->context, name, (uint32_t)hash_span(name), &to.property));
  to.predicate = to.property->id;
  if (!to.predicate && !to.property->maps_to_null) TRY(note_drop(reader, to.property->fault, value.at, name));
  return jsonld_read_value(reader, index->map->context, &value, &to);
}

shacl_status jsonld_place_node(reader *reader, const destination *to, json_position at, bool has_id,
                               term *id) {
  const map_key *index = to->map_key;
  const unsigned containers = index ? index->map->definition->containers : 0;
  if (!has_id && containers & KEYWORD_BIT(AT_ID)) {
    TRY(jsonld_node_of_id(reader, index->map->context, index->member->key, index->member->key_at, id));
  } else if (!has_id) {
    TRY(dictionary_new_blank(&reader->document->store->terms, span_of(""), id));
  }
  TRY(jsonld_give(reader, to, *id, at.line));
  if (containers & KEYWORD_BIT(AT_TYPE))
    return add_type(reader, index->map->context, index->member->key, index->member->key_at, *id, to->graph);
  return containers & KEYWORD_BIT(AT_INDEX) ? add_index_property(reader, index, *id, to->graph) : SHACL_OK;
}

static shacl_status read_embedded(reader *reader, const object *outer, const destination *to, term *out) {
  const json_node *node = outer->values[AT_ID];
  embedded_node *enclosing = reader->embedded;
  embedded_node found = {0};
  reader->embedded = &found;
  const shacl_status status = jsonld_read_value(reader, outer->context, node, &(destination){TO_EMBEDDED});
  reader->embedded = enclosing;
  TRY(status);
  if (found.count != 1) {
    return refuse(reader, node->at, "invalid @id value",
                  "%s must be a string, or a node with one property and one value, which is a triple term",
                  node->key);
  }
  if (outer->properties > 0 || outer->keywords & ~(KEYWORD_BIT(AT_ID) | KEYWORD_BIT(AT_INDEX)) ||
      to->is_reverse || to->map_key) {
    return refuse(reader, node->at, "invalid embedded node",
                  "a triple term cannot be a subject; describe a node that has it as its rdf:reifies",
                  node->key);
  }
  *out = NO_TERM;
  if (!found.triple.subject || !found.triple.predicate || !found.triple.object) return SHACL_OK;
  const shacl_status made = dictionary_triple_term(&reader->document->store->terms, found.triple, out);
  return locate_too_deep_term(reader->task, made, json_place(reader->document->name, node->at));
}

/* Step 13.4.13 */
static shacl_status read_reverse_map(reader *reader, const entry *reverse, destination to) {
  object map = {reverse->member, reverse->key->context};
  TRY(jsonld_enter_object(reader, &map, &to));
  TRY(jsonld_gather_entries(reader, &map));
  to.is_reverse = true;
  for (size_t i = map.first; i < map.end; ++i) {
    const entry each = reader->entries.items[i];
    if (each.key->keyword) {
      return refuse(reader, each.member->key_at, "invalid reverse property map",
                    "%s is a keyword, which has no reverse", each.member->key);
    }
    TRY(jsonld_read_property(reader, &each, to));
  }
  reader->entries.count = map.first;
  return SHACL_OK;
}

static shacl_status read_entry(reader *reader, const object *object, const entry *each, term node,
                               term graph) {
  const json_node *value = each->member;
  switch (each->key->keyword) {
  case NOT_A_KEYWORD: return jsonld_read_property(reader, each, (destination){TO_PROPERTY, graph, node});
  case AT_REVERSE: return read_reverse_map(reader, each, (destination){TO_PROPERTY, graph, node});
  case AT_INCLUDED:
    return jsonld_read_value(reader, each->key->context, value, &(destination){TO_INCLUDED, graph});
  case AT_TYPE:
    for (const json_node *type = json_first_item(value); type; type = json_next_item(value, type))
      TRY(add_type(reader, object->type_context, type->text, type->at, node, graph));
    return SHACL_OK;
  case AT_LANGUAGE:
  case AT_DIRECTION: return note_drop(reader, DROP_MISPLACED_KEYWORD, value->key_at, value->key);
  default: return SHACL_OK;
  }
}

static shacl_status read_graph(reader *reader, const object *object, term name) {
  const json_node *items = object->values[AT_GRAPH];
  if (items != reader->bulk)
    return jsonld_read_value(reader, object->context, items, &(destination){TO_NOWHERE, name});
  reader->has_met_bulk = true;
  reader->bulk_graph = name;
  return name && reader->document->statements + reader->count > 0 ? jsonld_name_default_graph(reader, name)
                                                                  : SHACL_OK;
}

static bool has_only(const object *object, unsigned keywords) {
  return object->properties == 0 && !(object->keywords & ~keywords);
}

static shacl_status read_in_graph(reader *reader, const object *object, const destination *to) {
  if (to->kind == TO_DOCUMENT && object->values[AT_GRAPH] && has_only(object, KEYWORD_BIT(AT_GRAPH)))
    return read_graph(reader, object, NO_TERM);
  const json_node *id = object->values[AT_ID];
  if (to->kind <= TO_INCLUDED && has_only(object, KEYWORD_BIT(AT_ID) | KEYWORD_BIT(AT_INDEX))) {
    if (!id) return SHACL_OK;
    TRY(note_drop(reader, DROP_FREE_VALUE, id->at, id->kind == JSON_STRING ? id->text : id->key));
    if (id->kind == JSON_STRING) return SHACL_OK;
  }
  term node = NO_TERM;
  if (id) {
    TRY(id->kind == JSON_STRING ? jsonld_node_of_id(reader, object->context, id->text, id->at, &node)
                                : read_embedded(reader, object, to, &node));
  }
  TRY(jsonld_place_node(reader, to, object->node->at, id != NULL, &node));
  if (object->values[AT_GRAPH]) TRY(read_graph(reader, object, node ? node : DROPPED_GRAPH));
  for (size_t i = object->first; i < object->end; ++i) {
    const entry each = reader->entries.items[i]; /* a copy, as the stack may move */
    TRY(read_entry(reader, object, &each, node, to->graph));
  }
  return SHACL_OK;
}

shacl_status jsonld_read_node(reader *reader, const object *object, const destination *to) {
  const bool is_graph = object->values[AT_GRAPH] &&
                        has_only(object, KEYWORD_BIT(AT_GRAPH) | KEYWORD_BIT(AT_ID) | KEYWORD_BIT(AT_INDEX));
  if (to->makes_graph == NO_GRAPH || (to->makes_graph == GRAPH_OF_OTHERS && is_graph))
    return read_in_graph(reader, object, to);
  term name = NO_TERM;
  TRY(jsonld_place_node(reader, to, object->node->at, false, &name));
  return read_in_graph(reader, object, &(destination){TO_NOWHERE, name ? name : DROPPED_GRAPH});
}
