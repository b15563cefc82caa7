/* Which known name a mistyped one was meant to be. */
#ifndef SHAPES_SPELLING_H
#define SHAPES_SPELLING_H

#include "base/text.h"

#define TOO_DIFFERENT 3U

/* The letters to add, drop, change or swap, ignoring case; TOO_DIFFERENT if that is more than a slip would
 * explain in a name of this length. */
unsigned spelling_distance(span written, span known);

#endif
