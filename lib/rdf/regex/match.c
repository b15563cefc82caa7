/* PCRE2 counts steps anew at each position where it tries a match, and cannot be interrupted. So a search
 * goes through the subject in windows of positions, each allowed few steps at first, and between windows it
 * adds up the steps and looks at the clock. Where backtracking would take much memory, an automaton takes
 * over. */
#include "base/hash.h"
#include "rdf/characters.h"
#include "rdf/regex/automaton.h"

enum {
  WINDOW_BYTES = 1024,
  FIRST_STEPS = 4096,
  GROWTH = 4,
  STEPS_FOR_WARNING = 1000000 /* it is only advice, so it is not worth a long search */
};

void regex_matcher_free(regex_matcher *matcher) {
  small_program.free_matcher(matcher->small);
  large_program.free_matcher(matcher->large);
  regex_simulation_free(matcher->simulation);
  row_set_free(&matcher->warned);
  *matcher = (regex_matcher){0};
}

/* Of one regex in one subject. */
typedef struct {
  task *task;
  const regex *regex;
  void *matcher;
  span subject;
  uint32_t pairs; /* of offsets that are wanted */
  regex_simulation **simulation;
  bool needs_backtracking;
  bool was_simulated; /* the last match */
} search;

static shacl_status start_search(task *task, regex_matcher *matcher, const regex *regex, span subject,
                                 uint32_t pairs, search *out) {
  const program_kind *kind = regex->program.kind;
  void **own = kind == &small_program ? &matcher->small : &matcher->large;
  TRY(kind->start(task->heap, own, subject, pairs > 0 ? pairs : 1));
  regex_simulation_free(matcher->simulation);
  matcher->simulation = NULL;
  *out = (search){task, regex, *own, subject, pairs, &matcher->simulation};
  return SHACL_OK;
}

static shacl_status simulate(search *search, size_t first, int *outcome) {
  if (!*search->simulation)
    TRY(regex_simulation_new(search->task, search->regex, search->subject, search->pairs,
                             search->simulation));
  TRY(regex_simulate(*search->simulation, first, outcome));
  search->needs_backtracking = *outcome == PCRE2_ERROR_HEAPLIMIT;
  search->was_simulated = !search->needs_backtracking;
  return SHACL_OK;
}

static const size_t *offsets_of_match(const search *search) {
  return search->was_simulated ? regex_simulation_offsets(*search->simulation)
                               : search->regex->program.kind->offsets(search->matcher, search->pairs);
}

/* `*outcome` is PCRE2's. */
static shacl_status try_windows(search *search, size_t first, uint64_t limit, int *outcome) {
  const program *program = &search->regex->program;
  const span subject = search->subject;
  uint64_t steps_left = limit < UINT32_MAX ? limit : UINT32_MAX;
  search->was_simulated = false;
  for (uint64_t effort = 1;;) {
    const uint64_t steps = FIRST_STEPS * effort < steps_left ? FIRST_STEPS * effort : steps_left;
    size_t last = search->regex->anchored ? subject.length : first + WINDOW_BYTES / effort;
    while (last < subject.length && is_continuation_byte(subject.bytes[last])) ++last;
    const window window = {subject, first, last < subject.length ? last : PCRE2_UNSET, (uint32_t)steps,
                           !search->needs_backtracking};
    *outcome = program->kind->match(search->matcher, program, &window);
    if (*outcome == PCRE2_ERROR_NOMATCH && last < subject.length) {
      if (effort > 1) steps_left -= FIRST_STEPS * effort / GROWTH; /* what the try before ran out of */
      effort = 1;
      for (first = last + 1; first < subject.length && is_continuation_byte(subject.bytes[first]);) ++first;
    } else if (*outcome == PCRE2_ERROR_MATCHLIMIT && steps < steps_left) {
      effort *= GROWTH;
    } else if (*outcome == PCRE2_ERROR_HEAPLIMIT && window.is_frugal) {
      TRY(simulate(search, first, outcome));
      if (search->was_simulated) return SHACL_OK;
    } else if (*outcome == PCRE2_ERROR_NOMEMORY) {
      return SHACL_NO_MEMORY;
    } else {
      const bool was_slow =
          effort > 1 || subject.length - first > WINDOW_BYTES || program->kind == &large_program;
      return was_slow ? task_poll(search->task) : SHACL_OK;
    }
    TRY(task_poll(search->task));
  }
}

static shacl_status fail_to_match(const search *search, int outcome) {
  task *task = search->task;
  const char *name = text_string(&search->regex->name);
  if (outcome == PCRE2_ERROR_MATCHLIMIT)
    return task_locate_failure(task, task_fail_limit(task, SHACL_MAX_REGEX_STEPS), NOWHERE, "matching %s",
                               name);
  char detail[160] = "a counted group matched nothing by way of an assertion";
  if (outcome != PCRE2_ERROR_CALLOUT)
    pcre2_get_error_message_8(outcome, (PCRE2_UCHAR8 *)detail, sizeof detail);
  return task_fail(task, SHACL_LIMIT,
                   "the regular expression %s is beyond the limits of what can be matched: %s", name, detail);
}

static shacl_status find_match(search *search, size_t first, bool *found) {
  int outcome = PCRE2_ERROR_NOMATCH;
  TRY(try_windows(search, first, search->task->limits[SHACL_MAX_REGEX_STEPS], &outcome));
  *found = outcome >= 0;
  return *found || outcome == PCRE2_ERROR_NOMATCH ? SHACL_OK : fail_to_match(search, outcome);
}

