/* What the parts of the parser share. It descends recursively with one token of look-ahead, and builds the
 * algebra as it goes. Every recursion passes through parser_enter. After a failure its state means nothing.
 */
#ifndef SPARQL_PARSE_GRAMMAR_H
#define SPARQL_PARSE_GRAMMAR_H

#include "sparql/algebra/builder.h"
#include "sparql/parse/lexer.h"
#include "sparql/parse/names.h"
#include "sparql/parse/parser.h"

/* A variable in SELECT, HAVING or ORDER BY, outside any aggregate. */
typedef struct {
  slot variable;
  enum { MENTION_USES, MENTION_PROJECTS, MENTION_ASSIGNS } role;
  size_t at;
} mention;

/* A query or sub-query while it is being read. */
typedef struct {
  selection *selection;
  size_t start;
  slot first_slot;
  bool has_select_clause, projects_all;
  VEC(mention) mentions;
  size_t select_end, having_end; /* where the mentions of those clauses end */
} select_state;

typedef struct {
  lexer lexer;
  builder builder;
  dictionary *terms;
  const parse_request *request;
  name_table names;
  const char *base_iri;
  text iri;        /* the one that was read last */
  id_set in_scope; /* scratch */
  id_map renamed;  /* scratch */
  id_set unknown_functions;

  slot first_prebound;
  uint64_t depth;
  uint32_t path_parts;
  uint32_t variable_space, last_space;
  uint32_t pattern, last_pattern; /* numbers of basic graph patterns */
  select_state *modifiers;        /* set only where an aggregate may stand */
} parser;

/* Tokens (terms.c). A word matches in any case. */

static inline token_kind next_kind(const parser *parser) {
  return parser->lexer.token.kind;
}

static inline size_t next_offset(const parser *parser) {
  return parser->lexer.token.start;
}

static inline bool iri_is_next(const parser *parser) {
  return next_kind(parser) == TOKEN_IRI || next_kind(parser) == TOKEN_PREFIXED_NAME;
}

static inline bool number_is_next(const parser *parser) {
  return next_kind(parser) >= TOKEN_INTEGER;
}

bool is_next(const parser *parser, const char *word);
bool accept_word(parser *parser, const char *word);
MUST_CHECK shacl_status expect_word(parser *parser, const char *word);
void record_unexpected(parser *parser, const char *expected);

/* Names what was expected and what was found. */
static inline shacl_status fail_expecting(parser *parser, const char *expected) {
  record_unexpected(parser, expected);
  return lexer_failure(&parser->lexer);
}

/* For SPARQL that libshacl does not run. */
shacl_status fail_unsupported(parser *parser, const char *message);

/* A query that uses anything new is no SPARQL 1.1, so all of it follows 1.2. */
static inline void note_sparql_1_2(parser *parser) {
  parser->builder.query->is_1_2 = true;
}

/* Undo with `--parser->depth`. */
MUST_CHECK shacl_status parser_enter(parser *parser);

/* Terms (terms.c) */

/* Reads <...> into parser->iri, resolved against the base. */
MUST_CHECK shacl_status parse_iri_reference(parser *parser);
MUST_CHECK shacl_status parse_iri(parser *parser, term *out);
bool constant_is_next(const parser *parser);
MUST_CHECK shacl_status parse_constant(parser *parser, slot *out);
MUST_CHECK shacl_status parse_variable(parser *parser, slot *out);
MUST_CHECK shacl_status parse_variable_or_iri(parser *parser, slot *out);
/* A variable whose value is wanted: $PATH may then give a constant. */
MUST_CHECK shacl_status parse_variable_use(parser *parser, slot *out);
/* The variable after AS. */
MUST_CHECK shacl_status parse_target(parser *parser, slot *out);
bool path_variable_is_next(const parser *parser);
bool is_prebound(const parser *parser, slot variable);

static inline const char *variable_name(const parser *parser, slot variable) {
  return parser->builder.query->slots.items[variable].name;
}

/* Whether SHACL's restrictions on pre-bound queries apply. */
static inline bool restricts_prebinding(const parser *parser) {
  return parser->request->strict && parser->request->prebound_count > 0 &&
         parser->request->prebinding != PREBINDING_UNSEEN;
}

/* Paths (paths.c) */

bool keyword_a_is_next(const parser *parser);
bool path_is_next(const parser *parser);
MUST_CHECK shacl_status parse_path(parser *parser, const path **out);

