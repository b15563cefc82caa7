/* A frame stands for each open bracket, so data never deepens the C stack. A term is delivered to the
 * innermost frame, whose position says what the term is. `[` and `(` deliver their node as they open, so that
 * triples come in the order of the text; `<<` and `<<(` can only do so as they close.
 * A function that returns false has recorded a fault, or has run out of memory. */
#include "io/turtle/parser.h"

typedef enum { STATEMENT, PROPERTIES, ANNOTATION, COLLECTION, REIFIED_TRIPLE, TRIPLE_TERM } frame_kind;

typedef enum { AT_SUBJECT, AT_VERB, AT_VERB_OR_END, AT_OBJECT, AFTER_OBJECT, AT_STOP, DONE } position;

typedef struct turtle_frame {
  frame_kind kind;
  position position;
  triple current;     /* in a collection, the subject is the last cell */
  batch_term reifier; /* of the current triple, until an annotation has used it */
  uint32_t line;      /* of the bracket */
} frame;

static const struct {
  int closing;
  const char *verb_or_end, *after_object;
} frame_kinds[] = {
    [STATEMENT] = {'.', "a predicate or '.'", "',', ';' or '.'"},
    [PROPERTIES] = {']', "a predicate or ']'", "',', ';' or ']'"},
    [ANNOTATION] = {TOKEN_CLOSE_ANNOTATION, "a predicate or '|}'", "',', ';' or '|}'"},
    [COLLECTION] = {')'},
    [REIFIED_TRIPLE] = {TOKEN_CLOSE_REIFIED, .after_object = "'~' or '>>'"},
    [TRIPLE_TERM] = {TOKEN_CLOSE_TRIPLE_TERM, .after_object = "')>>'"},
};

static frame *innermost(const turtle_parser *parser) {
  return &parser->frames.items[parser->frames.count - 1];
}

static bool is_quoted(const frame *frame) {
  return frame->kind == REIFIED_TRIPLE || frame->kind == TRIPLE_TERM;
}

static const char *expectation(const turtle_parser *parser) {
  const frame *frame = innermost(parser);
  if (frame->kind == COLLECTION) return "a list's item or ')'";
  switch (frame->position) {
  case AT_SUBJECT:
    if (is_quoted(frame)) return "an IRI or a blank node as the subject";
    return parser->state.in_graph ? "a subject or '}'" : "a subject or a directive";
  case AT_VERB: return "a predicate";
  case AT_VERB_OR_END: return frame_kinds[frame->kind].verb_or_end;
  case AT_OBJECT: return is_quoted(frame) ? "an object that is no list and has no properties" : "an object";
  case AFTER_OBJECT: return frame_kinds[frame->kind].after_object;
  default: return "'.'";
  }
}

static bool unexpected(turtle_parser *parser) {
  return turtle_fail_expecting(&parser->terms.lexer, expectation(parser));
}

/* Notes that the last token is none of N-Triples and N-Quads. */
static bool abbreviate(turtle_parser *parser) {
  if (parser->state.abbreviated) return true;
  turtle_lexer *lexer = &parser->terms.lexer;
  if (parser->declared == SYNTAX_NTRIPLES)
    return turtle_fail_expecting(lexer, "N-Triples, which has no abbreviations");
  if (parser->declared == SYNTAX_NQUADS || parser->state.has_quads)
    return turtle_fail_expecting(
        lexer, "N-Quads, which has no abbreviations (or is a comma missing between two objects?)");
  return parser->state.abbreviated = true;
}

static void emit(turtle_parser *parser, triple made, uint32_t line) {
  batch_add_triple(parser->terms.batch, made, line);
  if (parser->graph) batch_name_graph(parser->terms.batch, parser->graph);
}

