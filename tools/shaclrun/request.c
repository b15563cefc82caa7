/* Reading the command line. getopt cannot do it, because options such as -df have one dash and two letters.
 */
#include "console.h"
#include "options.h"

#include <stdlib.h>
#include <string.h>

void word_list_add(word_list *list, const char *word) {
  list->items = (const char **)must_have(realloc((void *)list->items, (list->count + 1) * sizeof word));
  list->items[list->count++] = word;
}

static const option *find_option(const char *name, size_t length) {
  for (const option *option = options; option->help; ++option) {
    for (size_t i = 0; i < MAX_NAMES && option->names[i]; ++i) {
      if (strlen(option->names[i]) == length && memcmp(option->names[i], name, length) == 0) return option;
    }
  }
  return NULL;
}

/* Digits with an optional fraction, times `unit`, rounded down. */
static bool read_scaled(const char *word, uint64_t unit, uint64_t *out) {
  const size_t digits = strspn(word, "0123456789");
  const size_t fraction = unit > 1 && word[digits] == '.' ? 1 + strspn(word + digits + 1, "0123456789") : 0;
  if ((digits == 0 && fraction <= 1) || word[digits + fraction] != '\0') return false;
  const long double scaled = strtold(word, NULL) * (long double)unit + 1e-6L;
  *out = scaled < (long double)UINT64_MAX ? (uint64_t)scaled : UINT64_MAX;
  return true;
}

static bool take_limit(const option *option, const char *name, const char *word, uint64_t *field) {
  *field = SHACL_UNLIMITED;
  if (strcmp(word, "none") == 0 || (read_scaled(word, option->unit, field) && *field > 0)) return true;
  return fail_usage("%s takes a number above 0 or \"none\", not \"%s\"", name, word);
}

static bool take_choice(const option *option, const char *name, const char *word, const char **field) {
  for (const choice *choice = option->choices; choice->word; ++choice) {
    if (strcmp(choice->word, word) != 0) continue;
    *field = choice->meaning ? choice->meaning : choice->word;
    return true;
  }
  char known[256] = "";
  for (const choice *choice = option->choices; choice->word; ++choice) {
    const size_t used = strlen(known);
    if (!choice->meaning)
      (void)snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", choice->word);
  }
  return fail_usage("%s does not know \"%s\"; choose from %s", name, word, known);
}

static bool take_value(request *request, const option *option, const char *name, const char *word) {
  void *field = (char *)request + option->field;
  switch (option->kind) {
  case OPTION_LIST: word_list_add(field, word); return true;
  case OPTION_CHOICE: return take_choice(option, name, word, (const char **)field);
  case OPTION_LIMIT: return take_limit(option, name, word, field);
  case OPTION_NUMBER:
    return read_scaled(word, 1, field) || fail_usage("%s takes a whole number, not \"%s\"", name, word);
  default:
    if (*(const char **)field) return fail_usage("%s can be given only once", name);
    *(const char **)field = word;
    return true;
  }
}

/* Reads "NAME", "NAME VALUE", "NAME=VALUE" or "-nVALUE", and moves `*rest` past what it has used. */
static bool read_option(request *request, char ***rest) {
  const char *argument = *(*rest)++;
  size_t length = strcspn(argument, "=");
  const char *value = argument[length] ? argument + length + 1 : NULL;
  const option *option = find_option(argument, length);
  if (!option && (option = find_option(argument, 2)) && option->argument) {
    length = 2;
    value = argument + length;
  } else if (!option || option != find_option(argument, length)) {
    return fail_usage("unknown option %.*s", (int)length, argument);
  }

  char name[32];
  (void)snprintf(name, sizeof name, "%.*s", (int)length, argument);
  if (option->kind == OPTION_FLAG) {
    *((bool *)request + option->field) = true;
    return !value || fail_usage("%s takes no value", name);
  }
  /* An option where a value should be is a mistake, and must not become the name of a file. */
  if (!value && **rest && !find_option(**rest, strlen(**rest))) value = *(*rest)++;
  if (!value || !*value) return fail_usage("%s needs a value: %s %s", name, name, option->argument);
  return take_value(request, option, name, value);
}

typedef struct {
  bool given;
  const char *name;
} flag;

/* Whether none of `others`, which ends with a NULL name, is given together with `one`. */
static bool excludes(flag one, const flag *others) {
  for (; one.given && others->name; ++others) {
    if (others->given) return fail_usage("%s cannot be used with %s", one.name, others->name);
  }
  return true;
}

