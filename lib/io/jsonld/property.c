/* The values of one property, by its container: steps 13.5 to 13.14 of the Expansion algorithm. */
#include "io/jsonld/reader.h"

static bool is_none(const active_context *context, span index) {
  const term_definition *alias = context_definition(context, index);
  return jsonld_keyword_of(alias ? alias->iri : index) == AT_NONE;
}

/* 13.7 */
static shacl_status read_language_map(reader *reader, const entry *property, const destination *to) {
  const active_context *context = property->key->context;
  literal_tag tag = {.direction = jsonld_default_tag(property->key).direction};
  for (const json_node *member = property->member->first; member; member = member->next) {
    tag.language = is_none(context, member->key) ? (span){0} : member->key;
    for (const json_node *item = json_first_item(member); item; item = json_next_item(member, item)) {
      if (item->kind == JSON_NULL) continue;
      if (item->kind != JSON_STRING) {
        return refuse(reader, item->at, "invalid language map value",
                      "the values for the language %s must be strings", member->key);
      }
      term literal = NO_TERM;
      TRY(jsonld_literal(reader, context, item, tag, &literal));
      TRY(jsonld_give_literal(reader, literal, item, to));
      TRY(task_tick(reader->task));
    }
  }
  return SHACL_OK;
}

/* 13.8. A plain index is only a label in the JSON, and makes no triple. */
static shacl_status read_map(reader *reader, const entry *property, destination to) {
  const term_definition *definition = property->key->definition;
  const bool is_of_nodes = definition->containers & (KEYWORD_BIT(AT_ID) | KEYWORD_BIT(AT_TYPE));
  active_context *outer = property->key->context;
  map_key index = {.map = property->key};
  to.from_map = true;
  if (definition->containers & KEYWORD_BIT(AT_GRAPH)) to.makes_graph = GRAPH_OF_OTHERS;
  for (index.member = property->member->first; index.member; index.member = index.member->next) {
    active_context *context = is_of_nodes && outer->previous ? outer->previous : outer;
    const term_definition *type =
        definition->containers & KEYWORD_BIT(AT_TYPE) ? context_definition(context, index.member->key) : NULL;
    if (type && type->scoped)
      TRY(context_apply_scoped(&reader->loader, &context, type, true, index.member->key_at));
    to.map_key =
        (is_of_nodes || definition->index.bytes) && !is_none(outer, index.member->key) ? &index : NULL;
    TRY(jsonld_read_value(reader, context, index.member, &to));
  }
  return SHACL_OK;
}

/* 13.6 */
static shacl_status read_json(reader *reader, const json_node *value, const destination *to) {
  term literal = NO_TERM;
  TRY(jsonld_json_literal(reader, value, &literal));
  if (!to->makes_list || to->takes_only_nodes) return jsonld_give_literal(reader, literal, value, to);
  list_builder list;
  destination inner;
  jsonld_begin_list(&list, to, &inner);
  TRY(jsonld_give(reader, &inner, literal, value->at.line));
  return jsonld_end_list(reader, &list, value->at.line);
}

shacl_status jsonld_read_property(reader *reader, const entry *property, destination to) {
  const key *key = property->key;
  const unsigned containers = key->definition->containers;
  const unsigned maps = KEYWORD_BIT(AT_INDEX) | KEYWORD_BIT(AT_ID) | KEYWORD_BIT(AT_TYPE);
  to.property = key;
  to.predicate = key->id;
  to.takes_only_nodes = to.is_reverse || key->definition->is_reverse;
  to.is_reverse ^= key->definition->is_reverse;
  if (containers & KEYWORD_BIT(AT_LIST)) to.makes_list = LIST_OF_ANY;
  if (containers & KEYWORD_BIT(AT_GRAPH) && !(containers & maps)) to.makes_graph = GRAPH_OF_ANY;
  if (key->coercion == AT_JSON) return read_json(reader, property->member, &to);
  if (property->member->kind == JSON_OBJECT) {
    if (containers & KEYWORD_BIT(AT_LANGUAGE)) return read_language_map(reader, property, &to);
    if (containers & maps) return read_map(reader, property, to);
  }
  return jsonld_read_value(reader, key->context, property->member, &to);
}