static bool deliver(turtle_parser *parser, batch_term value, uint32_t line) {
  if (!value) return false;
  frame *frame = innermost(parser);
  if (frame->position == AT_SUBJECT) {
    frame->current.subject = value;
    frame->position = AT_VERB;
    return true;
  }
  frame->current.object = value;
  frame->reifier = NO_TERM;
  frame->position = AFTER_OBJECT;
  if (!is_quoted(frame)) emit(parser, frame->current, line);
  return true;
}

static bool open_frame(turtle_parser *parser, frame_kind kind, position position, triple current) {
  if (parser->frames.count > parser->max_depth) return turtle_fail_nesting(&parser->terms.lexer);
  const frame opened = {kind, position, current, .line = parser->terms.lexer.start_line};
  batch *batch = parser->terms.batch;
  batch->failed |= VEC_PUSH(batch->texts.heap, &parser->frames, opened) != SHACL_OK;
  return !batch->failed;
}

/* An IRI or a blank node without properties, which starts with the last token; or NO_TERM. */
static batch_term take_node(turtle_parser *parser, const char *expected) {
  turtle_lexer *lexer = &parser->terms.lexer;
  if (lexer->kind == TOKEN_IRI || lexer->kind == TOKEN_LABEL) return read_node(&parser->terms);
  if (lexer->kind == TOKEN_NAME) return abbreviate(parser) ? read_node(&parser->terms) : NO_TERM;
  if (lexer->kind == '[') {
    if (!abbreviate(parser)) return NO_TERM;
    if (turtle_next(lexer) == ']') return batch_add_blank(parser->terms.batch);
    expected = "']', as a blank node has no properties here";
  }
  (void)turtle_fail_expecting(lexer, expected);
  return NO_TERM;
}

static batch_term take_literal(turtle_parser *parser) {
  const turtle_lexer *lexer = &parser->terms.lexer;
  const bool is_in_full = lexer->kind == TOKEN_STRING && *lexer->start == '"';
  const batch_term literal = read_literal(&parser->terms, expectation(parser));
  return literal && ((is_in_full && lexer->kind != TOKEN_NAME) || abbreviate(parser)) ? literal : NO_TERM;
}

static bool open_properties(turtle_parser *parser, uint32_t line) {
  if (!abbreviate(parser)) return false;
  frame *outer = innermost(parser);
  const bool is_subject = outer->position == AT_SUBJECT;
  const batch_term node = batch_add_blank(parser->terms.batch);
  (void)deliver(parser, node, line);
  if (turtle_accept(&parser->terms.lexer, "]")) return true;
  if (is_subject) outer->position = AT_VERB_OR_END;
  return open_frame(parser, PROPERTIES, AT_VERB, (triple){node});
}

static bool open_collection(turtle_parser *parser, uint32_t line) {
  if (!abbreviate(parser)) return false;
  if (turtle_accept(&parser->terms.lexer, ")")) return deliver(parser, RDF_NIL, line);
  const batch_term cell = batch_add_blank(parser->terms.batch);
  return deliver(parser, cell, line) && open_frame(parser, COLLECTION, AT_OBJECT, (triple){cell, RDF_FIRST});
}

/* A subject, an object or an item. */
static bool take_term(turtle_parser *parser) {
  const turtle_lexer *lexer = &parser->terms.lexer;
  const frame *frame = innermost(parser);
  const uint32_t line = lexer->start_line;
  const bool is_subject = frame->position == AT_SUBJECT;
  switch (lexer->kind) {
  case TOKEN_IRI:
  case TOKEN_NAME:
  case TOKEN_LABEL: return deliver(parser, take_node(parser, NULL), line);
  case '[':
    return is_quoted(frame) ? deliver(parser, take_node(parser, NULL), line) : open_properties(parser, line);
  case '(': return is_quoted(frame) ? unexpected(parser) : open_collection(parser, line);
  case TOKEN_OPEN_REIFIED:
    if (frame->kind == TRIPLE_TERM) return unexpected(parser);
    return abbreviate(parser) && open_frame(parser, REIFIED_TRIPLE, AT_SUBJECT, (triple){0});
  case TOKEN_OPEN_TRIPLE_TERM:
    return is_subject ? unexpected(parser) : open_frame(parser, TRIPLE_TERM, AT_SUBJECT, (triple){0});
  default: return is_subject ? unexpected(parser) : deliver(parser, take_literal(parser), line);
  }
}

