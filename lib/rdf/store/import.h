/* Triples on their way from one store to another. */
#ifndef RDF_STORE_IMPORT_H
#define RDF_STORE_IMPORT_H

#include "rdf/store/store.h"

/* Adds a triple whose terms are those of `from`, without a line. */
MUST_CHECK static inline shacl_status store_import_triple(store *store, const dictionary *from,
                                                          triple added) {
  TRY(dictionary_import(&store->terms, from, added.subject, &added.subject));
  TRY(dictionary_import(&store->terms, from, added.predicate, &added.predicate));
  TRY(dictionary_import(&store->terms, from, added.object, &added.object));
  return graph_add(&store->triples, added, 0);
}

#endif
