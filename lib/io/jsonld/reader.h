/* JSON-LD 1.1 to RDF. The specification expands a document, flattens it and then makes triples. Here each
 * value becomes its triples at once, since a `destination` tells it what the three algorithms would have done
 * with it. A node or property that JSON-LD drops is NO_TERM: whoever finds that out notes the warning, and
 * triples that have it are left out. */
#ifndef IO_JSONLD_READER_H
#define IO_JSONLD_READER_H

#include "io/jsonld/context/loader.h"
#include "io/jsonld/dropped.h"

/* In place of a graph's name, where NO_TERM is the default graph. */
#define DROPPED_GRAPH UINT32_MAX

/* What a key, or the name of a type, means in one context. */
typedef struct {
  active_context *context;
  span text;
  uint32_t hash;
  jsonld_keyword keyword;
  const term_definition *definition; /* never NULL: without one, all of it is zero */
  term id;                           /* of its IRI */
  bool is_property;                  /* its values are read, even if it has no id */
  bool maps_to_null;
  drop_reason fault;   /* why it has no id */
  span unknown_prefix; /* if its IRI looks like a compact one that was not expanded */
  jsonld_keyword coercion;
  term datatype;
} key;

typedef struct {
  const json_node *member;
  const key *key;
} entry;

typedef struct list_builder list_builder;

/* The key under which a value stands in an index, id or type map. */
typedef struct {
  const json_node *member;
  const key *map;
} map_key;

typedef struct {
  enum { TO_NOWHERE, TO_DOCUMENT, TO_INCLUDED, TO_EMBEDDED, TO_PROPERTY, TO_LIST } kind;
  term graph, subject, predicate;
  list_builder *list;
  const key *property; /* the active property, or NULL */
  const map_key *map_key;
  /* Which values become a list, or a graph, on their way. */
  enum { NO_LIST, LIST_OF_ARRAY, LIST_OF_ANY } makes_list;
  enum { NO_GRAPH, GRAPH_OF_OTHERS, GRAPH_OF_ANY } makes_graph;
  bool is_reverse, takes_only_nodes, from_map;
} destination;

struct list_builder {
  const destination *outer;
  term last_cell;
  bool is_dropped;
};

/* A JSON object, with the entries of those that @nest puts in it. */
typedef struct {
  const json_node *node;
  active_context *context, *type_context;
  size_t first, end; /* among the reader's entries */
  unsigned keywords; /* the set of those that it has */
  size_t properties; /* that are not null */
  const json_node *values[AT_NEST];
} object;

enum { BATCH_TRIPLES = 512 };

typedef struct {
  document *document;
  task *task;
  context_loader loader;
  dropped_list dropped;
  text iri, resolved, lexical;
  bool has_met_keyword;

  arena key_arena;
  VEC(key *) keys;
  hash_table key_positions;
  VEC(entry) entries; /* of the open objects */
  row_set prefixes;   /* hashes of those that were declared */

  /* The top object's "@graph", whose items are not in the tree. */
  const json_node *bulk;
  bool has_met_bulk;
  term bulk_graph;

  struct embedded_node *embedded; /* takes the triples while one is read */
  size_t count;
  triple triples[BATCH_TRIPLES];
  term graphs[BATCH_TRIPLES];
  uint32_t lines[BATCH_TRIPLES];
} reader;

typedef struct embedded_node {
  triple triple;
  size_t count;
} embedded_node;

static inline shacl_status refuse(const reader *reader, json_position at, const char *code,
                                  const char *message, span word) {
  return jsonld_fail(reader->task, json_place(reader->document->name, at), code, message, word);
}

static inline shacl_status note_drop(reader *reader, drop_reason reason, json_position at, span word) {
  return dropped_add(reader->task->heap, &reader->dropped, reason, at, word);
}

/* Such a property or class is kept, but it is not the one that the shapes know. */
static inline shacl_status note_unknown_prefix(reader *reader, const key *name, json_position at) {
  return name->unknown_prefix.bytes ? note_drop(reader, DROP_UNKNOWN_PREFIX, at, name->unknown_prefix)
                                    : SHACL_OK;
}

