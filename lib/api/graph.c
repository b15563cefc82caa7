#include "api/graph.h"

#include "io/imports/imports.h"
#include "io/load/bundles.h"
#include "io/load/load.h"
#include "io/load/merge.h"
#include "io/load/term_check.h"
#include "io/syntax.h"
#include "io/write/write.h"
#include "rdf/store/dataset.h"
#include "rdf/store/removal.h"

#include <stdlib.h>

#define KNOWN_WRITE_FLAGS (SHACL_WRITE_INFERRED_ONLY | SHACL_WRITE_HELPERS | SHACL_WRITE_COLOUR)

shacl_status shacl_graph_new(shacl_graph **out) {
  if (!out) return SHACL_BAD_ARGUMENT;
  *out = NULL;
  store *store = NULL;
  TRY(store_new(&store));
  return graph_handle_new(store, out);
}

shacl_status shacl_graph_copy(const shacl_graph *graph, shacl_graph **out) {
  if (out) *out = NULL;
  return graph && out ? graph_handle_new(store_retain(graph->store), out) : SHACL_BAD_ARGUMENT;
}

void shacl_graph_free(shacl_graph *graph) {
  if (graph) store_release(graph->store);
  free(graph);
}

shacl_status graph_begin_change(task *task, shacl_graph *graph) {
  REQUIRE(task, graph);
  TRY(store_make_own(&graph->store));
  task_use_heap(task, &graph->store->heap, store_memory(graph->store->base));
  return SHACL_OK;
}

shacl_status graph_begin_load(task *task, shacl_graph *graph, const shacl_load_options *options,
                              shacl_load_options *ours) {
  TRY(call_begin(task, options, ours, sizeof *ours));
  TRY(call_check_flags(task, ours->flags,
                       SHACL_LOAD_NO_LINES | SHACL_LOAD_BACKGROUND | SHACL_LOAD_KEEP_LABELS |
                           SHACL_LOAD_ONCE));
  return graph_begin_change(task, graph);
}

static shacl_status require(task *task, bool is_given, const char *name) {
  return is_given ? SHACL_OK : task_fail(task, SHACL_BAD_ARGUMENT, "the argument `%s` is NULL", name);
}

shacl_status shacl_graph_load_file(shacl_graph *graph, const char *path, const shacl_load_options *options,
                                   shacl_error **error) {
  task task;
  shacl_load_options ours;
  shacl_status status = graph_begin_load(&task, graph, options, &ours);
  if (status == SHACL_OK) status = require(&task, path, "path");
  if (status == SHACL_OK) status = load_file(&task, graph->store, path, &ours);
  return task_finish(&task, status, error);
}

shacl_status shacl_graph_load_memory(shacl_graph *graph, const void *bytes, size_t length,
                                     const shacl_load_options *options, shacl_error **error) {
  task task;
  shacl_load_options ours;
  shacl_status status = graph_begin_load(&task, graph, options, &ours);
  if (status == SHACL_OK) status = require(&task, bytes || length == 0, "bytes");
  if (status == SHACL_OK) status = load_text(&task, graph->store, (span){bytes, length}, &ours);
  return task_finish(&task, status, error);
}

shacl_status shacl_graph_load_descriptor(shacl_graph *graph, int descriptor,
                                         const shacl_load_options *options, shacl_error **error) {
  task task;
  shacl_load_options ours;
  shacl_status status = graph_begin_load(&task, graph, options, &ours);
  if (status == SHACL_OK) status = load_descriptor(&task, graph->store, descriptor, &ours);
  return task_finish(&task, status, error);
}

shacl_status shacl_graph_load_builtin(shacl_graph *graph, const char *name, const shacl_load_options *options,
                                      shacl_error **error) {
  task task;
  shacl_load_options ours;
  shacl_status status = graph_begin_load(&task, graph, options, &ours);
  if (status == SHACL_OK) status = require(&task, name, "name");
  if (status == SHACL_OK) status = load_builtin_with_imports(&task, graph->store, name, &ours);
  return task_finish(&task, status, error);
}

const char *shacl_builtin_name(size_t index) {
  const builtin_graph *each = builtin_graphs;
  for (; each->name && index > 0; --index) ++each;
  return each->name;
}

static shacl_status follow_imports(task *task, shacl_graph *graph, const shacl_import_options *options) {
  shacl_import_options ours;
  TRY(call_begin(task, options, &ours, sizeof ours));
  TRY(call_check_flags(task, ours.flags,
                       SHACL_LOAD_NO_LINES | SHACL_LOAD_BACKGROUND | SHACL_IMPORT_SHAPES_GRAPHS));
  for (size_t i = 0; i < ours.path_count; ++i) TRY(require(task, ours.paths && ours.paths[i], "paths"));
  TRY(graph_begin_change(task, graph));
  return load_imports(task, graph->store, ours.given && ours.given != graph ? ours.given->store : NULL,
                      &ours);
}

