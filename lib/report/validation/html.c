/* The report as one page. The results go in as JSON, of which page/report.js shows a screenful at a time.
 * All text from the results is in the array "words", which results refer to by number. The script puts it
 * only in text nodes, and the page's policy lets no other script run and nothing be fetched. */
#include "explain/words.h"
#include "rdf/spell.h"
#include "report/json.h"
#include "report/proof/proof.h"
#include "report/validation/describe.h"
#include "report/validation/page_words.h"
#include "report/validation/write.h"

#include <nettle/base64.h>
#include <nettle/sha2.h>

#include "report/page_files.h"

static void add_number(text *out, uint32_t number) {
  json_add_number(out, number);
  text_add_char(out, ',');
}

/* Adds the writer's current words, by their number. */
static void add_words(report_writer *writer) {
  add_number(&writer->out, page_words_number(writer->state, text_span(&writer->words)));
}

static void add_string(report_writer *writer, const char *string) {
  text_add_printable(fresh_words(writer), span_of(string ? string : ""), false);
  add_words(writer);
}

static void add_node(report_writer *writer, term node) {
  text *words = fresh_words(writer);
  if (node) describe_node(words, writer->report, node);
  add_words(writer);
}

static void add_place(report_writer *writer, place where) {
  add_string(writer, where.file);
  add_number(&writer->out, where.line);
}

/* Every item is followed by a comma, which this takes back from the last. */
static void close_array(text *out) {
  if (out->length > 0 && out->bytes[out->length - 1] == ',') text_truncate(out, out->length - 1);
  text_add(out, "],");
}

static void add_notes(report_writer *writer, const shacl_result *result) {
  text_add_char(&writer->out, '[');
  for (uint32_t i = 0; i < result->extras->annotation_count; ++i) {
    describe_term(fresh_words(writer), writer->report, result->extras->annotations[i].property);
    text_add_char(&writer->words, ' ');
    describe_node(&writer->words, writer->report, result->extras->annotations[i].value);
    add_words(writer);
  }
  close_array(&writer->out);
}

static void add_messages(report_writer *writer, const shacl_result *result) {
  text *words = fresh_words(writer);
  for (uint32_t i = 0; i < result->extras->message_count; ++i) {
    if (i > 0) text_add_char(words, '\n');
    describe_message(words, result, i, true);
  }
  add_words(writer);
}

static void add_what_failed(report_writer *writer, const shacl_result *result) {
  text words = {.heap = writer->task->heap};
  if (result_hides_default_message(result)) result_add_default_message(&words, result);
  add_string(writer, text_string(&words));
  writer->out.failed |= words.failed;
  text_free(&words);
}

static void describe_part_and_group(text *out, const shacl_result *result) {
  describe_part(out, result, ": ");
  describe_group(out, result);
}

/* Leaves the array open. The order of its items is that of readResult in the script. */
static void open_result(report_writer *writer, const shacl_result *result) {
  static void (*const parts[])(text *, const shacl_result *) = {describe_severity, describe_part_and_group,
                                                                describe_component, describe_path};
  text_add_char(&writer->out, '[');
  for (size_t i = 0; i < COUNT_OF(parts); ++i) {
    parts[i](fresh_words(writer), result);
    add_number(&writer->out, page_words_key_number(writer->state, text_span(&writer->words)));
  }
  add_node(writer, result->focus);
  add_node(writer, shows_value(result) ? result->value : NO_TERM);
  add_messages(writer, result);
  add_what_failed(writer, result);
  add_place(writer, locate_result(&writer->locator, result));
  add_place(writer, result->source->shape_place);
  add_notes(writer, result);
  text_add_char(&writer->out, '[');
  for (uint32_t i = 0; i < result->extras->detail_count; ++i) {
    open_result(writer, &result->extras->details[i]);
    close_array(&writer->out);
  }
  close_array(&writer->out);
}

