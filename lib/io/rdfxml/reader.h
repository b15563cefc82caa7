/* RDF/XML is read in these steps:
 *
 * 1. Expat turns the text into events (events.c), a block ahead of the rest (read.c).
 * 2. start_tag.c reads a tag's names and attributes, and what it changes of the base, language and version.
 * 3. striping.c follows which elements are nodes and which are properties, and refuses what has no place.
 * 4. An element in one of the plain forms that exporters write becomes triples directly (direct.c). Any other
 *    goes to Raptor (raptor_feed.c): a property with all that it holds, a node without its properties.
 * 5. Either way the triples pass through statements.c, which adds what RDF 1.2 has and Raptor lacks.
 *
 * Both paths give the same triples with the same lines. */
#ifndef IO_RDFXML_READER_H
#define IO_RDFXML_READER_H

#include "io/load/readers.h"
#include "io/rdfxml/events.h"
#include "io/rdfxml/names.h"
#include "io/rdfxml/references.h"

typedef enum {
  ELEMENT_OUTER, /* the document, or rdf:RDF */
  ELEMENT_NODE,
  ELEMENT_PROPERTY,
  ELEMENT_MARKUP, /* in an XML literal */
  ELEMENT_IGNORED
} element_kind;

typedef enum {
  HOLDS_NODES,
  HOLDS_PROPERTIES,
  HOLDS_TEXT_OR_NODE, /* until the first of them comes */
  HOLDS_TEXT,
  HOLDS_NODE,    /* that is still to come */
  HOLDS_NO_MORE, /* its attributes gave it its object, or a node did */
  HOLDS_MARKUP,
  HOLDS_IGNORED
} xml_content;

typedef enum {
  PARSE_UNSAID,
  PARSE_RESOURCE,
  PARSE_COLLECTION,
  PARSE_DAML,
  PARSE_TRIPLE,
  PARSE_LITERAL
} parse_type;

/* What an element passes on to those inside it. */
typedef struct {
  term language;         /* or NO_TERM */
  const char *direction; /* or NULL */
  term tag;              /* of a literal without a datatype */
  bool is_rdf_12;
} xml_scope;

typedef struct {
  element_kind kind;
  xml_content content;
  parse_type parse_type;
  uint32_t line;
  const xml_symbol *name;
  xml_scope scope;
  size_t bindings_before;
  bool has_base, is_for_raptor;
  uint32_t members; /* the rdf:li in it so far */

  /* Of a property: the triple that is added when it ends. Without a predicate, Raptor adds it. */
  triple stated;
  term datatype, reifier;
  term node; /* the subject of the properties in it, or the last cell of its collection */
} open_element;

typedef struct {
  xml_symbol *name;
  span value;
  name_role role;
} xml_attribute;

typedef struct {
  place place;
  xml_symbol *name;
  name_role role;
  VEC(xml_attribute) attributes;
  uint32_t roles;          /* a bit for each that an attribute has */
  span values[ROLE_COUNT]; /* of those that may stand only once, trimmed */
  bool has_bare_attribute;
  term id; /* the IRI of its rdf:ID */
} start_tag;

typedef struct rdfxml_reader {
  document *document;
  task *task;
  dictionary *terms;
  bool is_declared;    /* the caller named the syntax */
  bool finds_no_plain; /* for the tests, in which Raptor checks the direct path */
  uint32_t lines_skipped;

  xml_names names;
  xml_bases bases;
  id_set ids;
  VEC(open_element) open; /* the first is the document */
  start_tag tag;          /* the last */
  text literal;           /* the text since then */
  triple_vec quoted;      /* for each open rdf:parseType="Triple", the triple found in it so far */
  struct raptor_feed *raptor;
} rdfxml_reader;

static inline open_element *innermost(const rdfxml_reader *reader) {
  return &reader->open.items[reader->open.count - 1];
}

/* Once it has ended. */
static inline bool holds_literal(const open_element *element) {
  return element->content == HOLDS_TEXT || element->content == HOLDS_TEXT_OR_NODE;
}

static inline uint32_t role_bit(name_role role) {
  return 1U << role;
}

static inline bool tag_has(const start_tag *tag, name_role role) {
  return tag->roles & role_bit(role);
}

/* Fails with SHACL_BAD_RDF at the last start tag. */
#define FAIL_AT_TAG(reader, ...) task_fail_at((reader)->task, SHACL_BAD_RDF, (reader)->tag.place, __VA_ARGS__)

/* read.c. The same as read_rdfxml, but with every element given to Raptor. */
MUST_CHECK shacl_status read_rdfxml_by_raptor(document *document, decoder *decoder, text *start,
                                              syntax declared);

/* start_tag.c. Fills `reader->tag` and the scope of the innermost element, and moves past the tag's strings.
 */
MUST_CHECK shacl_status read_start_tag(rdfxml_reader *reader, uint32_t attribute_count, const char **strings);
MUST_CHECK shacl_status intern_reference(rdfxml_reader *reader, span reference, term *out);
MUST_CHECK shacl_status warn_without_version(rdfxml_reader *reader, const char *what);
MUST_CHECK shacl_status warn_of_ignored_attribute(rdfxml_reader *reader, const xml_symbol *name,
                                                  const char *reason);
/* Unlike XML's names, a label may start with a digit. */
bool is_node_label(span label);

/* striping.c */
MUST_CHECK shacl_status striping_follow(rdfxml_reader *reader, const xml_block *block);

/* direct.c. These are about the innermost element. */
bool direct_is_plain(const rdfxml_reader *reader);
MUST_CHECK shacl_status direct_start(rdfxml_reader *reader);
MUST_CHECK shacl_status direct_end_property(rdfxml_reader *reader);
/* Makes `node`, which the innermost element stands for, a value of the element around it. */
MUST_CHECK shacl_status direct_link(rdfxml_reader *reader, term node);

/* raptor_feed.c. Likewise. */
MUST_CHECK shacl_status raptor_feed_start(rdfxml_reader *reader);
MUST_CHECK shacl_status raptor_feed_markup(rdfxml_reader *reader, xml_event_kind kind, span text);
MUST_CHECK shacl_status raptor_feed_end(rdfxml_reader *reader);
void raptor_feed_free(struct raptor_feed *feed);

/* statements.c */
MUST_CHECK shacl_status state_triple(rdfxml_reader *reader, triple stated, uint32_t line);
/* Sets the predicate and the reifier of the innermost element. */
MUST_CHECK shacl_status statement_prepare(rdfxml_reader *reader);
/* The triples that come now are inside the innermost element. */
MUST_CHECK shacl_status statement_enter(rdfxml_reader *reader);
MUST_CHECK shacl_status statement_finish(rdfxml_reader *reader);

#endif
