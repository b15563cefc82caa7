#include "plain_query.h"

#include "sparql/algebra/scope.h"
#include "support/check.h"

typedef struct {
  session *session;
  arena *arena;
  const query *query;
  const graph *graph;
  const term *fixed; /* constants, and the variables that are pre-bound or substituted */
} setting;

typedef struct {
  const setting *setting;
  const term *row;
} exists_context;

static bag evaluate_group(const setting *setting, const group *group, bool with_filters);

static term *copy_row(const setting *setting, const term *row) {
  term *copy = arena_copy(setting->arena, row, setting->query->slots.count, sizeof *row);
  assert_that(copy);
  return copy;
}

static void put(const setting *setting, bag *rows, term *row) {
  assert_ok(ARENA_PUSH(setting->arena, rows, row));
}

static bool set_binding(term *row, slot position, term value) {
  if (row[position] == NO_TERM) row[position] = value;
  return value == NO_TERM || row[position] == value;
}

/* NULL if they are not compatible. */
static term *merge(const setting *setting, const term *left, const term *right) {
  for (slot i = 0; i < setting->query->slots.count; ++i) {
    if (left[i] && right[i] && left[i] != right[i]) return NULL;
  }
  term *merged = copy_row(setting, left);
  for (slot i = 0; i < setting->query->slots.count; ++i) set_binding(merged, i, right[i]);
  return merged;
}

static bag join(const setting *setting, bag left, bag right) {
  bag joined = {0};
  for (size_t i = 0; i < left.count; ++i) {
    for (size_t k = 0; k < right.count; ++k) {
      term *merged = merge(setting, left.items[i], right.items[k]);
      if (merged) put(setting, &joined, merged);
    }
  }
  return joined;
}

static shacl_status exists(void *context, const expression *expression, bool *found) {
  const exists_context *outer = context;
  setting substituted = *outer->setting;
  substituted.fixed = outer->row;
  *found = evaluate_group(&substituted, expression->pattern, true).count > 0;
  return SHACL_OK;
}

static term calculate(const setting *setting, const expression *expression, const term *row) {
  session *session = setting->session;
  const solution solution = {row,           ++session->solutions, exists, &(exists_context){setting, row},
                             session->call, session->call_context};
  term value = NO_TERM;
  assert_ok(evaluator_evaluate(session->evaluator, expression, &solution, &value));
  return value;
}

static bag filter(const setting *setting, bag rows, const expression_vec *filters) {
  session *session = setting->session;
  bag kept = {0};
  for (size_t i = 0; i < rows.count; ++i) {
    const solution solution = {rows.items[i], 0,
                               exists,        &(exists_context){setting, rows.items[i]},
                               session->call, session->call_context};
    bool holds = true;
    for (size_t k = 0; holds && k < filters->count; ++k) {
      assert_ok(evaluator_test(session->evaluator, filters->items[k], &solution, &holds));
    }
    if (holds) put(setting, &kept, rows.items[i]);
  }
  return kept;
}

static bag extend(const setting *setting, bag rows, const expression *expression, slot target) {
  bag extended = {0};
  for (size_t i = 0; i < rows.count; ++i) {
    term *row = copy_row(setting, rows.items[i]);
    if (set_binding(row, target, calculate(setting, expression, row))) put(setting, &extended, row);
  }
  return extended;
}

static triple_vec all_triples(const setting *setting) {
  triple_vec triples = {0};
  triple_cursor cursor;
  assert_ok(graph_match(setting->graph, NO_TERM, NO_TERM, NO_TERM, &cursor));
  for (triple found; cursor_next(&cursor, &found);) assert_ok(ARENA_PUSH(setting->arena, &triples, found));
  return triples;
}

static void add_once(const setting *setting, term_vec *nodes, term node) {
  for (size_t i = 0; i < nodes->count; ++i) {
    if (nodes->items[i] == node) return;
  }
  assert_ok(ARENA_PUSH(setting->arena, nodes, node));
}

static bool allows(const setting *setting, const path *path, term predicate) {
  if (path->kind == PATH_PREDICATE) return term_mapped(setting->session->map, path->predicate) == predicate;
  for (size_t i = 0; i < path->parts.count; ++i) {
    if (allows(setting, path->parts.items[i], predicate)) return false;
  }
  return true;
}

