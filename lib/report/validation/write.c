#include "report/validation/write.h"

static void enter_report(report_writer *writer, const shacl_report *report) {
  if (report == writer->report) return;
  locator_free(&writer->locator);
  explainer_release(&writer->explainer);
  writer->report = report;
  writer->terms = &report->store->terms;
  writer->explainer = (explainer){writer->task, report->store};
}

static shacl_status pass_on(report_writer *writer) {
  return writer->sink ? sink_take(writer->task, writer->sink, &writer->out) : text_status(&writer->out);
}

size_t count_shown(const report_writer *writer) {
  size_t count = 0;
  for (size_t i = 0; i < writer->whole->results.count; ++i) count += shows_result(writer, i);
  return count;
}

bool lacks_results(const report_writer *writer) {
  const shacl_comparison *comparison = writer->comparison;
  if (!comparison) return writer->whole->truncated;
  return comparison->new_left_out > 0 || (comparison->known_left_out > 0 && !writer->hides_known);
}

bool writer_passes(const report_writer *writer) {
  return writer->comparison ? writer->comparison->passes : writer->whole->conforms;
}

shacl_status write_result(report_writer *writer, size_t index, result_writer_fn *add) {
  if (!shows_result(writer, index)) return SHACL_OK;
  writer->task->total = writer->whole->results.count;
  writer->task->done = index;
  TRY(task_tick(writer->task));
  const shacl_result *result = &writer->whole->results.items[index];
  enter_report(writer, result->report);
  if (writer->flags & SHACL_WRITE_EXPLANATIONS)
    TRY(explain(&writer->explainer, (question){result}, &writer->proof));
  add(writer, result, index);
  explanation_free(writer->proof);
  writer->proof = NULL;
  writer->previous = result;
  return pass_on(writer);
}

shacl_status write_each_result(report_writer *writer, result_writer_fn *add) {
  writer->previous = NULL;
  for (size_t i = 0; i < writer->whole->results.count; ++i) TRY(write_result(writer, i, add));
  enter_report(writer, writer->whole);
  return SHACL_OK;
}

shacl_status report_write_with(report_writer writer, shacl_status (*write)(report_writer *)) {
  writer.out.heap = writer.words.heap = writer.locator.heap = writer.task->heap;
  writer.report = writer.whole;
  writer.terms = &writer.whole->store->terms;
  writer.explainer = (explainer){writer.task, writer.whole->store};
  writer.task->phase = "writing";
  shacl_status status = write(&writer);
  if (status == SHACL_OK) status = text_status(&writer.words);
  if (status == SHACL_OK) status = pass_on(&writer);
  text_free(&writer.out);
  text_free(&writer.words);
  locator_free(&writer.locator);
  explainer_release(&writer.explainer);
  return status;
}

static const struct report_format {
  const char *name;
  shacl_status (*write)(report_writer *);
  bool is_for_people;
} formats[] = {
    {"text", write_text_report, true},   {"turtle", write_rdf_report},
    {"ntriples", write_rdf_report},      {"rdfxml", write_rdf_report},
    {"json", write_json_report},         {"html", write_html_report, true},
    {"sarif", write_sarif_report},       {"table", write_table_report, true},
    {"human", write_human_report, true}, {"json-ld", write_rdf_report},
    {"junit", write_junit_report},
};

shacl_status report_write(task *task, const shacl_report *report, const shacl_comparison *comparison,
                          shacl_sink *sink, const char *format, uint64_t flags) {
  const struct report_format *chosen = formats;
  while (format && strcmp(chosen->name, format) != 0) {
    if (++chosen == formats + COUNT_OF(formats))
      return task_fail(task, SHACL_BAD_ARGUMENT, "a report cannot be written as \"%s\"", format);
  }
  const report_writer writer = {.task = task,
                                .whole = report,
                                .comparison = comparison,
                                .hides_known = chosen->is_for_people,
                                .sink = sink,
                                .format = chosen->name,
                                .flags = flags};
  return report_write_with(writer, chosen->write);
}
