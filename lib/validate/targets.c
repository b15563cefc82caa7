#include "validate/checker_state.h"

static shacl_status add_instances(checker *checker, term class, id_set *out) {
  if (!checker->types) return SHACL_OK;
  id_set *classes = &checker->work;
  id_set_clear(classes);
  TRY(checker_subclasses(checker, class, classes));
  TRY(table_index(checker->types, OBJECT));
  const key_index *index = &checker->types->by[OBJECT];
  for (size_t i = 0; i < classes->count; ++i) {
    const key_bucket *bucket = index_bucket(index, classes->items[i]);
    if (bucket->count == 0) continue;
    /* Oldest first, so that checking them moves forward through the data. */
    const arena_mark mark = arena_save(&checker->scratch);
    term *instances = checker_scratch(checker, bucket->count);
    if (!instances) return SHACL_NO_MEMORY;
    for (uint32_t row = bucket->newest, at = bucket->count; at > 0; row = index_older(index, row))
      instances[--at] = table_row(checker->types, row).end[SUBJECT];
    for (uint32_t k = 0; k < bucket->count; ++k) {
      TRY(task_tick(checker->task));
      TRY(id_set_add(checker->heap, out, instances[k]));
    }
    checker_rewind(checker, mark);
  }
  return SHACL_OK;
}

static shacl_status add_ends(checker *checker, term predicate, side end, id_set *out) {
  const table *rows = graph_table(checker->graph, predicate);
  for (uint32_t row = 1; rows && row <= table_size(rows); ++row) {
    TRY(task_tick(checker->task));
    TRY(id_set_add(checker->heap, out, table_row(rows, row).end[end]));
  }
  return SHACL_OK;
}

static shacl_status add_query_results(checker *checker, const target *target, id_set *out) {
  const arena_mark mark = arena_save(&checker->scratch);
  const term *arguments = checker_arguments(checker, target->query, target->arguments);
  if (!arguments) return SHACL_NO_MEMORY;
  TRY(checker_select(checker, target->query, arguments, out));
  checker_rewind(checker, mark);
  return SHACL_OK;
}

static shacl_status add_naming(checker *checker, term shape, id_set *out) {
  triple_cursor cursor;
  TRY(graph_match(checker->graph, NO_TERM, SH_SHAPE_PROPERTY, shape, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    TRY(task_tick(checker->task));
    TRY(id_set_add(checker->heap, out, found.subject));
  }
  return SHACL_OK;
}

static shacl_status add_candidates(checker *checker, const shape *where, id_set *out) {
  target bound;
  if (shape_bounding_target(where, &bound)) return checker_target_nodes(checker, &bound, out);
  for (size_t i = 0; i < checker->graph->predicates.count; ++i) {
    TRY(add_ends(checker, checker->graph->predicates.items[i], SUBJECT, out));
    TRY(add_ends(checker, checker->graph->predicates.items[i], OBJECT, out));
  }
  return SHACL_OK;
}

static shacl_status keep_conforming(checker *checker, const shape *where, const id_set *candidates,
                                    id_set *out) {
  for (size_t i = 0; i < candidates->count; ++i) {
    bool conforms = false;
    TRY(verdict_find(checker, candidates->items[i], where, &conforms));
    if (conforms) TRY(id_set_add(checker->heap, out, candidates->items[i]));
  }
  return SHACL_OK;
}

static shacl_status add_conforming(checker *checker, const shape *where, id_set *out) {
  id_set candidates = {0};
  shacl_status status = add_candidates(checker, where, &candidates);
  if (status == SHACL_OK) status = keep_conforming(checker, where, &candidates, out);
  id_set_free(&candidates);
  return status;
}

static shacl_status keep_selected(checker *checker, const target *target, const id_set *candidates,
                                  id_set *out) {
  const query *query = target->query->query;
  session *session = NULL;
  execution *execution = NULL;
  TRY(checker_session(checker, &session));
  term *known = heap_zeroed(checker->heap, query->slots.count, sizeof *known);
  if (!known) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < query->prebound.count; ++i)
    known[query->prebound.items[i]] = checker->map[target->arguments[i]];
  shacl_status status = execution_new(session, query, &execution);
  for (size_t i = 0; status == SHACL_OK && i < candidates->count; ++i) {
    bool found = false;
    known[target->query->result] = candidates->items[i];
    status =
        execution_complete(execution, query->selection->where, NULL, 0, known, note_first_solution, &found);
    if (status == SHACL_OK && found) status = id_set_add(checker->heap, out, candidates->items[i]);
  }
  execution_free(execution);
  heap_free(known);
  return status;
}

