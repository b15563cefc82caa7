/* Compiled shapes, rules and functions. Nothing here changes after shapes_compile, so threads can share it.
 * Every term is an id of `store`, a layer over the shapes graph; a run translates them (validate/run.h). */
#ifndef SHAPES_SHAPES_H
#define SHAPES_SHAPES_H

#include "rdf/regex/regex.h"
#include "rdf/xsd/value.h"
#include "shapes/components.h"
#include "sparql/algebra/algebra.h"

#include <shacl/shapes.h>

typedef struct shape shape;
typedef VEC(const shape *) shape_vec;
typedef VEC(const struct function *) function_vec;

/* The predicates whose triples something may look at. */
typedef struct {
  bool any;
  term_vec predicates;
  term_vec classes; /* where only sh:class reads rdf:type: its values */
} read_set;

/* Why a part of the shapes was left out. */
typedef struct {
  shacl_status status;
  place place;
  const char *message;
} shape_fault;

/* The first pre-bound variables of a constraint's or a rule's query. Parameters follow them. */
enum { ARGUMENT_THIS, ARGUMENT_SHAPES_GRAPH, ARGUMENT_CURRENT_SHAPE, STANDARD_ARGUMENTS };

typedef struct shape_query {
  uint32_t number; /* below shacl_shapes.query_count */
  const query *query;
  slot result;        /* what a target, a function or a node expression selects */
  function_vec calls; /* directly; and every FUNCTION_CONFORMS behind those */
  read_set reads;     /* without what it calls */
} shape_query;

typedef enum {
  FUNCTION_SPARQL,
  FUNCTION_HOST,
  FUNCTION_FAIL,    /* shapes/expressions/failure.h */
  FUNCTION_CONFORMS /* what sh:filterShape becomes: whether its one argument conforms to `shape` */
} function_kind;

typedef struct function {
  sparql_function signature; /* first, so that a query's pointer to it is one to the whole */
  function_kind kind;
  term iri;
  const shape_query *body; /* pre-binds the parameters in their order, then $shapesGraph */
  const bool *optional;    /* by parameter */
  const shape *shape;
  shacl_function_fn *host;
  void *host_user;
  bool ill_declared;        /* its parameters are faulty, which matters only once it is called */
  const shape_fault *fault; /* its own or that of one it calls; then nothing that runs calls it */
} function;

typedef enum {
  TARGET_NODE,
  TARGET_CLASS,
  TARGET_SUBJECTS_OF,
  TARGET_OBJECTS_OF,
  TARGET_SHAPE,  /* sh:shape in the data. Any shape can be named so, but only one with rules lists it. */
  TARGET_SPARQL, /* a query, or a node expression in sh:targetNode */
  TARGET_WHERE
} target_kind;

typedef struct target {
  target_kind kind;
  term value; /* the node, class, predicate or shape; for TARGET_SPARQL, what has the query */
  const shape_query *query;
  const term *arguments; /* one for each of the query's pre-bound variables */
  const shape *where;
} target;

/* Whether it is found by a query or a shape, so that new triples can also take nodes out of it. */
static inline bool target_is_computed(const target *target) {
  return target->kind >= TARGET_SPARQL;
}

/* The severities that a run may allow, as bits. Any other is 0. */
enum {
  LEVEL_WARNING = 1,
  LEVEL_INFO = 2,
  LEVEL_NOTE = 4 /* always allowed: sh:Debug, sh:Trace and, in SHACL 1.2, the user's own */
};

static inline bool is_standard_severity(term severity) {
  return (severity >= SH_VIOLATION && severity <= SH_INFO) || severity == SH_DEBUG || severity == SH_TRACE;
}

typedef struct {
  term property;
  const char *variable;
  term_vec defaults;
} result_annotation;

/* What a constraint that runs a query has besides. */
typedef struct {
  const shape_query *query;           /* an ASK's last pre-bound variable is $value */
  const term *arguments;              /* one for each pre-bound variable; $this and $value are NO_TERM */
  slot value, path, message, failure; /* NO_SLOT unless the query selects them */
  slot_vec reported;                  /* the variables that messages and annotations may name */
  term_vec messages;
  term severity; /* NO_TERM: the shape's */
  VEC(result_annotation) annotations;
  /* The tree of an expression that each result copies. A subject is the number of a blank node, from 0, and
   * an object that is NO_TERM is the next of them. */
  triple_vec source_tree;
} validator;

/* What a class or a shape contributes to sh:closed sh:ByTypes. */
typedef struct {
  term node;
  term_vec properties;
  id_vec parts; /* the entries whose properties it has too */
} type_entry;

typedef struct {
  VEC(type_entry) entries;
  uint32_t cache;
} type_index;

