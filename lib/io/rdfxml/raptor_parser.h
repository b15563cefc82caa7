/* Raptor's RDF/XML parser, fed a tag at a time (raptor_feed.c). It gives each triple as soon as it has seen
 * the tag that completes it, so the line and the language of each are those of the innermost element.
 *
 * Raptor never sees a DTD or an entity, since no option keeps it from opening the files that those name. Nor
 * does it see the document's values: it would rewrite IRIs and white space, and it refuses long ones. They
 * are held here, and it gets their numbers. */
#ifndef IO_RDFXML_RAPTOR_PARSER_H
#define IO_RDFXML_RAPTOR_PARSER_H

#include "io/rdfxml/reader.h"
#include "io/redland/raptor_world.h"

/* An IRI for Raptor is this, a letter, a number and a slash; then what Raptor appends, a local name or an ID.
 */
#define STAND_IN "x://h/"
enum {
  FOR_HELD = 'h',     /* the held value with that number */
  FOR_TERM = 't',     /* the term with that id */
  FOR_PROPERTY = 'p', /* the predicate of the open element at that depth, whose triple is kept back */
  FOR_LINK = 'l'      /* a predicate by which Raptor says which node it has read */
};

/* In a literal, a held value's number stands between two of this noncharacter. */
#define MARK "\xEF\xB7\x90"

typedef struct raptor_feed {
  rdfxml_reader *reader;
  shacl_status status;
  raptor_loan raptor;
  raptor_parser *parser;
  text xml;      /* not parsed yet */
  uint64_t tags; /* fed so far */
  text restored;

  /* Of the element that Raptor was handed. */
  text values;        /* end to end */
  VEC(size_t) starts; /* of each */
  term_vec anonymous;
  term linked;
} raptor_feed;

/* Sets `reader->raptor`, which is to be freed even if this fails. */
MUST_CHECK shacl_status raptor_feed_open(rdfxml_reader *reader);
/* Has Raptor parse `xml`, and empties that. */
MUST_CHECK shacl_status raptor_feed_parse(raptor_feed *feed);

#endif
