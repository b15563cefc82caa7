/* Node expressions are read into a tree (read.c, by the table in forms.c), which is then lowered to the query
 * algebra (lowering.h). The tree lasts until compiling ends. */
#ifndef SHAPES_EXPRESSIONS_EXPRESSION_H
#define SHAPES_EXPRESSIONS_EXPRESSION_H

#include "shapes/compiler.h"

typedef struct node_expression node_expression;
typedef struct reading reading;
struct site; /* lowering.h */

/* Fills in `made`, whose form and `stated` are known. */
typedef shacl_status read_fn(reading at, node_expression *made);
/* Adds a pattern with a solution for each node. */
typedef shacl_status lower_fn(struct site at, const node_expression *source);
/* For what has one node at most. Adds elements that keep the number of solutions, and gives a SPARQL
 * expression over them that is an error where there is no node. */
typedef shacl_status compute_fn(struct site at, const node_expression *source, expression **out);

typedef enum {
  NO_INPUT,
  OPTIONAL_INPUT, /* sh:nodes, or else the focus node */
  EXPECTED_INPUT, /* the same, unless the mode is strict */
  REQUIRED_INPUT
} input_rule;

/* A node expression function. It has either `lower` or `compute`. */
typedef struct {
  const char *name; /* of its key, in shnex: */
  term sh_key;      /* the same in sh: */
  input_rule input;
  read_fn *read;
  lower_fn *lower;
  compute_fn *compute;
  const char *parameters[2]; /* its other properties, in either namespace */
  bool is_set;               /* it has no duplicates, though `lower` may give some */
  bool may_fail;
  bool moves_focus; /* its operand is evaluated for each of its input nodes */
  int variant;      /* tells apart the rows that share a function */
} expression_form;

struct node_expression {
  const expression_form *form;
  triple stated; /* its key. Of a constant, only the object is set. */
  bool is_new;   /* it is not in SHACL-AF, by that spelling */
  bool may_fail; /* it or a part of it */
  bool varies;   /* with the focus node, as far as can be told; only speed rests on this */
  const node_expression *input;
  VEC(const node_expression *) operands;
  union {
    const path *path;
    const shape *shape;
    const function *function;
    const struct builtin *builtin;
    term_list members;
    uint64_t number; /* a count, or the place of a pre-bound variable */
    term separator;
    bool descending;
    bool sees_scope; /* of a query */
  };
};

/* ---- read.c ---- */

/* What shnex:var and shnex:arg can name. */
typedef struct {
  bool has_value;        /* in sh:expression */
  size_t argument_count; /* in the body of a list parameter function */
  /* In the body of a named parameter function: the function, and the expression that calls it. */
  term function;
  const struct ancestor *call;
} expression_scope;

/* The expressions that enclose one as it is written, innermost first. */
typedef struct ancestor {
  term node;
  const struct ancestor *parent;
} ancestor;

typedef struct {
  compiler *compiler;
  triple where;
  size_t parts;
  bool has_new_part, uses_focus;
  bool blamed; /* the failure already names its shape */
} expression_reader;

struct reading {
  expression_reader *reader;
  expression_scope scope;
  const ancestor *inside;
  uint64_t depth;
};

MUST_CHECK shacl_status read_expression(reading at, term node, const node_expression **out);
/* Appends it to the operands of `made`. NO_TERM is the empty expression. */
MUST_CHECK shacl_status add_operand(reading at, term node, node_expression *made);
/* Appends the members of the key's list or, if it is no list, its value. */
read_fn read_arguments;
MUST_CHECK shacl_status check_argument_count(compiler *compiler, const node_expression *call, size_t least,
                                             size_t most);
/* The value of a property of this name in shnex: or sh:, or NO_TERM. */
MUST_CHECK shacl_status read_parameter_of(compiler *compiler, term node, const char *name,
                                          expectation expected, term *out);
/* Whether the SHACL-AF note has it, and not only a later draft. */
bool is_key_of_note(term key);
/* The rest of the IRI, or NULL if it begins otherwise. */
const char *name_within(const compiler *compiler, term iri, const char *namespace);

/* ---- forms.c ---- */

extern const expression_form constant_form, focus_form, empty_form, variable_form, list_form;
/* NULL unless it is the key of one. */
const expression_form *find_form(const compiler *compiler, term key);
/* If an expression deactivates the shape, replaces `*source` by one that gives no node where it does. */
MUST_CHECK shacl_status guard_by_deactivation(reading at, term shape, const node_expression **source);

/* ---- calls.c, sparql_functions.c: these choose the form too ---- */

read_fn read_function_call, read_sparql_call;

/* ---- misplaced.c ---- */

/* Warns if a step of the path has values that only a property shape computes. */
MUST_CHECK shacl_status warn_of_unseen_values(const expression_reader *reader, triple stated,
                                              const path *path);

/* ---- custom_functions.c ---- */

/* The named parameter function with this key, or NO_TERM. */
MUST_CHECK shacl_status find_named_function(compiler *compiler, term key, term *out);
MUST_CHECK shacl_status read_named_call(reading at, term function, node_expression *made);
read_fn read_argument_reference;

#endif
