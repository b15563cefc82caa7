/* Before librdf adds a statement to an SQLite store, it looks up each term and then the statement. It has
 * indexes only for IRIs and for subjects that are IRIs, so without ours, writing takes quadratic time. */
#ifndef IO_REDLAND_SQLITE_INDEXES_H
#define IO_REDLAND_SQLITE_INDEXES_H

#include "base/task.h"

#include <redland.h>

bool is_sqlite_model(librdf_model *model);

/* Adds those that are missing, in the model's open transaction. Does nothing for other storages. */
MUST_CHECK shacl_status add_sqlite_indexes(task *task, librdf_model *model);

#endif
