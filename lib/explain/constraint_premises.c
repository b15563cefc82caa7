/* What a constraint looked at, whether it found a violation or none. */
#include "explain/prover.h"
#include "rdf/spell.h"

#define ALL_ENDS UINT32_MAX

typedef struct {
  prover *prover;
  const shape *shape;
  const constraint *constraint;
  term focus;
} check;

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

static shacl_status list_ends(prover *prover, term start, const path *path, term_vec *out) {
  return list_some_ends(prover, start, path, ALL_ENDS, out);
}

static shacl_status list_ends_in_whole(prover *prover, term start, const path *path, term_vec *out) {
  return prover->whole
             ? list_ends_in(prover, prover->whole, prover->whole_horizon, start, path, ALL_ENDS, out)
             : SHACL_OK;
}

static shacl_status cite_route_or_none(prover *prover, term start, const path *path, term end) {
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

static shacl_status cite_value(const check *check, term value) {
  return check->shape->path ? cite_route_or_none(check->prover, check->focus, check->shape->path, value)
                            : SHACL_OK;
}

static shacl_status cite_first_values(const check *check, const term_vec *values, uint64_t most) {
  for (size_t i = 0; i < values->count && i < most; ++i) TRY(cite_value(check, values->items[i]));
  return SHACL_OK;
}

static shacl_status cite_no_more_values(const check *check, size_t count) {
  if (!check->shape->path) return SHACL_OK;
  term_vec ends = {0};
  TRY(list_ends_in_whole(check->prover, check->focus, check->shape->path, &ends));
  check->prover->denies_a_fact |= ends.count > count;
  say_path(check->prover, check->focus, check->shape->path);
  text_add(&check->prover->words, count == 0 ? "?value" : "?another");
  return cite_absent_path(check->prover, check->shape->path);
}

/* The number of values that show why the constraint holds or fails. */
static uint64_t enough_values(const constraint *constraint) {
  switch (constraint->kind) {
  case CONSTRAINT_MIN_COUNT: return constraint->number;
  case CONSTRAINT_MAX_COUNT: return constraint->number + 1;
  case CONSTRAINT_HAS_VALUE: return 0;
  default: return ALL_ENDS;
  }
}

static shacl_status cite_count(const check *check, const term_vec *values) {
  const uint64_t enough = enough_values(check->constraint);
  TRY(cite_first_values(check, values, enough));
  return values->count < enough ? cite_no_more_values(check, values->count) : SHACL_OK;
}

static shacl_status cite_qualified(const check *check, const term_vec *values, bool violated) {
  uint64_t wanted = check->constraint->number + (check->constraint->kind == CONSTRAINT_QUALIFIED_MAX_COUNT);
  const bool too_few = violated && check->constraint->kind == CONSTRAINT_QUALIFIED_MIN_COUNT;
  for (size_t i = 0; i < values->count && wanted > 0; ++i) {
    const shape_vec *shapes = &check->constraint->shapes;
    bool counts = true;
    for (size_t k = 0; counts && k < shapes->count; ++k) {
      bool conforms = false;
      TRY(checker_conforms(check->prover->checker, values->items[i], shapes->items[k], &conforms));
      counts = conforms == (k == 0);
    }
    if (!counts && !too_few) continue;
    wanted -= counts;
    TRY(cite_value(check, values->items[i]));
    TRY(cite_verdict(check->prover, shapes->items[0], values->items[i]));
  }
  return too_few ? cite_no_more_values(check, values->count) : SHACL_OK;
}

static shacl_status cite_shared_languages(const check *check, const term_vec *values) {
  const dictionary *terms = &check->prover->run.store->terms;
  id_map first_with = {0};
  shacl_status status = SHACL_OK;
  for (size_t i = 0; status == SHACL_OK && i < values->count; ++i) {
    const term language = term_language(terms, values->items[i]);
    const term first = language ? id_map_get(&first_with, language) : NO_TERM;
    if (first == NOT_FOUND)
      status = id_map_put(check->prover->task->heap, &first_with, language, values->items[i]);
    if (first == NOT_FOUND || first == NO_TERM) continue;
    status = cite_value(check, first);
    if (status == SHACL_OK) status = cite_value(check, values->items[i]);
  }
  id_map_free(&first_with);
  return status;
}

static shacl_status cite_not_greater(const check *check, term value, const path *other) {
  term_vec others = {0};
  TRY(list_ends(check->prover, check->focus, other, &others));
  for (size_t i = 0; i < others.count; ++i) {
    const ordering order = term_compare_values(&check->prover->run.store->terms, value, others.items[i]);
    const bool fine = order == ORDER_LESS ||
                      (order == ORDER_EQUAL && check->constraint->kind == CONSTRAINT_LESS_THAN_OR_EQUALS);
    if (!fine) TRY(cite_route(check->prover, check->focus, other, others.items[i], NULL));
  }
  return SHACL_OK;
}

static shacl_status cite_members(const check *check, term value) {
  const shape_vec *shapes = &check->constraint->shapes;
  for (size_t i = 0; check->constraint->kind == CONSTRAINT_OR && i < shapes->count; ++i) {
    bool conforms = false;
    TRY(checker_conforms(check->prover->checker, value, shapes->items[i], &conforms));
    if (conforms) return cite_verdict(check->prover, shapes->items[i], value);
  }
  for (size_t i = 0; i < shapes->count; ++i) TRY(cite_verdict(check->prover, shapes->items[i], value));
  return SHACL_OK;
}

static shacl_status query_arguments(const check *check, term value, term **out) {
  const validator *validator = check->constraint->validator;
  const query *query = validator->query->query;
  term *arguments = *out = arena_alloc(&check->prover->scratch, query->prebound.count, sizeof *arguments);
  if (!arguments) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < query->prebound.count; ++i)
    arguments[i] = check->prover->run.map[validator->arguments[i]];
  const bool is_expression = check->constraint->kind == CONSTRAINT_EXPRESSION;
  const bool has_value =
      is_expression ? expression_has_value(check->constraint->validator->query) : query->form == QUERY_ASK;
  arguments[ARGUMENT_THIS] = is_expression && !has_value ? value : check->focus;
  if (has_value) arguments[query->prebound.count - 1] = value;
  return SHACL_OK;
}

