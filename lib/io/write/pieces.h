/* A graph that is written without ever being whole. Its maker builds it as a series of small stores, again
 * for each of the writer's passes, and the document is the same as that of the whole graph.
 *
 * The graph is a tree of blank nodes. Each piece has the root as its first term, and some values of the
 * root's last predicate with all that is below them. The first piece has the root's other triples too, and
 * two of those values if there are two. All pieces list their predicates in one order.
 * A blank node that several pieces mention has all its triples in one of them, and keeps its label. */
#ifndef IO_WRITE_PIECES_H
#define IO_WRITE_PIECES_H

#include "rdf/store/store.h"

enum { PIECE_ROOT = VOCABULARY_END };

/* What a pass wants: one of these, or the triples of the predicate at that position. */
#define ALL_TRIPLES UINT32_MAX
#define ROOT_TRIPLES (UINT32_MAX - 1)

typedef shacl_status piece_visitor(void *user, const store *piece, bool is_last);

typedef struct {
  const store *frame;       /* has the prefixes */
  const dictionary *labels; /* has each blank node whose label a syntax may not allow */
  const id_set *predicates; /* complete after the first pass */
  const id_set *shared;     /* the blank nodes of the present piece that are outside the tree */
  shacl_status (*make)(void *maker, uint32_t wanted, piece_visitor *visit, void *user);
  void *maker;
} graph_pieces;

#endif