static void follow(const setting *setting, const path *path, bool forward, term start, term_vec *ends);

static void follow_sequence(const setting *setting, const path *path, bool forward, term start,
                            term_vec *ends) {
  term_vec reached = {0};
  add_once(setting, &reached, start);
  for (size_t i = 0; i < path->parts.count; ++i) {
    term_vec next = {0};
    const struct path *part = path->parts.items[forward ? i : path->parts.count - 1 - i];
    for (size_t k = 0; k < reached.count; ++k) follow(setting, part, forward, reached.items[k], &next);
    reached = next;
  }
  for (size_t k = 0; k < reached.count; ++k) add_once(setting, ends, reached.items[k]);
}

static void follow(const setting *setting, const path *path, bool forward, term start, term_vec *ends) {
  if (path->kind == PATH_SEQUENCE) {
    follow_sequence(setting, path, forward, start, ends);
    return;
  }
  if (path->kind == PATH_PREDICATE || path->kind == PATH_NEGATED) {
    triple_cursor cursor;
    assert_ok(graph_match(setting->graph, NO_TERM, NO_TERM, NO_TERM, &cursor));
    for (triple t; cursor_next(&cursor, &t);) {
      if ((forward ? t.subject : t.object) == start && allows(setting, path, t.predicate)) {
        add_once(setting, ends, forward ? t.object : t.subject);
      }
    }
    return;
  }
  term_vec reached = {0};
  if (path->kind == PATH_ZERO_OR_MORE || path->kind == PATH_ZERO_OR_ONE) add_once(setting, &reached, start);
  for (size_t i = 0; i < path->parts.count; ++i) {
    follow(setting, path->parts.items[i], forward != (path->kind == PATH_INVERSE), start, &reached);
  }
  for (size_t i = 0; i < reached.count; ++i) {
    if (path->kind == PATH_ZERO_OR_MORE || path->kind == PATH_ONE_OR_MORE) {
      follow(setting, path->parts.items[0], forward, reached.items[i], &reached);
    }
    add_once(setting, ends, reached.items[i]);
  }
}

static bool bind_end(const setting *setting, term *row, slot end, term value) {
  const triple_pattern *parts = setting->query->slots.items[end].parts;
  if (!set_binding(row, end, value)) return false;
  if (!parts || term_kind_of(setting->session->terms, value) != TERM_TRIPLE) return !parts;
  const triple inner = term_triple(setting->session->terms, value);
  return bind_end(setting, row, parts->subject, inner.subject) &&
         set_binding(row, parts->predicate, inner.predicate) &&
         bind_end(setting, row, parts->object, inner.object);
}

static void put_match(const setting *setting, bag *rows, triple_pattern pattern, triple match) {
  term *row = copy_row(setting, setting->fixed);
  if (bind_end(setting, row, pattern.subject, match.subject) &&
      bind_end(setting, row, pattern.object, match.object) &&
      (pattern.predicate == NO_SLOT || set_binding(row, pattern.predicate, match.predicate))) {
    put(setting, rows, row);
  }
}

static bag match(const setting *setting, const element *atom) {
  const triple_vec triples = all_triples(setting);
  bag rows = {0};
  if (atom->kind == ELEMENT_TRIPLE || atom->path->kind == PATH_NEGATED) {
    for (size_t i = 0; i < triples.count; ++i) {
      if (atom->kind == ELEMENT_PATH && !allows(setting, atom->path, triples.items[i].predicate)) continue;
      put_match(setting, &rows, atom->triple, triples.items[i]);
    }
    return rows;
  }
  term_vec starts = {0};
  if (setting->fixed[atom->triple.subject]) add_once(setting, &starts, setting->fixed[atom->triple.subject]);
  if (setting->fixed[atom->triple.object]) add_once(setting, &starts, setting->fixed[atom->triple.object]);
  for (size_t i = 0; i < triples.count; ++i) {
    add_once(setting, &starts, triples.items[i].subject);
    add_once(setting, &starts, triples.items[i].object);
  }
  for (size_t i = 0; i < starts.count; ++i) {
    term_vec ends = {0};
    follow(setting, atom->path, true, starts.items[i], &ends);
    for (size_t k = 0; k < ends.count; ++k)
      put_match(setting, &rows, atom->triple, (triple){starts.items[i], NO_TERM, ends.items[k]});
  }
  return rows;
}

