/* JSON-LD's active contexts, and what they make of a string (JSON-LD 1.1 API, sections 4.1 and 5.2).
 * A context never changes once it is processed. It is a layer over the one it came from, so a small scoped
 * context costs little however large that is. A span with NULL bytes stands for the specification's null. */
#ifndef IO_JSONLD_CONTEXT_ACTIVE_CONTEXT_H
#define IO_JSONLD_CONTEXT_ACTIVE_CONTEXT_H

#include "io/json/node.h"

typedef enum {
  NOT_A_KEYWORD,
  AT_ID,
  AT_TYPE,
  AT_VALUE,
  AT_LANGUAGE,
  AT_DIRECTION,
  AT_INDEX,
  AT_LIST,
  AT_SET,
  AT_GRAPH,
  AT_INCLUDED,
  AT_REVERSE,
  AT_NEST,
  AT_CONTEXT,
  AT_NONE,
  AT_JSON,
  AT_BASE,
  AT_CONTAINER,
  AT_IMPORT,
  AT_PREFIX,
  AT_PROPAGATE,
  AT_PROTECTED,
  AT_VERSION,
  AT_VOCAB,
  AT_RESERVED /* it only has the form of one */
} jsonld_keyword;

/* For sets of keywords. */
#define KEYWORD_BIT(keyword) (1U << (keyword))

jsonld_keyword jsonld_keyword_of(span word);

typedef enum { DIRECTION_NONE, DIRECTION_LTR, DIRECTION_RTL } base_direction;

/* False unless it is null, "ltr" or "rtl". */
bool base_direction_of(const json_node *value, base_direction *out);

typedef enum {
  DEFINITION_PENDING,  /* that of an earlier layer still holds */
  DEFINITION_UNDERWAY, /* to ask for it now is to run in a circle */
  DEFINITION_REMOVED,
  DEFINITION_MADE
} definition_state;

typedef struct {
  span name;
  uint32_t hash;
  definition_state state;
  const json_node *source;
  const struct context_file *file; /* which has the source; NULL for the document itself */

  span iri, type; /* either may be a keyword */
  span language, index, nest;
  base_direction direction;
  unsigned containers;     /* a set of keywords */
  const json_node *scoped; /* its local context, or NULL */
  bool has_language, has_direction, is_prefix, is_protected, is_reverse;
} term_definition;

typedef struct active_context {
  struct active_context *parent;
  struct active_context *previous; /* what holds in nested nodes, if this does not propagate */
  term_definition *definitions;    /* of this layer */
  uint32_t *slots;                 /* open-addressed: a position in `definitions` + 1, or 0 */
  uint32_t count, slot_count;
  uint64_t prefixes_declared_in; /* a note of the reader's: the serial of a document */

  span base; /* null for that of the document, and empty for none */
  span vocabulary, language;
  base_direction direction;
  size_t layers, protected_terms;
  bool has_scopes;            /* some term may have a local context */
  bool has_propagating_scope; /* and one that says "@propagate" */
} active_context;

/* The slot of this layer that has the name, or else is empty. The layer must have slots. */
uint32_t *layer_slot(const active_context *layer, span name, uint32_t hash);
/* NULL if the term is not defined. */
const term_definition *context_definition(const active_context *context, span name);

static inline bool is_blank_identifier(span word) {
  return word.length >= 2 && word.bytes[0] == '_' && word.bytes[1] == ':';
}

/* The prefix, if the word has the form of a compact IRI; otherwise null. */
span compact_prefix(span word);

/* The IRI Expansion algorithm, without its last step: a reference that is relative to the base stays as it
 * is. The result may lie in `buffer`, which remembers a lack of memory. */
span context_expand(const active_context *context, span word, bool by_vocabulary, text *buffer);

#endif
