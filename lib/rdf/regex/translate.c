#include "rdf/regex/translate.h"

enum { LARGEST_PCRE2_COUNT = 65535 };

/* What a quantifier would repeat. A width is the fewest characters that something matches. */
typedef struct {
  size_t start; /* in the output */
  uint32_t width;
  bool has_assertion;
} item;

typedef struct {
  item whole;            /* its width is that of the narrowest finished branch */
  uint32_t branch_width; /* of the current branch, without its last item */
  size_t body;           /* where its first branch starts in the output */
  uint8_t outer_flags;
  bool looks_around, is_in_look_behind;
} open_bracket;

typedef struct {
  regex_translation *translation;
  unsigned depth;
  unsigned groups; /* that capture, opened so far */
  bool repeatable; /* a quantifier may follow */
  item last;
  open_bracket open[MAX_REGEX_DEPTH + 1]; /* the first stands for the whole pattern */
} pattern_reader;

static uint32_t saturated(uint64_t count) {
  return count < COUNT_UNBOUNDED ? (uint32_t)count : COUNT_UNBOUNDED;
}

/* Adds the last item to its branch, and takes the next to be one character. */
static void start_item(pattern_reader *reader) {
  open_bracket *group = &reader->open[reader->depth];
  group->branch_width = saturated((uint64_t)group->branch_width + reader->last.width);
  group->whole.has_assertion |= reader->last.has_assertion;
  reader->last = (item){.start = reader->translation->out.length, .width = 1};
  reader->repeatable = true;
}

/* A back-reference counts as one too. */
static void mark_assertion(pattern_reader *reader) {
  reader->last.width = 0;
  reader->last.has_assertion = true;
}

static void expect_item(pattern_reader *reader) {
  reader->last = (item){0};
  reader->repeatable = false;
}

static void end_branch(pattern_reader *reader) {
  open_bracket *group = &reader->open[reader->depth];
  if (group->branch_width < group->whole.width) group->whole.width = group->branch_width;
  group->branch_width = 0;
  expect_item(reader);
}

bool regex_fault(regex_translation *translation, const char *problem) {
  if (!translation->problem) translation->problem = problem;
  return false;
}

bool regex_fault_too_deep(regex_translation *translation, char closing) {
  /* A bracket that is never closed is invalid at any depth. */
  const scanner *in = &translation->in;
  translation->is_too_deep = memchr(in->at, closing, (size_t)(in->end - in->at));
  return regex_fault(translation, "its brackets nest too deeply");
}

static unsigned flag_of(char letter) {
  switch (letter) {
  case 'i': return FLAG_CASELESS;
  case 's': return FLAG_DOT_ALL;
  case 'm': return FLAG_MULTILINE;
  case 'x': return FLAG_SPACED;
  case 'q': return FLAG_QUOTED;
  default: return 0;
  }
}

/* Whether anything is left, once the spaces that the flag "x" removes are passed. */
static bool has_more(regex_translation *translation) {
  scanner *in = &translation->in;
  while ((translation->flags & FLAG_SPACED) && in->at < in->end && is_xml_space(*in->at)) ++in->at;
  return in->at < in->end;
}

static bool take(regex_translation *translation, char wanted) {
  return has_more(translation) && scan_char(&translation->in, wanted);
}

static bool copy(regex_translation *translation, char wanted) {
  const bool found = take(translation, wanted);
  if (found) text_add_char(&translation->out, wanted);
  return found;
}

static bool take_count(regex_translation *translation, uint32_t *count) {
  if (!has_more(translation) || !is_ascii_digit(*translation->in.at)) return false;
  for (*count = 0; has_more(translation) && is_ascii_digit(*translation->in.at);)
    *count = saturated((uint64_t)*count * 10 + (uint64_t)(*translation->in.at++ - '0'));
  return true;
}

/* After the opening brace. */
static bool take_counts(regex_translation *translation, repetition *loop) {
  const bool has_least = take_count(translation, &loop->least);
  if (take(translation, ',')) {
    take_count(translation, &loop->most);
  } else {
    loop->most = loop->least;
  }
  if (!has_least || !take(translation, '}'))
    return regex_fault(translation, "a { must start {n}, {n,} or {n,m}");
  return loop->least <= loop->most || regex_fault(translation, "the numbers of {n,m} are out of order");
}

/* After an opening brace. {,2} and {1, 2} are no quantifiers either, but may well be meant as such. */
static bool resembles_quantifier(scanner in) {
  bool has_digit = false;
  for (; in.at < in.end && (is_ascii_digit(*in.at) || *in.at == ',' || is_xml_space(*in.at)); ++in.at)
    has_digit |= is_ascii_digit(*in.at);
  return has_digit && scan_char(&in, '}');
}

