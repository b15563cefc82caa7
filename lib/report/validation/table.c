/* The report for people who scan: a top-level result to a line, in aligned columns. No cell is cut short. */
#include "base/width.h"
#include "report/validation/describe.h"
#include "report/validation/write.h"

/* One long literal must not push the columns of every other line apart. */
enum { WIDEST_COLUMN = 40, GUTTER = 2 };

typedef enum { SEVERITY, FOCUS, PATH, VALUE, SHAPE, CHECK, PLACE, MESSAGE, COLUMN_COUNT } column;

static const char *const headings[COLUMN_COUNT] = {"Severity", "Focus", "Path", "Value",
                                                   "Shape",    "Check", "At",   "Message"};

static void add_part_and_place(text *out, const shacl_result *result, place where) {
  if (result->part_name && !(where.file && strcmp(where.file, result->part_name) == 0))
    describe_part(out, result, where.file ? " " : "");
  text_add_place(out, where);
}

/* A NULL result stands for the headings. */
static span cell(report_writer *writer, const shacl_result *result, column column) {
  if (!result) return span_of(headings[column]);
  text *words = fresh_words(writer);
  switch (column) {
  case SEVERITY: describe_severity(words, result); break;
  case FOCUS: describe_name(words, writer->report, result->focus); break;
  case PATH: describe_path(words, result); break;
  case VALUE: describe_name(words, writer->report, result->value); break;
  case SHAPE: describe_group(words, result); break;
  case CHECK: describe_component(words, result); break;
  case PLACE: add_part_and_place(words, result, locate_result(&writer->locator, result)); break;
  default: describe_message(words, result, 0, false);
  }
  return words->length > 0 ? text_span(words) : span_of("-");
}

static void measure_row(report_writer *writer, const shacl_result *result, size_t unused) {
  (void)unused;
  size_t *widths = writer->state;
  for (column column = 0; column < MESSAGE; ++column) {
    const size_t width = span_width(cell(writer, result, column));
    if (width > widths[column]) widths[column] = width < WIDEST_COLUMN ? width : WIDEST_COLUMN;
  }
}

static void add_row(report_writer *writer, const shacl_result *result, size_t unused) {
  (void)unused;
  const size_t *widths = writer->state;
  for (column column = 0; column < MESSAGE; ++column) {
    const span words = cell(writer, result, column);
    const size_t width = span_width(words);
    text_add_span(&writer->out, words);
    for (size_t gap = GUTTER + (width < widths[column] ? widths[column] - width : 0); gap > 0; --gap)
      text_add_char(&writer->out, ' ');
  }
  text_add_span(&writer->out, cell(writer, result, MESSAGE));
  text_add_char(&writer->out, '\n');
}

static shacl_status write_rows(report_writer *writer) {
  measure_row(writer, NULL, 0);
  TRY(write_each_result(writer, measure_row));
  add_row(writer, NULL, 0);
  TRY(write_each_result(writer, add_row));
  text_add_char(&writer->out, '\n');
  return SHACL_OK;
}

shacl_status write_table_report(report_writer *writer) {
  writer->flags &= ~(uint64_t)SHACL_WRITE_EXPLANATIONS; /* a line has no room for them */
  TRY(write_fixed_results(writer));
  size_t widths[COLUMN_COUNT] = {0};
  writer->state = widths;
  const shacl_status status = count_shown(writer) > 0 ? write_rows(writer) : SHACL_OK;
  writer->state = NULL;
  describe_outcome(&writer->out, writer->whole);
  describe_comparison(&writer->out, writer->comparison);
  describe_unchecked(&writer->out, writer->whole);
  text_add_char(&writer->out, '\n');
  return status;
}
