/* The report as SARIF 2.1.0, for annotations in code review. Section numbers are that standard's.
 * A SARIF rule is a pair of a named shape and a constraint component. The rules follow the results, so that
 * the results can stream. */
#include "report/json.h"
#include "report/proof/proof.h"
#include "report/validation/describe.h"
#include "report/validation/word_table.h"
#include "report/validation/write.h"

#include <inttypes.h>

typedef struct {
  word_table rule_ids;
  text rules; /* their JSON */
  text escaped;
  uint32_t related_count; /* of the current result */
} sarif;

static const char *level_of(term severity) {
  if (severity == SH_INFO || severity == SH_DEBUG || severity == SH_TRACE) return "note";
  return severity == SH_WARNING ? "warning" : "error";
}

/* Braces would be placeholders (3.11.5), and "[text](target)" would be a link (3.11.6). */
static void add_message(report_writer *writer, text *out, const char *key) {
  text *escaped = &((sarif *)writer->state)->escaped;
  const span words = text_span(&writer->words);
  const bool has_link = memmem(words.bytes, words.length, "](", 2) != NULL;
  const char *special = has_link ? "{}[]\\" : "{}";
  text_truncate(escaped, 0);
  for (const char *at = words.bytes; *at;) {
    const size_t plain = strcspn(at, special);
    text_add_span(escaped, (span){at, plain});
    at += plain;
    if (!*at) break;
    text_add_char(escaped, (char)(*at == '{' || *at == '}' ? *at : '\\'));
    text_add_char(escaped, *at++);
  }
  text_add(out, key);
  text_add(out, ":{\"text\":");
  json_add_string(out, text_span(escaped));
  text_add_char(out, '}');
}

/* Inputs that are no files go by names such as "<stdin>" and "builtin:time". */
static bool is_in_file(place where) {
  return where.file && where.file[0] != '<' && !span_starts_with(span_of(where.file), span_of("builtin:"));
}

