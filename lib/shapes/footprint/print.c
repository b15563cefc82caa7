/* Footprints for people, as triple patterns. $this is the focus node, ?1 the nodes of another state, and []
 * any term:
 *
 *   local   $this ex:after ?1
 *   local   ?1 rdf:type ?2
 *   local   ?2 rdfs:subClassOf ?2
 *   global  ex:settings ex:limit [] */
#include "base/stats.h"
#include "rdf/spell.h"
#include "shapes/footprint/units.h"

/* Shapes that refer to each other would otherwise each list them all. */
enum { MOST_LINES = 100 };

typedef struct {
  task *task;
  const store *store;
  footprint footprint;
  id_set sources; /* the states that a step starts from */
  id_set local;   /* those that the focus node leads to */
  id_set numbered;
  row_set printed;
  text lines;
} printer;

static const footprint_step *only_arrival(const footprint *footprint, uint32_t state) {
  const uint32_t first = footprint->first_arrival.items[state];
  const footprint_step *step = first == 0 || state <= ANY_NODE ? NULL : &footprint->steps.items[first - 1];
  return step && step->next_arrival == 0 ? step : NULL;
}

/* The state whose nodes decide what the step reads. */
static uint32_t origin_of(const footprint_step *step) {
  return step->predicates_in ? step->predicates_in - 1 : step->source;
}

static bool is_local(const printer *printer, const footprint_step *step) {
  return id_set_has(&printer->local, origin_of(step));
}

/* Steps mostly come after those that lead to them, so this takes few passes. */
static shacl_status find_local(printer *printer) {
  TRY(id_set_add(printer->task->heap, &printer->local, FOCUS_NODE));
  for (size_t known = 0; known < printer->local.count;) {
    known = printer->local.count;
    for (size_t i = 0; i < printer->footprint.steps.count; ++i) {
      const footprint_step *step = &printer->footprint.steps.items[i];
      TRY(task_tick(printer->task));
      if (is_local(printer, step) && step->target != ANY_NODE)
        TRY(id_set_add(printer->task->heap, &printer->local, step->target));
    }
  }
  return SHACL_OK;
}

/* A state, or else a constant. */
typedef struct {
  uint32_t state;
  term constant;
} place_in_pattern;

/* A state that has just the nodes of another goes by that one's name. */
static place_in_pattern resolve(const printer *printer, uint32_t state, term constant) {
  const footprint_step *step = NULL;
  while (!constant && (step = only_arrival(&printer->footprint, state)) && step->is_free) {
    state = step->source;
    constant = step->near_end;
  }
  return (place_in_pattern){constant ? ANY_NODE : state, constant};
}

static shacl_status add_place(printer *printer, place_in_pattern place) {
  text *out = &printer->lines;
  uint32_t number = 0;
  if (place.constant) {
    spell_term(out, &printer->store->terms, &printer->store->prefixes, place.constant);
  } else if (place.state <= ANY_NODE) {
    text_add(out, place.state == FOCUS_NODE ? "$this" : "[]");
  } else {
    TRY(id_set_insert(printer->task->heap, &printer->numbered, place.state, &number));
    text_format(out, "?%u", number + 1);
  }
  return SHACL_OK;
}

static shacl_status add_line(printer *printer, const footprint_step *step,
                             const place_in_pattern places[static 3]) {
  uint32_t key[7] = {step->is_free};
  for (size_t i = 0; i < 3; ++i) {
    key[2 * i + 1] = places[i].state;
    key[2 * i + 2] = places[i].constant;
  }
  const size_t known = printer->printed.count;
  printer->printed.width = COUNT_OF(key);
  TRY(row_set_insert(printer->task->heap, &printer->printed, key, NULL));
  if (printer->printed.count == known || known >= MOST_LINES) return SHACL_OK;
  text_add(&printer->lines, is_local(printer, step) ? "local  " : "global ");
  for (size_t i = 0; i < 3; ++i) {
    text_add(&printer->lines, step->is_free && i == 1 ? " includes" : " ");
    if (!step->is_free || i != 1) TRY(add_place(printer, places[i]));
  }
  text_add_char(&printer->lines, '\n');
  return SHACL_OK;
}

