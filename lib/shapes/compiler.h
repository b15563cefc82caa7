/* What the files of the compiler share.
 * Shapes and functions are first only named, and compiled later from a queue, so that a chain of them never
 * deepens the C stack. Whatever is compiled from the same text or the same node is compiled once. */
#ifndef SHAPES_COMPILER_H
#define SHAPES_COMPILER_H

#include "shapes/shapes.h"
#include "shapes/subject_index.h"
#include "sparql/parse/parser.h"

/* The classes whose SHACL instances the compiler looks for. */
typedef enum {
  CLASS_NODE_SHAPE,
  CLASS_PROPERTY_SHAPE,
  CLASS_RDFS_CLASS,
  CLASS_OWL_CLASS,
  CLASS_SPARQL_RULE,
  CLASS_TRIPLE_RULE,
  CLASS_RULE,
  CLASS_RULE_SET,
  CLASS_RULE_TEMPLATE,
  CLASS_GRAPH, /* those whose sh:declare serves every query, in SHACL 1.2 */
  CLASS_SHAPES_GRAPH,
  CLASS_SPARQL_TARGET,
  CLASS_TARGET_TYPE,
  CLASS_COMPONENT,
  CLASS_FUNCTION,
  KNOWN_CLASSES
} known_class;

/* Things already made, by keys of a few ids. */
typedef struct {
  uint32_t ids[8];
} memo_key;

typedef struct {
  row_set keys;
  VEC(const void *) values;
} memo;

typedef enum {
  MEMO_PATHS,
  MEMO_REGEXES,
  MEMO_QUERIES,
  MEMO_EXPRESSIONS,
  MEMO_MEMBERS,
  MEMO_PREFIXES,
  MEMO_PARAMETERS,
  MEMO_FUNCTIONS,
  MEMO_CHOSEN_RULES,
  MEMO_REIFIERS,
  MEMO_WHOLE_GRAPH, /* by the parameter that needs it */
  MEMO_KINDS
} memo_kind;

typedef struct {
  term predicate;
  const char *name;
  bool optional;
  double order;
} parameter;

typedef VEC(parameter) parameter_vec;

typedef struct compiler {
  task *task;
  shacl_shapes *out;
  arena *arena; /* of `out` */
  dictionary *terms;
  const graph *graph;
  subject_index by_subject;
  bool strict;
  bool checking; /* faults are reported and passed over, and likely mistakes are reported too */
  bool skipping; /* what has a fault is left out */
  bool unused;   /* nothing that runs leads to what is being compiled */
  bool has_faults;
  bool chooses_rules;      /* sh:entailment names rule sets, and only their rules run */
  bool wants_global_rules; /* by the version, or by sh:entailment */
  shape *shape;            /* the one in hand */

  /* What messages name: the rule if there is one, else the node. */
  term current;
  const rule *current_rule;
  arena words;
  bool words_failed;

  arena scratch; /* for what lasts until compiling ends */
  memo memos[MEMO_KINDS];
  id_set subclasses[KNOWN_CLASSES];
  id_set classes; /* the values of sh:class, by their numbers */
  id_map users;   /* from a parameter's predicate to its place in `components` */
  VEC(term_vec) components;
  id_map ill_declared;        /* from such a component to whether its fault has been reported */
  id_set called;              /* the IRIs of the SPARQL functions that need their bodies */
  VEC(shape_query *) callers; /* the queries that call anything; in `scratch` */
  size_t shapes_done, functions_done;
  VEC(constraint) constraints; /* of the shape in hand */
  id_set members;              /* for whoever needs a set for a moment, and calls nothing meanwhile */
} compiler;

/* Whether even the parts that cannot run are compiled. */
static inline bool is_thorough(const compiler *compiler) {
  return compiler->strict || compiler->checking;
}

/* ---- diagnostics.c ---- */

typedef enum {
  ILL_FORMED,
  UNSUPPORTED,
  TOO_BIG,
  TOLERATED,              /* forbidden, but with one clear meaning: a failure only when strict */
  TOLERATED_WITH_WARNING, /* the same, and a warning otherwise */
  TOLERATED_NEVER_RUNS,   /* the same, where it is unlikely to have any effect */
  WARNING,
  /* Warnings that something goes unchecked. */
  UNKNOWN_FUNCTION,
  UNKNOWN_TERM,
  NEVER_RUNS,
  /* Only reported when checking. */
  LIKELY_MISTAKE,
  VERSIONS_DIFFER
} diagnostic_kind;

