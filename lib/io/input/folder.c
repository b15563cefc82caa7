#include "io/input/folder.h"

#include "io/syntax.h"
#include "io/system_error.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

typedef struct {
  dev_t device;
  ino_t inode;
  size_t first_pending; /* its entries are those from here on */
} open_folder;

typedef struct {
  task *task;
  folder_visit_fn *visit;
  void *user;
  arena paths;
  VEC(const char *) pending; /* the next is last */
  VEC(open_folder) ancestors;
} walk;

static int last_name_first(const void *left, const void *right) {
  return strcmp(*(const char *const *)right, *(const char *const *)left);
}

static shacl_status add_pending(walk *walk, const char *folder, const char *name) {
  text path = {.heap = walk->paths.heap};
  text_format(&path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
  const char *kept = path.failed ? NULL : arena_text(&walk->paths, path.bytes, path.length);
  text_free(&path);
  return kept ? VEC_PUSH(walk->paths.heap, &walk->pending, kept) : SHACL_NO_MEMORY;
}

static shacl_status visit_unreadable(walk *walk, const char *path, int reason) {
  return reason == ENOMEM ? SHACL_NO_MEMORY : walk->visit(walk->user, path, reason);
}

static shacl_status list_entries(walk *walk, const char *path) {
  context_announce_file(walk->task->context, path);
  DIR *folder = opendir(path);
  if (!folder) return visit_unreadable(walk, path, errno);
  shacl_status status = SHACL_OK;
  while (status == SHACL_OK) {
    errno = 0;
    const struct dirent *entry = readdir(folder);
    if (!entry && errno != 0) status = visit_unreadable(walk, path, errno);
    if (!entry) break;
    if (entry->d_name[0] != '.') status = add_pending(walk, path, entry->d_name);
  }
  (void)closedir(folder);
  return status;
}

static shacl_status enter_folder(walk *walk, const char *path, const struct stat *facts) {
  for (size_t i = 0; i < walk->ancestors.count; ++i) {
    const open_folder *ancestor = &walk->ancestors.items[i];
    if (ancestor->device == facts->st_dev && ancestor->inode == facts->st_ino) return SHACL_OK;
  }
  const size_t first = walk->pending.count;
  TRY(VEC_PUSH(walk->paths.heap, &walk->ancestors, (open_folder){facts->st_dev, facts->st_ino, first}));
  TRY(list_entries(walk, path));
  if (walk->pending.count > first)
    qsort(walk->pending.items + first, walk->pending.count - first, sizeof(const char *), last_name_first);
  return SHACL_OK;
}

static shacl_status visit_path(walk *walk, const char *path) {
  struct stat facts;
  if (stat(path, &facts) == 0) {
    if (S_ISDIR(facts.st_mode)) return enter_folder(walk, path, &facts);
    return S_ISREG(facts.st_mode) ? walk->visit(walk->user, path, 0) : SHACL_OK;
  }
  const int reason = errno;
  if (lstat(path, &facts) != 0) return visit_unreadable(walk, path, reason);
  /* It is a link that leads nowhere. */
  context_announce_file(walk->task->context, path);
  const char *slash = strrchr(path, '/');
  return member_kind_of(slash ? slash + 1 : path) == MEMBER_OTHER ? SHACL_OK
                                                                  : walk->visit(walk->user, path, ENOENT);
}

static shacl_status visit_pending(walk *walk) {
  while (walk->pending.count > 0) {
    const size_t next = --walk->pending.count;
    while (walk->ancestors.items[walk->ancestors.count - 1].first_pending > next) --walk->ancestors.count;
    TRY(visit_path(walk, walk->pending.items[next]));
    TRY(task_tick(walk->task));
  }
  return SHACL_OK;
}

shacl_status folder_walk(task *task, const char *path, folder_visit_fn *visit, void *user) {
  if (!*path) return fail_system(task, path, "read", ENOENT);
  walk walk = {task, visit, user, .paths.heap = &task->own_heap};
  shacl_status status = visit_path(&walk, path);
  if (status == SHACL_OK) status = visit_pending(&walk);
  VEC_FREE(&walk.pending);
  VEC_FREE(&walk.ancestors);
  arena_free(&walk.paths);
  return status;
}

const char *path_from_here(const char *path) {
  char here[PATH_MAX];
  const size_t length = realpath(".", here) ? strlen(here) : 0;
  return length > 0 && strncmp(path, here, length) == 0 && path[length] == '/' ? path + length + 1 : path;
}
