/* XPath's regular expressions: their meaning, their faults and their limits. */
#include "support/check.h"

#include "rdf/regex/automaton.h"

typedef struct {
  const char *pattern, *flags, *matching, *other; /* either subject may be NULL */
} meaning;

static const meaning meanings[] = {
    {"", "", "", NULL},
    {"b", "", "abc", "ABC"},
    {"^a$", "", "a", "a\n"},
    {"^b$", "m", "a\nb\nc", "a\rb"},
    {"^$", "m", "a\n\n", "a\n"},
    {"a.c", "", "a\u00E9c", "a\rc"},
    {"a.c", "s", "a\nc", "ac"},
    {"^.$", "", "\U0001F600", "ab"},
    {"^*a", "", "ba", "b"},
    {"^\\d+$", "", "1\u0663", "\u00B2"},
    {"^\\D$", "", "a", "\u0663"},
    {"^\\w+$", "", "\u00E9$1", "a_b"},
    {"^\\W$", "", "-", "+"},
    {"^\\s+$", "", " \t\r\n", "\u00A0"},
    {"^[\\S]$", "", "\f", "\r"},
    {"^\\i\\c*$", "", "_a-1.\u00B7", "1a"},
    {"^\\I\\C$", "", "1 ", "11"},
    {"^\\p{Lu}\\P{Lu}$", "", "\u00D1u", "NU"},
    {"^\\p{Lu}$", "i", "A", "a"},
    {"^[x\\p{Lu}]+$", "i", "xXA", "a"},
    {"^[^x\\p{Ll}]$", "i", "A", "X"},
    {"^\\p{IsGreek}\\p{IsLatin-1Supplement}$", "", "\u03B1\u00E9", "a\u00E9"},
    {"\\P{IsBasicLatin}", "i", "\u00E9", "ks"},
    {"^[a\\p{IsHighSurrogates}]$", "", "a", "b"},
    {"^\\P{IsLowSurrogates}$", "", "a", ""},
    {"^[a-z-[aeiou]]+$", "", "xyz", "xaz"},
    {"^[a-z-[b-y-[m]]]+$", "", "amz", "b"},
    {"^[^a-c-[x]]$", "", "d", "x"},
    {"^[A-Z-[IO]]$", "i", "a", "i"},
    {"^[\\w-[\\d]]{2}$", "", "ab", "a1"},
    {"^[-a][a-][\\w-.][+--]$", "", "---,", "b--,"},
    {"^[a^$.*\\]\\[]+$", "", "^$.*][", "b"},
    {"^[:alpha:]$", "", ":", "b"},
    {"^\u00F1u$", "i", "\u00D1U", "nu"},
    {"a b{1, 2} \\ d [ ]#", "x", "abb1 #", "abb1#"},
    {"a.[ \\", "qx", "a.[ \\", "ab[ \\"},
    {"A*", "qi", "a*", "aa"},
    {"^(a|b)\\1$", "", "bb", "ab"},
    {"^(a)\\10$", "", "aa0", "aa"},
    {"^(a)?b\\1$", "", "b", "ab"},
    {"^a{2,3}?b+?c??$", "", "aab", "ab"},
    {"^(a?){3}b$", "", "ab", "aaaab"},
    {"^(a,|$){3}", "", "a,", "a,b"},
    /* Beyond XPath. */
    {"^({)[a-z]+(})$", "", "{town}", "town"},
    {"^{a}b{}c{1$", "", "{a}b{}c{1", "abc"},
    {"^{{2}x}+$", "", "{{x}}", "{x}"},
    {"(?<=(ab){2})c", "", "ababc", "babc"},
    {"^(?:ab)+\\/\\#}]$", "", "abab/#}]", "aba/#}]"},
    {"(?i)a(?-i)b", "", "Ab", "AB"},
    {"^((?s).).(?i:a)a$", "", "\nxAa", "\n\nAa"},
    {"(?<!a)b(?=c)", "", "bc", "abc"},
    {"\\bcat\\b", "", "a cat.", "\u00E9cat"},
    {"\\A\\x41\\u00e9\\x{1F600}\\uD83D\\uDE00\\z", "", "A\u00E9\U0001F600\U0001F600", "A"},
    {"^(?<x>a)\\k<x>\\Q.*\\E$", "", "aa.*", "aab"},
    {"^\\p{Alpha}\\p{IsLatin}\\pL\\p{InArabic}$", "", "a\u00E9\u03B1\u0663", "\u00E9\u00E9\u03B1\u0663"},
    {"^a++a", "", NULL, "aaa"},
};

