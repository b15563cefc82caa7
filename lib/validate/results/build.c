#include "validate/results/build.h"

#include "base/sort.h"
#include "rdf/spell.h"
#include "validate/results/messages.h"

/* What all results of a shape share. */
typedef struct {
  place place;
  const char *path_text;
} shape_notes;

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
  id_set noted_shapes;
  VEC(shape_notes) notes;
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

static shacl_status find_notes(result_builder *builder, const shape *shape, shape_notes *out) {
  uint32_t position = 0;
  TRY(id_set_insert(builder->heap, &builder->noted_shapes, shape->number, &position));
  if (position < builder->notes.count) {
    *out = builder->notes.items[position];
    return SHACL_OK;
  }
  const shacl_shapes *shapes = builder->run->shapes;
  *out = (shape_notes){shapes_place_of(shapes, shape->node)};
  if (shape->path) {
    path_spell(fresh_text(builder), &shapes->store->terms, NULL, shape->path);
    TRY(keep_text(builder, &out->path_text));
  }
  return VEC_PUSH(builder->heap, &builder->notes, *out);
}

static shacl_status add_path_and_place(result_builder *builder, const finding *finding,
                                       shacl_result *result) {
  const shape *shape = finding->shape;
  shape_notes notes;
  TRY(find_notes(builder, shape, &notes));
  result->shape_place = notes.place;
  if (finding->path) {
    result->path_node = finding->path;
    spell_term(fresh_text(builder), builder->terms, NULL, finding->path);
    return keep_text(builder, &result->path_text);
  }
  if (!shape->path) return SHACL_OK;
  const bool is_complex = shape->path->kind != PATH_PREDICATE;
  result->path_text = notes.path_text;
  result->complex_path = is_complex ? shape->path : NULL;
  return run_import(builder->run, is_complex ? shape->path_node : shape->path->predicate, &result->path_node);
}

/* The most particular ones: a component's serve all its shapes, but a constraint's serve it alone. */
static const term_vec *declared_messages(const finding *finding) {
  const term_vec *of_shape = &finding->shape->messages;
  if (!constraint_has_validator(finding->constraint)) return of_shape;
  const term_vec *own = &finding->constraint->validator->messages;
  if (finding->constraint->kind == CONSTRAINT_CUSTOM) return of_shape->count > 0 ? of_shape : own;
  return own->count > 0 ? own : of_shape;
}

