/* Invariant: a call takes the rows of exactly one transaction, good or bad, so a program that counts answers
 * stays in step, and no row of a bad transaction is ever taken for part of the next. */
#include "io/patch/reader.h"

#include "io/load/term_check.h"

#include <stdlib.h>

static shacl_status set_up(shacl_patch *patch, int descriptor, const char *name, const prefix_vec *prefixes) {
  heap *heap = &patch->heap;
  term_reader *terms = &patch->parser.terms;
  term_reader_init(terms, heap, span_of(""));
  terms->needs_absolute_iris = terms->is_patch = true;
  patch->parser.texts.heap = patch->batch.texts.heap = patch->fault.message.heap = heap;
  if (name && !(name = arena_text(&terms->directives, name, strlen(name)))) return SHACL_NO_MEMORY;
  patch->window = (patch_window){{&patch->task, name, descriptor}, {.heap = heap}, {name, 1, 1}};
  for (size_t i = 0; prefixes && prefix_at(prefixes, i); ++i) {
    const prefix *each = prefix_at(prefixes, i);
    if (!prefix_meaning(terms, span_of(each->name)).bytes)
      TRY(set_prefix(terms, (batch_directive){span_of(each->name), span_of(each->iri)}));
  }
  return SHACL_OK;
}

shacl_status patch_new(const shacl_context *context, int descriptor, const char *name,
                       const prefix_vec *prefixes, shacl_patch **out) {
  shacl_patch *patch = calloc(1, sizeof *patch);
  if (!patch) return SHACL_NO_MEMORY;
  patch->context = context;
  const shacl_status status = set_up(patch, descriptor, name, prefixes);
  if (status != SHACL_OK) patch_free(patch);
  *out = status == SHACL_OK ? patch : NULL;
  return status;
}

void patch_free(shacl_patch *patch) {
  if (!patch) return;
  window_free(&patch->window);
  term_reader_free(&patch->parser.terms);
  arena_free(&patch->parser.texts);
  batch_free(&patch->batch);
  text_free(&patch->fault.message);
  VEC_FREE(&patch->edits);
  VEC_FREE(&patch->former_prefixes);
  free(patch);
}

static void try_row(shacl_patch *patch, row_fn *parse, patch_row *row) {
  patch_window *window = &patch->window;
  char *end = window->bytes.bytes + window->safe_end;
  const char covered = *end;
  *end = '\0';
  *row = (patch_row){0};
  patch->fault = (syntax_fault){.message = patch->fault.message};
  text_truncate(&patch->fault.message, 0);
  batch_rewind(&patch->batch, (batch_size){0});
  arena_rewind(&patch->batch.texts, (arena_mark){0});
  term_reader_begin(&patch->parser.terms,
                    (span){window->bytes.bytes + window->next, window->safe_end - window->next},
                    &patch->batch, &patch->fault);
  parse(&patch->parser, row);
  *end = covered;
}

/* Waits for a whole row, and does not take it. A fault in the row is left in `fault`, and is no failure. */
static shacl_status next_row(shacl_patch *patch, row_fn *parse, patch_row *row) {
  patch_window *window = &patch->window;
  const arena_mark mark = arena_save(&patch->parser.texts);
  if (!window->is_open) TRY(window_fill(window));
  for (;;) {
    TRY(task_tick(&patch->task));
    try_row(patch, parse, row);
    if (patch->batch.failed) return SHACL_NO_MEMORY;
    if (window->ended || (row->kind != ROW_NONE && !patch->fault.is_cut_short)) return SHACL_OK;
    arena_rewind(&patch->parser.texts, mark);
    if (row->kind == ROW_NONE && window->lines_end > window->next)
      window_take(window, window->bytes.bytes + window->lines_end);
    patch->is_over = true; /* a failure may lose text */
    TRY(window_fill(window));
    patch->is_over = false;
  }
}

static shacl_status check_edit(task *task, const shacl_edit *edit) {
  TRY(check_triple(task, &edit->subject, &edit->predicate, &edit->object, SHACL_BAD_RDF));
  return edit->graph.kind == SHACL_NO_TERM ? SHACL_OK : check_any_term(task, &edit->graph, SHACL_BAD_RDF);
}

static shacl_status check_row(shacl_patch *patch, const patch_row *row) {
  task *task = &patch->task;
  const patch_window *window = &patch->window;
  const char *invalid = row->start + utf8_valid_length((span){row->start, (size_t)(row->end - row->start)});
  if (invalid < row->end && (patch->fault.status == SHACL_OK || invalid <= patch->fault.at)) {
    return task_fail_at(task, SHACL_BAD_RDF, window_place_of(window, invalid),
                        "the byte 0x%02X is not valid UTF-8", (unsigned)(uint8_t)*invalid);
  }
  if (patch->fault.status != SHACL_OK) {
    patch->fault.place = window_place_of(window, patch->fault.at);
    return turtle_report_fault(task, &patch->fault);
  }
  const place start = window_place_of(window, row->kind == ROW_NONE ? row->end : row->start);
  const bool is_open = patch->first_line > 0;
  if (row->kind == ROW_ADD || row->kind == ROW_DELETE)
    return task_locate_failure(task, check_edit(task, &row->edit), start, "in this row");
  if ((row->kind == ROW_COMMIT || row->kind == ROW_ABORT) && !is_open)
    return task_fail_at(task, SHACL_BAD_RDF, start, "%.2s ends a transaction, but no TX began one",
                        row->start);
  if (!is_open || (row->kind != ROW_BEGIN && row->kind != ROW_NONE)) return SHACL_OK;
  return task_fail_at(task, SHACL_BAD_RDF, start, "%s inside the transaction of line %u: is its TC missing?",
                      row->kind == ROW_NONE ? "the input ends" : "this TX is", (unsigned)patch->first_line);
}

