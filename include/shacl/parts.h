/* Rules and validation on a graph that is not in this process, a fragment at a time.
 *
 * The shapes fall into numbered units: rules, shapes and computed targets. You find a unit's focus nodes,
 * divide them, and gather for each part the triples of its footprint. That fragment may hold any more of the
 * graph's triples. Load it with SHACL_LOAD_KEEP_LABELS, since blank nodes go by their labels here. Those that
 * start with "n0r" are made by rules, and those with "n0s" are the shapes'. */
#ifndef SHACL_PARTS_H
#define SHACL_PARTS_H

#include <shacl/shapes.h>

/** Writes the units with their targets and footprints. The one format is "json". */
SHACL_API shacl_status shacl_parts_describe(const shacl_shapes *shapes, shacl_sink *sink,
                                            const shacl_write_options *options, shacl_error **error);

/** Writes a graph's documents as "json", each with its name, base IRI and Turtle text. Loaded in that order
 * with SHACL_LOAD_KEEP_LABELS, they make a graph that compiles to the same units. */
SHACL_API shacl_status shacl_parts_write_documents(const shacl_graph *graph, shacl_sink *sink,
                                                   const shacl_write_options *options, shacl_error **error);

/** A fragment, and what to do on it. Its layout is fixed. */
typedef struct {
  const shacl_graph *asserted;
  const shacl_graph *inferred; /**< Those of its triples that earlier rounds added. May be NULL. */
  /** Has <urn:libshacl:unit:N> sh:targetNode NODE for each focus node of unit N. Targets are ignored. */
  const shacl_graph *focus;
} shacl_part;

typedef struct {
  size_t size;
  const shacl_context *context;
  uint64_t flags; /**< SHACL_VALIDATE_ALLOW_ flags; with a summary, also _NO_RULES and _REQUIRE_COMPLETE. */
  uint64_t max_results; /**< As for shacl_validate. */
  int64_t now;          /**< For NOW(), in microseconds since 1970. Give all parts the same. */
} shacl_part_options;

/** A warning that a call for another part gave. Its layout is fixed. */
typedef struct {
  const char *kind; /**< As shacl_error_unchecked_kind gives it. */
  const char *message;
} shacl_unchecked;

/** What the other parts found, none of which had a result. Its layout is fixed. */
typedef struct {
  const uint64_t *passed; /**< By unit: how many more focus nodes were validated. */
  size_t unit_count;
  const shacl_unchecked *unchecked;
  size_t unchecked_count;
} shacl_summary;

/** Validates focus nodes of shapes. With a `summary` the report stands for the whole run, and has the
 * warnings about it: the fragment must then hold what the unit "remarks" reads. Otherwise `summary` is NULL.
 */
SHACL_API shacl_status shacl_part_validate(const shacl_shapes *shapes, const shacl_part *part,
                                           const shacl_summary *summary, const shacl_part_options *options,
                                           shacl_report **out, shacl_error **error);

/** `*out` has the form of `focus`. For a computed target it has the target's nodes, and for a shape those
 * focus nodes that give a result or leave something unchecked. */
SHACL_API shacl_status shacl_part_select(const shacl_shapes *shapes, const shacl_part *part,
                                         const shacl_part_options *options, shacl_graph **out,
                                         shacl_error **error);

typedef enum {
  SHACL_ROUND_INFER = 0, /**< Run the rules on all parts of the same graph, then add what they give. */
  SHACL_ROUND_DERIVE =
      1, /**< The same, and mark what is new. A later round that gives a triple unmarks it. */
  SHACL_ROUND_END_LAYER = 2, /**< Remove the marked triples, with their annotations. */
  SHACL_ROUND_END = 3 /**< Remove the inferred triples that sh:tempTriple marks, with their annotations. */
} shacl_round_kind;

/** Its layout is fixed. */
typedef struct {
  shacl_round_kind kind;
  uint32_t mode; /**< Only to be passed on. */
  uint64_t number;
  const uint64_t *units; /**< The rules to run. shacl_part_infer takes them from `focus` instead. */
  size_t unit_count;
} shacl_round;

/** Runs rules for their focus nodes: once or, where that is safe, until the fragment gives no more. `*out`
 * has the triples that the fragment lacks, helpers included. What a rule invents depends on its solution
 * alone, so a second call gives the same. */
SHACL_API shacl_status shacl_part_infer(const shacl_shapes *shapes, const shacl_part *part,
                                        const shacl_round *round, const shacl_part_options *options,
                                        shacl_graph **out, shacl_error **error);

/** What one round has added to the whole graph. It is lent until your function returns. */
typedef struct shacl_growth shacl_growth;

/** Counts new triples with this predicate. For rdf:type, `class_iri` may name their object; else it is NULL.
 */
SHACL_API void shacl_growth_add(shacl_growth *growth, const char *predicate, const char *class_iri,
                                uint64_t count);

/** Does the round, and returns true; or false to end the run with SHACL_CALLBACK_ERROR. */
typedef bool shacl_round_fn(void *user, const shacl_round *round, shacl_growth *growth);

/** Leads the rules to their fixpoint, in the order and under the limits of shacl_infer. Of the options, only
 * the context applies. */
SHACL_API shacl_status shacl_parts_run_rules(const shacl_shapes *shapes, shacl_round_fn *run, void *user,
                                             const shacl_part_options *options, shacl_error **error);

#endif
