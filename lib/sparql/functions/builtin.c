#include "sparql/functions/functions.h"

#define FN_NS "http://www.w3.org/2005/xpath-functions#"
#define MATH_NS "http://www.w3.org/2005/xpath-functions/math#"
#define AFN_NS "http://jena.apache.org/ARQ/function#"
#define OLD_AFN_NS "http://jena.hpl.hp.com/ARQ/function#"

enum {
  BLANK = 1 << VALUE_BLANK,
  IRI = 1 << VALUE_IRI,
  NUMBER = 1 << VALUE_DECIMAL | 1 << VALUE_FLOAT | 1 << VALUE_DOUBLE,
  MOMENT = 1 << VALUE_MOMENT,
  DURATION = 1 << VALUE_DURATION,
  STRING = 1 << VALUE_STRING,
  TEXT = STRING | 1 << VALUE_LANG_STRING,
  LITERAL = NUMBER | 1 << VALUE_BOOLEAN | MOMENT | DURATION | TEXT | 1 << VALUE_OPAQUE |
            1 << VALUE_ILL_FORMED | 1 << VALUE_OUT_OF_RANGE,
  TRIPLE = 1 << VALUE_TRIPLE,
  ANY = BLANK | IRI | LITERAL | TRIPLE,
  TEMPORAL = MOMENT | DURATION
};

/* Whether a row is pure, and whether it invents. */
#define FINITE true, false
#define INVENTS true, true
#define FRESH false, true

#define ALL(kinds)                                                                                           \
  { kinds, kinds, kinds }
#define CAST(name, datatype)                                                                                 \
  { XSD_NS name, 1, 1, FINITE, fn_cast, {IRI | LITERAL}, datatype }