static shacl_status undo_prefixes(shacl_patch *patch) {
  while (patch->former_prefixes.count > 0)
    TRY(set_prefix(&patch->parser.terms, patch->former_prefixes.items[--patch->former_prefixes.count]));
  return SHACL_OK;
}

/* Rows outside any transaction end before a TX, unless that is the bad row. */
static shacl_status skip_transaction(shacl_patch *patch, bool is_at_bad_row) {
  patch->edits.count = 0;
  for (;; is_at_bad_row = false) {
    patch_row row;
    TRY(next_row(patch, skip_row, &row));
    if (row.kind == ROW_BEGIN && patch->first_line == 0 && !is_at_bad_row) break;
    window_take(&patch->window, row.end);
    if (row.kind == ROW_NONE || row.kind == ROW_COMMIT || row.kind == ROW_ABORT) break;
    if (row.kind == ROW_BEGIN) patch->first_line = patch->window.here.line;
  }
  return undo_prefixes(patch);
}

static shacl_status take_row(shacl_patch *patch, const patch_row *row) {
  term_reader *terms = &patch->parser.terms;
  window_take(&patch->window, row->end);
  switch (row->kind) {
  case ROW_BEGIN: patch->first_line = patch->window.here.line; return SHACL_OK;
  case ROW_ABORT: patch->edits.count = 0; return undo_prefixes(patch);
  case ROW_ADD:
  case ROW_DELETE: return VEC_PUSH(&patch->heap, &patch->edits, row->edit);
  case ROW_ADD_PREFIX:
  case ROW_DELETE_PREFIX:
    TRY(VEC_PUSH(&patch->heap, &patch->former_prefixes,
                 (batch_directive){row->prefix.name, prefix_meaning(terms, row->prefix.name)}));
    return set_prefix(terms, row->prefix);
  default: return SHACL_OK;
  }
}

/* A bad row is left in `*verdict`, since the next transaction can still be read. */
static shacl_status read_rows(shacl_patch *patch, shacl_transaction_kind *kind, shacl_status *verdict) {
  for (;;) {
    patch_row row;
    TRY(next_row(patch, parse_row, &row));
    *kind = SHACL_PATCH_COMMIT;
    const bool ends_loose_rows = patch->first_line == 0 && (row.kind == ROW_BEGIN || row.kind == ROW_NONE);
    if (ends_loose_rows && patch->edits.count > 0) return SHACL_OK;
    if (ends_loose_rows) patch->former_prefixes.count = 0;
    *verdict = check_row(patch, &row);
    if (*verdict != SHACL_OK) return *verdict == SHACL_NO_MEMORY ? *verdict : skip_transaction(patch, true);
    TRY(take_row(patch, &row));
    if (row.kind == ROW_NONE) *kind = SHACL_PATCH_END;
    if (row.kind == ROW_ABORT) *kind = SHACL_PATCH_ABORT;
    if (row.kind == ROW_NONE || row.kind == ROW_ABORT || row.kind == ROW_COMMIT) return SHACL_OK;
  }
}

/* For one whose edits do not fit in memory. The next may, once these are freed. */
static shacl_status drop_transaction(shacl_patch *patch) {
  VEC_FREE(&patch->edits);
  TRY(undo_prefixes(patch));
  arena_free(&patch->parser.texts);
  patch->batch.failed = false;
  return skip_transaction(patch, false);
}

shacl_status patch_read(shacl_patch *patch, shacl_transaction *out) {
  task *task = &patch->task;
  task_start(task, patch->context);
  task_use_heap(task, &patch->heap, 0);
  task->deadline = UINT64_MAX; /* the time goes to waiting */
  task->phase = "reading";
  *out = (shacl_transaction){SHACL_PATCH_END};
  if (patch->is_over) return SHACL_OK;
  patch->parser.max_depth = task->limits[SHACL_MAX_NESTING];
  patch->first_line = 0;
  patch->edits.count = patch->former_prefixes.count = 0;
  arena_rewind(&patch->parser.texts, (arena_mark){0});
  shacl_transaction_kind kind = SHACL_PATCH_END;
  shacl_status verdict = SHACL_OK;
  shacl_status status = read_rows(patch, &kind, &verdict);
  if (status == SHACL_NO_MEMORY && patch->edits.count > 0 && !patch->is_over) {
    verdict = status;
    status = drop_transaction(patch);
  }
  patch->is_over = status != SHACL_OK;
  if (status != SHACL_OK || verdict != SHACL_OK) return status != SHACL_OK ? status : verdict;
  *out = (shacl_transaction){kind, patch->edits.items, patch->edits.count};
  return SHACL_OK;
}
