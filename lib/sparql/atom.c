#include "sparql/atom.h"

#include "sparql/path_cursor.h"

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

shacl_status atom_open(atom *atom, const graph *graph, triple pattern) {
  if (atom->kind == ATOM_PATH) return path_cursor_open(atom->walk, graph, pattern.subject, pattern.object);
  if (atom->kind == ATOM_FOCUS) {
    open_focus(atom, pattern.subject);
    return SHACL_OK;
  }
  if (!atom->constant_predicate) return graph_match_in(graph, pattern, atom->window, &atom->cursor);
  if (atom->graph != graph) {
    atom->graph = graph;
    atom->table = graph_table(graph, pattern.predicate);
  }
  return table_match(atom->table, pattern, atom->window, &atom->cursor);
}

shacl_status atom_next_computed(atom *atom, triple *found, bool *more) {
  if (atom->kind == ATOM_PATH) return path_cursor_next(atom->walk, found, more);
  *more = atom->next_focus < atom->end_focus;
  if (*more) *found = (triple){.subject = atom->focus.nodes->items[atom->next_focus++]};
  return SHACL_OK;
}
