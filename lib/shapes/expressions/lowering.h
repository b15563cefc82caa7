/* Lowers node expressions to the query algebra, so that they are planned, semi-naive and explained as SPARQL
 * is.
 *
 * An expression becomes a pattern whose solutions bind a variable to its nodes. Its user says how much it can
 * see of them: a rule sees a set, and gets plain joins and unions; shnex:count sees duplicates; shnex:limit
 * sees order too. Order is data: a pattern adds variables to the ORDER BY of the sub-query that needs it.
 *
 * A pattern refers to nothing outside itself but its target and variables that are fixed: the pre-bound ones,
 * and the parameters of the lateral sub-queries around it. So the planner may move it freely, and a failure
 * in it is a true one whenever it runs. */
#ifndef SHAPES_EXPRESSIONS_LOWERING_H
#define SHAPES_EXPRESSIONS_LOWERING_H

#include "shapes/expressions/expression.h"
#include "sparql/algebra/builder.h"
#include "sparql/algebra/lateral.h"

typedef struct {
  compiler *compiler;
  builder builder;
  term property; /* whose value the whole is */
  slot focus;    /* of the whole */
  slot none;     /* a variable that is never bound */
  bool blamed;   /* the failure already names its shape */
} lowering;

typedef enum { AS_SET, AS_BAG, AS_LIST } detail;

/* Where an expression's pattern goes. */
typedef struct site {
  lowering *lowering;
  group *group;
  slot focus;  /* `none` in a global rule */
  slot target; /* nothing that stands in `group` so far mentions it */
  detail detail;
  selection *sorted; /* for AS_LIST: takes the keys */
  bool required;     /* for one node: without it there is no solution */
  /* At the top of a rule: where an argument's path is repeated as plain triples, so that a new one of those
   * leads straight to its focus node. Else NULL. */
  group *repeats;
  const node_expression
      *focus_chain; /* there, the path to this site's focus node, or NULL if it is the same */
} site;

/* ---- lowering.c ---- */

MUST_CHECK shacl_status lower_into(site at, const node_expression *source);
/* Gives the slot that holds the nodes: the focus node, a constant or a new variable. */
MUST_CHECK shacl_status lower_nodes(site at, const node_expression *source, slot *out);
/* Gives a slot with its one node, or unbound. Several are a failure of `user` or, if that is NULL, none. */
MUST_CHECK shacl_status lower_single(site at, const node_expression *source, const node_expression *user,
                                     slot *out);
/* The same, but it is only evaluated where `condition` holds. */
MUST_CHECK shacl_status lower_lazily(site at, const node_expression *source, const node_expression *user,
                                     expression *condition, bool catches, slot *out);
/* Whether it is one node that has a slot already. */
bool is_plain(site at, const node_expression *source);

MUST_CHECK shacl_status new_variable(site at, slot *out);
/* Moves the site into a new element with one group. */
MUST_CHECK shacl_status enter_group(site *at, element_kind kind);
/* Moves the site into a new branch of a union. */
MUST_CHECK shacl_status enter_branch(site *at, element *choice);
/* Adds a lateral sub-query that binds the site's target, and moves the site into it. */
MUST_CHECK shacl_status enter_lateral(site *at, detail inside, element **out);
/* The same for one that gives a list its order. Inside, the site's detail is at least `inside`. */
MUST_CHECK shacl_status enter_sequence(site *at, detail inside, element **out);
/* The same for one that binds a new variable, and keeps the solutions for which it has no value. */
MUST_CHECK shacl_status enter_optional(site *at, detail inside, element **out);
/* Makes `outer` the focus node inside the sub-query that the site has just entered. */
MUST_CHECK shacl_status pass_focus(site *at, const element *entered, slot outer);
/* Does nothing unless the site is AS_LIST. */
MUST_CHECK shacl_status add_order_key(site at, slot key);
MUST_CHECK shacl_status add_bind(site at, expression *value, slot target);
MUST_CHECK shacl_status add_filter(site at, expression *condition);
/* Gives a slot with the value. */
MUST_CHECK shacl_status keep_value(site at, expression *value, slot *out);

/* ---- operators.c: these give NULL if memory runs out, or if an operand is NULL ---- */

typedef struct {
  expression *const *items;
  size_t count;
} operand_list;

#define OPERANDS(...)                                                                                        \
  ((operand_list){(expression *[]){__VA_ARGS__}, COUNT_OF(((expression *[]){__VA_ARGS__}))})

expression *operation(site at, expression_kind kind, operand_list operands);
expression *builtin_call_of(site at, const char *name, operand_list operands);
expression *function_call_of(site at, const function *called, term name, operand_list operands);
expression *value_in(site at, slot position);
expression *constant_value(site at, term constant);
expression *boolean_value(site at, bool truth);
expression *is_bound(site at, slot position);
expression *negation_of(site at, expression *operand);
/* `value`, or `otherwise` if that is an error. */
expression *value_or(site at, expression *value, expression *otherwise);
/* `value` where the condition holds, and elsewhere an error. */
expression *value_if(site at, expression *condition, expression *value);
expression *conformance_of(site at, slot node, const shape *shape, term name);
/* A call that fails. `cause` is as in expression_failure. */
expression *failure_of(site at, const node_expression *source, const char *cause, operand_list culprits);
MUST_CHECK shacl_status integer_slot(site at, size_t number, slot *out);

/* ---- the rows of forms.c ---- */

/* paths.c */
lower_fn lower_path, lower_path_values, lower_instances, lower_matching_nodes;
/* Whether it is a path that begins at a plain node, or at the one value of such a path. */
bool is_path_chain(site at, const node_expression *source);
/* The same chain from the focus node of the whole, or NULL if the site repeats none or cannot repeat this. */
MUST_CHECK shacl_status find_repeatable(site at, const node_expression *source, const node_expression **out);
/* If the site can, repeats the triples that a sub-query of this chain reads, and says so in `*dependence`. */
MUST_CHECK shacl_status repeat_path_chain(site at, const node_expression *source,
                                          lateral_dependence *dependence);

/* sequences.c */
lower_fn lower_list, lower_operand, lower_concat, lower_intersection, lower_remove, lower_filter, lower_slice,
    lower_find_first, lower_order_by, lower_flat_map, lower_if;
enum { SLICE_LIMIT, SLICE_OFFSET };
/* Evaluates `body` with each node of `input` as its focus node. */
MUST_CHECK shacl_status lower_for_each(site at, const node_expression *input, lower_fn *body,
                                       const node_expression *source);

/* aggregates.c */
compute_fn compute_exists, compute_match_all, compute_aggregate;

/* calls.c */
compute_fn compute_conforms;
/* Gives the arguments' values, and the condition that all have one. */
MUST_CHECK shacl_status lower_arguments(site at, const node_expression *call, operand_list *values,
                                        expression **complete);

/* queries.c */
lower_fn lower_query;

#endif
