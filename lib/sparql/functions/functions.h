/* What lies behind the table of builtins. The evaluator has checked the number and the kinds of the
 * arguments, and a function that leaves the result alone gives a SPARQL error. A function never calls back
 * into the evaluator, and makes no term that it can do without: the text of its result is borrowed from an
 * argument or lies in the scratch arena. */
#ifndef SPARQL_FUNCTIONS_FUNCTIONS_H
#define SPARQL_FUNCTIONS_FUNCTIONS_H

#include "rdf/regex/regex.h"
#include "rdf/xsd/value.h"
#include "sparql/functions/builtin.h"
#include "sparql/functions/naming.h"

/* One for each evaluator, which also keeps here what functions remember between calls. */
typedef struct builtin_call {
  int variant;
  term_value *arguments;
  size_t count;
  term_value result;

  term base;       /* for IRI() */
  uint64_t serial; /* of the solution */
  bool is_1_2;     /* as the query's */
  int64_t now;
  task *task;
  dictionary *terms;
  arena scratch;
  text buffer; /* for results of unknown length */

  regex_options regex_options;
  struct regex_cache *regexes;
  regex_matcher matcher;
  id_map blanks; /* from labels, for the solution `blanks_serial` */
  uint64_t blanks_serial;
  naming naming;
} builtin_call;

typedef shacl_status builtin_fn(builtin_call *call);

static inline workspace workspace_of(builtin_call *call) {
  return (workspace){call->task, &call->scratch};
}

/* These set the result. Those that cannot fail return SHACL_OK, so that a function can end with one. */
static inline shacl_status give(builtin_call *call, value_kind kind, term tag, span text) {
  call->result.kind = kind;
  call->result.id = NO_TERM;
  call->result.tag = tag;
  call->result.text = text;
  return SHACL_OK;
}

static inline shacl_status give_value(builtin_call *call, const term_value *value) {
  call->result = *value;
  return SHACL_OK;
}

static inline shacl_status give_term(builtin_call *call, term id) {
  value_of_term(call->terms, id, &call->result);
  return SHACL_OK;
}

static inline shacl_status give_boolean(builtin_call *call, bool truth) {
  call->result.truth = truth;
  return give(call, VALUE_BOOLEAN, XSD_BOOLEAN, (span){0});
}

static inline shacl_status give_decimal(builtin_call *call, decimal number, term datatype) {
  call->result.decimal = number;
  return give(call, VALUE_DECIMAL, datatype, (span){0});
}

/* Of at most 18 digits. */
static inline shacl_status give_integer(builtin_call *call, int64_t number) {
  return give_decimal(call, (decimal){.units = number}, XSD_INTEGER);
}

static inline shacl_status give_real(builtin_call *call, double number, value_kind kind) {
  call->result.real = kind == VALUE_FLOAT ? (float)number : number;
  return give(call, kind, kind == VALUE_FLOAT ? XSD_FLOAT : XSD_DOUBLE, (span){0});
}

static inline shacl_status give_moment(builtin_call *call, moment when, term datatype) {
  call->result.moment = when;
  return give(call, VALUE_MOMENT, datatype, (span){0});
}

static inline shacl_status give_string(builtin_call *call, span text) {
  return give(call, VALUE_STRING, XSD_STRING, text);
}

/* With the language of `model`, if that has one. */
static inline shacl_status give_string_like(builtin_call *call, span text, const term_value *model) {
  return give(call, model->kind, model->kind == VALUE_LANG_STRING ? model->tag : XSD_STRING, text);
}

/* terms.c */
/* Gives a computed value its canonical text. */
MUST_CHECK shacl_status value_spell(builtin_call *call, term_value *value);
MUST_CHECK shacl_status value_intern(builtin_call *call, term_value *value, term *out);
/* Copies the text of the buffer to the scratch arena. */
MUST_CHECK shacl_status copy_buffer(builtin_call *call, span *out);
builtin_fn fn_str, fn_lang, fn_datatype, fn_iri, fn_bnode, fn_strdt, fn_strlang, fn_same_term, fn_iri_part;
builtin_fn fn_is_kind; /* variant: value kinds as bits */
builtin_fn fn_uuid;    /* variant: VALUE_IRI or VALUE_STRING */
builtin_fn fn_rand, fn_langdir, fn_has_langdir, fn_strlangdir;

