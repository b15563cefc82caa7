/* A triple as a person writes it, read as the pattern of an ASK query. */
#include "explain/explanation.h"
#include "sparql/parse/parser.h"

static const char *find_prefix(void *context, span name) {
  return prefix_find(&((const store *)context)->prefixes, name);
}

static shacl_status read_pattern(task *task, store *store, span written, text *source, arena *arena,
                                 triple *out) {
  text_add(source, "ASK {\n");
  text_add_span(source, written);
  text_add(source, "\n}");
  TRY(text_status(source));
  query *query = NULL;
  const parse_request request = {
      .text = text_span(source), .labels_name_nodes = true, .find_prefix = find_prefix, .context = store};
  TRY(sparql_parse(task, arena, &store->terms, &request, &query));
  const group *where = query->selection->where;
  if (where->elements.count != 1 || where->filters.count > 0 ||
      where->elements.items[0]->kind != ELEMENT_TRIPLE)
    return SHACL_OK;
  const triple_pattern slots = where->elements.items[0]->triple;
  const slot_info *infos = query->slots.items;
  *out =
      (triple){infos[slots.subject].constant, infos[slots.predicate].constant, infos[slots.object].constant};
  return SHACL_OK;
}

shacl_status read_triple(task *task, store *store, span written, triple *out) {
  text source = {.heap = task->heap};
  arena arena = {.heap = task->heap};
  *out = (triple){0};
  const shacl_status status = read_pattern(task, store, written, &source, &arena, out);
  text_free(&source);
  arena_free(&arena);
  if (status != SHACL_OK) return task_locate_failure(task, status, NOWHERE, "the triple to explain");
  if (out->subject && out->predicate && out->object) return SHACL_OK;
  return task_fail(task, SHACL_BAD_QUERY,
                   "expected one triple without variables, such as \"ex:a rdf:type ex:B\", not \"%.*s\"",
                   (int)written.length, written.bytes);
}
