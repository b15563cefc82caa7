/* The report for people. Text from the data is made printable, and its line breaks are indented, so that it
 * can neither drive a terminal nor pass for a heading or the verdict. */
#include "report/proof/proof.h"
#include "report/validation/describe.h"
#include "report/validation/write.h"

#define BOLD "\033[1m"
#define FAINT "\033[2m"
#define RED "\033[1;31m"
#define GREEN "\033[1;32m"
#define YELLOW "\033[1;33m"
#define BLUE "\033[1;34m"
#define PLAIN "\033[0m"

enum { STEP = 2 };

static void set_style(report_writer *writer, const char *style) {
  if (writer->flags & SHACL_WRITE_COLOUR) text_add(&writer->out, style);
}

static void add_indent(text *out, size_t columns) {
  for (size_t i = 0; i < columns; i += STEP) text_add(out, "  ");
}

static void start_field(report_writer *writer, size_t indent, const char *label) {
  text_add_char(&writer->out, '\n');
  add_indent(&writer->out, indent);
  set_style(writer, FAINT);
  text_add(&writer->out, label);
  set_style(writer, PLAIN);
}

static void add_lines(text *out, span rest, size_t indent) {
  for (const char *end; (end = memchr(rest.bytes, '\n', rest.length));) {
    const size_t length = (size_t)(end + 1 - rest.bytes);
    text_add_span(out, (span){rest.bytes, length});
    add_indent(out, indent);
    rest = (span){end + 1, rest.length - length};
  }
  text_add_span(out, rest);
}

static void add_headline(report_writer *writer, const shacl_result *result, size_t indent) {
  text *out = &writer->out;
  add_indent(out, indent);
  set_style(writer, result->source->compiled_constraint->level & (LEVEL_INFO | LEVEL_NOTE) ? BLUE
                    : result->source->severity == SH_WARNING                               ? YELLOW
                                                                                           : RED);
  if (writer->comparison && indent == STEP) text_add(out, "New ");
  describe_severity(out, result);
  text_add_char(out, ':');
  set_style(writer, PLAIN);
  for (uint32_t i = 0; i < result->extras->message_count; ++i) {
    text_add_char(out, i == 0 ? ' ' : '\n');
    if (i > 0) add_indent(out, indent + STEP + STEP);
    describe_message(fresh_words(writer), result, i, true);
    add_lines(out, text_span(&writer->words), indent + STEP + STEP);
  }
}

static void add_nodes(report_writer *writer, const shacl_result *result, size_t indent) {
  if (result_hides_default_message(result)) {
    start_field(writer, indent, "why    ");
    result_add_default_message(fresh_words(writer), result);
    text_add_printable(&writer->out, text_span(&writer->words), false);
  }
  start_field(writer, indent, "focus  ");
  describe_node(&writer->out, writer->report, result->focus);
  if (result->source->path_node) {
    start_field(writer, indent, "path   ");
    describe_path(&writer->out, result);
  }
  if (shows_value(result)) {
    start_field(writer, indent, "value  ");
    describe_node(&writer->out, writer->report, result->value);
  }
  for (uint32_t i = 0; i < result->extras->annotation_count; ++i) {
    start_field(writer, indent, "note   ");
    describe_node(&writer->out, writer->report, result->extras->annotations[i].property);
    text_add_char(&writer->out, ' ');
    describe_node(&writer->out, writer->report, result->extras->annotations[i].value);
  }
}

static void add_places(report_writer *writer, const shacl_result *result, size_t indent) {
  const place where = locate_result(&writer->locator, result);
  if (where.file) {
    start_field(writer, indent, "at     ");
    text_add_place(&writer->out, where);
  }
  start_field(writer, indent, "check  ");
  describe_component(&writer->out, result);
  if (result->source->shape_place.file) {
    text_add(&writer->out, " (");
    text_add_place(&writer->out, result->source->shape_place);
    text_add_char(&writer->out, ')');
  }
}

static void add_result(report_writer *writer, const shacl_result *result, size_t indent) {
  add_headline(writer, result, indent);
  add_nodes(writer, result, indent + STEP);
  add_places(writer, result, indent + STEP);
  if (result->extras->detail_count > 0) start_field(writer, indent + STEP, "causes");
  text_add_char(&writer->out, '\n');
  for (uint32_t i = 0; i < result->extras->detail_count; ++i)
    add_result(writer, &result->extras->details[i], indent + STEP + STEP);
}

void add_result_as_text(report_writer *writer, const shacl_result *result, size_t indent) {
  add_result(writer, result, indent);
  if (writer->proof) proof_add_text(&writer->out, writer->proof, indent + STEP, writer->flags);
}

static void add_grouped_result(report_writer *writer, const shacl_result *result, size_t unused) {
  (void)unused;
  const shacl_result *last = writer->previous;
  if (!last || last->report != result->report || last->source->named_shape != result->source->named_shape) {
    set_style(writer, BOLD);
    describe_part(&writer->out, result, ": ");
    describe_group(&writer->out, result);
    set_style(writer, PLAIN);
    text_add_char(&writer->out, '\n');
  }
  add_result_as_text(writer, result, STEP);
  text_add_char(&writer->out, '\n');
}

/* It has no place, as the lines of the earlier report have moved. */
static void add_fixed(report_writer *writer, const shacl_result *result) {
  text *out = &writer->out;
  set_style(writer, GREEN);
  text_add(out, "Fixed:");
  set_style(writer, PLAIN);
  text_add_char(out, ' ');
  describe_part(out, result, ": ");
  describe_name(out, result->report, result->focus);
  if (result->source->path_node) text_add_char(out, ' ');
  describe_path(out, result);
  text_add(out, ": ");
  describe_message(out, result, 0, false);
  text_add_char(out, '\n');
}

shacl_status write_fixed_results(report_writer *writer) {
  const shacl_comparison *comparison = writer->comparison;
  if (!comparison || !comparison->earlier || comparison->fixed.count == 0) return SHACL_OK;
  for (size_t i = 0; i < comparison->fixed.count; ++i) {
    add_fixed(writer, &comparison->earlier->results.items[comparison->fixed.items[i]]);
    TRY(task_tick(writer->task));
    TRY(sink_take(writer->task, writer->sink, &writer->out));
  }
  if (count_shown(writer) > 0) text_add_char(&writer->out, '\n');
  return SHACL_OK;
}

shacl_status write_text_report(report_writer *writer) {
  TRY(write_fixed_results(writer));
  TRY(write_each_result(writer, add_grouped_result));
  set_style(writer, writer->report->conforms ? GREEN : writer_passes(writer) ? YELLOW : RED);
  describe_outcome(&writer->out, writer->report);
  describe_comparison(&writer->out, writer->comparison);
  if (writer->report->unchecked.all.count > 0) set_style(writer, YELLOW);
  describe_unchecked(&writer->out, writer->report);
  set_style(writer, PLAIN);
  text_add_char(&writer->out, '\n');
  return SHACL_OK;
}

/* Scripts written for pySHACL look for these lines. */
shacl_status write_human_report(report_writer *writer) {
  const shacl_report *report = writer->report;
  text_format(&writer->out, "Validation Report\nConforms: %s\n", report->conforms ? "True" : "False");
  if (report->results.count == 0) return SHACL_OK;
  text_format(&writer->out, "Results (%zu):\n", count_shown(writer));
  return write_text_report(writer);
}
