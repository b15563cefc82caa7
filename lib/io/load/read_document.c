/* The content decides the syntax. A name counts only where the start of the text leaves a doubt. */
#include "io/load/read_document.h"

#include "io/input/detect_syntax.h"
#include "io/iri.h"
#include "io/jsonld/recognise.h"
#include "io/load/readers.h"
#include "io/shaclc/read.h"
#include "rdf/characters.h"

enum { TELLING_BYTES = 4096 };

typedef struct {
  store *store;
  document_origin origin;
  shacl_load_options options;
  syntax declared;
  decoder decoder;
  text start, location, base;
} reading;

/* SYNTAX_UNKNOWN stands for the Turtle family, whose reader tells its members apart. */
static syntax choose_syntax(const reading *reading) {
  const span start = text_span(&reading->start);
  const member_kind by_name = member_kind_of(reading->origin.path);
  if (reading->declared != SYNTAX_UNKNOWN) return reading->declared;
  if (recognise_xml(start)) return SYNTAX_RDFXML;
  if (recognise_json(start, by_name == MEMBER_JSON || by_name == MEMBER_JSONLD)) return SYNTAX_JSONLD;
  const bool is_named_compact = syntax_of_path(reading->origin.path) == SYNTAX_SHACLC;
  return recognise_shaclc(&reading->start, is_named_compact) ? SYNTAX_SHACLC : SYNTAX_UNKNOWN;
}

static shacl_status read_in(document *document, reading *reading, syntax chosen) {
  decoder *decoder = &reading->decoder;
  if (chosen == SYNTAX_RDFXML) return read_rdfxml(document, decoder, &reading->start, reading->declared);
  if (chosen == SYNTAX_SHACLC) return read_shaclc(document, decoder, &reading->start, reading->declared);
  if (chosen != SYNTAX_JSONLD) return read_turtle(document, decoder, &reading->start, reading->declared);
  document_whereabouts whereabouts = {FROM_MEMORY, text_span(&reading->location)};
  if (decoder->source->descriptor >= 0) whereabouts.kind = FROM_STREAM;
  if (reading->origin.has_path) whereabouts.kind = FROM_FILE;
  return read_jsonld(document, decoder, &reading->start, whereabouts);
}

static shacl_status read_text(document *document, reading *reading) {
  const bool is_named_rules =
      reading->declared == SYNTAX_UNKNOWN && is_path_of_rule_language(reading->origin.path);
  if (is_named_rules || recognise_rule_language(text_span(&reading->start))) {
    return task_fail_at(
        document->task, SHACL_UNSUPPORTED, (place){document->name},
        "this is SPARQL 1.2 RL (once SHACL 1.2 Rules), which is not supported; write each rule "
        "as a sh:SPARQLRule");
  }
  char bytes[TELLING_BYTES];
  const span head = {bytes, reading->start.length < sizeof bytes ? reading->start.length : sizeof bytes};
  memcpy(bytes, reading->start.bytes, head.length);
  const syntax chosen = choose_syntax(reading);
  const shacl_status status = read_in(document, reading, chosen);
  if (status != SHACL_BAD_RDF) return status;

  const char *cause = recognise_impostor(head);
  if (!cause && chosen != SYNTAX_RDFXML && recognise_xml(head))
    cause = "this is XML, not the format that was named";
  if (!cause && chosen != SYNTAX_JSONLD && recognise_json(head, false))
    cause = "this is JSON, not the format that was named";
  if (cause) return task_fail_at(document->task, status, (place){document->name}, "%s", cause);
  return byte_source_explain(reading->decoder.source, status);
}

static shacl_status add_document(task *task, reading *reading) {
  document document;
  TRY(document_begin(&document, task, reading->store, &reading->options));
  shacl_status status = read_text(&document, reading);
  if (status == SHACL_OK) status = document_warn_if_empty(&document, "the document");
  if (status == SHACL_OK && *reading->origin.path)
    status = mark_location(reading->store, text_string(&reading->location), reading->origin.file,
                           document.first_term);
  return document_end(&document, status);
}

static shacl_status find_base(reading *reading) {
  const char *given = reading->options.base_iri;
  iri_of_path(&reading->location, reading->origin.path);
  TRY(text_status(&reading->location));
  iri_resolve(&reading->base, text_span(&reading->location),
              given ? span_of(given) : text_span(&reading->location));
  reading->options.base_iri = text_string(&reading->base);
  return text_status(&reading->base);
}

/* A first element without a prefix, which no IRI looks like, counts as XML even without a declaration. */
static bool starts_with_plain_element(const text *start) {
  const char *tag = text_string(start) + strspn(text_string(start), " \t\r\n");
  const char *end = tag + strcspn(tag, " \t\r\n/>:#");
  return tag[0] == '<' && is_ascii_letter(tag[1]) && *end != ':' && *end != '#';
}

/* An XML file that is empty, or could not be decoded, may have been meant as RDF. */
static shacl_status settle_kind(reading *reading, member_kind *kind) {
  text *start = &reading->start;
  *kind = reading->origin.kind;
  if (*kind == MEMBER_JSON || *kind == MEMBER_JSONLD)
    return jsonld_recognise_member(&reading->decoder, start, kind);
  const bool is_xml = *kind == MEMBER_XML && reading->decoder.failure == SHACL_OK &&
                      (recognise_xml(text_span(start)) || starts_with_plain_element(start));
  *kind = is_xml && !strstr(text_string(start), RDF_NS) ? MEMBER_OTHER : MEMBER_RDF;
  return SHACL_OK;
}

static shacl_status decode_and_add(reading *reading, byte_source *source, member_kind *kind) {
  task *task = source->task;
  TRY(syntax_named(task, reading->options.format, &reading->declared));
  TRY(find_base(reading));
  shacl_status status = decoder_open(&reading->decoder, source, reading->options.encoding);
  if (status == SHACL_OK) status = decoder_read(&reading->decoder, &reading->start, TEXT_BLOCK_BYTES);
  if (status == SHACL_OK) status = settle_kind(reading, kind);
  if (status == SHACL_OK && *kind == MEMBER_RDF && reading->store) status = add_document(task, reading);
  decoder_close(&reading->decoder);
  return status;
}

shacl_status read_document(store *store, byte_source *source, document_origin origin,
                           const shacl_load_options *options, member_kind *kind) {
  const text empty = {.heap = source->task->heap};
  reading reading = {store, origin, *options, .start = empty, .location = empty, .base = empty};
  reading.options.name = source->name;
  const shacl_status status = decode_and_add(&reading, source, kind);
  text_free(&reading.start);
  text_free(&reading.location);
  text_free(&reading.base);
  return status;
}
