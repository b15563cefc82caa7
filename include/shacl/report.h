/* The outcome of validation. */
#ifndef SHACL_REPORT_H
#define SHACL_REPORT_H

#include <shacl/graph.h>

typedef struct shacl_report shacl_report;
/** One validation result, lent by its report, as is all the text that it gives. */
typedef struct shacl_result shacl_result;

SHACL_API void shacl_report_free(shacl_report *report);

SHACL_API bool shacl_report_conforms(const shacl_report *report);
/** Whether max_results left results out. */
SHACL_API bool shacl_report_truncated(const shacl_report *report);
SHACL_API size_t shacl_report_result_count(const shacl_report *report);
/** Results are grouped by shape, in an order that is the same on every run. NULL after the last. */
SHACL_API const shacl_result *shacl_report_result(const shacl_report *report, size_t index);

/** The warnings that say that something went unchecked, whichever call gave them: about the shapes, the data
 * or the run. The data may conform for that reason alone. The report lends them; NULL after the last. */
SHACL_API size_t shacl_report_unchecked_count(const shacl_report *report);
SHACL_API const shacl_error *shacl_report_unchecked(const shacl_report *report, size_t index);

/** An input that was validated on its own, with either its report or why it has none. Its layout is fixed. */
typedef struct {
  const char *name;
  const shacl_report *report;
  const shacl_error *error;
} shacl_report_part;

typedef struct {
  size_t size;
  const shacl_context *context; /**< Its handler is warned of all that the parts left unchecked. */
} shacl_combine_options;

/** One report with the results of all parts, in their order. It conforms if each part has a report that does.
 */
SHACL_API shacl_status shacl_report_combine(const shacl_report_part *parts, size_t count,
                                            const shacl_combine_options *options, shacl_report **out,
                                            shacl_error **error);

/** The graph that was validated: the data and the inferred triples. A combined report has none. */
SHACL_API shacl_status shacl_report_validated_graph(const shacl_report *report, shacl_graph **out);
/** The standard sh:ValidationReport. Blank nodes of the data keep their labels. */
SHACL_API shacl_status shacl_report_to_graph(const shacl_report *report, shacl_graph **out,
                                             shacl_error **error);
/** The same, with the triples that the data and the shapes have about each blank node in it. */
SHACL_API shacl_status shacl_report_to_described_graph(const shacl_report *report, shacl_graph **out,
                                                       shacl_error **error);

/** Formats: "text", "table", "json", "html", "sarif", "junit", "turtle", "ntriples", "rdfxml", "json-ld", and
 * "human", which is text under the first lines of pySHACL's report. "sarif" keeps the 25,000 most severe
 * results, and warns if there are more. */
SHACL_API shacl_status shacl_report_write(const shacl_report *report, shacl_sink *sink,
                                          const shacl_write_options *options, shacl_error **error);

/* A part that a result lacks has the kind SHACL_NO_TERM. */
SHACL_API shacl_term shacl_result_focus_node(const shacl_result *result);
SHACL_API shacl_term shacl_result_value(const shacl_result *result);
/** The predicate, or the blank node that heads a complex path. */
SHACL_API shacl_term shacl_result_path(const shacl_result *result);
/** The path in SPARQL's syntax with full IRIs, or NULL. */
SHACL_API const char *shacl_result_path_text(const shacl_result *result);
SHACL_API shacl_term shacl_result_severity(const shacl_result *result);
SHACL_API shacl_term shacl_result_shape(const shacl_result *result);
SHACL_API shacl_term shacl_result_component(const shacl_result *result);
SHACL_API shacl_term shacl_result_constraint(const shacl_result *result);

/** Where the offending triple stands in the data, or else the focus node. NULL and 0 where unknown. */
SHACL_API const char *shacl_result_file(const shacl_result *result);
SHACL_API uint32_t shacl_result_line(const shacl_result *result);

/** Of a top-level result of a combined report: the name of its part. Otherwise NULL. */
SHACL_API const char *shacl_result_part_name(const shacl_result *result);

/** There is always a message: the shape's own, one for each language, or else a default. */
SHACL_API size_t shacl_result_message_count(const shacl_result *result);
SHACL_API shacl_term shacl_result_message(const shacl_result *result, size_t index);

/** What the constraint adds with sh:resultAnnotation. */
SHACL_API size_t shacl_result_annotation_count(const shacl_result *result);
SHACL_API shacl_term shacl_result_annotation_property(const shacl_result *result, size_t index);
SHACL_API shacl_term shacl_result_annotation_value(const shacl_result *result, size_t index);

/** The nested causes (sh:detail). */
SHACL_API size_t shacl_result_detail_count(const shacl_result *result);
SHACL_API const shacl_result *shacl_result_detail(const shacl_result *result, size_t index);

#endif
