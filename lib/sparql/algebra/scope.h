/* Which variables each part of a query binds and looks at. SPARQL defines its operators bottom-up; these sets
 * say where a plan may instead reorder parts and push bindings into them without changing the answer. */
#ifndef SPARQL_ALGEBRA_SCOPE_H
#define SPARQL_ALGEBRA_SCOPE_H

#include "sparql/algebra/conditions.h"

typedef struct scope {
  slot_set certain;   /* bound in every solution */
  slot_set possible;  /* bound in some */
  slot_set mentioned; /* anywhere inside, expressions included */
  slot_set observed;  /* mentioned other than as a bare column or GROUP BY key of a sub-query */
  slot_set nodes;     /* always bound to a subject or object of the active graph */
  /* A group, OPTIONAL, MINUS or BIND: looked at where they may be unbound, so binding one sooner would show.
   */
  slot_set open;
  /* OPTIONAL, MINUS or BIND: looked at, and certainly bound by what stands before it. */
  slot_set needs;
  /* Open here or at any depth: pre-binding one of these differs from joining with it afterwards. */
  slot_set contextual;
  bool pure;

  VEC(condition) conditions; /* a group's */

  /* Triples that are only joined and united on their way to the top are "linear": each new solution that they
   * cause uses a new triple in one of them. They are numbered from 1, and this part holds first < n <= last.
   */
  uint32_t linear_first, linear_last;
} scope;

/* Whether it acts on what stands before it in its group, instead of just being joined to it. */
static inline bool element_is_ordered(const element *element) {
  return element->kind == ELEMENT_OPTIONAL || element->kind == ELEMENT_MINUS ||
         element->kind == ELEMENT_BIND || element->kind == ELEMENT_LATERAL;
}

/* The sub-query that the element is, within any braces, or NULL. */
static inline const selection *element_sub_query(const element *element) {
  while (element->kind == ELEMENT_GROUP && element->groups.items[0]->elements.count == 1)
    element = element->groups.items[0]->elements.items[0];
  return element->kind == ELEMENT_SELECT ? element->selection : NULL;
}

static inline bool scope_holds_linear(const scope *scope, uint32_t number) {
  return scope->linear_first < number && number <= scope->linear_last;
}

/* Whether each solution of the pattern gives one of the selection, whatever the others are. */
static inline bool selection_is_per_solution(const selection *selection) {
  return !selection->grouped && selection->offset == 0 && selection->limit == NO_LIMIT;
}

static inline bool slot_is_variable(const query *query, slot position) {
  return position != NO_SLOT && query->slots.items[position].constant == NO_TERM;
}

/* Adds the variables of a finished expression to `uses`, and returns whether it is pure. */
bool expression_uses(const query *query, const expression *expression, slot_set uses);

#endif
