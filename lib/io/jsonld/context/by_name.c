/* A context does not say what its URL is, so in a folder only its path can tell. */
#include "io/input/folder.h"
#include "io/jsonld/context/loader.h"
#include "rdf/characters.h"

#include <sys/stat.h>
#include <unistd.h>

static span without_ending(span name, const char *ending) {
  const size_t length = strlen(ending);
  const bool has_it = name.length > length && memcmp(name.bytes + name.length - length, ending, length) == 0;
  return (span){name.bytes, name.length - (has_it ? length : 0)};
}

static span without_extension(span name) {
  return without_ending(without_ending(without_ending(name, ".gz"), ".jsonld"), ".json");
}

/* The host and the path, as far as they name the file. */
static span stem_of(span url) {
  const char *slashes = memmem(url.bytes, url.length, "://", strlen("://"));
  const size_t skipped = slashes ? (size_t)(slashes - url.bytes) + strlen("://") : 0;
  return without_extension(without_separator((span){url.bytes + skipped, url.length - skipped}));
}

void context_add_file_name(text *out, span url) {
  enum { LONGEST_STEM = 200 };
  const span stem = stem_of(url);
  for (size_t i = 0; i < stem.length && i < LONGEST_STEM; ++i) {
    const char c = stem.bytes[i];
    const bool is_safe = is_ascii_letter(c) || is_ascii_digit(c) || (i > 0 && (c == '.' || c == '-'));
    text_add_span(out, (span){is_safe ? &c : "_", 1});
  }
  text_add(out, ".jsonld");
}

/* How many whole segments the two have in common at their ends. */
static size_t count_last_segments(span one, span other) {
  size_t count = 0;
  for (size_t i = one.length, k = other.length;; --i, --k) {
    const bool one_starts = i == 0 || one.bytes[i - 1] == '/';
    const bool other_starts = k == 0 || other.bytes[k - 1] == '/';
    count += one_starts && other_starts;
    if (i == 0 || k == 0 || one.bytes[i - 1] != other.bytes[k - 1]) return count;
  }
}

typedef struct {
  context_loader *loader;
  context_location *location;
  span advised_name;
  size_t best;
} search;

static bool is_one_file(const char *one, const char *other) {
  struct stat facts[2];
  return stat(one, &facts[0]) == 0 && stat(other, &facts[1]) == 0 && facts[0].st_ino == facts[1].st_ino &&
         facts[0].st_dev == facts[1].st_dev;
}

static shacl_status consider(void *user, const char *path, int reason) {
  search *search = user;
  if (reason != 0)
    return task_warn(search->loader->task, NOWHERE, "%s cannot be searched for contexts", path);
  context_location *location = search->location;
  const size_t score = count_last_segments(span_of(path), search->advised_name) > 0
                           ? SIZE_MAX
                           : count_last_segments(without_extension(span_of(path)), stem_of(location->url));
  if (score == 0 || score < search->best) return SHACL_OK;
  if (score == search->best) {
    if (!is_one_file(path, location->path)) location->rival = "Several files have a name that fits it.";
    return SHACL_OK;
  }
  search->best = score;
  location->rival = NULL;
  location->path = arena_text(&search->loader->arena, path, strlen(path));
  return location->path ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status search_paths(context_loader *loader, const context_library *library,
                                 context_location *location) {
  text_truncate(&loader->buffer, 0);
  context_add_file_name(&loader->buffer, location->url);
  TRY(text_status(&loader->buffer));
  search search = {loader, location, text_span(&loader->buffer)};
  for (size_t i = 0; i < library->paths.count; ++i)
    TRY(folder_walk(loader->task, library->paths.items[i], consider, &search));
  return SHACL_OK;
}

shacl_status context_find_by_name(context_loader *loader, context_location *location) {
  const context_library *library = loader->task->context->jsonld;
  const context_cache *cache = loader->cache;
  for (size_t i = 0; i < cache->files.count; ++i) {
    const context_file *file = cache->files.items[i];
    if (file->named_edition == library->edition && span_equals(file->url, location->url) &&
        access(file->name, F_OK) == 0)
      location->path = file->name;
  }
  if (!location->path) TRY(search_paths(loader, library, location));
  /* Many URLs end in the likes of "/v1" or "/context". */
  for (size_t i = 0; location->path && i < cache->files.count; ++i) {
    const context_file *file = cache->files.items[i];
    if (file->found_in == cache->serial && strcmp(file->name, location->path) == 0 &&
        !span_equals(stem_of(file->url), stem_of(location->url)))
      location->rival = "The file whose name fits it already stands for another context.";
  }
  if (location->rival) location->path = NULL;
  location->is_by_name = location->path != NULL;
  return SHACL_OK;
}
