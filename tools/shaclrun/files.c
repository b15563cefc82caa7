#include "files.h"

#include "console.h"
#include "interrupt.h"
#include "platform.h"

#include <dirent.h>
#include <fcntl.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
  POLL_MILLISECONDS = 100,
  /* An editor may empty or remove a file before it writes it, so such a file gets longer to come to rest. */
  POLLS_FOR_AN_EMPTY_FILE = 6,
  /* A file that is written all the time must not hold up the others. */
  MOST_RESTLESS_POLLS = 30,
  /* Some file systems keep times in steps of two seconds. Until a file is older, it can change and keep them.
   */
  DOUBTFUL_SECONDS = 3,
  /* Meanwhile its content is compared: at each poll up to this size, and otherwise when that time is up. */
  LARGEST_TO_REREAD = 1 << 20
};

typedef struct {
  uint64_t version; /* of all that stat says */
  uint64_t content; /* of a folder, and of a file that is or was doubtful */
  bool is_folder, is_empty, is_doubtful;
} file_state;

typedef struct watched_file {
  struct path_entry *entry;
  unsigned uses, confirmed_uses;
  file_state read, seen; /* when it was last read, and at the last poll */
} watched_file;

typedef struct path_entry {
  const char *path; /* in the same block */
  size_t position;
} path_entry;

static uint64_t mix(uint64_t hash, uint64_t more) {
  hash = (hash ^ more) * 0x9E3779B97F4A7C15U;
  return hash ^ hash >> 32;
}

static uint64_t hash_bytes(uint64_t hash, const char *bytes, size_t length) {
  for (size_t i = 0; i < length; ++i) hash = mix(hash, (uint8_t)bytes[i]);
  return hash;
}

static uint64_t hash_file(const char *path) {
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  uint64_t hash = 1;
  char block[1 << 16];
  for (ssize_t got = 0;
       descriptor >= 0 && !was_interrupted() && (got = read(descriptor, block, sizeof block)) > 0;)
    hash = hash_bytes(hash, block, (size_t)got);
  if (descriptor >= 0) (void)close(descriptor);
  return hash;
}

/* Of its names, less those of editors' own files. */
static uint64_t hash_folder(const char *path) {
  DIR *folder = opendir(path);
  uint64_t sum = folder != NULL;
  for (const struct dirent *entry; folder && (entry = readdir(folder));) {
    const char *name = entry->d_name;
    if (name[0] != '.' && !strchr("~#", name[strlen(name) - 1])) sum += hash_bytes(1, name, strlen(name) + 1);
  }
  if (folder) (void)closedir(folder);
  return sum;
}

/* `last` is all zero where there is none. */
static file_state look_at(const char *path, file_state last) {
  struct stat facts;
  if (stat(path, &facts) != 0) return (file_state){.is_empty = true};
  const struct timespec written = modification_time(&facts), changed = status_change_time(&facts);
  const int64_t version[] = {(int64_t)facts.st_dev, (int64_t)facts.st_ino, facts.st_size,  written.tv_sec,
                             written.tv_nsec,       changed.tv_sec,        changed.tv_nsec};
  file_state now = {.is_folder = S_ISDIR(facts.st_mode)};
  for (size_t i = 0; i < sizeof version / sizeof *version; ++i)
    now.version = mix(now.version, (uint64_t)version[i]);
  if (!now.is_folder && !S_ISREG(facts.st_mode)) return (file_state){0};
  now.is_empty = !now.is_folder && facts.st_size == 0;
  now.is_doubtful = llabs((long long)(time(NULL) - changed.tv_sec)) <= DOUBTFUL_SECONDS;
  const bool is_same = now.version == last.version;
  const bool must_read = is_same
                             ? last.is_doubtful && (!now.is_doubtful || facts.st_size <= LARGEST_TO_REREAD)
                             : now.is_doubtful || now.is_folder;
  now.content = must_read ? (now.is_folder ? hash_folder(path) : hash_file(path))
                : is_same ? last.content
                          : 0;
  return now;
}

static bool differs(file_state one, file_state other) {
  return one.content != other.content ||
         (one.version != other.version && !(one.is_folder && other.is_folder));
}

static int compare_paths(const void *one, const void *other) {
  return strcmp(((const path_entry *)one)->path, ((const path_entry *)other)->path);
}

void files_note(file_list *files, const char *path, unsigned uses) {
  path_entry *const *known = (path_entry *const *)tfind(&(path_entry){path}, &files->index, compare_paths);
  if (known) {
    files->items[(*known)->position].uses |= uses;
    files->items[(*known)->position].confirmed_uses |= uses;
    return;
  }
  if (files->count == files->capacity) {
    files->capacity = 2 * files->capacity + 1;
    files->items = must_have(realloc(files->items, files->capacity * sizeof *files->items));
  }
  path_entry *entry = must_have(malloc(sizeof *entry + strlen(path) + 1));
  *entry = (path_entry){memcpy(entry + 1, path, strlen(path) + 1), files->count};
  (void)must_have(tsearch(entry, &files->index, compare_paths));
  const file_state state = look_at(path, (file_state){0});
  files->items[files->count++] = (watched_file){entry, uses, uses, state, state};
}

void files_begin_reading(file_list *files) {
  for (size_t i = 0; i < files->count; ++i) files->items[i].confirmed_uses = 0;
}

void files_end_reading(file_list *files) {
  size_t kept = 0;
  for (size_t i = 0; i < files->count; ++i) {
    watched_file file = files->items[i];
    file.uses = file.confirmed_uses;
    if (file.uses) {
      file.entry->position = kept;
      files->items[kept++] = file;
    } else {
      (void)tdelete(file.entry, &files->index, compare_paths);
      free(file.entry);
    }
  }
  files->count = kept;
}

void files_free(file_list *files) {
  files_begin_reading(files);
  files_end_reading(files);
  free(files->items);
}

/* Whether any has changed since the last poll. */
static bool poll_files(file_list *files) {
  bool has_changed = false;
  for (watched_file *file = files->items; file < files->items + files->count; ++file) {
    const file_state now = look_at(file->entry->path, file->seen);
    has_changed |= differs(now, file->seen);
    file->seen = now;
  }
  return has_changed;
}

static saved_files find_saved(const file_list *files, bool *has_empty) {
  saved_files saved = {0};
  *has_empty = false;
  for (const watched_file *file = files->items; file < files->items + files->count; ++file) {
    if (!differs(file->seen, file->read)) continue;
    saved.uses |= file->uses;
    if (saved.count++ == 0) saved.first = file->entry->path;
    *has_empty |= file->seen.is_empty;
  }
  return saved;
}

bool files_wait(file_list *files, saved_files *out) {
  for (unsigned resting = 0, waiting = 0; !was_interrupted();) {
    (void)nanosleep(&(struct timespec){.tv_nsec = POLL_MILLISECONDS * 1000000L}, NULL);
    resting = poll_files(files) ? 0 : resting + 1;
    bool has_empty = false;
    *out = find_saved(files, &has_empty);
    waiting = out->count > 0 ? waiting + 1 : 0;
    if (waiting == 0 ||
        (resting < (has_empty ? POLLS_FOR_AN_EMPTY_FILE : 1) && waiting < MOST_RESTLESS_POLLS))
      continue;
    for (size_t i = 0; i < files->count; ++i) files->items[i].read = files->items[i].seen;
    return !was_interrupted();
  }
  return false;
}
