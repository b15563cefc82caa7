/* The contexts of one document: finding their files, and applying them. */
#ifndef IO_JSONLD_CONTEXT_LOADER_H
#define IO_JSONLD_CONTEXT_LOADER_H

#include "base/stack.h"
#include "io/imports/catalog.h"
#include "io/json/lexer.h"
#include "io/jsonld/context/library.h"
#include "io/load/readers.h"

/* Set the first part, and the heap of the arena and the buffer. */
typedef struct {
  task *task;
  const char *name; /* of the document; may be NULL */
  span base;
  document_whereabouts whereabouts;
  context_cache *cache;
  arena arena;
  text buffer;

  catalog catalog;
  bool has_read_catalogs;
  stack_gauge stack;
} context_loader;

/* cache.c. These replace `*context` by the result, which lasts as long as the cache has it. */

/* The value of a "@context" entry in the document. */
MUST_CHECK shacl_status context_apply_embedded(context_loader *loader, active_context **context,
                                               const json_node *local);
/* The local context of a term, which is used at `use` as a property or else as a type. */
MUST_CHECK shacl_status context_apply_scoped(context_loader *loader, active_context **context,
                                             const term_definition *definition, bool is_type,
                                             json_position use);

/* A reference to a context, in a file or else in the document. */
typedef struct {
  span text;
  const context_file *from;
} context_reference;

/* locate.c */

typedef struct {
  span url;          /* absolute, as far as there is a base */
  span base;         /* for the references in the context */
  const char *path;  /* NULL where `content` has it, or nothing was found */
  const char *entry; /* of the zip archive at `path`, or NULL */
  span content;
  bool is_given; /* the user named it for this URL */
  bool is_by_name;
  const char *rival; /* why a file with a fitting name was not taken, or NULL */
} context_location;

/* Sets only the URL. What these two set lies in the loader's arena. */
MUST_CHECK shacl_status context_resolve(context_loader *loader, context_reference reference,
                                        context_location *out);
MUST_CHECK shacl_status context_locate(context_loader *loader, context_reference reference,
                                       context_location *out);

static inline bool context_is_located(const context_location *location) {
  return location->path || location->content.bytes;
}

/* by_name.c */

/* The name under which we advise saving a context. It needs no quoting. */
void context_add_file_name(text *out, span url);
/* Searches the library's paths for the file whose path ends most like the URL. */
MUST_CHECK shacl_status context_find_by_name(context_loader *loader, context_location *location);

/* fetch.c */

/* `*out` is NULL if there is no copy of it. */
MUST_CHECK shacl_status context_fetch(context_loader *loader, context_reference reference,
                                      const context_file **out);

/* missing.c */

/* Says how to get the context, and any that are missing among `later`, the items that follow it. */
MUST_CHECK shacl_status context_fail_missing(context_loader *loader, context_reference reference,
                                             const json_node *later, place where);

#endif
