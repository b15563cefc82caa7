/* RDF terms as 32-bit ids. An id means something only together with its dictionary, except for the
 * vocabulary, whose ids are the same in all. */
#ifndef RDF_TERM_H
#define RDF_TERM_H

#include "base/vec.h"

#define XSD_NS "http://www.w3.org/2001/XMLSchema#"
#define RDF_NS "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
#define RDFS_NS "http://www.w3.org/2000/01/rdf-schema#"
#define OWL_NS "http://www.w3.org/2002/07/owl#"
#define SH_NS "http://www.w3.org/ns/shacl#"
#define SHNEX_NS "http://www.w3.org/ns/shacl-node-expr#"
#define SPARQL_NS "http://www.w3.org/ns/sparql#"
#define LIBSHACL_NS "urn:libshacl:"

typedef uint32_t term;
typedef id_vec term_vec;

enum {
  NO_TERM = 0,
#define TERM(name, iri) name,
#include "rdf/vocabulary.def"
#undef TERM
  VOCABULARY_END,
  LAST_DATATYPE = RDF_DIR_LANG_STRING
};

typedef enum {
  TERM_NONE = SHACL_NO_TERM,
  TERM_IRI = SHACL_IRI,
  TERM_BLANK = SHACL_BLANK,
  TERM_LITERAL = SHACL_LITERAL,
  TERM_TRIPLE = SHACL_TRIPLE,
  TERM_LANGUAGE /* a language tag and any direction, as in "ar--rtl": no RDF term, but the tag of some */
} term_kind;

typedef struct {
  term subject, predicate, object;
} triple;

typedef VEC(triple) triple_vec;

/* In a pattern, NO_TERM matches anything. */
static inline bool triple_matches(triple pattern, triple found) {
  return (!pattern.subject || pattern.subject == found.subject) &&
         (!pattern.predicate || pattern.predicate == found.predicate) &&
         (!pattern.object || pattern.object == found.object);
}

/* Compiled shapes hold ids of the shapes graph. A run translates them by an array indexed by those ids;
 * NULL stands for no translation. */
typedef const term *term_map;

static inline term term_mapped(term_map map, term id) {
  return map ? map[id] : id;
}

#endif