static void check_meaning(task *task, const meaning *row, const char *branch, regex_options options) {
  text pattern = {.heap = task->heap};
  text_format(&pattern, "%s%s", row->pattern, branch);
  regex_matcher matcher = {0};
  regex *regex = NULL;
  assert_ok(regex_prepare(task, text_span(&pattern), span_of(row->flags), options, &regex));
  if (!regex) fail_msg("%s is refused", row->pattern);
  for (int round = 0; round < 4; ++round) {
    if (round == 2) assert_ok(regex_make_machine_code(regex));
    const char *subject = round % 2 ? row->matching : row->other;
    bool found = false;
    if (!subject) continue;
    assert_ok(regex_matches(task, &matcher, regex, span_of(subject), &found));
    if (found != round % 2) fail_msg("%s on \"%s\"", row->pattern, subject);
  }
  regex_free(regex);
  regex_matcher_free(&matcher);
  text_free(&pattern);
}

static void test_patterns_mean_what_xpath_says(void **state) {
  for (size_t i = 0; i < COUNT_OF(meanings); ++i) check_meaning(*state, &meanings[i], "", (regex_options){0});
}

/* It matches none of our subjects, but makes any pattern too large for PCRE2 as it stands. */
static const char large_branch[] = "|~{70000}";

static void test_large_patterns_mean_the_same(void **state) {
  for (size_t i = 0; i < COUNT_OF(meanings); ++i) {
    if (!strchr(meanings[i].flags, 'q'))
      check_meaning(*state, &meanings[i], large_branch, (regex_options){0});
  }
}

static void test_the_common_dialect_has_its_own_words_and_spaces(void **state) {
  static const meaning rows[] = {
      {"^\\w+$", "", "a_1\u00E9", "a+b"}, {"^\\W+$", "", "+$-\u203F\u0301 ", "_"},
      {"^[\\w.]+$", "i", "a_.", "$"},     {"^[^\\w]$", "", "+", "_"},
      {"^[^\\W_]+$", "", "a1", "a_"},     {"^[\\w-[\\d]]+$", "", "_a", "_1"},
      {"a\\b", "", "a+", "a_"},           {"^[\\b]$", "", "\b", "b"},
      {"^\\s+$", "", " \f\v", "\u00A0"},  {"^a$", "", "a", "a\n"},
  };
  for (size_t i = 0; i < COUNT_OF(rows); ++i)
    check_meaning(*state, &rows[i], "", (regex_options){.common = true});
}

static void test_strict_patterns_escape_their_braces(void **state) {
  static const char *const patterns[] = {"{a", "a}", "a{1", "({)"};
  const regex_options strict = {.strict = true};
  for (size_t i = 0; i < COUNT_OF(patterns); ++i) {
    regex *regex = NULL;
    assert_int_equal(regex_compile(*state, span_of(patterns[i]), span_of(""), strict, &regex),
                     SHACL_BAD_ARGUMENT);
  }
  check_meaning(*state, &(meaning){"^\\{a{2}[}]\\}$", "", "{aa}}", "{a}}"}, "", strict);
}

static uint32_t random_below(uint64_t *seed, uint32_t bound) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (uint32_t)(*seed >> 33) % bound;
}

/* No group can match nothing: there a loop and its copies may prefer different matches. */
static void add_random_group(text *out, uint64_t *seed, int depth) {
  static const char *const openings[] = {"(", "(", "(?:", "(?>"};
  static const char *const letters[] = {"a", "b", "\u00E9", "[ab]", "a+", "b(?!a)"};
  static const char *const counts[] = {"",       "+",      "{2}",    "{1,3}", "{2,}",
                                       "{2,3}?", "{1,2}+", "{1,4}?", "{0,2}a"};
  text_add(out, openings[random_below(seed, COUNT_OF(openings))]);
  for (uint32_t i = 0, parts = 1 + random_below(seed, 3); i < parts; ++i) {
    if (i > 0 && random_below(seed, 2)) text_add_char(out, '|');
    if (depth > 0 && random_below(seed, 2)) {
      add_random_group(out, seed, depth - 1);
    } else {
      text_add(out, letters[random_below(seed, COUNT_OF(letters))]);
    }
  }
  text_format(out, ")%s", counts[random_below(seed, COUNT_OF(counts))]);
}

