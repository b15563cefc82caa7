/* Names and places of shapes and rules, for people. Blank node labels mean nothing to them. */
#include "rdf/spell.h"
#include "shapes/shapes.h"

/* The oldest value, or NO_TERM. A lack of memory is left in the text. */
static term first_value(text *out, const store *store, term node, term predicate) {
  triple_cursor cursor;
  term oldest = NO_TERM;
  if (graph_match(&store->triples, node, predicate, NO_TERM, &cursor) != SHACL_OK) {
    out->failed = true;
    return NO_TERM;
  }
  for (triple found; cursor_next(&cursor, &found);) oldest = found.object;
  return oldest;
}

static void spell_blank(text *out, const store *store, term node, const shape *shape) {
  static const term telling[] = {SH_PATH,
                                 SH_TARGET_CLASS,
                                 SH_TARGET_SUBJECTS_OF,
                                 SH_TARGET_OBJECTS_OF,
                                 SH_TARGET_NODE,
                                 RDFS_LABEL,
                                 SH_CLASS,
                                 SH_DATATYPE,
                                 SH_NODE,
                                 SH_NODE_KIND,
                                 SH_HAS_VALUE};
  if (shape && shape->path) {
    text_add(out, "[sh:path ");
    path_spell(out, &store->terms, &store->prefixes, shape->path);
    text_add_char(out, ']');
    return;
  }
  for (size_t i = 0; i < COUNT_OF(telling); ++i) {
    const term value = first_value(out, store, node, telling[i]);
    if (!value || term_kind_of(&store->terms, value) == TERM_BLANK) continue;
    text_add_char(out, '[');
    spell_term(out, &store->terms, &store->prefixes, telling[i]);
    text_add_char(out, ' ');
    spell_term(out, &store->terms, &store->prefixes, value);
    text_add_char(out, ']');
    return;
  }
  text_add(out, shape ? "a blank shape" : "a blank node");
}

void shapes_spell_node(text *out, const shacl_shapes *shapes, term node) {
  const store *store = shapes->store;
  if (term_kind_of(&store->terms, node) != TERM_BLANK) {
    spell_term(out, &store->terms, &store->prefixes, node);
    return;
  }
  const uint32_t number = id_set_position(&shapes->numbers, node);
  const shape *shape = number == NOT_FOUND ? NULL : shapes->shapes.items[number];
  spell_blank(out, store, node, shape);
  if (!shape || !shape->owner) return;
  text_add(out, " of ");
  spell_term(out, &store->terms, &store->prefixes, shape->owner);
}

/* A type or a path usually opens a node's description, and takes one index to find, not all. */
place shapes_place_of(const shacl_shapes *shapes, term node) {
  const triple patterns[] = {{node, RDF_TYPE, NO_TERM},
                             {node, SH_PATH, NO_TERM},
                             {node, NO_TERM, NO_TERM},
                             {NO_TERM, NO_TERM, node}};
  for (size_t i = 0; i < COUNT_OF(patterns); ++i) {
    const place found = store_place_of(shapes->store, patterns[i]);
    if (found.file || found.line) return found;
  }
  return NOWHERE;
}

triple rule_stated_by(const rule *rule) {
  if (rule->phase == RULE_DERIVES)
    return (triple){rule->node, rule->is_default ? SH_DEFAULT_VALUE : SH_VALUES};
  return rule->is_global ? (triple){rule->node, RDF_TYPE, NO_TERM}
                         : (triple){rule->shape->node, SH_RULE, rule->node};
}

void rule_spell(text *out, const shacl_shapes *shapes, const rule *rule) {
  const store *store = shapes->store;
  if (rule->phase == RULE_DERIVES) {
    text_add(out, rule->is_default ? "sh:defaultValue of " : "sh:values of ");
    shapes_spell_node(out, shapes, rule->node);
    return;
  }
  if (term_kind_of(&store->terms, rule->node) == TERM_IRI) {
    spell_term(out, &store->terms, &store->prefixes, rule->node);
    return;
  }
  const term label = first_value(out, store, rule->node, RDFS_LABEL);
  if (rule->is_global) text_add(out, "global ");
  if (label) {
    text_add(out, "rule \"");
    text_add_printable(out, term_text(&store->terms, label), false);
    text_add(out, "\"");
  } else {
    text_format(out, "rule %u", rule->position);
  }
  if (rule->is_global) return;
  text_add(out, " of ");
  shapes_spell_node(out, shapes, rule->shape->node);
}
