#include "io/jsonld/context/library.h"

#include "base/platform/fork.h"

#include <stdlib.h>

/* Files are searched one by one. */
enum { MOST_CACHED_FILES = 256 };

context_library *context_library_new(void) {
  context_library *library = calloc(1, sizeof *library);
  if (!library) return NULL;
  library->arena.heap = &library->heap;
  library->edition = 1;
  library->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  return library;
}

void context_cache_forget(context_cache *cache) {
  arena_free(&cache->arena);
  VEC_FREE(&cache->derivations);
  hash_free(&cache->positions);
}

static void free_cache(context_cache *cache) {
  context_cache_forget(cache);
  arena_free(&cache->file_arena);
  free(cache);
}

void context_library_clear(context_library *library) {
  arena_free(&library->arena);
  memset(&library->copies, 0, sizeof library->copies);
  memset(&library->paths, 0, sizeof library->paths);
  ++library->edition;
}

void context_library_free(context_library *library) {
  if (!library) return;
  for (context_cache *cache = NULL; (cache = library->idle); free_cache(cache)) library->idle = cache->next;
  context_library_clear(library);
  (void)pthread_mutex_destroy(&library->lock);
  free(library);
}

static bool keep(context_library *library, const char **string) {
  return !*string || (*string = arena_text(&library->arena, *string, strlen(*string)));
}

shacl_status context_library_add_copy(context_library *library, context_copy copy) {
  copy.content.bytes = arena_text(&library->arena, copy.content.bytes, copy.content.length);
  if (!copy.content.bytes || !keep(library, &copy.url) || !keep(library, &copy.path)) return SHACL_NO_MEMORY;
  ++library->edition;
  return ARENA_PUSH(&library->arena, &library->copies, copy);
}

shacl_status context_library_add_path(context_library *library, const char *path) {
  ++library->edition;
  return keep(library, &path) ? ARENA_PUSH(&library->arena, &library->paths, path) : SHACL_NO_MEMORY;
}

static context_cache *take_idle(context_library *library) {
  fork_safe_lock(&library->lock);
  context_cache *cache = library->idle;
  if (cache) library->idle = cache->next;
  fork_safe_unlock(&library->lock);
  return cache;
}

context_cache *context_cache_borrow(task *task) {
  context_cache *cache = task->context && task->context->jsonld ? take_idle(task->context->jsonld) : NULL;
  if (!cache && !(cache = calloc(1, sizeof *cache))) return NULL;
  cache->arena.heap = cache->file_arena.heap = &cache->heap;
  ++cache->serial;
  const size_t limit = task->heap->limit;
  const size_t used = atomic_load(&task->heap->used);
  const size_t left = limit > used ? limit - used : 1;
  if (limit == 0 || __builtin_add_overflow(atomic_load(&cache->heap.used), left, &cache->heap.limit))
    cache->heap.limit = 0;
  return cache;
}

void context_cache_return(task *task, context_cache *cache) {
  if (!cache) return;
  context_library *library = task->context ? task->context->jsonld : NULL;
  if (atomic_exchange(&cache->heap.limit_reached, false)) atomic_store(&task->heap->limit_reached, true);
  if (!library || atomic_load(&cache->heap.used) > MAX_CACHED_CONTEXT_BYTES ||
      cache->files.count > MOST_CACHED_FILES) {
    free_cache(cache);
    return;
  }
  fork_safe_lock(&library->lock);
  cache->next = library->idle;
  library->idle = cache;
  fork_safe_unlock(&library->lock);
}
