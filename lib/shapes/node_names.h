/* Names for the nodes of the data that have none: blank nodes, and IRIs that rules made. The text holds no
 * control character. A lack of memory is left in it. */
#ifndef SHAPES_NODE_NAMES_H
#define SHAPES_NODE_NAMES_H

#include "shapes/shapes.h"

typedef struct {
  const store *store;
  const shacl_shapes *shapes; /* for libshacl:nodeName; may be NULL */
  const prefix_vec *prefixes;
  const store
      *whole; /* where `store` has only some triples of the user's graph: that graph; otherwise NULL */
  bool amid_literals; /* a label alone would pass for one */
} namer;

/* Such as "Design", the time:hasEnd of ex:design, or the ex:Person with ex:age 7. Takes any term. False if it
 * added just the term's own spelling, which is _:n4 only where there is nothing else to say. */
bool name_node(text *out, const namer *namer, term node);

/* Only the way from another node, such as "the ex:address of ex:ann". Adds nothing if there is none. */
bool name_way_to(text *out, const namer *namer, term node);

/* Whether it is a blank node with a label such as n4, b0 or genid12, which a program chose. */
bool has_generated_label(const dictionary *terms, term node);

/* The stamp before the first batch that a rule added. */
stamp asserted_horizon(const store *store);

#endif
