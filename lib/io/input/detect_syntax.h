/* What an input is, judged by how it starts. Messages are whole sentences for a person. */
#ifndef IO_INPUT_DETECT_SYNTAX_H
#define IO_INPUT_DETECT_SYNTAX_H

#include "base/text.h"

/* A message for an archive, a database or the like, else NULL. */
const char *recognise_binary(span bytes);
/* The encoding that a byte-order mark, or the zeros of UTF-16 or UTF-32, show; else NULL. */
const char *recognise_encoding(span bytes, size_t *mark_length);
/* The encoding that an XML declaration names, else empty. */
span recognise_xml_encoding(span bytes);

bool recognise_xml(span text);
/* Where JSON `is_expected`, a first bracket is enough. */
bool recognise_json(span text, bool is_expected);
/* Whether its first statement is one of SPARQL 1.2 RL, or of that language's earlier drafts. */
bool recognise_rule_language(span text);
/* For a text that could not be read: a message if it looks like something other than RDF, else NULL. */
const char *recognise_impostor(span text);

#endif
