/* Answers many questions of the form "which ends of this path, from this node, pass this test?" without
 * walking again what the walks have in common: a hub's members, or the rest of a chain. An answer does not
 * depend on what was asked before. For one thread, and one graph that does not change meanwhile. */
#ifndef RDF_PATHS_SELECTOR_H
#define RDF_PATHS_SELECTOR_H

#include "rdf/paths/path.h"

typedef struct path_selector path_selector;

typedef struct {
  /* Small. Questions with the same number must have the same test and the same `enough`. */
  uint32_t number;
  /* NULL passes every end. It may not use the selector. */
  shacl_status (*test)(void *context, term end, bool *passes);
  void *context;
  uint32_t enough; /* the count need not be exact from this one on */
} end_filter;

typedef struct {
  uint32_t count;
  /* Some of them in ascending order: the lowest, if `count` is exact. Valid until the next question. */
  const term *listed;
  uint32_t listed_count;
} selected_ends;

/* As path_walker_new. */
MUST_CHECK shacl_status path_selector_new(task *task, const graph *graph, const path *path, term_map map,
                                          side from, path_selector **out);
void path_selector_free(path_selector *selector);

/* After a failure, only path_selector_free may follow. */
MUST_CHECK shacl_status path_select(path_selector *selector, term start, const end_filter *filter,
                                    uint32_t most_listed, selected_ends *out);

#endif
