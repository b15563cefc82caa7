/* For a graph that is edited between queries: a rank for each node, which never falls along some links. No
 * path leads to a lower rank, and a search for one need only look between the ranks of its ends. So a few
 * questions about a long chain need not explore it, as those of reachability.h do.
 *
 * Invariant: in a ranking that is built, only the triples in its log may lead to a lower rank. A triple that
 * goes changes nothing. One that comes levels the nodes on whichever side of it has fewer in the way.
 *
 * A ranking is built only after a query has wanted it, and again if it has not been enough for one. */
#ifndef RDF_PATHS_RANKING_H
#define RDF_PATHS_RANKING_H

#include "rdf/paths/links.h"

/* After more new triples, it is dropped. */
enum { MOST_LOGGED = 512 };

typedef struct ranking {
  struct ranking *next;
  link_set links;
  id_map ranks; /* a node that it lacks has 0 */
  bool is_built;
  bool is_worn; /* its links have changed since */
  atomic_bool is_wanted;
  triple log[MOST_LOGGED];
  uint32_t logged;
} ranking;

/* For whoever edits the graph. */

/* Does nothing if the graph has one for these links, in either direction. */
MUST_CHECK shacl_status rankings_add(graph *graph, link_set links);
/* Must be told of each triple that comes or goes. It takes no memory. */
void rankings_note(ranking *first, triple changed, bool has_come);
MUST_CHECK shacl_status rankings_update(task *task, graph *graph);
void rankings_free(graph *graph);

/* For queries, on any thread. All zero is one that answers nothing. */

typedef struct {
  ranking *ranking;
  bool is_reversed;
  uint32_t bounds[2];
  link_search search;
} ranked_search;

/* `out` is zeroed, and may not move. */
void ranked_search_open(task *task, const graph *graph, const path *closure, term_map map,
                        ranked_search *out);
/* Whether one or more links lead from `start` to `end`. It stops setting `*is_known` once its searches have
 * taken as long as exploring all links would. */
MUST_CHECK shacl_status ranked_search_test(ranked_search *search, term start, term end, bool *is_known,
                                           bool *reaches);
void ranked_search_close(ranked_search *search);

#endif
