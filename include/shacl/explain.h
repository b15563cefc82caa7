/* Why a result holds, or a triple was inferred: a proof that goes down to asserted triples and their lines.
 * A proof can pass through rules only if they ran with SHACL_VALIDATE_EXPLAIN or SHACL_INFER_EXPLAIN;
 * otherwise asking for one that must is SHACL_BAD_ARGUMENT. */
#ifndef SHACL_EXPLAIN_H
#define SHACL_EXPLAIN_H

#include <shacl/report.h>

/** It stands on its own: the report or graph may be freed first. */
typedef struct shacl_explanation shacl_explanation;
/** One fact of a proof, lent by its explanation, as is all the text that it gives. */
typedef struct shacl_step shacl_step;

typedef struct {
  size_t size;
  const shacl_context *context;
} shacl_explain_options;

SHACL_API shacl_status shacl_result_explain(const shacl_result *result, const shacl_explain_options *options,
                                            shacl_explanation **out, shacl_error **error);
/** For a triple that the graph lacks, the one step has the kind SHACL_STEP_ABSENT. */
SHACL_API shacl_status shacl_graph_explain(const shacl_graph *graph, const shacl_term *subject,
                                           const shacl_term *predicate, const shacl_term *object,
                                           const shacl_explain_options *options, shacl_explanation **out,
                                           shacl_error **error);
/** The same for a triple written as in Turtle, with the graph's prefixes and blank node labels, such as
 * "ex:a time:before ex:b". Other text is SHACL_BAD_QUERY. */
SHACL_API shacl_status shacl_graph_explain_text(const shacl_graph *graph, const char *triple,
                                                const shacl_explain_options *options, shacl_explanation **out,
                                                shacl_error **error);
SHACL_API void shacl_explanation_free(shacl_explanation *explanation);

/** The asserted triples on which the proof rests, by file and line. NULL after the last. */
SHACL_API size_t shacl_explanation_asserted_count(const shacl_explanation *explanation);
SHACL_API const shacl_step *shacl_explanation_asserted(const shacl_explanation *explanation, size_t index);

/** All steps; the first is what was asked about. A step may be a premise of several, but never of itself,
 * even indirectly. A proof can be as deep as the data. NULL after the last. */
SHACL_API size_t shacl_explanation_step_count(const shacl_explanation *explanation);
SHACL_API const shacl_step *shacl_explanation_step(const shacl_explanation *explanation, size_t index);

/** The proof as a chain of sentences, each on one line and safe for a terminal. There are none unless a rule
 * of the proof has a <urn:libshacl:sentence>. NULL after the last. */
SHACL_API size_t shacl_explanation_sentence_count(const shacl_explanation *explanation);
SHACL_API const char *shacl_explanation_sentence(const shacl_explanation *explanation, size_t index);
/** An asserted triple on which a sentence rests, as an index for shacl_explanation_step; SIZE_MAX after the
 * last. */
SHACL_API size_t shacl_explanation_sentence_premise(const shacl_explanation *explanation, size_t sentence,
                                                    size_t index);

/** Formats: "text", "json". Helper steps are left out, unless the flags have SHACL_WRITE_HELPERS. */
SHACL_API shacl_status shacl_explanation_write(const shacl_explanation *explanation, shacl_sink *sink,
                                               const shacl_write_options *options, shacl_error **error);

typedef enum {
  SHACL_STEP_RESULT = 0,   /**< Its premises are what its target and its constraint matched. */
  SHACL_STEP_INFERRED = 1, /**< A triple; its premises are what its rule matched. */
  SHACL_STEP_ASSERTED = 2, /**< A triple of the data. */
  SHACL_STEP_ABSENT = 3    /**< Nothing matched a pattern. */
} shacl_step_kind;

SHACL_API shacl_step_kind shacl_step_kind_of(const shacl_step *step);
/** The triple, the absent pattern or the result, on one line with prefixed names, safe for a terminal. */
SHACL_API const char *shacl_step_text(const shacl_step *step);

/* Of an inferred or asserted triple; otherwise SHACL_NO_TERM. */
SHACL_API shacl_term shacl_step_subject(const shacl_step *step);
SHACL_API shacl_term shacl_step_predicate(const shacl_step *step);
SHACL_API shacl_term shacl_step_object(const shacl_step *step);

/** Whether it is an inferred triple that the shapes mark as a helper, or the absence of one. The first step
 * never is. */
SHACL_API bool shacl_step_is_helper(const shacl_step *step);

/** The name of the rule that inferred the triple, or NULL. */
SHACL_API const char *shacl_step_rule(const shacl_step *step);
/** Where the asserted triple, the rule or the result's shape stands. NULL and 0 where unknown. */
SHACL_API const char *shacl_step_file(const shacl_step *step);
SHACL_API uint32_t shacl_step_line(const shacl_step *step);

SHACL_API size_t shacl_step_premise_count(const shacl_step *step);
/** The premise's index for shacl_explanation_step; SIZE_MAX after the last. */
SHACL_API size_t shacl_step_premise(const shacl_step *step, size_t index);

#endif
