/* Removes the inferred triples that only served other rules: derived ones when their layer ends, and
 * temporary ones when all have. The annotations of such a triple go with it. Asserted triples always stay,
 * and the others keep their stamps. */
#include "infer/fixpoint.h"
#include "rdf/triple_set.h"

typedef struct {
  fixpoint *fixpoint;
  heap *heap;
  const dictionary *terms;
  row_set doomed;
  id_set predicates; /* of those */
} retraction;

static shacl_status match_inferred(const retraction *retraction, triple pattern, triple_cursor *cursor) {
  const fixpoint *fixpoint = retraction->fixpoint;
  return graph_match_in(fixpoint->graph, pattern, (window){fixpoint->last_given, UINT32_MAX}, cursor);
}

static shacl_status doom(retraction *retraction, triple fact) {
  TRY(triple_set_add(retraction->heap, &retraction->doomed, fact));
  TRY(id_set_add(retraction->heap, &retraction->predicates, fact.predicate));
  return task_tick(retraction->fixpoint->task);
}

static shacl_status doom_matches(retraction *retraction, triple pattern) {
  triple_cursor cursor;
  TRY(match_inferred(retraction, pattern, &cursor));
  for (triple found; cursor_next(&cursor, &found);) TRY(doom(retraction, found));
  return SHACL_OK;
}

static bool reifies_doomed(const retraction *retraction, triple link) {
  return term_kind_of(retraction->terms, link.object) == TERM_TRIPLE &&
         triple_set_has(&retraction->doomed, term_triple(retraction->terms, link.object));
}

/* A reifier that also stands for a triple that stays keeps its properties. */
static shacl_status doom_annotation(retraction *retraction, triple link) {
  triple_cursor cursor;
  TRY(doom(retraction, link));
  TRY(graph_match(retraction->fixpoint->graph, link.subject, RDF_REIFIES, NO_TERM, &cursor));
  for (triple other; cursor_next(&cursor, &other);) {
    if (!triple_set_has(&retraction->doomed, other)) return task_tick(retraction->fixpoint->task);
  }
  return doom_matches(retraction, (triple){.subject = link.subject});
}

/* An annotation may have annotations in its turn. */
static shacl_status doom_annotations(retraction *retraction) {
  for (size_t known = 0; known < retraction->doomed.count;) {
    triple_cursor cursor;
    known = retraction->doomed.count;
    TRY(match_inferred(retraction, (triple){.predicate = RDF_REIFIES}, &cursor));
    for (triple link; cursor_next(&cursor, &link);) {
      TRY(task_tick(retraction->fixpoint->task));
      if (!triple_set_has(&retraction->doomed, link) && reifies_doomed(retraction, link))
        TRY(doom_annotation(retraction, link));
    }
  }
  return SHACL_OK;
}

static shacl_status copy_survivors(const retraction *retraction, const table *from, table *into) {
  /* A monitor counts on the room for undoing its removals. */
  TRY(VEC_RESERVE(into->heap, &into->rows, from->rows.capacity));
  TRY(VEC_RESERVE(into->heap, &into->lines, from->lines.capacity));
  table_roll_back(into, retraction->fixpoint->last_given);
  for (uint32_t row = table_size(into) + 1; row <= table_size(from); ++row) {
    const pair ends = table_row(from, row);
    TRY(task_tick(retraction->fixpoint->task));
    if (!triple_set_has(&retraction->doomed, (triple){ends.end[SUBJECT], from->predicate, ends.end[OBJECT]}))
      TRY(table_append(into, ends, table_stamp_of(from, row), 0));
  }
  return SHACL_OK;
}

/* Explanations need the table as it was. */
static shacl_status replace_table(const retraction *retraction, term predicate, derivations *log) {
  graph *graph = retraction->fixpoint->graph;
  const table *old = graph_table(graph, predicate);
  if (log) TRY(VEC_RESERVE(log->heap, &log->retired, log->retired.count + 1));
  table *spare = table_new(graph->heap, predicate, old);
  const shacl_status status = spare ? copy_survivors(retraction, old, spare) : SHACL_NO_MEMORY;
  if (status == SHACL_OK) spare = graph_swap_table(graph, spare);
  if (status == SHACL_OK && log) {
    log->retired.items[log->retired.count++] = spare;
  } else {
    table_free(spare);
  }
  return status;
}

static shacl_status remove_doomed(retraction *retraction) {
  fixpoint *fixpoint = retraction->fixpoint;
  derivations *log = fixpoint->run->store->derivations;
  if (retraction->doomed.count == 0) return SHACL_OK;
  TRY(doom_annotations(retraction));
  if (log) TRY(derivations_end_era(log, fixpoint->graph));
  for (size_t i = 0; i < retraction->predicates.count; ++i)
    TRY(replace_table(retraction, retraction->predicates.items[i], log));
  return fixpoint_begin_batch(fixpoint);
}

static shacl_status retract(fixpoint *fixpoint, shacl_status (*choose)(retraction *)) {
  retraction retraction = {fixpoint, fixpoint->task->heap, &fixpoint->run->store->terms, .doomed.width = 3};
  shacl_status status = choose(&retraction);
  if (status == SHACL_OK) status = remove_doomed(&retraction);
  row_set_free(&retraction.doomed);
  id_set_free(&retraction.predicates);
  return status;
}

shacl_status keep_derived_among(fixpoint *fixpoint, const triple_vec *made) {
  for (size_t i = 0; i < made->count; ++i) {
    triple_cursor cursor;
    triple found;
    TRY(task_tick(fixpoint->task));
    TRY(graph_match_in(fixpoint->graph, made->items[i], fixpoint->derived, &cursor));
    if (cursor_next(&cursor, &found))
      TRY(triple_set_add(fixpoint->task->heap, &fixpoint->also_inferred, found));
  }
  return SHACL_OK;
}

static shacl_status choose_derived(retraction *retraction) {
  const fixpoint *fixpoint = retraction->fixpoint;
  triple_cursor cursor;
  TRY(graph_match_in(fixpoint->graph, (triple){0}, fixpoint->derived, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    if (!triple_set_has(&fixpoint->also_inferred, found)) TRY(doom(retraction, found));
  }
  return SHACL_OK;
}

shacl_status retract_derived(fixpoint *fixpoint) {
  return retract(fixpoint, choose_derived);
}

/* The mark goes even where it is on an asserted triple. */
static shacl_status choose_temporary(retraction *retraction) {
  triple_cursor marks, links;
  TRY(match_inferred(retraction, (triple){.predicate = SH_TEMP_TRIPLE}, &marks));
  for (triple mark; cursor_next(&marks, &mark);) {
    term_value value;
    value_of_term(retraction->terms, mark.object, &value);
    if (value.kind != VALUE_BOOLEAN || !value.truth) continue;
    TRY(graph_match(retraction->fixpoint->graph, mark.subject, RDF_REIFIES, NO_TERM, &links));
    bool is_reifier = false;
    for (triple link; cursor_next(&links, &link);) {
      if (term_kind_of(retraction->terms, link.object) != TERM_TRIPLE) continue;
      is_reifier = true;
      TRY(doom_matches(retraction, term_triple(retraction->terms, link.object)));
    }
    if (is_reifier) TRY(doom_matches(retraction, (triple){.subject = mark.subject}));
  }
  return SHACL_OK;
}

shacl_status retract_temporary(fixpoint *fixpoint) {
  return retract(fixpoint, choose_temporary);
}
