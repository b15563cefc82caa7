/* The Create Term Definition algorithm (JSON-LD 1.1 API, section 4.2.2). Numbers in comments are its steps.
 */
#include "base/hash.h"
#include "io/iri.h"
#include "io/jsonld/context/processing.h"
#include "io/jsonld/messages.h"

typedef struct {
  const layer_builder *builder;
  term_definition *made;
  const json_node *entries[AT_RESERVED]; /* a simple term has only an id */
  bool is_ignored;                       /* it stands for something in the form of a keyword */
} draft;

static shacl_status refuse(const draft *draft, const char *code, const char *message) {
  const context_processing *run = draft->builder->run;
  const term_definition *made = draft->made;
  return jsonld_fail(run->loader->task, processing_place(run, made->file, made->source), code, message,
                     made->name);
}

static shacl_status define_if_local(const layer_builder *builder, span name) {
  const uint32_t slot = *layer_slot(builder->layer, name, (uint32_t)hash_span(name));
  return slot > 0 ? define_term(builder, &builder->layer->definitions[slot - 1]) : SHACL_OK;
}

/* First it defines the terms that the word rests on. */
static shacl_status expand(const layer_builder *builder, span word, span *out) {
  if (!jsonld_keyword_of(word)) TRY(define_if_local(builder, word));
  const span prefix = compact_prefix(word);
  if (prefix.bytes && !context_definition(builder->layer, word)) TRY(define_if_local(builder, prefix));
  *out = context_expand(builder->layer, word, true, &builder->run->loader->buffer);
  return processing_keep(builder->run, out);
}

static bool is_node_identifier(span word) {
  return iri_is_absolute(word) || is_blank_identifier(word);
}

static bool has_any(span word, char c) {
  return word.length > 0 && memchr(word.bytes, c, word.length);
}

/* 4, 5, 7 to 9, and 26 */
static shacl_status list_entries(draft *draft) {
  const unsigned allowed = KEYWORD_BIT(AT_ID) | KEYWORD_BIT(AT_REVERSE) | KEYWORD_BIT(AT_CONTAINER) |
                           KEYWORD_BIT(AT_CONTEXT) | KEYWORD_BIT(AT_DIRECTION) | KEYWORD_BIT(AT_INDEX) |
                           KEYWORD_BIT(AT_LANGUAGE) | KEYWORD_BIT(AT_NEST) | KEYWORD_BIT(AT_PREFIX) |
                           KEYWORD_BIT(AT_PROTECTED) | KEYWORD_BIT(AT_TYPE);
  const json_node *source = draft->made->source;
  unsigned present = 0;
  for (const json_node *entry = source->kind == JSON_OBJECT ? source->first : NULL; entry;
       entry = entry->next) {
    const jsonld_keyword keyword = jsonld_keyword_of(entry->key);
    present |= KEYWORD_BIT(keyword);
    if (KEYWORD_BIT(keyword) & allowed) draft->entries[keyword] = entry;
  }
  const jsonld_keyword own = jsonld_keyword_of(draft->made->name);
  const json_node *container = draft->entries[AT_CONTAINER];
  if (own &&
      (own != AT_TYPE || !present || present & ~(KEYWORD_BIT(AT_CONTAINER) | KEYWORD_BIT(AT_PROTECTED)) ||
       (container && jsonld_keyword_of(container->text) != AT_SET)))
    return refuse(draft, "keyword redefinition", "the keyword %s cannot be defined");
  if (draft->made->name.length == 0)
    return refuse(draft, "invalid term definition", "a term cannot be empty");
  if (source->kind == JSON_NULL || source->kind == JSON_STRING) {
    draft->entries[AT_ID] = source;
  } else if (source->kind != JSON_OBJECT) {
    return refuse(draft, "invalid term definition", "%s must be defined by a string, an object or null");
  }
  return present & ~allowed
             ? refuse(draft, "invalid term definition", "the definition of %s has a key that it may not have")
             : SHACL_OK;
}

/* 12 */
static shacl_status set_type(draft *draft, const json_node *type) {
  const unsigned allowed =
      KEYWORD_BIT(AT_ID) | KEYWORD_BIT(AT_JSON) | KEYWORD_BIT(AT_NONE) | KEYWORD_BIT(AT_VOCAB);
  span *iri = &draft->made->type;
  if (type->kind == JSON_STRING) TRY(expand(draft->builder, type->text, iri));
  return iri_is_absolute(*iri) || KEYWORD_BIT(jsonld_keyword_of(*iri)) & allowed
             ? SHACL_OK
             : refuse(draft, "invalid type mapping",
                      "the @type of %s must be an IRI, @id, @vocab, @json or @none");
}

