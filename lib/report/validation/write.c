#include "report/validation/write.h"

static void enter_report(report_writer *writer, const shacl_report *report) {
  if (report == writer->report) return;
  locator_free(&writer->locator);
  explainer_release(&writer->explainer);
  writer->report = report;
  writer->terms = &report->store->terms;
  writer->explainer = (explainer){writer->task, report->store};
}

shacl_status write_result(report_writer *writer, size_t index, result_writer_fn *add) {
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
  return sink_take(writer->task, writer->sink, &writer->out);
}

shacl_status write_each_result(report_writer *writer, result_writer_fn *add) {
  for (size_t i = 0; i < writer->whole->results.count; ++i) TRY(write_result(writer, i, add));
  enter_report(writer, writer->whole);
  return SHACL_OK;
}

static const struct report_format {
  const char *name;
  shacl_status (*write)(report_writer *);
} formats[] = {
    {"text", write_text_report},   {"turtle", write_rdf_report},  {"ntriples", write_rdf_report},
    {"rdfxml", write_rdf_report},  {"json", write_json_report},   {"html", write_html_report},
    {"sarif", write_sarif_report}, {"table", write_table_report}, {"human", write_human_report},
    {"json-ld", write_rdf_report}, {"junit", write_junit_report},
};

static shacl_status write_in(report_writer *writer, const struct report_format *format) {
  writer->format = format->name;
  TRY(format->write(writer));
  TRY(text_status(&writer->words));
  return sink_take(writer->task, writer->sink, &writer->out);
}

shacl_status report_write(task *task, const shacl_report *report, shacl_sink *sink, const char *format,
                          uint64_t flags) {
  const struct report_format *chosen = formats;
  while (format && strcmp(chosen->name, format) != 0) {
    if (++chosen == formats + COUNT_OF(formats))
      return task_fail(task, SHACL_BAD_ARGUMENT, "a report cannot be written as \"%s\"", format);
  }
  report_writer writer = {.task = task,
                          .whole = report,
                          .report = report,
                          .terms = &report->store->terms,
                          .sink = sink,
                          .flags = flags,
                          .out = {.heap = task->heap},
                          .words = {.heap = task->heap},
                          .locator = {.heap = task->heap},
                          .explainer = {task, report->store}};
  task->phase = "writing";
  const shacl_status status = write_in(&writer, chosen);
  text_free(&writer.out);
  text_free(&writer.words);
  locator_free(&writer.locator);
  explainer_release(&writer.explainer);
  return status;
}
