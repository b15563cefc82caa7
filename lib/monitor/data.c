/* Changes what is asserted: by edits, or by comparing with a whole graph. A triple that loses its assertion
 * stays in its table for now, since the rules must still find what they made of it. */
#include "monitor/data.h"

#include "io/load/term_check.h"
#include "rdf/store/dataset.h"
#include "sparql/functions/naming.h"

#include <stdlib.h>

typedef VEC(membership) membership_vec;

static bool is_reserved(span label) {
  return span_starts_with(label, span_of(RULE_LABEL_START)) ||
         span_starts_with(label, span_of(SHAPES_LABEL_START));
}

/* A label that the rules or the shapes could use too is changed, as a fresh run would keep the nodes apart.
 */
static shacl_status intern_label(void *dictionary, span label, term *out) {
  struct dictionary *terms = dictionary;
  if (!is_reserved(label)) return dictionary_intern(terms, TERM_BLANK, label, NO_TERM, out);
  text changed = {.heap = terms->arena.heap};
  text_add_char(&changed, 'x');
  text_add_span(&changed, label);
  const shacl_status status = changed.failed
                                  ? SHACL_NO_MEMORY
                                  : dictionary_intern(terms, TERM_BLANK, text_span(&changed), NO_TERM, out);
  text_free(&changed);
  return status;
}

static bool has_reserved_label(const dictionary *terms) {
  for (term id = VOCABULARY_END; id < terms->count; ++id) {
    if (term_kind_of(terms, id) == TERM_BLANK && is_reserved(term_text(terms, id))) return true;
  }
  return false;
}

static shacl_status change_bits(monitor *monitor, triple fact, standing cleared, standing set) {
  standing before = 0;
  TRY(fact_find(&monitor->facts, fact, &before));
  standing now = (before & ~cleared) | set;
  if (!(before & ASSERTED) && !(set & IN_ORIGIN)) now |= STATED;
  if (!(now & ASSERTED)) now &= ~(standing)OF_DATA;
  return fact_set(&monitor->facts, fact, now != 0 ? now | PRESENT : 0);
}

/* An edit copies its block, so no subject may make one long. With more keys, the blocks' overhead would tell.
 */
static uint32_t key_of(const membership *each) {
  enum { KEYS = 1 << 18 };
  return 1 + hash_u64((uint64_t)(hash_u32(each->subject) ^ each->predicate) << 32 | each->object) % KEYS;
}

static shacl_status put_memberships(monitor *monitor, uint32_t key, const membership *items, size_t count) {
  membership_block *block = NULL;
  if (count > 0) {
    block = heap_alloc(monitor_heap(monitor), 1, sizeof *block + count * sizeof *items);
    if (!block) return SHACL_NO_MEMORY;
    block->count = (uint32_t)count;
    memcpy(block->items, items, count * sizeof *items);
  }
  monitor->graphs_changed = true;
  return memo_put(&monitor->facts, &monitor->named_graphs, key, block);
}

/* Without a graph, it leaves all. `kept` is scratch. */
static shacl_status edit_memberships(monitor *monitor, membership edited, bool adds, membership_vec *kept) {
  const membership_block *known = memo_get(&monitor->named_graphs, key_of(&edited));
  const uint32_t count = known ? known->count : 0;
  bool is_in_any = adds;
  kept->count = 0;
  for (uint32_t i = 0; i < count; ++i) {
    const membership each = known->items[i];
    const bool is_of_triple =
        each.subject == edited.subject && each.predicate == edited.predicate && each.object == edited.object;
    if (is_of_triple && (!edited.graph || each.graph == edited.graph)) continue;
    is_in_any |= is_of_triple;
    TRY(VEC_PUSH(monitor_heap(monitor), kept, each));
  }
  if (adds) TRY(VEC_PUSH(monitor_heap(monitor), kept, edited));
  if (kept->count != count) TRY(put_memberships(monitor, key_of(&edited), kept->items, kept->count));
  if (!adds && is_in_any) return SHACL_OK;
  return change_bits(monitor, (triple){edited.subject, edited.predicate, edited.object}, IN_NAMED_GRAPH,
                     adds ? IN_NAMED_GRAPH : 0);
}

static shacl_status check_edit(task *task, const shacl_edit *edit) {
  if ((unsigned)edit->kind > SHACL_REMOVE_FROM_ALL_GRAPHS)
    return task_fail(task, SHACL_BAD_ARGUMENT, "%u is no kind of edit", (unsigned)edit->kind);
  TRY(check_triple(task, &edit->subject, &edit->predicate, &edit->object, SHACL_BAD_ARGUMENT));
  if (edit->graph.kind == SHACL_NO_TERM || edit->kind == SHACL_REMOVE_FROM_ALL_GRAPHS) return SHACL_OK;
  if (edit->graph.kind != SHACL_IRI && edit->graph.kind != SHACL_BLANK)
    return task_fail(task, SHACL_BAD_ARGUMENT, "the name of a graph must be an IRI or a blank node");
  return check_any_term(task, &edit->graph, SHACL_BAD_ARGUMENT);
}

