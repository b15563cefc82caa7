/* Hints at a declaration that would clear a result, by libshacl:hint. */
#ifndef INFER_HINTS_H
#define INFER_HINTS_H

#include "validate/validate.h"

/* Validates again with each declaration that the data lacks, and adds its hint to the messages of the results
 * that are then gone. `report` is that of `run`, and nobody else has it yet. */
MUST_CHECK shacl_status add_hints(run *run, const shacl_validate_options *options, shacl_report *report);

#endif
