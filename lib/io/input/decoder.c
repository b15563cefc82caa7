#include "io/input/decoder.h"

#include "base/platform/fork.h"
#include "base/vec.h"
#include "io/input/detect_syntax.h"

#include <errno.h>
#include <utf8proc.h>

enum { HEAD_BYTES = 512, LONGEST_CHARACTER = 4, MOST_UTF8_PER_BYTE = 4 };

static size_t ascii_length(span bytes) {
  size_t at = 0;
  for (uint64_t words[4]; bytes.length - at >= sizeof words; at += sizeof words) {
    memcpy(words, bytes.bytes + at, sizeof words);
    if ((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080U) break;
  }
  while (at < bytes.length && (uint8_t)bytes.bytes[at] < 0x80) ++at;
  return at;
}

size_t utf8_valid_length(span bytes) {
  size_t at = 0;
  while (at < bytes.length) {
    const span rest = {bytes.bytes + at, bytes.length - at};
    int32_t code = 0;
    const ptrdiff_t width = (uint8_t)rest.bytes[0] < 0x80 ? (ptrdiff_t)ascii_length(rest)
                                                          : utf8proc_iterate((const uint8_t *)rest.bytes,
                                                                             (ptrdiff_t)rest.length, &code);
    if (width <= 0) break;
    at += (size_t)width;
  }
  return at;
}

place place_after(place start, span passed) {
  for (size_t i = 0; i < passed.length; ++i) {
    const char c = passed.bytes[i];
    if (c == '\r' || (c == '\n' && (i == 0 || passed.bytes[i - 1] != '\r'))) {
      ++start.line;
      start.column = 1;
    } else if (c != '\n' && ((uint8_t)c & 0xC0) != 0x80) {
      ++start.column;
    }
  }
  return start;
}

static shacl_status make_room(text *buffer, size_t extra) {
  const size_t needed = buffer->length + extra + 1;
  return needed <= buffer->capacity || vec_grow(buffer->heap, &buffer->bytes, &buffer->capacity, needed, 1)
             ? SHACL_OK
             : SHACL_NO_MEMORY;
}

static shacl_status read_bytes(decoder *decoder, text *buffer, size_t wanted) {
  TRY(make_room(buffer, wanted));
  size_t got = 0;
  if (!decoder->ended && decoder->failure == SHACL_OK) {
    decoder->failure = byte_source_read(decoder->source, buffer->bytes + buffer->length, wanted, &got);
    decoder->ended = decoder->failure == SHACL_OK && got < wanted;
  }
  buffer->length += got;
  buffer->bytes[buffer->length] = '\0';
  return decoder->failure == SHACL_BAD_RDF ? SHACL_OK : decoder->failure;
}

static void drop_start(text *buffer, size_t count) {
  memmove(buffer->bytes, buffer->bytes + count, buffer->length - count);
  text_truncate(buffer, buffer->length - count);
}

static shacl_status start_converter(decoder *decoder, span encoding, shacl_status if_unknown) {
  if (encoding.length == 0 || span_equals_caseless(encoding, span_of("UTF-8")) ||
      span_equals_caseless(encoding, span_of("UTF8"))) {
    return SHACL_OK;
  }
  if (encoding.length <= LONGEST_ENCODING_NAME && !memchr(encoding.bytes, '\0', encoding.length)) {
    memcpy(decoder->encoding, encoding.bytes, encoding.length);
    /* iconv knows this common spelling only without its hyphen. */
    const bool is_latin_1 = span_equals_caseless(encoding, span_of("latin-1"));
    block_forks(); /* the C library loads its converters under a lock */
    decoder->converter = iconv_open("UTF-8", is_latin_1 ? "latin1" : decoder->encoding);
    unblock_forks();
    if ((intptr_t)decoder->converter != -1) return SHACL_OK;
    decoder->encoding[0] = '\0';
    if (errno == ENOMEM) return SHACL_NO_MEMORY;
  }
  return task_fail_at(decoder->source->task, if_unknown, (place){decoder->source->name},
                      "the encoding \"%.*s\" is not known; `iconv -l` lists the names", (int)encoding.length,
                      encoding.bytes);
}

shacl_status decoder_open(decoder *decoder, byte_source *source, const char *encoding) {
  *decoder = (struct decoder){.source = source, .undecoded = {.heap = source->task->heap}};
  TRY(read_bytes(decoder, &decoder->undecoded, HEAD_BYTES));
  const span head = text_span(&decoder->undecoded);
  const char *binary = recognise_binary(head);
  if (binary) return task_fail_at(source->task, SHACL_BAD_RDF, (place){source->name}, "%s", binary);

  size_t mark_length = 0;
  const char *marked = recognise_encoding(head, &mark_length);
  drop_start(&decoder->undecoded, mark_length);
  if (marked) return start_converter(decoder, span_of(marked), SHACL_UNSUPPORTED);
  if (encoding && *encoding) return start_converter(decoder, span_of(encoding), SHACL_BAD_ARGUMENT);
  return start_converter(decoder, recognise_xml_encoding(head), SHACL_BAD_RDF);
}

static shacl_status fail_truncated(const decoder *decoder) {
  return task_fail(decoder->source->task, SHACL_BAD_RDF,
                   "the text ends in the middle of a character: the file is truncated or not in %s",
                   decoder->encoding[0] ? decoder->encoding : "UTF-8");
}

/* Western code pages have lone accented letters; other scripts fill whole words. */
static shacl_status fail_not_utf8(const decoder *decoder, span rest) {
  size_t run = 0;
  while (run < rest.length && (uint8_t)rest.bytes[run] >= 0x80) ++run;
  const char *guess = "the file is probably in windows-1252 or ISO-8859-1";
  if (run > 3) guess = "the file may be in a code page such as windows-1251, GBK or Shift_JIS";
  if (decoder->saw_non_ascii) {
    guess =
        "earlier text is UTF-8, so the file is damaged or has parts in another encoding such as windows-1252";
  }
  return task_fail(
      decoder->source->task, SHACL_BAD_RDF,
      "the byte 0x%02X is not valid UTF-8: %s. Save it as UTF-8, or name its encoding (--encoding)",
      (unsigned)(uint8_t)rest.bytes[0], guess);
}

static bool is_start_of_character(span rest) {
  const uint8_t lead = (uint8_t)rest.bytes[0];
  for (size_t i = 1; i < rest.length && i < LONGEST_CHARACTER; ++i) {
    if (((uint8_t)rest.bytes[i] & 0xC0) != 0x80) return false;
  }
  return lead >= 0xC2 && lead <= 0xF4 && rest.length < (lead >= 0xF0 ? 4U : lead >= 0xE0 ? 3U : 2U);
}

static shacl_status read_utf8(decoder *decoder, text *window, size_t wanted) {
  size_t valid = window->length;
  text_add_span(window, text_span(&decoder->undecoded));
  text_truncate(&decoder->undecoded, 0);
  TRY(text_status(window));
  TRY(read_bytes(decoder, window, wanted));
  valid += ascii_length((span){window->bytes + valid, window->length - valid});
  const size_t further = utf8_valid_length((span){window->bytes + valid, window->length - valid});
  decoder->saw_non_ascii |= further > 0;
  valid += further;

  const span rest = {window->bytes + valid, window->length - valid};
  if (rest.length > 0 && decoder->failure == SHACL_OK) {
    if (!is_start_of_character(rest)) {
      decoder->failure = fail_not_utf8(decoder, rest);
    } else if (decoder->ended) {
      decoder->failure = fail_truncated(decoder);
    } else {
      text_add_span(&decoder->undecoded, rest);
    }
  }
  text_truncate(window, valid);
  return text_status(&decoder->undecoded);
}

static shacl_status read_converted(decoder *decoder, text *window, size_t wanted) {
  TRY(read_bytes(decoder, &decoder->undecoded, wanted));
  char *next = decoder->undecoded.bytes;
  size_t left = decoder->undecoded.length;
  int reason = E2BIG;
  while (reason == E2BIG) {
    size_t room = (left + HEAD_BYTES) * MOST_UTF8_PER_BYTE;
    TRY(make_room(window, room));
    char *end = window->bytes + window->length;
    reason = iconv(decoder->converter, &next, &left, &end, &room) == (size_t)-1 ? errno : 0;
    /* Some converters hold a letter back in case an accent follows. */
    if (reason == 0 && decoder->ended) (void)iconv(decoder->converter, NULL, NULL, &end, &room);
    *end = '\0';
    window->length = (size_t)(end - window->bytes);
  }
  drop_start(&decoder->undecoded, decoder->undecoded.length - left);
  if (decoder->failure != SHACL_OK) return SHACL_OK;
  if (reason == EILSEQ) {
    decoder->failure = task_fail(decoder->source->task, SHACL_BAD_RDF, "the byte 0x%02X is not valid %s",
                                 (unsigned)(uint8_t)decoder->undecoded.bytes[0], decoder->encoding);
  } else if (reason != 0 && decoder->ended) {
    decoder->failure = fail_truncated(decoder);
  }
  return SHACL_OK;
}

shacl_status decoder_read(decoder *decoder, text *window, size_t wanted) {
  TRY(decoder->encoding[0] ? read_converted(decoder, window, wanted) : read_utf8(decoder, window, wanted));
  if (decoder->failure != SHACL_OK) decoder->ended = false;
  return decoder->failure == SHACL_BAD_RDF ? SHACL_OK : decoder->failure;
}

shacl_status decoder_fail_at(const decoder *decoder, place where) {
  task *task = decoder->source->task;
  return task_fail_at(task, decoder->failure, where, "%s", task->error->message);
}

void decoder_close(decoder *decoder) {
  if (decoder->encoding[0]) {
    block_forks();
    (void)iconv_close(decoder->converter);
    unblock_forks();
  }
  text_free(&decoder->undecoded);
}