static void add_random_word_list(text *out, uint64_t *seed) {
  static const char *const starts[] = {"a", "a", "A", "b", "\u00E9", "\u00C9"};
  static const char *const others[] = {"a?", "[ab]", "(b)", "b{2}", "(?:a|b)", "$", "(?-i)"};
  text_add(out, random_below(seed, 2) ? "(?i)(" : "(");
  for (int word = 0; word < 30; ++word) {
    if (word > 0) text_add_char(out, '|');
    for (uint32_t i = 0, length = 1 + random_below(seed, 4); i < length; ++i) {
      const bool is_plain = i == 0 || random_below(seed, 16) > 0;
      text_add(out, is_plain ? starts[random_below(seed, COUNT_OF(starts))]
                             : others[random_below(seed, COUNT_OF(others))]);
    }
  }
  text_add_char(out, ')');
}

static void add_replaced(task *task, const text *pattern, const text *subject, text *out) {
  regex *regex = NULL;
  regex_matcher matcher = {0};
  bool valid = false;
  assert_ok(regex_compile(task, text_span(pattern), span_of(""), (regex_options){0}, &regex));
  assert_ok(regex_replace(task, &matcher, regex, text_span(subject), span_of("<$0,$1,$2>"), out, &valid));
  assert_true(valid);
  regex_matcher_free(&matcher);
  regex_free(regex);
}

static void test_large_programs_agree_with_small_ones(void **state) {
  task *task = *state;
  for (uint64_t round = 0; round < 3000; ++round) {
    uint64_t seed = round;
    text pattern = {.heap = task->heap};
    text subject = {.heap = task->heap};
    text results[] = {{.heap = task->heap}, {.heap = task->heap}};
    if (round % 3) {
      add_random_group(&pattern, &seed, 2);
    } else {
      add_random_word_list(&pattern, &seed);
    }
    if (round % 2) text_add_char(&pattern, '$');
    for (int i = 0; i < 12; ++i)
      text_add(&subject, (const char *[]){"a", "a", "b", "\u00E9"}[random_below(&seed, 4)]);
    add_replaced(task, &pattern, &subject, &results[0]);
    text_add(&pattern, large_branch);
    add_replaced(task, &pattern, &subject, &results[1]);
    if (!span_equals(text_span(&results[0]), text_span(&results[1])))
      fail_msg("%s on %s: %s, not %s", pattern.bytes, subject.bytes, results[1].bytes, results[0].bytes);
    text_free(&pattern);
    text_free(&subject);
    text_free(&results[0]);
    text_free(&results[1]);
  }
}

/* False if the pattern needs backtracking. */
static bool check_automaton(task *task, const regex *regex, span subject, uint32_t pairs) {
  const program_kind *kind = regex->program.kind;
  void *matcher = NULL;
  regex_simulation *simulation = NULL;
  int found = 0;
  assert_ok(kind->start(task->heap, &matcher, subject, regex->groups + 1));
  const int expected = kind->match(matcher, &regex->program, &(window){subject, 0, PCRE2_UNSET, 100000});
  assert_ok(regex_simulation_new(task, regex, subject, pairs, &simulation));
  assert_ok(regex_simulate(simulation, 0, &found));
  const bool compares = found != PCRE2_ERROR_HEAPLIMIT && expected != PCRE2_ERROR_MATCHLIMIT;
  if (compares && ((found > 0) != (expected > 0) ||
                   (found > 0 && memcmp(regex_simulation_offsets(simulation), kind->offsets(matcher, pairs),
                                        sizeof(size_t) * 2 * pairs) != 0)))
    fail_msg("%s on \"%s\" with %u pairs", text_string(&regex->pattern), subject.bytes, pairs);
  regex_simulation_free(simulation);
  kind->free_matcher(matcher);
  return compares;
}

