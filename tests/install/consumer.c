/* A user's program. It prints the focus node of each result. */
#include <shacl/shacl.h>
#include <stdio.h>

int main(int count, char **arguments) {
  shacl_graph *bundle = NULL;
  shacl_graph *data = NULL;
  shacl_shapes *shapes = NULL;
  shacl_report *report = NULL;
  const bool failed = count != 2 || shacl_graph_new(&bundle) || shacl_graph_new(&data) ||
                      shacl_graph_load_builtin(bundle, "time", NULL, NULL) ||
                      shacl_graph_load_file(data, arguments[1], NULL, NULL) ||
                      shacl_shapes_compile(bundle, NULL, &shapes, NULL) ||
                      shacl_validate(shapes, data, NULL, &report, NULL);
  for (size_t i = 0; i < shacl_report_result_count(report); ++i)
    puts(shacl_result_focus_node(shacl_report_result(report, i)).text);
  shacl_report_free(report);
  shacl_shapes_free(shapes);
  shacl_graph_free(data);
  shacl_graph_free(bundle);
  return failed;
}