static shacl_status cite_query_outcome(const check *check, term value, bool *answered) {
  term *arguments = NULL;
  const shape_query *query = check->constraint->validator->query;
  TRY(query_arguments(check, value, &arguments));
  TRY(cite_answer(check->prover, query, arguments, NULL, 0, answered));
  return *answered ? SHACL_OK : cite_no_solution(check->prover, query, arguments);
}

/* What the constraint needs to know of one value, besides the value itself. */
static shacl_status cite_about_value(const check *check, term value) {
  prover *prover = check->prover;
  const constraint *constraint = check->constraint;
  const path other = {PATH_PREDICATE, constraint->value};
  bool answered = false;
  switch (constraint->kind) {
  case CONSTRAINT_CLASS:
    return cite_route_or_none(prover, value, &instance_path, prover->run.map[constraint->value]);
  case CONSTRAINT_EQUALS:
  case CONSTRAINT_DISJOINT: return cite_route_or_none(prover, check->focus, &other, value);
  case CONSTRAINT_LESS_THAN:
  case CONSTRAINT_LESS_THAN_OR_EQUALS: return cite_not_greater(check, value, &other);
  default:
    return constraint_has_validator(constraint) ? cite_query_outcome(check, value, &answered)
                                                : cite_members(check, value);
  }
}

static bool selects_results(const constraint *constraint) {
  return constraint->kind >= CONSTRAINT_SPARQL && constraint->validator->query->query->form != QUERY_ASK;
}

/* `*whole` tells whether the constraint is about the values together, and so has been cited. */
static shacl_status cite_about_values(const check *check, const term_vec *values, bool violated,
                                      bool *whole) {
  bool answered = false;
  *whole = true;
  switch (check->constraint->kind) {
  case CONSTRAINT_MIN_COUNT:
  case CONSTRAINT_MAX_COUNT: return cite_count(check, values);
  case CONSTRAINT_HAS_VALUE: return cite_value(check, check->prover->run.map[check->constraint->value]);
  case CONSTRAINT_UNIQUE_LANG: return cite_shared_languages(check, values);
  case CONSTRAINT_QUALIFIED_MIN_COUNT:
  case CONSTRAINT_QUALIFIED_MAX_COUNT: return cite_qualified(check, values, violated);
  default:
    *whole = selects_results(check->constraint);
    return *whole ? cite_query_outcome(check, NO_TERM, &answered) : SHACL_OK;
  }
}

