/* Reads the translation of a pattern, which PCRE2 has accepted. In it a literal is a letter or \x{...}, a
 * class has no ] inside, and any ( ) or | is an operator. */
#include "rdf/regex/automaton.h"

#include "rdf/regex/translate.h"

/* Beyond this, the automaton would take more memory than it is meant to save. */
enum { MOST_STATES = 1 << 20 };

/* STATUS_STOP says that no automaton can stand for the pattern. */
typedef struct {
  heap *heap;
  regex_automaton *out;
  scanner in;
  size_t subject_length;
  uint32_t groups;
  id_vec open_groups;
  bool caseless;
  VEC(regex_instruction) repeated;
} reader;

/* Of the code from `start` to the end. */
typedef struct {
  size_t start;
  bool may_be_empty;
  uint32_t deepest_entry;
} fragment;

static shacl_status emit(reader *reader, regex_operation operation, int32_t a, int32_t b) {
  if (reader->out->code.count == MOST_STATES) return STATUS_STOP;
  return VEC_PUSH(reader->heap, &reader->out->code, (regex_instruction){operation, a, b});
}

static int32_t distance_to_end(const reader *reader, size_t from) {
  return (int32_t)(reader->out->code.count - from);
}

static bool looks_at(const reader *reader, const char *start) {
  return strncmp(reader->in.at, start, strlen(start)) == 0;
}

static bool take(reader *reader, const char *start) {
  const bool found = looks_at(reader, start);
  if (found) reader->in.at += strlen(start);
  return found;
}

static void pass(reader *reader, char last) {
  reader->in.at = strchr(reader->in.at, last) + 1;
}

static bool opens_capture(const char *at) {
  return at[0] == '(' && (at[1] != '?' || (at[2] == '<' && at[3] != '=' && at[3] != '!'));
}

static shacl_status pass_group(reader *reader) {
  size_t depth = 0;
  do {
    if ((reader->out->pairs > 1 && opens_capture(reader->in.at)) || looks_at(reader, "\\g{"))
      return STATUS_STOP;
    depth += *reader->in.at == '(';
    depth -= *reader->in.at++ == ')';
  } while (depth > 0);
  return SHACL_OK;
}

/* Of what has been passed since `start`. */
static shacl_status emit_test(reader *reader, regex_operation operation, const char *start) {
  const regex_test test = {{start, (size_t)(reader->in.at - start)}, reader->caseless};
  TRY(emit(reader, operation, (int32_t)reader->out->tests.count, 0));
  return VEC_PUSH(reader->heap, &reader->out->tests, test);
}

static shacl_status read_alternation(reader *reader, fragment *out);

static shacl_status read_group(reader *reader, fragment *out) {
  const bool outer_caseless = reader->caseless;
  const bool captures = opens_capture(reader->in.at);
  const uint32_t number = captures ? ++reader->groups : 0;
  if (looks_at(reader, "(?>")) return STATUS_STOP;
  if (looks_at(reader, "(?i:") || looks_at(reader, "(?-i:")) reader->caseless = reader->in.at[2] == 'i';
  pass(reader, (char)(!captures ? ':' : looks_at(reader, "(?<") ? '>' : '('));
  const bool saves = captures && number < reader->out->pairs;
  const size_t start = out->start;
  if (saves) TRY(emit(reader, DO_SAVE, (int32_t)(2 * number), 0));
  TRY(VEC_PUSH(reader->heap, &reader->open_groups, number));
  TRY(read_alternation(reader, out));
  --reader->open_groups.count;
  ++reader->in.at;
  out->start = start;
  reader->caseless = outer_caseless;
  return saves ? emit(reader, DO_SAVE, (int32_t)(2 * number + 1), 0) : SHACL_OK;
}

static bool looks_at_assertion(const reader *reader) {
  static const char *const openings[] = {"(?=",    "(?!",     "(?<=",    "(?<!",
                                         "(?m:^)", "(?:\\b)", "(?:\\B)", "(?:\\Z)"};
  for (size_t i = 0; i < COUNT_OF(openings); ++i) {
    if (looks_at(reader, openings[i])) return true;
  }
  return false;
}

static uint32_t read_count(reader *reader) {
  uint32_t count = 0;
  while (is_ascii_digit(*reader->in.at)) count = count * 10 + (uint32_t)(*reader->in.at++ - '0');
  return count;
}

/* Inside its own group, it would need both the last capture and the one in the making. */
static shacl_status read_reference(reader *reader) {
  const uint32_t number = read_count(reader);
  pass(reader, '}');
  for (size_t i = 0; i < reader->open_groups.count; ++i) {
    if (reader->open_groups.items[i] == number) return STATUS_STOP;
  }
  return reader->caseless ? STATUS_STOP : emit(reader, DO_REFERENCE, (int32_t)number, 0);
}

