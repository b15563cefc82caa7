#include "io/load/merge.h"

#include "io/load/document.h"
#include "io/load/term_check.h"
#include "rdf/store/dataset.h"

window source_window(const store *store, size_t index) {
  const source *origin = &store->sources.items[index];
  return (window){origin->first - 1, index + 1 < store->sources.count ? origin[1].first - 1 : UINT32_MAX};
}

/* Sources of one store share their blank nodes, so one map serves them all. */
typedef struct {
  task *task;
  store *store;
  const store *other;
  const shacl_load_options *options;
  size_t first, end; /* the sources to copy */
  term *ids;         /* by the other's id */
} merger;

static shacl_status translate(void *user, term *id) {
  merger *merger = user;
  dictionary *terms = &merger->store->terms;
  const dictionary *from = &merger->other->terms;
  term *known = &merger->ids[*id];
  if (*known != NO_TERM) {
    *id = *known;
  } else if (term_kind_of(from, *id) == TERM_TRIPLE) {
    TRY(dictionary_translate_triple_term(terms, from, translate, merger, id));
  } else if (term_kind_of(from, *id) == TERM_BLANK && !(merger->options->flags & SHACL_LOAD_KEEP_LABELS)) {
    TRY(dictionary_new_blank(terms, term_text(from, *id), id));
  } else {
    TRY(dictionary_import(terms, from, *id, id));
  }
  *known = *id;
  return SHACL_OK;
}

static shacl_status translate_triple(merger *merger, triple *each) {
  TRY(task_tick(merger->task));
  TRY(translate(merger, &each->subject));
  TRY(translate(merger, &each->predicate));
  return translate(merger, &each->object);
}

static uint32_t kept_line(const merger *merger, uint32_t line) {
  return merger->options->flags & SHACL_LOAD_NO_LINES ? 0 : line;
}

static shacl_status copy_triples(merger *merger, const graph *from, window stamps, graph *into,
                                 bool is_default) {
  triple_cursor cursor;
  TRY(graph_match_in(from, (triple){0}, stamps, &cursor));
  for (triple each; cursor_next(&cursor, &each);) {
    if (!store_selects(merger->other, &cursor, 0)) continue;
    const uint32_t line = kept_line(merger, table_line_of(cursor.table, cursor.row));
    TRY(translate_triple(merger, &each));
    if (is_default) TRY(store_note_graphs(merger->store, &each, NULL, &line, 1));
    TRY(graph_add(into, each, line));
  }
  return SHACL_OK;
}

/* Only those that the other has among its own triples, of which a selected graph has few. */
static shacl_status copy_quads(merger *merger, const store *holder) {
  const store *other = merger->other;
  if (store_with_earlier_quads(holder)) TRY(copy_quads(merger, holder->base));
  for (quad_reader reader = {&holder->quads}; quad_reader_next(&reader);) {
    quad each = reader.quad;
    const size_t index = (size_t)(store_source_of(other, each.field[QUAD_STAMP]) - other->sources.items);
    const triple stated = quad_triple(&each);
    bool is_own = false;
    TRY(task_tick(merger->task));
    TRY(graph_has(&other->triples, stated.subject, stated.predicate, stated.object, &is_own));
    if (!is_own || index < merger->first || index >= merger->end) continue;
    for (quad_field i = QUAD_SUBJECT; i <= QUAD_GRAPH; ++i) {
      if (each.field[i]) TRY(translate(merger, &each.field[i]));
    }
    each.field[QUAD_LINE] = kept_line(merger, each.field[QUAD_LINE]);
    each.field[QUAD_STAMP] = merger->store->triples.now - (stamp)(merger->end - 1 - index);
    TRY(quad_log_add(&merger->store->heap, &merger->store->quads, &each));
  }
  return SHACL_OK;
}

static bool copies_quads(const merger *merger) {
  return !merger->options->graph_name && store_has_quads(merger->other);
}

static shacl_status copy_source(merger *merger, size_t index) {
  const source *origin = &merger->other->sources.items[index];
  const bool is_background =
      origin->kind == SOURCE_BACKGROUND || merger->options->flags & SHACL_LOAD_BACKGROUND;
  store *store = merger->store;
  TRY(store_begin_source(store, is_background ? SOURCE_BACKGROUND : SOURCE_DOCUMENT,
                         origin->kind == SOURCE_RULES ? NULL : origin->name, origin->base_iri));
  if (origin->declared_base) TRY(store_declare_base(store, span_of(origin->declared_base)));
  for (size_t i = 0; i < merger->other->prefixes.count; ++i) {
    const prefix *each = &merger->other->prefixes.items[i];
    if (each->source == index) TRY(store_add_prefix(store, span_of(each->name), span_of(each->iri)));
  }
  graph *into = NULL;
  TRY(find_target_graph(store, merger->options->graph_name, &into));
  const term first = store->terms.count;
  const bool is_default = into == &store->triples && !copies_quads(merger);
  TRY(copy_triples(merger, &merger->other->triples, source_window(merger->other, index), into, is_default));
  if (origin->location) TRY(mark_location(store, origin->location, origin->file, first));
  if (origin->callers_labels[1] != NO_TERM) mark_callers_labels(store, first);
  return SHACL_OK;
}

