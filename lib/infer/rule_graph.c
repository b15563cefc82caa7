#include "infer/rule_graph.h"

#include "rdf/spell.h"

static shacl_status list_topics(heap *heap, const topic_vec *topics, topic_vec *out) {
  for (size_t i = 0; i < topics->count; ++i) TRY(VEC_PUSH(heap, out, topics->items[i]));
  return SHACL_OK;
}

static shacl_status list_predicates(heap *heap, const read_set *reads, bool subclasses, topic_vec *out) {
  if (reads->any) return VEC_PUSH(heap, out, (topic){0});
  const size_t classes = subclasses ? 0 : reads->classes.count;
  for (size_t i = 0; i < classes; ++i) TRY(VEC_PUSH(heap, out, (topic){RDF_TYPE, reads->classes.items[i]}));
  for (size_t i = 0; i < reads->predicates.count; ++i) {
    if (classes == 0 || reads->predicates.items[i] != RDF_TYPE)
      TRY(VEC_PUSH(heap, out, (topic){reads->predicates.items[i], NO_TERM}));
  }
  return SHACL_OK;
}

static shacl_status list_target(heap *heap, const target *target, bool subclasses, topic_vec *out) {
  if (target->kind == TARGET_NODE || target_is_computed(target)) return SHACL_OK;
  if (target->kind == TARGET_SHAPE) return VEC_PUSH(heap, out, (topic){SH_SHAPE_PROPERTY, NO_TERM});
  if (target->kind != TARGET_CLASS) return VEC_PUSH(heap, out, (topic){target->value, NO_TERM});
  if (subclasses) TRY(VEC_PUSH(heap, out, (topic){RDFS_SUB_CLASS_OF, NO_TERM}));
  return VEC_PUSH(heap, out, (topic){RDF_TYPE, subclasses ? NO_TERM : target->value});
}

shacl_status rule_list_reads(heap *heap, const rule *rule, bool negated, bool subclasses, topic_vec *out) {
  const dependencies *dependencies = rule_dependencies(rule);
  TRY(list_topics(heap, &dependencies->linear, out));
  TRY(list_topics(heap, &dependencies->enabling, out));
  if (negated) TRY(list_topics(heap, &dependencies->negated, out));
  if (negated) TRY(list_topics(heap, &dependencies->guards, out));
  for (size_t i = 0; i < rule->shape->targets.count; ++i)
    TRY(list_target(heap, &rule->shape->targets.items[i], subclasses, out));
  TRY(list_predicates(heap, &rule->target_reads, subclasses, out));
  TRY(list_predicates(heap, &rule->condition_reads, subclasses, out));
  return list_predicates(heap, &rule->function_reads, subclasses, out);
}

shacl_status rule_list_non_monotone_reads(heap *heap, const rule *rule, bool suspected, bool subclasses,
                                          topic_vec *out) {
  TRY(list_topics(heap, &rule_dependencies(rule)->non_monotone, out));
  if (!rule->has_monotone_conditions) TRY(list_predicates(heap, &rule->condition_reads, subclasses, out));
  if (!suspected) return SHACL_OK;
  TRY(list_topics(heap, &rule_dependencies(rule)->guards, out));
  TRY(list_predicates(heap, &rule->target_reads, subclasses, out));
  return list_predicates(heap, &rule->function_reads, subclasses, out);
}

bool rule_writes_any(const rule *writer, const topic_vec *reads, topic *through) {
  const topic_vec *written = &rule_dependencies(writer)->written;
  for (size_t i = 0; i < written->count; ++i) {
    for (size_t k = 0; k < reads->count; ++k) {
      if (!topics_overlap(written->items[i], reads->items[k])) continue;
      *through = reads->items[k].class || !written->items[i].predicate ? reads->items[k] : written->items[i];
      return true;
    }
  }
  return false;
}

/* Where all those are listed who name some class, or some predicate, for those who name none. */
#define SOME_CLASS ((topic){RDF_TYPE, RDF_NIL})
#define SOME_PREDICATE ((topic){RDF_NIL, NO_TERM})

static shacl_status list_under(rule_graph *graph, watch_list *list, const topic_vec *topics, uint32_t rule) {
  heap *heap = graph->task->heap;
  for (size_t i = 0; i < topics->count; ++i) {
    const topic each = topics->items[i];
    if (each.predicate || !graph->named_only) TRY(watch_add(heap, list, each, rule));
    if (each.predicate && !graph->named_only) TRY(watch_add(heap, list, SOME_PREDICATE, rule));
    if (each.class) TRY(watch_add(heap, list, SOME_CLASS, rule));
  }
  return task_tick(graph->task);
}

