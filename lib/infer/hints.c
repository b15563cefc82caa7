/* With the declaration, the same fault may only move to a neighbour. So a result counts as cleared if its
 * focus node has no result of that shape any more, and no node that the data connects to it has gained one.
 */
#include "infer/hints.h"

#include "base/context.h"
#include "infer/infer.h"
#include "shapes/extensions/remarks.h"
#include "validate/checker_state.h"
#include "validate/type_literals.h"

typedef struct {
  run *run;
  const shacl_validate_options *options;
  shacl_report *report;
  const store *data;
  uint32_t *parents; /* by term of the data: a forest of its connected parts; 0 for what is no subject */
  row_set before, after;
  id_set components; /* of the results */
  id_set disturbed;  /* the parts with a new result */
  text words;
} hinting;

static uint32_t part_of(const hinting *hinting, term node) {
  uint32_t *parents = hinting->parents;
  if (node >= hinting->data->terms.count || parents[node] == 0) return 0;
  while (parents[node] != node) node = parents[node] = parents[parents[node]];
  return node;
}

/* What is never a subject, such as a literal or a unit, connects nothing. Nor does a class. */
static shacl_status connect_parts(hinting *hinting) {
  const graph *graph = &hinting->data->triples;
  uint32_t *parents = hinting->parents =
      heap_zeroed(hinting->run->task->heap, hinting->data->terms.count, sizeof *parents);
  if (!parents) return SHACL_NO_MEMORY;
  triple_cursor cursor;
  TRY(graph_match(graph, NO_TERM, NO_TERM, NO_TERM, &cursor));
  for (triple found; cursor_next(&cursor, &found);) parents[found.subject] = found.subject;
  TRY(graph_match(graph, NO_TERM, NO_TERM, NO_TERM, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    TRY(task_tick(hinting->run->task));
    if (found.predicate == RDF_TYPE || parents[found.object] == 0) continue;
    const uint32_t one = part_of(hinting, found.subject), other = part_of(hinting, found.object);
    parents[one > other ? one : other] = one > other ? other : one;
  }
  return SHACL_OK;
}

/* What tells results apart in any run on the data. The nodes that a run made all count as one. */
typedef struct {
  uint32_t words[2];
} result_key;

static result_key key_of(const hinting *hinting, const shacl_result *result) {
  return (result_key){{result->focus < hinting->data->terms.count ? result->focus : NO_TERM,
                       result->source->compiled_shape->number}};
}

static shacl_status list_results(const hinting *hinting, const shacl_report *report, row_set *out) {
  row_set_clear(out);
  for (size_t i = 0; i < report->results.count; ++i)
    TRY(row_set_insert(hinting->run->task->heap, out, key_of(hinting, &report->results.items[i]).words,
                       NULL));
  return SHACL_OK;
}

static shacl_status validate_with(const hinting *hinting, const hint *hint, run *trial, shacl_report **out) {
  shacl_validate_options options = *hinting->options;
  options.max_results = 0;
  options.flags &= ~(uint64_t)SHACL_VALIDATE_REQUIRE_COMPLETE;
  term declaration = NO_TERM;
  trial->now = hinting->run->now;
  if (options.flags & SHACL_VALIDATE_TYPE_LITERALS) TRY(type_literals(trial));
  TRY(store_begin_source(trial->store, SOURCE_CALLER, NULL, NULL));
  TRY(dictionary_new_blank(&trial->store->terms, (span){0}, &declaration));
  TRY(graph_add(&trial->store->triples,
                (triple){declaration, trial->map[hint->property], trial->map[hint->node]}, 0));
  if (!(options.flags & SHACL_VALIDATE_NO_RULES)) TRY(infer_run(trial));
  return validate_run(trial, &options, out);
}

/* A trial that reaches a limit only costs the hint. */
static shacl_status try_declaration(hinting *hinting, const hint *hint, bool *finished) {
  task *own = hinting->run->task;
  /* The user's handlers and figures are about the user's own run. */
  shacl_context quiet = {.engine = context_engine(own->context), .threads = context_threads(own->context)};
  memcpy(quiet.limits, own->limits, sizeof quiet.limits);
  task task;
  task_start(&task, &quiet);
  task.deadline = own->deadline;
  task.abandon = own->context ? (atomic_bool *)&own->context->cancelled : NULL;
  run trial;
  shacl_report *report = NULL;
  shacl_status status = run_begin(&trial, &task, hinting->run->shapes, hinting->data);
  if (status == SHACL_OK) status = validate_with(hinting, hint, &trial, &report);
  status = task_finish(&task, status, NULL);
  *finished = status == SHACL_OK && report;
  if (*finished) status = list_results(hinting, report, &hinting->after);
  report_release(report);
  run_end(&trial);
  if (status == SHACL_CANCELLED) return task_poll(own);
  return *finished || status == SHACL_NO_MEMORY ? status : SHACL_OK;
}

static shacl_status append_hint(hinting *hinting, const hint *hint, shacl_result *result) {
  dictionary *terms = &hinting->run->store->terms;
  const result_extras *old = result->extras;
  result_extras *extras = arena_copy(&hinting->report->arena, old, 1, sizeof *old);
  term *messages = arena_alloc(&hinting->report->arena, old->message_count, sizeof *messages);
  if (!extras || !messages) return SHACL_NO_MEMORY;
  for (uint32_t i = 0; i < old->message_count; ++i) {
    text_truncate(&hinting->words, 0);
    if (old->messages) {
      messages[i] = old->messages[i];
      if (term_kind_of(terms, messages[i]) != TERM_LITERAL) continue;
      text_add_span(&hinting->words, term_text(terms, messages[i]));
    } else {
      result_add_default_message(&hinting->words, result);
    }
    text_add_char(&hinting->words, ' ');
    text_add_span(&hinting->words, term_text(&hinting->run->shapes->store->terms, hint->words));
    TRY(text_status(&hinting->words));
    const term tag = old->messages ? term_tag(terms, messages[i]) : XSD_STRING;
    TRY(dictionary_literal(terms, text_span(&hinting->words), tag, &messages[i]));
  }
  extras->messages = messages;
  result->extras = extras;
  return SHACL_OK;
}

static shacl_status mark_cleared(hinting *hinting, const hint *hint) {
  id_set_clear(&hinting->disturbed);
  for (uint32_t i = 0; i < hinting->after.count; ++i) {
    const uint32_t *key = row_set_at(&hinting->after, i);
    if (row_set_position(&hinting->before, key) != NOT_FOUND) continue;
    if (!hinting->parents) TRY(connect_parts(hinting));
    TRY(id_set_add(hinting->run->task->heap, &hinting->disturbed, part_of(hinting, key[0])));
  }
  /* A new result that belongs to no part could come from any. */
  if (id_set_has(&hinting->disturbed, 0)) return SHACL_OK;
  for (size_t i = 0; i < hinting->report->results.count; ++i) {
    shacl_result *result = &hinting->report->results.items[i];
    if (row_set_position(&hinting->after, key_of(hinting, result).words) != NOT_FOUND) continue;
    const uint32_t part = hinting->parents ? part_of(hinting, result->focus) : 0;
    if (hinting->disturbed.count == 0 || (part != 0 && !id_set_has(&hinting->disturbed, part)))
      TRY(append_hint(hinting, hint, result));
  }
  return SHACL_OK;
}

static shacl_status is_worth_trying(const hinting *hinting, const hint *hint, bool *is) {
  run *run = hinting->run;
  bool declared = false;
  TRY(graph_has(&run->store->triples, NO_TERM, run->map[hint->property], run->map[hint->node], &declared));
  *is = !declared && !hint->worth_trying;
  if (declared || *is) return SHACL_OK;
  checker *checker = NULL;
  shacl_status status = checker_new(run, run->task, &run->store->terms, &checker);
  for (size_t i = 0; status == SHACL_OK && !*is && i < hinting->components.count; ++i) {
    const term arguments[] = {hinting->components.items[i], LIBSHACL_SHAPES_GRAPH};
    status = checker_run_query(checker, hint->worth_trying, arguments, note_first_solution, is);
  }
  checker_free(checker);
  return status;
}

static shacl_status try_all(hinting *hinting) {
  const remarks *remarks = hinting->run->shapes->remarks;
  TRY(list_results(hinting, hinting->report, &hinting->before));
  for (size_t i = 0; i < hinting->report->results.count; ++i)
    TRY(id_set_add(hinting->run->task->heap, &hinting->components,
                   hinting->report->results.items[i].source->component));
  for (size_t i = 0; i < remarks->hints.count; ++i) {
    bool worth_it = false, finished = false;
    TRY(is_worth_trying(hinting, &remarks->hints.items[i], &worth_it));
    if (worth_it) TRY(try_declaration(hinting, &remarks->hints.items[i], &finished));
    if (finished) TRY(mark_cleared(hinting, &remarks->hints.items[i]));
  }
  return SHACL_OK;
}

shacl_status add_hints(run *run, const shacl_validate_options *options, shacl_report *report) {
  if (run->shapes->remarks->hints.count == 0 || report->results.count == 0) return SHACL_OK;
  hinting hinting = {run,
                     options,
                     report,
                     run->store->base,
                     .before.width = 2,
                     .after.width = 2,
                     .words.heap = run->task->heap};
  run->map = (term *)report->map; /* which took it from the run */
  const shacl_status status = try_all(&hinting);
  run->map = NULL;
  heap_free(hinting.parents);
  row_set_free(&hinting.before);
  row_set_free(&hinting.after);
  id_set_free(&hinting.components);
  id_set_free(&hinting.disturbed);
  text_free(&hinting.words);
  return status;
}
