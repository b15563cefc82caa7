#ifndef BUILD_WITHOUT_LIBRDF

#include "io/redland/librdf_bridge.h"

#include "base/platform/fork.h"
#include "base/platform/system.h"
#include "io/load/document.h"
#include "io/load/term_check.h"
#include "io/redland/sqlite_indexes.h"
#include "rdf/spell.h"

#include <inttypes.h>
#include <unistd.h>

static const char *text_of_uri(raptor_uri *uri, size_t *length) {
  return (const char *)raptor_uri_as_counted_string(uri, length);
}

static shacl_term view_of_node(const librdf_node *node) {
  shacl_term view = {.text = ""};
  if (!node) return view;
  if (node->type == RAPTOR_TERM_TYPE_URI) {
    view.kind = SHACL_IRI;
    view.text = text_of_uri(node->value.uri, &view.length);
  } else if (node->type == RAPTOR_TERM_TYPE_BLANK) {
    view = (shacl_term){SHACL_BLANK, (const char *)node->value.blank.string, node->value.blank.string_len};
  } else if (node->type == RAPTOR_TERM_TYPE_LITERAL) {
    const raptor_term_literal_value *literal = &node->value.literal;
    view = (shacl_term){SHACL_LITERAL, literal->string ? (const char *)literal->string : "",
                        literal->string_len, literal->datatype ? text_of_uri(literal->datatype, NULL) : NULL,
                        (const char *)literal->language};
  }
  return view;
}

/* The nodes of all models share their identifiers, but must not merge with those of a document. */
static shacl_status intern_blank(document *document, span label, term *out) {
  *out = dictionary_find(&document->store->terms, TERM_BLANK, label, NO_TERM);
  const bool is_older = *out != NO_TERM && *out < document->first_term;
  if (is_older && store_label_is_callers(document->store, *out)) return SHACL_OK;
  if (is_older && !(document->flags & SHACL_LOAD_KEEP_LABELS)) {
    TRY(task_warn(
        document->task, (place){document->name},
        "an earlier document has taken the label of one of the model's blank nodes, which therefore "
        "gets another; load the model first"));
  }
  return document_blank(document, label, out);
}

static shacl_status intern_view(document *document, const shacl_term *view, term *out) {
  return view->kind == SHACL_BLANK ? intern_blank(document, span_of(view->text), out)
                                   : document_term(document, view, out);
}

static shacl_status add_statement(document *document, librdf_statement *statement, librdf_node *context) {
  task *task = document->task;
  if (!statement)
    return task_fail_at(task, SHACL_IO_ERROR, (place){document->name}, "librdf could not read a statement");
  const shacl_term subject = view_of_node(statement->subject);
  const shacl_term predicate = view_of_node(statement->predicate);
  const shacl_term object = view_of_node(statement->object);
  TRY(task_locate_failure(task, check_triple(task, &subject, &predicate, &object, SHACL_BAD_RDF),
                          (place){document->name}, "statement %" PRIu64, document->statements + 1));
  triple added = {0};
  TRY(intern_view(document, &subject, &added.subject));
  TRY(intern_view(document, &predicate, &added.predicate));
  TRY(intern_view(document, &object, &added.object));
  const shacl_term name = context ? view_of_node(context) : (shacl_term){0};
  term graph = NO_TERM;
  if (name.kind == SHACL_IRI ||
      name.kind == SHACL_BLANK) { /* librdf allows a literal, which names no graph */
    TRY(task_locate_failure(task, check_any_term(task, &name, SHACL_BAD_RDF), (place){document->name},
                            "the context of statement %" PRIu64, document->statements + 1));
    TRY(intern_view(document, &name, &graph));
  }
  return document_add_quads(document, &added, &graph, NULL, 1);
}

/* Forks are blocked, `blocks` times, only while librdf runs. */
static bool next_statement(librdf_stream *stream, bool is_first, unsigned blocks,
                           librdf_statement **statement, librdf_node **context) {
  restore_fork_blocks(blocks);
  if (!is_first) (void)librdf_stream_next(stream);
  const bool has_one = !librdf_stream_end(stream);
  *statement = has_one ? librdf_stream_get_object(stream) : NULL;
  *context = has_one ? librdf_stream_get_context2(stream) : NULL;
  (void)lift_fork_blocks();
  return has_one;
}

