#include "report/validation/describe.h"

#include "rdf/characters.h"
#include "rdf/spell.h"
#include "shapes/node_names.h"

/* Enough to know a blank node by. The search is bounded too, because one node can have many results. */
enum { TRIPLES_SHOWN = 3, TRIPLES_SEARCHED = 32, LONGEST_SHOWN = 60 };

void describe_term(text *out, const shacl_report *report, term id) {
  if (id) spell_term(out, &report->store->terms, &report->prefixes, id);
}

void describe_name(text *out, const shacl_report *report, term id) {
  if (id)
    name_node(out, &(namer){report->store, report->shapes, &report->prefixes, .amid_literals = true}, id);
}

static void add_short_term(text *out, const shacl_report *report, term id) {
  if (has_generated_label(&report->store->terms, id)) {
    text_add(out, "[ ... ]");
    return;
  }
  const size_t end = out->length + LONGEST_SHOWN;
  describe_name(out, report, id);
  if (term_kind_of(&report->store->terms, id) == TERM_LITERAL) text_shorten(out, end);
}

typedef struct {
  triple triple;
  uint64_t rank;
} ranked_triple;

typedef struct {
  ranked_triple best[TRIPLES_SHOWN + 1];
  size_t count; /* one more than TRIPLES_SHOWN says that some were left out */
} sample;

static void sample_offer(sample *sample, ranked_triple offered) {
  size_t at = sample->count <= TRIPLES_SHOWN ? sample->count++ : TRIPLES_SHOWN;
  for (; at > 0 && offered.rank < sample->best[at - 1].rank; --at) sample->best[at] = sample->best[at - 1];
  sample->best[at] = offered;
}

/* Asserted triples before inferred ones; then types first, and the rest in the order of their lines. */
static sample sample_triples(text *out, const store *store, triple pattern) {
  sample sample = {0};
  triple_cursor cursor;
  if (graph_match_in(&store->triples, pattern, ALL_TIME, &cursor) != SHACL_OK) {
    out->failed = true;
    return sample;
  }
  triple found;
  for (size_t seen = 0; seen < TRIPLES_SEARCHED && cursor_next(&cursor, &found); ++seen) {
    if (!store_selects(store, &cursor, 0)) continue;
    const uint64_t inferred = store_selects(store, &cursor, SHACL_WRITE_INFERRED_ONLY);
    const uint64_t untyped = found.predicate != RDF_TYPE;
    const uint64_t rank = inferred << 33 | untyped << 32 | table_line_of(cursor.table, cursor.row);
    sample_offer(&sample, (ranked_triple){found, rank});
  }
  return sample;
}

static void add_properties(text *out, const shacl_report *report, term node, const char *opening) {
  const sample own = sample_triples(out, report->store, (triple){.subject = node});
  for (size_t i = 0; i < own.count && i < TRIPLES_SHOWN; ++i) {
    const triple shown = own.best[i].triple;
    text_add(out, i == 0 ? opening : " ; ");
    if (shown.predicate == RDF_TYPE) {
      text_add_char(out, 'a');
    } else {
      describe_term(out, report, shown.predicate);
    }
    text_add_char(out, ' ');
    add_short_term(out, report, shown.object);
  }
  if (own.count > 0) text_add(out, own.count > TRIPLES_SHOWN ? " ; ... ]" : " ]");
}

void describe_node(text *out, const shacl_report *report, term node) {
  const dictionary *terms = &report->store->terms;
  if (term_kind_of(terms, node) != TERM_BLANK) {
    describe_name(out, report, node);
    return;
  }
  const size_t start = out->length;
  if (!has_generated_label(terms, node)) describe_term(out, report, node);
  add_properties(out, report, node, out->length > start ? " [ " : "[ ");
  const size_t described = out->length;
  if (described > start) text_add(out, ", ");
  if (!name_way_to(out, &(namer){report->store, report->shapes, &report->prefixes}, node))
    text_truncate(out, described);
  if (out->length == start) describe_name(out, report, node);
}

void describe_message(text *out, const shacl_result *result, uint32_t index, bool keep_lines) {
  const dictionary *terms = &result->report->store->terms;
  text scratch = {.heap = out->heap};
  span rest = without_outer_space(result_message_text(&scratch, result, index));
  for (const char *end; (end = memchr(rest.bytes, '\n', rest.length));) {
    const size_t length = (size_t)(end - rest.bytes);
    text_add_printable(out, without_outer_space((span){rest.bytes, length}), false);
    text_add_char(out, keep_lines ? '\n' : ' ');
    rest = without_outer_space((span){end, rest.length - length});
  }
  text_add_printable(out, rest, false);
  out->failed |= scratch.failed;
  text_free(&scratch);
  if (result->extras->message_count == 1) return;
  const term language = term_language(terms, result->extras->messages[index]);
  if (!language) return;
  text_add(out, " @");
  text_add_printable(out, term_text(terms, language), false);
}

void describe_path(text *out, const shacl_result *result) {
  if (result->source->complex_path) {
    path_spell(out, result->report->shape_terms, &result->report->prefixes, result->source->complex_path);
  } else {
    describe_term(out, result->report, result->source->path_node);
  }
}

