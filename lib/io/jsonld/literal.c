/* Literals, as sections 8.2 and 8.6 of the JSON-LD 1.1 API make them. An integer keeps all its digits, and a
 * double gets the fewest that read back as the same number. */
#include "io/json/spell.h"
#include "io/jsonld/iris.h"
#include "io/jsonld/reader.h"
#include "io/load/term_check.h"
#include "rdf/xsd/floating_point.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

/* From 1e21 on, a number is a double. */
enum { MOST_INTEGER_DIGITS = 21 };

/* A double can tell all numbers of so few digits apart, so they are its canonical digits already. */
static char *put_short_double(char *to, numeral number) {
  const span fraction =
      number.whole.length > 0 ? number.fraction : numeral_trimmed(false, number.fraction, (span){0}).whole;
  const int64_t exponent =
      (int64_t)(number.whole.length + fraction.length) - (int64_t)number.fraction.length - 1;
  if (number.negative) *to++ = '-';
  char *end = put_span(put_span(to + 1, number.whole), fraction);
  to[0] = to[1];
  to[1] = '.';
  if (end == to + 2) *end++ = '0';
  end = put_span(end, span_of(exponent < 0 ? "E-" : "E"));
  return put_digits(end, (uint64_t)(exponent < 0 ? -exponent : exponent), 1);
}

/* `*is_double` says whether it has to be one, and then whether it is. */
static char *put_number(char *to, span written, bool *is_double) {
  scanner in = scanner_of(written);
  numeral number;
  (void)scan_numeral(&in, true, &number);
  const bool is_plain = in.at == in.end;
  if (is_plain && !*is_double && number.fraction.length == 0 && number.whole.length <= MOST_INTEGER_DIGITS) {
    if (number.whole.length == 0) return put_span(to, span_of("0"));
    return put_span(put_span(to, span_of(number.negative ? "-" : "")), number.whole);
  }
  if (is_plain && number.fraction.length > 0 && number.whole.length + number.fraction.length <= DBL_DIG) {
    *is_double = true;
    return put_short_double(to, number);
  }
  double value = 0;
  (void)real_parse(written, false, &value);
  *is_double |= value != floor(value) || fabs(value) >= 1e21;
  if (*is_double) return real_spell(to, value, false);
  return to + snprintf(to, REAL_SPELLED_SIZE, "%.0f", value == 0 ? 0 : value);
}

static shacl_status make_number(reader *reader, span written, term datatype, term *out) {
  char digits[REAL_SPELLED_SIZE];
  bool is_double = datatype == XSD_DOUBLE;
  const span lexical = {digits, (size_t)(put_number(digits, written, &is_double) - digits)};
  if (!datatype) datatype = is_double ? XSD_DOUBLE : XSD_INTEGER;
  return dictionary_literal(&reader->document->store->terms, lexical, datatype, out);
}

static bool keeps_direction(const active_context *context) {
  const term_definition *mark = context_definition(context, span_of(DIRECTION_TERM));
  return mark && span_equals(mark->iri, span_of(RDF_NS "dirLangString"));
}

static shacl_status make_string(reader *reader, const active_context *context, const json_node *string,
                                literal_tag tag, term *out) {
  dictionary *terms = &reader->document->store->terms;
  span language = tag.language.length > 0 ? tag.language : (span){0}; /* as with xml:lang="" */
  if (language.bytes && !is_language_tag(language))
    return note_drop(reader, DROP_BAD_LANGUAGE, string->at, language);
  const span direction = span_of(tag.direction == DIRECTION_LTR ? "ltr" : "rtl");
  if (tag.direction && language.bytes && keeps_direction(context)) {
    text_truncate(&reader->lexical, 0);
    text_format(&reader->lexical, "%s--%s", language.bytes, direction.bytes);
    TRY(text_status(&reader->lexical));
    language = text_span(&reader->lexical);
  } else if (tag.direction) {
    TRY(note_drop(reader, language.bytes ? DROP_DIRECTION : DROP_LONE_DIRECTION, string->at, direction));
  }
  term kind = XSD_STRING;
  if (language.bytes) TRY(dictionary_language(terms, language, &kind));
  return dictionary_literal(terms, string->text, kind, out);
}

