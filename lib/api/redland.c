#ifndef BUILD_WITHOUT_LIBRDF

#include "api/graph.h"
#include "io/redland/librdf_bridge.h"
#include "report/validation/write.h"
#include "shapes/shapes.h"

#include <shacl/redland.h>

static shacl_status load_model(task *task, shacl_graph *graph, librdf_model *model,
                               const shacl_load_options *options) {
  shacl_load_options ours;
  TRY(graph_begin_load(task, graph, options, &ours));
  REQUIRE(task, model);
  return load_librdf_model(task, graph->store, model, &ours);
}

shacl_status shacl_graph_load_librdf_model(shacl_graph *graph, librdf_model *model,
                                           const shacl_load_options *options, shacl_error **error) {
  task task;
  const shacl_status status = load_model(&task, graph, model, options);
  return task_finish(&task, status, error);
}

static shacl_status load_stream(task *task, shacl_graph *graph, librdf_stream *stream,
                                const shacl_load_options *options) {
  shacl_load_options ours;
  TRY(graph_begin_load(task, graph, options, &ours));
  REQUIRE(task, stream);
  return load_librdf_stream(task, graph->store, stream, 0, &ours);
}

shacl_status shacl_graph_load_librdf_stream(shacl_graph *graph, librdf_stream *stream,
                                            const shacl_load_options *options, shacl_error **error) {
  task task;
  const shacl_status status = load_stream(&task, graph, stream, options);
  return task_finish(&task, status, error);
}

static shacl_status begin_write(task *task, const librdf_world *world, const librdf_model *model,
                                const shacl_write_options *options, shacl_write_options *ours) {
  TRY(call_begin(task, options, ours, sizeof *ours));
  REQUIRE(task, world);
  REQUIRE(task, model);
  return call_check_flags(task, ours->flags, SHACL_WRITE_INFERRED_ONLY | SHACL_WRITE_HELPERS);
}

static shacl_status write_graph(task *task, const shacl_graph *graph, model_target target, uint64_t flags) {
  REQUIRE(task, graph);
  return write_librdf_model(task, graph->store, flags, target);
}

shacl_status shacl_graph_write_librdf_model(const shacl_graph *graph, librdf_world *world,
                                            librdf_model *model, const shacl_write_options *options,
                                            shacl_error **error) {
  task task;
  shacl_write_options ours;
  shacl_status status = begin_write(&task, world, model, options, &ours);
  if (status == SHACL_OK)
    status = write_graph(&task, graph, (model_target){world, model, add_librdf_label, NULL}, ours.flags);
  return task_finish(&task, status, error);
}

typedef struct {
  const shacl_report *report;
  id_map shape_nodes; /* from the report's ids of the shapes' blank nodes to the shapes' own */
} origins;

static shacl_status find_shape_nodes(task *task, origins *origins) {
  const shacl_report *report = origins->report;
  for (term id = VOCABULARY_END; id < report->shape_terms->count; ++id) {
    if (term_kind_of(report->shape_terms, id) != TERM_BLANK || term_mapped(report->map, id) == NO_TERM)
      continue;
    TRY(id_map_put(task->heap, &origins->shape_nodes, term_mapped(report->map, id), id));
  }
  return SHACL_OK;
}

/* A node of the report's graph is one of the shapes, one of the validated graph, or its own. */
static void name_by_origin(const void *user, const store *store, term node, text *out) {
  const origins *origins = user;
  const shacl_report *report = origins->report;
  const term validated =
      dictionary_find(&report->store->terms, TERM_BLANK, term_text(&store->terms, node), NO_TERM);
  const term shape = validated ? id_map_get(&origins->shape_nodes, validated) : NOT_FOUND;
  if (shape != NOT_FOUND) {
    add_librdf_label(NULL, report->shapes->store, shape, out);
  } else {
    add_librdf_label(NULL, validated ? report->store : store, validated ? validated : node, out);
  }
}

static shacl_status write_report(task *task, const shacl_report *report, librdf_world *world,
                                 librdf_model *model) {
  REQUIRE(task, report);
  origins origins = {.report = report};
  store *triples = NULL;
  TRY(store_new(&triples));
  shacl_status status = report_to_store(task, report, false, triples);
  if (status == SHACL_OK) status = find_shape_nodes(task, &origins);
  if (status == SHACL_OK)
    status = write_librdf_model(task, triples, 0, (model_target){world, model, name_by_origin, &origins});
  id_map_free(&origins.shape_nodes);
  store_release(triples);
  return status;
}

shacl_status shacl_report_write_librdf_model(const shacl_report *report, librdf_world *world,
                                             librdf_model *model, const shacl_write_options *options,
                                             shacl_error **error) {
  task task;
  shacl_write_options ours;
  shacl_status status = begin_write(&task, world, model, options, &ours);
  if (status == SHACL_OK) status = write_report(&task, report, world, model);
  return task_finish(&task, status, error);
}

#endif
