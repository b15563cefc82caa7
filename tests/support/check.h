/* cmocka with the headers it needs, and assertions on statuses. */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include <shacl/common.h>

/* A failed cmocka assertion does not return, but does not say so; the abort tells the static analyser. */
#define assert_that(condition)                                                                               \
  do {                                                                                                       \
    if (!(condition)) {                                                                                      \
      fail_msg("%s", #condition);                                                                            \
      abort();                                                                                               \
    }                                                                                                        \
  } while (0)

#define assert_ok(call) assert_that((call) == SHACL_OK)

/* Long seeded runs and sweeps take one case in this many under AddressSanitizer, which is slow. */
static inline unsigned sampling_stride(void) {
#ifdef __SANITIZE_ADDRESS__
  return getenv("SHACL_THOROUGH") ? 1 : 3;
#else
  return 1;
#endif
}

#endif
