/* JSON values as text. */
#ifndef IO_JSON_SPELL_H
#define IO_JSON_SPELL_H

#include "io/json/node.h"

/* A string in quotes, with an escape for whatever could drive a terminal. */
void json_spell_string(text *out, span string);
/* As the JSON Canonicalization Scheme (RFC 8785) has it. False if a number is too large for a double. */
bool json_spell_canonical(text *out, const json_node *node);

#endif
