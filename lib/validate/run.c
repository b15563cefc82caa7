#include "validate/run.h"

#include "io/load/term_check.h"
#include "sparql/functions/naming.h"
#include "validate/type_literals.h"

/* A blank node of the shapes is one of the data only where both graphs descend from one that had it. */
static bool is_shared_blank(const run *run, term id) {
  const store *shapes = run->shapes->store;
  const dictionary *data = &run->store->base->terms;
  return shapes->lineage == run->store->lineage && id < data->count && term_kind_of(data, id) == TERM_BLANK &&
         span_equals(term_text(data, id), term_text(&shapes->terms, id));
}

static shacl_status import_part(void *run, term *id) {
  return run_import(run, *id, id);
}

static shacl_status import_labelled(run *run, span label, term *out) {
  text marked = {.heap = run->task->heap};
  text_add(&marked, SHAPES_LABEL_START);
  text_add_span(&marked, label);
  const shacl_status status =
      marked.failed ? SHACL_NO_MEMORY
                    : dictionary_intern(&run->store->terms, TERM_BLANK, text_span(&marked), NO_TERM, out);
  text_free(&marked);
  return status;
}

shacl_status run_import(run *run, term id, term *out) {
  const dictionary *from = &run->shapes->store->terms;
  *out = run->map[id];
  if (*out != NO_TERM || id == NO_TERM) return SHACL_OK;
  if (term_kind_of(from, id) == TERM_TRIPLE) {
    *out = id;
    TRY(dictionary_translate_triple_term(&run->store->terms, from, import_part, run, out));
  } else if (term_kind_of(from, id) != TERM_BLANK) {
    TRY(dictionary_import(&run->store->terms, from, id, out));
  } else if (is_shared_blank(run, id)) {
    *out = id;
  } else if (run->names_blank_nodes) {
    TRY(import_labelled(run, term_text(from, id), out));
  } else {
    TRY(dictionary_new_blank(&run->store->terms, term_text(from, id), out));
  }
  run->map[id] = *out;
  return SHACL_OK;
}

shacl_status intern_callers_term(task *task, dictionary *terms, const shacl_term *view, shacl_status if_bad,
                                 term *out) {
  *out = dictionary_find_view(terms, view);
  if (*out != NO_TERM) return SHACL_OK;
  TRY(check_any_term(task, view, if_bad));
  return dictionary_intern_view(terms, view, out);
}

/* `model` may be NULL. It alone knows which blank nodes the shapes shared with its first data. */
static shacl_status map_terms(run *run, const struct run *model) {
  const shacl_shapes *shapes = run->shapes;
  run->map = heap_zeroed(run->task->heap, shapes->store->terms.count, sizeof(term));
  if (!run->map) return SHACL_NO_MEMORY;
  for (term id = 0; id < VOCABULARY_END; ++id) run->map[id] = id;
  for (term id = VOCABULARY_END; model && id < shapes->store->terms.count; ++id) {
    if (term_kind_of(&shapes->store->terms, id) == TERM_BLANK)
      TRY(dictionary_import(&run->store->terms, &model->store->terms, model->map[id], &run->map[id]));
  }
  term mapped = NO_TERM;
  for (size_t i = 0; i < shapes->used.count; ++i) TRY(run_import(run, shapes->used.items[i], &mapped));
  for (size_t i = 0; i < shapes->helpers.count; ++i) {
    TRY(run_import(run, shapes->helpers.items[i], &mapped));
    TRY(id_set_add(run->task->heap, &run->store->helpers, mapped));
  }
  return SHACL_OK;
}

/* They are the declarations of no document of the data. */
static shacl_status adopt_prefixes(run *run) {
  const prefix_vec *declared = &run->shapes->store->prefixes;
  prefix_vec *ours = &run->store->prefixes;
  for (size_t i = 0; i < declared->count; ++i) {
    const prefix *next = &declared->items[i];
    const prefix copy = {arena_text(&run->store->strings, next->name, strlen(next->name)),
                         arena_text(&run->store->strings, next->iri, strlen(next->iri)), UINT32_MAX};
    if (!copy.name || !copy.iri) return SHACL_NO_MEMORY;
    TRY(VEC_PUSH(run->task->heap, ours, copy));
  }
  return SHACL_OK;
}

