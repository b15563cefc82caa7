#include "report/parts/description.h"

#include "infer/affected_nodes.h"
#include "infer/parts/parts.h"
#include "rdf/spell.h"
#include "report/json.h"
#include "report/parts/dealing.h"
#include "shapes/footprint/units.h"
#include "sparql/algebra/scope.h"
#include "sparql/functions/naming.h"

typedef struct describer {
  task *task;
  const shacl_shapes *shapes;
  const dictionary *terms;
  shacl_sink *sink;
  unit_list units; /* after the described ones come the dealt forms of rules */
  id_vec dealt;    /* by rule: the number of that form, or 0 */
  shared_footprint footprints;
  text out, word;
  bool needs_comma;
} describer;

static void start_item(describer *describer, const char *start) {
  if (describer->needs_comma) text_add_char(&describer->out, ',');
  text_add(&describer->out, start);
  describer->needs_comma = false;
}

static void end_item(describer *describer, const char *end) {
  text_add(&describer->out, end);
  describer->needs_comma = true;
}

static void add_word(describer *describer) {
  json_add_string(&describer->out, text_span(&describer->word));
  describer->out.failed |= describer->word.failed;
  text_truncate(&describer->word, 0);
  describer->needs_comma = true;
}

/* As in N-Triples, with the label that a blank node has in a part. */
static void spell_for_part(text *out, const dictionary *terms, term id) {
  if (term_kind_of(terms, id) == TERM_BLANK) {
    text_format(out, "_:" SHAPES_LABEL_START "%s", term_text(terms, id).bytes);
  } else if (term_kind_of(terms, id) == TERM_TRIPLE) {
    const triple parts = term_triple(terms, id);
    const term ends[] = {parts.subject, parts.predicate, parts.object};
    text_add(out, "<<( ");
    for (size_t i = 0; i < COUNT_OF(ends); ++i) {
      spell_for_part(out, terms, ends[i]);
      text_add_char(out, ' ');
    }
    text_add(out, ")>>");
  } else {
    spell_term(out, terms, NULL, id);
  }
}

/* `key` is empty in an array. Adds nothing for NO_TERM. */
static void add_term(describer *describer, const char *key, term id) {
  if (id == NO_TERM) return;
  start_item(describer, key);
  spell_for_part(&describer->word, describer->terms, id);
  add_word(describer);
}

static void add_number(describer *describer, const char *key, uint32_t number) {
  start_item(describer, key);
  json_add_number(&describer->out, number);
  describer->needs_comma = true;
}

static void add_flag(describer *describer, const char *key, bool is_set) {
  if (!is_set) return;
  start_item(describer, key);
  end_item(describer, "true");
}

static void start_target(describer *describer, const char *kind) {
  start_item(describer, "{\"kind\":\"");
  text_add(&describer->out, kind);
  end_item(describer, "\"");
}

static void add_plain_target(describer *describer, const char *kind, term subject_matter, term value) {
  start_target(describer, kind);
  add_term(describer, "\"term\":", subject_matter);
  add_term(describer, "\"value\":", value);
  end_item(describer, "}");
}

static void add_target(describer *describer, const target *target) {
  static const char *const kinds[] = {[TARGET_NODE] = "node",
                                      [TARGET_CLASS] = "class",
                                      [TARGET_SUBJECTS_OF] = "subjects",
                                      [TARGET_OBJECTS_OF] = "objects"};
  if (target_is_computed(target)) {
    start_target(describer, "computed");
    add_number(describer, "\"unit\":", unit_of_target(&describer->units, target));
    end_item(describer, "}");
  } else if (target->kind == TARGET_SHAPE) {
    add_plain_target(describer, "subjects", SH_SHAPE_PROPERTY, target->value);
  } else {
    add_plain_target(describer, kinds[target->kind], target->value, NO_TERM);
  }
}

/* The more constants a triple has, the fewer nodes it is likely to give. */
static int narrowness(const query *query, const element *part) {
  if (part->kind != ELEMENT_TRIPLE) return part->groups.count > 0 ? 1 : 0;
  const triple_pattern slots = part->triple;
  return 2 * !slot_is_variable(query, slots.predicate) + !slot_is_variable(query, slots.subject) +
         !slot_is_variable(query, slots.object);
}

