/* Converts many RDF files in one process, for the tests in Python. Each line of standard input is a request
 * of five fields, parted by tabs: input path, input format, base IRI, output format, output path. The input
 * format and the base IRI may be empty. Each line of standard output is a status and its message. */
#include <shacl/shacl.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *next_field(char **rest) {
  const char *field = strsep(rest, "\t\n");
  return field && *field ? field : NULL;
}

static shacl_status convert(char *request, shacl_error **error) {
  shacl_load_options load = {.size = sizeof load};
  shacl_write_options write = {.size = sizeof write};
  const char *input = next_field(&request);
  load.format = next_field(&request);
  load.base_iri = next_field(&request);
  write.format = next_field(&request);
  const char *output = next_field(&request);

  shacl_graph *graph = NULL;
  shacl_sink *sink = NULL;
  shacl_status status = shacl_graph_new(&graph);
  if (status == SHACL_OK) status = shacl_graph_load_file(graph, input, &load, error);
  if (status == SHACL_OK) status = shacl_sink_new_memory(&sink);
  if (status == SHACL_OK) status = shacl_graph_write(graph, sink, &write, error);
  /* A file sink would wait for the disk each time. */
  FILE *file = status == SHACL_OK && output ? fopen(output, "w") : NULL;
  if (status == SHACL_OK && (!file || fputs(shacl_sink_text(sink, NULL), file) < 0)) status = SHACL_IO_ERROR;
  if (file && fclose(file) != 0) status = SHACL_IO_ERROR;
  shacl_sink_free(sink);
  shacl_graph_free(graph);
  return status;
}

int main(void) {
  char *request = NULL;
  size_t room = 0;
  while (getline(&request, &room, stdin) > 0) {
    shacl_error *error = NULL;
    const shacl_status status = convert(request, &error);
    const char *message = error ? shacl_error_text(error) : "";
    printf("%d %.*s\n", (int)status, (int)strcspn(message, "\n"), message);
    shacl_error_free(error);
  }
  free(request);
  return 0;
}
