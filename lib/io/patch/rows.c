/* A function that returns false has recorded a fault, or has run out of memory. */
#include "io/patch/rows.h"

#include "io/iri.h"
#include "io/load/term_check.h"
#include "io/patch/window.h"
#include "io/turtle/escapes.h"
#include "rdf/triple_term.h"

static const char *const keywords[] = {
    [ROW_HEADER] = "H",      [ROW_BEGIN] = "TX",         [ROW_COMMIT] = "TC", [ROW_ABORT] = "TA",
    [ROW_ADD_PREFIX] = "PA", [ROW_DELETE_PREFIX] = "PD", [ROW_ADD] = "A",     [ROW_DELETE] = "D"};

static void take_keyword(turtle_lexer *lexer, patch_row *row) {
  row->kind = turtle_next(lexer) == TOKEN_END ? ROW_NONE : ROW_UNKNOWN;
  row->start = lexer->start;
  for (row_kind kind = ROW_HEADER; kind < COUNT_OF(keywords); ++kind) {
    if (turtle_is_word(lexer, keywords[kind])) row->kind = kind;
  }
}

/* NULL without memory. */
static const char *keep(row_parser *parser, span bytes) {
  const char *kept = bytes.bytes ? arena_text(&parser->texts, bytes.bytes, bytes.length) : NULL;
  parser->terms.batch->failed |= !kept;
  return kept;
}

static bool make_term(row_parser *parser, shacl_term_kind kind, span text, shacl_term *out) {
  *out = (shacl_term){kind, keep(parser, text), text.length};
  return out->text;
}

static bool keep_term(row_parser *parser, batch_term read, shacl_term *out) {
  const batch *batch = parser->terms.batch;
  if (!read || batch->failed) return false;
  const batch_entry *entry = &batch->terms.items[read - VOCABULARY_END];
  if (entry->kind != TERM_LITERAL)
    return make_term(parser, entry->kind == TERM_IRI ? SHACL_IRI : SHACL_BLANK, entry->text, out);
  if (!make_term(parser, SHACL_LITERAL, entry->text, out)) return false;
  if (entry->tag < VOCABULARY_END) {
    out->datatype = vocabulary_iri(entry->tag);
    return true;
  }
  const batch_entry *tag = &batch->terms.items[entry->tag - VOCABULARY_END];
  *(tag->kind == TERM_LANGUAGE ? &out->language : &out->datatype) = keep(parser, tag->text);
  return !batch->failed;
}

/* The form <_:label> allows more characters than _:label does. */
static bool take_wide_label(row_parser *parser, shacl_term *out) {
  turtle_lexer *lexer = &parser->terms.lexer;
  const span written = {lexer->start + strlen("<_:"), turtle_token(lexer).length - strlen("<_:>")};
  if (written.length == 0) return turtle_fail(lexer, lexer->start, "this blank node has no label");
  if (!make_term(parser, SHACL_BLANK, written, out)) return false;
  char *label = (char *)out->text;
  out->length = (size_t)(decode_escapes(written, false, label) - label);
  label[out->length] = '\0';
  return true;
}

static bool is_node(int kind) {
  return kind == TOKEN_IRI || kind == TOKEN_NAME || kind == TOKEN_LABEL;
}

static bool is_wide_label(const turtle_lexer *lexer) {
  return lexer->kind == TOKEN_IRI && span_starts_with(turtle_token(lexer), span_of("<_:"));
}

/* Each of these starts at the lexer's last token. */
static bool take_node(row_parser *parser, const char *expected, shacl_term *out) {
  turtle_lexer *lexer = &parser->terms.lexer;
  if (!is_node(lexer->kind)) return turtle_fail_expecting(lexer, expected);
  return is_wide_label(lexer) ? take_wide_label(parser, out)
                              : keep_term(parser, read_node(&parser->terms), out);
}

