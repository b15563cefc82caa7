/* Exact decimal numbers of any size, integers among them. A number has one form only: small if its digits
 * fit 18 places, and otherwise the digits themselves, borrowed from a lexical form or from an arena. */
#ifndef RDF_DECIMAL_H
#define RDF_DECIMAL_H

#include "base/task.h"
#include "rdf/ordering.h"

enum { SMALL_DIGITS = 18 };

typedef struct {
  /* NULL if small. Otherwise the digits, perhaps with a point, less the sign, the zeros that lead the whole
   * part and those that trail the fraction. */
  const char *digits;
  int64_t units;  /* small: the number times 10^scale. Otherwise -1 or 1 */
  uint32_t scale; /* digits after the point, of which the last is not 0 */
  uint32_t whole; /* digits before the point; unused if small */
} decimal;

#endif
