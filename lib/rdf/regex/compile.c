/* A pattern is either invalid, or compiled, or a limit: only a fault that is known to be the author's makes
 * it invalid, because an invalid pattern in a query merely drops the solution. */
#include "rdf/regex/compiled.h"
#include "rdf/regex/translate.h"
#include "rdf/xsd/value.h"

enum { LONGEST_NAME = 200 };

typedef struct {
  span pattern, flags;
  regex_options options;
} regex_source;

typedef struct {
  const char *problem; /* NULL where PCRE2 found it */
  size_t position;     /* in characters from 1; 0 for the flags */
  int pcre2_code;
  bool is_limit;
} pattern_fault;

/* Those that the translation leaves for PCRE2 to find. */
static bool is_authors_fault(int pcre2_code) {
  switch (pcre2_code) {
  case PCRE2_ERROR_BAD_SUBPATTERN_REFERENCE:
  case PCRE2_ERROR_DUPLICATE_SUBPATTERN_NAME:
  case PCRE2_ERROR_INVALID_SUBPATTERN_NAME:
  case PCRE2_ERROR_LOOKBEHIND_NOT_FIXED_LENGTH:
  case PCRE2_ERROR_MALFORMED_UNICODE_PROPERTY:
  case PCRE2_ERROR_SUBPATTERN_NAME_EXPECTED:
  case PCRE2_ERROR_UNICODE_DISALLOWED_CODE_POINT:
  case PCRE2_ERROR_UNKNOWN_UNICODE_PROPERTY: return true;
  default: return false;
  }
}

static uint32_t pcre2_options_for(const regex_translation *translation) {
  uint32_t options = PROGRAM_OPTIONS;
  /* These shortcuts assume that what follows a position does not depend on how the match got there. */
  if (translation->loops && translation->loops->count > 0)
    options |= PCRE2_NO_AUTO_POSSESS | PCRE2_NO_DOTSTAR_ANCHOR | PCRE2_NO_START_OPTIMIZE;
  /* With that one, PCRE2 10.42's machine code finds (?>(?:.a+){2}|a){2,} in the wrong place. */
  return translation->has_atomic_part ? options | PCRE2_NO_START_OPTIMIZE : options;
}

static shacl_status compile_as(const program_kind *kind, const regex_source *source, regex *made,
                               pattern_fault *fault, bool *has_word_class) {
  program *program = &made->program;
  regex_translation translation = {.in = scanner_of(source->pattern),
                                   .options = source->options,
                                   .out = {.heap = program->allocator.heap},
                                   .loops = kind == &large_program ? &program->loops : NULL,
                                   .gathers_prefixes = kind == &large_program};
  regex_translate(&translation, source->flags);
  program->kind = kind;
  made->quoted = translation.flags & FLAG_QUOTED;
  *has_word_class = translation.has_word_class;
  *fault = (pattern_fault){.problem = translation.problem, .is_limit = translation.is_too_deep};
  if (translation.problem) {
    const char *start = source->pattern.bytes;
    fault->position = count_code_points((span){start, (size_t)(translation.in.at - start)});
  } else if (!translation.out.failed) {
    fault->pcre2_code = kind->compile(program, text_span(&translation.out), pcre2_options_for(&translation));
    fault->is_limit = !program->code && !is_authors_fault(fault->pcre2_code);
  }
  const bool lacks_memory = translation.out.failed || program->allocator.failed;
  text_free(&translation.out);
  return lacks_memory ? SHACL_NO_MEMORY : SHACL_OK;
}

void spell_pattern(text *out, span pattern) {
  const size_t length = span_shortened(pattern, LONGEST_NAME).length;
  text_add_char(out, '"');
  text_add_printable(out, (span){pattern.bytes, length}, false);
  text_add(out, length < pattern.length ? "...\"" : "\"");
}

