/* Raptor's RDF/XML parser, fed with XML that rdfxml_read.c has made safe and plain. Raptor gives each triple
 * as soon as it has seen the tag that completes it, so the feeder knows the line and language of each. */
#ifndef IO_RDFXML_FEED_H
#define IO_RDFXML_FEED_H

#include "io/intake.h"
#include "io/raptor_world.h"

typedef struct rdfxml_feed {
  intake *intake;
  shacl_status status;
  raptor_loan raptor;
  raptor_parser *parser;
  term_vec anonymous;
  text literal;

  /* Of the element whose tag is being fed. */
  uint32_t line;
  term language;
} rdfxml_feed;

/* Close it even if this fails. */
MUST_CHECK shacl_status rdfxml_feed_open(rdfxml_feed *feed, intake *intake);
MUST_CHECK shacl_status rdfxml_feed_text(rdfxml_feed *feed, span xml, bool is_last);
void rdfxml_feed_close(rdfxml_feed *feed);

typedef enum { XML_TEXT, XML_ATTRIBUTE, XML_LITERAL_ATTRIBUTE } xml_place;

/* Appends `value` as XML from which the feed gets it back unchanged. */
void rdfxml_escape(text *out, span value, xml_place place);

#endif