static shacl_status add_what_failed(result_builder *builder, const wording *wording, shacl_result *result) {
  text *words = fresh_text(builder);
  message_default(words, wording);
  TRY(text_status(words));
  result->what_failed = arena_text(&builder->report->arena, text_string(words), words->length);
  return result->what_failed ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status add_messages(result_builder *builder, const wording *wording, shacl_result *result) {
  const finding *finding = &wording->finding;
  const term_vec *declared = declared_messages(finding);
  const bool is_selected = finding->constraint->kind >= CONSTRAINT_SPARQL && finding->other;
  result->message_count = is_selected || declared->count == 0 ? 1 : (uint32_t)declared->count;
  term *messages = arena_alloc(&builder->report->arena, result->message_count, sizeof *messages);
  if (!messages) return SHACL_NO_MEMORY;
  result->messages = messages;
  if (is_selected) {
    messages[0] = finding->other;
    if (term_kind_of(builder->terms, finding->other) == TERM_LITERAL) return SHACL_OK;
    wording_add_node(fresh_text(builder), wording, finding->other);
    return intern_text(builder, XSD_STRING, messages);
  }
  if (declared->count == 0) {
    result->default_message = true;
    message_default(fresh_text(builder), wording);
    return intern_text(builder, XSD_STRING, messages);
  }
  if (!constraint_has_validator(wording->finding.constraint)) TRY(add_what_failed(builder, wording, result));
  for (size_t i = 0; i < declared->count; ++i) {
    TRY(run_import(builder->run, declared->items[i], &messages[i]));
    if (!wording->bindings || term_kind_of(builder->terms, messages[i]) != TERM_LITERAL) continue;
    message_fill(fresh_text(builder), wording, term_text(builder->terms, messages[i]));
    TRY(intern_text(builder, term_tag(builder->terms, messages[i]), &messages[i]));
  }
  return SHACL_OK;
}

static shacl_status add_annotations(result_builder *builder, const wording *wording, shacl_result *result) {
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
  result->annotations = made.items;
  result->annotation_count = (uint32_t)made.count;
  return SHACL_OK;
}

static shacl_status keep_solution(result_builder *builder, const wording *wording, shacl_result *result) {
  const validator *validator = wording->finding.constraint->validator;
  result->reported =
      arena_copy(&builder->report->arena, wording->bindings + validator->query->query->prebound.count,
                 validator->reported.count, sizeof(term));
  return result->reported ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status compose(result_builder *builder, const finding *found, shacl_result *result);

static shacl_status add_details(result_builder *builder, const finding *found, shacl_result *result) {
  const findings *all = &builder->job->found;
  const finding *end = found + 1;
  for (; end < all->list.items + all->list.count && end->depth > found->depth; ++end)
    result->detail_count += end->depth == found->depth + 1;
  if (result->detail_count == 0) return SHACL_OK;
  shacl_result *details = arena_alloc(&builder->report->arena, result->detail_count, sizeof *details);
  if (!details) return SHACL_NO_MEMORY;
  result->details = details;
  for (const finding *cause = found + 1; cause < end; ++cause) {
    if (cause->depth == found->depth + 1) TRY(compose(builder, cause, details++));
  }
  return SHACL_OK;
}

static shacl_status compose(result_builder *builder, const finding *found, shacl_result *result) {
  run *run = builder->run;
  const constraint *constraint = found->constraint;
  wording wording = {run, *found};
  TRY(task_tick(run->task));
  TRY(adopt_finding(builder, &wording));
  *result = (shacl_result){.report = builder->report,
                           .compiled_shape = found->shape,
                           .compiled_constraint = constraint,
                           .focus = wording.finding.focus,
                           .value = wording.finding.value};
  TRY(run_import(run, finding_severity(found), &result->severity));
  TRY(run_import(run, found->shape->node, &result->shape));
  TRY(run_import(run, found->named_shape->node, &result->named_shape));
  TRY(run_import(run, constraint->component, &result->component));
  if (constraint->kind == CONSTRAINT_SPARQL || constraint->kind == CONSTRAINT_EXPRESSION)
    TRY(run_import(run, constraint->value, &result->constraint));
  TRY(add_path_and_place(builder, &wording.finding, result));
  TRY(add_messages(builder, &wording, result));
  if (constraint_has_validator(constraint)) TRY(add_annotations(builder, &wording, result));
  if (constraint_selects_faults(constraint)) TRY(keep_solution(builder, &wording, result));
  return add_details(builder, found, result);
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

static int compare_results(void *context, uint32_t left_place, uint32_t right_place) {
  const shacl_report *report = context;
  const dictionary *terms = &report->store->terms;
  const shacl_result *left = &report->results.items[left_place];
  const shacl_result *right = &report->results.items[right_place];
  int order = term_compare_text(terms, left->named_shape, right->named_shape);
  if (order == 0) order = term_compare_text(terms, left->focus, right->focus);
  if (order == 0 && left->path_text != right->path_text)
    order = strcmp(left->path_text ? left->path_text : "", right->path_text ? right->path_text : "");
  if (order == 0) order = term_compare_text(terms, left->component, right->component);
  if (order == 0) order = term_compare_text(terms, left->value, right->value);
  return order != 0 ? order : term_compare_text(terms, left->messages[0], right->messages[0]);
}

static void permute(shacl_result *results, uint32_t *sources, uint32_t count) {
  for (uint32_t start = 0; start < count; ++start) {
    const shacl_result first = results[start];
    for (uint32_t at = start; sources[at] != at;) {
      const uint32_t source = sources[at];
      results[at] = source == start ? first : results[source];
      sources[at] = at;
      at = source;
    }
  }
}

static shacl_status sort_results(heap *heap, shacl_report *report) {
  const uint32_t count = (uint32_t)report->results.count;
  if (count < 2) return SHACL_OK;
  uint32_t *order = heap_alloc(heap, count, sizeof *order);
  if (!order) return SHACL_NO_MEMORY;
  for (uint32_t i = 0; i < count; ++i) order[i] = i;
  const shacl_status status = sort_ids(heap, order, count, compare_results, report);
  if (status == SHACL_OK) permute(report->results.items, order, count);
  heap_free(order);
  return status;
}

static shacl_status compose_all(result_builder *builder, const job_list *list) {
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
  }
  return sort_results(builder->heap, builder->report);
}

shacl_status build_results(run *run, const job_list *list, shacl_report *report) {
  heap *heap = run->task->heap;
  result_builder builder = {
      run, heap, &run->store->terms, report, run->store->terms.count, .text.heap = heap};
  report->conforms = true;
  const shacl_status status = compose_all(&builder, list);
  id_map_free(&builder.local_blanks);
  VEC_FREE(&builder.bindings);
  text_free(&builder.text);
  id_set_free(&builder.noted_shapes);
  VEC_FREE(&builder.notes);
  return status;
}
