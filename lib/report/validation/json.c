/* The report as JSON, a top-level result to a line. Its form is a promise, described in
 * docs/reference/reports.md: keys may be added, and none is ever dropped, renamed or given another meaning.
 */
#include "report/json.h"
#include "report/proof/proof.h"
#include "report/validation/write.h"

static void add_term(report_writer *writer, const char *before, term id) {
  text_add(&writer->out, before);
  json_add_term(&writer->out, writer->terms, id);
}

static void add_iri(report_writer *writer, const char *before, term id) {
  text_add(&writer->out, before);
  json_add_string(&writer->out, term_text(writer->terms, id));
}

static void add_messages(report_writer *writer, const shacl_result *result) {
  const result_extras *extras = result->extras;
  if (!extras->messages) json_add_string_term(&writer->out, result_message_text(&writer->words, result, 0));
  for (uint32_t i = 0; extras->messages && i < extras->message_count; ++i)
    add_term(writer, i > 0 ? "," : "", extras->messages[i]);
}

/* Leaves the object open. */
static void add_result(report_writer *writer, const shacl_result *result) {
  text *out = &writer->out;
  add_term(writer, "{\"focusNode\":", result->focus);
  text_add(out, ",\"path\":");
  json_add_optional_string(out, result->source->path_text);
  add_term(writer, ",\"value\":", result->value);
  add_iri(writer, ",\"severity\":", result->source->severity);
  add_iri(writer, ",\"component\":", result->source->component);
  add_term(writer, ",\"shape\":", result->source->shape);
  add_term(writer, ",\"namedShape\":", result->source->named_shape);
  add_term(writer, ",\"constraint\":", result->source->constraint);
  text_add(out, ",\"location\":");
  json_add_place(out, locate_result(&writer->locator, result));
  text_add(out, ",\"shapeLocation\":");
  json_add_place(out, result->source->shape_place);
  text_add(out, ",\"messages\":[");
  add_messages(writer, result);
  text_add(out, "],\"annotations\":[");
  for (uint32_t i = 0; i < result->extras->annotation_count; ++i) {
    add_iri(writer, i > 0 ? ",{\"property\":" : "{\"property\":", result->extras->annotations[i].property);
    add_term(writer, ",\"value\":", result->extras->annotations[i].value);
    text_add_char(out, '}');
  }
  text_add(out, "],\"details\":[");
  for (uint32_t i = 0; i < result->extras->detail_count; ++i) {
    if (i > 0) text_add_char(out, ',');
    add_result(writer, &result->extras->details[i]);
    text_add_char(out, '}');
  }
  text_add_char(out, ']');
}

static void add_line(report_writer *writer, const shacl_result *result, size_t index) {
  text_add(&writer->out, index > 0 ? ",\n" : "\n");
  add_result(writer, result);
  if (result->part_name) {
    text_add(&writer->out, ",\"part\":");
    json_add_optional_string(&writer->out, result->part_name);
  }
  if (writer->proof) {
    text_add(&writer->out, ",\"explanation\":");
    proof_add_json(&writer->out, writer->proof, writer->flags);
  }
  text_add_char(&writer->out, '}');
}

static void add_unchecked(text *out, const warning_list *unchecked) {
  text_format(out, ",\"complete\":%s,\"unchecked\":[", unchecked->all.count == 0 ? "true" : "false");
  for (size_t i = 0; i < unchecked->all.count; ++i) {
    const shacl_error *warning = unchecked->all.items[i];
    text_format(out, "%s\n{\"kind\":\"%s\",\"message\":", i > 0 ? "," : "",
                unchecked_words_of(warning->about.unchecked)->name);
    json_add_optional_string(out, warning->message);
    text_add(out, ",\"location\":");
    json_add_place(out, warning->place);
    text_add_char(out, '}');
  }
  text_add_char(out, ']');
}

static void add_parts(text *out, const shacl_report *report) {
  text_add(out, ",\"parts\":[");
  for (size_t i = 0; i < report->parts.count; ++i) {
    const report_part part = report->parts.items[i];
    text_add(out, i > 0 ? ",\n{\"name\":" : "\n{\"name\":");
    json_add_optional_string(out, part.name);
    text_format(out, ",\"conforms\":%s}", !part.report ? "null" : part.report->conforms ? "true" : "false");
  }
  text_add_char(out, ']');
}

shacl_status write_json_report(report_writer *writer) {
  text_format(&writer->out, "{\"version\":1,\"conforms\":%s,\"truncated\":%s,\"results\":[",
              writer->report->conforms ? "true" : "false", writer->report->truncated ? "true" : "false");
  TRY(write_each_result(writer, add_line));
  text_add(&writer->out, "\n]");
  add_unchecked(&writer->out, &writer->report->unchecked);
  if (writer->report->parts.count > 0) add_parts(&writer->out, writer->report);
  text_add(&writer->out, "}\n");
  return SHACL_OK;
}
