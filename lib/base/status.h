/* Passing statuses up. */
#ifndef BASE_STATUS_H
#define BASE_STATUS_H

#include <shacl/common.h>

#define MUST_CHECK __attribute__((warn_unused_result))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define TRY(call)                                                                                            \
  do {                                                                                                       \
    const shacl_status tried_ = (call);                                                                      \
    if (UNLIKELY(tried_ != SHACL_OK)) return tried_;                                                         \
  } while (0)

/* Returned by a visitor that has seen enough. Whoever started the visit turns it back into SHACL_OK. */
#define STATUS_STOP ((shacl_status)15)

static inline shacl_status stop_is_ok(shacl_status status) {
  return status == STATUS_STOP ? SHACL_OK : status;
}

#endif
