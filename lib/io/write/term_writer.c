#include "io/write/term_writer.h"

#include "io/iri.h"
#include "io/load/term_check.h"
#include "rdf/characters.h"
#include "rdf/spell.h"

#include <inttypes.h>

enum { UNDECIDED, PLAIN, ESCAPED, BARE, FIRST_PREFIX, MAX_PREFIXES = UINT8_MAX + 1 - FIRST_PREFIX };

shacl_status term_writer_open(term_writer *writer, task *task, const store *store, shacl_sink *sink,
                              uint64_t flags) {
  *writer =
      (term_writer){.task = task, .store = store, .sink = sink, .flags = flags, .out = {.heap = task->heap}};
  writer->forms = heap_zeroed(task->heap, store->terms.count, sizeof *writer->forms);
  return writer->forms ? SHACL_OK : SHACL_NO_MEMORY;
}

void term_writer_close(term_writer *writer) {
  return_raptor(&writer->raptor);
  text_free(&writer->out);
  VEC_FREE(&writer->prefixes);
  heap_free(writer->forms);
}

shacl_status term_writer_flush(term_writer *writer) {
  TRY(writer->status);
  return sink_take(writer->task, writer->sink, &writer->out);
}

typedef struct {
  term_writer *writer;
  shacl_status (*run)(void *user);
  void *user;
} piece_pass;

static shacl_status visit_piece(void *user, const store *piece, bool is_last) {
  const piece_pass *pass = user;
  term_writer *writer = pass->writer;
  heap_free(writer->forms);
  writer->forms = heap_zeroed(writer->task->heap, piece->terms.count, sizeof *writer->forms);
  if (!writer->forms) return SHACL_NO_MEMORY;
  writer->store = piece;
  writer->is_last_piece = is_last;
  const shacl_status status = pass->run(pass->user);
  writer->store = writer->pieces->frame;
  writer->is_first_piece = false;
  return status;
}

shacl_status term_writer_each_piece(term_writer *writer, uint32_t wanted, shacl_status (*pass)(void *user),
                                    void *user) {
  if (!writer->pieces) return pass(user);
  writer->is_first_piece = true;
  return writer->pieces->make(writer->pieces->maker, wanted, visit_piece, &(piece_pass){writer, pass, user});
}

static bool is_barred_from_iris(int32_t c) {
  switch (c) {
  case '<':
  case '>':
  case '"':
  case '{':
  case '}':
  case '|':
  case '^':
  case '`':
  case '\\': return true;
  default: return c <= ' ';
  }
}

/* The length of the longest start that needs no escape. */
static size_t plain_length(span text, bool in_iri) {
  scanner in = scanner_of(text);
  while (in.at < in.end) {
    const char *start = in.at;
    const int32_t c = (uint8_t)*in.at < 0x80 ? *in.at++ : scan_code_point(&in);
    if (drives_terminal(c) || (in_iri ? is_barred_from_iris(c) : c == '"' || c == '\\')) {
      return (size_t)(start - text.bytes);
    }
  }
  return text.length;
}

static shacl_status escape_character(term_writer *writer, int32_t c, bool in_iri) {
  /* Raptor stops at a NUL, and gives an IRI escapes that only strings may have. */
  if (c == 0 || (in_iri && c < 0x80)) {
    text_format(&writer->out, "\\u%04X", (unsigned)c);
    return SHACL_OK;
  }
  if (!writer->raptor.world) TRY(borrow_raptor(&writer->raptor, &writer->out));
  char bytes[8] = {0};
  const size_t length = (size_t)(put_code_point(bytes, c) - bytes);
  const int failed =
      raptor_string_escaped_write((const unsigned char *)bytes, length, '"',
                                  RAPTOR_ESCAPED_WRITE_NTRIPLES_LITERAL, writer->raptor.stream);
  return failed ? SHACL_NO_MEMORY : SHACL_OK;
}

