/* Times a monitor on a script of edits. monitor_scripts.py describes the arguments, the script and the
 * output. */
#include <shacl/shacl.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_EDITS = 1024, WHOLE_RUNS = 3 };

static shacl_error *error;

static void require(bool holds, const char *otherwise) {
  if (holds) return;
  (void)fprintf(stderr, "%s\n", error ? shacl_error_text(error) : otherwise);
  exit(2); /* NOLINT(concurrency-mt-unsafe): there is one thread between calls */
}

static void check(shacl_status status) {
  require(status == SHACL_OK, shacl_status_text(status));
}

static double now(void) {
  struct timespec time;
  (void)clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static shacl_graph *load(const char *name) {
  static const char builtin[] = "builtin:";
  shacl_graph *graph = NULL;
  check(shacl_graph_new(&graph));
  check(strncmp(name, builtin, strlen(builtin)) == 0
            ? shacl_graph_load_builtin(graph, name + strlen(builtin), NULL, &error)
            : shacl_graph_load_file(graph, name, NULL, &error));
  return graph;
}

static const char *next_field(char **line) {
  char *field = *line;
  *line += strcspn(field, "\t\n");
  if (**line) *(*line)++ = '\0';
  return field;
}

static size_t read_edits(char *line, shacl_edit *edits) {
  size_t count = 0;
  while (*line) {
    require(count < MOST_EDITS, "a transaction is too long");
    shacl_edit *edit = &edits[count++];
    edit->kind = *next_field(&line) == 'A' ? SHACL_ADD : SHACL_REMOVE;
    edit->subject = (shacl_term){.kind = SHACL_IRI, .text = next_field(&line)};
    edit->predicate = (shacl_term){.kind = SHACL_IRI, .text = next_field(&line)};
    const char *object = next_field(&line), *datatype = next_field(&line);
    const bool is_iri = *datatype == '-';
    edit->object = (shacl_term){
        .kind = is_iri ? SHACL_IRI : SHACL_LITERAL, .text = object, .datatype = is_iri ? NULL : datatype};
  }
  return count;
}

static void run_script(shacl_monitor *monitor, FILE *script, uint64_t flags, bool prints) {
  static shacl_edit edits[MOST_EDITS];
  const shacl_apply_options options = {.size = sizeof options, .flags = flags};
  char *line = NULL;
  size_t capacity = 0;
  require(fseek(script, 0, SEEK_SET) == 0, "the script cannot be read");
  while (getline(&line, &capacity, script) > 0) {
    const size_t count = read_edits(line, edits);
    shacl_change *change = NULL;
    const double started = now();
    check(shacl_monitor_apply(monitor, edits, count, &options, &change, &error));
    const bool applied = shacl_change_applied(change);
    const size_t added = shacl_report_result_count(shacl_change_added(change));
    const size_t removed = shacl_report_result_count(shacl_change_removed(change));
    shacl_change_free(change);
    const double seconds = now() - started;
    if (prints)
      printf("%.9f %d %zu %zu %zu\n", seconds, applied, added, removed, shacl_monitor_memory(monitor));
  }
  free(line);
}

static void validate(const shacl_shapes *shapes, const shacl_graph *data, int runs) {
  while (runs-- > 0) {
    shacl_report *report = NULL;
    const double started = now();
    check(shacl_validate(shapes, data, NULL, &report, &error));
    printf("%.9f %zu\n", now() - started, shacl_report_result_count(report));
    shacl_report_free(report);
  }
}

static void edit(const shacl_shapes *shapes, const shacl_graph *data, const char *path, uint64_t flags,
                 double warm_up) {
  FILE *script = fopen(path, "r");
  require(script != NULL, "the script cannot be opened");
  shacl_monitor *monitor = NULL;
  check(shacl_monitor_new(shapes, data, NULL, &monitor, &error));
  for (const double end = now() + warm_up; now() < end;) run_script(monitor, script, flags, false);
  run_script(monitor, script, flags, true);
  shacl_monitor_free(monitor);
  (void)fclose(script);
}

int main(int count, char **arguments) {
  require(count == 4 || count == 6, "usage: monitor_edits SHAPES DATA MODE [SCRIPT SECONDS]");
  shacl_graph *graph = load(arguments[1]), *data = load(arguments[2]);
  shacl_shapes *shapes = NULL;
  check(shacl_shapes_compile(graph, NULL, &shapes, &error));
  const char *mode = arguments[3];
  if (count == 4) {
    validate(shapes, data, strcmp(mode, "once") == 0 ? 1 : 1 + WHOLE_RUNS);
  } else {
    const uint64_t flags = strcmp(mode, "guard") == 0 ? SHACL_APPLY_NO_NEW_VIOLATIONS : 0;
    edit(shapes, data, arguments[4], flags, strtod(arguments[5], NULL));
  }
  shacl_shapes_free(shapes);
  shacl_graph_free(data);
  shacl_graph_free(graph);
  return 0;
}