/* PCRE2 repeats a single character without copying it, and must know the length of a look-behind. */
static bool needs_counter(const pattern_reader *reader, const repetition *loop) {
  const text *out = &reader->translation->out;
  if (!reader->translation->loops || out->failed || reader->open[reader->depth].is_in_look_behind)
    return false;
  const bool is_group = out->bytes[out->length - 1] == ')';
  return (loop->most == COUNT_UNBOUNDED ? loop->least : loop->most) > (is_group ? 1 : LARGEST_PCRE2_COUNT);
}

static bool translate_quantifier(pattern_reader *reader, char opening) {
  regex_translation *translation = reader->translation;
  text *out = &translation->out;
  if (!reader->repeatable) return regex_fault(translation, "there is nothing to repeat");
  reader->repeatable = false;
  repetition loop = {.least = opening == '+',
                     .most = opening == '?' ? 1 : COUNT_UNBOUNDED,
                     .width = reader->last.width,
                     .has_assertion = reader->last.has_assertion};
  if (opening == '{' && !take_counts(translation, &loop)) return false;
  loop.mode = (char)(take(translation, '?') ? '?' : take(translation, '+') ? '+' : 0);
  translation->has_atomic_part |= loop.mode == '+';
  reader->last.width = saturated((uint64_t)loop.width * loop.least);
  if (needs_counter(reader, &loop)) {
    counters_add_loop(out, reader->last.start, loop, translation->loops);
    return true;
  }
  if (opening != '{') {
    text_add_char(out, opening);
  } else if (loop.most == COUNT_UNBOUNDED) {
    text_format(out, "{%u,}", loop.least);
  } else {
    text_format(out, "{%u,%u}", loop.least, loop.most);
  }
  if (loop.mode) text_add_char(out, loop.mode);
  return true;
}

/* After the <, up to and with the >. */
static bool copy_group_name(regex_translation *translation) {
  scanner *in = &translation->in;
  while (in->at < in->end && (is_ascii_letter(*in->at) || is_ascii_digit(*in->at) || *in->at == '_')) {
    text_add_char(&translation->out, *in->at++);
  }
  return copy(translation, '>') || regex_fault(translation, "the name of a group must end with >");
}

/* (?i) and (?i-s:...), after the question mark. PCRE2 is told only of "i"; the others change what we write.
 */
static bool translate_flags(pattern_reader *reader) {
  regex_translation *translation = reader->translation;
  scanner *in = &translation->in;
  for (bool on = true; in->at < in->end && *in->at != ')' && *in->at != ':'; ++in->at) {
    const unsigned flag = flag_of(*in->at) & ~(unsigned)FLAG_QUOTED;
    if (*in->at == '-') {
      on = false;
    } else if (flag == 0 && *in->at != 'u') { /* Java's "u" asks for Unicode's cases, which we always use */
      return regex_fault(translation, "there is no such kind of group");
    }
    translation->flags = on ? translation->flags | flag : translation->flags & ~flag;
  }
  text_add(&translation->out, translation->flags & FLAG_CASELESS ? "i" : "-i");
  if (copy(translation, ')')) {
    --reader->depth;
    return true;
  }
  return copy(translation, ':') || regex_fault(translation, "a ( is not closed");
}

static bool open_group(pattern_reader *reader) {
  regex_translation *translation = reader->translation;
  if (reader->depth == MAX_REGEX_DEPTH) return regex_fault_too_deep(translation, ')');
  open_bracket *group = &reader->open[++reader->depth];
  *group = (open_bracket){.whole = {.start = reader->last.start, .width = COUNT_UNBOUNDED},
                          .outer_flags = (uint8_t)translation->flags,
                          .is_in_look_behind = group[-1].is_in_look_behind};
  expect_item(reader);
  text_add_char(&translation->out, '(');
  if (!copy(translation, '?')) {
    ++reader->groups;
    return true;
  }
  const bool is_pythons_name = take(translation, 'P'); /* (?P<name>...) */
  const bool angled = copy(translation, '<');
  if (is_pythons_name && !angled) return regex_fault(translation, "there is no such kind of group");
  group->looks_around = !is_pythons_name && (copy(translation, '=') || copy(translation, '!'));
  group->is_in_look_behind |= angled && group->looks_around;
  if (group->looks_around) return true;
  if (!angled && copy(translation, '>')) return translation->has_atomic_part = true;
  if (!angled) return copy(translation, ':') || translate_flags(reader);
  ++reader->groups;
  return copy_group_name(translation);
}

static bool translate_opening(pattern_reader *reader) {
  const unsigned depth = reader->depth;
  const bool is_first = reader->open[depth].body == reader->translation->out.length;
  if (!open_group(reader)) return false;
  /* A leading (?i) opens nothing, and holds for all the branches after it. */
  if (reader->depth > depth || is_first) reader->open[reader->depth].body = reader->translation->out.length;
  return true;
}

