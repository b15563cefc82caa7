#include "sparql/algebra/scope.h"

#include "sparql/algebra/dependencies.h"
#include "sparql/algebra/lateral.h"
#include "sparql/algebra/triple_terms.h"
#include "sparql/exec/in_list.h"
#include "sparql/functions/builtin.h"

typedef struct {
  arena *arena;
  query *query;
  uint32_t linear_count;
} analysis;

typedef enum { GROUP_LINEAR, GROUP_PLAIN, GROUP_OF_OPTIONAL } group_role;

static shacl_status finish_group(analysis *analysis, group *group, group_role role);

static shacl_status scope_new(analysis *analysis, scope **out) {
  scope *made = *out = ARENA_NEW(analysis->arena, scope);
  if (!made) return SHACL_NO_MEMORY;
  slot_set *const sets[] = {&made->certain, &made->possible, &made->mentioned,  &made->nodes,
                            &made->open,    &made->needs,    &made->contextual, &made->observed};
  for (size_t i = 0; i < COUNT_OF(sets); ++i) TRY(slot_set_new(analysis->arena, analysis->query, sets[i]));
  made->pure = true;
  made->linear_first = made->linear_last = analysis->linear_count;
  return SHACL_OK;
}

static void add_variable(const analysis *analysis, slot_set set, slot position) {
  if (slot_is_variable(analysis->query, position)) slot_set_add(set, position);
}

bool expression_uses(const query *query, const expression *expression, slot_set uses) {
  if (expression->kind == EXPRESSION_EXISTS) {
    slot_set_unite(uses, expression->pattern->scope->mentioned);
    return expression->pattern->scope->pure;
  }
  const bool names_slot = expression->kind == EXPRESSION_SLOT || expression->kind == EXPRESSION_BOUND;
  if (names_slot && slot_is_variable(query, expression->slot)) slot_set_add(uses, expression->slot);
  bool pure = expression->kind != EXPRESSION_BUILTIN || expression->builtin->pure;
  pure &= !expression->function || !expression->function->impure;
  for (size_t i = 0; i < expression->arguments.count; ++i) {
    pure &= expression_uses(query, expression->arguments.items[i], uses);
  }
  return pure;
}

static shacl_status finish_patterns_in(analysis *analysis, expression *expression, bool *costly) {
  *costly |= expression->kind == EXPRESSION_EXISTS || expression->kind == EXPRESSION_FUNCTION;
  expression->has_long_list =
      expression->kind == EXPRESSION_IN && in_list_is_long(analysis->query, expression);
  if (expression->kind == EXPRESSION_EXISTS) return finish_group(analysis, expression->pattern, GROUP_PLAIN);
  for (size_t i = 0; i < expression->arguments.count; ++i) {
    TRY(finish_patterns_in(analysis, expression->arguments.items[i], costly));
  }
  return SHACL_OK;
}

static shacl_status mention_expression(analysis *analysis, scope *scope, expression *expression) {
  bool costly = false;
  if (!expression) return SHACL_OK;
  TRY(finish_patterns_in(analysis, expression, &costly));
  scope->pure &= expression_uses(analysis->query, expression, scope->observed);
  slot_set_unite(scope->mentioned, scope->observed);
  return SHACL_OK;
}

static void include(scope *outer, const scope *inner) {
  slot_set_unite(outer->mentioned, inner->mentioned);
  slot_set_unite(outer->observed, inner->observed);
  slot_set_unite(outer->contextual, inner->contextual);
  outer->pure &= inner->pure;
}

