/* Chooses among the focus nodes of a part: those of a computed target, and those that a shape has results
 * for. */
#include "shapes/activities.h"
#include "validate/checker_state.h"
#include "validate/collect.h"
#include "validate/parts/part.h"

/* One search of the fragment is quicker than one for each candidate. What it says of other nodes may be
 * wrong. */
static shacl_status select_by_query(checker *checker, const target *target, const id_set *candidates,
                                    id_set *out) {
  TRY(checker_target_nodes(checker, target, out));
  for (size_t i = out->count; target_is_testable(target) && i-- > 0;) {
    if (!id_set_has(candidates, out->items[i])) id_set_remove(out, out->items[i]);
  }
  return SHACL_OK;
}

static shacl_status select_conforming(checker *checker, const shape *where, const id_set *candidates,
                                      id_set *out) {
  for (size_t i = 0; i < candidates->count; ++i) {
    bool conforms = false;
    TRY(checker_conforms(checker, candidates->items[i], where, &conforms));
    if (conforms) TRY(id_set_add(checker->heap, out, candidates->items[i]));
  }
  return SHACL_OK;
}

static shacl_status select_failing(checker *checker, const shape *shape, const id_set *nodes, uint64_t flags,
                                   id_set *out) {
  findings found = {.flags = flags, .most = UINT64_MAX};
  collector collector = {checker, &found, shape, nodes};
  shacl_status status =
      shape->unused ? shapes_admit_unused(checker->task, checker->run->shapes, shape) : SHACL_OK;
  for (size_t i = 0; status == SHACL_OK && i < nodes->count; ++i) {
    const uint64_t known = found.count;
    checker->unknown_shape = NO_TERM;
    status = collect_focus_node(&collector, nodes->items[i]);
    if (status == SHACL_OK && (found.count > known || checker->unknown_shape))
      status = id_set_add(checker->heap, out, nodes->items[i]);
  }
  collector_free(&collector);
  VEC_FREE(&found.list);
  VEC_FREE(&found.bindings);
  return status;
}

static shacl_status select_nodes(checker *checker, const unit *unit, const id_set *nodes, uint64_t flags,
                                 id_set *out) {
  checker->task->activity = shape_activity(checker->run->shapes, unit->shape);
  if (unit->kind == UNIT_SHAPE) return select_failing(checker, unit->shape, nodes, flags, out);
  return unit->target->where ? select_conforming(checker, unit->target->where, nodes, out)
                             : select_by_query(checker, unit->target, nodes, out);
}

static shacl_status export_nodes(const part *part, size_t unit, const id_set *nodes, store *out) {
  text iri = {.heap = part->run.task->heap};
  term name = NO_TERM;
  text_format(&iri, UNIT_IRI_START "%zu", unit);
  shacl_status status =
      iri.failed ? SHACL_NO_MEMORY : dictionary_iri(&part->run.store->terms, text_span(&iri), &name);
  for (size_t i = 0; status == SHACL_OK && i < nodes->count; ++i)
    status = part_export(part, (triple){name, SH_TARGET_NODE, nodes->items[i]}, out);
  text_free(&iri);
  return status;
}

shacl_status part_select(part *part, uint64_t flags, store *out) {
  run *run = &part->run;
  checker *checker = NULL;
  id_set chosen = {0};
  if (shapes_follow_1_2(run->shapes)) run->allowed = allowed_levels(flags);
  shacl_status status = checker_new(run, run->task, &run->store->terms, &checker);
  if (status == SHACL_OK) checker->graph_is_final = true;
  for (size_t i = 0; status == SHACL_OK && i < part->units.all.count; ++i) {
    if (part->focus[i].count == 0) continue;
    id_set_clear(&chosen);
    status = select_nodes(checker, &part->units.all.items[i], &part->focus[i], flags, &chosen);
    if (status == SHACL_OK) status = export_nodes(part, i, &chosen, out);
  }
  id_set_free(&chosen);
  checker_free(checker);
  return status;
}
