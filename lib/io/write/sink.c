/* A file is written under another name in its own folder, and renamed once all of it is on the disk. */
#include "io/write/sink.h"

#include "base/platform/fork.h"
#include "base/platform/system.h"
#include "io/system_error.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER_BYTES = 64 << 10, MAX_LINKS = 40, MAX_NAME_TRIES = 10000 };
enum { PERMISSIONS = 0777, NEW_FILE_MODE = 0666 };

shacl_sink *sink_new(sink_kind kind, const char *name) {
  shacl_sink *sink = calloc(1, sizeof *sink);
  if (!sink) return NULL;
  sink->kind = kind;
  sink->descriptor = -1;
  sink->generation = fork_generation();
  sink->buffer.heap = sink->name.heap = sink->target.heap = sink->temporary.heap = &sink->heap;
  text_add(&sink->name, name);
  if (!sink->name.failed) return sink;
  sink_free(sink);
  return NULL;
}

void sink_free(shacl_sink *sink) {
  if (!sink) return;
  if (sink->kind == SINK_FILE && sink->descriptor >= 0) (void)close(sink->descriptor);
  if (sink->temporary.length > 0 && sink->generation == fork_generation())
    (void)unlink(sink->temporary.bytes);
  text_free(&sink->buffer);
  text_free(&sink->name);
  text_free(&sink->target);
  text_free(&sink->temporary);
  free(sink);
}

static size_t folder_length(const text *path) {
  const char *slash = strrchr(text_string(path), '/');
  return slash ? (size_t)(slash - path->bytes) + 1 : 0;
}

/* Such a name stands for a file that somebody has open, which a rename would take from under them. */
static bool names_a_descriptor(const text *path) {
  return span_starts_with(text_span(path), span_of("/dev/fd/")) ||
         span_starts_with(text_span(path), span_of("/proc/"));
}

/* Renaming over a symbolic link would replace the link and not the file. */
static shacl_status follow_links(text *path) {
  char link[PATH_MAX];
  for (int i = 0; i < MAX_LINKS && !names_a_descriptor(path); ++i) {
    const ssize_t length = readlink(text_string(path), link, sizeof link);
    if (length <= 0) break;
    text_truncate(path, link[0] == '/' ? 0 : folder_length(path));
    text_add_span(path, (span){link, (size_t)length});
  }
  return text_status(path);
}

