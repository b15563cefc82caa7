/* Compiling shapes, running their rules and validating. */
#ifndef SHACL_SHAPES_H
#define SHACL_SHAPES_H

#include <shacl/report.h>

/** Compiled shapes and rules. They never change, so threads can share them. */
typedef struct shacl_shapes shacl_shapes;

enum {
  /** Fail on whatever the specifications forbid, even where it has one clear meaning. */
  SHACL_COMPILE_STRICT = 1U << 0
};

typedef struct {
  size_t size;
  const shacl_context *context;
  uint64_t flags; /**< SHACL_COMPILE_ flags. */
} shacl_compile_options;

SHACL_API shacl_status shacl_shapes_compile(const shacl_graph *graph, const shacl_compile_options *options,
                                            shacl_shapes **out, shacl_error **error);
SHACL_API void shacl_shapes_free(shacl_shapes *shapes);

typedef struct {
  size_t size;
  const shacl_context *context;
} shacl_infer_options;

/** Runs the rules to a fixpoint. `*out` holds the data and the inferred triples; `data` is not changed. */
SHACL_API shacl_status shacl_infer(const shacl_shapes *shapes, const shacl_graph *data,
                                   const shacl_infer_options *options, shacl_graph **out,
                                   shacl_error **error);

enum {
  SHACL_VALIDATE_NO_RULES = 1U << 0,    /**< Validate the data as it is, such as the output of shacl_infer. */
  SHACL_VALIDATE_ALLOW_INFOS = 1U << 1, /**< Results of severity sh:Info are reported but still conform. */
  SHACL_VALIDATE_ALLOW_WARNINGS = 1U << 2 /**< The same for both sh:Warning and sh:Info. */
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
