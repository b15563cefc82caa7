/* The lexical spaces of rdf:XMLLiteral and rdf:JSON. Checking them takes memory and time, so value_of_term
 * leaves them out. */
#ifndef RDF_XSD_STRUCTURED_H
#define RDF_XSD_STRUCTURED_H

#include "base/task.h"
#include "rdf/xsd/numeral.h"

/* Whether it is balanced XML content that declares the prefixes it uses. */
MUST_CHECK shacl_status xml_content_is_valid(task *task, span content, bool *valid);
/* Whether it is a JSON text (RFC 8259) within I-JSON (RFC 7493): no object has a name twice, and no string
 * has a lone surrogate or a noncharacter. */
MUST_CHECK shacl_status json_text_is_valid(task *task, span json, bool *valid);

/* Parts of JSON's grammar. An escape is scanned from after its backslash, and gives its character or -1. */
bool json_scan_number(scanner *in);
int32_t json_scan_escape(scanner *in);

#endif