static shacl_status copy_shapes_graph(run *run, term predicate) {
  triple_cursor cursor;
  TRY(graph_match(&run->shapes->store->triples, NO_TERM, predicate, NO_TERM, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    TRY(task_tick(run->task));
    TRY(run_import(run, found.subject, &found.subject));
    TRY(run_import(run, found.predicate, &found.predicate));
    TRY(run_import(run, found.object, &found.object));
    TRY(graph_add(&run->shapes_graph, found, 0));
  }
  return SHACL_OK;
}

static shacl_status open_dataset(run *run) {
  run->dataset = (dataset){&run->store->triples};
  if (!run->shapes->reads_named_graphs) return SHACL_OK;
  TRY(copy_shapes_graph(run, NO_TERM));
  run->dataset.shapes_graph = &run->shapes_graph;
  return run->shapes->reads_graphs_of_data ? store_named_graphs(run->task, run->store, &run->dataset.named)
                                           : SHACL_OK;
}

/* `run` has its task and its shapes. */
static shacl_status begin(run *run, const store *data, const struct run *model) {
  task *task = run->task;
  const shacl_shapes *shapes = run->shapes;
  run->now = session_time_now();
  run->allowed = LEVEL_NOTE;
  TRY(store_new_layer(data, &run->store));
  task_use_heap(task, &run->store->heap, store_memory(data) + atomic_load(&shapes->heap.used));
  TRY(graph_init(&run->shapes_graph, task->heap, NULL));
  TRY(map_terms(run, model));
  TRY(adopt_prefixes(run));
  TRY(open_dataset(run));
  if (!(shapes->flags & SHACL_COMPILE_SUBCLASSES_IN_SHAPES)) return SHACL_OK;
  TRY(copy_shapes_graph(run, RDFS_SUB_CLASS_OF));
  run->class_links = graph_table(&run->shapes_graph, RDFS_SUB_CLASS_OF);
  return SHACL_OK;
}

shacl_status run_begin(run *run, task *task, const shacl_shapes *shapes, const store *data) {
  *run = (struct run){task, shapes};
  return begin(run, data, NULL);
}

shacl_status run_begin_naming(run *run, task *task, const shacl_shapes *shapes, const store *data) {
  *run = (struct run){task, shapes, .names_blank_nodes = true};
  return begin(run, data, NULL);
}

shacl_status run_begin_like(run *run, task *task, const struct run *model, const store *data) {
  *run = (struct run){task, model->shapes, .names_blank_nodes = true};
  return begin(run, data, model);
}

shacl_status run_begin_part(run *run, task *task, const shacl_shapes *shapes, const store *data) {
  *run = (struct run){task, shapes, .names_blank_nodes = true, .is_part = true};
  return begin(run, data, NULL);
}

shacl_status run_list_unchecked(const run *run, warning_list *out) {
  const warning_list *const lists[] = {&run->shapes->store->unchecked, &run->store->unchecked,
                                       &run->task->warnings};
  for (size_t i = 0; i < COUNT_OF(lists); ++i)
    TRY(warning_list_add_unchecked(run->task->heap, out, lists[i], 0));
  return SHACL_OK;
}

shacl_status run_require_complete(const run *run) {
  warning_list unchecked = {0};
  text summary = {.heap = run->task->heap};
  shacl_status status = run_list_unchecked(run, &unchecked);
  warning_list_summarise(&summary, &unchecked);
  if (status == SHACL_OK) status = text_status(&summary);
  if (status == SHACL_OK && unchecked.all.count > 0)
    status = task_fail(run->task, SHACL_INCOMPLETE, "the run would be incomplete: %s", summary.bytes);
  text_free(&summary);
  warning_list_free(&unchecked);
  return status;
}

void run_end(run *run) {
  if (!run->store) return;
  typed_graphs_free(run->typed_graphs);
  graph_free(&run->shapes_graph);
  heap_free(run->map);
  store_release(run->store);
  *run = (struct run){0};
}
