#include "sparql/algebra/builder.h"

#include "sparql/functions/builtin.h"

shacl_status builder_start(builder *builder, task *task, arena *arena, query_form form) {
  *builder = (struct builder){.task = task, .arena = arena, .query = ARENA_NEW(arena, query)};
  if (!builder->query) return SHACL_NO_MEMORY;
  builder->query->form = form;
  return builder_selection(builder, &builder->query->selection);
}

void builder_free(builder *builder) {
  id_map_free(&builder->constants);
}

shacl_status builder_count_part(builder *builder) {
  if (++builder->parts <= MAX_QUERY_PARTS) return task_tick(builder->task);
  return task_fail(builder->task, SHACL_LIMIT,
                   "the query size limit was reached (%u patterns, assignments and operators in a row)",
                   MAX_QUERY_PARTS);
}

static shacl_status add_slot(builder *builder, slot_info info, slot *out) {
  *out = (slot)builder->query->slots.count;
  return *out == NO_SLOT ? SHACL_NO_MEMORY : ARENA_PUSH(builder->arena, &builder->query->slots, info);
}

shacl_status builder_variable(builder *builder, const char *name, slot *out) {
  return add_slot(builder, (slot_info){NO_TERM, name}, out);
}

shacl_status builder_prebound(builder *builder, const char *name, slot *out) {
  TRY(builder_variable(builder, name, out));
  return ARENA_PUSH(builder->arena, &builder->query->prebound, *out);
}

shacl_status builder_constant(builder *builder, term constant, slot *out) {
  *out = id_map_get(&builder->constants, constant);
  if (*out != NOT_FOUND) return SHACL_OK;
  TRY(add_slot(builder, (slot_info){constant, NULL}, out));
  return id_map_put(builder->task->heap, &builder->constants, constant, *out);
}

shacl_status builder_group(builder *builder, group **out) {
  *out = ARENA_NEW(builder->arena, group);
  return *out ? SHACL_OK : SHACL_NO_MEMORY;
}

shacl_status builder_selection(builder *builder, selection **out) {
  *out = ARENA_NEW(builder->arena, selection);
  if (!*out) return SHACL_NO_MEMORY;
  (*out)->limit = NO_LIMIT;
  return builder_group(builder, &(*out)->where);
}

shacl_status builder_add_element(builder *builder, group *parent, element_kind kind, element **out) {
  *out = ARENA_NEW(builder->arena, element);
  if (!*out) return SHACL_NO_MEMORY;
  **out = (element){.kind = kind, .triple = {NO_SLOT, NO_SLOT, NO_SLOT}, .slot = NO_SLOT};
  TRY(builder_count_part(builder));
  return parent ? ARENA_PUSH(builder->arena, &parent->elements, *out) : SHACL_OK;
}

shacl_status builder_add_branch(builder *builder, element *parent, group **out) {
  TRY(builder_group(builder, out));
  return ARENA_PUSH(builder->arena, &parent->groups, *out);
}

shacl_status builder_add_triple(builder *builder, group *parent, slot subject, slot predicate, slot object) {
  element *added = NULL;
  TRY(builder_add_element(builder, parent, ELEMENT_TRIPLE, &added));
  added->triple = (triple_pattern){subject, predicate, object};
  return SHACL_OK;
}

/* Where a path is going, and how it is read there. */
typedef struct {
  group *parent;
  slot subject, object;
  bool in_shape_path;
  zero_length_rule zero_length;
} path_site;

static shacl_status add_path(builder *builder, path_site at, const path *path);

static shacl_status add_path_element(builder *builder, path_site at, const path *path) {
  element *added = NULL;
  TRY(builder_add_element(builder, at.parent, ELEMENT_PATH, &added));
  added->triple = (triple_pattern){at.subject, NO_SLOT, at.object};
  added->path = path;
  if (at.zero_length == AT_ANY_NODE) return SHACL_OK;
  struct path *restricted = arena_copy(builder->arena, path, 1, sizeof *path);
  if (!restricted) return SHACL_NO_MEMORY;
  restricted->zero_length = at.zero_length;
  added->path = restricted;
  return SHACL_OK;
}

static shacl_status add_steps(builder *builder, path_site at, const path *sequence) {
  const slot end = at.object;
  for (size_t i = 0; i < sequence->parts.count; ++i) {
    at.object = end;
    if (i + 1 < sequence->parts.count) TRY(builder_variable(builder, NULL, &at.object));
    TRY(add_path(builder, at, sequence->parts.items[i]));
    at.subject = at.object;
  }
  return SHACL_OK;
}

