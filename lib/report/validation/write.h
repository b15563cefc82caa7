/* A report as a document. Each format streams, a result or a few at a time. */
#ifndef REPORT_VALIDATION_WRITE_H
#define REPORT_VALIDATION_WRITE_H

#include "explain/explanation.h"
#include "io/write/sink.h"
#include "report/baseline/comparison.h"
#include "report/baseline/fingerprints.h"
#include "report/validation/locate.h"

/* `comparison` and `format` may be NULL. `flags` are SHACL_WRITE_ flags. The caller ends with sink_end_write.
 */
MUST_CHECK shacl_status report_write(task *task, const shacl_report *report,
                                     const shacl_comparison *comparison, shacl_sink *sink, const char *format,
                                     uint64_t flags);

/* Fills an empty store with the standard sh:ValidationReport. For `describes`, see blank_nodes.h. */
MUST_CHECK shacl_status report_to_store(task *task, const shacl_report *report, bool describes, store *out);
/* Writes that graph without ever holding more of it than about `piece_size` triples. */
MUST_CHECK shacl_status report_write_pieces(task *task, const shacl_report *report, shacl_sink *sink,
                                            const char *format, bool describes, size_t piece_size);

/* What the formats share. */
typedef struct {
  task *task;
  const shacl_report *whole;
  const shacl_report *report; /* that of the result being written: the whole, or one of its parts */
  const dictionary *terms;
  const shacl_comparison *comparison; /* of the whole; may be NULL */
  bool hides_known, omits_places, omits_fingerprints;
  const shacl_result *previous; /* the top-level result that was written last */
  shacl_sink *sink;             /* without one, `out` only grows */
  const char *format;
  uint64_t flags;
  text out;   /* what has not gone to the sink yet */
  text words; /* for wording that must be escaped on its way to `out` */
  locator locator;
  fingerprint_memo fingerprints;
  explainer explainer;
  shacl_explanation *proof; /* of the top-level result being written; NULL unless asked for */
  void *state;              /* the format's own */
} report_writer;

static inline text *fresh_words(report_writer *writer) {
  text_truncate(&writer->words, 0);
  return &writer->words;
}

/* Calls `write` with a writer of which only the task, the whole and what differs from zero are set. */
MUST_CHECK shacl_status report_write_with(report_writer writer, shacl_status (*write)(report_writer *));

static inline bool shows_result(const report_writer *writer, size_t index) {
  return !writer->comparison || !(writer->comparison->standings[index].is_left_out ||
                                  (writer->hides_known && result_is_known(writer->comparison, index)));
}

size_t count_shown(const report_writer *writer);
/* Whether max_results has left out results that the format would show. */
bool lacks_results(const report_writer *writer);
/* Whether the run is to pass: by the comparison if there is one, and otherwise by the verdict. */
bool writer_passes(const report_writer *writer);

typedef void result_writer_fn(report_writer *writer, const shacl_result *result, size_t index);

/* Calls `add` for one top-level result, if that is shown, in whose report it leaves the writer, and passes on
 * `out`. */
MUST_CHECK shacl_status write_result(report_writer *writer, size_t index, result_writer_fn *add);
/* The same for each of them, ending in the whole report. */
MUST_CHECK shacl_status write_each_result(report_writer *writer, result_writer_fn *add);

/* Adds a result to `out` as the text format has it, with its causes and its proof. */
void add_result_as_text(report_writer *writer, const shacl_result *result, size_t indent);
/* A result_writer_fn, for an object of the JSON format. */
void add_result_as_json(report_writer *writer, const shacl_result *result, size_t index);
/* A further member of a JSON object, unless the comparison is NULL. */
void add_comparison_as_json(text *out, const shacl_comparison *comparison);

/* A line for each result of an earlier report that the whole lacks. */
MUST_CHECK shacl_status write_fixed_results(report_writer *writer);

MUST_CHECK shacl_status write_text_report(report_writer *writer);
MUST_CHECK shacl_status write_human_report(report_writer *writer);
MUST_CHECK shacl_status write_table_report(report_writer *writer);
MUST_CHECK shacl_status write_rdf_report(report_writer *writer);
MUST_CHECK shacl_status write_json_report(report_writer *writer);
MUST_CHECK shacl_status write_html_report(report_writer *writer);
MUST_CHECK shacl_status write_sarif_report(report_writer *writer);
MUST_CHECK shacl_status write_junit_report(report_writer *writer);

#endif
