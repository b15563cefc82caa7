#include "report/baseline/wording.h"

#include "rdf/characters.h"
#include "report/baseline/fingerprints.h"
#include "shapes/node_names.h"

enum { WILDCARD = '\1' };

/* Whether it can have several results for one focus node, path and value. */
static bool repeats_itself(const constraint *constraint) {
  switch (constraint->kind) {
  case CONSTRAINT_UNIQUE_LANG:
  case CONSTRAINT_LESS_THAN:
  case CONSTRAINT_LESS_THAN_OR_EQUALS:
  case CONSTRAINT_UNIQUE_VALUES_FOR:
  case CONSTRAINT_REIFIER_SHAPE:
  case CONSTRAINT_NODE_BY_EXPRESSION: return true;
  default: break;
  }
  if (!constraint_has_validator(constraint)) return false;
  const validator *validator = constraint->validator;
  for (size_t i = validator->query->query->prebound.count; i < validator->reported.count; ++i) {
    const slot selected = validator->reported.items[i];
    if (selected != validator->value && selected != validator->path && selected != validator->failure)
      return true;
  }
  return false;
}

/* Whether only the message says what is asked, so that one constraint may have taken another's place. A bound
 * or a pattern that was edited is still the same constraint. */
static bool is_known_by_words(const shacl_result *result) {
  switch (result->source->compiled_constraint->kind) {
  case CONSTRAINT_SPARQL:
  case CONSTRAINT_EXPRESSION: return true;
  case CONSTRAINT_CLASS:
  case CONSTRAINT_ROOT_CLASS:
  case CONSTRAINT_HAS_VALUE:
  case CONSTRAINT_EQUALS:
  case CONSTRAINT_DISJOINT:
  case CONSTRAINT_SUBSET_OF: return result->extras->default_message;
  default: return false;
  }
}

static term predicate_of(const shape *shape) {
  return shape->path && shape->path->kind == PATH_PREDICATE ? shape->path->predicate : NO_TERM;
}

static bool has_rival(const shape *shape, const result_source *source) {
  const constraint *own = source->compiled_constraint;
  const bool chooses_path = constraint_has_validator(own) && own->validator->path != NO_SLOT;
  if (!chooses_path && predicate_of(shape) != predicate_of(source->compiled_shape)) return false;
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    const constraint *other = &shape->constraints.items[i];
    if (other != own && other->component == own->component && other->severity == own->severity) return true;
  }
  return false;
}

static bool is_blank(const shacl_shapes *shapes, const shape *shape) {
  return term_kind_of(&shapes->store->terms, shape->node) == TERM_BLANK;
}

/* The shapes whose results a report cannot tell from this one's: the blank ones under its named shape. */
static shacl_status search_rivals(heap *heap, const shacl_result *result, id_set *met, bool *found) {
  const shacl_shapes *shapes = result->report->shapes;
  const term named = result->source->named_shape;
  const bool is_unnamed = term_kind_of(&result->report->store->terms, named) == TERM_BLANK;
  for (size_t i = 0; i < shapes->shapes.count; ++i) {
    const shape *each = shapes->shapes.items[i];
    if (is_unnamed ? is_blank(shapes, each) && each->targets.count > 0
                   : term_mapped(result->report->map, each->node) == named)
      TRY(id_set_add(heap, met, each->number));
  }
  for (size_t next = 0; next < met->count && !*found; ++next) {
    const shape *each = shapes->shapes.items[met->items[next]];
    *found = is_blank(shapes, each) && has_rival(each, result->source);
    for (size_t i = 0; i < each->constraints.count; ++i) {
      const constraint *link = &each->constraints.items[i];
      for (size_t k = 0; link->kind == CONSTRAINT_PROPERTY && k < link->shapes.count; ++k) {
        if (is_blank(shapes, link->shapes.items[k]))
          TRY(id_set_add(heap, met, link->shapes.items[k]->number));
      }
    }
  }
  return SHACL_OK;
}

shacl_status find_if_words_count(heap *heap, const shacl_result *result, bool *out) {
  const result_source *source = result->source;
  *out = repeats_itself(source->compiled_constraint);
  if (*out || term_kind_of(&result->report->store->terms, source->constraint) == TERM_IRI) return SHACL_OK;
  *out = is_known_by_words(result) || has_rival(source->compiled_shape, source);
  if (*out || !is_blank(result->report->shapes, source->compiled_shape)) return SHACL_OK;
  id_set met = {0};
  const shacl_status status = search_rivals(heap, result, &met, out);
  id_set_free(&met);
  return status;
}

static size_t name_length(const char *at) {
  size_t length = 0;
  while (is_ascii_letter(at[length]) || (uint8_t)at[length] >= 0x80 ||
         (at[length] && strchr("0123456789_-.%", at[length])))
    ++length;
  while (length > 0 && at[length - 1] == '.') --length;
  return length;
}

static void add_iri(text *out, span start, span rest, bool is_local_only) {
  size_t left_out = is_local_only ? start.length : file_iri_start(start);
  while (is_local_only && left_out > 0 && !strchr("/#:", start.bytes[left_out - 1])) --left_out;
  text_add_char(out, '<');
  text_add_span(out, (span){start.bytes + left_out, start.length - left_out});
  text_add_span(out, rest);
  text_add_char(out, '>');
}