/* What only takes a value apart, or gives another form of it, counts as finite. */
static const builtin keywords[] = {
    {"=", 2, 2, FINITE, fn_compare, ALL(ANY), ORDER_EQUAL},
    {"!=", 2, 2, FINITE, fn_compare, ALL(ANY), ORDER_NONE},
    {"<", 2, 2, FINITE, fn_compare, ALL(ANY), ORDER_LESS},
    {">", 2, 2, FINITE, fn_compare, ALL(ANY), ORDER_GREATER},
    {"<=", 2, 2, FINITE, fn_compare, ALL(ANY), ORDER_LESS | ORDER_EQUAL},
    {">=", 2, 2, FINITE, fn_compare, ALL(ANY), ORDER_GREATER | ORDER_EQUAL},
    {"+", 2, 2, INVENTS, fn_arithmetic, ALL(NUMBER | TEMPORAL), '+'},
    {"-", 2, 2, INVENTS, fn_arithmetic, ALL(NUMBER | TEMPORAL), '-'},
    {"*", 2, 2, INVENTS, fn_arithmetic, ALL(NUMBER | DURATION), '*'},
    {"/", 2, 2, INVENTS, fn_arithmetic, ALL(NUMBER | DURATION), '/'},
    {"unary+", 1, 1, FINITE, fn_sign, {NUMBER | DURATION}, '+'},
    {"unary-", 1, 1, FINITE, fn_sign, {NUMBER | DURATION}, '-'},
    {"canonical form", 1, 1, FINITE, fn_canonical_form, {NUMBER}},
    {"two digits", 1, 1, FINITE, fn_two_digits, {NUMBER}},

    {"SAMETERM", 2, 2, FINITE, fn_same_term, ALL(ANY)},
    {"ISIRI", 1, 1, FINITE, fn_is_kind, {ANY}, IRI},
    {"ISURI", 1, 1, FINITE, fn_is_kind, {ANY}, IRI},
    {"ISBLANK", 1, 1, FINITE, fn_is_kind, {ANY}, BLANK},
    {"ISLITERAL", 1, 1, FINITE, fn_is_kind, {ANY}, LITERAL},
    {"ISNUMERIC", 1, 1, FINITE, fn_is_kind, {ANY}, NUMBER},
    {"STR", 1, 1, FINITE, fn_str, {IRI | LITERAL}},
    {"LANG", 1, 1, FINITE, fn_lang, {LITERAL}},
    {"DATATYPE", 1, 1, FINITE, fn_datatype, {LITERAL}},
    {"IRI", 1, 1, FINITE, fn_iri, {IRI | STRING}},
    {"URI", 1, 1, FINITE, fn_iri, {IRI | STRING}},
    {"BNODE", 0, 1, FRESH, fn_bnode, {STRING}},
    {"STRDT", 2, 2, FINITE, fn_strdt, {STRING, IRI}},
    {"STRLANG", 2, 2, FINITE, fn_strlang, ALL(STRING)},
    {"UUID", 0, 0, FRESH, fn_uuid, {0}, VALUE_IRI},
    {"STRUUID", 0, 0, FRESH, fn_uuid, {0}, VALUE_STRING},

    {"STRLEN", 1, 1, FINITE, fn_strlen, {TEXT}},
    {"SUBSTR", 2, 3, FINITE, fn_substr, {TEXT, NUMBER, NUMBER}},
    {"UCASE", 1, 1, FINITE, fn_change_case, {TEXT}, true},
    {"LCASE", 1, 1, FINITE, fn_change_case, {TEXT}, false},
    {"STRSTARTS", 2, 2, FINITE, fn_find, ALL(TEXT), FIND_STARTS},
    {"STRENDS", 2, 2, FINITE, fn_find, ALL(TEXT), FIND_ENDS},
    {"CONTAINS", 2, 2, FINITE, fn_find, ALL(TEXT), FIND_CONTAINS},
    {"STRBEFORE", 2, 2, FINITE, fn_find, ALL(TEXT), FIND_BEFORE},
    {"STRAFTER", 2, 2, FINITE, fn_find, ALL(TEXT), FIND_AFTER},
    {"ENCODE_FOR_URI", 1, 1, INVENTS, fn_encode_for_uri, {TEXT}},
    {"CONCAT", 0, SIZE_MAX, INVENTS, fn_concat, ALL(TEXT), true},
    {"LANGMATCHES", 2, 2, FINITE, fn_lang_matches, ALL(STRING)},
    {"REGEX", 2, 3, FINITE, fn_regex, {TEXT, STRING, STRING}},
    {"REPLACE", 3, 4, INVENTS, fn_replace, {TEXT, STRING, STRING}},
    {"MD5", 1, 1, INVENTS, fn_digest, {STRING}, DIGEST_MD5},
    {"SHA1", 1, 1, INVENTS, fn_digest, {STRING}, DIGEST_SHA1},
    {"SHA256", 1, 1, INVENTS, fn_digest, {STRING}, DIGEST_SHA256},
    {"SHA384", 1, 1, INVENTS, fn_digest, {STRING}, DIGEST_SHA384},
    {"SHA512", 1, 1, INVENTS, fn_digest, {STRING}, DIGEST_SHA512},

    {"ABS", 1, 1, FINITE, fn_sign, {NUMBER}, '|'},
    {"ROUND", 1, 1, FINITE, fn_round, {NUMBER}, ROUND_HALF_UP},
    {"CEIL", 1, 1, FINITE, fn_round, {NUMBER}, ROUND_CEILING},
    {"FLOOR", 1, 1, FINITE, fn_round, {NUMBER}, ROUND_FLOOR},
    {"RAND", 0, 0, FRESH, fn_rand},

    {"NOW", 0, 0, FINITE, fn_now},
    {"YEAR", 1, 1, FINITE, fn_time_field, {TEMPORAL}, FIELD_YEAR},
    {"MONTH", 1, 1, FINITE, fn_time_field, {TEMPORAL}, FIELD_MONTH},
    {"DAY", 1, 1, FINITE, fn_time_field, {TEMPORAL}, FIELD_DAY},
    {"HOURS", 1, 1, FINITE, fn_time_field, {TEMPORAL}, FIELD_HOURS},
    {"MINUTES", 1, 1, FINITE, fn_time_field, {TEMPORAL}, FIELD_MINUTES},
    {"SECONDS", 1, 1, FINITE, fn_time_field, {TEMPORAL}, FIELD_SECONDS},
    {"TIMEZONE", 1, 1, FINITE, fn_timezone, {MOMENT}},
    {"TZ", 1, 1, FINITE, fn_tz, {MOMENT}},
};

