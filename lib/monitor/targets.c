/* Targets asked about one node, or one triple, at a time. Only computed ones keep their nodes. */
#include "monitor/targets.h"

#include "monitor/findings.h"
#include "monitor/rules/rules.h"
#include "validate/class_hierarchy.h"

const shape *owner_shape(const monitor *monitor, owner owner) {
  const shacl_shapes *shapes = monitor->run.shapes;
  return owner < monitor->rule_count ? shapes->schedule->rules[owner].rule->shape
                                     : shapes->shapes.items[owner - monitor->rule_count];
}

/* An owner's targets, and then for a shape that is validated that of sh:shape. False after the last. */
static bool target_at(const monitor *monitor, owner owner, size_t index, target *out) {
  const shape *shape = owner_shape(monitor, owner);
  const bool may_be_named = owner >= monitor->rule_count &&
                            term_kind_of(&monitor->run.shapes->store->terms, shape->node) == TERM_IRI;
  if (index >= shape->targets.count + may_be_named) return false;
  *out = index < shape->targets.count ? shape->targets.items[index] : (target){TARGET_SHAPE, shape->node};
  out->value = monitor->run.map[out->value];
  return true;
}

shacl_status targets_watch(monitor *monitor, owner owner) {
  heap *heap = monitor_heap(monitor);
  target each;
  for (size_t i = 0; target_at(monitor, owner, i, &each); ++i) {
    computed_target *computed = NULL;
    if (target_is_computed(&each)) TRY(computed_target_find(monitor, owner, i, &computed));
    TRY(computed ? VEC_PUSH(heap, &computed->owners, owner)
                 : watch_add(heap, &monitor->owners_by_target[each.kind], (topic){each.value}, owner));
  }
  return SHACL_OK;
}

shacl_status targets_update(monitor *monitor, owner owner) {
  target each;
  for (size_t i = 0; target_at(monitor, owner, i, &each); ++i) {
    computed_target *computed = NULL;
    if (target_is_computed(&each)) TRY(computed_target_find(monitor, owner, i, &computed));
    if (computed) TRY(computed_target_update(monitor, computed));
  }
  return SHACL_OK;
}

/* Visits the triples of a pattern, or with a round only those that stay true throughout. */
typedef struct {
  const round_of_triples *round;
  triple_cursor cursor;
  triple found;
} steady_cursor;

static shacl_status open_steady(const monitor *monitor, triple pattern, const round_of_triples *round,
                                steady_cursor *out) {
  out->round = round;
  TRY(task_tick(monitor->run.task));
  return graph_match_in(monitor->facts.graph, pattern, ALL_TIME, &out->cursor);
}

static bool next_steady(steady_cursor *steady) {
  while (cursor_next(&steady->cursor, &steady->found)) {
    if (!steady->round) return true;
    if (!is_firm(standing_at(&steady->cursor))) continue;
    const uint32_t position = triple_set_position(steady->round->triples, steady->found);
    if (position == NOT_FOUND || position < steady->round->first) return true;
  }
  return false;
}

static void clear_classes(monitor *monitor) {
  id_set_clear(&monitor->classes);
  monitor->classes_of = (classes_key){0};
}

/* Adds to monitor->classes the other ends of the triples of `predicate` that have the node at `from`. */
static shacl_status add_neighbours(monitor *monitor, term node, term predicate, side from,
                                   const round_of_triples *round) {
  heap *heap = monitor_heap(monitor);
  const triple pattern = from == SUBJECT ? (triple){node, predicate} : (triple){NO_TERM, predicate, node};
  steady_cursor steady;
  TRY(open_steady(monitor, pattern, round, &steady));
  while (next_steady(&steady))
    TRY(id_set_add(heap, &monitor->classes, triple_ends(steady.found).end[other_side(from)]));
  const table *of_shapes = predicate == RDFS_SUB_CLASS_OF ? monitor->run.class_links : NULL;
  return add_linked(monitor->run.task, of_shapes, from, node, &monitor->classes);
}

/* Adds to monitor->classes the superclasses of those in it, or from OBJECT their subclasses. */
static shacl_status close_classes(monitor *monitor, side from, const round_of_triples *round) {
  for (size_t i = 0; i < monitor->classes.count; ++i)
    TRY(add_neighbours(monitor, monitor->classes.items[i], RDFS_SUB_CLASS_OF, from, round));
  return SHACL_OK;
}

shacl_status list_hierarchy(monitor *monitor, term class, side from, const round_of_triples *round) {
  clear_classes(monitor);
  TRY(id_set_add(monitor_heap(monitor), &monitor->classes, class));
  return close_classes(monitor, from, round);
}

