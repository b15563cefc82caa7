#include "report/patch_answer.h"

#include "report/json.h"
#include "report/validation/write.h"

#include <inttypes.h>

static void add_item(report_writer *writer, const shacl_result *result, size_t index) {
  if (index > 0) text_add_char(&writer->out, ',');
  add_result_as_json(writer, result, index);
}

static shacl_status write_items(report_writer *writer) {
  return write_each_result(writer, add_item);
}

/* Fingerprints are for whole reports, which have all the triples around a node. */
static shacl_status write_results(task *task, shacl_sink *sink, const char *opening,
                                  const shacl_report *report) {
  sink_add_string(sink, opening);
  if (!report) return SHACL_OK;
  return report_write_with((report_writer){task, report, .omits_fingerprints = true, .sink = sink},
                           write_items);
}

static shacl_status write_triples(task *task, shacl_sink *sink, const char *opening, const store *store,
                                  text *out) {
  sink_add_string(sink, opening);
  if (!store) return SHACL_OK;
  triple_cursor cursor;
  TRY(graph_match(&store->triples, NO_TERM, NO_TERM, NO_TERM, &cursor));
  const char *separator = "";
  for (triple each; cursor_next(&cursor, &each); separator = ",") {
    text_add(out, separator);
    json_add_triple(out, &store->terms, each);
    TRY(task_tick(task));
    TRY(sink_take(task, sink, out));
  }
  return SHACL_OK;
}

static void add_error(text *out, const shacl_error *error) {
  text_add(out, "{\"message\":");
  json_add_optional_string(out, error->message);
  text_add(out, ",\"file\":");
  json_add_optional_string(out, error->place.file);
  text_format(out, error->place.line ? ",\"line\":%" PRIu32 : ",\"line\":null", error->place.line);
  text_format(out, error->place.column ? ",\"column\":%" PRIu32 "}" : ",\"column\":null}",
              error->place.column);
}

static shacl_status write_members(task *task, const patch_answer *answer, shacl_sink *sink, text *out) {
  text_format(out, "{\"transaction\":%" PRIu64 ",\"committed\":%s,\"conforms\":%s", answer->number,
              answer->is_committed ? "true" : "false", answer->conforms ? "true" : "false");
  TRY(sink_take(task, sink, out));
  TRY(write_results(task, sink, ",\"added\":[", answer->added));
  TRY(write_results(task, sink, "],\"removed\":[", answer->removed));
  TRY(write_triples(task, sink, "],\"inferredAdded\":[", answer->inferred_added, out));
  TRY(write_triples(task, sink, "],\"inferredRemoved\":[", answer->inferred_removed, out));
  text_add(out, answer->error ? "],\"error\":" : "],\"error\":null");
  if (answer->error) add_error(out, answer->error);
  text_add(out, "}\n");
  return sink_take(task, sink, out);
}

shacl_status write_patch_answer(task *task, const patch_answer *answer, shacl_sink *sink) {
  text out = {.heap = task->heap};
  const shacl_status status = write_members(task, answer, sink, &out);
  text_free(&out);
  return status;
}
