/* Writes a graph as flattened JSON-LD, with its prefixes for a context. A literal is a JSON number or boolean
 * only where it would be read back with the very same text. */
#include "io/json/spell.h"
#include "io/jsonld/iris.h"
#include "io/write/by_subject.h"
#include "rdf/characters.h"

enum { MOST_EXACT_DIGITS = 15 }; /* for a reader that holds numbers in doubles */

typedef struct {
  term_writer *writer;
  const dictionary *terms;
  text *out;
  bool *is_checked; /* by term */
  by_subject sorted;
  bool has_direction, has_node;
  bool lost_used_prefix; /* to a later piece, so that the earlier ones may need another */
} jsonld_writer;

static bool can_be_prefix(const output_prefix *prefix) {
  return prefix->name.length > 0 && strchr(":/?#[]@", prefix->iri.bytes[prefix->iri.length - 1]) &&
         !span_equals(prefix->name, span_of(DIRECTION_TERM));
}

/* Were "urn" a prefix, <urn:x> would be read as a compact IRI. */
static void rule_out_scheme(term_writer *writer, span iri) {
  const char *colon = memchr(iri.bytes, ':', iri.length);
  if (!colon || strncmp(colon, "://", strlen("://")) == 0) return;
  for (size_t i = 0; i < writer->prefixes.count; ++i) {
    span *name = &writer->prefixes.items[i].name;
    if (span_equals(*name, (span){iri.bytes, (size_t)(colon - iri.bytes)})) name->length = 0;
  }
}

static shacl_status choose_prefixes(jsonld_writer *json) {
  term_writer *writer = json->writer;
  const dictionary *terms = &writer->store->terms;
  for (size_t i = 0; i < writer->prefixes.count; ++i) rule_out_scheme(writer, writer->prefixes.items[i].iri);
  for (term id = 1; id < terms->count; ++id) {
    if (term_kind_of(terms, id) == TERM_IRI) rule_out_scheme(writer, term_text(terms, id));
    TRY(task_tick(writer->task));
  }
  size_t kept = 0;
  for (size_t i = 0; i < writer->prefixes.count; ++i) {
    const output_prefix each = writer->prefixes.items[i];
    if (can_be_prefix(&each)) writer->prefixes.items[kept++] = each;
    json->lost_used_prefix |= each.is_used && !can_be_prefix(&each);
  }
  writer->prefixes.count = kept;
  return SHACL_OK;
}

static void refuse(term_writer *writer, span iri) {
  if (writer->status != SHACL_OK) return;
  writer->status =
      task_fail(writer->task, SHACL_UNSUPPORTED,
                "JSON-LD would drop the ill-formed IRI <%.200s>; write Turtle or N-Triples", iri.bytes);
}

static bool is_native(const dictionary *terms, term literal) {
  const span lexical = term_text(terms, literal);
  const term tag = term_tag(terms, literal);
  if (tag == XSD_BOOLEAN)
    return span_equals(lexical, span_of("true")) || span_equals(lexical, span_of("false"));
  scanner in = scanner_of(lexical);
  (void)scan_char(&in, '-');
  const span digits = scan_digits(&in);
  return tag == XSD_INTEGER && in.at == in.end && digits.length > 0 && digits.length <= MOST_EXACT_DIGITS &&
         (digits.bytes[0] != '0' || lexical.length == 1);
}

static void prepare_term(jsonld_writer *json, term id);

static void prepare_triple(jsonld_writer *json, triple each) {
  prepare_term(json, each.subject);
  prepare_term(json, each.object);
  if (each.predicate == RDF_TYPE && term_kind_of(json->terms, each.object) <= TERM_BLANK) return;
  const span predicate = term_text(json->terms, each.predicate);
  if (!jsonld_keeps_property(predicate)) refuse(json->writer, predicate);
  prepare_term(json, each.predicate);
}

