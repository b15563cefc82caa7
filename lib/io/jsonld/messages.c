#include "io/jsonld/messages.h"

#include "io/json/spell.h"
#include "rdf/characters.h"

void jsonld_add_message(text *out, const char *message, span word) {
  enum { LONGEST_QUOTE = 200 };
  const char *gap = strstr(message, "%s");
  if (gap) {
    const size_t length = span_shortened(word, LONGEST_QUOTE).length;
    text_add_span(out, (span){message, (size_t)(gap - message)});
    json_spell_string(out, length > 0 ? (span){word.bytes, length} : span_of(""));
    if (length < word.length) text_add(out, "...");
  }
  text_add(out, gap ? gap + strlen("%s") : message);
}

shacl_status jsonld_fail(task *task, place where, const char *code, const char *message, span word) {
  text cause = {.heap = task->heap};
  jsonld_add_message(&cause, message, word);
  const shacl_status status =
      cause.failed ? SHACL_NO_MEMORY
                   : task_fail_at(task, SHACL_BAD_RDF, where, "%s (JSON-LD error: %s)", cause.bytes, code);
  text_free(&cause);
  return status;
}