static void test_automata_mean_what_xpath_says(void **state) {
  size_t compared = 0;
  for (size_t i = 0; i < COUNT_OF(meanings); ++i) {
    const meaning *row = &meanings[i];
    regex *regex = NULL;
    assert_ok(regex_prepare(*state, span_of(row->pattern), span_of(row->flags), (regex_options){0}, &regex));
    if (row->matching) compared += check_automaton(*state, regex, span_of(row->matching), 0);
    if (row->other) (void)check_automaton(*state, regex, span_of(row->other), regex->groups + 1);
    regex_free(regex);
  }
  assert_true(compared + 5 >= COUNT_OF(meanings));
}

static void add_random_pattern(text *out, uint64_t *seed, int depth) {
  static const char *const openings[] = {"(", "(", "(", "(?:", "(?:", "(?i:", "(?m:", "(?=", "(?!"};
  static const char *const items[] = {"a",      "a",    "a",      "b",       "b",          "A",
                                      "\u00E9", "[ab]", ".",      "\\w",     "[\\w-[b]]",  "^",
                                      "$",      "\\b",  "(?<!a)", "(?:a++)", "(?:(?-i)a)", "()"};
  static const char *const counts[] = {"",   "",   "",    "*",    "+",     "?",      "*?",
                                       "+?", "??", "{2}", "{2,}", "{0,2}", "{1,3}?", "{0,20}"};
  for (uint32_t i = 0, parts = 1 + random_below(seed, 3); i < parts; ++i) {
    if (random_below(seed, i > 0 ? 3 : 12) == 0) text_add_char(out, '|');
    const bool is_group = depth > 0 && random_below(seed, 2);
    text_add(out, is_group ? openings[random_below(seed, COUNT_OF(openings))]
                           : items[random_below(seed, COUNT_OF(items))]);
    if (is_group) add_random_pattern(out, seed, depth - 1);
    if (strstr(text_string(out), "(a") && random_below(seed, 6) == 0) text_add(out, "\\1");
    text_format(out, "%s%s", is_group ? ")" : "", counts[random_below(seed, COUNT_OF(counts) - is_group)]);
  }
}

static void test_automata_find_the_matches_and_groups_that_backtracking_finds(void **state) {
  task *task = *state;
  const uint64_t rounds = getenv("SHACL_THOROUGH") ? 100000 : 4000;
  uint64_t compared = 0;
  for (uint64_t round = 0; round < rounds; ++round) {
    uint64_t seed = round;
    text pattern = {.heap = task->heap};
    text subject = {.heap = task->heap};
    if (round % 20) {
      add_random_pattern(&pattern, &seed, 3);
    } else {
      add_random_word_list(&pattern, &seed);
      text_format(&pattern, "+%s", large_branch);
    }
    if (round % 3 == 1) text_add_char(&pattern, '$');
    for (uint32_t i = random_below(&seed, 14); i > 0; --i)
      text_add(&subject,
               (const char *[]){"a", "a", "a", "b", "b", "A", "\u00E9", "\n"}[random_below(&seed, 8)]);
    regex *regex = NULL;
    assert_ok(
        regex_prepare(task, text_span(&pattern), span_of(round % 7 ? "" : "is"), (regex_options){0}, &regex));
    assert_that(regex);
    compared += check_automaton(task, regex, text_span(&subject), 0);
    compared += check_automaton(task, regex, text_span(&subject), regex->groups + 1);
    regex_free(regex);
    text_free(&pattern);
    text_free(&subject);
  }
  assert_true(compared > rounds * 4 / 3);
}

static void test_faults_are_named(void **state) {
  static const char *const faults[][3] = {
      {"a(b", "", "a ( is not closed"},
      {"a)b", "", "closes nothing (at character 2)"},
      {"[a", "", "a [ is not closed"},
      {"[]", "", "empty"},
      {"[b-a]", "", "range"},
      {"[a-\\d]", "", "range"},
      {"[[:alpha:]]", "", "needs a backslash"},
      {"[a-[b]c]", "", "subtraction"},
      {"*a", "", "nothing to repeat"},
      {"a**", "", "nothing to repeat"},
      {"a{,2}", "", "{n,m}"},
      {"a{1, 2}", "", "{n,m}"},
      {"a{70001,70000}", "", "out of order"},
      {"(a|b){1,9000}\\p{Nowhere}", "", "unknown property"},
      {"a{3,2}", "", "out of order"},
      {"a\\", "", "ends with a backslash"},
      {"\\y", "", "no such escape"},
      {"\\K", "", "no such escape"},
      {"\\1(a)", "", "not there"},
      {"\\p{IsNowhere}", "", "unknown property"},
      {"\\x{110000}", "", "not the code"},
      {"(*ACCEPT)", "", "nothing to repeat"},
      {"(?R)", "", "no such kind"},
      {"(?C1)", "", "no such kind"},
      {"a", "g", "flags"},
      {"(((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((", "", "too deeply"},
  };
  task *task = *state;
  for (size_t i = 0; i < COUNT_OF(faults); ++i) {
    regex *regex = NULL;
    assert_int_equal(
        regex_compile(task, span_of(faults[i][0]), span_of(faults[i][1]), (regex_options){0}, &regex),
        SHACL_BAD_ARGUMENT);
    if (regex || !strstr(task->error->message, faults[i][2])) fail_msg("%s", task->error->message);
  }
}

