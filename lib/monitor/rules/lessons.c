/* What the rules have been seen to do. Whoever writes an instance of a class counts as writing one of each of
 * its superclasses, so that a target or a sh:class reads just its own class. */
#include "monitor/rules/rules.h"

/* Stands for each predicate or class that the shapes do not name. */
enum { UNNAMED = LIBSHACL_SHAPES_GRAPH };

shacl_status learn(monitor *monitor, uint32_t position, lesson lesson) {
  return row_set_insert(monitor_heap(monitor), &monitor->rules->lessons,
                        (uint32_t[]){position, NO_TERM, lesson}, NULL);
}

shacl_status has_required_topics(const monitor *monitor, uint32_t position, bool *has) {
  const topic_vec *required = &rule_dependencies(monitor->rules->all[position].rule)->required;
  *has = true;
  for (size_t i = 0; *has && i < required->count; ++i)
    TRY(topic_has_new_triples(monitor->facts.graph, topic_mapped(monitor->run.map, required->items[i]), 0,
                              has));
  return SHACL_OK;
}

shacl_status learn_of_focus_node(monitor *monitor, uint32_t position) {
  bool may_fire = false;
  TRY(has_required_topics(monitor, position, &may_fire));
  return may_fire ? learn(monitor, position, MAY_FIRE) : SHACL_OK;
}

static term in_shapes(const monitor *monitor, term id) {
  const term known = id < VOCABULARY_END ? id : id_map_get(&monitor->rules->shape_ids, id);
  return known == NOT_FOUND ? UNNAMED : known;
}

static shacl_status learn_topic(monitor *monitor, uint32_t position, term predicate, term class) {
  const uint32_t row[] = {position, in_shapes(monitor, predicate), in_shapes(monitor, class)};
  return row_set_insert(monitor_heap(monitor), &monitor->rules->lessons, row, NULL);
}

static shacl_status learn_classes(monitor *monitor, uint32_t position) {
  for (size_t i = 0; i < monitor->classes.count; ++i)
    TRY(learn_topic(monitor, position, RDF_TYPE, monitor->classes.items[i]));
  return SHACL_OK;
}

shacl_status learn_writing(monitor *monitor, uint32_t position, triple written) {
  if (written.predicate == SH_TEMP_TRIPLE) TRY(learn(monitor, position, CAUSES_RETRACTION));
  if (written.predicate == RDFS_SUB_CLASS_OF) TRY(learn_topic(monitor, position, RDF_TYPE, NO_TERM));
  if (written.predicate != RDF_TYPE) return learn_topic(monitor, position, written.predicate, NO_TERM);
  TRY(list_hierarchy(monitor, written.object, SUBJECT, NULL));
  return learn_classes(monitor, position);
}

shacl_status learn_superclasses(monitor *monitor, triple link) {
  const row_set *lessons = &monitor->rules->lessons;
  const term subclass = in_shapes(monitor, link.subject);
  if (lessons->count == 0) return SHACL_OK;
  TRY(list_hierarchy(monitor, link.object, SUBJECT, NULL));
  for (size_t i = 0, count = lessons->count; i < count; ++i) {
    const uint32_t *row = row_set_at(lessons, i);
    if (row[1] == RDF_TYPE && row[2] == subclass) TRY(learn_classes(monitor, row[0]));
  }
  return SHACL_OK;
}

size_t rules_lesson_count(const monitor *monitor) {
  return monitor->rules->lessons.count;
}

void rules_forget_lessons(monitor *monitor, size_t kept) {
  if (monitor->rules->lessons_judged > kept) monitor->rules->lessons_judged = SIZE_MAX;
  row_set_truncate(&monitor->rules->lessons, kept);
}
