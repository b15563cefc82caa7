/* One document from its bytes into a store. */
#ifndef IO_LOAD_READ_DOCUMENT_H
#define IO_LOAD_READ_DOCUMENT_H

#include "io/input/byte_source.h"
#include "io/load/document.h"
#include "io/syntax.h"

typedef struct {
  const char *path; /* "" for an input that is no file: relative IRIs then start from the working directory */
  file_identity file;
  member_kind kind; /* by its name, for a member of a folder or an archive */
  bool has_path;    /* it, or the archive that it is in, was opened by a path */
} document_origin;

/* `source` is open, and names the document. Sets `*kind` to what it is, by its content where its name leaves
 * a doubt. For MEMBER_RDF, unless `store` is NULL, it then adds one source, or on failure nothing. */
MUST_CHECK shacl_status read_document(store *store, byte_source *source, document_origin origin,
                                      const shacl_load_options *options, member_kind *kind);

#endif
