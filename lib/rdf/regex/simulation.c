/* Pike's simulation of an automaton: all the ways to match advance together, a character at a time.
 * Invariant: the threads are in the order in which backtracking would try them. Two that reach one state at
 * one position have the same future, so the later is dropped, and a match drops all threads after it. Where
 * no offsets are wanted, a step that asked no assertion depends only on the threads and the character, so it
 * is remembered. */
#include "rdf/characters.h"
#include "rdf/regex/automaton.h"

enum { KNOWN_ANSWERS = 1 << 12, MOST_REMEMBERED = 1 << 18, NO_CHARACTER = -1, NO_THREADS = 0 };

typedef struct {
  id_vec places;       /* in the code */
  VEC(size_t) offsets; /* `width` for each thread */
} thread_list;

/* Either a way to try later, or an offset to put back first. */
typedef struct {
  uint32_t place;
  uint32_t empty_loops; /* how many of the loops around it have matched nothing in this iteration */
  size_t *offset;
  size_t old_value;
} alternative;

typedef struct {
  uint32_t test; /* from 1 */
  int32_t character;
  bool accepts;
} known_answer;

struct regex_simulation {
  task *task;
  span subject;
  size_t width;
  regex_automaton automaton;
  void *matcher; /* for the tests */
  known_answer answers[KNOWN_ANSWERS];

  thread_list threads, next;
  VEC(alternative) alternatives;
  uint64_t *visited, step; /* by state: the last step that reached it */
  size_t *found;
  size_t position, after;
  int32_t character;
  bool asked_assertion;
  int outcome;

  row_set lists; /* (a list, a place): the number of each, plus one, stands for that list with that thread */
  row_set steps; /* (a list, a character) */
  id_vec targets;
};

static shacl_status compile_test(heap *heap, regex_test *test, bool is_assertion) {
  program *program = test->program = heap_zeroed(heap, 1, sizeof *program);
  if (!program) return SHACL_NO_MEMORY;
  program->allocator.heap = heap;
  const uint32_t caseless = test->caseless ? PCRE2_CASELESS : 0;
  (void)small_program.compile(program, test->source, PROGRAM_OPTIONS | PCRE2_ANCHORED | caseless);
  if (program->code && is_assertion) program->has_machine_code = small_program.make_machine_code(program);
  return program->allocator.failed ? SHACL_NO_MEMORY : SHACL_OK;
}

/* Stops the search, with its outcome, if PCRE2 cannot tell. */
static shacl_status run_test(regex_simulation *run, int32_t number, bool is_assertion, bool *holds) {
  regex_test *test = &run->automaton.tests.items[number];
  if (!test->program) TRY(compile_test(run->task->heap, test, is_assertion));
  TRY(small_program.start(run->task->heap, &run->matcher, run->subject, 1));
  const uint64_t steps = run->task->limits[SHACL_MAX_REGEX_STEPS];
  window window = {run->subject, run->position, PCRE2_UNSET,
                   steps < UINT32_MAX ? (uint32_t)steps : UINT32_MAX};
  if (!is_assertion) {
    window.subject = (span){run->subject.bytes + run->position, run->after - run->position};
    window.first = 0;
  }
  const int outcome =
      test->program->code ? small_program.match(run->matcher, test->program, &window) : PCRE2_ERROR_HEAPLIMIT;
  *holds = outcome >= 0;
  if (*holds || outcome == PCRE2_ERROR_NOMATCH) return is_assertion ? task_poll(run->task) : SHACL_OK;
  run->outcome = outcome;
  return STATUS_STOP;
}

static shacl_status test_character(regex_simulation *run, int32_t number, bool *accepts) {
  *accepts = false;
  if (run->character == NO_CHARACTER) return SHACL_OK;
  const uint32_t test = (uint32_t)number + 1;
  known_answer *known = &run->answers[(test * 131 + (uint32_t)run->character) % KNOWN_ANSWERS];
  if (known->test != test || known->character != run->character) {
    TRY(run_test(run, number, false, accepts));
    *known = (known_answer){test, run->character, *accepts};
  }
  *accepts = known->accepts;
  return SHACL_OK;
}

