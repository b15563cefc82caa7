#include "sparql/algebra/dependencies.h"

#include "sparql/algebra/lateral.h"
#include "sparql/algebra/scope.h"
#include "sparql/algebra/triple_terms.h"
#include "sparql/functions/builtin.h"

/* What more matches of a part can do to the query's solutions. A part that can only take solutions away never
 * makes the query run again, because what a solution inferred stays inferred. */
typedef enum { ADDS, REMOVES, EITHER } effect;

typedef struct {
  arena *arena;
  const query *query;
  dependencies *found;
  slot_set unrepeatable, invented; /* variables whose values come from such expressions */
  slot_set uses;
  slot_set parameters; /* of lateral sub-queries */
} finder;

static effect opposite(effect one) {
  return one == EITHER ? EITHER : one == ADDS ? REMOVES : ADDS;
}

static topic topic_of(const query *query, triple_pattern pattern) {
  const term predicate = query->slots.items[pattern.predicate].constant;
  return (topic){predicate, predicate == RDF_TYPE ? query->slots.items[pattern.object].constant : NO_TERM};
}

static shacl_status note_read(finder *finder, topic read, effect effect) {
  finder->found->monotone &= effect == ADDS;
  if (effect != ADDS) TRY(ARENA_PUSH(finder->arena, &finder->found->non_monotone, read));
  return ARENA_PUSH(finder->arena, effect == REMOVES ? &finder->found->negated : &finder->found->enabling,
                    read);
}

static shacl_status read_path(finder *finder, const path *path, effect effect) {
  if (path->kind == PATH_NEGATED || path->kind == PATH_PREDICATE) {
    return note_read(finder, (topic){path->kind == PATH_PREDICATE ? path->predicate : NO_TERM, NO_TERM},
                     effect);
  }
  for (size_t i = 0; i < path->parts.count; ++i) TRY(read_path(finder, path->parts.items[i], effect));
  return SHACL_OK;
}

static bool is_in_template(const query *query, triple_pattern pattern) {
  for (size_t i = 0; i < query->template.count; ++i) {
    if (patterns_are_alike(query, query->template.items[i], pattern)) return true;
  }
  return false;
}

static shacl_status read_group(finder *finder, const group *group, effect effect, slot_set anchored);

static shacl_status read_expression(finder *finder, const expression *expression, effect effect,
                                    slot_set anchored) {
  if (!expression) return SHACL_OK;
  if (expression->kind == EXPRESSION_EXISTS) return read_group(finder, expression->pattern, effect, anchored);
  if (expression->kind == EXPRESSION_NOT) {
    effect = opposite(effect);
  } else if (expression->kind != EXPRESSION_AND && expression->kind != EXPRESSION_OR) {
    effect = EITHER;
  }
  for (size_t i = 0; i < expression->arguments.count; ++i) {
    TRY(read_expression(finder, expression->arguments.items[i], effect, anchored));
  }
  return SHACL_OK;
}

static bool expression_invents(const expression *expression) {
  bool invents = expression->kind == EXPRESSION_BUILTIN && expression->builtin->invents;
  invents |= expression->function && expression->function->impure;
  for (size_t i = 0; !invents && i < expression->arguments.count; ++i)
    invents = expression_invents(expression->arguments.items[i]);
  return invents;
}

static shacl_status read_assignment(finder *finder, const expression *expression, slot target,
                                    slot_set anchored) {
  if (!expression) return SHACL_OK;
  slot_set_clear(finder->uses);
  if (!expression_uses(finder->query, expression, finder->uses) ||
      slot_sets_meet(finder->uses, finder->unrepeatable)) {
    slot_set_add(finder->unrepeatable, target);
  }
  if (expression_invents(expression) || slot_sets_meet(finder->uses, finder->invented))
    slot_set_add(finder->invented, target);
  return read_expression(finder, expression, EITHER, anchored);
}

