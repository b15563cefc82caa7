/* OASIS XML catalogs as Protégé writes them: from the IRI of an import to that of a file. */
#ifndef IO_IMPORTS_CATALOG_H
#define IO_IMPORTS_CATALOG_H

#include "base/task.h"

#define CATALOG_NAME "catalog-v001.xml"

typedef struct {
  const char *name, *target;
  bool is_rewrite; /* then both are the starts of IRIs */
} catalog_entry;

/* Start one as `(catalog){.arena = arena}`. It has nothing else to free. */
typedef struct {
  arena *arena;
  VEC(catalog_entry) entries;
  VEC(const char *) files; /* the IRIs of those that were read */
} catalog;

/* Whether a path that the user gave is meant as a catalog. */
bool names_catalog(const char *path);
/* Adds the entries of a file, and of those that it names in nextCatalog. */
MUST_CHECK shacl_status catalog_read(task *task, catalog *catalog, const char *path);
/* Appends what the entry makes of `iri`. False if it does not apply. */
bool catalog_entry_maps(const catalog_entry *entry, span iri, text *out);

/* Equal but for a last '#' or '/', on which importers and authors often differ. */
bool is_same_ontology(span left, span right);

/* An ontology's IRI without a last "#" or "/". */
span without_separator(span iri);

#endif
