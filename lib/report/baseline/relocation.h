/* A relative IRI starts with the place of its file, which differs between checkouts and after a renaming.
 * This decides whether an IRI of an earlier run may be one of the later run, from the later run's files. */
#ifndef REPORT_BASELINE_RELOCATION_H
#define REPORT_BASELINE_RELOCATION_H

#include "validate/results/results.h"

/* Sets of hashes. All zero is empty. */
typedef struct {
  row_set bases;   /* the IRIs of the files, and of the folders that they are in */
  row_set endings; /* of those, from each '/' on */
} relocation;

/* Adds the files of a report and of its parts. */
MUST_CHECK shacl_status relocation_add_files(heap *heap, relocation *files, const shacl_report *report);
void relocation_free(relocation *files);

/* Both are file: IRIs. */
bool relocation_allows(const relocation *files, span earlier, span later);

#endif