static bag list_values(const setting *setting, const element *values) {
  const slot_vec *columns = &values->values.columns;
  bag rows = {0};
  for (size_t i = 0; i < values->values.row_count; ++i) {
    term *row = copy_row(setting, setting->fixed);
    bool fits = true;
    for (size_t k = 0; k < columns->count; ++k) {
      const slot cell = values->values.cells.items[i * columns->count + k];
      fits &= cell == NO_SLOT || set_binding(row, columns->items[k], row[cell]);
    }
    if (fits) put(setting, &rows, row);
  }
  return rows;
}

static term aggregate_of(const setting *setting, const aggregate *aggregate, bag members) {
  term_vec values = {0};
  for (size_t i = 0; i < members.count; ++i) {
    const term value =
        aggregate->argument ? calculate(setting, aggregate->argument, members.items[i]) : RDF_NIL;
    if (aggregate->distinct) {
      add_once(setting, &values, value);
    } else {
      assert_ok(ARENA_PUSH(setting->arena, &values, value));
    }
  }
  term result = NO_TERM;
  assert_ok(evaluator_aggregate(setting->session->evaluator, aggregate, values.items, values.count, &result));
  return result;
}

static size_t position_of(const setting *setting, bag rows, const term *row) {
  size_t at = 0;
  while (at < rows.count && memcmp(rows.items[at], row, setting->query->slots.count * sizeof *row) != 0) ++at;
  return at;
}

static bag group_rows(const setting *setting, const selection *selection, bag rows) {
  bag groups = {0};
  bag *members = arena_alloc(setting->arena, rows.count + 1, sizeof *members);
  assert_that(members);
  if (selection->keys.count == 0) put(setting, &groups, copy_row(setting, setting->fixed));
  for (size_t i = 0; i < rows.count; ++i) {
    term *key = copy_row(setting, setting->fixed);
    for (size_t k = 0; k < selection->keys.count; ++k) {
      set_binding(key, selection->keys.items[k].target,
                  calculate(setting, selection->keys.items[k].expression, rows.items[i]));
    }
    const size_t at = position_of(setting, groups, key);
    if (at == groups.count) put(setting, &groups, key);
    put(setting, &members[at], rows.items[i]);
  }
  for (size_t i = 0; i < groups.count; ++i) {
    for (size_t k = 0; k < selection->aggregates.count; ++k) {
      groups.items[i][selection->aggregates.items[k].target] =
          aggregate_of(setting, &selection->aggregates.items[k], members[i]);
    }
  }
  return groups;
}

static bag sort_rows(const setting *setting, const selection *selection, bag rows) {
  term_vec keys = {0};
  for (size_t i = 0; i < rows.count; ++i) {
    for (size_t k = 0; k < selection->order.count; ++k) {
      const term key = calculate(setting, selection->order.items[k].expression, rows.items[i]);
      assert_ok(ARENA_PUSH(setting->arena, &keys, key));
    }
  }
  uint32_t *order = arena_alloc(setting->arena, rows.count, sizeof *order);
  assert_that(order);
  assert_ok(evaluator_sort(setting->session->evaluator, selection->order.items, selection->order.count,
                           keys.items, rows.count, order));
  bag sorted = {0};
  for (size_t i = 0; i < rows.count; ++i) put(setting, &sorted, rows.items[order[i]]);
  return sorted;
}

static bag evaluate_selection(const setting *setting, const selection *selection) {
  bag rows = evaluate_group(setting, selection->where, true);
  if (selection->grouped) rows = group_rows(setting, selection, rows);
  if (!selection->having_last) rows = filter(setting, rows, &selection->having);
  if (selection->values) rows = join(setting, rows, list_values(setting, selection->values));
  for (size_t i = 0; i < selection->assignments.count; ++i) {
    rows = extend(setting, rows, selection->assignments.items[i].expression,
                  selection->assignments.items[i].target);
  }
  if (selection->having_last) rows = filter(setting, rows, &selection->having);
  if (selection->order.count > 0) rows = sort_rows(setting, selection, rows);
  bag projected = {0};
  for (size_t i = 0; i < rows.count; ++i) {
    term *row = copy_row(setting, setting->fixed);
    for (size_t k = 0; k < selection->projection.count; ++k) {
      row[selection->projection.items[k]] = rows.items[i][selection->projection.items[k]];
    }
    if (!selection->distinct || position_of(setting, projected, row) == projected.count)
      put(setting, &projected, row);
  }
  bag slice = {0};
  for (size_t i = selection->offset; i < projected.count && slice.count < selection->limit; ++i)
    put(setting, &slice, projected.items[i]);
  return slice;
}

