/* A libshacl:DifferenceRule. The solutions of its query are a system of difference constraints, and its
 * template is filled in only for those about which solving finds something. See docs/guides/differences.md.
 */
#ifndef INFER_DIFFERENCES_RULE_H
#define INFER_DIFFERENCES_RULE_H

#include "infer/differences/rows.h"
#include "infer/rule_output.h"

/* Solves the whole system again, for these focus nodes. */
MUST_CHECK shacl_status difference_rule_fire(const run *run, const rule *rule, execution *execution,
                                             const term *focus, size_t count, rule_output *output);

/* Its two halves, for a caller that keeps the rows. */
MUST_CHECK shacl_status difference_rule_solve(difference_rows *rows, execution *execution, const term *focus,
                                              size_t count);
MUST_CHECK shacl_status difference_rule_fill_in(const difference_rows *rows, rule_output *output);

#endif
