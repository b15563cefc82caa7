#include "validate/parts/part.h"

static shacl_status copy_triple(store *to, const dictionary *from, triple copied) {
  term *const ends[] = {&copied.subject, &copied.predicate, &copied.object};
  for (size_t i = 0; i < COUNT_OF(ends); ++i) TRY(dictionary_import(&to->terms, from, *ends[i], ends[i]));
  return graph_add(&to->triples, copied, 0);
}

shacl_status part_export(const part *part, triple exported, store *out) {
  TRY(task_tick(part->run.task));
  return copy_triple(out, &part->run.store->terms, exported);
}

/* They count as made by rules, which sh:closed and the names of nodes can tell. */
static shacl_status add_inferred(part *part, const store *inferred) {
  store *store = part->run.store;
  const stamp before = store->triples.now;
  triple_cursor cursor;
  TRY(store_begin_source(store, SOURCE_RULES, NULL, NULL));
  TRY(graph_match(&inferred->triples, NO_TERM, NO_TERM, NO_TERM, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    TRY(task_tick(part->run.task));
    TRY(copy_triple(store, &inferred->terms, found));
  }
  part->inferred = (window){before, store->triples.now};
  return SHACL_OK;
}

/* NOT_FOUND unless it is the IRI of one. */
static uint32_t unit_named(const unit_list *units, const dictionary *terms, term name) {
  const span iri = term_text(terms, name), start = span_of(UNIT_IRI_START);
  if (term_kind_of(terms, name) != TERM_IRI || !span_starts_with(iri, start) || iri.length == start.length)
    return NOT_FOUND;
  uint64_t number = 0;
  for (size_t i = start.length; i < iri.length; ++i) {
    if (iri.bytes[i] < '0' || iri.bytes[i] > '9') return NOT_FOUND;
    number = number * 10 + (uint64_t)(iri.bytes[i] - '0');
    if (number >= units->all.count) return NOT_FOUND;
  }
  return (uint32_t)number;
}

static shacl_status add_focus_node(part *part, const dictionary *terms, triple stated, unsigned kinds) {
  task *task = part->run.task;
  const uint32_t number = unit_named(&part->units, terms, stated.subject);
  const char *name = term_text(terms, stated.subject).bytes;
  if (stated.predicate != SH_TARGET_NODE)
    return task_fail(task, SHACL_BAD_ARGUMENT, "focus nodes are given with sh:targetNode, not <%s>",
                     term_text(terms, stated.predicate).bytes);
  if (number == NOT_FOUND) return task_fail(task, SHACL_BAD_ARGUMENT, "the shapes have no unit <%s>", name);
  if (!(kinds >> part->units.all.items[number].kind & 1))
    return task_fail(task, SHACL_BAD_ARGUMENT, "the unit <%s> is not of a kind that this call runs", name);
  TRY(task_tick(task));
  TRY(dictionary_import(&part->run.store->terms, terms, stated.object, &stated.object));
  return id_set_add(task->heap, &part->focus[number], stated.object);
}

shacl_status part_begin(part *part, task *task, const shacl_shapes *shapes, const store *asserted,
                        const store *inferred, const store *focus, unsigned kinds) {
  TRY(run_begin_part(&part->run, task, shapes, asserted));
  if (inferred && inferred->triples.size > 0) TRY(add_inferred(part, inferred));
  TRY(unit_list_make(task, shapes, &part->units));
  part->focus = heap_zeroed(task->heap, part->units.all.count, sizeof *part->focus);
  if (!part->focus) return SHACL_NO_MEMORY;
  triple_cursor cursor;
  TRY(graph_match(&focus->triples, NO_TERM, NO_TERM, NO_TERM, &cursor));
  for (triple stated; cursor_next(&cursor, &stated);) TRY(add_focus_node(part, &focus->terms, stated, kinds));
  return SHACL_OK;
}

void part_end(part *part) {
  for (size_t i = 0; part->focus && i < part->units.all.count; ++i) id_set_free(&part->focus[i]);
  heap_free(part->focus);
  unit_list_free(&part->units);
  run_end(&part->run);
}
