#include "base/warnings.h"

#include "base/hash.h"

enum {
  FEWEST_TO_FOLD = 3, /* two are no easier to read as one */
  MOST_NAMED_IN_FOLD = 30,
  MOST_NAMED_IN_SUMMARY = 2
};

const unchecked_words *unchecked_words_of(unchecked_kind kind) {
  static const unchecked_words words[UNCHECKED_KINDS] = {
      [UNCHECKED_FAILED] = {"failed", "input that could not be validated",
                            "inputs that could not be validated"},
      [UNCHECKED_SKIPPED] = {"skipped", "ill-formed part of the shapes", "ill-formed parts of the shapes"},
      [UNCHECKED_MISSING_IMPORT] = {"missing-import", "missing import", "missing imports"},
      [UNCHECKED_MISSING_SHAPES] = {"missing-shapes", "set of shapes that was not run",
                                    "sets of shapes that were not run"},
      [UNCHECKED_UNREAD_FILE] = {"unread-file", "file that was not read", "files that were not read"},
      [UNCHECKED_EMPTY_DOCUMENT] = {"empty-document", "empty document", "empty documents"},
      [UNCHECKED_DROPPED] = {"dropped", "part that its syntax drops", "parts that their syntax drops"},
      [UNCHECKED_UNKNOWN_FUNCTION] = {"unknown-function", "unknown function", "unknown functions"},
      [UNCHECKED_UNKNOWN_TERM] = {"unknown-term", "unknown term", "unknown terms"},
      [UNCHECKED_NEVER_RUNS] = {"never-runs", "rule or constraint without effect",
                                "rules or constraints without effect"},
      [UNCHECKED_NO_FOCUS_NODE] = {"no-focus-node", "case of no focus node", "cases of no focus node"},
      [UNCHECKED_UNREAD_DATA] = {"unread-data", "statement that was not read",
                                 "statements that were not read"},
      [UNCHECKED_MISSING_DATA] = {"missing-data", "kind of data that was not found",
                                  "kinds of data that were not found"},
      [UNCHECKED_UNDECIDED] = {"undecided", "open question", "open questions"},
  };
  return &words[kind];
}

typedef struct {
  uint32_t words[2];
} hash_key;

static hash_key key_of_hash(uint64_t hash) {
  return (hash_key){{(uint32_t)(hash >> 32), (uint32_t)hash}};
}

static hash_key key_of(const shacl_error *warning) {
  const char *subject = warning->about.subject;
  return key_of_hash(hash_span(span_of(warning->message)) ^ (subject ? 3 * hash_span(span_of(subject)) : 0));
}

shacl_status warning_list_add(heap *heap, warning_list *list, const shacl_error *warning) {
  const hash_key key = key_of(warning);
  list->known.width = COUNT_OF(key.words);
  if (row_set_position(&list->known, key.words) != NOT_FOUND) return SHACL_OK;
  TRY(VEC_RESERVE(heap, &list->all, list->all.count + 1));
  shacl_error *copy = warning_new(warning->about, warning->place, span_of(warning->message));
  TRY(copy->status);
  const shacl_status status = row_set_insert(heap, &list->known, key.words, NULL);
  if (status == SHACL_OK) {
    list->all.items[list->all.count++] = copy;
  } else {
    error_free(copy);
  }
  return status;
}

/* It forgets all keys, as it must not allocate. A warning that stays may so be added again, which does no
 * harm. */
bool warning_list_has_unchecked(const warning_list *list, size_t first) {
  while (first < list->all.count && list->all.items[first]->about.unchecked == NOT_UNCHECKED) ++first;
  return first < list->all.count;
}

void warning_list_drop(warning_list *list, size_t first, unchecked_kind kind) {
  size_t kept = first;
  if (first >= list->all.count) return;
  for (size_t i = first; i < list->all.count; ++i) {
    if (kind == NOT_UNCHECKED || list->all.items[i]->about.unchecked == kind) {
      error_free(list->all.items[i]);
    } else {
      list->all.items[kept++] = list->all.items[i];
    }
  }
  list->all.count = kept;
  row_set_clear(&list->known);
}

shacl_status warning_list_add_unchecked(heap *heap, warning_list *list, const warning_list *other,
                                        size_t first) {
  for (size_t i = first; i < other->all.count; ++i) {
    if (other->all.items[i]->about.unchecked) TRY(warning_list_add(heap, list, other->all.items[i]));
  }
  return SHACL_OK;
}