static bool take_verb(turtle_parser *parser, frame *frame) {
  const turtle_lexer *lexer = &parser->terms.lexer;
  const bool is_type = turtle_is_word(lexer, "a");
  if (!is_type && lexer->kind != TOKEN_IRI && lexer->kind != TOKEN_NAME) return unexpected(parser);
  if (lexer->kind != TOKEN_IRI && !abbreviate(parser)) return false;
  frame->current.predicate = is_type ? RDF_TYPE : read_node(&parser->terms);
  frame->position = AT_OBJECT;
  return frame->current.predicate;
}

/* `reifier` may be NO_TERM, for a new blank node. */
static void reify(turtle_parser *parser, frame *frame, batch_term reifier, uint32_t line) {
  batch *batch = parser->terms.batch;
  frame->reifier = reifier ? reifier : batch_add_blank(batch);
  emit(parser, (triple){frame->reifier, RDF_REIFIES, batch_add_triple_term(batch, frame->current)}, line);
}

/* Leaves the token after it to be read again. */
static bool take_reifier(turtle_parser *parser, frame *frame) {
  turtle_lexer *lexer = &parser->terms.lexer;
  const turtle_lexer at_tilde = *lexer;
  const int kind = turtle_next(lexer);
  batch_term named = NO_TERM;
  if (kind == TOKEN_IRI || kind == TOKEN_NAME || kind == TOKEN_LABEL || kind == '[' || kind == TOKEN_FAULT) {
    named = take_node(parser, NULL);
    if (!named) return false;
  } else {
    *lexer = at_tilde;
  }
  reify(parser, frame, named, at_tilde.start_line);
  return true;
}

static bool open_annotation(turtle_parser *parser, frame *frame) {
  if (!frame->reifier) reify(parser, frame, NO_TERM, parser->terms.lexer.start_line);
  const batch_term reifier = frame->reifier;
  frame->reifier = NO_TERM;
  return open_frame(parser, ANNOTATION, AT_VERB, (triple){reifier});
}

static bool close_frame(turtle_parser *parser) {
  frame *closed = innermost(parser);
  if (closed->kind == STATEMENT) {
    closed->position = DONE;
    return true;
  }
  --parser->frames.count;
  if (closed->kind == TRIPLE_TERM)
    return deliver(parser, batch_add_triple_term(parser->terms.batch, closed->current), closed->line);
  if (closed->kind != REIFIED_TRIPLE) return true;
  if (!closed->reifier) reify(parser, closed, NO_TERM, closed->line);
  frame *outer = innermost(parser);
  const bool may_stand_alone = outer->kind == STATEMENT && outer->position == AT_SUBJECT;
  (void)deliver(parser, closed->reifier, closed->line);
  if (may_stand_alone) outer->position = AT_VERB_OR_END;
  return true;
}

static bool close_graph(turtle_parser *parser) {
  parser->state.in_graph = false;
  parser->graph = NO_TERM;
  return close_frame(parser);
}

static bool take_end(turtle_parser *parser, const frame *frame) {
  const int kind = parser->terms.lexer.kind;
  if (kind == frame_kinds[frame->kind].closing) return close_frame(parser);
  return kind == '}' && frame->kind == STATEMENT && parser->state.in_graph ? close_graph(parser)
                                                                           : unexpected(parser);
}

/* In Turtle a fourth term is a missing comma, so it names a graph only where nothing else is Turtle. */
static bool take_graph_of_quad(turtle_parser *parser, frame *frame) {
  const bool is_allowed = parser->declared == SYNTAX_UNKNOWN || parser->declared == SYNTAX_NQUADS;
  if (!is_allowed || parser->state.abbreviated || frame->kind != STATEMENT) return unexpected(parser);
  const batch_term name = read_node(&parser->terms);
  batch_name_graph(parser->terms.batch, name);
  parser->state.has_quads = true;
  frame->position = AT_STOP;
  return name;
}

