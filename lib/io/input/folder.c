#include "io/input/folder.h"

#include "io/syntax.h"
#include "io/system_error.h"

#include <errno.h>
#include <fts.h>
#include <limits.h>
#include <stdlib.h>

static int by_name(const FTSENT **left, const FTSENT **right) {
  return strcmp((*left)->fts_name, (*right)->fts_name);
}

static shacl_status visit_entry(FTS *walk, FTSENT *entry, folder_visit_fn *visit, void *user) {
  if (entry->fts_level != FTS_ROOTLEVEL && entry->fts_name[0] == '.') {
    (void)fts_set(walk, entry, FTS_SKIP);
    return SHACL_OK;
  }
  switch (entry->fts_info) {
  case FTS_F: return visit(user, entry->fts_path, 0);
  case FTS_SLNONE: /* a link that leads nowhere */
    return member_kind_of(entry->fts_name) == MEMBER_OTHER ? SHACL_OK : visit(user, entry->fts_path, ENOENT);
  case FTS_NS:
  case FTS_DNR:
  case FTS_ERR:
    return entry->fts_errno == ENOMEM ? SHACL_NO_MEMORY : visit(user, entry->fts_path, entry->fts_errno);
  default: return SHACL_OK;
  }
}

shacl_status folder_walk(task *task, const char *path, folder_visit_fn *visit, void *user) {
  FTS *walk = fts_open((char *[]){(char *)path, NULL}, FTS_LOGICAL | FTS_NOCHDIR, by_name);
  if (!walk) return fail_system(task, path, "read", errno);
  shacl_status status = SHACL_OK;
  while (status == SHACL_OK) {
    errno = 0;
    FTSENT *entry = fts_read(walk);
    if (!entry && errno != 0) status = fail_system(task, path, "read", errno);
    if (!entry) break;
    status = visit_entry(walk, entry, visit, user);
    if (status == SHACL_OK) status = task_tick(task);
  }
  (void)fts_close(walk);
  return status;
}

const char *path_from_here(const char *path) {
  char here[PATH_MAX];
  const size_t length = realpath(".", here) ? strlen(here) : 0;
  return length > 0 && strncmp(path, here, length) == 0 && path[length] == '/' ? path + length + 1 : path;
}
