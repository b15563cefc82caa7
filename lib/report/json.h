/* Pieces of JSON, for writers that stream a document too large to hold as a tree.
 * What they add is safe on a terminal: a control character, or one that reorders text, is always escaped. */
#ifndef REPORT_JSON_H
#define REPORT_JSON_H

#include "base/error.h"
#include "rdf/store/dictionary.h"

/* With its quotes. Bytes that are not UTF-8, as a file's name may hold, are spelled \xNN. */
void json_add_string(text *out, span bytes);

/* null for NULL. */
void json_add_optional_string(text *out, const char *string);

/* Its file and line; null if neither is known. */
void json_add_place(text *out, place where);

void json_add_number(text *out, uint32_t number);

/* As in the SPARQL 1.1 Query Results JSON Format; null for NO_TERM. */
void json_add_term(text *out, const dictionary *terms, term id);
/* The same for an xsd:string that is in no dictionary. */
void json_add_string_term(text *out, span lexical);
/* An object of its subject, predicate and object. */
void json_add_triple(text *out, const dictionary *terms, triple parts);

#endif
