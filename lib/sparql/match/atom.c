#include "sparql/match/atom.h"

#include "sparql/match/path_cursor.h"

static void open_focus(atom *atom, term node) {
  const focus_range *focus = &atom->focus;
  atom->next_focus = focus->first;
  atom->end_focus = focus->end;
  if (node == NO_TERM) return;
  const uint32_t position = id_set_position(focus->nodes, node);
  const bool inside = position >= focus->first && position < focus->end;
  atom->next_focus = inside ? position : 0;
  atom->end_focus = inside ? position + 1 : 0;
}

static void narrow(atom *atom) {
  triple_cursor *cursor = &atom->cursor;
  atom->matches_left = atom->end_match - atom->first_match;
  if (atom->kind == ATOM_FOCUS) {
    atom->end_focus = atom->next_focus + atom->end_match;
    atom->next_focus += atom->first_match;
  } else if (!cursor->index) {
    cursor->next_row += atom->first_match;
  } else {
    for (uint32_t i = 0; i < atom->first_match; ++i)
      cursor->next_row = index_older(cursor->index, cursor->next_row);
  }
}

void atom_enter_graph(atom *atom, const graph *graph, term predicate) {
  atom->graph = graph;
  atom->table = graph_table(graph, predicate);
  atom->first_row = atom->table ? table_size_at(atom->table, atom->window.after) + 1 : 1;
  atom->last_row = atom->table ? table_size_at(atom->table, atom->window.until) : 0;
  atom->check = (pair_lookup){0};
}

/* That a triple is absent is known of one end only if the other is constant or free. */
void atoms_pass_test(atom *atoms, size_t count, const query *query, term_map map, triple_pattern next,
                     const slot_set *bound) {
  const term predicate = term_mapped(map, query->slots.items[next.predicate].constant);
  const slot ends[] = {next.subject, next.object};
  for (side at = SUBJECT; predicate != NO_TERM && at <= OBJECT; ++at) {
    const slot_info *beyond = &query->slots.items[ends[other_side(at)]];
    if (bound && (beyond->parts || (!beyond->constant && slot_set_has(*bound, ends[other_side(at)]))))
      continue;
    const expectation expected = {at, predicate, term_mapped(map, beyond->constant), bound != NULL};
    for (const atom *earlier = atoms; earlier < atoms + count; ++earlier) {
      if (earlier->kind != ATOM_PATH) continue;
      if (ends[at] == earlier->slots.subject) path_cursor_expect(earlier->walk, SUBJECT, expected);
      if (ends[at] == earlier->slots.object) path_cursor_expect(earlier->walk, OBJECT, expected);
    }
  }
}

shacl_status atom_open(atom *atom, const graph *graph, triple pattern) {
  if (atom->kind == ATOM_PATH) return path_cursor_open(atom->walk, graph, pattern.subject, pattern.object);
  if (atom->kind == ATOM_FOCUS) {
    open_focus(atom, pattern.subject);
  } else if (atom->constant_predicate) {
    if (atom->graph != graph) atom_enter_graph(atom, graph, pattern.predicate);
    TRY(table_match(atom->table, pattern, atom->window, &atom->cursor));
  } else {
    TRY(graph_match_in(graph, pattern, atom->window, &atom->cursor));
  }
  if (UNLIKELY(atom->end_match != 0)) narrow(atom);
  return SHACL_OK;
}

shacl_status atom_count(atom *atom, const graph *graph, const term *row, uint32_t *count) {
  if (atom->kind == ATOM_FOCUS) {
    *count = atom->focus.end - atom->focus.first;
    return SHACL_OK;
  }
  const triple_pattern slots = atom->slots;
  triple_cursor *cursor = &atom->cursor;
  TRY(atom_open(atom, graph, (triple){row[slots.subject], row[slots.predicate], row[slots.object]}));
  *count = 0;
  if (!cursor->index && cursor->next_row >= cursor->first_row && cursor->next_row <= cursor->last_row) {
    *count = cursor->last_row - cursor->next_row + 1;
  }
  for (triple found; cursor->index && cursor_next(cursor, &found);) ++*count;
  return SHACL_OK;
}

shacl_status atom_next_computed(atom *atom, triple *found, bool *more) {
  if (atom->kind == ATOM_PATH) return path_cursor_next(atom->walk, found, more);
  *more = atom->next_focus < atom->end_focus;
  if (*more) *found = (triple){.subject = atom->focus.nodes->items[atom->next_focus++]};
  return SHACL_OK;
}
