/* Keeping a graph validated while it changes, at the cost of each change. */
#ifndef SHACL_MONITOR_H
#define SHACL_MONITOR_H

#include <shacl/shapes.h>

/** Data, with what the rules infer from it and what validation finds. One thread at a time may use it. */
typedef struct shacl_monitor shacl_monitor;
/** What some edits did, or would do. It stands on its own: the monitor may be changed or freed first. */
typedef struct shacl_change shacl_change;

typedef struct {
  size_t size;
  const shacl_context *context; /**< For this call alone. */
  uint64_t flags;               /**< SHACL_VALIDATE_ flags, but for _TYPE_LITERALS. */
} shacl_monitor_options;

/** Runs the rules and validates, as shacl_validate does. Edits do not change `data`. */
SHACL_API shacl_status shacl_monitor_new(const shacl_shapes *shapes, const shacl_graph *data,
                                         const shacl_monitor_options *options, shacl_monitor **out,
                                         shacl_error **error);
SHACL_API void shacl_monitor_free(shacl_monitor *monitor);

/** The data is the union of its graphs, so a triple stays in it while any of them has it. */
typedef enum {
  SHACL_ADD = 0,
  SHACL_REMOVE = 1,
  SHACL_REMOVE_FROM_ALL_GRAPHS = 2 /**< Whatever `graph` is. */
} shacl_edit_kind;

/** A blank node label stands for the node that has this label in the monitor. Its layout is fixed. */
typedef struct {
  shacl_edit_kind kind;
  shacl_term subject, predicate, object;
  shacl_term graph; /**< As in N-Quads. The kind SHACL_NO_TERM means the default graph. */
} shacl_edit;

enum {
  /** Find the change, then roll it back. */
  SHACL_APPLY_DRY_RUN = 1U << 0,
  /** Roll the change back if it adds a result that keeps data from conforming. */
  SHACL_APPLY_NO_NEW_VIOLATIONS = 1U << 1
};

typedef struct {
  size_t size;
  const shacl_context *context;
  uint64_t flags; /**< SHACL_APPLY_ flags. */
} shacl_apply_options;

/** Makes the edits in order, as one transaction. Adding what is asserted already, or removing what is not,
 * does nothing. A call that fails leaves the monitor as it was. `out` may be NULL. */
SHACL_API shacl_status shacl_monitor_apply(shacl_monitor *monitor, const shacl_edit *edits, size_t count,
                                           const shacl_apply_options *options, shacl_change **out,
                                           shacl_error **error);
/** The same with the edits that turn the monitor's data into `data`, whose files, lines and prefixes it takes
 * over. Blank nodes are compared by their labels. */
SHACL_API shacl_status shacl_monitor_replace(shacl_monitor *monitor, const shacl_graph *data,
                                             const shacl_apply_options *options, shacl_change **out,
                                             shacl_error **error);

SHACL_API bool shacl_monitor_conforms(const shacl_monitor *monitor);
/** The whole state, which later edits do not affect. Its validated graph has the inferred triples. Of the
 * options, only the context applies. */
SHACL_API shacl_status shacl_monitor_report(shacl_monitor *monitor, const shacl_monitor_options *options,
                                            shacl_report **out, shacl_error **error);
/** The bytes that it holds, with those of the data that it was made from. */
SHACL_API size_t shacl_monitor_memory(const shacl_monitor *monitor);

SHACL_API void shacl_change_free(shacl_change *change);
/** False if it was rolled back. */
SHACL_API bool shacl_change_applied(const shacl_change *change);
/** Whether the data conforms with the change made, even if that was then rolled back. */
SHACL_API bool shacl_change_conforms(const shacl_change *change);
/** The results that appeared, and those that went. The change lends these reports. Each conforms unless one
 * of its own results is a violation. To explain a result, take it from shacl_monitor_report. */
SHACL_API const shacl_report *shacl_change_added(const shacl_change *change);
SHACL_API const shacl_report *shacl_change_removed(const shacl_change *change);
/** The triples that became inferred, and those that ceased to be, without helpers. The change lends these
 * graphs. A triple that is asserted does not count as inferred. */
SHACL_API const shacl_graph *shacl_change_inferred_added(const shacl_change *change);
SHACL_API const shacl_graph *shacl_change_inferred_removed(const shacl_change *change);

#endif
