#include "io/jsonld/context/active_context.h"

#include "base/hash.h"
#include "io/iri.h"
#include "rdf/characters.h"

jsonld_keyword jsonld_keyword_of(span word) {
  static const char *const names[AT_RESERVED] = {
      "",     "id",        "type",     "value",   "language",  "direction", "index",   "list",
      "set",  "graph",     "included", "reverse", "nest",      "context",   "none",    "json",
      "base", "container", "import",   "prefix",  "propagate", "protected", "version", "vocab"};
  if (word.length < 2 || word.bytes[0] != '@') return NOT_A_KEYWORD;
  const span name = {word.bytes + 1, word.length - 1};
  for (size_t i = 0; i < name.length; ++i) {
    if (!is_ascii_letter(name.bytes[i])) return NOT_A_KEYWORD;
  }
  jsonld_keyword keyword = AT_ID;
  while (keyword < AT_RESERVED && !span_equals(name, span_of(names[keyword]))) ++keyword;
  return keyword;
}

bool base_direction_of(const json_node *value, base_direction *out) {
  *out = span_equals(value->text, span_of("ltr"))   ? DIRECTION_LTR
         : span_equals(value->text, span_of("rtl")) ? DIRECTION_RTL
                                                    : DIRECTION_NONE;
  return *out != DIRECTION_NONE || value->kind == JSON_NULL;
}

uint32_t *layer_slot(const active_context *layer, span name, uint32_t hash) {
  for (uint32_t at = (uint32_t)((uint64_t)hash * layer->slot_count >> 32);; ++at) {
    if (at == layer->slot_count) at = 0;
    if (layer->slots[at] == 0) return &layer->slots[at];
    const term_definition *found = &layer->definitions[layer->slots[at] - 1];
    if (found->hash == hash && span_equals(found->name, name)) return &layer->slots[at];
  }
}

const term_definition *context_definition(const active_context *context, span name) {
  const uint32_t hash = (uint32_t)hash_span(name);
  for (; context; context = context->parent) {
    const uint32_t slot = context->count > 0 ? *layer_slot(context, name, hash) : 0;
    const term_definition *found = slot > 0 ? &context->definitions[slot - 1] : NULL;
    if (found && found->state != DEFINITION_PENDING) return found->state == DEFINITION_MADE ? found : NULL;
  }
  return NULL;
}

span compact_prefix(span word) {
  const char *colon = word.length > 1 ? memchr(word.bytes + 1, ':', word.length - 1) : NULL;
  if (!colon || is_blank_identifier(word)) return (span){0};
  const size_t length = (size_t)(colon - word.bytes);
  const bool has_authority = word.length - length > 2 && colon[1] == '/' && colon[2] == '/';
  return has_authority ? (span){0} : (span){word.bytes, length};
}

static span join(text *buffer, span start, span end) {
  text_truncate(buffer, 0);
  text_add_span(buffer, start);
  text_add_span(buffer, end);
  return text_span(buffer);
}

span context_expand(const active_context *context, span word, bool by_vocabulary, text *buffer) {
  const jsonld_keyword keyword = jsonld_keyword_of(word);
  if (keyword) return keyword == AT_RESERVED ? (span){0} : word;
  const term_definition *definition = by_vocabulary ? context_definition(context, word) : NULL;
  if (definition) return definition->iri;
  const span prefix = compact_prefix(word);
  definition = prefix.bytes ? context_definition(context, prefix) : NULL;
  if (definition && definition->is_prefix && definition->iri.bytes)
    return join(buffer, definition->iri,
                (span){word.bytes + prefix.length + 1, word.length - prefix.length - 1});
  if (!by_vocabulary || !context->vocabulary.bytes || iri_is_absolute(word) || is_blank_identifier(word))
    return word;
  const bool has_authority = !prefix.bytes && word.length > 1 && memchr(word.bytes + 1, ':', word.length - 1);
  return has_authority ? word : join(buffer, context->vocabulary, word);
}