static bool take_next_item(turtle_parser *parser, frame *frame) {
  const turtle_lexer *lexer = &parser->terms.lexer;
  const batch_term rest = lexer->kind == ')' ? RDF_NIL : batch_add_blank(parser->terms.batch);
  emit(parser, (triple){frame->current.subject, RDF_REST, rest}, lexer->start_line);
  frame->current.subject = rest;
  return rest == RDF_NIL ? close_frame(parser) : take_term(parser);
}

static bool take_after_object(turtle_parser *parser, frame *frame) {
  const int kind = parser->terms.lexer.kind;
  if (frame->kind == COLLECTION) return take_next_item(parser, frame);
  if (is_quoted(frame)) {
    const bool names_reifier = kind == '~' && frame->kind == REIFIED_TRIPLE && !frame->reifier;
    return names_reifier ? take_reifier(parser, frame) : take_end(parser, frame);
  }
  switch (kind) {
  case ';': frame->position = AT_VERB_OR_END; return abbreviate(parser);
  case ',': frame->position = AT_OBJECT; return abbreviate(parser);
  case '~': return abbreviate(parser) && take_reifier(parser, frame);
  case TOKEN_OPEN_ANNOTATION: return abbreviate(parser) && open_annotation(parser, frame);
  case TOKEN_IRI:
  case TOKEN_LABEL: return take_graph_of_quad(parser, frame);
  default: return take_end(parser, frame);
  }
}

static bool take_token(turtle_parser *parser) {
  frame *frame = innermost(parser);
  const int kind = parser->terms.lexer.kind;
  switch (frame->position) {
  case AT_SUBJECT:
  case AT_OBJECT: return take_term(parser);
  case AT_VERB_OR_END:
    if (kind == ';' && frame->current.predicate) return true;
    return kind == TOKEN_IRI || kind == TOKEN_NAME || kind == TOKEN_WORD ? take_verb(parser, frame)
                                                                         : take_end(parser, frame);
  case AT_VERB: return take_verb(parser, frame);
  case AFTER_OBJECT: return take_after_object(parser, frame);
  default: return take_end(parser, frame);
  }
}

/* The last token is the brace. `name` is NO_TERM for the default graph. */
static bool open_graph(turtle_parser *parser, batch_term name) {
  const bool is_allowed = parser->declared == SYNTAX_UNKNOWN || parser->declared == SYNTAX_TRIG;
  if (!is_allowed || parser->state.in_graph) return unexpected(parser);
  if (!abbreviate(parser) || parser->terms.batch->failed) return false;
  const batch_entry *entry =
      name ? &parser->terms.batch->terms.items[name - VOCABULARY_END] : &(batch_entry){{""}};
  text_truncate(&parser->graph_name, 0);
  text_add_span(&parser->graph_name, entry->text);
  parser->terms.batch->failed |= parser->graph_name.failed;
  parser->graph_kind = entry->kind;
  parser->graph = name;
  parser->state.in_graph = true;
  return close_frame(parser);
}

static bool take_graph_keyword(turtle_parser *parser) {
  turtle_lexer *lexer = &parser->terms.lexer;
  (void)turtle_next(lexer);
  const batch_term name = take_node(parser, "a graph's name");
  return name && (turtle_next(lexer) == '{' ? open_graph(parser, name) : turtle_fail_expecting(lexer, "'{'"));
}