static shacl_status add_statements(document *document, librdf_stream *stream, uint64_t expected,
                                   unsigned blocks) {
  task *task = document->task;
  task->phase = "reading";
  task->total = expected;
  librdf_statement *statement = NULL;
  librdf_node *context = NULL;
  for (bool is_first = true; next_statement(stream, is_first, blocks, &statement, &context);
       is_first = false) {
    TRY(add_statement(document, statement, context));
    task->done = document->statements;
    TRY(task_tick(task));
  }
  if (document->statements < expected) {
    return task_fail_at(task, SHACL_IO_ERROR, (place){document->name},
                        "librdf gave only %" PRIu64 " of the model's %" PRIu64 " statements",
                        document->statements, expected);
  }
  return document_warn_if_empty(document, "the model");
}

shacl_status load_librdf_stream(task *task, store *store, librdf_stream *stream, uint64_t expected,
                                const shacl_load_options *options) {
  document document;
  const unsigned lifted = lift_fork_blocks();
  shacl_status status = document_begin(&document, task, store, options);
  if (status == SHACL_OK) {
    document.labels_are_callers = true;
    status = document_end(&document, add_statements(&document, stream, expected, lifted));
  }
  restore_fork_blocks(lifted);
  return status;
}

/* librdf has no process-wide lock, but SQLite has. Other storages may be the host's code, or wait for a
 * server. */
static bool block_forks_for(librdf_model *model) {
  const bool blocks = is_sqlite_model(model);
  if (blocks) block_forks();
  return blocks;
}

shacl_status load_librdf_model(task *task, store *store, librdf_model *model,
                               const shacl_load_options *options) {
  const bool blocks_forks = block_forks_for(model);
  const int size = librdf_model_size(model); /* negative where the storage cannot tell */
  librdf_stream *stream = librdf_model_as_stream(model);
  const shacl_status status =
      stream ? load_librdf_stream(task, store, stream, size > 0 ? (uint64_t)size : 0, options)
             : task_fail_at(task, SHACL_IO_ERROR, (place){options->name}, "librdf could not read the model");
  if (stream) librdf_free_stream(stream);
  if (blocks_forks) unblock_forks();
  return status;
}

static uint64_t process_mark(void) {
  static atomic_uint_least64_t chosen;
  uint_least64_t mark = atomic_load(&chosen);
  if (mark != 0) return mark;
  if (!random_fill(&mark, sizeof mark)) mark = clock_nanoseconds();
  (void)atomic_compare_exchange_strong(&chosen, &(uint_least64_t){0}, mark | 1);
  return atomic_load(&chosen);
}

/* A persistent model outlives the process, so our own labels such as n1 would meet those of earlier runs. */
void add_librdf_label(const void *user, const store *store, term node, text *out) {
  (void)user;
  if (store_label_is_callers(store, node)) {
    text_add_span(out, term_text(&store->terms, node));
    return;
  }
  while (store->base && node < store->base->terms.count) store = store->base;
  text_format(out, "shacl%016" PRIx64 "s%" PRIu64 "n%" PRIu32, process_mark() ^ (uint64_t)getpid(),
              store->serial, node);
}

typedef struct {
  task *task;
  const store *store;
  model_target target;
  raptor_world *raptor;
  text label;
} exporter;

/* librdf's own constructor would rewrite booleans, and turn an ill-formed one into "false". */
static librdf_node *new_literal(const exporter *exporter, term id) {
  const dictionary *terms = &exporter->store->terms;
  const span lexical = term_text(terms, id);
  const span tag = term_text(terms, term_tag(terms, id));
  const bool has_language = term_language(terms, id);
  const bool has_datatype = !has_language && term_tag(terms, id) != XSD_STRING;
  raptor_uri *datatype =
      has_datatype ? raptor_new_uri(exporter->raptor, (const unsigned char *)tag.bytes) : NULL;
  if (has_datatype && !datatype) return NULL;
  librdf_node *node = raptor_new_term_from_counted_literal(
      exporter->raptor, (const unsigned char *)lexical.bytes, lexical.length, datatype,
      has_language ? (const unsigned char *)tag.bytes : NULL, has_language ? (unsigned char)tag.length : 0);
  raptor_free_uri(datatype);
  return node;
}

