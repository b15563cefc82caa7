/* Ordinary patterns, by PCRE2's 8-bit library. */
#include "base/platform/fork.h"
#include "rdf/regex/program.h"

typedef struct {
  allocator allocator;
  pcre2_general_context_8 *memory;
  pcre2_match_context_8 *context;
  pcre2_match_data_8 *found;
  uint32_t pairs; /* that `found` has room for */
} small_matcher;

/* Machine code counts the repetitions of a group only as it backtracks through them, which it never does in
 * a look-ahead, or in an atomic or possessive group. */
static bool hides_steps(span translated) {
  static const char *const marks[] = {"(?=", "(?!", "(?>", ")*+", ")++", ")?+", "}+"};
  for (size_t i = 0; i < COUNT_OF(marks); ++i) {
    if (memmem(translated.bytes, translated.length, marks[i], strlen(marks[i]))) return true;
  }
  return false;
}

static int compile(program *program, span translated, uint32_t options) {
  program->hides_steps = hides_steps(translated);
  int fault = 0;
  size_t offset = 0;
  pcre2_general_context_8 *memory =
      pcre2_general_context_create_8(allocator_take, allocator_release, &program->allocator);
  pcre2_compile_context_8 *context = memory ? pcre2_compile_context_create_8(memory) : NULL;
  if (context) {
    pcre2_set_newline_8(context, PCRE2_NEWLINE_LF);
    program->code =
        pcre2_compile_8((PCRE2_SPTR8)translated.bytes, translated.length, options, &fault, &offset, context);
  }
  pcre2_compile_context_free_8(context);
  pcre2_general_context_free_8(memory);
  return fault;
}

static uint32_t fact(const program *program, uint32_t question) {
  uint32_t answer = 0;
  pcre2_pattern_info_8(program->code, question, &answer);
  return answer;
}

static bool make_machine_code(program *program) {
  block_forks(); /* PCRE2 keeps all machine code under one lock */
  const int failure = pcre2_jit_compile_8(program->code, PCRE2_JIT_COMPLETE);
  unblock_forks();
  return failure == 0;
}

static void free_code(program *program) {
  block_forks();
  pcre2_code_free_8(program->code);
  unblock_forks();
}

static void free_matcher(void *matcher) {
  small_matcher *state = matcher;
  if (!state) return;
  pcre2_match_data_free_8(state->found);
  pcre2_match_context_free_8(state->context);
  pcre2_general_context_free_8(state->memory);
  heap_free(state);
}

static shacl_status start(heap *heap, void **matcher, span subject, uint32_t pairs) {
  (void)subject;
  small_matcher *state = *matcher;
  if (state && state->pairs >= pairs) return SHACL_OK;
  free_matcher(state);
  *matcher = state = HEAP_NEW(heap, small_matcher);
  if (!state) return SHACL_NO_MEMORY;
  state->allocator.heap = heap;
  state->memory = pcre2_general_context_create_8(allocator_take, allocator_release, &state->allocator);
  if (state->memory) state->context = pcre2_match_context_create_8(state->memory);
  if (state->context) state->found = pcre2_match_data_create_8(pairs, state->memory);
  if (!state->found) return SHACL_NO_MEMORY;
  pcre2_set_depth_limit_8(state->context, UINT32_MAX); /* the memory limit covers that */
  state->pairs = pairs;
  return SHACL_OK;
}

static int run_machine_code(small_matcher *state, const program *program, const window *window) {
  return pcre2_jit_match_8(program->code, (PCRE2_SPTR8)window->subject.bytes, window->subject.length,
                           window->first, 0, state->found, state->context);
}

/* Machine code needs about a tenth of the interpreter's memory. But the heap cannot count its stack, so that
 * gets only a share of what is left. */
static int run_on_large_stack(small_matcher *state, const program *program, const window *window) {
  enum { SHARE = 4, FIRST_BYTES = 64 << 10 };
  const heap *heap = state->allocator.heap;
  const size_t used = atomic_load(&heap->used);
  const size_t left = heap->limit == 0 ? UINT32_MAX : heap->limit > used ? heap->limit - used : 0;
  pcre2_jit_stack_8 *stack = pcre2_jit_stack_create_8(FIRST_BYTES, left / SHARE, state->memory);
  if (!stack) return PCRE2_ERROR_JIT_STACKLIMIT;
  pcre2_jit_stack_assign_8(state->context, NULL, stack);
  const int outcome = run_machine_code(state, program, window);
  pcre2_jit_stack_assign_8(state->context, NULL, NULL);
  pcre2_jit_stack_free_8(stack);
  return outcome;
}

/* On a large stack each hidden step may read the whole subject, so only a few are allowed, at one position.
 * What they do not decide is left to the interpreter, which counts them all. */
static int try_large_stack_briefly(small_matcher *state, const program *program, const window *window) {
  enum { FEW_STEPS = 32 };
  pcre2_set_offset_limit_8(state->context, window->first);
  pcre2_set_match_limit_8(state->context, FEW_STEPS);
  const int outcome = run_on_large_stack(state, program, window);
  pcre2_set_offset_limit_8(state->context, window->last);
  pcre2_set_match_limit_8(state->context, window->steps);
  const bool is_anchored = fact(program, PCRE2_INFO_ALLOPTIONS) & PCRE2_ANCHORED;
  return outcome >= 0 || (outcome == PCRE2_ERROR_NOMATCH && is_anchored) ? outcome
                                                                         : PCRE2_ERROR_JIT_STACKLIMIT;
}

static int match(void *matcher, const program *program, const window *window) {
  small_matcher *state = matcher;
  pcre2_set_offset_limit_8(state->context, window->last);
  pcre2_set_match_limit_8(state->context, window->steps);
  if (program->has_machine_code && !window->is_start) {
    int outcome = run_machine_code(state, program, window);
    if (outcome == PCRE2_ERROR_JIT_STACKLIMIT && !window->is_frugal)
      outcome = (program->hides_steps ? try_large_stack_briefly : run_on_large_stack)(state, program, window);
    if (outcome != PCRE2_ERROR_JIT_STACKLIMIT) return outcome;
  }
  /* The interpreter keeps its stack on our heap. */
  pcre2_set_heap_limit_8(state->context, kilobytes_for(window));
  const uint32_t options = PCRE2_NO_JIT | PCRE2_NO_UTF_CHECK | (window->is_start ? PCRE2_PARTIAL_HARD : 0);
  return pcre2_match_8(program->code, (PCRE2_SPTR8)window->subject.bytes, window->subject.length,
                       window->first, options, state->found, state->context);
}

static const size_t *offsets(void *matcher, uint32_t pairs) {
  (void)pairs;
  return pcre2_get_ovector_pointer_8(((small_matcher *)matcher)->found);
}

const program_kind small_program = {compile, fact,  make_machine_code, free_code,
                                    start,   match, offsets,           free_matcher};
