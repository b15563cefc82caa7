/* What a JSON object's keys mean: steps 7 to 14 of the Expansion algorithm (JSON-LD 1.1 API, section 5.1.2),
 * as far as they make no triples. */
#include "base/sort.h"
#include "io/jsonld/reader.h"

static shacl_status key_of(reader *reader, active_context *context, const json_node *member,
                           const key **out) {
  return jsonld_key(reader, context, member->key, member->key_hash, out);
}

/* 7: a context that does not propagate still holds in a value, and in a reference to a node. */
static shacl_status leave_type_scope(reader *reader, object *object) {
  const json_node *first = object->node->first;
  for (const json_node *member = first; member; member = member->next) {
    const key *key = NULL;
    TRY(key_of(reader, object->context, member, &key));
    if (key->keyword == AT_VALUE || (key->keyword == AT_ID && !first->next)) return SHACL_OK;
  }
  object->context = object->context->previous;
  return SHACL_OK;
}

static int compare_types(void *entries, uint32_t left, uint32_t right) {
  const entry *one = (const entry *)entries + left;
  const entry *other = (const entry *)entries + right;
  const int order = span_compare(one->member->key, other->member->key);
  return order != 0 ? order : span_compare(one->key->text, other->key->text);
}

/* Each entry from `first` on is a member that gives types, with one of them. */
static shacl_status apply_type_scopes(reader *reader, object *object, size_t first) {
  const entry *types = reader->entries.items + first;
  const size_t count = reader->entries.count - first;
  uint32_t only = 0;
  uint32_t *order = count > 1 ? heap_alloc(reader->task->heap, count, sizeof *order) : &only;
  if (!order) return SHACL_NO_MEMORY;
  for (uint32_t i = 0; i < count; ++i) order[i] = i;
  shacl_status status =
      count > 1 ? sort_ids(reader->task->heap, order, count, compare_types, (void *)types) : SHACL_OK;
  for (size_t i = 0; status == SHACL_OK && i < count; ++i) {
    const entry *type = &types[order[i]];
    status = context_apply_scoped(&reader->loader, &object->context, type->key->definition, true,
                                  type->member->at);
  }
  if (order != &only) heap_free(order);
  reader->entries.count = first;
  return status;
}

/* 11 */
static shacl_status enter_type_scopes(reader *reader, object *object) {
  const size_t first = reader->entries.count;
  for (const json_node *member = object->node->first; member; member = member->next) {
    const key *key = NULL;
    TRY(key_of(reader, object->context, member, &key));
    if (key->keyword != AT_TYPE) continue;
    for (const json_node *type = json_first_item(member); type; type = json_next_item(member, type)) {
      if (type->kind != JSON_STRING) continue;
      TRY(jsonld_key(reader, object->context, type->text, (uint32_t)hash_span(type->text), &key));
      if (key->definition->scoped) TRY(VEC_PUSH(reader->task->heap, &reader->entries, (entry){member, key}));
    }
  }
  return reader->entries.count > first ? apply_type_scopes(reader, object, first) : SHACL_OK;
}

shacl_status jsonld_enter_object(reader *reader, object *object, const destination *to) {
  const key *property = to->property;
  if (property && property->context != object->context)
    TRY(jsonld_key(reader, object->context, property->text, property->hash, &property));
  if (object->context->previous && !to->from_map) TRY(leave_type_scope(reader, object));
  if (property && property->definition->scoped)
    TRY(context_apply_scoped(&reader->loader, &object->context, property->definition, false,
                             object->node->at));
  const json_node *local = object->node->first;
  while (local && !span_equals(local->key, span_of("@context"))) local = local->next;
  if (local) {
    reader->has_met_keyword = true;
    TRY(context_apply_embedded(&reader->loader, &object->context, local));
    TRY(jsonld_declare_prefixes(reader, object->context));
  }
  object->type_context = object->context;
  return object->context->has_scopes ? enter_type_scopes(reader, object) : SHACL_OK;
}

static bool holds_only_strings(const json_node *value) {
  for (const json_node *item = json_first_item(value); item; item = json_next_item(value, item)) {
    if (item->kind != JSON_STRING) return false;
  }
  return true;
}