static shacl_status cite_constraints(prover *prover, const shape *shape, term node) {
  term_vec values = {0};
  TRY(list_ends(prover, node, shape->path, &values));
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    const check check = {prover, shape, &shape->constraints.items[i], node};
    bool whole = false;
    TRY(cite_about_values(&check, &values, false, &whole));
    for (size_t k = 0; !whole && k < values.count; ++k) {
      TRY(cite_value(&check, values.items[k]));
      TRY(cite_about_value(&check, values.items[k]));
    }
  }
  return SHACL_OK;
}

shacl_status cite_verdict(prover *prover, const shape *shape, term node) {
  const size_t cited = prover->verdicts.count;
  TRY(row_set_insert(prover->task->heap, &prover->verdicts, (uint32_t[]){node, shape->number}, NULL));
  if (prover->verdicts.count == cited || prover->depth >= MAX_CITED_DEPTH) return SHACL_OK;
  ++prover->depth;
  TRY(cite_constraints(prover, shape, node));
  --prover->depth;
  return SHACL_OK;
}

static shacl_status cite_closed(const check *check, const term_vec *values, const shacl_result *result) {
  bool found = false;
  for (size_t i = 0; !found && i < values->count; ++i) {
    TRY(cite_triple(check->prover, (triple){values->items[i], result->source->path_node, result->value},
                    &found));
    if (found) TRY(cite_value(check, values->items[i]));
  }
  return SHACL_OK;
}

static shacl_status cite_selected(const check *check, const shacl_result *result, bool *found) {
  const validator *validator = check->constraint->validator;
  wanted_binding *wanted =
      arena_alloc(&check->prover->scratch, validator->reported.count + 1, sizeof *wanted);
  if (!wanted) return SHACL_NO_MEMORY;
  size_t count = 0;
  /* The pre-bound variables come first. They are given again, and a blank shape has another id in each run.
   */
  for (size_t i = validator->query->query->prebound.count;
       result->extras->reported && i < validator->reported.count; ++i)
    wanted[count++] = (wanted_binding){validator->reported.items[i], result->extras->reported[i]};
  if (validator->value != NO_SLOT && result->value && result->value != result->focus)
    wanted[count++] = (wanted_binding){validator->value, result->value};
  term *arguments = NULL;
  TRY(query_arguments(check, NO_TERM, &arguments));
  return cite_answer(check->prover, validator->query, arguments, wanted, count, found);
}

static shacl_status cite_violation(prover *prover, const shacl_result *result, bool *found) {
  const check check = {prover, result->source->compiled_shape, result->source->compiled_constraint,
                       result->focus};
  *found = true;
  if (selects_results(check.constraint)) return cite_selected(&check, result, found);
  term_vec values = {0};
  const bool is_closed = check.constraint->kind == CONSTRAINT_CLOSED;
  if (!result->value || is_closed)
    TRY(list_some_ends(prover, result->focus, check.shape->path, enough_values(check.constraint), &values));
  if (is_closed) return cite_closed(&check, &values, result);
  bool done = false;
  TRY(cite_about_values(&check, &values, true, &done));
  if (done) return SHACL_OK;
  TRY(cite_value(&check, result->value));
  for (uint32_t i = 0; i < result->extras->detail_count; ++i)
    TRY(cite_violation(prover, &result->extras->details[i], &done));
  return result->extras->detail_count > 0 && check.constraint->kind != CONSTRAINT_XONE
             ? SHACL_OK
             : cite_about_value(&check, result->value);
}

static bool has_property(const shape *parent, const shape *property) {
  for (size_t i = 0; i < parent->constraints.count; ++i) {
    const constraint *constraint = &parent->constraints.items[i];
    if (constraint->kind == CONSTRAINT_PROPERTY && constraint->shapes.items[0] == property) return true;
  }
  return false;
}

shacl_status cite_result(prover *prover, const shacl_result *result, bool *found) {
  TRY(cite_violation(prover, result, found));
  const shape_vec *targeted = &prover->run.shapes->targeted;
  bool is_target = false, has_targets = false;
  for (size_t i = 0; !is_target && i < targeted->count; ++i) {
    const shape *shape = targeted->items[i];
    if (shape != result->source->compiled_shape &&
        (shape->path || !has_property(shape, result->source->compiled_shape)))
      continue;
    has_targets = true;
    TRY(cite_target(prover, shape, result->focus, &is_target));
  }
  *found &= is_target || !has_targets;
  return SHACL_OK;
}