/* Marks the prefixes that it uses. */
static void prepare_term(jsonld_writer *json, term id) {
  const dictionary *terms = json->terms;
  if (json->is_checked[id]) return;
  json->is_checked[id] = true;
  if (term_kind_of(terms, id) == TERM_TRIPLE) {
    prepare_triple(json, term_triple(terms, id));
  } else if (term_kind_of(terms, id) == TERM_IRI) {
    if (!jsonld_keeps_iri(term_text(terms, id))) refuse(json->writer, term_text(terms, id));
    term_writer_prepare(json->writer, id);
  } else if (term_language(terms, id)) {
    json->has_direction |= term_datatype(terms, id) == RDF_DIR_LANG_STRING;
  } else if (term_kind_of(terms, id) == TERM_LITERAL && term_tag(terms, id) != XSD_STRING &&
             !is_native(terms, id)) {
    prepare_term(json, term_tag(terms, id));
  }
}

/* An IRI or a blank node. Turtle spells a prefixed name and a label as JSON-LD does. */
static void write_name(jsonld_writer *json, term id) {
  if (term_kind_of(json->terms, id) == TERM_IRI && !term_writer_abbreviates(json->writer, id)) {
    json_spell_string(json->out, term_text(json->terms, id));
    return;
  }
  text_add_char(json->out, '"');
  write_term(json->writer, id);
  text_add_char(json->out, '"');
}

static void write_literal(jsonld_writer *json, term id) {
  const dictionary *terms = json->terms;
  const term tag = term_tag(terms, id);
  if (tag == XSD_STRING || is_native(terms, id)) {
    (tag == XSD_STRING ? json_spell_string : text_add_span)(json->out, term_text(terms, id));
    return;
  }
  text_add(json->out, "{\"@value\": ");
  json_spell_string(json->out, term_text(terms, id));
  if (term_language(terms, id)) {
    const language_parts language = language_parts_of(terms, tag);
    text_add(json->out, ", \"@language\": ");
    json_spell_string(json->out, language.tag);
    if (language.direction.length > 0)
      text_format(json->out, ", \"@direction\": \"%s\"", language.direction.bytes);
  } else {
    text_add(json->out, ", \"@type\": ");
    write_name(json, tag);
  }
  text_add_char(json->out, '}');
}

static bool is_type(const jsonld_writer *json, property each) {
  return each.predicate == RDF_TYPE && term_kind_of(json->terms, each.object) <= TERM_BLANK;
}

static void write_key(jsonld_writer *json, property each) {
  if (is_type(json, each)) {
    text_add(json->out, "\"@type\"");
  } else {
    write_name(json, each.predicate);
  }
  text_add(json->out, ": ");
}

static void write_value(jsonld_writer *json, property each) {
  const term_kind kind = term_kind_of(json->terms, each.object);
  if (kind == TERM_LITERAL || is_type(json, each)) {
    (kind == TERM_LITERAL ? write_literal : write_name)(json, each.object);
    return;
  }
  text_add(json->out, "{\"@id\": ");
  if (kind == TERM_TRIPLE) {
    const triple parts = term_triple(json->terms, each.object);
    text_add(json->out, "{\"@id\": ");
    write_name(json, parts.subject);
    text_add(json->out, ", ");
    write_key(json, (property){parts.predicate, parts.object});
    write_value(json, (property){parts.predicate, parts.object});
    text_add_char(json->out, '}');
  } else {
    write_name(json, each.object);
  }
  text_add_char(json->out, '}');
}

/* Of these values of one predicate, it writes either those that go under @type or the others. Further pieces
 * may go on with an entry that `stays_open`. */
static shacl_status write_entry(jsonld_writer *json, const property *all, size_t count, bool types,
                                bool stays_open) {
  size_t wanted = 0;
  for (size_t i = 0; i < count; ++i) wanted += is_type(json, all[i]) == types;
  for (size_t i = 0, written = 0; written < wanted; ++i) {
    if (is_type(json, all[i]) != types) continue;
    if (written++ == 0) {
      text_add(json->out, ",\n      ");
      write_key(json, all[i]);
    }
    if (wanted > 1) text_add(json->out, written == 1 ? "[\n        " : ",\n        ");
    write_value(json, all[i]);
    TRY(term_writer_tick(json->writer));
  }
  if (wanted > 1 && !stays_open) text_add(json->out, "\n      ]");
  return SHACL_OK;
}

