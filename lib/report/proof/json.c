/* The form is a promise, described in docs/guides/explanations.md. Steps name their premises by index, so
 * that a deep proof is no deep document. */
#include "report/json.h"
#include "rdf/spell.h"
#include "report/proof/proof.h"

#include <inttypes.h>

static void add_names(text *out, const store *store, const term parts[3]) {
  text name = {.heap = out->heap};
  for (size_t i = 0; i < 3; ++i) {
    text_truncate(&name, 0);
    spell_term(&name, &store->terms, &store->prefixes, parts[i]);
    text_add_char(out, i == 0 ? '[' : ',');
    json_add_string(out, text_span(&name));
  }
  text_add_char(out, ']');
  out->failed |= name.failed;
  text_free(&name);
}

static void add_numbers(text *out, const shacl_explanation *proof, step_list list, uint64_t flags) {
  text_add_char(out, '[');
  for (uint32_t i = 0; i < list.count; ++i)
    text_format(out, "%s%" PRIu32, i > 0 ? "," : "", shown_number(proof, listed_step(proof, list, i), flags));
  text_add_char(out, ']');
}

static void add_step(text *out, const shacl_explanation *proof, const shacl_step *step, uint64_t flags) {
  static const char *const kinds[] = {"result", "inferred", "asserted", "absent"};
  static const char *const keys[] = {"subject", "predicate", "object"};
  const term parts[] = {step->fact.subject, step->fact.predicate, step->fact.object};
  text_format(out, "{\"kind\":\"%s\",\"text\":", kinds[step->kind]);
  json_add_string(out, span_of(step->text));
  for (size_t i = 0; i < COUNT_OF(parts); ++i) {
    text_format(out, ",\"%s\":", keys[i]);
    json_add_term(out, &proof->store->terms, parts[i]);
  }
  text_add(out, step->fact.predicate ? ",\"names\":" : ",\"names\":null");
  if (step->fact.predicate) add_names(out, proof->store, parts);
  text_add(out, ",\"rule\":");
  json_add_optional_string(out, step->rule);
  text_add(out, ",\"location\":");
  json_add_place(out, step->place);
  text_format(out, ",\"helper\":%s,\"premises\":", step->is_helper ? "true" : "false");
  add_numbers(out, proof, shown_premises(step, flags), flags);
  text_add_char(out, '}');
}

void proof_add_json(text *out, const shacl_explanation *proof, uint64_t flags) {
  text_add(out, "{\"asserted\":[");
  for (size_t i = 0; i < proof->asserted.count; ++i) {
    if (i > 0) text_add_char(out, ',');
    add_step(out, proof, &proof->steps.items[proof->asserted.items[i]], flags);
  }
  text_add(out, "],\"steps\":[");
  for (size_t i = 0; i < proof->steps.count; ++i) {
    if (!is_step_shown(&proof->steps.items[i], flags)) continue;
    if (i > 0) text_add_char(out, ',');
    add_step(out, proof, &proof->steps.items[i], flags);
  }
  text_add(out, "],\"sentences\":[");
  for (size_t i = 0; i < proof->chain.count; ++i) {
    text_add(out, i > 0 ? ",{\"text\":" : "{\"text\":");
    json_add_string(out, span_of(proof->chain.items[i].text));
    text_add(out, ",\"premises\":");
    add_numbers(out, proof, proof->chain.items[i].asserted, flags);
    text_add_char(out, '}');
  }
  text_add(out, "]}");
}
