/* Which shapes are recursive, and how deep the others go: Tarjan's algorithm, with a stack of its own. */
#include "shapes/compiler.h"

/* A check may take a few C frames for each of these levels. */
enum { MOST_SHALLOW_LEVELS = 16 };

typedef struct {
  uint32_t to;
  bool negated; /* conforming to it can make the outer shape fail */
  bool through_targets;
} edge;

typedef struct {
  size_t first_edge, next_edge, end_edge;
  uint32_t reached, lowest; /* the order of discovery, from 1 */
  uint32_t height;
  bool finished;
} vertex;

typedef struct {
  compiler *compiler;
  vertex *vertices;
  VEC(edge) edges;
  id_vec route, unfinished;
  uint32_t reached, cycles;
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

static shacl_status enter(walk *walk, uint32_t number) {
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
  ++walk->reached;
  walk->vertices[number] =
      (vertex){first, first, walk->edges.count, .reached = walk->reached, .lowest = walk->reached};
  TRY(VEC_PUSH(walk->compiler->task->heap, &walk->unfinished, number));
  return VEC_PUSH(walk->compiler->task->heap, &walk->route, number);
}

/* An edge to an unfinished shape stays within the component. */
static nesting_kind classify(const walk *walk, const uint32_t *members, size_t count, uint32_t *height) {
  nesting_kind kind = NESTING_SHALLOW;
  for (size_t i = 0; i < count; ++i) {
    const vertex *member = &walk->vertices[members[i]];
    for (size_t k = member->first_edge; k < member->end_edge; ++k) {
      const edge out = walk->edges.items[k];
      const vertex *inner = &walk->vertices[out.to];
      const nesting_kind found = !inner->finished ? (out.negated ? NESTING_NEGATED : NESTING_RECURSIVE)
                                 : inner->height >= MOST_SHALLOW_LEVELS ? NESTING_DEEP
                                                                        : NESTING_SHALLOW;
      if (found > kind) kind = found;
      if (inner->height >= *height) *height = inner->height + 1;
    }
  }
  if (kind != NESTING_SHALLOW) *height = MOST_SHALLOW_LEVELS;
  return kind;
}

/* Gives each member of a component what any of them has or leads to. */
static shacl_status share_within(const walk *walk, const uint32_t *members, size_t count) {
  compiler *compiler = walk->compiler;
  shape *const *shapes = compiler->out->shapes.items;
  shape *all = shapes[members[0]];
  for (size_t i = 0; i < count; ++i) {
    const vertex *member = &walk->vertices[members[i]];
    for (size_t k = member->first_edge; k < member->end_edge; ++k) {
      const edge out = walk->edges.items[k];
      all->levels |= shapes[out.to]->levels;
      all->conditional |= shapes[out.to]->conditional;
      if (!out.through_targets || walk->vertices[out.to].finished) continue;
      compiler->current = shapes[members[i]]->node;
      TRY(recover(
          compiler, PART_GRAPH,
          diagnose(compiler, ILL_FORMED, (triple){compiler->current, SH_UNIQUE_VALUES_FOR, NO_TERM},
                   "sh:uniqueValuesFor needs the shape's targets, which depend on the shape in turn")));
    }
  }
  for (size_t i = 1; i < count; ++i) {
    shapes[members[i]]->levels = all->levels;
    shapes[members[i]]->conditional = all->conditional;
  }
  return SHACL_OK;
}

static shacl_status finish_component(walk *walk, uint32_t root) {
  shacl_shapes *shapes = walk->compiler->out;
  size_t first = walk->unfinished.count - 1;
  while (walk->unfinished.items[first] != root) --first;
  TRY(share_within(walk, walk->unfinished.items + first, walk->unfinished.count - first));
  uint32_t height = 0;
  const nesting_kind kind =
      classify(walk, walk->unfinished.items + first, walk->unfinished.count - first, &height);
  for (size_t i = first; i < walk->unfinished.count; ++i) {
    const uint32_t number = walk->unfinished.items[i];
    walk->vertices[number].finished = true;
    walk->vertices[number].height = height;
    shapes->shapes.items[number]->nesting = kind;
    shapes->shapes.items[number]->cycle = walk->cycles;
  }
  shapes->has_negated_cycle |= kind == NESTING_NEGATED;
  walk->unfinished.count = first;
  ++walk->cycles;
  return SHACL_OK;
}

static shacl_status walk_from(walk *walk, uint32_t start) {
  TRY(enter(walk, start));
  while (walk->route.count > 0) {
    TRY(task_tick(walk->compiler->task));
    const uint32_t number = walk->route.items[walk->route.count - 1];
    vertex *at = &walk->vertices[number];
    if (at->next_edge == at->end_edge) {
      --walk->route.count;
      if (at->lowest == at->reached) TRY(finish_component(walk, number));
      continue;
    }
    /* An edge that leads somewhere new is looked at again on the way back. */
    const uint32_t next = walk->edges.items[at->next_edge].to;
    const vertex *inner = &walk->vertices[next];
    if (inner->reached == 0) {
      TRY(enter(walk, next));
      continue;
    }
    if (!inner->finished && inner->lowest < at->lowest) at->lowest = inner->lowest;
    ++at->next_edge;
  }
  return SHACL_OK;
}

shacl_status classify_nesting(compiler *compiler) {
  const size_t count = compiler->out->shapes.count;
  walk walk = {.compiler = compiler, .vertices = heap_zeroed(compiler->task->heap, count, sizeof(vertex))};
  shacl_status status = walk.vertices ? SHACL_OK : SHACL_NO_MEMORY;
  for (uint32_t i = 0; status == SHACL_OK && i < count; ++i) {
    if (walk.vertices[i].reached == 0) status = walk_from(&walk, i);
  }
  heap_free(walk.vertices);
  VEC_FREE(&walk.edges);
  VEC_FREE(&walk.route);
  VEC_FREE(&walk.unfinished);
  return status;
}
