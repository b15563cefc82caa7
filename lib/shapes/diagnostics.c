/* Every message names a file, a line, and the shape, rule or function that is being compiled. */
#include "rdf/characters.h"
#include "rdf/spell.h"
#include "shapes/compiler.h"

enum { LONGEST_TERM = 160 };

static const char *keep_words(compiler *compiler, text *words) {
  text_shorten(words, LONGEST_TERM);
  const char *kept = arena_text(&compiler->words, text_string(words), words->length);
  compiler->words_failed |= words->failed || !kept;
  text_free(words);
  return kept ? kept : "";
}

const char *spelled(compiler *compiler, term id) {
  if (kind_of(compiler, id) == TERM_BLANK) return is_list(compiler, id) ? "a list" : "a blank node";
  text words = {.heap = compiler->task->heap};
  spell_term(&words, compiler->terms, &compiler->out->store->prefixes, id);
  return keep_words(compiler, &words);
}

const char *spelled_iri(compiler *compiler, span iri) {
  text words = {.heap = compiler->task->heap};
  spell_iri(&words, &compiler->out->store->prefixes, iri);
  return keep_words(compiler, &words);
}

void name_current(const compiler *compiler, text *out) {
  if (compiler->current_rule) {
    rule_spell(out, compiler->out, compiler->current_rule);
  } else if (compiler->current) {
    shapes_spell_node(out, compiler->out, compiler->current);
  }
}

static place locate(const compiler *compiler, triple where) {
  const store *store = compiler->out->store;
  place found = store_place_of(store, where);
  /* The object may be a member of the list that is the real one. */
  if (!found.file && !found.line)
    found = store_place_of(store, (triple){where.subject, where.predicate, NO_TERM});
  return found.file || found.line || !compiler->current ? found
                                                        : shapes_place_of(compiler->out, compiler->current);
}

/* The status to fail with, or SHACL_OK. */
static shacl_status status_of(const compiler *compiler, diagnostic_kind kind) {
  switch (kind) {
  case ILL_FORMED: return SHACL_BAD_SHAPES;
  case UNSUPPORTED: return SHACL_UNSUPPORTED;
  case TOO_BIG: return SHACL_LIMIT;
  case TOLERATED:
  case TOLERATED_NEVER_RUNS:
  case TOLERATED_WITH_WARNING: return compiler->strict ? SHACL_BAD_SHAPES : SHACL_OK;
  default: return SHACL_OK;
  }
}

static unchecked_kind unchecked_of(diagnostic_kind kind) {
  switch (kind) {
  case UNKNOWN_FUNCTION: return UNCHECKED_UNKNOWN_FUNCTION;
  case UNKNOWN_TERM: return UNCHECKED_UNKNOWN_TERM;
  case TOLERATED_NEVER_RUNS:
  case NEVER_RUNS: return UNCHECKED_NEVER_RUNS;
  default: return NOT_UNCHECKED;
  }
}

shacl_status pass_warning(compiler *compiler, const shacl_error *warning) {
  shacl_error passed = *warning;
  if (compiler->unused && warning->about.unchecked) {
    TRY(warning_list_add(&compiler->out->heap, &compiler->out->unchecked_if_used, warning));
    passed.about.unchecked = NOT_UNCHECKED;
  }
  /* Folding must not hide one that says what went unchecked behind one that does not. */
  if (passed.about.family != 0) passed.about.family += passed.about.unchecked;
  return task_pass_warning(compiler->task, &passed);
}

static shacl_status deliver(compiler *compiler, diagnostic_kind kind, warning_info about, triple where,
                            text *message) {
  const shacl_status status = status_of(compiler, kind);
  if (status == SHACL_OK && kind >= TOLERATED && kind <= TOLERATED_NEVER_RUNS) {
    text_add(message, " (accepted, as the mode is not strict)");
  }
  TRY(text_status(message));
  if (status != SHACL_OK)
    return task_fail_at(compiler->task, status, locate(compiler, where), "%s", message->bytes);
  shacl_error *warning = warning_new(about, locate(compiler, where), text_span(message));
  const shacl_status passed = warning->status == SHACL_OK ? pass_warning(compiler, warning) : warning->status;
  error_free(warning);
  return passed;
}

typedef struct {
  diagnostic_kind kind;
  triple where;
  bool named; /* then the name is the subject */
  const char *subject;
} diagnostic;

__attribute__((format(printf, 3, 0))) static shacl_status emit(compiler *compiler, diagnostic said,
                                                               const char *format, va_list arguments) {
  const bool silent =
      !compiler->checking && (said.kind >= LIKELY_MISTAKE || (said.kind == TOLERATED && !compiler->strict));
  shacl_status status = compiler->words_failed ? SHACL_NO_MEMORY : SHACL_OK;
  if (!silent && status == SHACL_OK) {
    text name = {.heap = compiler->task->heap};
    text message = {.heap = compiler->task->heap};
    if (said.named) name_current(compiler, &name);
    if (name.length > 0) {
      said.subject = text_string(&name);
      text_format(&message, "%s: ", said.subject);
    }
    text_vformat(&message, format, arguments);
    warning_info about = {unchecked_of(said.kind), said.subject,
                          said.subject ? hash_span(span_of(format)) : 0};
    if (said.kind == VERSIONS_DIFFER) about.family = VERSION_DIFFERENCE_FAMILY;
    status = name.failed ? SHACL_NO_MEMORY : deliver(compiler, said.kind, about, said.where, &message);
    text_free(&name);
    text_free(&message);
  }
  arena_free(&compiler->words);
  return status;
}

shacl_status diagnose(compiler *compiler, diagnostic_kind kind, triple where, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const shacl_status status = emit(compiler, (diagnostic){kind, where, .named = true}, format, arguments);
  va_end(arguments);
  return status;
}

shacl_status diagnose_graph(compiler *compiler, diagnostic_kind kind, const char *subject, triple where,
                            const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const shacl_status status =
      emit(compiler, (diagnostic){kind, where, .subject = subject}, format, arguments);
  va_end(arguments);
  return status;
}

shacl_status note_version_difference(compiler *compiler, triple where, const char *in_1_2) {
  if (shapes_follow_1_2(compiler->out)) return SHACL_OK;
  return diagnose(compiler, VERSIONS_DIFFER, where, VERSION_DIFFERENCE "%s", in_1_2);
}

shacl_status locate_failure(compiler *compiler, shacl_status status, triple where) {
  if (status == SHACL_BAD_QUERY || status == SHACL_BAD_ARGUMENT) status = SHACL_BAD_SHAPES;
  if (status != SHACL_BAD_SHAPES && status != SHACL_UNSUPPORTED && status != SHACL_LIMIT) return status;
  text name = {.heap = compiler->task->heap};
  name_current(compiler, &name);
  text_add(&name, ": in ");
  spell_term(&name, compiler->terms, &compiler->out->store->prefixes, where.predicate);
  status = name.failed
               ? SHACL_NO_MEMORY
               : task_locate_failure(compiler->task, status, locate(compiler, where), "%s", name.bytes);
  text_free(&name);
  return status;
}
