#include "validate/results/build.h"

#include "rdf/spell.h"
#include "shapes/template.h"
#include "validate/results/messages.h"
#include "validate/results/sort.h"

typedef struct {
  const result_source *source;
  const result_extras *plain; /* for its results that have nothing of their own; NULL until one is made */
} known_source;

typedef struct {
  run *run;
  heap *heap;
  dictionary *terms;
  shacl_report *report;
  term first_local; /* ids from here on are a worker's own */
  const job *job;
  id_map local_blanks; /* of the present result */
  term_vec bindings;
  text text;
  row_set source_keys;
  VEC(known_source) sources;
} result_builder;

/* A blank node that a query made gets a new label, because its own depends on what else its thread did. */
static shacl_status adopt(result_builder *builder, term *id) {
  const term local = *id;
  if (local < builder->first_local) return SHACL_OK;
  if (term_kind_of(builder->job->terms, local) != TERM_BLANK)
    return dictionary_import(builder->terms, builder->job->terms, local, id);
  *id = id_map_get(&builder->local_blanks, local);
  if (*id != NOT_FOUND) return SHACL_OK;
  TRY(dictionary_new_blank(builder->terms, (span){0}, id));
  return id_map_put(builder->heap, &builder->local_blanks, local, *id);
}

static shacl_status adopt_finding(result_builder *builder, wording *wording) {
  finding *finding = &wording->finding;
  term *const parts[] = {&finding->focus, &finding->value, &finding->path, &finding->other};
  for (size_t i = 0; i < COUNT_OF(parts); ++i) TRY(adopt(builder, parts[i]));
  if (!constraint_has_validator(finding->constraint)) return SHACL_OK;
  const validator *validator = finding->constraint->validator;
  builder->bindings.count = 0;
  for (size_t i = 0; i < validator->query->query->prebound.count + validator->reported.count; ++i) {
    term value = builder->job->found.bindings.items[finding->first_binding + i];
    TRY(adopt(builder, &value));
    TRY(VEC_PUSH(builder->heap, &builder->bindings, value));
  }
  wording->bindings = builder->bindings.items;
  return SHACL_OK;
}

static text *fresh_text(result_builder *builder) {
  text_truncate(&builder->text, 0);
  return &builder->text;
}

