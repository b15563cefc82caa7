/* Validates a Redland model, and adds to it the inferred triples and the report.
 *
 *   cc redland.c $(pkg-config --cflags --libs shacl redland) -o redland */
#include <shacl/redland.h>
#include <shacl/shacl.h>

#include <stdio.h>
#include <string.h>

#define PREFIXES "@prefix ex: <http://example.org/> . @prefix sh: <http://www.w3.org/ns/shacl#> . "

static const char shapes_text[] = PREFIXES
    "ex:Aged sh:targetSubjectsOf ex:age ;"
    "  sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:kind ; sh:object ex:Person ] ;"
    "  sh:property [ sh:path ex:age ; sh:maxInclusive 150 ] .";

static const unsigned char data_text[] = PREFIXES "ex:ada ex:age 36 . [] ex:age 969 .";

static shacl_status compile(shacl_shapes **shapes, shacl_error **error) {
  shacl_graph *graph = NULL;
  shacl_status status = shacl_graph_new(&graph);
  if (status == SHACL_OK)
    status = shacl_graph_load_memory(graph, shapes_text, strlen(shapes_text), NULL, error);
  if (status == SHACL_OK) status = shacl_shapes_compile(graph, NULL, shapes, error);
  shacl_graph_free(graph);
  return status;
}

static shacl_status validate(librdf_model *model, shacl_report **report, shacl_error **error) {
  shacl_shapes *shapes = NULL;
  shacl_graph *data = NULL;
  shacl_status status = compile(&shapes, error);
  if (status == SHACL_OK) status = shacl_graph_new(&data);
  if (status == SHACL_OK) status = shacl_graph_load_librdf_model(data, model, NULL, error);
  if (status == SHACL_OK) status = shacl_validate(shapes, data, NULL, report, error);
  shacl_graph_free(data);
  shacl_shapes_free(shapes);
  return status;
}

static shacl_status write_back(const shacl_report *report, librdf_world *world, librdf_model *model,
                               shacl_error **error) {
  const shacl_write_options only_inferred = {.size = sizeof only_inferred,
                                             .flags = SHACL_WRITE_INFERRED_ONLY};
  shacl_graph *graph = NULL;
  shacl_status status = shacl_report_validated_graph(report, &graph);
  if (status == SHACL_OK) status = shacl_graph_write_librdf_model(graph, world, model, &only_inferred, error);
  if (status == SHACL_OK) status = shacl_report_write_librdf_model(report, world, model, NULL, error);
  shacl_graph_free(graph);
  return status;
}

static int run(librdf_world *world, librdf_model *model) {
  shacl_report *report = NULL;
  shacl_error *error = NULL;
  printf("triples before: %d\n", librdf_model_size(model));
  shacl_status status = validate(model, &report, &error);
  if (status == SHACL_OK) status = write_back(report, world, model, &error);
  if (status == SHACL_OK) {
    printf("results: %zu\ntriples after: %d\n", shacl_report_result_count(report), librdf_model_size(model));
  } else {
    (void)fprintf(stderr, "%s\n", error ? shacl_error_text(error) : shacl_status_text(status));
  }
  shacl_error_free(error);
  shacl_report_free(report);
  return status != SHACL_OK;
}

int main(void) {
  librdf_world *world = librdf_new_world();
  librdf_world_open(world);
  librdf_storage *storage = librdf_new_storage(world, "memory", NULL, NULL);
  librdf_model *model = librdf_new_model(world, storage, NULL);
  librdf_parser *parser = librdf_new_parser(world, "turtle", NULL, NULL);
  librdf_uri *base = librdf_new_uri(world, (const unsigned char *)"http://example.org/");

  const int failed =
      librdf_parser_parse_string_into_model(parser, data_text, base, model) || run(world, model);

  librdf_free_uri(base);
  librdf_free_parser(parser);
  librdf_free_model(model);
  librdf_free_storage(storage);
  librdf_free_world(world);
  return failed;
}