static bool take_predicate(row_parser *parser, shacl_term *out) {
  static const char expected[] = "an IRI as the predicate";
  turtle_lexer *lexer = &parser->terms.lexer;
  if (turtle_is_word(lexer, "a")) return make_term(parser, SHACL_IRI, span_of(vocabulary_iri(RDF_TYPE)), out);
  if (lexer->kind == TOKEN_LABEL || is_wide_label(lexer)) return turtle_fail_expecting(lexer, expected);
  return take_node(parser, expected, out);
}

static bool take_object(row_parser *parser, uint64_t depth, shacl_term *out);

/* Starts before the subject. */
static bool take_triple(row_parser *parser, uint64_t depth, shacl_term parts[TRIPLE_PARTS]) {
  turtle_lexer *lexer = &parser->terms.lexer;
  (void)turtle_next(lexer);
  if (!take_node(parser, "an IRI or a blank node as the subject", &parts[0])) return false;
  (void)turtle_next(lexer);
  if (!take_predicate(parser, &parts[1])) return false;
  (void)turtle_next(lexer);
  return take_object(parser, depth, &parts[2]);
}

static bool take_triple_term(row_parser *parser, uint64_t depth, shacl_term *out) {
  turtle_lexer *lexer = &parser->terms.lexer;
  shacl_term parts[TRIPLE_PARTS];
  if (depth >= parser->max_depth) return turtle_fail_nesting(lexer);
  if (depth >= MAX_TRIPLE_TERM_DEPTH) return turtle_fail(lexer, lexer->start, TOO_DEEP_TRIPLE_TERM);
  if (!take_triple(parser, depth + 1, parts)) return false;
  if (turtle_next(lexer) != TOKEN_CLOSE_TRIPLE_TERM) return turtle_fail_expecting(lexer, "')>>'");
  text spelled = {.heap = parser->texts.heap};
  triple_term_spell(&spelled, parts);
  const bool is_made = make_term(parser, SHACL_TRIPLE, spelled.failed ? (span){0} : text_span(&spelled), out);
  text_free(&spelled);
  return is_made;
}

static bool take_object(row_parser *parser, uint64_t depth, shacl_term *out) {
  turtle_lexer *lexer = &parser->terms.lexer;
  if (lexer->kind == TOKEN_OPEN_TRIPLE_TERM) return take_triple_term(parser, depth, out);
  if (lexer->kind == TOKEN_OPEN_REIFIED)
    return turtle_fail_expecting(lexer, "a triple term, which is written <<( s p o )>>");
  if (is_node(lexer->kind)) return take_node(parser, NULL, out);
  const batch_term literal = read_literal(&parser->terms, "an object");
  return lexer->fault->status == SHACL_OK && keep_term(parser, literal, out);
}

/* The rest of a row, after the last of its terms that cannot be left out. */
static bool take_graph_and_stop(row_parser *parser, shacl_term *graph) {
  turtle_lexer *lexer = &parser->terms.lexer;
  if (turtle_next(lexer) == '.') return true;
  if (!take_node(parser, "the name of a graph, or the '.' that ends the row", graph)) return false;
  return turtle_next(lexer) == '.' || turtle_fail_expecting(lexer, "the '.' that ends the row");
}

static bool take_edit(row_parser *parser, patch_row *row) {
  shacl_term parts[TRIPLE_PARTS];
  if (!take_triple(parser, 0, parts)) return false;
  row->edit = (shacl_edit){row->kind == ROW_ADD ? SHACL_ADD : SHACL_REMOVE, parts[0], parts[1], parts[2]};
  return take_graph_and_stop(parser, &row->edit.graph);
}

