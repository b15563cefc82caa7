/* What a shape's node expressions decide: whether a constraint applies, values, and the shapes for them. */
#include "validate/constraints/components.h"

typedef struct {
  heap *heap;
  slot result;
  id_set *out;
} selected_nodes;

static shacl_status add_selected(void *context, const term *row) {
  const selected_nodes *selected = context;
  return row[selected->result] ? id_set_add(selected->heap, selected->out, row[selected->result]) : SHACL_OK;
}

shacl_status checker_select(checker *checker, const shape_query *query, const term *arguments, id_set *out) {
  return checker_run_query(checker, query, arguments, add_selected,
                           &(selected_nodes){checker->heap, query->result, out});
}

static shacl_status evaluate(checker *checker, const constraint *constraint, const shape_query *expression,
                             term focus, id_set *out) {
  const term arguments[STANDARD_ARGUMENTS] = {focus, LIBSHACL_SHAPES_GRAPH,
                                              checker->map[constraint->shape_node]};
  return checker_select(checker, expression, arguments, out);
}

static shacl_status gives_true(checker *checker, const constraint *constraint, const shape_query *expression,
                               term focus, bool *gives) {
  id_set nodes = {0};
  const shacl_status status = evaluate(checker, constraint, expression, focus, &nodes);
  *gives = nodes.count == 1 && term_tag(checker->terms, nodes.items[0]) == XSD_BOOLEAN &&
           span_equals(term_text(checker->terms, nodes.items[0]), span_of("true"));
  id_set_free(&nodes);
  return status;
}

shacl_status checker_is_deactivated(checker *checker, const constraint *constraint, term focus, bool *is) {
  return gives_true(checker, constraint, constraint->deactivated_if, focus, is);
}

shacl_status list_conditions(checker *checker, const constraint *constraint, term focus, term value,
                             inner_checks *out) {
  (void)value;
  if (constraint->expression)
    TRY(gives_true(checker, constraint, constraint->expression, focus, &out->is_unfit));
  if (out->is_unfit || constraint->shapes.count == 0) return SHACL_OK;
  out->items = scratch_checks(checker, constraint->shapes.count);
  if (!out->items) return SHACL_NO_MEMORY;
  for (; out->count < constraint->shapes.count; ++out->count)
    out->items[out->count] = (inner_check){focus, constraint->shapes.items[out->count]->number};
  return SHACL_OK;
}

/* Keeps the least by its text, which does not depend on how the work was shared. */
static void note_unknown_shape(checker *checker, term node) {
  if (!checker->unknown_shape || term_compare_text(checker->terms, node, checker->unknown_shape) < 0)
    checker->unknown_shape = node;
}

static shacl_status find_shapes(checker *checker, const constraint *constraint, term value,
                                const id_set *nodes, inner_checks *out) {
  constraint_cache *cache = NULL;
  TRY(checker_cache(checker, constraint->cache, &cache));
  for (size_t i = 0; !cache->is_filled && i < constraint->shapes.count; ++i) {
    const shape *candidate = constraint->shapes.items[i];
    TRY(id_map_put(checker->heap, &cache->map, checker->map[candidate->node], candidate->number));
  }
  cache->is_filled = true;
  out->items = scratch_checks(checker, nodes->count);
  if (!out->items) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < nodes->count; ++i) {
    const uint32_t number = id_map_get(&cache->map, nodes->items[i]);
    if (number == NOT_FOUND) {
      note_unknown_shape(checker, nodes->items[i]);
    } else {
      out->items[out->count++] = (inner_check){value, number};
    }
  }
  return SHACL_OK;
}

shacl_status list_computed_shapes(checker *checker, const constraint *constraint, term focus, term value,
                                  inner_checks *out) {
  (void)focus;
  if (!constraint->expression) return list_conditions(checker, constraint, value, value, out);
  id_set nodes = {0};
  shacl_status status = evaluate(checker, constraint, constraint->expression, value, &nodes);
  if (status == SHACL_OK && nodes.count > 0) status = find_shapes(checker, constraint, value, &nodes, out);
  id_set_free(&nodes);
  return status;
}

static shacl_status gather_values(checker *checker, const shape *shape, term focus, id_set *out) {
  triple_cursor cursor;
  TRY(graph_match(checker->graph, focus, checker->map[shape->path->predicate], NO_TERM, &cursor));
  for (triple found; cursor_next(&cursor, &found);) TRY(id_set_add(checker->heap, out, found.object));
  const term arguments[STANDARD_ARGUMENTS] = {focus, LIBSHACL_SHAPES_GRAPH, checker->map[shape->node]};
  if (shape->values) TRY(checker_select(checker, shape->values, arguments, out));
  return out->count == 0 && shape->default_value
             ? checker_select(checker, shape->default_value, arguments, out)
             : SHACL_OK;
}

shacl_status checker_compute_values(checker *checker, visit *visit) {
  id_set found = {0};
  shacl_status status = gather_values(checker, visit->shape, visit->focus, &found);
  if (status == SHACL_OK && found.count > 0) {
    term *values = checker_scratch(checker, found.count);
    if (values) visit->values = memcpy(values, found.items, found.count * sizeof *values);
    visit->value_count = (uint32_t)found.count;
    status = values ? SHACL_OK : SHACL_NO_MEMORY;
  }
  id_set_free(&found);
  return status;
}