static shacl_status read_item(reader *reader, fragment *out) {
  const char *start = reader->in.at;
  *out = (fragment){reader->out->code.count, .may_be_empty = true};
  if (take(reader, "(?:^)") || take(reader, "(?:\\A)")) return emit(reader, DO_AT_START, 0, 0);
  if (take(reader, "(?:\\z)")) return emit(reader, DO_AT_END, 0, 0);
  if (take(reader, "\\g{")) return read_reference(reader);
  if (looks_at_assertion(reader)) {
    TRY(pass_group(reader));
    return emit_test(reader, DO_ASSERT, start);
  }
  out->may_be_empty = false;
  if (take(reader, CLASS_MARK) || looks_at(reader, "(?s:.)")) {
    TRY(pass_group(reader));
  } else if (*start == '(') {
    return read_group(reader, out);
  } else {
    pass(reader, (char)(*start == '[' ? ']' : *start == '\\' ? '}' : *start));
  }
  return emit_test(reader, DO_CHARACTER, start);
}

static bool read_quantifier(reader *reader, repetition *loop) {
  const char opening = *reader->in.at;
  if (!opening || !strchr("*+?{", opening)) return false;
  ++reader->in.at;
  *loop = (repetition){.least = opening == '+', .most = opening == '?' ? 1 : COUNT_UNBOUNDED};
  if (opening == '{') {
    loop->least = read_count(reader);
    if (!take(reader, ",}")) {
      pass(reader, ',');
      loop->most = read_count(reader);
      pass(reader, '}');
    }
  }
  loop->mode = (char)(take(reader, "?") ? '?' : take(reader, "+") ? '+' : 0);
  return true;
}

static shacl_status emit_copy(reader *reader) {
  for (size_t i = 0; i < reader->repeated.count; ++i) {
    const regex_instruction each = reader->repeated.items[i];
    TRY(emit(reader, each.operation, each.a, each.b));
  }
  return SHACL_OK;
}

static shacl_status emit_choice(reader *reader, const repetition *loop, int32_t again, int32_t on) {
  return loop->mode == '?' ? emit(reader, DO_SPLIT, on, again) : emit(reader, DO_SPLIT, again, on);
}

static shacl_status emit_loop(reader *reader, const repetition *loop, fragment *item) {
  const int32_t body = (int32_t)reader->repeated.count + (item->may_be_empty ? 2 : 0);
  if (loop->least == 0) TRY(emit_choice(reader, loop, 1, body + 2));
  if (item->may_be_empty) TRY(emit(reader, DO_ENTER, 0, 0));
  TRY(emit_copy(reader));
  if (item->may_be_empty) TRY(emit(reader, DO_LEAVE, 2, 0));
  item->deepest_entry += item->may_be_empty;
  return emit_choice(reader, loop, -body, 1);
}

static shacl_status emit_optional_copies(reader *reader, const repetition *loop) {
  const size_t size = reader->repeated.count + 1;
  if (loop->most - loop->least > MOST_STATES / size) return STATUS_STOP;
  for (size_t left = loop->most - loop->least; left > 0; --left) {
    TRY(emit_choice(reader, loop, 1, (int32_t)(left * size)));
    TRY(emit_copy(reader));
  }
  return SHACL_OK;
}

/* The copies are those that PCRE2 makes, as they decide what a group that matches nothing captures. */
static shacl_status repeat(reader *reader, repetition loop, fragment *item) {
  regex_automaton *out = reader->out;
  reader->repeated.count = 0;
  for (size_t i = item->start; i < out->code.count; ++i)
    TRY(VEC_PUSH(reader->heap, &reader->repeated, out->code.items[i]));
  out->code.count = item->start;
  if (reader->repeated.count == 0) return SHACL_OK;
  if (!item->may_be_empty && loop.most >= reader->subject_length) loop.most = COUNT_UNBOUNDED;
  const bool is_endless = loop.most == COUNT_UNBOUNDED;
  const regex_instruction first = reader->repeated.items[0];
  const bool is_character = reader->repeated.count == 1 && first.operation == DO_CHARACTER;
  if (loop.mode == '+' && !(is_endless && is_character)) return STATUS_STOP;
  for (uint32_t i = is_endless; i < loop.least; ++i) TRY(emit_copy(reader));
  TRY(is_endless ? emit_loop(reader, &loop, item) : emit_optional_copies(reader, &loop));
  item->may_be_empty |= loop.least == 0;
  return loop.mode == '+' ? emit(reader, DO_NOT_BEFORE, first.a, 0) : SHACL_OK;
}

