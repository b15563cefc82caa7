#include "report/validation/blank_nodes.h"

shacl_status describer_start(describer *describer, const shacl_report *report) {
  describer->report = report;
  id_map_clear(&describer->origins);
  for (size_t i = 0; i < COUNT_OF(describer->met); ++i) {
    id_set_clear(&describer->met[i]);
    describer->done[i] = 0;
  }
  const dictionary *terms = report->shape_terms;
  for (term id = VOCABULARY_END; id < terms->count; ++id) {
    if (report->map[id] != NO_TERM && term_kind_of(terms, id) == TERM_BLANK)
      TRY(id_map_put(describer->task->heap, &describer->origins, report->map[id], id));
  }
  return SHACL_OK;
}

shacl_status describer_meet(describer *describer, described_term node) {
  if (term_kind_of(&described_store(describer->report, node)->terms, node.id) != TERM_BLANK) return SHACL_OK;
  return id_set_add(describer->task->heap, &describer->met[node.is_of_shapes], node.id);
}

/* `node` is the subject as the graph that has its triples knows it. */
static shacl_status visit_triples(describer *describer, described_term subject, described_term node,
                                  description_fn *visit, void *user, bool *found) {
  const shacl_report *report = describer->report;
  const store *store = described_store(report, node);
  triple_cursor cursor;
  TRY(graph_match(&store->triples, node.id, NO_TERM, NO_TERM, &cursor));
  for (triple each; cursor_next(&cursor, &each);) {
    if (!store_selects(store, &cursor, 0)) continue;
    const term known = node.is_of_shapes ? report->map[each.object] : each.object;
    const described_term object = {known ? known : each.object, !known};
    *found = true;
    TRY(describer_meet(describer, object));
    TRY(visit(user, subject, (described_term){each.predicate, node.is_of_shapes}, object));
  }
  return SHACL_OK;
}

static shacl_status describe(describer *describer, described_term node, description_fn *visit, void *user) {
  bool found = false;
  TRY(visit_triples(describer, node, node, visit, user, &found));
  const term origin = found || node.is_of_shapes ? NOT_FOUND : id_map_get(&describer->origins, node.id);
  if (origin == NOT_FOUND) return SHACL_OK;
  return visit_triples(describer, node, (described_term){origin, true}, visit, user, &found);
}

shacl_status describer_visit(describer *describer, description_fn *visit, void *user) {
  for (;;) {
    const bool is_of_shapes = describer->done[false] == describer->met[false].count;
    const id_set *met = &describer->met[is_of_shapes];
    if (describer->done[is_of_shapes] == met->count) return SHACL_OK;
    const described_term next = {met->items[describer->done[is_of_shapes]++], is_of_shapes};
    TRY(describe(describer, next, visit, user));
  }
}

void describer_free(describer *describer) {
  id_map_free(&describer->origins);
  for (size_t i = 0; i < COUNT_OF(describer->met); ++i) id_set_free(&describer->met[i]);
}
