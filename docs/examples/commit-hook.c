/* A commit hook on a Redland model: a transaction goes through only if it adds no violation.
 *
 *   cc commit-hook.c $(pkg-config --cflags --libs shacl redland) -o commit-hook */
#include <shacl/redland.h>
#include <shacl/shacl.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EX "http://example.org/"
#define PREFIXES "@prefix ex: <" EX "> . @prefix sh: <http://www.w3.org/ns/shacl#> . "

static const char shapes_text[] = PREFIXES
    "ex:Manager sh:targetSubjectsOf ex:manages ;"
    "  sh:rule [ a sh:SPARQLRule ;"
    "    sh:construct 'CONSTRUCT { $this ex:manages ?z } { $this ex:manages ?y . ?y ex:manages ?z }' ] ;"
    "  sh:sparql [ sh:message '{$this} would manage themselves.' ;"
    "    sh:select 'SELECT $this { $this ex:manages $this }' ] .";

typedef struct {
  shacl_edit_kind kind;
  librdf_statement *statement;
} pending;

/* Borrows the node's text. */
static shacl_term term_of(librdf_node *node) {
  if (librdf_node_is_resource(node))
    return (shacl_term){.kind = SHACL_IRI, .text = (char *)librdf_uri_as_string(librdf_node_get_uri(node))};
  if (librdf_node_is_blank(node))
    return (shacl_term){.kind = SHACL_BLANK, .text = (char *)librdf_node_get_blank_identifier(node)};
  librdf_uri *datatype = librdf_node_get_literal_value_datatype_uri(node);
  shacl_term literal = {.kind = SHACL_LITERAL, .language = librdf_node_get_literal_value_language(node)};
  literal.text = (char *)librdf_node_get_literal_value_as_counted_string(node, &literal.length);
  literal.datatype = datatype ? (char *)librdf_uri_as_string(datatype) : NULL;
  return literal;
}

/* Whether the monitor took the transaction. If not, it is as it was. */
static bool check(shacl_monitor *monitor, const pending *transaction, size_t count) {
  shacl_edit *edits = calloc(count, sizeof *edits);
  if (!edits) return false;
  for (size_t i = 0; i < count; ++i) {
    edits[i].kind = transaction[i].kind;
    edits[i].subject = term_of(librdf_statement_get_subject(transaction[i].statement));
    edits[i].predicate = term_of(librdf_statement_get_predicate(transaction[i].statement));
    edits[i].object = term_of(librdf_statement_get_object(transaction[i].statement));
  }
  const shacl_apply_options options = {.size = sizeof options, .flags = SHACL_APPLY_NO_NEW_VIOLATIONS};
  shacl_change *change = NULL;
  shacl_error *error = NULL;
  const shacl_status status = shacl_monitor_apply(monitor, edits, count, &options, &change, &error);
  if (status != SHACL_OK) printf("  %s\n", error ? shacl_error_text(error) : shacl_status_text(status));
  const bool is_taken = status == SHACL_OK && shacl_change_applied(change);
  const shacl_report *added = status == SHACL_OK ? shacl_change_added(change) : NULL;
  for (size_t i = 0; i < shacl_report_result_count(added); ++i)
    printf("  %s\n", shacl_result_message(shacl_report_result(added, i), 0).text);
  shacl_change_free(change);
  shacl_error_free(error);
  free(edits);
  return is_taken;
}

/* Returns false if the model could not be written. The monitor is then ahead of it, and must be made anew. */
static bool commit(librdf_model *model, shacl_monitor *monitor, const pending *transaction, size_t count) {
  const bool is_taken = check(monitor, transaction, count);
  for (size_t i = 0; is_taken && i < count; ++i) {
    librdf_statement *statement = transaction[i].statement;
    const bool adds = transaction[i].kind == SHACL_ADD;
    if (adds == (librdf_model_contains_statement(model, statement) != 0)) continue;
    if ((adds ? librdf_model_add_statement : librdf_model_remove_statement)(model, statement)) return false;
  }
  printf("%s; triples: %d\n", is_taken ? "committed" : "refused", librdf_model_size(model));
  return true;
}

static shacl_monitor *watch(librdf_model *model) {
  shacl_graph *graph = NULL, *data = NULL;
  shacl_shapes *shapes = NULL;
  shacl_monitor *monitor = NULL;
  shacl_error *error = NULL;
  shacl_status status = shacl_graph_new(&graph);
  if (status == SHACL_OK)
    status = shacl_graph_load_memory(graph, shapes_text, strlen(shapes_text), NULL, &error);
  if (status == SHACL_OK) status = shacl_shapes_compile(graph, NULL, &shapes, &error);
  if (status == SHACL_OK) status = shacl_graph_new(&data);
  if (status == SHACL_OK) status = shacl_graph_load_librdf_model(data, model, NULL, &error);
  if (status == SHACL_OK) status = shacl_monitor_new(shapes, data, NULL, &monitor, &error);
  if (status != SHACL_OK) printf("%s\n", error ? shacl_error_text(error) : shacl_status_text(status));
  shacl_error_free(error);
  shacl_graph_free(data);
  shacl_shapes_free(shapes);
  shacl_graph_free(graph);
  return monitor;
}

static librdf_statement *manages(librdf_world *world, const char *manager, const char *other) {
  return librdf_new_statement_from_nodes(
      world, librdf_new_node_from_uri_string(world, (const unsigned char *)manager),
      librdf_new_node_from_uri_string(world, (const unsigned char *)EX "manages"),
      librdf_new_node_from_uri_string(world, (const unsigned char *)other));
}

int main(void) {
  librdf_world *world = librdf_new_world();
  librdf_world_open(world);
  librdf_storage *storage = librdf_new_storage(world, "memory", NULL, NULL);
  librdf_model *model = librdf_new_model(world, storage, NULL);
  librdf_statement *ann_bob = manages(world, EX "ann", EX "bob"), *bob_cy = manages(world, EX "bob", EX "cy"),
                   *cy_ann = manages(world, EX "cy", EX "ann");

  shacl_monitor *monitor = librdf_model_add_statement(model, ann_bob) == 0 ? watch(model) : NULL;
  const bool ran = monitor && commit(model, monitor, (pending[]){{SHACL_ADD, bob_cy}}, 1) &&
                   commit(model, monitor, (pending[]){{SHACL_ADD, cy_ann}}, 1) &&
                   commit(model, monitor, (pending[]){{SHACL_ADD, cy_ann}, {SHACL_REMOVE, ann_bob}}, 2);

  shacl_monitor_free(monitor);
  librdf_free_statement(ann_bob);
  librdf_free_statement(bob_cy);
  librdf_free_statement(cy_ann);
  librdf_free_model(model);
  librdf_free_storage(storage);
  librdf_free_world(world);
  return !ran;
}
