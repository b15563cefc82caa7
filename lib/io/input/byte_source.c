#include "io/input/byte_source.h"

#include "io/system_error.h"
#include "io/zlib_heap.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 50, DEFLATED_BYTES = 32 << 10, GZIP_ONLY = 16, LOOK_AHEAD_BYTES = 64 << 20 };

typedef struct inflater {
  z_stream stream;
  bool between_members;
  unsigned char deflated[DEFLATED_BYTES];
} inflater;

/* Waits in short steps, so that a silent pipe cannot outlast a cancellation or the time limit. */
shacl_status byte_source_read_available(byte_source *source, char *into, size_t room, size_t *got) {
  for (;;) {
    const int ready =
        poll(&(struct pollfd){.fd = source->descriptor, .events = POLLIN}, 1, POLL_MILLISECONDS);
    const ssize_t count = ready > 0 ? read(source->descriptor, into, room) : -1;
    if (count >= 0) {
      *got = (size_t)count;
      return SHACL_OK;
    }
    if (ready != 0 && errno != EINTR && errno != EAGAIN) {
      return fail_system(source->task, source->name, "read", errno);
    }
    TRY(task_poll(source->task));
  }
}

static shacl_status count_unpacked(byte_source *source, size_t count) {
  while (source->archive) source = source->archive;
  source->unpacked += count;
  if (source->unpacked <= source->task->limits[SHACL_MAX_INFLATED_BYTES]) return task_poll(source->task);
  return task_fail_limit(source->task, SHACL_MAX_INFLATED_BYTES);
}

static shacl_status unpack_some(byte_source *packed, char *into, size_t room, size_t *got) {
  TRY(unpacker_read(packed->unpacker, into, room, got));
  return count_unpacked(packed, *got);
}

/* A packed_read_fn. */
static shacl_status read_raw(void *user, char *into, size_t room, size_t *got) {
  byte_source *source = user;
  *got = 0;
  while (*got < room && source->magic_given < source->magic_length) {
    into[(*got)++] = source->magic[source->magic_given++];
  }
  while (*got < room && !source->ended) {
    size_t count = room - *got;
    if (source->descriptor >= 0) {
      TRY(byte_source_read_available(source, into + *got, count, &count));
    } else if (source->archive) {
      TRY(unpack_some(source->archive, into + *got, count, &count));
    } else {
      if (count > source->memory.length) count = source->memory.length;
      if (count > 0) {
        memcpy(into + *got, source->memory.bytes, count);
        source->memory = (span){source->memory.bytes + count, source->memory.length - count};
      }
    }
    source->ended = count == 0;
    if (!source->archive) source->task->done += count;
    *got += count;
  }
  return task_poll(source->task);
}

static shacl_status start_inflating(byte_source *source) {
  source->inflater = HEAP_NEW(source->task->heap, inflater);
  if (!source->inflater) return SHACL_NO_MEMORY;
  z_stream *stream = &source->inflater->stream;
  *stream = zlib_stream_on(source->task->heap);
  return inflateInit2(stream, MAX_WBITS + GZIP_ONLY) == Z_OK ? SHACL_OK : SHACL_NO_MEMORY;
}

shacl_status byte_source_open(byte_source *source) {
  size_t got = 0;
  TRY(read_raw(source, source->magic, sizeof source->magic, &got));
  source->magic_length = got;
  source->packing = recognise_packing((span){source->magic, got});
  if (source->packing == PACKED_NOT) return SHACL_OK;
  if (source->packing == PACKED_GZIP) return start_inflating(source);
  TRY(unpacker_new(source->task, source->packing, source->name, read_raw, source, &source->unpacker));
  const char *only_entry = NULL;
  return source->packing == PACKED_ZIP ? SHACL_OK : unpacker_next_entry(source->unpacker, &only_entry);
}

/* What is left of an entry is read here, and not skipped by libarchive, so that it counts towards the limits.
 */
shacl_status byte_source_next_entry(byte_source *archive, const char **path) {
  char ignored[4096];
  for (size_t got = archive->has_entry; got > 0;) TRY(unpack_some(archive, ignored, sizeof ignored, &got));
  archive->has_entry = true;
  return unpacker_next_entry(archive->unpacker, path);
}