static bag evaluate_in_graphs(const setting *outer, const element *element) {
  const dataset *dataset = &outer->session->dataset;
  bag rows = {0};
  for (size_t i = 0; dataset->named && i < dataset->named->graphs.count; ++i) {
    setting inner = *outer;
    inner.graph = dataset->named->graphs.items[i].triples;
    const bag found = evaluate_group(&inner, element->groups.items[0], true);
    for (size_t k = 0; k < found.count; ++k) {
      if (set_binding(found.items[k], element->slot, dataset->named->graphs.items[i].name))
        put(outer, &rows, found.items[k]);
    }
  }
  return rows;
}

static bag evaluate_joined(const setting *setting, const element *element) {
  if (element->kind == ELEMENT_TRIPLE || element->kind == ELEMENT_PATH) return match(setting, element);
  if (element->kind == ELEMENT_VALUES) return list_values(setting, element);
  if (element->kind == ELEMENT_SELECT) return evaluate_selection(setting, element->selection);
  if (element->kind == ELEMENT_GRAPH) return evaluate_in_graphs(setting, element);
  bag rows = {0};
  for (size_t i = 0; i < element->groups.count; ++i) {
    const bag branch = evaluate_group(setting, element->groups.items[i], true);
    for (size_t k = 0; k < branch.count; ++k) put(setting, &rows, branch.items[k]);
  }
  return rows;
}

static bag left_join(const setting *setting, bag left, const group *optional) {
  const bag right = evaluate_group(setting, optional, false);
  bag rows = {0};
  for (size_t i = 0; i < left.count; ++i) {
    const bag matches =
        filter(setting, join(setting, (bag){&left.items[i], 1, 1}, right), &optional->filters);
    if (matches.count == 0) put(setting, &rows, left.items[i]);
    for (size_t k = 0; k < matches.count; ++k) put(setting, &rows, matches.items[k]);
  }
  return rows;
}

static bag minus(const setting *setting, bag left, const group *subtracted) {
  const bag right = evaluate_group(setting, subtracted, true);
  bag rows = {0};
  for (size_t i = 0; i < left.count; ++i) {
    bool removed = false;
    for (size_t k = 0; k < right.count; ++k) {
      bool shares = false;
      for (slot v = 0; v < setting->query->slots.count; ++v) {
        shares |= left.items[i][v] && right.items[k][v] && slot_set_has(subtracted->scope->possible, v);
      }
      removed |= shares && merge(setting, left.items[i], right.items[k]);
    }
    if (!removed) put(setting, &rows, left.items[i]);
  }
  return rows;
}

static bag evaluate_group(const setting *setting, const group *group, bool with_filters) {
  bag rows = {0};
  put(setting, &rows, copy_row(setting, setting->fixed));
  for (size_t i = 0; i < group->elements.count; ++i) {
    const element *element = group->elements.items[i];
    switch (element->kind) {
    case ELEMENT_OPTIONAL: rows = left_join(setting, rows, element->groups.items[0]); break;
    case ELEMENT_MINUS: rows = minus(setting, rows, element->groups.items[0]); break;
    case ELEMENT_BIND: rows = extend(setting, rows, element->expression, element->slot); break;
    default: rows = join(setting, rows, evaluate_joined(setting, element)); break;
    }
  }
  return with_filters ? filter(setting, rows, &group->filters) : rows;
}

bag plain_query(session *session, arena *arena, const query *query, const term *arguments) {
  term *fixed = arena_alloc(arena, query->slots.count, sizeof *fixed);
  assert_that(fixed);
  for (size_t i = 0; i < query->slots.count; ++i)
    fixed[i] = term_mapped(session->map, query->slots.items[i].constant);
  for (size_t i = 0; i < query->prebound.count; ++i) fixed[query->prebound.items[i]] = arguments[i];
  return evaluate_selection(&(setting){session, arena, query, session->dataset.default_graph, fixed},
                            query->selection);
}