/* Targets that have each value of `pivot`, which the group binds to a node of the graph. */
static void add_candidates(describer *describer, const query *query, const group *group, slot pivot) {
  const element *best = NULL;
  for (size_t i = 0; i < group->elements.count; ++i) {
    const element *part = group->elements.items[i];
    if (slot_set_has(part->scope->nodes, pivot) &&
        (!best || narrowness(query, part) > narrowness(query, best)))
      best = part;
  }
  if (best && best->kind == ELEMENT_TRIPLE) {
    const slot_info *slots = query->slots.items;
    const side end = best->triple.subject == pivot ? SUBJECT : OBJECT;
    add_plain_target(describer, end == SUBJECT ? "subjects" : "objects",
                     slots[best->triple.predicate].constant,
                     slots[pattern_end(best->triple, other_side(end))].constant);
  } else if (best && best->groups.count > 0) {
    for (size_t i = 0; i < best->groups.count; ++i)
      add_candidates(describer, query, best->groups.items[i], pivot);
  } else {
    add_plain_target(describer, "subjects", NO_TERM, NO_TERM);
    add_plain_target(describer, "objects", NO_TERM, NO_TERM);
  }
}

static void add_targets(describer *describer, const unit *unit) {
  const target *computed = unit->target;
  target bound;
  start_item(describer, "\"targets\":[");
  if (unit->pivot) {
    const query *query = unit->rule->query->query;
    add_candidates(describer, query, query->selection->where, unit->pivot - 1);
  } else if (!computed) {
    for (size_t i = 0; unit->shape && i < unit->shape->targets.count; ++i)
      add_target(describer, &unit->shape->targets.items[i]);
  } else if (computed->where && shape_bounding_target(computed->where, &bound)) {
    add_target(describer, &bound);
  } else if (computed->where) {
    add_candidates(describer, NULL, &(group){0}, NO_SLOT);
  } else if (target_is_testable(computed)) {
    const query *query = computed->query->query;
    add_candidates(describer, query, query->selection->where, computed->query->result);
  } else {
    add_plain_target(describer, "node", unit->shape->node, NO_TERM); /* any one node sets it going */
  }
  end_item(describer, "]");
}

static bool is_whole(const unit *unit) {
  if (unit->kind == UNIT_TARGET) return !unit->target->where && !target_is_testable(unit->target);
  const rule *rule = unit->rule;
  return rule && !unit->pivot &&
         (rule->solves_differences || rule->is_global || query_ignores_this(rule->query->query));
}

static void add_root(describer *describer, size_t number) {
  const footprint_root root = describer->footprints.roots.items[number];
  add_targets(describer, &describer->units.all.items[number]);
  add_number(describer, "\"section\":", root.section);
  add_number(describer, "\"start\":", root.start);
}

static void add_dealt(describer *describer, size_t number) {
  start_item(describer, "\"dealt\":{");
  add_root(describer, number);
  add_number(describer, "\"focus\":", describer->footprints.roots.items[number].start + 1);
  end_item(describer, "}");
}

static void add_unit(describer *describer, size_t number) {
  static const char *const kinds[] = {
      [UNIT_RULE] = "rule", [UNIT_SHAPE] = "shape", [UNIT_TARGET] = "target", [UNIT_REMARKS] = "remarks"};
  const unit *unit = &describer->units.all.items[number];
  start_item(describer, "\n{\"kind\":\"");
  text_format(&describer->out, "%s\",\"name\":", kinds[unit->kind]);
  unit_spell(&describer->word, describer->shapes, unit);
  add_word(describer);
  if (unit->kind == UNIT_SHAPE) add_term(describer, "\"shape\":", unit->shape->node);
  add_root(describer, number);
  add_flag(describer, "\"whole\":", is_whole(unit));
  if (unit->rule && describer->dealt.items[number]) add_dealt(describer, describer->dealt.items[number]);
  end_item(describer, "}");
}

static void add_step(describer *describer, const footprint_step *step) {
  start_item(describer, "{");
  if (step->source != ANY_NODE) add_number(describer, "\"source\":", step->source);
  add_term(describer, "\"nearEnd\":", step->near_end);
  add_flag(describer, "\"free\":", step->is_free);
  add_flag(describer, "\"inverse\":", step->from == OBJECT);
  add_term(describer, "\"predicate\":", step->predicate);
  if (step->predicates_in) add_number(describer, "\"predicatesIn\":", step->predicates_in - 1);
  add_term(describer, "\"farEnd\":", step->far_end);
  if (step->target != ANY_NODE) add_number(describer, "\"target\":", step->target);
  end_item(describer, "}");
}

