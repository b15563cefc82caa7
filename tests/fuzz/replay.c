/* Runs a target on each file of a folder, so that every build tests the seeds and past findings. */
#include "fuzz.h"

#include <glob.h>

int main(int count, char **arguments) {
  char pattern[4096];
  glob_t files;
  REQUIRE(count == 2 && snprintf(pattern, sizeof pattern, "%s/*", arguments[1]) < (int)sizeof pattern);
  REQUIRE(glob(pattern, 0, NULL, &files) == 0);
  for (size_t i = 0; i < files.gl_pathc; ++i) {
    static uint8_t bytes[1 << 16];
    FILE *file = fopen(files.gl_pathv[i], "rb");
    REQUIRE(file);
    const size_t length = fread(bytes, 1, sizeof bytes, file);
    REQUIRE(feof(file) && fclose(file) == 0);
    (void)fprintf(stderr, "%s\n", files.gl_pathv[i]);
    LLVMFuzzerTestOneInput(bytes, length);
  }
  globfree(&files);
  return 0;
}
