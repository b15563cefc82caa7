/* Truth, equality and order of values. */
#include "sparql/functions/functions.h"

#include <math.h>

verdict effective_boolean_value(const term_value *value) {
  switch (value->kind) {
  case VALUE_BOOLEAN: return verdict_of(value->truth);
  case VALUE_DECIMAL: return verdict_of(value->decimal.units != 0);
  case VALUE_FLOAT:
  case VALUE_DOUBLE: return verdict_of(value->real != 0 && !isnan(value->real));
  case VALUE_STRING:
  case VALUE_LANG_STRING: return verdict_of(value->text.length > 0);
  case VALUE_ILL_FORMED:
    return value->tag >= XSD_BOOLEAN && value->tag <= XSD_DOUBLE ? VERDICT_FALSE : VERDICT_ERROR;
  default: return VERDICT_ERROR;
  }
}

static bool have_same_text(const term_value *left, const term_value *right) {
  if (left->id != NO_TERM && right->id != NO_TERM) return left->id == right->id;
  return left->kind == right->kind && left->tag == right->tag && span_equals(left->text, right->text);
}

/* Whether no other term has the same value. */
static bool is_its_own_value(const term_value *value) {
  return value->kind == VALUE_BLANK || value->kind == VALUE_IRI || value->kind == VALUE_LANG_STRING ||
         value->kind == VALUE_TRIPLE;
}

static bool has_unknown_value(const term_value *value) {
  return value->kind == VALUE_ILL_FORMED || (value->kind == VALUE_OPAQUE && value->tag != XSD_ANY_URI);
}

verdict values_equal(const term_value *left, const term_value *right) {
  if (left->kind == VALUE_NONE || right->kind == VALUE_NONE) return VERDICT_ERROR;
  if (is_its_own_value(left) || is_its_own_value(right)) return verdict_of(have_same_text(left, right));
  if (has_unknown_value(left) || has_unknown_value(right))
    return have_same_text(left, right) ? VERDICT_TRUE : VERDICT_ERROR;
  if (left->kind == VALUE_STRING || left->kind == VALUE_OPAQUE)
    return verdict_of(left->kind == right->kind && span_equals(left->text, right->text));
  const ordering order = value_compare(left, right);
  if (order == ORDER_UNKNOWN) return VERDICT_UNKNOWN;
  /* A missing time zone leaves it open. */
  if (order == ORDER_NONE && left->kind == VALUE_MOMENT &&
      moment_fields_of(left->tag) == moment_fields_of(right->tag))
    return VERDICT_ERROR;
  return verdict_of(order == ORDER_EQUAL);
}

verdict values_satisfy(const term_value *left, int wanted, const term_value *right) {
  if (wanted == ORDER_EQUAL) return values_equal(left, right);
  if (wanted == ORDER_NONE) return verdict_negated(values_equal(left, right));
  const ordering order = value_compare(left, right);
  if (order == ORDER_UNKNOWN) return VERDICT_UNKNOWN;
  if (order == ORDER_NONE && !(value_is_number(left) && value_is_number(right))) return VERDICT_ERROR;
  return verdict_of((order & wanted) != 0);
}

static shacl_status give_verdict(builtin_call *call, verdict known) {
  if (known == VERDICT_UNKNOWN)
    return fail_out_of_range(call->task, &call->arguments[0], &call->arguments[1]);
  return known == VERDICT_ERROR ? SHACL_OK : give_boolean(call, known == VERDICT_TRUE);
}

shacl_status fn_compare(builtin_call *call) {
  if (call->is_1_2 && (call->variant == ORDER_EQUAL || call->variant == ORDER_NONE))
    values_unwrap_triple_terms(call->terms, &call->arguments[0], &call->arguments[1]);
  return give_verdict(call, values_satisfy(&call->arguments[0], call->variant, &call->arguments[1]));
}

shacl_status fn_boolean(builtin_call *call) {
  const verdict known = effective_boolean_value(call->arguments);
  return give_verdict(call, call->variant ? verdict_negated(known) : known);
}

static bool is_nan(const term_value *number) {
  return number->kind != VALUE_DECIMAL && isnan(number->real);
}

ordering values_sort_order(const dictionary *terms, const term_value *left, const term_value *right) {
  if (value_is_number(left) && value_is_number(right)) {
    const ordering order = value_compare(left, right);
    return order != ORDER_NONE ? order : ORDER_OF(is_nan(right), is_nan(left));
  }
  if (value_family(left) != value_family(right)) return ORDER_OF(value_family(left), value_family(right));
  switch (value_family(left)) {
  case VALUE_BOOLEAN:
  case VALUE_STRING: return value_compare(left, right);
  case VALUE_DURATION:
  case VALUE_MOMENT: return value_compare_totally(left, right);
  case VALUE_TRIPLE: return triple_terms_sort_order(terms, left->id, right->id);
  default: {
    int difference = span_compare(left->text, right->text);
    if (difference == 0) difference = term_compare_text(terms, left->tag, right->tag);
    return ORDER_OF(difference, 0);
  }
  }
}
