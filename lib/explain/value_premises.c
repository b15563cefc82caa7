/* Why a node is or is not a value of a focus node. */
#include "explain/constraint_premises.h"
#include "rdf/spell.h"

static void say(prover *prover, term id, const char *after) {
  spell_term(&prover->words, &prover->run.store->terms, &prover->run.store->prefixes, id);
  text_add(&prover->words, after);
}

static void say_path(prover *prover, term start, const path *path) {
  say(prover, start, " ");
  path_spell(&prover->words, &prover->run.shapes->store->terms, &prover->run.store->prefixes, path);
  text_add_char(&prover->words, ' ');
}

static shacl_status cite_absent_path(prover *prover, const path *path) {
  bool is_helper = false;
  TRY(find_helper_in_path(prover->run.shapes, path, &is_helper));
  return cite_absence(prover, is_helper);
}

static shacl_status list_ends_in(prover *prover, const graph *graph, stamp horizon, term start,
                                 const path *path, uint64_t enough, term_vec *out) {
  path_walker *walker = NULL;
  id_set ends = {0};
  TRY(path_walker_new(prover->task, graph, path, prover->run.map, SUBJECT, &walker));
  path_walker_set_horizon(walker, horizon);
  shacl_status status = path_walk_some(walker, start, enough < ALL_ENDS ? (uint32_t)enough : ALL_ENDS, &ends);
  for (size_t i = 0; status == SHACL_OK && i < ends.count; ++i)
    status = ARENA_PUSH(&prover->scratch, out, ends.items[i]);
  path_walker_free(walker);
  id_set_free(&ends);
  return status;
}

static shacl_status list_some_ends(prover *prover, term start, const path *path, uint64_t enough,
                                   term_vec *out) {
  if (!path) return ARENA_PUSH(&prover->scratch, out, start);
  return list_ends_in(prover, &prover->run.store->triples, prover->horizon, start, path, enough, out);
}

shacl_status list_ends(prover *prover, term start, const path *path, term_vec *out) {
  return list_some_ends(prover, start, path, ALL_ENDS, out);
}

static shacl_status list_ends_in_whole(prover *prover, term start, const path *path, term_vec *out) {
  return prover->whole
             ? list_ends_in(prover, prover->whole, prover->whole_horizon, start, path, ALL_ENDS, out)
             : SHACL_OK;
}

shacl_status cite_route_or_none(prover *prover, term start, const path *path, term end) {
  bool found = false;
  TRY(cite_route(prover, start, path, end, &found));
  if (found) return SHACL_OK;
  term_vec ends = {0};
  TRY(list_ends_in_whole(prover, start, path, &ends));
  for (size_t i = 0; i < ends.count; ++i) prover->denies_a_fact |= ends.items[i] == end;
  say_path(prover, start, path);
  say(prover, end, "");
  return cite_absent_path(prover, path);
}

typedef struct {
  arena *arena;
  slot result;
  id_set seen;
  term_vec *out;
} computed_values;

static shacl_status add_computed(void *context, const term *row) {
  computed_values *values = context;
  const term node = row[values->result];
  if (!node || id_set_has(&values->seen, node)) return SHACL_OK;
  TRY(id_set_add(values->arena->heap, &values->seen, node));
  return ARENA_PUSH(values->arena, values->out, node);
}

static shacl_status list_computed(prover *prover, const shape *shape, const shape_query *expression,
                                  term focus, term_vec *out) {
  const term arguments[STANDARD_ARGUMENTS] = {focus, LIBSHACL_SHAPES_GRAPH, prover->run.map[shape->node]};
  computed_values values = {&prover->scratch, expression->result, .out = out};
  execution *execution = NULL;
  shacl_status status = prover_execution(prover, expression, &execution);
  for (size_t i = 0; status == SHACL_OK && i < out->count; ++i)
    status = id_set_add(prover->scratch.heap, &values.seen, out->items[i]);
  if (status == SHACL_OK) status = execution_run(execution, arguments, add_computed, &values);
  id_set_free(&values.seen);
  return status;
}

shacl_status list_values(prover *prover, const shape *shape, term focus, uint64_t enough, term_vec *out) {
  TRY(list_some_ends(prover, focus, shape->path, shape->default_value ? ALL_ENDS : enough, out));
  if (shape->values) TRY(list_computed(prover, shape, shape->values, focus, out));
  return out->count == 0 && shape->default_value
             ? list_computed(prover, shape, shape->default_value, focus, out)
             : SHACL_OK;
}

static shacl_status cite_if_given(const check *check, const shape_query *expression, term focus, term node,
                                  bool *found) {
  const term arguments[STANDARD_ARGUMENTS] = {focus, LIBSHACL_SHAPES_GRAPH,
                                              check->prover->run.map[check->shape->node]};
  TRY(cite_answer(check->prover, expression, arguments, &(wanted_binding){expression->result, node},
                  node != NO_TERM, found));
  return *found || node ? SHACL_OK : cite_no_solution(check->prover, expression, arguments);
}

shacl_status cite_expression(const check *check, const shape_query *expression, term focus, term node) {
  return cite_if_given(check, expression, focus, node, &(bool){false});
}

shacl_status cite_no_more_ends(prover *prover, term start, const path *path, size_t count) {
  term_vec ends = {0};
  TRY(list_ends_in_whole(prover, start, path, &ends));
  prover->denies_a_fact |= ends.count > count;
  say_path(prover, start, path);
  text_add(&prover->words, count == 0 ? "?value" : "?another");
  return cite_absent_path(prover, path);
}

/* `*found` stays false if the shape's values, stated or computed, do not have it. */
static shacl_status cite_computed_value(const check *check, term value, bool *found) {
  const shape *shape = check->shape;
  TRY(cite_route(check->prover, check->focus, shape->path, value, found));
  if (!*found && shape->values) TRY(cite_if_given(check, shape->values, check->focus, value, found));
  if (*found) return SHACL_OK;
  term_vec values = {0};
  TRY(list_values(check->prover, shape, check->focus, ALL_ENDS, &values));
  for (size_t i = 0; i < values.count; ++i) *found |= values.items[i] == value;
  if (!*found) return shape->values ? cite_expression(check, shape->values, check->focus, NO_TERM) : SHACL_OK;
  TRY(cite_no_more_values(check, 0));
  return shape->default_value ? cite_expression(check, shape->default_value, check->focus, value) : SHACL_OK;
}

shacl_status cite_value(const check *check, term value) {
  bool found = !check->shape->path;
  if (check->shape->values || check->shape->default_value) TRY(cite_computed_value(check, value, &found));
  return found ? SHACL_OK : cite_route_or_none(check->prover, check->focus, check->shape->path, value);
}

shacl_status cite_no_more_values(const check *check, size_t count) {
  const shape *shape = check->shape;
  if (!shape->path) return SHACL_OK;
  if (!shape->values && !shape->default_value)
    return cite_no_more_ends(check->prover, check->focus, shape->path, count);
  term_vec stated = {0};
  TRY(list_ends(check->prover, check->focus, shape->path, &stated));
  TRY(cite_no_more_ends(check->prover, check->focus, shape->path, stated.count));
  return count == 0 && shape->values ? cite_expression(check, shape->values, check->focus, NO_TERM)
                                     : SHACL_OK;
}
