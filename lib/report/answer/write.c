#include "report/answer/write.h"

#include "rdf/spell.h"
#include "report/json.h"

static shacl_status as_json(answer_writer *writer) {
  const shacl_answer *answer = writer->answer;
  text *out = &writer->out;
  if (answer->kind == SHACL_ANSWER_BOOLEAN) {
    text_format(out, "{\"head\":{},\"boolean\":%s}\n", answer->boolean ? "true" : "false");
    return SHACL_OK;
  }
  text_add(out, "{\"head\":{\"vars\":[");
  for (size_t column = 0; column < answer->columns.count; ++column) {
    if (column > 0) text_add_char(out, ',');
    json_add_string(out, span_of(answer->columns.items[column]));
  }
  text_add(out, "]},\"results\":{\"bindings\":[");
  for (size_t row = 0; row < answer->row_count; ++row) {
    text_add(out, row > 0 ? ",\n{" : "\n{");
    const char *separator = "";
    for (size_t column = 0; column < answer->columns.count; ++column) {
      if (answer_cell(answer, row, column) == NO_TERM) continue;
      text_add(out, separator);
      separator = ",";
      json_add_string(out, span_of(answer->columns.items[column]));
      text_add_char(out, ':');
      json_add_term(out, writer->terms, answer_cell(answer, row, column));
    }
    text_add_char(out, '}');
    TRY(answer_flush(writer));
  }
  text_add(out, "\n]}}\n");
  return SHACL_OK;
}

/* CSV has no escapes, so the control characters that are not tabs or line ends are spelled as in Turtle. */
static void add_csv_text(text *out, span field) {
  size_t from = 0;
  for (size_t i = 0; i < field.length; ++i) {
    const char c = field.bytes[i];
    const bool starts_line_end = c == '\r' && i + 1 < field.length && field.bytes[i + 1] == '\n';
    if (c != '"' && c != '\t' && !starts_line_end) continue;
    text_add_printable(out, (span){field.bytes + from, i - from}, true);
    text_add_char(out, c);
    if (c == '"') text_add_char(out, c);
    from = i + 1;
  }
  text_add_printable(out, (span){field.bytes + from, field.length - from}, true);
}

/* The parts are plain text too, except that a literal is quoted as a field would be. */
static void spell_csv_part(text *out, const dictionary *terms, term part) {
  const term_kind kind = term_kind_of(terms, part);
  if (kind == TERM_TRIPLE) {
    const triple parts = term_triple(terms, part);
    const term each[] = {parts.subject, parts.predicate, parts.object};
    text_add(out, "<<( ");
    for (size_t i = 0; i < COUNT_OF(each); ++i) {
      spell_csv_part(out, terms, each[i]);
      text_add_char(out, ' ');
    }
    text_add(out, ")>>");
    return;
  }
  text_add(out, kind == TERM_LITERAL ? "\"" : kind == TERM_BLANK ? "_:" : "");
  add_csv_text(out, term_text(terms, part));
  if (kind == TERM_LITERAL) text_add_char(out, '"');
}

static void add_csv_cell(answer_writer *writer, term cell) {
  text spelled = {.heap = writer->out.heap};
  span field = cell == NO_TERM ? span_of("") : term_text(writer->terms, cell);
  if (term_kind_of(writer->terms, cell) == TERM_TRIPLE) {
    spell_csv_part(&spelled, writer->terms, cell);
    field = text_span(&spelled);
    writer->out.failed |= spelled.failed;
  }
  /* Readers skip an empty line, so a row of one empty field needs its quotes. */
  bool quoted = field.length == 0 && writer->answer->columns.count == 1;
  for (size_t i = 0; i < field.length; ++i) {
    quoted |= field.bytes[i] == '"' || field.bytes[i] == ',' || field.bytes[i] == '\n';
  }
  if (quoted) text_add_char(&writer->out, '"');
  if (term_kind_of(writer->terms, cell) == TERM_BLANK) text_add(&writer->out, "_:");
  add_csv_text(&writer->out, field);
  if (quoted) text_add_char(&writer->out, '"');
  text_free(&spelled);
}

static void add_tsv_cell(answer_writer *writer, term cell) {
  text *out = &writer->out;
  const term datatype = term_tag(writer->terms, cell);
  if (datatype == XSD_INTEGER || datatype == XSD_DECIMAL || datatype == XSD_BOOLEAN) {
    const size_t start = out->length;
    spell_term(out, writer->terms, &(prefix_vec){0}, cell);
    if (out->failed || out->bytes[start] != '"') return; /* it went bare, and so without a prefix */
    text_truncate(out, start);
  }
  spell_term(out, writer->terms, NULL, cell);
}

typedef struct {
  const char *sigil, *separator, *line_end;
  void (*add_cell)(answer_writer *writer, term cell);
} delimited_format;

static shacl_status as_delimited(answer_writer *writer, delimited_format format) {
  const shacl_answer *answer = writer->answer;
  text *out = &writer->out;
  if (answer->kind == SHACL_ANSWER_BOOLEAN) {
    text_format(out, "%s%s", answer->boolean ? "true" : "false", format.line_end);
    return SHACL_OK;
  }
  for (size_t column = 0; column < answer->columns.count; ++column) {
    text_format(out, "%s%s%s", column > 0 ? format.separator : "", format.sigil,
                answer->columns.items[column]);
  }
  text_add(out, format.line_end);
  for (size_t row = 0; row < answer->row_count; ++row) {
    for (size_t column = 0; column < answer->columns.count; ++column) {
      if (column > 0) text_add(out, format.separator);
      format.add_cell(writer, answer_cell(answer, row, column));
    }
    text_add(out, format.line_end);
    TRY(answer_flush(writer));
  }
  return SHACL_OK;
}

static shacl_status as_csv(answer_writer *writer) {
  return as_delimited(writer, (delimited_format){"", ",", "\r\n", add_csv_cell});
}

static shacl_status as_tsv(answer_writer *writer) {
  return as_delimited(writer, (delimited_format){"?", "\t", "\n", add_tsv_cell});
}

static const struct {
  const char *name;
  shacl_status (*write)(answer_writer *writer);
} formats[] = {
    {"text", answer_as_table}, {"json", as_json}, {"xml", answer_as_xml}, {"csv", as_csv}, {"tsv", as_tsv},
};

shacl_status answer_write(task *task, const shacl_answer *answer, shacl_sink *sink, const char *format,
                          uint64_t flags) {
  for (size_t i = 0; i < COUNT_OF(formats); ++i) {
    if (format && strcmp(format, formats[i].name) != 0) continue;
    answer_writer writer = {task, answer, &answer->store->terms, sink, flags, {.heap = task->heap}};
    shacl_status status = formats[i].write(&writer);
    if (status == SHACL_OK) status = answer_flush(&writer);
    text_free(&writer.out);
    return status;
  }
  return task_fail(task, SHACL_BAD_ARGUMENT,
                   "the answer to %s can be written as text, json, xml, csv or tsv, not as %s",
                   answer->kind == SHACL_ANSWER_BOOLEAN ? "ASK" : "SELECT", format);
}
