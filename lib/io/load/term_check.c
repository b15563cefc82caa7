#include "io/load/term_check.h"

#include "io/input/decoder.h"
#include "io/iri.h"
#include "rdf/characters.h"
#include "rdf/store/dictionary.h"
#include "rdf/triple_term.h"

bool is_language_tag(span tag) {
  bool is_first_group = true;
  for (size_t i = 0; i < tag.length; ++i) {
    const char c = ascii_lower(tag.bytes[i]);
    if (c == '-' && i > 0 && i + 1 < tag.length && tag.bytes[i - 1] != '-') {
      is_first_group = false;
    } else if ((c < 'a' || c > 'z') && (is_first_group || c < '0' || c > '9')) {
      return false;
    }
  }
  return tag.length > 0;
}

static bool is_utf8(span text) {
  return utf8_valid_length(text) == text.length;
}

bool is_prefix_name(span name) {
  if (name.length == 0) return true;
  if (!is_utf8(name) || name.bytes[0] == '_' || name.bytes[name.length - 1] == '.') return false;
  scanner in = scanner_of(name);
  for (const code_ranges *allowed = &xml_name_start_characters; in.at < in.end;
       allowed = &xml_name_characters) {
    const int32_t c = scan_code_point(&in);
    if (c == ':' || !ranges_contain(*allowed, c)) return false;
  }
  return true;
}

bool is_direction(span direction) {
  return span_equals(direction, span_of("ltr")) || span_equals(direction, span_of("rtl"));
}

static const char *flaw_of_literal(const shacl_term *literal) {
  const language_parts language = split_language(span_of(literal->language ? literal->language : ""));
  const bool has_language = language.tag.length > 0;
  const bool has_direction = language.direction.length > 0;
  if (has_language && !is_language_tag(language.tag)) return "has an ill-formed language tag";
  if (has_direction && !is_direction(language.direction)) return "has a direction other than ltr and rtl";
  if (!literal->datatype) return NULL;
  const span datatype = span_of(literal->datatype);
  if (!is_utf8(datatype) || !iri_is_absolute(datatype)) return "has a datatype that is not an absolute IRI";
  const char *implied = has_direction ? RDF_NS "dirLangString" : RDF_NS "langString";
  return has_language && !span_equals(datatype, span_of(implied)) ? "has both a language tag and a datatype"
                                                                  : NULL;
}

static const char *flaw_of(const shacl_term *view, span text, shacl_term_kind last_kind) {
  if (view->kind < SHACL_IRI || view->kind > last_kind) {
    return last_kind == SHACL_IRI     ? "must be an IRI"
           : last_kind == SHACL_BLANK ? "must be an IRI or a blank node"
                                      : "must be an IRI, a blank node, a literal or a triple term";
  }
  if (!view->text) return "has no text";
  if (!is_utf8(text)) return "is not valid UTF-8";
  if (view->kind == SHACL_LITERAL) return flaw_of_literal(view);
  if (text.length == 0) return "is empty";
  if (memchr(text.bytes, '\0', text.length)) return "holds a NUL";
  return view->kind == SHACL_IRI && !iri_is_absolute(text) ? "is not an absolute IRI" : NULL;
}

/* `*is_ours` says whether it has the very text that we would give it, by which it is looked up. */
static shacl_status check_triple_term(task *task, span spelled, shacl_status if_bad, bool *is_ours) {
  shacl_term *parts = heap_alloc(task->heap, triple_term_room(spelled), 1);
  if (!parts) return SHACL_NO_MEMORY;
  *is_ours = triple_term_split(spelled, parts);
  shacl_status status = *is_ours ? check_triple(task, &parts[0], &parts[1], &parts[2], if_bad) : SHACL_OK;
  if (*is_ours && status == SHACL_OK) {
    text ours = {.heap = task->heap};
    triple_term_spell(&ours, parts);
    *is_ours = span_equals(text_span(&ours), spelled);
    status = text_status(&ours);
    text_free(&ours);
  }
  heap_free(parts);
  return status;
}

static shacl_status check_term(task *task, const shacl_term *view, const char *role,
                               shacl_term_kind last_kind, shacl_status if_bad) {
  enum { LONGEST_QUOTE = 200 };
  const span text = view->text ? view_text(view) : span_of("");
  const char *flaw = flaw_of(view, text, last_kind);
  if (!flaw && view->kind == SHACL_TRIPLE) {
    bool is_ours = false;
    TRY(check_triple_term(task, text, if_bad, &is_ours));
    if (!is_ours) flaw = "is not a triple term as shacl_term_new_triple makes them";
  }
  if (!flaw) return SHACL_OK;
  return task_fail(task, if_bad, "the %s \"%.*s\" %s", role,
                   text.length < LONGEST_QUOTE ? (int)text.length : LONGEST_QUOTE, text.bytes, flaw);
}

shacl_status check_any_term(task *task, const shacl_term *view, shacl_status if_bad) {
  return check_term(task, view, "term", SHACL_TRIPLE, if_bad);
}

shacl_status check_triple(task *task, const shacl_term *subject, const shacl_term *predicate,
                          const shacl_term *object, shacl_status if_bad) {
  TRY(check_term(task, subject, "subject", SHACL_BLANK, if_bad));
  TRY(check_term(task, predicate, "predicate", SHACL_IRI, if_bad));
  return check_term(task, object, "object", SHACL_TRIPLE, if_bad);
}

shacl_status locate_too_deep_term(task *task, shacl_status status, place place) {
  return status == SHACL_LIMIT ? task_fail_at(task, status, place, TOO_DEEP_TRIPLE_TERM) : status;
}
