/* The results of a report, reduced to what tells them apart in any run. A report at hand is reduced by way of
 * its JSON, so that it cannot be read differently from one in a file. */
#ifndef REPORT_BASELINE_BASELINE_H
#define REPORT_BASELINE_BASELINE_H

#include "io/json/node.h"
#include "validate/results/results.h"

#include <shacl/baseline.h>

/* A top-level result. Its numbers are hashes, and 0 stands for something that it does not have. */
typedef struct {
  uint64_t kind; /* its nodes, path, severity, component and shapes, without labels or the places of files */
  uint64_t part;
  uint64_t input;          /* the name of its part or else of its file, however that was typed */
  uint64_t owner, content; /* see fingerprints.h */
  uint64_t labels, wording, annotations;
  const char *messages;   /* each ends with a NUL, and an empty one follows the last */
  span file_iris;         /* those among its focus node and value, each ending with a NUL */
  const uint64_t *causes; /* at all depths, sorted */
  uint32_t cause_count;
  bool has_blank_focus;
} result_key;

struct shacl_baseline {
  heap heap;
  arena arena;
  VEC(result_key) keys;
  row_set parts;        /* see hash_set_add */
  shacl_report *report; /* retained; NULL if it was read from a file */
};

/* NULL without memory. The task allocates from it afterwards. */
shacl_baseline *baseline_new(task *task);
void baseline_free(shacl_baseline *baseline);

/* These fill a new baseline. */
MUST_CHECK shacl_status baseline_read_file(task *task, shacl_baseline *baseline, const char *path);
MUST_CHECK shacl_status baseline_read_report(task *task, shacl_baseline *baseline,
                                             const shacl_report *report);

/* Adds the key of a result in JSON. `file` is for messages. */
MUST_CHECK shacl_status baseline_add_result(task *task, shacl_baseline *baseline, const char *file,
                                            const json_node *result);
/* 0 for a graph that a blank node names. */
uint64_t hash_of_part(span name);

/* Sets of hashes. All zero is an empty one. */
MUST_CHECK static inline shacl_status hash_set_add(heap *heap, row_set *set, uint64_t hash, uint32_t *at) {
  set->width = 2;
  return row_set_insert(heap, set, (uint32_t[]){(uint32_t)hash, (uint32_t)(hash >> 32)}, at);
}

static inline uint32_t hash_set_position(const row_set *set, uint64_t hash) {
  return set->count > 0 ? row_set_position(set, (uint32_t[]){(uint32_t)hash, (uint32_t)(hash >> 32)})
                        : NOT_FOUND;
}

static inline bool hash_set_has(const row_set *set, uint64_t hash) {
  return hash_set_position(set, hash) != NOT_FOUND;
}

#endif
