/* FILTER(?a = ?b) as a way to bind one side from the other. The filter still runs. */
#include "sparql/functions/builtin.h"
#include "sparql/plan/ordering.h"

static const path *first_step(const path *path) {
  while (path->kind == PATH_ONE_OR_MORE || path->kind == PATH_SEQUENCE) path = path->parts.items[0];
  return path;
}

void ordering_list_resources(ordering *ordering) {
  for (size_t i = 0; i < ordering->parts.count; ++i) {
    const element *part = ordering->parts.items[i].element;
    if (part->kind == ELEMENT_TRIPLE) slot_set_add(ordering->resources, part->triple.predicate);
    if (part->kind == ELEMENT_TRIPLE ||
        (part->kind == ELEMENT_PATH && first_step(part->path)->kind == PATH_PREDICATE)) {
      slot_set_add(ordering->resources, part->triple.subject);
    }
  }
  slot_set_intersect(ordering->resources, ordering->certain);
}

static bool is_resource(const ordering *ordering, slot side) {
  const execution *execution = ordering->chain->execution;
  if (slot_is_variable(execution->query, side)) return slot_set_has(ordering->resources, side);
  return term_kind_of(execution->session->terms, execution->row[side]) == TERM_IRI;
}

static bool may_copy(const ordering *ordering, const expression *test, slot source, slot target) {
  const known_bindings *known = &ordering->chain->known;
  const bool may_bind_sooner = target == ordering->this || (slot_set_has(ordering->certain, target) &&
                                                            !slot_set_has(ordering->open, target));
  const bool has_source =
      slot_set_has(known->bound, source) || !slot_is_variable(ordering->chain->execution->query, source);
  if (!may_bind_sooner || !has_source || slot_set_has(known->maybe, target)) return false;
  return strcmp(test->builtin->name, "SAMETERM") == 0 || is_resource(ordering, target) ||
         is_resource(ordering, source);
}

const expression *ordering_find_copy(const ordering *ordering, slot *target) {
  for (size_t i = 0; ordering->pure && i < ordering->checks.count; ++i) {
    const condition *equality = ordering->checks.items[i].condition;
    for (size_t own = 0; equality->is_equality && own < 2; ++own) {
      const expression *mine = equality->expression->arguments.items[own];
      const expression *theirs = equality->expression->arguments.items[1 - own];
      if (mine->kind != EXPRESSION_SLOT || theirs->kind != EXPRESSION_SLOT) break;
      *target = mine->slot;
      if (may_copy(ordering, equality->expression, theirs->slot, mine->slot)) return theirs;
    }
  }
  return NULL;
}
