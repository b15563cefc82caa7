/* Copies between stores and librdf's models. A model is copied in once and never queried in place, since most
 * storages find a pattern by scanning. */
#ifndef IO_REDLAND_LIBRDF_BRIDGE_H
#define IO_REDLAND_LIBRDF_BRIDGE_H

#include "rdf/store/store.h"

#include <redland.h>
#include <shacl/graph.h>

/* Adds one source or nothing. Fails if the stream has fewer than `expected` statements. */
MUST_CHECK shacl_status load_librdf_stream(task *task, store *store, librdf_stream *stream, uint64_t expected,
                                           const shacl_load_options *options);
MUST_CHECK shacl_status load_librdf_model(task *task, store *store, librdf_model *model,
                                          const shacl_load_options *options);

/* Appends the identifier that a blank node has in librdf. */
typedef void blank_namer(const void *user, const store *store, term node, text *out);

/* The plain blank_namer, which needs no `user`. */
void add_librdf_label(const void *user, const store *store, term node, text *out);

typedef struct {
  librdf_world *world;
  librdf_model *model;
  blank_namer *name_blank;
  const void *user;
} model_target;

/* `flags` are SHACL_WRITE_ flags. */
MUST_CHECK shacl_status write_librdf_model(task *task, const store *store, uint64_t flags,
                                           model_target target);

#endif
