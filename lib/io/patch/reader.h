/* RDF Patch, a transaction at a time. */
#ifndef IO_PATCH_READER_H
#define IO_PATCH_READER_H

#include "io/patch/rows.h"
#include "io/patch/window.h"

struct shacl_patch {
  heap heap;
  task task; /* of the present call; it is here because the window's source points at it */
  const shacl_context *context;
  patch_window window;
  row_parser parser;
  batch batch;
  syntax_fault fault;
  bool is_over; /* after a failure that leaves the rest unreadable */

  /* Of the present transaction. */
  uint32_t first_line; /* of its TX; 0 for rows outside any */
  VEC(shacl_edit) edits;
  VEC(batch_directive) former_prefixes; /* for undoing its PA and PD */
};

/* `name` and `prefixes` may be NULL. */
MUST_CHECK shacl_status patch_new(const shacl_context *context, int descriptor, const char *name,
                                  const prefix_vec *prefixes, shacl_patch **out);
void patch_free(shacl_patch *patch);
/* Starts the patch's task, which the caller finishes. */
MUST_CHECK shacl_status patch_read(shacl_patch *patch, shacl_transaction *out);

#endif
