/* Which variables are in scope where, and the rules of SPARQL and SHACL that rest on it. */
#include "sparql/algebra/triple_terms.h"
#include "sparql/parse/grammar.h"

static shacl_status add_named(parser *parser, slot variable) {
  if (variable == NO_SLOT || !variable_name(parser, variable)) return SHACL_OK;
  return id_set_add(parser->builder.task->heap, &parser->in_scope, variable);
}

static shacl_status add_all_named(parser *parser, const slot_vec *variables) {
  for (size_t i = 0; i < variables->count; ++i) TRY(add_named(parser, variables->items[i]));
  return SHACL_OK;
}

static shacl_status add_named_in(parser *parser, triple_pattern pattern) {
  const slot slots[] = {pattern.subject, pattern.predicate, pattern.object};
  for (size_t i = 0; i < COUNT_OF(slots); ++i) {
    const triple_pattern *parts = slot_parts(parser->builder.query, slots[i]);
    TRY(parts ? add_named_in(parser, *parts) : add_named(parser, slots[i]));
  }
  return SHACL_OK;
}

static shacl_status add_in_scope(parser *parser, const group *group) {
  for (size_t i = 0; i < group->elements.count; ++i) {
    const element *element = group->elements.items[i];
    if (element->kind == ELEMENT_MINUS) continue;
    TRY(task_tick(parser->builder.task));
    TRY(add_named(parser, element->slot));
    TRY(add_named_in(parser, element->triple));
    TRY(add_all_named(parser,
                      element->selection ? &element->selection->projection : &element->values.columns));
    for (size_t k = 0; k < element->groups.count; ++k) TRY(add_in_scope(parser, element->groups.items[k]));
  }
  return SHACL_OK;
}

shacl_status find_in_scope(parser *parser, const group *group) {
  id_set_clear(&parser->in_scope);
  return add_in_scope(parser, group);
}

shacl_status note_mention(parser *parser, select_state *state, mention mention) {
  if (!state || !variable_name(parser, mention.variable)) return SHACL_OK;
  return ARENA_PUSH(parser->builder.arena, &state->mentions, mention);
}

/* Leaves parser->in_scope at what the SELECT clause starts from. */
static shacl_status find_available(parser *parser, const selection *selection) {
  if (!selection->grouped) return find_in_scope(parser, selection->where);
  id_set_clear(&parser->in_scope);
  for (size_t i = 0; i < selection->keys.count; ++i) TRY(add_named(parser, selection->keys.items[i].target));
  return selection->values ? add_all_named(parser, &selection->values->values.columns) : SHACL_OK;
}

static shacl_status check_mention(parser *parser, const selection *selection, mention mention) {
  const char *name = variable_name(parser, mention.variable);
  const bool available = id_set_has(&parser->in_scope, mention.variable);
  if (mention.role == MENTION_ASSIGNS) {
    if (available)
      return LEXER_FAIL(&parser->lexer, mention.at, "?%s is already in use, so AS cannot assign to it", name);
    return add_named(parser, mention.variable);
  }
  if (!selection->grouped)
    return mention.role == MENTION_PROJECTS ? add_named(parser, mention.variable) : SHACL_OK;
  /* A pre-bound variable is the same in every solution, so grouping by it goes without saying. */
  if (available || (is_prebound(parser, mention.variable) && !parser->request->strict)) return SHACL_OK;
  return LEXER_FAIL(&parser->lexer, mention.at, "?%s must be in GROUP BY or inside an aggregate", name);
}

static shacl_status project_in_scope(parser *parser, selection *selection) {
  for (size_t i = 0; i < parser->in_scope.count; ++i) {
    TRY(ARENA_PUSH(parser->builder.arena, &selection->projection, parser->in_scope.items[i]));
  }
  return SHACL_OK;
}

static shacl_status project_listed(parser *parser, const select_state *state) {
  id_set_clear(&parser->in_scope);
  for (size_t i = 0; i < state->select_end; ++i) {
    if (state->mentions.items[i].role != MENTION_USES)
      TRY(add_named(parser, state->mentions.items[i].variable));
  }
  return project_in_scope(parser, state->selection);
}

