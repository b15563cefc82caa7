#include "validate/doubted_values.h"

enum { FEW_VALUES = 8 };

/* Each of its results then names the value, and depends on nothing but that value's own footprint. */
static bool judges_each_value(const constraint *constraint) {
  const constraint_kind kind = constraint->kind;
  return constraint_tests_each_value(constraint) || kind == CONSTRAINT_NODE || kind == CONSTRAINT_NOT ||
         kind == CONSTRAINT_AND || kind == CONSTRAINT_OR || kind == CONSTRAINT_XONE;
}

static bool may_skip_values(const shape *shape) {
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    const constraint *each = &shape->constraints.items[i];
    if (!judges_each_value(each) && !constraint_only_counts(each)) return false;
  }
  return shape->nesting == NESTING_SHALLOW && !shape->values && !shape->default_value;
}

static shacl_status look_up_doubted(const table *links, side from, const id_set *doubted, visit *visit,
                                    term *values) {
  TRY(table_index(links, other_side(from)));
  for (size_t i = 0; i < doubted->count; ++i) {
    pair link;
    uint32_t row = 0;
    if (index_bucket(&links->by[other_side(from)], doubted->items[i])->count == 0) continue;
    link.end[from] = visit->focus;
    link.end[other_side(from)] = doubted->items[i];
    TRY(table_find(links, link, &row));
    if (row != 0) values[visit->value_count++] = doubted->items[i];
  }
  return SHACL_OK;
}

shacl_status find_doubted_values(checker *checker, const id_set *doubted, visit *visit, uint32_t *count) {
  side from = SUBJECT;
  const term predicate = visit->shape->path ? path_single_step(visit->shape->path, &from) : NO_TERM;
  const table *links = predicate ? graph_table(checker->graph, checker->map[predicate]) : NULL;
  *count = 0;
  if (!links || !may_skip_values(visit->shape)) return SHACL_OK;
  TRY(table_index(links, from));
  const key_bucket all = *index_bucket(&links->by[from], visit->focus);
  if (all.count <= FEW_VALUES) return SHACL_OK;
  term *values = checker_scratch(checker, all.count < doubted->count ? all.count : doubted->count + 1);
  if (!values) return SHACL_NO_MEMORY;
  *count = all.count;
  visit->values = values;
  visit->value_count = 0;
  if (doubted->count <= all.count) return look_up_doubted(links, from, doubted, visit, values);
  for (uint32_t row = all.newest; row != 0; row = index_older(&links->by[from], row)) {
    const term value = table_row(links, row).end[other_side(from)];
    if (id_set_has(doubted, value)) values[visit->value_count++] = value;
  }
  return SHACL_OK;
}

bool query_is_beyond_doubt(const checker *checker, const id_set *doubted, const shape *shape,
                           const constraint *constraint) {
  if (constraint->kind != CONSTRAINT_SPARQL || shape->path || shape->conditional) return false;
  const shape_query *query = constraint->validator->query;
  if (query->reads.any || query->calls.count > 0) return false;
  for (size_t i = 0; i < query->reads.predicates.count; ++i) {
    if (id_set_has(doubted, checker->map[query->reads.predicates.items[i]])) return false;
  }
  return !id_set_has(doubted, checker->map[shape->node]);
}