/* 13 */
static shacl_status set_reverse(draft *draft, const json_node *reverse) {
  if (draft->entries[AT_ID] || draft->entries[AT_NEST])
    return refuse(draft, "invalid reverse property", "%s cannot have @id or @nest beside @reverse");
  draft->made->is_reverse = true;
  draft->is_ignored = jsonld_keyword_of(reverse->text) != NOT_A_KEYWORD;
  if (reverse->kind == JSON_STRING) TRY(expand(draft->builder, reverse->text, &draft->made->iri));
  return draft->is_ignored || is_node_identifier(draft->made->iri)
             ? SHACL_OK
             : refuse(draft, "invalid IRI mapping", "the @reverse of %s must be an IRI");
}

/* 14 */
static shacl_status set_given_iri(draft *draft, const json_node *id) {
  term_definition *made = draft->made;
  draft->is_ignored = jsonld_keyword_of(id->text) == AT_RESERVED;
  if (id->kind == JSON_NULL || draft->is_ignored) return SHACL_OK;
  if (id->kind == JSON_STRING) TRY(expand(draft->builder, id->text, &made->iri));
  const jsonld_keyword alias = jsonld_keyword_of(made->iri);
  if (!alias && !is_node_identifier(made->iri))
    return refuse(draft, "invalid IRI mapping", "%s must stand for an absolute IRI or a keyword");
  if (alias == AT_CONTEXT) return refuse(draft, "invalid keyword alias", "%s cannot stand for @context");
  const span name = made->name;
  if (has_any(name, '/') || (name.length > 2 && has_any((span){name.bytes + 1, name.length - 2}, ':'))) {
    span own = {0};
    made->state = DEFINITION_REMOVED;
    TRY(expand(draft->builder, name, &own));
    if (!span_equals(own, made->iri))
      return refuse(draft, "invalid IRI mapping", "%s has the form of an IRI, and cannot stand for another");
  } else if (id == made->source && !has_any(name, ':')) {
    made->is_prefix =
        is_blank_identifier(made->iri) || has_any(span_of(":/?#[]@"), made->iri.bytes[made->iri.length - 1]);
  }
  return SHACL_OK;
}

/* 15 to 18 */
static shacl_status set_implied_iri(draft *draft) {
  const layer_builder *builder = draft->builder;
  term_definition *made = draft->made;
  text *buffer = &builder->run->loader->buffer;
  const span name = made->name;
  const span prefix = compact_prefix(name);
  if (prefix.bytes) TRY(define_if_local(builder, prefix));
  const term_definition *start = prefix.bytes ? context_definition(builder->layer, prefix) : NULL;
  if (start && start->iri.bytes) {
    text_truncate(buffer, 0);
    text_add_span(buffer, start->iri);
    text_add_span(buffer, (span){name.bytes + prefix.length + 1, name.length - prefix.length - 1});
    made->iri = text_span(buffer);
  } else {
    made->iri = prefix.bytes ? name : context_expand(builder->layer, name, true, buffer);
  }
  TRY(processing_keep(builder->run, &made->iri));
  return has_any(made->iri, ':') || jsonld_keyword_of(name)
             ? SHACL_OK
             : refuse(draft, "invalid IRI mapping", "%s has no @id, and the context has no @vocab");
}

/* 13.5 and 19 */
static shacl_status set_containers(draft *draft, const json_node *value) {
  term_definition *made = draft->made;
  if (made->is_reverse && value->kind == JSON_NULL) return SHACL_OK;
  for (const json_node *item = json_first_item(value); item; item = json_next_item(value, item))
    made->containers |= KEYWORD_BIT(jsonld_keyword_of(item->text));
  const unsigned beside_set = made->containers & ~KEYWORD_BIT(AT_SET);
  const unsigned beside_graph = beside_set & ~KEYWORD_BIT(AT_GRAPH);
  if (made->is_reverse && beside_set & ~KEYWORD_BIT(AT_INDEX))
    return refuse(draft, "invalid reverse property", "the @container of %s must be @set or @index");
  const bool is_allowed = made->containers == KEYWORD_BIT(AT_LIST) || beside_set == KEYWORD_BIT(AT_TYPE) ||
                          beside_set == KEYWORD_BIT(AT_LANGUAGE) || beside_graph == KEYWORD_BIT(AT_ID) ||
                          beside_graph == KEYWORD_BIT(AT_INDEX) ||
                          (beside_graph == 0 && made->containers != 0);
  if (!is_allowed) return refuse(draft, "invalid container mapping", "%s cannot have this @container");
  if (beside_set != KEYWORD_BIT(AT_TYPE)) return SHACL_OK;
  if (!made->type.bytes) made->type = span_of("@id");
  return jsonld_keyword_of(made->type) == AT_ID || jsonld_keyword_of(made->type) == AT_VOCAB
             ? SHACL_OK
             : refuse(draft, "invalid type mapping", "the @type of the type map %s must be @id or @vocab");
}

/* 20 */
static shacl_status set_index(draft *draft, const json_node *index) {
  span iri = {0};
  if (index->kind == JSON_STRING) TRY(expand(draft->builder, index->text, &iri));
  draft->made->index = index->text;
  return draft->made->containers & KEYWORD_BIT(AT_INDEX) && iri_is_absolute(iri)
             ? SHACL_OK
             : refuse(draft, "invalid term definition",
                      "the @index of %s must be a property, and needs the @container @index");
}