/* An option that would be ignored is refused, so that nobody relies on what it did not do. */
static bool has_one_job(const request *request) {
  const flag no_rules = {request->no_rules, "--no-rules"};
  const flag rules_only = {request->rules_only, "--rules-only"};
  const flag inferred = {request->inferred, "--inferred"};
  const flag check_shapes = {request->check_shapes, "--check-shapes"};
  const flag each_file = {request->each_file, "--each"};
  const flag each_graph = {request->each_graph, "--each-graph"};
  const flag focus = {request->focus_nodes.count > 0, "--focus"};
  const flag type_literals = {request->type_literals, "--type-literals"};
  const flag require_complete = {request->require_complete, "--require-complete"};
  const flag without_a_run = {request->no_rules && (request->query || request->why),
                              "--no-rules with --query or --why"};
  const flag shape = {request->chosen_shapes.count > 0, "--shape"};
  const flag max_results = {request->max_results > 0, "--max-results"};
  const flag abort = {request->abort, "--abort"};
  const flag explain = {request->explain && !request->why, "--explain"};
  const flag watch = {request->watch, "--watch"};
  const flag patch = {request->patch, "--patch"};
  const flag for_one_run[] = {focus, shape, max_results, abort, each_file, each_graph, type_literals, {0}};
  const flag other_jobs[] = {
      rules_only, {request->query, "--query"}, {request->why, "--why"}, check_shapes, {0}};
  const flag for_validation[] = {focus,
                                 shape,
                                 max_results,
                                 abort,
                                 watch,
                                 patch,
                                 {request->baseline, "--baseline"},
                                 {request->describe, "--describe-blank-nodes"},
                                 explain,
                                 each_file,
                                 each_graph,
                                 {0}};
  for (const flag *job = other_jobs; job->name; ++job) {
    if (!excludes(*job, job + 1) || !excludes(*job, for_validation)) return false;
  }
  return excludes(watch, for_one_run) && excludes(patch, for_one_run) &&
         excludes(watch, (flag[]){patch, inferred, {request->output, "-o"}, {0}}) &&
         excludes(patch, (flag[]){explain, {request->graph, "--graph"}, {0}}) &&
         excludes(no_rules, (flag[]){rules_only, inferred, {request_adds_bundles(request), "-i"}, {0}}) &&
         excludes(check_shapes,
                  (flag[]){inferred, {request->output, "-o"}, type_literals, require_complete, {0}}) &&
         excludes(without_a_run, (flag[]){type_literals, require_complete, {0}}) &&
         excludes(each_file, (flag[]){each_graph, focus, inferred, {0}}) &&
         excludes(each_graph, (flag[]){{request->graph, "--graph"}, focus, inferred, {0}});
}

static bool is_coherent(const request *request) {
  if (request->help || request->version) return true;
  if (request->data.count == 0 && !(request->check_shapes && request->shapes.count > 0))
    return fail_usage("no data was given: name a file, or - for standard input");
  if (request->named_graphs.count > 0 && !request->query) return fail_usage("--named-graph needs --query");
  if (request->source_rules && !request->rules_only) return fail_usage("--source-rules needs --rules-only");
  if (request->with_data && !request->rules_only) return fail_usage("--with-data needs --rules-only");
  if (request->each_file && request->shapes.count == 0)
    return fail_usage("--each needs shapes: name them with -s");
  return has_one_job(request);
}

bool is_choice(const char *choice, const char *word) {
  return choice && strcmp(choice, word) == 0;
}

bool request_adds_bundles(const request *request) {
  return request->inference && strcmp(request->inference, "none") != 0;
}

bool request_read(request *request, int count, char **arguments) {
  *request = (struct request){0};
  bool options_ended = false;
  for (char **rest = arguments + (count > 0); *rest;) {
    if (options_ended || (*rest)[0] != '-' || (*rest)[1] == '\0') {
      word_list_add(&request->data, *rest++);
    } else if (strcmp(*rest, "--") == 0) {
      options_ended = true;
      ++rest;
    } else if (!read_option(request, &rest)) {
      return false;
    }
  }
  return is_coherent(request);
}

void request_free(request *request) {
  free((void *)request->data.items);
  for (const option *option = options; option->help; ++option) {
    if (option->kind == OPTION_LIST) free((void *)((word_list *)((char *)request + option->field))->items);
  }
}
