/* What must be left out because something that it depends on was.
 * Invariant: a shape with a fault accepts every node that its author meant it to, and perhaps more.
 * So sh:node, sh:property, sh:and, sh:or and a qualified minimum may still use it: they only miss results.
 * Wherever conforming can cause a result or an inference, the user is left out, as is each caller of a faulty
 * function. Either way the user's shape now accepts more, so a fault spreads to all that leads to it. */
#include "shapes/compiler.h"

/* Vertices are the shapes by number, and then the functions in the order of compiler->called. */
typedef struct {
  uint32_t user;
  uint32_t earlier; /* the previous use of the same vertex, from 1 */
} use;

typedef struct {
  compiler *compiler;
  uint32_t *last_use; /* by vertex, from 1 */
  VEC(use) uses;
  id_vec faulty;
} use_graph;

static function *function_at(const compiler *compiler, size_t position) {
  return (function *)find_function(compiler, compiler->called.items[position]);
}

static const shape_fault **fault_of(const compiler *compiler, uint32_t vertex) {
  const size_t shapes = compiler->out->shapes.count;
  return vertex < shapes ? &compiler->out->shapes.items[vertex]->fault
                         : &function_at(compiler, vertex - shapes)->fault;
}

static shacl_status add_use(use_graph *graph, uint32_t user, size_t used) {
  TRY(VEC_PUSH(graph->compiler->task->heap, &graph->uses, (use){user, graph->last_use[used]}));
  graph->last_use[used] = (uint32_t)graph->uses.count;
  return task_tick(graph->compiler->task);
}

static shacl_status add_calls(use_graph *graph, uint32_t user, const shape_query *query) {
  const compiler *compiler = graph->compiler;
  for (size_t i = 0; query && i < query->calls.count; ++i) {
    const function *called = query->calls.items[i];
    if (called->kind == FUNCTION_CONFORMS) TRY(add_use(graph, user, called->shape->number));
    if (called->kind != FUNCTION_SPARQL) continue;
    TRY(add_use(graph, user, compiler->out->shapes.count + id_set_position(&compiler->called, called->iri)));
  }
  return SHACL_OK;
}

static const shape_query *query_of(const constraint *constraint) {
  return constraint_has_validator(constraint) ? constraint->validator->query : NULL;
}

static shacl_status add_uses(use_graph *graph, uint32_t vertex) {
  const shacl_shapes *out = graph->compiler->out;
  if (vertex >= out->shapes.count)
    return add_calls(graph, vertex, function_at(graph->compiler, vertex - out->shapes.count)->body);
  const shape *shape = out->shapes.items[vertex];
  for (size_t i = 0; i < shape->expressions.count; ++i)
    TRY(add_calls(graph, vertex, shape->expressions.items[i]));
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    const constraint *constraint = &shape->constraints.items[i];
    TRY(add_calls(graph, vertex, query_of(constraint)));
    for (size_t k = 0; k < constraint->shapes.count; ++k)
      TRY(add_use(graph, vertex, constraint->shapes.items[k]->number));
  }
  return SHACL_OK;
}

static shacl_status spread_over(use_graph *graph, size_t vertices) {
  const compiler *compiler = graph->compiler;
  heap *heap = compiler->task->heap;
  for (uint32_t vertex = 0; vertex < vertices; ++vertex) {
    TRY(add_uses(graph, vertex));
    if (*fault_of(compiler, vertex)) TRY(VEC_PUSH(heap, &graph->faulty, vertex));
  }
  for (size_t next = 0; graph->uses.count > 0 && next < graph->faulty.count; ++next) {
    const uint32_t used = graph->faulty.items[next];
    for (uint32_t at = graph->last_use[used]; at != 0; at = graph->uses.items[at - 1].earlier) {
      const uint32_t user = graph->uses.items[at - 1].user;
      if (*fault_of(compiler, user)) continue;
      *fault_of(compiler, user) = *fault_of(compiler, used);
      TRY(VEC_PUSH(heap, &graph->faulty, user));
    }
  }
  return SHACL_OK;
}

static shacl_status spread_faults(compiler *compiler) {
  const size_t vertices = compiler->out->shapes.count + compiler->called.count;
  use_graph graph = {compiler, heap_zeroed(compiler->task->heap, vertices, sizeof(uint32_t))};
  const shacl_status status = graph.last_use ? spread_over(&graph, vertices) : SHACL_NO_MEMORY;
  heap_free(graph.last_use);
  VEC_FREE(&graph.uses);
  VEC_FREE(&graph.faulty);
  return status;
}

/* The functions that follow fail as compiling a part would, so that `recover` names it. */

static shacl_status require_whole(compiler *compiler, triple where, const shape *used) {
  if (!used->fault) return SHACL_OK;
  text name = {.heap = compiler->task->heap};
  shapes_spell_node(&name, compiler->out, used->node);
  const shacl_status status =
      name.failed ? SHACL_NO_MEMORY
                  : diagnose(compiler, ILL_FORMED, where, "%s depends on %s, which is not checked in full",
                             spelled(compiler, where.predicate), text_string(&name));
  text_free(&name);
  return status;
}