shacl_status shacl_graph_load_imports(shacl_graph *graph, const shacl_import_options *options,
                                      shacl_error **error) {
  task task;
  const shacl_status status = follow_imports(&task, graph, options);
  return task_finish(&task, status, error);
}

static shacl_status add_arrays(shacl_graph *graph, triple_arrays arrays, const shacl_load_options *options,
                               shacl_error **error) {
  task task;
  shacl_load_options ours;
  shacl_status status = graph_begin_load(&task, graph, options, &ours);
  if (status == SHACL_OK) status = require(&task, arrays.terms || arrays.term_count == 0, "terms");
  if (status == SHACL_OK)
    status =
        require(&task, arrays.triples || arrays.triple_count == 0, arrays.has_graphs ? "quads" : "triples");
  if (status == SHACL_OK) status = merge_arrays(&task, graph->store, arrays, &ours);
  return task_finish(&task, status, error);
}

shacl_status shacl_graph_add_triples(shacl_graph *graph, const shacl_term *terms, size_t term_count,
                                     const uint32_t *triples, size_t triple_count,
                                     const shacl_load_options *options, shacl_error **error) {
  return add_arrays(graph, (triple_arrays){terms, term_count, triples, triple_count, false}, options, error);
}

shacl_status shacl_graph_add_quads(shacl_graph *graph, const shacl_term *terms, size_t term_count,
                                   const uint32_t *quads, size_t quad_count,
                                   const shacl_load_options *options, shacl_error **error) {
  return add_arrays(graph, (triple_arrays){terms, term_count, quads, quad_count, true}, options, error);
}

shacl_status shacl_graph_add_graph(shacl_graph *graph, const shacl_graph *other,
                                   const shacl_load_options *options, shacl_error **error) {
  store *added = other ? store_retain(other->store) : NULL; /* so that a graph can be added to itself */
  task task;
  shacl_load_options ours;
  shacl_status status = graph_begin_load(&task, graph, options, &ours);
  if (status == SHACL_OK) status = require(&task, other, "other");
  if (status == SHACL_OK) status = merge_store(&task, graph->store, added, &ours);
  store_release(added);
  return task_finish(&task, status, error);
}

static shacl_status begin_callers_change(task *task, shacl_graph *graph) {
  TRY(graph_begin_change(task, graph));
  store *store = graph->store;
  const size_t count = store->sources.count;
  if (count > 0 && store->sources.items[count - 1].kind == SOURCE_CALLER) return SHACL_OK;
  return store_begin_source(store, SOURCE_CALLER, NULL, NULL);
}

static shacl_status add_triple(task *task, shacl_graph *graph, const shacl_term *subject,
                               const shacl_term *predicate, const shacl_term *object) {
  REQUIRE(task, subject);
  REQUIRE(task, predicate);
  REQUIRE(task, object);
  TRY(check_triple(task, subject, predicate, object, SHACL_BAD_ARGUMENT));
  TRY(begin_callers_change(task, graph));
  triple added = {0};
  TRY(dictionary_intern_view(&graph->store->terms, subject, &added.subject));
  TRY(dictionary_intern_view(&graph->store->terms, predicate, &added.predicate));
  TRY(dictionary_intern_view(&graph->store->terms, object, &added.object));
  const size_t quads = graph->store->quads.bytes.count;
  TRY(store_note_graphs(graph->store, &added, NULL, NULL, 1));
  const shacl_status status = graph_add(&graph->store->triples, added, 0);
  if (status != SHACL_OK) quad_log_roll_back(&graph->store->quads, quads);
  return status;
}

shacl_status shacl_graph_add(shacl_graph *graph, const shacl_term *subject, const shacl_term *predicate,
                             const shacl_term *object, shacl_error **error) {
  task task;
  task_start(&task, NULL);
  return task_finish(&task, add_triple(&task, graph, subject, predicate, object), error);
}

static shacl_status add_prefix(task *task, shacl_graph *graph, const char *name, const char *iri) {
  REQUIRE(task, name);
  REQUIRE(task, iri);
  if (!is_prefix_name(span_of(name)))
    return task_fail(task, SHACL_BAD_ARGUMENT, "\"%s\" cannot name a prefix", name);
  TRY(check_any_term(task, &(shacl_term){.kind = SHACL_IRI, .text = iri}, SHACL_BAD_ARGUMENT));
  REQUIRE(task, graph);
  /* The prefix joins the last document, since a document's queries are read with its prefixes. */
  const store *store = graph->store;
  const bool has_document = store->sources.count > 0 && store_last_source(store)->kind != SOURCE_RULES;
  TRY(has_document ? graph_begin_change(task, graph) : begin_callers_change(task, graph));
  return store_add_prefix(graph->store, span_of(name), span_of(iri));
}

