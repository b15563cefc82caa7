/* What Debian's static libraries need in order to be part of a shared library for an older glibc. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <time.h>

/* They address the standard streams as only an executable may, so libraries.sh points them here. */
FILE *stdin_copy, *stdout_copy, *stderr_copy;

__attribute__((constructor)) static void copy_streams(void) {
  stdin_copy = stdin;
  stdout_copy = stdout;
  stderr_copy = stderr;
}

/* Expat salts its hash tables with this function of glibc 2.36. Where the kernel or a sandbox refuses random
 * bytes, the clock gives the salt, as in Expat's own last resort. */
void arc4random_buf(void *buf, size_t size) {
  unsigned char *bytes = buf;
  while (size > 0) {
    ssize_t count = getrandom(bytes, size, GRND_NONBLOCK);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) {
      struct timespec now = {0};
      (void)clock_gettime(CLOCK_REALTIME, &now);
      *bytes = (unsigned char)now.tv_nsec;
      count = 1;
    }
    bytes += count;
    size -= (size_t)count;
  }
}