/* False only if the dialects agree on whether each of its characters is a \w. */
static bool may_divide_dialects(span subject) {
  for (size_t i = 0; i < subject.length; ++i) {
    const char c = subject.bytes[i];
    if ((uint8_t)c >= 0x80 || (!is_ascii_letter(c) && c != '\0' && strchr("_$+<=>^`|~", c))) return true;
  }
  return false;
}

static shacl_status warn_if_common_matches(task *task, regex_matcher *matcher, const regex *regex,
                                           span subject) {
  if (!may_divide_dialects(subject)) return SHACL_OK;
  const uint64_t hash = hash_span(text_span(&regex->name));
  const uint32_t key[] = {(uint32_t)(hash >> 32), (uint32_t)hash};
  matcher->warned.width = COUNT_OF(key);
  if (row_set_position(&matcher->warned, key) != NOT_FOUND) return SHACL_OK;
  search search;
  int outcome = PCRE2_ERROR_NOMATCH;
  TRY(start_search(task, matcher, regex->common, subject, 0, &search));
  TRY(try_windows(&search, 0, STEPS_FOR_WARNING, &outcome));
  if (outcome < 0) return SHACL_OK;
  TRY(row_set_insert(task->heap, &matcher->warned, key, NULL));
  const char *name = text_string(&regex->name);
  return task_warn_about(
      task, (warning_info){.subject = name}, NOWHERE,
      "a value fails to match %s only because XPath's \\w excludes _ and includes symbols such as +; "
      "--regex-dialect common reads it as Java and Python do",
      name);
}

shacl_status regex_matches(task *task, regex_matcher *matcher, const regex *regex, span subject,
                           bool *found) {
  search search;
  TRY(start_search(task, matcher, regex, subject, 0, &search));
  TRY(find_match(&search, 0, found));
  return !*found && regex->common ? warn_if_common_matches(task, matcher, regex, subject) : SHACL_OK;
}

static bool is_valid_replacement(span replacement) {
  for (size_t i = 0; i < replacement.length; ++i) {
    const char c = replacement.bytes[i];
    if ((c == '\\' || c == '$') &&
        (++i == replacement.length || (c == '$' && !is_ascii_digit(replacement.bytes[i]))))
      return false;
  }
  return true;
}

static void add_replacement(text *out, const regex *regex, const size_t *offsets, span subject,
                            span replacement) {
  for (scanner in = scanner_of(replacement); in.at < in.end;) {
    if (!scan_char(&in, '$')) {
      scan_char(&in, '\\');
      text_add_char(out, *in.at++);
      continue;
    }
    /* Further digits belong to the number for as long as there are that many groups. */
    size_t group = (size_t)(*in.at++ - '0');
    while (in.at < in.end && is_ascii_digit(*in.at) &&
           group * 10 + (size_t)(*in.at - '0') <= (regex->groups > 9 ? regex->groups : 9)) {
      group = group * 10 + (size_t)(*in.at++ - '0');
    }
    if (group > regex->groups || offsets[2 * group] == PCRE2_UNSET) continue;
    text_add_span(out,
                  (span){subject.bytes + offsets[2 * group], offsets[2 * group + 1] - offsets[2 * group]});
  }
}

/* `*problem` is NULL if fn:replace accepts them. */
static shacl_status find_replace_problem(task *task, regex_matcher *matcher, const regex *regex,
                                         span replacement, const char **problem) {
  bool found = false;
  if (regex->may_match_nothing) {
    search search;
    TRY(start_search(task, matcher, regex, span_of(""), 0, &search));
    TRY(find_match(&search, 0, &found));
  }
  *problem = found ? "it matches the empty string" : NULL;
  if (!regex->quoted && !is_valid_replacement(replacement))
    *problem = "in the replacement, a $ needs a digit after it, and a literal $ or \\ needs a \\ before it";
  return SHACL_OK;
}

shacl_status regex_check_replacement(task *task, const regex *regex, span replacement) {
  regex_matcher matcher = {0};
  const char *problem = NULL;
  const shacl_status status = find_replace_problem(task, &matcher, regex, replacement, &problem);
  regex_matcher_free(&matcher);
  if (status != SHACL_OK || !problem) return status;
  return task_fail(task, SHACL_BAD_ARGUMENT, "%s cannot be replaced: %s", text_string(&regex->name), problem);
}

shacl_status regex_replace(task *task, regex_matcher *matcher, const regex *regex, span subject,
                           span replacement, text *out, bool *valid) {
  const char *problem = NULL;
  TRY(find_replace_problem(task, matcher, regex, replacement, &problem));
  *valid = !problem;
  if (!*valid) return SHACL_OK;

  search search;
  TRY(start_search(task, matcher, regex, subject, regex->groups + 1, &search));
  size_t copied = 0;
  for (size_t next = 0; next <= subject.length && !out->failed;) {
    bool found = false;
    TRY(task_tick(task));
    TRY(find_match(&search, next, &found));
    if (!found) break;
    const size_t *offsets = offsets_of_match(&search);
    text_add_span(out, (span){subject.bytes + copied, offsets[0] - copied});
    if (regex->quoted) {
      text_add_span(out, replacement);
    } else {
      add_replacement(out, regex, offsets, subject, replacement);
    }
    /* A look-around or \b can match nothing although the empty string does not match. */
    copied = offsets[1];
    next = copied + (offsets[0] == copied);
    while (next < subject.length && is_continuation_byte(subject.bytes[next])) ++next;
  }
  text_add_span(out, (span){subject.bytes + copied, subject.length - copied});
  return text_status(out);
}