static void add_proof_term(report_writer *writer, term id) {
  const shacl_explanation *proof = writer->proof;
  if (writer->flags & SHACL_WRITE_HELPERS) {
    spell_term(fresh_words(writer), &proof->store->terms, &writer->report->prefixes, id);
  } else {
    explanation_add_name(fresh_words(writer), proof, id, true);
  }
  add_words(writer);
}

/* The order of the items is that of readStep in the script. */
static void add_step(report_writer *writer, const shacl_step *step) {
  const step_list premises = shown_premises(step, writer->flags);
  text_format(&writer->out, "[%d,%d,", (int)step->kind, step->is_helper);
  add_place(writer, step->place);
  add_string(writer, step->rule);
  text_add_char(&writer->out, '[');
  for (uint32_t i = 0; i < premises.count; ++i)
    add_number(&writer->out,
               shown_number(writer->proof, listed_step(writer->proof, premises, i), writer->flags));
  close_array(&writer->out);
  const term parts[] = {step->fact.subject, step->fact.predicate, step->fact.object};
  for (size_t i = 0; step->fact.predicate && i < COUNT_OF(parts); ++i) add_proof_term(writer, parts[i]);
  if (step->kind == SHACL_STEP_RESULT) add_proof_term(writer, writer->proof->focus);
  if (step->kind == SHACL_STEP_ABSENT) add_string(writer, shown_text(step, writer->flags));
  close_array(&writer->out);
}

static void add_chain(report_writer *writer, const shacl_explanation *proof) {
  text_add_char(&writer->out, '[');
  for (size_t i = 0; i < proof->chain.count; ++i) {
    text_add_char(&writer->out, '[');
    add_string(writer, proof->chain.items[i].text);
    proof_add_lines(fresh_words(writer), proof, &proof->chain.items[i]);
    add_words(writer);
    close_array(&writer->out);
  }
  close_array(&writer->out);
}

/* The order of the items, and the numbers of the sorts, are those of readOperand in the script. */
static void add_operand(report_writer *writer, operand_kind kind, term value) {
  enum { NAMED_NODE, UNNAMED_NODE, LITERAL, MAYBE_YEAR };
  const dictionary *terms = &writer->proof->store->terms;
  if (term_kind_of(terms, value) == TERM_LITERAL) {
    const term type = term_tag(terms, value);
    text_format(&writer->out, "[%d,%d,", (int)kind,
                type == XSD_G_YEAR || type == XSD_STRING ? MAYBE_YEAR : LITERAL);
    add_string(writer, term_text(terms, value).bytes);
    text words = {.heap = writer->task->heap};
    add_literal_in_words(&words, terms, value);
    add_string(writer, text_string(&words));
    writer->out.failed |= words.failed;
    text_free(&words);
  } else {
    text_format(&writer->out, "[%d,%d,", (int)kind,
                explanation_name(writer->proof, value) ? UNNAMED_NODE : NAMED_NODE);
    explanation_add_name(fresh_words(writer), writer->proof, value, false);
    add_words(writer);
  }
  close_array(&writer->out);
}

static void add_timeline(report_writer *writer, const shacl_explanation *proof) {
  text_add_char(&writer->out, '[');
  for (size_t i = 0; i < proof->timeline.count; ++i) {
    const timeline_fact *fact = &proof->timeline.items[i];
    text_format(&writer->out, "[%d,", (int)fact->declared->kind);
    for (size_t k = 0; k < COUNT_OF(fact->values); ++k)
      add_operand(writer, fact->declared->operands[k], fact->values[k]);
    close_array(&writer->out);
  }
  close_array(&writer->out);
}

static void add_proof(report_writer *writer, const shacl_explanation *proof) {
  text_add(&writer->out, "[[");
  for (size_t i = 0; i < proof->steps.count; ++i) {
    if (is_step_shown(&proof->steps.items[i], writer->flags)) add_step(writer, &proof->steps.items[i]);
  }
  close_array(&writer->out);
  text_add_char(&writer->out, '[');
  for (size_t i = 0; i < proof->asserted.count; ++i)
    add_number(&writer->out, shown_number(proof, proof->asserted.items[i], writer->flags));
  close_array(&writer->out);
  add_chain(writer, proof);
  add_timeline(writer, proof);
  close_array(&writer->out);
}

