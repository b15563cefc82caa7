/* Reads the file of a context. It is read again for each document, since it may have changed, but parsed only
 * if it has. */
#include "base/hash.h"
#include "base/platform/system.h"
#include "io/input/detect_syntax.h"
#include "io/json/parser.h"
#include "io/jsonld/context/loader.h"
#include "io/jsonld/messages.h"
#include "io/system_error.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
  context_loader *loader;
  context_location location;
  context_file wanted;
  text name, content;
  context_file *found;
} fetching;

static bool is_cached(fetching *fetch) {
  const context_cache *cache = fetch->loader->cache;
  const context_file *wanted = &fetch->wanted;
  for (size_t i = 0; !fetch->found && i < cache->files.count; ++i) {
    context_file *file = cache->files.items[i];
    if (file->fingerprint == wanted->fingerprint && span_equals(file->url, wanted->url) &&
        span_equals(file->base, wanted->base) && strcmp(file->name, wanted->name) == 0)
      fetch->found = file;
  }
  return fetch->found != NULL;
}

static shacl_status decode(fetching *fetch, byte_source *source) {
  decoder decoder;
  shacl_status status = decoder_open(&decoder, source, NULL);
  for (bool has_more = true; status == SHACL_OK && has_more; has_more = !decoder.ended) {
    status = decoder_read(&decoder, &fetch->content, TEXT_BLOCK_BYTES);
    if (status == SHACL_OK && decoder.failure != SHACL_OK)
      status =
          decoder_fail_at(&decoder, place_after((place){source->name, 1, 1}, text_span(&fetch->content)));
  }
  decoder_close(&decoder);
  return status;
}

static shacl_status read_bytes(fetching *fetch, byte_source source) {
  shacl_status status = byte_source_open(&source);
  const char *wanted = source.archive ? NULL : fetch->location.entry;
  if (status == SHACL_OK && !wanted) {
    status = source.packing == PACKED_ZIP ? task_fail_at(source.task, SHACL_BAD_RDF, (place){source.name},
                                                         "this is a zip archive, not a context")
                                          : decode(fetch, &source);
  }
  for (const char *entry = ""; status == SHACL_OK && wanted && entry && source.packing == PACKED_ZIP;) {
    status = byte_source_next_entry(&source, &entry);
    if (status != SHACL_OK || !entry || strcmp(entry, wanted) != 0) continue;
    status = read_bytes(fetch, (byte_source){source.task, source.name, -1, .archive = &source});
    break;
  }
  byte_source_close(&source);
  return status;
}

/* Searching an archive again for each document in it would take quadratic time, so there its date must do. */
static shacl_status read_open_file(fetching *fetch, int descriptor) {
  task *task = fetch->loader->task;
  struct stat facts;
  if (fstat(descriptor, &facts) != 0) return fail_system(task, fetch->wanted.name, "read the context", errno);
  if (!S_ISREG(facts.st_mode))
    return task_fail_at(task, SHACL_IO_ERROR, (place){fetch->wanted.name},
                        "a context must be a regular file");
  const struct timespec changed = file_change_time(&facts);
  const int64_t state[] = {(int64_t)facts.st_ino, facts.st_size, changed.tv_sec, changed.tv_nsec};
  if (fetch->location.entry) fetch->wanted.fingerprint = hash_span((span){(const char *)state, sizeof state});
  if (fetch->location.entry && is_cached(fetch)) return SHACL_OK;
  return read_bytes(fetch, (byte_source){task, fetch->wanted.name, descriptor});
}

static shacl_status read_content(fetching *fetch) {
  task *task = fetch->loader->task;
  const char *path = fetch->location.path;
  if (!path) return read_bytes(fetch, (byte_source){task, fetch->wanted.name, -1, fetch->location.content});
  context_announce_file(task->context, path);
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (descriptor < 0) return fail_system(task, path, "read the context", errno);
  const shacl_status status = read_open_file(fetch, descriptor);
  (void)close(descriptor);
  return status;
}

