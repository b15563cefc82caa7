/* Sets of one query's slots, as bits in an arena. Sets that meet in one operation have the same width. */
#ifndef SPARQL_ALGEBRA_SLOT_SET_H
#define SPARQL_ALGEBRA_SLOT_SET_H

#include "sparql/algebra/algebra.h"

typedef struct {
  uint64_t *words;
  size_t width;
} slot_set;

MUST_CHECK static inline shacl_status slot_set_new(arena *arena, const query *query, slot_set *out) {
  out->width = query->slots.count / 64 + 1;
  out->words = arena_alloc(arena, out->width, sizeof *out->words);
  return out->words ? SHACL_OK : SHACL_NO_MEMORY;
}

MUST_CHECK static inline shacl_status slot_set_copy(arena *arena, slot_set original, slot_set *out) {
  *out = (slot_set){arena_copy(arena, original.words, original.width, sizeof *out->words), original.width};
  return out->words ? SHACL_OK : SHACL_NO_MEMORY;
}

static inline bool slot_set_has(slot_set set, slot member) {
  return member != NO_SLOT && (set.words[member / 64] >> (member % 64) & 1);
}

static inline void slot_set_add(slot_set set, slot member) {
  set.words[member / 64] |= (uint64_t)1 << (member % 64);
}

static inline void slot_set_remove(slot_set set, slot member) {
  set.words[member / 64] &= ~((uint64_t)1 << (member % 64));
}

static inline void slot_set_clear(slot_set set) {
  memset(set.words, 0, set.width * sizeof *set.words);
}

static inline void slot_set_assign(slot_set set, slot_set other) {
  memcpy(set.words, other.words, set.width * sizeof *set.words);
}

static inline void slot_set_unite(slot_set set, slot_set other) {
  for (size_t i = 0; i < set.width; ++i) set.words[i] |= other.words[i];
}

static inline void slot_set_intersect(slot_set set, slot_set other) {
  for (size_t i = 0; i < set.width; ++i) set.words[i] &= other.words[i];
}

static inline void slot_set_subtract(slot_set set, slot_set other) {
  for (size_t i = 0; i < set.width; ++i) set.words[i] &= ~other.words[i];
}

/* Whether the two share a slot that is not in `ignored`. */
static inline bool slot_sets_meet_outside(slot_set left, slot_set right, slot_set ignored) {
  for (size_t i = 0; i < left.width; ++i) {
    if (left.words[i] & right.words[i] & ~ignored.words[i]) return true;
  }
  return false;
}

static inline bool slot_sets_meet(slot_set left, slot_set right) {
  for (size_t i = 0; i < left.width; ++i) {
    if (left.words[i] & right.words[i]) return true;
  }
  return false;
}

static inline bool slot_set_within(slot_set part, slot_set whole) {
  return !slot_sets_meet_outside(part, part, whole);
}

static inline bool slot_set_is_empty(slot_set set) {
  return !slot_sets_meet(set, set);
}

/* Appends the members in ascending order. */
MUST_CHECK static inline shacl_status slot_set_list(arena *arena, slot_set set, slot_vec *out) {
  for (size_t i = 0; i < set.width; ++i) {
    for (uint64_t word = set.words[i]; word != 0; word &= word - 1) {
      TRY(ARENA_PUSH(arena, out, (slot)(i * 64) + (slot)__builtin_ctzll(word)));
    }
  }
  return SHACL_OK;
}

#endif