static void write_escaped(term_writer *writer, span text, bool in_iri) {
  for (scanner in = scanner_of(text); in.at < in.end && writer->status == SHACL_OK;) {
    const size_t plain = plain_length((span){in.at, (size_t)(in.end - in.at)}, in_iri);
    text_add_span(&writer->out, (span){in.at, plain});
    in.at += plain;
    if (in.at < in.end) writer->status = escape_character(writer, scan_code_point(&in), in_iri);
  }
}

void write_iri(term_writer *writer, span iri) {
  text_add_char(&writer->out, '<');
  write_escaped(writer, iri, true);
  text_add_char(&writer->out, '>');
}

/* A name keeps its first meaning. */
static shacl_status offer_prefix(term_writer *writer, span name, span iri) {
  if (writer->prefixes.count == MAX_PREFIXES || !is_prefix_name(name) || !iri_is_absolute(iri) ||
      plain_length(iri, true) < iri.length) {
    return SHACL_OK;
  }
  /* Other readers stumble over these names. */
  if (span_starts_with(name, span_of("true")) || span_starts_with(name, span_of("false"))) return SHACL_OK;
  for (size_t i = 0; i < name.length; ++i) {
    if ((uint8_t)name.bytes[i] >= 0x80) return SHACL_OK;
  }
  for (size_t i = 0; i < writer->prefixes.count; ++i) {
    if (span_equals(writer->prefixes.items[i].name, name)) return SHACL_OK;
  }
  return VEC_PUSH(writer->task->heap, &writer->prefixes, (output_prefix){name, iri, false});
}

shacl_status term_writer_use_prefixes(term_writer *writer) {
  const prefix *each = NULL;
  for (size_t i = 0; (each = prefix_at(&writer->store->prefixes, i)); ++i) {
    TRY(offer_prefix(writer, span_of(each->name), span_of(each->iri)));
  }
  return SHACL_OK;
}

static bool is_word_character(char c) {
  return is_ascii_letter(c) || is_ascii_digit(c) || c == '_' || c == '-';
}

static uint8_t form_of_iri(term_writer *writer, span iri) {
  size_t shortest = iri.length;
  while (shortest > 0 && is_word_character(iri.bytes[shortest - 1])) --shortest;
  size_t best = NOT_FOUND;
  for (size_t i = 0; i < writer->prefixes.count; ++i) {
    const span start = writer->prefixes.items[i].iri;
    if (start.length >= shortest && span_starts_with(iri, start) && iri.bytes[start.length] != '-') {
      best = i;
      shortest = start.length + 1;
    }
  }
  if (best == NOT_FOUND) return plain_length(iri, true) == iri.length ? PLAIN : ESCAPED;
  writer->prefixes.items[best].is_used = true;
  return (uint8_t)(FIRST_PREFIX + best);
}

static uint8_t form_of_literal(term_writer *writer, term id) {
  const dictionary *terms = &writer->store->terms;
  const span lexical = term_text(terms, id);
  const term tag = term_tag(terms, id);
  if (writer->prefixes.count > 0 && can_go_bare(lexical, tag)) return BARE;
  if (tag != XSD_STRING && !term_language(terms, id)) term_writer_prepare(writer, tag);
  return plain_length(lexical, false) == lexical.length ? PLAIN : ESCAPED;
}

static void warn_of_bad_iri(term_writer *writer, span iri) {
  size_t at = 0;
  while (at < iri.length && !is_barred_from_iris((uint8_t)iri.bytes[at])) ++at;
  if (at == iri.length || writer->status != SHACL_OK) return;
  writer->status =
      task_warn(writer->task, NOWHERE,
                "an IRI holds U+%04X, which IRIs may not; it is written as an escape, which strict "
                "readers refuse",
                (unsigned)iri.bytes[at]);
}