static shacl_status read_branch(reader *reader, fragment *whole) {
  bool may_be_empty = true;
  while (*reader->in.at && *reader->in.at != '|' && *reader->in.at != ')') {
    if (looks_at(reader, "(?i)") || looks_at(reader, "(?-i)")) {
      reader->caseless = reader->in.at[2] == 'i';
      pass(reader, ')');
      continue;
    }
    fragment item;
    repetition loop;
    TRY(read_item(reader, &item));
    if (read_quantifier(reader, &loop)) TRY(repeat(reader, loop, &item));
    may_be_empty &= item.may_be_empty;
    if (item.deepest_entry > whole->deepest_entry) whole->deepest_entry = item.deepest_entry;
  }
  whole->may_be_empty |= may_be_empty;
  return SHACL_OK;
}

/* Puts a split before the branch from `start` on, and after it a jump that holds the place of the last one.
 */
static shacl_status close_branch(reader *reader, size_t start, int32_t *last_jump) {
  TRY(emit(reader, DO_JUMP, *last_jump, 0));
  const int32_t length = distance_to_end(reader, start);
  TRY(emit(reader, DO_JUMP, 0, 0));
  regex_instruction *branch = &reader->out->code.items[start];
  memmove(branch + 1, branch, (size_t)length * sizeof *branch);
  *branch = (regex_instruction){DO_SPLIT, 1, length + 1};
  *last_jump = (int32_t)reader->out->code.count - 1;
  return SHACL_OK;
}

static shacl_status read_alternation(reader *reader, fragment *out) {
  *out = (fragment){reader->out->code.count};
  int32_t last_jump = 0;
  for (;;) {
    const size_t start = reader->out->code.count;
    TRY(read_branch(reader, out));
    if (!take(reader, "|")) break;
    TRY(close_branch(reader, start, &last_jump));
  }
  while (last_jump != 0) {
    regex_instruction *jump = &reader->out->code.items[last_jump];
    const int32_t earlier = jump->a;
    jump->a = distance_to_end(reader, (size_t)last_jump);
    last_jump = earlier;
  }
  return SHACL_OK;
}

static shacl_status list_references(reader scout) {
  regex_automaton *out = scout.out;
  while (scout.in.at < scout.in.end) {
    if (looks_at(&scout, "\\k<")) return STATUS_STOP;
    if (!take(&scout, "\\g{")) {
      ++scout.in.at;
      continue;
    }
    const uint32_t number = read_count(&scout);
    if (number >= out->pairs) out->pairs = number + 1;
    TRY(id_set_add(scout.heap, &out->references, number));
  }
  return out->references.count > MOST_REFERENCES ? STATUS_STOP : SHACL_OK;
}

static shacl_status read_pattern(reader *reader, bool is_anchored) {
  TRY(list_references(*reader));
  if (!is_anchored) {
    TRY(emit(reader, DO_SPLIT, 3, 1));
    TRY(emit(reader, DO_ANY, 0, 0));
    TRY(emit(reader, DO_JUMP, -2, 0));
  }
  fragment whole;
  if (reader->out->pairs > 0) TRY(emit(reader, DO_SAVE, 0, 0));
  TRY(read_alternation(reader, &whole));
  if (reader->out->pairs > 0) TRY(emit(reader, DO_SAVE, 1, 0));
  TRY(emit(reader, DO_MATCH, 0, 0));
  reader->out->deepest_entry = whole.deepest_entry;
  return reader->out->code.count * (whole.deepest_entry + 1) > MOST_STATES ? STATUS_STOP : SHACL_OK;
}

shacl_status regex_automaton_build(heap *heap, automaton_request request, regex_automaton *out) {
  *out = (regex_automaton){.pairs = request.pairs};
  reader reader = {heap, out, scanner_of(request.translation), request.subject_length,
                   .caseless = request.caseless};
  const shacl_status status = read_pattern(&reader, request.anchored);
  VEC_FREE(&reader.open_groups);
  VEC_FREE(&reader.repeated);
  if (status == STATUS_STOP) VEC_FREE(&out->code);
  return stop_is_ok(status);
}

void regex_automaton_free(regex_automaton *automaton) {
  for (size_t i = 0; i < automaton->tests.count; ++i) {
    program *program = automaton->tests.items[i].program;
    if (program && program->code) small_program.free(program);
    heap_free(program);
  }
  VEC_FREE(&automaton->tests);
  VEC_FREE(&automaton->code);
  id_set_free(&automaton->references);
}
