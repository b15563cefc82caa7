/* What the command line asks for. All zero is the default of every field. Strings are the arguments' own. */
#ifndef SHACLRUN_REQUEST_H
#define SHACLRUN_REQUEST_H

#include <shacl/shacl.h>

typedef enum { EXIT_CONFORMS = 0, EXIT_DOES_NOT_CONFORM = 1, EXIT_BAD_INPUT = 2, EXIT_LIMIT = 3 } exit_status;

typedef struct {
  const char **items;
  size_t count;
} word_list;

enum { LIMIT_KINDS = SHACL_MAX_INFLATED_BYTES + 1 };

typedef struct request {
  word_list data, shapes, ontologies, background, named_graphs, import_paths, contexts;
  const char *data_format, *shapes_format, *ontology_format, *encoding, *store_options, *base, *graph;
  bool data_imports, type_literals, each_file, each_graph;

  bool no_rules, rules_only, strict, skip_ill_formed, check_shapes, check_first, subclasses_in_shapes;
  bool source_rules, with_data;
  const char *inference, *shacl_version, *rule_order, *regex_dialect, *query, *why;

  word_list focus_nodes, chosen_shapes;
  bool abort, allow_warnings, allow_infos, require_complete;
  uint64_t max_results;
  const char *baseline;

  bool watch;
  const char *patch;

  const char *format, *output, *inferred, *stats_json;
  bool explain, describe, helpers, stats, plan;

  const char *engine;
  uint64_t threads, limits[LIMIT_KINDS];

  bool help, version;
  bool ignored_flag;
  uint64_t ignored_number;
} request;

/* Says what is wrong, if anything is. Free the request either way. */
bool request_read(request *request, int count, char **arguments);
void request_free(request *request);
/* Whether a choice, which is NULL if it was not given, is this word. */
bool is_choice(const char *choice, const char *word);
/* Whether -i names a regime. */
bool request_adds_bundles(const request *request);

/* Ends the process without memory: the lists are no longer than the command line. */
void word_list_add(word_list *list, const char *word);

#endif
