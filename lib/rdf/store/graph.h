/* A set of triples, as one table per predicate. Triples are added in batches with ascending stamps.
 * A graph may be a layer over a base that no longer changes: it shares each of the base's tables until it
 * first adds to it. Reading is safe from several threads while nobody changes it; a change ends every cursor.
 */
#ifndef RDF_STORE_GRAPH_H
#define RDF_STORE_GRAPH_H

#include "base/id_set.h"
#include "rdf/store/table.h"

typedef struct graph {
  heap *heap;
  const struct graph *base;
  id_set predicates;
  VEC(table *) tables; /* in the order of `predicates` */
  uint64_t size;
  stamp now;                /* that of the batch being added */
  struct ranking *rankings; /* NULL, unless whoever edits it keeps them: see rdf/paths/ranking.h */

  /* For patterns without a predicate: rows of (node, position of a table that has it on that side, + 1). */
  struct directory {
    table *tables_of;
    id_vec rows_listed; /* by table */
    atomic_uint_least64_t size_listed;
    atomic_uint_least64_t size_indexed; /* at which every table had its index on that side */
  } directory[2];
  pthread_mutex_t listing;
} graph;

/* `base` may be NULL. Free the graph even if this fails. */
MUST_CHECK shacl_status graph_init(graph *graph, heap *heap, const struct graph *base);
void graph_free(graph *graph);

/* Does nothing if the triple is there; it was new if `size` has grown. `line` may be 0. */
MUST_CHECK shacl_status graph_add(graph *graph, triple added, uint32_t line);
/* The same for many, faster. `lines` may be NULL. */
MUST_CHECK shacl_status graph_add_all(graph *graph, const triple *triples, const uint32_t *lines,
                                      size_t count);
/* For a whole batch, faster still: adds the triples unchecked. Nothing may read the graph until
 * graph_drop_repeats, which is told the ids that no older batch has. After a failure, roll back. */
MUST_CHECK shacl_status graph_append_all(graph *graph, const triple *triples, const uint32_t *lines,
                                         size_t count);
MUST_CHECK shacl_status graph_drop_repeats(graph *graph, term first_new, size_t new_terms);
/* The table must be the graph's own. Like table_remove, it cannot fail. */
void graph_remove(graph *graph, table *rows, uint32_t row);
/* Moves a row of one of its own tables into the batch being added. */
MUST_CHECK shacl_status graph_renew(graph *graph, table *rows, uint32_t row);
/* Forgets the predicates that no triple has. The tables must be the graph's own. */
void graph_drop_empty_tables(graph *graph);
/* For a layer: takes the table at this position of its base out of it, leaving an empty one. */
MUST_CHECK shacl_status graph_hide_table(graph *graph, uint32_t position);
/* Puts a table in the place of the graph's own one with that predicate, which is then the caller's. */
table *graph_swap_table(graph *graph, table *replacement);
/* Drops the batches after `last_kept`. */
void graph_roll_back(graph *graph, stamp last_kept);

/* NULL if no triple has this predicate. */
static inline const table *graph_table(const graph *graph, term predicate) {
  const uint32_t position = id_set_position(&graph->predicates, predicate);
  return position == NOT_FOUND ? NULL : graph->tables.items[position];
}

/* For changing a table that is the graph's own. */
static inline table *graph_own_table(graph *graph, term predicate) {
  return (table *)graph_table(graph, predicate);
}

/* The batches with after < stamp <= until. */
typedef struct {
  stamp after, until;
} window;

#define ALL_TIME ((window){0, UINT32_MAX})

/* Visits the triples of a pattern, in which NO_TERM matches anything. It holds nothing to free.
 * With a subject or an object the newest come first, otherwise the oldest. */
typedef struct {
  const graph *graph;
  triple pattern;
  window window;
  const table *directory; /* NULL where every table is tried */
  uint32_t next_table;    /* a position, or a row of the directory; 0 when no table is left */
  const table *table;     /* of the last triple */
  const key_index *index; /* NULL while scanning */
  uint32_t row, next_row, first_row, last_row;
} triple_cursor;

MUST_CHECK shacl_status graph_match_in(const graph *graph, triple pattern, window window,
                                       triple_cursor *cursor);
/* The same where the caller already has the predicate's table, which may be NULL. */
MUST_CHECK shacl_status table_match(const table *table, triple pattern, window window, triple_cursor *cursor);

MUST_CHECK static inline shacl_status graph_match(const graph *graph, term subject, term predicate,
                                                  term object, triple_cursor *cursor) {
  return graph_match_in(graph, (triple){subject, predicate, object}, ALL_TIME, cursor);
}

bool cursor_enter_next_table(triple_cursor *cursor);

static inline bool cursor_next(triple_cursor *cursor, triple *found) {
  while (cursor->next_row < cursor->first_row || cursor->next_row > cursor->last_row) {
    if (cursor->next_table == 0 || !cursor_enter_next_table(cursor)) return false;
  }
  cursor->row = cursor->next_row;
  cursor->next_row = cursor->index ? index_older(cursor->index, cursor->row) : cursor->row + 1;
  const pair ends = table_row(cursor->table, cursor->row);
  *found = (triple){ends.end[SUBJECT], cursor->table->predicate, ends.end[OBJECT]};
  return true;
}

/* Whether any triple matches; NO_TERM matches anything. */
MUST_CHECK shacl_status graph_has(const graph *graph, term subject, term predicate, term object, bool *has);
/* Appends the objects of (node, predicate), or with `from` OBJECT the subjects of (predicate, node), oldest
 * first. */
MUST_CHECK shacl_status graph_neighbours(const graph *graph, term node, term predicate, side from, heap *heap,
                                         term_vec *out);

#endif
