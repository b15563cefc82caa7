/* The compile column of shapes/components.def. */
#ifndef SHAPES_CONSTRAINTS_CONSTRAINTS_H
#define SHAPES_CONSTRAINTS_CONSTRAINTS_H

#include "shapes/compiler.h"

/* Completes a constraint, or sets its component to NO_TERM where the values declare none. */
typedef shacl_status compile_fn(compiler *compiler, const shape *shape, constraint *made);

static inline uint32_t new_cache(compiler *compiler) {
  return ++compiler->out->cache_count;
}

/* ---- terms.c ---- */

compile_fn compile_term, compile_count, compile_flag, compile_iris, compile_node_kind, compile_class,
    compile_root_class, compile_bound, compile_in, compile_language_in, compile_pattern, compile_pair,
    compile_unique_values;

MUST_CHECK shacl_status keep_members(compiler *compiler, term_list members, constraint *made);
MUST_CHECK shacl_status read_list_of(compiler *compiler, triple stated, expectation expected, term_list *out);

/* ---- structures.c ---- */

compile_fn compile_list_length, compile_unique_members, compile_member_shape, compile_reifier_shape,
    compile_reification_required;

/* ---- closed.c ---- */

compile_fn compile_closed;

/* ---- nested.c ---- */

compile_fn compile_nested, compile_node, compile_property, compile_logic, compile_qualified,
    compile_some_value;

MUST_CHECK shacl_status nest_shapes(compiler *compiler, triple stated, term_list nodes, constraint *made);

/* ---- computed.c ---- */

compile_fn compile_node_by_expression;

/* For the shape in hand. `*out` is NULL unless the node's sh:deactivated is an expression. */
MUST_CHECK shacl_status compile_deactivation(compiler *compiler, term node, const shape_query **out);

/* ---- reifiers.c ---- */

/* Takes the severity, messages and deactivation from the reifiers of the triples that declare a constraint of
 * the shape in hand. */
MUST_CHECK shacl_status read_reifiers(compiler *compiler, constraint *made, bool *deactivated);

#endif