static shacl_status add_step(printer *printer, const footprint_step *step) {
  const bool leads_on = id_set_has(&printer->sources, step->target);
  if (step->is_free && (!leads_on || only_arrival(&printer->footprint, step->target))) return SHACL_OK;
  const place_in_pattern near = resolve(printer, step->source, step->near_end);
  const place_in_pattern far = {leads_on ? step->target : ANY_NODE, step->far_end};
  const place_in_pattern by =
      resolve(printer, step->predicates_in ? step->predicates_in - 1 : ANY_NODE, step->predicate);
  const bool is_forward = step->from == SUBJECT && !step->is_free;
  return add_line(printer, step, (place_in_pattern[]){is_forward ? near : far, by, is_forward ? far : near});
}

/* Those from which something is read, at once or after free steps. */
static shacl_status find_sources(printer *printer) {
  const footprint *footprint = &printer->footprint;
  heap *heap = printer->task->heap;
  for (size_t i = 0; i < footprint->steps.count; ++i) {
    const footprint_step *step = &footprint->steps.items[i];
    if (!step->is_free && origin_of(step) != ANY_NODE)
      TRY(id_set_add(heap, &printer->sources, origin_of(step)));
  }
  for (size_t next = 0; next < printer->sources.count; ++next) {
    for (uint32_t arrival = footprint->first_arrival.items[printer->sources.items[next]]; arrival != 0;) {
      const footprint_step *step = &footprint->steps.items[arrival - 1];
      if (step->is_free && step->source != ANY_NODE) TRY(id_set_add(heap, &printer->sources, step->source));
      arrival = step->next_arrival;
    }
  }
  return SHACL_OK;
}

static shacl_status print(printer *printer, const shacl_shapes *shapes, const unit *unit, text *name) {
  TRY(footprint_of_unit(printer->task, shapes, unit, &printer->footprint));
  TRY(find_sources(printer));
  TRY(find_local(printer));
  for (int is_global = 1; is_global >= 0; --is_global) {
    for (size_t i = 0; i < printer->footprint.steps.count; ++i) {
      const footprint_step *step = &printer->footprint.steps.items[i];
      if (is_local(printer, step) != is_global) TRY(add_step(printer, step));
    }
  }
  if (printer->printed.count > MOST_LINES)
    text_format(&printer->lines, "and %zu more\n", printer->printed.count - MOST_LINES);
  unit_spell(name, shapes, unit);
  TRY(text_status(name));
  TRY(text_status(&printer->lines));
  return stats_add(printer->task,
                   (stats_entry){STATS_FOOTPRINT, text_string(name), .made = printer->printed.count,
                                 .plan = printer->lines.bytes});
}

static shacl_status record_footprint(task *task, const shacl_shapes *shapes, const unit *unit) {
  printer printer = {task, shapes->store, .lines.heap = task->heap};
  text name = {.heap = task->heap};
  const shacl_status status = print(&printer, shapes, unit, &name);
  footprint_free(&printer.footprint);
  id_set_free(&printer.sources);
  id_set_free(&printer.local);
  id_set_free(&printer.numbered);
  row_set_free(&printer.printed);
  text_free(&printer.lines);
  text_free(&name);
  return status;
}

shacl_status record_footprints(task *task, const shacl_shapes *shapes) {
  if (!task_stats(task) || !(task_stats(task)->flags & SHACL_STATS_PLANS)) return SHACL_OK;
  unit_list units;
  shacl_status status = unit_list_make(task, shapes, &units);
  for (size_t i = 0; status == SHACL_OK && i < units.all.count; ++i) {
    const unit *unit = &units.all.items[i];
    if (unit->shape && unit->shape->targets.count > 0) status = record_footprint(task, shapes, unit);
  }
  unit_list_free(&units);
  return status;
}
