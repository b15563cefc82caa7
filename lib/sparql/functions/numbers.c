/* Arithmetic and the functions on numbers. */
#include "rdf/xsd/floating_point.h"
#include "sparql/functions/functions.h"

#include <math.h>

/* The types derived from xsd:integer compute as xsd:integer. */
static term exact_type_of(const term_value *number) {
  return number->tag == XSD_DECIMAL ? XSD_DECIMAL : XSD_INTEGER;
}

static shacl_status exact_arithmetic(builtin_call *call, const term_value *left, const term_value *right) {
  const workspace space = workspace_of(call);
  decimal number = right->decimal;
  if (call->variant == '/') {
    if (number.units == 0) return SHACL_OK;
    TRY(decimal_divide(space, &left->decimal, &number, &number));
    return give_decimal(call, number, XSD_DECIMAL);
  }
  if (call->variant == '-') number.units = -number.units;
  TRY((call->variant == '*' ? decimal_multiply : decimal_add)(space, &left->decimal, &number, &number));
  return give_decimal(call, number, left->tag == XSD_DECIMAL ? XSD_DECIMAL : exact_type_of(right));
}

shacl_status fn_arithmetic(builtin_call *call) {
  const term_value *left = &call->arguments[0];
  const term_value *right = &call->arguments[1];
  if (!value_is_number(left) || !value_is_number(right)) return fn_time_arithmetic(call);
  const value_kind kind = promoted_kind(left, right);
  if (kind == VALUE_DECIMAL) return exact_arithmetic(call, left, right);
  /* A double has enough bits to spare that floats can be computed in it and then rounded. */
  const double one = value_as_real(left, kind);
  const double other = value_as_real(right, kind);
  switch (call->variant) {
  case '+': return give_real(call, one + other, kind);
  case '-': return give_real(call, one - other, kind);
  case '*': return give_real(call, one * other, kind);
  default: return give_real(call, one / other, kind);
  }
}

shacl_status fn_sign(builtin_call *call) {
  const term_value *value = call->arguments;
  if (call->variant == '+') return give_value(call, value);
  if (value->kind == VALUE_DURATION)
    return give_duration(call, duration_negated(&value->duration), value->tag);
  if (value->kind != VALUE_DECIMAL)
    return give_real(call, call->variant == '-' ? -value->real : fabs(value->real), value->kind);
  decimal number = value->decimal;
  if (call->variant == '-' || number.units < 0) number.units = -number.units;
  return give_decimal(call, number, exact_type_of(value));
}

shacl_status number_as_decimal(builtin_call *call, const term_value *number, decimal *out, bool *finite) {
  *finite = number->kind == VALUE_DECIMAL || isfinite(number->real);
  if (number->kind == VALUE_DECIMAL) *out = number->decimal;
  if (number->kind == VALUE_DECIMAL || !*finite) return SHACL_OK;
  const shortest_digits shortest = real_shortest(number->real, number->kind == VALUE_FLOAT);
  return decimal_of_digits(workspace_of(call), number->real < 0, (span){shortest.digits, shortest.count},
                           shortest.exponent + 1 - (int64_t)shortest.count, out);
}

static double round_real(double number, rounding mode) {
  if (mode == ROUND_CEILING) return ceil(number);
  const double below = floor(number);
  const double excess = number - below;
  const bool up = mode != ROUND_FLOOR &&
                  (excess > 0.5 || (excess == 0.5 && (mode == ROUND_HALF_UP || fmod(below, 2) != 0)));
  return copysign(up ? below + 1 : below, number);
}

static shacl_status shift_point(workspace space, decimal *number, int64_t places) {
  decimal factor;
  TRY(decimal_of_digits(space, false, span_of("1"), places, &factor));
  return decimal_multiply(space, number, &factor, number);
}

static shacl_status round_to_places(builtin_call *call, const term_value *value,
                                    const term_value *precision) {
  if (!datatype_is_integer(precision->tag)) return SHACL_OK;
  decimal number;
  bool finite = false;
  TRY(number_as_decimal(call, value, &number, &finite));
  const int64_t places = precision->decimal.units * (precision->decimal.digits ? INT64_MAX : 1);
  if (!finite || places >= number.scale) return give_value(call, value);
  if (-places > (number.digits ? number.whole : SMALL_DIGITS)) {
    number = (decimal){0};
  } else {
    const workspace space = workspace_of(call);
    TRY(shift_point(space, &number, places));
    TRY(decimal_round(space, &number, (rounding)call->variant, &number));
    TRY(shift_point(space, &number, -places));
  }
  if (value->kind == VALUE_DECIMAL) return give_decimal(call, number, exact_type_of(value));
  return give_real(call, copysign(decimal_to_double(&number), value->real), value->kind);
}

shacl_status fn_round(builtin_call *call) {
  const term_value *value = call->arguments;
  const rounding mode = (rounding)call->variant;
  if (call->count == 2) return round_to_places(call, value, &call->arguments[1]);
  if (value->kind != VALUE_DECIMAL) return give_real(call, round_real(value->real, mode), value->kind);
  decimal number;
  TRY(decimal_round(workspace_of(call), &value->decimal, mode, &number));
  /* The W3C's tests spell these results without a point. */
  TRY(give_decimal(call, number, XSD_INTEGER));
  if (value->tag == XSD_DECIMAL) TRY(value_spell(call, &call->result));
  call->result.tag = exact_type_of(value);
  return SHACL_OK;
}

shacl_status fn_canonical_form(builtin_call *call) {
  const term_value *value = call->arguments;
  return value->kind == VALUE_DECIMAL ? give_decimal(call, value->decimal, value->tag)
                                      : give_real(call, value->real, value->kind);
}

shacl_status fn_two_digits(builtin_call *call) {
  term_value *value = call->arguments;
  TRY(value_spell(call, value));
  TRY(give_value(call, value));
  const span text = value->text;
  if (value->kind != VALUE_DECIMAL || (text.length > 1 && text.bytes[1] != '.')) return SHACL_OK;
  char *padded = arena_bytes(&call->scratch, text.length + 1);
  if (!padded) return SHACL_NO_MEMORY;
  padded[0] = '0';
  memcpy(padded + 1, text.bytes, text.length);
  return give(call, VALUE_DECIMAL, value->tag, (span){padded, text.length + 1});
}

static double power_of_ten(double exponent) {
  return pow(10, exponent);
}

shacl_status fn_math(builtin_call *call) {
  static double (*const unary[])(double) = {
      [MATH_SQRT] = sqrt, [MATH_EXP] = exp,     [MATH_EXP10] = power_of_ten,
      [MATH_LOG] = log,   [MATH_LOG10] = log10, [MATH_SIN] = sin,
      [MATH_COS] = cos,   [MATH_TAN] = tan,     [MATH_ASIN] = asin,
      [MATH_ACOS] = acos, [MATH_ATAN] = atan};
  if (call->count == 0) return give_real(call, M_PI, VALUE_DOUBLE);
  const double first = value_as_real(&call->arguments[0], VALUE_DOUBLE);
  if (call->count == 1) return give_real(call, unary[call->variant](first), VALUE_DOUBLE);
  const double second = value_as_real(&call->arguments[1], VALUE_DOUBLE);
  return give_real(call, call->variant == MATH_POW ? pow(first, second) : atan2(first, second), VALUE_DOUBLE);
}
