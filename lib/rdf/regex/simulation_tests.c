/* What a simulation asks PCRE2: whether a character is in a class, and whether an assertion holds. */
#include "rdf/regex/simulation.h"

#include "rdf/characters.h"

/* A simulation asks an assertion at every position that any thread reaches, and backtracking perhaps at one.
 * If it reads far each time, that takes quadratic time, which no limit on steps would see. */
enum { NEAR_BYTES = 1024, NEAR_STEPS = 16384, MOST_FAR_RUNS = 16 };

/* Only a measure: the answer always comes from the whole subject. */
static bool reads_far(const regex_simulation *run, const regex_test *test) {
  const span source = test->source;
  const bool repeats = memchr(source.bytes, '*', source.length) || memchr(source.bytes, '+', source.length) ||
                       memchr(source.bytes, ',', source.length);
  const span start = span_shortened(run->subject, run->position + NEAR_BYTES);
  if (!repeats || !test->program->code || start.length == run->subject.length) return false;
  const window window = {start, run->position, PCRE2_UNSET, NEAR_STEPS, .is_frugal = true, .is_start = true};
  return small_program.match(run->matcher, test->program, &window) < PCRE2_ERROR_NOMATCH;
}

/* The calls nest no deeper than the pattern's brackets. */
static shacl_status simulate_look_ahead(regex_simulation *run, regex_test *test, int *outcome) {
  const size_t opening = strlen("(?=");
  if (!test->inner) {
    test->inner = HEAP_NEW(run->task->heap, regex_simulation);
    if (!test->inner) return SHACL_NO_MEMORY;
    const span body = {test->source.bytes + opening, test->source.length - opening};
    TRY(regex_simulation_start(test->inner, run->task, run->subject,
                               (automaton_request){body, test->caseless, true, run->subject.length}));
  }
  TRY(regex_simulate(test->inner, run->position, outcome));
  const bool is_decided = *outcome >= PCRE2_ERROR_NOMATCH;
  if (is_decided && test->source.bytes[opening - 1] == '!') *outcome = *outcome > 0 ? PCRE2_ERROR_NOMATCH : 1;
  return SHACL_OK;
}

static shacl_status compile_test(heap *heap, regex_test *test, bool is_assertion) {
  program *program = test->program = heap_zeroed(heap, 1, sizeof *program);
  if (!program) return SHACL_NO_MEMORY;
  program->allocator.heap = heap;
  const uint32_t caseless = test->caseless ? PCRE2_CASELESS : 0;
  (void)small_program.compile(program, test->source, PROGRAM_OPTIONS | PCRE2_ANCHORED | caseless);
  if (program->code && is_assertion) program->has_machine_code = small_program.make_machine_code(program);
  return program->allocator.failed ? SHACL_NO_MEMORY : SHACL_OK;
}

shacl_status regex_run_test(regex_simulation *run, int32_t number, bool is_assertion, bool *holds) {
  regex_test *test = &run->automaton.tests.items[number];
  if (!test->program) TRY(compile_test(run->task->heap, test, is_assertion));
  TRY(small_program.start(run->task->heap, &run->matcher, run->subject, 1));
  if (is_assertion && reads_far(run, test) && ++test->far_runs > MOST_FAR_RUNS)
    return regex_simulation_give_up(run);
  const uint64_t steps = run->task->limits[SHACL_MAX_REGEX_STEPS];
  window window = {run->subject, run->position, PCRE2_UNSET,
                   steps < UINT32_MAX ? (uint32_t)steps : UINT32_MAX};
  if (!is_assertion) {
    window.subject = (span){run->subject.bytes + run->position, run->after - run->position};
    window.first = 0;
  }
  window.is_frugal =
      span_starts_with(test->source, span_of("(?=")) || span_starts_with(test->source, span_of("(?!"));
  int outcome =
      test->program->code ? small_program.match(run->matcher, test->program, &window) : PCRE2_ERROR_HEAPLIMIT;
  if (outcome == PCRE2_ERROR_HEAPLIMIT && window.is_frugal) TRY(simulate_look_ahead(run, test, &outcome));
  *holds = outcome >= 0;
  if (*holds || outcome == PCRE2_ERROR_NOMATCH) return is_assertion ? task_poll(run->task) : SHACL_OK;
  run->outcome = outcome;
  return STATUS_STOP;
}

shacl_status regex_test_character(regex_simulation *run, int32_t number, bool *accepts) {
  *accepts = false;
  if (run->character == NO_CHARACTER) return SHACL_OK;
  const uint32_t test = (uint32_t)number + 1;
  known_answer *known = &run->answers[(test * 131 + (uint32_t)run->character) % KNOWN_ANSWERS];
  if (known->test != test || known->character != run->character) {
    TRY(regex_run_test(run, number, false, accepts));
    *known = (known_answer){test, run->character, *accepts};
  }
  *accepts = known->accepts;
  return SHACL_OK;
}
