/* libshacl: runs a shapes graph's rules to a fixpoint, then validates the inferred graph.
 *
 * Conventions of every header:
 * - Inputs are borrowed for the call. `**out` results are yours, and NULL on failure. Getters lend until
 *   their owner is freed. Every `_free` accepts NULL, and handles may be freed in any order.
 * - `options` and `error` may be NULL. Zero a struct of options and set its `size` to its sizeof; zero
 * selects the default in every other field.
 * - A handle passed as const may be used by several threads at once.
 * - Text is UTF-8. The library never prints, exits or uses the network. */
#ifndef SHACL_SHACL_H
#define SHACL_SHACL_H

#include <shacl/baseline.h>
#include <shacl/common.h>
#include <shacl/context.h>
#include <shacl/explain.h>
#include <shacl/graph.h>
#include <shacl/monitor.h>
#include <shacl/parts.h>
#include <shacl/patch.h>
#include <shacl/query.h>
#include <shacl/report.h>
#include <shacl/shapes.h>
#include <shacl/sink.h>
#include <shacl/stats.h>

#endif