static void add_section(describer *describer, size_t number) {
  const shared_footprint *shared = &describer->footprints;
  const footprint_section *section = &shared->sections.items[number];
  const footprint_section before = number > 0 ? section[-1] : (footprint_section){0};
  start_item(describer, "\n{\"steps\":[");
  for (uint32_t i = before.end_step; i < section->end_step; ++i)
    add_step(describer, &shared->all.steps.items[i]);
  end_item(describer, "]");
  start_item(describer, "\"uses\":[");
  for (uint32_t i = before.end_use; i < section->end_use; ++i)
    add_number(describer, "", shared->uses.items[i]);
  end_item(describer, "]");
  add_flag(describer, "\"namedGraphs\":", section->reads_graphs_of_data);
  end_item(describer, "}");
}

static shacl_status add_list(describer *describer, const char *start, size_t count,
                             void (*add)(struct describer *, size_t)) {
  start_item(describer, start);
  for (size_t i = 0; i < count; ++i) {
    add(describer, i);
    TRY(task_tick(describer->task));
    TRY(sink_take(describer->task, describer->sink, &describer->out));
  }
  end_item(describer, "]");
  return SHACL_OK;
}

static void add_helper(describer *describer, size_t number) {
  add_term(describer, "", describer->shapes->helpers.items[number]);
}

static const table *links_of(const shacl_shapes *shapes) {
  return graph_table(&shapes->store->triples, RDFS_SUB_CLASS_OF);
}

static void add_link(describer *describer, size_t number) {
  const pair link = table_row(links_of(describer->shapes), (uint32_t)number + 1);
  start_item(describer, "[");
  add_term(describer, "", link.end[SUBJECT]);
  add_term(describer, "", link.end[OBJECT]);
  end_item(describer, "]");
}

/* For the warnings about a whole run. The last serves only that of a hierarchy that the data lacks. */
static const term sampled[] = {SH_SHAPE_PROPERTY, SH_SHAPES_GRAPH, RDF_TYPE};

static void add_sampled(describer *describer, size_t number) {
  add_term(describer, "", sampled[number]);
}

static shacl_status choose_pivots(describer *describer) {
  const shacl_shapes *shapes = describer->shapes;
  heap *heap = describer->task->heap;
  unit_list *units = &describer->units;
  for (size_t i = 0; i < shapes->rules.count; ++i) {
    const slot pivot = rule_dividing_variable(&shapes->rules.items[i]);
    unit dealt;
    units->all.items[i].pivot = pivot == NO_SLOT ? 0 : pivot + 1;
    TRY(deal_rule(describer->task, shapes, &shapes->rules.items[i], &dealt));
    TRY(VEC_PUSH(heap, &describer->dealt, dealt.pivot ? (uint32_t)units->all.count : 0));
    if (dealt.pivot) TRY(VEC_PUSH(heap, &units->all, dealt));
  }
  return SHACL_OK;
}

static shacl_status describe(describer *describer) {
  const shacl_shapes *shapes = describer->shapes;
  const table *links = links_of(shapes);
  const bool links_count = shapes->flags & SHACL_COMPILE_SUBCLASSES_IN_SHAPES;
  TRY(unit_list_make(describer->task, shapes, &describer->units));
  const size_t unit_count = describer->units.all.count;
  TRY(choose_pivots(describer));
  TRY(footprint_of_units(describer->task, shapes, &describer->units, &describer->footprints));
  end_item(describer, "{\"version\":1");
  TRY(add_list(describer, "\n\"units\":[", unit_count, add_unit));
  TRY(add_list(describer, "\n\"sections\":[", describer->footprints.sections.count, add_section));
  TRY(add_list(describer, "\n\"helpers\":[", shapes->helpers.count, add_helper));
  TRY(add_list(describer, "\n\"subclasses\":[", links && links_count ? table_size(links) : 0, add_link));
  TRY(add_list(describer, "\n\"sampled\":[", COUNT_OF(sampled) - (!links || links_count), add_sampled));
  end_item(describer, "}\n");
  return sink_take(describer->task, describer->sink, &describer->out);
}

shacl_status write_description(task *task, const shacl_shapes *shapes, shacl_sink *sink) {
  describer describer = {
      task, shapes, &shapes->store->terms, sink, .out.heap = task->heap, .word.heap = task->heap};
  const shacl_status status = describe(&describer);
  unit_list_free(&describer.units);
  VEC_FREE(&describer.dealt);
  shared_footprint_free(&describer.footprints);
  text_free(&describer.out);
  text_free(&describer.word);
  return status;
}
