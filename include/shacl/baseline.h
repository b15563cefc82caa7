/* Comparing a report with an earlier one, to tell the new results from the known ones.
 * Lines, file names, order and the labels of blank nodes play no part. Each earlier result accounts for at
 * most one later result. */
#ifndef SHACL_BASELINE_H
#define SHACL_BASELINE_H

#include <shacl/report.h>

/** The results of an earlier report. */
typedef struct shacl_baseline shacl_baseline;
/** A report, and which of its results a baseline has. It stands on its own. */
typedef struct shacl_comparison shacl_comparison;

typedef struct {
  size_t size;
  const shacl_context *context;
} shacl_baseline_options;

/** Reads a report in the format "json". Any other file is SHACL_BAD_RDF. One that max_results cut short gets
 * a warning. */
SHACL_API shacl_status shacl_baseline_load_file(const char *path, const shacl_baseline_options *options,
                                                shacl_baseline **out, shacl_error **error);
/** The same for a report at hand, whose fixed results a comparison can then list. */
SHACL_API shacl_status shacl_baseline_of_report(const shacl_report *report,
                                                const shacl_baseline_options *options, shacl_baseline **out,
                                                shacl_error **error);
SHACL_API void shacl_baseline_free(shacl_baseline *baseline);

typedef struct {
  size_t size;
  const shacl_context *context;
  uint64_t max_results; /**< Write no more results than this, the new ones first. All are compared. */
} shacl_compare_options;

/** A truncated `report` is SHACL_BAD_ARGUMENT, as what it lacks may be new. */
SHACL_API shacl_status shacl_baseline_compare(const shacl_baseline *baseline, const shacl_report *report,
                                              const shacl_compare_options *options, shacl_comparison **out,
                                              shacl_error **error);
SHACL_API void shacl_comparison_free(shacl_comparison *comparison);

/** Whether no new result keeps the data from conforming, and each part of a combined report was validated. */
SHACL_API bool shacl_comparison_passes(const shacl_comparison *comparison);
/** Whether the baseline lacks the result that has this index in the report. */
SHACL_API bool shacl_comparison_is_new(const shacl_comparison *comparison, size_t index);
SHACL_API size_t shacl_comparison_new_count(const shacl_comparison *comparison);
/** The results of the baseline that the report lacks, less those of inputs that it does not cover. */
SHACL_API size_t shacl_comparison_fixed_count(const shacl_comparison *comparison);

/** As shacl_report_write. The formats for people show only the new results. "json", "sarif" and "junit" have
 * all, and mark the known ones. In every format the verdict is that of the whole report. */
SHACL_API shacl_status shacl_comparison_write(const shacl_comparison *comparison, shacl_sink *sink,
                                              const shacl_write_options *options, shacl_error **error);

#endif
