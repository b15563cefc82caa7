/* Recognises the rules that carry triples along links:
 *
 *   { ?kept p ?middle . ?middle q ?far . tests } => { ?kept p ?far }
 *
 * Either triple may point the other way, p may be a variable, and ?kept may be a constant. With p for q it is
 * transitivity. { ?x owl:sameAs ?y . ?x ?p ?o } => { ?y ?p ?o } keeps ?o, and has ?x in the middle.
 * It may also be one branch of a UNION. */
#ifndef INFER_CLOSURE_FORM_H
#define INFER_CLOSURE_FORM_H

#include "shapes/shapes.h"

/* A test belongs to the last of these that it looks at. */
typedef enum { ROLE_PREDICATE, ROLE_KEPT, ROLE_FAR, ROLE_MIDDLE, CLOSURE_ROLES } closure_role;

typedef struct {
  closure_role role;
  const expression *filter; /* or else a triple, in which any variable without a role stands alone */
  triple_pattern triple;
  bool is_costly; /* a filter that reads the graph or calls a function; it looks at no other role */
} closure_test;

typedef struct closure_form {
  slot slots[CLOSURE_ROLES];
  side kept_end;   /* of the carried triple */
  side middle_end; /* of the link */
  slot link_predicate;
  bool is_transitive;
  closure_role role_of_this; /* CLOSURE_ROLES if the query does not mention it */
  VEC(closure_test) tests;
  const group *branch; /* NULL unless there are other branches, which run as usual */
} closure_form;

/* `*out` is NULL for a rule of any other form. */
MUST_CHECK shacl_status closure_form_find(arena *arena, const rule *rule, const closure_form **out);

/* Whether the rule's own triples can only lead it to triples that it has made with them, as when it follows
 * a link by a repeated path: what is q+ away from a node that is q+ away was within reach before. */
bool rule_absorbs_own_triples(const rule *rule);

/* Whether its only triple is guarded by FILTER NOT EXISTS { that triple }, which changes nothing. */
bool query_has_own_guard(const query *query);

#endif
