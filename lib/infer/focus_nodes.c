#include "infer/focus_nodes.h"

#include "sparql/algebra/scope.h"
#include "validate/class_hierarchy.h"

static bool same_targets(const shape *left, const shape *right) {
  if (left->targets.count != right->targets.count) return false;
  for (size_t i = 0; i < left->targets.count; ++i) {
    const target *one = &left->targets.items[i];
    if (one->kind != right->targets.items[i].kind || one->value != right->targets.items[i].value)
      return false;
    if (one->kind == TARGET_SPARQL && left != right) return false; /* it may look at $currentShape */
  }
  return true;
}

shacl_status focus_sets_find(heap *heap, focus_sets *sets, const rule *rule, focus_set **out) {
  const shape *shape = rule->shape;
  uint32_t hash = 0;
  for (size_t i = 0; i < shape->targets.count; ++i)
    hash = hash_u64((uint64_t)hash << 32 | shape->targets.items[i].value);
  TRY(hash_reserve(heap, &sets->by_targets, 1));
  hash_bucket *bucket = hash_first(&sets->by_targets, hash);
  while (bucket->id != 0 && !same_targets(sets->all.items[bucket->id - 1]->example->shape, shape)) {
    bucket = hash_next(&sets->by_targets, bucket);
  }
  if (bucket->id == 0) {
    TRY(VEC_RESERVE(heap, &sets->all, sets->all.count + 1));
    focus_set *set = HEAP_NEW(heap, focus_set);
    if (!set) return SHACL_NO_MEMORY;
    *set = (focus_set){.number = (uint32_t)sets->all.count, .example = rule, .stale = true};
    sets->all.items[sets->all.count++] = set;
    hash_fill(&sets->by_targets, bucket, hash, set->number + 1);
  }
  *out = sets->all.items[bucket->id - 1];
  return SHACL_OK;
}

void focus_sets_free(focus_sets *sets) {
  for (size_t i = 0; i < sets->all.count; ++i) {
    id_set_free(&sets->all.items[i]->nodes);
    id_set_free(&sets->all.items[i]->classes);
    VEC_FREE(&sets->all.items[i]->rules);
    VEC_FREE(&sets->all.items[i]->changes);
    footprint_free(&sets->all.items[i]->footprint);
    heap_free(sets->all.items[i]);
  }
  VEC_FREE(&sets->all);
  hash_free(&sets->by_targets);
  watch_list_free(&sets->readers);
}

typedef struct {
  focus_sets *sets;
  focus_set *set;
  const run *run;
  checker *checker;
  heap *heap;
} update;

static shacl_status watch_topic(const update *update, topic topic) {
  return watch_add(update->heap, &update->sets->readers, topic, update->set->number);
}