/* triple_terms.c */
builtin_fn fn_triple;
builtin_fn fn_triple_part; /* variant: the position, from 0 */
/* While both are triple terms with one subject and predicate, replaces them by their objects, which then
 * decide whether they are equal. */
void values_unwrap_triple_terms(const dictionary *terms, term_value *left, term_value *right);
/* By subject, predicate and object, each as values_sort_order has it. */
ordering triple_terms_sort_order(const dictionary *terms, term left, term right);

/* compare.c */
/* VERDICT_UNKNOWN comes of ORDER_UNKNOWN, and must end the run. */
typedef enum { VERDICT_FALSE, VERDICT_TRUE, VERDICT_ERROR, VERDICT_UNKNOWN } verdict;

static inline verdict verdict_of(bool truth) {
  return truth ? VERDICT_TRUE : VERDICT_FALSE;
}

static inline verdict verdict_negated(verdict known) {
  return known >= VERDICT_ERROR ? known : verdict_of(known == VERDICT_FALSE);
}

verdict effective_boolean_value(const term_value *value);
verdict values_equal(const term_value *left, const term_value *right);
/* `wanted` has the ORDER_ bits of a comparison operator; that of != is ORDER_NONE. */
verdict values_satisfy(const term_value *left, int wanted, const term_value *right);
/* ORDER BY's order, or ORDER_UNKNOWN. The values must have their text. */
ordering values_sort_order(const dictionary *terms, const term_value *left, const term_value *right);
builtin_fn fn_compare; /* variant: as `wanted` */
builtin_fn fn_boolean; /* variant: whether to negate */

/* numbers.c */
builtin_fn fn_arithmetic; /* variant: '+', '-', '*' or '/' */
builtin_fn fn_sign;       /* variant: '+', '-', or '|' for the absolute value */
builtin_fn fn_round;      /* variant: a rounding */
/* The same number, spelt canonically, or with at least two digits before any point. */
builtin_fn fn_canonical_form, fn_two_digits;
typedef enum {
  MATH_PI,
  MATH_SQRT,
  MATH_EXP,
  MATH_EXP10,
  MATH_LOG,
  MATH_LOG10,
  MATH_SIN,
  MATH_COS,
  MATH_TAN,
  MATH_ASIN,
  MATH_ACOS,
  MATH_ATAN,
  MATH_ATAN2,
  MATH_POW
} math_function;
builtin_fn fn_math;
/* `*finite` is false for NaN and the infinities. A float or double gives its shortest digits. */
MUST_CHECK shacl_status number_as_decimal(builtin_call *call, const term_value *number, decimal *out,
                                          bool *finite);

/* time.c */
typedef enum { FIELD_YEAR, FIELD_MONTH, FIELD_DAY, FIELD_HOURS, FIELD_MINUTES, FIELD_SECONDS } time_field;
/* An error if its months and seconds differ in sign. */
MUST_CHECK shacl_status give_duration(builtin_call *call, duration length, term datatype);
/* Fails if an argument has lost places of its seconds, which the result would need. */
MUST_CHECK shacl_status require_exact_seconds(builtin_call *call, size_t count);
builtin_fn fn_time_field;
builtin_fn fn_time_arithmetic; /* variant: as for fn_arithmetic */
builtin_fn fn_now, fn_timezone, fn_tz, fn_adjust, fn_date_time;

/* strings.c */
typedef enum { FIND_CONTAINS, FIND_STARTS, FIND_ENDS, FIND_BEFORE, FIND_AFTER } find_mode;
builtin_fn fn_find;
builtin_fn fn_change_case; /* variant: whether to upper case */
builtin_fn fn_concat;      /* variant: whether to keep a common language */
typedef enum { DIGEST_MD5, DIGEST_SHA1, DIGEST_SHA256, DIGEST_SHA384, DIGEST_SHA512 } digest_kind;
builtin_fn fn_digest;
builtin_fn fn_strlen, fn_substr, fn_encode_for_uri, fn_lang_matches, fn_normalize_space;
/* Trims white space, and makes each run of it one space. */
MUST_CHECK shacl_status collapse_spaces(builtin_call *call, span text, span *out);

/* regex.c */
builtin_fn fn_regex, fn_replace;
void regex_cache_free(struct regex_cache *cache);

/* casts.c */
builtin_fn fn_cast; /* variant: the datatype */

#endif
