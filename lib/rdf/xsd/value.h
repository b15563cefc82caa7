/* What a term means: its lexical form read by the rules of its datatype (XSD 1.1), and how two such values
 * compare. Reading and comparing neither allocate nor depend on the locale. A value borrows its text and
 * holds nothing to free. */
#ifndef RDF_XSD_VALUE_H
#define RDF_XSD_VALUE_H

#include "rdf/store/dictionary.h"
#include "rdf/xsd/date_time.h"
#include "rdf/xsd/decimal.h"

/* In the order in which ORDER BY puts them, where the three kinds of number count as one. */
typedef enum {
  VALUE_NONE, /* unbound, or an error */
  VALUE_BLANK,
  VALUE_IRI,
  VALUE_DECIMAL, /* the integer types too */
  VALUE_FLOAT,
  VALUE_DOUBLE,
  VALUE_BOOLEAN,
  VALUE_MOMENT, /* dateTime, date, time and the g types */
  VALUE_DURATION,
  VALUE_STRING, /* xsd:string and the types derived from it */
  VALUE_LANG_STRING,
  VALUE_OPAQUE, /* a literal that we cannot compute with, such as one of an unknown datatype */
  VALUE_ILL_FORMED,
  VALUE_OUT_OF_RANGE, /* a valid moment or duration beyond MOST_YEARS; sorted with the others of its type */
  VALUE_TRIPLE
} value_kind;

typedef struct {
  value_kind kind;
  term id;   /* NO_TERM for a computed value */
  term tag;  /* as term_tag gives it */
  span text; /* NULL bytes for a computed number, boolean, moment or duration */
  union {
    decimal decimal;
    double real; /* FLOAT and DOUBLE */
    bool truth;
    moment moment;
    duration duration;
  };
} term_value;

/* Accepts NO_TERM. */
void value_of_term(const dictionary *terms, term id, term_value *out);
void value_of_lexical(span lexical, term datatype, term_value *out);

/* `*valid` is false only for a literal whose lexical form is not one of its datatype, or an rdf:langString
 * without a language. White space around a number or a date is such a fault. */
MUST_CHECK shacl_status term_check_lexical_form(task *task, const dictionary *terms, term id, bool *valid);

static inline bool value_is_number(const term_value *value) {
  return value->kind >= VALUE_DECIMAL && value->kind <= VALUE_DOUBLE;
}

static inline bool datatype_is_integer(term datatype) {
  return datatype >= XSD_INTEGER && datatype <= XSD_POSITIVE_INTEGER;
}

/* Whether one of the integer datatypes has this whole number among its values. */
bool integer_is_in_range(const decimal *number, term datatype);

/* The kind that two numbers are converted to before they meet. */
static inline value_kind promoted_kind(const term_value *left, const term_value *right) {
  return left->kind > right->kind ? left->kind : right->kind;
}

/* `kind` is VALUE_FLOAT or VALUE_DOUBLE. */
double value_as_real(const term_value *number, value_kind kind);

/* As SPARQL's <, <= and so on do. Unordered are NaN, values of different kinds, IRIs, blank nodes, strings
 * with a language, and those moments and durations that XSD's partial order leaves open. Whoever
 * draws a verdict from it must fail on ORDER_UNKNOWN, with fail_out_of_range. */
ordering value_compare(const term_value *left, const term_value *right);
/* The same. To compare many terms with one, read that one once and use value_compare. */
ordering term_compare_values(const dictionary *terms, term left, term right);

/* The same in the total order of ORDER BY, of two moments or two durations by value_family. */
ordering value_compare_totally(const term_value *left, const term_value *right);

/* Its kind, or the one that it would have if it were in range. */
static inline value_kind value_family(const term_value *value) {
  if (value->kind != VALUE_OUT_OF_RANGE) return value->kind;
  return datatype_is_duration(value->tag) ? VALUE_DURATION : VALUE_MOMENT;
}

/* Whether its seconds have more places than a moment or a duration holds. */
bool value_is_too_precise(const term_value *value);
/* Fails with SHACL_LIMIT, naming whichever is out of range or too precise. `other` may be NULL. */
shacl_status fail_out_of_range(task *task, const term_value *one, const term_value *other);

/* SPARQL's langMatches: the basic filtering of RFC 4647. An empty tag matches nothing. */
bool language_matches(span tag, span range);
/* `utf8` must be valid. */
size_t count_code_points(span utf8);

#endif