/* Many rules ask about one node in turn. */
static shacl_status list_classes_of(monitor *monitor, term node, const round_of_triples *round) {
  const classes_key key = {node, round ? round->triples : NULL, round ? round->first : 0,
                           monitor->facts.version};
  if (memcmp(&key, &monitor->classes_of, sizeof key) == 0) return SHACL_OK;
  clear_classes(monitor);
  TRY(add_neighbours(monitor, node, RDF_TYPE, SUBJECT, round));
  TRY(close_classes(monitor, SUBJECT, round));
  monitor->classes_of = key;
  return SHACL_OK;
}

static shacl_status find_end(const monitor *monitor, triple pattern, side end, const round_of_triples *round,
                             term *found) {
  steady_cursor steady;
  TRY(open_steady(monitor, pattern, round, &steady));
  if (next_steady(&steady)) *found = triple_ends(steady.found).end[end];
  return SHACL_OK;
}

static shacl_status find_instance(monitor *monitor, term class, term node, const round_of_triples *round,
                                  term *found) {
  if (node) {
    TRY(list_classes_of(monitor, node, round));
    if (id_set_has(&monitor->classes, class)) *found = node;
    return SHACL_OK;
  }
  clear_classes(monitor);
  TRY(id_set_add(monitor_heap(monitor), &monitor->classes, class));
  for (size_t i = 0; !*found && i < monitor->classes.count; ++i) {
    TRY(find_end(monitor, (triple){NO_TERM, RDF_TYPE, monitor->classes.items[i]}, SUBJECT, round, found));
    if (!*found) TRY(add_neighbours(monitor, monitor->classes.items[i], RDFS_SUB_CLASS_OF, OBJECT, round));
  }
  return SHACL_OK;
}

static term find_in_memo(const memo *nodes, term node) {
  if (node) return memo_get(nodes, node) ? node : NO_TERM;
  for (size_t i = 0; i < nodes->blocks.count; ++i) {
    if (nodes->blocks.items[i]) return nodes->keys.items[i];
  }
  return NO_TERM;
}

/* For a target that one triple makes. `node` may be NO_TERM. */
static triple pattern_of_target(target target, term node, side *end) {
  *end = target.kind == TARGET_OBJECTS_OF ? OBJECT : SUBJECT;
  if (target.kind == TARGET_SHAPE) return (triple){node, SH_SHAPE_PROPERTY, target.value};
  return *end == SUBJECT ? (triple){node, target.value} : (triple){NO_TERM, target.value, node};
}

static shacl_status find_in_target(monitor *monitor, target target, term node, const round_of_triples *round,
                                   term *found) {
  side end = SUBJECT;
  if (target.kind == TARGET_CLASS) return find_instance(monitor, target.value, node, round, found);
  if (target.kind == TARGET_NODE) {
    *found = !node || node == target.value ? target.value : NO_TERM;
    return SHACL_OK;
  }
  const triple pattern = pattern_of_target(target, node, &end);
  return find_end(monitor, pattern, end, round, found);
}

shacl_status targets_find_node(monitor *monitor, owner owner, term node, const round_of_triples *round,
                               term *found) {
  target each;
  *found = NO_TERM;
  for (size_t i = 0; !*found && target_at(monitor, owner, i, &each); ++i) {
    computed_target *computed = NULL;
    TRY(target_is_computed(&each) ? computed_target_find(monitor, owner, i, &computed)
                                  : find_in_target(monitor, each, node, round, found));
    if (computed && !round) *found = find_in_memo(&computed->nodes, node);
  }
  return SHACL_OK;
}

static shacl_status add_ends(const monitor *monitor, triple pattern, side end, id_set *out) {
  steady_cursor all;
  TRY(open_steady(monitor, pattern, NULL, &all));
  while (next_steady(&all)) {
    TRY(task_tick(monitor->run.task));
    TRY(id_set_add(monitor_heap(monitor), out, triple_ends(all.found).end[end]));
  }
  return SHACL_OK;
}

static shacl_status list_target(monitor *monitor, target target, id_set *out) {
  side end = SUBJECT;
  if (target.kind == TARGET_NODE) return id_set_add(monitor_heap(monitor), out, target.value);
  if (target.kind != TARGET_CLASS) {
    const triple pattern = pattern_of_target(target, NO_TERM, &end);
    return add_ends(monitor, pattern, end, out);
  }
  TRY(list_hierarchy(monitor, target.value, OBJECT, NULL));
  for (size_t i = 0; i < monitor->classes.count; ++i)
    TRY(add_ends(monitor, (triple){NO_TERM, RDF_TYPE, monitor->classes.items[i]}, SUBJECT, out));
  return SHACL_OK;
}

shacl_status targets_list_nodes(monitor *monitor, owner owner, id_set *out) {
  target each;
  for (size_t i = 0; target_at(monitor, owner, i, &each); ++i) {
    computed_target *computed = NULL;
    TRY(target_is_computed(&each) ? computed_target_find(monitor, owner, i, &computed)
                                  : list_target(monitor, each, out));
    for (size_t k = 0; computed && k < computed->nodes.blocks.count; ++k) {
      if (computed->nodes.blocks.items[k])
        TRY(id_set_add(monitor_heap(monitor), out, computed->nodes.keys.items[k]));
    }
  }
  return SHACL_OK;
}