static shacl_status check_calls(compiler *compiler, triple where, const shape_query *query) {
  for (size_t i = 0; query && i < query->calls.count; ++i) {
    const function *called = query->calls.items[i];
    if (called->kind == FUNCTION_CONFORMS)
      TRY(require_whole(compiler, (triple){NO_TERM, SH_FILTER_SHAPE, called->shape->node}, called->shape));
    if (called->fault)
      return diagnose(compiler, ILL_FORMED, where, "it calls %s, which cannot run",
                      spelled(compiler, called->iri));
  }
  return SHACL_OK;
}

/* Whether this value of sh:property may have been meant to name a predicate. */
static bool has_doubtful_path(const compiler *compiler, term node) {
  const term_list paths = values_of(compiler, node, SH_PATH);
  if (paths.count == 1 && kind_of(compiler, paths.items[0]) == TERM_IRI) return false;
  const uint32_t number = id_set_position(&compiler->out->numbers, node);
  if (number == NOT_FOUND) return true;
  const shape *property = compiler->out->shapes.items[number];
  return property->left_out ||
         (paths.count == 0 && !property->deactivated && !is_instance(compiler, node, CLASS_NODE_SHAPE));
}

static shacl_status check_constraint(compiler *compiler, const shape *shape, const constraint *constraint) {
  const triple stated = stated_by(shape, constraint);
  for (size_t i = 0; i < constraint->shapes.count; ++i) {
    if (is_negated(constraint, i)) TRY(require_whole(compiler, stated, constraint->shapes.items[i]));
  }
  const term_list properties = values_of(compiler, shape->node, SH_PROPERTY);
  for (size_t i = 0; constraint->kind == CONSTRAINT_CLOSED && i < properties.count; ++i) {
    if (!has_doubtful_path(compiler, properties.items[i])) continue;
    return diagnose(compiler, ILL_FORMED, stated,
                    "sh:closed depends on a sh:property whose path is not known");
  }
  return check_calls(compiler, stated, query_of(constraint));
}

static shacl_status check_rule(compiler *compiler, const rule *rule) {
  for (size_t i = 0; i < rule->conditions.count; ++i)
    TRY(require_whole(compiler, (triple){rule->node, SH_CONDITION, NO_TERM}, rule->conditions.items[i]));
  return check_calls(compiler, rule_stated_by(rule), rule->query);
}

static shacl_status check_target(compiler *compiler, const shape *shape, const target *target) {
  if (target->where)
    return require_whole(compiler, (triple){shape->node, SH_TARGET_WHERE, target->value}, target->where);
  return check_calls(compiler, (triple){shape->node, SH_TARGET, target->value}, target->query);
}

/* What decides whether the shape applies, or what its values are, bears on all its constraints. */
static shacl_status check_whole_shape(compiler *compiler, const shape *shape) {
  for (size_t i = 0; i < shape->expressions.count; ++i)
    TRY(check_calls(compiler, (triple){shape->node, NO_TERM, NO_TERM}, shape->expressions.items[i]));
  const constraint *first = shape->constraints.count > 0 ? &shape->constraints.items[0] : NULL;
  return first && first->kind == CONSTRAINT_CONDITION ? check_constraint(compiler, shape, first) : SHACL_OK;
}

static shacl_status prune_shape(compiler *compiler, shape *shape) {
  compiler->shape = shape;
  compiler->current = shape->node;
  compiler->unused = shape->unused;
  size_t kept = 0;
  for (size_t i = 0; i < shape->targets.count; ++i) {
    const target target = shape->targets.items[i];
    const shacl_status status = check_target(compiler, shape, &target);
    TRY(recover(compiler, PART_TARGET, status));
    if (status == SHACL_OK) shape->targets.items[kept++] = target;
  }
  shape->targets.count = kept;
  if (!shape->fault) return task_tick(compiler->task);
  const shacl_status whole = shape->left_out ? SHACL_OK : check_whole_shape(compiler, shape);
  TRY(recover(compiler, PART_SHAPE, whole));
  if (whole != SHACL_OK) empty_shape(shape);
  kept = 0;
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    const shacl_status status = check_constraint(compiler, shape, &shape->constraints.items[i]);
    TRY(recover(compiler, PART_CONSTRAINT, status));
    if (status == SHACL_OK) shape->constraints.items[kept++] = shape->constraints.items[i];
  }
  shape->constraints.count = kept;
  return task_tick(compiler->task);
}

static shacl_status prune_rules(compiler *compiler) {
  shacl_shapes *out = compiler->out;
  size_t kept = 0;
  for (size_t i = 0; i < out->rules.count; ++i) {
    const rule *rule = compiler->current_rule = &out->rules.items[i];
    const shacl_status status = check_rule(compiler, rule);
    TRY(recover(compiler, PART_RULE, status));
    if (status == SHACL_OK && rule->shape->targets.count > 0) out->rules.items[kept++] = *rule;
  }
  compiler->current_rule = NULL;
  out->rules.count = kept;
  return SHACL_OK;
}

shacl_status leave_out_dependents(compiler *compiler) {
  shacl_shapes *out = compiler->out;
  if (!compiler->has_faults) return SHACL_OK;
  TRY(spread_faults(compiler));
  /* Without skipping only unused shapes have faults, and shapes_admit_unused refuses those. */
  if (!compiler->skipping) return SHACL_OK;
  for (size_t i = 0; i < out->shapes.count; ++i) TRY(prune_shape(compiler, out->shapes.items[i]));
  compiler->unused = false;
  return prune_rules(compiler);
}
