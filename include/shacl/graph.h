/* RDF graphs. A graph is a value: shapes, reports and inferred graphs made from it are not affected when it
 * is changed or freed later. */
#ifndef SHACL_GRAPH_H
#define SHACL_GRAPH_H

#include <shacl/sink.h>

typedef struct shacl_graph shacl_graph;

SHACL_API shacl_status shacl_graph_new(shacl_graph **out);
/** Takes no time or memory until one of the two is changed. */
SHACL_API shacl_status shacl_graph_copy(const shacl_graph *graph, shacl_graph **out);
SHACL_API void shacl_graph_free(shacl_graph *graph);

enum {
  /** Do not remember the line of each triple. Saves time and memory; messages then name only the file. */
  SHACL_LOAD_NO_LINES = 1U << 0,
  /** The document informs rules and validation, but nodes that it alone describes are not validated. */
  SHACL_LOAD_BACKGROUND = 1U << 1,
  /** A blank node label stands for the node that has this label in the graph, as in shacl_graph_add. */
  SHACL_LOAD_KEEP_LABELS = 1U << 2,
  /** Pass over a file that the graph has loaded before, by whatever path, or its blank nodes would double. */
  SHACL_LOAD_ONCE = 1U << 3,
  /** For shacl_graph_load_imports: also add what the graph `given` names with sh:shapesGraph. */
  SHACL_IMPORT_SHAPES_GRAPHS = 1U << 4
};

typedef struct {
  size_t size;
  const shacl_context *context;
  /** "turtle", "ntriples", "nquads", "trig", "rdfxml", "json-ld" or "shaclc"; recognised by default. */
  const char *format;
  const char *base_iri;   /**< For relative IRIs; a file's own IRI by default. */
  const char *name;       /**< What messages call the input; a file's path by default. */
  const char *encoding;   /**< An iconv name; by default UTF-8, or what the input declares. */
  const char *graph_name; /**< Load into this named graph, which only SPARQL's GRAPH and FROM see. */
  uint64_t flags;         /**< SHACL_LOAD_ flags. */
} shacl_load_options;

/* Each load adds a document, whose blank nodes are its own, or each of the documents in a folder or a zip
 * archive. A load that fails adds nothing. The named graphs of TriG and N-Quads are merged, but GRAPH still
 * sees each. */
SHACL_API shacl_status shacl_graph_load_file(shacl_graph *graph, const char *path,
                                             const shacl_load_options *options, shacl_error **error);
SHACL_API shacl_status shacl_graph_load_memory(shacl_graph *graph, const void *bytes, size_t length,
                                               const shacl_load_options *options, shacl_error **error);
/** Reads to the end of an open file descriptor, and leaves it open. */
SHACL_API shacl_status shacl_graph_load_descriptor(shacl_graph *graph, int descriptor,
                                                   const shacl_load_options *options, shacl_error **error);
/** Adds a bundled shapes graph, such as "time", with the bundles that it imports. */
SHACL_API shacl_status shacl_graph_load_builtin(shacl_graph *graph, const char *name,
                                                const shacl_load_options *options, shacl_error **error);
/** Returns false to stop. */
typedef bool shacl_path_fn(void *user, const char *path);

/** Visits the RDF files and zip archives under a folder, in the order in which a load of the folder takes
 * them. Those in a format that is not read are among them. Any other path is visited itself. */
SHACL_API shacl_status shacl_list_files(const char *path, shacl_path_fn *visit, void *user,
                                        shacl_error **error);
/** The names of the bundles; NULL after the last. */
SHACL_API const char *shacl_builtin_name(size_t index);

typedef struct {
  size_t size;
  const shacl_context *context;
  const char *const *paths; /**< Folders to search, RDF files, and XML catalogs (named catalog*.xml). */
  size_t path_count;
  const shacl_graph *given; /**< Another graph, whose documents may be imported. */
  uint64_t
      flags; /**< SHACL_IMPORT_SHAPES_GRAPHS; for what is imported, SHACL_LOAD_NO_LINES and _BACKGROUND. */
} shacl_import_options;

/** Adds the documents that owl:imports names, and those that they name, or on failure none. It looks among
 * the documents of both graphs, in any catalog-v001.xml beside a loaded file, and in `paths`; never on the
 * network. Each import that is not found gets a warning. */
SHACL_API shacl_status shacl_graph_load_imports(shacl_graph *graph, const shacl_import_options *options,
                                                shacl_error **error);