void warning_list_free(warning_list *list) {
  for (size_t i = 0; i < list->all.count; ++i) error_free(list->all.items[i]);
  VEC_FREE(&list->all);
  row_set_free(&list->known);
  *list = (warning_list){0};
}

typedef bool member_fn(const shacl_error *first, const shacl_error *other);

static bool is_of_family(const shacl_error *first, const shacl_error *other) {
  return first->about.family != 0 && first->about.family == other->about.family;
}

static bool is_of_kind(const shacl_error *first, const shacl_error *other) {
  return first->about.unchecked == other->about.unchecked;
}

static size_t count_members(const warning_list *list, size_t first, member_fn *is_member) {
  size_t count = 0;
  for (size_t i = first; i < list->all.count; ++i)
    count += is_member(list->all.items[first], list->all.items[i]);
  return count;
}

/* The subjects of the members from `from` on. Neighbours with one subject name it once. */
static void add_subjects(text *out, const warning_list *list, const shacl_error *first, size_t from,
                         member_fn *is_member, size_t most) {
  const char *last = NULL;
  for (size_t i = from, named = 0; i < list->all.count && named <= most; ++i) {
    const char *subject = list->all.items[i]->about.subject;
    if (!subject || !is_member(first, list->all.items[i]) || (last && strcmp(last, subject) == 0)) continue;
    if (last) text_add(out, ", ");
    text_add(out, named++ < most ? subject : "...");
    last = subject;
  }
}

/* NULL if its family is too small, or without memory. */
static shacl_error *fold_family(const warning_list *list, size_t first) {
  const shacl_error *head = list->all.items[first];
  const size_t count = head->about.family != 0 ? count_members(list, first, is_of_family) : 0;
  if (count < FEWEST_TO_FOLD) return NULL;
  heap unlimited = {0};
  text message = {.heap = &unlimited};
  text_format(&message, "%s (%zu of this kind; the others concern ", head->message, count);
  add_subjects(&message, list, head, first + 1, is_of_family, MOST_NAMED_IN_FOLD);
  text_add_char(&message, ')');
  shacl_error *folded = message.failed ? NULL : warning_new(head->about, head->place, text_span(&message));
  text_free(&message);
  return folded == error_no_memory() ? NULL : folded;
}

void warning_list_visit_folded(const warning_list *list, shacl_warning_fn *visit, void *user) {
  heap unlimited = {0};
  row_set folded_families = {.width = 2};
  for (size_t i = 0; i < list->all.count; ++i) {
    const hash_key family = key_of_hash(list->all.items[i]->about.family);
    if (row_set_position(&folded_families, family.words) != NOT_FOUND) continue;
    shacl_error *folded = fold_family(list, i);
    const bool stands_for_all =
        folded && row_set_insert(&unlimited, &folded_families, family.words, NULL) == SHACL_OK;
    visit(user, stands_for_all ? folded : list->all.items[i]);
    error_free(folded);
  }
  row_set_free(&folded_families);
}

static void summarise_kind(text *out, const warning_list *list, size_t first) {
  const shacl_error *head = list->all.items[first];
  const size_t count = count_members(list, first, is_of_kind);
  const unchecked_words *words = unchecked_words_of(head->about.unchecked);
  if (count == 1 && head->about.unchecked == UNCHECKED_NO_FOCUS_NODE) {
    text_add(out, "no focus node");
  } else {
    text_format(out, "%zu %s", count, count == 1 ? words->one : words->several);
  }
  if (!head->about.subject) return;
  text_add(out, " (");
  add_subjects(out, list, head, first, is_of_kind, MOST_NAMED_IN_SUMMARY);
  text_add_char(out, ')');
}

void warning_list_summarise(text *out, const warning_list *list) {
  const size_t start = out->length;
  for (unchecked_kind kind = NOT_UNCHECKED + 1; kind < UNCHECKED_KINDS; ++kind) {
    size_t first = 0;
    while (first < list->all.count && list->all.items[first]->about.unchecked != kind) ++first;
    if (first == list->all.count) continue;
    if (out->length > start) text_add(out, ", ");
    summarise_kind(out, list, first);
  }
}