/* Matches against `count` times `unit`, then `tail`. */
static shacl_status match_repeated(task *task, const char *pattern, const char *unit, size_t count,
                                   const char *tail, bool *found) {
  text subject = {.heap = task->heap};
  for (size_t i = 0; i < count; ++i) text_add(&subject, unit);
  text_add(&subject, tail);
  regex *regex = NULL;
  regex_matcher matcher = {0};
  assert_ok(regex_compile(task, span_of(pattern), span_of(""), (regex_options){0}, &regex));
  const shacl_status status = regex_matches(task, &matcher, regex, text_span(&subject), found);
  regex_matcher_free(&matcher);
  regex_free(regex);
  text_free(&subject);
  return status;
}

static void test_a_match_is_found_at_any_offset(void **state) {
  for (size_t count = 0; count < 1100; ++count) {
    bool found = false;
    assert_ok(match_repeated(*state, "(?<!x)ab", count % 2 ? "\u20AC" : "-", count, "ab-", &found));
    assert_true(found);
    assert_ok(match_repeated(*state, "$", "\u00E9", count, "", &found));
    assert_true(found);
  }
}

static void test_a_repeated_group_takes_little_memory_on_a_long_subject(void **state) {
  static const char *const patterns[] = {"^(a|bc)*$",          "^(?:(a|b)+c?)+$", "(?i)^(\\w{1,20} ?)*?$",
                                         "^((?!cc).)*\\b$",    "(a|b|c){3,}$",    "^(a|b++|c){1,9000000}$",
                                         "^(ab)(a|b|c)*\\1c$", "^(?=(a|b|c)*$)",  "(?i)^(?!(.|\\n)*!)A",
                                         "^((?!\\s+).)*$"};
  task *task = *state;
  task->heap->limit = 16 << 20;
  for (size_t i = 0; i < COUNT_OF(patterns); ++i) {
    for (int is_spoilt = 0; is_spoilt < 2; ++is_spoilt) {
      bool found = false;
      assert_ok(match_repeated(task, patterns[i], "abc", 70000, is_spoilt ? "\n!" : "", &found));
      if (found == is_spoilt) fail_msg("%s", patterns[i]);
    }
  }
}

static void test_long_and_short_matches_are_replaced_with_their_groups(void **state) {
  task *task = *state;
  text subject = {.heap = task->heap};
  text replaced = {.heap = task->heap};
  for (int i = 0; i < 200000; ++i) text_add(&subject, i == 100000 ? "x-ax-" : i % 3 ? "bc" : "a");
  text_add(&subject, "ax.");
  task->heap->limit = 16 << 20;
  regex *regex = NULL;
  regex_matcher matcher = {0};
  bool valid = false;
  assert_ok(regex_compile(task, span_of("(a|(b)c)+x"), span_of(""), (regex_options){0}, &regex));
  assert_ok(regex_replace(task, &matcher, regex, text_span(&subject), span_of("<$1,$2>"), &replaced, &valid));
  assert_string_equal(text_string(&replaced), "<a,b>-<a,>-<a,b>.");
  regex_matcher_free(&matcher);
  regex_free(regex);
  text_free(&subject);
  text_free(&replaced);
}

static void test_patterns_that_must_backtrack_still_work_on_a_long_subject(void **state) {
  bool found = false;
  assert_ok(match_repeated(*state, "(?i)^(a)(a|bc)*\\1$", "abc", 100000, "A", &found));
  assert_true(found);
  assert_ok(match_repeated(*state, "(?i)^(a)(a|bc)*\\1$", "abc", 100000, "", &found));
  assert_false(found);
}

