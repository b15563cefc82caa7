/* Searches along a path that repeats single links, such as (ex:a|^ex:b)*. */
#ifndef RDF_PATHS_LINKS_H
#define RDF_PATHS_LINKS_H

#include "rdf/paths/path.h"

typedef struct {
  term predicate;
  side from;
} path_link;

enum { MOST_LINKS = 8 };

typedef struct {
  path_link items[MOST_LINKS];
  uint32_t count;
} link_set;

/* Adds those that lead away from the end `from`. False unless the path repeats a choice of a few links. */
bool path_list_links(const path *closure, side from, link_set *out);
link_set links_mapped(term_map map, link_set links);

/* The ends of a triple, in the order in which the link leads through them. */
static inline pair link_ends(path_link link, triple followed) {
  const pair ends = triple_ends(followed);
  return (pair){{ends.end[link.from], ends.end[other_side(link.from)]}};
}

/* Whether a search may follow a triple to the node. From OBJECT it goes against the links. */
typedef bool link_test_fn(const void *context, side from, triple followed, term reached);

/* Two breadth-first searches, with the links and against them. They take one triple at a time, so a hub holds
 * up neither. Fill in the first part of a zeroed one. Its functions return STATUS_STOP once `steps_left` is
 * 0.
 */
typedef struct {
  task *task;
  const graph *graph;
  link_set links;
  link_test_fn *admits; /* may be NULL */
  const void *context;
  uint64_t steps_left;

  struct link_front {
    id_set seen;
    size_t opened; /* cursors so far: one for each node and link */
    triple_cursor cursor;
    side far;
  } fronts[2];
} link_search;

MUST_CHECK shacl_status link_search_begin(link_search *search, side from, term start);
/* Sets `*reached` to NO_TERM if no triple is left to follow. */
MUST_CHECK shacl_status link_search_next(link_search *search, side from, term *reached);
/* Whether one or more links lead from one node to the other. */
MUST_CHECK shacl_status link_search_join(link_search *search, term start, term end, bool *joins);
/* Searches from `start` with the links and from `end` against them, until one has seen all that it can. */
MUST_CHECK shacl_status link_search_race(link_search *search, term start, term end, side *finished);
void link_search_free(link_search *search);

#endif
