/* Takes the place of store.c in a build without librdf: to name a store is an error. */
#include "store.h"

#include "console.h"

static bool refuse(const char *argument) {
  return fail("%s: this shaclrun was built without librdf, so it cannot open stores; "
              "name an RDF file, or install libshacl from source",
              argument);
}

bool store_load(job *job, const char *argument, shacl_graph *graph, shacl_load_options options) {
  (void)job;
  (void)graph;
  (void)options;
  return refuse(argument);
}

bool store_open_output(job *job, const char *argument) {
  (void)job;
  return refuse(argument);
}

bool store_write_graph(job *job, const char *argument, const shacl_graph *graph,
                       shacl_write_options options) {
  (void)graph;
  return store_write_report(job, argument, options);
}

bool store_write_report(job *job, const char *argument, shacl_write_options options) {
  (void)options;
  return store_open_output(job, argument);
}

bool stores_commit(job *job) {
  (void)job;
  return true;
}

void stores_close(job *job) {
  (void)job;
}