shacl_status jsonld_literal(reader *reader, const active_context *context, const json_node *scalar,
                            literal_tag tag, term *out) {
  *out = NO_TERM;
  if (scalar->kind == JSON_NUMBER) return make_number(reader, scalar->text, tag.datatype, out);
  if (scalar->kind == JSON_STRING && !tag.datatype) return make_string(reader, context, scalar, tag, out);
  return dictionary_literal(&reader->document->store->terms, scalar->text,
                            tag.datatype ? tag.datatype : XSD_BOOLEAN, out);
}

literal_tag jsonld_default_tag(const key *key) {
  const term_definition *own = key->definition;
  return (literal_tag){key->datatype, own->has_language ? own->language : key->context->language,
                       own->has_direction ? own->direction : key->context->direction};
}

shacl_status jsonld_json_literal(reader *reader, const json_node *value, term *out) {
  text_truncate(&reader->lexical, 0);
  if (!json_spell_canonical(&reader->lexical, value))
    return refuse(reader, value->at, "invalid JSON literal", "a number in this JSON literal is too large",
                  span_of(""));
  TRY(text_status(&reader->lexical));
  dictionary *terms = &reader->document->store->terms;
  term datatype = NO_TERM;
  TRY(dictionary_iri(terms, span_of(RDF_NS "JSON"), &datatype));
  return dictionary_literal(terms, text_span(&reader->lexical), datatype, out);
}

static shacl_status find_datatype(reader *reader, const object *object, const key **out) {
  const json_node *type = object->values[AT_TYPE];
  if (type->kind != JSON_STRING)
    return refuse(reader, type->at, "invalid typed value", "the %s of a value must be one IRI", type->key);
  return jsonld_key(reader, object->type_context, type->text, (uint32_t)hash_span(type->text), out);
}

static shacl_status intern_datatype(reader *reader, const object *object, const key *datatype, term *out) {
  const json_node *type = object->values[AT_TYPE];
  *out = datatype->id;
  if (*out) return SHACL_OK;
  span iri = {0};
  TRY(jsonld_expand(reader, object->type_context, type->text, true, &iri));
  return jsonld_keeps_iri(iri)
             ? jsonld_node_of_type(reader, object->type_context, type->text, type->at, out)
             : refuse(reader, type->at, "invalid typed value", "the datatype %s is no IRI", type->text);
}

static bool has_stray_entry(const object *object) {
  const unsigned allowed =
      KEYWORD_BIT(AT_VALUE) | KEYWORD_BIT(AT_INDEX) |
      (object->values[AT_TYPE] ? KEYWORD_BIT(AT_TYPE) : KEYWORD_BIT(AT_LANGUAGE) | KEYWORD_BIT(AT_DIRECTION));
  return object->properties > 0 || object->keywords & ~allowed;
}

/* Step 15 of the Expansion algorithm */
shacl_status jsonld_value_object(reader *reader, const object *object, bool *is_null, term *out) {
  const json_node *value = object->values[AT_VALUE];
  const json_node *language = object->values[AT_LANGUAGE];
  const json_node *direction = object->values[AT_DIRECTION];
  if (has_stray_entry(object)) {
    return refuse(reader, object->node->at, "invalid value object",
                  "beside %s, an object may have only @index, and either @type or @language and @direction",
                  value->key);
  }
  const key *datatype = NULL;
  if (object->values[AT_TYPE]) TRY(find_datatype(reader, object, &datatype));
  if (datatype && datatype->keyword == AT_JSON) return jsonld_json_literal(reader, value, out);
  if (!json_is_scalar(value))
    return refuse(reader, value->at, "invalid value object value", "%s cannot be an array or an object",
                  value->key);
  *is_null = value->kind == JSON_NULL;
  if (*is_null) return SHACL_OK;
  if (language && value->kind != JSON_STRING)
    return refuse(reader, value->at, "invalid language-tagged value", "%s has a language, but is no string",
                  value->text);
  literal_tag tag = {.language = language ? language->text : (span){0}};
  if (direction && base_direction_of(direction, &tag.direction) && value->kind != JSON_STRING)
    TRY(note_drop(reader, DROP_LONE_DIRECTION, direction->at, direction->text));
  if (datatype) TRY(intern_datatype(reader, object, datatype, &tag.datatype));
  return jsonld_literal(reader, object->context, value, tag, out);
}