static shacl_status add_thread(regex_simulation *run, thread_list *list, uint32_t place,
                               const size_t *offsets) {
  heap *heap = run->task->heap;
  for (size_t i = 0; i < run->width; ++i)
    TRY(VEC_PUSH(heap, &list->offsets, offsets ? offsets[i] : PCRE2_UNSET));
  return VEC_PUSH(heap, &list->places, place);
}

static shacl_status put_off(regex_simulation *run, alternative later) {
  return VEC_PUSH(run->task->heap, &run->alternatives, later);
}

/* Moves `way` past one instruction. `*lives` is false once it has failed, or waits for the next character.
 * A match is STATUS_STOP. */
static shacl_status execute(regex_simulation *run, alternative *way, size_t *offsets, bool *lives) {
  const uint32_t place = way->place++;
  const regex_instruction *next = &run->automaton.code.items[place];
  bool accepts = run->character != NO_CHARACTER;
  switch (next->operation) {
  case DO_CHARACTER:
  case DO_ANY:
    if (next->operation == DO_CHARACTER) TRY(test_character(run, next->a, &accepts));
    *lives = false;
    return accepts ? add_thread(run, &run->next, way->place, offsets) : SHACL_OK;
  case DO_NOT_BEFORE:
    TRY(test_character(run, next->a, &accepts));
    *lives = !accepts;
    return SHACL_OK;
  case DO_ASSERT: run->asked_assertion = true; return run_test(run, next->a, true, lives);
  case DO_AT_START: *lives = run->position == 0; return SHACL_OK;
  case DO_AT_END: *lives = run->character == NO_CHARACTER; return SHACL_OK;
  case DO_SPLIT:
    way->place = place + (uint32_t)next->a;
    return put_off(run, (alternative){place + (uint32_t)next->b, way->empty_loops});
  case DO_JUMP: way->place = place + (uint32_t)next->a; return SHACL_OK;
  case DO_SAVE:
    TRY(put_off(run, (alternative){.offset = &offsets[next->a], .old_value = offsets[next->a]}));
    offsets[next->a] = run->position;
    return SHACL_OK;
  case DO_ENTER: ++way->empty_loops; return SHACL_OK;
  case DO_LEAVE:
    if (way->empty_loops > 0) *way = (alternative){place + (uint32_t)next->a, way->empty_loops - 1};
    return SHACL_OK;
  default:
    memcpy(run->found, offsets, run->width * sizeof *offsets);
    run->outcome = 1;
    return STATUS_STOP;
  }
}

static shacl_status follow_thread(regex_simulation *run, uint32_t place, size_t *offsets) {
  const size_t levels = run->automaton.deepest_entry + 1;
  run->alternatives.count = 0;
  for (alternative way = {place};; way = run->alternatives.items[--run->alternatives.count]) {
    if (way.offset) *way.offset = way.old_value;
    for (bool lives = !way.offset; lives;) {
      uint64_t *visited = &run->visited[way.place * levels + way.empty_loops];
      if (*visited == run->step) break;
      *visited = run->step;
      TRY(execute(run, &way, offsets, &lives));
    }
    TRY(task_tick(run->task));
    if (run->alternatives.count == 0) return SHACL_OK;
  }
}

static void move_to(regex_simulation *run, size_t position) {
  scanner in = {run->subject.bytes + position, run->subject.bytes + run->subject.length};
  run->position = position;
  run->character = in.at < in.end ? scan_code_point(&in) : NO_CHARACTER;
  run->after = (size_t)(in.at - run->subject.bytes);
}

/* Takes the threads over the present character. */
static shacl_status take_step(regex_simulation *run) {
  shacl_status status = SHACL_OK;
  ++run->step;
  run->asked_assertion = false;
  run->next.places.count = run->next.offsets.count = 0;
  for (size_t i = 0; i < run->threads.places.count && status == SHACL_OK; ++i) {
    size_t *offsets = run->width > 0 ? &run->threads.offsets.items[i * run->width] : run->found;
    status = follow_thread(run, run->threads.places.items[i], offsets);
  }
  const thread_list spare = run->threads;
  run->threads = run->next;
  run->next = spare;
  const bool may_find_better = run->outcome > 0 && run->width > 0;
  if (status == STATUS_STOP && !may_find_better) run->threads.places.count = 0;
  return stop_is_ok(status);
}