/* The variables between steps match only nodes of the graph, whereas in SHACL optional steps lead from any
 * node to itself. A second branch takes the nodes that the graph lacks, so the others match as often as in
 * SPARQL. */
static shacl_status add_sequence(builder *builder, path_site at, const path *sequence) {
  if (!at.in_shape_path) return add_steps(builder, at, sequence);
  at.in_shape_path = false;
  if (!path_is_nullable(sequence)) return add_steps(builder, at, sequence);
  element *either = NULL;
  TRY(builder_add_element(builder, at.parent, ELEMENT_UNION, &either));
  TRY(builder_add_branch(builder, either, &at.parent));
  at.zero_length = AT_PRESENT_NODES;
  TRY(add_steps(builder, at, sequence));
  TRY(builder_add_branch(builder, either, &at.parent));
  at.zero_length = AT_ABSENT_NODES;
  return add_path_element(builder, at, sequence);
}

static shacl_status add_alternative(builder *builder, path_site at, const path *alternative) {
  element *choice = NULL;
  TRY(builder_add_element(builder, at.parent, ELEMENT_UNION, &choice));
  builder_fork fork = builder_start_fork(builder);
  for (size_t i = 0; i < alternative->parts.count; ++i) {
    TRY(builder_add_branch(builder, choice, &at.parent));
    TRY(add_path(builder, at, alternative->parts.items[i]));
    builder_end_branch(builder, &fork);
  }
  builder_join(builder, &fork);
  return SHACL_OK;
}

static shacl_status add_path(builder *builder, path_site at, const path *path) {
  const slot subject = at.subject;
  slot predicate = NO_SLOT;
  at.in_shape_path |= path == builder->shape_path;
  switch (path->kind) {
  case PATH_PREDICATE:
    TRY(builder_constant(builder, path->predicate, &predicate));
    return builder_add_triple(builder, at.parent, subject, predicate, at.object);
  case PATH_INVERSE:
    at.subject = at.object;
    at.object = subject;
    return add_path(builder, at, path->parts.items[0]);
  case PATH_SEQUENCE: return add_sequence(builder, at, path);
  case PATH_ALTERNATIVE: return add_alternative(builder, at, path);
  default: return add_path_element(builder, at, path);
  }
}

shacl_status builder_add_path(builder *builder, group *parent, slot subject, const path *path, slot object) {
  return add_path(builder, (path_site){parent, subject, object}, path);
}

shacl_status builder_add_bind(builder *builder, group *parent, expression *value, slot target) {
  element *added = NULL;
  TRY(builder_add_element(builder, parent, ELEMENT_BIND, &added));
  added->expression = value;
  added->slot = target;
  return SHACL_OK;
}

shacl_status builder_add_filter(builder *builder, group *parent, expression *condition) {
  return ARENA_PUSH(builder->arena, &parent->filters, condition);
}

shacl_status builder_expression(builder *builder, expression_kind kind, expression *const *arguments,
                                size_t count, expression **out) {
  expression *made = ARENA_NEW(builder->arena, expression);
  if (!made) return SHACL_NO_MEMORY;
  *made = (expression){.kind = kind, .slot = NO_SLOT, .query = builder->query};
  for (size_t i = 0; i < count; ++i) TRY(ARENA_PUSH(builder->arena, &made->arguments, arguments[i]));
  *out = made; /* last, as `out` may be among the arguments */
  return SHACL_OK;
}

shacl_status builder_slot_expression(builder *builder, slot value, expression **out) {
  TRY(builder_expression(builder, EXPRESSION_SLOT, NULL, 0, out));
  (*out)->slot = value;
  return SHACL_OK;
}

shacl_status builder_builtin(builder *builder, const char *name, expression *const *arguments, size_t count,
                             expression **out) {
  TRY(builder_expression(builder, EXPRESSION_BUILTIN, arguments, count, out));
  (*out)->builtin = builtin_find(span_of(name));
  return SHACL_OK;
}

shacl_status builder_exists(builder *builder, expression **out) {
  TRY(builder_expression(builder, EXPRESSION_EXISTS, NULL, 0, out));
  return builder_group(builder, &(*out)->pattern);
}
