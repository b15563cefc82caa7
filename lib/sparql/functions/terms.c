/* The functions that take terms apart and make them. */
#include "base/platform/system.h"
#include "io/iri.h"
#include "io/load/term_check.h"
#include "rdf/characters.h"
#include "rdf/xsd/floating_point.h"
#include "sparql/functions/functions.h"

#include <nettle/base16.h>

shacl_status value_spell(builtin_call *call, term_value *value) {
  if (value->text.bytes) return SHACL_OK;
  if (value->kind == VALUE_BOOLEAN) {
    value->text = span_of(value->truth ? "true" : "false");
    return SHACL_OK;
  }
  _Static_assert((int)REAL_SPELLED_SIZE <= (int)MOMENT_SPELLED_SIZE,
                 "the room for a moment serves a double too");
  char *bytes =
      arena_bytes(&call->scratch,
                  value->kind == VALUE_DECIMAL ? decimal_spelled_size(&value->decimal) : MOMENT_SPELLED_SIZE);
  if (!bytes) return SHACL_NO_MEMORY;
  const char *end = NULL;
  switch (value->kind) {
  case VALUE_DECIMAL: end = decimal_spell(bytes, &value->decimal, value->tag == XSD_DECIMAL); break;
  case VALUE_MOMENT: end = moment_spell(bytes, &value->moment, value->tag); break;
  case VALUE_DURATION: end = duration_spell(bytes, &value->duration, value->tag); break;
  default: end = real_spell(bytes, value->real, value->kind == VALUE_FLOAT);
  }
  value->text = (span){bytes, (size_t)(end - bytes)};
  return SHACL_OK;
}

shacl_status value_intern(builtin_call *call, term_value *value, term *out) {
  *out = value->kind == VALUE_NONE ? NO_TERM : value->id;
  if (value->kind == VALUE_NONE || value->id != NO_TERM) return SHACL_OK;
  TRY(value_spell(call, value));
  return dictionary_intern(call->terms, value->kind == VALUE_IRI ? TERM_IRI : TERM_LITERAL, value->text,
                           value->tag, out);
}

shacl_status copy_buffer(builtin_call *call, span *out) {
  TRY(text_status(&call->buffer));
  *out = (span){arena_text(&call->scratch, call->buffer.bytes, call->buffer.length), call->buffer.length};
  return out->bytes ? SHACL_OK : SHACL_NO_MEMORY;
}

shacl_status fn_is_kind(builtin_call *call) {
  return give_boolean(call, (call->variant >> call->arguments->kind & 1) != 0);
}

shacl_status fn_same_term(builtin_call *call) {
  term_value *left = &call->arguments[0];
  term_value *right = &call->arguments[1];
  if (left->id != NO_TERM && right->id != NO_TERM) return give_boolean(call, left->id == right->id);
  TRY(value_spell(call, left));
  TRY(value_spell(call, right));
  return give_boolean(call, left->kind == right->kind && left->tag == right->tag &&
                                span_equals(left->text, right->text));
}

shacl_status fn_str(builtin_call *call) {
  term_value *value = call->arguments;
  if (value->tag == XSD_STRING) return give_value(call, value);
  TRY(value_spell(call, value));
  return give_string(call, value->text);
}

shacl_status fn_lang(builtin_call *call) {
  const term_value *value = call->arguments;
  return give_string(call, value->kind == VALUE_LANG_STRING ? language_parts_of(call->terms, value->tag).tag
                                                            : span_of(""));
}

static span direction_of(const builtin_call *call, const term_value *value) {
  return value->kind == VALUE_LANG_STRING ? language_parts_of(call->terms, value->tag).direction
                                          : span_of("");
}

shacl_status fn_langdir(builtin_call *call) {
  return give_string(call, direction_of(call, call->arguments));
}

shacl_status fn_has_langdir(builtin_call *call) {
  return give_boolean(call, direction_of(call, call->arguments).length > 0);
}

shacl_status fn_datatype(builtin_call *call) {
  const term_value *value = call->arguments;
  return give_term(call, value->kind == VALUE_LANG_STRING ? datatype_of_language(call->terms, value->tag)
                                                          : value->tag);
}

/* Whether SPARQL and Turtle could write it between angle brackets. */
static bool has_only_iri_characters(span text) {
  for (size_t i = 0; i < text.length; ++i) {
    const char c = text.bytes[i];
    if ((uint8_t)c <= ' ' || c == '<' || c == '>' || c == '"' || c == '{' || c == '}' || c == '|' ||
        c == '^' || c == '`' || c == '\\')
      return false;
  }
  return true;
}

