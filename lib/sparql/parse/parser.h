/* SPARQL text to a finished query. */
#ifndef SPARQL_PARSE_PARSER_H
#define SPARQL_PARSE_PARSER_H

#include "sparql/algebra/algebra.h"

#define UNKNOWN_FUNCTION_FORMAT "the function <%s> is unknown, so each call of it gives an error value"

/* What a strict request refuses beside pre-bound variables. */
typedef enum {
  PREBINDING_OF_1_0, /* MINUS, VALUES, and a sub-query that does not return them */
  PREBINDING_OF_1_2, /* MINUS, and VALUES that names one */
  PREBINDING_UNSEEN  /* nothing, as the text has no names for them */
} prebinding_rules;

typedef struct {
  span text;
  place start;          /* of the text in its file, for errors; the line is 0 if it is not known */
  const char *base_iri; /* may be NULL */
  /* Only the standard grammar, and with pre-bound variables only what SHACL allows beside them. */
  bool strict;
  bool is_1_2;            /* follow SPARQL 1.2 even where the text is SPARQL 1.1 too */
  bool warns_of_leniency; /* where GROUP BY is read in a way that strictness would refuse */
  bool labels_name_nodes; /* a blank node's label stands for the node that has it in `terms` */
  bool *breaks_1_2;  /* may be NULL; is set if the query is accepted only because it is read as SPARQL 1.1 */
  bool *selects_all; /* may be NULL; is told whether the query is a SELECT * */

  /* Variables that get their values from outside, without the sigil. Each has a slot even if the text never
   * names it. Sub-queries need not project "shapesGraph" and "currentShape". */
  const char *const *prebound;
  size_t prebound_count;
  prebinding_rules prebinding;
  /* May be NULL. By pre-bound variable, its value if that is always the same, else NO_TERM. Patterns then get
   * the constant, so that what they read and write is known. */
  const term *prebound_constants;
  /* Unless NULL, a SELECT or ASK is parsed `into` an empty selection of the query that this builder is
   * making. The pre-bound variables then get the next slots, and are not among those of that query. */
  struct builder *host;
  selection *into;
  const path *path; /* what $PATH stands for in predicate position; may be NULL */

  /* Each may be NULL, and gives NULL for what it does not know. The parser warns of an unknown function. */
  const char *(*find_prefix)(void *context, span name); /* asked when the query declares no such prefix */
  const sparql_function *(*find_function)(void *context, term iri);
  /* May be NULL. Told of each PREFIX of the query; the strings live in the query's arena. */
  shacl_status (*on_prefix)(void *context, const char *name, const char *iri);
  /* May be NULL. Takes the warnings in place of the task. */
  shacl_status (*on_warning)(void *context, const shacl_error *warning);
  void *context;
} parse_request;

/* The query lives in `arena` and its constants in `terms`. Fails with SHACL_BAD_QUERY, SHACL_UNSUPPORTED
 * (SERVICE) or SHACL_LIMIT; the message shows the line of the query and a caret. */
MUST_CHECK shacl_status sparql_parse(task *task, arena *arena, dictionary *terms,
                                     const parse_request *request, query **out);

#endif