static shacl_status read_selection(finder *finder, const selection *selection, effect effect) {
  const query *query = finder->query;
  slot_set anchored;
  TRY(slot_set_new(finder->arena, query, &anchored));
  if (query->prebound.count > 0) slot_set_add(anchored, query->prebound.items[0]);
  finder->found->guarded |= selection->limit != NO_LIMIT || selection->having.count > 0;
  TRY(read_group(finder, selection->where, selection_is_per_solution(selection) ? effect : EITHER, anchored));
  for (size_t i = 0; i < selection->keys.count; ++i) {
    TRY(read_assignment(finder, selection->keys.items[i].expression, selection->keys.items[i].target,
                        anchored));
  }
  for (size_t i = 0; i < selection->aggregates.count; ++i) {
    TRY(read_assignment(finder, selection->aggregates.items[i].argument,
                        selection->aggregates.items[i].target, anchored));
  }
  for (size_t i = 0; i < selection->having.count; ++i)
    TRY(read_expression(finder, selection->having.items[i], EITHER, anchored));
  for (size_t i = 0; i < selection->assignments.count; ++i) {
    TRY(read_assignment(finder, selection->assignments.items[i].expression,
                        selection->assignments.items[i].target, anchored));
  }
  for (size_t i = 0; i < selection->order.count; ++i) {
    TRY(read_expression(finder, selection->order.items[i].expression, EITHER, anchored));
  }
  return SHACL_OK;
}

/* Between two free ends, a path of length zero matches every node, whichever triple brought it into the
 * graph. */
static bool matches_any_node(const query *query, const element *atom, slot_set anchored) {
  const triple_pattern ends = atom->triple;
  return path_is_nullable(atom->path) && slot_is_variable(query, ends.subject) &&
         slot_is_variable(query, ends.object) && !slot_set_has(anchored, ends.subject) &&
         !slot_set_has(anchored, ends.object);
}

static void copy_origin(finder *finder, slot from, slot to) {
  if (slot_set_has(finder->unrepeatable, from)) slot_set_add(finder->unrepeatable, to);
  if (slot_set_has(finder->invented, from)) slot_set_add(finder->invented, to);
}

static shacl_status read_lateral(finder *finder, const element *element, effect effect) {
  const lateral *lateral = element->lateral;
  if (lateral->dependence == LATERAL_REPEATED) return SHACL_OK;
  for (size_t i = 0; i < lateral->parameters.count; ++i) {
    slot_set_add(finder->parameters, lateral->parameters.items[i].inner);
    copy_origin(finder, lateral->parameters.items[i].outer, lateral->parameters.items[i].inner);
  }
  TRY(read_selection(finder, element->selection, lateral->dependence == LATERAL_MONOTONE ? effect : EITHER));
  copy_origin(finder, element->selection->projection.items[0], element->slot);
  if (!element->scope->pure) slot_set_add(finder->unrepeatable, element->slot);
  return SHACL_OK;
}

static shacl_status read_element(finder *finder, const element *element, effect effect, slot_set anchored) {
  const query *query = finder->query;
  switch (element->kind) {
  case ELEMENT_TRIPLE:
    if (element->scope->linear_first < element->scope->linear_last) {
      return ARENA_PUSH(finder->arena, &finder->found->linear, topic_of(query, element->triple));
    }
    if (effect == REMOVES && is_in_template(query, element->triple)) {
      finder->found->monotone = false;
      return ARENA_PUSH(finder->arena, &finder->found->guards, topic_of(query, element->triple));
    }
    return note_read(finder, topic_of(query, element->triple), effect);
  case ELEMENT_PATH:
    if (matches_any_node(query, element, anchored)) TRY(note_read(finder, (topic){0}, effect));
    return read_path(finder, element->path, effect);
  case ELEMENT_SELECT: return read_selection(finder, element->selection, effect);
  case ELEMENT_LATERAL: return read_lateral(finder, element, effect);
  case ELEMENT_BIND: return read_assignment(finder, element->expression, element->slot, anchored);
  case ELEMENT_GRAPH: return SHACL_OK; /* rules do not add to named graphs */
  case ELEMENT_OPTIONAL: effect = EITHER; break;
  case ELEMENT_MINUS:
    finder->found->guarded = true;
    effect = opposite(effect);
    break;
  default: break;
  }
  for (size_t i = 0; i < element->groups.count; ++i)
    TRY(read_group(finder, element->groups.items[i], effect, anchored));
  return SHACL_OK;
}

