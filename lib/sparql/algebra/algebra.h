/* A compiled query. It lives in one arena, and never changes after query_finish, so threads can share it.
 *
 * A solution is a row of terms, indexed by slot. Constants have slots too, filled before a run, so a pattern
 * never has to tell them from variables, and only `slots` and paths hold term ids.
 *
 * A group is the algebra's left-deep chain written as a list: each element joins, left-joins, extends or
 * subtracts from what stands before it, and the filters apply to the whole. */
#ifndef SPARQL_ALGEBRA_ALGEBRA_H
#define SPARQL_ALGEBRA_ALGEBRA_H

#include "rdf/paths/path.h"

typedef uint32_t slot;
typedef id_vec slot_vec;

#define NO_SLOT UINT32_MAX

typedef struct {
  slot subject, predicate, object;
} triple_pattern;

static inline slot pattern_end(triple_pattern pattern, side end) {
  return end == SUBJECT ? pattern.subject : pattern.object;
}

typedef struct {
  term constant;    /* NO_TERM for a variable */
  const char *name; /* NULL for a constant, a blank node of a pattern, or a variable of our own making */
  /* NULL unless it stands for a triple term that is no constant. It is then a variable without a name, and
   * the end of a triple or path, or a part of another such term. A pattern binds it together with its parts;
   * a template builds it from them. */
  triple_pattern *parts;
} slot_info;

typedef struct group group;
typedef struct selection selection;
struct builtin; /* sparql/functions/builtin.h */
struct scope;   /* sparql/algebra/scope.h */

/* What an IRI in call position stands for: a function of the shapes graph or of the host. Whoever resolves
 * the IRI embeds this in a struct of its own, and gets it back in function_call_fn. */
typedef struct sparql_function {
  size_t min_arguments, max_arguments;
  bool impure; /* the same arguments may give another result, as with BNODE() */
} sparql_function;

typedef enum {
  EXPRESSION_SLOT,
  EXPRESSION_BUILTIN, /* takes the values of all its arguments: operators, casts and most functions */
  EXPRESSION_FUNCTION,
  EXPRESSION_OR, /* OR and AND have two or more arguments */
  EXPRESSION_AND,
  EXPRESSION_NOT,
  EXPRESSION_IF,
  EXPRESSION_COALESCE,
  EXPRESSION_IN,    /* the first argument among the rest; NOT IN and NOT EXISTS are under an EXPRESSION_NOT */
  EXPRESSION_BOUND, /* of `slot` */
  EXPRESSION_EXISTS
} expression_kind;

typedef struct expression {
  expression_kind kind;
  slot slot; /* SLOT, BOUND. FUNCTION: its IRI. The builtin IRI(): the base IRI, or NO_SLOT */
  const struct builtin *builtin;
  const sparql_function *function; /* NULL for an unknown one, which gives an error value */
  group *pattern;                  /* EXISTS */
  VEC(struct expression *) arguments;
  bool has_long_list;        /* IN; set by query_finish */
  const struct query *query; /* that it is part of; may be NULL */
} expression;

typedef VEC(expression *) expression_vec;

typedef enum {
  ELEMENT_TRIPLE,
  /* Only *, +, ? and negated sets, whose matches the planner cannot get from triples: sequences, alternatives
   * and inverses around them are written as triples, unions and swapped ends. */
  ELEMENT_PATH,
  ELEMENT_GROUP,
  ELEMENT_UNION,
  ELEMENT_GRAPH,
  ELEMENT_VALUES,
  ELEMENT_SELECT,
  ELEMENT_OPTIONAL, /* its group's own filters are the condition of the left join */
  ELEMENT_MINUS,
  ELEMENT_BIND,
  ELEMENT_LATERAL /* sparql/algebra/lateral.h */
} element_kind;

typedef struct element {
  element_kind kind;
  triple_pattern triple; /* TRIPLE; PATH, whose predicate is NO_SLOT */
  const path *path;
  VEC(group *) groups; /* the branches of a UNION; one for GROUP, GRAPH, OPTIONAL and MINUS */
  slot slot;           /* what BIND assigns; the name of a GRAPH */
  expression *expression;
  selection *selection;
  struct lateral *lateral;
  struct {
    slot_vec columns;
    slot_vec cells; /* constants, row by row; NO_SLOT is UNDEF */
    size_t row_count;
  } values;
  struct scope *scope; /* set by query_finish */
} element;

struct group {
  VEC(element *) elements;
  expression_vec filters;
  struct scope *scope; /* set by query_finish */
};

typedef enum {
  AGGREGATE_COUNT,
  AGGREGATE_SUM,
  AGGREGATE_AVG,
  AGGREGATE_MIN,
  AGGREGATE_MAX,
  AGGREGATE_SAMPLE,
  AGGREGATE_GROUP_CONCAT
} aggregate_kind;

/* In expressions, an aggregate is replaced by its `target`, a variable without a name. */
typedef struct {
  aggregate_kind kind;
  bool distinct;
  expression *argument; /* NULL for COUNT(*) */
  span separator;
  slot target;
} aggregate;

typedef struct {
  expression *expression;
  slot target;
} assignment;

typedef struct {
  expression *expression;
  bool descending;
} order_key;

#define NO_LIMIT UINT64_MAX

/* A query's or sub-query's pattern and modifiers, in the order that they apply. A sub-query shares with its
 * surroundings the slots of the variables that it projects, and of those that are pre-bound, and no others.
 */
struct selection {
  group *where;
  bool grouped;
  VEC(assignment)
  keys; /* GROUP BY ?x assigns ?x to itself; an expression without AS gets a nameless target */
  VEC(aggregate) aggregates;
  expression_vec having;
  bool having_last; /* after the assignments, since it uses one of them */
  element *values; /* a trailing VALUES of a grouped selection. Otherwise `where` is { { pattern } VALUES } */
  VEC(assignment) assignments;
  VEC(order_key) order;
  slot_vec projection; /* for SELECT *, ASK, CONSTRUCT and DESCRIBE *: every named variable in scope */
  bool distinct;
  uint64_t offset, limit;
  const expression_vec *filters_around; /* those of the group that joins it; set by query_finish */
};

typedef enum { QUERY_SELECT, QUERY_ASK, QUERY_CONSTRUCT, QUERY_DESCRIBE } query_form;

typedef struct query {
  query_form form;
  /* Where the versions differ it follows SPARQL 1.2: triple terms are compared by value, and strings with a
   * language and ill-formed literals have no effective boolean value. */
  bool is_1_2;
  bool may_fail; /* by design, as node expressions do; so it must run for none but true focus nodes */
  VEC(slot_info) slots;
  slot_vec prebound; /* in the order that their values are passed; the first is $this, where there is one */
  selection *selection;
  VEC(triple_pattern) template;
  slot_vec template_blanks; /* the template's slots that get a new blank node for each solution */
  slot_vec described;       /* variables and constants */
  slot_vec from, from_named;
  bool reads_named_graphs;                 /* it has GRAPH; set by query_finish */
  const struct dependencies *dependencies; /* set by query_finish, for CONSTRUCT */
} query;

/* Works out scopes. Call it once, when the query is complete. */
MUST_CHECK shacl_status query_finish(arena *arena, query *query);

#endif
