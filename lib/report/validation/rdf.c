/* The standard validation report (SHACL, section 3.6).
 * Blank nodes of the data and the shapes keep their labels, so the report's own take labels that are not
 * among them. Each result gets a copy of its path, so that no blank node of the report is shared. */
#include "report/validation/write.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
  task *task;
  const shacl_report *report; /* the whole, or the part whose results are being added */
  store *out;
  bool is_combined;
  id_map blanks; /* in a combined report: from the part's blank nodes to ours, as parts share labels */
  uint64_t nodes_made;
} builder;

static shacl_status new_node(builder *builder, term *node) {
  char label[24];
  do {
    (void)snprintf(label, sizeof label, "r%" PRIu64, builder->nodes_made++);
  } while (dictionary_find(&builder->report->store->terms, TERM_BLANK, span_of(label), NO_TERM));
  return dictionary_intern(&builder->out->terms, TERM_BLANK, span_of(label), NO_TERM, node);
}

static shacl_status import_term(void *user, term *id) {
  builder *builder = user;
  const dictionary *from = &builder->report->store->terms;
  const term original = *id;
  if (term_kind_of(from, original) == TERM_TRIPLE)
    return dictionary_translate_triple_term(&builder->out->terms, from, import_term, builder, id);
  if (!builder->is_combined || term_kind_of(from, original) != TERM_BLANK)
    return dictionary_import(&builder->out->terms, from, original, id);
  *id = id_map_get(&builder->blanks, original);
  if (*id != NOT_FOUND) return SHACL_OK;
  TRY(new_node(builder, id));
  return id_map_put(builder->task->heap, &builder->blanks, original, *id);
}

static shacl_status add(builder *builder, term subject, term predicate, term object) {
  TRY(task_tick(builder->task));
  return graph_add(&builder->out->triples, (triple){subject, predicate, object}, 0);
}

static shacl_status add_new_node(builder *builder, term subject, term predicate, term *node) {
  TRY(new_node(builder, node));
  return add(builder, subject, predicate, *node);
}

/* The predicate and the object are terms of the report. Does nothing for an object that is NO_TERM. */
static shacl_status add_copy(builder *builder, term subject, term predicate, term object) {
  if (!object) return SHACL_OK;
  TRY(import_term(builder, &predicate));
  TRY(import_term(builder, &object));
  return add(builder, subject, predicate, object);
}

static shacl_status add_path(builder *builder, term subject, term predicate, const path *path);

static shacl_status add_path_list(builder *builder, term subject, term predicate, const path *path) {
  for (size_t i = 0; i < path->parts.count; ++i) {
    TRY(add_new_node(builder, subject, predicate, &subject));
    TRY(add_path(builder, subject, RDF_FIRST, path->parts.items[i]));
    predicate = RDF_REST;
  }
  return add(builder, subject, predicate, RDF_NIL);
}

static shacl_status add_path(builder *builder, term subject, term predicate, const path *path) {
  static const term operators[] = {[PATH_INVERSE] = SH_INVERSE_PATH,
                                   [PATH_ZERO_OR_MORE] = SH_ZERO_OR_MORE_PATH,
                                   [PATH_ONE_OR_MORE] = SH_ONE_OR_MORE_PATH,
                                   [PATH_ZERO_OR_ONE] = SH_ZERO_OR_ONE_PATH};
  if (path->kind == PATH_SEQUENCE) return add_path_list(builder, subject, predicate, path);
  term node = NO_TERM;
  if (path->kind == PATH_PREDICATE) {
    TRY(dictionary_import(&builder->out->terms, builder->report->shape_terms, path->predicate, &node));
    return add(builder, subject, predicate, node);
  }
  TRY(add_new_node(builder, subject, predicate, &node));
  if (path->kind == PATH_ALTERNATIVE) return add_path_list(builder, node, SH_ALTERNATIVE_PATH, path);
  return add_path(builder, node, operators[path->kind], path->parts.items[0]);
}

