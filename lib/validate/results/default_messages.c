/* A default message is longer than all the rest of its result, so it is worded only when somebody asks. */
#include "base/platform/fork.h"
#include "validate/results/messages.h"

void result_add_default_message(text *out, const shacl_result *result) {
  const shacl_report *report = result->report;
  const run ended = {.shapes = report->shapes, .store = report->store, .map = (term *)report->map};
  const wording wording = wording_of_result(&ended, result);
  message_default(out, &wording);
}

span result_message_text(text *scratch, const shacl_result *result, uint32_t index) {
  if (result->extras->messages)
    return term_text(&result->report->store->terms, result->extras->messages[index]);
  text_truncate(scratch, 0);
  result_add_default_message(scratch, result);
  return text_span(scratch);
}

static shacl_status find_lent(lent_messages *lent, const shacl_result *result, const char **out) {
  const uint32_t key[] = {result->source->number, result->value, result->focus, result->other, result->count};
  lent->keys.width = COUNT_OF(key);
  lent->arena.heap = &lent->heap;
  const uint32_t position = row_set_position(&lent->keys, key);
  if (position != NOT_FOUND) {
    *out = lent->texts.items[position];
    return SHACL_OK;
  }
  text words = {.heap = &lent->heap};
  result_add_default_message(&words, result);
  *out = words.failed ? NULL : arena_text(&lent->arena, text_string(&words), words.length);
  text_free(&words);
  if (!*out) return SHACL_NO_MEMORY;
  TRY(VEC_RESERVE(&lent->heap, &lent->texts, lent->texts.count + 1));
  TRY(row_set_insert(&lent->heap, &lent->keys, key, NULL));
  lent->texts.items[lent->texts.count++] = *out;
  return SHACL_OK;
}

shacl_term result_lend_message(const shacl_result *result, uint32_t index) {
  if (result->extras->messages)
    return term_view(&result->report->store->terms, result->extras->messages[index]);
  lent_messages *lent = (lent_messages *)&result->report->lent; /* a cache is no part of the value */
  const char *words = NULL;
  fork_safe_lock(&lent->lock);
  if (find_lent(lent, result, &words) != SHACL_OK) words = status_text(SHACL_NO_MEMORY);
  fork_safe_unlock(&lent->lock);
  return (shacl_term){SHACL_LITERAL, words, strlen(words), vocabulary_iri(XSD_STRING)};
}

void lent_messages_free(lent_messages *lent) {
  row_set_free(&lent->keys);
  VEC_FREE(&lent->texts);
  arena_free(&lent->arena);
}
