/* A graph as the documents that it was read from. What the compiler can tell is kept: each triple's document
 * and order, the labels of blank nodes, base IRIs and prefixes. */
#include "io/load/merge.h"
#include "rdf/spell.h"
#include "report/json.h"
#include "report/parts/description.h"

static void add_directives(text *turtle, const store *store, size_t number) {
  const char *base = store->sources.items[number].declared_base;
  if (base) {
    text_add(turtle, "BASE ");
    spell_iri(turtle, NULL, span_of(base));
    text_add_char(turtle, '\n');
  }
  for (size_t i = 0; i < store->prefixes.count; ++i) {
    const prefix *declared = &store->prefixes.items[i];
    if (declared->source != number) continue;
    text_format(turtle, "PREFIX %s: ", declared->name);
    spell_iri(turtle, NULL, span_of(declared->iri));
    text_add_char(turtle, '\n');
  }
}

static shacl_status add_document(task *task, const store *store, size_t number, text *turtle, text *out) {
  triple_cursor cursor;
  text_truncate(turtle, 0);
  add_directives(turtle, store, number);
  TRY(graph_match_in(&store->triples, (triple){0}, source_window(store, number), &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    TRY(task_tick(task));
    spell_triple(turtle, &store->terms, NULL, found);
    text_add(turtle, " .\n");
  }
  text_add(out, number > 0 ? ",\n{\"name\":" : "\n{\"name\":");
  json_add_optional_string(out, store->sources.items[number].name);
  text_add(out, ",\"base\":");
  json_add_optional_string(out, store->sources.items[number].base_iri);
  text_add(out, ",\"text\":");
  json_add_string(out, text_span(turtle));
  text_add_char(out, '}');
  return text_status(turtle);
}

shacl_status write_documents(task *task, const store *store, shacl_sink *sink) {
  text turtle = {.heap = task->heap}, out = {.heap = task->heap};
  shacl_status status = SHACL_OK;
  text_add(&out, "{\"version\":1,\"documents\":[");
  for (size_t i = 0; status == SHACL_OK && i < store->sources.count; ++i) {
    status = add_document(task, store, i, &turtle, &out);
    if (status == SHACL_OK) status = sink_take(task, sink, &out);
  }
  text_add(&out, "]}\n");
  if (status == SHACL_OK) status = sink_take(task, sink, &out);
  text_free(&turtle);
  text_free(&out);
  return status;
}