/* A file's name need not be UTF-8. */
static shacl_status intern_name(builder *builder, const char *name, term *out) {
  text printable = {.heap = builder->task->heap};
  text_add_printable(&printable, span_of(name), false);
  const shacl_status status =
      printable.failed ? SHACL_NO_MEMORY
                       : dictionary_literal(&builder->out->terms, text_span(&printable), XSD_STRING, out);
  text_free(&printable);
  return status;
}

static shacl_status add_result(builder *builder, term parent, term link, const shacl_result *result) {
  term node = NO_TERM;
  TRY(add_new_node(builder, parent, link, &node));
  TRY(add(builder, node, RDF_TYPE, SH_VALIDATION_RESULT));
  if (result->part_name) {
    term name = NO_TERM;
    TRY(intern_name(builder, result->part_name, &name));
    TRY(add(builder, node, LIBSHACL_PART, name));
  }
  TRY(add_copy(builder, node, SH_RESULT_SEVERITY, result->severity));
  TRY(add_copy(builder, node, SH_FOCUS_NODE, result->focus));
  TRY(result->complex_path ? add_path(builder, node, SH_RESULT_PATH, result->complex_path)
                           : add_copy(builder, node, SH_RESULT_PATH, result->path_node));
  TRY(add_copy(builder, node, SH_VALUE, result->value));
  for (uint32_t i = 0; i < result->message_count; ++i)
    TRY(add_copy(builder, node, SH_RESULT_MESSAGE, result->messages[i]));
  TRY(add_copy(builder, node, SH_SOURCE_SHAPE, result->shape));
  TRY(add_copy(builder, node, SH_SOURCE_CONSTRAINT, result->constraint));
  TRY(add_copy(builder, node, SH_SOURCE_CONSTRAINT_COMPONENT, result->component));
  for (uint32_t i = 0; i < result->annotation_count; ++i)
    TRY(add_copy(builder, node, result->annotations[i].property, result->annotations[i].value));
  for (uint32_t i = 0; i < result->detail_count; ++i)
    TRY(add_result(builder, node, SH_DETAIL, &result->details[i]));
  return SHACL_OK;
}

static shacl_status add_prefixes(store *out, const prefix_vec *prefixes) {
  for (size_t i = 0; i < prefixes->count; ++i) {
    const prefix *each = &prefixes->items[i];
    const char *known = prefix_find(&out->prefixes, span_of(each->name));
    if (!known || strcmp(known, each->iri) != 0)
      TRY(store_add_prefix(out, span_of(each->name), span_of(each->iri)));
  }
  return SHACL_OK;
}

static shacl_status add_report(builder *builder, const shacl_report *whole) {
  store *out = builder->out;
  TRY(store_begin_source(out, SOURCE_CALLER, NULL, NULL));
  for (size_t i = 0; i < whole->prefixes.count; ++i)
    TRY(store_add_prefix(out, span_of(whole->prefixes.items[i].name), span_of(whole->prefixes.items[i].iri)));
  term root = NO_TERM;
  term verdict = NO_TERM;
  TRY(new_node(builder, &root));
  TRY(dictionary_literal(&out->terms, span_of(whole->conforms ? "true" : "false"), XSD_BOOLEAN, &verdict));
  TRY(add(builder, root, RDF_TYPE, SH_VALIDATION_REPORT));
  TRY(add(builder, root, SH_CONFORMS, verdict));
  for (size_t i = 0; i < whole->results.count; ++i) {
    const shacl_result *result = &whole->results.items[i];
    if (result->report != builder->report) {
      builder->report = result->report;
      id_map_free(&builder->blanks);
      TRY(add_prefixes(out, &result->report->prefixes));
    }
    TRY(add_result(builder, root, SH_RESULT, result));
  }
  return SHACL_OK;
}

shacl_status report_to_store(task *task, const shacl_report *report, store *out) {
  builder builder = {.task = task, .report = report, .out = out, .is_combined = report->parts.count > 0};
  const shacl_status status = add_report(&builder, report);
  id_map_free(&builder.blanks);
  return status;
}
