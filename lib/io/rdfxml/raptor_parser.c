/* libxml2 takes process-wide locks when Raptor makes, feeds or frees a parser, so forks are blocked then. */
#include "io/rdfxml/raptor_parser.h"

#include "base/platform/fork.h"

#include <stdio.h>
#include <stdlib.h>

/* Raptor is given labels that start with one of these, so that the document's cannot clash with its own. */
enum { LABELLED = 'x', ANONYMOUS = 'b' };

static void add_held(raptor_feed *feed, size_t number) {
  if (number >= feed->starts.count) return;
  const size_t start = feed->starts.items[number];
  const size_t end = number + 1 < feed->starts.count ? feed->starts.items[number + 1] : feed->values.length;
  text_add_span(&feed->restored, (span){text_string(&feed->values) + start, end - start});
}

static shacl_status restore_literal(raptor_feed *feed, const char *read) {
  text_truncate(&feed->restored, 0);
  for (const char *mark = strstr(read, MARK); mark; mark = strstr(read, MARK)) {
    char *end = NULL;
    text_add_span(&feed->restored, (span){read, (size_t)(mark - read)});
    add_held(feed, strtoull(mark + strlen(MARK), &end, 10));
    read = end + strnlen(end, strlen(MARK));
  }
  text_add(&feed->restored, read);
  return text_status(&feed->restored);
}

static unsigned char *label_blank(void *user, unsigned char *given) {
  enum { LONGEST_NUMBER = 24 };
  raptor_feed *feed = user;
  const size_t room = (given ? strlen((const char *)given) : 0) + LONGEST_NUMBER;
  char *label = raptor_alloc_memory(room);
  if (label && given) {
    (void)snprintf(label, room, "%c%s", LABELLED, (const char *)given);
  } else if (label) {
    (void)snprintf(label, room, "%c%zu", ANONYMOUS, feed->anonymous.count);
  }
  if (!label || (!given && VEC_PUSH(feed->reader->task->heap, &feed->anonymous, NO_TERM) != SHACL_OK)) {
    feed->status = SHACL_NO_MEMORY;
  }
  if (given) raptor_free_memory(given);
  return (unsigned char *)label;
}

typedef struct {
  char letter; /* 0 for an IRI of Raptor's own, which is then the `rest` */
  size_t number;
  const char *rest;
} stand_in;

static stand_in stand_in_of(raptor_uri *iri) {
  const char *read = (const char *)raptor_uri_as_string(iri);
  if (strncmp(read, STAND_IN, strlen(STAND_IN)) != 0) return (stand_in){.rest = read};
  char *slash = NULL;
  const size_t number = strtoull(read + strlen(STAND_IN) + 1, &slash, 10);
  return (stand_in){read[strlen(STAND_IN)], number, slash + 1};
}

static shacl_status intern_iri(raptor_feed *feed, raptor_uri *iri, term *out) {
  const stand_in read = stand_in_of(iri);
  if (read.letter == FOR_TERM || read.letter == FOR_PROPERTY) {
    *out =
        read.letter == FOR_TERM ? (term)read.number : feed->reader->open.items[read.number].stated.predicate;
    return SHACL_OK;
  }
  text_truncate(&feed->restored, 0);
  if (read.letter == FOR_HELD) add_held(feed, read.number);
  text_add(&feed->restored, read.rest);
  TRY(text_status(&feed->restored));
  return dictionary_iri(feed->reader->terms, text_span(&feed->restored), out);
}

static shacl_status intern_blank(raptor_feed *feed, const char *label, term *out) {
  if (label[0] == LABELLED) return document_blank(feed->reader->document, span_of(label + 1), out);
  term *known = &feed->anonymous.items[strtoull(label + 1, NULL, 10)];
  if (*known == NO_TERM) TRY(dictionary_new_blank(feed->reader->terms, (span){"", 0}, known));
  *out = *known;
  return SHACL_OK;
}

static shacl_status intern_term(raptor_feed *feed, const raptor_term *read, term *out) {
  if (read->type == RAPTOR_TERM_TYPE_URI) return intern_iri(feed, read->value.uri, out);
  if (read->type == RAPTOR_TERM_TYPE_BLANK)
    return intern_blank(feed, (const char *)read->value.blank.string, out);
  const raptor_term_literal_value *literal = &read->value.literal;
  term tag = innermost(feed->reader)->scope.tag;
  if (literal->datatype) TRY(intern_iri(feed, literal->datatype, &tag));
  TRY(restore_literal(feed, (const char *)literal->string));
  return dictionary_literal(feed->reader->terms, text_span(&feed->restored), tag, out);
}

