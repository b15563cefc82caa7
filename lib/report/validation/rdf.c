/* The standard validation report (SHACL, section 3.6).
 * Blank nodes of the data and the shapes keep their labels, so the report's own take labels that are not
 * among them. Each result gets a copy of its path, and of a SHACL 1.2 expression, so that no blank node of
 * the report is shared, unless it describes those of the data and the shapes (blank_nodes.h).
 * A large report is made in pieces (io/write/pieces.h). Every pass walks through all of it, whichever triples
 * it wants, so that the labels come out the same. */
#include "report/validation/write.h"

#include "io/write/write.h"
#include "report/validation/blank_nodes.h"

/* A piece of this size stays in the processor's cache. */
enum { TRIPLES_PER_PIECE = 16384 };

typedef struct {
  task *task;
  const shacl_report *whole;
  const shacl_report *report; /* the whole, or the part whose results are being added */
  size_t piece_size;
  store *frame; /* has the prefixes and the predicates; may be `out` */
  store *out;
  uint32_t wanted;
  id_set predicates;       /* of the frame, in the order of their first use */
  VEC(triple_vec) pending; /* by predicate: the triples that are not in `out` yet */
  size_t walked;           /* triples since the last were moved there, wanted or not */
  id_map blanks; /* in a combined report: from the part's blank nodes to our numbers, as parts share labels */
  term_vec copies; /* the blank nodes of the expression that is being copied */
  uint32_t nodes_made;
  bool met_taken_label, all_labels_are_free; /* the first pass finds out for the others */
  text words;
  bool describes;
  describer describer;
  id_map shape_blanks; /* from the blank nodes that only the shapes graph has to our numbers */
  id_set described;    /* terms of `out`, which later pieces may mention */
} builder;

enum { LABEL_BYTES = sizeof "r4294967295" };

static span label_of(uint32_t number, char buffer[LABEL_BYTES]) {
  char *start = buffer + LABEL_BYTES;
  do {
    *--start = (char)('0' + number % 10);
    number /= 10;
  } while (number > 0);
  *--start = 'r';
  return (span){start, (size_t)(buffer + LABEL_BYTES - start)};
}

static shacl_status intern_node(builder *builder, uint32_t number, term *node) {
  char buffer[LABEL_BYTES];
  return dictionary_intern(&builder->out->terms, TERM_BLANK, label_of(number, buffer), NO_TERM, node);
}

static uint32_t next_number(builder *builder) {
  char buffer[LABEL_BYTES];
  const dictionary *taken = &builder->report->store->terms;
  while (!builder->all_labels_are_free &&
         dictionary_find(taken, TERM_BLANK, label_of(builder->nodes_made, buffer), NO_TERM)) {
    builder->met_taken_label = true;
    ++builder->nodes_made;
  }
  return builder->nodes_made++;
}

static bool is_combined(const builder *builder) {
  return builder->whole->parts.count > 0;
}

static shacl_status renumber(builder *builder, id_map *numbers, term *id) {
  if (id_map_get(numbers, *id) == NOT_FOUND)
    TRY(id_map_put(builder->task->heap, numbers, *id, next_number(builder)));
  return intern_node(builder, id_map_get(numbers, *id), id);
}

static shacl_status import_term(void *user, term *id) {
  builder *builder = user;
  const dictionary *from = &builder->report->store->terms;
  const term original = *id;
  if (term_kind_of(from, original) == TERM_TRIPLE)
    return dictionary_translate_triple_term(&builder->out->terms, from, import_term, builder, id);
  if (!is_combined(builder) || term_kind_of(from, original) != TERM_BLANK)
    return dictionary_import(&builder->out->terms, from, original, id);
  return renumber(builder, &builder->blanks, id);
}