static shacl_status add_owners(monitor *monitor, target_kind kind, term value, id_set *out) {
  const watch_list *list = &monitor->owners_by_target[kind];
  for (const watch *w = watch_first(list, (topic){value}); w; w = watch_next(list, w))
    TRY(id_set_add(monitor_heap(monitor), out, w->watcher));
  return SHACL_OK;
}

static shacl_status add_owners_of_classes(monitor *monitor, target_kind kind, id_set *out) {
  for (size_t i = 0; i < monitor->classes.count; ++i)
    TRY(add_owners(monitor, kind, monitor->classes.items[i], out));
  return SHACL_OK;
}

shacl_status targets_find_owners(monitor *monitor, term node, id_set *out) {
  TRY(add_owners(monitor, TARGET_NODE, node, out));
  TRY(list_classes_of(monitor, node, NULL));
  TRY(add_owners_of_classes(monitor, TARGET_CLASS, out));
  clear_classes(monitor);
  TRY(add_neighbours(monitor, node, SH_SHAPE_PROPERTY, SUBJECT, NULL));
  TRY(add_owners_of_classes(monitor, TARGET_SHAPE, out));
  for (target_kind kind = TARGET_SUBJECTS_OF; kind <= TARGET_OBJECTS_OF; ++kind) {
    const id_set *predicates = &monitor->owners_by_target[kind].by_predicate.keys;
    for (size_t i = 0; i < predicates->count; ++i) {
      term found = NO_TERM;
      TRY(find_in_target(monitor, (target){kind, predicates->items[i]}, node, NULL, &found));
      if (found) TRY(add_owners(monitor, kind, predicates->items[i], out));
    }
  }
  for (size_t i = 0; i < monitor->computed.count; ++i) {
    const computed_target *computed = monitor->computed.items[i];
    for (size_t k = 0; memo_get(&computed->nodes, node) && k < computed->owners.count; ++k)
      TRY(id_set_add(monitor_heap(monitor), out, computed->owners.items[k]));
  }
  return SHACL_OK;
}

/* Pairs the node with the owners in monitor->scratch. */
static shacl_status add_pairs(monitor *monitor, term node, row_set *pairs) {
  for (size_t i = 0; i < monitor->scratch.count; ++i)
    TRY(row_set_insert(monitor_heap(monitor), pairs, (uint32_t[]){monitor->scratch.items[i], node}, NULL));
  return task_tick(monitor->run.task);
}

static shacl_status pair_with_instances(monitor *monitor, term class, row_set *pairs) {
  id_set instances = {0};
  shacl_status status = list_target(monitor, (target){TARGET_CLASS, class}, &instances);
  for (size_t i = 0; status == SHACL_OK && i < instances.count; ++i)
    status = add_pairs(monitor, instances.items[i], pairs);
  id_set_free(&instances);
  return status;
}

shacl_status targets_of_triple(monitor *monitor, triple changed, row_set *pairs) {
  id_set *owners = &monitor->scratch;
  if (changed.predicate == SH_SHAPE_PROPERTY) TRY(shapes_watch_named(monitor, changed.object));
  id_set_clear(owners);
  TRY(add_owners(monitor, TARGET_OBJECTS_OF, changed.predicate, owners));
  TRY(add_pairs(monitor, changed.object, pairs));
  id_set_clear(owners);
  TRY(add_owners(monitor, TARGET_SUBJECTS_OF, changed.predicate, owners));
  if (changed.predicate == SH_SHAPE_PROPERTY) TRY(add_owners(monitor, TARGET_SHAPE, changed.object, owners));
  TRY(add_pairs(monitor, changed.subject, pairs));
  if (changed.predicate != RDF_TYPE && changed.predicate != RDFS_SUB_CLASS_OF) return SHACL_OK;
  id_set_clear(owners);
  TRY(list_hierarchy(monitor, changed.object, SUBJECT, NULL));
  TRY(add_owners_of_classes(monitor, TARGET_CLASS, owners));
  if (changed.predicate == RDF_TYPE) return add_pairs(monitor, changed.subject, pairs);
  return owners->count > 0 ? pair_with_instances(monitor, changed.subject, pairs) : SHACL_OK;
}

shacl_status owner_tell(monitor *monitor, owner owner, term node) {
  if (owner < monitor->rule_count) return rule_doubt_focus_node(monitor, owner, node);
  return row_set_insert(monitor_heap(monitor), &monitor->unsure_pairs,
                        (uint32_t[]){owner - monitor->rule_count, node}, NULL);
}
