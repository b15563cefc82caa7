/* What a CONSTRUCT query reads and writes, and how new triples can change its solutions. */
#ifndef SPARQL_ALGEBRA_DEPENDENCIES_H
#define SPARQL_ALGEBRA_DEPENDENCIES_H

#include "sparql/algebra/algebra.h"

/* A kind of triple: those of a predicate or, for rdf:type, of one class. NO_TERM is any. */
typedef struct {
  term predicate, class;
} topic;

typedef VEC(topic) topic_vec;

typedef struct dependencies {
  topic_vec linear; /* by the number of the linear triple (sparql/algebra/scope.h), less one */
  topic_vec
      enabling;      /* read elsewhere, where a new triple can add solutions: the query must then run whole */
  topic_vec negated; /* read under NOT EXISTS or MINUS, less guards that only repeat the template */
  /* Read where a new triple can take a solution away: under a negation, OPTIONAL, an aggregate or LIMIT. The
   * guards that only repeat the template are listed apart. */
  topic_vec non_monotone, guards;
  /* A filter that only says that the template's one triple is not there yet, or NULL. It has no effect on
   * what the graph gains. */
  const expression *needless_guard;
  topic_vec required; /* without a triple of each, there is no solution */
  topic_vec written;
  /* Triples at the top of the pattern that any plan is free to begin with. */
  VEC(triple_pattern) leading;

  /* Running it again on the same solution would make different triples. */
  bool fires_once;
  slot_vec
      identity;  /* what tells one solution from another: not what comes from BNODE(), RAND() and the like */
  bool invents;  /* the template can hold nodes or values that are in neither the graph nor the query */
  bool monotone; /* no new triple can take a solution away */
  bool guarded;  /* it has a filter, MINUS or LIMIT, which may be what ends it */
} dependencies;

/* Sets query->dependencies, once the scopes are known. */
MUST_CHECK shacl_status dependencies_find(arena *arena, query *query, bool pure);

static inline bool topics_overlap(topic left, topic right) {
  return !left.predicate || !right.predicate ||
         (left.predicate == right.predicate && (!left.class || !right.class || left.class == right.class));
}

#endif
