#include "io/input/unpacker.h"

#include "base/platform/fork.h"
#include "base/platform/system.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>

enum { PACKED_BYTES = 64 << 10 };

struct unpacker {
  task *task;
  packing packing;
  const char *name;
  packed_read_fn *read;
  void *source;
  shacl_status failure; /* of `read` */
  bool is_damaged;
  struct archive *archive;
  char packed[PACKED_BYTES];
};

static const struct {
  const char *name;
  int (*support)(struct archive *);
} packings[] = {[PACKED_XZ] = {"xz data", archive_read_support_filter_xz},
                [PACKED_ZSTD] = {"zstd data", archive_read_support_filter_zstd},
                [PACKED_BZIP2] = {"bzip2 data", archive_read_support_filter_bzip2},
                [PACKED_ZIP] = {"zip archive", archive_read_support_format_zip_streamable}};

static bool has_at(span bytes, size_t offset, const char *magic) {
  return bytes.length >= offset &&
         span_starts_with((span){bytes.bytes + offset, bytes.length - offset}, span_of(magic));
}

packing recognise_packing(span start) {
  enum { BZIP2_BLOCK_AT = 4 };
  if (has_at(start, 0, "\x1F\x8B")) return PACKED_GZIP;
  if (has_at(start, 0, "\3757zXZ")) return PACKED_XZ;
  /* Parallel compressors begin with a frame that readers skip. */
  if (has_at(start, 0, "\x28\xB5\x2F\xFD") || has_at(start, 0, "P*M\x18")) return PACKED_ZSTD;
  if (has_at(start, 0, "BZh") &&
      (has_at(start, BZIP2_BLOCK_AT, "1AY&SY") || has_at(start, BZIP2_BLOCK_AT, "\027rE8P\x90")))
    return PACKED_BZIP2;
  return has_at(start, 0, "PK\3\4") || has_at(start, 0, "PK\5\6") ? PACKED_ZIP : PACKED_NOT;
}

static la_ssize_t supply(struct archive *archive, void *user, const void **buffer) {
  unpacker *unpacker = user;
  size_t got = 0;
  *buffer = unpacker->packed;
  const unsigned lifted = lift_fork_blocks();
  if (unpacker->failure == SHACL_OK)
    unpacker->failure = unpacker->read(unpacker->source, unpacker->packed, sizeof unpacker->packed, &got);
  restore_fork_blocks(lifted);
  if (unpacker->failure == SHACL_OK) return (la_ssize_t)got;
  archive_set_error(archive, EIO, "the input failed");
  return ARCHIVE_FATAL;
}

static shacl_status fail(unpacker *unpacker) {
  unpacker->is_damaged = true;
  TRY(unpacker->failure);
  if (archive_errno(unpacker->archive) == ENOMEM) return SHACL_NO_MEMORY;
  const char *reason = archive_error_string(unpacker->archive);
  if (!reason) reason = "it ends early";
  return task_fail_at(unpacker->task, SHACL_BAD_RDF, (place){unpacker->name},
                      "the %s is damaged, truncated or encrypted (%.*s)", packings[unpacker->packing].name,
                      (int)strcspn(reason, "\n"), reason);
}

shacl_status unpacker_new(task *task, packing packing, const char *name, packed_read_fn *read, void *source,
                          unpacker **out) {
  unpacker *made = *out = HEAP_NEW(task->heap, unpacker);
  if (!made) return SHACL_NO_MEMORY;
  made->task = task;
  made->packing = packing;
  made->name = name;
  made->read = read;
  made->source = source;
  made->archive = archive_read_new();
  if (!made->archive) return SHACL_NO_MEMORY;
  /* A warning means that libarchive would run an outside program instead. */
  const int support = packings[packing].support(made->archive);
  if (support == ARCHIVE_WARN) {
    return task_fail_at(task, SHACL_UNSUPPORTED, (place){name}, "this system's libarchive cannot read %s",
                        packings[packing].name);
  }
  if (support != ARCHIVE_OK || archive_read_support_format_empty(made->archive) != ARCHIVE_OK ||
      (packing != PACKED_ZIP && archive_read_support_format_raw(made->archive) != ARCHIVE_OK))
    return SHACL_NO_MEMORY;
  if (archive_read_open(made->archive, made, NULL, supply, NULL) != ARCHIVE_OK) return fail(made);
  /* Data that is too short to be recognised would be passed on as it is. */
  return packing == PACKED_ZIP || archive_filter_count(made->archive) > 1 ? SHACL_OK : fail(made);
}

typedef struct {
  struct archive *archive;
  int result;
  const char *path;
} header_reading;

/* Converting the entry's name and its date takes locks of the C library. */
static void read_header(void *argument) {
  header_reading *reading = argument;
  struct archive_entry *entry = NULL;
  block_forks();
  reading->result = archive_read_next_header(reading->archive, &entry);
  reading->path = reading->result == ARCHIVE_OK ? archive_entry_pathname(entry) : NULL;
  unblock_forks();
}

/* libarchive converts an entry's name to the thread's locale, and loses it where that is plain ASCII. */
shacl_status unpacker_next_entry(unpacker *unpacker, const char **path) {
  header_reading reading = {unpacker->archive};
  run_in_utf8_locale(read_header, &reading);
  *path = reading.path;
  return *path || (reading.result == ARCHIVE_EOF && unpacker->failure == SHACL_OK) ? SHACL_OK
                                                                                   : fail(unpacker);
}

shacl_status unpacker_read(unpacker *unpacker, char *into, size_t room, size_t *got) {
  const bool is_empty = archive_format(unpacker->archive) == ARCHIVE_FORMAT_EMPTY;
  const la_ssize_t count = is_empty ? 0 : archive_read_data(unpacker->archive, into, room);
  *got = count > 0 ? (size_t)count : 0;
  return count >= 0 ? unpacker->failure : fail(unpacker);
}

bool unpacker_has_failed(const unpacker *unpacker) {
  return unpacker->is_damaged || unpacker->failure != SHACL_OK;
}

void unpacker_free(unpacker *unpacker) {
  if (!unpacker) return;
  block_forks(); /* it closes the converters of names */
  if (unpacker->archive) (void)archive_read_free(unpacker->archive);
  unblock_forks();
  heap_free(unpacker);
}
