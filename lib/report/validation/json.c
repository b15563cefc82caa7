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
  json_add_place(out, writer->omits_places ? NOWHERE : locate_result(&writer->locator, result));
  text_add(out, ",\"shapeLocation\":");
  json_add_place(out, writer->omits_places ? NOWHERE : result->source->shape_place);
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

/* printf would take longer than finding the hash. */
static void add_hash(text *out, const char *before, uint64_t hash) {
  char digits[2 * sizeof hash];
  for (size_t i = sizeof digits; i-- > 0; hash >>= 4) digits[i] = "0123456789abcdef"[hash & 0xF];
  text_add(out, before);
  text_add_span(out, (span){digits, sizeof digits});
}

static void add_fingerprints(report_writer *writer, const shacl_result *result) {
  blank_fingerprints found;
  writer->out.failed |= fingerprint_blank_nodes(&writer->fingerprints, result, &found) != SHACL_OK;
  if (!found.content) return;
  add_hash(&writer->out, ",\"fingerprints\":{\"content\":\"", found.content);
  if (found.owner) add_hash(&writer->out, "\",\"owner\":\"", found.owner);
  text_add(&writer->out, "\"}");
}

void add_result_as_json(report_writer *writer, const shacl_result *result, size_t index) {
  add_result(writer, result);
  if (!writer->omits_fingerprints) add_fingerprints(writer, result);
  if (writer->comparison) {
    text_format(&writer->out, ",\"baselineState\":\"%s\"",
                result_is_known(writer->comparison, index) ? "unchanged" : "new");
  }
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

static void add_line(report_writer *writer, const shacl_result *result, size_t index) {
  text_add(&writer->out, writer->previous ? ",\n" : "\n");
  add_result_as_json(writer, result, index);
}

void add_comparison_as_json(text *out, const shacl_comparison *comparison) {
  if (!comparison) return;
  text_format(out, ",\"baseline\":{\"passes\":%s,\"new\":%zu,\"known\":%zu,\"fixed\":%zu}",
              comparison->passes ? "true" : "false", comparison->new_count,
              comparison->report->results.count - comparison->new_count, comparison->fixed.count);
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
              writer->report->conforms ? "true" : "false", lacks_results(writer) ? "true" : "false");
  TRY(write_each_result(writer, add_line));
  text_add(&writer->out, "\n]");
  add_unchecked(&writer->out, &writer->report->unchecked);
  if (writer->report->parts.count > 0) add_parts(&writer->out, writer->report);
  add_comparison_as_json(&writer->out, writer->comparison);
  text_add(&writer->out, "}\n");
  return SHACL_OK;
}
