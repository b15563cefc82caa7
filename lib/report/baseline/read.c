/* Fills a baseline, a result at a time, so that the JSON of a whole report is never held. */
#include "io/json/parser.h"
#include "io/system_error.h"
#include "report/baseline/baseline.h"
#include "report/validation/write.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define HOW_TO_MAKE_ONE "a baseline is a report that shaclrun -f json has written"

typedef struct {
  task *task;
  shacl_baseline *baseline;
  const char *file;
  json_parser parser;
  arena trees;
  shacl_status status; /* of a report at hand */
} reader;

shacl_baseline *baseline_new(task *task) {
  shacl_baseline *baseline = calloc(1, sizeof *baseline);
  if (!baseline) return NULL;
  baseline->arena.heap = &baseline->heap;
  task_use_heap(task, &baseline->heap, 0);
  task->limits[SHACL_MAX_NESTING] = MAX_JSON_DEPTH; /* a report nests more deeply than its data */
  return baseline;
}

void baseline_free(shacl_baseline *baseline) {
  if (!baseline) return;
  report_release(baseline->report);
  VEC_FREE(&baseline->keys);
  row_set_free(&baseline->parts);
  arena_free(&baseline->arena);
  free(baseline);
}

static shacl_status read_result(reader *reader) {
  const arena_mark mark = arena_save(&reader->trees);
  json_node result = {0};
  TRY(json_parse_value(&reader->parser, &result));
  TRY(baseline_add_result(reader->task, reader->baseline, reader->file, &result));
  arena_rewind(&reader->trees, mark);
  return SHACL_OK;
}

static shacl_status read_results(reader *reader, json_node *results) {
  bool has_more = false;
  TRY(json_parse_opening(&reader->parser, results, &has_more));
  while (has_more) {
    TRY(read_result(reader));
    TRY(json_parse_separator(&reader->parser, results, &has_more));
  }
  return SHACL_OK;
}

static shacl_status fail_foreign(const reader *reader, json_position at, const char *flaw) {
  return task_fail_at(reader->task, SHACL_BAD_RDF, json_place(reader->file, at), "%s; " HOW_TO_MAKE_ONE,
                      flaw);
}

/* Checked as soon as it is read, since the results of another version may not be understood. */
static shacl_status check_version(const reader *reader, const json_node *version) {
  if (version->kind != JSON_NUMBER)
    return fail_foreign(reader, version->at, "this is not a JSON report of libshacl, whose \"version\" is 1");
  if (span_equals(version->text, span_of("1"))) return SHACL_OK;
  return task_fail_at(reader->task, SHACL_UNSUPPORTED, json_place(reader->file, version->at),
                      "this report has version %.20s of the JSON form, and only version 1 is read",
                      version->text.bytes);
}

/* The tree gets all members, but none of the results. */
static shacl_status read_members(reader *reader, json_node *report) {
  json_parser *parser = &reader->parser;
  bool has_more = false;
  TRY(json_parse_opening(parser, report, &has_more));
  for (json_node **link = &report->first; has_more; link = &(*link)->next) {
    json_node *member = NULL;
    int next = 0;
    TRY(json_parse_key(parser, &member));
    TRY(json_peek(&parser->lexer, &next));
    const bool is_results = span_equals(member->key, span_of("results"));
    if (is_results && json_member(report, "results"))
      return fail_foreign(reader, member->key_at, "\"results\" comes twice");
    *link = member;
    TRY(is_results && next == '[' ? read_results(reader, member) : json_parse_value(parser, member));
    if (span_equals(member->key, span_of("version"))) TRY(check_version(reader, member));
    TRY(json_parse_separator(parser, report, &has_more));
  }
  return json_parse_end(parser);
}

static shacl_status add_part(reader *reader, span name) {
  return hash_set_add(&reader->baseline->heap, &reader->baseline->parts, hash_of_part(name), NULL);
}

