/* What a rule reads by way of its conditions, its targets and its functions, so that new triples wake it. */
#include "shapes/compiler.h"

/* Past this many steps we say that it reads everything, which is always safe and keeps compiling linear. */
enum { MOST_STEPS = 2000 };

typedef struct {
  compiler *compiler;
  size_t steps;
  bool any;
  bool non_monotone; /* a new triple may make a node fail one of the shapes */
  id_set predicates, classes, shapes, functions;
} search;

static bool may_step(search *search) {
  search->any |= ++search->steps > MOST_STEPS;
  return !search->any;
}

static shacl_status add(search *search, id_set *set, uint32_t id) {
  return may_step(search) ? id_set_add(search->compiler->task->heap, set, id) : SHACL_OK;
}

static shacl_status add_shapes(search *search, const shape_vec *shapes) {
  for (size_t i = 0; i < shapes->count && !search->any; ++i)
    TRY(add(search, &search->shapes, shapes->items[i]->number));
  return SHACL_OK;
}

static shacl_status add_calls(search *search, const shape_query *query) {
  for (size_t i = 0; i < query->calls.count && !search->any; ++i) {
    const function *called = query->calls.items[i];
    if (called->kind == FUNCTION_SPARQL) TRY(add(search, &search->functions, called->iri));
    if (called->kind == FUNCTION_CONFORMS) TRY(add(search, &search->shapes, called->shape->number));
  }
  return SHACL_OK;
}

/* `query` is NULL for a function that failed to compile, when checking. */
static shacl_status add_query(search *search, const shape_query *query) {
  if (!query) return SHACL_OK;
  search->any |= query->reads.any;
  for (size_t i = 0; i < query->reads.predicates.count && !search->any; ++i) {
    TRY(add(search, &search->predicates, query->reads.predicates.items[i]));
  }
  return add_calls(search, query);
}

static shacl_status add_path(search *search, const path *path) {
  if (path->kind == PATH_PREDICATE) return add(search, &search->predicates, path->predicate);
  for (size_t i = 0; i < path->parts.count && !search->any; ++i) TRY(add_path(search, path->parts.items[i]));
  return SHACL_OK;
}

static shacl_status add_class(search *search, term class) {
  TRY(add(search, &search->classes, class));
  return add(search, &search->predicates, RDFS_SUB_CLASS_OF);
}

static shacl_status add_computed_target(search *search, const target *target) {
  if (!target->where) return add_query(search, target->query);
  /* Without a bound, any triple can bring a node that conforms. */
  search->any |= !shape_bounding_target(target->where, &(struct target){0});
  return add(search, &search->shapes, target->where->number);
}

static shacl_status add_targets(search *search, const shape *shape) {
  for (size_t i = 0; i < shape->targets.count; ++i) {
    const target *target = &shape->targets.items[i];
    if (target->kind == TARGET_CLASS) TRY(add_class(search, target->value));
    if (target->kind == TARGET_SUBJECTS_OF || target->kind == TARGET_OBJECTS_OF)
      TRY(add(search, &search->predicates, target->value));
    TRY(add_computed_target(search, target));
  }
  return add(search, &search->predicates, SH_SHAPE_PROPERTY);
}

static shacl_status add_constraint_reads(search *search, const shape *shape, const constraint *constraint) {
  search->any |= constraint_is(constraint, READS_ANYTHING);
  for (size_t i = 0; constraint_is(constraint, READS_TYPES) && i < constraint->members.count; ++i)
    TRY(add_class(search, constraint->members.items[i]));
  if (constraint_is(constraint, READS_TARGETS)) TRY(add_targets(search, shape));
  if (constraint->path) TRY(add_path(search, constraint->path));
  if (constraint_has_validator(constraint)) TRY(add_query(search, constraint->validator->query));
  return add_shapes(search, &constraint->shapes);
}

/* Given that its nested shapes are. Most constraints of a property shape can be broken by one more value. */
static bool is_monotone(const shape *shape, const constraint *constraint) {
  if (constraint_is(constraint, COUNTS) && constraint->shapes.count > 1) return false;
  return constraint_is(constraint, shape->path ? MONOTONE : MONOTONE | MONOTONE_AT_NODE);
}

static shacl_status add_shape_reads(search *search, const shape *shape) {
  if (shape->path) TRY(add_path(search, shape->path));
  search->non_monotone |= shape->expressions.count > 0;
  for (size_t i = 0; i < shape->expressions.count; ++i) TRY(add_query(search, shape->expressions.items[i]));
  for (size_t i = 0; i < shape->constraints.count && may_step(search); ++i) {
    search->non_monotone |= !is_monotone(shape, &shape->constraints.items[i]);
    TRY(add_constraint_reads(search, shape, &shape->constraints.items[i]));
  }
  return SHACL_OK;
}

/* Follows all that was added so far, and leaves the search empty. The shapes that a function leads to are
 * among its caller's calls.
 */
static shacl_status finish(search *search, read_set *out) {
  compiler *compiler = search->compiler;
  for (size_t next = 0; next < search->shapes.count && !search->any; ++next) {
    TRY(add_shape_reads(search, compiler->out->shapes.items[search->shapes.items[next]]));
  }
  for (size_t next = 0; next < search->functions.count && !search->any; ++next) {
    TRY(add_query(search, find_function(compiler, search->functions.items[next])->body));
  }
  for (size_t i = 0; i < search->classes.count && !id_set_has(&search->predicates, RDF_TYPE); ++i)
    TRY(ARENA_PUSH(compiler->arena, &out->classes, search->classes.items[i]));
  if (search->classes.count > 0) TRY(add(search, &search->predicates, RDF_TYPE));
  out->any = search->any;
  for (size_t i = 0; i < search->predicates.count && !search->any; ++i) {
    TRY(ARENA_PUSH(compiler->arena, &out->predicates, search->predicates.items[i]));
  }
  id_set_clear(&search->predicates);
  id_set_clear(&search->classes);
  id_set_clear(&search->shapes);
  id_set_clear(&search->functions);
  search->steps = 0;
  search->any = false;
  return task_tick(compiler->task);
}

/* The rules of one shape stand together, and share what its targets read. */
static shacl_status search_rule(search *search, const rule *previous, rule *rule) {
  search->non_monotone = false;
  TRY(add_shapes(search, &rule->conditions));
  TRY(finish(search, &rule->condition_reads));
  rule->has_monotone_conditions = !search->non_monotone && !rule->condition_reads.any;
  TRY(add_calls(search, rule->query));
  TRY(finish(search, &rule->function_reads));
  if (previous && previous->shape == rule->shape) {
    rule->target_reads = previous->target_reads;
    return SHACL_OK;
  }
  for (size_t i = 0; i < rule->shape->targets.count; ++i)
    TRY(add_computed_target(search, &rule->shape->targets.items[i]));
  return finish(search, &rule->target_reads);
}

shacl_status find_rule_reads(compiler *compiler) {
  search search = {.compiler = compiler};
  rule *rules = compiler->out->rules.items;
  shacl_status status = SHACL_OK;
  for (size_t i = 0; status == SHACL_OK && i < compiler->out->rules.count; ++i) {
    status = search_rule(&search, i > 0 ? &rules[i - 1] : NULL, &rules[i]);
  }
  id_set_free(&search.predicates);
  id_set_free(&search.classes);
  id_set_free(&search.shapes);
  id_set_free(&search.functions);
  return status;
}
