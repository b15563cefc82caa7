/* Mark and sweep for a monitor's own terms, so that edits that cancel out do not make it grow. */
#include "monitor/data.h"
#include "monitor/findings.h"
#include "monitor/rules/rules.h"
#include "monitor/transaction.h"

/* A sweep reads every triple, so it waits until the new terms have paid for that. */
enum { FEWEST_NEW_TERMS = 256, TRIPLES_PER_NEW_TERM = 128 };

typedef struct {
  term first;
  uint8_t *in_use;
} marks;

static void mark(const void *context, const term *ids, size_t count) {
  const marks *marks = context;
  for (size_t i = 0; i < count; ++i) {
    if (ids[i] >= marks->first) marks->in_use[ids[i] - marks->first] = true;
  }
}

static void mark_set(const marks *marks, const id_set *ids) {
  mark(marks, ids->items, ids->count);
}

static void mark_findings(const marks *marks, const memo *findings) {
  mark_set(marks, &findings->keys);
  for (size_t i = 0; i < findings->blocks.count; ++i) {
    finding_block *block = findings->blocks.items[i];
    mark(marks, bindings_of(block), block->binding_count);
    for (uint32_t k = 0; k < block->count; ++k) {
      term *terms[MOST_FINDING_TERMS];
      for (size_t n = finding_terms(&block->items[k], terms); n-- > 0;) mark(marks, terms[n], 1);
    }
  }
}

/* What the memos of rules hold is in the graph too. */
static void mark_all(const monitor *monitor, const marks *marks) {
  const graph *graph = monitor->facts.graph;
  const origin *origin = &monitor->state.origin;
  const shacl_shapes *shapes = monitor->run.shapes;
  mark_set(marks, &graph->predicates);
  for (size_t i = 0; i < graph->tables.count; ++i)
    mark(marks, (const term *)graph->tables.items[i]->rows.items,
         (size_t)2 * table_size(graph->tables.items[i]));
  mark(marks, monitor->run.map, shapes->store->terms.count);
  mark(marks, origin->ids, origin->ids ? origin->store->terms.count : 0);
  for (size_t i = 0; i < monitor->named_graphs.blocks.count; ++i) {
    const membership_block *block = monitor->named_graphs.blocks.items[i];
    mark(marks, (const term *)block->items, block->count * (sizeof(membership) / sizeof(term)));
  }
  for (size_t i = 0; i < shapes->shapes.count; ++i) mark_findings(marks, &monitor->shapes[i].findings);
  for (size_t i = 0; i < monitor->computed.count; ++i)
    mark_set(marks, &monitor->computed.items[i]->nodes.keys);
  for (size_t i = 0; i < monitor->rule_count; ++i) {
    mark_set(marks, &monitor->rules->all[i].outputs.keys);
    differences_list_terms(&monitor->rules->all[i], mark, marks);
  }
}

void monitor_sweep(monitor *monitor) {
  dictionary *terms = &monitor->run.store->terms;
  const size_t new_terms = terms->count - terms->free.count - monitor->terms_after_sweep;
  if (new_terms < FEWEST_NEW_TERMS + monitor->facts.graph->size / TRIPLES_PER_NEW_TERM) return;
  const marks marks = {terms->base->count,
                       heap_zeroed(monitor_heap(monitor), terms->count - terms->base->count, 1)};
  if (!marks.in_use) return;
  close_named_graphs(monitor);
  graph_drop_empty_tables(monitor->facts.graph);
  mark_all(monitor, &marks);
  if (dictionary_sweep(terms, marks.in_use) == SHACL_OK)
    monitor->terms_after_sweep = terms->count - terms->free.count;
  heap_free(marks.in_use);
}