/* TRIPLE is finite since nesting has a limit. */
static const builtin keywords_of_1_2[] = {
    {"TRIPLE", 3, 3, FINITE, fn_triple, {BLANK | IRI, IRI, ANY}},
    {"SUBJECT", 1, 1, FINITE, fn_triple_part, {TRIPLE}, 0},
    {"PREDICATE", 1, 1, FINITE, fn_triple_part, {TRIPLE}, 1},
    {"OBJECT", 1, 1, FINITE, fn_triple_part, {TRIPLE}, 2},
    {"ISTRIPLE", 1, 1, FINITE, fn_is_kind, {ANY}, TRIPLE},
    {"LANGDIR", 1, 1, FINITE, fn_langdir, {LITERAL}},
    {"HASLANG", 1, 1, FINITE, fn_is_kind, {ANY}, 1 << VALUE_LANG_STRING},
    {"HASLANGDIR", 1, 1, FINITE, fn_has_langdir, {ANY}},
    {"STRLANGDIR", 3, 3, FINITE, fn_strlangdir, ALL(STRING)},
};

static const builtin functions[] = {
    CAST("string", XSD_STRING),
    CAST("boolean", XSD_BOOLEAN),
    CAST("decimal", XSD_DECIMAL),
    CAST("integer", XSD_INTEGER),
    CAST("nonPositiveInteger", XSD_NON_POSITIVE_INTEGER),
    CAST("negativeInteger", XSD_NEGATIVE_INTEGER),
    CAST("long", XSD_LONG),
    CAST("int", XSD_INT),
    CAST("short", XSD_SHORT),
    CAST("byte", XSD_BYTE),
    CAST("nonNegativeInteger", XSD_NON_NEGATIVE_INTEGER),
    CAST("unsignedLong", XSD_UNSIGNED_LONG),
    CAST("unsignedInt", XSD_UNSIGNED_INT),
    CAST("unsignedShort", XSD_UNSIGNED_SHORT),
    CAST("unsignedByte", XSD_UNSIGNED_BYTE),
    CAST("positiveInteger", XSD_POSITIVE_INTEGER),
    CAST("float", XSD_FLOAT),
    CAST("double", XSD_DOUBLE),
    CAST("dateTime", XSD_DATE_TIME),
    CAST("dateTimeStamp", XSD_DATE_TIME_STAMP),
    CAST("date", XSD_DATE),
    CAST("time", XSD_TIME),
    CAST("gYear", XSD_G_YEAR),
    CAST("gYearMonth", XSD_G_YEAR_MONTH),
    CAST("gMonth", XSD_G_MONTH),
    CAST("gMonthDay", XSD_G_MONTH_DAY),
    CAST("gDay", XSD_G_DAY),
    CAST("duration", XSD_DURATION),
    CAST("dayTimeDuration", XSD_DAY_TIME_DURATION),
    CAST("yearMonthDuration", XSD_YEAR_MONTH_DURATION),
    CAST("anyURI", XSD_ANY_URI),
    CAST("hexBinary", XSD_HEX_BINARY),
    CAST("base64Binary", XSD_BASE64_BINARY),
    CAST("normalizedString", XSD_NORMALIZED_STRING),
    CAST("token", XSD_TOKEN),
    CAST("language", XSD_LANGUAGE),
    CAST("Name", XSD_NAME),
    CAST("NCName", XSD_NC_NAME),
    CAST("NMTOKEN", XSD_NMTOKEN),

    {FN_NS "boolean", 1, 1, FINITE, fn_boolean, {LITERAL}, false},
    {FN_NS "not", 1, 1, FINITE, fn_boolean, {LITERAL}, true},
    {FN_NS "string", 1, 1, FINITE, fn_cast, {IRI | LITERAL}, XSD_STRING},
    {FN_NS "string-length", 1, 1, FINITE, fn_strlen, {TEXT}},
    {FN_NS "substring", 2, 3, FINITE, fn_substr, {TEXT, NUMBER, NUMBER}},
    {FN_NS "upper-case", 1, 1, FINITE, fn_change_case, {TEXT}, true},
    {FN_NS "lower-case", 1, 1, FINITE, fn_change_case, {TEXT}, false},
    {FN_NS "starts-with", 2, 2, FINITE, fn_find, ALL(TEXT), FIND_STARTS},
    {FN_NS "ends-with", 2, 2, FINITE, fn_find, ALL(TEXT), FIND_ENDS},
    {FN_NS "contains", 2, 2, FINITE, fn_find, ALL(TEXT), FIND_CONTAINS},
    {FN_NS "substring-before", 2, 2, FINITE, fn_find, ALL(TEXT), FIND_BEFORE},
    {FN_NS "substring-after", 2, 2, FINITE, fn_find, ALL(TEXT), FIND_AFTER},
    {FN_NS "encode-for-uri", 1, 1, INVENTS, fn_encode_for_uri, {TEXT}},
    {FN_NS "concat", 0, SIZE_MAX, INVENTS, fn_concat, ALL(IRI | LITERAL), false},
    {FN_NS "normalize-space", 1, 1, FINITE, fn_normalize_space, {TEXT}},
    {FN_NS "matches", 2, 3, FINITE, fn_regex, {TEXT, STRING, STRING}},
    {FN_NS "replace", 3, 4, INVENTS, fn_replace, {TEXT, STRING, STRING}},
    {FN_NS "abs", 1, 1, FINITE, fn_sign, {NUMBER}, '|'},
    {FN_NS "ceiling", 1, 1, FINITE, fn_round, {NUMBER}, ROUND_CEILING},
    {FN_NS "floor", 1, 1, FINITE, fn_round, {NUMBER}, ROUND_FLOOR},
    {FN_NS "round", 1, 2, FINITE, fn_round, ALL(NUMBER), ROUND_HALF_UP},
    {FN_NS "round-half-to-even", 1, 2, FINITE, fn_round, ALL(NUMBER), ROUND_HALF_EVEN},
    {FN_NS "current-dateTime", 0, 0, FINITE, fn_now},
    {FN_NS "dateTime", 2, 2, FINITE, fn_date_time, ALL(MOMENT)},
    {FN_NS "year-from-dateTime", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_YEAR},
    {FN_NS "month-from-dateTime", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_MONTH},
    {FN_NS "day-from-dateTime", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_DAY},
    {FN_NS "hours-from-dateTime", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_HOURS},
    {FN_NS "minutes-from-dateTime", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_MINUTES},
    {FN_NS "seconds-from-dateTime", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_SECONDS},
    {FN_NS "timezone-from-dateTime", 1, 1, FINITE, fn_timezone, {MOMENT}},
    {FN_NS "adjust-dateTime-to-timezone", 1, 2, INVENTS, fn_adjust, {MOMENT, DURATION}},
    {FN_NS "year-from-date", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_YEAR},
    {FN_NS "month-from-date", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_MONTH},
    {FN_NS "day-from-date", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_DAY},
    {FN_NS "timezone-from-date", 1, 1, FINITE, fn_timezone, {MOMENT}},
    {FN_NS "adjust-date-to-timezone", 1, 2, INVENTS, fn_adjust, {MOMENT, DURATION}},
    {FN_NS "hours-from-time", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_HOURS},
    {FN_NS "minutes-from-time", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_MINUTES},
    {FN_NS "seconds-from-time", 1, 1, FINITE, fn_time_field, {MOMENT}, FIELD_SECONDS},
    {FN_NS "timezone-from-time", 1, 1, FINITE, fn_timezone, {MOMENT}},
    {FN_NS "adjust-time-to-timezone", 1, 2, INVENTS, fn_adjust, {MOMENT, DURATION}},
    {FN_NS "years-from-duration", 1, 1, FINITE, fn_time_field, {DURATION}, FIELD_YEAR},
    {FN_NS "months-from-duration", 1, 1, FINITE, fn_time_field, {DURATION}, FIELD_MONTH},
    {FN_NS "days-from-duration", 1, 1, FINITE, fn_time_field, {DURATION}, FIELD_DAY},
    {FN_NS "hours-from-duration", 1, 1, FINITE, fn_time_field, {DURATION}, FIELD_HOURS},
    {FN_NS "minutes-from-duration", 1, 1, FINITE, fn_time_field, {DURATION}, FIELD_MINUTES},
    {FN_NS "seconds-from-duration", 1, 1, FINITE, fn_time_field, {DURATION}, FIELD_SECONDS},

    {MATH_NS "pi", 0, 0, FINITE, fn_math, ALL(NUMBER), MATH_PI},
    {MATH_NS "sqrt", 1, 1, INVENTS, fn_math, ALL(NUMBER), MATH_SQRT},
    {MATH_NS "exp", 1, 1, INVENTS, fn_math, ALL(NUMBER), MATH_EXP},
    {MATH_NS "exp10", 1, 1, INVENTS, fn_math, ALL(NUMBER), MATH_EXP10},
    {MATH_NS "log", 1, 1, INVENTS, fn_math, ALL(NUMBER), MATH_LOG},
    {MATH_NS "log10", 1, 1, INVENTS, fn_math, ALL(NUMBER), MATH_LOG10},
    {MATH_NS "sin", 1, 1, INVENTS, fn_math, ALL(NUMBER), MATH_SIN},
    {MATH_NS "cos", 1, 1, INVENTS, fn_math, ALL(NUMBER), MATH_COS},
    {MATH_NS "tan", 1, 1, INVENTS, fn_math, ALL(NUMBER), MATH_TAN},
    {MATH_NS "asin", 1, 1, INVENTS, fn_math, ALL(NUMBER), MATH_ASIN},
    {MATH_NS "acos", 1, 1, INVENTS, fn_math, ALL(NUMBER), MATH_ACOS},
    {MATH_NS "atan", 1, 1, INVENTS, fn_math, ALL(NUMBER), MATH_ATAN},
    {MATH_NS "atan2", 2, 2, INVENTS, fn_math, ALL(NUMBER), MATH_ATAN2},
    {MATH_NS "pow", 2, 2, INVENTS, fn_math, ALL(NUMBER), MATH_POW},

    {AFN_NS "localname", 1, 1, FINITE, fn_iri_part, {IRI}, true},
    {AFN_NS "namespace", 1, 1, FINITE, fn_iri_part, {IRI}, false},
    {AFN_NS "now", 0, 0, FINITE, fn_now},
    {OLD_AFN_NS "localname", 1, 1, FINITE, fn_iri_part, {IRI}, true},
    {OLD_AFN_NS "namespace", 1, 1, FINITE, fn_iri_part, {IRI}, false},
    {OLD_AFN_NS "now", 0, 0, FINITE, fn_now},
};

static const builtin *find_keyword(const builtin *table, size_t count, span name) {
  for (size_t i = 0; i < count; ++i) {
    const char *keyword = table[i].name;
    if (ascii_lower(*keyword) == ascii_lower(*name.bytes) && span_equals_caseless(name, span_of(keyword)))
      return &table[i];
  }
  return NULL;
}

const builtin *builtin_find(span name) {
  if (name.length == 0) return NULL;
  if (span_starts_with(name, span_of("http:"))) {
    for (size_t i = 0; i < COUNT_OF(functions); ++i) {
      if (span_equals(name, span_of(functions[i].name))) return &functions[i];
    }
    return NULL;
  }
  const builtin *found = find_keyword(keywords, COUNT_OF(keywords), name);
  return found ? found : find_keyword(keywords_of_1_2, COUNT_OF(keywords_of_1_2), name);
}

bool builtin_is_of_1_2(const builtin *builtin) {
  return find_keyword(keywords_of_1_2, COUNT_OF(keywords_of_1_2), span_of(builtin->name));
}
