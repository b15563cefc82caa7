#include "io/jsonld/dropped.h"

#include "base/sort.h"
#include "io/jsonld/iris.h"
#include "rdf/term.h"

#include <inttypes.h>

/* For each reason. More would only hide the other warnings. */
enum { MOST_DISTINCT = 25, LONGEST_WORD = 256 };

static const struct {
  const char *one, *further;
} messages[DROP_REASONS] = {
    [DROP_UNKNOWN_KEY] = {"the key %s is not in the context, so JSON-LD drops it with its value",
                          "keys that are not in the context"},
    [DROP_FALSE_KEYWORD] = {"%s looks like a keyword but is none, so JSON-LD drops it", "false keywords"},
    [DROP_MISPLACED_KEYWORD] = {"the keyword %s means nothing here, so JSON-LD drops it",
                                "misplaced keywords"},
    [DROP_REPEATED_KEY] = {"the key %s comes again in this object, so this value is dropped",
                           "repeated keys"},
    [DROP_BLANK_PROPERTY] =
        {"the key %s stands for a blank node, which cannot be a property, so JSON-LD drops it",
         "blank nodes as properties"},
    [DROP_BAD_PROPERTY] = {"the key %s stands for no well-formed IRI, so JSON-LD drops it",
                           "keys without a well-formed IRI"},
    [DROP_BAD_IRI] = {"%s is no well-formed IRI, so JSON-LD drops each triple that has it",
                      "ill-formed IRIs"},
    [DROP_RELATIVE_IRI] = {"%s is a relative IRI without a base, so JSON-LD drops each triple that has it",
                           "relative IRIs without a base"},
    [DROP_UNKNOWN_TYPE] =
        {"the term %s is not in the context, so JSON-LD takes it for an IRI next to the document's",
         "terms that are not in the context"},
    [DROP_UNKNOWN_PREFIX] = {"%s is no prefix in the context, so JSON-LD takes names with it for whole IRIs",
                             "prefixes that are not in the context"},
    [DROP_BAD_LANGUAGE] = {"the language tag %s is ill-formed, so JSON-LD drops the string that has it",
                           "ill-formed language tags"},
    [DROP_DIRECTION] = {"JSON-LD 1.1 drops the direction %s; to keep it, add \"" DIRECTION_TERM
                        "\": \"" RDF_NS "dirLangString\" to the context"},
    [DROP_LONE_DIRECTION] = {"the direction %s is dropped, as only a string with a language can have one"},
    [DROP_FREE_VALUE] = {"%s belongs to no property and has none, so JSON-LD drops it",
                         "free-floating values"},
    [DROP_MAP_KEY] = {"the key %s of a map is dropped, as its value is no node", "keys of maps"},
};

static uint32_t find(const dropped_list *list, drop_reason reason, span word, uint32_t key[3]) {
  const uint64_t hash = word.bytes ? hash_span(word) : 0;
  key[0] = reason;
  key[1] = (uint32_t)hash;
  key[2] = (uint32_t)(hash >> 32);
  return row_set_position(&list->known, key);
}

shacl_status dropped_add(heap *heap, dropped_list *list, drop_reason reason, json_position at, span word) {
  uint32_t key[3];
  list->known.width = COUNT_OF(key);
  list->words.heap = heap;
  uint32_t position = find(list, reason, word, key);
  if (position == NOT_FOUND && list->distinct[reason] >= MOST_DISTINCT)
    position = find(list, reason, word = (span){0}, key);
  if (position == NOT_FOUND) {
    if (word.length > LONGEST_WORD) word.length = LONGEST_WORD;
    if (word.bytes && !(word.bytes = arena_text(&list->words, word.bytes, word.length)))
      return SHACL_NO_MEMORY;
    TRY(VEC_PUSH(heap, &list->items, (dropped_item){reason, word, at}));
    TRY(row_set_insert(heap, &list->known, key, &position));
    ++list->distinct[reason];
  }
  dropped_item *item = &list->items.items[position];
  ++item->count;
  if (item->line_count == 0 ||
      (item->line_count < COUNT_OF(item->lines) && item->lines[item->line_count - 1] != at.line))
    item->lines[item->line_count++] = at.line;
  return SHACL_OK;
}

static void add_recurrences(text *out, const dropped_item *item) {
  text_add(out, " (");
  text_add_count(out, item->count);
  text_add(out, item->line_count > 1 ? " times, on lines" : " times, on line");
  for (size_t i = 0; i < item->line_count && i < DROPPED_LINES_KEPT; ++i)
    text_format(out, "%s %" PRIu32, i > 0 ? "," : "", item->lines[i]);
  text_add(out, item->line_count > DROPPED_LINES_KEPT ? ", ...)" : ")");
}

/* The subject has the place, since that is all that is left of a warning once it is folded into another. */
static shacl_status warn_of(task *task, const dropped_item *item, const char *file, text *subject,
                            text *message) {
  text_truncate(subject, 0);
  text_truncate(message, 0);
  const char *pattern = item->word.bytes ? messages[item->reason].one : messages[item->reason].further;
  if (item->word.bytes) {
    jsonld_add_message(subject, "%s", item->word);
    jsonld_add_message(message, pattern, item->word);
  } else {
    text_format(subject, "further %s", pattern);
    text_format(message, "there are further %s, too many to name", pattern);
  }
  if (item->count > 1) add_recurrences(message, item);
  text_add(subject, " at ");
  text_add_printable(subject, span_of(file ? file : "line "), false);
  text_format(subject, "%s%" PRIu32, file ? ":" : "", item->first.line);
  if (subject->failed || message->failed) return SHACL_NO_MEMORY;
  const warning_info about = {UNCHECKED_DROPPED, subject->bytes, hash_span(span_of(pattern))};
  return task_warn_about(task, about, json_place(file, item->first), "%s", message->bytes);
}

static int compare_places(void *items, uint32_t left, uint32_t right) {
  const json_position one = ((const dropped_item *)items)[left].first;
  const json_position other = ((const dropped_item *)items)[right].first;
  if (one.line != other.line) return one.line < other.line ? -1 : 1;
  return (one.column > other.column) - (one.column < other.column);
}

shacl_status dropped_warn(task *task, const dropped_list *list, const char *file) {
  uint32_t order[DROP_REASONS * (MOST_DISTINCT + 1)];
  const size_t count = list->items.count;
  for (uint32_t i = 0; i < count; ++i) order[i] = i;
  text subject = {.heap = task->heap};
  text message = {.heap = task->heap};
  shacl_status status = sort_ids(task->heap, order, count, compare_places, list->items.items);
  for (size_t i = 0; status == SHACL_OK && i < count; ++i)
    status = warn_of(task, &list->items.items[order[i]], file, &subject, &message);
  text_free(&subject);
  text_free(&message);
  return status;
}

void dropped_free(dropped_list *list) {
  arena_free(&list->words);
  VEC_FREE(&list->items);
  row_set_free(&list->known);
}