/* With quotes or without, and for a prefix also with its colon. */
static bool take_name(row_parser *parser, const char *expected, span *out) {
  turtle_lexer *lexer = &parser->terms.lexer;
  const int kind = turtle_next(lexer);
  const bool has_colon = kind == TOKEN_NAME && lexer->colon + 1 == lexer->next;
  if (kind != TOKEN_STRING && kind != TOKEN_WORD && !has_colon) return turtle_fail_expecting(lexer, expected);
  const span name = kind == TOKEN_STRING ? read_string(&parser->terms)
                                         : (span){lexer->start, turtle_token(lexer).length - has_colon};
  *out = (span){keep(parser, name), name.length};
  return out->bytes;
}

static bool take_namespace(row_parser *parser, span *out) {
  static const char expected[] = "the prefix's absolute IRI, in angle brackets or quotes";
  turtle_lexer *lexer = &parser->terms.lexer;
  if (turtle_next(lexer) != TOKEN_IRI && lexer->kind != TOKEN_STRING)
    return turtle_fail_expecting(lexer, expected);
  const span iri = read_string(&parser->terms); /* angle brackets are as wide as quotes */
  *out = (span){keep(parser, iri), iri.length};
  return out->bytes && (iri_is_absolute(iri) || turtle_fail_expecting(lexer, expected));
}

/* Other programs write a graph after a prefix, and the IRI after one that they delete. */
static bool take_prefix(row_parser *parser, patch_row *row) {
  turtle_lexer *lexer = &parser->terms.lexer;
  if (!take_name(parser, "the name of a prefix", &row->prefix.name)) return false;
  if (!is_prefix_name(row->prefix.name)) return turtle_fail_expecting(lexer, "the name of a prefix");
  if (row->kind == ROW_ADD_PREFIX && !take_namespace(parser, &row->prefix.iri)) return false;
  return take_graph_and_stop(parser, &(shacl_term){0});
}

static bool take_header(row_parser *parser) {
  if (!take_name(parser, "the name of a header", &(span){0})) return false;
  (void)turtle_next(&parser->terms.lexer);
  return take_object(parser, 0, &(shacl_term){0});
}

static bool take_row(row_parser *parser, patch_row *row) {
  turtle_lexer *lexer = &parser->terms.lexer;
  switch (row->kind) {
  case ROW_NONE: return true;
  case ROW_UNKNOWN:
    return turtle_fail_expecting(lexer,
                                 "a row of RDF Patch, which starts with A, D, TX, TC, TA, PA, PD or H");
  case ROW_ADD:
  case ROW_DELETE: return take_edit(parser, row);
  case ROW_ADD_PREFIX:
  case ROW_DELETE_PREFIX: return take_prefix(parser, row);
  default:
    return (row->kind != ROW_HEADER || take_header(parser)) &&
           (turtle_next(lexer) == '.' || turtle_fail_expecting(lexer, "the '.' that ends the row"));
  }
}

void parse_row(row_parser *parser, patch_row *out) {
  take_keyword(&parser->terms.lexer, out);
  (void)take_row(parser, out);
  out->end = parser->terms.lexer.next;
}

static const char *end_of_line(const turtle_lexer *lexer, const char *at) {
  while (at < lexer->end && *at != '\n' && *at != '\r') ++at;
  return at;
}

/* It ends with its '.' or, as that may be missing, with its line. It goes by tokens, so that no text in a
 * string is taken for a row. */
void skip_row(row_parser *parser, patch_row *out) {
  turtle_lexer *lexer = &parser->terms.lexer;
  take_keyword(lexer, out);
  out->end = lexer->next;
  while (lexer->kind != '.' && lexer->kind != TOKEN_END && lexer->kind != TOKEN_FAULT) {
    const uint32_t line = lexer->line;
    (void)turtle_peek(lexer);
    if (lexer->line != line) break;
    if (turtle_next(lexer) != TOKEN_END) out->end = lexer->next;
  }
  if (lexer->kind == TOKEN_FAULT)
    out->end = lexer->fault->is_cut_short ? lexer->end : end_of_line(lexer, lexer->start);
  if (ends_transaction((span){out->start, (size_t)(out->end - out->start)})) out->kind = ROW_ABORT;
}
