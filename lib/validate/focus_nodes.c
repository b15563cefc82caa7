#include "validate/focus_nodes.h"

#include "rdf/spell.h"
#include "shapes/activities.h"
#include "validate/checker.h"
#include "validate/class_hierarchy.h"

/* Where a node stands in the triples that were loaded. */
enum { DATA_SUBJECT = 1, DATA_OBJECT = 2, BACKGROUND_SUBJECT = 4, BACKGROUND_OBJECT = 8 };

typedef struct {
  run *run;
  heap *heap;
  const shacl_validate_options *options;
  focus_plan *plan;
  checker *checker;
  id_set chosen_shapes, named_shapes; /* by number; the data names the second with sh:shape */
  id_set chosen_nodes, chosen_and_targeted;
  uint8_t *mentions; /* by term, below `mention_count`; NULL without background documents */
  uint32_t mention_count;
  id_set candidates;
  id_map by_target[TARGET_SPARQL]; /* the places in plan->sets for shapes with a single target */
} planner;

static void mark_source(const store *store, size_t number, uint8_t *mentions) {
  const source *origin = &store->sources.items[number];
  const stamp last = number + 1 < store->sources.count ? origin[1].first - 1 : UINT32_MAX;
  const bool background = origin->kind == SOURCE_BACKGROUND;
  for (size_t i = 0; i < store->triples.tables.count; ++i) {
    const table *rows = store->triples.tables.items[i];
    for (uint32_t row = table_size_at(rows, origin->first - 1), end = table_size_at(rows, last);
         row++ < end;) {
      mentions[table_row(rows, row).end[SUBJECT]] |= background ? BACKGROUND_SUBJECT : DATA_SUBJECT;
      mentions[table_row(rows, row).end[OBJECT]] |= background ? BACKGROUND_OBJECT : DATA_OBJECT;
    }
  }
}

static shacl_status mark_background(planner *planner) {
  const store *store = planner->run->store;
  bool any = false;
  for (size_t i = 0; i < store->sources.count; ++i) any |= store->sources.items[i].kind == SOURCE_BACKGROUND;
  if (!any) return SHACL_OK;
  planner->mention_count = store->terms.count;
  planner->mentions = heap_zeroed(planner->heap, planner->mention_count, 1);
  if (!planner->mentions) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < store->sources.count; ++i) {
    TRY(task_poll(planner->run->task));
    if (store->sources.items[i].kind != SOURCE_RULES) mark_source(store, i, planner->mentions);
  }
  return SHACL_OK;
}

/* A node that nothing describes belongs to whoever mentions it. */
static bool is_background(const planner *planner, term node) {
  const unsigned mentions = node < planner->mention_count ? planner->mentions[node] : 0;
  if (mentions & (DATA_SUBJECT | BACKGROUND_SUBJECT)) return !(mentions & DATA_SUBJECT);
  return mentions == BACKGROUND_OBJECT;
}

static shacl_status choose_nodes(planner *planner) {
  for (size_t i = 0; i < planner->options->focus_node_count; ++i) {
    term node = NO_TERM;
    task *task = planner->run->task;
    const shacl_status status = intern_callers_term(
        task, &planner->run->store->terms, &planner->options->focus_nodes[i], SHACL_BAD_ARGUMENT, &node);
    TRY(task_locate_failure(task, status, NOWHERE, "focus node %zu", i + 1));
    TRY(id_set_add(planner->heap, &planner->chosen_nodes, node));
  }
  return SHACL_OK;
}

static shacl_status choose_shapes(planner *planner) {
  const shacl_shapes *shapes = planner->run->shapes;
  for (size_t i = 0; i < planner->options->shape_count; ++i) {
    const shacl_term *view = &planner->options->shapes[i];
    const uint32_t number =
        id_set_position(&shapes->numbers, dictionary_find_view(&shapes->store->terms, view));
    if (number == NOT_FOUND) {
      const int length = !view->text ? 0 : (int)(view->length > 0 ? view->length : strlen(view->text));
      return task_fail(planner->run->task, SHACL_BAD_ARGUMENT, "the shapes graph has no shape %s%.*s%s",
                       view->kind == SHACL_BLANK ? "_:" : "<", length, view->text ? view->text : "",
                       view->kind == SHACL_BLANK ? "" : ">");
    }
    TRY(id_set_add(planner->heap, &planner->chosen_shapes, number));
  }
  return SHACL_OK;
}