static void add_result(report_writer *writer, const shacl_result *result, size_t unused) {
  (void)unused;
  text_add(&writer->out, writer->previous ? ",\n" : "\n");
  open_result(writer, result);
  if (writer->proof) add_proof(writer, writer->proof);
  close_array(&writer->out);
  text_truncate(&writer->out, writer->out.length - 1);
}

static shacl_status write_data(report_writer *writer, page_words *words) {
  text_add(&writer->out, "<script type=\"application/json\" id=\"data\">{\"results\":[");
  TRY(write_each_result(writer, add_result));
  text_add(&writer->out, "],\n\"words\":[");
  TRY(sink_take(writer->task, writer->sink, &writer->out));
  TRY(page_words_write(words, writer->sink));
  text_add(&writer->out, "]}</script>\n");
  return SHACL_OK;
}

static void add_policy_hash(text *out, const char *source) {
  struct sha256_ctx hash;
  uint8_t digest[SHA256_DIGEST_SIZE];
  char encoded[BASE64_ENCODE_RAW_LENGTH(SHA256_DIGEST_SIZE)];
  sha256_init(&hash);
  sha256_update(&hash, strlen(source), (const uint8_t *)source);
  sha256_digest(&hash, sizeof digest, digest);
  base64_encode_raw(encoded, sizeof digest, digest);
  text_format(out, "'sha256-%.*s'", (int)sizeof encoded, encoded);
}

/* A shacl_warning_fn. */
static void add_list_item(void *out, const shacl_error *warning) {
  text_add(out, "<li>");
  for (const char *at = warning->text; *at; ++at) {
    if (*at == '<' || *at == '&') {
      text_add(out, *at == '<' ? "&lt;" : "&amp;");
    } else {
      text_add_char(out, *at);
    }
  }
  text_add(out, "</li>\n");
}

static void add_unchecked(text *out, const warning_list *unchecked) {
  if (unchecked->all.count == 0) return;
  text_add(out, "<section id=\"unchecked\"><h2>Incomplete: not everything was checked</h2><ul>\n");
  warning_list_visit_folded(unchecked, add_list_item, out);
  text_add(out, "</ul></section>\n");
}

/* The outcome is made of our words and numbers alone, so it needs no escaping. */
static void add_top(text *out, const shacl_report *report, const shacl_comparison *comparison) {
  text_add(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; script-src ");
  add_policy_hash(out, page_js);
  text_add(out, "; style-src ");
  add_policy_hash(out, page_css);
  text_add(out, "\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
  text_format(out, "<title>%s - SHACL validation report</title>\n<style>%s</style>\n</head>\n<body>\n",
              report->conforms ? "Conforms" : "Does not conform", page_css);
  text_format(out, "<header class=\"%s\"><p>SHACL validation report</p><h1>",
              report->conforms ? "pass" : "fail");
  describe_outcome(out, report);
  describe_comparison(out, comparison);
  text_add(out, "</h1>\n");
  add_unchecked(out, &report->unchecked);
  text_add(out, "</header>\n");
  text_add(out, page_html);
}

shacl_status write_html_report(report_writer *writer) {
  enum { TABLE_BYTES = 4 << 20 }; /* enough for tens of thousands of results */
  page_words words;
  page_words_init(&words, writer->task, TABLE_BYTES);
  writer->state = &words;
  add_top(&writer->out, writer->report, writer->comparison);
  const shacl_status status = write_data(writer, &words);
  text_format(&writer->out, "<script>%s</script>\n</body>\n</html>\n", page_js);
  writer->state = NULL;
  page_words_free(&words);
  return status;
}
