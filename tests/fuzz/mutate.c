/* Most changes of single bytes only break the syntax, so three mutations in four change whole words. */
#include "fuzz.h"

#include "base/hash.h"

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t length, size_t capacity);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t capacity, unsigned seed);

static size_t random_below(uint32_t *state, size_t bound) {
  *state = hash_u64((uint64_t)*state + 1);
  return *state % bound;
}

static bool is_space(char c) {
  return c == ' ' || c == '\n';
}

static span random_word(uint32_t *state, span text) {
  size_t start = random_below(state, text.length);
  size_t end = start;
  while (start > 0 && !is_space(text.bytes[start - 1])) --start;
  while (end < text.length && !is_space(text.bytes[end])) ++end;
  return (span){text.bytes + start, end - start};
}

/* Names, variables, numbers and strings can mostly take each other's place; so can keywords. */
static int role_of(span word) {
  if (word.length == 0) return 0;
  if (memchr(word.bytes, ':', word.length) || strchr("?$'0123456789", word.bytes[0])) return 1;
  return word.bytes[0] >= 'A' && word.bytes[0] <= 'Z' ? 2 : 0;
}

/* From a bracket to its partner, or else a line. */
static span random_phrase(uint32_t *state, span text) {
  size_t start = random_below(state, text.length);
  while (start > 0 && !strchr("([{\n", text.bytes[start])) --start;
  size_t end = start;
  for (int depth = 0; end < text.length;) {
    const char c = text.bytes[end++];
    depth += (c == '(' || c == '[' || c == '{') - (c == ')' || c == ']' || c == '}');
    if (depth == 0 && (text.bytes[start] != '\n' || (end < text.length && text.bytes[end] == '\n'))) break;
  }
  return (span){text.bytes + start, end - start};
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t capacity, unsigned seed) {
  uint32_t state = seed;
  const size_t way = random_below(&state, 4);
  if (way == 0 || length == 0) return LLVMFuzzerMutate(bytes, length, capacity);
  const span input = {(const char *)bytes, length};
  span old = way == 1 ? random_phrase(&state, input) : random_word(&state, input);
  span fresh = old;
  for (int tries = 0; tries < 8; ++tries) {
    fresh =
        way == 1 ? random_phrase(&state, input) : random_word(&state, way == 2 ? input : span_of(fuzz_words));
    if (way == 1 ? fresh.bytes[0] == old.bytes[0] : role_of(fresh) == role_of(old)) break;
  }
  if (way == 1 && random_below(&state, 3) == 0) old.length = 0;
  char copy[512];
  if (fresh.length > sizeof copy || length - old.length + fresh.length > capacity)
    return LLVMFuzzerMutate(bytes, length, capacity);
  const size_t at = (size_t)(old.bytes - input.bytes);
  memcpy(copy, fresh.bytes, fresh.length);
  memmove(bytes + at + fresh.length, bytes + at + old.length, length - at - old.length);
  memcpy(bytes + at, copy, fresh.length);
  return length - old.length + fresh.length;
}
