#include "io/intake.h"

#include "base/stats.h"

shacl_status find_target_graph(store *store, const char *name, graph **out) {
  *out = &store->triples;
  if (!name) return SHACL_OK;
  term id = NO_TERM;
  TRY(dictionary_iri(&store->terms, span_of(name), &id));
  return store_named_graph(store, id, out);
}

void mark_callers_labels(store *store, term first) {
  term *range = store->sources.items[store->sources.count - 1].callers_labels;
  range[0] = first;
  range[1] = store->terms.count;
}

void drop_later_sources(store *store, size_t sources, size_t named_graphs) {
  while (store->sources.count > sources) store_drop_last_source(store);
  while (store->named_graphs.count > named_graphs) {
    graph *made = store->named_graphs.items[--store->named_graphs.count].triples;
    graph_free(made);
    heap_free(made);
  }
}

shacl_status intake_begin(intake *intake, task *task, store *store, const shacl_load_options *options) {
  *intake = (struct intake){.task = task,
                            .store = store,
                            .graph = &store->triples,
                            .name = options->name,
                            .base_iri = options->base_iri,
                            .flags = options->flags,
                            .labels_are_callers = options->flags & SHACL_LOAD_KEEP_LABELS,
                            .started = stats_clock(task),
                            .first_term = store->terms.count,
                            .named_graphs_before = store->named_graphs.count};
  const source_kind kind = options->flags & SHACL_LOAD_BACKGROUND ? SOURCE_BACKGROUND : SOURCE_DOCUMENT;
  TRY(store_begin_source(store, kind, options->name, options->base_iri));
  const shacl_status status = find_target_graph(store, options->graph_name, &intake->graph);
  return status == SHACL_OK ? SHACL_OK : intake_end(intake, status);
}

static shacl_status record_phase(const intake *intake) {
  if (!task_stats(intake->task)) return SHACL_OK;
  text name = {.heap = intake->task->heap};
  text_format(&name, "read %s", intake->name ? intake->name : "input");
  const stats_entry entry = {.kind = STATS_PHASE,
                             .name = text_string(&name),
                             .nanoseconds = stats_clock(intake->task) - intake->started,
                             .made = intake->statements};
  const shacl_status status = name.failed ? SHACL_NO_MEMORY : stats_add(intake->task, entry);
  text_free(&name);
  return status;
}

shacl_status intake_end(intake *intake, shacl_status status) {
  id_map_free(&intake->blanks);
  if (intake->labels_are_callers) mark_callers_labels(intake->store, intake->first_term);
  const size_t new_terms = intake->store->terms.count - intake->first_term;
  if (status == SHACL_OK) status = graph_drop_repeats(intake->graph, intake->first_term, new_terms);
  if (status == SHACL_OK) status = record_phase(intake);
  if (status == SHACL_OK) return SHACL_OK;
  drop_later_sources(intake->store, intake->store->sources.count - 1, intake->named_graphs_before);
  return status;
}

/* The dictionary labels anonymous nodes n1, n2 and so on. */
static bool could_be_minted(span label) {
  return label.length > 1 && label.bytes[0] == 'n' && label.bytes[1] >= '1' && label.bytes[1] <= '9';
}

shacl_status intake_blank(intake *intake, span label, term *out) {
  dictionary *terms = &intake->store->terms;
  const term next = terms->count;
  term holder = NO_TERM;
  TRY(dictionary_intern(terms, TERM_BLANK, label, NO_TERM, &holder));
  *out = holder;
  if (holder < intake->first_term ? intake->flags & SHACL_LOAD_KEEP_LABELS : !could_be_minted(label)) {
    return SHACL_OK;
  }
  *out = id_map_get(&intake->blanks, holder);
  if (*out != NOT_FOUND) return SHACL_OK;
  *out = holder;
  if (holder != next) {
    TRY(dictionary_new_blank(terms, (span){"", 0}, out));
  }
  return id_map_put(intake->task->heap, &intake->blanks, holder, *out);
}

shacl_status intake_view(intake *intake, const shacl_term *view, term *out) {
  if (view->kind != SHACL_BLANK) return dictionary_intern_view(&intake->store->terms, view, out);
  return intake_blank(intake, view->length > 0 ? (span){view->text, view->length} : span_of(view->text), out);
}

shacl_status intake_triples(intake *intake, const triple *triples, const uint32_t *lines, size_t count) {
  intake->statements += count;
  return graph_append_all(intake->graph, triples, intake->flags & SHACL_LOAD_NO_LINES ? NULL : lines, count);
}