/* Ticks stand for time. PCRE2 reads the second look-ahead without any, so it must be asked only a few times.
 */
static void test_backtracking_resumes_where_the_automaton_would_be_quadratic(void **state) {
  static const char *const patterns[] = {"(?=(a|b)*$)(a|b)*$", "^(a|b)*(?!.*foo)$", "^(a|b)*(a.{0,9000})?$"};
  task *task = *state;
  for (size_t i = 0; i < COUNT_OF(patterns); ++i) {
    const uint64_t before = task_steps(task);
    bool found = false;
    assert_ok(match_repeated(task, patterns[i], "ab", 30000, "", &found));
    assert_true(found);
    assert_in_range(task_steps(task) - before, 0, i == 1 ? 10000 : 20000000);
  }
}

static void test_steps_in_look_aheads_and_atomic_groups_count_on_a_long_subject(void **state) {
  task *task = *state;
  task->limits[SHACL_MAX_REGEX_STEPS] = 300000;
  bool found = false;
  assert_int_equal(match_repeated(task, "^((?=(a|b)*$).)*$", "ab", 20000, "", &found), SHACL_LIMIT);
  assert_int_equal(match_repeated(task, "(?>(a|b)*)[cd]", "ab", 20000, "", &found), SHACL_LIMIT);
  assert_ok(match_repeated(task, "^(?>(a|b)*)$", "ab", 20000, "", &found));
  assert_true(found);
}

static void test_large_counts_are_exact(void **state) {
  static const struct {
    const char *pattern, *unit;
    size_t least, most;
  } rows[] = {
      {"^([A-Za-z0-9]|-){1,2000}$", "-", 1, 2000},
      {"^(ab|c\u00E9){3000,70000}$", "c\u00E9", 3000, 70000},
      {"^a{65536,100000}$", "a", 65536, 100000},
      {"^((ab){300}){2,300}$", "ababab", 200, 30000},
      {"^(((a,){1,1000};){1,1000}!){2,1000}$", "a,;!", 2, 1000},
      {"^(a)\\1{70000}$", "a", 70001, 70001},
  };
  for (size_t i = 0; i < COUNT_OF(rows); ++i) {
    const size_t counts[] = {rows[i].least - 1, rows[i].least, rows[i].most, rows[i].most + 1};
    for (size_t k = 0; k < COUNT_OF(counts); ++k) {
      bool found = false;
      assert_ok(match_repeated(*state, rows[i].pattern, rows[i].unit, counts[k], "", &found));
      if (found != (k == 1 || k == 2)) fail_msg("%s on %zu units", rows[i].pattern, counts[k]);
    }
  }
  check_meaning(*state, &(meaning){"^a{2,99999999999999999999}$", "", "aa", "a"}, "", (regex_options){0});
  bool found = true;
  assert_ok(match_repeated(*state, "a{70000}", "a", 69999, "", &found));
  assert_false(found);
}

static void test_what_cannot_be_compiled_or_matched_is_a_limit(void **state) {
  char deep[2 * MAX_REGEX_DEPTH + 3] = "";
  memset(deep, '(', MAX_REGEX_DEPTH + 1);
  memset(deep + MAX_REGEX_DEPTH + 1, ')', MAX_REGEX_DEPTH + 1);
  regex *regex = NULL;
  assert_int_equal(regex_prepare(*state, span_of(deep), span_of(""), (regex_options){0}, &regex),
                   SHACL_LIMIT);
  assert_int_equal(regex_prepare(*state, span_of("(?<=a{70000})b"), span_of(""), (regex_options){0}, &regex),
                   SHACL_LIMIT);
  bool found = false;
  assert_int_equal(match_repeated(*state, "^(^|a){70000}$", "a", 2, "", &found), SHACL_LIMIT);
}