static shacl_status parse(fetching *fetch, json_node *root) {
  task *task = fetch->loader->task;
  const place file = {fetch->wanted.name};
  const span content = text_span(&fetch->content);
  json_parser parser = {{task, file.file, NULL, &fetch->content, .cursor.line = 1},
                        &fetch->loader->cache->file_arena};
  /* The document may be anyone's, and the file anything: what is not JSON at all is not quoted. */
  if (!recognise_json(content, true)) {
    const char *cause = recognise_impostor(content);
    return jsonld_fail(task, file, "loading remote context failed",
                       cause ? cause : "this file is not JSON, but it is to stand for the context %s",
                       fetch->wanted.url);
  }
  TRY(json_parse_value(&parser, root));
  TRY(json_parse_end(&parser));
  fetch->wanted.context = json_member(root, "@context");
  if (!fetch->wanted.context && fetch->location.is_given) fetch->wanted.context = root;
  return fetch->wanted.context
             ? SHACL_OK
             : jsonld_fail(task, file, "invalid remote context",
                           "this file has no \"@context\", but it is to stand for the context %s",
                           fetch->wanted.url);
}

static shacl_status add_to_cache(fetching *fetch) {
  context_cache *cache = fetch->loader->cache;
  arena *arena = &cache->file_arena;
  json_node *root = ARENA_NEW(arena, json_node);
  TRY(root ? parse(fetch, root) : SHACL_NO_MEMORY);
  context_file *file = arena_copy(arena, &fetch->wanted, 1, sizeof *file);
  if (!file) return SHACL_NO_MEMORY;
  file->url.bytes = arena_text(arena, file->url.bytes, file->url.length);
  file->base.bytes = arena_text(arena, file->base.bytes, file->base.length);
  file->name = arena_text(arena, file->name, strlen(file->name));
  if (!file->url.bytes || !file->base.bytes || !file->name) return SHACL_NO_MEMORY;
  fetch->found = file;
  return ARENA_PUSH(arena, &cache->files, file);
}

static shacl_status read_located(fetching *fetch) {
  const context_location *location = &fetch->location;
  text_add(&fetch->name, location->path ? location->path : location->url.bytes);
  if (location->entry) text_format(&fetch->name, "/%s", location->entry);
  TRY(text_status(&fetch->name));
  fetch->wanted = (context_file){location->url, location->base, text_string(&fetch->name)};
  TRY(read_content(fetch));
  if (!fetch->content.bytes) return SHACL_OK; /* an archive was cached, or lacks the entry */
  if (!location->entry)
    fetch->wanted.fingerprint = hash_span(text_span(&fetch->content)) + location->is_given;
  return is_cached(fetch) ? SHACL_OK : add_to_cache(fetch);
}

shacl_status context_fetch(context_loader *loader, context_reference reference, const context_file **out) {
  task *task = loader->task;
  const context_cache *cache = loader->cache;
  fetching fetch = {loader, .name = {.heap = task->heap}, .content = {.heap = task->heap}};
  const arena_mark mark = arena_save(&loader->arena);
  TRY(context_resolve(loader, reference, &fetch.location));
  for (size_t i = 0; i < cache->files.count; ++i) {
    *out = cache->files.items[i];
    if ((*out)->found_in != cache->serial || !span_equals((*out)->url, fetch.location.url)) continue;
    arena_rewind(&loader->arena, mark);
    return SHACL_OK;
  }
  *out = NULL;
  TRY(context_locate(loader, reference, &fetch.location));
  if (!context_is_located(&fetch.location)) return SHACL_OK;
  const uint64_t done = task->done;
  const shacl_status status = read_located(&fetch);
  task->done = done;
  text_free(&fetch.name);
  text_free(&fetch.content);
  if (status != SHACL_OK || !fetch.found) return status;
  fetch.found->found_in = cache->serial;
  fetch.found->named_edition = fetch.location.is_by_name ? task->context->jsonld->edition : 0;
  *out = fetch.found;
  return SHACL_OK;
}
