/* Text with {?variables} or {$variables} in it, as in sh:message. */
#ifndef SHAPES_TEMPLATE_H
#define SHAPES_TEMPLATE_H

#include "base/text.h"

/* Finds the next placeholder, and moves `*rest` past it. False if there is none. */
bool template_next_name(span *rest, span *name);

/* Adds the value of a variable, or returns false if it has none. */
typedef bool template_value_fn(text *out, void *context, span name);

/* A placeholder without a value stays as it is, and makes the result false. */
bool template_fill(text *out, span template, template_value_fn *add_value, void *context);

#endif
