/* The cite column of shapes/components.def. A function there has one of two types. */
#ifndef EXPLAIN_CONSTRAINT_PREMISES_H
#define EXPLAIN_CONSTRAINT_PREMISES_H

#include "explain/prover.h"

#define ALL_ENDS UINT32_MAX

typedef struct {
  prover *prover;
  const shape *shape;
  const constraint *constraint;
  term focus;
} check;

/* What the constraint needs to know of one value, besides the value itself. */
typedef shacl_status value_citer(const check *check, term value);
/* For a constraint about the values together. */
typedef shacl_status set_citer(const check *check, const term_vec *values, bool violated);

/* ---- value_premises.c ---- */

/* Where the path leads, in the scratch arena. */
MUST_CHECK shacl_status list_ends(prover *prover, term start, const path *path, term_vec *out);
/* May stop when there are `enough`. */
MUST_CHECK shacl_status list_values(prover *prover, const shape *shape, term focus, uint64_t enough,
                                    term_vec *out);
/* The route, or else that there is none. */
MUST_CHECK shacl_status cite_route_or_none(prover *prover, term start, const path *path, term end);
/* That the path leads to no more than `count` nodes. */
MUST_CHECK shacl_status cite_no_more_ends(prover *prover, term start, const path *path, size_t count);
/* That it is a value of the focus node, or else that it is none. */
MUST_CHECK shacl_status cite_value(const check *check, term value);
MUST_CHECK shacl_status cite_no_more_values(const check *check, size_t count);
/* How one of the shape's node expressions gives that node, or with NO_TERM any; or that it gives none. */
MUST_CHECK shacl_status cite_expression(const check *check, const shape_query *expression, term focus,
                                        term node);

/* ---- component_premises.c ---- */

/* The number of values that show why the constraint holds or fails. */
uint64_t enough_values(const constraint *constraint);

set_citer cite_count, cite_has_value, cite_shared_languages, cite_qualified, cite_same_values,
    cite_conditions;
value_citer cite_class, cite_root_class, cite_other_value, cite_not_greater, cite_shapes, cite_list,
    cite_reifiers, cite_computed_shapes;

#endif
