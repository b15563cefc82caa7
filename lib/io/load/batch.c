#include "io/load/batch.h"

#include "io/load/term_check.h"

enum { PREFETCH_AHEAD = 24 };

batch_term batch_add_triple_term(batch *batch, triple parts) {
  batch->failed |= VEC_PUSH(batch->texts.heap, &batch->triple_terms, parts) != SHACL_OK;
  return batch_add_term(batch, TERM_TRIPLE, (span){"", 0}, (uint32_t)batch->triple_terms.count - 1);
}

/* Gives each triple its entry in `graphs`. */
static void fill_graphs(batch *batch) {
  id_vec *graphs = &batch->graphs;
  batch->failed |= VEC_RESERVE(batch->texts.heap, graphs, batch->triples.count) != SHACL_OK;
  while (!batch->failed && graphs->count < batch->triples.count) graphs->items[graphs->count++] = NO_TERM;
}

void batch_name_graph(batch *batch, batch_term name) {
  fill_graphs(batch);
  if (!batch->failed) batch->graphs.items[batch->graphs.count - 1] = name;
}

void batch_add_directive(batch *batch, batch_directive directive) {
  batch->failed |= VEC_PUSH(batch->texts.heap, &batch->directives, directive) != SHACL_OK;
}

void batch_rewind(batch *batch, batch_size size) {
  batch->terms.count = size.terms;
  batch->triples.count = batch->lines.count = size.triples;
  if (batch->graphs.count > size.triples) batch->graphs.count = size.triples;
}

static triple with_ids(const term *ids, triple given) {
  return (triple){ids[given.subject], ids[given.predicate], ids[given.object]};
}

static shacl_status intern_triple_term(const batch *batch, document *document, term *ids, batch_term which) {
  const triple parts = batch->triple_terms.items[batch->terms.items[which - VOCABULARY_END].tag];
  const shacl_status status =
      dictionary_triple_term(&document->store->terms, with_ids(ids, parts), &ids[which]);
  if (status != SHACL_LIMIT) return status;
  size_t user = 0;
  while (user + 1 < batch->triples.count && batch->triples.items[user].object < which) ++user;
  return locate_too_deep_term(document->task, status, (place){document->name, batch->lines.items[user]});
}

static shacl_status intern(const batch *batch, document *document, term *ids, batch_term which) {
  if (ids[which] != NO_TERM) return SHACL_OK;
  const batch_entry *entry = &batch->terms.items[which - VOCABULARY_END];
  dictionary *terms = &document->store->terms;
  switch (entry->kind) {
  case TERM_TRIPLE: return intern_triple_term(batch, document, ids, which);
  case TERM_BLANK:
    return entry->text.length > 0 ? document_blank(document, entry->text, &ids[which])
                                  : dictionary_new_blank(terms, entry->text, &ids[which]);
  default:
    return dictionary_intern_hashed(terms, entry->kind, entry->text, ids[entry->tag], entry->hash,
                                    &ids[which]);
  }
}

static shacl_status intern_all(batch *batch, document *document, term *ids) {
  const dictionary *terms = &document->store->terms;
  batch_entry *entries = batch->terms.items;
  const size_t count = batch->terms.count;
  for (term id = 0; id < VOCABULARY_END; ++id) ids[id] = id;
  for (size_t i = 0; i < count; ++i) {
    if (entries[i].kind != TERM_LITERAL) continue;
    TRY(intern(batch, document, ids, entries[i].tag));
    entries[i].hash = dictionary_tag_hash(entries[i].hash, ids[entries[i].tag]);
  }
  for (size_t i = 0; i < count; ++i) {
    if (i + PREFETCH_AHEAD < count) {
      dictionary_prefetch(terms, entries[i + PREFETCH_AHEAD].hash);
      dictionary_prefetch_record(terms, entries[i + PREFETCH_AHEAD / 2].hash);
      dictionary_prefetch_text(terms, entries[i + PREFETCH_AHEAD / 4].hash);
    }
    TRY(intern(batch, document, ids, VOCABULARY_END + (batch_term)i));
    TRY(task_tick(document->task));
  }
  return SHACL_OK;
}

static shacl_status add_to_document(batch *batch, document *document) {
  if (batch->graphs.count > 0) fill_graphs(batch);
  term *ids = arena_alloc(&batch->texts, batch_next_term(batch), sizeof *ids);
  if (!ids || batch->failed) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < batch->directives.count; ++i) {
    const batch_directive *each = &batch->directives.items[i];
    TRY(each->name.bytes ? store_add_prefix(document->store, each->name, each->iri)
                         : store_declare_base(document->store, each->iri));
  }
  TRY(intern_all(batch, document, ids));
  triple_vec *triples = &batch->triples;
  for (size_t i = 0; i < triples->count; ++i) triples->items[i] = with_ids(ids, triples->items[i]);
  for (size_t i = 0; i < batch->graphs.count; ++i) batch->graphs.items[i] = ids[batch->graphs.items[i]];
  return document_add_quads(document, triples->items, batch->graphs.count > 0 ? batch->graphs.items : NULL,
                            batch->lines.items, triples->count);
}

shacl_status batch_flush(batch *batch, document *document) {
  const shacl_status status = add_to_document(batch, document);
  batch_rewind(batch, (batch_size){0});
  batch->triple_terms.count = batch->directives.count = 0;
  arena_rewind(&batch->texts, (arena_mark){0});
  return status;
}

void batch_free(batch *batch) {
  arena_free(&batch->texts);
  VEC_FREE(&batch->terms);
  VEC_FREE(&batch->triple_terms);
  VEC_FREE(&batch->triples);
  VEC_FREE(&batch->lines);
  VEC_FREE(&batch->graphs);
  VEC_FREE(&batch->directives);
}
