#include "sparql/match/path_cursor.h"

#include "rdf/paths/ranking.h"
#include "rdf/paths/reachability.h"
#include "rdf/paths/selector.h"

enum { MOST_EXPECTATIONS = 4 };

/* A walk from one end. It goes only as far as it is asked to, and is kept while its start stays the same. */
typedef struct {
  path_walker *walker;
  term start;
  id_set found;
  path_selector *selector; /* made once the walks repeat themselves, if something is expected of their ends */
} walk;

struct path_cursor {
  session *session;
  path_pattern pattern;
  bool nullable;
  expectation expected[2][MOST_EXPECTATIONS]; /* by the end that they are about */
  size_t expected_count[2];
  const graph *graph;
  walk walks[2];         /* by the side that they start from */
  ranked_search *ranked; /* NULL until a graph with rankings is asked about two ends */
  reach *reach;
  id_set starts; /* every node that may begin a match, for when neither end is known */
  bool starts_listed;

  enum { MODE_DONE, MODE_ONE_MATCH, MODE_WALK, MODE_EVERY_START, MODE_TRIPLES } mode;
  side from;
  triple match;
  size_t next_found, next_start;
  triple_cursor triples;
  unsigned short_walks;
};

shacl_status path_cursor_new(session *session, path_pattern pattern, path_cursor **out) {
  *out = HEAP_NEW(session->task->heap, path_cursor);
  if (!*out) return SHACL_NO_MEMORY;
  **out = (path_cursor){.session = session, .pattern = pattern, .nullable = path_is_nullable(pattern.path)};
  return SHACL_OK;
}

void path_cursor_expect(path_cursor *cursor, side end, expectation expected) {
  if (cursor->expected_count[end] < MOST_EXPECTATIONS)
    cursor->expected[end][cursor->expected_count[end]++] = expected;
}

static void forget_graph(path_cursor *cursor) {
  for (side from = SUBJECT; from <= OBJECT; ++from) {
    path_walker_free(cursor->walks[from].walker);
    path_selector_free(cursor->walks[from].selector);
    id_set_free(&cursor->walks[from].found);
    cursor->walks[from] = (walk){0};
  }
  if (cursor->ranked) ranked_search_close(cursor->ranked);
  heap_free(cursor->ranked);
  cursor->ranked = NULL;
  reach_free(cursor->reach);
  cursor->reach = NULL;
  id_set_free(&cursor->starts);
  cursor->starts_listed = false;
}

void path_cursor_free(path_cursor *cursor) {
  if (!cursor) return;
  forget_graph(cursor);
  heap_free(cursor);
}

static shacl_status begin_walk(path_cursor *cursor, side from, term start) {
  walk *walk = &cursor->walks[from];
  cursor->from = from;
  cursor->next_found = 0;
  if (walk->start == start) return SHACL_OK;
  if (!walk->walker) {
    const session *session = cursor->session;
    TRY(path_walker_new(session->task, cursor->graph, cursor->pattern.path, session->map, from,
                        &walk->walker));
    if (session->horizon != 0) path_walker_set_horizon(walk->walker, session->horizon);
  }
  walk->start = start;
  id_set_clear(&walk->found);
  return path_walk_begin(walk->walker, start, &walk->found);
}

static triple match_between(const path_cursor *cursor, term start, term end) {
  return cursor->from == SUBJECT ? (triple){start, NO_TERM, end} : (triple){end, NO_TERM, start};
}

static shacl_status meets_expectations(void *context, term node, bool *meets) {
  const path_cursor *cursor = context;
  const side end = other_side(cursor->from);
  *meets = true;
  for (size_t i = 0; *meets && i < cursor->expected_count[end]; ++i) {
    const expectation *next = &cursor->expected[end][i];
    TRY(next->at == SUBJECT ? graph_has(cursor->graph, node, next->predicate, next->beyond, meets)
                            : graph_has(cursor->graph, next->beyond, next->predicate, node, meets));
    *meets = *meets != next->is_absent;
  }
  return SHACL_OK;
}

/* A selector goes straight to the one end that is of use, however far it is. Of several it does not know
 * which is nearest, and the order of matches must not depend on what was asked before, so those take a walk.
 */
