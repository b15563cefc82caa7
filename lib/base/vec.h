/* Growable arrays. All zero is an empty one. The macros evaluate `vec` more than once.
 * A vector lives on a heap (VEC_ macros) or in an arena (ARENA_PUSH, nothing to free), never both. */
#ifndef BASE_VEC_H
#define BASE_VEC_H

#include "base/arena.h"

#define VEC(type)                                                                                            \
  struct {                                                                                                   \
    type *items; /* NOLINT(bugprone-macro-parentheses): a type cannot be bracketed */                        \
    size_t count, capacity;                                                                                  \
  }

typedef VEC(uint32_t) id_vec;

/* `items` is the address of the vector's pointer. */
bool vec_grow(heap *heap, void *items, size_t *capacity, size_t needed, size_t size);
bool vec_grow_in_arena(arena *arena, void *items, size_t *capacity, size_t size);

/* Makes room for `total` items in all. Gives a status, as do the pushes. */
#define VEC_RESERVE(heap, vec, total)                                                                        \
  ((total) <= (vec)->capacity ||                                                                             \
           vec_grow(heap, &(vec)->items, &(vec)->capacity, total, sizeof *(vec)->items)                      \
       ? SHACL_OK                                                                                            \
       : SHACL_NO_MEMORY)

#define VEC_PUSH(heap, vec, ...)                                                                             \
  ((vec)->count < (vec)->capacity ||                                                                         \
           vec_grow(heap, &(vec)->items, &(vec)->capacity, (vec)->count + 1, sizeof *(vec)->items)           \
       ? ((vec)->items[(vec)->count] = (__VA_ARGS__), (vec)->count++, SHACL_OK)                              \
       : SHACL_NO_MEMORY)

#define ARENA_PUSH(arena, vec, ...)                                                                          \
  ((vec)->count < (vec)->capacity ||                                                                         \
           vec_grow_in_arena(arena, &(vec)->items, &(vec)->capacity, sizeof *(vec)->items)                   \
       ? ((vec)->items[(vec)->count] = (__VA_ARGS__), (vec)->count++, SHACL_OK)                              \
       : SHACL_NO_MEMORY)

#define VEC_FREE(vec)                                                                                        \
  (heap_free((void *)(vec)->items), (vec)->items = NULL, (vec)->count = (vec)->capacity = 0)

#endif