/* Spells each label as a wildcard, and each IRI in full or else by its local name. False if it has met a
 * prefix that is not declared. */
static bool add_normalised(text *out, const prefix_vec *prefixes, const char *at, bool is_local_only) {
  bool knows_all = true;
  while (*at) {
    const size_t name = name_length(at);
    const size_t inside = *at == '<' ? strcspn(at + 1, "<> ") : 0;
    const char *namespace = at[name] == ':' ? prefix_find(prefixes, (span){at, name}) : NULL;
    const span local = {at + name + 1, at[name] == ':' ? name_length(at + name + 1) : 0};
    size_t length = name + 1 + local.length;
    if (inside > 0 && at[inside + 1] == '>') {
      add_iri(out, (span){at + 1, inside}, span_of(""), is_local_only);
      length = inside + 2;
    } else if (local.length > 0 && name == 1 && *at == '_') {
      text_add_char(out, WILDCARD);
    } else if (local.length > 0 && (namespace || is_local_only)) {
      add_iri(out, span_of(namespace ? namespace : ""), local, is_local_only);
    } else {
      knows_all &= local.length == 0;
      length = name > 0 ? name : 1;
      text_add_span(out, (span){at, length});
    }
    at += length;
  }
  return knows_all;
}

/* A message calls a blank node by what is near it, which an edit elsewhere may change. */
static void hide_name(text *message, const shacl_result *result, term node) {
  const store *store = result->report->store;
  const namer namer = {store, result->report->shapes, &store->prefixes,
                       .amid_literals = result->extras->default_message};
  text name = {.heap = message->heap};
  if (node && name_node(&name, &namer, node) && name.length > 1 && message->length > 0) {
    if (message->bytes[0] == 'T' && strncmp(message->bytes + 1, name.bytes + 1, name.length - 1) == 0)
      message->bytes[0] = name.bytes[0];
    for (char *at = message->bytes; (at = strstr(at, name.bytes)); ++at) {
      *at = WILDCARD;
      memmove(at + 1, at + name.length, strlen(at + name.length) + 1);
    }
    message->length = strlen(message->bytes);
  }
  message->failed |= name.failed;
  text_free(&name);
}

static void hide_count(text *message) {
  static const char lead[] = ", found ";
  size_t end = message->length;
  while (end > 0 && strchr("0123456789,.", message->bytes[end - 1])) --end;
  if (end < strlen(lead) || memcmp(message->bytes + end - strlen(lead), lead, strlen(lead)) != 0) return;
  text_truncate(message, end);
  text_add_char(message, WILDCARD);
}

void add_message_pattern(text *out, const shacl_result *result) {
  text message = {.heap = out->heap};
  const span words = result_message_text(&message, result, 0);
  if (result->extras->messages) text_add_span(&message, words);
  if (result->extras->default_message) hide_count(&message);
  const constraint *constraint = result->source->compiled_constraint;
  const term nodes[] = {result->value, result->focus, result->other};
  for (size_t i = 0; result->extras->reported && i < constraint->validator->reported.count; ++i)
    hide_name(&message, result, result->extras->reported[i]);
  for (size_t i = 0; i < COUNT_OF(nodes); ++i) hide_name(&message, result, nodes[i]);
  (void)add_normalised(out, &result->report->prefixes, text_string(&message), false);
  out->failed |= message.failed;
  text_free(&message);
}

static bool fits(span pattern, span rest) {
  for (bool is_first = true;; is_first = false) {
    const char *wildcard = memchr(pattern.bytes, WILDCARD, pattern.length);
    const span piece = {pattern.bytes, wildcard ? (size_t)(wildcard - pattern.bytes) : pattern.length};
    if (piece.length > rest.length) return false;
    if (!wildcard)
      return span_equals(is_first ? rest : (span){rest.bytes + rest.length - piece.length, piece.length},
                         piece);
    const char *found =
        piece.length > 0 ? memmem(rest.bytes, rest.length, piece.bytes, piece.length) : rest.bytes;
    if (!found || (is_first && found != rest.bytes)) return false;
    rest = (span){found + piece.length, rest.length - (size_t)(found - rest.bytes) - piece.length};
    pattern = (span){wildcard + 1, pattern.length - piece.length - 1};
  }
}

/* Where a prefix of the message has since been renamed, only local names can be compared. */
bool message_fits(text *scratch, const shacl_result *result, const text *pattern, const char *message) {
  const prefix_vec *prefixes = &result->report->prefixes;
  text_truncate(scratch, 0);
  if (add_normalised(scratch, prefixes, message, false)) return fits(text_span(pattern), text_span(scratch));
  text_truncate(scratch, 0);
  (void)add_normalised(scratch, prefixes, text_string(pattern), true);
  const size_t length = scratch->length;
  (void)add_normalised(scratch, prefixes, message, true);
  const char *both = text_string(scratch);
  return fits((span){both, length}, (span){both + length, scratch->length - length});
}