/* Triples (triples.c) */

bool triples_are_next(const parser *parser);
/* The triples of one subject. They go to the CONSTRUCT template if `into` is NULL. */
MUST_CHECK shacl_status parse_triples(parser *parser, group *into);
MUST_CHECK shacl_status add_simple_triple(parser *parser, group *into, triple_pattern added);
MUST_CHECK shacl_status new_blank(parser *parser, const group *into, slot *out);
MUST_CHECK shacl_status parse_labelled_blank(parser *parser, const group *into, slot *out);
/* A variable, an IRI or `a`. */
MUST_CHECK shacl_status parse_simple_verb(parser *parser, slot *out);

/* Triple terms (triple_terms.c) */

MUST_CHECK shacl_status parse_triple_term(parser *parser, group *into, slot *out);
/* Gives the reifier. */
MUST_CHECK shacl_status parse_reified_triple(parser *parser, group *into, slot *out);
/* Reads any `~` and the node after it, or else makes a blank node, and adds that it reifies the term. */
MUST_CHECK shacl_status parse_reifier(parser *parser, group *into, slot triple_term, slot *out);
/* A constant of VALUES. */
MUST_CHECK shacl_status parse_data_value(parser *parser, slot *out);
MUST_CHECK shacl_status parse_triple_term_expression(parser *parser, expression **out);

/* Groups (groups.c) */

/* From `{` to `}`, into an empty group. */
MUST_CHECK shacl_status parse_group(parser *parser, group *into);
/* From the keyword on. `parent` may be NULL. */
MUST_CHECK shacl_status parse_values(parser *parser, group *parent, element **out);

/* Expressions (expressions.c, calls.c) */

MUST_CHECK shacl_status parse_expression(parser *parser, expression **out);
MUST_CHECK shacl_status parse_bracketed(parser *parser, expression **out);
MUST_CHECK shacl_status parse_variable_expression(parser *parser, expression **out);
/* Appends the members of a list in brackets to the arguments of `call`. */
MUST_CHECK shacl_status parse_arguments(parser *parser, expression *call);
bool builtin_call_is_next(const parser *parser);
MUST_CHECK shacl_status parse_builtin_call(parser *parser, expression **out);
/* An IRI, or a call of the function that it names. */
MUST_CHECK shacl_status parse_iri_or_call(parser *parser, expression **out);
bool constraint_is_next(const parser *parser);
MUST_CHECK shacl_status parse_constraint(parser *parser, expression **out);

/* Selections (selections.c) */

/* From the keyword SELECT to the end of the projection. */
MUST_CHECK shacl_status parse_select_clause(parser *parser, select_state *state);
MUST_CHECK shacl_status parse_where_clause(parser *parser, select_state *state);
/* The solution modifiers and a trailing VALUES. Completes the selection. */
MUST_CHECK shacl_status parse_modifiers(parser *parser, select_state *state);
MUST_CHECK shacl_status parse_subquery(parser *parser, group *into);

/* The scope of variables (scoping.c) */

/* Sets parser->in_scope to the named variables that the group may bind (SPARQL 1.1, 18.2.1). */
MUST_CHECK shacl_status find_in_scope(parser *parser, const group *group);
MUST_CHECK shacl_status note_mention(parser *parser, select_state *state, mention mention);
/* Checks what is projected and assigned, and works out the projection that `*` stands for. */
MUST_CHECK shacl_status settle_projection(parser *parser, select_state *state);
/* Makes the variables that a sub-query projects those of the current space. */
MUST_CHECK shacl_status share_projection(parser *parser, const select_state *state);

/* GROUP BY on a name that the SELECT clause assigns (alias_keys.c) */

/* Rewrites such keys into standard ones. */
MUST_CHECK shacl_status resolve_alias_keys(parser *parser, select_state *state);

/* Renaming (rename.c) */

/* No slot before `first` belongs to the sub-query. */
void rename_in_sub_query(const id_map *renamed, query *query, slot first, selection *selection);

/* Errors (excerpt.c) */

place place_in_file(const parse_request *request, size_t offset);
MUST_CHECK shacl_status parser_warn(parser *parser, unchecked_kind unchecked, const char *subject,
                                    size_t offset, const char *format, ...) PRINTF_LIKE(5);
/* Gives the recorded failure its place, the line of the query and a caret. */
shacl_status show_failure(task *task, shacl_status status, const parse_request *request, size_t offset);

#endif
