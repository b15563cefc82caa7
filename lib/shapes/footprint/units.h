/* A unit is a piece of the shapes that can be run for some of its focus nodes, on a graph that has just their
 * footprints. Units are numbered alike wherever the same shapes are compiled.
 *
 * Their footprints are found on demand and not kept: few runs need one, and for shapes that refer to each
 * other their sizes add up quadratically, unless they share their parts as in a shared_footprint. */
#ifndef SHAPES_FOOTPRINT_UNITS_H
#define SHAPES_FOOTPRINT_UNITS_H

#include "base/row_set.h"
#include "shapes/footprint/footprint.h"

typedef enum {
  UNIT_RULE,
  UNIT_SHAPE,  /* it has constraints, and targets or an IRI by which sh:shape can name it */
  UNIT_TARGET, /* a computed one; its focus nodes are the candidates */
  UNIT_REMARKS /* the warnings about a whole run */
} unit_kind;

typedef struct {
  unit_kind kind;
  const shape *shape; /* that has the rule or target; NULL for the remarks */
  const rule *rule;
  const target *target;
  /* Of a rule that ignores $this: unless 0, one more than the variable whose values stand in for its focus
   * nodes. */
  uint32_t pivot;
  /* With a pivot: the rule may use $this, and its own focus nodes are in the state after the pivot's. */
  bool is_dealt;
} unit;

/* In the order of the kinds, so a rule has the number that it has in the shapes. */
typedef struct {
  VEC(unit) all;
  row_set targets; /* their addresses, in the order of their units */
  uint32_t first_target;
} unit_list;

/* With a unit's number, this is its IRI. */
#define UNIT_IRI_START LIBSHACL_NS "unit:"

/* Free `out` even if this fails. */
MUST_CHECK shacl_status unit_list_make(task *task, const shacl_shapes *shapes, unit_list *out);
void unit_list_free(unit_list *units);
/* For a computed target of a listed shape or rule. */
uint32_t unit_of_target(const unit_list *units, const target *target);
/* For people. */
void unit_spell(text *out, const shacl_shapes *shapes, const unit *unit);

/* A rule's takes in its conditions, and no unit's its targets. Free `out` even if this fails. */
MUST_CHECK shacl_status footprint_of_unit(task *task, const shacl_shapes *shapes, const unit *unit,
                                          footprint *out);

/* The steps of one unit, shape or function. Both of its ranges start where those of the one before it end. */
typedef struct {
  uint32_t end_step, end_use;
  bool reads_graphs_of_data;
} footprint_section;

typedef struct {
  uint32_t section, start; /* the state that stands for FOCUS_NODE */
} footprint_root;

/* The footprints of all units. That of one is its section, and those that this uses, at any depth. */
typedef struct {
  footprint all;
  VEC(footprint_section) sections;
  id_vec uses;
  VEC(footprint_root) roots; /* by unit */
  bool reads_graphs_of_data; /* of the section that is being traced */
} shared_footprint;

/* Free `out` even if this fails. */
MUST_CHECK shacl_status footprint_of_units(task *task, const shacl_shapes *shapes, const unit_list *units,
                                           shared_footprint *out);
void shared_footprint_free(shared_footprint *shared);

/* Adds the footprint of each rule, targeted shape and computed target to the statistics, if they want plans.
 */
MUST_CHECK shacl_status record_footprints(task *task, const shacl_shapes *shapes);

#endif
