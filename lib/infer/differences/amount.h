/* Exact amounts for difference constraints: a whole number of some small unit, in 128 bits, and a number of
 * steps that are smaller than any unit. "More than 3" is "at least 3 and one step". */
#ifndef INFER_DIFFERENCES_AMOUNT_H
#define INFER_DIFFERENCES_AMOUNT_H

#include "rdf/xsd/decimal.h"

typedef struct {
  int64_t high;
  uint64_t low;
  int64_t steps;
} amount;

/* What amount_fits always admits. */
enum { AMOUNT_DIGITS = 36 };

static inline amount amount_add(amount left, amount right) {
  const uint64_t low = left.low + right.low;
  return (amount){left.high + right.high + (low < left.low), low, left.steps + right.steps};
}

static inline amount amount_subtract(amount left, amount right) {
  return (amount){left.high - right.high - (left.low < right.low), left.low - right.low,
                  left.steps - right.steps};
}

static inline amount amount_negate(amount one) {
  return amount_subtract((amount){0}, one);
}

static inline bool amount_exceeds(amount left, amount right) {
  if (left.high != right.high) return left.high > right.high;
  return left.low != right.low ? left.low > right.low : left.steps > right.steps;
}

static inline bool amount_is_positive(amount one) {
  return amount_exceeds(one, (amount){0});
}

static inline bool amount_is_negative(amount one) {
  return amount_exceeds((amount){0}, one);
}

/* Whether sixteen such amounts can be added without overflow. */
static inline bool amount_fits(amount one) {
  const int64_t most = (int64_t)1 << 58;
  return one.high < most && one.high > -most;
}

/* The unit is 10^-scale, and the number has no more places than that. False if it does not fit. */
bool amount_of_decimal(const decimal *number, uint32_t scale, amount *out);
/* As an xsd:integer if that is possible, which the result tells, or else as an xsd:decimal. Steps are left
 * out. */
bool amount_spell(text *out, amount one, uint32_t scale);

#endif