typedef struct constraint {
  constraint_kind kind;
  term component;
  term value; /* of the parameter */
  term shape_node;
  term severity;
  unsigned level; /* of the severity */
  uint32_t cache; /* from 1 up to shacl_shapes.cache_count, if a checker keeps anything for it */
  /* A count or length; for sh:class, a number below shacl_shapes.class_count that is the class's alone; for
   * sh:in and sh:closed, likewise below set_count. */
  uint64_t number;
  /* Of a list, or else the value alone where the parameter may be a list; the predicates that sh:closed
   * allows. */
  term_vec members;
  /* The nested shapes. A qualified shape is followed by the siblings that it must be disjoint from. */
  shape_vec shapes;
  const path *path;                  /* the triples that it follows from the focus node or a value */
  const term_vec *messages;          /* of its reifiers; may be NULL */
  const shape_query *deactivated_if; /* likewise */
  union {
    const term_value *bound;
    const regex *regex;
    const validator *validator;
    const struct constraint *classes; /* one for each member of a list in sh:class; otherwise NULL */
    term predicate;                   /* of the triples whose reifiers it is about */
    const type_index *types;          /* NULL for sh:closed true */
    const shape_query *expression;    /* of sh:nodeByExpression, or a shape's sh:deactivated; may be NULL */
  };
} constraint;

/* Whether a sh:expression is read as in SHACL 1.2: $this is the focus node, $value is pre-bound last, and
 * `true` must come once. In SHACL-AF, $this is each value in turn. */
static inline bool expression_has_value(const shape_query *test) {
  return test->query->prebound.count > STANDARD_ARGUMENTS;
}

/* Whether its component has any of these traits. */
static inline bool constraint_is(const constraint *constraint, unsigned traits) {
  return (component_rows[constraint->kind].traits & traits) != 0;
}

static inline bool constraint_has_validator(const constraint *constraint) {
  return constraint->kind >= CONSTRAINT_EXPRESSION;
}

typedef enum {
  NESTING_SHALLOW,   /* no recursion below it, and few enough levels for the C stack */
  NESTING_DEEP,      /* not itself recursive */
  NESTING_RECURSIVE, /* on a cycle, along which conforming never makes anything fail */
  NESTING_NEGATED    /* on a cycle through sh:not, sh:xone, a qualified maximum or the like */
} nesting_kind;

struct shape {
  uint32_t number; /* its place in shacl_shapes.shapes */
  term node;
  term owner;     /* of a blank shape: the nearest shape with an IRI that leads to it; may be NO_TERM */
  term path_node; /* NO_TERM for a node shape */
  const path *path;
  term severity;
  bool deactivated; /* then it has no targets and no constraints */
  term_vec messages;
  VEC(target) targets;
  VEC(constraint) constraints;
  const shape_query *values, *default_value; /* may be NULL */
  VEC(const shape_query *) expressions;      /* all that checking it may run, but for its validators' */

  /* Set if a part of it, or of a shape that it refers to, was left out. More nodes may then conform to it
   * than its author meant, but never fewer. */
  const shape_fault *fault;
  bool left_out; /* as a whole, so that it is like a deactivated one */
  bool unused;   /* no target leads to it, so it runs only if the caller chooses it */

  nesting_kind nesting;
  uint32_t cycle;         /* the same for shapes that reach each other, and for no others */
  bool worth_remembering; /* a verdict costs more than looking it up */
  /* These take in the shapes that it refers to, at any depth. */
  unsigned levels;  /* of the constraints' severities */
  bool conditional; /* some constraint applies only to certain focus nodes */
};

/* A part of a libshacl:timeline, such as end(?a) < start(?b). The page's script knows these numbers. */
typedef enum { OPERAND_VALUE, OPERAND_START, OPERAND_END, OPERAND_LENGTH } operand_kind;
typedef enum { COMPARES_LESS, COMPARES_AT_MOST, COMPARES_EQUAL } comparison_kind;

typedef struct {
  comparison_kind kind;
  operand_kind operands[2];
  slot variables[2];
} timeline_comparison;

/* The parts of a layer, the last to run first. */
typedef enum {
  RULE_ITERATES,
  RULE_RUNS_ONCE,
  RULE_DERIVES /* a sh:values or sh:defaultValue that the layer expects; its triples go when the layer ends */
} rule_phase;

/* The STANDARD_ARGUMENTS and a template's parameters. */
enum { MOST_RULE_ARGUMENTS = 64 };

