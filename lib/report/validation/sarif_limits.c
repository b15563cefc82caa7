#include "report/validation/sarif_limits.h"

enum {
  /* Of GitHub's 10 MB. The rest is for rules, notifications and what zlib still holds. */
  MOST_PACKED_BYTES = 9000000,
  PACKED_BRIEF_RESULT = LONGEST_BRIEF_MESSAGE + 100
};

/* New ones come first, and among equals those that decide the verdict. The user's own severity counts as a
 * violation. */
static size_t rank_of(const report_writer *writer, size_t index) {
  const shacl_result *result = &writer->whole->results.items[index];
  const size_t first = (result_is_known(writer->comparison, index) ? RESULT_RANKS / 2 : 0) +
                       (result_fails(result) ? 0 : RESULT_RANKS / 4);
  switch (result->source->severity) {
  case SH_WARNING: return first + 1;
  case SH_INFO: return first + 2;
  case SH_DEBUG:
  case SH_TRACE: return first + 3;
  default: return first;
  }
}

result_quota result_quota_of(const report_writer *writer) {
  result_quota quota = {0};
  for (size_t i = 0; i < writer->whole->results.count; ++i)
    quota.room[rank_of(writer, i)] += shows_result(writer, i);
  for (size_t rank = 0; rank < RESULT_RANKS; ++rank) {
    if (quota.room[rank] > MOST_RESULTS - quota.kept) quota.room[rank] = MOST_RESULTS - quota.kept;
    quota.kept += quota.room[rank];
  }
  return quota;
}

bool result_quota_takes(result_quota *quota, const report_writer *writer, size_t index) {
  size_t *room = &quota->room[rank_of(writer, index)];
  if (*room == 0 || !shows_result(writer, index)) return false;
  --*room;
  return true;
}

/* The fastest level packs worst, so the gauge errs on the safe side. */
shacl_status size_gauge_start(size_gauge *gauge, heap *heap) {
  gauge->stream = zlib_stream_on(heap);
  return deflateInit(&gauge->stream, Z_BEST_SPEED) == Z_OK ? SHACL_OK : SHACL_NO_MEMORY;
}

void size_gauge_add(size_gauge *gauge, span bytes) {
  Bytef discarded[4096];
  z_stream *stream = &gauge->stream;
  stream->next_in = (Bytef *)bytes.bytes;
  stream->avail_in = (uInt)bytes.length; /* no more than the gauge admits */
  do {
    stream->next_out = discarded;
    stream->avail_out = sizeof discarded;
  } while (deflate(stream, Z_NO_FLUSH) == Z_OK && stream->avail_in > 0);
  stream->next_out = NULL;
}

bool size_gauge_admits(const size_gauge *gauge, size_t bytes, size_t results_to_come) {
  return gauge->stream.total_out + bytes + results_to_come * PACKED_BRIEF_RESULT <= MOST_PACKED_BYTES;
}

void size_gauge_free(size_gauge *gauge) {
  (void)deflateEnd(&gauge->stream);
}