/* 22 and 23 */
static shacl_status set_language_and_direction(draft *draft) {
  term_definition *made = draft->made;
  const json_node *language = draft->entries[AT_LANGUAGE];
  const json_node *direction = draft->entries[AT_DIRECTION];
  made->has_language = language;
  made->has_direction = direction;
  if (language && language->kind == JSON_STRING) made->language = language->text;
  if (language && !made->language.bytes && language->kind != JSON_NULL)
    return refuse(draft, "invalid language mapping", "the @language of %s must be null or a string");
  if (direction && !base_direction_of(direction, &made->direction))
    return refuse(draft, "invalid base direction", "the @direction of %s must be null, \"ltr\" or \"rtl\"");
  return SHACL_OK;
}

/* 11, 24 and 25 */
static shacl_status set_flags(draft *draft) {
  term_definition *made = draft->made;
  const json_node *each = draft->entries[AT_PROTECTED];
  if (each && each->kind != JSON_BOOLEAN)
    return refuse(draft, "invalid @protected value", "the @protected of %s must be true or false");
  made->is_protected = each ? json_is_true(each) : draft->builder->protects;
  if ((each = draft->entries[AT_NEST])) {
    const jsonld_keyword keyword = jsonld_keyword_of(made->nest = each->text);
    if (each->kind != JSON_STRING || (keyword && keyword != AT_NEST))
      return refuse(draft, "invalid @nest value", "the @nest of %s must be a term or @nest");
  }
  if (!(each = draft->entries[AT_PREFIX])) return SHACL_OK;
  made->is_prefix = json_is_true(each);
  if (has_any(made->name, ':') || has_any(made->name, '/') ||
      (made->is_prefix && jsonld_keyword_of(made->iri)))
    return refuse(draft, "invalid term definition", "%s cannot be a prefix");
  return each->kind == JSON_BOOLEAN
             ? SHACL_OK
             : refuse(draft, "invalid @prefix value", "the @prefix of %s must be true or false");
}

static shacl_status fill_in(draft *draft) {
  const json_node *const *entries = draft->entries;
  TRY(list_entries(draft));
  if (entries[AT_TYPE]) TRY(set_type(draft, entries[AT_TYPE]));
  const json_node *id = entries[AT_ID];
  const bool has_iri = id && !(id->kind == JSON_STRING && span_equals(id->text, draft->made->name));
  TRY(entries[AT_REVERSE] ? set_reverse(draft, entries[AT_REVERSE])
      : has_iri           ? set_given_iri(draft, id)
                          : set_implied_iri(draft));
  if (draft->is_ignored) return SHACL_OK;
  if (entries[AT_CONTAINER]) TRY(set_containers(draft, entries[AT_CONTAINER]));
  if (entries[AT_INDEX]) TRY(set_index(draft, entries[AT_INDEX]));
  if (!entries[AT_TYPE]) TRY(set_language_and_direction(draft));
  draft->made->scoped = entries[AT_CONTEXT];
  return set_flags(draft);
}

static bool are_alike(const term_definition *one, const term_definition *other) {
  return span_equals(one->iri, other->iri) && span_equals(one->type, other->type) &&
         span_equals(one->language, other->language) && span_equals(one->index, other->index) &&
         span_equals(one->nest, other->nest) && one->direction == other->direction &&
         one->containers == other->containers && one->has_language == other->has_language &&
         one->has_direction == other->has_direction && one->is_prefix == other->is_prefix &&
         one->is_reverse == other->is_reverse &&
         (one->scoped && other->scoped
              ? json_node_fingerprint(one->scoped) == json_node_fingerprint(other->scoped)
              : one->scoped == other->scoped);
}

shacl_status define_term(const layer_builder *builder, term_definition *definition) {
  draft draft = {builder, definition};
  if (definition->state == DEFINITION_UNDERWAY)
    return refuse(&draft, "cyclic IRI mapping", "the definition of %s rests on itself");
  if (definition->state != DEFINITION_PENDING) return SHACL_OK;
  active_context *layer = builder->layer;
  const term_definition *earlier = context_definition(layer->parent, definition->name);
  definition->state = DEFINITION_UNDERWAY;
  TRY(processing_descend(builder->run, definition->file, definition->source));
  TRY(fill_in(&draft));
  --builder->run->depth;
  if (earlier && earlier->is_protected) {
    if (!builder->overrides_protected && (draft.is_ignored || !are_alike(definition, earlier)))
      return refuse(&draft, "protected term redefinition",
                    "%s is protected, and cannot be given a new meaning");
    definition->is_protected |= !builder->overrides_protected;
    --layer->protected_terms;
  }
  definition->state = draft.is_ignored ? DEFINITION_REMOVED : DEFINITION_MADE;
  layer->protected_terms += definition->is_protected;
  layer->has_scopes |= definition->scoped != NULL;
  layer->has_propagating_scope |= definition->scoped && json_member(definition->scoped, "@propagate");
  return SHACL_OK;
}