void describe_severity(text *out, const shacl_result *result) {
  switch (result->source->severity) {
  case SH_VIOLATION: text_add(out, "Violation"); break;
  case SH_WARNING: text_add(out, "Warning"); break;
  case SH_INFO: text_add(out, "Info"); break;
  case SH_DEBUG: text_add(out, "Debug"); break;
  case SH_TRACE: text_add(out, "Trace"); break;
  default: describe_term(out, result->report, result->source->severity);
  }
}

void describe_component(text *out, const shacl_result *result) {
  const span iri = term_text(&result->report->store->terms, result->source->component);
  const span start = span_of(SH_NS);
  const span end = span_of("ConstraintComponent");
  if (iri.length <= start.length + end.length || !span_starts_with(iri, start) ||
      !span_equals((span){iri.bytes + iri.length - end.length, end.length}, end)) {
    describe_term(out, result->report, result->source->component);
    return;
  }
  const span name = {iri.bytes + start.length, iri.length - start.length - end.length};
  text_add(out, "sh:");
  const size_t first = out->length;
  text_add_printable(out, name, false);
  const size_t capitals = span_equals(name, span_of("SPARQL")) ? name.length : 1;
  for (size_t i = first; i < first + capitals && i < out->length; ++i)
    out->bytes[i] = ascii_lower(out->bytes[i]);
}

void describe_group(text *out, const shacl_result *result) {
  const bool has_name = term_kind_of(&result->report->store->terms, result->source->named_shape) == TERM_IRI;
  if (has_name) {
    describe_term(out, result->report, result->source->named_shape);
  } else {
    text_add(out, "A shape without a name");
  }
}

static void add_counted(text *out, uint64_t count, const char *noun) {
  text_add_count(out, count);
  text_format(out, " %s%s", noun, count == 1 ? "" : "s");
}

static void add_counts_by_severity(text *out, const shacl_report *report) {
  static const struct {
    term severity;
    const char *noun;
  } kinds[] = {{SH_VIOLATION, "violation"}, {SH_WARNING, "warning"},     {SH_INFO, "info"},
               {SH_DEBUG, "debug message"}, {SH_TRACE, "trace message"}, {NO_TERM, "other result"}};
  uint64_t counts[COUNT_OF(kinds)] = {0};
  for (size_t i = 0; i < report->results.count; ++i) {
    size_t kind = 0;
    while (kinds[kind].severity && kinds[kind].severity != report->results.items[i].source->severity) ++kind;
    ++counts[kind];
  }
  const char *separator = "";
  for (size_t kind = 0; kind < COUNT_OF(kinds); ++kind) {
    if (counts[kind] == 0) continue;
    text_add(out, separator);
    add_counted(out, counts[kind], kinds[kind].noun);
    separator = ", ";
  }
}

static void add_counts_of_parts(text *out, const shacl_report *report) {
  uint64_t failing = 0;
  for (size_t i = 0; i < report->parts.count; ++i)
    failing += report->parts.items[i].report && report->parts.items[i].report->results.count > 0;
  text_add(out, " in ");
  if (failing > 0) {
    text_add_count(out, failing);
    text_add(out, " of ");
  }
  add_counted(out, report->parts.count, "input");
}

static const char *verdict_of(const shacl_report *report) {
  bool is_refuted = report->parts.count == 0;
  for (size_t i = 0; i < report->parts.count; ++i)
    is_refuted |= report->parts.items[i].report && !report->parts.items[i].report->conforms;
  return report->conforms ? "Conforms" : is_refuted ? "Does not conform" : "No verdict";
}

void describe_outcome(text *out, const shacl_report *report) {
  text_format(out, "%s: ", verdict_of(report));
  if (report->results.count == 0) text_add(out, "0 results");
  add_counts_by_severity(out, report);
  if (report->parts.count > 0) add_counts_of_parts(out, report);
  if (report->truncated) {
    text_add(out, ", and more that are not shown.");
    return;
  }
  text_add(out, " (");
  add_counted(out, report->focus_node_count, "focus node");
  text_add(out, " checked).");
}

void describe_comparison(text *out, const shacl_comparison *comparison) {
  if (!comparison) return;
  text_add(out, comparison->earlier ? " Changes: " : " Baseline: ");
  text_add_count(out, comparison->new_count);
  text_add(out, " new");
  if (comparison->new_left_out > 0) {
    text_add(out, " (");
    text_add_count(out, comparison->new_left_out);
    text_add(out, " not shown)");
  }
  if (!comparison->earlier) {
    text_add(out, ", ");
    text_add_count(out, comparison->report->results.count - comparison->new_count);
    text_add(out, " known");
  }
  text_add(out, ", ");
  text_add_count(out, comparison->fixed.count);
  text_add(out, " fixed.");
}

void describe_unchecked(text *out, const shacl_report *report) {
  if (report->unchecked.all.count == 0) return;
  text_add(out, " Incomplete: ");
  warning_list_summarise(out, &report->unchecked);
  text_add_char(out, '.');
}

void describe_part(text *out, const shacl_result *result, const char *after) {
  if (!result->part_name) return;
  text_add_printable(out, span_of(result->part_name), false);
  text_add(out, after);
}