/* A variable is anchored where every solution has it bound to a node that a triple of the pattern matched. */
static shacl_status read_group(finder *finder, const group *group, effect effect, slot_set anchored) {
  slot_set before, throughout;
  TRY(slot_set_copy(finder->arena, anchored, &before));
  /* A part that looks at a variable before it is bound must not count on it. $this is always bound. */
  slot_set_subtract(before, group->scope->open);
  if (finder->query->prebound.count > 0) slot_set_add(before, finder->query->prebound.items[0]);
  slot_set_unite(before, finder->parameters);
  TRY(slot_set_copy(finder->arena, group->scope->nodes, &throughout));
  slot_set_subtract(throughout, group->scope->open);
  slot_set_unite(throughout, before);
  for (size_t i = 0; i < group->elements.count; ++i) {
    const element *element = group->elements.items[i];
    TRY(read_element(finder, element, effect, element_is_ordered(element) ? before : throughout));
    slot_set_unite(before, element->scope->nodes);
  }
  finder->found->guarded |= group->filters.count > 0;
  for (size_t i = 0; i < group->filters.count; ++i)
    TRY(read_expression(finder, group->filters.items[i], effect, before));
  return SHACL_OK;
}

static shacl_status find_required(finder *finder, const group *group, bool leading) {
  for (size_t i = 0; i < group->elements.count; ++i) {
    const element *element = group->elements.items[i];
    leading &= !element_is_ordered(element);
    if (element->kind == ELEMENT_GROUP) TRY(find_required(finder, element->groups.items[0], false));
    if (element->kind != ELEMENT_TRIPLE) continue;
    TRY(ARENA_PUSH(finder->arena, &finder->found->required, topic_of(finder->query, element->triple)));
    if (leading) TRY(ARENA_PUSH(finder->arena, &finder->found->leading, element->triple));
  }
  return SHACL_OK;
}

static shacl_status find_written(finder *finder) {
  const query *query = finder->query;
  dependencies *found = finder->found;
  slot_set_clear(finder->uses);
  template_uses(query, finder->uses);
  found->invents = query->template_blanks.count > 0 || slot_sets_meet(finder->invented, finder->uses);
  for (size_t i = 0; i < query->template.count; ++i)
    TRY(ARENA_PUSH(finder->arena, &found->written, topic_of(query, query->template.items[i])));
  return SHACL_OK;
}

static bool is_needless_guard(const query *query, const expression *test) {
  if (test->kind != EXPRESSION_NOT || test->arguments.items[0]->kind != EXPRESSION_EXISTS) return false;
  const group *absent = test->arguments.items[0]->pattern;
  return absent->elements.count == 1 && absent->filters.count == 0 &&
         absent->elements.items[0]->kind == ELEMENT_TRIPLE &&
         is_in_template(query, absent->elements.items[0]->triple);
}

static const expression *find_needless_guard(const query *query) {
  const scope *whole = query->selection->where->scope;
  if (query->template.count != 1 || !selection_is_per_solution(query->selection)) return NULL;
  for (size_t i = 0; i < whole->conditions.count; ++i) {
    if (is_needless_guard(query, whole->conditions.items[i].expression))
      return whole->conditions.items[i].expression;
  }
  return NULL;
}

static shacl_status find_identity(finder *finder) {
  const query *query = finder->query;
  slot_set_clear(finder->uses);
  for (size_t i = 0; i < query->selection->projection.count; ++i)
    slot_set_add(finder->uses, query->selection->projection.items[i]);
  slot_set_subtract(finder->uses, finder->unrepeatable);
  if (query->prebound.count > 0) slot_set_add(finder->uses, query->prebound.items[0]);
  return slot_set_list(finder->arena, finder->uses, &finder->found->identity);
}

shacl_status dependencies_find(arena *arena, query *query, bool pure) {
  finder finder = {.arena = arena, .query = query, .found = ARENA_NEW(arena, dependencies)};
  if (!finder.found) return SHACL_NO_MEMORY;
  query->dependencies = finder.found;
  finder.found->monotone = pure;
  TRY(slot_set_new(arena, query, &finder.unrepeatable));
  TRY(slot_set_new(arena, query, &finder.invented));
  TRY(slot_set_new(arena, query, &finder.uses));
  TRY(slot_set_new(arena, query, &finder.parameters));
  TRY(read_selection(&finder, query->selection, ADDS));
  if (!query->selection->grouped) TRY(find_required(&finder, query->selection->where, !query->may_fail));
  TRY(find_written(&finder));
  finder.found->needless_guard = find_needless_guard(query);
  finder.found->fires_once = !pure || query->template_blanks.count > 0;
  return finder.found->fires_once ? find_identity(&finder) : SHACL_OK;
}