static shacl_status add_matches(const update *update, triple pattern, stamp since, side end, id_set *out) {
  triple_cursor cursor;
  TRY(graph_match_in(&update->run->store->triples, pattern, (window){since, UINT32_MAX}, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    TRY(task_tick(update->run->task));
    TRY(id_set_add(update->heap, out, end == SUBJECT ? found.subject : found.object));
  }
  return SHACL_OK;
}

/* A class that was known at the last update needs only its new subclasses and instances. */
static shacl_status update_classes(const update *update, size_t known) {
  focus_set *set = update->set;
  if (known == 0 && set->classes.count > 0) TRY(watch_topic(update, (topic){RDFS_SUB_CLASS_OF, NO_TERM}));
  for (size_t i = 0; i < set->classes.count; ++i) {
    const term class = set->classes.items[i];
    const stamp since = i < known ? set->seen : 0;
    if (i >= known) TRY(watch_topic(update, (topic){RDF_TYPE, class}));
    if (i >= known)
      TRY(add_linked(update->run->task, update->run->class_links, OBJECT, class, &set->classes));
    TRY(add_matches(update, (triple){NO_TERM, RDFS_SUB_CLASS_OF, class}, since, SUBJECT, &set->classes));
    TRY(add_matches(update, (triple){NO_TERM, RDF_TYPE, class}, since, SUBJECT, &set->nodes));
  }
  return SHACL_OK;
}

static shacl_status watch_reads(const update *update, const read_set *reads) {
  if (reads->any) return watch_topic(update, (topic){0});
  for (size_t i = 0; i < reads->predicates.count; ++i) {
    TRY(watch_topic(update, (topic){update->run->map[reads->predicates.items[i]], NO_TERM}));
  }
  return SHACL_OK;
}

static shacl_status update_target(const update *update, const target *target) {
  focus_set *set = update->set;
  const term value = update->run->map[target->value];
  if (target->kind == TARGET_NODE) return id_set_add(update->heap, &set->nodes, value);
  if (target->kind == TARGET_CLASS) return id_set_add(update->heap, &set->classes, value);
  const triple pattern = target->kind == TARGET_SHAPE ? (triple){NO_TERM, SH_SHAPE_PROPERTY, value}
                                                      : (triple){.predicate = value};
  if (set->seen == 0) TRY(watch_topic(update, (topic){pattern.predicate, NO_TERM}));
  const side end = target->kind == TARGET_OBJECTS_OF ? OBJECT : SUBJECT;
  return add_matches(update, pattern, set->seen, end, &set->nodes);
}

static shacl_status set_membership(const update *update, term node, bool is_member) {
  focus_set *set = update->set;
  if (id_set_has(&set->nodes, node) == is_member) return SHACL_OK;
  TRY(VEC_PUSH(update->heap, &set->changes, node));
  if (is_member) return id_set_add(update->heap, &set->nodes, node);
  id_set_remove(&set->nodes, node);
  return SHACL_OK;
}

static shacl_status find_anew(const update *update, id_set *found) {
  const shape *shape = update->set->example->shape;
  const id_set *nodes = &update->set->nodes;
  for (size_t i = 0; i < shape->targets.count; ++i)
    TRY(checker_target_nodes(update->checker, &shape->targets.items[i], found));
  for (size_t i = nodes->count; i-- > 0;)
    TRY(set_membership(update, nodes->items[i], id_set_has(found, nodes->items[i])));
  for (size_t i = 0; i < found->count; ++i) TRY(set_membership(update, found->items[i], true));
  return SHACL_OK;
}

static shacl_status test_each(const update *update, const target *target, const id_set *nodes,
                              id_set *found) {
  TRY(checker_target_among(update->checker, target, nodes, found));
  for (size_t i = 0; i < nodes->count; ++i)
    TRY(set_membership(update, nodes->items[i], id_set_has(found, nodes->items[i])));
  return SHACL_OK;
}

/* The last may be that of sh:shape, which few graphs use. */
static bool has_one_target(const update *update) {
  const shape *shape = update->set->example->shape;
  return shape->targets.count == 1 ||
         (shape->targets.count == 2 && shape->targets.items[1].kind == TARGET_SHAPE &&
          !graph_table(&update->run->store->triples, SH_SHAPE_PROPERTY));
}

/* Sets `*all` unless the set has just one target, which can be asked about one node at a time. */
static shacl_status find_affected(const update *update, const target *target, id_set *out, bool *all) {
  focus_set *set = update->set;
  task *task = update->run->task;
  *all = set->seen == 0 || !has_one_target(update) || !target_is_testable(target);
  if (*all) return SHACL_OK;
  if (set->footprint.first_arrival.count == 0) TRY(footprint_of_target(task, target, &set->footprint));
  const uint64_t nodes = pivots_worth_a_whole_run(&update->run->store->triples);
  return footprint_find_affected(task, &set->footprint, change_since(update->run, set->seen, nodes), out,
                                 all);
}

static shacl_status update_computed(const update *update) {
  const target *first = update->set->example->shape->targets.items;
  id_set nodes = {0}, found = {0};
  bool all = false;
  shacl_status status = find_affected(update, first, &nodes, &all);
  if (status == SHACL_OK) status = all ? find_anew(update, &found) : test_each(update, first, &nodes, &found);
  id_set_free(&nodes);
  id_set_free(&found);
  return status;
}

shacl_status focus_set_update(focus_sets *sets, focus_set *set, const run *run, checker *checker) {
  if (!set->stale) return SHACL_OK;
  const update update = {sets, set, run, checker, run->task->heap};
  const shape *shape = set->example->shape;
  if (set->seen == 0) TRY(watch_reads(&update, &set->example->target_reads));
  if (focus_can_shrink(set->example)) TRY(update_computed(&update));
  const size_t known_classes = set->classes.count;
  for (size_t i = 0; i < shape->targets.count; ++i) {
    if (!target_is_computed(&shape->targets.items[i])) TRY(update_target(&update, &shape->targets.items[i]));
  }
  TRY(update_classes(&update, known_classes));
  set->seen = run->store->triples.now;
  set->stale = false;
  return SHACL_OK;
}

bool focus_can_shrink(const rule *rule) {
  for (size_t i = 0; i < rule->shape->targets.count; ++i) {
    if (target_is_computed(&rule->shape->targets.items[i])) return true;
  }
  return false;
}

static bool implies(const query *query, triple_pattern pattern, const target *target) {
  const slot this = query->prebound.items[ARGUMENT_THIS];
  const term predicate = query->slots.items[pattern.predicate].constant;
  switch (target->kind) {
  case TARGET_SUBJECTS_OF: return pattern.subject == this && predicate == target->value;
  case TARGET_OBJECTS_OF: return pattern.object == this && predicate == target->value;
  case TARGET_CLASS:
    return pattern.subject == this && predicate == RDF_TYPE &&
           query->slots.items[pattern.object].constant == target->value;
  default: return false;
  }
}

bool focus_is_implied(const rule *rule) {
  const query *query = rule->query->query;
  if (rule->conditions.count > 0 || rule->solves_differences || !selection_is_per_solution(query->selection))
    return false;
  /* Its text cannot name $this, but a plan calls BNODE() and the like only once that is bound. */
  if (rule->is_global) return !rule->is_triple_rule && !query->dependencies->fires_once;
  for (size_t i = 0; i < query->dependencies->leading.count; ++i) {
    for (size_t k = 0; k < rule->shape->targets.count; ++k) {
      if (implies(query, query->dependencies->leading.items[i], &rule->shape->targets.items[k])) return true;
    }
  }
  return false;
}
