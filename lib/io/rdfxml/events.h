/* Expat turns blocks of XML into lists of events. It needs no task, so it can run on another thread.
 * Expat opens nothing by itself, and whatever would need a file from outside is a fault. */
#ifndef IO_RDFXML_EVENTS_H
#define IO_RDFXML_EVENTS_H

#include "base/error.h"
#include "base/vec.h"

#include <expat.h>

typedef enum {
  EVENT_START, /* its strings are the name, then each attribute's name and value */
  EVENT_END,   /* it has no string */
  EVENT_TEXT,
  EVENT_ASIDE /* a comment or a processing instruction, with its brackets */
} xml_event_kind;

typedef struct {
  xml_event_kind kind;
  uint32_t attribute_count;
  uint32_t line, column; /* of a start tag, or of the first of a text that is not white space; else 0 */
  /* A guess, for prefetching, or 0: the dictionary's hash of a tag's last attribute as an IRI, or of a text
   * as a literal without its tag. */
  uint32_t likely_hash;
} xml_event;

typedef enum { TEXT_GOES_ON, TEXT_ENDS, TEXT_BREAKS_OFF } block_ending;

typedef enum {
  FAULT_NONE,
  FAULT_NO_MEMORY,
  FAULT_ILL_FORMED,
  FAULT_EXPANSION,
  FAULT_NESTING,
  FAULT_BROKEN_OFF /* the block is good as far as it goes */
} xml_fault;

typedef struct {
  text xml;
  block_ending ending;

  VEC(xml_event) events;
  text strings; /* of all the events in turn, each with a NUL */

  bool is_stuck; /* all of it lies inside one token */

  /* What follows the events. */
  xml_fault fault;
  uint32_t fault_line, fault_column;
  text message;
} xml_block;

typedef struct {
  XML_Parser expat;
  heap *heap;
  xml_block *block; /* being parsed */
  uint64_t bytes_in, bytes_out;
  uint64_t nesting_entities, max_nesting; /* the former refer to other entities */
} xml_parser;

/* Close it even if this fails. It must not move. */
MUST_CHECK shacl_status xml_parser_open(xml_parser *parser, heap *heap, uint64_t max_nesting);
/* Replaces the block's events by those of its `xml`. Nothing may be parsed after a fault. */
void xml_parse_block(xml_parser *parser, xml_block *block);
void xml_parser_close(xml_parser *parser);

void xml_block_free(xml_block *block);

/* Moves past one of a block's strings. */
static inline span next_string(const char **strings) {
  const span string = span_of(*strings);
  *strings += string.length + 1;
  return string;
}

#endif