static shacl_status read_parts(reader *reader, const json_node *parts) {
  for (const json_node *part = parts ? parts->first : NULL; part; part = part->next) {
    const json_node *name = json_member(part, "name");
    if (!name || name->kind != JSON_STRING) return fail_foreign(reader, part->at, "this part has no name");
    TRY(add_part(reader, name->text));
  }
  return SHACL_OK;
}

static shacl_status read_json(reader *reader) {
  json_lexer *lexer = &reader->parser.lexer;
  int first = 0;
  TRY(json_peek(lexer, &first));
  if (first != '{')
    return fail_foreign(reader, json_here(lexer),
                        first == JSON_END ? "the file is empty" : "this is not a JSON object");
  json_node report = {0};
  TRY(read_members(reader, &report));
  const json_node *results = json_member(&report, "results");
  const json_node *truncated = json_member(&report, "truncated");
  if (!json_member(&report, "version") || !results || results->kind != JSON_ARRAY)
    return fail_foreign(reader, report.at,
                        "this object lacks the \"version\" or the \"results\" of a report");
  if (truncated && json_is_true(truncated)) {
    TRY(task_warn(reader->task, json_place(reader->file, truncated->key_at),
                  "the baseline was cut short by --max-results, so the results that it lacks count as new"));
  }
  return read_parts(reader, json_member(&report, "parts"));
}

static shacl_status read_source(reader *reader, byte_source *source) {
  TRY(byte_source_open(source));
  if (source->packing == PACKED_ZIP) return fail_foreign(reader, (json_position){0}, "this is a zip archive");
  decoder decoder;
  text window = {.heap = reader->task->heap};
  reader->parser =
      (json_parser){{reader->task, reader->file, &decoder, &window, .cursor.line = 1}, &reader->trees};
  shacl_status status = decoder_open(&decoder, source, NULL);
  if (status == SHACL_OK) status = decoder_read(&decoder, &window, TEXT_BLOCK_BYTES);
  if (status == SHACL_OK) status = read_json(reader);
  reader->parser = (json_parser){0};
  decoder_close(&decoder);
  text_free(&window);
  return status;
}

shacl_status baseline_read_file(task *task, shacl_baseline *baseline, const char *path) {
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (descriptor < 0) return fail_system(task, path, "read the baseline", errno);
  reader reader = {task, baseline, path, .trees.heap = task->heap};
  byte_source source = {task, path, descriptor};
  task->phase = "reading";
  const shacl_status status = read_source(&reader, &source);
  byte_source_close(&source);
  arena_free(&reader.trees);
  (void)close(descriptor);
  return status;
}

/* A result_writer_fn. */
static void read_back(report_writer *writer, const shacl_result *result, size_t index) {
  reader *reader = writer->state;
  add_result_as_json(writer, result, index);
  reader->parser = (json_parser){{reader->task, .window = &writer->out, .cursor.line = 1}, &reader->trees};
  reader->status = writer->out.failed ? SHACL_NO_MEMORY : read_result(reader);
  text_truncate(&writer->out, 0);
}

static shacl_status read_each_back(report_writer *writer) {
  reader *reader = writer->state;
  writer->task->phase = "comparing";
  for (size_t i = 0; reader->status == SHACL_OK && i < writer->whole->results.count; ++i)
    TRY(write_result(writer, i, read_back));
  return reader->status;
}

shacl_status baseline_read_report(task *task, shacl_baseline *baseline, const shacl_report *report) {
  reader reader = {task, baseline, .trees.heap = task->heap};
  baseline->report = report_retain(report);
  for (size_t i = 0; i < report->parts.count; ++i)
    TRY(add_part(&reader, span_of(report->parts.items[i].name)));
  const shacl_status status = report_write_with(
      (report_writer){task, report, .omits_places = true, .state = &reader}, read_each_back);
  arena_free(&reader.trees);
  return status;
}
