#include "rdf/xsd/value.h"

#include "rdf/characters.h"
#include "rdf/xsd/floating_point.h"
#include "rdf/xsd/lexical.h"
#include "rdf/xsd/structured.h"

#include <stdlib.h>

bool integer_is_in_range(const decimal *number, term datatype) {
  static const decimal long_least = {"9223372036854775808", -1, 0, 19};
  static const decimal long_most = {"9223372036854775807", 1, 0, 19};
  static const decimal unsigned_long_most = {"18446744073709551615", 1, 0, 20};
  const int64_t near = number->digits ? number->units * INT64_MAX : number->units;
  switch (datatype) {
  case XSD_NON_POSITIVE_INTEGER: return near <= 0;
  case XSD_NEGATIVE_INTEGER: return near < 0;
  case XSD_NON_NEGATIVE_INTEGER: return near >= 0;
  case XSD_POSITIVE_INTEGER: return near > 0;
  case XSD_LONG:
    return !number->digits || (decimal_compare(number, &long_least) != ORDER_LESS &&
                               decimal_compare(number, &long_most) != ORDER_GREATER);
  case XSD_INT: return near >= INT32_MIN && near <= INT32_MAX;
  case XSD_SHORT: return near >= INT16_MIN && near <= INT16_MAX;
  case XSD_BYTE: return near >= INT8_MIN && near <= INT8_MAX;
  case XSD_UNSIGNED_LONG:
    return near >= 0 && (!number->digits || decimal_compare(number, &unsigned_long_most) != ORDER_GREATER);
  case XSD_UNSIGNED_INT: return near >= 0 && near <= UINT32_MAX;
  case XSD_UNSIGNED_SHORT: return near >= 0 && near <= UINT16_MAX;
  case XSD_UNSIGNED_BYTE: return near >= 0 && near <= UINT8_MAX;
  default: return true;
  }
}

static value_kind kind_if(bool well_formed, value_kind kind) {
  return well_formed ? kind : VALUE_ILL_FORMED;
}

static value_kind kind_after(read_outcome outcome, value_kind kind) {
  return outcome == READ_TOO_LARGE ? VALUE_OUT_OF_RANGE : kind_if(outcome == READ_OK, kind);
}

static bool parse_boolean(span lexical, bool *truth) {
  *truth = span_equals(lexical, span_of("true")) || span_equals(lexical, span_of("1"));
  return *truth || span_equals(lexical, span_of("false")) || span_equals(lexical, span_of("0"));
}

static value_kind parse(span lexical, term datatype, term_value *out) {
  if (datatype_is_integer(datatype)) {
    return kind_if(decimal_parse(lexical, false, &out->decimal) &&
                       integer_is_in_range(&out->decimal, datatype),
                   VALUE_DECIMAL);
  }
  switch (datatype) {
  case XSD_STRING: return VALUE_STRING;
  case XSD_BOOLEAN: return kind_if(parse_boolean(lexical, &out->truth), VALUE_BOOLEAN);
  case XSD_DECIMAL: return kind_if(decimal_parse(lexical, true, &out->decimal), VALUE_DECIMAL);
  case XSD_FLOAT: return kind_if(real_parse(lexical, true, &out->real), VALUE_FLOAT);
  case XSD_DOUBLE: return kind_if(real_parse(lexical, false, &out->real), VALUE_DOUBLE);
  default: break;
  }
  if (moment_fields_of(datatype))
    return kind_after(moment_parse(lexical, datatype, &out->moment), VALUE_MOMENT);
  if (datatype_is_duration(datatype))
    return kind_after(duration_parse(lexical, datatype, &out->duration), VALUE_DURATION);
  return kind_if(lexical_form_is_valid(lexical, datatype),
                 datatype_is_derived_string(datatype) ? VALUE_STRING : VALUE_OPAQUE);
}

void value_of_lexical(span lexical, term datatype, term_value *out) {
  out->id = NO_TERM;
  out->tag = datatype;
  out->text = lexical;
  out->kind = parse(lexical, datatype, out);
}

void value_of_term(const dictionary *terms, term id, term_value *out) {
  const term_record *record = term_record_of(terms, id);
  out->id = id;
  out->tag = record->tag;
  out->text = (span){record->text, record->length};
  if (record->kind != TERM_LITERAL) {
    out->kind = record->kind == TERM_IRI      ? VALUE_IRI
                : record->kind == TERM_BLANK  ? VALUE_BLANK
                : record->kind == TERM_TRIPLE ? VALUE_TRIPLE
                                              : VALUE_NONE;
  } else {
    out->kind = term_language(terms, id) ? VALUE_LANG_STRING : parse(out->text, out->tag, out);
  }
}

shacl_status term_check_lexical_form(task *task, const dictionary *terms, term id, bool *valid) {
  const term tag = term_tag(terms, id);
  *valid = true;
  if (tag <= XSD_STRING) return SHACL_OK;
  const span lexical = term_text(terms, id);
  if (tag > LAST_DATATYPE) {
    const span datatype = term_text(terms, tag);
    if (span_equals(datatype, span_of(RDF_NS "XMLLiteral")))
      return xml_content_is_valid(task, lexical, valid);
    return span_equals(datatype, span_of(RDF_NS "JSON")) ? json_text_is_valid(task, lexical, valid)
                                                         : SHACL_OK;
  }
  term_value value;
  *valid = parse(lexical, tag, &value) != VALUE_ILL_FORMED;
  return SHACL_OK;
}

double value_as_real(const term_value *number, value_kind kind) {
  const double real = number->kind == VALUE_DECIMAL ? decimal_to_double(&number->decimal) : number->real;
  return kind == VALUE_FLOAT ? (float)real : real;
}

