/* Takes triples out of a store. */
#ifndef RDF_STORE_REMOVAL_H
#define RDF_STORE_REMOVAL_H

#include "rdf/store/store.h"

/* Removes the triples that match from the store's own, and from each of the graphs whose union those are. It
 * removes all or none. The store must be flat, and nobody else's (store_make_flat). */
MUST_CHECK shacl_status store_remove(store *store, triple pattern);

#endif
