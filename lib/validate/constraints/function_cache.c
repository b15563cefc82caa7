#include "validate/constraints/function_cache.h"

/* About 16 MB. When it is full it starts again, which costs little where arguments do repeat. */
enum { MOST_ROWS = 1U << 19U, ARGUMENTS_PER_ROW = 3 };

bool function_is_self_contained(const function *function) {
  return function->kind == FUNCTION_SPARQL && !function->signature.impure && !function->body->reads.any &&
         function->body->reads.predicates.count == 0;
}

/* A row's position as a head, which no query's number can be taken for. */
static uint32_t head_after(uint32_t position) {
  return MAX_TERMS + position;
}

/* All calls of a function have the same number of rows, so none is the start of another. */
static size_t count_rows(const function *function) {
  const size_t parameters = function->body->query->prebound.count - 1;
  return parameters == 0 ? 1 : (parameters + ARGUMENTS_PER_ROW - 1) / ARGUMENTS_PER_ROW;
}

static void fill_row(uint32_t *key, size_t row, const term *arguments, size_t count) {
  for (size_t i = 0, at = row * ARGUMENTS_PER_ROW; i < ARGUMENTS_PER_ROW; ++i, ++at)
    key[i + 1] = at < count ? arguments[at] : NO_TERM;
}

const cached_call *function_cache_find(const function_cache *memory, const function *function,
                                       const term *arguments, size_t count) {
  if (memory->outcomes.count == 0) return NULL;
  uint32_t key[ARGUMENTS_PER_ROW + 1] = {function->body->number};
  uint32_t position = 0;
  for (size_t row = 0; row < count_rows(function); ++row, key[0] = head_after(position)) {
    fill_row(key, row, arguments, count);
    position = row_set_position(&memory->calls, key);
    if (position == NOT_FOUND) return NULL;
  }
  return &memory->outcomes.items[position];
}

shacl_status function_cache_add(heap *heap, function_cache *memory, const function *function,
                                const term *arguments, size_t count, cached_call outcome) {
  uint32_t key[ARGUMENTS_PER_ROW + 1] = {function->body->number};
  uint32_t position = 0;
  if (memory->outcomes.count >= MOST_ROWS) function_cache_clear(memory);
  memory->calls.width = COUNT_OF(key);
  TRY(VEC_RESERVE(heap, &memory->outcomes, memory->outcomes.count + count_rows(function)));
  for (size_t row = 0; row < count_rows(function); ++row, key[0] = head_after(position)) {
    fill_row(key, row, arguments, count);
    TRY(row_set_insert(heap, &memory->calls, key, &position));
  }
  memory->outcomes.items[position] = outcome;
  memory->outcomes.count = memory->calls.count;
  return SHACL_OK;
}

void function_cache_clear(function_cache *memory) {
  row_set_clear(&memory->calls);
  memory->outcomes.count = 0;
}

void function_cache_free(function_cache *memory) {
  row_set_free(&memory->calls);
  VEC_FREE(&memory->outcomes);
}