typedef struct {
  term node;
  uint32_t position;        /* among its shape's rules or the global ones, from 1 */
  const shape *shape;       /* of a global rule: a stand-in with one focus node, which the query cannot see */
  const shape_query *query; /* a CONSTRUCT that pre-binds the STANDARD_ARGUMENTS, then the `parameters` */
  const term *parameters;   /* NULL unless it is an instance of a template */
  shape_vec conditions;
  double layer, shape_order, order;
  rule_phase phase;
  bool is_global;
  bool is_bundled; /* it is read as SHACL 1.0 in any case, and takes part in every layer */
  bool fires_anew; /* each execution makes new blank nodes, even for an old solution */
  bool is_default; /* it gives values only to a subject that has none */
  /* What its conditions, its shape's SPARQL targets and the functions that it calls read, at any depth. */
  read_set condition_reads, target_reads, function_reads;
  bool has_monotone_conditions; /* no new triple can make a node fail them */
  bool solves_differences;      /* see shapes/extensions/differences.h */
  bool is_triple_rule;
  term_vec sentences; /* each placeholder in them is a rule_variable */
  VEC(timeline_comparison) timeline;
} rule;

struct shacl_shapes {
  atomic_size_t references;
  store *store;
  heap heap;
  arena arena;
  VEC(shape *) shapes;
  shape_vec targeted;              /* those with both targets and constraints */
  VEC(rule) rules;                 /* the active rules of active shapes that have targets */
  const struct schedule *schedule; /* of the rules; infer/schedule.h makes it once all else is compiled */
  const struct remarks *remarks;   /* see shapes/compile/remarks.h */
  id_set numbers;                  /* the shapes' nodes, by their numbers */
  term_vec helpers;                /* the subjects typed LIBSHACL_HELPER */
  id_set used; /* the terms that checking and rules compare with data; a run maps them at its start */
  function_vec functions; /* the host's, and those whose bodies are compiled or have a fault */
  VEC(regex *) regexes;
  warning_list unchecked_if_used; /* what would go unchecked in the unused shapes */
  uint32_t query_count, class_count, set_count, cache_count;
  uint64_t flags; /* SHACL_COMPILE_ */
  bool reads_named_graphs;
  bool reads_graphs_of_data; /* GRAPH with a name other than $shapesGraph */
  bool calls_host;           /* then only the calling thread may run its queries */
  bool has_negated_cycle;    /* some shape is NESTING_NEGATED */
};

/* Opens a warning of what the switch would change. */
#define VERSION_DIFFERENCE "SHACL 1.0 and 1.2 differ here: with --shacl-version 1.2, "
/* Marks such a note, in place of the hash that other warnings have as their family. */
#define VERSION_DIFFERENCE_FAMILY UINT64_MAX

static inline bool shapes_follow_1_2(const shacl_shapes *shapes) {
  return (shapes->flags & SHACL_COMPILE_VERSION_1_2) != 0;
}

/* `*out` is set even on failure, as its heap is then the task's: release it after task_finish. */
MUST_CHECK shacl_status shapes_compile(task *task, const store *graph, const shacl_compile_options *options,
                                       shacl_shapes **out);
/* The same, but what is ill-formed goes to the task's warning handler, as do likely mistakes, and `*out`
 * cannot be run. `data` may be NULL. */
MUST_CHECK shacl_status shapes_check(task *task, const store *graph, const store *data,
                                     const shacl_compile_options *options, shacl_shapes **out);
shacl_shapes *shapes_retain(const shacl_shapes *shapes);
/* Accepts NULL. */
void shapes_release(shacl_shapes *shapes);

/* Call before an unused shape runs. Fails if it has a fault, unless the shapes were compiled to skip those.
 * Warns of what may go unchecked. */
MUST_CHECK shacl_status shapes_admit_unused(task *task, const shacl_shapes *shapes, const shape *chosen);

/* The shape with this IRI, or NULL. */
const shape *shapes_find_named(const shacl_shapes *shapes, span iri);

/* A plain target that has all nodes that can conform to the shape. False if the shape suggests none. */
bool shape_bounding_target(const shape *shape, target *out);

/* NULL unless it is among shapes->functions. */
const function *shapes_find_function(const shacl_shapes *shapes, span iri);

/* Names a node of the shapes graph for people: "ex:Shape", or for a blank one "[sh:path ex:p] of ex:Shape".
 */
void shapes_spell_node(text *out, const shacl_shapes *shapes, term node);
place shapes_place_of(const shacl_shapes *shapes, term node);
/* "ex:rule", or for a blank one its label or its number, and its shape: "rule 2 of ex:Shape". */
void rule_spell(text *out, const shacl_shapes *shapes, const rule *rule);

/* The triple that makes it a rule. */
triple rule_stated_by(const rule *rule);

/* The slot of a variable that the rule's sentences may name, or NO_SLOT. */
slot rule_variable(const rule *rule, span name);

static inline place rule_place(const shacl_shapes *shapes, const rule *rule) {
  return shapes_place_of(shapes, rule->node);
}

#endif
