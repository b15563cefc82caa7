#include "validate/data_warnings.h"

#include "io/imports/missing.h"
#include "io/load/document.h"
#include "io/load/merge.h"
#include "rdf/spell.h"

/* A document is "full of shapes" if at least one in this many of its triples, apart from those of lists,
 * has a predicate of SHACL's. */
enum { TRIPLES_PER_SHACL_TRIPLE = 8 };

static const char *name_of(const source *origin) {
  return origin->name ? origin->name : "the data";
}

static shacl_status warn_of_no_named_graph(const run *run) {
  if (!run->shapes->reads_graphs_of_data || run->dataset.named->graphs.count > 0) return SHACL_OK;
  return task_warn_about(run->task, (warning_info){UNCHECKED_NEVER_RUNS, "GRAPH"}, NOWHERE,
                         "a query uses GRAPH, but the data has no named graph");
}

static shacl_status warn_of_shapes_graph(const run *run, triple link) {
  const store *data = run->store;
  text name = {.heap = run->task->heap};
  spell_term(&name, &data->terms, NULL, link.object);
  const shacl_status status =
      name.failed
          ? SHACL_NO_MEMORY
          : task_warn_about(
                run->task, (warning_info){UNCHECKED_MISSING_SHAPES, name.bytes}, store_place_of(data, link),
                "sh:shapesGraph names %s, which is not among the shapes; give its file (-s), or have "
                "it looked for (-im, --import-dir)",
                name.bytes);
  text_free(&name);
  return status;
}

static shacl_status warn_of_linked_shapes(const run *run) {
  const store *data = run->store;
  triple_cursor cursor;
  id_set seen = {0};
  shacl_status status = graph_match(&data->triples, NO_TERM, SH_SHAPES_GRAPH, NO_TERM, &cursor);
  for (triple link; status == SHACL_OK && cursor_next(&cursor, &link);) {
    if (term_kind_of(&data->terms, link.object) != TERM_IRI || id_set_has(&seen, link.object)) continue;
    status = id_set_add(run->task->heap, &seen, link.object);
    if (status == SHACL_OK && !store_has_document(run->shapes->store, term_text(&data->terms, link.object)))
      status = warn_of_shapes_graph(run, link);
  }
  id_set_free(&seen);
  return status;
}

/* sh:dataGraph only suggests data for a run that is given none, so nothing goes unchecked. */
static shacl_status warn_of_linked_data(const run *run) {
  const store *shapes = run->shapes->store;
  const term predicate = dictionary_find(&shapes->terms, TERM_IRI, span_of(SH_NS "dataGraph"), NO_TERM);
  if (!predicate) return SHACL_OK;
  triple_cursor cursor;
  TRY(graph_match(&shapes->triples, NO_TERM, predicate, NO_TERM, &cursor));
  for (triple link; cursor_next(&cursor, &link);) {
    const span iri = term_text(&shapes->terms, link.object);
    const term name = dictionary_find(&run->store->terms, TERM_IRI, iri, NO_TERM);
    bool is_given = store_has_document(run->store, iri);
    if (!is_given && name) TRY(graph_has(&run->store->triples, name, RDF_TYPE, SH_DATA_GRAPH, &is_given));
    if (is_given) continue;
    TRY(task_warn_about(run->task, (warning_info){.subject = iri.bytes}, store_place_of(shapes, link),
                        "sh:dataGraph is not followed, and no data that was given says that it is <%s>",
                        iri.bytes));
  }
  return SHACL_OK;
}

static bool is_shacl_term(const dictionary *terms, term id) {
  return span_starts_with(term_text(terms, id), span_of(SH_NS));
}

/* Then shapes are the very thing to be validated. */
static bool targets_shapes(const shacl_shapes *shapes) {
  for (size_t i = 0; i < shapes->targeted.count; ++i) {
    const shape *shape = shapes->targeted.items[i];
    for (size_t k = 0; k < shape->targets.count; ++k) {
      if (is_shacl_term(&shapes->store->terms, shape->targets.items[k].value)) return true;
    }
  }
  return false;
}

static bool is_among_shapes(const run *run, const source *origin) {
  const store *shapes = run->shapes->store;
  for (size_t i = 0; origin->location && i < shapes->sources.count; ++i) {
    const source *other = &shapes->sources.items[i];
    if (other->location && strcmp(other->location, origin->location) == 0) return true;
  }
  return false;
}

/* Whether the shapes graph says the same of a node with this name. Of a blank node, it says it of any. */
static shacl_status shapes_have(const run *run, triple stated, bool *have) {
  const dictionary *from = &run->store->terms;
  const store *shapes = run->shapes->store;
  term *const ends[] = {&stated.subject, &stated.object};
  *have = false;
  for (size_t i = 0; i < COUNT_OF(ends); ++i) {
    const shacl_term view = term_view(from, *ends[i]);
    *ends[i] = view.kind == SHACL_BLANK ? NO_TERM : dictionary_find_view(&shapes->terms, &view);
    if (view.kind != SHACL_BLANK && !*ends[i]) return SHACL_OK;
  }
  return graph_has(&shapes->triples, stated.subject, stated.predicate, stated.object, have);
}

static bool has_shacl_predicate(const store *data) {
  const id_set *predicates = &data->triples.predicates;
  size_t i = 0;
  while (i < predicates->count && !is_shacl_term(&data->terms, predicates->items[i])) ++i;
  return i < predicates->count;
}