/* The list for a triple with this predicate of `terms`, or NULL if the pass does not want it. */
static shacl_status find_list_in(builder *builder, const dictionary *terms, term subject, term predicate,
                                 triple_vec **out) {
  heap *heap = builder->task->heap;
  uint32_t position = 0;
  TRY(task_tick(builder->task));
  TRY(dictionary_import(&builder->frame->terms, terms, predicate, &predicate));
  TRY(id_set_insert(heap, &builder->predicates, predicate, &position));
  if (position == builder->pending.count) TRY(VEC_PUSH(heap, &builder->pending, (triple_vec){0}));
  const bool is_wanted = builder->wanted == ALL_TRIPLES || builder->wanted == position ||
                         (builder->wanted == ROOT_TRIPLES && subject == PIECE_ROOT);
  *out = is_wanted ? &builder->pending.items[position] : NULL;
  ++builder->walked;
  return SHACL_OK;
}

static shacl_status find_list(builder *builder, term subject, term predicate, triple_vec **out) {
  return find_list_in(builder, &builder->report->store->terms, subject, predicate, out);
}

static shacl_status keep(builder *builder, triple_vec *list, term subject, term object) {
  return list ? VEC_PUSH(builder->task->heap, list, (triple){subject, NO_TERM, object}) : SHACL_OK;
}

/* The predicate is a term of the report, and the others are terms of `out`. */
static shacl_status add(builder *builder, term subject, term predicate, term object) {
  triple_vec *list = NULL;
  TRY(find_list(builder, subject, predicate, &list));
  return keep(builder, list, subject, object);
}

static shacl_status add_new_node(builder *builder, term subject, term predicate, term *node) {
  TRY(intern_node(builder, next_number(builder), node));
  return add(builder, subject, predicate, *node);
}

/* The predicate and the object are terms of the report. Does nothing for an object that is NO_TERM. */
static shacl_status add_copy(builder *builder, term subject, term predicate, term object) {
  if (!object) return SHACL_OK;
  if (builder->describes) TRY(describer_meet(&builder->describer, (described_term){object}));
  triple_vec *list = NULL;
  TRY(find_list(builder, subject, predicate, &list));
  if (list || is_combined(builder)) TRY(import_term(builder, &object));
  return keep(builder, list, subject, object);
}

static shacl_status import_shapes_term(void *user, term *id) {
  builder *builder = user;
  const dictionary *from = builder->report->shape_terms;
  if (term_kind_of(from, *id) == TERM_TRIPLE)
    return dictionary_translate_triple_term(&builder->out->terms, from, import_shapes_term, builder, id);
  return term_kind_of(from, *id) == TERM_BLANK ? renumber(builder, &builder->shape_blanks, id)
                                               : dictionary_import(&builder->out->terms, from, *id, id);
}