static shacl_status list_reads(rule_graph *graph, uint32_t rule) {
  graph->topics.count = 0;
  return rule_list_reads(graph->task->heap, &graph->shapes->rules.items[rule], !graph->leaves_out,
                         !graph->named_only && !graph->without_subclasses, &graph->topics);
}

static const topic_vec *written_by(const rule_graph *graph, uint32_t rule) {
  return &rule_dependencies(&graph->shapes->rules.items[rule])->written;
}

static void drop_unnamed_classes(topic_vec *topics) {
  size_t kept = 0;
  for (size_t i = 0; i < topics->count; ++i) {
    if (topics->items[i].predicate != RDF_TYPE || topics->items[i].class)
      topics->items[kept++] = topics->items[i];
  }
  topics->count = kept;
}

shacl_status rule_graph_build(rule_graph *graph) {
  for (uint32_t i = 0; i < graph->shapes->rules.count; ++i) {
    TRY(list_under(graph, &graph->writers, written_by(graph, i), i));
    if (graph->leaves_out && graph->leaves_out(&graph->shapes->rules.items[i])) continue;
    TRY(list_reads(graph, i));
    if (graph->named_classes_only) drop_unnamed_classes(&graph->topics);
    TRY(list_under(graph, &graph->readers, &graph->topics, i));
  }
  return SHACL_OK;
}

shacl_status rule_graph_add_writer(rule_graph *graph, uint32_t rule, topic written) {
  return list_under(graph, &graph->writers, &(topic_vec){&written, 1}, rule);
}

void rule_graph_free(rule_graph *graph) {
  watch_list_free(&graph->readers);
  watch_list_free(&graph->writers);
  VEC_FREE(&graph->topics);
  id_set_free(&graph->followed);
}

static shacl_status add_listed(rule_graph *graph, const watch_list *list, topic exact, id_set *out) {
  const watch *first = watch_first(list, exact);
  if (!first || id_set_has(&graph->followed, (uint32_t)(first - list->watches.items))) return SHACL_OK;
  TRY(id_set_add(graph->task->heap, &graph->followed, (uint32_t)(first - list->watches.items)));
  for (const watch *w = first; w; w = watch_next(list, w)) {
    TRY(task_tick(graph->task));
    TRY(id_set_add(graph->task->heap, out, w->watcher));
  }
  return SHACL_OK;
}

static shacl_status add_overlapping(rule_graph *graph, const watch_list *list, const topic_vec *topics,
                                    id_set *out) {
  for (size_t i = 0; i < topics->count; ++i) {
    const topic each = topics->items[i];
    TRY(add_listed(graph, list, each, out));
    TRY(add_listed(graph, list, each.predicate ? (topic){0} : SOME_PREDICATE, out));
    if (each.predicate == RDF_TYPE)
      TRY(add_listed(graph, list, each.class ? (topic){RDF_TYPE, NO_TERM} : SOME_CLASS, out));
  }
  return SHACL_OK;
}

shacl_status rule_graph_find_writers(rule_graph *graph, const topic_vec *topics, id_set *out) {
  id_set_clear(&graph->followed);
  id_set_clear(out);
  return add_overlapping(graph, &graph->writers, topics, out);
}

shacl_status rule_graph_add_feeders(rule_graph *graph, id_set *rules) {
  id_set_clear(&graph->followed);
  for (size_t next = 0; next < rules->count; ++next) {
    TRY(list_reads(graph, rules->items[next]));
    TRY(add_overlapping(graph, &graph->writers, &graph->topics, rules));
  }
  return SHACL_OK;
}

shacl_status rule_graph_find_fed(rule_graph *graph, const uint32_t *rules, size_t count, id_set *out,
                                 uint32_t *closer) {
  id_set_clear(&graph->followed);
  id_set_clear(out);
  if (closer) *closer = NOT_FOUND;
  for (size_t next = 0; next < count + out->count; ++next) {
    const uint32_t writer = next < count ? rules[next] : out->items[next - count];
    graph->topics.count = 0;
    TRY(list_topics(graph->task->heap, written_by(graph, writer), &graph->topics));
    if (graph->named_classes_only) drop_unnamed_classes(&graph->topics);
    TRY(add_overlapping(graph, &graph->readers, &graph->topics, out));
    if (closer && *closer == NOT_FOUND && id_set_has(out, rules[0])) *closer = writer;
  }
  return SHACL_OK;
}

void topic_spell(text *out, const shacl_shapes *shapes, topic topic) {
  const store *store = shapes->store;
  if (!topic.predicate) text_add(out, "any predicate");
  spell_term(out, &store->terms, &store->prefixes, topic.predicate);
  if (topic.class) text_add_char(out, ' ');
  spell_term(out, &store->terms, &store->prefixes, topic.class);
}