static shacl_status open_walk(path_cursor *cursor, side from, term start) {
  walk *walk = &cursor->walks[from];
  const session *session = cursor->session;
  cursor->mode = MODE_WALK;
  if (cursor->expected_count[other_side(from)] == 0 || session->horizon != 0 || !walk->walker ||
      !path_walker_repeats_itself(walk->walker)) {
    return begin_walk(cursor, from, start);
  }
  if (!walk->selector)
    TRY(path_selector_new(session->task, cursor->graph, cursor->pattern.path, session->map, from,
                          &walk->selector));
  selected_ends useful;
  cursor->from = from;
  TRY(path_select(walk->selector, start, &(end_filter){0, meets_expectations, cursor, 2}, 1, &useful));
  if (useful.count > 1) return begin_walk(cursor, from, start);
  cursor->mode = useful.count == 0 ? MODE_DONE : MODE_ONE_MATCH;
  if (useful.count == 1) cursor->match = match_between(cursor, start, useful.listed[0]);
  return SHACL_OK;
}

static shacl_status test_by_walking(path_cursor *cursor, side from, term start, term end, bool *matches) {
  walk *walk = &cursor->walks[from];
  TRY(begin_walk(cursor, from, start));
  while (!(*matches = id_set_has(&walk->found, end)) && !path_walk_is_over(walk->walker)) {
    TRY(path_walk_step(walk->walker, &walk->found));
  }
  return SHACL_OK;
}

/* A walk from the constant serves all tests, but a class may have a thousand subclasses and few superclasses.
 * So the first tests try a short walk from their own end. */
static shacl_status test_with_constant_object(path_cursor *cursor, term subject, term object, bool *matches) {
  enum { MOST_SHORT_WALKS = 16, LONGEST_SHORT_WALK = 32 };
  if (cursor->short_walks < MOST_SHORT_WALKS) {
    const walk *walk = &cursor->walks[SUBJECT];
    ++cursor->short_walks;
    TRY(begin_walk(cursor, SUBJECT, subject));
    for (unsigned steps = 0; steps < LONGEST_SHORT_WALK; ++steps) {
      *matches = id_set_has(&walk->found, object);
      if (*matches || path_walk_is_over(walk->walker)) return SHACL_OK;
      TRY(path_walk_step(walk->walker, &cursor->walks[SUBJECT].found));
    }
    cursor->short_walks = MOST_SHORT_WALKS;
  }
  return test_by_walking(cursor, OBJECT, object, subject, matches);
}

static shacl_status test_by_ranks(path_cursor *cursor, term subject, term object, bool *is_known,
                                  bool *matches) {
  const session *session = cursor->session;
  if (!cursor->ranked) {
    cursor->ranked = heap_zeroed(session->task->heap, 1, sizeof *cursor->ranked);
    if (!cursor->ranked) return SHACL_NO_MEMORY;
    ranked_search_open(session->task, cursor->graph, cursor->pattern.path, session->map, cursor->ranked);
  }
  return ranked_search_test(cursor->ranked, subject, object, is_known, matches);
}

static shacl_status test_ends(path_cursor *cursor, term subject, term object, bool *matches) {
  const path *path = cursor->pattern.path;
  *matches = cursor->nullable && subject == object;
  if (*matches) return SHACL_OK;
  if (cursor->pattern.constant[OBJECT]) return test_with_constant_object(cursor, subject, object, matches);
  if (cursor->pattern.constant[SUBJECT] || cursor->session->horizon != 0 ||
      (path->kind != PATH_ZERO_OR_MORE && path->kind != PATH_ONE_OR_MORE)) {
    return test_by_walking(cursor, SUBJECT, subject, object, matches);
  }
  bool is_known = false;
  if (cursor->graph->rankings) TRY(test_by_ranks(cursor, subject, object, &is_known, matches));
  if (is_known) return SHACL_OK;
  if (!cursor->reach) {
    TRY(reach_new(cursor->session->task, cursor->graph, path->parts.items[0], cursor->session->map,
                  &cursor->reach));
  }
  return reach_test(cursor->reach, subject, object, matches);
}

static shacl_status list_ends(path_cursor *cursor, const table *table, side end) {
  for (uint32_t row = 1; table && row <= table_size(table); ++row) {
    TRY(task_tick(cursor->session->task));
    TRY(id_set_add(cursor->session->task->heap, &cursor->starts, table_row(table, row).end[end]));
  }
  return SHACL_OK;
}

static shacl_status list_every_node(path_cursor *cursor) {
  for (size_t i = 0; i < cursor->graph->tables.count; ++i) {
    TRY(list_ends(cursor, cursor->graph->tables.items[i], SUBJECT));
    TRY(list_ends(cursor, cursor->graph->tables.items[i], OBJECT));
  }
  return SHACL_OK;
}

