#include "console.h"
#include "interrupt.h"
#include "job.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Far above any query, and it keeps a data file or a device named by mistake from filling the memory. */
enum { MAX_QUERY_BYTES = 256 << 20, READ_BYTES = 64 << 10 };

/* Returns an errno value, or 0. The text is NUL-terminated, and the caller's either way. */
static int read_all(FILE *file, char **text, size_t *length) {
  for (size_t got = READ_BYTES; got == READ_BYTES; *length += got) {
    if (*length > MAX_QUERY_BYTES) return EFBIG;
    *text = must_have(realloc(*text, *length + READ_BYTES + 1));
    got = fread(*text + *length, 1, READ_BYTES, file);
  }
  (*text)[*length] = '\0';
  return ferror(file) ? errno : 0;
}

bool read_query(job *job) {
  const char *path = job->request->query;
  job->has_read_standard_input = is_standard_stream(path);
  FILE *file = is_standard_stream(path) ? stdin : fopen(path, "rbe");
  const int reason = file ? read_all(file, &job->query, &job->query_length) : errno;
  if (file && file != stdin) (void)fclose(file);
  return !was_interrupted() && (reason == 0 || fail("%s: cannot read the query: %s", path, strerror(reason)));
}

bool run_query(job *job) {
  const char *path = job->request->query;
  char *base_iri = is_standard_stream(path) ? NULL : file_iri(path);
  const uint64_t flags = (job->request->strict ? SHACL_QUERY_STRICT : 0) |
                         (is_choice(job->request->shacl_version, "1.2") ? SHACL_QUERY_VERSION_1_2 : 0) |
                         (is_choice(job->request->regex_dialect, "common") ? SHACL_QUERY_COMMON_REGEX : 0);
  const shacl_query_options options = {.size = sizeof options,
                                       .context = job->context,
                                       .base_iri = base_iri,
                                       .name = is_standard_stream(path) ? "<stdin>" : path,
                                       .flags = flags,
                                       .shapes = job->shapes};
  const shacl_status status =
      shacl_query(job->inferred, job->query, job->query_length, &options, &job->answer, &job->error);
  free(base_iri);
  return job_check(job, status);
}
