#include "sparql/exec/join/position.h"

#include "rdf/xsd/value.h"

#include <math.h>
#include <stdlib.h>

/* Within these, different values have different doubles. */
static const int64_t exact_units = 1000000000000000;
static const int64_t exact_seconds = (int64_t)1 << 40;
static const int64_t attoseconds_per_millisecond = 1000000000000000;

static value_kind sort_family(const term_value *value) {
  return value_is_number(value) ? VALUE_DECIMAL : value_family(value);
}

/* `outwards` is the infinity that lies beyond the wanted end. */
static double place_number(const term_value *value, double outwards, bool is_strict) {
  const double real = value_as_real(value, VALUE_DOUBLE);
  if (isnan(real)) return outwards;
  /* What is compared with a float is rounded to one, and so may become equal to it. */
  if (value->kind == VALUE_FLOAT) return is_strict ? real : nextafterf((float)real, (float)outwards);
  const bool is_exact =
      value->kind == VALUE_DOUBLE || (!value->decimal.digits && llabs(value->decimal.units) < exact_units);
  return is_exact ? real : nextafter(real, outwards);
}

static double place_seconds(const term_value *value, int64_t seconds, int64_t attoseconds, double outwards) {
  const double real = (double)seconds + (double)attoseconds / 1e18;
  const bool is_exact = attoseconds % attoseconds_per_millisecond == 0 && llabs(seconds) < exact_seconds &&
                        !value_is_too_precise(value);
  return is_exact ? real : nextafter(real, outwards);
}

static double place_duration(const term_value *value, double outwards) {
  enum { DAY = 86400, SHORTEST_MONTH = 28, LONGEST_MONTH = 31 };
  const duration *length = &value->duration;
  if (length->months == 0) return place_seconds(value, length->seconds, length->attoseconds, outwards);
  const double days = (length->months > 0) == (outwards > 0) ? LONGEST_MONTH : SHORTEST_MONTH;
  return (double)length->months * days * DAY + (double)length->seconds + copysign(DAY, outwards);
}

static double place_value(const term_value *value, double outwards, bool is_strict) {
  if (value_is_number(value)) return place_number(value, outwards, is_strict);
  switch (value->kind) {
  case VALUE_NONE: return 0;
  case VALUE_BOOLEAN: return value->truth;
  case VALUE_MOMENT:
    return place_seconds(value, moment_instant(&value->moment), value->moment.attoseconds, outwards);
  case VALUE_DURATION: return place_duration(value, outwards);
  default: return outwards;
  }
}

position position_of(const dictionary *terms, term id, position_end end, bool is_strict) {
  term_value value;
  value_of_term(terms, id, &value);
  if (value.kind == VALUE_STRING || value.kind == VALUE_IRI) return (position){0, id, value.kind};
  return (position){place_value(&value, end == HIGH_END ? INFINITY : -INFINITY, is_strict), NO_TERM,
                    sort_family(&value)};
}

position position_beyond_all(position_end end) {
  return end == HIGH_END ? (position){INFINITY, NO_TERM, UINT32_MAX} : (position){-INFINITY, NO_TERM, 0};
}

int position_compare(const dictionary *terms, const position *left, const position *right) {
  if (left->family != right->family) return left->family < right->family ? -1 : 1;
  if (left->text != right->text)
    return span_compare(term_text(terms, left->text), term_text(terms, right->text));
  return (left->number > right->number) - (left->number < right->number);
}

uint32_t comparison_class(const dictionary *terms, term id) {
  term_value value;
  value_of_term(terms, id, &value);
  const value_kind family = sort_family(&value);
  if (family == VALUE_MOMENT) return moment_fields_of(value.tag) << 8U | VALUE_MOMENT;
  return family >= VALUE_DECIMAL && family <= VALUE_STRING ? family : 0;
}