static shacl_status finish_modifiers(analysis *analysis, selection *selection, scope *scope) {
  for (size_t i = 0; i < selection->keys.count; ++i) {
    const assignment *key = &selection->keys.items[i];
    if (key->expression->kind == EXPRESSION_SLOT && key->expression->slot == key->target) {
      add_variable(analysis, scope->mentioned, key->target);
      continue;
    }
    add_variable(analysis, scope->observed, key->target);
    TRY(mention_expression(analysis, scope, key->expression));
  }
  for (size_t i = 0; i < selection->aggregates.count; ++i) {
    TRY(mention_expression(analysis, scope, selection->aggregates.items[i].argument));
  }
  for (size_t i = 0; i < selection->having.count; ++i) {
    TRY(mention_expression(analysis, scope, selection->having.items[i]));
  }
  for (size_t i = 0; i < selection->assignments.count; ++i) {
    add_variable(analysis, scope->observed, selection->assignments.items[i].target);
    TRY(mention_expression(analysis, scope, selection->assignments.items[i].expression));
  }
  for (size_t i = 0; i < selection->order.count; ++i) {
    TRY(mention_expression(analysis, scope, selection->order.items[i].expression));
  }
  return SHACL_OK;
}

static void finish_values(const analysis *analysis, const element *values) {
  const slot_vec *columns = &values->values.columns;
  for (size_t column = 0; column < columns->count; ++column) {
    bool certain = true;
    for (size_t row = 0; row < values->values.row_count; ++row) {
      certain &= values->values.cells.items[row * columns->count + column] != NO_SLOT;
    }
    add_variable(analysis, values->scope->possible, columns->items[column]);
    if (certain) add_variable(analysis, values->scope->certain, columns->items[column]);
  }
}

static bool keeps_binding(const selection *selection, slot variable) {
  for (size_t i = 0; i < selection->keys.count; ++i) {
    const assignment *key = &selection->keys.items[i];
    if (key->target == variable)
      return key->expression->kind == EXPRESSION_SLOT && key->expression->slot == variable;
  }
  return !selection->grouped;
}

static shacl_status finish_selection(analysis *analysis, selection *selection, scope *scope,
                                     group_role role) {
  TRY(finish_group(analysis, selection->where, role));
  include(scope, selection->where->scope);
  TRY(finish_modifiers(analysis, selection, scope));
  if (selection->values) {
    TRY(scope_new(analysis, &selection->values->scope));
    finish_values(analysis, selection->values);
    slot_set_unite(scope->observed, selection->values->scope->possible);
  }
  for (size_t i = 0; i < selection->projection.count; ++i) {
    const slot column = selection->projection.items[i];
    slot_set_add(scope->possible, column);
    if (slot_set_has(selection->where->scope->certain, column) && keeps_binding(selection, column)) {
      slot_set_add(scope->certain, column);
    }
  }
  slot_set_unite(scope->contextual, scope->mentioned);
  slot_set_unite(scope->contextual, scope->possible);
  return SHACL_OK;
}

static void finish_atom(const analysis *analysis, const element *atom) {
  scope *scope = atom->scope;
  add_variable(analysis, scope->certain, atom->triple.subject);
  add_variable(analysis, scope->certain, atom->triple.object);
  /* A path of length zero matches a pre-bound term that is not in the graph, but not a joined one. */
  const bool nullable = atom->kind == ELEMENT_PATH && path_is_nullable(atom->path);
  slot_set_unite(nullable ? scope->contextual : scope->nodes, scope->certain);
  pattern_uses(analysis->query, atom->triple, scope->certain);
}

static shacl_status finish_branches(analysis *analysis, const element *element, group_role role) {
  scope *scope = element->scope;
  for (size_t i = 0; i < element->groups.count; ++i) {
    TRY(finish_group(analysis, element->groups.items[i], role));
    const struct scope *branch = element->groups.items[i]->scope;
    include(scope, branch);
    if (element->kind != ELEMENT_MINUS) slot_set_unite(scope->possible, branch->possible);
    if (element_is_ordered(element)) continue;
    (i == 0 ? slot_set_unite : slot_set_intersect)(scope->certain, branch->certain);
    analysis->query->reads_named_graphs |= element->kind == ELEMENT_GRAPH;
    if (element->kind != ELEMENT_GRAPH)
      (i == 0 ? slot_set_unite : slot_set_intersect)(scope->nodes, branch->nodes);
  }
  return SHACL_OK;
}

