#include "sparql/algebra/triple_terms.h"

#include "rdf/triple_term.h"
#include "sparql/algebra/scope.h"
#include "sparql/functions/builtin.h"

static size_t depth_of(const query *query, const triple_pattern *parts) {
  size_t depth = 0;
  for (; parts; parts = slot_parts(query, parts->object)) ++depth;
  return depth;
}

shacl_status builder_triple_term(builder *builder, dictionary *terms, triple_pattern parts, slot *out) {
  query *query = builder->query;
  const slot_info *slots = query->slots.items;
  const triple constants = {slots[parts.subject].constant, slots[parts.predicate].constant,
                            slots[parts.object].constant};
  if (triple_is_allowed(terms, constants)) {
    term made = NO_TERM;
    TRY(explain_nesting_limit(builder->task, dictionary_triple_term(terms, constants, &made)));
    return builder_constant(builder, made, out);
  }
  if (depth_of(query, &parts) > MAX_TRIPLE_TERM_DEPTH)
    return explain_nesting_limit(builder->task, SHACL_LIMIT);
  TRY(builder_variable(builder, NULL, out));
  query->slots.items[*out].parts = arena_copy(builder->arena, &parts, 1, sizeof parts);
  return query->slots.items[*out].parts ? SHACL_OK : SHACL_NO_MEMORY;
}

void pattern_uses(const query *query, triple_pattern pattern, slot_set uses) {
  const slot slots[] = {pattern.subject, pattern.predicate, pattern.object};
  for (size_t i = 0; i < TRIPLE_PARTS; ++i) {
    if (slot_is_variable(query, slots[i])) slot_set_add(uses, slots[i]);
    if (slot_parts(query, slots[i])) pattern_uses(query, *slot_parts(query, slots[i]), uses);
  }
}

void template_uses(const query *query, slot_set uses) {
  for (size_t i = 0; i < query->template.count; ++i) pattern_uses(query, query->template.items[i], uses);
}

bool pattern_has_variable(const query *query, triple_pattern pattern, slot variable) {
  const slot slots[] = {pattern.subject, pattern.predicate, pattern.object};
  for (size_t i = 0; i < TRIPLE_PARTS; ++i) {
    const triple_pattern *parts = slot_parts(query, slots[i]);
    if (slots[i] == variable || (parts && pattern_has_variable(query, *parts, variable))) return true;
  }
  return false;
}

static bool slots_are_alike(const query *query, slot left, slot right) {
  const triple_pattern *one = slot_parts(query, left), *other = slot_parts(query, right);
  return left == right || (one && other && patterns_are_alike(query, *one, *other));
}

bool patterns_are_alike(const query *query, triple_pattern left, triple_pattern right) {
  return slots_are_alike(query, left.subject, right.subject) && left.predicate == right.predicate &&
         slots_are_alike(query, left.object, right.object);
}