static shacl_status keep_text(result_builder *builder, const char **out) {
  TRY(text_status(&builder->text));
  *out = arena_text(&builder->report->arena, text_string(&builder->text), builder->text.length);
  return *out ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status intern_text(result_builder *builder, term tag, term *out) {
  TRY(text_status(&builder->text));
  return dictionary_literal(builder->terms, text_span(&builder->text), tag, out);
}

static shacl_status add_path(result_builder *builder, const finding *finding, result_source *source) {
  const shape *shape = finding->shape;
  if (finding->path) {
    source->path_node = finding->path;
    spell_term(fresh_text(builder), builder->terms, NULL, finding->path);
    return keep_text(builder, &source->path_text);
  }
  if (!shape->path) return SHACL_OK;
  path_spell(fresh_text(builder), &builder->run->shapes->store->terms, NULL, shape->path);
  TRY(keep_text(builder, &source->path_text));
  const bool is_complex = shape->path->kind != PATH_PREDICATE;
  source->complex_path = is_complex ? shape->path : NULL;
  return run_import(builder->run, is_complex ? shape->path_node : shape->path->predicate, &source->path_node);
}

static shacl_status add_source(result_builder *builder, const finding *finding) {
  run *run = builder->run;
  const constraint *constraint = finding->constraint;
  result_source *source = ARENA_NEW(&builder->report->arena, result_source);
  if (!source) return SHACL_NO_MEMORY;
  *source = (result_source){(uint32_t)builder->sources.count, finding->shape, constraint,
                            .shape_place = shapes_place_of(run->shapes, finding->shape->node)};
  TRY(run_import(run, constraint->severity, &source->severity));
  TRY(run_import(run, finding->shape->node, &source->shape));
  TRY(run_import(run, finding->named_shape->node, &source->named_shape));
  TRY(run_import(run, constraint->component, &source->component));
  if (constraint->kind == CONSTRAINT_SPARQL || constraint->kind == CONSTRAINT_EXPRESSION)
    TRY(run_import(run, constraint->value, &source->constraint));
  if (constraint->kind == CONSTRAINT_NODE_BY_EXPRESSION)
    TRY(run_import(run, run->shapes->shapes.items[finding->count]->node, &source->constraint));
  TRY(add_path(builder, finding, source));
  return VEC_PUSH(builder->heap, &builder->sources, (known_source){source});
}

/* The key must have all of a finding that add_source reads. */
static shacl_status find_source(result_builder *builder, const finding *finding, const result_source **out) {
  const uint64_t address = (uintptr_t)finding->constraint;
  const bool by_expression = finding->constraint->kind == CONSTRAINT_NODE_BY_EXPRESSION;
  const uint32_t key[] = {(uint32_t)address,      (uint32_t)(address >> 32),
                          finding->shape->number, finding->named_shape->number,
                          finding->path,          by_expression ? finding->count : 0};
  builder->source_keys.width = COUNT_OF(key);
  uint32_t position = 0;
  TRY(row_set_insert(builder->heap, &builder->source_keys, key, &position));
  if (position == builder->sources.count) TRY(add_source(builder, finding));
  *out = builder->sources.items[position].source;
  return SHACL_OK;
}

/* The most particular ones: a component's serve all its shapes, but a constraint's serve it alone. */
static const term_vec *declared_messages(const finding *finding) {
  if (finding->constraint->messages) return finding->constraint->messages;
  const term_vec *of_shape = &finding->shape->messages;
  if (!constraint_has_validator(finding->constraint)) return of_shape;
  const term_vec *own = &finding->constraint->validator->messages;
  if (finding->constraint->kind == CONSTRAINT_CUSTOM) return of_shape->count > 0 ? of_shape : own;
  return own->count > 0 ? own : of_shape;
}

/* Whether its messages may differ from one result to the next. */
static bool has_templates(const result_builder *builder, const finding *finding) {
  if (constraint_has_validator(finding->constraint)) return true;
  const shacl_shapes *shapes = builder->run->shapes;
  const term_vec *declared = declared_messages(finding);
  for (size_t i = 0; shapes_follow_1_2(shapes) && i < declared->count; ++i) {
    span rest = term_text(&shapes->store->terms, declared->items[i]);
    if (template_next_name(&rest, &(span){0})) return true;
  }
  return false;
}

static shacl_status add_messages(result_builder *builder, const wording *wording, result_extras *extras) {
  const finding *finding = &wording->finding;
  const term_vec *declared = declared_messages(finding);
  const bool is_selected = finding->constraint->kind >= CONSTRAINT_SPARQL && finding->other;
  extras->message_count = is_selected || declared->count == 0 ? 1 : (uint32_t)declared->count;
  extras->default_message = !is_selected && declared->count == 0;
  if (extras->default_message) return SHACL_OK;
  term *messages = arena_alloc(&builder->report->arena, extras->message_count, sizeof *messages);
  if (!messages) return SHACL_NO_MEMORY;
  extras->messages = messages;
  if (is_selected) {
    messages[0] = finding->other;
    if (term_kind_of(builder->terms, finding->other) == TERM_LITERAL) return SHACL_OK;
    wording_add_node(fresh_text(builder), wording, finding->other);
    return intern_text(builder, XSD_STRING, messages);
  }
  for (size_t i = 0; i < declared->count; ++i) {
    TRY(run_import(builder->run, declared->items[i], &messages[i]));
    if (!has_templates(builder, finding) || term_kind_of(builder->terms, messages[i]) != TERM_LITERAL)
      continue;
    message_fill(fresh_text(builder), wording, term_text(builder->terms, messages[i]));
    TRY(intern_text(builder, term_tag(builder->terms, messages[i]), &messages[i]));
  }
  return SHACL_OK;
}

static shacl_status add_annotations(result_builder *builder, const wording *wording, result_extras *extras) {
  const validator *validator = wording->finding.constraint->validator;
  arena *arena = &builder->report->arena;
  VEC(annotation) made = {0};
  for (size_t i = 0; i < validator->annotations.count; ++i) {
    const result_annotation *declared = &validator->annotations.items[i];
    annotation next = {.value = declared->variable ? wording_variable(wording, span_of(declared->variable))
                                                   : NO_TERM};
    TRY(run_import(builder->run, declared->property, &next.property));
    const bool is_bound = next.value != NO_TERM;
    if (is_bound) TRY(ARENA_PUSH(arena, &made, next));
    for (size_t k = 0; !is_bound && k < declared->defaults.count; ++k) {
      TRY(run_import(builder->run, declared->defaults.items[k], &next.value));
      TRY(ARENA_PUSH(arena, &made, next));
    }
  }
  extras->annotations = made.items;
  extras->annotation_count = (uint32_t)made.count;
  return SHACL_OK;
}

static shacl_status keep_solution(result_builder *builder, const wording *wording, result_extras *extras) {
  const validator *validator = wording->finding.constraint->validator;
  extras->reported =
      arena_copy(&builder->report->arena, wording->bindings + validator->query->query->prebound.count,
                 validator->reported.count, sizeof(term));
  return extras->reported ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status compose(result_builder *builder, const finding *found, shacl_result *result);

static shacl_status add_details(result_builder *builder, const finding *found, result_extras *extras) {
  const findings *all = &builder->job->found;
  const finding *end = found + 1;
  for (; end < all->list.items + all->list.count && end->depth > found->depth; ++end)
    extras->detail_count += end->depth == found->depth + 1;
  if (extras->detail_count == 0) return SHACL_OK;
  shacl_result *details = arena_alloc(&builder->report->arena, extras->detail_count, sizeof *details);
  if (!details) return SHACL_NO_MEMORY;
  extras->details = details;
  for (const finding *cause = found + 1; cause < end; ++cause) {
    if (cause->depth == found->depth + 1) TRY(compose(builder, cause, details++));
  }
  return SHACL_OK;
}

static shacl_status make_extras(result_builder *builder, const finding *found, const wording *wording,
                                const result_extras **out) {
  result_extras *extras = ARENA_NEW(&builder->report->arena, result_extras);
  if (!extras) return SHACL_NO_MEMORY;
  *out = extras;
  TRY(add_messages(builder, wording, extras));
  if (constraint_has_validator(found->constraint)) TRY(add_annotations(builder, wording, extras));
  if (constraint_selects_faults(found->constraint)) TRY(keep_solution(builder, wording, extras));
  return add_details(builder, found, extras);
}

static bool has_causes(const result_builder *builder, const finding *found) {
  const findings *all = &builder->job->found;
  return found + 1 < all->list.items + all->list.count && found[1].depth > found->depth;
}

static shacl_status compose(result_builder *builder, const finding *found, shacl_result *result) {
  wording wording = {builder->run, *found};
  const finding *adopted = &wording.finding;
  TRY(task_tick(builder->run->task));
  TRY(adopt_finding(builder, &wording));
  *result = (shacl_result){builder->report, .focus = adopted->focus, .value = adopted->value,
                           .other = adopted->other, .count = adopted->count};
  TRY(find_source(builder, adopted, &result->source));
  if (has_templates(builder, found) || has_causes(builder, found))
    return make_extras(builder, found, &wording, &result->extras);
  known_source *known = &builder->sources.items[result->source->number];
  if (!known->plain) TRY(make_extras(builder, found, &wording, &known->plain));
  result->extras = known->plain;
  return SHACL_OK;
}

/* Where results are left out, one that decides the verdict is among those that stay. */
static shacl_status offer(result_builder *builder, const job_list *list, const finding *found) {
  shacl_report *report = builder->report;
  const bool first_to_fail = report->conforms && finding_fails(found, list->flags);
  if (first_to_fail) report->conforms = false;
  if (report->results.count == list->most_results) {
    report->truncated = true;
    if (!first_to_fail) return SHACL_OK;
    --report->results.count;
  }
  id_map_clear(&builder->local_blanks);
  return compose(builder, found, &report->results.items[report->results.count++]);
}

/* Which jobs were left undone depends on the threads, so a truncated report says of no shape that it passed.
 */
static shacl_status list_passed(const job_list *list, shacl_report *report) {
  for (size_t i = 0; !report->truncated && i < list->jobs.count;) {
    const focus_group *group = list->jobs.items[i].group;
    uint64_t found = 0;
    for (; i < list->jobs.count && list->jobs.items[i].group == group; ++i)
      found += list->jobs.items[i].found.count;
    if (found == 0) TRY(ARENA_PUSH(&report->arena, &report->passed, group->shape));
  }
  return SHACL_OK;
}

static shacl_status compose_all(result_builder *builder, job_list *list) {
  const uint64_t found = atomic_load(&list->found);
  const uint64_t kept = found < list->most_results ? found : list->most_results;
  if (kept > UINT32_MAX) return SHACL_NO_MEMORY;
  TRY(VEC_RESERVE(builder->heap, &builder->report->results, kept));
  for (size_t i = 0; i < list->jobs.count; ++i) {
    builder->job = &list->jobs.items[i];
    for (size_t k = 0; k < builder->job->found.list.count; ++k) {
      const finding *next = &builder->job->found.list.items[k];
      if (next->depth == 0) TRY(offer(builder, list, next));
    }
    VEC_FREE(&list->jobs.items[i].found.list);
    VEC_FREE(&list->jobs.items[i].found.bindings);
  }
  TRY(list_passed(list, builder->report));
  return sort_results(builder->run, builder->report);
}

shacl_status build_results(run *run, job_list *list, shacl_report *report) {
  heap *heap = run->task->heap;
  result_builder builder = {
      run, heap, &run->store->terms, report, run->store->terms.count, .text.heap = heap};
  report->conforms = true;
  report->passing_levels = allowed_levels(list->flags);
  const shacl_status status = compose_all(&builder, list);
  id_map_free(&builder.local_blanks);
  VEC_FREE(&builder.bindings);
  text_free(&builder.text);
  row_set_free(&builder.source_keys);
  VEC_FREE(&builder.sources);
  return status;
}