/* Fails, warns or does nothing. The message follows the name of what is being compiled, and its place is that
 * of the oldest triple that matches `where`. */
MUST_CHECK shacl_status diagnose(compiler *compiler, diagnostic_kind kind, triple where, const char *format,
                                 ...) PRINTF_LIKE(4);
/* The same without a name, for what is said once however many shapes it concerns. `subject` is the term
 * that it is about, and may be NULL. */
MUST_CHECK shacl_status diagnose_graph(compiler *compiler, diagnostic_kind kind, const char *subject,
                                       triple where, const char *format, ...) PRINTF_LIKE(5);
/* When checking shapes as SHACL 1.0, says that 1.2 reads them in another way. `in_1_2` ends the sentence
 * "with --shacl-version 1.2, ...". */
MUST_CHECK shacl_status note_version_difference(compiler *compiler, triple where, const char *in_1_2);
/* Every warning passes through here. One about something unused does not say that anything went unchecked. */
MUST_CHECK shacl_status pass_warning(compiler *compiler, const shacl_error *warning);
void name_current(const compiler *compiler, text *out);
/* For a failure that the SPARQL parser, the query builder or the regex compiler recorded. */
shacl_status locate_failure(compiler *compiler, shacl_status status, triple where);
/* These are valid until the next diagnostic. A long term is cut short. */
const char *spelled(compiler *compiler, term id);
const char *spelled_iri(compiler *compiler, span iri);

/* ---- recovery.c ---- */

/* What is left out for a fault. */
typedef enum {
  PART_GRAPH, /* which cannot be */
  PART_SHAPE,
  PART_OWN_CONSTRAINTS, /* all but sh:property */
  PART_CONSTRAINT,
  PART_MESSAGE,
  PART_TARGET,
  PART_ALL_RULES,
  PART_RULE,
  PART_FUNCTION,
  PART_DECLARATION, /* of a component or a target type that no shape uses */
  PART_PREFIX
} part_kind;

/* Passes on `status`, unless it is a fault of the shapes that need not end compiling. When checking, that is
 * reported as it is, so that the next can be found. When skipping, and in what is unused, a warning names the
 * part, which the caller must then leave out. */
MUST_CHECK shacl_status recover(compiler *compiler, part_kind part, shacl_status status);
/* Forgets a fault of the shapes, for the caller to raise again where it matters. Passes on other failures. */
MUST_CHECK shacl_status postpone_fault(compiler *compiler, shacl_status status, bool *postponed);

/* ---- leave_out.c ---- */

/* Every node then conforms to it. */
static inline void empty_shape(shape *shape) {
  shape->constraints.count = shape->expressions.count = 0;
  shape->values = shape->default_value = NULL;
}

/* Once all is compiled, leaves out what could give a false result without the parts that were left out. */
MUST_CHECK shacl_status leave_out_dependents(compiler *compiler);

/* ---- repeats.c ---- */

/* Takes out of compiler->by_subject the blank values that only repeat another. */
MUST_CHECK shacl_status drop_repeated_values(compiler *compiler);

/* ---- compile/syntax_rules.c ---- */

static inline term_list values_of(const compiler *compiler, term node, term predicate) {
  return subject_index_values(&compiler->by_subject, node, predicate);
}

static inline bool has_value(const compiler *compiler, term node, term predicate) {
  return values_of(compiler, node, predicate).count > 0;
}

static inline term_kind kind_of(const compiler *compiler, term id) {
  return term_kind_of(compiler->terms, id);
}

static inline bool is_list(const compiler *compiler, term node) {
  return node == RDF_NIL || has_value(compiler, node, RDF_FIRST);
}

static inline bool is_undescribed(const compiler *compiler, term node) {
  return kind_of(compiler, node) == TERM_IRI && subject_index_about(&compiler->by_subject, node).count == 0;
}

/* Says that a run must know this term. */
MUST_CHECK static inline shacl_status use_term(compiler *compiler, term id) {
  return id ? id_set_add(compiler->task->heap, &compiler->out->used, id) : SHACL_OK;
}