shacl_status fn_iri(builtin_call *call) {
  span text = call->arguments->text;
  if (call->arguments->kind == VALUE_IRI) return give_value(call, call->arguments);
  if (!has_only_iri_characters(text)) return SHACL_OK;
  if (!iri_is_absolute(text)) {
    if (call->base == NO_TERM) return SHACL_OK;
    text_truncate(&call->buffer, 0);
    iri_resolve(&call->buffer, term_text(call->terms, call->base), text);
    TRY(copy_buffer(call, &text));
  }
  return give(call, VALUE_IRI, NO_TERM, text);
}

/* Splits as RDF/XML does: the local name is the longest XML name without a colon that ends the IRI. */
shacl_status fn_iri_part(builtin_call *call) {
  const span iri = call->arguments->text;
  const char *name = NULL;
  scanner in = scanner_of(iri);
  while (in.at < in.end) {
    const char *at = in.at;
    const int32_t c = scan_code_point(&in);
    if (c == ':' || !ranges_contain(xml_name_characters, c)) {
      name = NULL;
    } else if (!name && ranges_contain(xml_name_start_characters, c)) {
      name = at;
    }
  }
  const size_t split = name ? (size_t)(name - iri.bytes) : iri.length;
  return give_string(call, call->variant ? (span){iri.bytes + split, iri.length - split}
                                         : (span){iri.bytes, split});
}

shacl_status fn_bnode(builtin_call *call) {
  term label = NO_TERM;
  if (call->count == 1) {
    if (call->blanks_serial != call->serial) id_map_clear(&call->blanks);
    call->blanks_serial = call->serial;
    TRY(value_intern(call, call->arguments, &label));
    const term known = id_map_get(&call->blanks, label);
    if (known != NOT_FOUND) return give_term(call, known);
  }
  term blank = NO_TERM;
  TRY(call->naming.query ? naming_draw_blank(&call->naming, call->terms, &blank)
                         : dictionary_new_blank(call->terms, span_of(""), &blank));
  if (label != NO_TERM) TRY(id_map_put(call->task->heap, &call->blanks, label, blank));
  return give_term(call, blank);
}

shacl_status fn_strdt(builtin_call *call) {
  term datatype = NO_TERM;
  TRY(value_intern(call, &call->arguments[1], &datatype));
  if (datatype != RDF_LANG_STRING && datatype != RDF_DIR_LANG_STRING)
    value_of_lexical(call->arguments->text, datatype, &call->result);
  return SHACL_OK;
}

shacl_status fn_strlang(builtin_call *call) {
  if (!is_language_tag(call->arguments[1].text)) return SHACL_OK;
  term language = NO_TERM;
  TRY(dictionary_language(call->terms, call->arguments[1].text, &language));
  return give(call, VALUE_LANG_STRING, language, call->arguments->text);
}

shacl_status fn_strlangdir(builtin_call *call) {
  const span tag = call->arguments[1].text, direction = call->arguments[2].text;
  if (!is_language_tag(tag) || !is_direction(direction)) return SHACL_OK;
  text_truncate(&call->buffer, 0);
  text_add_span(&call->buffer, tag);
  text_add(&call->buffer, "--");
  text_add_span(&call->buffer, direction);
  TRY(text_status(&call->buffer));
  term language = NO_TERM;
  TRY(dictionary_language(call->terms, text_span(&call->buffer), &language));
  return give(call, VALUE_LANG_STRING, language, call->arguments->text);
}

/* At most those of a digest. */
static shacl_status random_bytes(builtin_call *call, void *out, size_t count) {
  if (call->naming.query) {
    digest drawn;
    TRY(naming_draw_random(&call->naming, &drawn));
    memcpy(out, &drawn, count);
    return SHACL_OK;
  }
  return random_fill(out, count)
             ? SHACL_OK
             : task_fail(call->task, SHACL_IO_ERROR, "the system gives no random numbers");
}

shacl_status fn_rand(builtin_call *call) {
  uint64_t bits = 0;
  TRY(random_bytes(call, &bits, sizeof bits));
  return give_real(call, (double)(bits % EXACT_IN_DOUBLE) / (double)EXACT_IN_DOUBLE, VALUE_DOUBLE);
}

/* Version 4 of RFC 4122. */
shacl_status fn_uuid(builtin_call *call) {
  uint8_t bits[16];
  TRY(random_bytes(call, bits, sizeof bits));
  bits[6] = (bits[6] & 0x0FU) | 0x40U;
  bits[8] = (bits[8] & 0x3FU) | 0x80U;
  char hex[2 * sizeof bits];
  base16_encode_update(hex, sizeof bits, bits);
  const bool is_iri = call->variant == VALUE_IRI;
  text_truncate(&call->buffer, 0);
  text_format(&call->buffer, "%s%.8s-%.4s-%.4s-%.4s-%.12s", is_iri ? "urn:uuid:" : "", hex, hex + 8, hex + 12,
              hex + 16, hex + 20);
  span text;
  TRY(copy_buffer(call, &text));
  return is_iri ? give(call, VALUE_IRI, NO_TERM, text) : give_string(call, text);
}