void term_writer_prepare(term_writer *writer, term id) {
  if (writer->forms[id] != UNDECIDED) return;
  const dictionary *terms = &writer->store->terms;
  const term_kind kind = term_kind_of(terms, id);
  writer->forms[id] = kind == TERM_IRI       ? form_of_iri(writer, term_text(terms, id))
                      : kind == TERM_LITERAL ? form_of_literal(writer, id)
                                             : PLAIN;
  if (kind == TERM_IRI && writer->forms[id] == ESCAPED) warn_of_bad_iri(writer, term_text(terms, id));
  if (kind != TERM_TRIPLE) return;
  const triple parts = term_triple(terms, id);
  term_writer_prepare(writer, parts.subject);
  term_writer_prepare(writer, parts.predicate);
  term_writer_prepare(writer, parts.object);
}

bool term_writer_abbreviates(const term_writer *writer, term iri) {
  return writer->forms[iri] >= FIRST_PREFIX;
}

void write_blank_label(term_writer *writer, term id, bool for_xml) {
  text *out = &writer->out;
  const dictionary *terms = &writer->store->terms;
  const span own = term_text(terms, id);
  bool is_fit =
      is_ascii_letter(own.bytes[0]) || own.bytes[0] == '_' || (is_ascii_digit(own.bytes[0]) && !for_xml);
  for (size_t i = 1; is_fit && i < own.length; ++i) is_fit = is_word_character(own.bytes[i]);
  if (is_fit) {
    text_add_span(out, own);
    return;
  }
  if (writer->pieces) {
    terms = writer->pieces->labels;
    id = dictionary_find(terms, TERM_BLANK, own, NO_TERM);
  }
  const size_t from = out->length;
  text_format(out, "node%" PRIu32, id);
  while (!out->failed &&
         dictionary_find(terms, TERM_BLANK, (span){out->bytes + from, out->length - from}, NO_TERM)) {
    text_add_char(out, '_');
  }
}

static void write_between(term_writer *writer, char open, term id, char close) {
  const span own = term_text(&writer->store->terms, id);
  text_add_char(&writer->out, open);
  if (writer->forms[id] == PLAIN) {
    text_add_span(&writer->out, own);
  } else {
    write_escaped(writer, own, open == '<');
  }
  text_add_char(&writer->out, close);
}

static void write_literal(term_writer *writer, term id) {
  const dictionary *terms = &writer->store->terms;
  const term tag = term_tag(terms, id);
  write_between(writer, '"', id, '"');
  if (term_language(terms, id)) {
    text_add_char(&writer->out, '@');
    text_add_span(&writer->out, term_text(terms, tag));
  } else if (tag != XSD_STRING) {
    text_add(&writer->out, "^^");
    write_term(writer, tag);
  }
}

static void write_triple_term(term_writer *writer, triple parts) {
  const term ids[] = {parts.subject, parts.predicate, parts.object};
  text_add(&writer->out, "<<( ");
  for (size_t i = 0; i < COUNT_OF(ids); ++i) {
    write_term(writer, ids[i]);
    text_add_char(&writer->out, ' ');
  }
  text_add(&writer->out, ")>>");
}

void write_term(term_writer *writer, term id) {
  const dictionary *terms = &writer->store->terms;
  term_writer_prepare(writer, id);
  const span own = term_text(terms, id);
  if (writer->forms[id] >= FIRST_PREFIX) {
    const output_prefix *prefix = &writer->prefixes.items[writer->forms[id] - FIRST_PREFIX];
    text_add_span(&writer->out, prefix->name);
    text_add_char(&writer->out, ':');
    text_add_span(&writer->out, (span){own.bytes + prefix->iri.length, own.length - prefix->iri.length});
  } else if (writer->forms[id] == BARE) {
    text_add_span(&writer->out, own);
  } else if (term_kind_of(terms, id) == TERM_IRI) {
    write_between(writer, '<', id, '>');
  } else if (term_kind_of(terms, id) == TERM_BLANK) {
    text_add(&writer->out, "_:");
    write_blank_label(writer, id, false);
  } else if (term_kind_of(terms, id) == TERM_TRIPLE) {
    write_triple_term(writer, term_triple(terms, id));
  } else {
    write_literal(writer, id);
  }
}