/* Lists the nodes at which the path can take a first step. */
static shacl_status list_starts(path_cursor *cursor, const path *path, side from) {
  if (path->kind == PATH_NEGATED) return list_every_node(cursor);
  if (path->kind == PATH_PREDICATE) {
    return list_ends(cursor, graph_table(cursor->graph, term_mapped(cursor->session->map, path->predicate)),
                     from);
  }
  if (path->kind == PATH_INVERSE) from = other_side(from);
  for (size_t i = 0; i < path->parts.count; ++i) {
    const struct path *part = path->parts.items[from == SUBJECT ? i : path->parts.count - 1 - i];
    TRY(list_starts(cursor, part, from));
    if (path->kind == PATH_SEQUENCE && !path_is_nullable(part)) break;
  }
  return SHACL_OK;
}

static shacl_status open_every_start(path_cursor *cursor) {
  if (cursor->pattern.path->zero_length == AT_ABSENT_NODES) return SHACL_OK;
  if (!cursor->starts_listed) {
    TRY(cursor->nullable ? list_every_node(cursor) : list_starts(cursor, cursor->pattern.path, SUBJECT));
    cursor->starts_listed = true;
  }
  if (cursor->starts.count == 0) return SHACL_OK;
  cursor->mode = MODE_EVERY_START;
  cursor->next_start = 1;
  return begin_walk(cursor, SUBJECT, cursor->starts.items[0]);
}

static shacl_status may_start_at(const path_cursor *cursor, term node, bool *may) {
  const zero_length_rule rule = cursor->pattern.path->zero_length;
  *may = true;
  if (!cursor->nullable || (cursor->pattern.anchored && rule == AT_ANY_NODE)) return SHACL_OK;
  bool present = false;
  TRY(graph_has(cursor->graph, node, NO_TERM, NO_TERM, &present));
  if (!present) TRY(graph_has(cursor->graph, NO_TERM, NO_TERM, node, &present));
  *may = rule == AT_ABSENT_NODES ? cursor->pattern.anchored && !present : present;
  return SHACL_OK;
}

shacl_status path_cursor_open(path_cursor *cursor, const graph *graph, term subject, term object) {
  if (cursor->graph != graph) forget_graph(cursor);
  cursor->graph = graph;
  cursor->mode = MODE_DONE;
  if (cursor->pattern.path->kind == PATH_NEGATED) {
    cursor->mode = MODE_TRIPLES; /* unlike the other paths, it matches once for each triple */
    const window seen = {0, cursor->session->horizon != 0 ? cursor->session->horizon : UINT32_MAX};
    return graph_match_in(graph, (triple){subject, NO_TERM, object}, seen, &cursor->triples);
  }
  if (!subject && !object) return open_every_start(cursor);
  bool matches = false;
  TRY(may_start_at(cursor, subject ? subject : object, &matches));
  if (!matches) return SHACL_OK;
  if (!subject || !object) return open_walk(cursor, subject ? SUBJECT : OBJECT, subject | object);
  TRY(test_ends(cursor, subject, object, &matches));
  cursor->match = (triple){subject, NO_TERM, object};
  if (matches) cursor->mode = MODE_ONE_MATCH;
  return SHACL_OK;
}

static bool next_triple(path_cursor *cursor, triple *found) {
  const path *negated = cursor->pattern.path;
  while (cursor_next(&cursor->triples, found)) {
    bool excluded = false;
    for (size_t i = 0; i < negated->parts.count; ++i) {
      excluded |= term_mapped(cursor->session->map, negated->parts.items[i]->predicate) == found->predicate;
    }
    found->predicate = NO_TERM;
    if (!excluded) return true;
  }
  return false;
}

static shacl_status next_of_walk(path_cursor *cursor, triple *found, bool *more) {
  walk *walk = &cursor->walks[cursor->from];
  while (cursor->next_found == walk->found.count) {
    if (!path_walk_is_over(walk->walker)) {
      TRY(path_walk_step(walk->walker, &walk->found));
    } else if (cursor->mode == MODE_EVERY_START && cursor->next_start < cursor->starts.count) {
      TRY(begin_walk(cursor, SUBJECT, cursor->starts.items[cursor->next_start++]));
    } else {
      *more = false;
      return SHACL_OK;
    }
  }
  *found = match_between(cursor, walk->start, walk->found.items[cursor->next_found++]);
  return SHACL_OK;
}

shacl_status path_cursor_next(path_cursor *cursor, triple *found, bool *more) {
  *more = cursor->mode != MODE_DONE;
  switch (cursor->mode) {
  case MODE_DONE: break;
  case MODE_ONE_MATCH:
    *found = cursor->match;
    cursor->mode = MODE_DONE;
    break;
  case MODE_TRIPLES: *more = next_triple(cursor, found); break;
  case MODE_WALK:
  case MODE_EVERY_START: return next_of_walk(cursor, found, more);
  }
  return SHACL_OK;
}
