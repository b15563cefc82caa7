#include "infer/fixpoint.h"
#include "infer/infer.h"
#include "infer/parts/parts.h"

typedef struct {
  rule_driver driver; /* first, so that the run's pointer to it is one to the whole */
  part *part;
  const shacl_round *round;
  store *out;
  focus_set *sets; /* by position; they are never stale, so no target is looked at */
  rule_bits chosen;
} part_driver;

static shacl_status give_focus_nodes(fixpoint *fixpoint, const part_driver *driver, uint32_t position) {
  rule_state *state = &fixpoint->rules[position];
  id_set *nodes = &driver->part->focus[state->rule - fixpoint->run->shapes->rules.items];
  if (nodes->count == 0) return SHACL_OK;
  if (rule_dividing_variable(state->rule) != NO_SLOT) {
    id_set_clear(nodes);
    TRY(id_set_add(fixpoint->task->heap, nodes, fixpoint->run->map[rule_node_target(state->rule)->value]));
  }
  focus_set *set = state->targets = &driver->sets[position];
  *set = (focus_set){.example = state->rule, .nodes = *nodes};
  for (size_t i = 0; focus_can_shrink(state->rule) && i < nodes->count; ++i)
    TRY(VEC_PUSH(fixpoint->task->heap, &set->changes, nodes->items[i]));
  rule_bits_add(driver->chosen, position);
  return SHACL_OK;
}

static shacl_status export_triples(const fixpoint *fixpoint, const part_driver *driver) {
  triple_cursor cursor;
  TRY(graph_match_in(fixpoint->graph, (triple){0}, (window){fixpoint->last_given, UINT32_MAX}, &cursor));
  for (triple found; cursor_next(&cursor, &found);) TRY(part_export(driver->part, found, driver->out));
  for (size_t i = 0; i < fixpoint->also_inferred.count; ++i) {
    const term *known = row_set_at(&fixpoint->also_inferred, i);
    TRY(part_export(driver->part, (triple){known[0], known[1], known[2]}, driver->out));
  }
  return SHACL_OK;
}

static shacl_status run_round(fixpoint *fixpoint) {
  const part_driver *driver = (const part_driver *)fixpoint->run->driver;
  const bool repeats = driver->round->mode & ROUND_REPEATS;
  fixpoint->forgoes_closures = !repeats;
  if (!repeats) fixpoint->pass = driver->round->number;
  if (driver->round->mode & ROUND_LISTS_KNOWN) fixpoint->derived = driver->part->inferred;
  for (uint32_t i = 0; i < fixpoint->rule_count; ++i) TRY(give_focus_nodes(fixpoint, driver, i));
  TRY(fixpoint_run_rules(fixpoint, driver->chosen, repeats));
  return export_triples(fixpoint, driver);
}

shacl_status part_infer(part *part, const shacl_round *round, store *out) {
  heap *heap = part->run.task->heap;
  const size_t count = part->run.shapes->rules.count;
  const part_driver driver = {{run_round},
                              part,
                              round,
                              out,
                              heap_zeroed(heap, count + 1, sizeof(focus_set)),
                              heap_zeroed(heap, rule_bits_words(count), sizeof(uint64_t))};
  part->run.driver = &driver.driver;
  const shacl_status status = driver.sets && driver.chosen ? infer_run(&part->run) : SHACL_NO_MEMORY;
  part->run.driver = NULL;
  for (size_t i = 0; driver.sets && i < count; ++i) VEC_FREE(&driver.sets[i].changes);
  heap_free(driver.sets);
  heap_free(driver.chosen);
  return status;
}
