#include "report/validation/page_words.h"

#include "io/zlib_heap.h"
#include "report/json.h"

#include <limits.h>

enum { BLOCK_BYTES = 16 << 10 };

void page_words_init(page_words *words, task *task, size_t room) {
  const text empty = {.heap = task->heap};
  *words = (page_words){.task = task,
                        .room = room,
                        .recent.bytes = empty,
                        .keys.bytes = empty,
                        .deflater = zlib_stream_on(task->heap),
                        .packed = empty,
                        .json = empty,
                        .scratch = empty};
}

void page_words_free(page_words *words) {
  (void)deflateEnd(&words->deflater);
  word_table_free(&words->recent);
  word_table_free(&words->keys);
  VEC_FREE(&words->key_numbers);
  text_free(&words->packed);
  text_free(&words->json);
  text_free(&words->scratch);
}

/* Adds a recent word to `json`. Without "<", nothing can end the script element or open a comment in it. */
static shacl_status spell_item(page_words *words, size_t index) {
  text_add(&words->json, words->first_recent + index > 0 ? ",\n" : "\n");
  text_truncate(&words->scratch, 0);
  json_add_string(&words->scratch, word_table_word(&words->recent, index));
  span rest = text_span(&words->scratch);
  for (const char *angle; (angle = memchr(rest.bytes, '<', rest.length));) {
    const size_t before = (size_t)(angle - rest.bytes);
    text_add_span(&words->json, (span){rest.bytes, before});
    text_add(&words->json, "\\u003C");
    rest = (span){angle + 1, rest.length - before - 1};
  }
  text_add_span(&words->json, rest);
  return words->scratch.failed || words->json.failed ? SHACL_NO_MEMORY : task_tick(words->task);
}

/* Moves `json` to `packed`. */
static shacl_status pack(page_words *words, int flush) {
  z_stream *stream = &words->deflater;
  if (words->json.length > UINT_MAX) return SHACL_NO_MEMORY;
  stream->next_in = (Bytef *)words->json.bytes;
  stream->avail_in = (uInt)words->json.length;
  char block[BLOCK_BYTES];
  do {
    stream->next_out = (Bytef *)block;
    stream->avail_out = sizeof block;
    (void)deflate(stream, flush);
    text_add_span(&words->packed, (span){block, sizeof block - stream->avail_out});
  } while (stream->avail_out == 0);
  text_truncate(&words->json, 0);
  return text_status(&words->packed);
}

static shacl_status set_aside(page_words *words) {
  TRY(text_status(&words->recent.bytes));
  if (words->first_recent == 0 && deflateInit(&words->deflater, Z_BEST_SPEED) != Z_OK) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < words->recent.ends.count; ++i) {
    TRY(spell_item(words, i));
    if (words->json.length >= BLOCK_BYTES) TRY(pack(words, Z_NO_FLUSH));
  }
  words->first_recent += (uint32_t)words->recent.ends.count;
  word_table_clear(&words->recent);
  return pack(words, Z_SYNC_FLUSH);
}

uint32_t page_words_number(page_words *words, span word) {
  if (words->status == SHACL_OK && words->recent.bytes.length > words->room) words->status = set_aside(words);
  return words->status == SHACL_OK ? words->first_recent + word_table_number(&words->recent, word) : 0;
}

uint32_t page_words_key_number(page_words *words, span word) {
  const uint32_t key = word_table_number(&words->keys, word);
  if (key < words->key_numbers.count) return words->key_numbers.items[key];
  const uint32_t number = page_words_number(words, word);
  words->keys.bytes.failed |= VEC_PUSH(words->task->heap, &words->key_numbers, number) != SHACL_OK;
  return number;
}

static shacl_status unpack(const page_words *words, z_stream *stream, shacl_sink *sink) {
  if (words->packed.length > UINT_MAX || inflateInit(stream) != Z_OK) return SHACL_NO_MEMORY;
  stream->next_in = (Bytef *)words->packed.bytes;
  stream->avail_in = (uInt)words->packed.length;
  char block[BLOCK_BYTES];
  do {
    stream->next_out = (Bytef *)block;
    stream->avail_out = sizeof block;
    if (inflate(stream, Z_NO_FLUSH) == Z_MEM_ERROR) return SHACL_NO_MEMORY;
    sink_add(sink, (span){block, sizeof block - stream->avail_out});
    TRY(sink_check(words->task, sink));
    TRY(task_poll(words->task));
  } while (stream->avail_out == 0);
  return SHACL_OK;
}

shacl_status page_words_write(page_words *words, shacl_sink *sink) {
  TRY(words->status);
  if (words->recent.bytes.failed || words->keys.bytes.failed) return SHACL_NO_MEMORY;
  z_stream inflater = zlib_stream_on(words->task->heap);
  const shacl_status status = words->first_recent > 0 ? unpack(words, &inflater, sink) : SHACL_OK;
  (void)inflateEnd(&inflater);
  TRY(status);
  for (size_t i = 0; i < words->recent.ends.count; ++i) {
    TRY(spell_item(words, i));
    TRY(sink_take(words->task, sink, &words->json));
  }
  return SHACL_OK;
}