/* The version is only a hint: we read all that RDF 1.2 has in any case. */
static bool take_directive(turtle_parser *parser) {
  term_reader *terms = &parser->terms;
  turtle_lexer *lexer = &terms->lexer;
  const bool needs_stop = *lexer->start == '@';
  const bool is_prefix = turtle_is_word(lexer, "@prefix") || turtle_is_keyword(lexer, "prefix");
  const bool is_version = turtle_is_word(lexer, "@version") || turtle_is_keyword(lexer, "version");
  if (!is_prefix && !is_version && !turtle_is_word(lexer, "@base") && !turtle_is_keyword(lexer, "base"))
    return turtle_is_keyword(lexer, "graph") ? take_graph_keyword(parser) : unexpected(parser);
  if (!turtle_is_word(lexer, "VERSION") && !abbreviate(parser)) return false;
  batch_directive directive = {0};
  const bool is_read = is_version ? turtle_next(lexer) == TOKEN_STRING ||
                                        turtle_fail_expecting(lexer, "a version in quotes, such as \"1.2\"")
                       : is_prefix ? read_prefix_declaration(terms, &directive)
                                   : read_base_declaration(terms, &directive);
  if (!is_read) return false;
  if (needs_stop && turtle_next(lexer) != '.') return turtle_fail_expecting(lexer, "'.'");
  return (is_version || declare(terms, directive)) && close_frame(parser);
}

static bool take_first_tokens(turtle_parser *parser) {
  turtle_lexer *lexer = &parser->terms.lexer;
  const int first = lexer->kind;
  if (first == '{') return open_graph(parser, NO_TERM);
  if (first == '}' && parser->state.in_graph) return close_graph(parser);
  if (first == TOKEN_WORD && !parser->state.in_graph) return take_directive(parser);
  if (!take_term(parser)) return false;
  const bool could_name_graph = parser->frames.count == 1 && first != '(';
  return turtle_next(lexer) == '{' && could_name_graph
             ? open_graph(parser, innermost(parser)->current.subject)
             : take_token(parser);
}

/* Triples up to their full stop, a directive, or either end of a graph. The first token has been read. */
static bool take_statement(turtle_parser *parser) {
  parser->frames.count = 0;
  if (!open_frame(parser, STATEMENT, AT_SUBJECT, (triple){0}) || !take_first_tokens(parser)) return false;
  while (parser->frames.items[0].position != DONE) {
    (void)turtle_next(&parser->terms.lexer);
    if (!take_token(parser) || parser->terms.batch->failed) return false;
  }
  return true;
}

static void resume_graph(turtle_parser *parser, batch *batch) {
  parser->graph = NO_TERM;
  if (!parser->state.in_graph || parser->graph_name.length == 0) return;
  const span name = {arena_text(&batch->texts, parser->graph_name.bytes, parser->graph_name.length),
                     parser->graph_name.length};
  batch->failed |= !name.bytes;
  if (name.bytes) parser->graph = batch_add_term(batch, parser->graph_kind, name, NO_TERM);
}

size_t turtle_parse(turtle_parser *parser, span text, bool is_last, batch *batch, syntax_fault *fault) {
  turtle_lexer *lexer = &parser->terms.lexer;
  term_reader_begin(&parser->terms, text, batch, fault);
  resume_graph(parser, batch);
  struct {
    const char *next;
    uint32_t line;
    line_ending ending;
    turtle_state state;
    batch_size size;
  } whole = {0};
  do {
    if (parser->graph && parser->graph_name.length == 0) continue;
    whole.next = lexer->next;
    whole.line = lexer->line;
    whole.ending = lexer->ending;
    whole.state = parser->state;
    whole.size = batch_size_of(batch);
  } while ((turtle_next(lexer) != TOKEN_END || parser->state.in_graph) && take_statement(parser));

  if (fault->is_cut_short && !is_last) {
    *fault = (syntax_fault){.message = fault->message};
    text_truncate(&fault->message, 0);
  }
  lexer->line = whole.line;
  lexer->ending = whole.ending;
  parser->state = whole.state;
  if (!batch->failed) batch_rewind(batch, whole.size);
  return (size_t)(whole.next - text.bytes);
}

void turtle_parser_free(turtle_parser *parser) {
  term_reader_free(&parser->terms);
  VEC_FREE(&parser->frames);
  text_free(&parser->graph_name);
}
