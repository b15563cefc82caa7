/* What validation found. A report retains the run's store, in which all its terms are, and the compiled
 * shapes, so it stands on its own. It does not change once validation has returned it. */
#ifndef VALIDATE_RESULTS_RESULTS_H
#define VALIDATE_RESULTS_RESULTS_H

#include "base/row_set.h"
#include "shapes/shapes.h"

typedef struct {
  term property, value;
} annotation;

/* What the results of one constraint share, as there may be millions of them. */
typedef struct {
  uint32_t number; /* among those of its report */
  const shape *compiled_shape;
  const constraint *compiled_constraint;
  term severity, shape, component, constraint; /* constraint may be NO_TERM */
  /* For people: the nearest shape with an IRI on the way from the target to `shape`, which may be `shape`
   * itself; failing that, the targeted shape. */
  term named_shape;
  term path_node;           /* the predicate, or the head of a complex path; may be NO_TERM */
  const path *complex_path; /* NULL for a predicate; its ids need the report's `map` */
  const char *path_text;    /* SPARQL with full IRIs; may be NULL */
  place shape_place;
} result_source;

/* What few results have of their own. The others share one. */
typedef struct {
  bool default_message; /* the one message is ours, not the shapes graph's */
  uint32_t message_count, annotation_count, detail_count;
  const term *messages; /* literals; NULL stands for the default message */
  const annotation *annotations;
  const shacl_result *details;
  const term *reported; /* the values of its validator's reported variables; NULL unless it is a solution */
} result_extras;

struct shacl_result {
  const shacl_report *report;
  const result_source *source;
  const result_extras *extras;
  const char *part_name; /* of a top-level result in a combined report; otherwise NULL */
  term focus, value;     /* value may be NO_TERM */
  term other;            /* this and the count are those of its finding, for the default message */
  uint32_t count;
};

/* The default messages that callers have asked for. But for its lock, all zero is an empty one. */
typedef struct {
  pthread_mutex_t lock;
  heap heap;
  arena arena;
  row_set keys;
  VEC(const char *) texts;
} lent_messages;

/* One input of a combined report. */
typedef struct {
  const char *name;
  shacl_report *report; /* retained; NULL if the input could not be validated */
  const char *failure;  /* and then why not */
} report_part;

/* A combined report has copies of its parts' results, which still name their own reports. Its store is empty.
 */
struct shacl_report {
  atomic_size_t references;
  VEC(report_part) parts;
  warning_list unchecked;
  store *store;
  shacl_shapes *shapes;
  const dictionary *shape_terms; /* of the ids in complex paths */
  term_map map;
  term *own_map;       /* the same, unless the store keeps it */
  store *origin;       /* where to look for files and lines, if not in `store`; retained, and may be NULL */
  prefix_vec prefixes; /* the data's, then those of the shapes */
  bool conforms, truncated;
  unsigned allowed;        /* as in the run */
  unsigned passing_levels; /* those of results that let the data conform */
  /* In the arena: the targeted shapes that had focus nodes and no result. None if the report is truncated. */
  VEC(const shape *) passed;
  uint64_t focus_node_count; /* pairs of a targeted shape and a focus node that were checked */
  VEC(shacl_result) results; /* sorted by named_shape, focus, path, component and value, by their text */
  arena arena;               /* on the store's heap, as are the report itself, its map and its results */
  lent_messages lent;
};

shacl_report *report_retain(const shacl_report *report);
void report_release(shacl_report *report);

/* Whether a top-level result keeps the data from conforming. */
static inline bool result_fails(const shacl_result *result) {
  return !(result->source->compiled_constraint->level & result->report->passing_levels);
}

/* What we say where the shapes graph says nothing. */
void result_add_default_message(text *out, const shacl_result *result);
/* It may be in `scratch`, which then remembers a failure. */
span result_message_text(text *scratch, const shacl_result *result, uint32_t index);
/* It lasts as long as the report. Without memory, the text says so. */
shacl_term result_lend_message(const shacl_result *result, uint32_t index);
void lent_messages_free(lent_messages *lent);

/* Whether the shape's own message stands in the place of ours, which says more of a Core constraint. */
static inline bool result_hides_default_message(const shacl_result *result) {
  return !result->extras->default_message && !constraint_has_validator(result->source->compiled_constraint);
}

#endif