/* NULL if nothing was kept under this key. */
const void *recall(const compiler *compiler, memo_kind kind, memo_key key);
MUST_CHECK shacl_status remember(compiler *compiler, memo_kind kind, memo_key key, const void *value);

typedef enum {
  EXPECT_ANYTHING,
  EXPECT_IRI,
  EXPECT_CLASS, /* an IRI, though a blank node will do */
  EXPECT_NODE,  /* an IRI or a blank node */
  EXPECT_LITERAL,
  EXPECT_STRING,
  EXPECT_TEXT, /* a string with or without a language */
  EXPECT_BOOLEAN,
  EXPECT_COUNT,
  EXPECT_NUMBER
} expectation;

/* Checks the triple's object. */
MUST_CHECK shacl_status expect(compiler *compiler, triple stated, expectation expected);
/* At most one value; NO_TERM if there is none. */
MUST_CHECK shacl_status read_optional(compiler *compiler, term node, term predicate, expectation expected,
                                      term *out);
/* Exactly one value. `from` leads to the node, and is where a missing one is reported. */
MUST_CHECK shacl_status read_required(compiler *compiler, triple from, term predicate, expectation expected,
                                      term *out);
/* Any number of values, in the compiled shapes' arena. */
MUST_CHECK shacl_status read_all(compiler *compiler, term node, term predicate, expectation expected,
                                 term_vec *out);
MUST_CHECK shacl_status read_flag(compiler *compiler, term node, term predicate, bool *out);
MUST_CHECK shacl_status read_order(compiler *compiler, term node, double *out);
/* The members of the list that is the triple's object, valid until compiling ends. */
MUST_CHECK shacl_status read_list(compiler *compiler, triple stated, term_list *out);
/* The value of a term that met EXPECT_COUNT. */
uint64_t count_of(const compiler *compiler, term count);
span local_name(span iri);

MUST_CHECK shacl_status find_subclasses(compiler *compiler);
bool is_instance(const compiler *compiler, term node, known_class class);
/* `out` lives on the task's heap. */
MUST_CHECK shacl_status add_instances(compiler *compiler, known_class class, id_set *out);
MUST_CHECK shacl_status add_ends(compiler *compiler, term predicate, side end, id_set *out);
/* Adds to `nodes` all that the predicate leads to from them, directly or not, towards this end. */
MUST_CHECK shacl_status add_reachable(compiler *compiler, term predicate, side end, id_set *nodes);
/* Whether the triple is one of a bundle, or of a copy of one. */
bool is_bundled(const compiler *compiler, triple stated);

/* ---- compile.c ---- */

/* The shape that is the triple's object. It is compiled later. */
MUST_CHECK shacl_status refer_to_shape(compiler *compiler, triple stated, const shape **out);

/* ---- paths.c ---- */

MUST_CHECK shacl_status compile_path(compiler *compiler, triple stated, const path **out);

/* ---- targets.c ---- */

MUST_CHECK shacl_status compile_targets(compiler *compiler, shape *shape);
/* Whether it is both a shape and a class. */
bool has_implicit_target(const compiler *compiler, term node);
/* Whether it has a target of any kind, well-formed or not. */
bool declares_target(const compiler *compiler, term node);
MUST_CHECK shacl_status compile_target_type(compiler *compiler, term type);

/* ---- core_constraints.c ---- */

/* These add to compiler->constraints. */
MUST_CHECK shacl_status compile_core_constraints(compiler *compiler, const shape *shape);
MUST_CHECK shacl_status add_constraint(compiler *compiler, constraint added);
/* Fails if the node, which has no path, has a parameter that needs one. */
MUST_CHECK shacl_status refuse_path_parameters(compiler *compiler, term node);
/* The nodes that have a parameter of a built-in component. */
MUST_CHECK shacl_status add_constrained_nodes(compiler *compiler, id_set *out);
/* The triple that declares a constraint. A custom one has NO_TERM for the predicate. */
triple stated_by(const shape *shape, const constraint *made);
bool is_built_in_component(term component);

/* ---- constraints/computed.c ---- */