static shacl_status write_node(jsonld_writer *json, term subject) {
  const property *all = properties_of(&json->sorted, subject);
  const size_t count = property_count(&json->sorted, subject);
  const bool ends = ends_subject(json->writer, subject);
  if (json->has_node) text_add_char(json->out, ',');
  json->has_node = true;
  text_add(json->out, "\n    {\n      \"@id\": ");
  write_name(json, subject);
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && all[end].predicate == all[first].predicate) ++end;
    TRY(write_entry(json, all + first, end - first, true, false));
    TRY(write_entry(json, all + first, end - first, false, end == count && !ends));
  }
  if (ends) text_add(json->out, "\n    }");
  return SHACL_OK;
}

static void write_context(jsonld_writer *json) {
  const char *separator = "";
  text_add(json->out, "{\n  \"@context\": {");
  for (size_t i = 0; i < json->writer->prefixes.count; ++i) {
    const output_prefix *each = &json->writer->prefixes.items[i];
    if (!each->is_used) continue;
    text_format(json->out, "%s\n    \"%s\": ", separator, each->name.bytes);
    json_spell_string(json->out, each->iri);
    separator = ",";
  }
  if (json->has_direction)
    text_format(json->out, "%s\n    \"" DIRECTION_TERM "\": \"" RDF_NS "dirLangString\"", separator);
  text_add(json->out, *separator || json->has_direction ? "\n  },\n" : "},\n");
}

static shacl_status observe(void *user, triple each) {
  jsonld_writer *json = user;
  prepare_triple(json, each);
  return json->writer->status;
}

static shacl_status survey(void *user) {
  jsonld_writer *json = user;
  json->terms = &json->writer->store->terms;
  heap_free(json->is_checked);
  json->is_checked = heap_zeroed(json->writer->task->heap, json->terms->count, sizeof *json->is_checked);
  if (!json->is_checked) return SHACL_NO_MEMORY;
  TRY(choose_prefixes(json));
  return sort_by_subject(json->writer, observe, json, &json->sorted);
}

static shacl_status write_root_of_pieces(void *user) {
  jsonld_writer *json = user;
  TRY(survey(json));
  if (json->writer->is_first_piece) return write_node(json, PIECE_ROOT);
  for (uint32_t i = 0; i < property_count(&json->sorted, PIECE_ROOT); ++i) {
    text_add(json->out, ",\n        ");
    write_value(json, properties_of(&json->sorted, PIECE_ROOT)[i]);
    TRY(term_writer_tick(json->writer));
  }
  if (json->writer->is_last_piece) text_add(json->out, "\n      ]\n    }");
  return SHACL_OK;
}

static shacl_status write_nodes(void *user) {
  jsonld_writer *json = user;
  if (json->writer->pieces) TRY(survey(json));
  for (term id = 1; id < json->terms->count; ++id) {
    if (property_count(&json->sorted, id) > 0 && !is_root_of_pieces(json->writer, id))
      TRY(write_node(json, id));
  }
  return SHACL_OK;
}

static shacl_status write_document(jsonld_writer *json) {
  term_writer *writer = json->writer;
  TRY(term_writer_use_prefixes(writer));
  TRY(term_writer_each_piece(writer, ALL_TRIPLES, survey, json));
  if (json->lost_used_prefix) TRY(term_writer_each_piece(writer, ALL_TRIPLES, survey, json));
  write_context(json);
  text_add(json->out, "  \"@graph\": [");
  if (writer->pieces) TRY(term_writer_each_piece(writer, ROOT_TRIPLES, write_root_of_pieces, json));
  TRY(term_writer_each_piece(writer, ALL_TRIPLES, write_nodes, json));
  text_add(json->out, json->has_node ? "\n  ]\n}\n" : "]\n}\n");
  return SHACL_OK;
}

shacl_status write_jsonld(term_writer *writer) {
  jsonld_writer json = {.writer = writer, .out = &writer->out};
  const shacl_status status = write_document(&json);
  by_subject_free(&json.sorted);
  heap_free(json.is_checked);
  return status;
}