static shacl_status add_description(void *user, described_term subject, described_term predicate,
                                    described_term object) {
  builder *builder = user;
  triple_vec *list = NULL;
  TRY((subject.is_of_shapes ? import_shapes_term : import_term)(builder, &subject.id));
  TRY((object.is_of_shapes ? import_shapes_term : import_term)(builder, &object.id));
  TRY(id_set_add(builder->task->heap, &builder->described, subject.id));
  TRY(find_list_in(builder, &described_store(builder->report, predicate)->terms, subject.id, predicate.id,
                   &list));
  return keep(builder, list, subject.id, object.id);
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

static shacl_status add_source_constraint(builder *builder, term result, const result_source *source) {
  const constraint *constraint = source->compiled_constraint;
  if (!constraint_has_validator(constraint) || constraint->validator->source_tree.count == 0)
    return add_copy(builder, result, SH_SOURCE_CONSTRAINT, source->constraint);
  const triple_vec *tree = &constraint->validator->source_tree;
  const dictionary *terms = builder->report->shape_terms;
  term root = NO_TERM;
  TRY(add_new_node(builder, result, SH_SOURCE_CONSTRAINT, &root));
  builder->copies.count = 0;
  TRY(VEC_PUSH(builder->task->heap, &builder->copies, root));
  for (size_t i = 0; i < tree->count; ++i) {
    const term subject = builder->copies.items[tree->items[i].subject];
    term object = tree->items[i].object;
    triple_vec *list = NULL;
    TRY(find_list_in(builder, terms, subject, tree->items[i].predicate, &list));
    if (!object) {
      TRY(intern_node(builder, next_number(builder), &object));
      TRY(VEC_PUSH(builder->task->heap, &builder->copies, object));
    } else if (list) {
      TRY(dictionary_import(&builder->out->terms, terms, object, &object));
    }
    TRY(keep(builder, list, subject, object));
  }
  return SHACL_OK;
}

static shacl_status intern_words(builder *builder, term *out) {
  TRY(text_status(&builder->words));
  TRY(dictionary_literal(&builder->out->terms, text_span(&builder->words), XSD_STRING, out));
  text_truncate(&builder->words, 0);
  return SHACL_OK;
}

static shacl_status add_messages(builder *builder, term node, const shacl_result *result) {
  const result_extras *extras = result->extras;
  for (uint32_t i = 0; extras->messages && i < extras->message_count; ++i)
    TRY(add_copy(builder, node, SH_RESULT_MESSAGE, extras->messages[i]));
  triple_vec *list = NULL;
  if (!extras->messages) TRY(find_list(builder, node, SH_RESULT_MESSAGE, &list));
  if (!list) return SHACL_OK;
  term message = NO_TERM;
  result_add_default_message(&builder->words, result);
  TRY(intern_words(builder, &message));
  return keep(builder, list, node, message);
}

static shacl_status add_result(builder *builder, term parent, term link, const shacl_result *result) {
  term node = NO_TERM;
  TRY(add_new_node(builder, parent, link, &node));
  TRY(add(builder, node, RDF_TYPE, SH_VALIDATION_RESULT));
  if (result->part_name) {
    term name = NO_TERM;
    text_add_printable(&builder->words, span_of(result->part_name), false); /* it need not be UTF-8 */
    TRY(intern_words(builder, &name));
    TRY(add(builder, node, LIBSHACL_PART, name));
  }
  TRY(add_copy(builder, node, SH_RESULT_SEVERITY, result->source->severity));
  TRY(add_copy(builder, node, SH_FOCUS_NODE, result->focus));
  TRY(result->source->complex_path ? add_path(builder, node, SH_RESULT_PATH, result->source->complex_path)
                                   : add_copy(builder, node, SH_RESULT_PATH, result->source->path_node));
  TRY(add_copy(builder, node, SH_VALUE, result->value));
  TRY(add_messages(builder, node, result));
  TRY(add_copy(builder, node, SH_SOURCE_SHAPE, result->source->shape));
  TRY(add_source_constraint(builder, node, result->source));
  TRY(add_copy(builder, node, SH_SOURCE_CONSTRAINT_COMPONENT, result->source->component));
  for (uint32_t i = 0; i < result->extras->annotation_count; ++i)
    TRY(add_copy(builder, node, result->extras->annotations[i].property,
                 result->extras->annotations[i].value));
  for (uint32_t i = 0; i < result->extras->detail_count; ++i)
    TRY(add_result(builder, node, SH_DETAIL, &result->extras->details[i]));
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

static shacl_status start_frame(store *frame, const shacl_report *whole) {
  TRY(store_begin_source(frame, SOURCE_CALLER, NULL, NULL));
  for (size_t i = 0; i < whole->prefixes.count; ++i)
    TRY(store_add_prefix(frame, span_of(whole->prefixes.items[i].name),
                         span_of(whole->prefixes.items[i].iri)));
  for (size_t i = 0; i < whole->parts.count; ++i) {
    const shacl_report *part = whole->parts.items[i].report;
    if (part && part->results.count > 0) TRY(add_prefixes(frame, &part->prefixes));
  }
  return SHACL_OK;
}

static shacl_status add_iri(builder *builder, term subject, term predicate, span iri) {
  term object = NO_TERM;
  TRY(dictionary_iri(&builder->out->terms, iri, &object));
  return add(builder, subject, predicate, object);
}

/* The IRIs that have this class in the graph or, if there are none, those of its files. */
static shacl_status add_graph_names(builder *builder, term root, term predicate, const store *graph,
                                    term class) {
  triple_cursor cursor;
  bool is_named = false;
  TRY(graph_match(&graph->triples, NO_TERM, RDF_TYPE, class, &cursor));
  for (triple typed; cursor_next(&cursor, &typed);) {
    if (term_kind_of(&graph->terms, typed.subject) != TERM_IRI) continue;
    TRY(add_iri(builder, root, predicate, term_text(&graph->terms, typed.subject)));
    is_named = true;
  }
  for (size_t i = 0; !is_named && i < graph->sources.count; ++i) {
    const char *location = graph->sources.items[i].location;
    if (location) TRY(add_iri(builder, root, predicate, span_of(location)));
  }
  return SHACL_OK;
}

/* What SHACL 1.2 adds. Without sh:conformanceDisallows, a reader assumes all three severities. */
static shacl_status add_settings(builder *builder, term root, const shacl_report *report) {
  if (!report || !shapes_follow_1_2(report->shapes)) return SHACL_OK;
  if (report->allowed & LEVEL_INFO) {
    TRY(add(builder, root, SH_CONFORMANCE_DISALLOWS, SH_VIOLATION));
    if (!(report->allowed & LEVEL_WARNING)) TRY(add(builder, root, SH_CONFORMANCE_DISALLOWS, SH_WARNING));
  }
  TRY(add_graph_names(builder, root, SH_USED_DATA_GRAPH, report->store, SH_DATA_GRAPH));
  return add_graph_names(builder, root, SH_USED_SHAPES_GRAPH, report->shapes->store, SH_SHAPES_GRAPH_CLASS);
}

/* All but its results. */
static shacl_status add_root(builder *builder, term root) {
  term verdict = NO_TERM;
  TRY(dictionary_literal(&builder->out->terms, span_of(builder->whole->conforms ? "true" : "false"),
                         XSD_BOOLEAN, &verdict));
  TRY(add(builder, root, RDF_TYPE, SH_VALIDATION_REPORT));
  TRY(add(builder, root, SH_CONFORMS, verdict));
  const shacl_report *whole = builder->whole;
  for (size_t i = 0; i < whole->parts.count; ++i)
    TRY(add_settings(builder, root, whole->parts.items[i].report));
  return whole->parts.count == 0 ? add_settings(builder, root, whole) : SHACL_OK;
}

static shacl_status move_pending(builder *builder) {
  for (size_t i = 0; i < builder->pending.count; ++i) {
    triple_vec *list = &builder->pending.items[i];
    if (list->count == 0) continue;
    term predicate = NO_TERM;
    TRY(dictionary_import(&builder->out->terms, &builder->frame->terms, builder->predicates.items[i],
                          &predicate));
    for (size_t k = 0; k < list->count; ++k) list->items[k].predicate = predicate;
    TRY(graph_add_all(&builder->out->triples, list->items, NULL, list->count));
    list->count = 0;
  }
  builder->walked = 0;
  return SHACL_OK;
}

static shacl_status enter_report(builder *builder, const shacl_report *report) {
  id_map_clear(&builder->blanks);
  id_map_clear(&builder->shape_blanks);
  builder->report = report;
  return builder->describes ? describer_start(&builder->describer, report) : SHACL_OK;
}

/* Adds results from `*next` on, and moves that past them. */
static shacl_status add_piece(builder *builder, uint32_t root_number, size_t *next) {
  const shacl_report *whole = builder->whole;
  term root = NO_TERM;
  TRY(intern_node(builder, root_number, &root));
  id_set_clear(&builder->described);
  if (*next == 0) TRY(add_root(builder, root));
  for (; *next < whole->results.count && (*next < 2 || builder->walked < builder->piece_size); ++*next) {
    const shacl_result *result = &whole->results.items[*next];
    if (*next == 0 || result->report != builder->report) TRY(enter_report(builder, result->report));
    TRY(add_result(builder, root, SH_RESULT, result));
    TRY(describer_visit(&builder->describer, add_description, builder));
  }
  builder->task->done = *next;
  builder->task->total = whole->results.count;
  return move_pending(builder);
}

/* Gives the number of the root. */
static uint32_t start_pass(builder *builder, uint32_t wanted) {
  builder->report = builder->whole;
  builder->wanted = wanted;
  builder->nodes_made = 0;
  return next_number(builder);
}

static builder builder_of(task *task, const shacl_report *report, size_t piece_size, bool describes) {
  return (builder){.task = task,
                   .whole = report,
                   .piece_size = piece_size,
                   .words.heap = task->heap,
                   .describes = describes,
                   .describer.task = task};
}

static void builder_free(builder *builder) {
  for (size_t i = 0; i < builder->pending.count; ++i) VEC_FREE(&builder->pending.items[i]);
  VEC_FREE(&builder->pending);
  id_set_free(&builder->predicates);
  id_map_free(&builder->blanks);
  VEC_FREE(&builder->copies);
  text_free(&builder->words);
  describer_free(&builder->describer);
  id_map_free(&builder->shape_blanks);
  id_set_free(&builder->described);
}

shacl_status report_to_store(task *task, const shacl_report *report, bool describes, store *out) {
  TRY(start_frame(out, report));
  builder builder = builder_of(task, report, TRIPLES_PER_PIECE, describes);
  builder.frame = builder.out = out;
  const uint32_t root_number = start_pass(&builder, ALL_TRIPLES);
  shacl_status status = SHACL_OK;
  size_t next = 0;
  do {
    status = add_piece(&builder, root_number, &next);
  } while (status == SHACL_OK && next < report->results.count);
  builder_free(&builder);
  return status;
}

static shacl_status make_pieces(void *maker, uint32_t wanted, piece_visitor *visit, void *user) {
  builder *builder = maker;
  const size_t count = builder->whole->results.count;
  const uint32_t root_number = start_pass(builder, wanted);
  shacl_status status = SHACL_OK;
  size_t next = 0;
  do {
    TRY(store_new(&builder->out));
    status = store_begin_source(builder->out, SOURCE_CALLER, NULL, NULL);
    if (status == SHACL_OK) status = add_piece(builder, root_number, &next);
    if (status == SHACL_OK) status = visit(user, builder->out, next == count);
    store_release(builder->out);
  } while (status == SHACL_OK && next < count);
  builder->all_labels_are_free = !builder->met_taken_label;
  return status;
}

shacl_status report_write_pieces(task *task, const shacl_report *report, shacl_sink *sink, const char *format,
                                 bool describes, size_t piece_size) {
  builder builder = builder_of(task, report, piece_size, describes);
  TRY(store_new(&builder.frame));
  const graph_pieces pieces = {builder.frame,      &report->store->terms, &builder.predicates,
                               &builder.described, make_pieces,           &builder};
  shacl_status status = start_frame(builder.frame, report);
  if (status == SHACL_OK) status = write_pieces(task, &pieces, sink, format);
  store_release(builder.frame);
  builder_free(&builder);
  return status;
}

shacl_status write_rdf_report(report_writer *writer) {
  enum { FEWEST_RESULTS_IN_PIECES = 1000 }; /* fewer are not worth several passes */
  const bool describes = writer->flags & SHACL_WRITE_DESCRIPTIONS;
  if (writer->whole->results.count >= FEWEST_RESULTS_IN_PIECES)
    return report_write_pieces(writer->task, writer->whole, writer->sink, writer->format, describes,
                               TRIPLES_PER_PIECE);
  store *triples = NULL;
  TRY(store_new(&triples));
  shacl_status status = report_to_store(writer->task, writer->whole, describes, triples);
  if (status == SHACL_OK) status = write_store(writer->task, triples, writer->sink, writer->format, 0);
  store_release(triples);
  return status;
}
