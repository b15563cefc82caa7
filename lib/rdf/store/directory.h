/* A graph's two directories say which tables have a node as a subject, and as an object. They are caches, for
 * patterns without a predicate. */
#ifndef RDF_STORE_DIRECTORY_H
#define RDF_STORE_DIRECTORY_H

#include "rdf/store/graph.h"

/* Builds it, or lists the rows that are new. Several threads may call this at once. */
MUST_CHECK shacl_status directory_update(const graph *graph, side key);
void directories_drop(graph *graph);

/* Before and after a row is removed. Without memory they drop the directories. */
void directories_prepare_removal(graph *graph);
void directories_note_removal(graph *graph, const table *rows, pair ends);

#endif