/* Whether sh:deactivated is true. An expression there counts as false. */
MUST_CHECK shacl_status read_deactivated(compiler *compiler, term node, bool *out);
/* Adds a CONSTRAINT_CONDITION if the shape applies only to certain focus nodes. */
MUST_CHECK shacl_status compile_shape_conditions(compiler *compiler, shape *shape);
/* The value of a sh:condition and, if that is a class shape, the shapes among its superclasses. */
MUST_CHECK shacl_status list_condition_shapes(compiler *compiler, term node, term_vec *out);
MUST_CHECK shacl_status refer_to_conditions(compiler *compiler, term subject, const term_vec *nodes,
                                            shape_vec *out);
/* sh:values and sh:defaultValue. */
MUST_CHECK shacl_status compile_computed_values(compiler *compiler, shape *shape);

/* ---- constraints/reifiers.c ---- */

MUST_CHECK shacl_status index_reifiers(compiler *compiler);
/* Those that give the triple a severity, a message or a deactivation. NULL if there are none. */
const term_vec *reifiers_of(const compiler *compiler, triple stated);

/* ---- sparql_constraints.c ---- */

MUST_CHECK shacl_status compile_sparql_constraint(compiler *compiler, const shape *shape, constraint *made);
MUST_CHECK shacl_status compile_expression_constraint(compiler *compiler, const shape *shape,
                                                      constraint *made);
/* For the query at `holder`, which gets its arguments from the shape and from `values`, by parameter. */
MUST_CHECK shacl_status make_validator(compiler *compiler, const shape *shape, term holder,
                                       const shape_query *query, term_list values, validator **out);

/* ---- custom_components.c ---- */

MUST_CHECK shacl_status declare_component(compiler *compiler, term component);
MUST_CHECK shacl_status compile_custom_constraints(compiler *compiler, const shape *shape);
/* Finds the faults that matter to no shape: those of its declaration and, if thorough, of its validators. */
MUST_CHECK shacl_status compile_component(compiler *compiler, term component);

/* ---- parameters.c ---- */

/* Of a component, a target type or a function, in the order of a call. */
MUST_CHECK shacl_status read_parameters(compiler *compiler, term owner, const parameter_vec **out);

/* ---- functions.c ---- */

MUST_CHECK shacl_status declare_host_functions(compiler *compiler, const shacl_compile_options *options);
MUST_CHECK shacl_status declare_function(compiler *compiler, term iri);
/* Once all are declared. */
MUST_CHECK shacl_status find_impure_functions(compiler *compiler);
/* NULL for an unknown one. */
const function *find_function(const compiler *compiler, term iri);
/* Queues its body. */
MUST_CHECK shacl_status note_call(compiler *compiler, const function *called);
MUST_CHECK shacl_status compile_function(compiler *compiler, term iri);
/* Once all is compiled, adds to each query's calls the shapes that its functions check, at any depth. */
MUST_CHECK shacl_status list_shapes_behind_calls(compiler *compiler);
/* Whether it is a list parameter function of SHACL 1.2. */
bool has_body_expression(const compiler *compiler, const function *declared);

/* ---- expressions/custom_functions.c ---- */

MUST_CHECK shacl_status describe_custom_function(compiler *compiler, term iri, function *out);
typedef void body_visitor(const compiler *compiler, triple stated, void *context);
/* Visits the triples of a sh:bodyExpression, and of the named parameter functions in it. */
MUST_CHECK shacl_status visit_body(compiler *compiler, term function, body_visitor *visit, void *context);

/* ---- expressions/misplaced.c ---- */

/* Fails if a constraint's parameter is plainly a node expression of SHACL 1.2. */
MUST_CHECK shacl_status refuse_computed_parameter(compiler *compiler, triple stated);
/* The graph's predicates that mean something only in a node expression. `out` lives on the task's heap. */
MUST_CHECK shacl_status list_expression_keys(compiler *compiler, id_set *out);
/* For a shape or a rule that has one of those. */
MUST_CHECK shacl_status warn_of_stray_expression(compiler *compiler, const id_set *keys, term node);

/* ---- prefixes.c ---- */

/* The prefixes that one query may use. */
typedef struct {
  compiler *compiler;
  term_list holders; /* the values of sh:prefixes */
  uint32_t source;   /* of the query's text */
  const char *hint;  /* why the last prefix asked for cannot be used; may be NULL */
  bool follows_1_2;
  bool differs;     /* some prefix asked for has another namespace in the other version */
  uint64_t assumed; /* a bit for each prefix that was taken from the RDFa initial context */
} prefix_scope;

