/* The names of elements and attributes, and the namespaces in scope. A name is worked out once, and again
 * only when its prefix has come to mean something else. */
#ifndef IO_RDFXML_NAMES_H
#define IO_RDFXML_NAMES_H

#include "rdf/store/dictionary.h"

#define ITS_NS "http://www.w3.org/2005/11/its"

typedef enum {
  ROLE_ORDINARY,
  ROLE_UNUSUAL, /* in RDF's namespace but not in its vocabulary, or an attribute in no namespace */
  ROLE_TYPE,
  ROLE_LI,
  ROLE_DESCRIPTION,
  ROLE_RDF,
  ROLE_WITHDRAWN,

  /* The attributes of the grammar. */
  ROLE_ABOUT,
  ROLE_ID,
  ROLE_NODE_ID,
  ROLE_RESOURCE,
  ROLE_DATATYPE,
  ROLE_PARSE_TYPE,
  ROLE_BAG_ID,

  /* The attributes that Raptor is never shown. */
  ROLE_ANNOTATION,
  ROLE_ANNOTATION_NODE_ID,
  ROLE_VERSION,
  ROLE_DIRECTION,
  ROLE_ITS_VERSION,
  ROLE_LANGUAGE,
  ROLE_BASE,
  ROLE_DECLARATION,
  ROLE_RESERVED, /* by XML */
  ROLE_COUNT
} name_role;

/* A text of which there is one copy: a name, a prefix or a namespace. Its spans end with a NUL. */
typedef struct xml_symbol {
  span text;

  /* As a name. The prefix of an unprefixed one is the empty symbol. */
  struct xml_symbol *prefix;
  span local;
  name_role fixed_role;               /* as an attribute, unless its namespace decides: ROLE_ORDINARY */
  const struct xml_symbol *namespace; /* in which it has this role and IRI */
  name_role role;
  term iri; /* NO_TERM until it is asked for */

  /* As a prefix. */
  const struct xml_symbol *bound; /* NULL, or empty, without a namespace */
  uint64_t declared_in;           /* the number of the last tag on which Raptor was told */
} xml_symbol;

typedef struct {
  xml_symbol *prefix;
  const xml_symbol *was_bound;
} xml_binding;

/* Start one as `(xml_names){.arena = {.heap = heap}, .joined = {.heap = heap}}`. */
typedef struct {
  arena arena;
  VEC(xml_symbol *) symbols;
  hash_table positions; /* + 1 */
  VEC(xml_binding) bindings;
  text joined;
} xml_names;

MUST_CHECK shacl_status xml_name_of(xml_names *names, span written, xml_symbol **out);
/* For an attribute with ROLE_DECLARATION. */
span xml_declared_prefix(const xml_symbol *declaration);
MUST_CHECK shacl_status xml_bind(xml_names *names, span prefix, span namespace);
/* Ends all bindings but the first `count`. */
void xml_unbind(xml_names *names, size_t count);
/* Brings the name's `namespace` and `role` up to date. False if it has no namespace. */
bool xml_name_resolve(xml_symbol *name);
/* Of a name that has just been resolved. */
MUST_CHECK shacl_status xml_name_iri(xml_names *names, xml_symbol *name, dictionary *terms, term *out);
void xml_names_free(xml_names *names);

static inline bool xml_has_prefix(const xml_symbol *name) {
  return name->local.length < name->text.length;
}

/* Without a colon, and by the fourth edition of XML 1.0, which Expat and Raptor follow. */
bool is_xml_name(span text);
/* The role that a name of RDF's namespace has. */
name_role role_in_rdf(span local);

#endif
