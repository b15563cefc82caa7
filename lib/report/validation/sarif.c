/* The report as SARIF 2.1.0, for annotations in code review. Section numbers are that standard's.
 * A SARIF rule is a pair of a named shape and a constraint component. The rules follow the results, so that
 * the results can stream.
 * GitHub refuses a whole file that is past one of its limits, so all of them are kept, and what that leaves
 * out is said where it would have stood. */
#include "rdf/characters.h"
#include "report/json.h"
#include "report/proof/proof.h"
#include "report/validation/describe.h"
#include "report/validation/sarif_limits.h"
#include "report/validation/sarif_places.h"
#include "report/validation/word_table.h"
#include "report/validation/write.h"

#include <inttypes.h>

typedef struct {
  word_table rule_ids;
  text rules; /* their JSON */
  text escaped;
  result_quota quota;
  size_gauge gauge;
  size_t written, shortened; /* counts of results */
  /* Of the current result: */
  place where;
  bool is_brief;
  uint32_t related_count; /* with those that are left out */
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

/* The result's own location counts too, and one is kept for saying that others are left out. */
static uint32_t most_related(const sarif *state) {
  return state->is_brief ? 0 : MOST_LOCATIONS - 2;
}

/* Its message is the writer's current words. Equal entries are forbidden, hence the ids. */
static void add_related_entry(report_writer *writer, place where, uint32_t id) {
  text_add(&writer->out, id > 1 ? ",{" : "{");
  add_physical_location(&writer->out, is_in_file(where) ? where : ((sarif *)writer->state)->where);
  text_format(&writer->out, ",\"id\":%" PRIu32, id);
  add_message(writer, &writer->out, ",\"message\"");
  text_add_char(&writer->out, '}');
}

static void add_related(report_writer *writer, place where) {
  sarif *state = writer->state;
  if (++state->related_count <= most_related(state)) add_related_entry(writer, where, state->related_count);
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

/* One that is too long ends in its hash, so that it stays apart from others. */
static void word_rule_id(text *words, const shacl_result *result) {
  if (term_kind_of(&result->report->store->terms, result->source->named_shape) == TERM_IRI) {
    describe_term(words, result->report, result->source->named_shape);
    text_add_char(words, '/');
  }
  describe_component(words, result);
  if (words->length <= LONGEST_RULE_ID) return;
  const uint64_t hash = hash_span(text_span(words));
  text_shorten(words, LONGEST_RULE_ID - strlen("...0123456789abcdef"));
  text_format(words, "%016" PRIx64, hash);
}

static void add_description(report_writer *writer, const char *key) {
  text_shorten(&writer->words, LONGEST_DESCRIPTION);
  add_message(writer, &((sarif *)writer->state)->rules, key);
}

static void describe_rule(report_writer *writer, const shacl_result *result) {
  text *words = fresh_words(writer);
  describe_group(words, result);
  text_add(words, ": ");
  describe_component(words, result);
  add_description(writer, ",\"shortDescription\"");
  text_add(words, " is not met.");
  add_description(writer, ",\"fullDescription\"");
  text_add(fresh_words(writer), "Change the data so that it meets the constraint, or change the shape.");
  add_description(writer, ",\"help\"");
}

static void add_rule(report_writer *writer, const shacl_result *result) {
  sarif *state = writer->state;
  text *words = fresh_words(writer);
  word_rule_id(words, result);
  const size_t known = state->rule_ids.ends.count;
  text_format(&writer->out,
              "\"ruleIndex\":%" PRIu32 ",\"ruleId\":", word_table_number(&state->rule_ids, text_span(words)));
  json_add_string(&writer->out, text_span(words));
  if (state->rule_ids.ends.count == known) return;

  text_add(&state->rules, known > 0 ? ",\n{\"id\":" : "\n{\"id\":");
  json_add_string(&state->rules, text_span(words));
  describe_rule(writer, result);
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

static void add_location(report_writer *writer, const shacl_result *result) {
  const sarif *state = writer->state;
  text_add(&writer->out, ",\"locations\":[{");
  add_physical_location(&writer->out, state->where);
  if (!state->is_brief) {
    text_add(&writer->out, ",\"logicalLocations\":[{\"fullyQualifiedName\":");
    json_add_string(&writer->out, term_text(writer->terms, result->focus));
    text_add(&writer->out, "}]");
  }
  text_add(&writer->out, "}]");
}

static void add_all_related(report_writer *writer, const shacl_result *result) {
  sarif *state = writer->state;
  text_add(&writer->out, ",\"relatedLocations\":[");
  state->related_count = 0;
  text_add(fresh_words(writer), "The shape");
  if (is_in_file(result->source->shape_place)) add_related(writer, result->source->shape_place);
  add_causes(writer, result);
  if (writer->proof) add_chain(writer, writer->proof);
  if (writer->proof) add_asserted(writer, writer->proof);
  const uint32_t most = most_related(state);
  if (state->related_count > most) {
    text_format(fresh_words(writer), "Related locations left out: %" PRIu32, state->related_count - most);
    add_related_entry(writer, NOWHERE, most + 1);
  }
  text_add_char(&writer->out, ']');
}

static void add_body(report_writer *writer, const shacl_result *result, bool is_brief) {
  ((sarif *)writer->state)->is_brief = is_brief;
  fresh_words(writer);
  word_result(writer, result);
  if (is_brief) text_shorten(&writer->words, LONGEST_BRIEF_MESSAGE);
  add_message(writer, &writer->out, ",\"message\"");
  add_location(writer, result);
  add_fingerprint(writer, result);
  add_all_related(writer, result);
}

static void add_result(report_writer *writer, const shacl_result *result, size_t index) {
  sarif *state = writer->state;
  text *out = &writer->out;
  const size_t start = out->length;
  text_add(out, state->written++ > 0 ? ",\n{" : "\n{");
  add_rule(writer, result);
  text_format(out, ",\"level\":\"%s\"", level_of(result->source->severity));
  if (writer->comparison)
    text_format(out, ",\"baselineState\":\"%s\"",
                result_is_known(writer->comparison, index) ? "unchanged" : "new");
  state->where = place_for_review(&writer->locator, result);
  const size_t body = out->length;
  add_body(writer, result, false);
  if (!size_gauge_admits(&state->gauge, out->length - start, state->quota.kept - state->written)) {
    text_truncate(out, body);
    add_body(writer, result, true);
    ++state->shortened;
  }
  text_add_char(out, '}');
  size_gauge_add(&state->gauge, (span){text_string(out) + start, out->length - start});
}

/* Its message is the writer's current words. */
static void add_notification(report_writer *writer, const char *id, const char *level, place where) {
  text *out = &writer->out;
  if (!out->failed && out->bytes[out->length - 1] != '[') text_add_char(out, ',');
  text_format(out, "\n{\"descriptor\":{\"id\":\"%s\"},\"level\":\"%s\"", id, level);
  add_message(writer, out, ",\"message\"");
  if (is_in_file(where)) {
    text_add(out, ",\"locations\":[{");
    add_physical_location(out, where);
    text_add(out, ",\"id\":0}]");
  }
  text_add_char(out, '}');
}

static shacl_status tell_of_limit(report_writer *writer, const char *id, size_t count, const char *fate) {
  if (count == 0) return SHACL_OK;
  text *words = fresh_words(writer);
  text_add(words, "the SARIF report ");
  text_add(words, fate);
  text_add_count(words, count);
  text_add(words, " of ");
  text_add_count(words, writer->whole->results.count);
  text_add(words, " results, to stay within GitHub's limits; the other formats have them in full");
  add_notification(writer, id, "warning", NOWHERE);
  return task_warn(writer->task, NOWHERE, "%s", text_string(words));
}

/* What went unchecked is about the run, and not a finding in the data (3.20.21). */
static shacl_status add_invocation(report_writer *writer, const sarif *state) {
  const warning_list *unchecked = &writer->whole->unchecked;
  bool succeeded = true;
  text_add(&writer->out, ",\"invocations\":[{\"toolExecutionNotifications\":[");
  for (size_t i = 0; i < unchecked->all.count; ++i) {
    const shacl_error *warning = unchecked->all.items[i];
    const bool failed = warning->about.unchecked == UNCHECKED_FAILED;
    succeeded &= !failed;
    text_add(fresh_words(writer), warning->message);
    add_notification(writer, unchecked_words_of(warning->about.unchecked)->name, failed ? "error" : "warning",
                     warning->place);
  }
  TRY(tell_of_limit(writer, "results-left-out", count_shown(writer) - state->written,
                    "leaves out the least severe "));
  TRY(tell_of_limit(writer, "results-shortened", state->shortened, "shortens "));
  text_format(&writer->out, "],\"executionSuccessful\":%s}]", succeeded ? "true" : "false");
  return SHACL_OK;
}

static shacl_status write_log(report_writer *writer, sarif *state) {
  const shacl_report *report = writer->whole;
  text *out = &writer->out;
  text_add(out, "{\"$schema\":\"https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/"
                "sarif-schema-2.1.0.json\",\"version\":\"2.1.0\",\"runs\":[{\"results\":[");
  for (size_t i = 0; i < report->results.count; ++i) {
    if (result_quota_takes(&state->quota, writer, i)) TRY(write_result(writer, i, add_result));
  }
  text_add(out,
           "\n],\"tool\":{\"driver\":{\"name\":\"libshacl\",\"version\":\"" BUILD_VERSION "\",\"rules\":[");
  text_add_span(out, text_span(&state->rules));
  text_add(out, "\n]}}");
  TRY(add_invocation(writer, state));
  const bool is_truncated = report->truncated || state->written < report->results.count;
  text_format(out, ",\"properties\":{\"conforms\":%s,\"truncated\":%s,\"complete\":%s",
              report->conforms ? "true" : "false", is_truncated ? "true" : "false",
              report->unchecked.all.count == 0 ? "true" : "false");
  add_comparison_as_json(out, writer->comparison);
  text_add(out, "}}]}\n");
  return state->rule_ids.bytes.failed || state->rules.failed ? SHACL_NO_MEMORY : text_status(&state->escaped);
}

shacl_status write_sarif_report(report_writer *writer) {
  const text empty = {.heap = writer->task->heap};
  sarif state = {.rule_ids = {.bytes = empty}, .rules = empty, .escaped = empty};
  writer->state = &state;
  state.quota = result_quota_of(writer);
  shacl_status status = size_gauge_start(&state.gauge, writer->task->heap);
  if (status == SHACL_OK) status = write_log(writer, &state);
  size_gauge_free(&state.gauge);
  writer->state = NULL;
  word_table_free(&state.rule_ids);
  text_free(&state.rules);
  text_free(&state.escaped);
  return status;
}