static librdf_node *new_node(exporter *exporter, term id) {
  const dictionary *terms = &exporter->store->terms;
  if (term_kind_of(terms, id) == TERM_LITERAL) return new_literal(exporter, id);
  if (term_kind_of(terms, id) == TERM_IRI) {
    return librdf_new_node_from_uri_string(exporter->target.world,
                                           (const unsigned char *)term_text(terms, id).bytes);
  }
  text_truncate(&exporter->label, 0);
  exporter->target.name_blank(exporter->target.user, exporter->store, id, &exporter->label);
  if (exporter->label.failed) return NULL;
  return librdf_new_node_from_blank_identifier(exporter->target.world,
                                               (const unsigned char *)exporter->label.bytes);
}

static shacl_status refuse_rdf_1_2(const exporter *exporter, triple exported) {
  const store *store = exporter->store;
  const bool is_triple_term = term_kind_of(&store->terms, exported.object) == TERM_TRIPLE;
  if (!is_triple_term && term_datatype(&store->terms, exported.object) != RDF_DIR_LANG_STRING)
    return SHACL_OK;
  text spelled = {.heap = exporter->task->heap};
  spell_triple(&spelled, &store->terms, &store->prefixes, exported);
  const shacl_status status =
      spelled.failed ? SHACL_NO_MEMORY
                     : task_fail(exporter->task, SHACL_UNSUPPORTED,
                                 "librdf cannot hold the %s of RDF 1.2, so write to a file instead: %.300s",
                                 is_triple_term ? "triple terms" : "base directions", spelled.bytes);
  text_free(&spelled);
  return status;
}

static shacl_status export_triple(exporter *exporter, triple exported) {
  TRY(refuse_rdf_1_2(exporter, exported));
  const span object = term_text(&exporter->store->terms, exported.object);
  if (memchr(object.bytes, '\0', object.length)) {
    return task_fail(exporter->task, SHACL_UNSUPPORTED,
                     "librdf's storages would cut a literal at its NUL, after \"%.100s\"", object.bytes);
  }
  librdf_statement statement;
  librdf_statement_init(exporter->target.world, &statement);
  statement.subject = new_node(exporter, exported.subject);
  statement.predicate = new_node(exporter, exported.predicate);
  statement.object = new_node(exporter, exported.object);
  shacl_status status =
      statement.subject && statement.predicate && statement.object ? SHACL_OK : SHACL_NO_MEMORY;
  if (status == SHACL_OK && librdf_model_add_statement(exporter->target.model, &statement) != 0) {
    status = task_fail(exporter->task, SHACL_IO_ERROR, "librdf could not add a statement to the model");
  }
  librdf_statement_clear(&statement);
  return status;
}

static shacl_status export_triples(exporter *exporter, uint64_t flags) {
  triple_cursor cursor;
  TRY(graph_match(&exporter->store->triples, NO_TERM, NO_TERM, NO_TERM, &cursor));
  bool is_first = true;
  for (triple each; cursor_next(&cursor, &each);) {
    if (!store_selects(exporter->store, &cursor, flags)) continue;
    if (is_first) TRY(add_sqlite_indexes(exporter->task, exporter->target.model));
    is_first = false;
    TRY(export_triple(exporter, each));
    const unsigned lifted = lift_fork_blocks();
    const shacl_status status = task_poll(exporter->task); /* one statement can take a storage long */
    restore_fork_blocks(lifted);
    TRY(status);
  }
  return SHACL_OK;
}

shacl_status write_librdf_model(task *task, const store *store, uint64_t flags, model_target target) {
  exporter exporter = {task, store, target, librdf_world_get_raptor(target.world), {.heap = task->heap}};
  task->phase = "writing";
  const bool blocks_forks = block_forks_for(target.model);
  /* This fails where the storage has no transactions, and where the caller has one open. */
  const bool owns_transaction = librdf_model_transaction_start(target.model) == 0;
  shacl_status status = export_triples(&exporter, flags);
  text_free(&exporter.label);
  if (owns_transaction && status == SHACL_OK && librdf_model_transaction_commit(target.model) != 0) {
    status = task_fail(task, SHACL_IO_ERROR, "librdf could not commit the transaction");
  }
  if (owns_transaction && status != SHACL_OK) (void)librdf_model_transaction_rollback(target.model);
  if (blocks_forks) unblock_forks();
  return status;
}

#endif
