/* Which shapes are recursive, and how deep the others go. */
#include "base/condensation.h"
#include "shapes/compiler.h"

/* A check may take a few C frames for each of these levels. */
enum { MOST_SHALLOW_LEVELS = 16 };

typedef struct {
  uint32_t to;
  bool negated; /* conforming to it can make the outer shape fail */
  bool through_targets;
} edge;

typedef struct {
  compiler *compiler;
  condensation nesting; /* whose vertices are the shapes' numbers */
  VEC(edge) edges;      /* in the order of its own */
  id_vec heights;       /* by component */
} walk;

bool is_negated(const constraint *constraint, size_t position) {
  return constraint_is(constraint, NEGATES) || (constraint_is(constraint, COUNTS) && position > 0);
}

static shacl_status add_edge(walk *walk, const shape *to, bool negated) {
  return VEC_PUSH(walk->compiler->task->heap, &walk->edges, (edge){to->number, negated});
}

static shacl_status add_query_edges(walk *walk, const shape_query *query) {
  for (size_t i = 0; i < query->calls.count; ++i) {
    if (query->calls.items[i]->kind == FUNCTION_CONFORMS)
      TRY(add_edge(walk, query->calls.items[i]->shape, true));
  }
  return SHACL_OK;
}

static shacl_status add_target_edges(walk *walk, const shape *shape) {
  const size_t first = walk->edges.count;
  for (size_t i = 0; i < shape->targets.count; ++i) {
    const target *target = &shape->targets.items[i];
    if (target->where) TRY(add_edge(walk, target->where, true));
    if (target->query) TRY(add_query_edges(walk, target->query));
  }
  for (size_t i = first; i < walk->edges.count; ++i) walk->edges.items[i].through_targets = true;
  return SHACL_OK;
}

static shacl_status add_edges(walk *walk, const shape *shape, const constraint *constraint) {
  for (size_t i = 0; i < constraint->shapes.count; ++i)
    TRY(add_edge(walk, constraint->shapes.items[i], is_negated(constraint, i)));
  if (constraint_is(constraint, READS_TARGETS)) TRY(add_target_edges(walk, shape));
  return constraint_has_validator(constraint) ? add_query_edges(walk, constraint->validator->query)
                                              : SHACL_OK;
}

static shacl_status enter(void *context, uint32_t number, id_vec *successors) {
  walk *walk = context;
  shape *shape = walk->compiler->out->shapes.items[number];
  const size_t first = walk->edges.count;
  shape->worth_remembering =
      (shape->path && shape->path->kind != PATH_PREDICATE) || shape->expressions.count > 0;
  for (size_t i = 0; i < shape->expressions.count; ++i)
    TRY(add_query_edges(walk, shape->expressions.items[i]));
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    const constraint *constraint = &shape->constraints.items[i];
    TRY(add_edges(walk, shape, constraint));
    shape->worth_remembering |= constraint_is(constraint, COSTLY);
    shape->levels |= constraint->level;
    shape->conditional |= constraint->kind == CONSTRAINT_CONDITION || constraint->deactivated_if;
  }
  for (size_t i = first; i < walk->edges.count; ++i)
    TRY(VEC_PUSH(walk->compiler->task->heap, successors, walk->edges.items[i].to));
  return SHACL_OK;
}

static shape *member_shape(const walk *walk, uint32_t position) {
  return walk->compiler->out->shapes.items[walk->nesting.members.items[position]];
}

static nesting_kind classify(const walk *walk, uint32_t cycle, uint32_t *height) {
  const strong_component *members = &walk->nesting.components.items[cycle];
  nesting_kind kind = NESTING_SHALLOW;
  for (uint32_t i = members->first_member; i < members->end_member; ++i) {
    const condensed_vertex *member = member_at(&walk->nesting, i);
    for (size_t k = member->first_edge; k < member->end_edge; ++k) {
      const edge out = walk->edges.items[k];
      const uint32_t inner = component_of(&walk->nesting, out.to);
      const uint32_t below = inner == cycle ? 0 : walk->heights.items[inner];
      const nesting_kind found = inner == cycle ? (out.negated ? NESTING_NEGATED : NESTING_RECURSIVE)
                                 : below >= MOST_SHALLOW_LEVELS ? NESTING_DEEP
                                                                : NESTING_SHALLOW;
      if (found > kind) kind = found;
      if (below >= *height) *height = below + 1;
    }
  }
  if (kind != NESTING_SHALLOW) *height = MOST_SHALLOW_LEVELS;
  return kind;
}

/* Gives `all` what any shape that the member leads to has. */
static shacl_status gather_from_edges(const walk *walk, uint32_t position, shape *all) {
  compiler *compiler = walk->compiler;
  const condensed_vertex *member = member_at(&walk->nesting, position);
  for (size_t k = member->first_edge; k < member->end_edge; ++k) {
    const edge out = walk->edges.items[k];
    all->levels |= compiler->out->shapes.items[out.to]->levels;
    all->conditional |= compiler->out->shapes.items[out.to]->conditional;
    if (!out.through_targets || component_of(&walk->nesting, out.to) != member->component) continue;
    compiler->current = member_shape(walk, position)->node;
    TRY(recover(compiler, PART_GRAPH,
                diagnose(compiler, ILL_FORMED, (triple){compiler->current, SH_UNIQUE_VALUES_FOR, NO_TERM},
                         "sh:uniqueValuesFor needs the shape's targets, which depend on the shape in turn")));
  }
  return SHACL_OK;
}

/* Those that it leads to are finished already. */
static shacl_status finish_component(walk *walk, uint32_t cycle) {
  const strong_component *members = &walk->nesting.components.items[cycle];
  shape *all = member_shape(walk, members->first_member);
  for (uint32_t i = members->end_member; i-- > members->first_member;) TRY(gather_from_edges(walk, i, all));
  uint32_t height = 0;
  const nesting_kind kind = classify(walk, cycle, &height);
  for (uint32_t i = members->first_member; i < members->end_member; ++i) {
    shape *member = member_shape(walk, i);
    member->levels = all->levels;
    member->conditional = all->conditional;
    member->nesting = kind;
    member->cycle = cycle;
  }
  walk->compiler->out->has_negated_cycle |= kind == NESTING_NEGATED;
  return VEC_PUSH(walk->compiler->task->heap, &walk->heights, height);
}

shacl_status classify_nesting(compiler *compiler) {
  walk walk = {compiler, {compiler->task, enter, &walk}};
  shacl_status status = SHACL_OK;
  for (uint32_t i = 0; status == SHACL_OK && i < compiler->out->shapes.count; ++i)
    status = condensation_explore(&walk.nesting, i);
  for (uint32_t i = 0; status == SHACL_OK && i < walk.nesting.components.count; ++i)
    status = finish_component(&walk, i);
  condensation_free(&walk.nesting);
  VEC_FREE(&walk.edges);
  VEC_FREE(&walk.heights);
  return status;
}
