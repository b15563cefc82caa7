/* Dates, times and durations, in the proleptic Gregorian calendar with a year 0. */
#ifndef RDF_MOMENT_H
#define RDF_MOMENT_H

#include "rdf/ordering.h"
#include "rdf/term.h"

typedef struct {
  int64_t seconds;     /* since 1970 on the local clock */
  int64_t attoseconds; /* from 0 to below 10^18 */
  int16_t zone;        /* minutes east of UTC; 0 without a zone */
  bool has_zone;
} moment;

typedef struct {
  int64_t months, seconds, attoseconds; /* none has a sign opposite to another's */
} duration;

#endif