static shacl_status make_edit(monitor *monitor, const shacl_edit *edit, membership_vec *scratch) {
  dictionary *terms = &monitor->run.store->terms;
  const bool adds = edit->kind == SHACL_ADD;
  const bool names_graph = edit->graph.kind != SHACL_NO_TERM && edit->kind != SHACL_REMOVE_FROM_ALL_GRAPHS;
  const shacl_term *const views[] = {&edit->subject, &edit->predicate, &edit->object, &edit->graph};
  term ids[COUNT_OF(views)] = {0};
  TRY(check_edit(monitor->run.task, edit));
  for (size_t i = 0; i < COUNT_OF(views) - !names_graph; ++i) {
    TRY(locate_too_deep_term(monitor->run.task,
                             dictionary_intern_view_with(terms, views[i], intern_label, terms, &ids[i]),
                             NOWHERE));
  }
  if (!names_graph)
    TRY(change_bits(monitor, (triple){ids[0], ids[1], ids[2]}, IN_DEFAULT_GRAPH,
                    adds ? IN_DEFAULT_GRAPH : 0));
  if (!names_graph && edit->kind != SHACL_REMOVE_FROM_ALL_GRAPHS) return SHACL_OK;
  return edit_memberships(monitor, (membership){ids[0], ids[1], ids[2], ids[3]}, adds, scratch);
}

shacl_status data_edit(monitor *monitor, const shacl_edit *edits, size_t count) {
  membership_vec scratch = {0};
  shacl_status status = SHACL_OK;
  for (size_t i = 0; status == SHACL_OK && i < count; ++i) {
    status = make_edit(monitor, &edits[i], &scratch);
    if (status == SHACL_BAD_ARGUMENT)
      status = task_locate_failure(monitor->run.task, status, NOWHERE, "edit %zu", i + 1);
  }
  VEC_FREE(&scratch);
  return status;
}

typedef struct {
  monitor *monitor;
  origin *origin;
  id_set predicates;
  VEC(bool) is_loaded; /* by the rows of the table in hand, less one */
  membership_vec memberships;
} loader;

static shacl_status translate(void *context, term *id) {
  const loader *loader = context;
  const dictionary *from = &loader->origin->store->terms;
  dictionary *terms = &loader->monitor->run.store->terms;
  term *ids = loader->origin->ids;
  if (!ids) return SHACL_OK;
  term own = ids[*id];
  if (!own && term_kind_of(from, *id) == TERM_TRIPLE) {
    own = *id;
    TRY(dictionary_translate_triple_term(terms, from, translate, context, &own));
  } else if (!own) {
    TRY(term_kind_of(from, *id) == TERM_BLANK ? intern_label(terms, term_text(from, *id), &own)
                                              : dictionary_import(terms, from, *id, &own));
  }
  *id = ids[*id] = own;
  return SHACL_OK;
}

static shacl_status translate_triple(loader *loader, triple *fact) {
  TRY(translate(loader, &fact->subject));
  TRY(translate(loader, &fact->predicate));
  return translate(loader, &fact->object);
}

static shacl_status load_row(loader *loader, const table *from, uint32_t row) {
  monitor *monitor = loader->monitor;
  const pair ends = table_row(from, row);
  triple fact = {ends.end[SUBJECT], from->predicate, ends.end[OBJECT]};
  const source *source = store_source_of(loader->origin->store, table_stamp_of(from, row));
  const source_kind kind = source ? source->kind : SOURCE_CALLER;
  const standing bits = PRESENT | IN_DEFAULT_GRAPH | IN_ORIGIN | (kind == SOURCE_RULES ? 0 : STATED) |
                        (kind == SOURCE_BACKGROUND ? IN_BACKGROUND : 0);
  TRY(translate_triple(loader, &fact));
  if (!monitor->facts.is_journaled) return fact_set(&monitor->facts, fact, bits);
  TRY(change_bits(monitor, fact, OF_DATA, bits));
  const uint32_t own_row = table_row_of(graph_table(monitor->facts.graph, fact.predicate), triple_ends(fact));
  if (own_row <= loader->is_loaded.count) loader->is_loaded.items[own_row - 1] = true;
  return SHACL_OK;
}

/* `from` may be NULL. No row moves meanwhile, as none is removed. */
static shacl_status load_table(loader *loader, term predicate, const table *from) {
  monitor *monitor = loader->monitor;
  const table *own = graph_table(monitor->facts.graph, predicate);
  TRY(id_set_add(monitor_heap(monitor), &loader->predicates, predicate));
  loader->is_loaded.count = 0;
  while (own && loader->is_loaded.count < table_size(own))
    TRY(VEC_PUSH(monitor_heap(monitor), &loader->is_loaded, false));
  for (uint32_t row = 1; from && row <= table_size(from); ++row) TRY(load_row(loader, from, row));
  for (uint32_t row = 1; own && row <= loader->is_loaded.count; ++row) {
    const pair ends = table_row(own, row);
    if (!loader->is_loaded.items[row - 1] && table_line_of(own, row) & ASSERTED)
      TRY(change_bits(monitor, (triple){ends.end[SUBJECT], predicate, ends.end[OBJECT]}, OF_DATA, 0));
  }
  return SHACL_OK;
}