static shacl_status open_temporary(task *task, shacl_sink *sink, mode_t mode) {
  int reason = EEXIST;
  for (int i = 0; i < MAX_NAME_TRIES && reason == EEXIST; ++i) {
    text_add_span(&sink->temporary, (span){sink->target.bytes, folder_length(&sink->target)});
    text_format(&sink->temporary, ".libshacl-%ld-%d.tmp", (long)getpid(), i);
    if (!sink->temporary.failed) {
      sink->descriptor = open(sink->temporary.bytes, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
      if (sink->descriptor >= 0) return SHACL_OK;
      reason = errno;
    }
    text_truncate(&sink->temporary, 0);
    TRY(text_status(&sink->temporary));
  }
  return fail_system(task, sink->name.bytes, "write", reason);
}

shacl_status sink_open_file(task *task, shacl_sink *sink) {
  const char *path = text_string(&sink->name);
  struct stat old;
  const bool exists = stat(path, &old) == 0;
  if (exists ? access(path, W_OK) != 0 : errno != ENOENT || !*path) {
    return fail_system(task, path, "write", errno);
  }
  text_add(&sink->target, path);
  TRY(follow_links(&sink->target));
  if (exists && (!S_ISREG(old.st_mode) || names_a_descriptor(&sink->target))) {
    text_truncate(&sink->target, 0);
    sink->descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    return sink->descriptor >= 0 ? SHACL_OK : fail_system(task, path, "write", errno);
  }
  TRY(open_temporary(task, sink, exists ? old.st_mode & PERMISSIONS : NEW_FILE_MODE));
  if (!exists) return SHACL_OK;
  /* Not everybody may give a file away, and not every file system has modes: the content matters more. */
  const bool keeps_owner = fchown(sink->descriptor, old.st_uid, old.st_gid) == 0;
  (void)keeps_owner;
  (void)fchmod(sink->descriptor, old.st_mode & PERMISSIONS);
  return SHACL_OK;
}

/* Returns an errno value, or 0. */
static int write_all(int descriptor, span bytes) {
  while (bytes.length > 0) {
    const ssize_t written = write(descriptor, bytes.bytes, bytes.length);
    if (written >= 0) {
      bytes = (span){bytes.bytes + written, bytes.length - (size_t)written};
    } else if (errno == EAGAIN) {
      (void)poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

/* A closed pipe and a file-size limit raise signals that would end the host. */
static int write_without_signals(int descriptor, span bytes) {
  sigset_t fatal;
  sigset_t before;
  (void)sigemptyset(&fatal);
  (void)sigaddset(&fatal, SIGPIPE);
  (void)sigaddset(&fatal, SIGXFSZ);
  (void)pthread_sigmask(SIG_BLOCK, &fatal, &before);
  const int reason = write_all(descriptor, bytes);
  if (reason == EPIPE || reason == EFBIG) discard_pending_signal(&fatal);
  (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
  return reason;
}

static void pass_on(shacl_sink *sink) {
  if (sink->kind == SINK_MEMORY || sink->status != SHACL_OK || sink->buffer.length == 0) return;
  if (sink->kind == SINK_CALLBACK) {
    if (!sink->write(sink->user, sink->buffer.bytes, sink->buffer.length))
      sink->status = SHACL_CALLBACK_ERROR;
  } else {
    sink->error_number = write_without_signals(sink->descriptor, text_span(&sink->buffer));
    if (sink->error_number != 0) sink->status = SHACL_IO_ERROR;
  }
  text_truncate(&sink->buffer, 0);
}

void sink_add(shacl_sink *sink, span bytes) {
  if (sink->status != SHACL_OK || sink->finished) return;
  text_add_span(&sink->buffer, bytes);
  sink->status = text_status(&sink->buffer);
  if (sink->buffer.length >= BUFFER_BYTES) pass_on(sink);
}

shacl_status sink_check(task *task, const shacl_sink *sink) {
  if (sink->finished) return task_fail(task, SHACL_BAD_ARGUMENT, "the file was already finished");
  switch (sink->status) {
  case SHACL_OK:
  case SHACL_NO_MEMORY: return sink->status;
  case SHACL_IO_ERROR: return fail_system(task, sink->name.bytes, "write", sink->error_number);
  case SHACL_CALLBACK_ERROR:
    return task_fail(task, sink->status, "the function that takes the output failed");
  default: return task_fail(task, sink->status, "the output is incomplete, because an earlier write failed");
  }
}

shacl_status sink_take(task *task, shacl_sink *sink, text *piece) {
  TRY(text_status(piece));
  sink_add(sink, text_span(piece));
  text_truncate(piece, 0);
  return sink_check(task, sink);
}

shacl_status sink_flush(task *task, shacl_sink *sink) {
  pass_on(sink);
  return sink_check(task, sink);
}

shacl_status sink_end_write(task *task, shacl_sink *sink, shacl_status status) {
  if (status == SHACL_OK) return sink_flush(task, sink);
  const bool wrote_nothing = status == SHACL_BAD_ARGUMENT;
  if (sink && sink->status == SHACL_OK && !wrote_nothing) sink->status = SHACL_CANCELLED;
  return status;
}

/* Returns an errno value, or 0. Some file systems tell of a full disk only at the sync or the close. */
static int put_in_place(shacl_sink *sink) {
  const bool replaces = sink->temporary.length > 0;
  if (replaces && fsync(sink->descriptor) != 0 && errno != EINVAL) return errno;
  const int closed = close(sink->descriptor);
  sink->descriptor = -1;
  if (closed != 0 || (replaces && rename(sink->temporary.bytes, sink->target.bytes) != 0)) return errno;
  text_truncate(&sink->temporary, 0);
  return 0;
}

shacl_status sink_finish(task *task, shacl_sink *sink) {
  if (sink->finished) return SHACL_OK;
  TRY(sink_flush(task, sink));
  if (sink->kind != SINK_FILE) return SHACL_OK;
  sink->error_number = put_in_place(sink);
  if (sink->error_number != 0) sink->status = SHACL_IO_ERROR;
  TRY(sink_check(task, sink));
  sink->finished = true;
  return SHACL_OK;
}