static bool is_unreserved(char c) {
  return (ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z') || (c >= '0' && c <= '9') || strchr("-._~/", c);
}

static void add_physical_location(text *out, place where) {
  const char *path = where.file;
  while (path[0] == '.' && path[1] == '/') path += 1 + strspn(path + 1, "/");
  text_add(out, "\"physicalLocation\":{\"artifactLocation\":{\"uri\":\"");
  if (*path == '/') text_add(out, "file://");
  for (; *path; ++path) {
    if (is_unreserved(*path)) {
      text_add_char(out, *path);
    } else {
      text_format(out, "%%%02X", (unsigned)(uint8_t)*path);
    }
  }
  text_add(out, "\"}");
  if (where.line > 0) text_format(out, ",\"region\":{\"startLine\":%" PRIu32 "}", where.line);
  text_add(out, "},");
}

/* Its message is the writer's current words. Equal entries are forbidden, hence the ids. */
static void add_related(report_writer *writer, place where) {
  sarif *state = writer->state;
  text_add(&writer->out, state->related_count > 0 ? ",{" : "{");
  if (is_in_file(where)) add_physical_location(&writer->out, where);
  text_format(&writer->out, "\"id\":%" PRIu32, ++state->related_count);
  add_message(writer, &writer->out, ",\"message\"");
  text_add_char(&writer->out, '}');
}

static void word_result(report_writer *writer, const shacl_result *result) {
  text *words = &writer->words;
  describe_message(words, result, 0, true);
  text_add(words, "\nFocus node: ");
  describe_node(words, writer->report, result->focus);
  if (result->part_name) text_add(words, "\nInput: ");
  describe_part(words, result, "");
  if (result->source->path_node) text_add(words, "\nPath: ");
  describe_path(words, result);
  if (!shows_value(result)) return;
  text_add(words, "\nValue: ");
  describe_node(words, writer->report, result->value);
}

static void add_causes(report_writer *writer, const shacl_result *result) {
  for (uint32_t i = 0; i < result->extras->detail_count; ++i) {
    text_add(fresh_words(writer), "Cause: ");
    word_result(writer, &result->extras->details[i]);
    add_related(writer, locate_result(&writer->locator, &result->extras->details[i]));
    add_causes(writer, &result->extras->details[i]);
  }
}

/* Each sentence stands at the first of its statements. */
static void add_chain(report_writer *writer, const shacl_explanation *proof) {
  for (size_t i = 0; i < proof->chain.count; ++i) {
    const chain_link *link = &proof->chain.items[i];
    text_format(fresh_words(writer), "Because: %s", link->text);
    add_related(writer, link->asserted.count > 0
                            ? proof->steps.items[listed_step(proof, link->asserted, 0)].place
                            : NOWHERE);
  }
}

static void add_asserted(report_writer *writer, const shacl_explanation *proof) {
  for (size_t i = 0; i < proof->asserted.count; ++i) {
    const shacl_step *step = &proof->steps.items[proof->asserted.items[i]];
    text_format(fresh_words(writer), "Rests on: %s", shown_text(step, writer->flags));
    add_related(writer, step->place);
  }
}

static void add_rule(report_writer *writer, const shacl_result *result) {
  sarif *state = writer->state;
  text *words = fresh_words(writer);
  if (term_kind_of(writer->terms, result->source->named_shape) == TERM_IRI) {
    describe_term(words, writer->report, result->source->named_shape);
    text_add_char(words, '/');
  }
  describe_component(words, result);
  const size_t known = state->rule_ids.ends.count;
  text_format(&writer->out,
              "\"ruleIndex\":%" PRIu32 ",\"ruleId\":", word_table_number(&state->rule_ids, text_span(words)));
  json_add_string(&writer->out, text_span(words));
  if (state->rule_ids.ends.count == known) return;

  text_add(&state->rules, known > 0 ? ",\n{\"id\":" : "\n{\"id\":");
  json_add_string(&state->rules, text_span(words));
  describe_group(fresh_words(writer), result);
  text_add(words, ": ");
  describe_component(words, result);
  add_message(writer, &state->rules, ",\"shortDescription\"");
  text_format(&state->rules, ",\"defaultConfiguration\":{\"level\":\"%s\"}}",
              level_of(result->source->severity));
}

/* It leaves out lines, so that a result stays the same one when the file is edited elsewhere. */
static void add_fingerprint(report_writer *writer, const shacl_result *result) {
  const term parts[] = {result->source->named_shape, result->source->component, result->focus, result->value};
  text *words = fresh_words(writer);
  for (size_t i = 0; i < COUNT_OF(parts); ++i) {
    if (parts[i]) text_add_span(words, term_text(writer->terms, parts[i]));
    text_add_char(words, '\n');
  }
  describe_part(words, result, "\n");
  if (result->source->path_text) text_add(words, result->source->path_text);
  if (!result->extras->default_message) describe_message(words, result, 0, false);
  text_format(&writer->out, ",\"partialFingerprints\":{\"shaclResult/v1\":\"%016" PRIx64 "\"}",
              hash_span(text_span(words)));
}

/* Review tools drop a result that is in no file, so the shape's place stands in for an unknown one. */
static void add_location(report_writer *writer, const shacl_result *result) {
  place where = locate_result(&writer->locator, result);
  if (!is_in_file(where)) where = result->source->shape_place;
  text_add(&writer->out, ",\"locations\":[{");
  if (is_in_file(where)) add_physical_location(&writer->out, where);
  text_add(&writer->out, "\"logicalLocations\":[{\"fullyQualifiedName\":");
  json_add_string(&writer->out, term_text(writer->terms, result->focus));
  text_add(&writer->out, "}]}]");
}

static void add_result(report_writer *writer, const shacl_result *result, size_t index) {
  text *out = &writer->out;
  text_add(out, index > 0 ? ",\n{" : "\n{");
  add_rule(writer, result);
  text_add(out, ",\"level\":\"");
  text_add(out, level_of(result->source->severity));
  fresh_words(writer);
  word_result(writer, result);
  add_message(writer, out, "\",\"message\"");
  add_location(writer, result);
  add_fingerprint(writer, result);

  text_add(out, ",\"relatedLocations\":[");
  ((sarif *)writer->state)->related_count = 0;
  text_add(fresh_words(writer), "The shape");
  if (is_in_file(result->source->shape_place)) add_related(writer, result->source->shape_place);
  add_causes(writer, result);
  if (writer->proof) add_chain(writer, writer->proof);
  if (writer->proof) add_asserted(writer, writer->proof);
  text_add(out, "]}");
}

/* What went unchecked is about the run, and not a finding in the data (3.20.21). */
static void add_invocation(report_writer *writer) {
  const warning_list *unchecked = &writer->report->unchecked;
  text *out = &writer->out;
  bool succeeded = true;
  text_add(out, ",\"invocations\":[{\"toolExecutionNotifications\":[");
  for (size_t i = 0; i < unchecked->all.count; ++i) {
    const shacl_error *warning = unchecked->all.items[i];
    const bool failed = warning->about.unchecked == UNCHECKED_FAILED;
    succeeded &= !failed;
    text_format(out, "%s\n{\"descriptor\":{\"id\":\"%s\"},\"level\":\"%s\"", i > 0 ? "," : "",
                unchecked_words_of(warning->about.unchecked)->name, failed ? "error" : "warning");
    text_add(fresh_words(writer), warning->message);
    add_message(writer, out, ",\"message\"");
    if (is_in_file(warning->place)) {
      text_add(out, ",\"locations\":[{");
      add_physical_location(out, warning->place);
      text_add(out, "\"id\":0}]");
    }
    text_add_char(out, '}');
  }
  text_format(out, "],\"executionSuccessful\":%s}]", succeeded ? "true" : "false");
}

static shacl_status write_log(report_writer *writer, const sarif *state) {
  text *out = &writer->out;
  text_add(out, "{\"$schema\":\"https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/"
                "sarif-schema-2.1.0.json\",\"version\":\"2.1.0\",\"runs\":[{\"results\":[");
  TRY(write_each_result(writer, add_result));
  text_add(out,
           "\n],\"tool\":{\"driver\":{\"name\":\"libshacl\",\"version\":\"" BUILD_VERSION "\",\"rules\":[");
  text_add_span(out, text_span(&state->rules));
  text_add(out, "\n]}}");
  add_invocation(writer);
  const shacl_report *report = writer->report;
  text_format(out, ",\"properties\":{\"conforms\":%s,\"truncated\":%s,\"complete\":%s}}]}\n",
              report->conforms ? "true" : "false", report->truncated ? "true" : "false",
              report->unchecked.all.count == 0 ? "true" : "false");
  return state->rule_ids.bytes.failed || state->rules.failed ? SHACL_NO_MEMORY : text_status(&state->escaped);
}

shacl_status write_sarif_report(report_writer *writer) {
  const text empty = {.heap = writer->task->heap};
  sarif state = {.rule_ids = {.bytes = empty}, .rules = empty, .escaped = empty};
  writer->state = &state;
  const shacl_status status = write_log(writer, &state);
  writer->state = NULL;
  word_table_free(&state.rule_ids);
  text_free(&state.rules);
  text_free(&state.escaped);
  return status;
}
