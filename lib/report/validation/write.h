/* A report as a document. Each format streams, a result or a few at a time. */
#ifndef REPORT_VALIDATION_WRITE_H
#define REPORT_VALIDATION_WRITE_H

#include "explain/explanation.h"
#include "io/write/sink.h"
#include "report/validation/locate.h"

/* `format` may be NULL. `flags` are SHACL_WRITE_ flags. The caller ends with sink_end_write. */
MUST_CHECK shacl_status report_write(task *task, const shacl_report *report, shacl_sink *sink,
                                     const char *format, uint64_t flags);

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
  shacl_sink *sink;
  const char *format;
  uint64_t flags;
  text out;   /* what has not gone to the sink yet */
  text words; /* for wording that must be escaped on its way to `out` */
  locator locator;
  explainer explainer;
  shacl_explanation *proof; /* of the top-level result being written; NULL unless asked for */
  void *state;              /* the format's own */
} report_writer;

static inline text *fresh_words(report_writer *writer) {
  text_truncate(&writer->words, 0);
  return &writer->words;
}

typedef void result_writer_fn(report_writer *writer, const shacl_result *result, size_t index);

/* Calls `add` for one top-level result, in whose report it leaves the writer, and passes on `out`. */
MUST_CHECK shacl_status write_result(report_writer *writer, size_t index, result_writer_fn *add);
/* The same for each of them, ending in the whole report. */
MUST_CHECK shacl_status write_each_result(report_writer *writer, result_writer_fn *add);

/* Adds a result to `out` as the text format has it, with its causes and its proof. */
void add_result_as_text(report_writer *writer, const shacl_result *result, size_t indent);

MUST_CHECK shacl_status write_text_report(report_writer *writer);
MUST_CHECK shacl_status write_human_report(report_writer *writer);
MUST_CHECK shacl_status write_table_report(report_writer *writer);
MUST_CHECK shacl_status write_rdf_report(report_writer *writer);
MUST_CHECK shacl_status write_json_report(report_writer *writer);
MUST_CHECK shacl_status write_html_report(report_writer *writer);
MUST_CHECK shacl_status write_sarif_report(report_writer *writer);
MUST_CHECK shacl_status write_junit_report(report_writer *writer);

#endif
