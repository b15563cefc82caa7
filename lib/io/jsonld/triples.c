/* What goes into the store: triples, the cells of lists, and prefixes. */
#include "io/jsonld/iris.h"
#include "io/jsonld/reader.h"
#include "io/load/term_check.h"
#include "rdf/store/dataset.h"

/* A document can give each of its nodes other prefixes, and reports search them one by one. */
enum { MOST_PREFIXES = 1000 };

shacl_status jsonld_flush(reader *reader) {
  const size_t count = reader->count;
  reader->count = 0;
  return document_add_quads(reader->document, reader->triples, reader->graphs, reader->lines, count);
}

shacl_status jsonld_add_triple(reader *reader, triple triple, term graph, uint32_t line) {
  if (reader->embedded) {
    *reader->embedded = (embedded_node){triple, reader->embedded->count + 1 + (graph != NO_TERM)};
    return SHACL_OK;
  }
  if (!triple.subject || !triple.predicate || !triple.object || graph == DROPPED_GRAPH) return SHACL_OK;
  reader->triples[reader->count] = triple;
  reader->graphs[reader->count] = graph;
  reader->lines[reader->count] = line;
  return ++reader->count == BATCH_TRIPLES ? jsonld_flush(reader) : SHACL_OK;
}

static shacl_status link_cell(reader *reader, const list_builder *list, term cell, uint32_t line) {
  if (!list->last_cell) return jsonld_give(reader, list->outer, cell, line);
  return jsonld_add_triple(reader, (triple){list->last_cell, RDF_REST, cell}, list->outer->graph, line);
}

shacl_status jsonld_give(reader *reader, const destination *to, term value, uint32_t line) {
  if (to->kind == TO_PROPERTY) {
    const triple made = to->is_reverse ? (triple){value, to->predicate, to->subject}
                                       : (triple){to->subject, to->predicate, value};
    return jsonld_add_triple(reader, made, to->graph, line);
  }
  if (to->kind != TO_LIST || to->list->is_dropped) return SHACL_OK;
  term cell = NO_TERM;
  TRY(dictionary_new_blank(&reader->document->store->terms, span_of(""), &cell));
  TRY(link_cell(reader, to->list, cell, line));
  to->list->last_cell = cell;
  return jsonld_add_triple(reader, (triple){cell, RDF_FIRST, value}, to->graph, line);
}

void jsonld_begin_list(list_builder *list, const destination *outer, destination *inner) {
  const bool is_dropped =
      outer->kind == TO_LIST ? outer->list->is_dropped : !outer->subject || !outer->predicate;
  *list = (list_builder){outer, .is_dropped = is_dropped};
  *inner = (destination){TO_LIST, outer->graph, .list = list, .property = outer->property};
}

shacl_status jsonld_end_list(reader *reader, const list_builder *list, uint32_t line) {
  return link_cell(reader, list, RDF_NIL, line);
}

static shacl_status rename_in_log(reader *reader, term name, quad_log *renamed) {
  store *store = reader->document->store;
  const size_t start = store_last_source(store)->quads_before;
  TRY(store_start_quads(store));
  for (quad_reader each = {&store->quads}; quad_reader_next(&each);) {
    quad moved = each.quad;
    if (moved.field[QUAD_STAMP] == store->triples.now && !moved.field[QUAD_GRAPH])
      moved.field[QUAD_GRAPH] = name;
    if (each.at > start) TRY(quad_log_add(&store->heap, renamed, &moved));
    TRY(task_tick(reader->task));
  }
  quad_log_roll_back(&store->quads, start);
  return quad_log_add_log(&store->heap, &store->quads, renamed);
}

shacl_status jsonld_name_default_graph(reader *reader, term name) {
  document *document = reader->document;
  TRY(jsonld_flush(reader));
  if (name == DROPPED_GRAPH) {
    graph_roll_back(document->graph, document->graph->now - 1);
    quad_log_roll_back(&document->store->quads, store_last_source(document->store)->quads_before);
    document->statements = 0;
    return SHACL_OK;
  }
  if (document->graph != &document->store->triples) return SHACL_OK; /* there all graphs are one */
  quad_log renamed = {0};
  const shacl_status status = rename_in_log(reader, name, &renamed);
  VEC_FREE(&renamed.bytes);
  return status;
}

static shacl_status declare_prefix(reader *reader, const active_context *context,
                                   const term_definition *each) {
  if (!each->is_prefix || reader->prefixes.count == MOST_PREFIXES || !is_prefix_name(each->name) ||
      !jsonld_keeps_iri(each->iri) || context_definition(context, each->name) != each)
    return SHACL_OK;
  const size_t known = reader->prefixes.count;
  const uint32_t hashes[] = {each->hash, (uint32_t)hash_span(each->iri)};
  reader->prefixes.width = COUNT_OF(hashes);
  TRY(row_set_insert(reader->task->heap, &reader->prefixes, hashes, NULL));
  return reader->prefixes.count > known ? store_add_prefix(reader->document->store, each->name, each->iri)
                                        : SHACL_OK;
}

shacl_status jsonld_declare_prefixes(reader *reader, active_context *context) {
  store *store = reader->document->store;
  const uint64_t serial = reader->loader.cache->serial;
  if (context->base.length > 0 && !store_last_source(store)->declared_base)
    TRY(store_declare_base(store, context->base));
  for (active_context *layer = context; layer && layer->prefixes_declared_in != serial;
       layer = layer->parent) {
    layer->prefixes_declared_in = serial;
    for (uint32_t i = 0; i < layer->count; ++i) TRY(declare_prefix(reader, context, &layer->definitions[i]));
  }
  return SHACL_OK;
}