static shacl_status number_threads(regex_simulation *run, uint32_t *list) {
  *list = NO_THREADS;
  for (size_t i = run->threads.places.count; i-- > 0; ++*list)
    TRY(row_set_insert(run->task->heap, &run->lists, (uint32_t[]){*list, run->threads.places.items[i]},
                       list));
  return SHACL_OK;
}

static shacl_status take_known_steps(regex_simulation *run, uint32_t *list) {
  const size_t start = run->position;
  for (uint32_t known;
       (known = row_set_position(&run->steps, (uint32_t[]){*list, (uint32_t)run->character})) != NOT_FOUND;) {
    *list = run->targets.items[known];
    move_to(run, run->after);
    TRY(task_tick(run->task));
  }
  if (run->position == start) return SHACL_OK;
  run->threads.places.count = 0;
  for (uint32_t rest = *list; rest != NO_THREADS; rest = row_set_at(&run->lists, rest - 1)[0])
    TRY(add_thread(run, &run->threads, row_set_at(&run->lists, rest - 1)[1], NULL));
  return SHACL_OK;
}

/* `*list` is the number of the threads, before and after. */
static shacl_status take_remembered_steps(regex_simulation *run, uint32_t *list) {
  heap *heap = run->task->heap;
  if (*list == NO_THREADS || run->lists.count + run->steps.count > MOST_REMEMBERED) {
    row_set_clear(&run->lists);
    row_set_clear(&run->steps);
    run->targets.count = 0;
    TRY(number_threads(run, list));
  }
  TRY(take_known_steps(run, list));
  const uint32_t key[] = {*list, (uint32_t)run->character};
  TRY(take_step(run));
  TRY(number_threads(run, list));
  if (run->asked_assertion || run->position == 0 || *list == NO_THREADS) return SHACL_OK;
  TRY(row_set_insert(heap, &run->steps, key, NULL));
  return VEC_PUSH(heap, &run->targets, *list);
}

shacl_status regex_simulate(regex_simulation *run, size_t first, int *outcome) {
  *outcome = PCRE2_ERROR_HEAPLIMIT;
  if (run->automaton.code.count == 0) return SHACL_OK;
  run->outcome = PCRE2_ERROR_NOMATCH;
  run->threads.places.count = run->threads.offsets.count = 0;
  TRY(add_thread(run, &run->threads, 0, NULL));
  uint32_t list = NO_THREADS;
  for (move_to(run, first); run->threads.places.count > 0; move_to(run, run->after))
    TRY(run->width > 0 ? take_step(run) : take_remembered_steps(run, &list));
  *outcome = run->outcome;
  return *outcome == PCRE2_ERROR_NOMEMORY ? SHACL_NO_MEMORY : SHACL_OK;
}

const size_t *regex_simulation_offsets(const regex_simulation *run) {
  return run->found;
}

shacl_status regex_simulation_new(task *task, const regex *regex, span subject, uint32_t pairs,
                                  regex_simulation **out) {
  regex_simulation *run = *out = HEAP_NEW(task->heap, regex_simulation);
  if (!run) return SHACL_NO_MEMORY;
  run->task = task;
  run->subject = subject;
  run->width = 2 * (size_t)pairs;
  run->lists.width = run->steps.width = 2;
  TRY(regex_automaton_build(task->heap, regex, subject.length, pairs, &run->automaton));
  const size_t states = run->automaton.code.count * (run->automaton.deepest_entry + 1);
  run->visited = heap_zeroed(task->heap, states, sizeof *run->visited);
  run->found = heap_alloc(task->heap, run->width, sizeof *run->found);
  return run->visited && run->found ? SHACL_OK : SHACL_NO_MEMORY;
}

static void thread_list_free(thread_list *list) {
  VEC_FREE(&list->places);
  VEC_FREE(&list->offsets);
}

void regex_simulation_free(regex_simulation *run) {
  if (!run) return;
  small_program.free_matcher(run->matcher);
  regex_automaton_free(&run->automaton);
  thread_list_free(&run->threads);
  thread_list_free(&run->next);
  VEC_FREE(&run->alternatives);
  heap_free(run->visited);
  heap_free(run->found);
  row_set_free(&run->lists);
  row_set_free(&run->steps);
  VEC_FREE(&run->targets);
  heap_free(run);
}
