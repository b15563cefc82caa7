#include "sparql/long_list.h"

#include "sparql/calculator_state.h"
#include "sparql/scope.h"

enum { SCANNED_MEMBERS = 8 };

bool long_list_is(const query *query, const expression *in) {
  for (size_t i = 1; i < in->arguments.count; ++i) {
    const expression *member = in->arguments.items[i];
    if (member->kind != EXPRESSION_SLOT || slot_is_variable(query, member->slot)) return false;
  }
  return in->arguments.count - 1 > SCANNED_MEMBERS;
}

/* Among these kinds, `=` is exact and never an error. */
static bool is_served(const term_value *value) {
  return value->kind == VALUE_IRI || value->kind == VALUE_BLANK || value->kind == VALUE_STRING ||
         value->kind == VALUE_LANG_STRING || value->kind == VALUE_DECIMAL;
}

static uint32_t hash_of(const term_value *value) {
  return value_is_number(value) ? hash_number(value, PRECISION_EXACT) : (uint32_t)hash_span(value->text);
}

/* The bucket of a member that equals `value`, or else the empty one for it. */
static hash_bucket *search(calculator *calculator, const long_list *list, const term *row,
                           const term_value *value) {
  hash_bucket *bucket = hash_first(&list->members, hash_of(value));
  for (; bucket->id != 0; bucket = hash_next(&list->members, bucket)) {
    term_value member;
    calculator_read(calculator, row[list->in->arguments.items[bucket->id]->slot], &member);
    if (values_equal(value, &member) == VERDICT_TRUE) break;
  }
  return bucket;
}

static shacl_status fill(calculator *calculator, long_list *list, const term *row) {
  const size_t count = list->in->arguments.count;
  TRY(hash_reserve(calculator->call.task->heap, &list->members, count));
  for (uint32_t i = 1; i < count; ++i) {
    term_value member;
    calculator_read(calculator, row[list->in->arguments.items[i]->slot], &member);
    if (!is_served(&member)) return SHACL_OK;
    hash_bucket *bucket = search(calculator, list, row, &member);
    if (bucket->id == 0) hash_fill(&list->members, bucket, hash_of(&member), i);
  }
  list->hashed = true;
  return SHACL_OK;
}

shacl_status long_list_has(calculator *calculator, const expression *in, const term *row,
                           const term_value *wanted, bool *settled, bool *found) {
  heap *heap = calculator->call.task->heap;
  long_list_vec *lists = &calculator->long_lists;
  size_t at = 0;
  while (at < lists->count && lists->items[at].in != in) ++at;
  if (at == lists->count) {
    TRY(VEC_PUSH(heap, lists, (long_list){in}));
    TRY(fill(calculator, &lists->items[at], row));
  }
  *settled = lists->items[at].hashed && is_served(wanted);
  *found = *settled && search(calculator, &lists->items[at], row, wanted)->id != 0;
  return SHACL_OK;
}

void long_lists_free(long_list_vec *lists) {
  for (size_t i = 0; i < lists->count; ++i) hash_free(&lists->items[i].members);
  VEC_FREE(lists);
}
