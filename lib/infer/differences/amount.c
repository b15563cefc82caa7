#include "infer/differences/amount.h"

static bool append_digit(amount *number, unsigned digit) {
  const amount twice = amount_add(*number, *number);
  const amount five_times = amount_add(amount_add(twice, twice), *number);
  *number = amount_add(amount_add(five_times, five_times), (amount){.low = digit});
  return amount_fits(*number);
}

bool amount_of_decimal(const decimal *number, uint32_t scale, amount *out) {
  digit_buffer buffer;
  const numeral digits = decimal_numeral(number, &buffer);
  *out = (amount){0};
  for (size_t i = 0; i < digits.whole.length; ++i) {
    if (!append_digit(out, (unsigned)(digits.whole.bytes[i] - '0'))) return false;
  }
  for (size_t i = 0; i < scale; ++i) {
    if (!append_digit(out, i < digits.fraction.length ? (unsigned)(digits.fraction.bytes[i] - '0') : 0))
      return false;
  }
  if (digits.negative) *out = amount_negate(*out);
  return true;
}

/* Long division, 32 bits at a time. */
static char remove_digit(amount *number) {
  const uint64_t middle = ((uint64_t)(number->high % 10) << 32) | number->low >> 32;
  const uint64_t last = (middle % 10) << 32 | (number->low & UINT32_MAX);
  *number = (amount){number->high / 10, (middle / 10) << 32 | last / 10};
  return (char)('0' + last % 10);
}

bool amount_spell(text *out, amount one, uint32_t scale) {
  char digits[AMOUNT_DIGITS + 4]; /* the last first */
  size_t count = 0, zeros = 0;
  if (one.high < 0) {
    text_add_char(out, '-');
    one = amount_negate(one);
  }
  while (one.high != 0 || one.low != 0) digits[count++] = remove_digit(&one);
  while (zeros < scale && (zeros < count ? digits[zeros] == '0' : count == 0)) ++zeros;
  if (count <= scale) text_add_char(out, '0');
  for (size_t place = count > scale ? count : scale; place > zeros; --place) {
    if (place == scale) text_add_char(out, '.');
    text_add_char(out, (char)(place <= count ? digits[place - 1] : '0'));
  }
  return zeros == scale;
}
