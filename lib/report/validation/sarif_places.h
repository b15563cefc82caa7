/* Places as SARIF has them. GitHub refuses a file in which any location is not physical, so what is in no
 * file borrows the nearest place that is. */
#ifndef REPORT_VALIDATION_SARIF_PLACES_H
#define REPORT_VALIDATION_SARIF_PLACES_H

#include "report/validation/locate.h"

bool is_in_file(place where);

/* Its `file` is never NULL, but is only the name of an input where neither data nor shape is in a file. */
place place_for_review(locator *locator, const shacl_result *result);

/* The key and its value. An unknown line becomes the first. */
void add_physical_location(text *out, place where);

#endif