/* A selected graph has fewer triples than its quads. */
static shacl_status load_quad(loader *loader, const quad *each) {
  monitor *monitor = loader->monitor;
  triple fact = quad_triple(each);
  term name = each->field[QUAD_GRAPH];
  standing known = 0;
  TRY(translate_triple(loader, &fact));
  TRY(translate(loader, &name));
  TRY(fact_find(&monitor->facts, fact, &known));
  if (known & IN_ORIGIN)
    TRY(change_bits(monitor, fact, name ? IN_DEFAULT_GRAPH : 0, name ? IN_NAMED_GRAPH : IN_DEFAULT_GRAPH));
  return name ? VEC_PUSH(monitor_heap(monitor), &loader->memberships,
                         (membership){fact.subject, fact.predicate, fact.object, name})
              : SHACL_OK;
}

static shacl_status load_quads(loader *loader, bool of_named_graphs) {
  for (const store *holder = loader->origin->store; holder; holder = store_with_earlier_quads(holder)) {
    for (quad_reader reader = {&holder->quads}; quad_reader_next(&reader);) {
      if ((reader.quad.field[QUAD_GRAPH] != NO_TERM) == of_named_graphs) TRY(load_quad(loader, &reader.quad));
    }
  }
  return SHACL_OK;
}

static int compare_memberships(const void *left, const void *right) {
  if (key_of(left) != key_of(right)) return key_of(left) < key_of(right) ? -1 : 1;
  return memcmp(left, right, sizeof(membership));
}

static shacl_status replace_memberships(loader *loader) {
  monitor *monitor = loader->monitor;
  membership *items = loader->memberships.items;
  for (size_t i = monitor->named_graphs.keys.count; i-- > 0;)
    TRY(put_memberships(monitor, monitor->named_graphs.keys.items[i], NULL, 0));
  if (loader->memberships.count == 0) return SHACL_OK;
  qsort(items, loader->memberships.count, sizeof *items, compare_memberships);
  size_t count = 1;
  for (size_t i = 1; i < loader->memberships.count; ++i) {
    if (compare_memberships(&items[i], &items[count - 1]) != 0) items[count++] = items[i];
  }
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && key_of(&items[end]) == key_of(&items[first])) ++end;
    TRY(put_memberships(monitor, key_of(&items[first]), items + first, end - first));
  }
  return SHACL_OK;
}

static shacl_status load(loader *loader) {
  monitor *monitor = loader->monitor;
  const graph *from = &loader->origin->store->triples;
  for (size_t i = 0; i < from->tables.count; ++i) {
    term predicate = from->predicates.items[i];
    TRY(translate(loader, &predicate));
    TRY(load_table(loader, predicate, from->tables.items[i]));
  }
  const id_set *own = &monitor->facts.graph->predicates;
  for (size_t i = 0; i < own->count; ++i) {
    if (!id_set_has(&loader->predicates, own->items[i])) TRY(load_table(loader, own->items[i], NULL));
  }
  TRY(load_quads(loader, true));
  TRY(load_quads(loader, false));
  return replace_memberships(loader);
}

shacl_status data_load(monitor *monitor) {
  loader loader = {monitor, &monitor->state.origin};
  origin *origin = loader.origin;
  monitor->state.is_edited = has_reserved_label(&origin->store->terms);
  if (origin->store != monitor->run.store->base || monitor->state.is_edited) {
    origin->ids = heap_zeroed(monitor_heap(monitor), origin->store->terms.count, sizeof *origin->ids);
    if (!origin->ids) return SHACL_NO_MEMORY;
  }
  const shacl_status status = load(&loader);
  id_set_free(&loader.predicates);
  VEC_FREE(&loader.is_loaded);
  VEC_FREE(&loader.memberships);
  return status;
}

/* A node that nothing describes belongs to whoever mentions it. */
shacl_status node_is_background(const monitor *monitor, term node, bool *is) {
  const triple patterns[] = {{.subject = node}, {.object = node}};
  *is = false;
  for (size_t i = 0; monitor->state.origin.has_background && !*is && i < COUNT_OF(patterns); ++i) {
    triple_cursor cursor;
    TRY(graph_match_in(monitor->facts.graph, patterns[i], ALL_TIME, &cursor));
    for (triple found; cursor_next(&cursor, &found);) {
      if (!(standing_at(&cursor) & ASSERTED)) continue;
      *is = standing_at(&cursor) & IN_BACKGROUND;
      if (!*is) return SHACL_OK;
    }
  }
  return SHACL_OK;
}