static ordering compare_numbers(const term_value *left, const term_value *right) {
  const value_kind kind = promoted_kind(left, right);
  if (kind == VALUE_DECIMAL) return decimal_compare(&left->decimal, &right->decimal);
  const double one = value_as_real(left, kind);
  const double other = value_as_real(right, kind);
  return ORDER_OF(one, other);
}

/* The places of its seconds that were cut off. */
static span excess_places(const term_value *value) {
  const span text = value->text;
  const char *point = text.length > SMALL_DIGITS ? memchr(text.bytes, '.', text.length) : NULL;
  if (!point) return span_of("");
  scanner in = {point + 1, text.bytes + text.length};
  const span places = numeral_trimmed(false, (span){0}, scan_digits(&in)).fraction;
  return places.length > SMALL_DIGITS ? (span){places.bytes + SMALL_DIGITS, places.length - SMALL_DIGITS}
                                      : span_of("");
}

bool value_is_too_precise(const term_value *value) {
  return (value->kind == VALUE_MOMENT || value->kind == VALUE_DURATION) && excess_places(value).length > 0;
}

/* Of a duration or a year, as it is written. */
static int written_sign(const term_value *value) {
  return value->text.bytes[0] == '-' ? -1 : 1;
}

static int excess_sign(const term_value *value, span excess) {
  return excess.length == 0 ? 0 : value->kind == VALUE_DURATION ? written_sign(value) : 1;
}

/* Lets the places that were cut off break a tie. */
static ordering refined(ordering order, const term_value *left, const term_value *right) {
  if (order != ORDER_EQUAL) return order;
  const span one = excess_places(left);
  const span other = excess_places(right);
  const int left_sign = excess_sign(left, one);
  const int right_sign = excess_sign(right, other);
  if (left_sign != right_sign || left_sign == 0) return ORDER_OF(left_sign, right_sign);
  const int difference = span_compare(one, other);
  return left_sign > 0 ? ORDER_OF(difference, 0) : ORDER_OF(0, difference);
}

/* 2 if it is out of range, 1 if it is anywhere near that, and otherwise 0; with its sign. */
static int remoteness(const term_value *value) {
  if (value->kind == VALUE_OUT_OF_RANGE) return 2 * written_sign(value);
  const int64_t seconds = value->kind == VALUE_MOMENT
                              ? value->moment.seconds
                              : value->duration.seconds + value->duration.months * 31 * DAY_SECONDS;
  return llabs(seconds) < MOST_SECONDS / 2 ? 0 : seconds < 0 ? -1 : 1;
}

/* Of two of one family, of which at least one is out of range. */
static ordering compare_remote(const term_value *left, const term_value *right) {
  if (left->kind == right->kind && span_equals(left->text, right->text)) return ORDER_EQUAL;
  const int difference = remoteness(left) - remoteness(right);
  return abs(difference) >= 2 ? ORDER_OF(difference, 0) : ORDER_UNKNOWN;
}

static bool either_is_out_of_range(const term_value *left, const term_value *right) {
  return left->kind == VALUE_OUT_OF_RANGE || right->kind == VALUE_OUT_OF_RANGE;
}

ordering value_compare_totally(const term_value *left, const term_value *right) {
  if (either_is_out_of_range(left, right)) return compare_remote(left, right);
  return refined(left->kind == VALUE_MOMENT ? moment_compare_as_utc(&left->moment, &right->moment)
                                            : duration_compare_totally(&left->duration, &right->duration),
                 left, right);
}

shacl_status fail_out_of_range(task *task, const term_value *one, const term_value *other) {
  enum { LONGEST_QUOTE = 80 };
  const term_value *culprit = !other || one->kind == VALUE_OUT_OF_RANGE ? one : other;
  return task_fail(task, SHACL_LIMIT,
                   "\"%.*s\" is beyond the limits of dates, times and durations: 11 digits of years, and 18 "
                   "places of seconds",
                   culprit->text.length < LONGEST_QUOTE ? (int)culprit->text.length : LONGEST_QUOTE,
                   culprit->text.bytes);
}

ordering value_compare(const term_value *left, const term_value *right) {
  if (value_is_number(left) && value_is_number(right)) return compare_numbers(left, right);
  const value_kind family = value_family(left);
  if (family != value_family(right)) return ORDER_NONE;
  if (family == VALUE_MOMENT && moment_fields_of(left->tag) != moment_fields_of(right->tag))
    return ORDER_NONE;
  if (either_is_out_of_range(left, right)) return compare_remote(left, right);
  switch (family) {
  case VALUE_BOOLEAN: return ORDER_OF(left->truth, right->truth);
  case VALUE_DURATION: return refined(duration_compare(&left->duration, &right->duration), left, right);
  case VALUE_MOMENT: return refined(moment_compare(&left->moment, &right->moment), left, right);
  case VALUE_STRING: {
    const int difference = span_compare(left->text, right->text);
    return ORDER_OF(difference, 0);
  }
  default: return ORDER_NONE;
  }
}

ordering term_compare_values(const dictionary *terms, term left, term right) {
  term_value values[2];
  value_of_term(terms, left, &values[0]);
  value_of_term(terms, right, &values[1]);
  return value_compare(&values[0], &values[1]);
}

bool language_matches(span tag, span range) {
  if (tag.length == 0 || tag.length < range.length) return false;
  if (span_equals(range, span_of("*"))) return true;
  return span_equals_caseless((span){tag.bytes, range.length}, range) &&
         (tag.length == range.length || tag.bytes[range.length] == '-');
}

size_t count_code_points(span utf8) {
  size_t count = 0;
  for (size_t i = 0; i < utf8.length; ++i) count += !is_continuation_byte(utf8.bytes[i]);
  return count;
}
