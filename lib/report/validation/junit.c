/* The report as JUnit XML, which CI systems show as tests. Each input is a suite.
 * Invariant: there is a failure or an error exactly if the report does not conform or, where it is
 * compared with a baseline, if the comparison fails.
 * The counts stand in the opening tags, so they are worked out first, and the cases can stream. */
#include "rdf/characters.h"
#include "report/validation/describe.h"
#include "report/validation/write.h"

#include <inttypes.h>

/* XML parsers refuse very long texts, and CI systems show attributes on one line. */
enum { LONGEST_ATTRIBUTE = 1000, LONGEST_CONTENT = 1000000 };

typedef struct {
  text printable;
  id_map name_counts; /* by the hash of a case's class and name */
} junit;

typedef struct {
  size_t tests, failures, errors, skipped;
} tally;

/* Once it is printable, text holds only two characters that XML forbids: U+FFFE and U+FFFF. */
static void add_escaped(report_writer *writer, bool is_content) {
  static const char *const entities[] = {['"'] = "&quot;", ['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;"};
  text *printable = &((junit *)writer->state)->printable;
  text_shorten(&writer->words, is_content ? LONGEST_CONTENT : LONGEST_ATTRIBUTE);
  text_truncate(printable, 0);
  text_add_printable(printable, text_span(&writer->words), is_content);
  for (const char *at = text_string(printable); *at;) {
    const size_t plain = strcspn(at, "\"&<>\xEF");
    text_add_span(&writer->out, (span){at, plain});
    at += plain;
    if (*at != '\xEF') {
      if (*at) text_add(&writer->out, entities[(uint8_t)*at++]);
    } else if (at[1] == '\xBF' && (at[2] == '\xBE' || at[2] == '\xBF')) {
      text_add(&writer->out, at[2] == '\xBE' ? "\\uFFFE" : "\\uFFFF");
      at += 3;
    } else {
      text_add_char(&writer->out, *at++);
    }
  }
}

/* Its value is the writer's current words, here and in the next function. */
static void add_attribute(report_writer *writer, const char *name) {
  text_format(&writer->out, " %s=\"", name);
  add_escaped(writer, false);
  text_add_char(&writer->out, '"');
}

static void close_with_content(report_writer *writer, const char *element) {
  text_add_char(&writer->out, '>');
  add_escaped(writer, true);
  text_format(&writer->out, "</%s></testcase>\n", element);
}

static text *start_class(report_writer *writer, const char *part) {
  text *words = fresh_words(writer);
  if (part) text_format(words, "%s: ", part);
  return words;
}

/* Takes the class from the writer's words, and returns its hash. */
static uint64_t open_case(report_writer *writer) {
  text_add(&writer->out, "    <testcase");
  add_attribute(writer, "classname");
  return hash_span(text_span(&writer->words));
}

/* CI systems keep only the first of the cases that share a class and a name, so later ones are numbered. */
static void name_case(report_writer *writer, uint64_t class_hash, place where) {
  id_map *counts = &((junit *)writer->state)->name_counts;
  text_shorten(&writer->words, LONGEST_ATTRIBUTE - strlen("... (4294967295)"));
  const uint32_t key = hash_u64(hash_span(text_span(&writer->words)) + 3 * class_hash) | 1U;
  const uint32_t earlier = id_map_get(counts, key);
  const uint32_t number = earlier == NOT_FOUND ? 1 : earlier + 1;
  if (id_map_put(writer->task->heap, counts, key, number) != SHACL_OK) writer->out.failed = true;
  if (number > 1) text_format(&writer->words, " (%" PRIu32 ")", number);
  add_attribute(writer, "name");
  if (where.file) {
    text_add(fresh_words(writer), where.file);
    add_attribute(writer, "file");
    if (where.line > 0) text_format(&writer->out, " line=\"%" PRIu32 "\"", where.line);
  }
  text_add(&writer->out, " time=\"0\">");
}

/* Results are sorted by shape and node, so a name made of two IRIs never comes back once it is left. */
static void forget_past_names(report_writer *writer, const shacl_result *result) {
  const shacl_result *last = writer->previous;
  if (!last || last->report != result->report) return;
  if (term_kind_of(writer->terms, last->focus) == TERM_IRI &&
      term_kind_of(writer->terms, last->source->named_shape) == TERM_IRI &&
      term_text(writer->terms, last->focus).length < LONGEST_ATTRIBUTE / 2 &&
      (last->focus != result->focus || last->source->named_shape != result->source->named_shape))
    id_map_free(&((junit *)writer->state)->name_counts);
}

static void word_as_text(report_writer *writer, const shacl_result *result) {
  const size_t start = writer->out.length;
  add_result_as_text(writer, result, 0);
  text_add_span(fresh_words(writer), (span){text_string(&writer->out) + start, writer->out.length - start});
  text_truncate(&writer->out, start);
}

/* A result that is allowed is a case that passes, and has something to say. */
static void add_result(report_writer *writer, const shacl_result *result, size_t index) {
  forget_past_names(writer, result);
  text *words = start_class(writer, result->part_name);
  describe_group(words, result);
  const uint64_t class_hash = open_case(writer);
  describe_name(fresh_words(writer), writer->report, result->focus);
  if (result->source->path_node) text_add_char(words, ' ');
  describe_path(words, result);
  text_add_char(words, ' ');
  describe_component(words, result);
  name_case(writer, class_hash, locate_result(&writer->locator, result));
  const bool is_excused = result_fails(result) && result_is_known(writer->comparison, index);
  const char *element = is_excused ? "skipped" : result_fails(result) ? "failure" : "system-out";
  text_format(&writer->out, "<%s", element);
  if (is_excused) {
    text_add(&writer->out, " message=\"The baseline has this result.\"");
  } else if (result_fails(result)) {
    describe_severity(fresh_words(writer), result);
    add_attribute(writer, "type");
    describe_message(fresh_words(writer), result, 0, false);
    add_attribute(writer, "message");
  }
  word_as_text(writer, result);
  close_with_content(writer, element);
}

static void add_passed(report_writer *writer, report_part part, const shape *shape) {
  shapes_spell_node(start_class(writer, part.name), part.report->shapes, shape->node);
  const uint64_t class_hash = open_case(writer);
  text_add(fresh_words(writer), "conforms");
  name_case(writer, class_hash, NOWHERE);
  text_add(&writer->out, "</testcase>\n");
}

/* A case about the run: an error, or something that was skipped. */
typedef struct {
  const char *element, *kind, *subject, *message;
  place where;
} remark;

static void add_remark(report_writer *writer, report_part part, remark remark) {
  text_add(start_class(writer, part.name), "unchecked");
  const uint64_t class_hash = open_case(writer);
  text_add(fresh_words(writer), remark.kind);
  if (remark.subject) text_format(&writer->words, " %s", remark.subject);
  name_case(writer, class_hash, remark.where);
  text_format(&writer->out, "<%s", remark.element);
  text_add(fresh_words(writer), remark.message);
  add_attribute(writer, "message");
  text_add(fresh_words(writer), remark.message);
  close_with_content(writer, remark.element);
}

static shacl_status pass_on(report_writer *writer) {
  TRY(task_tick(writer->task));
  return sink_take(writer->task, writer->sink, &writer->out);
}

/* The part's results are those of the whole from `first` on, here and below. */
static bool is_cut_short(const report_writer *writer, const shacl_report *report, size_t first) {
  for (size_t i = 0; i < report->results.count; ++i) {
    if (!shows_result(writer, first + i)) return true;
  }
  return report->truncated;
}

static shacl_status write_cases(report_writer *writer, report_part part, size_t first) {
  const shacl_report *report = part.report;
  if (!report) {
    add_remark(writer, part, (remark){"error", "failed", .message = part.failure});
    return SHACL_OK;
  }
  for (size_t i = 0; i < report->results.count; ++i) TRY(write_result(writer, first + i, add_result));
  for (size_t i = 0; i < report->passed.count; ++i) {
    add_passed(writer, part, report->passed.items[i]);
    TRY(pass_on(writer));
  }
  for (size_t i = 0; i < report->unchecked.all.count; ++i) {
    const shacl_error *warning = report->unchecked.all.items[i];
    add_remark(writer, part,
               (remark){"skipped", unchecked_words_of(warning->about.unchecked)->name, warning->about.subject,
                        warning->text, warning->place});
    TRY(pass_on(writer));
  }
  if (is_cut_short(writer, report, first))
    add_remark(writer, part, (remark){"skipped", "truncated", .message = "More results are not shown."});
  return SHACL_OK;
}

static void count_cases(const report_writer *writer, tally *tally, const shacl_report *report, size_t first) {
  if (!report) {
    ++tally->tests;
    ++tally->errors;
    return;
  }
  const size_t skipped = report->unchecked.all.count + is_cut_short(writer, report, first);
  tally->skipped += skipped;
  tally->tests += report->passed.count + skipped;
  for (size_t i = 0; i < report->results.count; ++i) {
    if (!shows_result(writer, first + i)) continue;
    ++tally->tests;
    if (result_fails(&report->results.items[i]))
      ++*(result_is_known(writer->comparison, first + i) ? &tally->skipped : &tally->failures);
  }
}

static void open_suite(report_writer *writer, const char *opening, const char *name, tally tally) {
  text_add(&writer->out, opening);
  text_add(fresh_words(writer), name ? name : "SHACL");
  add_attribute(writer, "name");
  text_format(&writer->out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\" time=\"0\">\n",
              tally.tests, tally.failures, tally.errors, tally.skipped);
}

static shacl_status write_suites(report_writer *writer, const report_part *parts, size_t count) {
  tally all = {0};
  for (size_t i = 0, first = 0; i < count; ++i) {
    count_cases(writer, &all, parts[i].report, first);
    if (parts[i].report) first += parts[i].report->results.count;
  }
  text_add(&writer->out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
  open_suite(writer, "<testsuites", NULL, all);
  for (size_t i = 0, first = 0; i < count; ++i) {
    tally own = {0};
    count_cases(writer, &own, parts[i].report, first);
    open_suite(writer, "  <testsuite", parts[i].name, own);
    id_map_free(&((junit *)writer->state)->name_counts);
    TRY(write_cases(writer, parts[i], first));
    text_add(&writer->out, "  </testsuite>\n");
    TRY(pass_on(writer));
    if (parts[i].report) first += parts[i].report->results.count;
  }
  text_add(&writer->out, "</testsuites>\n");
  return SHACL_OK;
}

shacl_status write_junit_report(report_writer *writer) {
  const shacl_report *whole = writer->whole;
  const report_part only = {.report = (shacl_report *)whole};
  junit state = {.printable = {.heap = writer->task->heap}};
  writer->flags &= ~(uint64_t)SHACL_WRITE_COLOUR;
  writer->state = &state;
  shacl_status status = whole->parts.count > 0 ? write_suites(writer, whole->parts.items, whole->parts.count)
                                               : write_suites(writer, &only, 1);
  if (status == SHACL_OK) status = text_status(&state.printable);
  writer->state = NULL;
  text_free(&state.printable);
  id_map_free(&state.name_counts);
  return status;
}
