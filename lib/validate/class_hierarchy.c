#include "validate/class_hierarchy.h"

#include "rdf/spell.h"

shacl_status add_linked(task *task, const table *links, side from, term node, id_set *out) {
  if (!links) return SHACL_OK;
  TRY(table_index(links, from));
  const key_index *index = &links->by[from];
  for (uint32_t row = index_bucket(index, node)->newest; row != 0; row = index_older(index, row)) {
    TRY(task_tick(task));
    TRY(id_set_add(task->heap, out, table_row(links, row).end[other_side(from)]));
  }
  return SHACL_OK;
}

static shacl_status list_target_classes(const run *run, id_set *out) {
  for (size_t i = 0; i < run->shapes->targeted.count; ++i) {
    const shape *shape = run->shapes->targeted.items[i];
    for (size_t k = 0; k < shape->targets.count; ++k) {
      if (shape->targets.items[k].kind == TARGET_CLASS)
        TRY(id_set_add(run->task->heap, out, shape->targets.items[k].value));
    }
  }
  return SHACL_OK;
}

/* Whether the data has instances of this class of the shapes graph, but no superclass for it. */
static shacl_status is_cut_off(const run *run, term class, bool *is) {
  const dictionary *terms = &run->shapes->store->terms;
  *is = false;
  if (term_kind_of(terms, class) != TERM_IRI) return SHACL_OK;
  const term in_data = dictionary_find(&run->store->terms, TERM_IRI, term_text(terms, class), NO_TERM);
  bool linked = in_data == NO_TERM;
  if (!linked) TRY(graph_has(&run->store->triples, in_data, RDFS_SUB_CLASS_OF, NO_TERM, &linked));
  return linked ? SHACL_OK : graph_has(&run->store->triples, NO_TERM, RDF_TYPE, in_data, is);
}

static shacl_status warn(const run *run, triple link) {
  const store *shapes = run->shapes->store;
  text subclass = {.heap = run->task->heap};
  text superclass = {.heap = run->task->heap};
  spell_term(&subclass, &shapes->terms, &shapes->prefixes, link.subject);
  spell_term(&superclass, &shapes->terms, &shapes->prefixes, link.object);
  shacl_status status = superclass.failed ? SHACL_NO_MEMORY : text_status(&subclass);
  if (status == SHACL_OK) {
    status = task_warn_about(
        run->task, (warning_info){UNCHECKED_NO_FOCUS_NODE, subclass.bytes}, store_place_of(shapes, link),
        "%s is a subclass of %s only in the shapes, which targets and sh:class ignore; add the "
        "hierarchy to the data (-e)",
        subclass.bytes, superclass.bytes);
  }
  text_free(&subclass);
  text_free(&superclass);
  return status;
}

static shacl_status search(const run *run, id_set *classes) {
  TRY(list_target_classes(run, classes));
  for (size_t i = 0; i < classes->count; ++i) {
    triple_cursor cursor;
    TRY(graph_match(&run->shapes->store->triples, NO_TERM, RDFS_SUB_CLASS_OF, classes->items[i], &cursor));
    for (triple link; cursor_next(&cursor, &link);) {
      bool cut_off = false;
      TRY(task_tick(run->task));
      if (link.subject != link.object) TRY(is_cut_off(run, link.subject, &cut_off));
      if (cut_off) return warn(run, link);
      TRY(id_set_add(run->task->heap, classes, link.subject));
    }
  }
  return SHACL_OK;
}

shacl_status warn_of_missing_hierarchy(const run *run) {
  if (run->class_links || !graph_table(&run->shapes->store->triples, RDFS_SUB_CLASS_OF)) return SHACL_OK;
  id_set classes = {0};
  const shacl_status status = search(run, &classes);
  id_set_free(&classes);
  return status;
}