/* After a fault, the regex has only its name. Free it even if this fails. */
static shacl_status build(heap *heap, regex_source source, regex **out, pattern_fault *fault) {
  regex *made = *out = HEAP_NEW(heap, regex);
  if (!made) return SHACL_NO_MEMORY;
  program *program = &made->program;
  program->allocator.heap = made->name.heap = made->pattern.heap = made->flags.heap = heap;
  spell_pattern(&made->name, source.pattern);
  text_add_span(&made->pattern, source.pattern);
  text_add_span(&made->flags, source.flags);
  made->options = source.options;
  if (made->name.failed || made->pattern.failed || made->flags.failed) return SHACL_NO_MEMORY;
  bool has_word_class = false;
  TRY(compile_as(&small_program, &source, made, fault, &has_word_class));
  if (fault->is_limit) TRY(compile_as(&large_program, &source, made, fault, &has_word_class));
  if (!program->code) return SHACL_OK;
  made->groups = program->kind->fact(program, PCRE2_INFO_CAPTURECOUNT);
  made->anchored = program->kind->fact(program, PCRE2_INFO_ALLOPTIONS) & PCRE2_ANCHORED;
  made->may_match_nothing = program->kind->fact(program, PCRE2_INFO_MATCHEMPTY);
  if (!has_word_class || source.options.common) return SHACL_OK;
  source.options.common = true;
  return build(heap, source, &made->common, fault);
}

static shacl_status report_fault(task *task, const regex *regex, const pattern_fault *fault) {
  char detail[160];
  if (!fault->problem) pcre2_get_error_message_8(fault->pcre2_code, (PCRE2_UCHAR8 *)detail, sizeof detail);
  const char *name = text_string(&regex->name);
  const char *problem = fault->problem ? fault->problem : detail;
  if (fault->is_limit)
    return task_fail(task, SHACL_LIMIT,
                     "the regular expression %s is beyond the limits of what can be compiled: %s", name,
                     problem);
  if (fault->position == 0)
    return task_fail(task, SHACL_BAD_ARGUMENT, "%s is not a valid regular expression: %s", name, problem);
  return task_fail(task, SHACL_BAD_ARGUMENT, "%s is not a valid regular expression: %s (at character %zu)",
                   name, problem, fault->position);
}

static shacl_status prepare(task *task, regex_source source, bool must_be_valid, regex **out) {
  pattern_fault fault = {0};
  shacl_status status = build(task->heap, source, out, &fault);
  if (status == SHACL_OK && !fault.is_limit && (*out)->program.code) return SHACL_OK;
  if (status == SHACL_OK && (fault.is_limit || must_be_valid)) status = report_fault(task, *out, &fault);
  regex_free(*out);
  *out = NULL;
  return status;
}

shacl_status regex_prepare(task *task, span pattern, span flags, regex_options options, regex **out) {
  return prepare(task, (regex_source){pattern, flags, options}, false, out);
}

shacl_status regex_make_machine_code(regex *regex) {
  for (; regex; regex = regex->common) {
    program *program = &regex->program;
    /* A system that forbids executable memory gets the interpreter. */
    program->has_machine_code = program->kind->make_machine_code(program);
    if (program->allocator.failed) return SHACL_NO_MEMORY;
  }
  return SHACL_OK;
}

shacl_status regex_compile(task *task, span pattern, span flags, regex_options options, regex **out) {
  TRY(prepare(task, (regex_source){pattern, flags, options}, true, out));
  const shacl_status status = regex_make_machine_code(*out);
  if (status != SHACL_OK) {
    regex_free(*out);
    *out = NULL;
  }
  return status;
}

void regex_free(regex *regex) {
  if (!regex) return;
  regex_free(regex->common);
  if (regex->program.code) regex->program.kind->free(&regex->program);
  VEC_FREE(&regex->program.loops);
  text_free(&regex->name);
  text_free(&regex->pattern);
  text_free(&regex->flags);
  heap_free(regex);
}
