#include "io/rdfxml/names.h"

#include <raptor2.h>

static bool is(span text, const char *string) {
  return span_equals(text, span_of(string));
}

bool is_xml_name(span text) {
  enum { XML_1_0 = 10 };
  return text.length > 0 && raptor_xml_name_check((const unsigned char *)text.bytes, text.length, XML_1_0);
}

static bool is_member_name(span local) {
  return local.length > 1 && local.bytes[0] == '_' && local.bytes[1] != '0' &&
         strspn(local.bytes + 1, "0123456789") == local.length - 1;
}

name_role role_in_rdf(span local) {
  static const struct {
    const char *name;
    name_role role;
  } of_syntax[] = {{"type", ROLE_TYPE},
                   {"li", ROLE_LI},
                   {"Description", ROLE_DESCRIPTION},
                   {"RDF", ROLE_RDF},
                   {"aboutEach", ROLE_WITHDRAWN},
                   {"aboutEachPrefix", ROLE_WITHDRAWN},
                   {"about", ROLE_ABOUT},
                   {"ID", ROLE_ID},
                   {"nodeID", ROLE_NODE_ID},
                   {"resource", ROLE_RESOURCE},
                   {"datatype", ROLE_DATATYPE},
                   {"parseType", ROLE_PARSE_TYPE},
                   {"bagID", ROLE_BAG_ID},
                   {"annotation", ROLE_ANNOTATION},
                   {"annotationNodeID", ROLE_ANNOTATION_NODE_ID},
                   {"version", ROLE_VERSION}};
  static const char *const vocabulary[] = {"first",
                                           "rest",
                                           "nil",
                                           "value",
                                           "subject",
                                           "predicate",
                                           "object",
                                           "reifies",
                                           "language",
                                           "direction",
                                           "langRange",
                                           "Property",
                                           "Statement",
                                           "List",
                                           "Seq",
                                           "Bag",
                                           "Alt",
                                           "XMLLiteral",
                                           "HTML",
                                           "JSON",
                                           "langString",
                                           "PlainLiteral",
                                           "CompoundLiteral",
                                           "dirLangString"};
  for (size_t i = 0; i < COUNT_OF(of_syntax); ++i) {
    if (is(local, of_syntax[i].name)) return of_syntax[i].role;
  }
  for (size_t i = 0; i < COUNT_OF(vocabulary); ++i) {
    if (is(local, vocabulary[i])) return ROLE_ORDINARY;
  }
  return is_member_name(local) ? ROLE_ORDINARY : ROLE_UNUSUAL;
}

static name_role fixed_role_of(const xml_symbol *name) {
  const span written = name->text;
  if (is(written, "xmlns") || span_starts_with(written, span_of("xmlns:"))) return ROLE_DECLARATION;
  if (is(written, "xml:lang")) return ROLE_LANGUAGE;
  if (is(written, "xml:base")) return ROLE_BASE;
  if (span_starts_with(written, span_of("xml"))) return ROLE_RESERVED;
  if (xml_has_prefix(name)) return ROLE_ORDINARY;
  /* Old documents leave out the prefix of RDF's own attributes. */
  const name_role role = role_in_rdf(written);
  return role == ROLE_TYPE || (role >= ROLE_ABOUT && role <= ROLE_BAG_ID) ? role : ROLE_UNUSUAL;
}

static shacl_status symbol_of(xml_names *names, span text, xml_symbol **out) {
  TRY(hash_reserve(names->arena.heap, &names->positions, 1));
  const uint32_t hash = (uint32_t)(hash_span(text) >> 32);
  hash_bucket *bucket = hash_first(&names->positions, hash);
  for (; bucket->id != 0; bucket = hash_next(&names->positions, bucket)) {
    *out = names->symbols.items[bucket->id - 1];
    if (span_equals((*out)->text, text)) return SHACL_OK;
  }
  *out = ARENA_NEW(&names->arena, xml_symbol);
  const char *copy = arena_text(&names->arena, text.bytes, text.length);
  if (!*out || !copy) return SHACL_NO_MEMORY;
  (*out)->text = (span){copy, text.length};
  TRY(VEC_PUSH(names->arena.heap, &names->symbols, *out));
  hash_fill(&names->positions, bucket, hash, (uint32_t)names->symbols.count);
  return SHACL_OK;
}

shacl_status xml_name_of(xml_names *names, span written, xml_symbol **out) {
  TRY(symbol_of(names, written, out));
  xml_symbol *name = *out;
  if (name->prefix) return SHACL_OK;
  const char *colon = strchr(name->text.bytes, ':');
  name->local = colon ? span_of(colon + 1) : name->text;
  name->fixed_role = fixed_role_of(name);
  /* A name with nothing on one side of its colon is its own prefix, which nothing declares. */
  const size_t before = colon ? (size_t)(colon - name->text.bytes) : 0;
  const bool is_lopsided = colon && (before == 0 || name->local.length == 0);
  return symbol_of(names, is_lopsided ? written : (span){written.bytes, before}, &name->prefix);
}

span xml_declared_prefix(const xml_symbol *declaration) {
  return xml_has_prefix(declaration) ? declaration->local : span_of("");
}

shacl_status xml_bind(xml_names *names, span prefix, span namespace) {
  if (memchr(prefix.bytes, ':', prefix.length)) return SHACL_OK;
  xml_symbol *declared = NULL;
  xml_symbol *meaning = NULL;
  TRY(symbol_of(names, prefix, &declared));
  TRY(symbol_of(names, namespace, &meaning));
  TRY(VEC_PUSH(names->arena.heap, &names->bindings, (xml_binding){declared, declared->bound}));
  declared->bound = meaning;
  return SHACL_OK;
}

void xml_unbind(xml_names *names, size_t count) {
  while (names->bindings.count > count) {
    const xml_binding *ended = &names->bindings.items[--names->bindings.count];
    ended->prefix->bound = ended->was_bound;
  }
}

static name_role role_in(span namespace, span local) {
  if (is(namespace, RDF_NS)) return role_in_rdf(local);
  if (!is(namespace, ITS_NS)) return ROLE_ORDINARY;
  return is(local, "dir") ? ROLE_DIRECTION : is(local, "version") ? ROLE_ITS_VERSION : ROLE_ORDINARY;
}

bool xml_name_resolve(xml_symbol *name) {
  const xml_symbol *namespace = name->prefix->bound;
  if (!namespace || namespace->text.length == 0) return false;
  if (namespace == name->namespace) return true;
  name->namespace = namespace;
  name->role = role_in(namespace->text, name->local);
  name->iri = NO_TERM;
  return true;
}

shacl_status xml_name_iri(xml_names *names, xml_symbol *name, dictionary *terms, term *out) {
  if (name->iri == NO_TERM) {
    text_truncate(&names->joined, 0);
    text_add_span(&names->joined, name->namespace->text);
    text_add_span(&names->joined, name->local);
    TRY(text_status(&names->joined));
    TRY(dictionary_iri(terms, text_span(&names->joined), &name->iri));
  }
  *out = name->iri;
  return SHACL_OK;
}

void xml_names_free(xml_names *names) {
  arena_free(&names->arena);
  VEC_FREE(&names->symbols);
  hash_free(&names->positions);
  VEC_FREE(&names->bindings);
  text_free(&names->joined);
}
