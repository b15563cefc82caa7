/* The bytes of one input, from memory, a descriptor or an archive's entry, decompressed if need be. Reads
 * fill their buffer unless the input ends, so how a pipe happens to deliver its bytes never shows. */
#ifndef IO_INPUT_BYTE_SOURCE_H
#define IO_INPUT_BYTE_SOURCE_H

#include "io/input/unpacker.h"

/* Set the first part and zero the rest. */
typedef struct byte_source {
  task *task;
  const char *name; /* may be NULL */
  int descriptor;   /* -1: read `archive` or else `memory` */
  span memory;
  struct byte_source *archive; /* whose current entry this is */

  char magic[PACKING_MAGIC_BYTES]; /* read to recognise the packing, and given out first */
  size_t magic_length, magic_given;
  bool ended, has_entry;
  packing packing;
  struct inflater *inflater;
  unpacker *unpacker;
  shacl_error *damage; /* that a read has met, which a reader that reads ahead may not have got to */
  uint64_t unpacked;   /* for the limit, which an archive shares with all that is in it */
} byte_source;

/* Close it even if this fails. If its packing is then PACKED_ZIP, it has entries instead of bytes. */
MUST_CHECK shacl_status byte_source_open(byte_source *source);
/* Moves to an archive's next entry. `*path` is NULL after the last. */
MUST_CHECK shacl_status byte_source_next_entry(byte_source *archive, const char **path);
/* `*got` bytes are good even on failure. Fewer than `room` without a failure means the end. */
MUST_CHECK shacl_status byte_source_read(byte_source *source, char *into, size_t room, size_t *got);
/* For a descriptor that is not opened as a source: waits for some bytes, and takes them as they are. None
 * means the end. */
MUST_CHECK shacl_status byte_source_read_available(byte_source *source, char *into, size_t room, size_t *got);
/* Damage to compressed data shows as nonsense before it shows in the checksum. After a failure with `status`,
 * this looks a bounded way ahead, and returns such damage as the failure instead. */
MUST_CHECK shacl_status byte_source_explain(byte_source *source, shacl_status status);
void byte_source_close(byte_source *source);

#endif
