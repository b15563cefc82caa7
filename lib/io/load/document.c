#include "io/load/document.h"

#include "base/stats.h"
#include "rdf/store/dataset.h"

shacl_status find_target_graph(store *store, const char *name, graph **out) {
  *out = &store->triples;
  if (!name) return SHACL_OK;
  term id = NO_TERM;
  TRY(dictionary_iri(&store->terms, span_of(name), &id));
  return store_named_graph(store, id, out);
}

void mark_callers_labels(store *store, term first) {
  term *range = store_last_source(store)->callers_labels;
  range[0] = first;
  range[1] = store->terms.count;
}

span local_fragment(const store *store, const source *origin, term id) {
  const span iri = term_text(&store->terms, id);
  const span base = span_of(origin->location);
  const bool is_local = iri.length > base.length + 1 && iri.bytes[base.length] == '#' &&
                        span_starts_with(iri, base) && term_kind_of(&store->terms, id) == TERM_IRI;
  return is_local ? (span){iri.bytes + base.length, iri.length - base.length} : span_of("");
}

shacl_status mark_location(store *store, const char *iri, file_identity file, term first) {
  source *last = store_last_source(store);
  const span location = span_of(iri);
  last->file = file;
  last->location = arena_text(&store->strings, location.bytes, location.length);
  if (!last->location) return SHACL_NO_MEMORY;
  if (last->declared_base || strcmp(last->base_iri, iri) != 0) return SHACL_OK;
  while (first < store->terms.count && local_fragment(store, last, first).length == 0) ++first;
  last->local_fragments[0] = first;
  last->local_fragments[1] = store->terms.count;
  return SHACL_OK;
}

void drop_later_sources(store *store, size_t sources, size_t named_graphs) {
  while (store->sources.count > sources) store_drop_last_source(store);
  while (store->named_graphs.count > named_graphs) {
    graph *made = store->named_graphs.items[--store->named_graphs.count].triples;
    graph_free(made);
    heap_free(made);
  }
}

shacl_status document_begin(document *document, task *task, store *store, const shacl_load_options *options) {
  *document = (struct document){.task = task,
                                .store = store,
                                .graph = &store->triples,
                                .name = options->name,
                                .base_iri = options->base_iri,
                                .flags = options->flags,
                                .labels_are_callers = options->flags & SHACL_LOAD_KEEP_LABELS,
                                .started = stats_clock(task),
                                .first_term = store->terms.count,
                                .named_graphs_before = store->named_graphs.count,
                                .warnings_before = task->warnings.all.count};
  const source_kind kind = options->flags & SHACL_LOAD_BACKGROUND ? SOURCE_BACKGROUND : SOURCE_DOCUMENT;
  TRY(store_begin_source(store, kind, options->name, options->base_iri));
  const shacl_status status = find_target_graph(store, options->graph_name, &document->graph);
  return status == SHACL_OK ? SHACL_OK : document_end(document, status);
}

static shacl_status record_phase(const document *document) {
  if (!task_stats(document->task)) return SHACL_OK;
  text name = {.heap = document->task->heap};
  text_format(&name, "read %s", document->name ? document->name : "input");
  const stats_entry entry = {.kind = STATS_PHASE,
                             .name = text_string(&name),
                             .nanoseconds = stats_clock(document->task) - document->started,
                             .made = document->statements};
  const shacl_status status = name.failed ? SHACL_NO_MEMORY : stats_add(document->task, entry);
  text_free(&name);
  return status;
}

shacl_status document_end(document *document, shacl_status status) {
  id_map_free(&document->blanks);
  if (document->labels_are_callers) mark_callers_labels(document->store, document->first_term);
  const size_t new_terms = document->store->terms.count - document->first_term;
  if (status == SHACL_OK) status = graph_drop_repeats(document->graph, document->first_term, new_terms);
  if (status == SHACL_OK) status = record_phase(document);
  if (status == SHACL_OK) {
    status = warning_list_add_unchecked(&document->store->heap, &document->store->unchecked,
                                        &document->task->warnings, document->warnings_before);
  }
  if (status == SHACL_OK) return SHACL_OK;
  drop_later_sources(document->store, document->store->sources.count - 1, document->named_graphs_before);
  return status;
}

/* The dictionary labels anonymous nodes n1, n2 and so on. */
static bool could_be_minted(span label) {
  return label.length > 1 && label.bytes[0] == 'n' && label.bytes[1] >= '1' && label.bytes[1] <= '9';
}

shacl_status document_blank(document *document, span label, term *out) {
  dictionary *terms = &document->store->terms;
  const term next = terms->count;
  term holder = NO_TERM;
  TRY(dictionary_intern(terms, TERM_BLANK, label, NO_TERM, &holder));
  *out = holder;
  if (holder < document->first_term ? document->flags & SHACL_LOAD_KEEP_LABELS : !could_be_minted(label)) {
    return SHACL_OK;
  }
  *out = id_map_get(&document->blanks, holder);
  if (*out != NOT_FOUND) return SHACL_OK;
  *out = holder;
  if (holder != next) {
    TRY(dictionary_new_blank(terms, (span){"", 0}, out));
  }
  return id_map_put(document->task->heap, &document->blanks, holder, *out);
}

static shacl_status resolve_label(void *document, span label, term *out) {
  return document_blank(document, label, out);
}

shacl_status document_term(document *document, const shacl_term *view, term *out) {
  return dictionary_intern_view_with(&document->store->terms, view, resolve_label, document, out);
}

shacl_status document_add_quads(document *document, const triple *triples, const term *graphs,
                                const uint32_t *lines, size_t count) {
  document->statements += count;
  if (document->flags & SHACL_LOAD_NO_LINES) lines = NULL;
  if (document->graph == &document->store->triples)
    TRY(store_note_graphs(document->store, triples, graphs, lines, count));
  return graph_append_all(document->graph, triples, lines, count);
}

shacl_status document_warn_if_empty(const document *document, const char *what) {
  if (document->statements > 0) return SHACL_OK;
  return task_warn_about(document->task, (warning_info){UNCHECKED_EMPTY_DOCUMENT, document->name},
                         (place){document->name}, "%s is empty: it holds no triples", what);
}
