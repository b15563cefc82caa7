/* SPARQL queries on a graph. */
#ifndef SHACL_QUERY_H
#define SHACL_QUERY_H

#include <shacl/shapes.h>

typedef struct shacl_answer shacl_answer;

enum {
  /** Accept only the standard grammar, with only the prefixes that the query declares. */
  SHACL_QUERY_STRICT = 1U << 0,
  /** As SHACL_COMPILE_COMMON_REGEX. */
  SHACL_QUERY_COMMON_REGEX = 1U << 1,
  /** Follow SPARQL 1.2 where it differs from 1.1, even if the query uses nothing new. */
  SHACL_QUERY_VERSION_1_2 = 1U << 2
};

typedef struct {
  size_t size;
  const shacl_context *context;
  const char *base_iri;
  const char *name; /**< What messages call the query. */
  uint64_t flags;   /**< SHACL_QUERY_ flags. */
  /** The query may call the functions of these shapes, whose rules are not run. Compile them with
   * SHACL_COMPILE_ALL_FUNCTIONS, or it knows only your own and those that some shape calls. */
  const shacl_shapes *shapes;
} shacl_query_options;

/** `length` 0 means strlen(query). */
SHACL_API shacl_status shacl_query(const shacl_graph *graph, const char *query, size_t length,
                                   const shacl_query_options *options, shacl_answer **out,
                                   shacl_error **error);
SHACL_API void shacl_answer_free(shacl_answer *answer);

typedef enum {
  SHACL_ANSWER_ROWS = 0,    /**< SELECT */
  SHACL_ANSWER_BOOLEAN = 1, /**< ASK */
  SHACL_ANSWER_GRAPH = 2    /**< CONSTRUCT and DESCRIBE */
} shacl_answer_kind;

SHACL_API shacl_answer_kind shacl_answer_kind_of(const shacl_answer *answer);
SHACL_API bool shacl_answer_boolean(const shacl_answer *answer);
SHACL_API size_t shacl_answer_column_count(const shacl_answer *answer);
/** The variable's name, without its question mark. */
SHACL_API const char *shacl_answer_column_name(const shacl_answer *answer, size_t column);
SHACL_API size_t shacl_answer_row_count(const shacl_answer *answer);
/** SHACL_NO_TERM where the variable is unbound. */
SHACL_API shacl_term shacl_answer_cell(const shacl_answer *answer, size_t row, size_t column);
/** Lent by the answer; NULL unless it is a graph. */
SHACL_API const shacl_graph *shacl_answer_graph(const shacl_answer *answer);

/** Formats: "text", "json", "xml", "csv", "tsv"; for a graph, those of shacl_graph_write. */
SHACL_API shacl_status shacl_answer_write(const shacl_answer *answer, shacl_sink *sink,
                                          const shacl_write_options *options, shacl_error **error);

#endif