shacl_status checker_target_among(checker *checker, const target *target, const id_set *candidates,
                                  id_set *out) {
  checker_refresh(checker);
  return target->where ? keep_conforming(checker, target->where, candidates, out)
                       : keep_selected(checker, target, candidates, out);
}

shacl_status checker_target_nodes(checker *checker, const target *target, id_set *out) {
  checker_refresh(checker);
  const term value = checker->map[target->value];
  switch (target->kind) {
  case TARGET_NODE: return id_set_add(checker->heap, out, value);
  case TARGET_CLASS: return add_instances(checker, value, out);
  case TARGET_SUBJECTS_OF: return add_ends(checker, value, SUBJECT, out);
  case TARGET_OBJECTS_OF: return add_ends(checker, value, OBJECT, out);
  case TARGET_SHAPE: return add_naming(checker, value, out);
  case TARGET_WHERE: return add_conforming(checker, target->where, out);
  case TARGET_SPARQL: break;
  }
  return add_query_results(checker, target, out);
}

/* The shape as a value of sh:shape, or NO_TERM if it cannot be one. */
static term find_name(const checker *checker, const shape *shape) {
  const dictionary *shape_terms = &checker->run->shapes->store->terms;
  if (!graph_table(checker->graph, SH_SHAPE_PROPERTY) || term_kind_of(shape_terms, shape->node) != TERM_IRI)
    return NO_TERM;
  return dictionary_find(checker->terms, TERM_IRI, term_text(shape_terms, shape->node), NO_TERM);
}

shacl_status checker_shape_targets(checker *checker, const shape *shape, id_set *out) {
  for (size_t i = 0; i < shape->targets.count; ++i)
    TRY(checker_target_nodes(checker, &shape->targets.items[i], out));
  const term name = find_name(checker, shape);
  return name ? add_naming(checker, name, out) : SHACL_OK;
}

static shacl_status is_instance(checker *checker, term node, term class, bool *is) {
  triple_cursor cursor;
  id_set_clear(&checker->work);
  TRY(checker_subclasses(checker, class, &checker->work));
  TRY(graph_match(checker->graph, node, RDF_TYPE, NO_TERM, &cursor));
  for (triple found; !*is && cursor_next(&cursor, &found);) *is = id_set_has(&checker->work, found.object);
  return SHACL_OK;
}

static shacl_status is_in_target(checker *checker, const target *target, term node, bool *is) {
  const term value = checker->map[target->value];
  switch (target->kind) {
  case TARGET_CLASS: return is_instance(checker, node, value, is);
  case TARGET_SUBJECTS_OF: return graph_has(checker->graph, node, value, NO_TERM, is);
  case TARGET_OBJECTS_OF: return graph_has(checker->graph, NO_TERM, value, node, is);
  case TARGET_SHAPE: return graph_has(checker->graph, node, SH_SHAPE_PROPERTY, value, is);
  default: *is = node == value; return SHACL_OK;
  }
}

shacl_status checker_is_target(checker *checker, const shape *shape, term node, bool *is) {
  const term name = find_name(checker, shape);
  *is = false;
  if (name) TRY(graph_has(checker->graph, node, SH_SHAPE_PROPERTY, name, is));
  for (size_t i = 0; !*is && i < shape->targets.count; ++i)
    TRY(is_in_target(checker, &shape->targets.items[i], node, is));
  return SHACL_OK;
}