MUST_CHECK shacl_status prefix_scope_open(compiler *compiler, term node, uint32_t source, prefix_scope *out);
/* NULL if it is unknown or ambiguous. */
const char *prefix_scope_find(prefix_scope *scope, span name);
MUST_CHECK shacl_status warn_of_assumed_prefixes(const prefix_scope *scope, triple where);

/* ---- queries.c ---- */

typedef enum {
  ROLE_STANDARD, /* the STANDARD_ARGUMENTS, the parameters and, in an ASK, $value */
  ROLE_FUNCTION, /* the parameters, then $shapesGraph */
  ROLE_HINT,     /* $component, then $shapesGraph */
  ROLE_TARGET,   /* the parameters, then $shapesGraph and $currentShape if it names either */
} query_role;

typedef struct {
  triple stated; /* by sh:select, sh:ask or sh:construct */
  query_role role;
  term owner;         /* of the parameters; may be NO_TERM */
  const shape *shape; /* whose path $PATH stands for; may be NULL */
  const rule *rule;   /* NULL unless it is a rule's query */
  uint32_t variant;   /* tells apart the rules that one instance of a template makes */
} query_source;

MUST_CHECK shacl_status compile_query(compiler *compiler, const query_source *from, const shape_query **out);
/* Parses the query of a node expression. The request has its text, its host and its pre-bound variables. */
MUST_CHECK shacl_status compile_sub_query(compiler *compiler, triple stated, parse_request request);
/* NO_SLOT unless the query selects a variable of this name. */
slot selected_variable(const query *query, const char *name);

/* ---- query_analysis.c ---- */

/* Numbers a finished query, and notes what it reads, calls and uses. `where` is its place, for warnings. */
MUST_CHECK shacl_status adopt_query(compiler *compiler, const query *query, slot result, triple where,
                                    const shape_query **out);

/* ---- node_expressions.c ---- */

/* A SELECT of the values of the node expression that is the triple's object. */
MUST_CHECK shacl_status compile_expression(compiler *compiler, triple stated, const shape_query **out);
/* The same for sh:expression; see expression_has_value. */
MUST_CHECK shacl_status compile_expression_test(compiler *compiler, triple stated, const shape_query **out);
MUST_CHECK shacl_status compile_function_body(compiler *compiler, term iri, const shape_query **out);
/* A CONSTRUCT of the values of three node expressions. */
MUST_CHECK shacl_status compile_triple_rule(compiler *compiler, term node, triple expressions,
                                            const shape_query **out);

/* ---- rules/ ---- */

/* Before any rule is compiled: reads the rule sets, and which of them sh:entailment names. */
MUST_CHECK shacl_status choose_rules(compiler *compiler);
/* Whether this value of sh:entailment asks for rules of the shapes graph. */
bool is_rules_regime(const compiler *compiler, term regime);
MUST_CHECK shacl_status compile_rules(compiler *compiler, const shape *shape);
/* Once the shapes with targets are compiled: adds the rules that none of them has. */
MUST_CHECK shacl_status complete_rules(compiler *compiler);

/* ---- rule_dependencies.c, recursion.c: once all is compiled ---- */

MUST_CHECK shacl_status find_rule_reads(compiler *compiler);
MUST_CHECK shacl_status classify_nesting(compiler *compiler);
/* Whether conforming to the constraint's shape at this position can make a node fail. */
bool is_negated(const constraint *constraint, size_t position);

/* ---- lint/versions.c ---- */

/* The severities, messages and default values that SHACL 1.0 and 1.2 read differently. */
MUST_CHECK shacl_status lint_version_differences(compiler *compiler);

/* ---- lint/unknown_terms.c ---- */

/* Refuses unknown entailment regimes, and warns of terms that SHACL does not have. */
MUST_CHECK shacl_status lint_unknown_terms(compiler *compiler);

/* ---- lint/never_run.c, likely_mistakes.c, data_mismatches.c ---- */

MUST_CHECK shacl_status lint_never_run(compiler *compiler);
/* Whether it has a target, or something leads to it. */
MUST_CHECK shacl_status shape_is_used(const compiler *compiler, const shape *shape, bool *used);
MUST_CHECK shacl_status lint_likely_mistakes(compiler *compiler);
MUST_CHECK shacl_status lint_data_mismatches(compiler *compiler, const store *data);

#endif