static shacl_status has_stray_shape(const run *run, window stamps, bool *has) {
  static const triple signs[] = {{.predicate = SH_TARGET_CLASS},
                                 {.predicate = SH_TARGET_NODE},
                                 {.predicate = SH_TARGET_SUBJECTS_OF},
                                 {.predicate = SH_TARGET_OBJECTS_OF},
                                 {.predicate = SH_TARGET},
                                 {.predicate = SH_PROPERTY},
                                 {.predicate = SH_SPARQL},
                                 {.predicate = SH_RULE},
                                 {.predicate = SH_PATH},
                                 {NO_TERM, RDF_TYPE, SH_NODE_SHAPE}};
  *has = false;
  for (size_t i = 0; i < COUNT_OF(signs) && !*has; ++i) {
    triple_cursor cursor;
    TRY(graph_match_in(&run->store->triples, signs[i], stamps, &cursor));
    for (triple stated; !*has && cursor_next(&cursor, &stated);) {
      bool is_known = false;
      TRY(task_tick(run->task));
      TRY(shapes_have(run, stated, &is_known));
      *has = !is_known;
    }
  }
  return SHACL_OK;
}

static bool is_full_of_shacl(const store *data, window stamps) {
  uint64_t all = 0;
  uint64_t shacl = 0;
  for (size_t i = 0; i < data->triples.tables.count; ++i) {
    const table *rows = data->triples.tables.items[i];
    const uint32_t count = table_size_at(rows, stamps.until) - table_size_at(rows, stamps.after);
    if (rows->predicate != RDF_FIRST && rows->predicate != RDF_REST) all += count;
    if (count > 0 && is_shacl_term(&data->terms, rows->predicate)) shacl += count;
  }
  return shacl * TRIPLES_PER_SHACL_TRIPLE >= all;
}

/* As after -s *.ttl, where the shell makes data of all files but the first. */
static shacl_status warn_of_stray_shapes(const run *run) {
  const store *data = run->store;
  bool has = false;
  if (has_shacl_predicate(data)) TRY(has_stray_shape(run, ALL_TIME, &has));
  if (!has || targets_shapes(run->shapes)) return SHACL_OK;
  for (size_t i = 0; i < data->sources.count; ++i) {
    const source *origin = &data->sources.items[i];
    const window stamps = source_window(data, i);
    if (origin->kind == SOURCE_RULES || is_among_shapes(run, origin)) continue;
    TRY(has_stray_shape(run, stamps, &has));
    if (!has || !is_full_of_shacl(data, stamps)) continue;
    TRY(task_warn_about(
        run->task, (warning_info){UNCHECKED_MISSING_SHAPES, name_of(origin)}, (place){origin->name},
        "this is read as data, so its shapes are not run; -s takes one file or folder each time"));
  }
  return SHACL_OK;
}

static bool has_local_fragments(const source *origin) {
  return origin->local_fragments[0] < origin->local_fragments[1];
}

/* `owners` leads from the hash of a fragment to the last term that had it. */
static shacl_status find_shared_fragment(const run *run, size_t number, id_map *owners) {
  const store *data = run->store;
  const source *origin = &data->sources.items[number];
  for (term id = origin->local_fragments[0]; id < origin->local_fragments[1]; ++id) {
    const span fragment = local_fragment(data, origin, id);
    if (fragment.length == 0) continue;
    TRY(task_tick(run->task));
    const uint32_t hash = (uint32_t)hash_span(fragment) >> 1;
    const term other = id_map_get(owners, hash);
    const char *other_iri = other == NOT_FOUND ? NULL : term_text(&data->terms, other).bytes;
    if (other_iri && strcmp(strchr(other_iri, '#'), fragment.bytes) == 0) {
      TRY(task_warn(
          run->task, (place){origin->name},
          "%s names one node here, and another in <%.*s>, as neither file has a base IRI; if they are the "
          "same, give the files one (--base)",
          fragment.bytes, (int)strcspn(other_iri, "#"), other_iri));
      return STATUS_STOP;
    }
    TRY(id_map_put(run->task->heap, owners, hash, id));
  }
  return SHACL_OK;
}

static shacl_status warn_of_shared_fragments(const run *run) {
  const store *data = run->store;
  size_t documents = 0;
  for (size_t i = 0; i < data->sources.count; ++i) documents += has_local_fragments(&data->sources.items[i]);
  id_map owners = {0};
  shacl_status status = SHACL_OK;
  for (size_t i = 0; documents > 1 && status == SHACL_OK && i < data->sources.count; ++i)
    status = find_shared_fragment(run, i, &owners);
  id_map_free(&owners);
  return stop_is_ok(status);
}

shacl_status warn_of_skipped_entailment(const run *run) {
  const store *shapes = run->shapes->store;
  if (store_inferred_size(run->store) > 0) return SHACL_OK;
  triple_cursor cursor;
  TRY(graph_match(&shapes->triples, NO_TERM, SH_ENTAILMENT, NO_TERM, &cursor));
  for (triple stated; cursor_next(&cursor, &stated);) {
    bool needs_rules = stated.object == SH_RULES_ENTAILMENT;
    if (!needs_rules) TRY(graph_has(&shapes->triples, stated.object, RDF_TYPE, SH_RULE_SET, &needs_rules));
    if (!needs_rules)
      TRY(graph_has(&shapes->triples, stated.object, RDF_TYPE, LIBSHACL_ENTAILMENT_REGIME, &needs_rules));
    if (!needs_rules) continue;
    TRY(task_warn_about(run->task, (warning_info){UNCHECKED_NEVER_RUNS, "sh:entailment"},
                        store_place_of(shapes, stated),
                        "the shapes ask for the entailment regime <%s>, but rules are switched off",
                        term_text(&shapes->terms, stated.object).bytes));
  }
  return SHACL_OK;
}

shacl_status warn_of_data(const run *run) {
  TRY(warn_of_no_named_graph(run));
  TRY(warn_of_linked_shapes(run));
  TRY(warn_of_linked_data(run));
  TRY(warn_of_stray_shapes(run));
  return warn_of_shared_fragments(run);
}