/* A solution that leaves a variable unbound does not share it, unless it is pre-bound. */
static shacl_status finish_minus(analysis *analysis, const element *minus) {
  TRY(finish_branches(analysis, minus, GROUP_PLAIN));
  const scope *inner = minus->groups.items[0]->scope;
  slot_set unsure;
  TRY(slot_set_copy(analysis->arena, inner->possible, &unsure));
  slot_set_subtract(unsure, inner->certain);
  slot_set_unite(minus->scope->contextual, unsure);
  return SHACL_OK;
}

static shacl_status finish_lateral(analysis *analysis, const element *element) {
  const lateral *lateral = element->lateral;
  scope *scope = element->scope;
  TRY(finish_selection(analysis, element->selection, scope, GROUP_PLAIN));
  slot_set_unite(scope->observed, scope->mentioned);
  slot_set_unite(scope->observed, scope->possible);
  slot_set_clear(scope->possible);
  slot_set_clear(scope->certain);
  for (size_t i = 0; i < lateral->parameters.count; ++i)
    add_variable(analysis, scope->observed, lateral->parameters.items[i].outer);
  TRY(mention_expression(analysis, scope, element->expression));
  TRY(mention_expression(analysis, scope, lateral->if_several));
  slot_set_unite(scope->mentioned, scope->observed);
  add_variable(analysis, lateral->optional ? scope->possible : scope->certain, element->slot);
  add_variable(analysis, lateral->optional ? scope->possible : scope->certain, lateral->position);
  return SHACL_OK;
}

static shacl_status finish_element(analysis *analysis, element *element, bool linear) {
  TRY(scope_new(analysis, &element->scope));
  scope *scope = element->scope;
  switch (element->kind) {
  case ELEMENT_TRIPLE:
  case ELEMENT_PATH:
    analysis->linear_count += linear && element->kind == ELEMENT_TRIPLE;
    finish_atom(analysis, element);
    break;
  case ELEMENT_GROUP:
  case ELEMENT_UNION: TRY(finish_branches(analysis, element, linear ? GROUP_LINEAR : GROUP_PLAIN)); break;
  case ELEMENT_GRAPH:
    TRY(finish_branches(analysis, element, GROUP_PLAIN));
    add_variable(analysis, scope->certain, element->slot);
    break;
  case ELEMENT_OPTIONAL: TRY(finish_branches(analysis, element, GROUP_OF_OPTIONAL)); break;
  case ELEMENT_MINUS: TRY(finish_minus(analysis, element)); break;
  case ELEMENT_VALUES: finish_values(analysis, element); break;
  case ELEMENT_SELECT:
    TRY(finish_selection(analysis, element->selection, scope, linear ? GROUP_LINEAR : GROUP_PLAIN));
    break;
  case ELEMENT_LATERAL: TRY(finish_lateral(analysis, element)); break;
  case ELEMENT_BIND:
    TRY(mention_expression(analysis, scope, element->expression));
    add_variable(analysis, scope->possible, element->slot);
    break;
  }
  scope->linear_last = analysis->linear_count;
  slot_set_unite(scope->possible, scope->certain);
  /* What BIND assigns is not open: if it is bound already, the assignment acts as a join. */
  if (element_is_ordered(element)) slot_set_unite(scope->open, scope->mentioned);
  slot_set_unite(scope->mentioned, scope->possible);
  if (element->kind != ELEMENT_SELECT && element->kind != ELEMENT_GROUP)
    slot_set_unite(scope->observed, scope->mentioned);
  return SHACL_OK;
}

