/* Patterns that are too large for PCRE2's 8-bit library, by its 32-bit one and with counted loops. */
#include "base/platform/fork.h"
#include "rdf/characters.h"
#include "rdf/regex/program.h"

typedef struct {
  allocator allocator;
  pcre2_general_context_32 *memory;
  pcre2_match_context_32 *context;
  pcre2_match_data_32 *found;
  uint32_t pairs;     /* that `found` has room for */
  id_vec subject;     /* its code points */
  VEC(size_t) starts; /* the byte at which each of them starts, then the subject's length */
  counters counters;
} large_matcher;

static int compile(program *program, span translated, uint32_t options) {
  int fault = 0;
  size_t offset = 0;
  uint32_t *units = allocator_take((translated.length + 1) * sizeof *units, &program->allocator);
  pcre2_general_context_32 *memory =
      pcre2_general_context_create_32(allocator_take, allocator_release, &program->allocator);
  pcre2_compile_context_32 *context = memory ? pcre2_compile_context_create_32(memory) : NULL;
  if (units && context) {
    for (size_t i = 0; i < translated.length; ++i) units[i] = (uint8_t)translated.bytes[i]; /* all ASCII */
    pcre2_set_newline_32(context, PCRE2_NEWLINE_LF);
    program->code = pcre2_compile_32(units, translated.length, options, &fault, &offset, context);
  }
  pcre2_compile_context_free_32(context);
  pcre2_general_context_free_32(memory);
  heap_free(units);
  return fault;
}

static uint32_t fact(const program *program, uint32_t question) {
  uint32_t answer = 0;
  pcre2_pattern_info_32(program->code, question, &answer);
  return answer;
}

static bool make_machine_code(program *program) {
  block_forks(); /* PCRE2 keeps all machine code under one lock */
  const int failure = pcre2_jit_compile_32(program->code, PCRE2_JIT_COMPLETE);
  unblock_forks();
  return failure == 0;
}

static void free_code(program *program) {
  block_forks();
  pcre2_code_free_32(program->code);
  unblock_forks();
}

static void free_matcher(void *matcher) {
  large_matcher *state = matcher;
  if (!state) return;
  pcre2_match_data_free_32(state->found);
  pcre2_match_context_free_32(state->context);
  pcre2_general_context_free_32(state->memory);
  VEC_FREE(&state->subject);
  VEC_FREE(&state->starts);
  counters_free(&state->counters);
  heap_free(state);
}

static int on_callout(pcre2_callout_block_32 *block, void *context) {
  static const int outcomes[] = {[COUNTER_PASS] = 0,
                                 [COUNTER_FAIL] = 1,
                                 [COUNTER_NO_MEMORY] = PCRE2_ERROR_NOMEMORY,
                                 [COUNTER_UNDECIDED] = PCRE2_ERROR_CALLOUT};
  return outcomes[counters_step(context, block->callout_string, block->current_position,
                                block->subject_length)];
}

static shacl_status make_matcher(heap *heap, void **matcher, uint32_t pairs) {
  free_matcher(*matcher);
  large_matcher *state = *matcher = HEAP_NEW(heap, large_matcher);
  if (!state) return SHACL_NO_MEMORY;
  state->allocator.heap = heap;
  state->memory = pcre2_general_context_create_32(allocator_take, allocator_release, &state->allocator);
  if (state->memory) state->context = pcre2_match_context_create_32(state->memory);
  if (state->context) state->found = pcre2_match_data_create_32(pairs, state->memory);
  if (!state->found) return SHACL_NO_MEMORY;
  pcre2_set_depth_limit_32(state->context, UINT32_MAX); /* the memory limit covers that */
  pcre2_set_callout_32(state->context, on_callout, &state->counters);
  state->pairs = pairs;
  return SHACL_OK;
}

static shacl_status start(heap *heap, void **matcher, span subject, uint32_t pairs) {
  if (!*matcher || ((large_matcher *)*matcher)->pairs < pairs) TRY(make_matcher(heap, matcher, pairs));
  large_matcher *state = *matcher;
  TRY(VEC_RESERVE(heap, &state->subject, subject.length + 1));
  TRY(VEC_RESERVE(heap, &state->starts, subject.length + 1));
  size_t count = 0;
  for (scanner in = scanner_of(subject); in.at < in.end; ++count) {
    state->starts.items[count] = (size_t)(in.at - subject.bytes);
    state->subject.items[count] = (uint32_t)scan_code_point(&in);
  }
  state->starts.items[count] = subject.length;
  state->subject.count = count;
  return SHACL_OK;
}

static size_t code_point_at(const large_matcher *state, size_t byte) {
  size_t low = 0;
  for (size_t high = state->subject.count; low < high;) {
    const size_t middle = low + (high - low) / 2;
    if (state->starts.items[middle] < byte) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

static int run(large_matcher *state, const program *program, size_t first, uint32_t options) {
  if (counters_reset(&state->counters, state->allocator.heap, &program->loops) != SHACL_OK)
    return PCRE2_ERROR_NOMEMORY;
  return pcre2_match_32(program->code, state->subject.items, state->subject.count, first,
                        options | PCRE2_NO_UTF_CHECK, state->found, state->context);
}

static int match(void *matcher, const program *program, const window *window) {
  large_matcher *state = matcher;
  pcre2_set_offset_limit_32(state->context,
                            window->last == PCRE2_UNSET ? PCRE2_UNSET : code_point_at(state, window->last));
  pcre2_set_match_limit_32(state->context, window->steps);
  pcre2_set_heap_limit_32(state->context, kilobytes_for(window));
  const size_t first = code_point_at(state, window->first);
  const int outcome = run(state, program, first, 0);
  return outcome == PCRE2_ERROR_JIT_STACKLIMIT ? run(state, program, first, PCRE2_NO_JIT) : outcome;
}

static const size_t *offsets(void *matcher, uint32_t pairs) {
  const large_matcher *state = matcher;
  size_t *ends = pcre2_get_ovector_pointer_32(state->found);
  for (size_t i = 0; i < 2 * (size_t)pairs; ++i) {
    if (ends[i] != PCRE2_UNSET) ends[i] = state->starts.items[ends[i]];
  }
  return ends;
}

const program_kind large_program = {compile, fact,  make_machine_code, free_code,
                                    start,   match, offsets,           free_matcher};
