/* Replaces slots throughout a sub-query. It is read with variables of its own, because which of them it
 * shares with its surroundings is known only at its end. */
#include "sparql/parse/grammar.h"

static void rename_in_group(const id_map *renamed, group *group);
static void rename_in_selection(const id_map *renamed, selection *selection);

static void rename_slot(const id_map *renamed, slot *position) {
  const slot replacement = *position == NO_SLOT ? NOT_FOUND : id_map_get(renamed, *position);
  if (replacement != NOT_FOUND) *position = replacement;
}

static void rename_slots(const id_map *renamed, slot_vec *slots) {
  for (size_t i = 0; i < slots->count; ++i) rename_slot(renamed, &slots->items[i]);
}

static void rename_in_expression(const id_map *renamed, expression *expression) {
  if (!expression) return;
  rename_slot(renamed, &expression->slot);
  if (expression->pattern) rename_in_group(renamed, expression->pattern);
  for (size_t i = 0; i < expression->arguments.count; ++i) {
    rename_in_expression(renamed, expression->arguments.items[i]);
  }
}

static void rename_in_triple(const id_map *renamed, triple_pattern *triple) {
  rename_slot(renamed, &triple->subject);
  rename_slot(renamed, &triple->predicate);
  rename_slot(renamed, &triple->object);
}

static void rename_in_element(const id_map *renamed, element *element) {
  rename_in_triple(renamed, &element->triple);
  rename_slot(renamed, &element->slot);
  rename_slots(renamed, &element->values.columns);
  rename_in_expression(renamed, element->expression);
  if (element->selection) rename_in_selection(renamed, element->selection);
  for (size_t i = 0; i < element->groups.count; ++i) rename_in_group(renamed, element->groups.items[i]);
}

static void rename_in_group(const id_map *renamed, group *group) {
  for (size_t i = 0; i < group->elements.count; ++i) rename_in_element(renamed, group->elements.items[i]);
  for (size_t i = 0; i < group->filters.count; ++i) rename_in_expression(renamed, group->filters.items[i]);
}

static void rename_in_assignments(const id_map *renamed, assignment *assignments, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    rename_in_expression(renamed, assignments[i].expression);
    rename_slot(renamed, &assignments[i].target);
  }
}

static void rename_in_selection(const id_map *renamed, selection *selection) {
  rename_in_group(renamed, selection->where);
  rename_in_assignments(renamed, selection->keys.items, selection->keys.count);
  for (size_t i = 0; i < selection->aggregates.count; ++i) {
    rename_in_expression(renamed, selection->aggregates.items[i].argument);
    rename_slot(renamed, &selection->aggregates.items[i].target);
  }
  for (size_t i = 0; i < selection->having.count; ++i)
    rename_in_expression(renamed, selection->having.items[i]);
  if (selection->values) rename_in_element(renamed, selection->values);
  rename_in_assignments(renamed, selection->assignments.items, selection->assignments.count);
  for (size_t i = 0; i < selection->order.count; ++i) {
    rename_in_expression(renamed, selection->order.items[i].expression);
  }
  rename_slots(renamed, &selection->projection);
}

void rename_in_sub_query(const id_map *renamed, query *query, slot first, selection *selection) {
  rename_in_selection(renamed, selection);
  for (slot i = first; i < query->slots.count; ++i) {
    if (query->slots.items[i].parts) rename_in_triple(renamed, query->slots.items[i].parts);
  }
}