/** Adds one triple. A blank node label stands for the node that has this label in this graph. */
SHACL_API shacl_status shacl_graph_add(shacl_graph *graph, const shacl_term *subject,
                                       const shacl_term *predicate, const shacl_term *object,
                                       shacl_error **error);

/** Removes the matching triples, from each of the graphs whose union this one is; NULL matches any term. The
 * others may change their order. In the output of shacl_infer, what was inferred from them stays, but can no
 * longer be explained. With named graphs, a call takes time in proportion to all quads. */
SHACL_API shacl_status shacl_graph_remove(shacl_graph *graph, const shacl_term *subject,
                                          const shacl_term *predicate, const shacl_term *object,
                                          shacl_error **error);

/** Adds many triples as one document. `triples` holds three positions in `terms` for each: subject, predicate
 * and object. A blank node keeps its label if the graph does not have that label yet. */
SHACL_API shacl_status shacl_graph_add_triples(shacl_graph *graph, const shacl_term *terms, size_t term_count,
                                               const uint32_t *triples, size_t triple_count,
                                               const shacl_load_options *options, shacl_error **error);
#define SHACL_DEFAULT_GRAPH UINT32_MAX
/** The same with a fourth position for each: the name of its graph, as in N-Quads, or SHACL_DEFAULT_GRAPH. */
SHACL_API shacl_status shacl_graph_add_quads(shacl_graph *graph, const shacl_term *terms, size_t term_count,
                                             const uint32_t *quads, size_t quad_count,
                                             const shacl_load_options *options, shacl_error **error);
/** Adds the documents of `other`, with their names, lines and prefixes, and its named graphs. Triples that
 * rules inferred there count as given here, and helpers are left out. Of the options, only the context, the
 * graph name and the flags apply. */
SHACL_API shacl_status shacl_graph_add_graph(shacl_graph *graph, const shacl_graph *other,
                                             const shacl_load_options *options, shacl_error **error);
/** Declares a prefix for reports, written graphs and queries, as a document's @prefix does. `name` has no
 * colon, and may be empty. */
SHACL_API shacl_status shacl_graph_add_prefix(shacl_graph *graph, const char *name, const char *iri,
                                              shacl_error **error);

/** The IRI of the first declaration of a prefix, or NULL. */
SHACL_API const char *shacl_graph_prefix(const shacl_graph *graph, const char *name);
/** The name in each declaration, so that a name can recur; NULL after the last. */
SHACL_API const char *shacl_graph_prefix_name(const shacl_graph *graph, size_t index);

/** The number of triples, inferred ones included. */
SHACL_API uint64_t shacl_graph_size(const shacl_graph *graph);
/** The number of triples that rules added, helpers included. */
SHACL_API uint64_t shacl_graph_inferred_size(const shacl_graph *graph);

/** Returns false to stop. The terms' text is lent until the graph is changed or freed. */
typedef bool shacl_triple_fn(void *user, const shacl_term *subject, const shacl_term *predicate,
                             const shacl_term *object);

/** Visits the matching triples; NULL matches any term. `flags` are SHACL_WRITE_ flags, which select as they
 * do for shacl_graph_write. */
SHACL_API shacl_status shacl_graph_match(const shacl_graph *graph, const shacl_term *subject,
                                         const shacl_term *predicate, const shacl_term *object,
                                         uint64_t flags, shacl_triple_fn *visit, void *user,
                                         shacl_error **error);

/** Returns false to stop. `name` is NULL for the default graph. */
typedef bool shacl_graph_name_fn(void *user, const shacl_term *name);

/** Visits the graphs whose union this one is: those of its TriG, N-Quads and the like that hold a triple.
 * Without any named graph, it visits the default graph even if that is empty. */
SHACL_API shacl_status shacl_graph_list_graphs(const shacl_graph *graph, shacl_graph_name_fn *visit,
                                               void *user, shacl_error **error);
/** A graph of the triples of one of those, with their files and lines. GRAPH still sees all named graphs in
 * it. NULL selects the default graph, and a name that is not listed is SHACL_BAD_ARGUMENT. */
SHACL_API shacl_status shacl_graph_select(const shacl_graph *graph, const shacl_term *name, shacl_graph **out,
                                          shacl_error **error);

/** Formats: "turtle", "ntriples", "rdfxml", "json-ld". */
SHACL_API shacl_status shacl_graph_write(const shacl_graph *graph, shacl_sink *sink,
                                         const shacl_write_options *options, shacl_error **error);
/** The format that a file's extension stands for, or NULL. */
SHACL_API const char *shacl_format_of_path(const char *path);

#endif