static shacl_status find_nodes(planner *planner, const shape *shape, id_set *out) {
  const id_set *chosen = &planner->chosen_nodes;
  const bool is_filtered = chosen->count > 0 || planner->mentions;
  id_set *targets = is_filtered ? &planner->candidates : out;
  id_set_clear(targets);
  TRY(checker_shape_targets(planner->checker, shape, targets));
  for (size_t i = 0; is_filtered && i < targets->count; ++i) {
    const term node = targets->items[i];
    if (chosen->count > 0 ? !id_set_has(chosen, node) : is_background(planner, node)) continue;
    TRY(id_set_add(planner->heap, out, node));
    if (chosen->count > 0) TRY(id_set_add(planner->heap, &planner->chosen_and_targeted, node));
  }
  return SHACL_OK;
}

/* An empty set at the end of plan->sets. One that has stayed empty is used again. */
static shacl_status add_set(planner *planner, id_set **out) {
  focus_plan *plan = planner->plan;
  if (plan->sets.count == 0 || plan->sets.items[plan->sets.count - 1]->count > 0) {
    TRY(VEC_RESERVE(planner->heap, &plan->sets, plan->sets.count + 1));
    id_set *set = HEAP_NEW(planner->heap, id_set);
    if (!set) return SHACL_NO_MEMORY;
    plan->sets.items[plan->sets.count++] = set;
  }
  *out = plan->sets.items[plan->sets.count - 1];
  return SHACL_OK;
}

static shacl_status add_group(planner *planner, const shape *shape, const id_set *nodes) {
  planner->plan->pair_count += nodes->count;
  return nodes->count > 0 ? VEC_PUSH(planner->heap, &planner->plan->groups, (focus_group){shape, nodes})
                          : SHACL_OK;
}

static shacl_status add_targeted(planner *planner, const shape *shape) {
  const target *only = shape->targets.count == 1 ? &shape->targets.items[0] : NULL;
  id_map *known = only && !target_is_computed(only) && !id_set_has(&planner->named_shapes, shape->number)
                      ? &planner->by_target[only->kind]
                      : NULL;
  const uint32_t place = known ? id_map_get(known, only->value) : NOT_FOUND;
  if (place != NOT_FOUND) return add_group(planner, shape, planner->plan->sets.items[place]);
  id_set *nodes = NULL;
  TRY(add_set(planner, &nodes));
  planner->run->task->activity = shape_activity(planner->run->shapes, shape);
  TRY(find_nodes(planner, shape, nodes));
  planner->run->task->activity = (activity){0};
  if (known && nodes->count > 0)
    TRY(id_map_put(planner->heap, known, only->value, (uint32_t)planner->plan->sets.count - 1));
  return add_group(planner, shape, nodes);
}

static shacl_status pair_chosen(planner *planner) {
  id_set *nodes = NULL;
  TRY(add_set(planner, &nodes));
  *nodes = planner->chosen_nodes;
  planner->chosen_nodes = (id_set){0};
  const run *run = planner->run;
  for (size_t i = 0; i < planner->chosen_shapes.count; ++i) {
    const shape *shape = run->shapes->shapes.items[planner->chosen_shapes.items[i]];
    if (shape->unused) TRY(shapes_admit_unused(run->task, run->shapes, shape));
    TRY(add_group(planner, shape, nodes));
  }
  return SHACL_OK;
}

static shacl_status warn_of_node(const planner *planner, term node, unchecked_kind kind, place where,
                                 const char *said) {
  const store *store = planner->run->store;
  text name = {.heap = planner->heap};
  spell_term(&name, &store->terms, &store->prefixes, node);
  shacl_status status = text_status(&name);
  if (status == SHACL_OK)
    status = task_warn_about(planner->run->task, (warning_info){kind, name.bytes}, where, "%s %s",
                             text_string(&name), said);
  text_free(&name);
  return status;
}

static shacl_status warn_of_no_focus_nodes(const planner *planner) {
  for (size_t i = 0; i < planner->chosen_nodes.count; ++i) {
    const term node = planner->chosen_nodes.items[i];
    if (!id_set_has(&planner->chosen_and_targeted, node))
      TRY(warn_of_node(planner, node, UNCHECKED_NO_FOCUS_NODE, NOWHERE, "is not a focus node of any shape"));
  }
  if (planner->plan->pair_count > 0) return SHACL_OK;
  const char *reason = planner->run->shapes->targeted.count == 0
                           ? "no shape has both a target and a constraint"
                       : planner->chosen_shapes.count > 0 ? "no target of the chosen shapes matches the data"
                       : planner->chosen_nodes.count > 0  ? "no target matches the chosen nodes"
                                                          : "no target matches the data";
  return task_warn_about(planner->run->task, (warning_info){UNCHECKED_NO_FOCUS_NODE}, NOWHERE,
                         "no focus node was validated: %s", reason);
}

