/* Loading the data and the shapes. A file that is named twice for one graph is loaded once, or its blank
 * nodes would double. */
#include "console.h"
#include "store.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BUILTIN "builtin:"

bool is_standard_stream(const char *path) {
  return strcmp(path, "-") == 0;
}

bool is_same_file(const char *one, const char *other) {
  struct stat first;
  struct stat second;
  return stat(one, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

const char *named_graph_file(const char *argument) {
  const char *equals = strrchr(argument, '=');
  return equals && access(argument, F_OK) != 0 ? equals + 1 : argument;
}

/* A URL may hold "=", and so may a path. */
const char *context_file(const char *argument) {
  const char *last = strrchr(argument, '=');
  for (const char *at = last; at && at > argument; --at) {
    if (*at == '=' && access(at + 1, F_OK) == 0) return at + 1;
  }
  return last && last > argument && last[1] ? last + 1 : NULL;
}

char *file_iri(const char *path) {
  char *absolute = realpath(path, NULL);
  if (!absolute) return NULL;
  char *iri = must_have(calloc(sizeof "file://" + 3 * strlen(absolute), 1));
  char *end = stpcpy(iri, "file://");
  for (const char *at = absolute; *at; ++at) {
    const unsigned char c = (unsigned char)*at;
    end += sprintf(end, c <= ' ' || c == 0x7F || strchr("\"#%<>?[\\]^`{|}", c) ? "%%%02X" : "%c", c);
  }
  free(absolute);
  return iri;
}

bool claim_standard_input(job *job) {
  if (job->has_read_standard_input) return fail_usage("standard input can be read only once");
  job->has_read_standard_input = true;
  return true;
}

static bool is_in(const char *path, const word_list *list) {
  for (size_t i = 0; i < list->count; ++i) {
    if (strcmp(path, list->items[i]) == 0 || is_same_file(path, list->items[i])) return true;
  }
  return false;
}

static bool is_within(const word_list *some, const word_list *all) {
  for (size_t i = 0; i < some->count; ++i) {
    if (!is_in(some->items[i], all)) return false;
  }
  return true;
}

static shacl_load_options load_options(const job *job, const char *format) {
  return (shacl_load_options){.size = sizeof(shacl_load_options),
                              .context = job->context,
                              .format = format && strcmp(format, "auto") != 0 ? format : NULL,
                              .encoding = job->request->encoding,
                              .flags = SHACL_LOAD_ONCE};
}

static shacl_load_options data_options(const job *job, const char *format) {
  shacl_load_options options = load_options(job, format);
  options.base_iri = job->request->base;
  return options;
}

static shacl_status load_path(shacl_graph *graph, const char *path, shacl_load_options options,
                              shacl_error **error) {
  if (strncmp(path, BUILTIN, strlen(BUILTIN)) == 0) {
    options.format = options.encoding = NULL;
    return shacl_graph_load_builtin(graph, path + strlen(BUILTIN), &options, error);
  }
  if (!is_standard_stream(path)) return shacl_graph_load_file(graph, path, &options, error);
  options.name = "<stdin>";
  return shacl_graph_load_descriptor(graph, STDIN_FILENO, &options, error);
}

shacl_status load_data_path(const job *job, shacl_graph *graph, const char *path, shacl_error **error) {
  return load_path(graph, path, data_options(job, job->request->data_format), error);
}

bool can_be_read_twice(const char *path) {
  struct stat file;
  return stat(path, &file) == 0 && (S_ISREG(file.st_mode) || S_ISDIR(file.st_mode));
}

/* Old data is often checked against shapes and ontologies in UTF-8, which its encoding would garble. So for
 * those, where they can be read twice, the encoding is only the second try. */
static bool load(job *job, shacl_graph *graph, const char *path, shacl_load_options options) {
  if (is_store(path)) return store_load(job, path, graph, options);
  if (is_standard_stream(path) && !claim_standard_input(job)) return false;
  if (options.encoding && !is_in(path, &job->request->data) && can_be_read_twice(path)) {
    shacl_load_options plain = options;
    plain.encoding = NULL;
    const shacl_status status = load_path(graph, path, plain, &job->error);
    if (status != SHACL_BAD_RDF) return job_check(job, status);
    shacl_error_free(job->error);
  }
  return job_check(job, load_path(graph, path, options, &job->error));
}

static bool is_named_before(const char *path, const word_list *list, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    if (strcmp(path, list->items[i]) == 0) return true;
  }
  return false;
}

/* Leaves out what is in `loaded`, which may be NULL. The library itself knows a file by another name. */
static bool load_all(job *job, shacl_graph *graph, const word_list *paths, const word_list *loaded,
                     shacl_load_options options) {
  for (size_t i = 0; i < paths->count; ++i) {
    const char *path = paths->items[i];
    const bool may_be_repeat = is_store(path) || is_standard_stream(path);
    if (may_be_repeat && (is_named_before(path, paths, i) || (loaded && is_in(path, loaded)))) continue;
    if (!load(job, graph, path, options)) return false;
  }
  return true;
}

static bool load_named_graph(job *job, const char *argument) {
  const char *path = named_graph_file(argument);
  char *name =
      path == argument ? file_iri(path) : must_have(strndup(argument, (size_t)(path - 1 - argument)));
  shacl_load_options options = load_options(job, job->request->data_format);
  options.flags = 0;                       /* the file may be in the data too */
  options.graph_name = name ? name : path; /* without an IRI there is no file, as the load will say */
  const bool loaded = load(job, job->data, path, options);
  free(name);
  return loaded;
}

static bool is_split(const request *request) {
  return request->each_file || request->each_graph || request->graph;
}

static bool load_data(job *job) {
  const request *request = job->request;
  const shacl_load_options ontology = data_options(job, request->ontology_format);
  shacl_load_options background = ontology;
  background.flags |= SHACL_LOAD_BACKGROUND;
  if (!job_check(job, shacl_graph_new(&job->data)) ||
      (is_split(request) && !job_check(job, shacl_graph_new(&job->ontologies))))
    return false;
  shacl_graph *ontologies = job->ontologies ? job->ontologies : job->data;
  if ((!request->each_file &&
       !load_all(job, job->data, &request->data, NULL, data_options(job, request->data_format))) ||
      !load_all(job, ontologies, &request->ontologies, &request->data, ontology) ||
      !load_all(job, ontologies, &request->background, &request->data, background))
    return false;
  for (size_t i = 0; i < request->named_graphs.count; ++i) {
    if (!load_named_graph(job, request->named_graphs.items[i])) return false;
  }
  return true;
}

static bool load_regime(job *job, const char *regime, const char *bundle) {
  const char *chosen = job->request->inference;
  const bool wanted = is_choice(chosen, regime) || is_choice(chosen, "both");
  return !wanted || is_in(bundle, &job->request->shapes) ||
         load(job, job->shapes_graph, bundle, load_options(job, NULL));
}

static shacl_status follow_imports(const job *job, shacl_graph *graph, const shacl_graph *given,
                                   uint64_t flags, shacl_error **error) {
  const shacl_import_options options = {.size = sizeof options,
                                        .context = job->context,
                                        .paths = job->request->import_paths.items,
                                        .path_count = job->request->import_paths.count,
                                        .given = given,
                                        .flags = flags};
  return shacl_graph_load_imports(graph, &options, error);
}

static bool load_imports(job *job, shacl_graph *graph, const shacl_graph *given) {
  return job_check(job, follow_imports(job, graph, given, 0, &job->error));
}

bool data_is_shapes(const request *request) {
  return request->shapes.count == 0 || (!request->each_file && is_within(&request->shapes, &request->data) &&
                                        is_within(&request->data, &request->shapes));
}

static bool data_follows_imports(const request *request) {
  return request->data_imports || request->import_paths.count > 0;
}

static shacl_status add_ontologies(const job *job, shacl_graph *graph, shacl_error **error) {
  const shacl_load_options options = {.size = sizeof options, .context = job->context};
  const bool are_given = job->request->ontologies.count + job->request->background.count > 0;
  return job->ontologies && are_given ? shacl_graph_add_graph(graph, job->ontologies, &options, error)
                                      : SHACL_OK;
}

shacl_status complete_part(const job *job, shacl_graph *part, shacl_error **error) {
  const shacl_status status = add_ontologies(job, part, error);
  if (status != SHACL_OK || !data_follows_imports(job->request)) return status;
  return follow_imports(job, part, job->shapes_graph, 0, error);
}

static bool load_as_one(job *job) {
  if (!load_data(job)) return false;
  if (data_follows_imports(job->request) && !job->ontologies)
    return load_imports(job, job->data, NULL) &&
           job_check(job, shacl_graph_copy(job->data, &job->shapes_graph));
  return job_check(job, shacl_graph_copy(job->data, &job->shapes_graph)) &&
         job_check(job, add_ontologies(job, job->shapes_graph, &job->error)) &&
         load_imports(job, job->shapes_graph, NULL);
}

static bool load_data_imports(job *job) {
  return !data_follows_imports(job->request) || job->ontologies ||
         load_imports(job, job->data, job->shapes_graph);
}

typedef bool job_step(job *job);

static bool as_data_alone(job *job, job_step *step) {
  job->is_loading_data = true;
  const bool succeeded = step(job);
  job->is_loading_data = false;
  return succeeded;
}

static bool load_apart(job *job) {
  const request *request = job->request;
  return job_check(job, shacl_graph_new(&job->shapes_graph)) &&
         load_all(job, job->shapes_graph, &request->shapes, NULL,
                  load_options(job, request->shapes_format)) &&
         as_data_alone(job, load_data) &&
         load_imports(job, job->shapes_graph, job->ontologies ? job->ontologies : job->data) &&
         as_data_alone(job, load_data_imports);
}

/* Changing the shapes may copy the data, so it is not tried in vain. */
static bool load_linked_shapes(job *job) {
  const shacl_term link = {.kind = SHACL_IRI, .text = "http://www.w3.org/ns/shacl#shapesGraph"};
  bool has_link = false;
  if (data_follows_imports(job->request) && !search_graph(job, job->data, NULL, &link, NULL, &has_link))
    return false;
  return !has_link || job_check(job, follow_imports(job, job->shapes_graph, job->data,
                                                    SHACL_IMPORT_SHAPES_GRAPHS, &job->error));
}

static bool select_graph(job *job) {
  if (!job->request->graph) return true;
  if (!read_graph_name(job, job->data, &job->graph_name)) return false;
  if (job->request->each_file) return true;
  shacl_graph *whole = job->data;
  const shacl_status status = shacl_graph_select(whole, &job->graph_name, &job->data, &job->error);
  shacl_graph_free(whole);
  return job_check(job, status) && job_check(job, complete_part(job, job->data, &job->error));
}

static bool name_context(job *job, const char *argument) {
  const char *path = context_file(argument);
  if (!path) return fail_usage("--context takes URL=FILE, not \"%s\"", argument);
  if (access(path, R_OK) != 0) return fail("%s: cannot read the context: %s", path, strerror(errno));
  char *url = must_have(strndup(argument, (size_t)(path - 1 - argument)));
  const shacl_status status = shacl_context_add_jsonld_file(job->context, url, path);
  free(url);
  return job_check(job, status);
}

bool name_contexts(job *job) {
  const request *request = job->request;
  for (size_t i = 0; i < request->contexts.count; ++i) {
    if (!name_context(job, request->contexts.items[i])) return false;
  }
  for (size_t i = 0; i < request->import_paths.count; ++i) {
    if (!job_check(job, shacl_context_add_jsonld_path(job->context, request->import_paths.items[i])))
      return false;
  }
  return true;
}

bool load_graphs(job *job) {
  return (data_is_shapes(job->request) ? load_as_one(job) : load_apart(job)) && load_linked_shapes(job) &&
         select_graph(job) && load_regime(job, "rdfs", BUILTIN "rdfs") &&
         load_regime(job, "owlrl", BUILTIN "owl-rl");
}

bool load_inputs(job *job) {
  return name_contexts(job) && load_graphs(job);
}
