/* What each component of SHACL Core looks at. */
#include "explain/constraint_premises.h"
#include "validate/checker_state.h"

static shacl_status cite_first_values(const check *check, const term_vec *values, uint64_t most) {
  for (size_t i = 0; i < values->count && i < most; ++i) TRY(cite_value(check, values->items[i]));
  return SHACL_OK;
}

uint64_t enough_values(const constraint *constraint) {
  switch (constraint->kind) {
  case CONSTRAINT_MIN_COUNT: return constraint->number;
  case CONSTRAINT_MAX_COUNT: return constraint->number + 1;
  case CONSTRAINT_HAS_VALUE: return 0;
  default: return ALL_ENDS;
  }
}

shacl_status cite_count(const check *check, const term_vec *values, bool violated) {
  (void)violated;
  const uint64_t enough = enough_values(check->constraint);
  TRY(cite_first_values(check, values, enough));
  return values->count < enough ? cite_no_more_values(check, values->count) : SHACL_OK;
}

shacl_status cite_qualified(const check *check, const term_vec *values, bool violated) {
  uint64_t wanted = check->constraint->number + (check->constraint->kind == CONSTRAINT_QUALIFIED_MAX_COUNT);
  const bool too_few = violated && !constraint_is(check->constraint, NEGATES);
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

shacl_status cite_shared_languages(const check *check, const term_vec *values, bool violated) {
  (void)violated;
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

shacl_status cite_not_greater(const check *check, term value) {
  const path *other = check->constraint->path;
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

shacl_status cite_shapes(const check *check, term value) {
  const shape_vec *shapes = &check->constraint->shapes;
  for (size_t i = 0; check->constraint->kind == CONSTRAINT_OR && i < shapes->count; ++i) {
    bool conforms = false;
    TRY(checker_conforms(check->prover->checker, value, shapes->items[i], &conforms));
    if (conforms) return cite_verdict(check->prover, shapes->items[i], value);
  }
  for (size_t i = 0; i < shapes->count; ++i) TRY(cite_verdict(check->prover, shapes->items[i], value));
  return SHACL_OK;
}

shacl_status cite_has_value(const check *check, const term_vec *values, bool violated) {
  (void)values;
  (void)violated;
  return cite_value(check, check->prover->run.map[check->constraint->value]);
}

/* The way to one of the constraint's members, or else that there is none to any. */
static shacl_status cite_any_class(const check *check, term value, const path *path) {
  const term_vec *classes = &check->constraint->members;
  const term *map = check->prover->run.map;
  bool found = false;
  for (size_t i = 0; !found && i < classes->count; ++i)
    TRY(cite_route_to_class(check->prover, value, path, map[classes->items[i]], &found));
  for (size_t i = 0; !found && i < classes->count; ++i)
    TRY(cite_route_or_none(check->prover, value, path, map[classes->items[i]]));
  return SHACL_OK;
}

shacl_status cite_class(const check *check, term value) {
  return cite_any_class(check, value, &instance_path);
}

shacl_status cite_root_class(const check *check, term value) {
  return cite_any_class(check, value, check->constraint->path);
}

shacl_status cite_other_value(const check *check, term value) {
  return cite_route_or_none(check->prover, check->focus, check->constraint->path, value);
}

/* The verdicts that decide: those that fail, or all where none does. */
static shacl_status cite_deciding(prover *prover, const shape *shape, const term_vec *nodes) {
  size_t failing = 0;
  for (size_t i = 0; i < nodes->count && failing < MAX_DETAILS; ++i) {
    bool conforms = false;
    TRY(checker_conforms(prover->checker, nodes->items[i], shape, &conforms));
    if (!conforms) TRY(cite_verdict(prover, shape, nodes->items[i]));
    failing += !conforms;
  }
  for (size_t i = 0; failing == 0 && i < nodes->count; ++i) TRY(cite_verdict(prover, shape, nodes->items[i]));
  return SHACL_OK;
}

/* `*out` is the object if there is exactly one. Otherwise it cites that there is none, or two of them. */
static shacl_status cite_only_object(prover *prover, term cell, term predicate, term *out) {
  triple_cursor cursor;
  TRY(graph_match_in(&prover->run.store->triples, (triple){cell, predicate, NO_TERM},
                     (window){0, prover->horizon}, &cursor));
  size_t count = 0;
  for (triple found; count < 2 && cursor_next(&cursor, &found); ++count) {
    TRY(cite_triple(prover, found, NULL));
    *out = found.object;
  }
  if (count != 1) *out = NO_TERM;
  return count == 0 && cell != RDF_NIL
             ? cite_no_more_ends(prover, cell, &(path){PATH_PREDICATE, predicate}, 0)
             : SHACL_OK;
}

/* As far as the list is well-formed. `members` stays empty unless it is so to its end. */
static shacl_status cite_cells(prover *prover, term cell, id_set *seen, term_vec *members) {
  while (cell && !id_set_has(seen, cell)) {
    const bool is_last = cell == RDF_NIL;
    term member = NO_TERM;
    TRY(task_tick(prover->task));
    TRY(id_set_add(prover->task->heap, seen, cell));
    TRY(cite_only_object(prover, cell, RDF_FIRST, &member));
    if (!member && !is_last) break;
    TRY(cite_only_object(prover, cell, RDF_REST, &cell));
    if (is_last) return SHACL_OK;
    TRY(ARENA_PUSH(&prover->scratch, members, member));
  }
  members->count = 0;
  return SHACL_OK;
}

shacl_status cite_list(const check *check, term value) {
  id_set seen = {0};
  term_vec members = {0};
  const shacl_status status = cite_cells(check->prover, value, &seen, &members);
  id_set_free(&seen);
  const shape_vec *shapes = &check->constraint->shapes;
  return status == SHACL_OK && shapes->count > 0 ? cite_deciding(check->prover, shapes->items[0], &members)
                                                 : status;
}

shacl_status cite_reifiers(const check *check, term value) {
  prover *prover = check->prover;
  const triple stated = {check->focus, prover->run.map[check->constraint->predicate], value};
  const path *reifiers = check->constraint->path;
  term reified = NO_TERM;
  term_vec nodes = {0};
  /* A triple term that is too deep to make has no reifier. */
  const shacl_status status = dictionary_triple_term(&prover->run.store->terms, stated, &reified);
  if (status != SHACL_OK) return status == SHACL_LIMIT ? SHACL_OK : status;
  TRY(list_ends(prover, reified, reifiers, &nodes));
  if (nodes.count == 0) return cite_no_more_ends(prover, reified, reifiers, 0);
  const shape_vec *shapes = &check->constraint->shapes;
  for (size_t i = 0; i < (shapes->count > 0 ? nodes.count : 1); ++i)
    TRY(cite_triple(prover, (triple){nodes.items[i], RDF_REIFIES, reified}, NULL));
  return shapes->count > 0 ? cite_deciding(prover, shapes->items[0], &nodes) : SHACL_OK;
}

static shacl_status cite_key(const check *check, term node) {
  const path *properties = check->constraint->path;
  for (size_t i = 0; i < properties->parts.count; ++i) {
    const path *property = properties->parts.items[i];
    term_vec values = {0};
    TRY(list_ends(check->prover, node, property, &values));
    for (size_t k = 0; k < values.count; ++k)
      TRY(cite_route(check->prover, node, property, values.items[k], NULL));
    TRY(cite_no_more_ends(check->prover, node, property, values.count));
  }
  return SHACL_OK;
}

shacl_status cite_same_values(const check *check, const term_vec *values, bool violated) {
  for (size_t i = 0; i < values->count; ++i) {
    term twin = NO_TERM;
    TRY(checker_find_twin(check->prover->checker, check->shape, check->constraint, values->items[i], &twin));
    if (violated && !twin) continue;
    TRY(cite_value(check, values->items[i]));
    TRY(cite_key(check, values->items[i]));
    if (twin) TRY(cite_key(check, twin));
    if (twin) TRY(cite_target(check->prover, check->shape, twin, &(bool){false}));
  }
  return SHACL_OK;
}

shacl_status cite_conditions(const check *check, const term_vec *values, bool violated) {
  (void)values;
  (void)violated;
  const shape_query *deactivation = check->constraint->expression;
  if (deactivation) TRY(cite_expression(check, deactivation, check->focus, NO_TERM));
  return cite_shapes(check, check->focus);
}

shacl_status cite_computed_shapes(const check *check, term value) {
  prover *prover = check->prover;
  const shape_query *expression = check->constraint->expression;
  if (!expression) return cite_shapes(check, value);
  const arena_mark mark = arena_save(&prover->checker->scratch);
  inner_checks checks;
  TRY(checker_list_inner(prover->checker, check->constraint, check->focus, value, &checks));
  for (size_t i = 0; i < checks.count; ++i) {
    const shape *shape = prover->run.shapes->shapes.items[checks.items[i].shape];
    TRY(cite_expression(check, expression, value, prover->run.map[shape->node]));
    TRY(cite_verdict(prover, shape, value));
  }
  checker_rewind(prover->checker, mark);
  return checks.count > 0 ? SHACL_OK : cite_expression(check, expression, value, NO_TERM);
}