static shacl_status add_named_shape(planner *planner, term name) {
  const run *run = planner->run;
  const shape *shape = term_kind_of(&run->store->terms, name) == TERM_IRI
                           ? shapes_find_named(run->shapes, term_text(&run->store->terms, name))
                           : NULL;
  const place where = store_place_of(run->store, (triple){NO_TERM, SH_SHAPE_PROPERTY, name});
  if (!shape)
    return warn_of_node(planner, name, UNCHECKED_NEVER_RUNS, where,
                        "is a value of sh:shape, but not the IRI of a shape");
  if (planner->chosen_shapes.count > 0 && !id_set_has(&planner->chosen_shapes, shape->number))
    return SHACL_OK;
  if (shape->unused) TRY(shapes_admit_unused(run->task, run->shapes, shape));
  bool has_rules = false;
  TRY(graph_has(&run->shapes->store->triples, shape->node, SH_RULE, NO_TERM, &has_rules));
  if (has_rules && !shape->deactivated && !shapes_follow_1_2(run->shapes)) {
    TRY(warn_of_node(
        planner, name, UNCHECKED_NEVER_RUNS, where,
        "has rules, which run for nodes that name it with sh:shape only with --shacl-version 1.2"));
  }
  return id_set_add(planner->heap, &planner->named_shapes, shape->number);
}

static shacl_status find_named_shapes(planner *planner) {
  id_set *names = &planner->candidates;
  TRY(checker_target_nodes(planner->checker, &(target){TARGET_OBJECTS_OF, SH_SHAPE_PROPERTY}, names));
  for (size_t i = 0; i < names->count; ++i) TRY(add_named_shape(planner, names->items[i]));
  return SHACL_OK;
}

static shacl_status take_given(planner *planner, const focus_plan *given) {
  for (size_t i = 0; i < given->groups.count; ++i)
    TRY(VEC_PUSH(planner->heap, &planner->plan->groups, given->groups.items[i]));
  planner->plan->pair_count = given->pair_count;
  return SHACL_OK;
}

static shacl_status fill(planner *planner) {
  run *run = planner->run;
  if (run->given_pairs) return take_given(planner, run->given_pairs);
  TRY(choose_nodes(planner));
  TRY(choose_shapes(planner));
  const id_set *chosen = &planner->chosen_shapes;
  if (chosen->count > 0 && planner->chosen_nodes.count > 0) return pair_chosen(planner);
  TRY(mark_background(planner));
  TRY(checker_new(run, run->task, &run->store->terms, &planner->checker));
  TRY(find_named_shapes(planner));
  for (size_t i = 0; i < run->shapes->targeted.count; ++i) {
    const shape *shape = run->shapes->targeted.items[i];
    if (chosen->count == 0 || id_set_has(chosen, shape->number)) TRY(add_targeted(planner, shape));
  }
  for (size_t i = 0; i < planner->named_shapes.count; ++i) {
    const shape *shape = run->shapes->shapes.items[planner->named_shapes.items[i]];
    if (shape->targets.count == 0 && shape->constraints.count > 0) TRY(add_targeted(planner, shape));
  }
  TRY(warn_of_missing_hierarchy(run));
  return warn_of_no_focus_nodes(planner);
}

shacl_status focus_plan_make(run *run, const shacl_validate_options *options, focus_plan *out) {
  planner planner = {run, run->task->heap, options, out};
  const shacl_status status = fill(&planner);
  checker_free(planner.checker);
  id_set_free(&planner.chosen_shapes);
  id_set_free(&planner.named_shapes);
  id_set_free(&planner.chosen_nodes);
  id_set_free(&planner.chosen_and_targeted);
  id_set_free(&planner.candidates);
  for (size_t i = 0; i < COUNT_OF(planner.by_target); ++i) id_map_free(&planner.by_target[i]);
  heap_free(planner.mentions);
  return status;
}

shacl_status focus_plan_warn(run *run, uint64_t pair_count) {
  planner planner = {run, run->task->heap, .plan = &(focus_plan){.pair_count = pair_count}};
  shacl_status status = checker_new(run, run->task, &run->store->terms, &planner.checker);
  if (status == SHACL_OK) status = find_named_shapes(&planner);
  if (status == SHACL_OK) status = warn_of_missing_hierarchy(run);
  if (status == SHACL_OK) status = warn_of_no_focus_nodes(&planner);
  checker_free(planner.checker);
  id_set_free(&planner.named_shapes);
  id_set_free(&planner.candidates);
  return status;
}

void focus_plan_free(focus_plan *plan) {
  for (size_t i = 0; i < plan->sets.count; ++i) {
    id_set_free(plan->sets.items[i]);
    heap_free(plan->sets.items[i]);
  }
  VEC_FREE(&plan->sets);
  VEC_FREE(&plan->groups);
}