static shacl_status add_conditions(analysis *analysis, scope *scope, expression *filter) {
  if (filter->kind == EXPRESSION_AND) {
    for (size_t i = 0; i < filter->arguments.count; ++i)
      TRY(add_conditions(analysis, scope, filter->arguments.items[i]));
    return SHACL_OK;
  }
  condition added = {.expression = filter};
  TRY(finish_patterns_in(analysis, filter, &added.costly));
  TRY(condition_analyse(analysis->arena, analysis->query, &added));
  return ARENA_PUSH(analysis->arena, &scope->conditions, added);
}

static shacl_status finish_filters(analysis *analysis, const group *group, group_role role) {
  scope *scope = group->scope;
  slot_set unsure;
  TRY(slot_set_new(analysis->arena, analysis->query, &unsure));
  for (size_t i = 0; i < group->filters.count; ++i)
    TRY(add_conditions(analysis, scope, group->filters.items[i]));
  for (size_t i = 0; i < scope->conditions.count; ++i) {
    slot_set_unite(unsure, scope->conditions.items[i].uses);
    scope->pure &= scope->conditions.items[i].pure;
  }
  slot_set_unite(scope->mentioned, unsure);
  slot_set_unite(scope->observed, unsure);
  slot_set_subtract(unsure, scope->certain);
  if (role != GROUP_OF_OPTIONAL) slot_set_unite(scope->open, unsure);
  return SHACL_OK;
}

/* A sub-query that is joined to something would be computed anew for each of the other part's versions. */
static bool may_be_linear(const group *group, size_t index) {
  const selection *sub_query = element_sub_query(group->elements.items[index]);
  return !sub_query || (group->elements.count == 1 && selection_is_per_solution(sub_query));
}

/* Where a triple of the group holds one end of a path, a match of length zero is at a node of the graph in
 * any case. */
static void find_contextual(const group *group) {
  scope *scope = group->scope;
  slot_set_clear(scope->contextual);
  for (size_t i = 0; i < group->elements.count; ++i) {
    const element *part = group->elements.items[i];
    if (part->kind == ELEMENT_PATH &&
        (slot_set_has(scope->nodes, part->triple.subject) || slot_set_has(scope->nodes, part->triple.object)))
      slot_set_clear(part->scope->contextual);
    slot_set_unite(scope->contextual, part->scope->contextual);
  }
  slot_set_unite(scope->contextual, scope->open);
}

static shacl_status finish_group(analysis *analysis, group *group, group_role role) {
  TRY(scope_new(analysis, &group->scope));
  scope *scope = group->scope;
  for (size_t i = 0; i < group->elements.count; ++i) {
    TRY(finish_element(analysis, group->elements.items[i], role == GROUP_LINEAR && may_be_linear(group, i)));
    selection *sub_query = (selection *)element_sub_query(group->elements.items[i]);
    if (sub_query && group->filters.count > 0) sub_query->filters_around = &group->filters;
    const struct scope *part = group->elements.items[i]->scope;
    slot_set_unite(part->needs, part->open);
    slot_set_intersect(part->needs, scope->certain);
    slot_set_subtract(part->open, scope->certain);
    include(scope, part);
    slot_set_unite(scope->open, part->open);
    slot_set_unite(scope->certain, part->certain);
    slot_set_unite(scope->possible, part->possible);
    slot_set_unite(scope->nodes, part->nodes);
  }
  TRY(finish_filters(analysis, group, role));
  find_contextual(group);
  scope->linear_last = analysis->linear_count;
  return SHACL_OK;
}

shacl_status query_finish(arena *arena, query *query) {
  analysis analysis = {arena, query, 0};
  scope *whole = NULL;
  TRY(scope_new(&analysis, &whole));
  const bool linear = selection_is_per_solution(query->selection);
  TRY(finish_selection(&analysis, query->selection, whole, linear ? GROUP_LINEAR : GROUP_PLAIN));
  return query->form == QUERY_CONSTRUCT ? dependencies_find(arena, query, whole->pure) : SHACL_OK;
}
