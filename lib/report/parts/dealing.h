/* A rule with few focus nodes may still read much, as "$this rdfs:domain ?c . ?s $this ?o" does. If it holds
 * of subsets, each part can have all its focus nodes, and the values of one variable can be dealt out
 * instead: a solution is found by the part that has its value, and no part finds a false one. */
#ifndef REPORT_PARTS_DEALING_H
#define REPORT_PARTS_DEALING_H

#include "shapes/footprint/units.h"

/* Gives the rule's unit with the best such variable as its pivot, or else without a pivot. */
MUST_CHECK shacl_status deal_rule(task *task, const shacl_shapes *shapes, const rule *rule, unit *out);

#endif
