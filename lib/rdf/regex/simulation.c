/* Pike's simulation of an automaton: all the ways to match advance together, a character at a time.
 * Invariant: the threads are in the order in which backtracking would try them. Two that reach one state at
 * one position have the same future, so the later is dropped, and a match drops all threads after it. What a
 * back-reference would match is part of the state.
 *
 * Where no offsets are wanted, a step that asked no assertion depends only on the threads and the character,
 * so it is remembered. */
#include "rdf/regex/simulation.h"

#include "rdf/regex/translate.h"

enum { MOST_REMEMBERED = 1 << 18, NO_THREADS = 0 };

/* Back-references can multiply the states without end. Backtracking then does better. */
enum { MOST_CAPTURE_STATES = 4096 };
/* So it may where large counts keep thousands of threads alive, since it can stop at the first that matches.
 */
enum { FREE_VISITS = 1 << 23, VISITS_PER_BYTE = 128 };

shacl_status regex_simulation_start(regex_simulation *run, task *task, span subject,
                                    automaton_request request) {
  const regex_automaton *automaton = &run->automaton;
  run->task = task;
  run->subject = subject;
  TRY(regex_automaton_build(task->heap, request, &run->automaton));
  run->width = 2 * (size_t)automaton->pairs + (automaton->references.count > 0);
  run->lists.width = run->steps.width = 2;
  run->visited_with_captures.width = 2 + 2 * automaton->references.count;
  run->visited =
      heap_zeroed(task->heap, automaton->code.count * (automaton->deepest_entry + 1), sizeof *run->visited);
  run->found = heap_alloc(task->heap, run->width, sizeof *run->found);
  return run->visited && run->found ? SHACL_OK : SHACL_NO_MEMORY;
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

/* It compares all the text at once, and then waits at `place` for the other threads to get through it. */
static shacl_status pass_reference(regex_simulation *run, uint32_t place, size_t *offsets, bool *lives) {
  const size_t *group = &offsets[2 * (size_t)run->automaton.code.items[place].a];
  size_t *waits_until = &offsets[run->width - 1];
  const size_t before = *waits_until;
  size_t end = before;
  if (end == PCRE2_UNSET) {
    if (group[1] == PCRE2_UNSET || group[0] == group[1]) return SHACL_OK;
    const span captured = {run->subject.bytes + group[0], group[1] - group[0]};
    const span rest = {run->subject.bytes + run->position, run->subject.length - run->position};
    *lives = span_starts_with(rest, captured);
    end = run->position + captured.length;
  }
  if (!*lives) return SHACL_OK;
  *lives = false;
  *waits_until = end == run->after ? PCRE2_UNSET : end;
  const shacl_status status = add_thread(run, &run->next, place + (end == run->after), offsets);
  *waits_until = before;
  return status;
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
    if (next->operation == DO_CHARACTER) TRY(regex_test_character(run, next->a, &accepts));
    *lives = false;
    return accepts ? add_thread(run, &run->next, way->place, offsets) : SHACL_OK;
  case DO_NOT_BEFORE:
    TRY(regex_test_character(run, next->a, &accepts));
    *lives = !accepts;
    return SHACL_OK;
  case DO_ASSERT: run->asked_assertion = true; return regex_run_test(run, next->a, true, lives);
  case DO_REFERENCE: return pass_reference(run, place, offsets, lives);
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

shacl_status regex_simulation_give_up(regex_simulation *run) {
  run->outcome = PCRE2_ERROR_HEAPLIMIT;
  return STATUS_STOP;
}

static shacl_status visit(regex_simulation *run, const alternative *way, const size_t *offsets,
                          bool *is_first) {
  const uint32_t state = way->place * (run->automaton.deepest_entry + 1) + way->empty_loops;
  const id_set *references = &run->automaton.references;
  *is_first = run->visited[state] != run->step;
  run->visited[state] = run->step;
  if (++run->visits > FREE_VISITS + VISITS_PER_BYTE * (uint64_t)run->subject.length)
    return regex_simulation_give_up(run);
  if (references->count == 0) return SHACL_OK;
  uint32_t key[2 + 2 * MOST_REFERENCES] = {state, (uint32_t)offsets[run->width - 1]};
  for (size_t i = 0; i < 2 * references->count; ++i)
    key[2 + i] = (uint32_t)offsets[2 * (size_t)references->items[i / 2] + i % 2];
  const size_t known = run->visited_with_captures.count;
  TRY(row_set_insert(run->task->heap, &run->visited_with_captures, key, NULL));
  *is_first = run->visited_with_captures.count > known;
  return known < MOST_CAPTURE_STATES ? SHACL_OK : regex_simulation_give_up(run);
}

static shacl_status follow_thread(regex_simulation *run, uint32_t place, size_t *offsets) {
  run->alternatives.count = 0;
  for (alternative way = {place};; way = run->alternatives.items[--run->alternatives.count]) {
    if (way.offset) *way.offset = way.old_value;
    for (bool lives = !way.offset; lives;) {
      TRY(visit(run, &way, offsets, &lives));
      if (lives) TRY(execute(run, &way, offsets, &lives));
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
  if (run->visited_with_captures.count > 0) row_set_clear(&run->visited_with_captures);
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
  regex_translation translation = {.in = scanner_of(text_span(&regex->pattern)),
                                   .options = regex->options,
                                   .gathers_prefixes = regex->program.kind == &large_program,
                                   .out = {.heap = task->heap}};
  regex_translate(&translation, text_span(&regex->flags));
  run->translation = translation.out;
  TRY(text_status(&run->translation));
  return regex_simulation_start(
      run, task, subject,
      (automaton_request){text_span(&run->translation), false, regex->anchored, subject.length, pairs});
}

static void thread_list_free(thread_list *list) {
  VEC_FREE(&list->places);
  VEC_FREE(&list->offsets);
}

void regex_simulation_free(regex_simulation *run) {
  if (!run) return;
  small_program.free_matcher(run->matcher);
  for (size_t i = 0; i < run->automaton.tests.count; ++i)
    regex_simulation_free(run->automaton.tests.items[i].inner);
  regex_automaton_free(&run->automaton);
  text_free(&run->translation);
  row_set_free(&run->visited_with_captures);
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