/* In HAVING and ORDER BY, a variable that is not grouped stands for a sample (SPARQL 1.1, 18.2.4.1). */
static shacl_status sample_ungrouped(parser *parser, const select_state *state) {
  for (size_t i = state->select_end; i < state->mentions.count; ++i) {
    aggregate sample = {.kind = AGGREGATE_SAMPLE, .target = state->mentions.items[i].variable};
    if (id_set_has(&parser->in_scope, sample.target) || is_prebound(parser, sample.target)) continue;
    TRY(add_named(parser, sample.target));
    TRY(builder_slot_expression(&parser->builder, sample.target, &sample.argument));
    TRY(ARENA_PUSH(parser->builder.arena, &state->selection->aggregates, sample));
  }
  return SHACL_OK;
}

static const mention *assigned_in_having(const select_state *state) {
  const selection *selection = state->selection;
  for (size_t i = state->select_end; i < state->having_end; ++i) {
    const mention *used = &state->mentions.items[i];
    for (size_t k = 0; k < selection->assignments.count; ++k) {
      if (selection->assignments.items[k].target == used->variable) return used;
    }
  }
  return NULL;
}

/* The standard runs HAVING first, so that a name from the SELECT clause is unbound there and no row passes.
 * Nobody means that, and Jena runs it last. */
static shacl_status order_having(parser *parser, const select_state *state) {
  const mention *used = assigned_in_having(state);
  if (!used) return SHACL_OK;
  state->selection->having_last = !parser->request->strict;
  if (!parser->request->strict) return SHACL_OK;
  return parser_warn(parser, UNCHECKED_NEVER_RUNS, variable_name(parser, used->variable), used->at,
                     "in standard SPARQL ?%s is still unbound in HAVING; repeat its expression there",
                     variable_name(parser, used->variable));
}

shacl_status settle_projection(parser *parser, select_state *state) {
  selection *selection = state->selection;
  if (state->projects_all && selection->grouped) {
    return LEXER_FAIL(&parser->lexer, state->start, "SELECT * cannot be used with GROUP BY or an aggregate");
  }
  const bool listed = state->has_select_clause && !state->projects_all;
  if (!parser->request->strict) TRY(resolve_alias_keys(parser, state));
  TRY(find_available(parser, selection));
  if (!listed) TRY(project_in_scope(parser, selection));
  for (size_t i = 0; i < state->select_end; ++i)
    TRY(check_mention(parser, selection, state->mentions.items[i]));
  if (selection->grouped) TRY(sample_ungrouped(parser, state));
  TRY(order_having(parser, state));
  return listed ? project_listed(parser, state) : SHACL_OK;
}

static shacl_status check_prebound_are_projected(parser *parser, const select_state *state) {
  id_set_clear(&parser->in_scope);
  TRY(add_all_named(parser, &state->selection->projection));
  for (slot variable = parser->first_prebound; is_prebound(parser, variable); ++variable) {
    const char *name = variable_name(parser, variable);
    if (strcmp(name, "shapesGraph") == 0 || strcmp(name, "currentShape") == 0) continue;
    if (id_set_has(&parser->in_scope, variable)) continue;
    return LEXER_FAIL(&parser->lexer, state->start, "SHACL requires a sub-query to return the pre-bound $%s",
                      name);
  }
  return SHACL_OK;
}

shacl_status share_projection(parser *parser, const select_state *state) {
  if (restricts_prebinding(parser) && parser->request->prebinding == PREBINDING_OF_1_0)
    TRY(check_prebound_are_projected(parser, state));
  const slot_vec *projection = &state->selection->projection;
  id_map_clear(&parser->renamed);
  for (size_t i = 0; i < projection->count; ++i) {
    const slot inner = projection->items[i];
    if (is_prebound(parser, inner)) continue;
    name_entry *outer = NULL;
    TRY(names_enter(&parser->names, parser->builder.arena, parser->variable_space,
                    span_of(variable_name(parser, inner)), &outer));
    if (outer->slot == NO_SLOT) {
      outer->slot = inner;
    } else {
      TRY(id_map_put(parser->builder.task->heap, &parser->renamed, inner, outer->slot));
      parser->builder.query->slots.items[inner].name = NULL;
    }
  }
  if (parser->renamed.keys.count > 0)
    rename_in_sub_query(&parser->renamed, parser->builder.query, state->first_slot, state->selection);
  return SHACL_OK;
}