shacl_status shacl_graph_add_prefix(shacl_graph *graph, const char *name, const char *iri,
                                    shacl_error **error) {
  task task;
  task_start(&task, NULL);
  return task_finish(&task, add_prefix(&task, graph, name, iri), error);
}

const char *shacl_graph_prefix(const shacl_graph *graph, const char *name) {
  for (size_t i = 0; graph && name && i < graph->store->prefixes.count; ++i) {
    if (strcmp(graph->store->prefixes.items[i].name, name) == 0) return graph->store->prefixes.items[i].iri;
  }
  return NULL;
}

const char *shacl_graph_prefix_name(const shacl_graph *graph, size_t index) {
  return graph && index < graph->store->prefixes.count ? graph->store->prefixes.items[index].name : NULL;
}

uint64_t shacl_graph_size(const shacl_graph *graph) {
  return graph ? graph->store->triples.size : 0;
}

uint64_t shacl_graph_inferred_size(const shacl_graph *graph) {
  return graph ? store_inferred_size(graph->store) : 0;
}

/* False if the graph does not have the term. */
static bool find_given(const store *store, const shacl_term *view, term *out) {
  *out = view ? dictionary_find_view(&store->terms, view) : NO_TERM;
  return !view || *out != NO_TERM;
}

static shacl_status visit_matches(const store *store, triple pattern, uint64_t flags, shacl_triple_fn *visit,
                                  void *user) {
  triple_cursor cursor;
  TRY(graph_match_in(&store->triples, pattern, ALL_TIME, &cursor));
  for (triple each; cursor_next(&cursor, &each);) {
    if (!store_selects(store, &cursor, flags)) continue;
    const shacl_term subject = term_view(&store->terms, each.subject);
    const shacl_term predicate = term_view(&store->terms, each.predicate);
    const shacl_term object = term_view(&store->terms, each.object);
    if (!visit(user, &subject, &predicate, &object)) break;
  }
  return SHACL_OK;
}

shacl_status shacl_graph_match(const shacl_graph *graph, const shacl_term *subject,
                               const shacl_term *predicate, const shacl_term *object, uint64_t flags,
                               shacl_triple_fn *visit, void *user, shacl_error **error) {
  task task;
  task_start(&task, NULL);
  shacl_status status = call_check_flags(&task, flags, KNOWN_WRITE_FLAGS);
  if (status == SHACL_OK) status = require(&task, graph, "graph");
  if (status == SHACL_OK) status = require(&task, visit, "visit");
  triple pattern = {0};
  if (status == SHACL_OK && find_given(graph->store, subject, &pattern.subject) &&
      find_given(graph->store, predicate, &pattern.predicate) &&
      find_given(graph->store, object, &pattern.object)) {
    store *store = store_retain(graph->store); /* the visitor may change or free the graph */
    status = visit_matches(store, pattern, flags, visit, user);
    store_release(store);
  }
  return task_finish(&task, status, error);
}

static shacl_status write_graph(task *task, const shacl_graph *graph, shacl_sink *sink,
                                const shacl_write_options *options) {
  shacl_write_options ours;
  TRY(call_begin(task, options, &ours, sizeof ours));
  TRY(call_check_flags(task, ours.flags, KNOWN_WRITE_FLAGS));
  REQUIRE(task, graph);
  REQUIRE(task, sink);
  task_use_heap(task, &task->own_heap, store_memory(graph->store));
  return write_store(task, graph->store, sink, ours.format, ours.flags);
}

shacl_status shacl_graph_write(const shacl_graph *graph, shacl_sink *sink, const shacl_write_options *options,
                               shacl_error **error) {
  task task;
  const shacl_status status = write_graph(&task, graph, sink, options);
  return task_finish(&task, sink_end_write(&task, sink, status), error);
}

const char *shacl_format_of_path(const char *path) {
  return path ? syntax_name(syntax_of_path(path)) : NULL;
}

static shacl_status remove_matches(task *task, shacl_graph *graph, const shacl_term *subject,
                                   const shacl_term *predicate, const shacl_term *object) {
  REQUIRE(task, graph);
  triple pattern = {0};
  bool has_match = false;
  if (find_given(graph->store, subject, &pattern.subject) &&
      find_given(graph->store, predicate, &pattern.predicate) &&
      find_given(graph->store, object, &pattern.object))
    TRY(graph_has(&graph->store->triples, pattern.subject, pattern.predicate, pattern.object, &has_match));
  if (!has_match) return SHACL_OK;
  TRY(store_make_flat(&graph->store));
  return store_remove(graph->store, pattern);
}

shacl_status shacl_graph_remove(shacl_graph *graph, const shacl_term *subject, const shacl_term *predicate,
                                const shacl_term *object, shacl_error **error) {
  task task;
  task_start(&task, NULL);
  return task_finish(&task, remove_matches(&task, graph, subject, predicate, object), error);
}
