#include "api/call.h"
#include "report/validation/write.h"
#include "validate/results/combine.h"

void shacl_report_free(shacl_report *report) {
  report_release(report);
}

bool shacl_report_conforms(const shacl_report *report) {
  return report && report->conforms;
}

bool shacl_report_truncated(const shacl_report *report) {
  return report && report->truncated;
}

size_t shacl_report_result_count(const shacl_report *report) {
  return report ? report->results.count : 0;
}

const shacl_result *shacl_report_result(const shacl_report *report, size_t index) {
  return index < shacl_report_result_count(report) ? &report->results.items[index] : NULL;
}

size_t shacl_report_unchecked_count(const shacl_report *report) {
  return report ? report->unchecked.all.count : 0;
}

const shacl_error *shacl_report_unchecked(const shacl_report *report, size_t index) {
  return index < shacl_report_unchecked_count(report) ? report->unchecked.all.items[index] : NULL;
}

static shacl_status combine(task *task, const shacl_report_part *parts, size_t count, shacl_report **out) {
  REQUIRE(task, out);
  REQUIRE(task, parts);
  return combine_reports(task, parts, count, out);
}

shacl_status shacl_report_combine(const shacl_report_part *parts, size_t count,
                                  const shacl_combine_options *options, shacl_report **out,
                                  shacl_error **error) {
  task task;
  shacl_combine_options ours;
  if (out) *out = NULL;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = combine(&task, parts, count, out);
  status = task_finish(&task, status, error);
  if (status != SHACL_OK && out) {
    report_release(*out);
    *out = NULL;
  }
  return status;
}

shacl_status shacl_report_validated_graph(const shacl_report *report, shacl_graph **out) {
  if (out) *out = NULL;
  return report && report->parts.count == 0 && out ? graph_handle_new(store_retain(report->store), out)
                                                   : SHACL_BAD_ARGUMENT;
}

static shacl_status to_graph(task *task, const shacl_report *report, bool describes, shacl_graph **out) {
  REQUIRE(task, out);
  *out = NULL;
  REQUIRE(task, report);
  store *triples = NULL;
  TRY(store_new(&triples));
  const shacl_status status = report_to_store(task, report, describes, triples);
  if (status == SHACL_OK) return graph_handle_new(triples, out);
  store_release(triples);
  return status;
}

shacl_status shacl_report_to_graph(const shacl_report *report, shacl_graph **out, shacl_error **error) {
  task task;
  task_start(&task, NULL);
  return task_finish(&task, to_graph(&task, report, false, out), error);
}

shacl_status shacl_report_to_described_graph(const shacl_report *report, shacl_graph **out,
                                             shacl_error **error) {
  task task;
  task_start(&task, NULL);
  return task_finish(&task, to_graph(&task, report, true, out), error);
}

static shacl_status write_report(task *task, const shacl_report *report, const shacl_comparison *comparison,
                                 shacl_sink *sink, const shacl_write_options *options) {
  REQUIRE(task, report);
  REQUIRE(task, sink);
  TRY(call_check_flags(task, options->flags,
                       SHACL_WRITE_INFERRED_ONLY | SHACL_WRITE_HELPERS | SHACL_WRITE_COLOUR |
                           SHACL_WRITE_EXPLANATIONS | SHACL_WRITE_DESCRIPTIONS));
  return sink_end_write(task, sink,
                        report_write(task, report, comparison, sink, options->format, options->flags));
}

static shacl_status call_write(const shacl_report *report, const shacl_comparison *comparison,
                               shacl_sink *sink, const shacl_write_options *options, shacl_error **error) {
  task task;
  shacl_write_options ours;
  shacl_status status = call_begin(&task, options, &ours, sizeof ours);
  if (status == SHACL_OK) status = write_report(&task, report, comparison, sink, &ours);
  return task_finish(&task, status, error);
}

shacl_status shacl_report_write(const shacl_report *report, shacl_sink *sink,
                                const shacl_write_options *options, shacl_error **error) {
  return call_write(report, NULL, sink, options, error);
}

shacl_status shacl_comparison_write(const shacl_comparison *comparison, shacl_sink *sink,
                                    const shacl_write_options *options, shacl_error **error) {
  return call_write(comparison ? comparison->report : NULL, comparison, sink, options, error);
}

/* A getter that is given NULL, or an index past the end, answers as for a part that the result lacks. */
#define PART(result, field) ((result) ? term_view(&(result)->report->store->terms, (result)->field) : NOTHING)
#define NOTHING ((shacl_term){.kind = SHACL_NO_TERM, .text = ""})

shacl_term shacl_result_focus_node(const shacl_result *result) {
  return PART(result, focus);
}

const char *shacl_result_part_name(const shacl_result *result) {
  return result ? result->part_name : NULL;
}

shacl_term shacl_result_value(const shacl_result *result) {
  return PART(result, value);
}

shacl_term shacl_result_path(const shacl_result *result) {
  return PART(result, source->path_node);
}

const char *shacl_result_path_text(const shacl_result *result) {
  return result ? result->source->path_text : NULL;
}

shacl_term shacl_result_severity(const shacl_result *result) {
  return PART(result, source->severity);
}

shacl_term shacl_result_shape(const shacl_result *result) {
  return PART(result, source->shape);
}

shacl_term shacl_result_component(const shacl_result *result) {
  return PART(result, source->component);
}

shacl_term shacl_result_constraint(const shacl_result *result) {
  return PART(result, source->constraint);
}

const char *shacl_result_file(const shacl_result *result) {
  return result ? locate_result(&(locator){0}, result).file : NULL;
}

uint32_t shacl_result_line(const shacl_result *result) {
  return result ? locate_result(&(locator){0}, result).line : 0;
}

size_t shacl_result_message_count(const shacl_result *result) {
  return result ? result->extras->message_count : 0;
}

shacl_term shacl_result_message(const shacl_result *result, size_t index) {
  return index < shacl_result_message_count(result) ? result_lend_message(result, (uint32_t)index) : NOTHING;
}

size_t shacl_result_annotation_count(const shacl_result *result) {
  return result ? result->extras->annotation_count : 0;
}

shacl_term shacl_result_annotation_property(const shacl_result *result, size_t index) {
  return index < shacl_result_annotation_count(result) ? PART(result, extras->annotations[index].property)
                                                       : NOTHING;
}

shacl_term shacl_result_annotation_value(const shacl_result *result, size_t index) {
  return index < shacl_result_annotation_count(result) ? PART(result, extras->annotations[index].value)
                                                       : NOTHING;
}

size_t shacl_result_detail_count(const shacl_result *result) {
  return result ? result->extras->detail_count : 0;
}

const shacl_result *shacl_result_detail(const shacl_result *result, size_t index) {
  return index < shacl_result_detail_count(result) ? &result->extras->details[index] : NULL;
}
