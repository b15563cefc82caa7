#include "rdf/store/derivations.h"

#include "rdf/triple_set.h"

#include <string.h>

uint32_t derivations_position(const derivations *log, triple made) {
  return log ? triple_set_position(&log->triples, made) : NOT_FOUND;
}

/* The triples of one template follow one another, and share their firing. */
static bool is_last_firing(const derivations *log, const rule_solution *solution) {
  if (log->firings.count == 0) return false;
  const firing *last = &log->firings.items[log->firings.count - 1];
  return last->rule == solution->rule && last->horizon == solution->horizon &&
         memcmp(&last->support, &solution->support, sizeof last->support) == 0 &&
         memcmp(log->cells.items + last->first_cell, solution->row, solution->width * sizeof(term)) == 0;
}

shacl_status derivations_add_support(derivations *log, const rule_solution *solution, uint32_t *list) {
  if (!is_last_firing(log, solution)) {
    TRY(VEC_RESERVE(log->heap, &log->cells, log->cells.count + solution->width));
    TRY(VEC_PUSH(log->heap, &log->firings,
                 (firing){solution->rule, solution->horizon, log->cells.count, solution->support}));
    memcpy(log->cells.items + log->cells.count, solution->row, solution->width * sizeof(term));
    log->cells.count += solution->width;
  }
  *list = (uint32_t)log->firings.count;
  return SHACL_OK;
}

shacl_status derivations_add(derivations *log, triple made, const rule_solution *solution) {
  uint32_t list = 0;
  if (derivations_position(log, made) != NOT_FOUND) return SHACL_OK;
  TRY(derivations_add_support(log, solution, &list));
  TRY(VEC_PUSH(log->heap, &log->firing_of, list - 1));
  return triple_set_add(log->heap, &log->triples, made);
}

shacl_status derivations_end_era(derivations *log, const graph *triples) {
  TRY(VEC_RESERVE(log->heap, &log->eras, log->eras.count + 1));
  graph *era = HEAP_NEW(log->heap, graph);
  if (!era) return SHACL_NO_MEMORY;
  log->eras.items[log->eras.count++] = era;
  return graph_init(era, log->heap, triples);
}

const graph *derivations_era(const derivations *log, stamp horizon) {
  for (size_t i = 0; i < log->eras.count; ++i) {
    if (horizon < log->eras.items[i]->now) return log->eras.items[i];
  }
  return NULL;
}

void derivations_free(derivations *log) {
  if (!log) return;
  for (size_t i = 0; i < log->eras.count; ++i) {
    log->eras.items[i]->tables.count = 0;
    graph_free(log->eras.items[i]);
    heap_free(log->eras.items[i]);
  }
  for (size_t i = 0; i < log->retired.count; ++i) table_free(log->retired.items[i]);
  VEC_FREE(&log->eras);
  VEC_FREE(&log->retired);
  log->release_rules(log->rules);
  row_set_free(&log->triples);
  VEC_FREE(&log->firing_of);
  VEC_FREE(&log->firings);
  VEC_FREE(&log->cells);
  heap_free(log);
}
