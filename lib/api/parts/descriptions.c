/* What a program needs to know before it runs shapes in parts. */
#include "api/call.h"
#include "report/parts/description.h"

#include <shacl/parts.h>

static shacl_status begin_write(task *task, const shacl_sink *sink, const shacl_write_options *options) {
  shacl_write_options ours;
  TRY(call_begin(task, options, &ours, sizeof ours));
  TRY(call_check_flags(task, ours.flags, 0));
  REQUIRE(task, sink);
  if (!ours.format || strcmp(ours.format, "json") == 0) return SHACL_OK;
  return task_fail(task, SHACL_BAD_ARGUMENT, "the only format here is \"json\", not \"%s\"", ours.format);
}

static shacl_status describe(task *task, const shacl_shapes *shapes, shacl_sink *sink,
                             const shacl_write_options *options) {
  TRY(begin_write(task, sink, options));
  REQUIRE(task, shapes);
  return write_description(task, shapes, sink);
}

shacl_status shacl_parts_describe(const shacl_shapes *shapes, shacl_sink *sink,
                                  const shacl_write_options *options, shacl_error **error) {
  task task;
  const shacl_status status = describe(&task, shapes, sink, options);
  return task_finish(&task, sink_end_write(&task, sink, status), error);
}

static shacl_status list_documents(task *task, const shacl_graph *graph, shacl_sink *sink,
                                   const shacl_write_options *options) {
  TRY(begin_write(task, sink, options));
  REQUIRE(task, graph);
  return write_documents(task, graph->store, sink);
}

shacl_status shacl_parts_write_documents(const shacl_graph *graph, shacl_sink *sink,
                                         const shacl_write_options *options, shacl_error **error) {
  task task;
  const shacl_status status = list_documents(&task, graph, sink, options);
  return task_finish(&task, sink_end_write(&task, sink, status), error);
}
