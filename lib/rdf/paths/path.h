/* Property paths, of SHACL and of SPARQL alike, and the set of nodes that one leads to. */
#ifndef RDF_PATHS_PATH_H
#define RDF_PATHS_PATH_H

#include "rdf/store/store.h"

typedef enum {
  PATH_PREDICATE,
  PATH_INVERSE,
  PATH_SEQUENCE,
  PATH_ALTERNATIVE,
  PATH_ZERO_OR_MORE,
  PATH_ONE_OR_MORE,
  PATH_ZERO_OR_ONE,
  PATH_NEGATED /* one step forward by any predicate but those of its parts, of which there may be none */
} path_kind;

/* The nodes at which a query's pattern may have a match of length zero. Walks take no notice of it. */
typedef enum {
  AT_ANY_NODE, /* those of the graph, and an end that is a constant or pre-bound */
  AT_PRESENT_NODES,
  AT_ABSENT_NODES /* only such an end, if the graph lacks it */
} zero_length_rule;

/* Whoever builds one keeps it within SHACL_MAX_NESTING and, unfolded, within MAX_PATH_PARTS. */
typedef struct path {
  path_kind kind;
  term predicate;
  VEC(const struct path *) parts;
  zero_length_rule zero_length;
} path;

/* In SPARQL's syntax. `prefixes` is as for spell_term. */
void path_spell(text *out, const dictionary *terms, const prefix_vec *prefixes, const path *path);

/* Whether it leads from every node to that node itself. */
bool path_is_nullable(const path *path);

/* A path made ready for one graph, which must not change while the walker lives. For one thread. */
typedef struct path_walker path_walker;

/* With `from` OBJECT it walks the path backwards. */
MUST_CHECK shacl_status path_walker_new(task *task, const graph *graph, const path *path, term_map map,
                                        side from, path_walker **out);
void path_walker_free(path_walker *walker);
/* Hides the batches after `horizon`. */
void path_walker_set_horizon(path_walker *walker, stamp horizon);
/* Whether its walks so far have followed twice as many triples as the path has. */
bool path_walker_repeats_itself(const path_walker *walker);

/* Adds the nodes that the path leads to from `start`, nearest first. Never recurses on the data. */
MUST_CHECK shacl_status path_walk(path_walker *walker, term start, id_set *out);
/* The same, but it gives up before following more than `most_steps` triples, having added only some. */
MUST_CHECK shacl_status path_walk_if_short(path_walker *walker, term start, uint32_t most_steps, id_set *out,
                                           bool *is_short);
/* The same, but it may stop once `out` has enough. Of a large hub's neighbours it takes the newest. */
MUST_CHECK shacl_status path_walk_some(path_walker *walker, term start, uint32_t enough, id_set *out);

/* The same a step at a time, for a caller that may not need them all. A step may add nothing. */
MUST_CHECK shacl_status path_walk_begin(path_walker *walker, term start, id_set *out);
bool path_walk_is_over(const path_walker *walker);
MUST_CHECK shacl_status path_walk_step(path_walker *walker, id_set *out);

#endif
