/* Writes out a monitor's asserted triples and named graphs as ordinary stores. */
#include "monitor/data.h"
#include "rdf/store/dataset.h"

typedef struct {
  const monitor *monitor;
  task *task;
  store *made;
  term shared; /* the ids below it are the same in both */
} writer;

static shacl_status translate(const writer *writer, term *id) {
  if (*id < writer->shared) return SHACL_OK;
  return dictionary_import(&writer->made->terms, &writer->monitor->run.store->terms, *id, id);
}

static shacl_status write_memberships(const writer *writer) {
  const memo *named = &writer->monitor->named_graphs;
  for (size_t i = 0; i < named->blocks.count; ++i) {
    const membership_block *block = named->blocks.items[i];
    for (uint32_t k = 0; block && k < block->count; ++k) {
      const membership each = block->items[k];
      quad written = {{each.subject, each.predicate, each.object, each.graph, 0, writer->made->triples.now}};
      for (quad_field field = QUAD_SUBJECT; field <= QUAD_GRAPH; ++field)
        TRY(translate(writer, &written.field[field]));
      const table *rows = graph_table(&writer->made->triples, written.field[QUAD_PREDICATE]);
      uint32_t row = 0;
      if (rows) TRY(table_find(rows, triple_ends(quad_triple(&written)), &row));
      if (row != 0) written.field[QUAD_LINE] = table_line_of(rows, row);
      if (row != 0) written.field[QUAD_STAMP] = table_stamp_of(rows, row);
      TRY(task_tick(writer->task));
      TRY(quad_log_add(&writer->made->heap, &writer->made->quads, &written));
    }
  }
  return SHACL_OK;
}

static shacl_status write_triple(const writer *writer, triple fact, standing standing, uint32_t line) {
  store *made = writer->made;
  TRY(translate(writer, &fact.subject));
  TRY(translate(writer, &fact.predicate));
  TRY(translate(writer, &fact.object));
  TRY(task_tick(writer->task));
  TRY(graph_append_all(&made->triples, &fact, &line, 1));
  ++made->triples.size;
  if (writer->monitor->named_graphs.keys.count == 0 || !(standing & IN_DEFAULT_GRAPH)) return SHACL_OK;
  return quad_log_add(&made->heap, &made->quads,
                      &(quad){{fact.subject, fact.predicate, fact.object, NO_TERM, line, made->triples.now}});
}

static shacl_status write_origin(const writer *writer) {
  const origin *origin = &writer->monitor->state.origin;
  triple_cursor cursor;
  TRY(graph_match_in(&origin->store->triples, (triple){0}, ALL_TIME, &cursor));
  for (triple fact; cursor_next(&cursor, &fact);) {
    const triple own = {term_mapped(origin->ids, fact.subject), term_mapped(origin->ids, fact.predicate),
                        term_mapped(origin->ids, fact.object)};
    standing standing = 0;
    TRY(fact_find(&writer->monitor->facts, own, &standing));
    writer->made->triples.now = table_stamp_of(cursor.table, cursor.row);
    if (standing & IN_ORIGIN)
      TRY(write_triple(writer, own, standing, table_line_of(cursor.table, cursor.row)));
  }
  writer->made->triples.now = origin->store->triples.now;
  return SHACL_OK;
}

static shacl_status write_added(const writer *writer) {
  triple_cursor cursor;
  TRY(store_begin_source(writer->made, SOURCE_CALLER, NULL, NULL));
  TRY(graph_match_in(writer->monitor->facts.graph, (triple){0}, ALL_TIME, &cursor));
  for (triple fact; cursor_next(&cursor, &fact);) {
    if (!(standing_at(&cursor) & ASSERTED) || standing_at(&cursor) & IN_ORIGIN) continue;
    TRY(write_triple(writer, fact, standing_at(&cursor), 0));
  }
  return SHACL_OK;
}

shacl_status snapshot_data(const monitor *monitor, task *task, store **out) {
  const origin *origin = &monitor->state.origin;
  if (!monitor->state.is_edited) {
    *out = store_retain(origin->store);
    return SHACL_OK;
  }
  TRY(store_new_empty_layer(origin->store, out));
  const writer writer = {monitor, task, *out, origin->ids ? VOCABULARY_END : origin->store->terms.count};
  writer.made->hides_base_quads = true;
  TRY(write_origin(&writer));
  TRY(write_added(&writer));
  return write_memberships(&writer);
}

static shacl_status write_dataset(monitor *monitor) {
  run *run = &monitor->run;
  TRY(store_new_empty_layer(run->store, &monitor->dataset));
  monitor->dataset->hides_base_quads = true;
  TRY(write_memberships(&(writer){monitor, run->task, monitor->dataset, UINT32_MAX}));
  return store_named_graphs(run->task, monitor->dataset, &run->dataset.named);
}

shacl_status open_named_graphs(monitor *monitor) {
  if (monitor->dataset || !monitor->run.shapes->reads_graphs_of_data) return SHACL_OK;
  const shacl_status status = write_dataset(monitor);
  if (status != SHACL_OK) close_named_graphs(monitor);
  return status;
}

void close_named_graphs(monitor *monitor) {
  store_release(monitor->dataset);
  monitor->dataset = NULL;
  monitor->run.dataset.named = NULL;
}