static void test_backtracking_ends_at_the_limit(void **state) {
  task *task = *state;
  task->limits[SHACL_MAX_REGEX_STEPS] = 1000000;
  bool found = false;
  assert_int_equal(match_repeated(task, "^(a+)+$", "a", 60, "!", &found), SHACL_LIMIT);
  assert_non_null(strstr(task->error->message, "regular expression limit"));
  /* No single position is too much work here, but all together are. */
  assert_ok(match_repeated(task, "(a+)+$", "aaaaaaaaaaaaaaaa!", 1, "", &found));
  assert_false(found);
  assert_int_equal(match_repeated(task, "(a+)+$", "aaaaaaaaaaaaaaaa!", 1000, "", &found), SHACL_LIMIT);
}

static void match_with_ever_more_memory(task *task, const char *pattern) {
  shacl_status status = SHACL_NO_MEMORY;
  for (size_t limit = 1; status == SHACL_NO_MEMORY; limit += 64) {
    task->heap->limit = limit;
    regex *regex = NULL;
    regex_matcher matcher = {0};
    bool found = false;
    status = regex_compile(task, span_of(pattern), span_of("i"), (regex_options){0}, &regex);
    if (status == SHACL_OK) status = regex_matches(task, &matcher, regex, span_of("xyz1"), &found);
    assert_that(status == SHACL_NO_MEMORY || (status == SHACL_OK && found));
    regex_matcher_free(&matcher);
    regex_free(regex);
    assert_int_equal(task->heap->used, 0);
  }
}

static void test_a_lack_of_memory_is_a_status(void **state) {
  match_with_ever_more_memory(*state, "^([\\i-[a]]|b)+\\d$");
  match_with_ever_more_memory(*state, "^(\\w|-|ab|ac|ad|b|cd|ce){2,70000}\\d$");
}

static void simulate_with_ever_more_memory(task *task, const char *pattern, uint32_t pairs) {
  regex *regex = NULL;
  task->heap->limit = 0;
  assert_ok(regex_compile(task, span_of(pattern), span_of(""), (regex_options){0}, &regex));
  const size_t used = task->heap->used;
  shacl_status status = SHACL_NO_MEMORY;
  for (task->heap->limit = used + 1; status == SHACL_NO_MEMORY; task->heap->limit += 24) {
    regex_simulation *simulation = NULL;
    int outcome = 0;
    status = regex_simulation_new(task, regex, span_of("--xyzz1"), pairs, &simulation);
    if (status == SHACL_OK) status = regex_simulate(simulation, 0, &outcome);
    assert_that(status == SHACL_NO_MEMORY || (status == SHACL_OK && outcome > 0));
    regex_simulation_free(simulation);
    assert_int_equal(task->heap->used, used);
  }
  regex_free(regex);
}

static void test_a_lack_of_memory_in_an_automaton_is_a_status(void **state) {
  simulate_with_ever_more_memory(*state, "(x|\\w(?!q)|)+\\d{1,2}$", 0);
  simulate_with_ever_more_memory(*state, "(x|\\w|)+\\1\\d$", 2);
}

static int start_task(void **state) {
  static task task;
  task_start(&task, NULL);
  *state = &task;
  return 0;
}

static int finish_task(void **state) {
  return (int)task_finish(*state, SHACL_OK, NULL);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start_task, finish_task)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(test_patterns_mean_what_xpath_says),
      TEST(test_faults_are_named),
      TEST(test_large_patterns_mean_the_same),
      TEST(test_the_common_dialect_has_its_own_words_and_spaces),
      TEST(test_strict_patterns_escape_their_braces),
      TEST(test_large_programs_agree_with_small_ones),
      TEST(test_backtracking_resumes_where_the_automaton_would_be_quadratic),
      TEST(test_steps_in_look_aheads_and_atomic_groups_count_on_a_long_subject),
      TEST(test_large_counts_are_exact),
      TEST(test_what_cannot_be_compiled_or_matched_is_a_limit),
      TEST(test_a_match_is_found_at_any_offset),
      TEST(test_automata_mean_what_xpath_says),
      TEST(test_automata_find_the_matches_and_groups_that_backtracking_finds),
      TEST(test_a_repeated_group_takes_little_memory_on_a_long_subject),
      TEST(test_long_and_short_matches_are_replaced_with_their_groups),
      TEST(test_patterns_that_must_backtrack_still_work_on_a_long_subject),
      TEST(test_a_lack_of_memory_in_an_automaton_is_a_status),
      TEST(test_backtracking_ends_at_the_limit),
      TEST(test_a_lack_of_memory_is_a_status),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
