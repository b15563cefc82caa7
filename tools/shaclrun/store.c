/* librdf often logs a failure and carries on, so each step also fails if anything was logged as an error. */
#include "store.h"

#include "console.h"

#include <shacl/redland.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct open_store {
  struct open_store *next;
  const char *argument, *name;
  char *kind;
  librdf_storage *storage;
  librdf_model *model;
  bool in_transaction;
  bool is_unfinished_file; /* made by this run, and not committed yet */
} open_store;

struct stores {
  librdf_world *world;
  open_store *first;
  char *complaint; /* the first error in librdf's log */
};

static int on_message(void *user, librdf_log_message *message) {
  struct stores *stores = user;
  if (librdf_log_message_level(message) >= LIBRDF_LOG_ERROR && !stores->complaint) {
    stores->complaint = must_have(strdup(librdf_log_message_message(message)));
  }
  return 1;
}

static bool check(const job *job, const open_store *store, bool succeeded, const char *action) {
  const char *complaint = job->stores->complaint;
  if (succeeded && !complaint) return true;
  /* SQLite's reason follows a copy of the whole SQL statement. */
  const char *reason = complaint ? strstr(complaint, "failed - ") : NULL;
  if (reason) complaint = reason + strlen("failed - ");
  return fail("%s: cannot %s the store: %s", store->argument, action,
              complaint ? complaint : "librdf gave no reason; the storage may need --store-options");
}

static bool check_call(job *job, const open_store *store, shacl_status status, const char *action) {
  if (!job->stores->complaint) return job_check(job, status);
  shacl_error_free(job->error);
  job->error = NULL;
  return check(job, store, false, action);
}

static bool has_storage(librdf_world *world, const char *kind) {
  const char *name = NULL;
  for (unsigned i = 0; librdf_storage_enumerate(world, i, &name, NULL) == 0; ++i) {
    if (strcmp(name, kind) == 0) return true;
  }
  return false;
}

/* librdf makes an SQLite file that is missing, but gives it tables only when told that it is new. */
static bool check_file(open_store *store, bool is_output) {
  struct stat facts;
  if (strcmp(store->kind, "sqlite") != 0 || stat(store->name, &facts) == 0) return true;
  store->is_unfinished_file = is_output && errno == ENOENT;
  return store->is_unfinished_file || fail("%s: cannot open the store: %s", store->argument, strerror(errno));
}

static bool connect_to(job *job, open_store *store, bool is_output) {
  librdf_world *world = job->stores->world;
  if (!has_storage(world, store->kind)) {
    return fail("%s: librdf has no storage called %s; Debian packages some as librdf-storage-NAME",
                store->argument, store->kind);
  }
  /* The first reads its file through a parser that can stop early in silence, and rewrites the file; the
   * second uses the network; and the others keep nothing. */
  static const char *const unfit[] = {"file", "uri", "memory", "trees"};
  for (size_t i = 0; i < sizeof unfit / sizeof *unfit; ++i) {
    if (strcmp(store->kind, unfit[i]) == 0)
      return fail_usage("%s is no persistent store; name an RDF file directly", store->argument);
  }
  if (!check_file(store, is_output)) return false;
  librdf_hash *options = must_have(librdf_new_hash_from_string(
      world, NULL, job->request->store_options ? job->request->store_options : ""));
  const bool would_erase = librdf_hash_get_as_boolean(options, "new") > 0;
  if (store->is_unfinished_file) (void)librdf_hash_put_strings(options, "new", "yes");
  /* Opened for writing, a Berkeley DB store that is missing would be made, and then conform. */
  if (!is_output) (void)librdf_hash_put_strings(options, "write", "no");
  if (!would_erase)
    store->storage = librdf_new_storage_with_options(world, store->kind, store->name, options);
  librdf_free_hash(options);
  if (would_erase) return fail_usage("the store option `new` would erase %s", store->argument);
  store->model = store->storage ? librdf_new_model(world, store->storage, NULL) : NULL;
  return check(job, store, store->model != NULL, "open");
}

static void start_librdf(job *job) {
  job->stores = must_have(calloc(1, sizeof *job->stores));
  job->stores->world = must_have(librdf_new_world());
  librdf_world_set_logger(job->stores->world, job->stores, on_message);
  librdf_world_open(job->stores->world);
}

/* NULL on failure. */
static open_store *find_or_open(job *job, const char *argument, bool is_output) {
  const char *kind = argument + strlen(STORE_SCHEME);
  const char *colon = strchr(kind, ':');
  if (!colon || colon == kind || !colon[1]) {
    (void)fail_usage("a store is named librdf:STORAGE:NAME, such as librdf:sqlite:data.db, not %s", argument);
    return NULL;
  }
  if (!job->stores) start_librdf(job);
  for (open_store *each = job->stores->first; each; each = each->next) {
    if (strcmp(each->argument, argument) != 0 && !is_same_file(each->name, colon + 1)) continue;
    if (is_output || !each->is_unfinished_file) return each;
    (void)fail("%s: cannot open the store: %s", argument, strerror(ENOENT));
    return NULL;
  }
  open_store *store = must_have(calloc(1, sizeof *store));
  *store =
      (open_store){job->stores->first, argument, colon + 1, must_have(strndup(kind, (size_t)(colon - kind)))};
  job->stores->first = store;
  return connect_to(job, store, is_output) ? store : NULL;
}

bool store_load(job *job, const char *argument, shacl_graph *graph, shacl_load_options options) {
  const open_store *store = find_or_open(job, argument, false);
  options.name = argument;
  return store &&
         check_call(job, store, shacl_graph_load_librdf_model(graph, store->model, &options, &job->error),
                    "read");
}

/* The transaction starts before the store is read, so nobody can change it between reading and writing. */
bool store_open_output(job *job, const char *argument) {
  open_store *store = find_or_open(job, argument, true);
  if (!store) return false;
  if (!store->in_transaction) store->in_transaction = librdf_model_transaction_start(store->model) == 0;
  return check(job, store, true, "write");
}

bool store_write_graph(job *job, const char *argument, const shacl_graph *graph,
                       shacl_write_options options) {
  const open_store *store = find_or_open(job, argument, true);
  return store && check_call(job, store,
                             shacl_graph_write_librdf_model(graph, job->stores->world, store->model, &options,
                                                            &job->error),
                             "write");
}

bool store_write_report(job *job, const char *argument, shacl_write_options options) {
  const open_store *store = find_or_open(job, argument, true);
  return store && check_call(job, store,
                             shacl_report_write_librdf_model(job->report, job->stores->world, store->model,
                                                             &options, &job->error),
                             "write");
}

bool stores_commit(job *job) {
  for (open_store *store = job->stores ? job->stores->first : NULL; store; store = store->next) {
    const int failed = store->in_transaction ? librdf_model_transaction_commit(store->model)
                                             : librdf_model_sync(store->model);
    if (!check(job, store, !failed, "write")) return false;
    store->in_transaction = store->is_unfinished_file = false;
  }
  return true;
}

void stores_close(job *job) {
  if (!job->stores) return;
  while (job->stores->first) {
    open_store *store = job->stores->first;
    job->stores->first = store->next;
    if (store->in_transaction) (void)librdf_model_transaction_rollback(store->model);
    if (store->model) librdf_free_model(store->model);
    if (store->storage) librdf_free_storage(store->storage);
    if (store->is_unfinished_file) (void)unlink(store->name);
    free(store->kind);
    free(store);
  }
  librdf_free_world(job->stores->world);
  free(job->stores->complaint);
  free(job->stores);
  job->stores = NULL;
}