/* A file may hold several members, one after the other, and be padded with zeros. */
static shacl_status inflate_some(byte_source *source, bool *ended) {
  inflater *gzip = source->inflater;
  z_stream *stream = &gzip->stream;
  if (stream->avail_in == 0) {
    size_t got = 0;
    TRY(read_raw(source, (char *)gzip->deflated, sizeof gzip->deflated, &got));
    stream->next_in = gzip->deflated;
    stream->avail_in = (unsigned)got;
    *ended = got == 0 && gzip->between_members;
  }
  for (; gzip->between_members && stream->avail_in > 0 && *stream->next_in == 0; --stream->avail_in) {
    ++stream->next_in;
  }
  if (gzip->between_members && stream->avail_in == 0) return SHACL_OK;
  const int result = inflate(stream, Z_NO_FLUSH);
  gzip->between_members = result == Z_STREAM_END;
  if (result == Z_OK || (result == Z_STREAM_END && inflateReset(stream) == Z_OK)) return SHACL_OK;
  if (result == Z_MEM_ERROR) return SHACL_NO_MEMORY;
  const place file = {source->name};
  if (result == Z_BUF_ERROR) {
    return task_fail_at(source->task, SHACL_BAD_RDF, file, "the gzip data ends early: the file is truncated");
  }
  return task_fail_at(source->task, SHACL_BAD_RDF, file, "the gzip data is damaged (%s)",
                      stream->msg ? stream->msg : "unknown fault");
}

static shacl_status read_inflated(byte_source *source, char *into, size_t room, size_t *got) {
  inflater *gzip = source->inflater;
  shacl_status status = SHACL_OK;
  *got = 0;
  for (bool ended = false; status == SHACL_OK && *got < room && !ended;) {
    gzip->stream.next_out = (unsigned char *)into + *got;
    gzip->stream.avail_out = room - *got < UINT_MAX ? (unsigned)(room - *got) : UINT_MAX;
    status = inflate_some(source, &ended);
    *got = (size_t)((char *)gzip->stream.next_out - into);
  }
  return status == SHACL_OK ? count_unpacked(source, *got) : status;
}

static shacl_status read_unpacked(byte_source *source, char *into, size_t room, size_t *got) {
  if (source->inflater) return read_inflated(source, into, room, got);
  if (!source->unpacker) return read_raw(source, into, room, got);
  *got = 0;
  for (size_t count = 1; count > 0 && *got < room; *got += count)
    TRY(unpack_some(source, into + *got, room - *got, &count));
  return SHACL_OK;
}

shacl_status byte_source_read(byte_source *source, char *into, size_t room, size_t *got) {
  const shacl_status status = read_unpacked(source, into, room, got);
  const shacl_error *error = source->task->error;
  if (status != SHACL_BAD_RDF || !error || source->damage) return status;
  source->damage = error_new(status, error->place, span_of(error->message));
  return source->damage->status;
}

shacl_status byte_source_explain(byte_source *source, shacl_status status) {
  const shacl_error *damage = source->damage;
  if (status == SHACL_BAD_RDF && damage && strcmp(damage->message, source->task->error->message) != 0)
    return task_fail_at(source->task, status, damage->place, "%s", damage->message);
  if (status != SHACL_BAD_RDF || (source->packing == PACKED_NOT && !source->archive) ||
      (source->unpacker && unpacker_has_failed(source->unpacker)) ||
      (source->archive && unpacker_has_failed(source->archive->unpacker)))
    return status;
  shacl_error *first = source->task->error;
  source->task->error = NULL;
  shacl_status later = SHACL_OK;
  char ignored[4096];
  size_t got = sizeof ignored;
  for (size_t ahead = 0; later == SHACL_OK && got == sizeof ignored && ahead < LOOK_AHEAD_BYTES; ahead += got)
    later = byte_source_read(source, ignored, sizeof ignored, &got);
  const bool is_damaged = later == SHACL_BAD_RDF || later == SHACL_NO_MEMORY;
  error_free(is_damaged ? first : source->task->error);
  if (!is_damaged) source->task->error = first;
  return is_damaged ? later : status;
}

void byte_source_close(byte_source *source) {
  if (source->inflater) (void)inflateEnd(&source->inflater->stream);
  heap_free(source->inflater);
  source->inflater = NULL;
  unpacker_free(source->unpacker);
  source->unpacker = NULL;
  error_free(source->damage);
  source->damage = NULL;
}