/* keys.c */

/* A key lasts until jsonld_forget_keys. `hash` is the low half of hash_span. */
MUST_CHECK shacl_status jsonld_key(reader *reader, active_context *context, span text, uint32_t hash,
                                   const key **out);
void jsonld_forget_keys(reader *reader);
/* The node that a string names, as a value of @id or else as one of @type. */
MUST_CHECK shacl_status jsonld_node_of_id(reader *reader, const active_context *context, span word,
                                          json_position at, term *out);
MUST_CHECK shacl_status jsonld_node_of_type(reader *reader, active_context *context, span word,
                                            json_position at, term *out);
/* The same for the type of a node. Other values may well be IRIs of any scheme. */
MUST_CHECK shacl_status jsonld_class(reader *reader, active_context *context, span word, json_position at,
                                     term *out);
/* The IRI Expansion algorithm, with the base. The result lasts until the next expansion. */
MUST_CHECK shacl_status jsonld_expand(reader *reader, const active_context *context, span word,
                                      bool by_vocabulary, span *out);

/* object.c */

/* Finds the contexts of `object->node`, starting from the one in which it stands. */
MUST_CHECK shacl_status jsonld_enter_object(reader *reader, object *object, const destination *to);
/* Puts its entries on the reader's stack, and checks those of keywords. */
MUST_CHECK shacl_status jsonld_gather_entries(reader *reader, object *object);

/* expand.c */

MUST_CHECK shacl_status jsonld_read_value(reader *reader, active_context *context, const json_node *value,
                                          const destination *to);
/* `literal` was made of `value`. */
MUST_CHECK shacl_status jsonld_give_literal(reader *reader, term literal, const json_node *value,
                                            const destination *to);

/* node.c */

MUST_CHECK shacl_status jsonld_read_node(reader *reader, const object *object, const destination *to);
/* Gives a node to its destination, with what the key of a map says of it. Without `has_id` it finds one. */
MUST_CHECK shacl_status jsonld_place_node(reader *reader, const destination *to, json_position at,
                                          bool has_id, term *id);

/* property.c */

/* `to` has the graph, the subject and whether this stands under @reverse. */
MUST_CHECK shacl_status jsonld_read_property(reader *reader, const entry *property, destination to);

/* literal.c */

typedef struct {
  term datatype; /* NO_TERM for that of the JSON value */
  span language;
  base_direction direction;
} literal_tag;

MUST_CHECK shacl_status jsonld_literal(reader *reader, const active_context *context, const json_node *scalar,
                                       literal_tag tag, term *out);
/* The tag that a context gives the values of a key. */
literal_tag jsonld_default_tag(const key *key);
MUST_CHECK shacl_status jsonld_json_literal(reader *reader, const json_node *value, term *out);
/* Sets `*is_null` for one that stands for nothing. */
MUST_CHECK shacl_status jsonld_value_object(reader *reader, const object *object, bool *is_null, term *out);

/* triples.c */

MUST_CHECK shacl_status jsonld_add_triple(reader *reader, triple triple, term graph, uint32_t line);
MUST_CHECK shacl_status jsonld_flush(reader *reader);
/* Makes the triple, or the cell of a list, that leads to a value. */
MUST_CHECK shacl_status jsonld_give(reader *reader, const destination *to, term value, uint32_t line);
/* `inner` takes the items. */
void jsonld_begin_list(list_builder *list, const destination *outer, destination *inner);
MUST_CHECK shacl_status jsonld_end_list(reader *reader, const list_builder *list, uint32_t line);
/* Moves all that the document has put in the default graph so far. */
MUST_CHECK shacl_status jsonld_name_default_graph(reader *reader, term name);
/* Gives the store the prefixes and the base of a context. */
MUST_CHECK shacl_status jsonld_declare_prefixes(reader *reader, active_context *context);

#endif
