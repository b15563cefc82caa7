/* The files that --watch has read, and noticing that they were saved.
 * They are polled by their paths. That works on every system and file system, and sees a file that was
 * replaced, or a link that was redirected, as it sees one that was written to. */
#ifndef SHACLRUN_FILES_H
#define SHACLRUN_FILES_H

#include <stdbool.h>
#include <stddef.h>

enum { FOR_DATA = 1, FOR_SHAPES = 2 };

/* All zero is an empty one. */
typedef struct {
  struct watched_file *items;
  size_t count, capacity;
  void *index; /* a tree of paths and their positions */
} file_list;

/* Call it before a file or folder is read, so that no save is missed. It need not exist. */
void files_note(file_list *files, const char *path, unsigned uses);
/* Between these two, note all that is still in use. The rest is then watched no more. */
void files_begin_reading(file_list *files);
void files_end_reading(file_list *files);
void files_free(file_list *files);

typedef struct {
  unsigned uses; /* of all that changed */
  size_t count;
  const char *first; /* lent until the list changes */
} saved_files;

/* Waits until some have changed, and all have then come to rest. False after an interrupt. */
bool files_wait(file_list *files, saved_files *out);

#endif
