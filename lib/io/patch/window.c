#include "io/patch/window.h"

#include "base/vec.h"
#include "io/system_error.h"
#include "rdf/characters.h"

#include <errno.h>
#include <sys/stat.h>

static size_t length_without_space(span text, size_t length) {
  while (length > 0 && is_xml_space(text.bytes[length - 1])) --length;
  return length;
}

bool ends_transaction(span text) {
  size_t end = length_without_space(text, text.length);
  if (end == 0 || text.bytes[end - 1] != '.') return false;
  end = length_without_space(text, end - 1);
  if (end < 2 || (end > 2 && !is_xml_space(text.bytes[end - 3]))) return false;
  return text.bytes[end - 2] == 'T' && (text.bytes[end - 1] == 'C' || text.bytes[end - 1] == 'A');
}

place window_place_of(const patch_window *window, const char *at) {
  const char *start = text_string(&window->bytes) + window->next;
  return place_after(window->here, (span){start, (size_t)(at - start)});
}

void window_take(patch_window *window, const char *end) {
  window->here = window_place_of(window, end);
  window->next = (size_t)(end - text_string(&window->bytes));
}

static shacl_status open_source(patch_window *window) {
  byte_source *source = &window->source;
  struct stat facts;
  window->is_open = true;
  if (fstat(source->descriptor, &facts) != 0) return fail_system(source->task, source->name, "read", errno);
  if (!S_ISREG(facts.st_mode)) return SHACL_OK;
  window->is_decoded = true;
  TRY(byte_source_open(source));
  if (source->packing == PACKED_ZIP)
    return task_fail_at(source->task, SHACL_BAD_RDF, (place){source->name},
                        "this is a zip archive, not a patch");
  return decoder_open(&window->decoder, source, NULL);
}

/* A row is parsed again each time that its text grows, so that doubles. */
static shacl_status read_decoded(patch_window *window) {
  TRY(decoder_read(&window->decoder, &window->bytes, TEXT_BLOCK_BYTES + window->bytes.length));
  window->ended = window->decoder.ended;
  if (window->decoder.failure == SHACL_OK) return SHACL_OK;
  window->damage = error_new(window->decoder.failure, NOWHERE, span_of(window->source.task->error->message));
  return window->damage->status == SHACL_NO_MEMORY ? SHACL_NO_MEMORY : SHACL_OK;
}

static shacl_status read_available(patch_window *window) {
  text *bytes = &window->bytes;
  const size_t needed = bytes->length + TEXT_BLOCK_BYTES + 1;
  if (needed > bytes->capacity && !vec_grow(bytes->heap, &bytes->bytes, &bytes->capacity, needed, 1))
    return SHACL_NO_MEMORY;
  size_t got = 0;
  TRY(byte_source_read_available(&window->source, bytes->bytes + bytes->length, TEXT_BLOCK_BYTES, &got));
  bytes->length += got;
  bytes->bytes[bytes->length] = '\0';
  window->ended = got == 0;
  return SHACL_OK;
}

static void drop_taken(patch_window *window) {
  text *bytes = &window->bytes;
  if (window->next == 0) return;
  memmove(bytes->bytes, bytes->bytes + window->next, bytes->length - window->next);
  text_truncate(bytes, bytes->length - window->next);
  window->lines_end = window->lines_end > window->next ? window->lines_end - window->next : 0;
  window->next = 0;
}

/* A last carriage return may be half of a line's end. */
static void find_ends(patch_window *window, size_t old_length) {
  const span all = text_span(&window->bytes);
  for (size_t end = all.length; end > 0 && end >= old_length; --end) {
    if (all.bytes[end - 1] != '\n' && (all.bytes[end - 1] != '\r' || end == all.length)) continue;
    window->lines_end = end;
    break;
  }
  window->safe_end = window->ended || ends_transaction(all) ? all.length : window->lines_end;
}

shacl_status window_fill(patch_window *window) {
  if (!window->is_open) TRY(open_source(window));
  if (window->damage) {
    const place end = window_place_of(window, text_string(&window->bytes) + window->bytes.length);
    return task_fail_at(window->source.task, window->damage->status, end, "%s", window->damage->message);
  }
  drop_taken(window);
  const size_t old_length = window->bytes.length;
  TRY(window->is_decoded ? read_decoded(window) : read_available(window));
  find_ends(window, old_length);
  return SHACL_OK;
}

void window_free(patch_window *window) {
  decoder_close(&window->decoder);
  byte_source_close(&window->source);
  text_free(&window->bytes);
  error_free(window->damage);
}
