/* Compiling shapes, running their rules and validating. */
#ifndef SHACL_SHAPES_H
#define SHACL_SHAPES_H

#include <shacl/report.h>

/** Compiled shapes and rules. They never change, so threads can share them. */
typedef struct shacl_shapes shacl_shapes;

enum {
  /** Fail on whatever the specifications forbid, even where it has one clear meaning. */
  SHACL_COMPILE_STRICT = 1U << 0,
  /** Also compile the functions that no shape or rule calls, so that shacl_query can call them. */
  SHACL_COMPILE_ALL_FUNCTIONS = 1U << 1,
  /** Leave out each shape, constraint or rule that is ill-formed or unsupported, with a warning. */
  SHACL_COMPILE_SKIP_ILL_FORMED = 1U << 2,
  /** Read regular expressions as other engines do, so that \w includes "_", and not as XPath does. */
  SHACL_COMPILE_COMMON_REGEX = 1U << 3,
  /** Run each group of rules once in every pass: no rule waits for earlier groups to finish. */
  SHACL_COMPILE_RULES_IN_PASSES = 1U << 4,
  /** Follow SHACL 1.2 where it gives valid SHACL 1.0 another meaning. Its new terms work without this. */
  SHACL_COMPILE_VERSION_1_2 = 1U << 5,
  /** Classes have the subclasses that the shapes graph gives them too: subClassOfInShapesGraph of SHACL 1.2.
   */
  SHACL_COMPILE_SUBCLASSES_IN_SHAPES = 1U << 6
};

/** One call of a function of yours, lent until that function returns. */
typedef struct shacl_call shacl_call;

/** Gives its result with shacl_call_return; without that, the result is a SPARQL error, which leaves a BIND
 * unbound. An argument that is unbound or an error has the kind SHACL_NO_TERM. The same arguments must give
 * the same result: how often it is called is not defined. It runs on the thread that called libshacl. */
typedef void shacl_function_fn(void *user, shacl_call *call, const shacl_term *arguments, size_t count);

/** Copies the term. A blank node label stands for the node that has this label in the data. */
SHACL_API void shacl_call_return(shacl_call *call, const shacl_term *result);
/** Ends the whole run with SHACL_CALLBACK_ERROR and this message, which is copied. */
SHACL_API void shacl_call_fail(shacl_call *call, const char *message);

/** A function for SPARQL and node expressions. It takes the place of one that the shapes graph declares with
 * the same IRI. Its layout is fixed. */
typedef struct {
  const char *iri;
  size_t min_arguments, max_arguments;
  shacl_function_fn *call;
  void *user; /**< Must stay valid while the shapes are used. */
} shacl_function;

typedef struct {
  size_t size;
  const shacl_context *context;
  uint64_t flags; /**< SHACL_COMPILE_ flags. */
  const shacl_function *functions;
  size_t function_count;
} shacl_compile_options;

SHACL_API shacl_status shacl_shapes_compile(const shacl_graph *graph, const shacl_compile_options *options,
                                            shacl_shapes **out, shacl_error **error);
SHACL_API void shacl_shapes_free(shacl_shapes *shapes);

/** `problem` is lent for the moment. Its status is SHACL_BAD_SHAPES or SHACL_UNSUPPORTED for a fault, and
 * SHACL_OK for a likely mistake, which does not stop compiling. */
typedef void shacl_problem_fn(void *user, const shacl_error *problem);

/** Visits all that is ill-formed in a shapes graph, and likely mistakes such as sh:minCont. With `data`,
 * which may be NULL, also classes and properties that nearly match the data's. Problems do not fail the call.
 */
SHACL_API shacl_status shacl_shapes_check(const shacl_graph *graph, const shacl_graph *data,
                                          const shacl_compile_options *options, shacl_problem_fn *visit,
                                          void *user, shacl_error **error);

/** Visits each place where SHACL_COMPILE_VERSION_1_2 would change what the shapes do. These are no mistakes,
 * so shacl_shapes_check leaves them out. With that flag in `options`, there are none. */
SHACL_API shacl_status shacl_shapes_compare_versions(const shacl_graph *graph,
                                                     const shacl_compile_options *options,
                                                     shacl_problem_fn *visit, void *user,
                                                     shacl_error **error);

enum {
  /** Record how each triple was inferred, for explain.h. Rules then run on one thread, with more memory. */
  SHACL_INFER_EXPLAIN = 1U << 0,
  /** First give each plain string the datatype that the shapes ask of its property. `data` is not changed. */
  SHACL_INFER_TYPE_LITERALS = 1U << 1,
  /** Fail with SHACL_INCOMPLETE if anything goes unchecked, such as an import that was not found. */
  SHACL_INFER_REQUIRE_COMPLETE = 1U << 2,
  /** Give each inferred triple a reifier with its sh:sourceRule. Rules run as with SHACL_INFER_EXPLAIN. */
  SHACL_INFER_SOURCE_RULES = 1U << 3
};

typedef struct {
  size_t size;
  const shacl_context *context;
  uint64_t flags; /**< SHACL_INFER_ flags. */
} shacl_infer_options;

/** Runs the rules to a fixpoint. `*out` holds the data and the inferred triples; `data` is not changed. */
SHACL_API shacl_status shacl_infer(const shacl_shapes *shapes, const shacl_graph *data,
                                   const shacl_infer_options *options, shacl_graph **out,
                                   shacl_error **error);

enum {
  SHACL_VALIDATE_NO_RULES = 1U << 0,    /**< Validate the data as it is, such as the output of shacl_infer. */
  SHACL_VALIDATE_ALLOW_INFOS = 1U << 1, /**< Results of severity sh:Info are reported but still conform. */
  SHACL_VALIDATE_ALLOW_WARNINGS = 1U << 2,  /**< The same for both sh:Warning and sh:Info. */
  SHACL_VALIDATE_EXPLAIN = 1U << 3,         /**< As SHACL_INFER_EXPLAIN. */
  SHACL_VALIDATE_TYPE_LITERALS = 1U << 4,   /**< As SHACL_INFER_TYPE_LITERALS. */
  SHACL_VALIDATE_REQUIRE_COMPLETE = 1U << 5 /**< As SHACL_INFER_REQUIRE_COMPLETE. */
};

typedef struct {
  size_t size;
  const shacl_context *context;
  uint64_t flags;                /**< SHACL_VALIDATE_ flags. */
  uint64_t max_results;          /**< Report no more results than this. The verdict is not affected. */
  const shacl_term *focus_nodes; /**< Validate only these nodes. */
  size_t focus_node_count;
  const shacl_term *shapes; /**< Validate only against these shapes. With focus_nodes, targets are ignored. */
  size_t shape_count;
} shacl_validate_options;

/** Runs the rules to a fixpoint, then validates the data together with what they inferred. */
SHACL_API shacl_status shacl_validate(const shacl_shapes *shapes, const shacl_graph *data,
                                      const shacl_validate_options *options, shacl_report **out,
                                      shacl_error **error);

#endif
