/* One call that changes a monitor, and the change that it gives back. */
#ifndef MONITOR_TRANSACTION_H
#define MONITOR_TRANSACTION_H

#include "monitor/monitor.h"

/* transaction.c */

/* Either edits, or other data. */
typedef struct {
  const shacl_edit *edits;
  size_t count;
  const store *data;
  uint64_t flags; /* SHACL_APPLY_ */
} request;

/* `change` may be NULL. Free what it gets after task_finish, even if this fails. */
MUST_CHECK shacl_status monitor_apply(task *task, monitor *monitor, const request *request,
                                      shacl_change *change);

/* change.c */

enum { WENT, CAME };

struct shacl_change {
  bool is_applied, conforms;
  shacl_report *results[2];
  shacl_graph inferred[2];
};

/* Fills in all of the origin but its `ids`, and takes over a reference to the store. */
MUST_CHECK shacl_status origin_open(monitor *monitor, origin *origin);
void origin_close(origin *origin);
/* `change` may be NULL. `before` is the origin at the start of the transaction. */
MUST_CHECK shacl_status change_describe(monitor *monitor, const origin *before, shacl_change *change,
                                        bool *adds_violation);

/* sweep.c */

/* Frees the terms that edits have left behind, when they may be many. It may do nothing without memory. */
void monitor_sweep(monitor *monitor);

#endif
