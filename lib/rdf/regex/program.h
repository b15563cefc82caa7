/* A translated pattern as PCRE2 has compiled it. PCRE2's 8-bit library reads UTF-8 in place, but its programs
 * end at 64 KB. Larger ones go to its 32-bit library, which needs a copy of each subject. Both take and give
 * positions in bytes of UTF-8, and outcomes as pcre2_match does. */
#ifndef RDF_REGEX_PROGRAM_H
#define RDF_REGEX_PROGRAM_H

#include "rdf/regex/counters.h"

#define PCRE2_CODE_UNIT_WIDTH 0
#include <pcre2.h>

#define PROGRAM_OPTIONS                                                                                      \
  (PCRE2_UTF | PCRE2_UCP | PCRE2_MATCH_UNSET_BACKREF | PCRE2_USE_OFFSET_LIMIT | PCRE2_NEVER_BACKSLASH_C)

/* PCRE2 passes over some failures to allocate, which we would rather report. */
typedef struct {
  heap *heap;
  bool failed;
} allocator;

static inline void *allocator_take(size_t size, void *context) {
  allocator *source = context;
  void *block = heap_alloc(source->heap, size, 1);
  if (!block) source->failed = true;
  return block;
}

static inline void allocator_release(void *block, void *context) {
  (void)context;
  heap_free(block);
}

/* It must not move once it is compiled. */
typedef struct {
  allocator allocator;
  const struct program_kind *kind;
  void *code; /* NULL until it is compiled */
  repetition_vec loops;
  bool has_machine_code;
  bool hides_steps; /* from the count that machine code keeps */
} program;

/* One try at the positions from `first` to `last`, which may be PCRE2_UNSET. */
typedef struct {
  span subject;
  size_t first, last;
  uint32_t steps; /* for each position */
  bool is_frugal; /* it gives PCRE2_ERROR_HEAPLIMIT rather than keep megabytes for backtracking */
  bool is_start;  /* more would follow the subject: reaching its end gives PCRE2_ERROR_PARTIAL; 8 bits only */
} window;

static inline uint32_t kilobytes_for(const window *window) {
  enum { FRUGAL_KILOBYTES = 4096 };
  return window->is_frugal ? FRUGAL_KILOBYTES : UINT32_MAX;
}

/* A matcher is what one thread needs to run any programs of one kind. */
typedef struct program_kind {
  /* Gives PCRE2's code for the fault, where it leaves program->code NULL. */
  int (*compile)(program *program, span translated, uint32_t options);
  uint32_t (*fact)(const program *program, uint32_t question);
  bool (*make_machine_code)(program *program);
  void (*free)(program *program);

  /* Makes *matcher ready for a subject and for that many groups, with the whole match. Free it even if this
   * fails. */
  shacl_status (*start)(heap *heap, void **matcher, span subject, uint32_t pairs);
  int (*match)(void *matcher, const program *program, const window *window);
  /* Where each group of the last match starts and ends. Ask once for each match. */
  const size_t *(*offsets)(void *matcher, uint32_t pairs);
  void (*free_matcher)(void *matcher);
} program_kind;

extern const program_kind small_program, large_program;

#endif
