#include "validate/results/sort.h"

#include "base/sort.h"
#include "validate/results/messages.h"

typedef struct {
  const run *run;
  const shacl_result *results;
  text left_words, right_words;
} sorting;

typedef struct {
  term_kind kind;
  span text;
  term tag;
} message_key;

static message_key first_message(const run *run, const shacl_result *result, text *words) {
  const dictionary *terms = &run->store->terms;
  const term *own = result->extras->messages;
  if (own) return (message_key){term_kind_of(terms, *own), term_text(terms, *own), term_tag(terms, *own)};
  const wording wording = wording_of_result(run, result);
  text_truncate(words, 0);
  message_default(words, &wording);
  return (message_key){TERM_LITERAL, text_span(words), XSD_STRING};
}

static int compare_messages(sorting *sorting, const shacl_result *left, const shacl_result *right) {
  const message_key one = first_message(sorting->run, left, &sorting->left_words);
  const message_key other = first_message(sorting->run, right, &sorting->right_words);
  int order = (int)one.kind - (int)other.kind;
  if (order == 0) order = span_compare(one.text, other.text);
  return order != 0 ? order : term_compare_text(&sorting->run->store->terms, one.tag, other.tag);
}

static int compare_results(void *context, uint32_t left_place, uint32_t right_place) {
  sorting *sorting = context;
  const dictionary *terms = &sorting->run->store->terms;
  const shacl_result *left = &sorting->results[left_place];
  const shacl_result *right = &sorting->results[right_place];
  const char *left_path = left->source->path_text;
  const char *right_path = right->source->path_text;
  int order = term_compare_text(terms, left->source->named_shape, right->source->named_shape);
  if (order == 0) order = term_compare_text(terms, left->focus, right->focus);
  if (order == 0 && left_path != right_path)
    order = strcmp(left_path ? left_path : "", right_path ? right_path : "");
  if (order == 0) order = term_compare_text(terms, left->source->component, right->source->component);
  if (order == 0) order = term_compare_text(terms, left->value, right->value);
  return order != 0 ? order : compare_messages(sorting, left, right);
}

static void permute(shacl_result *results, uint32_t *sources, uint32_t count) {
  for (uint32_t start = 0; start < count; ++start) {
    const shacl_result first = results[start];
    for (uint32_t at = start; sources[at] != at;) {
      const uint32_t source = sources[at];
      results[at] = source == start ? first : results[source];
      sources[at] = at;
      at = source;
    }
  }
}

shacl_status sort_results(const run *run, shacl_report *report) {
  heap *heap = run->task->heap;
  const uint32_t count = (uint32_t)report->results.count;
  if (count < 2) return SHACL_OK;
  uint32_t *order = heap_alloc(heap, count, sizeof *order);
  if (!order) return SHACL_NO_MEMORY;
  for (uint32_t i = 0; i < count; ++i) order[i] = i;
  sorting sorting = {run, report->results.items, {.heap = heap}, {.heap = heap}};
  shacl_status status = sort_ids(heap, order, count, compare_results, &sorting);
  if (sorting.left_words.failed || sorting.right_words.failed) status = SHACL_NO_MEMORY;
  if (status == SHACL_OK) permute(report->results.items, order, count);
  text_free(&sorting.left_words);
  text_free(&sorting.right_words);
  heap_free(order);
  return status;
}