static void end_alternation(pattern_reader *reader) {
  const open_bracket *group = &reader->open[reader->depth];
  end_branch(reader);
  /* In a look-behind, only the outermost branches may differ in length. */
  if (reader->translation->gathers_prefixes && !group->is_in_look_behind)
    regex_gather_prefixes(reader->translation, group->body);
}

static bool close_group(pattern_reader *reader) {
  regex_translation *translation = reader->translation;
  if (reader->depth == 0) return regex_fault(translation, "a ) closes nothing");
  end_alternation(reader);
  const open_bracket *group = &reader->open[reader->depth--];
  translation->flags = group->outer_flags;
  reader->last = group->whole;
  reader->repeatable = true;
  if (group->looks_around) mark_assertion(reader);
  text_add_char(&translation->out, ')');
  return true;
}

/* Further digits belong to it for as long as there are that many groups. */
static bool translate_back_reference(pattern_reader *reader) {
  regex_translation *translation = reader->translation;
  scanner *in = &translation->in;
  unsigned number = (unsigned)(*in->at++ - '0');
  while (has_more(translation) && is_ascii_digit(*in->at) &&
         number * 10 + (unsigned)(*in->at - '0') <= reader->groups) {
    number = number * 10 + (unsigned)(*in->at++ - '0');
  }
  text_format(&translation->out, "\\g{%u}", number);
  return number <= reader->groups || regex_fault(translation, "it refers back to a group that is not there");
}

static void add_quoted(pattern_reader *reader, const char *end) {
  regex_translation *translation = reader->translation;
  expect_item(reader);
  while (translation->in.at < end) {
    start_item(reader);
    regex_add_literal(&translation->out, scan_code_point(&translation->in));
  }
}

static bool translate_backslash(pattern_reader *reader) {
  regex_translation *translation = reader->translation;
  scanner *in = &translation->in;
  if (!has_more(translation)) return regex_translate_escape(translation);
  if (*in->at != '\0' && strchr("123456789kbBAzZ", *in->at)) mark_assertion(reader);
  if (*in->at >= '1' && *in->at <= '9') return translate_back_reference(reader);
  if (*in->at != '\0' && strchr("bBAzZ", *in->at)) {
    text_format(&translation->out, "(?:\\%c)", *in->at++);
    return true;
  }
  if (scan_char(in, 'k')) {
    text_add(&translation->out, "\\k");
    return copy(translation, '<') ? copy_group_name(translation)
                                  : regex_fault(translation, "\\k needs a <name>");
  }
  if (!scan_char(in, 'Q')) return regex_translate_escape(translation);
  const char *end = memmem(in->at, (size_t)(in->end - in->at), "\\E", 2);
  add_quoted(reader, end ? end : in->end);
  if (end) in->at = end + 2;
  return true;
}

static bool translate_item(pattern_reader *reader) {
  regex_translation *translation = reader->translation;
  text *out = &translation->out;
  const bool multiline = translation->flags & FLAG_MULTILINE;
  const int32_t c = scan_code_point(&translation->in);
  const bool strict = translation->options.strict;
  if (c == '*' || c == '+' || c == '?' || (c == '{' && (strict || resembles_quantifier(translation->in))))
    return translate_quantifier(reader, (char)c);
  if (c == '}' && strict) return regex_fault(translation, "a } that ends no quantifier needs a backslash");
  start_item(reader);
  if (c == '^' || c == '$') mark_assertion(reader);
  switch (c) {
  case '(': return translate_opening(reader);
  case '[': return regex_translate_class(translation, reader->depth);
  case '\\': return translate_backslash(reader);
  case ')': return close_group(reader);
  case '|':
    end_branch(reader);
    text_add_char(out, '|');
    break;
  case '.': text_add(out, translation->flags & FLAG_DOT_ALL ? "(?s:.)" : "[^\\n\\r]"); break;
  case '^': text_add(out, multiline ? "(?m:^)" : "(?:^)"); break;
  case '$': text_add(out, multiline ? "(?=\\n|\\z(?<!\\n))" : "(?:\\z)"); break;
  default: regex_add_literal(out, c);
  }
  return true;
}

void regex_translate(regex_translation *translation, span flags) {
  for (size_t i = 0; i < flags.length; ++i) {
    if (flag_of(flags.bytes[i]) == 0) regex_fault(translation, "its flags must be among s, m, i, x and q");
    translation->flags |= flag_of(flags.bytes[i]);
  }
  if (translation->problem) return;
  if (translation->flags & FLAG_CASELESS) text_add(&translation->out, "(?i)");
  pattern_reader reader = {.translation = translation, .open = {{.body = translation->out.length}}};
  if (translation->flags & FLAG_QUOTED) add_quoted(&reader, translation->in.end);
  while (has_more(translation)) {
    if (!translate_item(&reader)) return;
  }
  if (reader.depth > 0) {
    regex_fault(translation, "a ( is not closed");
  } else {
    end_alternation(&reader);
  }
}
