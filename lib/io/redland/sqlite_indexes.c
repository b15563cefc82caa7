/* librdf has no call that runs SQL or names a model's storage, and a second connection would be locked out by
 * the model's transaction. So this reads the start of two of librdf's private structs. It does so only in the
 * version whose layout is known, the last since 2013, and checks what it can against the public calls. */
#ifndef BUILD_WITHOUT_LIBRDF

#include "io/redland/sqlite_indexes.h"

#include "base/platform/fork.h"
#include "base/platform/system.h"

#include <rdf_storage_module.h>

enum { KNOWN_LIBRDF = 10017 };

typedef struct {
  librdf_world *world;
  int references;
  librdf_model *model;
  void *instance;
  int indexes_contexts;
  const librdf_storage_factory *factory;
} storage_layout;

typedef struct {
  librdf_storage *storage;
  void *connection;
} instance_layout;

/* A statement is looked up by three of six columns, whichever its kinds of term use. Each row is in one of
 * these partial indexes. */
#define TRIPLE_INDEX(subject, object)                                                                        \
  "CREATE INDEX IF NOT EXISTS libshacl_" subject "_" object " ON triples (" subject                          \
  ", predicateUri, " object ") WHERE " subject " IS NOT NULL AND " object " IS NOT NULL"

static const char *const indexes[] = {
    "CREATE INDEX IF NOT EXISTS libshacl_literals ON literals (text, language, datatype)",
    "CREATE INDEX IF NOT EXISTS libshacl_blanks ON blanks (blank)",
    TRIPLE_INDEX("subjectUri", "objectUri"),
    TRIPLE_INDEX("subjectUri", "objectBlank"),
    TRIPLE_INDEX("subjectUri", "objectLiteral"),
    TRIPLE_INDEX("subjectBlank", "objectUri"),
    TRIPLE_INDEX("subjectBlank", "objectBlank"),
    TRIPLE_INDEX("subjectBlank", "objectLiteral"),
};

/* The functions of the very SQLite that librdf's module calls. We do not link it, as few runs need it. */
typedef struct {
  int (*exec)(void *connection, const char *sql, void *on_row, void *user, char **message);
  const char *(*errmsg)(void *connection);
} sqlite_functions;

/* NULL unless it is an SQLite storage. */
static const storage_layout *sqlite_storage_of(librdf_model *model) {
  librdf_storage *storage = librdf_version_decimal == KNOWN_LIBRDF ? librdf_model_get_storage(model) : NULL;
  const storage_layout *layout = (const storage_layout *)storage;
  if (!storage || layout->world != librdf_storage_get_world(storage) ||
      layout->instance != librdf_storage_get_instance(storage) ||
      strcmp(layout->factory->name, "sqlite") != 0)
    return NULL;
  const instance_layout *instance = layout->instance;
  return instance && instance->storage == storage && instance->connection ? layout : NULL;
}

bool is_sqlite_model(librdf_model *model) {
  return sqlite_storage_of(model) != NULL;
}

/* `function` is the address of a pointer to one. */
static bool find_function(const librdf_storage_factory *factory, const char *name, void *function) {
  void *inside_module = NULL;
  memcpy(&inside_module, &factory->open, sizeof inside_module);
  void *found = find_loaded_function(inside_module, name);
  memcpy(function, &found, sizeof found);
  return found;
}

static bool find_sqlite(const librdf_storage_factory *factory, sqlite_functions *out) {
  return find_function(factory, "sqlite3_exec", &out->exec) &&
         find_function(factory, "sqlite3_errmsg", &out->errmsg);
}

shacl_status add_sqlite_indexes(task *task, librdf_model *model) {
  const storage_layout *storage = sqlite_storage_of(model);
  sqlite_functions sqlite;
  if (!storage || !find_sqlite(storage->factory, &sqlite)) return SHACL_OK;
  void *connection = ((const instance_layout *)storage->instance)->connection;
  for (size_t i = 0; i < COUNT_OF(indexes); ++i) {
    if (sqlite.exec(connection, indexes[i], NULL, NULL, NULL) != 0)
      return task_fail(task, SHACL_IO_ERROR, "cannot write the SQLite store: %s", sqlite.errmsg(connection));
    const unsigned lifted = lift_fork_blocks();
    const shacl_status status = task_poll(task);
    restore_fork_blocks(lifted);
    TRY(status);
  }
  return SHACL_OK;
}

#endif