/* 13.4. NULL if it is fine. */
static const char *flaw_of(jsonld_keyword keyword, const json_node *value, const char **code) {
  base_direction direction = DIRECTION_NONE;
  const bool is_string = value->kind == JSON_STRING;
  switch (keyword) {
  case AT_ID:
    *code = "invalid @id value";
    return is_string || value->kind == JSON_OBJECT ? NULL : "%s must be a string";
  case AT_TYPE:
    *code = "invalid type value";
    return holds_only_strings(value) ? NULL : "%s must be a string or an array of strings";
  case AT_LANGUAGE: *code = "invalid language-tagged string"; return is_string ? NULL : "%s must be a string";
  case AT_INDEX: *code = "invalid @index value"; return is_string ? NULL : "%s must be a string";
  case AT_DIRECTION:
    *code = "invalid base direction";
    return base_direction_of(value, &direction) && is_string ? NULL : "%s must be \"ltr\" or \"rtl\"";
  case AT_REVERSE:
    *code = "invalid @reverse value";
    return value->kind == JSON_OBJECT ? NULL : "%s must be an object";
  default: return NULL;
  }
}

static shacl_status note_keyword(reader *reader, object *object, const json_node *member,
                                 jsonld_keyword keyword) {
  if (object->keywords & KEYWORD_BIT(keyword) && keyword != AT_TYPE && keyword != AT_INCLUDED) {
    return refuse(reader, member->key_at, "colliding keywords",
                  "%s stands for a keyword that this object has already", member->key);
  }
  const char *code = NULL;
  const char *flaw = flaw_of(keyword, member, &code);
  if (flaw) return refuse(reader, member->at, code, flaw, member->key);
  object->keywords |= KEYWORD_BIT(keyword);
  object->values[keyword] = member;
  return SHACL_OK;
}

static shacl_status gather(reader *reader, object *object, active_context *context, const json_node *from);

/* 14 */
static shacl_status gather_nested(reader *reader, object *object, const json_node *member, const key *key) {
  active_context *context = key->context;
  if (key->definition->scoped)
    TRY(context_apply_scoped(&reader->loader, &context, key->definition, false, member->at));
  for (const json_node *item = json_first_item(member); item; item = json_next_item(member, item)) {
    const json_node *value = object->values[AT_VALUE];
    if (item->kind == JSON_OBJECT) TRY(gather(reader, object, context, item));
    if (item->kind != JSON_OBJECT || object->values[AT_VALUE] != value)
      return refuse(reader, item->at, "invalid @nest value", "%s must hold objects of properties",
                    member->key);
  }
  return SHACL_OK;
}

static shacl_status gather(reader *reader, object *object, active_context *context, const json_node *from) {
  for (const json_node *member = from->first; member; member = member->next) {
    const key *key = NULL;
    TRY(key_of(reader, context, member, &key));
    /* JSON-LD refuses these, but programs write them, and they can only mean that there is none. */
    if (member->kind == JSON_NULL &&
        KEYWORD_BIT(key->keyword) & (KEYWORD_BIT(AT_ID) | KEYWORD_BIT(AT_TYPE) | KEYWORD_BIT(AT_LANGUAGE)))
      continue;
    if (key->keyword == AT_NEST) {
      TRY(gather_nested(reader, object, member, key));
    } else if (key->keyword > AT_NEST) {
      if (key->keyword != AT_CONTEXT || from != object->node)
        TRY(note_drop(reader, DROP_MISPLACED_KEYWORD, member->key_at, member->key));
    } else if (key->keyword) {
      TRY(note_keyword(reader, object, member, key->keyword));
      TRY(VEC_PUSH(reader->task->heap, &reader->entries, (entry){member, key}));
    } else if (member->kind != JSON_NULL || key->coercion == AT_JSON) {
      if (!key->id && !key->maps_to_null) TRY(note_drop(reader, key->fault, member->key_at, member->key));
      if (key->id) TRY(note_unknown_prefix(reader, key, member->key_at));
      object->properties += key->is_property;
      if (key->is_property) TRY(VEC_PUSH(reader->task->heap, &reader->entries, (entry){member, key}));
    }
  }
  return SHACL_OK;
}

shacl_status jsonld_gather_entries(reader *reader, object *object) {
  object->first = reader->entries.count;
  TRY(gather(reader, object, object->context, object->node));
  object->end = reader->entries.count;
  return SHACL_OK;
}