static shacl_status add_statement(raptor_feed *feed, const raptor_statement *statement) {
  const stand_in predicate = stand_in_of(statement->predicate->value.uri);
  if (predicate.letter == FOR_LINK) return intern_term(feed, statement->object, &feed->linked);
  triple added = {0};
  TRY(intern_term(feed, statement->subject, &added.subject));
  TRY(intern_term(feed, statement->predicate, &added.predicate));
  TRY(intern_term(feed, statement->object, &added.object));
  if (predicate.letter != FOR_PROPERTY)
    return state_triple(feed->reader, added, innermost(feed->reader)->line);
  feed->reader->open.items[predicate.number].stated = added;
  return SHACL_OK;
}

static void on_statement(void *user, raptor_statement *statement) {
  raptor_feed *feed = user;
  const unsigned lifted = lift_fork_blocks();
  if (feed->status == SHACL_OK) feed->status = add_statement(feed, statement);
  restore_fork_blocks(lifted);
}

static place place_of(const raptor_feed *feed) {
  return (place){feed->reader->document->name, innermost(feed->reader)->line};
}

static void on_message(void *user, raptor_log_message *message) {
  raptor_feed *feed = user;
  task *task = feed->reader->task;
  /* RDF 1.1 only recommends that normal form, and the text is kept as it is. */
  if (feed->status != SHACL_OK || message->level < RAPTOR_LOG_LEVEL_WARN ||
      strstr(message->text, "Normal Form C")) {
    return;
  }
  const bool loses_triples =
      strstr(message->text, "skipping") || strstr(message->text, "without a namespace is forbidden");
  const unsigned lifted = lift_fork_blocks();
  feed->status = message->level == RAPTOR_LOG_LEVEL_WARN && !loses_triples
                     ? task_warn(task, place_of(feed), "%s", message->text)
                     : task_fail_at(task, SHACL_BAD_RDF, place_of(feed), "%s", message->text);
  restore_fork_blocks(lifted);
}

static bool start_parser(raptor_feed *feed, raptor_world *world) {
  feed->parser = raptor_new_parser(world, "rdfxml");
  if (!feed->parser) return false;
  (void)raptor_parser_set_option(feed->parser, RAPTOR_OPTION_NO_NET, NULL, 1);
  (void)raptor_parser_set_option(feed->parser, RAPTOR_OPTION_NO_FILE, NULL, 1);
  /* It sees only some of the IDs. */
  (void)raptor_parser_set_option(feed->parser, RAPTOR_OPTION_CHECK_RDF_ID, NULL, 0);
  raptor_parser_set_statement_handler(feed->parser, feed, on_statement);
  raptor_uri *base = raptor_new_uri(world, (const unsigned char *)"x://unused/");
  const bool started = base && raptor_parser_parse_start(feed->parser, base) == 0;
  raptor_free_uri(base);
  return started;
}

shacl_status raptor_feed_open(rdfxml_reader *reader) {
  raptor_feed *feed = reader->raptor = HEAP_NEW(reader->task->heap, raptor_feed);
  if (!feed) return SHACL_NO_MEMORY;
  const text empty = {.heap = reader->task->heap};
  *feed = (raptor_feed){.reader = reader, .xml = empty, .restored = empty, .values = empty};
  TRY(borrow_raptor(&feed->raptor, NULL));
  raptor_world *world = feed->raptor.world;
  (void)raptor_world_set_log_handler(world, feed, on_message);
  raptor_world_set_generate_bnodeid_handler(world, feed, label_blank);
  block_forks();
  const bool started = start_parser(feed, world);
  unblock_forks();
  /* The first chunk is parsed only with the second, so it must make no triple. */
  text_add(&feed->xml, "<rdf:RDF xmlns:rdf='" RDF_NS "'>");
  return started ? raptor_feed_parse(feed) : SHACL_NO_MEMORY;
}

shacl_status raptor_feed_parse(raptor_feed *feed) {
  TRY(feed->status);
  TRY(text_status(&feed->xml));
  TRY(text_status(&feed->values));
  block_forks();
  const int failed = raptor_parser_parse_chunk(feed->parser, (const unsigned char *)feed->xml.bytes,
                                               feed->xml.length, false);
  unblock_forks();
  text_truncate(&feed->xml, 0);
  if (!failed || feed->status != SHACL_OK) return feed->status;
  return task_fail_at(feed->reader->task, SHACL_BAD_RDF, place_of(feed), "this is not well-formed RDF/XML");
}

void raptor_feed_free(raptor_feed *feed) {
  if (!feed) return;
  block_forks();
  if (feed->parser) raptor_free_parser(feed->parser);
  unblock_forks();
  return_raptor(&feed->raptor);
  text_free(&feed->xml);
  text_free(&feed->restored);
  text_free(&feed->values);
  VEC_FREE(&feed->starts);
  VEC_FREE(&feed->anonymous);
  heap_free(feed);
}
