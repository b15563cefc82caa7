/* The SPARQL Query Results XML Format. */
#include "report/answer/write.h"

#include <utf8proc.h>

static bool xml_allows(int32_t c) {
  return c >= ' ' ? c != 0xFFFE && c != 0xFFFF : c == '\t' || c == '\n' || c == '\r';
}

/* Fit for content and for attributes in double quotes. */
static shacl_status add_escaped(answer_writer *writer, span bytes) {
  static const char *const entities[] = {['"'] = "&quot;", ['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;"};
  for (size_t at = 0; at < bytes.length;) {
    int32_t c = 0;
    const utf8proc_ssize_t size =
        utf8proc_iterate((const uint8_t *)bytes.bytes + at, (utf8proc_ssize_t)(bytes.length - at), &c);
    if (size <= 0 || !xml_allows(c)) {
      return task_fail(writer->task, SHACL_UNSUPPORTED,
                       "the answer holds the character U+%04X, which XML cannot express; write it as JSON",
                       size > 0 ? (unsigned)c : 0xFFFDU);
    }
    if ((size_t)c < COUNT_OF(entities) && entities[c]) {
      text_add(&writer->out, entities[c]);
    } else if (drives_terminal(c)) {
      text_format(&writer->out, "&#x%X;", (unsigned)c);
    } else {
      text_add_span(&writer->out, (span){bytes.bytes + at, (size_t)size});
    }
    at += (size_t)size;
  }
  return SHACL_OK;
}

static shacl_status add_attribute(answer_writer *writer, const char *name, span value) {
  text_format(&writer->out, " %s=\"", name);
  TRY(add_escaped(writer, value));
  text_add_char(&writer->out, '"');
  return SHACL_OK;
}

static shacl_status add_attributes(answer_writer *writer, term value) {
  const term tag = term_tag(writer->terms, value);
  if (tag == NO_TERM || tag == XSD_STRING) return SHACL_OK;
  if (!term_language(writer->terms, value))
    return add_attribute(writer, "datatype", term_text(writer->terms, tag));
  const language_parts language = language_parts_of(writer->terms, tag);
  TRY(add_attribute(writer, "xml:lang", language.tag));
  if (language.direction.length == 0) return SHACL_OK;
  text_add(&writer->out, " xmlns:its=\"http://www.w3.org/2005/11/its\" its:version=\"2.0\"");
  return add_attribute(writer, "its:dir", language.direction);
}

static shacl_status add_term(answer_writer *writer, term value);

static shacl_status add_parts(answer_writer *writer, triple parts) {
  static const char *const roles[] = {"subject", "predicate", "object"};
  const term ids[] = {parts.subject, parts.predicate, parts.object};
  for (size_t i = 0; i < COUNT_OF(ids); ++i) {
    text_format(&writer->out, "<%s>", roles[i]);
    TRY(add_term(writer, ids[i]));
    text_format(&writer->out, "</%s>", roles[i]);
  }
  return SHACL_OK;
}

static shacl_status add_term(answer_writer *writer, term value) {
  static const char *const elements[] = {
      [TERM_IRI] = "uri", [TERM_BLANK] = "bnode", [TERM_LITERAL] = "literal", [TERM_TRIPLE] = "triple"};
  const term_kind kind = term_kind_of(writer->terms, value);
  text_format(&writer->out, "<%s", elements[kind]);
  TRY(add_attributes(writer, value));
  text_add_char(&writer->out, '>');
  TRY(kind == TERM_TRIPLE ? add_parts(writer, term_triple(writer->terms, value))
                          : add_escaped(writer, term_text(writer->terms, value)));
  text_format(&writer->out, "</%s>", elements[kind]);
  return SHACL_OK;
}

static shacl_status add_binding(answer_writer *writer, const char *variable, term value) {
  text_format(&writer->out, "      <binding name=\"%s\">", variable);
  TRY(add_term(writer, value));
  text_add(&writer->out, "</binding>\n");
  return SHACL_OK;
}

shacl_status answer_as_xml(answer_writer *writer) {
  const shacl_answer *answer = writer->answer;
  text *out = &writer->out;
  text_add(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                "<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n");
  if (answer->kind == SHACL_ANSWER_BOOLEAN) {
    text_format(out, "  <head/>\n  <boolean>%s</boolean>\n</sparql>\n", answer->boolean ? "true" : "false");
    return SHACL_OK;
  }
  text_add(out, "  <head>\n");
  for (size_t column = 0; column < answer->columns.count; ++column) {
    text_format(out, "    <variable name=\"%s\"/>\n", answer->columns.items[column]);
  }
  text_add(out, "  </head>\n  <results>\n");
  for (size_t row = 0; row < answer->row_count; ++row) {
    text_add(out, "    <result>\n");
    for (size_t column = 0; column < answer->columns.count; ++column) {
      const term value = answer_cell(answer, row, column);
      if (value != NO_TERM) TRY(add_binding(writer, answer->columns.items[column], value));
    }
    text_add(out, "    </result>\n");
    TRY(answer_flush(writer));
  }
  text_add(out, "  </results>\n</sparql>\n");
  return SHACL_OK;
}
