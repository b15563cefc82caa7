/* The files under a folder. */
#ifndef IO_INPUT_FOLDER_H
#define IO_INPUT_FOLDER_H

#include "base/task.h"

/* `reason` is 0, or the errno value that keeps `path` from being read. */
typedef shacl_status folder_visit_fn(void *user, const char *path, int reason);

/* Visits the files at any depth, in the order of their names, less hidden files and folders. Links are
 * followed, but not in a circle. If `path` is a file, it visits just that. */
MUST_CHECK shacl_status folder_walk(task *task, const char *path, folder_visit_fn *visit, void *user);

/* Messages name a file under the working directory as its user would. `path` is a real path, and is returned
 * itself if it lies elsewhere. */
const char *path_from_here(const char *path);

#endif