static shacl_status copy_named_graphs(merger *merger) {
  for (size_t i = 0; i < merger->other->named_graphs.count; ++i) {
    named_graph each = merger->other->named_graphs.items[i];
    graph *into = NULL;
    TRY(translate(merger, &each.name));
    TRY(store_named_graph(merger->store, each.name, &into));
    TRY(copy_triples(merger, each.triples, ALL_TIME, into, false));
  }
  return SHACL_OK;
}

static shacl_status copy_imports_and_warnings(merger *merger) {
  store *store = merger->store;
  for (size_t i = 0; i < merger->other->imports_found.count; ++i) {
    term name = merger->other->imports_found.items[i];
    TRY(translate(merger, &name));
    TRY(id_set_add(&store->heap, &store->imports_found, name));
  }
  return warning_list_add_unchecked(&store->heap, &store->unchecked, &merger->other->unchecked, 0);
}

static shacl_status merge(merger merger, bool is_whole) {
  const size_t sources = merger.store->sources.count;
  const size_t named_graphs = merger.store->named_graphs.count;
  const size_t quads = merger.store->quads.bytes.count;
  merger.ids = heap_zeroed(merger.task->heap, merger.other->terms.count, sizeof *merger.ids);
  shacl_status status = merger.ids ? SHACL_OK : SHACL_NO_MEMORY;
  if (status == SHACL_OK && copies_quads(&merger)) status = store_start_quads(merger.store);
  for (size_t i = merger.first; status == SHACL_OK && i < merger.end; ++i) status = copy_source(&merger, i);
  if (status == SHACL_OK && copies_quads(&merger)) status = copy_quads(&merger, merger.other);
  if (status == SHACL_OK && is_whole) status = copy_named_graphs(&merger);
  if (status == SHACL_OK && is_whole) status = copy_imports_and_warnings(&merger);
  if (status != SHACL_OK) drop_later_sources(merger.store, sources, named_graphs);
  if (status != SHACL_OK) quad_log_roll_back(&merger.store->quads, quads);
  heap_free(merger.ids);
  return status;
}

shacl_status merge_store(task *task, store *store, const struct store *other,
                         const shacl_load_options *options) {
  return merge((merger){task, store, other, options, 0, other->sources.count}, true);
}

shacl_status merge_source(task *task, store *store, const struct store *other, size_t index,
                          const shacl_load_options *options) {
  return merge((merger){task, store, other, options, index, index + 1}, false);
}

static shacl_status add_triple(document *document, triple_arrays arrays, const term *ids, size_t index) {
  const uint32_t *at = &arrays.triples[(arrays.has_graphs ? 4 : 3) * index];
  const bool is_named = arrays.has_graphs && at[3] != SHACL_DEFAULT_GRAPH;
  if (at[0] >= arrays.term_count || at[1] >= arrays.term_count || at[2] >= arrays.term_count ||
      (is_named && at[3] >= arrays.term_count)) {
    return task_fail(document->task, SHACL_BAD_ARGUMENT, "triple %zu names a position beyond the %zu terms",
                     index, arrays.term_count);
  }
  const shacl_term *terms = arrays.terms;
  if (terms[at[0]].kind >= SHACL_LITERAL || terms[at[1]].kind != SHACL_IRI) {
    return check_triple(document->task, &terms[at[0]], &terms[at[1]], &terms[at[2]], SHACL_BAD_ARGUMENT);
  }
  if (is_named && terms[at[3]].kind >= SHACL_LITERAL)
    return task_fail(document->task, SHACL_BAD_ARGUMENT, "triple %zu has a %s as the name of its graph",
                     index, terms[at[3]].kind == SHACL_LITERAL ? "literal" : "triple term");
  TRY(document_add_quads(document, &(triple){ids[at[0]], ids[at[1]], ids[at[2]]},
                         is_named ? &ids[at[3]] : NULL, NULL, 1));
  return task_tick(document->task);
}

static shacl_status add_arrays(document *document, triple_arrays arrays, term *ids) {
  for (size_t i = 0; i < arrays.term_count; ++i) {
    TRY(check_any_term(document->task, &arrays.terms[i], SHACL_BAD_ARGUMENT));
    TRY(document_term(document, &arrays.terms[i], &ids[i]));
    TRY(task_tick(document->task));
  }
  for (size_t i = 0; i < arrays.triple_count; ++i) TRY(add_triple(document, arrays, ids, i));
  return SHACL_OK;
}

shacl_status merge_arrays(task *task, store *store, triple_arrays arrays, const shacl_load_options *options) {
  document document;
  TRY(document_begin(&document, task, store, options));
  term *ids = heap_alloc(task->heap, arrays.term_count, sizeof *ids);
  const shacl_status status = ids ? add_arrays(&document, arrays, ids) : SHACL_NO_MEMORY;
  heap_free(ids);
  return document_end(&document, status);
}
