/* IRI references (RFC 3986), and the IRIs of local files. Functions append to `out`, which remembers a lack
 * of memory. */
#ifndef IO_IRI_H
#define IO_IRI_H

#include "base/text.h"

/* Whether it starts with a scheme. */
bool iri_is_absolute(span iri);

/* Resolves `reference` against `base`. An absolute reference stays as it is written, and so does any
 * reference if `base` is empty. Neither may point into `out`. */
void iri_resolve(text *out, span base, span reference);

/* The file: IRI of a path, which may be relative. "" gives that of the working directory. */
void iri_of_path(text *out, const char *path);
/* The path of a file: IRI on this machine. False for any other IRI. */
bool iri_to_path(text *out, span iri);

#endif
