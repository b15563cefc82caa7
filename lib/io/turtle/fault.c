#include "io/turtle/fault.h"

#include "rdf/characters.h"

bool turtle_fail(turtle_lexer *lexer, const char *at, const char *format, ...) {
  syntax_fault *fault = lexer->fault;
  if (fault->status != SHACL_OK) return false;
  fault->status = SHACL_BAD_RDF;
  fault->at = at;
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&fault->message, format, arguments);
  va_end(arguments);
  return false;
}

static bool fail_at_end(turtle_lexer *lexer, const char *expected) {
  lexer->fault->is_cut_short = true;
  return turtle_fail(lexer, lexer->start, "the text ends where %s should follow: is the file truncated?",
                     expected);
}

bool turtle_fail_expecting(turtle_lexer *lexer, const char *expected) {
  enum { LONGEST_QUOTE = 60 };
  if (lexer->fault->status != SHACL_OK) return false;
  if (lexer->kind == TOKEN_END) return fail_at_end(lexer, expected);
  span found = turtle_token(lexer);
  const bool is_cut = found.length > LONGEST_QUOTE;
  found = span_shortened(found, LONGEST_QUOTE);
  (void)turtle_fail(lexer, found.bytes, "expected %s, found `", expected);
  text *message = &lexer->fault->message;
  text_add_printable(message, found, false);
  text_add(message, is_cut ? "...`" : "`");
  scanner in = scanner_of(found);
  const int32_t first = scan_code_point(&in);
  /* Curly quotes and no-break spaces are hard to tell from the plain ones. */
  if (first >= 0x80) text_format(message, ", which starts with U+%04X", (unsigned)first);
  return false;
}

bool turtle_fail_nesting(turtle_lexer *lexer) {
  lexer->fault->status = SHACL_LIMIT;
  lexer->fault->at = lexer->start;
  return false;
}

shacl_status turtle_report_fault(task *task, const syntax_fault *fault) {
  TRY(text_status(&fault->message));
  if (fault->message.length > 0)
    return task_fail_at(task, fault->status, fault->place, "%s", text_string(&fault->message));
  if (task_fail_limit(task, SHACL_MAX_NESTING) != SHACL_LIMIT) return SHACL_NO_MEMORY;
  return task_fail_at(task, SHACL_LIMIT, fault->place, "%s", task->error->message);
}
